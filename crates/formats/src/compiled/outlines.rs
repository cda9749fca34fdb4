//! The outlines and advances of a compiled font.

use kurbo::Affine;
use punchcut_model::{Component, Contour, Glyph, Name, Point, PointKind};
use write_fonts::read::model::glyph::outline::PathElement;
use write_fonts::read::ps::cff::CffFontRef;
use write_fonts::read::tables::glyf::{self, Anchor, CompositeGlyphFlags, SimpleGlyph};
use write_fonts::read::types::GlyphId;
use write_fonts::read::{FontRef, ReadError, TableProvider};

use super::table;

const BAD_CFF: ReadError = ReadError::MalformedData("the CFF data is damaged");

pub fn cff<'a>(binary: &FontRef<'a>) -> Result<Option<CffFontRef<'a>>, ReadError> {
    let em = binary.head()?.units_per_em().into();
    let data = table(binary, b"CFF ").or(table(binary, b"CFF2"));
    data.map(|data| CffFontRef::new(data.as_bytes(), 0, Some(em)).map_err(|_| BAD_CFF)).transpose()
}

pub fn fill(
    glyphs: &mut [Glyph],
    binary: &FontRef<'_>,
    cff: Option<&CffFontRef<'_>>,
    names: &[Name],
) -> Result<(), ReadError> {
    let (widths, heights) = (binary.hmtx()?, binary.vmtx().ok());
    let truetype = cff.is_none().then(|| Ok((binary.loca(None)?, binary.glyf()?))).transpose()?;
    for (glyph, id) in glyphs.iter_mut().zip((0..).map(GlyphId::new)) {
        glyph.width = widths.advance(id).unwrap_or(0).into();
        let mut top = None;
        if let Some(cff) = cff {
            let subfont =
                cff.subfont(cff.subfont_index(id).ok_or(BAD_CFF)?, &[]).map_err(|_| BAD_CFF)?;
            let mut path = Vec::new();
            cff.draw(&subfont, id, &[], None, &mut path).map_err(|_| BAD_CFF)?;
            glyph.contours = cubic_contours(&path);
        } else if let Some((loca, glyf)) = &truetype {
            let stored = loca.get(id, glyf).ok_or(ReadError::OutOfBounds)?.into_glyph();
            top = stored.as_ref().map(|stored| stored.y_max().into());
            match stored {
                Some(glyf::Glyph::Simple(simple)) => glyph.contours = quadratic_contours(&simple),
                Some(glyf::Glyph::Composite(composite)) => {
                    glyph.components = composite
                        .components()
                        .map(|part| component(&part, names))
                        .collect::<Result<_, _>>()?;
                }
                None => {}
            }
        }
        if let Some(heights) = &heights {
            let top = top
                .or_else(|| Some(punchcut_outline::bounds(&glyph.contours)?.y1.ceil()))
                .unwrap_or(0.0);
            glyph.height = heights.advance(id).unwrap_or(0).into();
            let origin = top + f64::from(heights.side_bearing(id).unwrap_or(0));
            glyph.lib.insert("public.verticalOrigin".into(), origin.into());
        }
    }
    Ok(())
}

fn cubic_contours(path: &[PathElement]) -> Vec<Contour> {
    let point = |x: f32, y: f32, kind| Point::new(x.into(), y.into(), kind);
    let control = |x, y| point(x, y, PointKind::OffCurve);
    let mut contours = Vec::new();
    let mut points = Vec::new();
    for &element in path {
        match element {
            PathElement::MoveTo { x, y } | PathElement::LineTo { x, y } => {
                points.push(point(x, y, PointKind::Line))
            }
            PathElement::QuadTo { cx0, cy0, x, y } => {
                points.extend([control(cx0, cy0), point(x, y, PointKind::QCurve)])
            }
            PathElement::CurveTo { cx0, cy0, cx1, cy1, x, y } => {
                points.extend([
                    control(cx0, cy0),
                    control(cx1, cy1),
                    point(x, y, PointKind::Curve),
                ]);
            }
            PathElement::Close => {
                if matches!(&points[..], [first, .., last] if first.position() == last.position()) {
                    points.swap_remove(0);
                }
                contours.push(Contour::new(std::mem::take(&mut points)));
            }
        }
    }
    contours
}

/// Sources run the other way round than TrueType.
fn quadratic_contours(glyph: &SimpleGlyph<'_>) -> Vec<Contour> {
    let mut stored = glyph.points();
    let mut start = 0;
    let contour = |end: usize| {
        let points: Vec<_> =
            stored.by_ref().take(end.saturating_sub(std::mem::replace(&mut start, end))).collect();
        let point = |(point, before): (&glyf::CurvePoint, &glyf::CurvePoint)| {
            let kind = match (point.on_curve, before.on_curve) {
                (false, _) => PointKind::OffCurve,
                (true, false) => PointKind::QCurve,
                (true, true) => PointKind::Line,
            };
            Point::new(point.x.into(), point.y.into(), kind)
        };
        let mut contour = Contour::new(
            points.iter().zip(points.last().into_iter().chain(&points)).map(point).collect(),
        );
        punchcut_outline::reverse(&mut contour);
        contour
    };
    let ends = glyph.end_pts_of_contours().iter().map(|end| usize::from(end.get()) + 1);
    ends.map(contour).filter(|contour| !contour.points.is_empty()).collect()
}

fn component(part: &glyf::Component, names: &[Name]) -> Result<Component, ReadError> {
    let base = names.get(part.glyph.to_u32() as usize).ok_or(ReadError::OutOfBounds)?;
    let Anchor::Offset { x, y } = part.anchor else {
        return Err(ReadError::MalformedData(
            "a component is placed by matching points, which a source cannot say",
        ));
    };
    let glyf::Transform { xx, yx, xy, yy } = part.transform;
    let [a, b, c, d] = [xx, yx, xy, yy].map(|factor| factor.to_f32().into());
    let (linear, offset) =
        (Affine::new([a, b, c, d, 0.0, 0.0]), Affine::translate((f64::from(x), f64::from(y))));
    let is_scaled = part.flags.contains(CompositeGlyphFlags::SCALED_COMPONENT_OFFSET);
    Ok(Component::new(base.clone(), if is_scaled { linear * offset } else { offset * linear }))
}
