//! A [designspace document](https://fonttools.readthedocs.io/en/latest/designspaceLib/xml.html).

use crate::{
    Axis, AxisMapping, Design, DesignLocation, Dict, LocalisedNames, Map, Name, NormalizedLocation,
    Position, User, UserLocation,
};

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Designspace {
    /// The format version as the file gives it, such as `5.0`.
    pub format: Option<String>,
    pub axes: Vec<Axis>,
    pub axis_mappings: Vec<AxisMapping>,
    pub elided_fallback_name: Option<String>,
    pub location_labels: Vec<LocationLabel>,
    pub rules: Vec<Rule>,
    /// Whether rules apply after other substitutions (`rclt`) and not before them (`rvrn`).
    pub rules_last: bool,
    pub sources: Vec<Source>,
    pub variable_fonts: Vec<VariableFont>,
    pub instances: Vec<Instance>,
    pub lib: Dict,
}

impl Designspace {
    pub fn axis(&self, name: &str) -> Option<&Axis> {
        self.axes.iter().find(|axis| axis.name == name)
    }

    /// The design coordinate of `position` on every axis.
    pub fn design_location(&self, position: &Position) -> DesignLocation {
        let coordinate = |axis: &Axis| match position.design.get(&axis.name) {
            Some(&value) => value,
            None => axis.to_design(*position.user.get(&axis.name).unwrap_or(&axis.default)),
        };
        self.axes.iter().map(|axis| (axis.name.clone(), coordinate(axis))).collect()
    }

    /// The user coordinate of `position` on every axis.
    pub fn user_location(&self, position: &Position) -> UserLocation {
        let coordinate = |axis: &Axis| match position.design.get(&axis.name) {
            Some(&value) => axis.to_user(value),
            None => *position.user.get(&axis.name).unwrap_or(&axis.default),
        };
        self.axes.iter().map(|axis| (axis.name.clone(), coordinate(axis))).collect()
    }

    /// The normalised form of `position`. It is not clamped to the axes.
    pub fn normalize(&self, position: &Position) -> NormalizedLocation {
        let design = self.design_location(position);
        NormalizedLocation(
            self.axes.iter().map(|axis| axis.normalize(design[&axis.name])).collect(),
        )
    }

    /// Where an instance is, whether it says so itself or through a location label.
    pub fn instance_position(&self, instance: &Instance) -> Position {
        let named = |label: &&LocationLabel| Some(&label.name) == instance.location_label.as_ref();
        match self.location_labels.iter().find(named) {
            Some(label) => label.location.clone().into(),
            None => instance.position.clone(),
        }
    }

    /// The source at the default of every axis; a whole font is preferred to a layer.
    pub fn default_source(&self) -> Option<&Source> {
        let default = self.design_location(&Position::default());
        let at_default = |source: &&Source| self.design_location(&source.position) == default;
        self.sources.iter().filter(at_default).min_by_key(|source| source.layer.is_some())
    }

    /// `position` in the user's units, such as `wght=400, wdth=100`.
    pub fn describe(&self, position: &Position) -> String {
        let user = self.user_location(position);
        let value = |axis: &Axis| crate::for_display(user[&axis.name].0);
        let parts: Vec<_> = self.axes.iter().map(|a| format!("{}={}", a.tag, value(a))).collect();
        parts.join(", ")
    }
}

/// A master: a font, or one layer of it, at a location.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Source {
    /// The path as written, and the key of the font in [`Family::fonts`](crate::Family::fonts).
    pub filename: String,
    pub name: Option<String>,
    pub layer: Option<Name>,
    pub position: Position,
    pub family_name: Option<String>,
    pub style_name: Option<String>,
    pub localised_family_name: LocalisedNames,
    pub copy_lib: bool,
    pub copy_info: bool,
    pub copy_groups: bool,
    pub copy_features: bool,
    pub mute_info: bool,
    pub mute_kerning: bool,
    pub muted_glyphs: Vec<Name>,
}

impl Source {
    pub fn new(filename: impl Into<String>, position: impl Into<Position>) -> Self {
        Self { filename: filename.into(), position: position.into(), ..Self::default() }
    }

    /// What messages call this master.
    pub fn label(&self) -> String {
        let file = self.filename.trim_end_matches('/').rsplit('/').next().unwrap_or_default();
        match &self.layer {
            Some(layer) => format!("{file} (layer '{layer}')"),
            None => file.to_owned(),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    pub filename: Option<String>,
    pub name: Option<String>,
    pub position: Position,
    /// The [`LocationLabel`] that places the instance, in place of `position`.
    pub location_label: Option<String>,
    pub family_name: Option<String>,
    pub style_name: Option<String>,
    pub postscript_font_name: Option<String>,
    pub style_map_family_name: Option<String>,
    pub style_map_style_name: Option<String>,
    pub localised_family_name: LocalisedNames,
    pub localised_style_name: LocalisedNames,
    pub localised_style_map_family_name: LocalisedNames,
    pub localised_style_map_style_name: LocalisedNames,
    /// Glyphs with their own location, masters or code points.
    pub glyphs: Map<Name, InstanceGlyph>,
    pub lib: Dict,
}

/// How one glyph of an instance departs from the rest.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct InstanceGlyph {
    pub mute: bool,
    pub unicodes: Option<Vec<u32>>,
    pub note: Option<String>,
    pub position: Option<Position>,
    pub masters: Vec<GlyphMaster>,
}

/// A master for one glyph of one instance.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct GlyphMaster {
    /// The name of a [`Source`].
    pub source: Option<String>,
    pub glyph: Option<Name>,
    pub position: Option<Position>,
}

/// Substitutions that apply where any one set of conditions holds.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    pub name: Option<String>,
    /// An empty set holds everywhere.
    pub condition_sets: Vec<Vec<Condition>>,
    pub substitutions: Vec<(Name, Name)>,
}

/// A closed range on an axis. A missing end is unbounded.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Condition {
    pub axis: Name,
    pub minimum: Option<Design>,
    pub maximum: Option<Design>,
}

/// The name of a whole location.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LocationLabel {
    pub name: String,
    pub location: UserLocation,
    pub elidable: bool,
    pub older_sibling: bool,
    pub label_names: LocalisedNames,
}

/// A variable font to cut from the designspace. Axes that it leaves out are at their default.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct VariableFont {
    pub name: String,
    pub filename: Option<String>,
    pub axis_subsets: Vec<AxisSubset>,
    pub lib: Dict,
}

#[derive(Clone, Debug, PartialEq)]
pub enum AxisSubset {
    /// Part of an axis. Missing values are those of the axis.
    Range { axis: Name, minimum: Option<User>, default: Option<User>, maximum: Option<User> },
    /// One stop on an axis.
    Value { axis: Name, value: User },
}
