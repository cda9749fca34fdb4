//! Puts the resolved drawings into one font for each master.

use std::sync::Arc;

use punchcut_model::keys::{CATEGORIES, POSTSCRIPT_NAMES, SKIP_EXPORT};
use punchcut_model::{
    Contour, Designspace, Diagnostic, Diagnostics, Dict, Font, Glyph, Layer, Lazy, Map, Name,
    PointKind, Source, Value,
};
use punchcut_outline::ATTACHMENT_PREFIX;
use rayon::prelude::*;

use super::alternates::copy_kerning;
use super::working_glyph::{Drawing, WorkingGlyph, WorkingGlyphs};
use crate::document::{Document, LayerEntry};
use crate::value::{array_at, dict_at};
use crate::{design, keys, settings};

/// A glyph that is ready for its fonts.
struct Finished<'a> {
    working: WorkingGlyph<'a>,
    production_name: Option<String>,
    masters: Vec<Option<Arc<Glyph>>>,
    intermediates: Vec<(LayerEntry, Glyph)>,
}

/// The fonts in the order of the masters, and a source for each location of intermediate layers.
pub fn fonts(
    document: &Document,
    working_glyphs: WorkingGlyphs<'_>,
    designspace: &Designspace,
    warnings: &Diagnostics,
) -> (Vec<Font>, Vec<Source>) {
    let finisher = Finisher {
        document,
        default: document.default_master(),
        is_vertical: document.is_vertical(),
    };
    let two_way = document.two_way_glyphs(warnings);
    let (glyphs, groups) = rayon::join(
        || {
            working_glyphs
                .all
                .into_par_iter()
                .map(|working| finisher.finish(working))
                .collect::<Vec<_>>()
        },
        || document.groups_keeping(&two_way),
    );
    let mut alternates = Map::<Name, Vec<Name>>::default();
    for Finished { working, .. } in
        glyphs.iter().filter(|g| g.working.is_derived() && g.working.name.contains(keys::BRACKET))
    {
        alternates.entry(working.entry.name.clone()).or_default().push(working.name.clone());
    }
    let build = |master: usize| {
        let mut font = settings::master_font(document, master, warnings);
        font.groups.extend(groups.clone());
        font.kerning = document.kerning_naming(master, &two_way, &groups);
        copy_kerning(&mut font, &alternates);
        add_glyphs(&mut font, &glyphs, master, !alternates.is_empty());
        if let Some(stated) =
            document.font().user_data().get(keys::ORIGINAL_CATEGORIES).and_then(Value::as_dict)
        {
            dict_at(&mut font.lib, CATEGORIES).extend(stated.clone());
        }
        add_variation_sequences(&mut font.lib, document);
        font
    };
    let mut fonts: Vec<_> = (0..document.masters.len()).into_par_iter().map(build).collect();
    let sources = add_intermediates(document, &mut fonts, glyphs, designspace, warnings);
    (fonts, sources)
}

struct Finisher<'a> {
    document: &'a Document,
    default: usize,
    is_vertical: bool,
}

fn is_empty(glyph: &Glyph) -> bool {
    glyph.contours.is_empty() && glyph.components.is_empty()
}

