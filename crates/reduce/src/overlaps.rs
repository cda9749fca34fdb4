//! Removes the overlaps from the glyphs of a static font.

use kurbo::Affine;
use punchcut_model::{Contour, Diagnostic, Diagnostics, Result};
use punchcut_outline::{Direction, to_path};
use punchcut_tables::Font;
use punchcut_tables::bytes::fit;
use punchcut_tables::cff::{Program, encode};
use punchcut_tables::glyf::{Glyph, Placement, Point};
use punchcut_tables::internal::{CffTable, Glyf, Metrics, each_index, fault, in_table};

/// Merges the contours and components that overlap, in a static font.
///
/// A glyph that changes loses its hints. One that cannot be done stays as it is, with a warning.
pub fn remove_overlaps(font: &mut Font, warnings: &Diagnostics) -> Result<()> {
    if font.contains("fvar") {
        let fault = Diagnostic::error("overlaps can be removed only from a static font");
        return Err(fault.help("pin every axis").into());
    }
    match ["glyf", "CFF ", "CFF2"].into_iter().find(|tag| font.contains(tag)) {
        Some("glyf") => from_truetype(font, warnings).map_err(in_table("glyf")),
        Some(tag) => from_charstrings(font, tag, warnings).map_err(in_table(tag)),
        None => Ok(()),
    }
}

fn merged(contours: &[Contour]) -> Result<Option<Vec<Contour>>> {
    punchcut_outline::remove_overlaps(contours, Direction::AsDrawn)
}

fn warn(font: &Font, id: usize, warnings: &Diagnostics) {
    let warning =
        Diagnostic::warning("overlaps-kept", "the outline is too intricate to remove its overlaps");
    warnings.push(warning.glyph(font.glyph_name(id as u16)));
}

fn from_charstrings(font: &mut Font, tag: &str, warnings: &Diagnostics) -> Result<()> {
    let outlines = CffTable::contours(&font.data(tag)?, font.glyphs())?;
    let mut cff = font.table::<CffTable>(tag)?.0.clone();
    cff.charstrings = each_index(outlines.len(), |id| {
        let outcome = merged(&outlines[id]).inspect_err(|_| warn(font, id, warnings));
        let Ok(Some(contours)) = outcome else { return Ok(cff.charstrings[id].clone()) };
        let mut program = Program::from_outlines(&[to_path(&contours)], <[f64]>::to_vec)?;
        program.width = cff.program(id)?.width;
        Ok(encode(&program.specialize(cff.version)?))
    })?;
    if cff.has_subroutines() {
        cff.subroutinize()?;
    }
    font.insert(tag, CffTable(cff));
    Ok(())
}

fn from_truetype(font: &mut Font, warnings: &Diagnostics) -> Result<()> {
    let source = font.table::<Glyf>("glyf")?;
    let (transforms, extents) = (source.transforms(font.glyphs())?, source.measure(font.glyphs())?);
    let (mut glyphs, mut is_changed) = (source.0.clone(), vec![false; source.0.len()]);
    // A composite is judged after its parts, so that it stays one unless they overlap each other.
    let deepest = extents.iter().map(|extent| extent.depth).max().unwrap_or(0);
    for depth in 0..=deepest {
        let ids: Vec<_> = (0..glyphs.len()).filter(|&id| extents[id].depth == depth).collect();
        let outcomes = each_index(ids.len(), |index| {
            Ok(merged(&flattened(&glyphs, &transforms, ids[index])))
        })?;
        for (id, outcome) in ids.into_iter().zip(outcomes) {
            let glyph = &mut glyphs[id];
            match outcome {
                Ok(Some(contours)) => (*glyph, is_changed[id]) = (simple_glyph(&contours)?, true),
                Ok(None) => glyph.mark_as_free_of_overlaps(),
                Err(_) => warn(font, id, warnings),
            }
            if glyph.components.iter().any(|part| is_changed[usize::from(part.glyph)]) {
                is_changed[id] = true;
                forget_point_numbers(glyph, &transforms[id])?;
            }
        }
    }
    let glyf = Glyf::with_true_bounds(glyphs, font.glyphs())?;
    let mut metrics = Metrics::clone(&*font.table("hmtx")?);
    for ((_, bearing), (old, new)) in metrics.0.iter_mut().zip(source.0.iter().zip(&glyf.0)) {
        *bearing = bearing.saturating_add(new.bounds[0].saturating_sub(old.bounds[0]));
    }
    font.insert("hmtx", metrics);
    font.insert("glyf", glyf);
    Ok(())
}

/// The contours of a glyph, with those of its components.
fn flattened(glyphs: &[Glyph], transforms: &[Vec<Affine>], id: usize) -> Vec<Contour> {
    let mut contours = glyphs[id].contours();
    for (part, &transform) in glyphs[id].components.iter().zip(&transforms[id]) {
        for mut contour in flattened(glyphs, transforms, part.glyph.into()) {
            contour
                .points
                .iter_mut()
                .for_each(|point| point.set_position(transform * point.position()));
            contours.push(contour);
        }
    }
    contours
}

fn stored(x: f64, y: f64) -> Result<[i16; 2]> {
    fit(x).zip(fit(y)).map(Into::into).ok_or_else(|| fault("a point lies too far out to store"))
}

fn simple_glyph(contours: &[Contour]) -> Result<Glyph> {
    let mut glyph = Glyph::default();
    for contour in contours {
        for point in &contour.points {
            glyph
                .points
                .push(Point { at: stored(point.x, point.y)?, on_curve: point.is_on_curve() });
        }
        glyph.ends.push(glyph.points.len());
    }
    Ok(glyph)
}

/// Takes from a composite all that refers to the points of its parts by number.
fn forget_point_numbers(glyph: &mut Glyph, transforms: &[Affine]) -> Result<()> {
    glyph.instructions = None;
    for (part, transform) in glyph.components.iter_mut().zip(transforms) {
        if let Placement::Points(_) = part.placement {
            part.placement =
                Placement::Offset(stored(transform.translation().x, transform.translation().y)?);
        }
    }
    Ok(())
}
