//! Changes to one glyph that keep its identifiers and object libs in order.

use kurbo::Vec2;
use punchcut_model::{Component, Diagnostic, Glyph, Layer, Map, Name, Result};
use punchcut_outline::{Direction, Transform};

use crate::identifiers::{self, dropping_libs, object_lib, set_object_lib};

/// Adds the contours, components, anchors and guidelines of `other`, moved by `offset`.
/// An identifier that `glyph` has already is replaced with a new one.
pub fn append_glyph(glyph: &mut Glyph, other: &Glyph, offset: Vec2) {
    let mut added = other.clone();
    added.move_by(offset.x, offset.y);
    let (ours, theirs) = (identifiers::taken(glyph), identifiers::identifiers(other));
    let mut taken = &ours | &theirs;
    let mut renamed = Map::<Name, Name>::default();
    for old in theirs {
        let new = if ours.contains(&old) { identifiers::claim(&mut taken) } else { old.clone() };
        if let Some(lib) = object_lib(&other.lib, &old) {
            set_object_lib(&mut glyph.lib, &new, lib.clone());
        }
        renamed.insert(old, new);
    }
    let new = |old: Option<&Name>| renamed.get(old?).cloned();
    for contour in &mut added.contours {
        contour.points.iter_mut().for_each(|point| point.set_identifier(new(point.identifier())));
    }
    let parts = (added.contours.iter_mut().map(|contour| &mut contour.identifier))
        .chain(added.components.iter_mut().map(|component| &mut component.identifier))
        .chain(added.anchors.iter_mut().map(|anchor| &mut anchor.identifier))
        .chain(added.guidelines.iter_mut().map(|guideline| &mut guideline.identifier));
    parts.for_each(|identifier| *identifier = new(identifier.as_ref()));
    for mut attachment in added.extras.into_iter().flat_map(|extras| extras.attachments) {
        attachment.point = new(Some(&attachment.point)).unwrap_or(attachment.point);
        glyph.extras.get_or_insert_default().attachments.push(attachment);
    }
    glyph.contours.extend(added.contours);
    glyph.components.extend(added.components);
    glyph.anchors.extend(added.anchors);
    glyph.guidelines.extend(added.guidelines);
}

/// Replaces every component with the contours that it draws from `layer`.
pub fn decompose(glyph: &mut Glyph, layer: &Layer) -> Result<()> {
    decompose_where(glyph, layer, |_, _| true)
}

/// Replaces the components that `is_chosen` accepts, given their index, with their contours.
pub fn decompose_where(
    glyph: &mut Glyph,
    layer: &Layer,
    is_chosen: impl Fn(usize, &Component) -> bool,
) -> Result<()> {
    let all = glyph.components.iter().cloned().enumerate();
    let (chosen, kept): (Vec<_>, Vec<_>) =
        all.partition(|(index, component)| is_chosen(*index, component));
    let chosen: Vec<_> = chosen.into_iter().map(|(_, component)| component).collect();
    let find = |name: &Name| match layer.glyph(name)? {
        Some(base) if is_smart(base) || has_attachments(base) => {
            let message = format!(
                "'{name}' has smart axes, corners or caps, so it cannot be copied in as drawn"
            );
            Err(Diagnostic::error(message).help("convert the source to a designspace first").into())
        }
        base => Ok(base.map(|base| &**base)),
    };
    let contours = punchcut_outline::decompose(&chosen, find)
        .map_err(|error| error.map(|fault| fault.glyph(glyph.name.clone())))?;
    dropping_libs(glyph, |glyph| {
        glyph.contours.extend(contours);
        glyph.components = kept.into_iter().map(|(_, component)| component).collect();
    });
    Ok(())
}

/// Replaces overlapping contours with ones that fill the same shape. Components are left alone.
pub fn remove_overlap(glyph: &mut Glyph) -> Result<()> {
    let merged = punchcut_outline::remove_overlaps(&glyph.contours, Direction::AsDrawn)
        .map_err(|error| error.map(|fault| fault.glyph(glyph.name.clone())))?;
    let Some(contours) = merged else { return Ok(()) };
    if has_attachments(glyph) {
        let fault = Diagnostic::error("removing overlaps would detach its corners or caps");
        return Err(fault
            .glyph(glyph.name.clone())
            .help("convert the source to a designspace first")
            .into());
    }
    dropping_libs(glyph, |glyph| glyph.contours = contours);
    Ok(())
}

fn is_smart(glyph: &Glyph) -> bool {
    glyph.extras.as_ref().is_some_and(|extras| !extras.properties.smart_axes.is_empty())
}

fn has_attachments(glyph: &Glyph) -> bool {
    glyph.extras.as_ref().is_some_and(|extras| !extras.attachments.is_empty())
}

/// For each glyph that is used as a component, the glyphs that use it directly.
pub fn component_users(layer: &Layer) -> Result<Map<Name, Vec<Name>>> {
    let mut users = Map::<Name, Vec<Name>>::default();
    for (name, glyph) in layer.names().zip(layer.load()?) {
        for component in &glyph.components {
            let list = users.entry(component.base.clone()).or_default();
            list.extend((list.last() != Some(name)).then(|| name.clone()));
        }
    }
    Ok(users)
}
