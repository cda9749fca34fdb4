//! The text of each glyph.

use std::borrow::Cow;
use std::sync::Arc;

use punchcut_model::{
    Design, Diagnostics, Glyph, GlyphProperties, Map, Name, Result, Set, Value, collect_all,
};
use rayon::prelude::*;

use super::drawing::{Encoder, Shape, recorded_order, tidy};
use super::glyph_index::{GlyphIndex, Slot};
use super::{View, losses, unmodelled};
use crate::document::{GlyphEntry, LABEL_COLORS, is_path};
use crate::keys;
use crate::open::{background_name, layer_names};
use crate::plist::{self, Skip, Style};
use crate::value::{Builder, dict, names};

pub struct GlyphText<'a> {
    pub name: Name,
    /// The stored glyph that this one continues.
    pub base: Option<Name>,
    pub text: Cow<'a, str>,
}

struct Writer<'a> {
    before: GlyphIndex<'a>,
    after: GlyphIndex<'a>,
    encoder: Encoder,
    style: Style,
    right_to_left: Set<Name>,
    /// The kerning groups of those glyphs, with the side of a pair that each is on.
    right_to_left_groups: Set<(usize, &'a str)>,
    /// Whether layers may have moved with their sources.
    sources_changed: bool,
    warnings: &'a Diagnostics,
}

/// Every glyph of `after`, in the order to store them.
pub(super) fn texts<'a>(
    before: &'a View<'a>,
    after: &'a View<'a>,
    warnings: &'a Diagnostics,
) -> Result<Vec<GlyphText<'a>>> {
    let document = before.document;
    let glyph_index = GlyphIndex::new(before, before);
    let right_to_left = document.right_to_left_glyphs();
    let sides = right_to_left
        .iter()
        .filter_map(|name| glyph_index.groups.get(name))
        .flat_map(|groups| groups.iter().enumerate());
    let writer = Writer {
        right_to_left_groups: sides.filter_map(|(side, group)| Some((side, (*group)?))).collect(),
        right_to_left,
        before: glyph_index,
        after: GlyphIndex::new(after, before),
        encoder: Encoder { format: document.format },
        style: Style::of(&document.files.main.text),
        sources_changed: before.designspace.sources != after.designspace.sources,
        warnings,
    };
    // A glyph whose layers belong to no master is in no font, and is not ours to remove.
    let unseen = document.glyphs.keys().filter(|name| {
        !writer.before.slots.contains_key(name) && !writer.after.slots.contains_key(name)
    });
    let names: Vec<_> = writer.after.slots.keys().copied().chain(unseen).collect();
    let mut glyphs =
        collect_all(names.into_par_iter().map(|name| writer.glyph(name)).collect::<Vec<_>>())?;
    let present: Set<_> = glyphs.iter().map(|glyph| glyph.name.clone()).collect();
    glyphs.sort_by_cached_key(|glyph| {
        let vacated = glyph.base.as_ref().filter(|&base| !present.contains(base));
        document
            .glyphs
            .get_index_of(&glyph.name)
            .or_else(|| document.glyphs.get_index_of(vacated?))
            .unwrap_or(usize::MAX)
    });
    let order = &writer.after.order;
    if !order.iter().eq(&writer.before.order) && document.font().parameter("glyphOrder").is_none() {
        glyphs.sort_by_cached_key(|glyph| match order.get_index_of(&*glyph.name) {
            Some(place) => (place, Name::default()),
            None => (usize::MAX, glyph.name.clone()),
        });
    }
    Ok(glyphs)
}

impl<'a> Writer<'a> {
    fn is_untouched(&self, name: &Name) -> bool {
        let (before, after) = (&self.before, &self.after);
        let same_slot = |(was, is): (&Slot<'_>, &Slot<'_>)| {
            let same_source = was
                .drawing
                .source()
                .zip(is.drawing.source())
                .is_some_and(|(a, b)| Arc::ptr_eq(a.0, b.0) && a.1 == b.1);
            is.drawing.is_untouched()
                && same_source
                && was.layer == is.layer
                && before.view.masters[was.master].id == after.view.masters[is.master].id
        };
        let [was, is] = [before, after]
            .map(|glyph_index| glyph_index.slots.get(name).map_or(&[][..], Vec::as_slice));
        let may_have_moved = self.sources_changed && is.iter().any(|slot| slot.layer.is_some());
        was.len() == is.len()
            && was.iter().zip(is).all(same_slot)
            && !may_have_moved
            && before.groups.get(name) == after.groups.get(name)
            && before.hidden.contains(&**name) == after.hidden.contains(&**name)
    }

