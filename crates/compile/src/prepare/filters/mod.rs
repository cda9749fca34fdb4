//! The filters that sources ask for under ufo2ft's lib key.

mod anchors;
mod dotted_circle;
mod spec;
mod transform;

use kurbo::{Affine, Rect};
use punchcut_model::{Contour, Diagnostic, Glyph, Result, Set, Value, keys};
use punchcut_outline::{apply_attachments, erase_open_corners, reverse, tidy, to_quadratic};

use self::spec::Filter;
use super::glyph_set::{Drawings, GlyphSet};
use super::{Categories, components, overlaps};
use crate::job::Job;

/// Runs filters, and keeps what they tell about the font besides its glyphs.
pub(super) struct Context<'a> {
    job: &'a Job<'a>,
    pub categories: Categories,
    /// Whether a filter has converted the curves and asked that this be remembered.
    pub is_converted: bool,
}

/// The same filter as each master states it. A master may lack it or give it other arguments.
struct Step<'a>(Vec<Option<Filter<'a>>>);

impl<'a> Step<'a> {
    /// The filter of `master`, if it applies to `glyph`.
    fn for_drawing(&self, master: usize, glyph: &Glyph) -> Option<&Filter<'a>> {
        self.0[master].as_ref().filter(|filter| filter.includes(&glyph.name))
    }

    /// Filters that change a glyph's structure apply in all masters if they do in any.
    fn includes(&self, drawings: &Drawings) -> bool {
        self.0.iter().flatten().any(|filter| filter.includes(&drawings.default().name))
    }

    fn edit_contours(
        &self,
        set: &mut GlyphSet,
        edit: impl Fn(&Filter<'_>, &mut Vec<Contour>) -> Result<()> + Sync,
    ) -> Result<()> {
        set.replace_each(|_, master, glyph| match self.for_drawing(master, glyph) {
            Some(filter) if !glyph.contours.is_empty() => {
                let mut glyph = glyph.clone();
                edit(filter, &mut glyph.contours).map(|()| Some(glyph))
            }
            _ => Ok(None),
        })
    }
}

impl<'a> Context<'a> {
    pub fn new(job: &'a Job<'a>, categories: Categories) -> Self {
        Self { job, categories, is_converted: false }
    }

    /// Runs the filters that come before mixed glyphs are decomposed.
    pub fn run_early(&mut self, set: &mut GlyphSet) -> Result<()> {
        self.run(set, true)
    }

    pub fn run_late(&mut self, set: &mut GlyphSet) -> Result<()> {
        self.run(set, false)
    }

    fn run(&mut self, set: &mut GlyphSet, early: bool) -> Result<()> {
        let job = self.job;
        let mut queues: Vec<Vec<_>> = (job.masters.iter())
            .map(|master| {
                let list = job.family_setting(keys::FILTERS).or(master.font.lib.get(keys::FILTERS));
                let filters = list.map(Value::items).unwrap_or_default().iter().map(Filter::new);
                filters.filter(|filter| filter.is_early() == early).rev().collect()
            })
            .collect();
        while let Some(lead) = queues.iter().find_map(|queue| queue.last()).cloned() {
            let same = |filter: &mut Filter<'_>| filter.kind == lead.kind;
            let step = Step(queues.iter_mut().map(|queue| queue.pop_if(same)).collect());
            self.apply(set, &lead, &step)?;
        }
        Ok(())
    }

