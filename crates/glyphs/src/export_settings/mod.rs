//! The parameters that change the glyphs and features of one instance or master.

mod code;
mod glyph_lists;
mod subset;
mod unbuilt;
mod variable;

use punchcut_model::keys::{FEATURE_WRITERS, FILTERS, FONT_INFO, SKIP_EXPORT};
use punchcut_model::{
    Designspace, Diagnostic, Diagnostics, Dict, Font, Instance, Map, Name, Result, Set, Value,
};

use self::code::Code;
use self::glyph_lists::listed;
pub use self::glyph_lists::spell_out_categories;
use self::subset::Subset;
pub use self::unbuilt::warn_of_unbuilt;
pub use self::variable::as_exported;
use super::design::axes::{last_user, os2_class};
use super::document::ParameterHolder;
use super::value::{self, Fields, dict, dict_at};
use super::{keys, settings};

/// The parameters that this module carries out.
pub fn edits() -> impl Iterator<Item = &'static str> + Clone {
    CODE_PARAMETERS.into_iter().chain(NAMING_PARAMETERS)
}

/// The parameters that name glyphs, classes, prefixes or features.
const NAMING_PARAMETERS: [&str; 10] = [
    "Remove Classes",
    "Remove Prefixes",
    "Export Glyphs",
    "Decompose Glyphs",
    "Decompose Components in Variable Font",
    "Remove Features",
    "Reencode Glyphs",
    "Rename Glyphs",
    "Keep Glyphs",
    "Remove Glyphs",
];

/// The parameters that have feature code, in the order in which they apply.
const CODE_PARAMETERS: [&str; 6] = [
    "Add Class",
    "Replace Class",
    "Add Prefix",
    "Replace Prefix",
    "Add Feature",
    "Replace Feature",
];

/// Finishes an interpolated font as fontmake does: it gets the weight and width class of its
/// location, the defaults of Glyphs, and the Glyphs parameters and properties in the instance's lib.
pub fn apply_instance_parameters(
    font: &mut Font,
    instance: &Instance,
    designspace: &Designspace,
    warnings: &Diagnostics,
) -> Result<()> {
    let location = designspace.design_location(&designspace.instance_position(instance));
    for axis in designspace.axes.iter().rev().filter(|axis| !axis.is_discrete()) {
        if let Some((key, class)) =
            os2_class(&axis.tag, last_user(axis.clone(), location[&axis.name]))
        {
            font.info.set(key, class.clamp(1, 1000));
        }
    }
    for key in ["openTypeOS2WeightClass", "openTypeOS2WidthClass"] {
        if let Some(stated) = instance.lib.get(FONT_INFO).and_then(|info| info.get(key)) {
            font.info.set(key, stated.clone());
        }
    }
    let (header, fields) = (
        Dict::default(),
        stored_fields(&instance.lib, instance.style_name.as_deref().unwrap_or_default()),
    );
    let holder = ParameterHolder::instance(&header, &fields);
    settings::apply(font, holder, "InstanceDescriptorAsGSInstance", warnings);
    settings::apply_defaults(&mut font.info);
    settings::apply_name_properties(&mut font.info, holder);
    warn_of_unbuilt(holder, None, warnings);
    edit(font, holder, warnings)?;
    subset::remove_unused_alternates(font)?;
    Subset::of(font, holder, &[])?.map_or(Ok(()), |subset| subset.apply(font))
}

/// The instance or variable font that has `lib`, as a Glyphs file would have it.
fn stored_fields(lib: &Dict, name: &str) -> Value {
    let pairs = |key| {
        lib.list(key)
            .iter()
            .filter_map(|pair| Some((pair.items().first()?.as_str()?, pair.items().get(1)?)))
    };
    let mut parameters = Map::default();
    for (index, (name, value)) in pairs(keys::INSTANCE_PARAMETERS).enumerate() {
        let entry = dict([("name", name.into()), ("value", value.clone())]);
        // Of other parameters that are stated twice, the last counts.
        let adds_up = edits().any(|edit| edit == name)
            || matches!(name, "Name Table Entry" | "Filter" | "PreFilter");
        parameters.insert((name, adds_up.then_some(index)), entry);
    }
    let property =
        |(key, value): (&str, &Value)| dict([("key", key.into()), ("value", value.clone())]);
    dict([
        ("customParameters", parameters.into_values().collect()),
        ("name", name.into()),
        ("properties", pairs(keys::INSTANCE_PROPERTIES).map(property).collect()),
    ])
}

