//! The outlines and advances of a compiled font.

use kurbo::Affine;
use punchcut_model::{Component, Diagnostic, Diagnostics, Glyph, Name, Result};
use punchcut_tables::Font;
use punchcut_tables::cff::{Cff, key};
use punchcut_tables::glyf::USE_MY_METRICS;
use punchcut_tables::internal::{CffTable, Glyf, Metrics, in_table};

/// Gives the glyphs their outlines and advances. A font may have only bitmaps, and no outlines.
pub fn fill(
    glyphs: &mut [Glyph],
    binary: &Font,
    names: &[Name],
    warnings: &Diagnostics,
) -> Result<()> {
    let widths = binary.optional::<Metrics>("hmtx")?;
    let widths = widths.as_ref().map_or(&[][..], |widths| &widths.0);
    let mut tops = Vec::new();
    if let Some(tag) = ["CFF ", "CFF2"].into_iter().find(|tag| binary.contains(tag)) {
        let outlines =
            CffTable::contours(&binary.data(tag)?, binary.glyphs()).map_err(in_table(tag))?;
        for (glyph, contours) in glyphs.iter_mut().zip(outlines) {
            tops.push(punchcut_outline::bounds(&contours).map_or(0.0, |ink| ink.y1.ceil()));
            glyph.contours = contours;
        }
        if !has_plain_matrix(&binary.table::<CffTable>(tag)?.0, binary.field("head", "unitsPerEm")?)
        {
            let message = "the FontMatrix does more than scale to the em, and the outlines are read without it";
            warnings.push(Diagnostic::warning("font-matrix", message));
        }
    } else if let Some(glyf) = binary.optional::<Glyf>("glyf")? {
        fill_truetype(glyphs, &glyf, binary, widths, names).map_err(in_table("glyf"))?;
        tops.extend(glyf.0.iter().map(|stored| f64::from(stored.bounds[3])));
    }
    for (glyph, &(width, _)) in glyphs.iter_mut().zip(widths) {
        glyph.width = width.into();
    }
    if let Some(heights) = binary.optional::<Metrics>("vmtx")? {
        for (id, (glyph, &(height, bearing))) in glyphs.iter_mut().zip(&heights.0).enumerate() {
            glyph.height = height.into();
            let origin = tops.get(id).unwrap_or(&0.0) + f64::from(bearing);
            glyph.lib.insert("public.verticalOrigin".into(), origin.into());
        }
    }
    Ok(())
}

/// Whether each matrix that a font states only scales to the em, or does nothing.
fn has_plain_matrix(cff: &Cff, em: f64) -> bool {
    let dicts = cff.subfonts.iter().map(|subfont| &subfont.dict).chain([&cff.top]);
    dicts.filter_map(|dict| dict.get(key::FONT_MATRIX)).all(|matrix| {
        let scales_by = |scale: f64| {
            let mut pairs = matrix.iter().zip([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]);
            pairs.all(|(value, plain)| (value.default / scale - plain).abs() < 1e-3)
        };
        scales_by(1.0 / em) || scales_by(1.0)
    })
}

fn fill_truetype(
    glyphs: &mut [Glyph],
    glyf: &Glyf,
    binary: &Font,
    widths: &[(u16, i16)],
    names: &[Name],
) -> Result<()> {
    // This also makes sure that every component exists, and that none contains itself.
    let transforms = glyf.transforms(binary.glyphs())?;
    let shifts: Vec<_> = (0..glyf.0.len()).map(|id| shift(glyf, widths, id)).collect();
    for (id, (glyph, stored)) in glyphs.iter_mut().zip(&glyf.0).enumerate() {
        glyph.contours = stored.contours();
        for contour in &mut glyph.contours {
            contour.points.iter_mut().for_each(|point| point.x += shifts[id]);
            // Sources run the other way round than TrueType.
            punchcut_outline::reverse(contour);
        }
        for (part, &transform) in stored.components.iter().zip(&transforms[id]) {
            // A component is placed as its base is stored, and so before that was shifted.
            let base = usize::from(part.glyph);
            let placed = Affine::translate((shifts[id], 0.0))
                * transform
                * Affine::translate((-shifts[base], 0.0));
            glyph.components.push(Component::new(names[base].clone(), placed));
        }
    }
    Ok(())
}

/// How far a renderer moves a glyph, to bring its left edge to its side bearing.
fn shift(glyf: &Glyf, widths: &[(u16, i16)], id: usize) -> f64 {
    let glyph = &glyf.0[id];
    match glyph.components.iter().rfind(|part| part.flags & USE_MY_METRICS != 0) {
        Some(part) => shift(glyf, widths, part.glyph.into()),
        None if glyph.is_empty() => 0.0,
        None => widths
            .get(id)
            .map_or(0.0, |&(_, bearing)| f64::from(bearing) - f64::from(glyph.bounds[0])),
    }
}
