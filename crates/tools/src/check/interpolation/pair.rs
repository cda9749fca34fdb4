//! Compares one glyph in two neighbouring masters, and words what is wrong.

use std::slice::from_ref;

use kurbo::{BezPath, Point};
use punchcut_model::{Contour, Designspace, Diagnostic, Glyph, Map, for_display};
use punchcut_outline::{Shape, is_matched, match_segments, tidy, to_path};
use punchcut_variation::VariationModel;

use super::{Drawn, Evidence, Scene, between, halfway, order, start};
use crate::page::component_path;

pub(super) struct Pair<'a> {
    pub part: &'a Designspace,
    pub em: f64,
    /// The glyph in every master that has it.
    pub all: &'a [Drawn<'a>],
    /// The master that is taken to be right, and the one that is judged.
    pub ends: [usize; 2],
}

/// Where a fault is: which contours or components, and at which point of the first contour.
#[derive(Default)]
struct Spot {
    contours: Vec<usize>,
    components: Vec<usize>,
    point: Option<usize>,
}

impl Spot {
    fn contour(index: usize, point: Option<usize>) -> Self {
        Self { contours: vec![index], point, ..Self::default() }
    }
}

fn tidied(glyph: &Glyph) -> Vec<Contour> {
    let mut contours = glyph.contours.clone();
    contours.iter_mut().for_each(tidy);
    contours
}

fn place(point: Point) -> String {
    format!("({}, {})", for_display(point.x), for_display(point.y))
}

/// Each shape of the judged master that is out of place, and the one that it looks like.
fn misplaced(partners: &[usize]) -> Vec<(usize, usize)> {
    let pairs = partners.iter().enumerate().map(|(theirs, &own)| (own, theirs));
    let mut moved: Vec<_> = pairs.filter(|(own, theirs)| own != theirs).collect();
    moved.sort_unstable();
    moved
}

