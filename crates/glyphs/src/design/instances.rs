//! Instances and variable font settings.

use punchcut_model::keys::FONT_INFO;
use punchcut_model::{
    Axis, AxisSubset, Design, Diagnostics, Dict, Font, Instance, Map, Value, VariableFont,
};

use super::axes::{Declared, Mapped, os2_class};
use super::{location, ufo_name};
use crate::document::{Document, ParameterHolder};
use crate::value::Fields;
use crate::{export_settings, keys, settings};

/// The parameters that have a place of their own in a designspace instance.
const PLACED_PARAMETERS: [&str; 7] = [
    "familyName",
    "postscriptFontName",
    "fileName",
    "weightClass",
    "widthClass",
    "UFO Filename",
    keys::FULL_FILENAME,
];

/// The properties that have a place of their own, or do not apply to a static font.
const PLACED_PROPERTIES: [&str; 3] =
    ["familyNames", "postscriptFontName", "variablePostscriptFontName"];

/// The family and style under which a font links to its bold and italic.
pub fn style_map_names(
    family: &str,
    style: &str,
    [bold, italic]: [bool; 2],
    linked: Option<&str>,
) -> [String; 2] {
    let upright = linked.filter(|&linked| !matches!(linked, "" | "Regular")).unwrap_or(style);
    let mut words: Vec<_> = upright.split_whitespace().collect();
    let implied = [(&["Regular"][..], true), (&["Bold"], bold), (&["Italic", "Oblique"], italic)];
    for (names, _) in implied.into_iter().filter(|&(_, applies)| applies) {
        words.iter().rposition(|word| names.contains(word)).map(|index| words.remove(index));
    }
    words.insert(0, family);
    let style =
        ["regular", "bold", "italic", "bold italic"][usize::from(bold) + 2 * usize::from(italic)];
    [words.join(" "), style.into()]
}

pub fn instance(document: &Document, mapped: &[Mapped], holder: ParameterHolder<'_>) -> Instance {
    let (family, style) = (holder.expand(&holder.family_name()), holder.expand(&holder.name()));
    let mut instance = Instance::default();
    instance.position = location(mapped, holder).into();
    let classes = place_strays(&mut instance, mapped, holder);
    let postscript_name =
        (holder.property("variablePostscriptFontName").filter(|name| !name.is_empty()))
            .or_else(|| holder.setting("postscriptFontName", "postscriptFontName"));
    instance.postscript_font_name = postscript_name.map(|name| holder.expand(&name));
    let path = holder
        .parameter_text("UFO Filename")
        .or_else(|| holder.parameter_text(keys::FULL_FILENAME));
    let file = (path.and_then(|path| Some(path.rsplit('/').next()?.to_owned())))
        .or_else(|| Some(format!("{}.ufo", holder.expand(&holder.parameter_text("fileName")?))));
    instance.filename =
        Some(format!("instances/{}", file.unwrap_or_else(|| ufo_name(&family, &style))));
    let flags = ["isBold", "isItalic"].map(|key| holder.fields.flag(key) == Some(true));
    [instance.style_map_family_name, instance.style_map_style_name] =
        style_map_names(&family, &style, flags, holder.fields.text("linkStyle").as_deref())
            .map(Some);
    instance.name = Some(format!("{family} {style}"));
    (instance.family_name, instance.style_name) = (Some(family), Some(style));
    if !classes.is_empty() {
        instance.lib.insert(FONT_INFO.into(), classes.into());
    }
    let expanded =
        |value: &Value| value.as_str().map_or_else(|| value.clone(), |t| holder.expand(t).into());
    let parameters = holder.parameters().filter(|(name, _)| !PLACED_PARAMETERS.contains(name));
    let parameters =
        parameters.map(|(name, value)| Value::Array(vec![name.into(), expanded(value)]));
    let lists = [
        (keys::INSTANCE_PARAMETERS, parameters.collect()),
        (keys::INSTANCE_PROPERTIES, properties(document, holder)),
    ];
    let filled = lists.into_iter().filter(|(_, list): &(_, Value)| !list.items().is_empty());
    instance.lib.extend(filled.map(|(key, list)| (key.into(), list)));
    if !holder.exports() {
        instance.lib.insert(keys::INSTANCE_EXPORT.into(), false.into());
    }
    instance
}

