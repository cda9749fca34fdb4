//! The names of an instance, and the font info that a designspace overrides.

use punchcut_model::{
    Diagnostic, Diagnostics, Dict, Info, Instance, Set, Value, keys, windows_language,
};

const RECORDS: &str = "openTypeNameRecords";
const RECORD_KEYS: [&str; 4] = ["platformID", "encodingID", "languageID", "nameID"];
const LINKED_STYLES: [&str; 4] = ["regular", "italic", "bold", "bold italic"];

/// Applies a lib's `public.fontInfo`. Name records are merged, and other entries replaced.
pub(super) fn override_info(info: &mut Info, lib: &Dict) {
    for (key, value) in lib.get(keys::FONT_INFO).and_then(Value::as_dict).into_iter().flatten() {
        if key == RECORDS {
            value
                .items()
                .iter()
                .filter_map(Value::as_dict)
                .for_each(|record| set_record(info, record.clone()));
        } else {
            info.set(key, value.clone());
        }
    }
}

fn set_record(info: &mut Info, mut record: Dict) {
    if let Some(Value::String(text)) = record.get_mut("string") {
        *text = text.trim().to_owned();
    }
    let mut records = info.get(RECORDS).map_or(&[][..], Value::items).to_vec();
    records.retain(|other| RECORD_KEYS.iter().any(|&key| other.get(key) != record.get(key)));
    records.push(record.into());
    info.set(RECORDS, Value::Array(records));
}

pub(super) fn name(info: &mut Info, instance: &Instance, warnings: &Diagnostics) {
    let mut linked_style = instance.style_map_style_name.as_ref().map(|style| style.to_lowercase());
    if let Some(style) =
        linked_style.take_if(|style| !style.is_empty() && !LINKED_STYLES.contains(&style.as_str()))
    {
        let message = format!("an instance has the style-map style '{style}', which is ignored");
        warnings.push(
            Diagnostic::warning("style-map-style", message)
                .help("use regular, italic, bold or bold italic"),
        );
    }
    for (key, name) in [
        ("familyName", &instance.family_name),
        ("styleName", &instance.style_name),
        ("postscriptFontName", &instance.postscript_font_name),
        ("styleMapFamilyName", &instance.style_map_family_name),
        ("styleMapStyleName", &linked_style),
    ] {
        if let Some(name) = name.as_deref().filter(|name| !name.is_empty()) {
            info.set(key, name);
        }
    }
    translate(info, instance, warnings);
}

fn translate(info: &mut Info, instance: &Instance, warnings: &Diagnostics) {
    let by_name_id = [
        (16, &instance.localised_family_name),
        (17, &instance.localised_style_name),
        (1, &instance.localised_style_map_family_name),
        (2, &instance.localised_style_map_style_name),
    ];
    let style = info
        .text("styleName")
        .filter(|style| !LINKED_STYLES.contains(&style.to_lowercase().as_str()))
        .map(String::from);
    let languages: Set<_> =
        by_name_id.iter().flat_map(|(_, names)| names.keys()).filter(|tag| *tag != "en").collect();
    for language in languages {
        let Some(language_id) = windows_language(language) else {
            let message =
                format!("the name table has no language '{language}', so names in it are left out");
            warnings.push(Diagnostic::warning("unknown-language", message));
            continue;
        };
        let linked_family = || {
            let style = instance.localised_style_name.get(language).or(style.as_ref());
            Some(format!(
                "{} {}",
                instance.localised_family_name.get(language)?,
                style.map_or("", String::as_str)
            ))
        };
        for (name_id, names) in by_name_id {
            let Some(text) =
                names.get(language).cloned().or_else(|| linked_family().filter(|_| name_id == 1))
            else {
                continue;
            };
            let ids = RECORD_KEYS
                .into_iter()
                .zip([3, 1, language_id.into(), name_id].map(Value::Integer));
            set_record(
                info,
                ids.chain([("string", text.into())])
                    .map(|(key, value)| (key.into(), value))
                    .collect(),
            );
        }
    }
}