impl<'a> Finisher<'a> {
    fn finish(&self, mut working: WorkingGlyph<'a>) -> Finished<'a> {
        let entry = working.entry;
        let suffix = &working.name[entry.name.len()..];
        let production_name = (entry.properties.production_name.as_deref().map(String::from))
            .or_else(|| self.document.glyph_data.production_name(&entry.name, &entry.unicodes))
            .map(|name| name + suffix)
            .filter(|name| *name != working.name && name != suffix);
        let default_has_shape = working.master(self.default).is_some_and(|d| !is_empty(&d.glyph));
        let mut masters = vec![None; self.document.masters.len()];
        let mut intermediates = Vec::new();
        for Drawing { layer, mut glyph } in
            std::mem::take(&mut working.drawings).into_iter().filter(Drawing::is_source)
        {
            self.make_plain(&mut glyph, &working, &layer);
            if !layer.is_master {
                intermediates.push((layer.into_owned(), glyph));
                continue;
            }
            if default_has_shape && is_empty(&glyph) {
                glyph.lib.insert(keys::EMPTY_NOT_SPARSE.into(), true.into());
            }
            masters[layer.master].get_or_insert_with(|| Arc::new(glyph));
        }
        if working.is_derived() {
            let (own, inferred) =
                (&entry.properties, self.document.glyph_data.info(&working.name, &[]));
            working.info.category = own.category.as_deref().or(inferred.category);
            working.info.sub_category = own.sub_category.as_deref().or(inferred.sub_category);
        }
        Finished { working, production_name, masters, intermediates }
    }

    /// Leaves only what a UFO can hold.
    fn make_plain(&self, glyph: &mut Glyph, working: &WorkingGlyph<'_>, layer: &LayerEntry) {
        glyph.name.clone_from(&working.name);
        if !working.is_derived() {
            glyph.unicodes.clone_from(&working.entry.unicodes);
        }
        if (working.info.category, working.info.sub_category) == (Some("Mark"), Some("Nonspacing"))
        {
            glyph.width = glyph.width.min(0.0);
        }
        let own = &working.entry.properties;
        for (key, stated) in [
            (keys::CATEGORY, &own.category),
            (keys::SUB_CATEGORY, &own.sub_category),
            (keys::SCRIPT, &own.script),
        ] {
            glyph.lib.extend(stated.as_deref().map(|stated| (key.into(), stated.into())));
        }
        glyph.contours.iter_mut().for_each(drop_stray_controls);
        glyph.contours.retain(|contour| !contour.points.is_empty());
        glyph.components.iter_mut().for_each(|component| component.extras = None);
        let extras = glyph.extras.take();
        if let Some(extras) = extras.as_ref().filter(|extras| !extras.attachments.is_empty()) {
            punchcut_outline::store_attachments(glyph, &extras.attachments);
            for point in glyph.contours.iter_mut().flat_map(|contour| &mut contour.points) {
                point.set_identifier(
                    point.identifier().filter(|id| !id.starts_with(ATTACHMENT_PREFIX)).cloned(),
                );
            }
        }
        if self.is_vertical {
            let [top, bottom] = self.document.master(layer.master).vertical_extent();
            let below = extras.and_then(|extras| extras.vertical_origin).unwrap_or(0.0);
            glyph.height = if layer.has_height { glyph.height } else { top - bottom };
            glyph.lib.insert(keys::VERTICAL_ORIGIN.into(), (top - below).into());
        } else {
            glyph.height = 0.0;
        }
    }
}

/// Control points before a line draw nothing, and a UFO may not have them.
pub fn drop_stray_controls(contour: &mut Contour) {
    let points = &contour.points;
    let before = points.last().into_iter().chain(points);
    if !points
        .iter()
        .zip(before)
        .any(|(point, before)| point.kind == PointKind::Line && !before.is_on_curve())
    {
        return;
    }
    let mut next = points.iter().find(|point| point.is_on_curve()).map(|point| point.kind);
    contour.points.reverse();
    contour.points.retain(|point| {
        next = if point.is_on_curve() { Some(point.kind) } else { next };
        point.is_on_curve() || next != Some(PointKind::Line)
    });
    contour.points.reverse();
}

/// Whether the glyph takes marks as only a ligature can, whatever the glyph data says that it is.
fn has_only_numbered_anchors(glyph: &Glyph) -> bool {
    let takes_mark = |name: &&str| {
        let is_other =
            ["caret_", "vcaret_", "entry", "exit"].iter().any(|own| name.starts_with(own));
        name.starts_with(char::is_alphabetic) && !is_other
    };
    let is_numbered =
        |name: &str| name.rsplit_once('_').is_some_and(|(_, n)| n.parse::<u8>().is_ok());
    let mut names =
        glyph.anchors.iter().map(|anchor| anchor.name.as_str()).filter(takes_mark).peekable();
    names.peek().is_some() && names.all(is_numbered)
}

/// fontmake gives colour layers a category only in a font that has alternates.
fn add_glyphs(font: &mut Font, glyphs: &[Finished<'_>], master: usize, has_alternates: bool) {
    let (mut categories, mut production_names) = (Dict::default(), Dict::default());
    let mut layer = std::mem::take(&mut font.default_layer_mut().glyphs);
    layer.reserve(glyphs.len());
    for Finished { working, production_name, masters, .. } in glyphs {
        let Some(glyph) = &masters[master] else { continue };
        layer.insert(working.name.clone(), Lazy::new(glyph.clone()));
        production_names
            .extend(production_name.as_deref().map(|name| (working.name.clone(), name.into())));
        let takes_marks =
            glyph.anchors.iter().any(|a| !a.name.is_empty() && !a.name.starts_with('_'));
        let category = match (working.info.category, working.info.sub_category) {
            _ if working.is_derived() && !has_alternates => None,
            (_, Some("Ligature")) if takes_marks => Some("ligature"),
            (Some("Mark"), Some("Nonspacing" | "Spacing Combining")) => Some("mark"),
            _ if has_only_numbered_anchors(glyph) => Some("ligature"),
            _ => takes_marks.then_some("base"),
        };
        categories.extend(category.map(|category| (working.name.clone(), category.into())));
        if working.is_derived() && !working.entry.exports {
            let hidden = array_at(&mut font.lib, SKIP_EXPORT);
            let place = hidden.partition_point(|name| name.as_str() < Some(&working.name));
            hidden.insert(place, (*working.name).into());
        }
    }
    font.default_layer_mut().glyphs = layer;
    let entries = [(CATEGORIES, categories), (POSTSCRIPT_NAMES, production_names)];
    font.lib.extend(
        entries
            .into_iter()
            .filter(|(_, dict)| !dict.is_empty())
            .map(|(k, dict)| (k.into(), dict.into())),
    );
}

/// `a.uv001` is the form of `a` before the first variation selector.
fn add_variation_sequences(lib: &mut Dict, document: &Document) {
    for glyph in document.glyphs.values().filter(|glyph| glyph.exports) {
        let Some((base, suffix)) = glyph.name.rsplit_once('.') else { continue };
        let selector =
            match suffix.strip_prefix("uv").filter(|digits| digits.len() == 3).map(str::parse) {
                Some(Ok(number @ 1..=16_u32)) => 0xFE00 + number - 1,
                Some(Ok(number @ 17..=256)) => 0xE0100 + number - 17,
                _ => continue,
            };
        if let Some(code) = document.glyphs.get(base).and_then(|base| base.unicodes.first()) {
            let sequences =
                dict_at(dict_at(lib, keys::VARIATION_SEQUENCES), &format!("{selector:04X}"));
            sequences.insert(format!("{code:04X}").into(), (*glyph.name).into());
        }
    }
}

/// Layers at one location make one source, whichever masters they are listed under.
fn add_intermediates(
    document: &Document,
    fonts: &mut [Font],
    glyphs: Vec<Finished<'_>>,
    designspace: &Designspace,
    warnings: &Diagnostics,
) -> Vec<Source> {
    let mut layers = Vec::<(Source, usize, Layer)>::new();
    for Finished { working, intermediates, .. } in glyphs {
        for (layer, glyph) in intermediates {
            let name = layer.intermediate_name().unwrap_or_default();
            let source = design::layer_source(designspace, &layer, name.clone());
            let here = |other: &Source| {
                designspace.design_location(&other.position) == source.position.design
            };
            let known = layers.iter().position(|(other, ..)| other.position == source.position);
            if known.map_or_else(
                || designspace.sources.iter().any(here),
                |known| layers[known].2.contains(&glyph.name),
            ) {
                let message = format!(
                    "the layer {name} is where the glyph already has a drawing, and is ignored"
                );
                let warning = Diagnostic::warning("duplicate-layer", message)
                    .help("move the layer or remove it");
                warnings.push(document.place_layer(warning, working.entry, &layer));
                continue;
            }
            let index = known.unwrap_or_else(|| {
                layers.push((source, layer.master, Layer::new(name)));
                layers.len() - 1
            });
            layers[index].2.insert(glyph);
        }
    }
    let place = |(source, master, layer): (Source, usize, Layer)| {
        fonts[master].layers.push(layer);
        source
    };
    layers.into_iter().map(place).collect()
}