/// The instance's own properties, and those of the font whose tokens it fills in.
fn properties(document: &Document, instance: ParameterHolder<'_>) -> Value {
    let mut found = Map::default();
    for holder in [document.font(), instance] {
        for key in holder.fields.list("properties").iter().filter_map(|item| item.text("key")) {
            let Some(text) = holder.property(&key) else { continue };
            let expanded = instance.expand(&text);
            let is_inherited = holder.is_font() && expanded == text;
            if !PLACED_PROPERTIES.contains(&&*key) && !is_inherited {
                found.insert(key, expanded);
            }
        }
    }
    found.into_iter().map(|(key, text)| Value::from_iter([&*key, &*text])).collect()
}

/// Moves an instance onto axes of no length, and gives the classes that its location does not.
fn place_strays(instance: &mut Instance, mapped: &[Mapped], holder: ParameterHolder<'_>) -> Dict {
    let mut classes = Dict::default();
    let mut add =
        |class: Option<(&str, i64)>| classes.extend(class.map(|(k, v)| (k.into(), v.into())));
    for Mapped { declared, axis, .. } in mapped.iter().filter(|mapped| mapped.has_stray_instances) {
        let placed = axis.as_ref().map(|axis| {
            let [low, _, high] = axis.design_range();
            let at = if low == high { low } else { Design(holder.coordinate(declared.index)) };
            instance.position.design.insert(axis.name.clone(), at);
            axis.to_user(at)
        });
        let stated = declared.user_location(holder);
        add(os2_class(&declared.tag, stated).filter(|_| placed != Some(stated)));
    }
    for implied in Declared::implied() {
        let class = os2_class(&implied.tag, implied.user_location(holder));
        let is_declared = mapped.iter().any(|mapped| mapped.declared.tag == implied.tag);
        add(class
            .filter(|_| !is_declared && class != os2_class(&implied.tag, implied.usual_value())));
    }
    classes
}

/// A variable font over the whole of `axes`, with the settings of `holder` if there is one.
pub fn variable_font(
    document: &Document,
    axes: &[Axis],
    holder: Option<ParameterHolder<'_>>,
    warnings: &Diagnostics,
) -> VariableFont {
    let family = document.font().family_name();
    let whole = |axis: &Axis| AxisSubset::Range {
        axis: axis.name.clone(),
        minimum: None,
        default: None,
        maximum: None,
    };
    let mut variable = VariableFont::default();
    variable.axis_subsets = axes.iter().map(whole).collect();
    let joined = |style: &str, end: &str| {
        let gap = if style.is_empty() { "" } else { "-" };
        format!("{family}{gap}{style}{end}").replace(' ', "")
    };
    let Some(holder) = holder else {
        variable.name = joined(&document.shared_style(), "-VF");
        return variable;
    };
    variable.name = holder.name().into();
    let style = if variable.name == "Regular" { "" } else { &variable.name };
    let file = holder.parameter_text("fileName").map(|name| holder.expand(&name));
    variable.filename = Some(file.unwrap_or_else(|| joined(style, "VF")));
    let mut font = Font::default();
    font.path = Some(document.files.main.path.clone());
    settings::apply(&mut font, holder, "GSInstance", warnings);
    if !font.info.entries().is_empty() {
        variable.lib.insert(FONT_INFO.into(), font.info.entries().clone().into());
    }
    variable.lib.extend(font.lib);
    let edits =
        holder.parameters().filter(|(name, _)| export_settings::edits().any(|edit| edit == *name));
    let edits: Value =
        edits.map(|(name, value)| Value::Array(vec![name.into(), value.clone()])).collect();
    if !edits.items().is_empty() {
        variable.lib.insert(keys::INSTANCE_PARAMETERS.into(), edits);
    }
    variable
}
