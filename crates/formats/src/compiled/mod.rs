//! A compiled font as a source: its outlines, metrics and names, and its layout as feature code.

mod info;
mod layout;
mod outlines;

use std::path::Path;
use std::sync::Arc;

use punchcut_model::keys::{GLYPH_ORDER, POSTSCRIPT_NAMES};
use punchcut_model::{
    Diagnostic, Diagnostics, Dict, Family, Font, Glyph, Name, Position, Result, Set, Source,
};
use punchcut_storage::{Disk, Storage, read_fault};
use punchcut_tables::internal::{CffTable, Post, fault, member_count};
use write_fonts::read::tables::cmap::{CmapIterLimits, MapVariant};
use write_fonts::read::types::{GlyphId, Tag};
use write_fonts::read::{FontRef, TableProvider};

/// The tables whose content reaches the source, or that a build makes again from it.
const READ_TABLES: [&str; 19] = [
    "CFF ", "CFF2", "DSIG", "GDEF", "GPOS", "GSUB", "OS/2", "VORG", "cmap", "gasp", "glyf", "head",
    "hhea", "hmtx", "loca", "maxp", "name", "post", "vhea",
];

const VARIATION_TABLES: [&str; 8] =
    ["HVAR", "MVAR", "STAT", "VVAR", "avar", "cvar", "fvar", "gvar"];

/// What a compiled font is read for.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Source,
    /// Only the glyphs, their classes and their cursive joins are needed.
    Measuring,
}

/// Reads a TrueType or CFF font, which may be in a WOFF or WOFF2 file.
pub fn read(storage: &dyn Storage, path: &Path, warnings: &Diagnostics) -> Result<Font> {
    let file = storage.read(path).map_err(|error| read_fault(path, &error))?;
    let found = Diagnostics::new();
    let read = punchcut_tables::Font::from_bytes(&file, None).and_then(|binary| {
        if !["glyf", "CFF ", "CFF2"].iter().any(|tag| binary.contains(tag)) {
            return Err(fault("the font has no outlines to make a source of"));
        }
        warn_of_lost_tables(&binary, &found);
        to_source(&binary, Purpose::Source, &found)
    });
    let mut font = read.map_err(|error| error.map(|fault| fault.file(path)))?;
    found.take().into_iter().for_each(|warning| warnings.push(warning.file(path)));
    font.path = Some(path.into());
    Ok(font)
}

/// The glyphs of a compiled font, to measure them. Each font of a collection becomes a master.
pub fn open_to_measure(path: &Path) -> Result<Family> {
    let file = Disk::default().read(path).map_err(|error| read_fault(path, &error))?;
    let (mut family, count) = (
        Family::default(),
        member_count(&file).map_err(|error| error.map(|fault| fault.file(path)))?,
    );
    family.path = Some(path.into());
    for member in 0..count {
        let font = punchcut_tables::Font::to_inspect(&file, member)
            .and_then(|binary| to_source(&binary, Purpose::Measuring, &Diagnostics::new()))
            .map_err(|error| error.map(|fault| fault.file(path)))?;
        let file_name = path.file_name().unwrap_or_default().to_string_lossy();
        let label = if count == 1 { file_name.into() } else { format!("{file_name}#{member}") };
        let mut source = Source::new(label.clone(), Position::default());
        source.name = font.info.text("postscriptFontName").map(String::from);
        family.designspace.sources.push(source);
        family.fonts.insert(label, Arc::new(font));
    }
    Ok(family)
}

fn to_source(
    binary: &punchcut_tables::Font,
    purpose: Purpose,
    warnings: &Diagnostics,
) -> Result<Font> {
    // These say what is wrong with the two tables that every font needs.
    binary.field("head", "unitsPerEm")?;
    let count = binary.field("maxp", "numGlyphs")? as usize;
    binary.check_whole()?;
    let bytes = binary.to_bytes()?;
    let typed =
        FontRef::new(&bytes).map_err(|error| fault(format!("the font cannot be read: {error}")))?;
    let mut font = Font::default();
    font.info = info::read(&typed)
        .map_err(|error| fault(format!("the names and metrics cannot be read: {error}")))?;
    let names = add_glyphs(&mut font, binary, &typed, count, warnings)?;
    layout::add(&mut font, binary, &names, purpose)?;
    Ok(font)
}

fn warn_of_lost_tables(binary: &punchcut_tables::Font, warnings: &Diagnostics) {
    let mut unread: Vec<_> =
        binary.tags().filter(|&tag| tag != "vmtx" && !READ_TABLES.contains(&tag)).collect();
    unread.sort_unstable();
    let (varying, lost): (Vec<_>, Vec<_>) = unread
        .into_iter()
        .partition(|tag| VARIATION_TABLES.contains(tag) && binary.contains("fvar"));
    if !varying.is_empty() {
        warnings.push(Diagnostic::warning(
            "default-only",
            "only the default style of a variable font is read",
        ));
    }
    if !lost.is_empty() {
        let message =
            format!("the tables {} have no place in a source, and are left out", lost.join(", "));
        warnings.push(Diagnostic::warning("not-kept-table", message));
    }
}

