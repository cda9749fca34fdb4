//! `glyf`.

use punchcut_model::Result;

use super::for_each_glyph;
use super::hinting::{instructions_from_xml, instructions_to_xml};
use crate::bytes::Reader;
use crate::converter::{Context, Converter};
use crate::fault::each_index;
use crate::glyf::{
    Component, Extent, Glyph, Placement, Point, concatenate, measure, separate, transforms,
};
use crate::glyph_order::GlyphOrder;
use crate::ttx::{Element, XmlWriter, fixed};

const EDGES: [&str; 4] = ["xMin", "yMin", "xMax", "yMax"];

pub struct Glyf(pub Vec<Glyph>);

impl Glyf {
    /// The table of these glyphs, with the bounds that they have.
    pub fn with_true_bounds(glyphs: Vec<Glyph>, order: &GlyphOrder) -> Result<Self> {
        let mut table = Self(glyphs);
        let extents = table.measure(order)?;
        table.0.iter_mut().zip(extents).for_each(|(glyph, extent)| glyph.bounds = extent.bounds());
        Ok(table)
    }

    pub fn measure(&self, order: &GlyphOrder) -> Result<Vec<Extent>> {
        measure(&self.0).map_err(|(id, error)| order.in_glyph(id)(error))
    }

    /// For each glyph, how each of its components is placed.
    pub fn transforms(&self, order: &GlyphOrder) -> Result<Vec<Vec<kurbo::Affine>>> {
        transforms(&self.0).map_err(|(id, error)| order.in_glyph(id)(error))
    }

    /// The table, and `loca`.
    pub(super) fn with_index(&self, context: Context<'_>) -> Result<(Vec<u8>, Vec<u8>)> {
        let records = each_index(self.0.len(), |id| {
            self.0[id].write().map_err(context.glyphs().in_glyph(id))
        })?;
        let (data, offsets, _) = concatenate(records.iter().map(Vec::as_slice));
        Ok((data, offsets))
    }
}

impl Converter for Glyf {
    fn decompile(data: &[u8], context: Context<'_>) -> Result<Self> {
        let (loca, is_long) =
            (context.font.data("loca")?, context.font.field("head", "indexToLocFormat")? != 0.0);
        let records = separate(
            &Reader::of_table(data),
            Reader::new(&loca, "loca"),
            is_long,
            context.glyphs().len(),
        )?;
        each_index(records.len(), |id| {
            Glyph::read(records[id].clone()).map_err(context.glyphs().in_glyph(id))
        })
        .map(Self)
    }

    fn compile(&self, context: Context<'_>) -> Result<Vec<u8>> {
        Ok(self.with_index(context)?.0)
    }

    fn to_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
        xml.comment("The bounds of each glyph are worked out when the font is compiled.");
        xml.each(&context.glyphs().by_name((0..=u16::MAX).zip(&self.0)), |xml, (name, glyph)| {
            glyph_to_xml(name, glyph, xml, context.glyphs());
            Ok(())
        })
    }

    fn from_xml(element: Element<'_>, context: Context<'_>) -> Result<Self> {
        let glyphs = for_each_glyph(element, "TTGlyph", "name", context, |glyph| {
            glyph_from_xml(glyph, context.glyphs())
        })?;
        Self::with_true_bounds(glyphs, context.glyphs())
            .map_err(|error| error.map(|fault| element.at_glyph(fault)))
    }
}

fn glyph_to_xml(name: &str, glyph: &Glyph, xml: &mut XmlWriter, order: &GlyphOrder) {
    let tag = xml.tag("TTGlyph").with("name", name);
    if glyph.is_empty() && glyph.instructions.as_ref().is_none_or(Vec::is_empty) {
        return tag.empty();
    }
    EDGES.into_iter().zip(glyph.bounds).fold(tag, |tag, (name, edge)| tag.with(name, edge)).begin();
    let mut start = 0;
    for &end in &glyph.ends {
        xml.tag("contour").begin();
        for (index, point) in (start..).zip(&glyph.points[start..end]) {
            let tag = xml
                .tag("pt")
                .with("x", point.at[0])
                .with("y", point.at[1])
                .with("on", u8::from(point.on_curve));
            tag.with_some("overlap", (index == 0 && glyph.overlaps).then_some(1)).empty();
        }
        xml.end();
        start = end;
    }
    for component in &glyph.components {
        let tag = xml.tag("component").with("glyphName", order.name(component.glyph));
        let tag = match component.placement {
            Placement::Offset([x, y]) => tag.with("x", x).with("y", y),
            Placement::Points([first, second]) => {
                tag.with("firstPt", first).with("secondPt", second)
            }
        };
        let factors = component.factors();
        let names: &[&str] = match factors.len() {
            1 => &["scale"],
            2 => &["scalex", "scaley"],
            _ => &["scalex", "scale01", "scale10", "scaley"],
        };
        let tag = names
            .iter()
            .zip(factors)
            .fold(tag, |tag, (name, factor)| tag.with(name, fixed(factor, 14)));
        tag.with("flags", format!("{:#x}", component.flags)).empty();
    }
    match glyph.instructions.as_deref() {
        None if glyph.ends.is_empty() => {}
        None | Some([]) => xml.tag("instructions").empty(),
        Some(code) => {
            xml.tag("instructions").begin();
            instructions_to_xml(code, xml);
            xml.end();
        }
    }
    xml.end();
}

fn glyph_from_xml(element: Element<'_>, order: &GlyphOrder) -> Result<Glyph> {
    let mut glyph = Glyph::default();
    for child in element.children() {
        match child.name() {
            "contour" => {
                let mut overlaps = false;
                glyph.points.extend(child.each("pt", |point| {
                    overlaps |= point.integer_or("overlap", 0_u8)? != 0;
                    if point.attribute("cubic").is_some() {
                        return Err(point.fault("a cubic point cannot be stored"));
                    }
                    Ok(Point {
                        at: [point.integer("x")?, point.integer("y")?],
                        on_curve: point.integer::<u8>("on")? != 0,
                    })
                })?);
                glyph.overlaps |= overlaps;
                glyph.ends.push(glyph.points.len());
            }
            "component" => glyph.components.push(component_from_xml(child, order)?),
            "instructions" => glyph.instructions = Some(instructions_from_xml(child)?),
            _ => return Err(child.unexpected()),
        }
    }
    if !glyph.ends.is_empty() && !glyph.components.is_empty() {
        return Err(element.fault("a glyph cannot have both contours and components"));
    }
    Ok(glyph)
}

fn component_from_xml(element: Element<'_>, order: &GlyphOrder) -> Result<Component> {
    let factor = |name, default| element.f2dot14_or(name, default);
    let scale = factor("scale", 0x4000)?;
    let matrix = [
        factor("scalex", scale)?,
        factor("scale01", 0)?,
        factor("scale10", 0)?,
        factor("scaley", scale)?,
    ];
    Ok(Component {
        glyph: element.glyph("glyphName", order)?,
        flags: element.integer_or("flags", 0)?,
        placement: match element.attribute("firstPt") {
            Some(_) => {
                Placement::Points([element.integer("firstPt")?, element.integer("secondPt")?])
            }
            None => Placement::Offset([element.integer("x")?, element.integer("y")?]),
        },
        matrix: element.attribute_names().any(|name| name.starts_with("scale")).then_some(matrix),
    })
}
