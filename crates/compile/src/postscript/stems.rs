//! The stem hints that a source states: a UFO in [`public.postscript.hints`], and a Glyphs source
//! on its layers.
//!
//! One set of hints serves the whole glyph. Where two stems overlap, the first that is stated stays.
//!
//! [`public.postscript.hints`]: https://unifiedfontobject.org/versions/ufo3/glyphs/glif/#publicpostscripthints

use punchcut_model::keys::STEMS;
use punchcut_model::{Diagnostic, Glyph, Value, round};
use punchcut_tables::cff::{Command, op};

use crate::job::Job;

const UFO_HINTS: &str = "public.postscript.hints";

/// A stem of one of these widths is a ghost, which has only one edge.
const TOP_GHOST: f64 = -20.0;
const BOTTOM_GHOST: f64 = -21.0;

/// As many stems as the stack of a charstring holds beside the glyph's width.
const MOST_STEMS: usize = 23;

#[derive(Clone, Copy)]
struct Stem {
    is_horizontal: bool,
    start: f64,
    width: f64,
}

impl Stem {
    fn between(is_horizontal: bool, start: f64, end: f64) -> Self {
        let (start, end) = (round(start), round(end));
        match end - start {
            width @ (TOP_GHOST | BOTTOM_GHOST) => Self { is_horizontal, start, width },
            width => Self { is_horizontal, start: start.min(end), width: width.abs() },
        }
    }

    fn low(self) -> f64 {
        self.start.min(self.start + self.width)
    }

    fn overlaps(self, other: Self) -> bool {
        let high = |stem: Self| stem.low() + stem.width.abs();
        self.low() <= high(other) && other.low() <= high(self)
    }

    /// Whether the outline still has a point on each of the stem's real edges.
    fn fits(self, glyph: &Glyph) -> bool {
        let has_edge = |edge: f64| {
            let mut points = glyph.contours.iter().flat_map(|contour| &contour.points);
            points.any(|point| round(if self.is_horizontal { point.y } else { point.x }) == edge)
        };
        (self.width == BOTTOM_GHOST || has_edge(self.start))
            && (self.width == TOP_GHOST || has_edge(self.start + self.width))
    }
}

/// The commands that begin the charstring of `glyph`.
pub(super) fn hints(job: &Job<'_>, glyph: &Glyph) -> Vec<Command> {
    let warn = |code, message: &str| {
        job.warnings.push(job.at(Diagnostic::warning(code, message), &glyph.name, 0));
    };
    let mut stems = [from_glyphs(glyph), from_ufo(glyph)].concat();
    if job.is_variable() && !stems.is_empty() {
        warn("hints-not-built", "PostScript hints are built only in static fonts");
        return Vec::new();
    }
    let stated = stems.len();
    stems.retain(|stem| stem.fits(glyph));
    if stems.len() < stated {
        warn("hints-outdated", "PostScript hints that do not fit the outline are left out");
    }
    let mut commands = Vec::new();
    for (operator, is_horizontal) in [(op::HSTEM, true), (op::VSTEM, false)] {
        let operands = operands(stems.iter().filter(|stem| stem.is_horizontal == is_horizontal));
        if !operands.is_empty() {
            let operands = operands.into_iter().map(Into::into).collect();
            commands.push(Command::Other { operator, operands, mask: Vec::new() });
        }
    }
    commands
}

/// Stems are stored in rising order, and each edge as its distance from the one before.
fn operands<'a>(stems: impl Iterator<Item = &'a Stem>) -> Vec<f64> {
    let mut kept = Vec::<Stem>::new();
    for &stem in stems {
        if kept.len() < MOST_STEMS && !kept.iter().any(|other| other.overlaps(stem)) {
            kept.push(stem);
        }
    }
    kept.sort_by(|a, b| a.low().total_cmp(&b.low()));
    let (mut operands, mut last_edge) = (Vec::new(), 0.0);
    for stem in kept {
        operands.extend([stem.start - last_edge, stem.width]);
        last_edge = stem.start + stem.width;
    }
    operands
}

fn from_glyphs(glyph: &Glyph) -> Vec<Stem> {
    let stem = |stated: &Value| {
        let [kind, a, b] = stated.items() else { return None };
        let (a, b) = (round(a.as_number()?), round(b.as_number()?));
        Some(match kind.as_str()? {
            "top" => Stem::between(true, a, a + TOP_GHOST),
            "bottom" => Stem::between(true, a - BOTTOM_GHOST, a),
            kind => Stem::between(kind == "hstem", a.min(b), a.max(b)),
        })
    };
    glyph.lib.get(STEMS).map_or(&[][..], Value::items).iter().filter_map(stem).collect()
}

/// A stem is written as `hstem 0 28`, and three at once as `hstem3` with six numbers.
fn from_ufo(glyph: &Glyph) -> Vec<Stem> {
    let sets = glyph.lib.get(UFO_HINTS).and_then(|hints| hints.get("hintSetList"));
    let mut stems = Vec::new();
    for set in sets.map_or(&[][..], Value::items) {
        for text in set.get("stems").into_iter().flat_map(Value::strings) {
            let words = text.split_whitespace().skip(1);
            let numbers: Vec<f64> = words.filter_map(|word| word.parse().ok()).collect();
            for &[start, width] in numbers.as_chunks().0 {
                stems.push(Stem::between(text.starts_with('h'), start, start + width));
            }
        }
    }
    stems
}