    fn apply(&mut self, set: &mut GlyphSet, lead: &Filter<'_>, step: &Step<'_>) -> Result<()> {
        let job = self.job;
        match lead.kind.as_str() {
            "decomposeComponents" => components::decompose_where(job, set, |d| step.includes(d)),
            "decomposeTransformedComponents" => {
                components::decompose_where(job, set, |d| step.includes(d) && is_transformed(d))
            }
            "flattenComponents" => flatten(job, set, step),
            "skipExportGlyphs" => {
                let names =
                    lead.argument("skipExportGlyphs", 0).into_iter().flat_map(Value::strings);
                components::remove_glyphs(job, set, &names.collect::<Set<_>>())
            }
            "removeOverlaps" => overlaps::remove(job, set, |master, glyph| {
                step.for_drawing(master, glyph).is_some()
            }),
            "propagateAnchors" => anchors::propagate(job, set, step, &mut self.categories),
            "transformations" => transform::apply(job, set, step),
            "dottedCircle" => dotted_circle::apply(job, set, lead, &mut self.categories),
            "eraseOpenCorners" => set.replace_each(|_, master, glyph| {
                Ok(step.for_drawing(master, glyph).and_then(|_| erase_open_corners(glyph)))
            }),
            "cornerComponents" => attach_corners(job, set, step),
            "reverseContourDirection" => step.edit_contours(set, |_, contours| {
                contours.iter_mut().for_each(reverse);
                Ok(())
            }),
            "sortContours" => step.edit_contours(set, |_, contours| {
                contours.sort_by(|a, b| {
                    control_box(a).partial_cmp(&control_box(b)).unwrap_or(std::cmp::Ordering::Equal)
                });
                Ok(())
            }),
            "cubicToQuadratic" => {
                self.is_converted |= lead.flag("rememberCurveType", false);
                let em = crate::font_info::Fields::plain(&job.font().info).number("unitsPerEm");
                step.edit_contours(set, |filter, contours| convert(filter, contours, em))
            }
            // Every build keeps closing lines, so that masters stay compatible.
            "explicitClosingLine" => Ok(()),
            _ => {
                let message = format!("the filter '{}' is unknown, and was not run", lead.name());
                let warning = Diagnostic::warning("unknown-filter", message);
                job.warnings.push(job.in_file(warning, "lib.plist"));
                Ok(())
            }
        }
    }
}

/// Corner glyphs seldom export, so they are taken from the master and not from the set.
fn attach_corners(job: &Job<'_>, set: &mut GlyphSet, step: &Step<'_>) -> Result<()> {
    set.replace_each(|_, master, glyph| {
        let find = |name: &punchcut_model::Name| {
            Ok(job.masters[master].font.default_layer().glyph(name)?.cloned())
        };
        let warn = |warning| job.warnings.push(job.at(warning, &glyph.name, master));
        step.for_drawing(master, glyph).map_or(Ok(None), |_| apply_attachments(glyph, find, warn))
    })
}

fn is_transformed(drawings: &Drawings) -> bool {
    let mut components = drawings.0.iter().flat_map(|drawing| &drawing.glyph.components);
    components.any(|part| part.transform != Affine::translate(part.transform.translation()))
}

/// Makes components refer straight to glyphs that have contours.
fn flatten(job: &Job<'_>, set: &mut GlyphSet, step: &Step<'_>) -> Result<()> {
    let is_composite = |glyph: &Glyph| glyph.contours.is_empty() && !glyph.components.is_empty();
    set.replace_each(|set, master, glyph| {
        let nests =
            |name| set.0.get(name).is_some_and(|base: &Drawings| is_composite(base.default()));
        if !glyph.components.iter().any(|part| nests(&part.base))
            || !step.includes(&set.0[&glyph.name])
        {
            return Ok(None);
        }
        let mut glyph = glyph.clone();
        components::inline(job, set, &mut glyph, master, is_composite).map(|()| Some(glyph))
    })
}

fn control_box(contour: &Contour) -> Option<[f64; 4]> {
    let dots =
        contour.points.iter().map(|point| Rect::from_points(point.position(), point.position()));
    dots.reduce(|a, b| a.union(b)).map(|bounds| [bounds.x0, bounds.y0, bounds.x1, bounds.y1])
}

fn convert(filter: &Filter<'_>, contours: &mut Vec<Contour>, em: f64) -> Result<()> {
    let share = Some(filter.number("conversionError", 0.0)).filter(|&share| share > 0.0);
    contours.iter_mut().for_each(tidy);
    to_quadratic(std::slice::from_mut(contours), share.unwrap_or(crate::truetype::TOLERANCE) * em)?;
    if filter.flag("reverseDirection", true) {
        contours.iter_mut().for_each(reverse);
    }
    Ok(())
}