fn table<'a>(binary: &FontRef<'a>, tag: &[u8; 4]) -> Option<write_fonts::read::FontData<'a>> {
    binary.table_data(Tag::new(tag))
}

/// Returns the names of the glyphs, by ID.
fn add_glyphs(
    font: &mut Font,
    binary: &punchcut_tables::Font,
    typed: &FontRef<'_>,
    count: usize,
    warnings: &Diagnostics,
) -> Result<Vec<Name>> {
    let mut glyphs = vec![Glyph::default(); count];
    let cmap = typed.cmap().ok();
    let limits = CmapIterLimits::default_for_font(typed);
    let characters = cmap.as_ref().and_then(|cmap| cmap.best_subtable());
    for (code, id) in characters.iter().flat_map(|(.., subtable)| subtable.iter_with_limits(limits))
    {
        let glyph = glyphs.get_mut(id.to_u32() as usize).filter(|_| id != GlyphId::NOTDEF);
        glyph.into_iter().for_each(|glyph| glyph.unicodes.push(code));
    }
    let all_stored = stored_glyph_names(binary, count)?;
    let (mut names, mut stored_names) = (Set::default(), Dict::default());
    for (glyph, id) in glyphs.iter_mut().zip(0..=u16::MAX) {
        let stored =
            all_stored.get(usize::from(id)).map(String::as_str).filter(|name| !name.is_empty());
        let coded = glyph.unicodes.first().map(|&code| {
            if code > 0xFFFF { format!("u{code:X}") } else { format!("uni{code:04X}") }
        });
        let wanted = [
            (id == 0).then(|| ".notdef".into()),
            stored.filter(|name| is_plain(name)).map(String::from),
            coded,
        ];
        let numbered = (0..).map(|tries| format!("glyph{id:05}{}", "_".repeat(tries)));
        let mut choices = wanted.into_iter().flatten().chain(numbered).map(Name::from);
        glyph.name = choices.find(|name| names.insert(name.clone())).unwrap_or_default();
        stored_names.extend(
            stored.filter(|&name| name != glyph.name).map(|name| (glyph.name.clone(), name.into())),
        );
    }
    let names = Vec::from_iter(names);
    outlines::fill(&mut glyphs, binary, &names, warnings)?;

    let mut sequences = punchcut_model::Map::<Name, Dict>::default();
    let selectors = cmap.as_ref().and_then(|cmap| cmap.uvs_subtable());
    for (code, selector, variant) in
        selectors.iter().flat_map(|(_, subtable)| subtable.iter_with_limits(limits))
    {
        let id = match variant {
            MapVariant::Variant(id) => Some(id),
            MapVariant::UseDefault => cmap.as_ref().and_then(|cmap| cmap.map_codepoint(code)),
        };
        let entry = id
            .and_then(|id| names.get(id.to_u32() as usize))
            .map(|name| (format!("{code:04X}").into(), (**name).into()));
        sequences.entry(format!("{selector:04X}").into()).or_default().extend(entry);
    }
    let sequences =
        sequences.into_iter().map(|(selector, glyphs)| (selector, glyphs.into())).collect();
    let entries =
        [(POSTSCRIPT_NAMES, stored_names), ("public.unicodeVariationSequences", sequences)];
    font.lib.insert(GLYPH_ORDER.into(), names.iter().map(Name::as_str).collect());
    font.lib.extend(
        entries
            .into_iter()
            .filter(|(_, dict)| !dict.is_empty())
            .map(|(key, dict)| (key.into(), dict.into())),
    );
    glyphs.into_iter().for_each(|glyph| font.default_layer_mut().insert(glyph));
    Ok(names)
}

/// The names that a font has for its glyphs, as far as it has any.
fn stored_glyph_names(binary: &punchcut_tables::Font, count: usize) -> Result<Vec<String>> {
    if let Some(cff) = binary.optional::<CffTable>("CFF ")? {
        if cff.0.charstrings.len() != count {
            return Err(fault(format!(
                "table 'CFF ': it has {} glyphs, and 'maxp' says {count}",
                cff.0.charstrings.len()
            )));
        } else if cff.has_names() {
            return Ok(CffTable::stored_names(&cff.0));
        }
    }
    let in_post = binary.data("post").and_then(|data| Post::stored_names(&data, count));
    Ok(in_post.ok().flatten().unwrap_or_default())
}

/// Whether feature code can spell the name.
fn is_plain(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
        && punchcut_fea::spell(name).is_some()
}
