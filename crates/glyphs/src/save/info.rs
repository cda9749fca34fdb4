//! A font's info and lib as custom parameters.

use punchcut_model::keys::{GLYPH_ORDER, SKIP_EXPORT};
use punchcut_model::{Dict, Font, Info, Value};

use super::drawing::tidy;
use crate::document::Document;
use crate::keys;
use crate::settings::table::{CODE_PAGES, PARAMETERS, PROPERTIES, Type};
use crate::value::{Builder, Fields, dict};

/// The info that fields of the font or master hold, or that structured parameters do.
const PLACED_INFO: [&str; 20] = [
    "unitsPerEm",
    "versionMajor",
    "versionMinor",
    "openTypeHeadCreated",
    "styleName",
    "ascender",
    "capHeight",
    "xHeight",
    "descender",
    "italicAngle",
    "postscriptStemSnapH",
    "postscriptStemSnapV",
    "postscriptBlueValues",
    "postscriptOtherBlues",
    "guidelines",
    "openTypeOS2CodePageRanges",
    "openTypeOS2Selection",
    "openTypeGaspRangeRecords",
    "openTypeNameRecords",
    "familyName",
];

/// The lib entries that something other than user data holds.
const PLACED_LIB: [&str; 6] = [
    GLYPH_ORDER,
    SKIP_EXPORT,
    keys::MASTER_ID,
    keys::META_TABLE,
    keys::COLOR_PALETTES,
    keys::USE_PRODUCTION_NAMES,
];

#[derive(Clone, PartialEq)]
pub struct Parameter {
    pub name: String,
    pub value: Value,
    /// Whether Glyphs looks for it on the font, and not on a master.
    pub is_family_wide: bool,
}

impl Parameter {
    pub fn new(name: &str, value: impl Into<Value>, is_family_wide: bool) -> Self {
        Self { name: name.into(), value: value.into(), is_family_wide }
    }

    pub fn entry(&self) -> Value {
        dict([("name", (*self.name).into()), ("value", self.value.clone())])
    }
}

/// The parameters for entries of `info`, under the names that `document` uses for them.
pub fn info_parameters(info: &Info, document: &Document) -> Vec<Parameter> {
    let is_used = |name: &&str| {
        document
            .master_holders()
            .chain([document.font()])
            .any(|holder| holder.parameter(name).is_some())
    };
    let mut found = Vec::new();
    for (index, &(key, short, kind)) in PARAMETERS.iter().enumerate() {
        let Some(value) =
            info.get(key).filter(|_| PARAMETERS[..index].iter().all(|row| row.0 != key))
        else {
            continue;
        };
        let mut spellings =
            PARAMETERS.iter().rev().filter(|row| row.0 == key).map(|row| row.1).chain([key]);
        let name = spellings.find(is_used).unwrap_or(if short.is_empty() { key } else { short });
        let value = if kind == Type::Whole {
            value.as_number().map_or(value.clone(), |n| punchcut_model::round(n).into())
        } else {
            value.clone()
        };
        found.push(Parameter::new(name, value, matches!(kind, Type::List | Type::Flag)));
    }
    let bits = |key| {
        info.numbers(key).map(|bits| bits.into_iter().map(|bit| bit as i64).collect::<Vec<_>>())
    };
    let mut add = |name: &str, value: Option<Value>| {
        found.extend(value.map(|value| Parameter::new(name, value, true)))
    };
    let page = |bit: i64| {
        CODE_PAGES
            .iter()
            .find(|page| page.1 == bit)
            .map_or(format!("bit {bit}"), |page| page.0.to_string())
    };
    add(
        "codePageRanges",
        bits("openTypeOS2CodePageRanges").map(|bits| bits.into_iter().map(page).collect()),
    );
    let selection = bits("openTypeOS2Selection").unwrap_or_default();
    add("Use Typo Metrics", selection.contains(&7).then(|| 1.into()));
    add("Has WWS Names", selection.contains(&8).then(|| 1.into()));
    let others: Value = selection.into_iter().filter(|bit| ![7, 8].contains(bit)).collect();
    add(
        "openTypeOS2SelectionUnsupportedBits",
        Some(others).filter(|bits| !bits.items().is_empty()),
    );
    let range = |record: &Value| {
        let bits = record.list("rangeGaspBehavior").iter().filter_map(Value::as_integer);
        Some((
            record.text("rangeMaxPPEM")?.into(),
            Value::Integer(bits.fold(0, |sum, bit| sum | 1 << (bit & 15))),
        ))
    };
    let gasp = info
        .get("openTypeGaspRangeRecords")
        .map(|all| Value::Dict(all.items().iter().filter_map(range).collect()));
    add(["GASP Table"].into_iter().find(is_used).unwrap_or("gasp Table"), gasp);
    for record in info
        .entries()
        .list("openTypeNameRecords")
        .iter()
        .filter(|record| !is_translation(record, document))
    {
        let ids = ["nameID", "platformID", "encodingID", "languageID"]
            .map(|key| record.text(key).unwrap_or_default());
        add(
            "Name Table Entry",
            Some(
                format!("{}; {}", ids.join(" "), record.text("string").unwrap_or_default()).into(),
            ),
        );
    }
    found
}

