//! What a reader of a built font meets, for telling whether an edit changed it.

use kurbo::{BezPath, Point, Shape};
use punchcut::Family;
use skrifa::outline::DrawSettings;
use skrifa::outline::pen::SvgPen;
use skrifa::prelude::{MetadataProvider, Size};

use crate::support::{Built, build};

const WEIGHTS: [f32; 9] = [400.0, 470.0, 520.0, 560.0, 600.0, 650.0, 750.0, 820.0, 900.0];
/// Rounding happens once for a decomposed glyph, and for each component before.
const TOLERANCE: f64 = 3.0;

fn outline(font: &Built, name: &str, weight: f32) -> Option<BezPath> {
    let (font, mut pen) = (font.font(), SvgPen::with_precision(2));
    let (id, _) = font.glyph_names().iter().find(|(_, other)| other.as_str() == name)?;
    let location = font.axes().location([("wght", weight)]);
    let settings = DrawSettings::unhinted(Size::unscaled(), &location);
    font.outline_glyphs().get(id)?.draw(settings, &mut pen).unwrap();
    BezPath::from_svg(pen.as_ref()).ok()
}

/// Whether the nodes are in the same places, and the ink between them too.
fn look_alike(one: &BezPath, other: &BezPath) -> bool {
    let nodes = |path: &BezPath| Vec::from_iter(path.iter().filter_map(|part| part.end_point()));
    let is_near = |some: &[Point], all: &[Point]| {
        some.iter().all(|a| all.iter().any(|b| a.distance(*b) <= TOLERANCE))
    };
    let frame = one.bounding_box();
    let probe = |cell: i32| {
        let share = |step: i32| (f64::from(step) + 0.37) / 12.0;
        frame.origin() + (frame.width() * share(cell % 12), frame.height() * share(cell / 12))
    };
    let differs = |at: &Point| {
        let around = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];
        let mut around = around.into_iter().map(|(x, y)| *at + (x * TOLERANCE, y * TOLERANCE));
        around.all(|point| one.contains(point) != other.contains(point))
    };
    is_near(&nodes(one), &nodes(other))
        && is_near(&nodes(other), &nodes(one))
        && !(0..144).map(probe).any(|at| differs(&at))
}

/// The name of the first glyph of shaped text, and all the numbers in it.
fn shaped(font: &Built, text: &str, weight: f32) -> (String, Vec<f64>) {
    let words = font.shape(text, weight);
    let numbers = words.split([' ', '+', '@', ',']).filter_map(|word| word.parse().ok());
    (words.split('+').next().unwrap().into(), numbers.collect())
}

/// Those of `characters` that look or behave differently, alone or before an acute or a `u`.
pub fn differences(before: &Family, after: &Family, characters: &str) -> Vec<String> {
    let fonts = [before, after].map(|family| build(family.clone()));
    let mut found = Vec::new();
    for (character, weight) in characters.chars().flat_map(|c| WEIGHTS.map(|weight| (c, weight))) {
        let text = format!("{character}\u{301} {character}u");
        let [was, is] = fonts.each_ref().map(|font| shaped(font, &text, weight));
        let colour = format!("{character}.color0");
        let are_alike = |old: &str, new: &str| match (
            outline(&fonts[0], old, weight),
            outline(&fonts[1], new, weight),
        ) {
            (Some(old), Some(new)) => look_alike(&old, &new),
            (old, new) => old.is_none() && new.is_none(),
        };
        assert!(outline(&fonts[0], &was.0, weight).is_some(), "{}", was.0);
        if was.1.len() != is.1.len()
            || was.1.iter().zip(&is.1).any(|(a, b)| (a - b).abs() > TOLERANCE)
        {
            found.push(format!("{character} at {weight} is placed {is:?}, and was {was:?}"));
        } else if !are_alike(&was.0, &is.0) || !are_alike(&colour, &colour) {
            found.push(format!("{character} at {weight} has another shape"));
        }
    }
    found
}
