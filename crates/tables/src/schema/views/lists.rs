//! The XML of coverage tables, class definitions and index maps.

use punchcut_model::Result;

use crate::converter::Context;
use crate::converters::for_each_glyph;
use crate::lists::last_of_each;
use crate::schema::Target;
use crate::ttx::{Element, XmlWriter};

const NO_VARIATION: i64 = 0xFFFF_FFFF;

pub(in crate::schema) fn to_xml(
    name: &str,
    index: Option<usize>,
    target: Target,
    numbers: &[i64],
    xml: &mut XmlWriter,
    context: Context<'_>,
) {
    let glyphs = context.glyphs();
    let format = matches!(target, Target::IndexMap).then_some(u8::from(numbers.len() > 0xFFFF));
    xml.tag(name).with_some("index", index).with_some("Format", format).begin();
    match target {
        Target::ClassDef => {
            for (glyph, class) in
                glyphs.by_name(numbers.iter().map(|entry| ((entry >> 16) as u16, entry & 0xFFFF)))
            {
                xml.tag("ClassDef").with("glyph", glyph).with("class", class).empty();
            }
        }
        Target::GlyphIndexMap => {
            // The last entry stands for the rest.
            let entries = numbers.iter().chain(numbers.last().into_iter().cycle());
            for (glyph, entry) in glyphs.by_name((0..glyphs.len() as u16).zip(entries)) {
                xml.tag("Map")
                    .with("glyph", glyph)
                    .with("outer", entry >> 16)
                    .with("inner", entry & 0xFFFF)
                    .empty();
            }
        }
        Target::IndexMap => {
            for (index, &entry) in numbers.iter().enumerate() {
                let halves =
                    (entry != NO_VARIATION).then_some((entry >> 16, entry & 0xFFFF)).unzip();
                xml.tag("Map")
                    .with("index", index)
                    .with_some("outer", halves.0)
                    .with_some("inner", halves.1)
                    .empty();
            }
        }
        _ => numbers.iter().for_each(|&glyph| xml.value("Glyph", glyphs.name(glyph as u16))),
    }
    xml.end();
}

fn variation_index(entry: Element<'_>) -> Result<i64> {
    Ok(i64::from(entry.integer_or("outer", u16::MAX)?) << 16
        | i64::from(entry.integer_or("inner", u16::MAX)?))
}

pub(in crate::schema) fn from_xml(
    target: Target,
    element: Element<'_>,
    context: Context<'_>,
) -> Result<Vec<i64>> {
    let glyphs = context.glyphs();
    match target {
        Target::ClassDef => {
            let entries = element.each("ClassDef", |entry| {
                Ok((entry.glyph("glyph", glyphs)?, entry.integer::<u16>("class")?))
            })?;
            let classed = last_of_each(entries).into_iter().filter(|&(_, class)| class != 0);
            Ok(classed.map(|(glyph, class)| i64::from(glyph) << 16 | i64::from(class)).collect())
        }
        Target::GlyphIndexMap
            if element.children().any(|entry| entry.attribute("glyph").is_some()) =>
        {
            let mut indices = for_each_glyph(element, "Map", "glyph", context, variation_index)?;
            while matches!(indices[..], [.., a, b] if a == b) {
                indices.pop();
            }
            Ok(indices)
        }
        Target::GlyphIndexMap | Target::IndexMap => element.each("Map", variation_index),
        _ => element.each("Glyph", |entry| Ok(entry.glyph("value", glyphs)?.into())),
    }
}
