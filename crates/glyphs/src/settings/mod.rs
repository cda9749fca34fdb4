//! What custom parameters and properties do to a font's info and lib.

mod master;
mod structured;
pub mod table;

use punchcut_model::keys::{FILTERS, GLYPH_ORDER};
use punchcut_model::{Diagnostic, Diagnostics, Font, Info, Set, Value};

pub use master::{add_carried, default_writers, master_font};
pub use structured::color;

use super::document::ParameterHolder;
use super::keys;
use super::value::{self, array_at};
use table::{PARAMETERS, PROPERTIES, Type};

/// Applies the parameters of `holder`. One with no meaning here goes in the lib, under `scope`.
pub fn apply(font: &mut Font, holder: ParameterHolder<'_>, scope: &str, warnings: &Diagnostics) {
    let stated = holder.parameters().map(|(name, _)| name).collect();
    let mut applier = Applier { font, holder, stated, warnings, used: Set::default() };
    applier.used.extend(["UFO Filename", "Axes", "glyphOrder"]);
    applier.used.extend(super::export_settings::edits());
    applier.entries();
    applier.structures();
    applier.lib_entries();
    for (name, value) in holder.parameters().filter(|(name, _)| !applier.used.contains(name)) {
        let key = format!("{}{scope}.{}", keys::PARAMETER_PREFIX, name.replace(['‘', '’'], "'"));
        applier.font.lib.insert(key.into(), value.clone());
    }
}

/// Fills in the values that Glyphs assumes.
pub fn apply_defaults(info: &mut Info) {
    let defaults = [
        ("openTypeOS2Type", Value::from_iter([3])),
        ("postscriptUnderlineThickness", 50.into()),
        ("postscriptUnderlinePosition", (-100).into()),
    ];
    for (key, value) in defaults {
        if info.get(key).is_none() {
            info.set(key, value);
        }
    }
}

/// Sets the names that only a property can set, or that rank above any parameter.
pub fn apply_name_properties(info: &mut Info, holder: ParameterHolder<'_>) {
    for &(key, property, _, _) in PROPERTIES {
        if let Some(text) = holder.property(property) {
            info.set(key, holder.expand(&text));
        }
    }
}

struct Applier<'a, 'f> {
    font: &'f mut Font,
    holder: ParameterHolder<'a>,
    /// The names of the holder's parameters.
    stated: Set<&'a str>,
    warnings: &'f Diagnostics,
    used: Set<&'static str>,
}

