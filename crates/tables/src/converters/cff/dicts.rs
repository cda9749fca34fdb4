//! The XML of the entries of DICTs.

use punchcut_model::Result;

use super::string_ids;
use crate::cff::{Cff, Dict, Strings, Value, key};
use crate::tag::latin1;
use crate::ttx::{Element, XmlWriter, parse_real};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Numbers,
    /// Numbers that are each stored as the step from the one before.
    Steps,
    Text,
    /// The registry, ordering and supplement of CIDs.
    System,
}

/// Where an entry that a DICT leaves out is dumped all the same, with its default.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Shown {
    Never,
    WithCids,
    InCff,
    Always,
}

pub(super) struct Entry(u16, &'static str, Kind, Shown, &'static [f64]);

use Kind::{Numbers, Steps, System, Text};
use Shown::{Always, InCff, Never, WithCids};

#[rustfmt::skip]
pub(super) const TOP: &[Entry] = &[
    Entry(25, "maxstack", Numbers, Never, &[]),
    Entry(key::ROS, "ROS", System, Never, &[]),
    Entry(0x0C14, "SyntheticBase", Numbers, Never, &[]),
    Entry(key::VERSION, "version", Text, Never, &[]),
    Entry(key::NOTICE, "Notice", Text, Never, &[]),
    Entry(key::COPYRIGHT, "Copyright", Text, Never, &[]),
    Entry(key::FULL_NAME, "FullName", Text, Never, &[]),
    Entry(0x0C26, "FontName", Text, Never, &[]),
    Entry(key::FAMILY_NAME, "FamilyName", Text, Never, &[]),
    Entry(key::WEIGHT, "Weight", Text, Never, &[]),
    Entry(key::IS_FIXED_PITCH, "isFixedPitch", Numbers, InCff, &[0.0]),
    Entry(key::ITALIC_ANGLE, "ItalicAngle", Numbers, InCff, &[0.0]),
    Entry(key::UNDERLINE_POSITION, "UnderlinePosition", Numbers, InCff, &[-100.0]),
    Entry(key::UNDERLINE_THICKNESS, "UnderlineThickness", Numbers, InCff, &[50.0]),
    Entry(0x0C05, "PaintType", Numbers, InCff, &[0.0]),
    Entry(0x0C06, "CharstringType", Numbers, InCff, &[2.0]),
    Entry(key::FONT_MATRIX, "FontMatrix", Numbers, Always, &[0.001, 0.0, 0.0, 0.001, 0.0, 0.0]),
    Entry(13, "UniqueID", Numbers, Never, &[]),
    Entry(key::FONT_BBOX, "FontBBox", Numbers, InCff, &[0.0; 4]),
    Entry(0x0C08, "StrokeWidth", Numbers, InCff, &[0.0]),
    Entry(14, "XUID", Numbers, Never, &[]),
    Entry(0x0C15, "PostScript", Text, Never, &[]),
    Entry(0x0C16, "BaseFontName", Text, Never, &[]),
    Entry(0x0C17, "BaseFontBlend", Steps, Never, &[]),
    Entry(0x0C1F, "CIDFontVersion", Numbers, WithCids, &[0.0]),
    Entry(0x0C20, "CIDFontRevision", Numbers, WithCids, &[0.0]),
    Entry(0x0C21, "CIDFontType", Numbers, WithCids, &[0.0]),
    Entry(0x0C22, "CIDCount", Numbers, WithCids, &[8720.0]),
    Entry(0x0C23, "UIDBase", Numbers, Never, &[]),
];

#[rustfmt::skip]
pub(super) const PRIVATE: &[Entry] = &[
    Entry(key::VSINDEX, "vsindex", Numbers, Never, &[]),
    Entry(key::BLUE_VALUES, "BlueValues", Steps, Never, &[]),
    Entry(key::OTHER_BLUES, "OtherBlues", Steps, Never, &[]),
    Entry(key::FAMILY_BLUES, "FamilyBlues", Steps, Never, &[]),
    Entry(key::FAMILY_OTHER_BLUES, "FamilyOtherBlues", Steps, Never, &[]),
    Entry(key::BLUE_SCALE, "BlueScale", Numbers, Always, &[0.039625]),
    Entry(key::BLUE_SHIFT, "BlueShift", Numbers, Always, &[7.0]),
    Entry(key::BLUE_FUZZ, "BlueFuzz", Numbers, Always, &[1.0]),
    Entry(key::STD_HW, "StdHW", Numbers, Never, &[]),
    Entry(key::STD_VW, "StdVW", Numbers, Never, &[]),
    Entry(key::STEM_SNAP_H, "StemSnapH", Steps, Never, &[]),
    Entry(key::STEM_SNAP_V, "StemSnapV", Steps, Never, &[]),
    Entry(key::FORCE_BOLD, "ForceBold", Numbers, InCff, &[0.0]),
    Entry(0x0C0F, "ForceBoldThreshold", Numbers, Never, &[]),
    Entry(0x0C10, "lenIV", Numbers, Never, &[]),
    Entry(0x0C11, "LanguageGroup", Numbers, Always, &[0.0]),
    Entry(key::EXPANSION_FACTOR, "ExpansionFactor", Numbers, Always, &[0.06]),
    Entry(0x0C13, "initialRandomSeed", Numbers, InCff, &[0.0]),
    Entry(key::DEFAULT_WIDTH, "defaultWidthX", Numbers, InCff, &[0.0]),
    Entry(key::NOMINAL_WIDTH, "nominalWidthX", Numbers, InCff, &[0.0]),
];