/// The items of each parameter called `name`, which may also be one string.
fn words<'a>(holder: ParameterHolder<'a>, name: &'a str) -> impl Iterator<Item = String> + 'a {
    let items =
        holder.all(name).flat_map(|found| found.as_array().unwrap_or(std::slice::from_ref(found)));
    items.filter_map(value::text).map(|word| word.trim().to_owned())
}

pub(super) fn edit(
    font: &mut Font,
    holder: ParameterHolder<'_>,
    warnings: &Diagnostics,
) -> Result<()> {
    let features = &mut font.features;
    for text in
        [&mut features.text].into_iter().chain(features.blend.iter_mut().map(|own| &mut own.0))
    {
        edit_code(Code(text), holder, warnings);
    }
    remove_writers(font, holder);
    let exported = listed(font, holder, "Export Glyphs");
    if let Some(Value::Array(hidden)) = font.lib.get_mut(SKIP_EXPORT) {
        hidden.retain(|name| name.as_str().is_none_or(|name| !exported.contains(name)));
    }
    let decomposed = listed(font, holder, "Decompose Glyphs");
    if !decomposed.is_empty() {
        decompose(font, &decomposed);
    }
    let skipped =
        |parameter: &str, entry: &str| warnings.push(not_applied(parameter, entry, holder));
    for entry in words(holder, "Reencode Glyphs") {
        if !reencode(font, &entry)? {
            skipped("Reencode Glyphs", &entry);
        }
    }
    for entry in words(holder, "Rename Glyphs") {
        if !swap(font, &entry)? {
            skipped("Rename Glyphs", &entry);
        }
    }
    Ok(())
}

/// Has the compiler replace the components of some glyphs with contours.
fn decompose(font: &mut Font, glyphs: &Set<Name>) {
    let name = "decomposeComponents".into();
    let filter = dict([("name", name), ("pre", true.into()), ("include", value::names(glyphs))]);
    value::array_at(&mut font.lib, FILTERS).push(filter);
}

fn not_applied(parameter: &str, entry: &str, holder: ParameterHolder<'_>) -> Diagnostic {
    let message = format!("'{entry}' in '{parameter}' of '{}' cannot be applied", holder.name());
    Diagnostic::warning("bad-parameter-entry", message)
        .help("check its spelling, and that what it names exists")
}

/// The parameters that change feature code. Those with code have it after a name and a semicolon.
fn edit_code(mut code: Code<'_>, holder: ParameterHolder<'_>, warnings: &Diagnostics) {
    for parameter in CODE_PARAMETERS {
        for text in holder.all(parameter).filter_map(Value::as_str) {
            let (name, new) = text.split_once(';').unwrap_or((text, ""));
            let (name, new) = (name.trim().trim_start_matches('@'), new.trim_start());
            let mut is_applied = true;
            match parameter {
                "Add Class" => code.add_class(name, new),
                "Add Prefix" => code.add_prefix(name, new),
                "Add Feature" => code.add_feature(name, new),
                "Replace Class" => is_applied = code.replace_class(name, new),
                "Replace Prefix" => is_applied = code.replace_prefix(name, new),
                _ => is_applied = code.replace_feature(name, new),
            }
            if !is_applied {
                warnings.push(not_applied(parameter, name, holder));
            }
        }
    }
    for tag in words(holder, "Remove Features") {
        code.remove_feature(&tag);
    }
    for name in words(holder, "Remove Classes") {
        if !code.remove_class(name.trim_start_matches('@')) {
            warnings.push(not_applied("Remove Classes", &name, holder));
        }
    }
    for name in words(holder, "Remove Prefixes") {
        if !code.replace_prefix(&name, "") {
            warnings.push(not_applied("Remove Prefixes", &name, holder));
        }
    }
}

