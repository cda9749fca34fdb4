//! Fits a cap to the end of a stem.
//!
//! A cap is drawn as the foot of an upright stem whose left corner is the origin. Its x axis is
//! laid along the segment that it replaces and stretched to reach across, and its y axis back along
//! the stem.

use kurbo::{Affine, ParamCurve};

use super::attach::Piece;
use super::fit::{direction_along, join};
use super::open::Chain;

/// Puts `piece` in place of the segment after link `at`.
pub(super) fn splice(chain: &mut Chain, at: usize, piece: &mut Piece) {
    let replaced = (at + 1) % chain.links.len();
    let (stem, end) = (chain.links[at].0.reverse(), chain.links[replaced].0);
    let [first, last] = [0, 1].map(|side| piece.end_point(side));
    let across = end.end() - end.start();
    let width = if last.x == first.x { across.hypot().max(1.0) } else { last.x - first.x };
    let (x, y) = (across / width, direction_along(stem, first.y.abs()));
    let origin = end.start() - x * first.x;
    piece.transform(Affine::new([x.x, x.y, y.x, y.y, origin.x, origin.y]));
    chain.links.remove(replaced);
    let at = if replaced == 0 { at - 1 } else { at };
    join(chain, at, piece, [first.y.abs(), last.y.abs()], [false; 2]);
}
