//! The `name` table.

use std::collections::BTreeMap;

use punchcut_model::{
    Diagnostic, Info, LocalisedNames, Result, Value, collect_all, windows_language,
};
use punchcut_tables::internal::{self, NameRecord};
use write_fonts::types::{NameId, Tag};

use crate::binary::Table;
use crate::font_info::{Fields, postscript_text};
use crate::job::Job;
use crate::layout::FeatureName;

/// A platform, an encoding and a language.
type Locale = [u16; 3];

const WINDOWS_ENGLISH: Locale = [3, 1, 0x409];
const FIRST_CUSTOM_ID: u16 = 256;

const FROM_INFO: [(u16, &str); 20] = [
    (0, "copyright"),
    (1, "styleMapFamilyName"),
    (3, "openTypeNameUniqueID"),
    (5, "openTypeNameVersion"),
    (6, "postscriptFontName"),
    (7, "trademark"),
    (8, "openTypeNameManufacturer"),
    (9, "openTypeNameDesigner"),
    (10, "openTypeNameDescription"),
    (11, "openTypeNameManufacturerURL"),
    (12, "openTypeNameDesignerURL"),
    (13, "openTypeNameLicense"),
    (14, "openTypeNameLicenseURL"),
    (16, "openTypeNamePreferredFamilyName"),
    (17, "openTypeNamePreferredSubfamilyName"),
    (18, "openTypeNameCompatibleFullName"),
    (19, "openTypeNameSampleText"),
    (21, "openTypeNameWWSFamilyName"),
    (22, "openTypeNameWWSSubfamilyName"),
    (2, "styleMapStyleName"),
];

type Texts = BTreeMap<Locale, String>;

pub(super) struct Names<'a> {
    job: &'a Job<'a>,
    by_id: BTreeMap<u16, Texts>,
}

impl<'a> Names<'a> {
    /// The names of the default master, then of feature code, then of the variable font's own info.
    pub fn new(job: &'a Job<'a>, from_features: &[FeatureName], declared: Option<&Info>) -> Self {
        let mut by_id = from_info(&job.font().info);
        for name in from_features {
            by_id.entry(name.id).or_default().insert(name.locale, name.text.clone());
        }
        if let Some(declared) = declared.map(from_info) {
            let typographic =
                |names: &BTreeMap<u16, Texts>| names.contains_key(&16) && names.contains_key(&17);
            let outdated = typographic(&by_id) && !typographic(&declared);
            declared.into_iter().for_each(|(id, texts)| by_id.entry(id).or_default().extend(texts));
            by_id.retain(|id, _| !(outdated && matches!(id, 16 | 17)));
        }
        Self { job, by_id }
    }

    fn texts(&self, names: &LocalisedNames) -> Texts {
        let text = |(language, text): (&punchcut_model::Name, &String)| {
            let id = windows_language(language)
                .or_else(|| windows_language(language.split('-').next()?));
            if id.is_none() {
                let message = format!(
                    "'{text}' is left out, since fonts have no ID for the language '{language}'"
                );
                self.job.warnings.push(Diagnostic::warning("unknown-language", message));
            }
            Some(([3, 1, id?], text.clone()))
        };
        names.iter().filter_map(text).collect()
    }

    /// The first of `ids` that already says `names`.
    pub fn find(
        &self,
        names: &LocalisedNames,
        ids: impl IntoIterator<Item = u16>,
    ) -> Option<NameId> {
        let wanted = self.texts(names);
        let says = |id: &u16| {
            self.by_id.get(id).is_some_and(|has| wanted.iter().all(|(l, t)| has.get(l) == Some(t)))
        };
        ids.into_iter().find(says).map(NameId::new)
    }

    /// A custom ID that says `names`.
    pub fn add(&mut self, names: &LocalisedNames) -> NameId {
        self.find(names, self.by_id.range(FIRST_CUSTOM_ID..).map(|(&id, _)| id)).unwrap_or_else(
            || {
                let last = self.by_id.last_key_value().map_or(0, |(&id, _)| id);
                let id = last.saturating_add(1).max(FIRST_CUSTOM_ID);
                self.by_id.insert(id, self.texts(names));
                NameId::new(id)
            },
        )
    }

    pub fn table(&self) -> Result<Table> {
        let mut records = Vec::new();
        for (&id, texts) in &self.by_id {
            records.extend(texts.iter().map(|(&locale, text)| record(id, locale, text)));
        }
        let mut names = internal::Names::default();
        names.records = collect_all(records)?;
        let mut holder = punchcut_tables::Font::default();
        holder.insert("name", names);
        Ok((Tag::new(b"name"), holder.data("name")?.to_vec()))
    }
}

fn record(id: u16, locale: Locale, text: &str) -> Result<NameRecord> {
    NameRecord::new(locale, id, text).ok_or_else(|| {
        let [platform, encoding, language] = locale;
        let fault = Diagnostic::error(format!(
            "the name {id} for platform {platform}, encoding {encoding} and language {language} \
            cannot be stored in that encoding: '{text}'"
        ));
        fault
            .help("correct the encoding, or use platform 3 with encoding 1, which is Unicode")
            .into()
    })
}

fn from_info(info: &Info) -> BTreeMap<u16, Texts> {
    let fields = Fields::plain(info);
    let mut english: BTreeMap<_, _> =
        FROM_INFO.iter().map(|&(id, key)| (id, fields.text(key))).collect();
    english.insert(2, title_case(&english[&2]));
    english.insert(4, format!("{} {}", english[&16], english[&17]).trim().to_owned());
    english.insert(6, postscript_text(&english[&6]));
    let redundant = english[&1] == english[&16] && english[&2] == english[&17];
    english.retain(|id, text| !(text.is_empty() || (redundant && matches!(id, 16 | 17))));
    let mut by_id: BTreeMap<_, _> = english
        .into_iter()
        .map(|(id, text)| (id, Texts::from([(WINDOWS_ENGLISH, text)])))
        .collect();
    for record in info.get("openTypeNameRecords").map(Value::items).unwrap_or_default() {
        let number = |key| u16::try_from(record.get(key)?.as_integer()?).ok();
        if let ([Some(id), Some(platform), Some(encoding), Some(language)], Some(text)) = (
            ["nameID", "platformID", "encodingID", "languageID"].map(number),
            record.get("string").and_then(Value::as_str),
        ) {
            by_id.entry(id).or_default().insert([platform, encoding, language], text.to_owned());
        }
    }
    by_id
}

fn title_case(text: &str) -> String {
    let mut words: Vec<_> = text.split(' ').map(str::to_lowercase).collect();
    words.iter_mut().filter_map(|word| word.get_mut(..1)).for_each(str::make_ascii_uppercase);
    words.join(" ")
}
