//! The three things that have custom parameters: the font, its masters and its instances.

use std::borrow::Cow;
use std::sync::LazyLock;

use punchcut_model::{Dict, Value};

use crate::value::{self, Fields};

static EMPTY: LazyLock<Dict> = LazyLock::new(Dict::default);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Font,
    Master,
    Instance,
}

#[derive(Clone, Copy)]
pub struct ParameterHolder<'a> {
    pub fields: &'a Dict,
    header: &'a Dict,
    level: Level,
}

impl<'a> ParameterHolder<'a> {
    pub fn font(header: &'a Dict) -> Self {
        Self { fields: header, header, level: Level::Font }
    }

    pub fn master(header: &'a Dict, fields: &'a Value) -> Self {
        Self { fields: fields.as_dict().unwrap_or(&EMPTY), header, level: Level::Master }
    }

    pub fn instance(header: &'a Dict, fields: &'a Value) -> Self {
        Self { level: Level::Instance, ..Self::master(header, fields) }
    }

    pub fn is_font(self) -> bool {
        self.level == Level::Font
    }

    pub fn is_master(self) -> bool {
        self.level == Level::Master
    }

    pub fn format(self) -> u8 {
        (self.header.number(".formatVersion").unwrap_or(2.0) as u8).max(2)
    }

