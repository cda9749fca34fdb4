//! Reads a designspace document.

use punchcut_model::{
    AxisSubset, Condition, Design, Designspace, Diagnostic, Dict, GlyphMaster, Instance,
    InstanceGlyph, LocationLabel, Name, Position, Rule, Set, Source, VariableFont,
};

use super::axes::{self, flag, localised, user};
use punchcut_xml::Element;
use punchcut_xml::plist;

type AxisNames = Set<Name>;

pub(super) fn designspace(root: Element<'_>) -> Designspace {
    let mut document = Designspace::default();
    if !root.expect("designspace") {
        return document;
    }
    document.format = root.get_string("format");
    document.axes = axes::axes(root);
    document.axis_mappings = axes::mappings(root);
    document.elided_fallback_name =
        root.child("axes").and_then(|axes| axes.get_string("elidedfallbackname"));
    let axes: &AxisNames = &document.axes.iter().map(|axis| axis.name.clone()).collect();
    document.location_labels =
        root.nested("labels", "label").map(|e| location_label(e, axes)).collect();
    document.rules = root.nested("rules", "rule").map(rule).collect();
    document.rules_last = root.all("rules").any(is_processed_last);
    document.sources = root.nested("sources", "source").map(|e| source(e, axes)).collect();
    document.variable_fonts =
        root.nested("variable-fonts", "variable-font").map(variable_font).collect();
    let labels: Set<&str> =
        document.location_labels.iter().map(|label| label.name.as_str()).collect();
    document.instances =
        root.nested("instances", "instance").map(|e| instance(e, axes, &labels)).collect();
    document.lib = lib(root);
    document
}

fn lib(element: Element<'_>) -> Dict {
    element
        .all("lib")
        .filter(|lib| lib.descendant_count() > 0)
        .last()
        .map(plist::top_dict)
        .unwrap_or_default()
}

fn position(element: Element<'_>, axes: &AxisNames) -> Option<Position> {
    let mut position = Position::default();
    for dimension in element.child("location")?.all("dimension") {
        let name = Name::new(dimension.require("name"));
        if !axes.contains(&name) {
            let message =
                format!("there is no axis called '{name}', so this coordinate is ignored");
            dimension.report(Diagnostic::warning("unknown-axis", message));
            continue;
        }
        match (dimension.get_number("xvalue"), user(dimension, "uservalue")) {
            (Some(x), _) => {
                position
                    .design_y
                    .extend(dimension.get_number("yvalue").map(|y| (name.clone(), Design(y))));
                position.design.insert(name, Design(x));
            }
            (None, Some(value)) => drop(position.user.insert(name, value)),
            (None, None) => dimension.fault(format!("'{name}' needs an xvalue or a uservalue")),
        }
    }
    Some(position)
}

fn location_label(element: Element<'_>, axes: &AxisNames) -> LocationLabel {
    let mut label = LocationLabel::default();
    label.name = element.require("name").into_owned();
    let position = position(element, axes).unwrap_or_default();
    if !position.design.is_empty() {
        element
            .fault(format!("the label '{}' must be placed by uservalue, not xvalue", label.name));
    }
    label.location = position.user;
    label.elidable = flag(element, "elidable");
    label.older_sibling = flag(element, "oldersibling");
    label.label_names = localised(element, "labelname");
    label
}

fn is_processed_last(rules: Element<'_>) -> bool {
    let processing = rules.get("processing").unwrap_or("first".into());
    if !matches!(&*processing, "first" | "last") {
        rules.fault(format!("rules are processed 'first' or 'last', not '{processing}'"));
    }
    processing == "last"
}

fn rule(element: Element<'_>) -> Rule {
    let conditions =
        |holder: Element<'_>| holder.all("condition").map(condition).collect::<Vec<_>>();
    let mut rule = Rule::default();
    rule.name = element.get_string("name");
    rule.condition_sets.extend(Some(conditions(element)).filter(|direct| !direct.is_empty()));
    rule.condition_sets.extend(element.all("conditionset").map(conditions));
    let substitution = |sub: Element<'_>| (sub.require("name").into(), sub.require("with").into());
    rule.substitutions = element.all("sub").map(substitution).collect();
    rule
}

