//! The data model of punchcut, shaped like UFO 3 and designspace 5. It never touches a file.

#![warn(missing_docs)]

mod axis;
mod contour;
mod coords;
mod designspace;
mod diagnostic;
mod extras;
mod family;
mod font;
mod glyph;
mod info;
#[doc(hidden)]
pub mod info_schema;
#[doc(hidden)]
pub mod keys;
mod language;
mod layer;
mod lazy;
pub mod limits;
mod value;

pub use axis::{Axis, AxisLabel, AxisMapping, LocalisedNames};
pub use contour::{Contour, Point, PointKind};
pub use coords::{
    Design, DesignLocation, NormalizedLocation, Position, User, UserLocation, for_display, round,
};
pub use designspace::{
    AxisSubset, Condition, Designspace, GlyphMaster, Instance, InstanceGlyph, LocationLabel, Rule,
    Source, VariableFont,
};
pub use diagnostic::{
    Diagnostic, Diagnostics, Error, Place, Result, Severity, collect_all, counted,
};
pub use extras::{
    Attachment, AttachmentKind, AxisRange, ComponentExtras, GlyphExtras, GlyphProperties,
    LayerRole, Pole, SmartAxis,
};
pub use family::Family;
pub use font::{Features, Font, Groups, Kerning};
pub use glyph::{Anchor, Component, Glyph, Guideline, Image};
pub use info::Info;
pub use language::windows_language;
pub use layer::Layer;
pub use lazy::{Lazy, Loader, Origin};
pub use value::{Dict, Value};

/// The name of a glyph, group, axis or key. Short names are stored inline and all clone cheaply.
pub type Name = smol_str::SmolStr;

/// A map that keeps insertion order, so that sources and output are reproducible.
pub type Map<K, V> = indexmap::IndexMap<K, V, foldhash::fast::RandomState>;

/// A set that keeps insertion order.
pub type Set<T> = indexmap::IndexSet<T, foldhash::fast::RandomState>;
