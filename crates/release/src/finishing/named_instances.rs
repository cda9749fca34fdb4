//! The styles that a variable font lists in menus.

use punchcut_tables::internal::{Fvar, FvarInstance};

use super::style_names::{postscript_name, style_of};
use super::{Draft, from_fixed, registry, to_fixed};
use crate::config::Coordinates;

#[derive(Clone, Debug)]
pub(crate) struct NamedInstance {
    pub style: String,
    pub postscript_name: Option<String>,
    /// An axis that is left out is at its default. Of two values for one axis the last counts.
    pub coordinates: Coordinates,
}

pub(super) fn name_ids(fvar: &Fvar) -> impl Iterator<Item = u16> {
    fvar.instances
        .iter()
        .flat_map(|instance| [Some(instance.name), instance.postscript_name])
        .flatten()
}

impl Draft {
    /// Replaces the named instances.
    pub fn set_named_instances(&mut self, instances: &[NamedInstance]) {
        let axes = self.axes();
        let Some(fvar) = &mut self.fvar else { return };
        self.style_name_ids.extend(name_ids(fvar));
        fvar.instances.clear();
        for instance in instances {
            let coordinates = axes.iter().map(|axis| axis.coordinate_in(&instance.coordinates));
            let coordinates = coordinates.map(to_fixed).collect();
            let name = self.names.add(&instance.style);
            let postscript_name =
                instance.postscript_name.as_ref().map(|name| self.names.add(name));
            fvar.instances.push(FvarInstance { name, flags: 0, coordinates, postscript_name });
        }
    }

    /// Where the named instance called `style` is.
    pub fn location_of(&self, style: &str) -> Option<Coordinates> {
        let mut instances = self.fvar.as_ref()?.instances.iter();
        let found = instances.find(|own| self.names.find(own.name).as_deref() == Some(style))?;
        let tags = self.axes().into_iter().map(|axis| axis.tag);
        Some(tags.zip(found.coordinates.iter().copied().map(from_fixed)).collect())
    }

    /// Lists Thin to Black as far as the weight axis reaches, and again as italics if the font
    /// slants. A font that reaches none of them keeps the instances of its source.
    pub(super) fn name_an_instance_for_each_weight(&mut self, defaults: &[(String, f64)]) {
        let (Some(axis), Some(registered)) = (self.axis("wght"), registry::axis("wght")) else {
            return;
        };
        let weights = registered.stops_within(&axis);
        if weights.is_empty() {
            return;
        }
        let slanted = self.slant().map(|slant| (slant.tag, slant.italic));
        let postures: &[bool] = match slanted {
            Some(_) => &[false, true],
            None => &[self.names.style().contains("Italic")],
        };
        let mut instances = Vec::new();
        for &is_italic in postures {
            for weight in &weights {
                let style =
                    if is_italic { style_of(&[weight.name, "Italic"]) } else { weight.name.into() };
                let mut coordinates = defaults.to_vec();
                coordinates.push(("wght".into(), weight.value));
                coordinates.extend(slanted.clone().filter(|_| is_italic));
                let postscript_name = Some(postscript_name(&self.names.family(), &style));
                instances.push(NamedInstance { style, postscript_name, coordinates });
            }
        }
        self.set_named_instances(&instances);
    }

    /// The axis along which the font turns italic, if it has one.
    pub fn slant(&self) -> Option<Slant> {
        if let Some(axis) = self.axis("ital") {
            return Some(Slant { tag: axis.tag, upright: axis.minimum, italic: axis.maximum });
        }
        let axis = self.axis("slnt")?;
        // A slant to the right is negative, though some families count it the other way.
        let italic = if axis.minimum < 0.0 { axis.minimum } else { axis.maximum };
        Some(Slant { tag: axis.tag, upright: 0.0_f64.clamp(axis.minimum, axis.maximum), italic })
    }
}

/// An `ital` or `slnt` axis, and where on it the upright and italic styles are.
pub(crate) struct Slant {
    pub tag: String,
    pub upright: f64,
    pub italic: f64,
}