/// Stops the features that `Remove Features` names from being generated.
pub(super) fn remove_writers(font: &mut Font, holder: ParameterHolder<'_>) {
    let removed: Vec<_> = words(holder, "Remove Features").collect();
    if removed.is_empty() {
        return;
    }
    let writers = font.lib.get(FEATURE_WRITERS).cloned().unwrap_or_else(settings::default_writers);
    let reduced = |writer: &Value| {
        let usual: &[&str] = match writer.text("class").as_deref() {
            Some("CursFeatureWriter") => &["curs"],
            Some("KernFeatureWriter") => &["dist", "kern"],
            Some("MarkFeatureWriter" | "ContextualMarkFeatureWriter") => {
                &["abvm", "blwm", "mark", "mkmk"]
            }
            _ => &[],
        };
        let stated = writer.get("options").and_then(|options| options.get("features"));
        let tags: Vec<_> = stated.map_or(usual.to_vec(), |tags| tags.strings().collect());
        let kept: Value =
            tags.iter().copied().filter(|tag| !removed.iter().any(|gone| gone == tag)).collect();
        let mut writer = writer.as_dict()?.clone();
        if kept.items().len() < tags.len() {
            kept.items().first()?;
            dict_at(&mut writer, "options").insert("features".into(), kept);
        }
        Some(writer)
    };
    font.lib.insert(FEATURE_WRITERS.into(), writers.items().iter().filter_map(reduced).collect());
}

/// `NAME=HEX` gives a glyph a code point, which any other glyph loses. `NAME=` takes it away.
fn reencode(font: &mut Font, entry: &str) -> Result<bool> {
    let layer = font.default_layer_mut();
    let Some((name, hex)) = entry.split_once('=').map(|(name, hex)| (name.trim(), hex.trim()))
    else {
        return Ok(false);
    };
    let code = u32::from_str_radix(hex, 16).ok().filter(|&code| code <= 0x10FFFF);
    if !layer.contains(name) || (code.is_none() && !hex.is_empty()) {
        return Ok(false);
    }
    let holders = layer
        .load()?
        .into_iter()
        .filter(|glyph| code.is_some_and(|code| glyph.unicodes.contains(&code)));
    for holder in
        holders.map(|glyph| glyph.name.clone()).filter(|holder| holder != name).collect::<Vec<_>>()
    {
        if let Some(glyph) = layer.glyph_mut(&holder)? {
            let is_primary = glyph.unicodes.first() == code.as_ref();
            glyph.unicodes.retain(|&other| !is_primary && Some(other) != code);
        }
    }
    if let Some(glyph) = layer.glyph_mut(name)? {
        glyph.unicodes.retain(|&other| code.is_some_and(|code| code != other));
        glyph.unicodes.splice(..0, code);
    }
    Ok(true)
}

/// `A=B` exchanges the drawings of two glyphs. Names, code points and kerning stay.
fn swap(font: &mut Font, entry: &str) -> Result<bool> {
    let Some((a, b)) = entry.split_once('=') else { return Ok(false) };
    let (a, b) = (Name::new(a.trim()), Name::new(b.trim()));
    if !font.default_layer().contains(&a) || !font.default_layer().contains(&b) {
        return Ok(false);
    }
    for layer in &mut font.layers {
        let (old_a, old_b) = (layer.glyph(&a)?.cloned(), layer.glyph(&b)?.cloned());
        for (place, old, drawing) in [(&a, &old_a, &old_b), (&b, &old_b, &old_a)] {
            let Some(drawing) = drawing else {
                layer.glyphs.shift_remove(place);
                continue;
            };
            let mut glyph = punchcut_model::Glyph::clone(drawing);
            glyph.name.clone_from(place);
            glyph.unicodes = old.as_ref().map(|old| old.unicodes.clone()).unwrap_or_default();
            // An alternate that is built on the glyph it replaces must not come to contain itself.
            for part in glyph.components.iter_mut().filter(|part| part.base == *place) {
                part.base.clone_from(&drawing.name);
            }
            layer.insert(glyph);
        }
    }
    Ok(true)
}
