//! One operation across the masters of a family.

mod drawings;
mod names;
mod placing;

use kurbo::Affine;
use punchcut_model::{Diagnostics, Family, Name, Result};

use crate::Selection;
use crate::glyph_set::{Follow, Renames};
use crate::quadratic::SplineCounts;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Operation {
    /// Transforms what the glyphs draw. A component of a glyph that is also transformed is
    /// adjusted so that its drawing is transformed once, not twice.
    Transform(Affine),
    /// Multiplies advance widths and heights.
    ScaleAdvances(f64, f64),
    Round,
    Decompose,
    RemoveOverlap,
    CorrectDirection {
        outer_clockwise: bool,
    },
    /// Converts cubic curves so that the masters still interpolate. The tolerance is in ems.
    ToQuadratic {
        tolerance: f64,
    },
    /// Gives glyphs without a code point the one that their name stands for, if it is free.
    AutoUnicodes,
    /// Takes its glyphs from the map, and not from the selection.
    Rename(Renames, Follow),
    /// Takes its glyphs from the map, and not from the selection.
    Duplicate(Renames),
    Remove(Follow),
    SetCategory(crate::categories::Category),
    /// Moves each drawing to the middle of its width, as seen along the italic angle.
    Center,
    /// Mirrors each drawing within its bounds; both ways at once turns it. Contours then start at
    /// their lowest left node and run the right way, alike in all masters.
    Flip {
        horizontal: bool,
        vertical: bool,
    },
}

/// What an operation changed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edited {
    /// The glyphs that were changed, made or removed. A renamed one has its new name.
    pub glyphs: Vec<Name>,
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
        _ => scope.redraw(&mut result, operation, warnings),
    }?;
    *family = result;
    Ok(edited)
}