    pub fn user_data(self) -> &'a Dict {
        self.fields.get("userData").and_then(Value::as_dict).unwrap_or(&EMPTY)
    }

    /// The parameters that are switched on.
    pub fn parameters(self) -> impl Iterator<Item = (&'a str, &'a Value)> {
        let enabled = |item: &&Value| item.flag("disabled") != Some(true);
        let items = self.fields.list("customParameters").iter().filter(enabled);
        items.filter_map(|item| Some((item.get("name")?.as_str()?, item.get("value")?)))
    }

    pub fn all(self, name: &str) -> impl Iterator<Item = &'a Value> {
        self.parameters().filter(move |&(key, _)| key == name).map(|(_, value)| value)
    }

    pub fn parameter(self, name: &str) -> Option<&'a Value> {
        self.all(name).next()
    }

    pub fn parameter_text(self, name: &str) -> Option<Cow<'a, str>> {
        value::text(self.parameter(name)?).filter(|text| !text.is_empty())
    }

    pub fn parameter_number(self, name: &str) -> Option<f64> {
        value::number(self.parameter(name)?)
    }

    pub fn is_on(self, name: &str) -> bool {
        self.parameter(name).is_some_and(value::is_true)
    }

    fn property_entry(self, key: &str) -> Option<&'a Value> {
        self.fields.list("properties").iter().find(|item| item.text("key").as_deref() == Some(key))
    }

    /// A property in each language that it has.
    pub fn translations(self, key: &str) -> impl Iterator<Item = (Cow<'a, str>, Cow<'a, str>)> {
        let values = self.property_entry(key).map_or(&[][..], |entry| entry.list("values"));
        values
            .iter()
            .filter_map(|item| Some((item.text("language")?, value::text(item.get("value")?)?)))
    }

    /// A property in its default language. Format 2 keeps some among the fields of the font.
    pub fn property(self, key: &str) -> Option<Cow<'a, str>> {
        let in_language = |wanted| self.translations(key).find(|(language, _)| language == wanted);
        let translated = ["dflt", "default", "ENG"].into_iter().find_map(in_language);
        let field = match key {
            "copyrights" | "designers" | "manufacturers" => key.strip_suffix('s'),
            "designerURL" | "manufacturerURL" => Some(key),
            _ => None,
        };
        (translated.or_else(|| self.translations(key).next()).map(|(_, text)| text))
            .or_else(|| value::text(self.property_entry(key)?.get("value")?))
            .or_else(|| value::text(self.fields.get(field?)?))
    }

    /// A property, or else the parameter that older files have in its place.
    pub fn setting(self, property: &str, parameter: &str) -> Option<Cow<'a, str>> {
        let text = self.property(property).filter(|text| !text.is_empty());
        text.or_else(|| self.parameter_text(parameter))
    }

    pub fn family_name(self) -> Cow<'a, str> {
        let own =
            (self.level == Level::Instance).then(|| self.setting("familyNames", "familyName"));
        (own.flatten().or_else(|| self.header.text("familyName")))
            .or_else(|| Self::font(self.header).property("familyNames"))
            .unwrap_or("Unnamed font".into())
    }

    /// The style name of a master or instance.
    pub fn name(self) -> Cow<'a, str> {
        let stated = self.fields.text("name");
        if self.level != Level::Master {
            return stated.or_else(|| self.property("styleNames")).unwrap_or("Regular".into());
        }
        self.parameter_text("Master Name").or(stated).unwrap_or_else(|| self.joined_name().into())
    }

    /// Format 2 names a master by its width, weight and custom name.
    fn joined_name(self) -> String {
        let parts = ["width", "weight", "custom"].map(|key| self.fields.text(key));
        let custom = parts[2].as_deref().unwrap_or_default();
        let mut words: Vec<&str> = parts.iter().flatten().map(|part| &**part).collect();
        words.retain(|&word| word != "Regular");
        let slanted = self.metric("italic angle") != 0.0;
        if slanted && !custom.contains("Italic") && !custom.contains("Oblique") {
            words.push("Italic");
        }
        if words.is_empty() { "Regular".into() } else { words.join(" ") }
    }

    /// The types of the font's metrics, in the order of each master's values.
    pub fn metric_types(self) -> Vec<&'a str> {
        let kind = |metric: &'a Value| metric.get("type").and_then(Value::as_str).unwrap_or("");
        match self.header.get("metrics") {
            Some(metrics) => metrics.items().iter().map(kind).collect(),
            None => {
                vec!["ascender", "cap height", "x-height", "baseline", "descender", "italic angle"]
            }
        }
    }

    /// A metric of a master, by its type in format 3.
    pub fn metric(self, kind: &str) -> f64 {
        let (field, default) = match kind {
            "ascender" => ("ascender", 800.0),
            "cap height" => ("capHeight", 700.0),
            "x-height" => ("xHeight", 500.0),
            "descender" => ("descender", -200.0),
            _ => ("italicAngle", 0.0),
        };
        let index = self.metric_types().iter().position(|&found| found == kind);
        let stored = index.and_then(|index| self.fields.list("metricValues").get(index));
        let position = stored.map(|stored| stored.number("pos").unwrap_or(0.0));
        position.or_else(|| self.fields.number(field)).unwrap_or(default)
    }

    /// The heights between which a glyph of a master is set in vertical text, unless it says otherwise.
    pub fn vertical_extent(self) -> [f64; 2] {
        let metrics = [("typoAscender", "ascender"), ("typoDescender", "descender")];
        metrics.map(|(typo, kind)| self.parameter_number(typo).unwrap_or(self.metric(kind)))
    }

    /// The field in which format 2 keeps the coordinate on an axis.
    pub fn coordinate_field(self, axis: usize) -> Option<&'static str> {
        const MASTER: [&str; 6] = [
            "weightValue",
            "widthValue",
            "customValue",
            "customValue1",
            "customValue2",
            "customValue3",
        ];
        const INSTANCE: [&str; 6] = [
            "interpolationWeight",
            "interpolationWidth",
            "interpolationCustom",
            "interpolationCustom1",
            "interpolationCustom2",
            "interpolationCustom3",
        ];
        if self.level == Level::Master { MASTER } else { INSTANCE }.get(axis).copied()
    }

    /// The design coordinate of a master or instance.
    pub fn coordinate(self, axis: usize) -> f64 {
        (self.fields.list("axesValues").get(axis).and_then(value::number))
            .or_else(|| self.fields.number(self.coordinate_field(axis)?))
            .unwrap_or(if axis < 2 { 100.0 } else { 0.0 })
    }

    pub fn exports(self) -> bool {
        self.fields.flag("exports").or(self.fields.flag("active")).unwrap_or(true)
    }

    /// Whether an instance holds the settings for a variable font.
    pub fn is_variable(self) -> bool {
        self.fields.text("type").as_deref() == Some("variable")
    }

    /// Whether an instance is one style of the family.
    pub fn is_style(self) -> bool {
        matches!(self.fields.text("type").as_deref(), None | Some("single" | "static"))
    }

    /// `text` with tokens such as `{{{familyName}}}` filled in.
    pub fn expand(self, text: &str) -> String {
        let mut pieces = text.split("{{{");
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |expanded, piece| {
            let token = piece.split_once("}}}");
            match token.and_then(|(name, rest)| Some((self.token(name.trim())?, rest))) {
                Some((value, rest)) => expanded + &value + rest,
                None => expanded + "{{{" + piece,
            }
        })
    }

    fn token(self, name: &str) -> Option<Cow<'a, str>> {
        let joined = |family: &str, gap| format!("{family}{gap}{}", self.name()).into();
        match (self.level, name) {
            (Level::Font | Level::Instance, "familyName") => Some(self.family_name()),
            (Level::Font, "upm") => self.fields.text("unitsPerEm"),
            (Level::Font, "copyright" | "designer" | "manufacturer") => {
                self.property(&format!("{name}s"))
            }
            (Level::Font, _) => self.property(name).or_else(|| self.fields.text(name)),
            (_, "name") => Some(self.name()),
            (Level::Instance, "fullName") => (self.parameter_text("postscriptFullName"))
                .or_else(|| Some(joined(&self.family_name(), " "))),
            (Level::Instance, "fontName") => (self
                .setting("postscriptFontName", "postscriptFontName"))
            .or_else(|| Some(joined(&self.family_name().replace(' ', ""), "-"))),
            (Level::Instance, "preferredFamilyName" | "preferredSubfamilyName") => {
                self.setting(&format!("{name}s"), name)
            }
            _ => self.fields.text(name),
        }
    }
}
