//! Gives IDs to the names of feature code, and writes the parameters of features.

use punchcut_fea::Faults;
use punchcut_fea::syntax::{NamePiece, NameString};
use punchcut_model::{Map, Set, Value};
use punchcut_tables::internal::{FIRST_OWN_NAME, NameRecord};
use write_fonts::tables::layout::{
    CharacterVariantParams, FeatureParams, SizeParams, StylisticSetParams,
};
use write_fonts::types::{NameId, Tag, Uint24};

use super::program::Parameters;
use crate::job::Job;

/// What feaLib writes for a name that a character variant does not have.
const NO_NAME: NameId = NameId::new(0xFFFF);

/// What feature code adds to the `name` table.
#[derive(Clone, Debug)]
pub(crate) struct FeatureName {
    pub id: u16,
    /// The platform, the encoding and the language.
    pub locale: [u16; 3],
    pub text: String,
}

/// The highest custom name ID that font info defines.
pub(in crate::layout) fn highest_name_id(job: &Job<'_>) -> Option<u16> {
    let records = job.font().info.get("openTypeNameRecords").map(Value::items).unwrap_or_default();
    let ids =
        records.iter().filter_map(|record| u16::try_from(record.get("nameID")?.as_integer()?).ok());
    ids.max().filter(|&id| id >= FIRST_OWN_NAME)
}

pub(super) struct Names<'f> {
    records: Vec<FeatureName>,
    /// The IDs that `nameid` statements take.
    stated: Set<u16>,
    next_id: u16,
    pub faults: &'f mut Faults,
}

impl<'f> Names<'f> {
    /// Starts with the names of the `name` blocks. New IDs lie above those of font info.
    pub fn new(job: &Job<'_>, stated: &[(u16, NameString)], faults: &'f mut Faults) -> Self {
        let mut names = Self {
            records: Vec::new(),
            stated: stated.iter().map(|(id, _)| *id).collect(),
            next_id: highest_name_id(job).map_or(FIRST_OWN_NAME, |id| id.saturating_add(1)),
            faults,
        };
        for (id, string) in stated {
            names.set(*id, std::slice::from_ref(string));
        }
        names
    }

    pub fn finish(self) -> Vec<FeatureName> {
        self.records
    }

    fn set(&mut self, id: u16, strings: &[NameString]) {
        for string in strings {
            match decoded(string) {
                Some(text) => self.records.push(FeatureName { id, locale: string.locale, text }),
                None => {
                    self.faults.error(string.at, "the encoding of this name cannot hold its text")
                }
            }
        }
    }

    /// The first of a row of new IDs, one for each of `names`.
    fn add_row(&mut self, names: &[&[NameString]]) -> NameId {
        let count = names.len() as u16;
        while (0..count).any(|step| self.stated.contains(&self.next_id.saturating_add(step))) {
            self.next_id += 1;
        }
        let first = self.next_id;
        for strings in names {
            self.set(self.next_id, strings);
            self.next_id = self.next_id.saturating_add(1);
        }
        NameId::new(first)
    }

    pub fn add(&mut self, strings: &[NameString]) -> NameId {
        if strings.is_empty() { NO_NAME } else { self.add_row(&[strings]) }
    }

    pub fn parameters(&mut self, all: &Map<Tag, Parameters>) -> Map<Tag, FeatureParams> {
        all.iter().filter_map(|(&tag, own)| Some((tag, self.feature_params(own)?))).collect()
    }

    fn feature_params(&mut self, own: &Parameters) -> Option<FeatureParams> {
        let label = self.add(&own.label);
        if let Some([size, subfamily, smallest, largest]) = own.size {
            let name = if label == NO_NAME { 0 } else { label.to_u16() };
            return Some(FeatureParams::Size(SizeParams::new(
                size, subfamily, name, smallest, largest,
            )));
        }
        if !own.is_character_variant {
            return (label != NO_NAME)
                .then(|| FeatureParams::StylisticSet(StylisticSetParams::new(label)));
        }
        let choices: Vec<_> = own.choices.iter().map(Vec::as_slice).collect();
        Some(FeatureParams::CharacterVariant(CharacterVariantParams::new(
            label,
            self.add(&own.tooltip),
            self.add(&own.sample),
            choices.len() as u16,
            if choices.is_empty() { NO_NAME } else { self.add_row(&choices) },
            own.characters.iter().copied().map(Uint24::new).collect(),
        )))
    }
}

/// The text of a name, unless its encoding cannot hold it.
///
/// One character of a Macintosh encoding may be spelled as an escape and a letter, so the bytes of
/// the whole name are decoded together.
fn decoded(string: &NameString) -> Option<String> {
    let mut record = NameRecord::new(string.locale, 0, "")?;
    for piece in &string.pieces {
        match piece {
            NamePiece::Text(text) => {
                record.bytes.extend(NameRecord::new(string.locale, 0, text)?.bytes)
            }
            NamePiece::Byte(byte) => record.bytes.push(*byte),
        }
    }
    record.text()
}