impl Pair<'_> {
    fn end(&self, index: usize) -> Drawn<'_> {
        self.all[self.ends[index]]
    }

    pub fn review(&self) -> Vec<Evidence> {
        let mut found = self.review_components();
        let [model, own] = [0, 1].map(|index| tidied(self.end(index).glyph));
        if model.len() != own.len() {
            return found;
        }
        let shapes = [&model, &own].map(|all| all.iter().map(from_ref).collect::<Vec<_>>());
        let partners = order::better(&shapes[0], &shapes[1]);
        if let Some(partners) = &partners {
            found.push(self.wrong_order("contour", &misplaced(partners)));
        }
        for (index, theirs) in model.iter().enumerate() {
            let own_index = partners.as_ref().map_or(index, |partners| partners[index]);
            let ours = &own[own_index];
            if theirs.is_open() || ours.is_open() {
                continue;
            }
            // A wrong order or start also thins and kinks a shape. Only the cause is reported.
            if let Some(restart) = start::better(theirs, ours) {
                found.push(self.wrong_start(own_index, ours, &restart));
            } else if own_index == index {
                found.extend(self.review_between(index, [theirs, ours]));
            }
        }
        found
    }

    /// Components of different glyphs are matched by the build. Those of one glyph can be mixed up.
    fn review_components(&self) -> Vec<Evidence> {
        let [model, own] = [0, 1].map(|index| &self.end(index).glyph.components);
        if own.len() < 2 || !model.iter().map(|c| &c.base).eq(own.iter().map(|c| &c.base)) {
            return Vec::new();
        }
        let mut by_base = Map::<&str, Vec<usize>>::default();
        for (index, component) in own.iter().enumerate() {
            by_base.entry(&component.base).or_default().push(index);
        }
        let mut found = Vec::new();
        for twins in by_base.values().filter(|twins| twins.len() > 1) {
            let drawn = [0, 1].map(|end| {
                twins.iter().map(|&index| component(self.end(end), index)).collect::<Vec<_>>()
            });
            let shapes = drawn.each_ref().map(|all| Vec::from_iter(all.iter().map(Vec::as_slice)));
            if let Some(partners) = order::better(&shapes[0], &shapes[1]) {
                let moved = misplaced(&partners).into_iter().map(|(a, b)| (twins[a], twins[b]));
                found.push(self.wrong_order("component", &moved.collect::<Vec<_>>()));
            }
        }
        found
    }

    fn wrong_order(&self, noun: &str, moved: &[(usize, usize)]) -> Evidence {
        let (own, theirs) = moved[0];
        let model = self.end(0).source.label();
        let mut message = format!("{noun} {own} looks like {noun} {theirs} of {model}");
        for (own, theirs) in &moved[1..] {
            message += &format!(", {own} like {theirs}");
        }
        // Marking one of them shows best how it travels from master to master.
        let spot = match noun {
            "contour" => Spot::contour(own, None),
            _ => Spot { components: vec![own], ..Spot::default() },
        };
        let help = format!("put the {noun}s in the same order in both masters");
        self.evidence(Diagnostic::warning("contour-order", message).help(help), &spot)
    }

    fn wrong_start(&self, index: usize, own: &Contour, restart: &start::Restart) -> Evidence {
        let (model, start) = (self.end(0).source.label(), place(restart.start));
        let finding = if restart.reverse {
            let mut message = format!("contour {index} runs the other way than in {model}");
            if own.points[0].position() != restart.start {
                message += &format!(", and should start at {start}");
            }
            Diagnostic::warning("reversed-contour", message)
                .help("reverse it in one of the masters")
        } else {
            let message = format!("contour {index} should start at {start} to match {model}");
            Diagnostic::warning("start-point", message).help("make that node the first")
        };
        self.evidence(finding, &Spot::contour(index, Some(0)))
    }

    fn review_between(&self, index: usize, ends: [&Contour; 2]) -> Vec<Evidence> {
        let mut matched = ends.map(|contour| vec![contour.clone()]);
        if match_segments(&mut matched).is_err() || ends[0].points.is_empty() {
            return Vec::new();
        }
        let ends = [&matched[0][0], &matched[1][0]];
        let mean = between::blend(&[(ends[0], 0.5), (ends[1], 0.5)]);
        let mut kinks: Vec<usize> = (0..mean.points.len()).collect();
        kinks.retain(|&node| between::kink(ends, &mean, node, self.em).is_some());
        if kinks.is_empty() && between::thinning(ends, &mean).is_none() {
            return Vec::new();
        }

        // Other masters may bear on the location, so a suspicion is tried on the real shape.
        let real = self.middle().map(|mut all| all.swap_remove(index));
        let middle = real.filter(|real| real.points.len() == mean.points.len()).unwrap_or(mean);
        let way = format!("on the way to {}, at {}", self.end(0).source.label(), self.location());
        let mut found = Vec::new();
        if let Some(share) = between::thinning(ends, &middle) {
            let message = match share < 0.1 {
                true => format!("contour {index} collapses {way}"),
                false => {
                    format!("contour {index} loses {:.0}% of its area {way}", 100.0 - 100.0 * share)
                }
            };
            let finding = Diagnostic::warning("thin-between-masters", message)
                .help("let its nodes correspond more closely, or add an intermediate master");
            found.push(self.evidence(finding, &Spot::contour(index, None)));
        }
        for node in kinks {
            let Some(degrees) = between::kink(ends, &middle, node, self.em) else { continue };
            let at = place(ends[1].points[node].position());
            let message =
                format!("the smooth node {at} of contour {index} bends by {degrees:.0}° {way}");
            let finding = Diagnostic::warning("kink", message)
                .help("give its handles the same angle, or the same proportion, in both masters");
            found.push(self.evidence(finding, &Spot::contour(index, Some(node))));
        }
        found
    }

    fn location(&self) -> String {
        self.part.describe(&halfway(self.part, self.end(0).source, self.end(1).source))
    }

    /// The contours halfway between the two masters, if the glyph interpolates.
    fn middle(&self) -> Option<Vec<Contour>> {
        let locations: Vec<_> = self.all.iter().map(|drawn| drawn.location.clone()).collect();
        let location = halfway(self.part, self.end(0).source, self.end(1).source);
        let weights =
            VariationModel::new(&locations).ok()?.weights(&self.part.normalize(&location));
        let mut masters: Vec<_> = self.all.iter().map(|drawn| tidied(drawn.glyph)).collect();
        match_segments(&mut masters).ok()?;
        blend_all(&masters, &weights)
    }

    fn evidence(&self, finding: Diagnostic, spot: &Spot) -> Evidence {
        let [model, own] = [0, 1].map(|index| self.end(index));
        let finding = finding.glyph(own.glyph.name.clone()).master(own.source.label());
        let mut masters = [model, own].map(|drawn| tidied(drawn.glyph));
        let interpolates = match_segments(&mut masters).is_ok();
        let parts = [model, own].map(|drawn| {
            (0..drawn.glyph.components.len()).map(|at| component(drawn, at)).collect::<Vec<_>>()
        });

        let mut scenes = Vec::new();
        for (index, drawn) in [model, own].into_iter().enumerate() {
            let mut scene = scene(drawn.source.label(), &masters[index], &parts[index], spot);
            (scene.width, scene.components) =
                (drawn.glyph.width, component_path(drawn.glyph, &drawn.layers));
            scenes.push(scene);
        }
        let mean = || blend_all(&masters, &[0.5; 2]).filter(|_| interpolates);
        if let Some(middle) = self.middle().or_else(mean) {
            let pairs = parts[0].iter().zip(&parts[1]);
            let halfway: Vec<_> = pairs
                .map(|(a, b)| blend_all(&[a.clone(), b.clone()], &[0.5; 2]).unwrap_or_default())
                .collect();
            let mut scene = scene(self.location(), &middle, &halfway, spot);
            scene.width = model.glyph.width.midpoint(own.glyph.width);
            scenes.insert(1, scene);
        }
        Evidence { finding, scenes }
    }
}

/// What one component of a glyph draws.
fn component(drawn: Drawn<'_>, index: usize) -> Vec<Contour> {
    let part = &drawn.glyph.components[index];
    let shape = drawn.layers.iter().find_map(|layer| Shape::of_component(part, layer).ok());
    let mut contours = shape.map(|shape| shape.contours().to_vec()).unwrap_or_default();
    contours.iter_mut().for_each(tidy);
    contours
}

fn blend_all(masters: &[Vec<Contour>], weights: &[f64]) -> Option<Vec<Contour>> {
    if !is_matched(masters.iter().map(Vec::as_slice)) {
        return None;
    }
    let mut blended = Vec::new();
    for index in 0..masters[0].len() {
        let weighted = masters.iter().map(|all| &all[index]).zip(weights.iter().copied());
        blended.push(between::blend(&weighted.collect::<Vec<_>>()));
    }
    Some(blended)
}

fn scene(caption: String, contours: &[Contour], parts: &[Vec<Contour>], spot: &Spot) -> Scene {
    let mut fault: BezPath = to_path(spot.contours.iter().filter_map(|&at| contours.get(at)));
    fault.extend(to_path(spot.components.iter().filter_map(|&at| parts.get(at)).flatten()));
    let marked = spot.contours.first().and_then(|&index| contours.get(index)).zip(spot.point);
    Scene {
        caption,
        outline: to_path(contours),
        components: to_path(parts.iter().flatten()),
        width: 0.0,
        fault,
        point: marked.and_then(|(contour, at)| Some(contour.points.get(at)?.position())),
    }
}
