//! [Glyphs](https://unifiedfontobject.org/versions/ufo3/glyphs/glif/) and their parts.

use kurbo::Affine;

use crate::{ComponentExtras, Contour, Dict, GlyphExtras, Name};

/// One drawing of a glyph: its form in one layer of one master.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Glyph {
    pub name: Name,
    pub width: f64,
    pub height: f64,
    /// Code points; the first is the primary one.
    pub unicodes: Vec<u32>,
    pub contours: Vec<Contour>,
    pub components: Vec<Component>,
    pub anchors: Vec<Anchor>,
    pub guidelines: Vec<Guideline>,
    pub image: Option<Box<Image>>,
    pub note: Option<String>,
    pub lib: Dict,
    /// What a Glyphs source adds.
    pub extras: Option<Box<GlyphExtras>>,
}

impl Glyph {
    pub fn new(name: impl Into<Name>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

/// Another glyph of the same layer, drawn through a transform.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Component {
    pub base: Name,
    pub transform: Affine,
    pub identifier: Option<Name>,
    /// What a Glyphs source adds.
    pub extras: Option<Box<ComponentExtras>>,
}

impl Component {
    pub fn new(base: impl Into<Name>, transform: Affine) -> Self {
        Self { base: base.into(), transform, ..Self::default() }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Anchor {
    /// Empty if the anchor has no name.
    pub name: Name,
    pub x: f64,
    pub y: f64,
    /// Red, green, blue and alpha from 0 to 1, separated by commas.
    pub color: Option<Name>,
    pub identifier: Option<Name>,
}

impl Anchor {
    pub fn new(name: impl Into<Name>, x: f64, y: f64) -> Self {
        Self { name: name.into(), x, y, ..Self::default() }
    }
}

/// With only `x` the line is vertical, and with only `y` horizontal.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Guideline {
    pub x: Option<f64>,
    pub y: Option<f64>,
    /// Degrees, counter-clockwise.
    pub angle: Option<f64>,
    pub name: Option<Name>,
    pub color: Option<Name>,
    pub identifier: Option<Name>,
}

/// A picture behind a glyph.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Image {
    pub file_name: String,
    pub transform: Affine,
    pub color: Option<Name>,
}