fn condition(element: Element<'_>) -> Condition {
    let [minimum, maximum] = ["minimum", "maximum"].map(|end| element.get_number(end).map(Design));
    if minimum.is_none() && maximum.is_none() {
        element.fault("a condition needs a minimum, a maximum or both");
    }
    Condition { axis: element.require("name").into(), minimum, maximum }
}

fn source(element: Element<'_>, axes: &AxisNames) -> Source {
    let filename = element.get_string("filename").unwrap_or_default();
    let mut source = Source::new(filename, position(element, axes).unwrap_or_default());
    source.name = element.get_string("name");
    source.layer = element.get_name("layer");
    source.family_name = element.get_string("familyname");
    source.style_name = element.get_string("stylename");
    source.localised_family_name = localised(element, "familyname");
    let says = |part, attribute| element.all(part).any(|part| flag(part, attribute));
    [source.copy_lib, source.copy_info, source.copy_groups, source.copy_features] =
        ["lib", "info", "groups", "features"].map(|part| says(part, "copy"));
    [source.mute_info, source.mute_kerning] = ["info", "kerning"].map(|part| says(part, "mute"));
    let muted = element.all("glyph").filter(|&glyph| flag(glyph, "mute"));
    source.muted_glyphs = muted.filter_map(|glyph| glyph.get_name("name")).collect();
    source
}

fn variable_font(element: Element<'_>) -> VariableFont {
    let mut font = VariableFont::default();
    font.name = element.require("name").into_owned();
    font.filename = element.get_string("filename");
    font.axis_subsets = element.nested("axis-subsets", "axis-subset").map(axis_subset).collect();
    font.lib = lib(element);
    font
}

fn axis_subset(element: Element<'_>) -> AxisSubset {
    let axis = element.require("name").into();
    let [minimum, default, maximum] =
        ["userminimum", "userdefault", "usermaximum"].map(|name| user(element, name));
    match user(element, "uservalue") {
        Some(value) => AxisSubset::Value { axis, value },
        None => AxisSubset::Range { axis, minimum, default, maximum },
    }
}

fn instance(element: Element<'_>, axes: &AxisNames, labels: &Set<&str>) -> Instance {
    let mut instance = Instance::default();
    instance.filename = element.get_string("filename");
    instance.name = element.get_string("name");
    instance.position = position(element, axes).unwrap_or_default();
    instance.location_label = element.get_string("location");
    if let Some(label) = instance.location_label.as_deref().filter(|label| !labels.contains(label))
    {
        element
            .fault(format!("the instance is placed at the label '{label}', which does not exist"));
    }
    instance.family_name = element.get_string("familyname");
    instance.style_name = element.get_string("stylename");
    instance.postscript_font_name = element.get_string("postscriptfontname");
    instance.style_map_family_name = element.get_string("stylemapfamilyname");
    instance.style_map_style_name = element.get_string("stylemapstylename");
    instance.localised_family_name = localised(element, "familyname");
    instance.localised_style_name = localised(element, "stylename");
    instance.localised_style_map_family_name = localised(element, "stylemapfamilyname");
    instance.localised_style_map_style_name = localised(element, "stylemapstylename");
    let glyph = |glyph: Element<'_>| (glyph.require("name").into(), instance_glyph(glyph, axes));
    instance.glyphs = element.nested("glyphs", "glyph").map(glyph).collect();
    instance.lib = lib(element);
    instance
}

fn instance_glyph(element: Element<'_>, axes: &AxisNames) -> InstanceGlyph {
    let mut glyph = InstanceGlyph::default();
    glyph.mute = flag(element, "mute");
    glyph.unicodes = element.get("unicode").map(|list| {
        list.split_whitespace().map(|hex| crate::glif::code_point(element, hex)).collect()
    });
    glyph.note = element.child("note").map(|note| note.text().into_owned());
    glyph.position = position(element, axes);
    for element in element.nested("masters", "master") {
        let mut master = GlyphMaster::default();
        master.source = element.get_string("source");
        master.glyph = element.get_name("glyphname");
        master.position = position(element, axes);
        glyph.masters.push(master);
    }
    glyph
}
