//! What only a Glyphs source says about a glyph. It is resolved on the way to a font.

use crate::{Design, Dict, Map, Name};

/// The Glyphs data of one drawing.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct GlyphExtras {
    /// The same in every drawing of the glyph. A change to any one is saved for all.
    pub properties: GlyphProperties,
    /// What this drawing is for.
    pub role: LayerRole,
    /// The corner and cap components.
    pub attachments: Vec<Attachment>,
    /// How far below the ascender the vertical origin lies.
    pub vertical_origin: Option<f64>,
    /// The name that the glyph was read under, so that a renamed glyph or a copy keeps what the
    /// model does not show.
    #[doc(hidden)]
    pub stored_name: Name,
    /// The ID of the layer that the drawing was read from.
    #[doc(hidden)]
    pub stored_layer: Name,
}

/// What is set by hand for a glyph. The rest follows from its name.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct GlyphProperties {
    /// Such as `Letter` or `Mark`.
    pub category: Option<Name>,
    /// Such as `Ligature` or `Nonspacing`.
    pub sub_category: Option<Name>,
    /// Such as `latin`.
    pub script: Option<Name>,
    /// The name that the glyph has in compiled fonts.
    pub production_name: Option<Name>,
    /// Words by which filters and predicates can pick the glyph.
    pub tags: Vec<Name>,
    /// The axes along which components of this glyph can vary it.
    pub smart_axes: Vec<SmartAxis>,
    /// What scripts and plug-ins have stored with the glyph.
    pub user_data: Dict,
}

/// One way in which a smart component can vary its glyph.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SmartAxis {
    /// What components call the axis.
    pub name: Name,
    /// The value at [`Pole::Bottom`].
    pub bottom: f64,
    /// The value at [`Pole::Top`].
    pub top: f64,
}

/// An end of a [`SmartAxis`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pole {
    /// The end with the bottom value.
    Bottom,
    /// The end with the top value.
    Top,
}

/// What a drawing is for. One that has no role and is not a master is a backup.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LayerRole {
    /// The location of an intermediate (brace) layer, in the order of the axes.
    /// Where it is silent, it has the coordinate of its master.
    pub intermediate: Option<Vec<Option<Design>>>,
    /// Where an alternate (bracket) layer applies, in the order of the axes.
    pub alternate: Option<Vec<AxisRange>>,
    /// The end of each smart axis that the layer draws.
    pub poles: Vec<(Name, Pole)>,
    /// The palette entry that fills a colour layer. 65535 is the colour of the text.
    pub palette_index: Option<u16>,
    /// Whether the shapes of the layer have their own colours and gradients.
    pub painted: bool,
}

/// A missing end is unbounded.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct AxisRange {
    /// The lowest coordinate of the range.
    pub minimum: Option<Design>,
    /// The highest coordinate of the range.
    pub maximum: Option<Design>,
}

/// Another glyph's open contour, spliced into a contour at a point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Attachment {
    /// Whether it is a corner or a cap.
    pub kind: AttachmentKind,
    /// The glyph that has the contour.
    pub base: Name,
    /// The identifier of the point, which follows it through any edit of the contour.
    pub point: Name,
    /// The factors along x and y. A negative one mirrors.
    pub scale: (f64, f64),
    /// The alignment bits, as Glyphs numbers them.
    pub options: i64,
}

impl Attachment {
    /// An attachment at full size, with the default alignment.
    pub fn new(kind: AttachmentKind, base: impl Into<Name>, point: impl Into<Name>) -> Self {
        Self { kind, base: base.into(), point: point.into(), scale: (1.0, 1.0), options: 0 }
    }
}

/// What an [`Attachment`] replaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AttachmentKind {
    /// Replaces the point.
    Corner,
    /// Replaces the segment that starts at the point.
    Cap,
}

/// The Glyphs data of a component.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ComponentExtras {
    /// The anchor that the component attaches to, where there is a choice.
    pub anchor: Option<Name>,
    /// The location on the base glyph's smart axes.
    pub smart_values: Map<Name, f64>,
}
