//! The parameters whose values have a syntax of their own.

use punchcut_model::{Dict, Value};

use super::table::CODE_PAGES;
use crate::plist::{self, Skip};
use crate::value::{self, Fields, array_at, dict, dict_at};

/// Each item is a code page, or `bit 29`.
pub fn code_page_bits(pages: &Value) -> Option<Vec<i64>> {
    let bit = |page: &Value| match page.as_str().and_then(|text| text.strip_prefix("bit ")) {
        Some(bit) => bit.trim().parse().ok(),
        None => {
            Some(CODE_PAGES.iter().find(|known| Some(known.0 as f64) == value::number(page))?.1)
        }
    };
    pages.as_array()?.iter().map(bit).collect()
}

/// Behaviour bits by greatest size.
pub fn gasp_records(table: &Value) -> Option<Value> {
    let parsed = |text: &str| {
        plist::parse(text, 0..text.len(), |_, _| Skip::Nothing).ok().map(|n| n.to_value())
    };
    let table = table.as_str().map_or(Some(table.clone()), parsed)?;
    let range = |(size, bits): (&punchcut_model::Name, _)| {
        Some((size.parse().ok()?, value::number(bits)? as i64))
    };
    let mut ranges: Vec<(i64, i64)> = table.as_dict()?.iter().map(range).collect::<Option<_>>()?;
    ranges.sort_unstable();
    let record = |(size, bits): (i64, i64)| {
        let behaviour = (0..16_i64).filter(|bit| bits >> bit & 1 == 1).collect();
        dict([("rangeMaxPPEM", size.into()), ("rangeGaspBehavior", behaviour)])
    };
    Some(ranges.into_iter().map(record).collect())
}

/// `NAME [PLATFORM [ENCODING [LANGUAGE]]]; TEXT`, with numbers written as in feature code.
pub fn name_record(entry: &str) -> Option<Value> {
    let (ids, text) = entry.split_once(';')?;
    let id = |word: &str| match word.strip_prefix("0x") {
        Some(hex) => i64::from_str_radix(hex, 16).ok(),
        None => i64::from_str_radix(word, if word.starts_with('0') { 8 } else { 10 }).ok(),
    };
    let ids: Vec<_> = ids.split_whitespace().map(id).collect::<Option<_>>()?;
    let platform = *ids.get(1).unwrap_or(&3);
    let [encoding, language] = if platform == 1 { [0, 0] } else { [1, 0x409] };
    let [encoding, language] = [*ids.get(2).unwrap_or(&encoding), *ids.get(3).unwrap_or(&language)];
    Some(record([*ids.first()?, platform, encoding, language], text.trim()))
}

pub fn record([name, platform, encoding, language]: [i64; 4], text: &str) -> Value {
    dict([
        ("nameID", name.into()),
        ("platformID", platform.into()),
        ("encodingID", encoding.into()),
        ("languageID", language.into()),
        ("string", text.into()),
    ])
}

pub fn meta_table(entries: &Value) -> Option<Value> {
    let mut table = Dict::default();
    for entry in entries.as_array()? {
        let (tag, data) = (entry.text("tag")?, entry.get("data")?);
        if matches!(&*tag, "appl" | "bild") {
            table.insert((*tag).into(), data.clone());
        } else {
            let items = data.as_str()?.split(',').map(str::trim).filter(|item| !item.is_empty());
            array_at(&mut table, &tag).extend(items.map(Value::from));
        }
    }
    Some(table.into())
}

/// Red, green, blue and alpha from 0 to 1, from a grey, RGB or CMYK colour.
pub fn color(found: &Value, format: u8) -> Option<[f64; 4]> {
    let channels: Option<Vec<_>> = match found.as_str() {
        Some(text) => text.split(',').map(plist::number).collect(),
        None => found.items().iter().map(value::number).collect(),
    };
    let full = if format < 4 { 255.0 } else { 1.0 };
    match channels?.iter().map(|channel| channel / full).collect::<Vec<_>>()[..] {
        [grey, alpha] => Some([grey, grey, grey, alpha]),
        [red, green, blue, alpha] => Some([red, green, blue, alpha]),
        [cyan, magenta, yellow, black, alpha] => {
            let [red, green, blue] = [cyan, magenta, yellow].map(|ink| (1.0 - ink) * (1.0 - black));
            Some([red, green, blue, alpha])
        }
        _ => None,
    }
}

pub fn palettes(found: &Value, format: u8) -> Option<Value> {
    let palette = |palette: &Value| {
        let colors = palette.get("colors").unwrap_or(palette).as_array()?.iter();
        colors.map(|found| color(found, format).map(Value::from_iter)).collect::<Option<Value>>()
    };
    found.get("palettes").unwrap_or(found).as_array()?.iter().map(palette).collect()
}

/// `NAME;ARGUMENT;KEY:VALUE;include:A,B` as an entry in a list of ufo2ft filters.
pub fn filter(text: &str, early: bool) -> Option<Value> {
    let argument = |text: &str| match text.trim().to_lowercase().as_str() {
        flag @ ("true" | "false") => (flag == "true").into(),
        word => plist::number(word).map_or_else(|| text.into(), Value::number),
    };
    let mut parts = text.split(';');
    let mut filter = Dict::default();
    filter.insert("name".into(), parts.next().filter(|name| !name.is_empty())?.into());
    for part in parts.filter(|part| !part.is_empty()) {
        match part.split_once(':').map(|(key, value)| (key, key.to_lowercase(), value)) {
            Some((_, key, names)) if key == "include" || key == "exclude" => {
                let names = names.split([' ', ',']).filter(|name| !name.is_empty());
                filter.insert(key.into(), names.collect());
            }
            Some((key, _, value)) => {
                drop(dict_at(&mut filter, "kwargs").insert(key.into(), argument(value)))
            }
            None => array_at(&mut filter, "args").push(argument(part)),
        }
    }
    filter.extend(early.then(|| ("pre".into(), true.into())));
    Some(filter.into())
}
