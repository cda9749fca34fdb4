//! The XML of a designspace.

use punchcut_model::{
    Axis, AxisLabel, AxisMapping, AxisSubset, Condition, DesignLocation, Designspace, Instance,
    InstanceGlyph, LocalisedNames, LocationLabel, Name, Position, Rule, Source, VariableFont,
};

use punchcut_xml::{Element, Node};

pub(super) fn classify(parent: Element<'_>, child: Element<'_>) -> Option<Name> {
    match (parent.name(), child.name()) {
        ("rule", "condition") => Some("conditionset".into()),
        (_, "dimension") | ("source", "glyph") => Some(keyed(child.name(), &child.get("name")?)),
        _ => None,
    }
}

fn keyed(element: &str, name: &str) -> Name {
    format!("{element} {name}").into()
}

/// The lowest format version that holds everything in `document`.
pub(super) fn needed_format(document: &Designspace) -> f64 {
    let is_described = |m: &AxisMapping| m.description.is_some() || m.group_description.is_some();
    let has_labels =
        |axis: &Axis| axis.is_discrete() || axis.ordering.is_some() || !axis.labels.is_empty();
    let is_format_5 = document.axes.iter().any(has_labels)
        || !document.location_labels.is_empty()
        || !document.variable_fonts.is_empty()
        || document.sources.iter().any(|source| !source.localised_family_name.is_empty())
        || document.instances.iter().any(|instance| !instance.position.user.is_empty());
    match () {
        () if document.axis_mappings.iter().any(is_described) => 5.2,
        () if !document.axis_mappings.is_empty() => 5.1,
        () if is_format_5 => 5.0,
        () => 3.0,
    }
}

pub(super) fn designspace(document: &Designspace) -> Node {
    let groups = document.axis_mappings.chunk_by(|a, b| a.group_description == b.group_description);
    let axes = Node::optional("axes")
        .set("elidedfallbackname", document.elided_fallback_name.as_ref())
        .with(document.axes.iter().map(axis))
        .with(groups.map(mappings));
    let rules = Node::optional("rules")
        .set("processing", document.rules_last.then_some("last"))
        .with(document.rules.iter().map(rule));
    let instances = document.instances.iter().map(|each| instance(each, document));
    Node::new("designspace")
        .set("format", document.format.as_ref())
        .with([
            axes,
            Node::optional("labels")
                .with(document.location_labels.iter().map(|l| location_label(l, document))),
            rules,
            Node::optional("sources")
                .with(document.sources.iter().map(|each| source(each, document))),
            Node::optional("variable-fonts")
                .with(document.variable_fonts.iter().map(variable_font)),
            Node::optional("instances").with(instances),
        ])
        .with(Node::lib(&document.lib))
}

fn localised(element: &'static str, names: &LocalisedNames) -> impl Iterator<Item = Node> {
    names.iter().map(move |(language, text)| Node::text(element, text).set("xml:lang", language))
}

fn axis(axis: &Axis) -> Node {
    let values = axis
        .values
        .as_ref()
        .map(|values| values.iter().map(|value| value.0.to_string()).collect::<Vec<_>>().join(" "));
    let stops = axis
        .map
        .iter()
        .map(|(user, design)| Node::new("map").set("input", user.0).set("output", design.0));
    let labels = Node::optional("labels").set("ordering", axis.ordering.map(|place| place as f64));
    Node::new("axis")
        .set("tag", &axis.tag)
        .set("name", &axis.name)
        .set("values", values.as_ref())
        .set("minimum", values.is_none().then_some(axis.minimum.0))
        .set("maximum", values.is_none().then_some(axis.maximum.0))
        .set("default", axis.default.0)
        .set("hidden", axis.hidden.then_some("1"))
        .with(localised("labelname", &axis.label_names))
        .with(stops)
        .with([labels.with(axis.labels.iter().map(axis_label))])
}

fn axis_label(label: &AxisLabel) -> Node {
    Node::new("label")
        .set("uservalue", label.value.0)
        .set("userminimum", label.minimum.map(|value| value.0))
        .set("usermaximum", label.maximum.map(|value| value.0))
        .set("name", &label.name)
        .set("elidable", label.elidable.then_some("true"))
        .set("oldersibling", label.older_sibling.then_some("true"))
        .set("linkeduservalue", label.linked_value.map(|value| value.0))
        .with(localised("labelname", &label.label_names))
}

fn dimension(name: &Name) -> Node {
    Node::new("dimension").class(keyed("dimension", name)).set("name", name)
}

fn mappings(group: &[AxisMapping]) -> Node {
    let side = |element, location: &DesignLocation| {
        Node::new(element)
            .with(location.iter().map(|(name, value)| dimension(name).set("xvalue", value.0)))
    };
    let mapping = |mapping: &AxisMapping| {
        Node::new("mapping")
            .set("description", mapping.description.as_ref())
            .with([side("input", &mapping.input), side("output", &mapping.output)])
    };
    Node::new("mappings")
        .set("description", group[0].group_description.as_ref())
        .with(group.iter().map(mapping))
}

/// The coordinates in the order of the axes, and then those of no axis.
fn location(position: &Position, document: &Designspace) -> Node {
    let mut names: Vec<_> = position.design.keys().collect();
    names.extend(position.user.keys().filter(|name| !position.design.contains_key(*name)));
    names.sort_by_key(|&name| {
        document.axes.iter().position(|axis| axis.name == *name).unwrap_or(usize::MAX)
    });
    Node::optional("location").with(names.into_iter().map(|name| {
        let x = position.design.get(name).map(|value| value.0);
        dimension(name)
            .set("xvalue", x)
            .set("yvalue", position.design_y.get(name).map(|value| value.0))
            .set("uservalue", position.user.get(name).filter(|_| x.is_none()).map(|value| value.0))
    }))
}

