//! `gvar` and `cvar`.

use punchcut_model::Result;

use super::{ControlValues, Fvar, Glyf, for_some_glyphs};
use crate::bytes::Reader;
use crate::converter::{Context, Converter};
use crate::fault::{Budget, each_index, fault};
use crate::glyf::{Glyph, separate};
use crate::lists::last_of_each;
use crate::tag::escaped;
use crate::ttx::{Element, XmlWriter, fixed};
use crate::tuples::{Subject, Tuple, plain_tent, read_store, write_cvar, write_gvar};

/// The tuples of each glyph.
pub struct Gvar(pub Vec<Vec<Tuple>>);

pub struct Cvar(pub Vec<Tuple>);

fn points_of(glyph: &Glyph) -> Subject {
    Subject { points: glyph.varying_points(), dimensions: 2 }
}

fn control_values(context: Context<'_>) -> Result<Subject> {
    Ok(Subject { points: context.font.table::<ControlValues>("cvt ")?.0.len(), dimensions: 1 })
}

fn axis_tags(context: Context<'_>) -> Result<Vec<String>> {
    Ok(context.font.table::<Fvar>("fvar")?.axes.iter().map(|axis| escaped(axis.tag)).collect())
}

impl Converter for Gvar {
    fn decompile(data: &[u8], context: Context<'_>) -> Result<Self> {
        let (glyf, whole) = (context.font.table::<Glyf>("glyf")?, Reader::of_table(data));
        let mut header = whole.clone();
        let ([_, _, axes, peak_count], peaks_offset) =
            (header.words()?.map(usize::from), header.uint(4)?);
        let ([count, flags], data_offset) = (header.words()?.map(usize::from), header.uint(4)?);
        if (count, axes) != (glyf.0.len(), axis_tags(context)?.len()) {
            return Err(fault(format!(
                "its header has {count} glyphs and {axes} axes, which the font does not"
            )));
        }
        let peaks = whole
            .at(if peak_count == 0 { 0 } else { peaks_offset })?
            .word_list(peak_count * axes)?;
        let stores =
            separate(&whole.at(data_offset.min(data.len()))?, header, flags & 1 == 1, count)?;
        // A tuple may take four bytes, and its region has numbers for every axis.
        let regions = stores.iter().filter_map(|store| store.clone().uint(2).ok());
        Budget::for_table(data).spend(regions.map(|count| count & 0x0FFF).sum::<usize>() * axes)?;
        let tuples = |id: usize| match stores[id].rest().len() {
            ..4 => Ok(Vec::new()),
            _ => read_store(&stores[id], 0, axes, &peaks, points_of(&glyf.0[id]))
                .map_err(context.glyphs().in_glyph(id)),
        };
        each_index(count, tuples).map(Self)
    }

    fn compile(&self, context: Context<'_>) -> Result<Vec<u8>> {
        let glyf = context.font.table::<Glyf>("glyf")?;
        let packed = each_index(self.0.len().min(glyf.0.len()), |id| {
            Ok(points_of(&glyf.0[id]).pack(&self.0[id]))
        })?;
        write_gvar(&packed.iter().map(Vec::as_slice).collect::<Vec<_>>(), axis_tags(context)?.len())
    }