    fn glyph(&self, name: &Name) -> Result<GlyphText<'a>> {
        let stored = &self.before.view.document.glyphs;
        if let Some(entry) = stored.get(name).filter(|_| self.is_untouched(name)) {
            return Ok(GlyphText {
                name: name.clone(),
                base: Some(name.clone()),
                text: entry.file.text[entry.span.clone()].into(),
            });
        }
        let slots = self.after.slots.get(name).map_or(&[][..], Vec::as_slice);
        let drawings = collect_all(slots.iter().map(|slot| slot.drawing.get()))?;
        let origins: Set<_> = drawings
            .iter()
            .filter_map(|glyph| Some(&glyph.extras.as_ref()?.stored_name))
            .filter(|name| !name.is_empty())
            .collect();
        let base = origins
            .first()
            .filter(|_| origins.len() == 1)
            .and_then(|&origin| stored.get(origin))
            .or(stored.get(name));
        let mut by_layer = Vec::new();
        for (slot, glyph) in slots.iter().zip(drawings) {
            let stored_layer = slot.layer.and(glyph.extras.as_ref()).map(|e| &e.stored_layer);
            by_layer
                .push((stored_layer.unwrap_or(&self.after.view.masters[slot.master].id), &**glyph));
            losses::check_drawing(name, glyph, slot.drawing, self.warnings)?;
        }
        let new = self.encode(&self.after, name, base)?;
        let text = match base {
            None => self.style.text(&new),
            Some(base) => {
                let old = self.encode(&self.before, &base.name, Some(base))?;
                let style =
                    Style { line_end: punchcut_xml::text::line_end(&base.file.text), ..self.style };
                plist::patch(&base.file.text, base.span.clone(), (&old, &new), style)
                    .map_err(|fault| base.file.error(fault))?
            }
        };
        Ok(GlyphText {
            name: name.clone(),
            base: base.map(|base| base.name.clone()),
            text: unmodelled::with_restored(text, &by_layer, self.before.view.document)?.into(),
        })
    }

    fn encode(
        &self,
        glyph_index: &GlyphIndex<'a>,
        name: &Name,
        base: Option<&GlyphEntry>,
    ) -> Result<Value> {
        let slots = glyph_index.slots.get(name).map_or(&[][..], Vec::as_slice);
        let drawings: Vec<_> =
            slots.iter().map(|slot| Ok((slot, &**slot.drawing.get()?))).collect::<Result<_>>()?;
        let masters =
            || drawings.iter().filter(|(slot, _)| slot.layer.is_none()).map(|&(_, glyph)| glyph);
        let mut fields = Builder::default();
        let mut stored = base.map(|base| base.properties.clone()).unwrap_or_default();
        stored.user_data = base.map(GlyphEntry::user_data).transpose()?.unwrap_or_default();
        let stated = drawings
            .iter()
            .filter_map(|(_, glyph)| glyph.extras.as_ref())
            .filter(|extras| base.is_none() || !extras.stored_name.is_empty());
        self.set_properties(
            &mut fields,
            first_edit(stated.map(|extras| &extras.properties), &stored),
        );
        let unicodes = first_edit(
            masters().map(|glyph| &glyph.unicodes[..]),
            base.map_or(&[][..], |base| &base.unicodes),
        );
        let note = first_edit(
            masters().map(|glyph| glyph.note.as_deref()),
            base.and_then(|base| base.note.as_deref()),
        );
        let colors = masters().map(|glyph| glyph.lib.get(keys::MARK_COLOR).and_then(Value::as_str));
        let color = first_edit(colors, base.and_then(|base| base.color.as_deref()));
        let [first, second] = glyph_index.groups.get(name).copied().unwrap_or_default();
        let in_rtl_group = [first, second].into_iter().enumerate().any(|(side, group)| {
            group.is_some_and(|g| self.right_to_left_groups.contains(&(side, g)))
        });
        let flipped = base.map_or(in_rtl_group, |base| self.right_to_left.contains(&base.name));
        let [left, right] = if self.encoder.format == 2 {
            ["leftKerningGroup", "rightKerningGroup"]
        } else {
            ["kernLeft", "kernRight"]
        };
        let is_switched_off = base.is_none()
            && masters()
                .any(|glyph| glyph.lib.get(keys::EXPORT).and_then(Value::as_bool) == Some(false));
        fields
            .set("glyphname", &**name)
            .optional(
                "export",
                (glyph_index.hidden.contains(&**name) || is_switched_off).then_some(0),
            )
            .optional("unicode", self.unicodes(unicodes))
            .optional("note", note)
            .optional("color", color.and_then(|color| self.label_color(color)))
            .optional(left, if flipped { first } else { second })
            .optional(right, if flipped { second } else { first })
            .list("layers", self.layers(glyph_index, &drawings, base)?);
        Ok(fields.finish())
    }

    fn set_properties(&self, fields: &mut Builder, properties: &GlyphProperties) {
        let axes = properties.smart_axes.iter();
        fields
            .text("category", properties.category.as_ref())
            .text("subCategory", properties.sub_category.as_ref())
            .text("script", properties.script.as_ref())
            .text("production", properties.production_name.as_ref())
            .optional("tags", (!properties.tags.is_empty()).then(|| names(&properties.tags)))
            .list(
                "partsSettings",
                axes.map(|axis| {
                    dict([
                        ("bottomValue", axis.bottom.into()),
                        ("name", (*axis.name).into()),
                        ("topValue", axis.top.into()),
                    ])
                }),
            )
            .dict("userData", properties.user_data.clone());
    }

    fn unicodes(&self, codes: &[u32]) -> Option<Value> {
        Some(match codes {
            [] => return None,
            _ if self.encoder.format == 2 => {
                codes.iter().map(|code| format!("{code:04X}")).collect::<Vec<_>>().join(",").into()
            }
            &[code] => i64::from(code).into(),
            _ => codes.iter().copied().map(i64::from).collect(),
        })
    }

    fn label_color(&self, color: &str) -> Option<Value> {
        if let Some(index) = LABEL_COLORS.iter().position(|&label| label == color) {
            return Some((index as i64).into());
        }
        let scaled = |channel: f64| {
            if self.encoder.format < 4 { (channel * 255.0).round() } else { channel }
        };
        Some(plist::tuple::<4>(color)?.into_iter().map(scaled).collect())
    }

    /// Masters first, as in a new file. Stored layers keep their place.
    fn layers(
        &self,
        glyph_index: &GlyphIndex<'a>,
        drawings: &[(&Slot<'_>, &Glyph)],
        base: Option<&GlyphEntry>,
    ) -> Result<Vec<Value>> {
        let view = glyph_index.view;
        let stored: Vec<_> =
            base.iter().flat_map(|base| base.layers.iter().zip(layer_names(base))).collect();
        // A glyph may have hundreds of backup layers, so these are found by master and name.
        let (mut drawing_at, mut stored_at) = (Map::default(), Map::default());
        for (index, (slot, _)) in drawings.iter().enumerate() {
            drawing_at.entry((slot.master, slot.layer.cloned())).or_insert(index);
        }
        for (index, (layer, name)) in stored.iter().enumerate() {
            stored_at.entry((layer.master, name.clone())).or_insert(index);
        }
        let background_of = |slot: &Slot<'_>| {
            drawing_at.get(&(slot.master, Some(background_name(slot.layer)))).copied()
        };
        let backgrounds: Vec<_> = drawings.iter().map(|(slot, _)| background_of(slot)).collect();
        let are_backgrounds: Set<_> = backgrounds.iter().flatten().collect();
        let place_of = |slot: &Slot<'_>| {
            stored_at.get(&(view.masters[slot.master].stored?, slot.layer.cloned())).copied()
        };
        let mut claimed: Set<_> = drawings.iter().filter_map(|(slot, _)| place_of(slot)).collect();
        let mut layers = Vec::new();
        for (index, &(slot, glyph)) in
            drawings.iter().enumerate().filter(|(index, _)| !are_backgrounds.contains(index))
        {
            let (master, extras) =
                (&view.masters[slot.master], glyph.extras.as_deref().cloned().unwrap_or_default());
            let renamed = || {
                let place = stored
                    .iter()
                    .position(|(layer, _)| !layer.is_master && layer.id == extras.stored_layer);
                place.filter(|&place| slot.layer.is_some() && claimed.insert(place))
            };
            let place = place_of(slot).or_else(renamed);
            let earlier = place.map(|place| stored[place].0);
            let order = |span: Option<_>, glyph| {
                base.zip(span)
                    .map_or(Ok(recorded_order(glyph)), |(base, span)| shape_order(base, span))
            };
            let mut fields = self
                .encoder
                .drawing(glyph, &order(earlier.map(|layer| layer.span.clone()), glyph)?);
            if let Some((_, background)) = backgrounds[index].map(|at| drawings[at]) {
                let order = order(earlier.and_then(|layer| layer.background.clone()), background)?;
                fields.set("background", self.encoder.drawing(background, &order).finish());
            }
            let mut role = extras.role;
            let is_source = |source: &&punchcut_model::Source| {
                source.filename == master.source.filename && source.layer.as_ref() == slot.layer
            };
            let role_is_unedited =
                earlier.is_none_or(|layer| layer.role.intermediate == role.intermediate);
            if let Some(source) = view
                .designspace
                .sources
                .iter()
                .find(is_source)
                .filter(|_| slot.layer.is_some() && role_is_unedited)
            {
                let location = view.designspace.design_location(&source.position);
                role.intermediate = Some(location.values().map(|at| Some(Design(at.0))).collect());
            }
            self.encoder.set_role(&mut fields, &role, slot.layer.map(Name::as_str));
            let id = slot.layer.map_or(master.id.clone(), |name| {
                earlier.map_or_else(|| new_id(&master.id, name), |layer| layer.id.clone())
            });
            fields
                .set("layerId", &*id)
                .text("associatedMasterId", slot.layer.map(|_| &master.id))
                .set("width", tidy(glyph.width))
                .optional("vertWidth", Some(tidy(glyph.height)).filter(|&height| height != 0.0))
                .optional("vertOrigin", extras.vertical_origin);
            layers.push(((place.unwrap_or(usize::MAX), slot.layer.is_some()), fields.finish()));
        }
        layers.sort_by_key(|&(rank, _)| rank);
        Ok(layers.into_iter().map(|(_, layer)| layer).collect())
    }
}