/// Takes away the noise that adding and subtracting decimals leaves.
fn tidy(number: f64) -> f64 {
    (number * 1e9).round() / 1e9 + 0.0
}

fn spaced(numbers: impl Iterator<Item = f64>) -> String {
    numbers.map(|number| number.to_string()).collect::<Vec<_>>().join(" ")
}

/// Writes a DICT's entries, and the defaults from `shown` up if that is given.
pub(super) fn to_xml(
    dict: &Dict,
    entries: &[Entry],
    shown: Option<Shown>,
    cff: &Cff,
    xml: &mut XmlWriter,
) {
    for &Entry(key, name, kind, own, default) in entries {
        let default = shown
            .filter(|&shown| own >= shown)
            .map(|_| default.iter().map(|&number| number.into()).collect());
        let Some(mut values): Option<Vec<Value>> = dict.get(key).map(Vec::from).or(default) else {
            continue;
        };
        let number = |index: usize| values.get(index).map_or(0.0, |value| value.default);
        let text = |index| latin1(cff.strings.get(number(index) as u16).unwrap_or_default());
        match kind {
            Text => xml.value(name, text(0)),
            System => xml
                .tag(name)
                .with("Registry", text(0))
                .with("Order", text(1))
                .with("Supplement", number(2))
                .empty(),
            Numbers | Steps => {
                for index in (1..values.len()).filter(|_| kind == Steps) {
                    values[index].default = tidy(values[index].default + values[index - 1].default);
                }
                numbers_to_xml(name, &values, xml);
            }
        }
    }
}

fn numbers_to_xml(name: &str, values: &[Value], xml: &mut XmlWriter) {
    let regions = values.iter().map(|value| value.deltas.len()).max().unwrap_or(0);
    if regions == 0 {
        return xml.value(name, spaced(values.iter().map(|value| value.default)));
    }
    xml.tag(name).begin();
    for value in values {
        let numbers = [value.default]
            .into_iter()
            .chain(value.deltas.iter().copied())
            .chain(std::iter::repeat(0.0));
        xml.value("blend", spaced(numbers.take(1 + regions)));
    }
    xml.end();
}

/// Reads the children that are entries, and fails at any other but those called `others`.
/// An entry that has its default is left out, unless it is in a Font DICT, which has none.
pub(super) fn from_xml(
    parent: Element<'_>,
    entries: &[Entry],
    others: &[&str],
    strings: &mut Strings,
) -> Result<Dict> {
    let mut dict = Dict::default();
    for element in parent.children().filter(|child| !others.contains(&child.name())) {
        let entry = entries.iter().find(|entry| entry.1 == element.name());
        let &Entry(key, _, kind, shown, default) = entry.ok_or_else(|| element.unexpected())?;
        let mut text = |attribute| -> Result<Value> {
            let ids = string_ids(strings, [&*element.required(attribute)?].into_iter());
            Ok(f64::from(ids.map_err(|error| error.map(|fault| element.place(fault)))?[0]).into())
        };
        let mut values = match kind {
            Text => vec![text("value")?],
            System => vec![
                text("Registry")?,
                text("Order")?,
                element.parsed("Supplement", "a number", parse_real)?.into(),
            ],
            _ if element.attribute("value").is_some() => {
                numbers(element)?.into_iter().map(Value::from).collect()
            }
            _ => element.each("blend", |blend| numbers(blend).map(Value::from_deltas))?,
        };
        for index in (1..values.len()).rev().filter(|_| kind == Steps) {
            values[index].default = tidy(values[index].default - values[index - 1].default);
        }
        let is_default = shown != Never
            && values.iter().cloned().eq(default.iter().map(|&number| number.into()));
        if !is_default || parent.name() == "FontDict" {
            dict.0.insert(key, values);
        }
    }
    // `ROS` and `vsindex` have to come first.
    dict.0.sort_by_key(|key, _| entries.iter().position(|entry| entry.0 == *key));
    Ok(dict)
}

fn numbers(element: Element<'_>) -> Result<Vec<f64>> {
    element.parsed("value", "numbers between spaces", |text| {
        text.split_whitespace().map(parse_real).collect()
    })
}
