//! Cursive and mark attachment subtables.

use punchcut_model::Result;

use super::packer::{Metric, Object, ObjectId, Packer, Subtables};
use crate::binary::Put;
use crate::prepare::GlyphId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::layout) struct AnchorPoint {
    pub x: Metric,
    pub y: Metric,
    /// The point of the outline that the anchor follows when the glyph is hinted.
    pub contour_point: Option<u16>,
}

/// What marks attach to, with the number of its lookup type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::layout) enum Target {
    Base = 4,
    Ligature = 5,
    Mark = 6,
}

/// A glyph that marks attach to, with an anchor for each mark class in each of its components.
/// Only a ligature has more than one component.
pub(in crate::layout) type TargetRow = (GlyphId, Vec<Vec<Option<AnchorPoint>>>);

fn anchor(packer: &mut Packer, AnchorPoint { x, y, contour_point }: AnchorPoint) -> ObjectId {
    let start = |format: u16| Object::of([format, x.value as u16, y.value as u16]);
    let mut object;
    if x.has_device() || y.has_device() {
        object = start(3);
        object.link(packer.device(x));
        object.link(packer.device(y));
    } else if let Some(point) = contour_point {
        object = start(2);
        object.bytes.u16(point);
    } else {
        object = start(1);
    }
    packer.add(object)
}

fn link_anchors<'a>(
    packer: &mut Packer,
    object: &mut Object,
    points: impl IntoIterator<Item = &'a Option<AnchorPoint>>,
) {
    for point in points {
        object.link(point.map(|point| anchor(packer, point)));
    }
}

/// The subtable for glyphs in rising order, each with its entry and exit.
pub(in crate::layout) fn pack_cursive(
    packer: &mut Packer,
    rows: &[(GlyphId, [Option<AnchorPoint>; 2])],
) -> Result<Subtables> {
    // Two glyphs join only within a subtable, so the rows are packed as one that cannot be split.
    let ids = packer.pack(&[rows], &|packer, _| {
        let mut subtable = Object::of([1]);
        subtable.link(packer.coverage(&rows.iter().map(|row| row.0).collect::<Vec<_>>()));
        subtable.bytes.u16(rows.len() as u16);
        link_anchors(packer, &mut subtable, rows.iter().flat_map(|row| &row.1));
        packer.add(subtable)
    })?;
    Ok(Subtables { lookup_type: 3, ids })
}

/// The subtables for marks, each with its class and anchor, and their targets, both in rising order.
pub(in crate::layout) fn pack_marks(
    packer: &mut Packer,
    target: Target,
    marks: &[(GlyphId, u16, AnchorPoint)],
    rows: &[TargetRow],
) -> Result<Subtables> {
    let ids = packer.pack(rows, &|packer, rows| {
        let mut subtable = Object::of([1]);
        subtable.link(packer.coverage(&marks.iter().map(|mark| mark.0).collect::<Vec<_>>()));
        subtable.link(packer.coverage(&rows.iter().map(|row| row.0).collect::<Vec<_>>()));
        subtable.bytes.u16(rows[0].1[0].len() as u16);
        let mut mark_array = Object::of([marks.len() as u16]);
        for &(_, class, point) in marks {
            mark_array.bytes.u16(class);
            mark_array.link(anchor(packer, point));
        }
        subtable.link(packer.add(mark_array));
        let mut target_array = Object::of([rows.len() as u16]);
        for (_, components) in rows {
            if target == Target::Ligature {
                let mut ligature = Object::of([components.len() as u16]);
                link_anchors(packer, &mut ligature, components.iter().flatten());
                target_array.link(packer.add(ligature));
            } else {
                link_anchors(packer, &mut target_array, &components[0]);
            }
        }
        subtable.link(packer.add(target_array));
        packer.add(subtable)
    })?;
    Ok(Subtables { lookup_type: target as u16, ids })
}
