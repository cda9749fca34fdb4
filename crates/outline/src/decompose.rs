//! Turns components into contours.

use std::borrow::Borrow;

use kurbo::Affine;
use punchcut_model::{Component, Contour, Diagnostic, Glyph, Name, Result, limits};

use crate::{reverse, start_on_curve};

/// A copy of a contour as a component with `transform` draws it. A mirrored one is reversed, so
/// that it fills as before. Identifiers are dropped, since they must be unique in a glyph.
pub fn placed(contour: &Contour, transform: Affine) -> Contour {
    let mut copy = Contour::new(contour.points.clone());
    for point in &mut copy.points {
        point.set_position(transform * point.position());
        if point.identifier().is_some() {
            point.set_identifier(None);
        }
    }
    if transform.determinant() < 0.0 {
        start_on_curve(&mut copy);
        reverse(&mut copy);
    }
    copy
}

/// The contours that `components` draw, at any depth. `find` gives a base glyph by name.
pub fn decompose<G: Borrow<Glyph>>(
    components: &[Component],
    find: impl Fn(&Name) -> Result<Option<G>>,
) -> Result<Vec<Contour>> {
    let mut walk = Walk { find, trail: Vec::new(), work: 0, contours: Vec::new() };
    walk.visit(components, Affine::IDENTITY)?;
    Ok(walk.contours)
}

struct Walk<F> {
    find: F,
    trail: Vec<Name>,
    work: usize,
    contours: Vec<Contour>,
}

impl<G: Borrow<Glyph>, F: Fn(&Name) -> Result<Option<G>>> Walk<F> {
    fn visit(&mut self, components: &[Component], outer: Affine) -> Result<()> {
        let fail = |message: String| Err(Diagnostic::error(message).into());
        for Component { base: name, transform, .. } in components {
            if let Some(first) = self.trail.iter().position(|seen| seen == name) {
                let cycle = self.trail[first..].join(" → ");
                return fail(format!("components form a cycle: {cycle} → {name}"));
            }
            if self.trail.len() >= limits::COMPONENT_DEPTH {
                return fail(format!("components nest over {} deep", limits::COMPONENT_DEPTH));
            }
            let Some(base) = (self.find)(name)? else {
                return fail(format!("the component's base glyph '{name}' does not exist"));
            };
            let (base, transform) = (base.borrow(), outer * *transform);
            self.work += 1 + base.contours.iter().map(|c| c.points.len().max(1)).sum::<usize>();
            if self.work > limits::DECOMPOSED_POINTS {
                return fail(format!(
                    "components expand past {} points",
                    limits::DECOMPOSED_POINTS
                ));
            }
            self.contours.extend(base.contours.iter().map(|contour| placed(contour, transform)));
            self.trail.push(name.clone());
            self.visit(&base.components, transform)?;
            self.trail.pop();
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::segment::tests::contour;

    #[test]
    fn nested_transforms_compose_and_a_mirror_keeps_the_direction() {
        let mut inner = Glyph::new("inner");
        inner.contours.push(contour("L0,0 L4,0 L0,4"));
        let mut outer = Glyph::new("outer");
        outer.components.push(Component::new("inner", Affine::translate((1.0, 0.0))));
        let find = |name: &Name| Ok([&inner, &outer].into_iter().find(|g| g.name == *name));
        let drawn = decompose(&[Component::new("outer", Affine::FLIP_X)], find).unwrap();
        assert_eq!(drawn, [contour("L-1,0 L-1,4 L-5,0")]);
    }

    #[test]
    fn a_cycle_and_a_component_bomb_are_refused() {
        let doubling = |next: fn(u32) -> u32| {
            let find = |name: &Name| {
                let level: u32 = name.parse().unwrap();
                let mut glyph = Glyph::new(name.clone());
                let part = Component::new(next(level).to_string(), Affine::IDENTITY);
                glyph.components = vec![part; if level < 40 { 2 } else { 0 }];
                Ok(Some(glyph))
            };
            decompose(&[Component::new("0", Affine::IDENTITY)], find).unwrap_err().to_string()
        };
        assert!(doubling(|level| (level + 1) % 2).contains("cycle: 0 → 1 → 0"));
        assert!(doubling(|level| level + 1).contains("expand past"));
    }
}