impl<'a> Applier<'a, '_> {
    /// Each value of a parameter that `convert` understands. The others get a warning.
    fn each<T>(&mut self, name: &'static str, convert: impl Fn(&'a Value) -> Option<T>) -> Vec<T> {
        if !self.stated.contains(name) {
            return Vec::new();
        }
        self.used.insert(name);
        let is_placeholder = |found: &Value| {
            matches!(found.as_str(), Some("New Value" | "New Parameter" | "New Property"))
        };
        let checked = |found: &'a Value| {
            let converted = convert(found);
            if converted.is_none() {
                let message = format!("the parameter '{name}' has a value that it cannot take");
                let mut warning = Diagnostic::warning("bad-parameter", message);
                warning.place.file.clone_from(&self.font.path);
                self.warnings.push(warning.help("correct it or remove it; it is ignored"));
            }
            converted
        };
        self.holder.all(name).filter(|found| !is_placeholder(found)).filter_map(checked).collect()
    }

    /// The value under the first of `names` that has one.
    fn first<T>(
        &mut self,
        names: &[&'static str],
        convert: impl Fn(&'a Value) -> Option<T>,
    ) -> Option<T> {
        let all: Vec<_> = names.iter().flat_map(|name| self.each(name, &convert)).collect();
        all.into_iter().next()
    }

    fn set(&mut self, key: &str, value: Option<Value>) {
        match value {
            Some(Value::String(text)) => self.font.info.set(key, self.holder.expand(&text)),
            Some(value) => self.font.info.set(key, value),
            None => {}
        }
    }

    fn entries(&mut self) {
        for &(key, name, kind) in PARAMETERS {
            let names = if name.ends_with("Class") { &[name][..] } else { &[name, key] };
            let value = self.first(names, |found| kind.convert(found));
            self.set(key, value);
        }
        for &(key, property, parameter, _) in PROPERTIES {
            let Some(parameter) = parameter else { continue };
            let older = self.first(&[parameter, key], |found| Type::Text.convert(found));
            self.set(key, self.holder.property(property).map(|text| (*text).into()).or(older));
        }
    }

    fn extend_list(&mut self, key: &str, items: Vec<Value>) {
        if !items.is_empty() {
            let earlier = self.font.info.get(key).map_or(&[][..], Value::items);
            self.font.info.set(key, Value::Array([earlier, &items].concat()));
        }
    }

    fn structures(&mut self) {
        let numbers = |found: &Value| {
            found.items().iter().map(|n| Some(value::number(n)? as i64)).collect::<Option<Vec<_>>>()
        };
        let bit_set =
            |bits: Vec<i64>| std::collections::BTreeSet::from_iter(bits).into_iter().collect();

        let pages = self
            .first(&["codePageRanges", "openTypeOS2CodePageRanges"], structured::code_page_bits);
        let others = self.first(&["codePageRangesUnsupportedBits"], numbers).unwrap_or_default();
        self.set("openTypeOS2CodePageRanges", pages.map(|bits| bit_set([bits, others].concat())));

        let mut selection = self.first(&["openTypeOS2SelectionUnsupportedBits"], numbers);
        for (name, bit) in [("Use Typo Metrics", 7), ("Has WWS Names", 8)] {
            if self.first(&[name], |found| Some(value::is_true(found))) == Some(true) {
                selection.get_or_insert_default().push(bit);
            }
        }
        let earlier =
            self.font.info.get("openTypeOS2Selection").and_then(numbers).unwrap_or_default();
        self.set("openTypeOS2Selection", selection.map(|bits| bit_set([earlier, bits].concat())));

        let gasp = self.first(&["gasp Table", "GASP Table"], structured::gasp_records);
        self.set("openTypeGaspRangeRecords", gasp);

        let holder = self.holder;
        let record = |found: &Value| structured::name_record(&holder.expand(found.as_str()?));
        let records = self.each("Name Table Entry", record);
        self.extend_list("openTypeNameRecords", records);

        let zones = self.first(&["Family Alignment Zones"], |found| {
            found.items().iter().map(master::zone).collect()
        });
        let blues = master::blues(zones.unwrap_or_default());
        for (key, values) in
            ["postscriptFamilyBlues", "postscriptFamilyOtherBlues"].into_iter().zip(blues)
        {
            if self.font.info.get(key).is_none_or(|found| found.items().is_empty()) {
                self.extend_list(key, values);
            }
        }
    }

    fn lib_entries(&mut self) {
        let format = self.holder.format();
        let entries = [
            (keys::META_TABLE, self.first(&["meta Table"], structured::meta_table)),
            (
                keys::COLOR_PALETTES,
                self.first(&["Color Palettes"], |found| structured::palettes(found, format)),
            ),
            (
                keys::USE_PRODUCTION_NAMES,
                self.first(&["Don't use Production Names"], |found| {
                    Some((!value::is_true(found)).into())
                }),
            ),
        ];
        self.font
            .lib
            .extend(entries.into_iter().filter_map(|(key, value)| Some((key.into(), value?))));
        if !self.holder.is_font() {
            for (name, early) in [("PreFilter", true), ("Filter", false)] {
                for filter in self.each(name, |found| structured::filter(found.as_str()?, early)) {
                    array_at(&mut self.font.lib, FILTERS).push(filter);
                }
            }
        } else if let Some(first) = self.holder.parameter("glyphOrder") {
            let order = array_at(&mut self.font.lib, GLYPH_ORDER);
            let all: Set<_> = first.items().iter().chain(&*order).filter_map(value::text).collect();
            *order = all.iter().map(|name| (**name).into()).collect();
        }
    }
}
