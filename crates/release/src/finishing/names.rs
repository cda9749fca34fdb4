//! Reads and changes single records of the
//! [`name` table](https://learn.microsoft.com/typography/opentype/spec/name).

use punchcut_model::Result;
use punchcut_tables::Font;
use punchcut_tables::internal::{FIRST_OWN_NAME, NameRecord, Names};
use write_fonts::read::tables::gpos::Gpos;
use write_fonts::read::tables::gsub::Gsub;
use write_fonts::read::tables::layout::FeatureParams;
use write_fonts::read::{FontData, FontRead};

pub(super) const FAMILY: u16 = 1;
pub(super) const STYLE: u16 = 2;
pub(super) const UNIQUE_ID: u16 = 3;
pub(super) const FULL_NAME: u16 = 4;
pub(super) const VERSION: u16 = 5;
pub(super) const POSTSCRIPT_NAME: u16 = 6;
pub(super) const LICENCE: u16 = 13;
pub(super) const LICENCE_URL: u16 = 14;
pub(super) const TYPOGRAPHIC_FAMILY: u16 = 16;
pub(super) const TYPOGRAPHIC_STYLE: u16 = 17;
pub(super) const WWS_FAMILY: u16 = 21;
pub(super) const WWS_STYLE: u16 = 22;
pub(super) const POSTSCRIPT_PREFIX: u16 = 25;

pub(super) const MACINTOSH: u16 = 1;
/// The platform, encoding and language of the records that are written.
const WINDOWS_ENGLISH: [u16; 3] = [3, 1, 0x409];

#[derive(Clone)]
pub(super) struct NameTable(pub Names);

impl NameTable {
    /// The text of a name, in English if the font has that.
    pub fn find(&self, id: u16) -> Option<String> {
        let records = self.0.records.iter().filter(|record| record.id == id);
        let english = records.clone().filter(|record| record.locale == WINDOWS_ENGLISH);
        english.chain(records).find_map(NameRecord::text)
    }

    /// The family that a font menu shows.
    pub fn family(&self) -> String {
        self.first_of([WWS_FAMILY, TYPOGRAPHIC_FAMILY, FAMILY])
    }

    /// The style that a font menu shows.
    pub fn style(&self) -> String {
        self.first_of([WWS_STYLE, TYPOGRAPHIC_STYLE, STYLE])
    }

    fn first_of(&self, ids: [u16; 3]) -> String {
        ids.into_iter().find_map(|id| self.find(id)).unwrap_or_default()
    }

    /// Sets the English name for Windows.
    pub fn set(&mut self, id: u16, text: &str) {
        self.set_in(WINDOWS_ENGLISH, id, text);
    }

    /// Sets one record, unless its encoding lacks a character of `text`.
    pub fn set_in(&mut self, locale: [u16; 3], id: u16, text: &str) {
        let Some(new) = NameRecord::new(locale, id, text) else { return };
        self.0.records.retain(|record| (record.locale, record.id) != (locale, id));
        self.0.records.push(new);
    }

    /// Every record that can be read, as its locale, ID and text.
    pub fn texts(&self) -> Vec<([u16; 3], u16, String)> {
        let records = self.0.records.iter();
        records.filter_map(|record| Some((record.locale, record.id, record.text()?))).collect()
    }

    /// The ID of a name for another table to refer to. One with the same text is shared.
    pub fn add(&mut self, text: &str) -> u16 {
        let own = self.0.records.iter().filter(|record| record.id >= FIRST_OWN_NAME);
        let mut english = own.clone().filter(|record| record.locale == WINDOWS_ENGLISH);
        if let Some(same) = english.find(|record| record.text().as_deref() == Some(text)) {
            return same.id;
        }
        let id = own.map(|record| record.id.saturating_add(1)).max().unwrap_or(FIRST_OWN_NAME);
        self.set(id, text);
        id
    }

    /// Removes a name in every language.
    pub fn remove(&mut self, id: u16) {
        self.0.records.retain(|record| record.id != id);
    }

    /// Removes a name, unless it is one of those that the specification gives a meaning.
    pub fn remove_own(&mut self, id: u16) {
        if id >= FIRST_OWN_NAME {
            self.remove(id);
        }
    }
}

/// The names that features show in menus.
pub(super) fn ids_of_features(font: &Font) -> Result<Vec<u16>> {
    let mut ids = Vec::new();
    for tag in ["GSUB", "GPOS"].into_iter().filter(|tag| font.contains(tag)) {
        let bytes = font.data(tag)?;
        let list = match tag {
            "GSUB" => Gsub::read(FontData::new(&bytes)).and_then(|table| table.feature_list()),
            _ => Gpos::read(FontData::new(&bytes)).and_then(|table| table.feature_list()),
        };
        let Ok(list) = list else { continue };
        for record in list.feature_records() {
            let feature = record.feature(list.offset_data()).ok();
            match feature.and_then(|feature| feature.feature_params()?.ok()) {
                Some(FeatureParams::StylisticSet(set)) => ids.push(set.ui_name_id().to_u16()),
                Some(FeatureParams::Size(size)) => ids.push(size.name_entry()),
                Some(FeatureParams::CharacterVariant(variant)) => {
                    let labels = [
                        variant.feat_ui_label_name_id(),
                        variant.feat_ui_tooltip_text_name_id(),
                        variant.sample_text_name_id(),
                    ];
                    ids.extend(labels.map(|id| id.to_u16()));
                    let first = variant.first_param_ui_label_name_id().to_u16();
                    ids.extend(first..first.saturating_add(variant.num_named_parameters()));
                }
                None => {}
            }
        }
    }
    Ok(ids)
}
