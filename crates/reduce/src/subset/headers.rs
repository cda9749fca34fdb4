//! What the headers and names of a subset say of it.

use std::collections::BTreeMap;

use punchcut_model::{Result, Set};
use punchcut_tables::internal::{Cmap, FIRST_OWN_NAME, NameRecord, Names};
use punchcut_tables::{Font, os2_ranges};

use super::SubsetOptions;

/// The bits of the Unicode ranges that stand for no block.
const RESERVED_RANGES: u128 = !0 << 123;

/// What `maxp` says of a font without instructions.
const WITHOUT_INSTRUCTIONS: [(&str, f64); 7] = [
    ("maxZones", 1.0),
    ("maxTwilightPoints", 0.0),
    ("maxStorage", 0.0),
    ("maxFunctionDefs", 0.0),
    ("maxInstructionDefs", 0.0),
    ("maxStackElements", 0.0),
    ("maxSizeOfInstructions", 0.0),
];

/// Sets a field, if the font has its table and the table's version has the field.
pub(super) fn set_if_present(font: &mut Font, tag: &str, name: &str, value: f64) -> Result<()> {
    if font.field(tag, name).is_ok() { font.set_field(tag, name, value) } else { Ok(()) }
}

pub(super) fn forget_instructions(font: &mut Font) -> Result<()> {
    WITHOUT_INSTRUCTIONS
        .into_iter()
        .try_for_each(|(name, value)| set_if_present(font, "maxp", name, value))
}

/// Changes bits that `OS/2` spreads over `count` numbered fields.
fn change_bits(
    font: &mut Font,
    stem: &str,
    count: usize,
    change: impl Fn(u128) -> u128,
) -> Result<()> {
    let mut bits = 0;
    for index in 0..count {
        bits |= (font.field("OS/2", &format!("{stem}{}", index + 1))? as u128) << (32 * index);
    }
    for index in 0..count {
        let word = (change(bits) >> (32 * index)) as u32;
        font.set_field("OS/2", &format!("{stem}{}", index + 1), word.into())?;
    }
    Ok(())
}

/// Takes from `OS/2` its claims to characters that are gone.
pub(super) fn claim_characters(
    font: &mut Font,
    cmap: &Cmap,
    options: &SubsetOptions,
) -> Result<()> {
    let characters: BTreeMap<_, _> = cmap
        .unicode_mappings()
        .filter_map(|&(code, id)| Some((char::from_u32(code)?, id)))
        .collect();
    let ends = [
        ("usFirstCharIndex", characters.keys().next()),
        ("usLastCharIndex", characters.keys().next_back()),
    ];
    for (name, character) in ends {
        if let Some(&character) = character {
            font.set_field("OS/2", name, u32::from(character).min(0xFFFF).into())?;
        }
    }
    if options.prune_unicode_ranges {
        let covered = os2_ranges::unicode_ranges(&characters) | RESERVED_RANGES;
        change_bits(font, "ulUnicodeRange", 4, |bits| bits & covered)?;
    }
    if options.prune_codepage_ranges && font.field("OS/2", "version")? >= 1.0 {
        let covered = os2_ranges::code_pages(&characters);
        change_bits(font, "ulCodePageRange", 2, |bits| (bits & covered).max(1))?;
    }
    Ok(())
}

/// The names to keep. `used` has the IDs that other tables refer to.
pub(super) fn names(stored: &Names, used: &Set<u16>, options: &SubsetOptions) -> Names {
    let mut names = stored.clone();
    names.records.retain(|&NameRecord { id, locale: [platform, encoding, language], .. }| {
        let is_asked =
            options.name_ids.as_ref().map_or(id < FIRST_OWN_NAME, |ids| ids.contains(&id));
        (is_asked || used.contains(&id))
            && (options.name_legacy || matches!((platform, encoding), (0, _) | (3, 0 | 1 | 10)))
            && options.name_languages.as_ref().is_none_or(|languages| languages.contains(&language))
    });
    if options.obfuscate_names {
        names.records =
            names.records.into_iter().filter_map(|record| obfuscated(record, used)).collect();
    }
    names
}

/// A name that no system can install a font under. One that a style goes by stays readable.
fn obfuscated(record: NameRecord, used: &Set<u16>) -> Option<NameRecord> {
    let text = match record.id {
        1 | 4 => ".\u{7F}",
        2 | 6 | 16..=18 if used.contains(&record.id) => return Some(record),
        2 | 6 => "\u{7F}",
        3 => "",
        16..=18 => return None,
        _ => return Some(record),
    };
    NameRecord::new(record.locale, record.id, text)
}
