//! The contours that components draw in a build: with the base's intermediate, alternate and colour
//! layers, its smart values, and its corners and caps.

use kurbo::{Affine, Vec2};
use punchcut_model::{Component, Contour, Diagnostic, Glyph, Name, Result, limits};
use punchcut_outline::{Transform, apply_attachments, placed, store_attachments};
use punchcut_variation::blend;

use super::attachments;
use super::catalog::{Catalog, Drawing, Shares};

/// In Glyphs, a drawing with this anchor is moved so that the anchor is at the origin.
pub(super) const ORIGIN: &str = "*origin";

pub(super) fn origin(glyph: &Glyph) -> Option<Vec2> {
    glyph.anchors.iter().find(|anchor| anchor.name == ORIGIN).map(|at| Vec2::new(at.x, at.y))
}

/// Draws components into one glyph.
pub(super) struct Flattener<'a> {
    catalog: &'a Catalog<'a>,
    /// Whether corners and caps are to stay components where they can.
    keeps_corners: bool,
    /// Whether some had to be drawn out all the same.
    pub has_drawn_corners: bool,
    /// Whether a base had to be interpolated.
    pub has_interpolated: bool,
    trail: Vec<Name>,
    work: usize,
}

impl Catalog<'_> {
    /// The contours that `components` draw when they are in `host`.
    pub(super) fn drawn_by(
        &self,
        components: &[Component],
        host: &Drawing,
    ) -> Result<Vec<Contour>> {
        let mut glyph = Glyph::new(host.glyph.name.clone());
        Flattener::new(self, false).draw(components, host, &mut glyph)?;
        Ok(glyph.contours)
    }

    /// All the contours of a drawing, its corners and components included.
    pub(super) fn ink(&self, drawing: &Drawing) -> Result<Vec<Contour>> {
        let mut glyph = Glyph::clone(&drawing.glyph);
        self.draw_corners(&mut glyph, drawing)?;
        glyph.contours.extend(self.drawn_by(&glyph.components, drawing)?);
        Ok(glyph.contours)
    }

    /// Makes the corners and caps of `glyph` part of its contours. Returns whether it had any.
    pub(super) fn draw_corners(&self, glyph: &mut Glyph, host: &Drawing) -> Result<bool> {
        if attachments::bases(glyph).is_empty()
            || !self.is_glyphs && !self.has_filter("cornerComponents")
        {
            return Ok(false);
        }
        let mut stored = glyph.clone();
        if self.is_glyphs {
            store_attachments(&mut stored, attachments::of(glyph));
        }
        let master = self.family.fonts[host.site.0].default_layer();
        let drawn = apply_attachments(&stored, |name| Ok(master.glyph(name)?.cloned()), |_| {})?;
        glyph.contours = drawn.unwrap_or(stored).contours;
        attachments::following(glyph, |glyph| {
            glyph.extras.iter_mut().for_each(|extras| extras.attachments.clear());
        });
        attachments::forget_spare_identifiers(glyph);
        Ok(true)
    }
}

impl<'a> Flattener<'a> {
    pub fn new(catalog: &'a Catalog<'a>, keeps_corners: bool) -> Self {
        Self {
            catalog,
            keeps_corners: keeps_corners && catalog.is_glyphs,
            has_drawn_corners: false,
            has_interpolated: false,
            trail: Vec::new(),
            work: 0,
        }
    }

    /// Adds to `glyph` what `components` draw when they are in `host`.
    pub fn draw(
        &mut self,
        components: &[Component],
        host: &Drawing,
        glyph: &mut Glyph,
    ) -> Result<()> {
        self.work = 0;
        let result = self.visit(components, Affine::IDENTITY, host, glyph);
        result.map_err(|error| error.map(|fault| fault.glyph(glyph.name.clone())))
    }

    fn visit(
        &mut self,
        components: &[Component],
        outer: Affine,
        host: &Drawing,
        glyph: &mut Glyph,
    ) -> Result<()> {
        for component in components {
            let transform = outer * component.transform;
            let is_moved_only = transform == Affine::translate(transform.translation());
            self.enter(&component.base)?;
            let base = match self.smart_base(component, host)? {
                Some(base) => base,
                None => self.plain_base(component, host, is_moved_only)?,
            };
            add_contours(glyph, &base, transform);
            // A base that has no layer of this colour is drawn from its master all the way down.
            let mut inner = host.clone();
            inner.variant.palette = self.catalog.variant_for(&component.base, host)?.palette;
            self.visit(&base.components, transform, &inner, glyph)?;
            self.trail.pop();
        }
        Ok(())
    }

