//! Composites take the anchors of their components, by the rules of Glyphs.

use std::sync::Arc;

use kurbo::{Affine, Point};
use punchcut_model::keys::OBJECT_LIBS;
use punchcut_model::limits::INHERITED_ANCHORS;
use punchcut_model::{Component, Diagnostic, Glyph, Name, Result, Value};

/// An anchor with its user data, which holds the context of a contextual one.
#[derive(Clone)]
pub struct Mark {
    pub name: Name,
    pub at: Point,
    pub data: Option<Arc<Value>>,
}

/// What a drawing offers to those that use it.
#[derive(Clone, Default)]
pub struct Offer {
    pub marks: Vec<Mark>,
    /// How many letters of a ligature it stands for.
    pub letters: usize,
}

#[derive(Clone, Copy)]
pub struct Kind {
    pub is_mark: bool,
    pub is_ligature: bool,
}

pub fn own_marks(glyph: &Glyph) -> Vec<Mark> {
    glyph
        .anchors
        .iter()
        .map(|anchor| {
            let data =
                anchor.identifier.as_ref().and_then(|id| glyph.lib.get(OBJECT_LIBS)?.get(id));
            Mark {
                name: anchor.name.clone(),
                at: Point::new(anchor.x, anchor.y),
                data: data.cloned().map(Arc::new),
            }
        })
        .collect()
}

/// The anchors of a glyph: `own`, over those that `offer_of` gives for each of its components.
///
/// It stops just past the limit, which [`Offer::check_size`] reports.
pub fn inherit(
    glyph: &Glyph,
    own: Vec<Mark>,
    Kind { is_mark, is_ligature }: Kind,
    mut offer_of: impl FnMut(usize, &Component) -> Option<Offer>,
) -> Offer {
    if is_mark && !glyph.anchors.is_empty() {
        return Offer { marks: own, letters: 0 };
    }
    let mut attaches = glyph.anchors.iter().any(|anchor| anchor.name.starts_with('_'));
    let mut all = Offer::default();
    for (index, component) in glyph.components.iter().enumerate() {
        let Some(Offer { marks, letters }) = offer_of(index, component) else { continue };
        let keeps_exit = |mark: &Mark| {
            (mark.name.starts_with('_') && mark.name != "_") || mark.name.starts_with("exit")
        };
        if !marks.iter().any(keeps_exit) {
            all.marks.retain(|mark| !mark.name.starts_with("exit"));
        }
        for mut mark in marks {
            let is_attaching = mark.name.starts_with('_');
            if (is_attaching && (index > 0 || attaches))
                || (index > 0 && mark.name.starts_with("entry"))
            {
                continue;
            }
            mark.transform(component.transform);
            if is_ligature && letters > 0 && !is_attaching && !is_cursive(&mark.name) {
                let (stem, number) = mark.name.split_once('_').unwrap_or((&mark.name, "1"));
                mark.name =
                    format!("{stem}_{}", all.letters.saturating_add(number.parse().unwrap_or(1)))
                        .into();
            }
            attaches |= is_attaching;
            put(&mut all.marks, mark);
            if all.marks.len() > INHERITED_ANCHORS {
                return all;
            }
        }
        all.letters = all.letters.saturating_add(letters);
    }
    own.into_iter().for_each(|mark| put(&mut all.marks, mark));
    if all.letters == 0 {
        all.letters = count_letters(&all.marks, is_ligature);
    }
    for (own, opposite) in [("_bottom", "top"), ("_top", "bottom")] {
        if glyph.anchors.iter().any(|anchor| anchor.name == own) {
            all.marks.retain(|mark| mark.name.strip_prefix('_').unwrap_or(&mark.name) != opposite);
        }
    }
    all
}

fn put(marks: &mut Vec<Mark>, mark: Mark) {
    match marks.iter_mut().find(|other| other.name == mark.name) {
        Some(slot) => *slot = mark,
        None => marks.push(mark),
    }
}

fn is_cursive(name: &str) -> bool {
    name.starts_with("exit") || name.starts_with("entry")
}

impl Offer {
    /// Ligatures within ligatures can double the anchors at each level.
    pub fn check_size(&self, glyph: &Name) -> Result<()> {
        if self.marks.len() <= INHERITED_ANCHORS {
            return Ok(());
        }
        let message = format!("its components give it more than {INHERITED_ANCHORS} anchors");
        Err(Diagnostic::error(message).glyph(glyph.clone()).into())
    }

    /// A mark that sits on `top_2` passes its own `top` on under that name.
    pub fn stack_on(&mut self, chosen: &str) {
        let marks = &mut self.marks;
        let Some((stem, _)) = chosen.split_once('_') else { return };
        if marks.iter().any(|mark| mark.name.strip_prefix('_') == Some(stem))
            && let Some(mark) = marks.iter_mut().find(|mark| mark.name == stem)
        {
            mark.name = chosen.into();
        }
    }
}

fn count_letters(marks: &[Mark], is_ligature: bool) -> usize {
    let names = || marks.iter().map(|mark| &*mark.name);
    let numbered =
        names().filter(|name| !is_ligature && !name.starts_with('_') && !is_cursive(name));
    let count = |name: &str| {
        let number: u32 = name.split_once('_')?.1.parse().ok()?;
        Some(number as usize + usize::from(name.starts_with("caret")))
    };
    let is_base = !names().any(|name| name.starts_with('_'))
        && names().any(|name| name.starts_with(|c: char| c.is_ascii_alphabetic()));
    numbered.filter_map(count).fold(usize::from(is_base), usize::max)
}

impl Mark {
    /// A flip also swaps the sides in the name.
    fn transform(&mut self, transform: Affine) {
        let at = transform * self.at;
        self.at = Point::new((at.x * 1e6).round() / 1e6, (at.y * 1e6).round() / 1e6);
        let [a, b, c, d, ..] = transform.as_coeffs();
        if a > 0.0 && b == 0.0 && d >= 0.0 {
            return;
        }
        // The scales that are left once the rotation is undone. A half turn counts as two flips.
        let angle = (b + 0.0).atan2(a);
        let (sin, cos) = angle.sin_cos();
        let sign = if (angle.to_degrees() - 180.0).abs() < 0.001 { -1.0 } else { 1.0 };
        let [x, y] = [a * cos - c * sin, b * sin + d * cos].map(|scale| scale * sign < -1e-12);
        for (flips, one, other) in
            [(x, "left", "right"), (x, "exit", "entry"), (y, "bottom", "top")]
        {
            let (from, to) = if self.name.contains(one) { (one, other) } else { (other, one) };
            if flips {
                self.name = self.name.replace(from, to).into();
            }
        }
    }
}
