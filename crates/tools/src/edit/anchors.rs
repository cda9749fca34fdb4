//! The anchors that composites have in a build, so that they can keep them without their components.

use punchcut_model::{Anchor, Glyph, Map, Name, Result, Value, limits};
use punchcut_outline::anchors::{InheritedAnchor, Kind, Offer, inherit, own_anchors};
use punchcut_variation::blend;

use super::catalog::{Catalog, Drawing, Site};
use super::flatten::{ORIGIN, origin};
use crate::categories::{Category, category};
use crate::identifiers::{new_identifier, set_object_lib};

/// By glyph and site, for the drawings that inherit. They are measured from any `*origin` anchor.
pub(super) type Built = Map<(Name, Site), Vec<InheritedAnchor>>;

pub(super) fn built(catalog: &Catalog<'_>) -> Result<Built> {
    let mut built = Built::default();
    if catalog.is_glyphs {
        for (name, font, layer, anchors) in punchcut_glyphs::built_anchors(catalog.family)? {
            built.insert((name, (font, layer)), anchors);
        }
    } else if catalog.has_filter("propagateAnchors") {
        for name in catalog.names() {
            for drawing in catalog.drawings(name)?.iter().filter(|d| d.interpolates()) {
                let offer = offer(catalog, &drawing.glyph, drawing, &mut 0);
                built.insert((name.clone(), drawing.site), offer.anchors);
            }
        }
    }
    Ok(built)
}

/// What ufo2ft's filter gives a glyph in the master of `host`.
fn offer(catalog: &Catalog<'_>, glyph: &Glyph, host: &Drawing, visited: &mut usize) -> Offer {
    *visited += 1;
    let class = category(&catalog.family.fonts[host.site.0], &glyph.name).ok();
    let attaches = glyph.anchors.iter().any(|anchor| anchor.name.starts_with('_'));
    let kind = Kind {
        is_mark: matches!(class, Some(Category::Mark(_)))
            || class == Some(Category::Unknown) && attaches,
        is_ligature: class == Some(Category::Ligature),
    };
    let mut own = own_anchors(glyph);
    own.retain(|anchor| anchor.name != ORIGIN);
    own.iter_mut().for_each(|anchor| anchor.at -= origin(glyph).unwrap_or_default());
    inherit(glyph, own, kind, |_, component| {
        let shares = catalog
            .shares(component, host)
            .ok()
            .filter(|_| *visited < 4 * limits::COMPONENT_DEPTH)?;
        let terms: Vec<_> =
            shares.iter().map(|(drawing, weight)| (&*drawing.glyph, *weight)).collect();
        Some(offer(catalog, &blend(&terms).ok()?, host, visited))
    })
}

/// Gives a drawing these anchors as its own.
pub(super) fn keep(glyph: &mut Glyph, anchors: &[InheritedAnchor]) {
    let shift = origin(glyph).unwrap_or_default();
    for inherited in anchors {
        if glyph.anchors.iter().any(|own| own.name == inherited.name) {
            continue;
        }
        let at = inherited.at + shift;
        let mut anchor = Anchor::new(inherited.name.clone(), at.x, at.y);
        if let Some(Value::Dict(data)) = inherited.data.as_deref() {
            let identifier = anchor.identifier.insert(new_identifier(glyph));
            set_object_lib(&mut glyph.lib, identifier, data.clone());
        }
        glyph.anchors.push(anchor);
    }
}

/// Whether each of `some` is among `all`, at the same place.
pub(super) fn are_among<'a>(
    mut some: impl Iterator<Item = &'a InheritedAnchor>,
    all: &[InheritedAnchor],
) -> bool {
    some.all(|one| {
        all.iter().any(|other| other.name == one.name && other.at.distance(one.at) < 0.01)
    })
}
