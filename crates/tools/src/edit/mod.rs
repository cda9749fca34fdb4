//! One operation across the masters of a family.

mod anchors;
mod attachments;
mod between;
mod catalog;
mod decompose;
pub(crate) mod direction;
mod drawings;
mod flatten;
mod mismatch;
mod names;
mod placing;
mod ranges;

use kurbo::Affine;
use punchcut_model::{Diagnostics, Family, Name, Result};

pub use mismatch::warn_of_mismatches;

use crate::Selection;
use crate::glyph_set::{Follow, Renames};
use crate::quadratic::SplineCounts;

/// Something to do to the selected glyphs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Operation {
    /// Transforms what the glyphs draw. A component of a glyph that is also transformed is
    /// adjusted so that its drawing is transformed once, not twice.
    Transform(Affine),
    /// Multiplies advance widths and heights.
    ScaleAdvances(f64, f64),
    /// Rounds coordinates, offsets and advances to whole units.
    Round,
    /// Turns components into contours. A composite keeps the anchors, and the intermediate and
    /// alternate layers, that it had from them.
    Decompose,
    /// Merges overlapping contours. Components are left alone.
    RemoveOverlap,
    /// Reverses the contours that provably run the wrong way, alike in all masters.
    CorrectDirection {
        /// Whether outer contours are to run clockwise, as in TrueType.
        outer_clockwise: bool,
    },
    /// Converts cubic curves so that the masters still interpolate. The tolerance is in ems.
    ToQuadratic {
        /// How far a curve may stray.
        tolerance: f64,
    },
    /// Gives glyphs without a code point the one that their name stands for, if it is free.
    AutoUnicodes,
    /// Takes its glyphs from the map, and not from the selection.
    Rename(Renames, Follow),
    /// Takes its glyphs from the map, and not from the selection.
    Duplicate(Renames),
    /// Removes glyphs, or from only some masters their drawings.
    Remove(Follow),
    /// Sets the class that glyphs have in `GDEF`.
    SetCategory(crate::categories::Category),
    /// Moves each drawing to the middle of its width, as seen along the italic angle.
    Center,
    /// Mirrors each drawing within its bounds; both ways at once turns it. Contours then start at
    /// their lowest left node and run the right way, alike in all masters.
    Flip {
        /// Whether left and right change places.
        horizontal: bool,
        /// Whether top and bottom change places.
        vertical: bool,
    },
}

/// What an operation changed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edited {
    /// The glyphs that were changed, made or removed. A renamed one has its new name.
    pub glyphs: Vec<Name>,
    /// The glyphs that a clean-up has given another shape or other anchors in the built font.
    /// Decomposing, correcting direction and removing leave all others as they were built.
    pub reshaped: Vec<Name>,
    /// How many curves were converted to quadratic splines of each length.
    pub splines: SplineCounts,
}

/// Does `operation` to the selected glyphs of the selected masters. If it fails for any glyph, the
/// error lists them all and the family is unchanged.
pub fn apply(
    family: &mut Family,
    operation: &Operation,
    selection: &Selection,
    warnings: &Diagnostics,
) -> Result<Edited> {
    let scope = drawings::Scope::new(family, selection)?;
    let mut result = family.clone();
    let edited = match operation {
        Operation::Rename(renames, follow) => {
            names::rename(&mut result, &scope, renames, *follow, warnings)
        }
        Operation::Duplicate(copies) => names::duplicate(&mut result, &scope, copies),
        Operation::Remove(follow) => names::remove(&mut result, &scope, *follow, warnings),
        Operation::SetCategory(category) => names::set_category(&mut result, &scope, *category),
        Operation::Decompose => scope.decompose(&mut result, warnings),
        Operation::CorrectDirection { outer_clockwise } => {
            scope.correct_direction(&mut result, *outer_clockwise)
        }
        _ => scope.redraw(&mut result, operation),
    }?;
    if !matches!(operation, Operation::Rename(..) | Operation::Duplicate(_)) {
        warn_of_mismatches(family, &result, &edited.glyphs, warnings);
    }
    *family = result;
    Ok(edited)
}

/// Turns those components of `glyph` whose base is chosen into contours, as
/// [`Operation::Decompose`] does, and in backgrounds and backups too.
pub fn decompose_bases(
    family: &mut Family,
    glyph: &Name,
    is_chosen: &(dyn Fn(&Name) -> bool + Sync),
) -> Result<()> {
    let glyphs = vec![glyph.clone()];
    let request = decompose::Request { glyphs, goes: is_chosen, only: None, is_removing: true };
    request.run(family, &Diagnostics::new()).map(drop)
}
