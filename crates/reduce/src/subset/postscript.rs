//! `CFF ` and `CFF2`. As in fontTools, the subroutines that are still called stay as they are.
//! Where that cannot be done, as when hints are dropped, they are found afresh.

use punchcut_model::{Result, Set};
use punchcut_tables::Font;
use punchcut_tables::cff::{Cff, Command, Dict, Program, Strings, Version, encode, key, op};
use punchcut_tables::internal::{each_index, fault};

use super::SubsetOptions;
use super::glyphs::GlyphSet;

const HINT_OPERATORS: [u16; 7] =
    [op::HSTEM, op::VSTEM, op::HSTEMHM, op::VSTEMHM, op::HINTMASK, op::CNTRMASK, op::DOTSECTION];

/// The entries of a Private DICT that are only for hinting.
#[rustfmt::skip]
const HINT_KEYS: [u16; 14] = [
    key::BLUE_VALUES, key::OTHER_BLUES, key::FAMILY_BLUES, key::FAMILY_OTHER_BLUES, key::BLUE_SCALE,
    key::BLUE_SHIFT, key::BLUE_FUZZ, key::STD_HW, key::STD_VW, key::STEM_SNAP_H, key::STEM_SNAP_V,
    key::FORCE_BOLD, key::LANGUAGE_GROUP, key::EXPANSION_FACTOR,
];

/// The entries of a Top or Font DICT whose first two operands are strings, as far as they have two.
#[rustfmt::skip]
const STRING_KEYS: [u16; 10] = [
    key::VERSION, key::NOTICE, key::COPYRIGHT, key::FULL_NAME, key::FAMILY_NAME, key::WEIGHT,
    key::POSTSCRIPT, key::BASE_FONT_NAME, key::FONT_NAME, key::ROS,
];

/// Reads the table, and adds the glyphs that others are built from.
pub(super) fn gather(font: &Font, tag: &str, glyphs: &mut GlyphSet) -> Result<Cff> {
    let cff = Cff::read(&font.data(tag)?)?;
    let stated = font.field("maxp", "numGlyphs")? as usize;
    if cff.charstrings.len() != stated {
        return Err(fault(format!(
            "it has {} glyphs, and 'maxp' says {stated}",
            cff.charstrings.len()
        )));
    }
    cff.check_glyphs(glyphs.iter().map(|id| id as usize)).map_err(font.glyphs().with_names())?;
    if !cff.has_font_dicts() {
        for id in Vec::from_iter(glyphs.iter().map(|id| id as usize)) {
            for part in
                cff.accent_parts(id).map_err(font.glyphs().in_glyph(id))?.into_iter().flatten()
            {
                glyphs.insert(part as i64)?;
            }
        }
    }
    Ok(cff)
}

/// The table for the glyphs with these old IDs.
pub(super) fn write(
    font: &Font,
    mut cff: Cff,
    sources: &[Option<u16>],
    options: &SubsetOptions,
) -> Result<Vec<u8>> {
    let wants_subroutines = cff.has_subroutines() && !options.desubroutinize;
    let keeps_calls = wants_subroutines && options.hinting;
    // A glyph that only fills a gap has kept its ID, and keeps its name and Font DICT.
    let old_ids: Vec<_> =
        sources.iter().enumerate().map(|(new, old)| old.map_or(new, usize::from)).collect();
    cff.charstrings = each_index(sources.len(), |new| match sources[new] {
        Some(_) if keeps_calls && !(old_ids[new] == 0 && options.empties_notdef()) => {
            Ok(cff.charstrings[old_ids[new]].clone())
        }
        Some(_) => {
            charstring(&cff, old_ids[new], options).map_err(font.glyphs().in_glyph(old_ids[new]))
        }
        None => Ok(encode(&Program::default().specialize(cff.version)?)),
    })?;
    let mut used = Set::default();
    cff.subfont_of_glyph =
        old_ids.iter().map(|&id| used.insert_full(cff.subfont_index(id)).0 as u16).collect();
    let subfonts =
        used.iter().map(|&index| cff.subfonts.get(index).cloned()).collect::<Option<_>>();
    cff.subfonts = subfonts.ok_or_else(|| fault("a glyph selects a Font DICT that is missing"))?;
    for subfont in &mut cff.subfonts {
        subfont.private.0.retain(|key, _| options.hinting || !HINT_KEYS.contains(key));
    }
    if cff.version == Version::Cff {
        cff.charset = old_ids.iter().map(|&id| cff.charset[id]).collect();
        // In an OpenType font only `cmap` counts.
        cff.encoding.clear();
        cff.top.0.shift_remove(&key::ENCODING);
        drop_unused_strings(&mut cff)?;
    }
    if !wants_subroutines {
        cff.global_subrs.clear();
        cff.subfonts.iter_mut().for_each(|subfont| subfont.subrs.clear());
    } else if !(keeps_calls && cff.prune_subroutines()?) {
        cff.subroutinize()?;
    }
    cff.write()
}

/// A glyph's charstring without calls.
fn charstring(cff: &Cff, id: usize, options: &SubsetOptions) -> Result<Vec<u8>> {
    let is_emptied = id == 0 && options.empties_notdef();
    if options.hinting && !is_emptied {
        return Ok(encode(&cff.tokens(id)?));
    }
    let mut program = cff.program(id)?;
    program.vsindex.take_if(|_| is_emptied);
    program.commands.retain(|command| {
        !is_emptied && !matches!(command, Command::Other { operator, .. } if HINT_OPERATORS.contains(operator))
    });
    Ok(encode(&program.specialize(cff.version)?))
}

fn string_operands(dict: &mut Dict) -> impl Iterator<Item = &mut f64> {
    let entries = dict.0.iter_mut().filter(|(key, _)| STRING_KEYS.contains(key));
    entries
        .flat_map(|(_, operands)| operands.iter_mut().take(2).map(|operand| &mut operand.default))
}

fn drop_unused_strings(cff: &mut Cff) -> Result<()> {
    let (old, has_names) = (std::mem::take(&mut cff.strings), !cff.has_font_dicts());
    let dicts = cff.subfonts.iter_mut().map(|subfont| &mut subfont.dict).chain([&mut cff.top]);
    let operands: Vec<_> = dicts.flat_map(string_operands).collect();
    let names = if has_names { &mut cff.charset[..] } else { &mut [] };
    let ids = names.iter().copied().chain(operands.iter().map(|operand| **operand as u16));
    let texts = ids.map(|id| old.get(id)).collect::<Option<Vec<_>>>();
    let texts = texts.ok_or_else(|| fault("it refers to a string that is missing"))?;
    let new = Strings::add_all(&mut cff.strings, texts)
        .ok_or_else(|| fault("there are too many strings to store"))?;
    let (for_names, for_operands) = new.split_at(names.len());
    names.copy_from_slice(for_names);
    for (operand, &id) in operands.into_iter().zip(for_operands) {
        *operand = id.into();
    }
    Ok(())
}
