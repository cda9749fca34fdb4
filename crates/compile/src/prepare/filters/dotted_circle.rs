//! The `dottedCircle` filter: gives the font a U+25CC that every mark can attach to.

use std::f64::consts::TAU;
use std::sync::Arc;

use kurbo::Vec2;
use punchcut_model::{Anchor, Contour, Glyph, Map, Name, Point, PointKind, Result, round};
use punchcut_outline::{bounds, decompose};

use super::{Filter, GlyphSet};
use crate::font_info::Fields;
use crate::job::Job;
use crate::prepare::glyph_set::{Drawing, Drawings, Role};
use crate::prepare::{Categories, Category};

const CODE_POINT: u32 = 0x25CC;
const NAME: &str = "uni25CC";
/// The length of the handles of a quarter circle, as a share of its radius.
const HANDLE: f64 = 0.551_784_777_779_014;
const MAX_DOTS: f64 = 1000.0;

pub(super) fn apply(
    job: &Job<'_>,
    set: &mut GlyphSet,
    filter: &Filter<'_>,
    categories: &mut Categories,
) -> Result<()> {
    let encoded = |glyph: &Glyph| glyph.unicodes.contains(&CODE_POINT);
    let mut circle = match job.masters[0].layer.load()?.into_iter().find(|glyph| encoded(glyph)) {
        Some(glyph) if set.0.contains_key(&glyph.name) => set.0[&glyph.name].clone(),
        Some(_not_exported) => return Ok(()),
        None => {
            Drawings(job.whole_masters().map(|(master, _)| draw(job, master, filter)).collect())
        }
    };
    for drawing in circle.0.iter_mut().filter(|drawing| !job.masters[drawing.master].is_layer) {
        let glyph = Arc::make_mut(&mut drawing.glyph);
        for (name, share, y) in average_anchors(job, set, drawing.master)? {
            if glyph.anchors.iter().all(|anchor| anchor.name != name) {
                glyph.anchors.push(Anchor::new(name, round(glyph.width * share), round(y)));
                if !categories.is_empty() {
                    categories.insert(glyph.name.clone(), Category::Base);
                }
            }
        }
    }
    set.0.insert(circle.default().name.clone(), circle);
    Ok(())
}

fn draw(job: &Job<'_>, master: usize, filter: &Filter<'_>) -> Drawing {
    let height = Fields::plain(&job.masters[master].font.info).number("xHeight");
    let (bearing, dots) = (filter.number("sidebearing", 160.0), filter.number("dots", 12.0));
    let radius = height / 2.0 - filter.number("margin", 80.0);
    let centre = kurbo::Point::new(bearing + radius, height / 2.0);
    let mut glyph = Glyph::new(NAME);
    glyph.unicodes.push(CODE_POINT);
    glyph.contours = (0..dots.min(MAX_DOTS) as u32)
        .map(|step| {
            dot(centre + Vec2::from_angle(TAU * f64::from(step) / dots) * radius, radius / 6.0)
        })
        .collect();
    glyph.width = bounds(&glyph.contours).map_or(0.0, |bounds| bounds.x1) + bearing;
    Drawing { master, role: Role::Drawn, glyph: glyph.into() }
}

fn dot(centre: kurbo::Point, radius: f64) -> Contour {
    let compass =
        [(-1.0, 0.0), (0.0, 1.0), (1.0, 0.0), (0.0, -1.0)].map(|v| Vec2::from(v) * radius);
    let quarter = |index: usize| {
        let (from, to) = (compass[index], compass[(index + 1) % 4]);
        let steps = [
            (from, PointKind::Curve),
            (from + to * HANDLE, PointKind::OffCurve),
            (to + from * HANDLE, PointKind::OffCurve),
        ];
        steps.map(|(offset, kind)| Point::new(centre.x + offset.x, centre.y + offset.y, kind))
    };
    Contour::new((0..4).flat_map(quarter).collect())
}

/// Each anchor that some mark attaches to, with its mean x as a share of the ink's width, and y.
fn average_anchors(job: &Job<'_>, set: &GlyphSet, master: usize) -> Result<Vec<(Name, f64, f64)>> {
    let mut sums = Map::<&Name, (Vec2, f64)>::default();
    for Drawing { glyph, .. } in set.0.values().filter_map(|drawings| drawings.in_master(master)) {
        let mut contours = decompose(&glyph.components, |base| set.glyph_at(job, base, master))?;
        contours.extend_from_slice(&glyph.contours);
        let width = bounds(&contours).map_or(glyph.width, |bounds| bounds.width());
        for anchor in &glyph.anchors {
            let (sum, count) = sums.entry(&anchor.name).or_default();
            if width != 0.0 && !anchor.name.starts_with('_') {
                (*sum, *count) = (*sum + Vec2::new(anchor.x / width, anchor.y), *count + 1.0);
            }
        }
    }
    let has_marks = |name: &Name| sums.contains_key(&Name::from(format!("_{name}")));
    let used = sums.iter().filter(|(name, (_, count))| *count > 0.0 && has_marks(name));
    Ok(used.map(|(&name, (sum, count))| (name.clone(), sum.x / count, sum.y / count)).collect())
}
