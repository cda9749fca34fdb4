//! Corner and cap components, which a UFO keeps among the hints in a glyph's lib.

use std::borrow::Borrow;

use kurbo::{Affine, Point};
use punchcut_model::{
    Attachment, AttachmentKind, Contour, Diagnostic, Dict, Glyph, Name, Result, Value, round,
};

use super::open::Chain;
use super::{cap, fit};
use crate::reverse;

/// What the identifiers start with that only tie corners and caps to their points.
pub const ATTACHMENT_PREFIX: &str = "attachment.";

const HINTS: &str = "com.schriftgestaltung.hints";
const SHAPE_ORDER: &str = "com.schriftgestaltung.Glyphs.shapeOrder";

/// Writes attachments into the lib of `glyph`, where [`apply_attachments`] finds them.
pub fn store_attachments(glyph: &mut Glyph, attachments: &[Attachment]) {
    let hint = |attachment: &Attachment| {
        let (index, at, count) =
            glyph.contours.iter().enumerate().find_map(|(index, contour)| {
                let at = contour
                    .points
                    .iter()
                    .position(|p| p.identifier() == Some(&attachment.point))?;
                Some((index, at, contour.points.len()))
            })?;
        // Glyphs counts from the point after the start.
        let origin = [index, (at + count - 1) % count].map(|number| number as i64);
        let entries: [(&str, Value); 7] = [
            ("type", if attachment.kind == AttachmentKind::Cap { "Cap" } else { "Corner" }.into()),
            ("name", (*attachment.base).into()),
            ("origin", origin.into_iter().collect()),
            ("scale", <[f64; 2]>::from(attachment.scale).into_iter().collect()),
            ("options", attachment.options.into()),
            ("horizontal", false.into()),
            ("stem", (-2).into()),
        ];
        Some(entries.into_iter().map(|(key, value)| (key.into(), value)).collect::<Dict>())
    };
    let hints = attachments.iter().filter_map(hint).collect();
    glyph.lib.insert(HINTS.into(), hints);
}

/// The contours and anchors of a corner or cap, around its origin and at its scale.
pub(super) struct Piece {
    /// The first is the one that joins the host.
    pub contours: Vec<Contour>,
    /// The `left` and `right` anchors.
    pub anchors: [Option<Point>; 2],
}

impl Piece {
    fn new(glyph: &Glyph, (x, y): (f64, f64)) -> Option<Self> {
        let anchor =
            |name| glyph.anchors.iter().rfind(|a| a.name == name).map(|a| Point::new(a.x, a.y));
        glyph.contours.first().filter(|first| first.points.len() > 1)?;
        let mut piece =
            Self { contours: glyph.contours.clone(), anchors: ["left", "right"].map(anchor) };
        piece.transform(Affine::translate(-anchor("origin").unwrap_or_default().to_vec2()));
        piece.transform(Affine::scale_non_uniform(x, y));
        piece
            .contours
            .iter_mut()
            .flat_map(|c| &mut c.points)
            .for_each(|point| point.set_identifier(None));
        if x * y < 0.0 {
            piece.contours.iter_mut().for_each(reverse);
            piece.anchors.reverse();
        }
        (piece.contours[0].points.len() > 1).then_some(piece)
    }

    pub fn transform(&mut self, transform: Affine) {
        for point in self.contours.iter_mut().flat_map(|contour| &mut contour.points) {
            point.set_position(transform * point.position());
        }
        self.anchors = self.anchors.map(|anchor| anchor.map(|anchor| transform * anchor));
    }

    pub fn round(&mut self) {
        for point in self.contours.iter_mut().flat_map(|contour| &mut contour.points) {
            point.set_position(rounded(point.position()));
        }
    }

    /// The first or the last point of the joining contour, and the one beside it.
    pub fn end(&self, side: usize) -> [usize; 2] {
        let last = self.contours[0].points.len() - 1;
        if side == 0 { [0, 1] } else { [last, last - 1] }
    }

    pub fn end_point(&self, side: usize) -> Point {
        self.contours[0].points[self.end(side)[0]].position()
    }

    /// The joining contour as links of the host's chain.
    pub fn links(&self) -> Chain {
        let mut contour = self.contours[0].clone();
        contour.points[0].kind = punchcut_model::PointKind::Move;
        Chain::new(&contour)
    }
}

pub(super) fn rounded(point: Point) -> Point {
    Point::new(round(point.x), round(point.y))
}

/// The attachment that a hint describes, with the index of its contour and of its point.
fn read_hint(glyph: &Glyph, hint: &Value) -> Option<(Attachment, Option<(usize, usize)>)> {
    let kind = match hint.get("type")?.as_str()?.to_ascii_lowercase().as_str() {
        "corner" => AttachmentKind::Corner,
        "cap" => AttachmentKind::Cap,
        _ => return None,
    };
    let pair = |key| match hint.get(key)?.items() {
        [a, b] => a.as_number().zip(b.as_number()),
        _ => None,
    };
    let place = pair("origin").and_then(|(shape, node)| {
        let (shape, node) = (shape as usize, node as usize);
        let index = match glyph.lib.get(SHAPE_ORDER).and_then(Value::as_str) {
            Some(order) => order.get(..=shape)?.strip_suffix('P')?.matches('P').count(),
            None => shape,
        };
        let points = &glyph.contours.get(index)?.points;
        let at = node.saturating_add(1).checked_rem(points.len())?;
        points[at].is_on_curve().then_some((index, at))
    });
    let point = place.map(|(index, at)| format!("\0{index} {at}")).unwrap_or_default();
    let mut attachment = Attachment::new(kind, hint.get("name")?.as_str()?, point);
    attachment.scale = pair("scale").unwrap_or((1.0, 1.0));
    attachment.options = hint.get("options").and_then(Value::as_integer).unwrap_or(0);
    Some((attachment, place))
}

