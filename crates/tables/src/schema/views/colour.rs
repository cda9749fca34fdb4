//! The XML of `COLR` version 0, and of clip boxes.

use punchcut_model::{Map, Result};

use super::View;
use crate::fault::{Budget, fault};
use crate::lists::last_of_each;
use crate::schema::to_xml::fields_to_xml;
use crate::schema::{Family, Record, Value, to_xml};
use crate::ttx::Element;

pub(super) const TABLE: View = View {
    to_xml: |table, xml, context| {
        if table.integer("Version") > 0 {
            return fields_to_xml(table, 0, xml, context);
        }
        let name = |glyph: &Value| context.glyphs().name(glyph.integer() as u16);
        let layers = table.get("LayerRecordArray").get("LayerRecord").list();
        let mut budget = Budget::most();
        xml.value("version", 0);
        for base in table.get("BaseGlyphRecordArray").get("BaseGlyphRecord").list() {
            let [first, count] =
                ["FirstLayerIndex", "NumLayers"].map(|field| base.get(field).integer() as usize);
            budget.spend(8 * count)?;
            let glyph = name(base.get("BaseGlyph"));
            let missing = || fault("its layers are missing").map(|fault| fault.glyph(&*glyph));
            xml.tag("ColorGlyph").with("name", &glyph).begin();
            for layer in layers.get(first..first + count).ok_or_else(missing)? {
                xml.tag("layer")
                    .with("colorID", layer.get("PaletteIndex").integer())
                    .with("name", name(layer.get("LayerGlyph")))
                    .empty();
            }
            xml.end();
        }
        Ok(())
    },
    from_xml: |element, parser| {
        let table = Record::new("COLR", 0);
        if element.child("Version").is_ok() {
            return parser.fields(table.shape, element, element.children());
        }
        element.allow(&["version", "ColorGlyph"])?;
        let glyph = |element: Element<'_>| element.glyph("name", parser.context.glyphs());
        let layer = |layer: Element<'_>| {
            Ok(Record::new("LayerRecord", 0)
                .with("LayerGlyph", glyph(layer)?)
                .with("PaletteIndex", layer.integer::<u16>("colorID")?))
        };
        let glyphs =
            element.all("ColorGlyph").map(|base| Ok((glyph(base)?, base.each("layer", layer)?)));
        let (mut bases, mut layers) = (Vec::new(), Vec::new());
        for (glyph, own) in last_of_each(glyphs.collect::<Result<_>>()?) {
            let base = Record::new("BaseGlyphRecord", 0).with("BaseGlyph", glyph);
            bases.push(
                base.with("FirstLayerIndex", layers.len() as i64)
                    .with("NumLayers", own.len() as i64),
            );
            layers.extend(own);
        }
        Ok(table
            .with("BaseGlyphRecordCount", bases.len() as i64)
            .with("LayerRecordCount", layers.len() as i64)
            .with(
                "BaseGlyphRecordArray",
                Record::new("BaseGlyphRecordArray", 0).with("BaseGlyphRecord", bases),
            )
            .with(
                "LayerRecordArray",
                Record::new("LayerRecordArray", 0).with("LayerRecord", layers),
            ))
    },
};

fn numbers(clip_box: &Record) -> Vec<i64> {
    clip_box.fields.iter().map(Value::integer).collect()
}

/// TTX lists the glyphs of each distinct box.
pub(super) const CLIPS: View = View {
    to_xml: |list, xml, context| {
        let (mut boxes, mut next) = (Vec::new(), 0);
        for clip in list.records("ClipRecord") {
            let end = (clip.integer("EndGlyphID") + 1).min(context.glyphs().len() as i64);
            // The ranges are in order, and where they overlap the first counts.
            let glyphs = clip.integer("StartGlyphID").max(next)..end;
            boxes.extend(
                glyphs.filter_map(|glyph| Some((glyph as u16, clip.get("ClipBox").record()?))),
            );
            next = next.max(end);
        }
        let mut groups = Map::<_, (_, Vec<_>)>::default();
        for (glyph, clip_box) in context.glyphs().by_name(boxes) {
            groups.entry(numbers(clip_box)).or_insert((clip_box, Vec::new())).1.push(glyph);
        }
        for (clip_box, glyphs) in groups.into_values() {
            xml.tag("Clip").begin();
            glyphs.iter().for_each(|glyph| xml.value("Glyph", glyph));
            to_xml("ClipBox", None, clip_box, xml, context)?;
            xml.end();
        }
        Ok(())
    },
    from_xml: |element, parser| {
        let mut boxes = Vec::new();
        for clip in element.each("Clip", Ok)? {
            clip.allow(&["Glyph", "ClipBox"])?;
            let clip_box = parser.record(Family::named("ClipBox"), clip.child("ClipBox")?)?;
            for glyph in clip.all("Glyph") {
                boxes.push((glyph.glyph("value", parser.context.glyphs())?, clip_box.clone()));
            }
        }
        let boxes = last_of_each(boxes);
        let runs = boxes.chunk_by(|a, b| a.0 + 1 == b.0 && numbers(&a.1) == numbers(&b.1));
        let clip = |run: &[(u16, Record)]| {
            let clip = Record::new("ClipRecord", 0)
                .with("StartGlyphID", run[0].0)
                .with("EndGlyphID", run[run.len() - 1].0);
            clip.with("ClipBox", run[0].1.clone())
        };
        Ok(Record::new("ClipList", 1).with("ClipRecord", runs.map(clip).collect::<Vec<_>>()))
    },
};
