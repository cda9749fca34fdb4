//! A designspace as JSON, under the attribute names of fontTools.

use punchcut_model::{
    Axis, AxisSubset, DesignLocation, Designspace, Instance, InstanceGlyph, LocalisedNames, Name,
    Position, Rule, Source, User, UserLocation,
};
use serde_json::{Value as Json, json};

use crate::font::{dict, list, name, object};

fn names(names: &LocalisedNames) -> Json {
    object(names, |text| json!(text))
}

fn user(value: Option<User>) -> Json {
    value.map(|value| value.0).into()
}

fn user_location(location: &UserLocation) -> Json {
    object(location, |value| json!(value.0))
}

fn design_location(location: &DesignLocation) -> Json {
    object(location, |value| json!(value.0))
}

fn location(position: &Position) -> Json {
    let mut location = design_location(&position.design);
    for (axis, y) in &position.design_y {
        location[axis.as_str()] = json!([position.design[axis].0, y.0]);
    }
    location
}

fn axis(axis: &Axis) -> Json {
    let mut json = json!({
        "name": *axis.name, "tag": *axis.tag, "default": axis.default.0, "hidden": axis.hidden,
        "map": list(&axis.map, |(user, design)| json!([user.0, design.0])),
        "labelNames": names(&axis.label_names), "axisOrdering": axis.ordering,
        "axisLabels": list(&axis.labels, |label| json!({
            "name": label.name, "userValue": label.value.0, "userMinimum": user(label.minimum),
            "userMaximum": user(label.maximum), "linkedUserValue": user(label.linked_value),
            "elidable": label.elidable, "olderSibling": label.older_sibling, "labelNames": names(&label.label_names),
        })),
    });
    match &axis.values {
        Some(values) => json["values"] = list(values, |value| json!(value.0)),
        None => (json["minimum"], json["maximum"]) = (json!(axis.minimum.0), json!(axis.maximum.0)),
    }
    json
}

fn rule(rule: &Rule) -> Json {
    json!({
        "name": rule.name,
        "subs": list(&rule.substitutions, |(from, to)| json!([**from, **to])),
        "conditionSets": list(&rule.condition_sets, |set| list(set, |condition| json!({
            "name": *condition.axis,
            "minimum": condition.minimum.map(|end| end.0), "maximum": condition.maximum.map(|end| end.0),
        }))),
    })
}

fn source((index, source): (usize, &Source)) -> Json {
    json!({
        "filename": source.filename, "layerName": name(source.layer.as_ref()),
        "name": source.name.clone().unwrap_or(format!("temp_master.{index}")),
        "designLocation": location(&source.position),
        "familyName": source.family_name, "styleName": source.style_name,
        "localisedFamilyName": names(&source.localised_family_name),
        "copyLib": source.copy_lib, "copyInfo": source.copy_info, "copyGroups": source.copy_groups,
        "copyFeatures": source.copy_features, "muteInfo": source.mute_info, "muteKerning": source.mute_kerning,
        "mutedGlyphNames": list(&source.muted_glyphs, |glyph| json!(**glyph)),
    })
}

fn instance_glyph((own_name, glyph): (&Name, &InstanceGlyph)) -> (String, Json) {
    let masters = list(&glyph.masters, |master| {
        json!({
            "font": master.source, "location": master.position.as_ref().map(location),
            "glyphName": **master.glyph.as_ref().unwrap_or(own_name),
        })
    });
    let entries = [
        ("mute", json!(glyph.mute.then_some(true))),
        ("unicodes", json!(glyph.unicodes)),
        ("note", json!(glyph.note)),
        ("instanceLocation", json!(glyph.position.as_ref().map(location))),
        ("masters", json!((!glyph.masters.is_empty()).then_some(masters))),
    ];
    (own_name.to_string(), entries.into_iter().filter(|(_, value)| !value.is_null()).collect())
}

fn instance(instance: &Instance) -> Json {
    json!({
        "filename": instance.filename, "name": instance.name, "locationLabel": instance.location_label,
        "designLocation": location(&instance.position), "userLocation": user_location(&instance.position.user),
        "familyName": instance.family_name, "styleName": instance.style_name,
        "postScriptFontName": instance.postscript_font_name,
        "styleMapFamilyName": instance.style_map_family_name, "styleMapStyleName": instance.style_map_style_name,
        "localisedFamilyName": names(&instance.localised_family_name),
        "localisedStyleName": names(&instance.localised_style_name),
        "localisedStyleMapFamilyName": names(&instance.localised_style_map_family_name),
        "localisedStyleMapStyleName": names(&instance.localised_style_map_style_name),
        "glyphs": instance.glyphs.iter().map(instance_glyph).collect::<Json>(), "lib": dict(&instance.lib),
    })
}

fn subset(subset: &AxisSubset) -> Json {
    match subset {
        AxisSubset::Value { axis, value } => json!({"name": **axis, "userValue": value.0}),
        AxisSubset::Range { axis, minimum, default, maximum } => json!({
            "name": **axis, "userMinimum": user(*minimum), "userDefault": user(*default), "userMaximum": user(*maximum),
        }),
    }
}

pub fn json(document: &Designspace) -> Json {
    json!({
        "formatVersion": document.format.as_deref().unwrap_or("3.0"),
        "elidedFallbackName": document.elided_fallback_name,
        "axes": list(&document.axes, axis),
        "axisMappings": list(&document.axis_mappings, |mapping| json!({
            "inputLocation": design_location(&mapping.input), "outputLocation": design_location(&mapping.output),
            "description": mapping.description, "groupDescription": mapping.group_description,
        })),
        "locationLabels": list(&document.location_labels, |label| json!({
            "name": label.name, "userLocation": user_location(&label.location), "elidable": label.elidable,
            "olderSibling": label.older_sibling, "labelNames": names(&label.label_names),
        })),
        "rules": list(&document.rules, rule),
        "rulesProcessingLast": document.rules_last,
        "sources": list(document.sources.iter().enumerate(), source),
        "variableFonts": list(&document.variable_fonts, |font| json!({
            "name": font.name, "filename": font.filename,
            "axisSubsets": list(&font.axis_subsets, subset), "lib": dict(&font.lib),
        })),
        "instances": list(&document.instances, instance),
        "lib": dict(&document.lib),
    })
}
