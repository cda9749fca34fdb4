//! Masters that match point for point, and still give a bad shape between them.
//!
//! The thresholds are those of fontTools' `varLib.interpolatable`, so that a family that passes
//! here also passes there.

mod assignment;
mod between;
mod neighbours;
mod order;
mod pair;
mod start;

use kurbo::{BezPath, Point};
use punchcut_model::{
    Design, Designspace, Diagnostic, Family, Glyph, Layer, NormalizedLocation, Position, Result,
    Source,
};
use rayon::prelude::*;

use self::pair::Pair;

/// A fault is reported when a measure falls below this share of what it should be.
const TOLERANCE: f64 = 0.95;

/// A finding, with what shows it.
pub struct Evidence {
    pub(super) finding: Diagnostic,
    /// One master, the location between the two, and the other master. The second is missing if
    /// the masters do not interpolate.
    pub(super) scenes: Vec<Scene>,
}

/// A glyph at one location.
pub(super) struct Scene {
    pub caption: String,
    pub outline: BezPath,
    pub components: BezPath,
    pub width: f64,
    /// The contours at fault.
    pub fault: BezPath,
    pub point: Option<Point>,
}

/// A glyph in one master.
#[derive(Clone, Copy)]
struct Drawn<'a> {
    glyph: &'a Glyph,
    source: &'a Source,
    location: &'a NormalizedLocation,
    /// Where to look for the bases of components.
    layers: [&'a Layer; 2],
}

/// The faults between the masters of one interpolable part of a family.
pub(super) fn review(family: &Family, part: &Designspace, em: f64) -> Result<Vec<Evidence>> {
    let Some(default) = part.default_source().filter(|_| part.sources.len() > 1) else {
        return Ok(Vec::new());
    };
    let mut masters = Vec::new();
    for source in &part.sources {
        let layers = [family.layer(source)?, family.font(source)?.default_layer()];
        masters.push((source, part.normalize(&source.position), layers));
    }
    masters.sort_by_key(|(source, ..)| *source != default);

    let everywhere: Vec<_> = masters.iter().map(|(_, location, _)| location).collect();
    let usual_pairs = neighbours::pairs(&everywhere);
    let review_glyph = |name: &&punchcut_model::Name| {
        let mut drawings = Vec::new();
        for (source, location, layers) in &masters {
            // A glyph that cannot be read is reported by the build.
            let Ok(Some(glyph)) = layers[0].glyph(name) else { continue };
            let is_empty = glyph.contours.is_empty() && glyph.components.is_empty();
            if !is_empty && !source.muted_glyphs.contains(name) {
                drawings.push(Drawn { glyph, source, location, layers: *layers });
            }
        }
        let locations: Vec<_> = drawings.iter().map(|drawn| drawn.location).collect();
        let mut found = Vec::new();
        let is_everywhere = locations.len() == everywhere.len();
        for ends in if is_everywhere { usual_pairs.clone() } else { neighbours::pairs(&locations) }
        {
            found.extend(Pair { part, em, all: &drawings, ends }.review());
        }
        found
    };
    let names: Vec<_> = family.layer(default)?.names().collect();
    Ok(names.par_iter().flat_map_iter(review_glyph).collect())
}

fn halfway(part: &Designspace, first: &Source, second: &Source) -> Position {
    let mut location = part.design_location(&first.position);
    for (own, other) in location.values_mut().zip(part.design_location(&second.position).values()) {
        *own = Design(own.0.midpoint(other.0));
    }
    location.into()
}
