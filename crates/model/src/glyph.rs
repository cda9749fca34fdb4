//! [Glyphs](https://unifiedfontobject.org/versions/ufo3/glyphs/glif/) and their parts.

use kurbo::Affine;

use crate::{ComponentExtras, Contour, Dict, GlyphExtras, Name};

/// One drawing of a glyph: its form in one layer of one master.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Glyph {
    /// The name under which its layer has it.
    pub name: Name,
    /// The advance in horizontal text.
    pub width: f64,
    /// The advance in vertical text.
    pub height: f64,
    /// Code points; the first is the primary one.
    pub unicodes: Vec<u32>,
    /// The glyph's own outline.
    pub contours: Vec<Contour>,
    /// The other glyphs that it draws.
    pub components: Vec<Component>,
    /// The places at which marks and other glyphs attach.
    pub anchors: Vec<Anchor>,
    /// Lines that editors show with this glyph.
    pub guidelines: Vec<Guideline>,
    /// A picture that editors show behind it.
    pub image: Option<Box<Image>>,
    /// The designer's note.
    pub note: Option<String>,
    /// Settings and other data, by reversed domain name.
    pub lib: Dict,
    /// What a Glyphs source adds.
    pub extras: Option<Box<GlyphExtras>>,
}

impl Glyph {
    /// An empty glyph with no width.
    pub fn new(name: impl Into<Name>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }
}

/// Another glyph of the same layer, drawn through a transform.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Component {
    /// The glyph that is drawn.
    pub base: Name,
    /// What moves, scales and turns it.
    pub transform: Affine,
    /// What other data refers to the component by. It is unique within the glyph.
    pub identifier: Option<Name>,
    /// What a Glyphs source adds.
    pub extras: Option<Box<ComponentExtras>>,
}

impl Component {
    /// A component with no identifier.
    pub fn new(base: impl Into<Name>, transform: Affine) -> Self {
        Self { base: base.into(), transform, ..Self::default() }
    }
}

/// A named place in a glyph, such as `top`, at which other glyphs attach.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Anchor {
    /// Empty if the anchor has no name.
    pub name: Name,
    /// The distance to the right of the origin.
    pub x: f64,
    /// The distance above the baseline.
    pub y: f64,
    /// Red, green, blue and alpha from 0 to 1, separated by commas.
    pub color: Option<Name>,
    /// What other data refers to the anchor by. It is unique within the glyph.
    pub identifier: Option<Name>,
}

impl Anchor {
    /// An anchor with no colour or identifier.
    pub fn new(name: impl Into<Name>, x: f64, y: f64) -> Self {
        Self { name: name.into(), x, y, ..Self::default() }
    }
}

/// With only `x` the line is vertical, and with only `y` horizontal.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Guideline {
    /// The x of a point on the line.
    pub x: Option<f64>,
    /// The y of a point on the line.
    pub y: Option<f64>,
    /// Degrees, counter-clockwise.
    pub angle: Option<f64>,
    /// The name that editors show.
    pub name: Option<Name>,
    /// Red, green, blue and alpha from 0 to 1, separated by commas.
    pub color: Option<Name>,
    /// What other data refers to the line by.
    pub identifier: Option<Name>,
}

/// A picture behind a glyph.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Image {
    /// The key of the picture in [`Font::images`](crate::Font::images).
    pub file_name: String,
    /// What places the picture in the glyph.
    pub transform: Affine,
    /// The colour that editors tint it with, written as for an anchor.
    pub color: Option<Name>,
}