    fn enter(&mut self, name: &Name) -> Result<()> {
        let problem = match self.trail.iter().position(|seen| seen == name) {
            Some(first) => {
                format!("components form a cycle: {} → {name}", self.trail[first..].join(" → "))
            }
            None if self.trail.len() >= limits::COMPONENT_DEPTH => {
                format!("components nest over {} deep", limits::COMPONENT_DEPTH)
            }
            None if self.work > limits::DECOMPOSED_POINTS => {
                format!("components expand past {} points", limits::DECOMPOSED_POINTS)
            }
            None => {
                self.trail.push(name.clone());
                return Ok(());
            }
        };
        Err(Diagnostic::error(problem).into())
    }

    fn plain_base(
        &mut self,
        component: &Component,
        host: &Drawing,
        is_moved_only: bool,
    ) -> Result<Glyph> {
        let shares = self.catalog.shares(component, host)?;
        if shares.is_empty() {
            let message = format!("the component's base glyph '{}' does not exist", component.base);
            return Err(Diagnostic::error(message).into());
        }
        self.has_interpolated |= shares.len() > 1;
        let keeps_corners = self.keeps_corners && is_moved_only && shares.len() == 1;
        let mut glyphs = Vec::new();
        for (drawing, _) in &shares {
            let mut glyph = self.prepared(drawing)?;
            if !keeps_corners {
                self.has_drawn_corners |= self.catalog.draw_corners(&mut glyph, drawing)?;
            }
            glyphs.push(glyph);
        }
        mixed(glyphs, &shares)
    }

    /// As in a build, a smart glyph has no corners, and the components of its first layer.
    fn smart_base(&mut self, component: &Component, host: &Drawing) -> Result<Option<Glyph>> {
        let shares = self.catalog.smart_shares(component, host)?;
        let mut glyphs = Vec::new();
        for (drawing, _) in &shares {
            glyphs.push(self.prepared(drawing)?);
        }
        let Some(components) = glyphs.first().map(|first| first.components.clone()) else {
            return Ok(None);
        };
        glyphs.iter_mut().for_each(|glyph| glyph.components.clear());
        let mut base = mixed(glyphs, &shares)?;
        base.components = components;
        Ok(Some(base))
    }

    /// A drawing at its origin, without smart components.
    fn prepared(&mut self, drawing: &Drawing) -> Result<Glyph> {
        let mut glyph = self.without_smart(drawing)?;
        self.work += 1 + glyph.contours.iter().map(|c| c.points.len().max(1)).sum::<usize>();
        if let Some(shift) = origin(&glyph).filter(|_| self.catalog.is_glyphs) {
            glyph.move_by(-shift.x, -shift.y);
        }
        Ok(glyph)
    }

    /// A build draws smart components in each layer, from the master that the layer is in, before
    /// it interpolates anything.
    pub fn without_smart(&mut self, drawing: &Drawing) -> Result<Glyph> {
        let mut glyph = Glyph::clone(&drawing.glyph);
        for component in std::mem::take(&mut glyph.components) {
            self.enter(&component.base)?;
            match self.smart_base(&component, drawing)? {
                None => glyph.components.push(component),
                Some(mut base) => {
                    add_contours(&mut glyph, &base, component.transform);
                    base.components.iter_mut().for_each(|part| part.transform(component.transform));
                    glyph.components.extend(base.components);
                }
            }
            self.trail.pop();
        }
        Ok(glyph)
    }
}

fn mixed(mut glyphs: Vec<Glyph>, shares: &Shares<'_>) -> Result<Glyph> {
    if glyphs.len() == 1 {
        return Ok(glyphs.remove(0));
    }
    let terms: Vec<_> = glyphs.iter().zip(shares).map(|(glyph, share)| (glyph, share.1)).collect();
    blend(&terms).map_err(|error| {
        error.map(|mut fault| {
            fault.message =
                format!("'{}' cannot be interpolated: {}", glyphs[0].name, fault.message);
            fault.help("make its layers compatible first")
        })
    })
}

/// Adds the contours of `base`, with the corners and caps that are on them.
fn add_contours(glyph: &mut Glyph, base: &Glyph, transform: Affine) {
    for contour in &base.contours {
        glyph.contours.push(placed(contour, transform));
        for attachment in attachments::of(base) {
            let mut points = contour.points.iter();
            let Some(at) = points.position(|p| p.identifier() == Some(&attachment.point)) else {
                continue;
            };
            let mut copy = attachment.clone();
            copy.point = attachments::tie(glyph, glyph.contours.len() - 1, at);
            glyph.extras.get_or_insert_default().attachments.push(copy);
        }
    }
}