/// The inverse of [`store_attachments`]. Each point that has one gets an identifier.
pub fn take_attachments(glyph: &mut Glyph) -> Vec<Attachment> {
    let hints = glyph.lib.get(HINTS).map(|hints| hints.items().to_vec()).unwrap_or_default();
    let (mut attachments, mut others) = (Vec::new(), Vec::new());
    for hint in hints {
        let Some((mut attachment, Some((index, at)))) = read_hint(glyph, &hint) else {
            others.push(hint);
            continue;
        };
        let point = &mut glyph.contours[index].points[at];
        attachment.point = point
            .identifier()
            .cloned()
            .unwrap_or(format!("{}{index}.{at}", ATTACHMENT_PREFIX).into());
        point.set_identifier(Some(attachment.point.clone()));
        attachments.push(attachment);
    }
    match others.is_empty() {
        true => glyph.lib.shift_remove(HINTS),
        false => glyph.lib.insert(HINTS.into(), Value::Array(others)),
    };
    attachments
}

/// The glyph with its corner and cap components drawn in, if it has any. `find` gives a glyph by
/// name, and `warn` is told of each one that cannot be placed.
pub fn apply_attachments<G: Borrow<Glyph>>(
    glyph: &Glyph,
    find: impl Fn(&Name) -> Result<Option<G>>,
    warn: impl Fn(Diagnostic),
) -> Result<Option<Glyph>> {
    let hints = glyph.lib.get(HINTS).map_or(&[][..], Value::items);
    let stated: Vec<_> = hints.iter().filter_map(|hint| read_hint(glyph, hint)).collect();
    if stated.is_empty() || glyph.contours.is_empty() {
        return Ok(None);
    }
    let ignore = |attachment: &Attachment, why: &str| {
        let message = format!("the component '{}' {why}, and is left out", attachment.base);
        warn(Diagnostic::warning("unplaced-corner", message));
    };
    let mut glyph = glyph.clone();
    let mut pending = Vec::new();
    for (attachment, place) in stated {
        let piece =
            find(&attachment.base)?.and_then(|base| Piece::new(base.borrow(), attachment.scale));
        match (piece, place) {
            (None, _) => ignore(&attachment, "does not exist or has no contour"),
            (_, None) => ignore(&attachment, "is not on a node"),
            (Some(piece), Some((index, at))) => {
                // The point is marked, since the corners before it change its index.
                glyph.contours[index].points[at].set_name(Some(attachment.point.clone()));
                pending.push((attachment, index, piece));
            }
        }
    }
    if pending.is_empty() {
        return Ok(None);
    }
    let mut chains: Vec<_> = glyph.contours.iter().map(Chain::new).collect();
    for chain in chains.iter_mut().filter(|chain| !chain.is_open()) {
        chain.erase_open_corners();
    }
    let mut added = Vec::new();
    for (attachment, index, mut piece) in pending {
        let chain = &mut chains[index];
        let at = chain.links.iter().position(|(_, end)| end.name() == Some(&attachment.point));
        let span = if attachment.kind == AttachmentKind::Cap { 2 } else { 1 };
        let Some(at) =
            at.filter(|at| if chain.is_open() { at + span } else { span } < chain.links.len())
        else {
            ignore(&attachment, "is on a node that another corner or the end of a path has taken");
            continue;
        };
        chain.links[at].1.set_name(None);
        match attachment.kind {
            AttachmentKind::Cap => cap::splice(chain, at, &mut piece),
            _ => fit::splice(chain, at, &mut piece, attachment.options),
        }
        added.extend(piece.contours.into_iter().skip(1));
    }
    for (contour, chain) in
        glyph.contours.iter_mut().zip(chains).filter(|(_, chain)| !chain.links.is_empty())
    {
        contour.points = chain.into_contour().points;
    }
    glyph.contours.extend(added);
    glyph.lib.shift_remove(HINTS);
    glyph.lib.insert(super::ERASED.into(), true.into());
    Ok(Some(glyph))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::segment::tests::contour;

    fn attached(kind: AttachmentKind, host: &str, at: usize, piece: &str) -> Vec<Contour> {
        let [mut glyph, mut base] = ["a", "_piece"].map(Glyph::new);
        base.contours = vec![contour(piece)];
        glyph.contours = vec![contour(host)];
        glyph.contours[0].points[at].set_identifier(Some("here".into()));
        store_attachments(&mut glyph, &[Attachment::new(kind, "_piece", "here")]);
        glyph.contours = vec![contour(host)];
        let applied = apply_attachments(&glyph, |_| Ok(Some(&base)), |warning| panic!("{warning}"));
        applied.unwrap().unwrap().contours
    }

    #[test]
    fn a_corner_turns_with_its_node() {
        let found = attached(AttachmentKind::Corner, "L0,0 L90,0 L90,90 L0,90", 1, "M0,20 L10,0");
        assert_eq!(found, [contour("L0,0 L70,0 L90,10 L90,90 L0,90")]);
    }

    #[test]
    fn a_cap_spans_the_end_of_a_stem() {
        let serif = "M0,20 L-10,0 L60,0 L50,20";
        let found = attached(AttachmentKind::Cap, "L0,300 L0,0 L100,0 L100,300", 1, serif);
        assert_eq!(found, [contour("L0,300 L0,20 L-20,0 L120,0 L100,20 L100,300")]);
    }
}
