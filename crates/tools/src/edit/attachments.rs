//! Keeps corner and cap components right when their contour is mirrored or reversed.

use punchcut_model::{Attachment, AttachmentKind, Glyph, Name, Value};
use punchcut_outline::{ATTACHMENT_PREFIX, reverse, store_attachments, take_attachments};

use crate::identifiers;

const HINTS: &str = "com.schriftgestaltung.hints";
const SHAPE_ORDER: &str = "com.schriftgestaltung.Glyphs.shapeOrder";

/// The alignments of a corner to the stroke that leaves, the one that arrives, and both.
const LEAVING: i64 = 0;
const ARRIVING: i64 = 1;
const MIDDLE: i64 = 2;

pub(super) fn of(glyph: &Glyph) -> &[Attachment] {
    glyph.extras.as_ref().map_or(&[], |extras| &extras.attachments)
}

/// The glyphs that `glyph` has as corners and caps, in a Glyphs source or in a UFO's lib.
pub(super) fn bases(glyph: &Glyph) -> Vec<Name> {
    let mut stored = Vec::new();
    if glyph.lib.contains_key(HINTS) {
        stored = take_attachments(&mut glyph.clone());
    }
    of(glyph).iter().chain(&stored).map(|attachment| attachment.base.clone()).collect()
}

/// Runs `change` with the corners and caps in the glyph's extras, where they follow their points.
/// A UFO has them in its lib, by the number of the point.
pub(super) fn following(glyph: &mut Glyph, change: impl FnOnce(&mut Glyph)) {
    if glyph.extras.is_some() || bases(glyph).is_empty() {
        return change(glyph);
    }
    let mut working = glyph.clone();
    working.extras.get_or_insert_default().attachments = take_attachments(&mut working);
    let unchanged = working.clone();
    change(&mut working);
    if working == unchanged {
        return;
    }
    let other_hints = working.lib.shift_remove(HINTS);
    let attachments = working.extras.take().map(|extras| extras.attachments).unwrap_or_default();
    store_attachments(&mut working, &attachments);
    if let (Some(Value::Array(hints)), Some(others)) = (working.lib.get_mut(HINTS), other_hints) {
        hints.extend_from_slice(others.items());
    }
    // The hints now count contours, and not the shapes of this list.
    working.lib.shift_remove(SHAPE_ORDER);
    forget_spare_identifiers(&mut working);
    *glyph = working;
}

/// Takes away the identifiers that tied points to corners which are no longer there.
pub(super) fn forget_spare_identifiers(glyph: &mut Glyph) {
    let used: Vec<_> = of(glyph).iter().map(|attachment| attachment.point.clone()).collect();
    for point in glyph.contours.iter_mut().flat_map(|contour| &mut contour.points) {
        if point
            .identifier()
            .is_some_and(|id| id.starts_with(ATTACHMENT_PREFIX) && !used.contains(id))
        {
            point.set_identifier(None);
        }
    }
}

/// An identifier for the point at `index` of a contour, which it is given if it has none.
pub(super) fn tie(glyph: &mut Glyph, contour: usize, index: usize) -> Name {
    if let Some(identifier) = glyph.contours[contour].points[index].identifier() {
        return identifier.clone();
    }
    let taken = identifiers::identifiers(glyph);
    let mut candidates =
        (index..).map(|at| Name::from(format!("{ATTACHMENT_PREFIX}{contour}.{at}")));
    let identifier = candidates.find(|name| !taken.contains(name)).unwrap_or_default();
    glyph.contours[contour].points[index].set_identifier(Some(identifier.clone()));
    identifier
}

/// Reverses a contour. Its corners and caps are mirrored, which makes them run backwards too, and
/// what they knew as the arriving and the leaving stroke change places.
pub(super) fn reverse_contour(glyph: &mut Glyph, contour: usize) {
    reverse(&mut glyph.contours[contour]);
    let mut attachments = of(glyph).to_vec();
    for attachment in &mut attachments {
        let points = &glyph.contours[contour].points;
        let Some(at) = points.iter().position(|p| p.identifier() == Some(&attachment.point)) else {
            continue;
        };
        attachment.scale.0 = -attachment.scale.0;
        if attachment.kind == AttachmentKind::Cap {
            // A cap is on the first node of its segment, which was the last one.
            let mut earlier =
                (1..points.len()).map(|back| (at + points.len() - back) % points.len());
            let start = earlier.find(|&index| points[index].is_on_curve()).unwrap_or(at);
            attachment.point = tie(glyph, contour, start);
        } else if matches!(attachment.options, LEAVING | ARRIVING) {
            attachment.options = LEAVING + ARRIVING - attachment.options;
        }
    }
    if let Some(extras) = glyph.extras.as_mut().filter(|_| !attachments.is_empty()) {
        extras.attachments = attachments;
        forget_spare_identifiers(glyph);
    }
}

/// Completes a glyph whose points have been mirrored: its contours run as they did before, and its
/// corners and caps are mirrored with them.
pub(super) fn complete_flip(glyph: &mut Glyph, horizontal: bool, vertical: bool) {
    if horizontal != vertical {
        (0..glyph.contours.len()).for_each(|contour| reverse_contour(glyph, contour));
    }
    // All others turn with their strokes. Upside down is a horizontal flip and half a turn.
    for attachment in glyph.extras.iter_mut().flat_map(|extras| &mut extras.attachments) {
        let is_aligned = matches!(attachment.options, LEAVING | ARRIVING | MIDDLE);
        if vertical && attachment.kind == AttachmentKind::Corner && !is_aligned {
            attachment.scale = (-attachment.scale.0, -attachment.scale.1);
        }
    }
}
