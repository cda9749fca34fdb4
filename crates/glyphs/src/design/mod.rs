//! The designspace that a Glyphs font describes.

pub mod axes;
mod instances;
mod stat;

use punchcut_model::{
    Axis, Design, DesignLocation, Designspace, Diagnostics, Dict, Name, Source, User,
};

pub use instances::{instance, style_map_names, variable_font};
pub use stat::add_labels;

use super::document::{Document, LayerEntry, ParameterHolder};
use super::keys;
use super::value::Fields;
use axes::Mapped;

/// The axes and the masters, which come in the order of the file.
pub fn frame(document: &Document, warnings: &Diagnostics) -> (Designspace, Vec<Mapped>) {
    let mapped = axes::map_axes(document, warnings);
    let mut designspace = Designspace::default();
    designspace.axes = mapped.iter().filter_map(|mapped| mapped.axis.clone()).collect();
    if designspace.axes.is_empty() {
        designspace.axes.push(Axis::new("Weight", "wght", [User(400.0); 3]));
    }
    let family_name = document.font().family_name();
    let default = document.default_master();
    for (index, master) in document.master_holders().enumerate() {
        let style = &document.masters[index].name;
        let wanted = (master.parameter_text("UFO Filename"))
            .or_else(|| master.user_data().text(keys::UFO_FILENAME))
            .map_or_else(|| ufo_name(&family_name, style), String::from);
        let stem = wanted.strip_suffix(".ufo").unwrap_or(&wanted);
        let is_free = |name: &String| designspace.sources.iter().all(|s| s.filename != *name);
        let mut choices =
            [wanted.clone()].into_iter().chain((1..).map(|n| format!("{stem}#{n}.ufo")));
        let mut source =
            Source::new(choices.find(is_free).unwrap_or_default(), location(&mapped, master));
        source.name = Some(format!("{family_name} {style}"));
        source.family_name = Some(family_name.to_string());
        source.style_name = Some(style.clone());
        [source.copy_lib, source.copy_info, source.copy_groups, source.copy_features] =
            [index == default; 4];
        designspace.sources.push(source);
    }
    designspace.lib = plain_entries(document.font().user_data());
    (designspace, mapped)
}

pub fn plain_entries(user_data: &Dict) -> Dict {
    let plain = user_data.iter().filter(|(key, _)| keys::is_plain(key));
    plain.map(|(key, value)| (key.clone(), value.clone())).collect()
}

fn ufo_name(family: &str, style: &str) -> String {
    format!("{family}-{style}.ufo").replace(' ', "").replace(['/', '\\'], "_")
}

fn location(mapped: &[Mapped], holder: ParameterHolder<'_>) -> DesignLocation {
    let used = mapped.iter().filter(|mapped| mapped.axis.is_some()).map(|mapped| &mapped.declared);
    used.map(|axis| (axis.name.clone(), Design(holder.coordinate(axis.index)))).collect()
}

/// The source for an intermediate layer, which its master's font holds under `name`.
pub fn layer_source(designspace: &Designspace, layer: &LayerEntry, name: Name) -> Source {
    let master = &designspace.sources[layer.master];
    let mut location = designspace.design_location(&master.position);
    for (slot, stated) in location.values_mut().zip(layer.role.intermediate.iter().flatten()) {
        *slot = stated.unwrap_or(*slot);
    }
    let mut source = Source::new(master.filename.clone(), location);
    source.name = master.name.as_ref().map(|master| format!("{master} {name}"));
    source.layer = Some(name);
    source
}

/// Puts each layer source after its master, in the order of their locations.
pub fn add_layer_sources(designspace: &mut Designspace, mut layers: Vec<Source>) {
    let coordinates =
        |source: &Source| source.position.design.values().copied().collect::<Vec<_>>();
    layers.sort_by(|a, b| {
        coordinates(a).partial_cmp(&coordinates(b)).unwrap_or(std::cmp::Ordering::Equal)
    });
    for master in std::mem::take(&mut designspace.sources) {
        let own: Vec<_> =
            layers.extract_if(.., |layer| layer.filename == master.filename).collect();
        designspace.sources.extend([master].into_iter().chain(own));
    }
}
