//! The keys of a config that spell out parts of variable fonts, or cut static fonts from them.

use punchcut_model::Diagnostic;

use super::values::{Coordinates, Reader};
use super::yaml::{Content, Node};
use crate::finishing::{AxisMapping, NamedInstance, StatAxis, StatPlace, StatValue};

/// Something that a config states for the variable font of one file name.
#[derive(Debug)]
pub(crate) struct ForFont<T> {
    pub file_name: String,
    pub line: usize,
    pub items: Vec<T>,
}

#[derive(Debug, Default)]
pub(crate) enum Stat {
    /// From the axes and names of the fonts.
    #[default]
    Generated,
    Shared(Vec<StatAxis>),
    ByFont(Vec<ForFont<StatAxis>>),
}

/// An item of `instances`: a static font to cut from a variable one.
#[derive(Debug)]
pub(crate) struct Cut {
    pub line: usize,
    pub family: String,
    pub style: String,
    /// Without any, they are those of the named instance called `style`.
    pub coordinates: Option<Coordinates>,
    /// The file name of the variable font.
    pub variable_font: Option<String>,
    /// A path from the folder above the config's.
    pub out: Option<String>,
}

type ReadItem<T> = fn(&mut Reader<'_>, &Node) -> Option<T>;

fn items<T>(reader: &mut Reader<'_>, key: &str, node: &Node, read: ReadItem<T>) -> Vec<T> {
    reader.list(key, node).iter().filter_map(|item| read(reader, item)).collect()
}

fn by_font<T>(
    reader: &mut Reader<'_>,
    key: &str,
    node: &Node,
    read: ReadItem<T>,
) -> Vec<ForFont<T>> {
    let mut fonts = Vec::new();
    for entry in reader.map(key, node) {
        let items = items(reader, &entry.key, &entry.value, read);
        fonts.push(ForFont { file_name: entry.key.clone(), line: entry.line, items });
    }
    fonts
}

pub(super) fn stat(reader: &mut Reader<'_>, node: &Node) -> Stat {
    match node.content {
        _ if node.is_empty() => Stat::Generated,
        Content::Map(_) => Stat::ByFont(by_font(reader, "stat", node, stat_axis)),
        _ => Stat::Shared(items(reader, "stat", node, stat_axis)),
    }
}

fn stat_axis(reader: &mut Reader<'_>, node: &Node) -> Option<StatAxis> {
    let [name, tag, values] = reader.fields("stat", node, ["name", "tag", "values"], 2);
    let values = values.map(|values| items(reader, "values", values, stat_value));
    let tag_text = reader.text("tag", tag?);
    Some(StatAxis {
        tag: reader.axis_tag(&tag_text, tag?.line),
        name: reader.name("name", name?),
        values: values.unwrap_or_default(),
    })
}

fn stat_value(reader: &mut Reader<'_>, node: &Node) -> Option<StatValue> {
    let keys =
        ["name", "value", "linkedValue", "nominalValue", "rangeMinValue", "rangeMaxValue", "flags"];
    let fields = reader.fields("values", node, keys, 1);
    let name = reader.name("name", fields[0]?);
    let [value, linked, nominal, minimum, maximum, flags] = std::array::from_fn(|index| {
        fields[index + 1].map(|field| reader.number(keys[index + 1], field))
    });
    // As in fontTools, a plain value outranks a range.
    let place = match (value, nominal) {
        (Some(value), _) => StatPlace::At { value, linked },
        (None, Some(nominal)) => StatPlace::Range { nominal, minimum, maximum },
        (None, None) => {
            let help = "add 'value', or 'nominalValue' with a range";
            reader.fault(node.line, format!("'{name}' has no place on its axis"), help);
            return None;
        }
    };
    Some(StatValue { name, place, flags: flags.unwrap_or(0.0) as u16 })
}

pub(super) fn named_instances(reader: &mut Reader<'_>, node: &Node) -> Vec<ForFont<NamedInstance>> {
    by_font(reader, "fvarInstances", node, |reader, item| {
        let [name, coordinates] = reader.fields("fvarInstances", item, ["name", "coordinates"], 2);
        Some(NamedInstance {
            style: reader.name("name", name?),
            postscript_name: None,
            coordinates: reader.coordinates("coordinates", coordinates?),
        })
    })
}

pub(super) fn axis_mappings(reader: &mut Reader<'_>, node: &Node) -> Vec<ForFont<AxisMapping>> {
    by_font(reader, "avar2", node, |reader, item| {
        let [input, output] = reader.fields("avar2", item, ["in", "out"], 2);
        Some(AxisMapping {
            input: reader.coordinates("in", input?),
            output: reader.coordinates("out", output?),
        })
    })
}

pub(super) fn cuts(reader: &mut Reader<'_>, node: &Node) -> Vec<Cut> {
    // Early versions of gftools took lists by file name here, and later ones passed over them.
    if matches!(node.content, Content::Map(_)) {
        let message =
            "'instances' by file name are not built, so static fonts come from the sources";
        let warning = Diagnostic::warning("old-instances", message);
        reader.warn(
            node.line,
            warning.help("make it one list, with familyName and styleName in each item"),
        );
        return Vec::new();
    }
    items(reader, "instances", node, |reader, item| {
        let keys = ["familyName", "styleName", "coordinates", "in", "out"];
        let [family, style, coordinates, variable_font, out] =
            reader.fields("instances", item, keys, 2);
        let path = out.map(|out| reader.name("out", out));
        // A config may choose where fonts go, and may not write any other kind of file.
        if path.as_ref().is_some_and(|path| !path.to_lowercase().ends_with(".ttf")) {
            reader.fault(out?.line, "'out' is not a .ttf file", "end its name with .ttf");
        }
        Some(Cut {
            line: item.line,
            family: reader.name("familyName", family?),
            style: reader.name("styleName", style?),
            coordinates: coordinates.map(|node| reader.coordinates("coordinates", node)),
            variable_font: variable_font.map(|node| reader.name("in", node)),
            out: path,
        })
    })
}
