//! Composites take the anchors of their components, by the rules of Glyphs.

use std::sync::Arc;

use kurbo::{Affine, Point};
use punchcut_model::keys::OBJECT_LIBS;
use punchcut_model::limits::INHERITED_ANCHORS;
use punchcut_model::{Component, Diagnostic, Glyph, Name, Result, Value};

/// An anchor with its user data, which holds the context of a contextual one.
#[derive(Clone)]
pub struct InheritedAnchor {
    pub name: Name,
    pub at: Point,
    pub data: Option<Arc<Value>>,
}

/// What a drawing offers to those that use it.
#[derive(Clone, Default)]
pub struct Offer {
    pub anchors: Vec<InheritedAnchor>,
    /// How many letters of a ligature it stands for.
    pub letters: usize,
}

#[derive(Clone, Copy)]
pub struct Kind {
    pub is_mark: bool,
    pub is_ligature: bool,
}

pub fn own_anchors(glyph: &Glyph) -> Vec<InheritedAnchor> {
    glyph
        .anchors
        .iter()
        .map(|anchor| {
            let data =
                anchor.identifier.as_ref().and_then(|id| glyph.lib.get(OBJECT_LIBS)?.get(id));
            InheritedAnchor {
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
    own: Vec<InheritedAnchor>,
    Kind { is_mark, is_ligature }: Kind,
    mut offer_of: impl FnMut(usize, &Component) -> Option<Offer>,
) -> Offer {
    if is_mark && !glyph.anchors.is_empty() {
        return Offer { anchors: own, letters: 0 };
    }
    let mut attaches = glyph.anchors.iter().any(|anchor| anchor.name.starts_with('_'));
    let mut all = Offer::default();
    for (index, component) in glyph.components.iter().enumerate() {
        let Some(Offer { anchors, letters }) = offer_of(index, component) else { continue };
        let keeps_exit = |anchor: &InheritedAnchor| {
            (anchor.name.starts_with('_') && anchor.name != "_") || anchor.name.starts_with("exit")
        };
        if !anchors.iter().any(keeps_exit) {
            all.anchors.retain(|anchor| !anchor.name.starts_with("exit"));
        }
        for mut anchor in anchors {
            let is_attaching = anchor.name.starts_with('_');
            if (is_attaching && (index > 0 || attaches))
                || (index > 0 && anchor.name.starts_with("entry"))
            {
                continue;
            }
            anchor.transform(component.transform);
            if is_ligature && letters > 0 && !is_attaching && !is_cursive(&anchor.name) {
                let (stem, number) = anchor.name.split_once('_').unwrap_or((&anchor.name, "1"));
                anchor.name =
                    format!("{stem}_{}", all.letters.saturating_add(number.parse().unwrap_or(1)))
                        .into();
            }
            attaches |= is_attaching;
            put(&mut all.anchors, anchor);
            if all.anchors.len() > INHERITED_ANCHORS {
                return all;
            }
        }
        all.letters = all.letters.saturating_add(letters);
    }
    own.into_iter().for_each(|anchor| put(&mut all.anchors, anchor));
    if all.letters == 0 {
        all.letters = count_letters(&all.anchors, is_ligature);
    }
    for (own, opposite) in [("_bottom", "top"), ("_top", "bottom")] {
        if glyph.anchors.iter().any(|anchor| anchor.name == own) {
            all.anchors
                .retain(|anchor| anchor.name.strip_prefix('_').unwrap_or(&anchor.name) != opposite);
        }
    }
    all
}

fn put(anchors: &mut Vec<InheritedAnchor>, anchor: InheritedAnchor) {
    match anchors.iter_mut().find(|other| other.name == anchor.name) {
        Some(slot) => *slot = anchor,
        None => anchors.push(anchor),
    }
}

fn is_cursive(name: &str) -> bool {
    name.starts_with("exit") || name.starts_with("entry")
}

impl Offer {
    /// Ligatures within ligatures can double the anchors at each level.
    pub fn check_size(&self, glyph: &Name) -> Result<()> {
        if self.anchors.len() <= INHERITED_ANCHORS {
            return Ok(());
        }
        let message = format!("its components give it more than {INHERITED_ANCHORS} anchors");
        Err(Diagnostic::error(message).glyph(glyph.clone()).into())
    }

    /// A mark that sits on `top_2` passes its own `top` on under that name.
    pub fn stack_on(&mut self, chosen: &str) {
        let anchors = &mut self.anchors;
        let Some((stem, _)) = chosen.split_once('_') else { return };
        if anchors.iter().any(|anchor| anchor.name.strip_prefix('_') == Some(stem))
            && let Some(anchor) = anchors.iter_mut().find(|anchor| anchor.name == stem)
        {
            anchor.name = chosen.into();
        }
    }
}

fn count_letters(anchors: &[InheritedAnchor], is_ligature: bool) -> usize {
    let names = || anchors.iter().map(|anchor| &*anchor.name);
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

impl InheritedAnchor {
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
