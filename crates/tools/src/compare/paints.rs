//! What a colour glyph paints, as steps that can be compared.

use skrifa::color::{Brush, ColorPainter, CompositeMode, Transform};
use skrifa::metrics::BoundingBox;
use skrifa::{GlyphId, MetadataProvider};

use super::Fonts;
use crate::face::Id;

#[derive(PartialEq)]
pub(super) enum Step {
    /// The outline of a glyph, by its ID in the new font if it has one there.
    Shape(Option<Id>),
    Other(String),
}

struct Recorder<'a> {
    fonts: &'a Fonts<'a>,
    side: usize,
    steps: Vec<Step>,
}

impl Recorder<'_> {
    /// Two decimals hide how compilers round, and show any change that can be seen.
    fn note(&mut self, step: impl std::fmt::Debug) {
        self.steps.push(Step::Other(format!("{step:.2?}").replace("-0.00", "0.00")));
    }
}

impl ColorPainter for Recorder<'_> {
    fn push_transform(&mut self, transform: Transform) {
        self.note(transform);
    }

    fn pop_transform(&mut self) {}

    fn push_clip_glyph(&mut self, glyph: GlyphId) {
        let id = glyph.to_u32();
        let in_new = if self.side == 0 { self.fonts.pairing.partner(0, id) } else { Some(id) };
        self.steps.push(Step::Shape(in_new));
    }

    // A clip box only saves a renderer work, and compilers choose it as they like.
    fn push_clip_box(&mut self, _: BoundingBox) {}

    fn pop_clip(&mut self) {}

    fn fill(&mut self, brush: Brush<'_>) {
        self.note(brush);
    }

    fn push_layer(&mut self, mode: CompositeMode) {
        self.note(mode);
    }

    fn pop_layer(&mut self) {}
}

/// The steps of a glyph of one side at the first location. A plain glyph has none.
pub(super) fn steps(fonts: &Fonts<'_>, side: usize, id: Id) -> Vec<Step> {
    let mut recorder = Recorder { fonts, side, steps: Vec::new() };
    let own = &fonts.sides[side];
    if let Some(glyph) = own.face.font.color_glyphs().get(GlyphId::new(id)) {
        glyph.paint(&own.styles[0].location, &mut recorder).ok();
    }
    recorder.steps
}
