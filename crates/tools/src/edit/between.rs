//! A composite at the locations between its drawings.

use std::sync::Arc;

use punchcut_model::{Glyph, Name, Result};
use punchcut_variation::blend;

use super::catalog::{Catalog, Drawing, Place};
use super::flatten::Flattener;

/// The variant of a glyph that `host` belongs to, as it is at a place.
pub(super) fn interpolated(catalog: &Catalog<'_>, host: &Drawing, place: &Place) -> Result<Glyph> {
    let shares = catalog.shares_at(&host.glyph.name, &host.variant, place)?;
    let mut glyphs = Vec::new();
    for (drawing, weight) in shares {
        glyphs.push((Flattener::new(catalog, false).without_smart(drawing)?, weight));
    }
    let mut glyph = blend(&Vec::from_iter(glyphs.iter().map(|(glyph, weight)| (glyph, *weight))))?;
    glyph.extras.clone_from(&glyphs[0].0.extras);
    Ok(glyph)
}

/// With several axes, layers that match at each of their locations may still interpolate otherwise
/// than the components did. This looks halfway between each two of them.
pub(super) fn strays(before: &Catalog<'_>, after: &Catalog<'_>, name: &Name) -> Result<bool> {
    let drawings = after.drawings(name)?;
    let is_default =
        |d: &&Drawing| d.interpolates() && d.places.iter().any(|p| p.location.is_default());
    for host in drawings.iter().filter(is_default) {
        let part = host.places[0].part;
        let sources = after.sources(name, &host.variant, part)?;
        if after.family.designspace.axes.len() < 2 || is_exact(before, host, sources.len())? {
            continue;
        }
        for (index, (_, one)) in sources.iter().enumerate() {
            for (_, other) in &sources[..index] {
                let mut place = Place { part, location: (*one).clone() };
                place.location.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a = a.midpoint(*b));
                let ink = |catalog: &Catalog<'_>| -> Result<Vec<kurbo::Point>> {
                    let glyph = Arc::new(interpolated(catalog, host, &place)?);
                    let probe = Drawing { glyph, places: vec![place.clone()], ..host.clone() };
                    Ok(catalog
                        .ink(&probe)?
                        .iter()
                        .flat_map(|c| &c.points)
                        .map(|p| p.position())
                        .collect())
                };
                let (was, is) = (ink(before)?, ink(after)?);
                if was.iter().any(|a| is.iter().all(|b| a.distance(*b) > 1.0)) {
                    return Ok(true);
                }
            }
        }
    }
    Ok(false)
}

/// Whether a composite and all its bases were drawn at the same `count` locations.
fn is_exact(before: &Catalog<'_>, host: &Drawing, count: usize) -> Result<bool> {
    let sources = before.sources(&host.glyph.name, &host.variant, host.places[0].part)?;
    let mut flattener = Flattener::new(before, false);
    for (drawing, _) in &sources {
        flattener.draw(&drawing.glyph.components, drawing, &mut Glyph::default())?;
    }
    Ok(sources.len() == count && !flattener.has_interpolated)
}