fn location_label(label: &LocationLabel, document: &Designspace) -> Node {
    Node::new("label")
        .set("name", &label.name)
        .set("elidable", label.elidable.then_some("true"))
        .set("oldersibling", label.older_sibling.then_some("true"))
        .with(localised("labelname", &label.label_names))
        .with([location(&label.location.clone().into(), document)])
}

fn rule(rule: &Rule) -> Node {
    let condition = |condition: &Condition| {
        Node::new("condition")
            .set("name", &condition.axis)
            .set("minimum", condition.minimum.map(|value| value.0))
            .set("maximum", condition.maximum.map(|value| value.0))
    };
    let sets = rule
        .condition_sets
        .iter()
        .map(|set| Node::new("conditionset").with(set.iter().map(condition)));
    let substitutions = rule
        .substitutions
        .iter()
        .map(|(from, to)| Node::new("sub").set("name", from).set("with", to));
    Node::new("rule").set("name", rule.name.as_ref()).with(sets).with(substitutions)
}

fn source(source: &Source, document: &Designspace) -> Node {
    let part = |name, copy: bool, mute: bool| {
        (copy || mute).then(|| {
            Node::new(name).set("copy", copy.then_some("1")).set("mute", mute.then_some("1"))
        })
    };
    let muted = |name: &Name| {
        Node::new("glyph").class(keyed("glyph", name)).set("name", name).set("mute", "1")
    };
    Node::new("source")
        .set("filename", Some(&source.filename).filter(|name| !name.is_empty()))
        .set("name", source.name.as_ref())
        .set("familyname", source.family_name.as_ref())
        .set("stylename", source.style_name.as_ref())
        .set("layer", source.layer.as_ref())
        .with(localised("familyname", &source.localised_family_name))
        .with(part("lib", source.copy_lib, false))
        .with(part("groups", source.copy_groups, false))
        .with(part("features", source.copy_features, false))
        .with(part("info", source.copy_info, source.mute_info))
        .with(part("kerning", false, source.mute_kerning))
        .with(source.muted_glyphs.iter().map(muted))
        .with([Node {
            is_optional: document.axes.is_empty(),
            ..location(&source.position, document)
        }])
}

fn variable_font(font: &VariableFont) -> Node {
    let subset = |subset: &AxisSubset| {
        let (axis, values) = match subset {
            AxisSubset::Range { axis, minimum, default, maximum } => {
                (axis, [*minimum, *default, *maximum, None])
            }
            AxisSubset::Value { axis, value } => (axis, [None, None, None, Some(*value)]),
        };
        let attributes =
            ["userminimum", "userdefault", "usermaximum", "uservalue"].into_iter().zip(values);
        let node = Node::new("axis-subset").set("name", axis);
        attributes.fold(node, |node, (name, value)| node.set(name, value.map(|value| value.0)))
    };
    Node::new("variable-font")
        .set("name", &font.name)
        .set("filename", font.filename.as_ref())
        .with([Node::new("axis-subsets").with(font.axis_subsets.iter().map(subset))])
        .with(Node::lib(&font.lib))
}

fn instance(instance: &Instance, document: &Designspace) -> Node {
    let glyphs = instance.glyphs.iter().map(|(name, glyph)| instance_glyph(name, glyph, document));
    Node::new("instance")
        .set("name", instance.name.as_ref())
        .set("location", instance.location_label.as_ref())
        .set("familyname", instance.family_name.as_ref())
        .set("stylename", instance.style_name.as_ref())
        .set("filename", instance.filename.as_ref())
        .set("postscriptfontname", instance.postscript_font_name.as_ref())
        .set("stylemapfamilyname", instance.style_map_family_name.as_ref())
        .set("stylemapstylename", instance.style_map_style_name.as_ref())
        .with(localised("stylename", &instance.localised_style_name))
        .with(localised("familyname", &instance.localised_family_name))
        .with(localised("stylemapstylename", &instance.localised_style_map_style_name))
        .with(localised("stylemapfamilyname", &instance.localised_style_map_family_name))
        .with([location(&instance.position, document), Node::optional("glyphs").with(glyphs)])
        .with(Node::lib(&instance.lib))
}

fn instance_glyph(name: &Name, glyph: &InstanceGlyph, document: &Designspace) -> Node {
    let unicodes = glyph
        .unicodes
        .as_ref()
        .map(|codes| codes.iter().map(|code| format!("{code:#x}")).collect::<Vec<_>>().join(" "));
    let placed = |position: &Option<Position>| {
        position
            .as_ref()
            .map(|position| Node { is_optional: false, ..location(position, document) })
    };
    let masters = glyph.masters.iter().map(|master| {
        Node::new("master")
            .set("glyphname", master.glyph.as_ref())
            .set("source", master.source.as_ref())
            .with(placed(&master.position))
    });
    Node::new("glyph")
        .set("name", name)
        .set("mute", glyph.mute.then_some("1"))
        .set("unicode", unicodes.as_ref())
        .with(placed(&glyph.position))
        .with(glyph.note.as_ref().map(|note| Node::text("note", note)))
        .with([Node::optional("masters").with(masters)])
}
