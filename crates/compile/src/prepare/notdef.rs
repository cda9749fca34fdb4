//! The glyph that every font must have.

use punchcut_model::{Contour, Glyph, Info, Point, PointKind, round};

use super::glyph_set::{Drawing, Drawings, GlyphSet, Role};
use crate::font_info::Fields;
use crate::job::Job;

pub(super) const NAME: &str = ".notdef";

/// Adds a hollow box if the sources have no `.notdef`.
pub(super) fn ensure(job: &Job<'_>, set: &mut GlyphSet, clockwise: bool) {
    set.0.entry(NAME.into()).or_insert_with(|| {
        let drawing = |master: usize| {
            let glyph = hollow_box(&job.masters[master].font.info, clockwise).into();
            Drawing { master, role: Role::Drawn, glyph }
        };
        Drawings((0..job.masters.len()).map(drawing).collect())
    });
}

/// Moves the first glyph without ink to right after `.notdef`, or else adds one there.
pub(super) fn follow_with_empty_glyph(set: &mut GlyphSet) {
    let is_empty = |glyph: &Glyph| glyph.contours.is_empty() && glyph.components.is_empty();
    let found = set.0.values().skip(1).position(|drawings| is_empty(drawings.default()));
    if let Some(index) = found {
        return set.0.move_index(index + 1, 1);
    }
    let name = if set.0.contains_key(".null") { "emptyglyph" } else { ".null" };
    let drawing = Drawing { master: 0, role: Role::Drawn, glyph: Glyph::new(name).into() };
    set.0.shift_insert(1, name.into(), Drawings(vec![drawing]));
}

fn hollow_box(info: &Info, clockwise: bool) -> Glyph {
    let fields = Fields::plain(info);
    let [em, top, bottom] =
        ["unitsPerEm", "ascender", "descender"].map(|key| round(fields.number(key)));
    let mut glyph = Glyph::new(NAME);
    (glyph.width, glyph.height) = (round(em / 2.0), top - bottom);
    let stroke = round(em * 0.05);
    for (inset, reversed) in [(0.0, clockwise), (stroke, !clockwise)] {
        let (left, right) = (stroke + inset, glyph.width - stroke - inset);
        let (low, high) = (bottom + inset, top - inset);
        let corners = [(left, low), (right, low), (right, high), (left, high)];
        let mut contour =
            Contour::new(corners.map(|(x, y)| Point::new(x, y, PointKind::Line)).into());
        if reversed {
            punchcut_outline::reverse(&mut contour);
        }
        glyph.contours.push(contour);
    }
    glyph
}