fn is_translation(record: &Value, document: &Document) -> bool {
    let properties = PROPERTIES
        .iter()
        .filter(|row| row.3.is_some() && row.3 == record.get("nameID").and_then(Value::as_integer));
    let mut texts = properties.flat_map(|row| document.font().translations(row.1));
    texts.any(|(_, text)| Some(text) == record.text("string"))
}

pub fn lib_parameters(lib: &Dict, format: u8) -> Vec<Parameter> {
    let mut found = Vec::new();
    let mut add = |name: &str, value: Option<Value>| {
        found.extend(value.map(|value| Parameter::new(name, value, true)))
    };
    let entry = |(tag, data): (&punchcut_model::Name, &Value)| {
        let joined = data.as_array().map(|_| data.strings().collect::<Vec<_>>().join(", ").into());
        dict([("data", joined.unwrap_or(data.clone())), ("tag", (**tag).into())])
    };
    add(
        "meta Table",
        lib.get(keys::META_TABLE)
            .and_then(Value::as_dict)
            .map(|table| table.iter().map(entry).collect()),
    );
    add(
        "Don't use Production Names",
        lib.flag(keys::USE_PRODUCTION_NAMES).map(|used| i64::from(!used).into()),
    );
    let channel = |channel: &Value| {
        channel
            .as_number()
            .map(|share| if format < 4 { (share * 255.0).round() } else { tidy(share) })
    };
    let color = |color: &Value| {
        let channels = color.items().iter().filter_map(channel);
        if format > 2 {
            channels.collect()
        } else {
            Value::from(channels.map(|c| c.to_string()).collect::<Vec<_>>().join(","))
        }
    };
    let palette = |palette: &Value| {
        let colors = palette.items().iter().map(color).collect();
        if format < 4 { colors } else { dict([("colors", colors)]) }
    };
    let palettes =
        lib.get(keys::COLOR_PALETTES).map(|all| all.items().iter().map(palette).collect::<Value>());
    add(
        "Color Palettes",
        palettes.map(|all| if format < 4 { all } else { dict([("palettes", all)]) }),
    );
    for (key, value) in lib {
        match key.strip_prefix(keys::PARAMETER_PREFIX).and_then(|rest| rest.split_once('.')) {
            Some((scope @ ("GSFont" | "GSFontMaster"), name)) => {
                found.push(Parameter::new(name, value.clone(), scope == "GSFont"))
            }
            _ => continue,
        }
    }
    found
}

fn is_placed(key: &str) -> bool {
    PLACED_LIB.contains(&key) || key.starts_with(keys::PARAMETER_PREFIX)
}

/// The user data of a master. What Glyphs has no use for is kept under one key.
pub fn user_data(font: &Font) -> Dict {
    let entries = |from: &Dict, keep: &dyn Fn(&str) -> bool| -> Dict {
        from.iter()
            .filter(|(key, _)| keep(key))
            .map(|(key, value)| (key.clone(), value.clone()))
            .collect()
    };
    let is_native = |key: &str| {
        PLACED_INFO.contains(&key)
            || PARAMETERS.iter().any(|row| row.0 == key)
            || PROPERTIES.iter().any(|row| row.0 == key)
    };
    let files = |files: &punchcut_model::Map<String, punchcut_model::Lazy<Vec<u8>>>| -> Dict {
        files
            .iter()
            .filter_map(|(name, file)| Some((name.into(), Value::Data(file.get().ok()?.to_vec()))))
            .collect()
    };
    let groups = font.groups.iter().filter(|(name, _)| !name.starts_with("public.kern"));
    let mut carried = Builder::default();
    carried
        .dict(
            "groups",
            groups.map(|(name, members)| (name.clone(), crate::value::names(members))).collect(),
        )
        .dict("images", files(&font.images))
        .dict("info", entries(font.info.entries(), &|key| !is_native(key)))
        .dict("lib", entries(&font.lib, &|key| !is_placed(key) && !keys::is_plain(key)));
    let mut data = Builder::default();
    for (key, value) in entries(&font.lib, &|key| !is_placed(key) && keys::is_plain(key)) {
        data.set(&key, value);
    }
    data.dict(keys::CARRIED, carried.into()).dict(keys::UFO_DATA, files(&font.data));
    data.into()
}