/// Of the values that the drawings of a glyph have for what they share, the one that was edited.
fn first_edit<T: PartialEq>(mut values: impl Iterator<Item = T>, stored: T) -> T {
    values.find(|value| *value != stored).unwrap_or(stored)
}

fn shape_order(glyph: &GlyphEntry, layer: std::ops::Range<usize>) -> Result<Vec<Shape>> {
    let node = glyph
        .file
        .parse(layer, |key, _| if key == "shapes" { Skip::Nothing } else { Skip::All })?;
    let sort = |shape: &plist::Node<'_>| match shape.get("ref") {
        Some(_) => Shape::Component,
        None if is_path(shape) => Shape::Path,
        None => Shape::Other,
    };
    Ok(node.list("shapes").iter().map(sort).collect())
}

/// An ID in the form that Glyphs uses, the same on every run.
fn new_id(master: &str, layer: &str) -> Name {
    // FNV-1a, 128 bits.
    let step =
        |hash: u128, byte: u8| (hash ^ u128::from(byte)).wrapping_mul(0x1000000000000000000013B);
    let bytes = master.bytes().chain([0]).chain(layer.bytes());
    let hex = format!("{:032X}", bytes.fold(0x6C62272E07BB014262B821756295C58D, step));
    [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-").into()
}