    fn to_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
        let axes = axis_tags(context)?;
        xml.value("version", 1);
        xml.value("reserved", 0);
        let varying = (0..=u16::MAX).zip(&self.0).filter(|(_, tuples)| !tuples.is_empty());
        xml.each(&context.glyphs().by_name(varying), |xml, (name, tuples)| {
            xml.tag("glyphVariations").with("glyph", name).begin();
            tuples.iter().for_each(|tuple| tuple_to_xml(tuple, &axes, 2, xml));
            xml.end();
            Ok(())
        })
    }

    fn from_xml(element: Element<'_>, context: Context<'_>) -> Result<Self> {
        element.allow(&["version", "reserved", "glyphVariations"])?;
        let (glyf, fvar) =
            (context.font.table::<Glyf>("glyf")?, context.font.table::<Fvar>("fvar")?);
        let entries: Vec<_> = element.all("glyphVariations").collect();
        // A name that is mistyped would freeze its glyph.
        entries.iter().try_for_each(|entry| entry.glyph("glyph", context.glyphs()).map(drop))?;
        let tuples = for_some_glyphs(&entries, "glyph", context, |entry, id| {
            let glyph = glyf.0.get(id).ok_or_else(|| entry.fault("glyf lacks this glyph"))?;
            entry.each("tuple", |tuple| tuple_from_xml(tuple, &fvar, points_of(glyph)))
        })?;
        Ok(Self(tuples.into_iter().map(Option::unwrap_or_default).collect()))
    }
}

impl Converter for Cvar {
    fn decompile(data: &[u8], context: Context<'_>) -> Result<Self> {
        read_store(
            &Reader::of_table(data),
            4,
            axis_tags(context)?.len(),
            &[],
            control_values(context)?,
        )
        .map(Self)
    }

    fn compile(&self, context: Context<'_>) -> Result<Vec<u8>> {
        write_cvar(&control_values(context)?.pack(&self.0))
    }

    fn to_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
        let axes = axis_tags(context)?;
        xml.tag("version").with("major", 1).with("minor", 0).empty();
        self.0.iter().for_each(|tuple| tuple_to_xml(tuple, &axes, 1, xml));
        Ok(())
    }

    fn from_xml(element: Element<'_>, context: Context<'_>) -> Result<Self> {
        element.allow(&["version", "tuple"])?;
        let (fvar, subject) = (context.font.table::<Fvar>("fvar")?, control_values(context)?);
        element
            .all("tuple")
            .map(|tuple| tuple_from_xml(tuple, &fvar, subject))
            .collect::<Result<_>>()
            .map(Self)
    }
}

fn tuple_to_xml(tuple: &Tuple, axes: &[String], dimensions: usize, xml: &mut XmlWriter) {
    xml.tag("tuple").begin();
    for (axis, &tent) in axes.iter().zip(&tuple.region).filter(|(_, tent)| **tent != [0; 3]) {
        let end = |index: usize| (tent != plain_tent(tent[1])).then(|| fixed(tent[index], 14));
        xml.tag("coord")
            .with("axis", axis)
            .with_some("min", end(0))
            .with("value", fixed(tent[1], 14))
            .with_some("max", end(2))
            .empty();
    }
    for &(point, [x, y]) in &tuple.deltas {
        match dimensions {
            2 => xml.tag("delta").with("pt", point).with("x", x).with("y", y).empty(),
            _ => xml.tag("delta").with("cvt", point).with("value", x).empty(),
        }
    }
    xml.end();
}

fn tuple_from_xml(element: Element<'_>, fvar: &Fvar, subject: Subject) -> Result<Tuple> {
    let (mut region, mut deltas) = (vec![[0; 3]; fvar.axes.len()], Vec::new());
    for child in element.children() {
        match child.name() {
            "delta" => {
                let (point, delta): (u16, _) = match subject.dimensions {
                    2 => (child.integer("pt")?, [child.integer("x")?, child.integer("y")?]),
                    _ => (child.integer("cvt")?, [child.integer("value")?, 0]),
                };
                if usize::from(point) >= subject.points {
                    return Err(child.fault(format!(
                        "<delta> moves number {point}, and there are only {}",
                        subject.points
                    )));
                }
                deltas.push((point, delta));
            }
            "coord" => {
                let [start, peak, end] = plain_tent(child.f2dot14("value")?);
                region[fvar.axis_named_by(child)?] =
                    [child.f2dot14_or("min", start)?, peak, child.f2dot14_or("max", end)?];
            }
            _ => return Err(child.unexpected()),
        }
    }
    Ok(Tuple { region, deltas: last_of_each(deltas) })
}
