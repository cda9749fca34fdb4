//! A [designspace document](https://fonttools.readthedocs.io/en/latest/designspaceLib/xml.html).

use crate::{
    Axis, AxisMapping, Design, DesignLocation, Dict, LocalisedNames, Map, Name, NormalizedLocation,
    Position, User, UserLocation,
};

/// The axes of a family, where its masters lie on them, and the fonts to make of them.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Designspace {
    /// The format version as the file gives it, such as `5.0`.
    pub format: Option<String>,
    /// In the order in which fonts list them.
    pub axes: Vec<Axis>,
    /// Locations that are moved to others.
    pub axis_mappings: Vec<AxisMapping>,
    /// The style name for a location whose labels are all left out.
    pub elided_fallback_name: Option<String>,
    /// Names for whole locations.
    pub location_labels: Vec<LocationLabel>,
    /// Substitutions that hold in part of the design space, in the order in which they apply.
    pub rules: Vec<Rule>,
    /// Whether rules apply after other substitutions (`rclt`) and not before them (`rvrn`).
    pub rules_last: bool,
    /// The masters.
    pub sources: Vec<Source>,
    /// The variable fonts to make. Without any, each part that interpolates makes one.
    pub variable_fonts: Vec<VariableFont>,
    /// The named styles.
    pub instances: Vec<Instance>,
    /// Settings and other data for the whole family.
    pub lib: Dict,
}

impl Designspace {
    /// The axis called `name`.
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
    /// What the masters of an instance's glyph call this source.
    pub name: Option<String>,
    /// The layer that has the glyphs, if it is not the default one.
    pub layer: Option<Name>,
    /// Where the master lies.
    pub position: Position,
    /// The family name, for tools that do not open the font.
    pub family_name: Option<String>,
    /// The style name, for tools that do not open the font.
    pub style_name: Option<String>,
    /// The family name in other languages.
    pub localised_family_name: LocalisedNames,
    /// Whether older tools copy this master's lib to instances.
    pub copy_lib: bool,
    /// Whether older tools copy this master's font info to instances.
    pub copy_info: bool,
    /// Whether older tools copy this master's groups to instances.
    pub copy_groups: bool,
    /// Whether older tools copy this master's feature code to instances.
    pub copy_features: bool,
    /// Whether instances leave this master's font info out.
    pub mute_info: bool,
    /// Whether instances leave this master's kerning out.
    pub mute_kerning: bool,
    /// The glyphs for which instances leave this master out.
    pub muted_glyphs: Vec<Name>,
}

impl Source {
    /// A master that is a whole font.
    pub fn new(filename: impl Into<String>, position: impl Into<Position>) -> Self {
        Self { filename: filename.into(), position: position.into(), ..Self::default() }
    }

    /// What messages call this master of `family`. A Glyphs source has names, and no files.
    #[doc(hidden)]
    pub fn label_in(&self, family: &crate::Family) -> String {
        let kind = family.path.as_deref().and_then(|path| path.extension()).unwrap_or_default();
        let is_glyphs =
            ["glyphs", "glyphspackage"].iter().any(|own| kind.eq_ignore_ascii_case(own));
        let mut same_font =
            family.designspace.sources.iter().filter(|s| s.filename == self.filename);
        match (same_font.find_map(|source| source.style_name.as_ref()), &self.layer) {
            (Some(master), Some(layer)) if is_glyphs => format!("{master} (layer '{layer}')"),
            (Some(master), None) if is_glyphs => master.clone(),
            _ => self.label(),
        }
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

/// A named style at one location.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// Where its UFO is written, from the folder of the designspace.
    pub filename: Option<String>,
    /// What the document calls the instance.
    pub name: Option<String>,
    /// Where it lies.
    pub position: Position,
    /// The [`LocationLabel`] that places the instance, in place of `position`.
    pub location_label: Option<String>,
    /// The family name, if it is not the default master's.
    pub family_name: Option<String>,
    /// The style name. Without one, it follows from the labels of the axes.
    pub style_name: Option<String>,
    /// The PostScript name.
    pub postscript_font_name: Option<String>,
    /// The family of up to four linked styles that it belongs to.
    pub style_map_family_name: Option<String>,
    /// Its part in that family: `regular`, `bold`, `italic` or `bold italic`.
    pub style_map_style_name: Option<String>,
    /// The family name in other languages.
    pub localised_family_name: LocalisedNames,
    /// The style name in other languages.
    pub localised_style_name: LocalisedNames,
    /// The name of the family of linked styles in other languages.
    pub localised_style_map_family_name: LocalisedNames,
    /// The name of its part in that family in other languages.
    pub localised_style_map_style_name: LocalisedNames,
    /// Glyphs with their own location, masters or code points.
    pub glyphs: Map<Name, InstanceGlyph>,
    /// Settings and other data for this instance.
    pub lib: Dict,
}

/// How one glyph of an instance departs from the rest.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct InstanceGlyph {
    /// Whether the instance leaves the glyph out.
    pub mute: bool,
    /// Code points in place of the default master's.
    pub unicodes: Option<Vec<u32>>,
    /// A note for the glyph.
    pub note: Option<String>,
    /// Where the glyph is taken, in place of the instance's location.
    pub position: Option<Position>,
    /// The masters to use in place of the family's, if there are any.
    pub masters: Vec<GlyphMaster>,
}

/// A master for one glyph of one instance.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct GlyphMaster {
    /// The name of a [`Source`].
    pub source: Option<String>,
    /// The glyph of that source, if it has another name.
    pub glyph: Option<Name>,
    /// Where this master lies, if not where its source does.
    pub position: Option<Position>,
}

/// Substitutions that apply where any one set of conditions holds.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    /// What the document calls the rule.
    pub name: Option<String>,
    /// An empty set holds everywhere.
    pub condition_sets: Vec<Vec<Condition>>,
    /// Each glyph, with the one that takes its place.
    pub substitutions: Vec<(Name, Name)>,
}

/// A closed range on an axis. A missing end is unbounded.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Condition {
    /// The name of the axis.
    pub axis: Name,
    /// The lowest coordinate at which the condition holds.
    pub minimum: Option<Design>,
    /// The highest coordinate at which the condition holds.
    pub maximum: Option<Design>,
}

/// The name of a whole location.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LocationLabel {
    /// The name, such as `Display Black`.
    pub name: String,
    /// The location that has the name.
    pub location: UserLocation,
    /// Whether style names leave the name out.
    pub elidable: bool,
    /// Whether the label also describes fonts of the family that were released earlier.
    pub older_sibling: bool,
    /// The name in other languages.
    pub label_names: LocalisedNames,
}

/// A variable font to cut from the designspace. Axes that it leaves out are at their default.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct VariableFont {
    /// What the document calls the font, and the stem of its file unless `filename` is set.
    pub name: String,
    /// The name of its file.
    pub filename: Option<String>,
    /// The part of each axis that it has.
    pub axis_subsets: Vec<AxisSubset>,
    /// Settings for this font, which outrank those of the designspace.
    pub lib: Dict,
}

/// What a variable font has of one axis.
#[derive(Clone, Debug, PartialEq)]
pub enum AxisSubset {
    /// Part of an axis. Missing values are those of the axis.
    Range {
        /// The name of the axis.
        axis: Name,
        /// The lowest value.
        minimum: Option<User>,
        /// The font's own default.
        default: Option<User>,
        /// The highest value.
        maximum: Option<User>,
    },
    /// One stop on an axis.
    Value {
        /// The name of the axis.
        axis: Name,
        /// The stop.
        value: User,
    },
}
