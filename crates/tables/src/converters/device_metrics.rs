//! What hinting makes of the metrics at each size: `hdmx`, `LTSH` and `VDMX`.

use punchcut_model::{Result, Set};

use super::for_each_glyph;
use crate::bytes::{Put, Reader, short};
use crate::converter::{Context, Converter};
use crate::fault::{Budget, fault};
use crate::ttx::{Element, XmlWriter};

/// For each size, the width of each glyph in pixels.
pub struct Hdmx(pub Vec<(u8, Vec<u8>)>);

impl Converter for Hdmx {
    fn decompile(data: &[u8], context: Context<'_>) -> Result<Self> {
        let mut reader = Reader::of_table(data);
        let ([_, count], size) = (reader.words()?, reader.uint(4)?);
        let row = |_| {
            let mut row = reader.part(size)?;
            Ok((row.take(2)?[0], row.take(context.glyphs().len())?.into()))
        };
        (0..count).map(row).collect::<Result<_>>().map(Self)
    }

    fn compile(&self, context: Context<'_>) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        out.words([0, short(self.0.len(), "sizes")?]);
        out.u32((2 + context.glyphs().len()).next_multiple_of(4) as u32);
        for (size, widths) in &self.0 {
            out.extend([*size, widths.iter().copied().max().unwrap_or(0)].iter().chain(widths));
            out.resize(out.len().next_multiple_of(4), 0);
        }
        Ok(out)
    }

    fn to_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
        let width = context.glyphs().names().map(str::len).max().unwrap_or(0);
        let row = |name: &str, numbers: Vec<u8>| {
            let numbers: Vec<_> = numbers.iter().map(|number| format!("{number:4}")).collect();
            format!("{:>width$}:{} ;", name.replace(';', "\\x3b"), numbers.concat())
        };
        xml.tag("hdmxData").begin();
        xml.line(&row("ppem", self.0.iter().map(|column| column.0).collect()));
        for (name, id) in
            context.glyphs().by_name((0..context.glyphs().len()).map(|id| (id as u16, id)))
        {
            xml.line(&row(
                &name,
                self.0.iter().filter_map(|column| column.1.get(id).copied()).collect(),
            ));
        }
        xml.end();
        Ok(())
    }

    fn from_xml(element: Element<'_>, context: Context<'_>) -> Result<Self> {
        let (grid, glyphs) = (element.child("hdmxData")?, context.glyphs());
        let (text, mut columns, mut seen) = (grid.text(), Vec::new(), Set::default());
        for (index, row) in text.split(';').map(str::trim).filter(|row| !row.is_empty()).enumerate()
        {
            let (name, numbers) = row.rsplit_once(':').unwrap_or((row, "?"));
            let numbers =
                numbers.split_whitespace().map(str::parse).collect::<Result<Vec<u8>, _>>().ok();
            let numbers = numbers.filter(|numbers| {
                numbers.len() <= 256 && (index == 0 || numbers.len() == columns.len())
            });
            let numbers = numbers.ok_or_else(|| {
                grid.fault(format!("the row '{name}' needs a number up to 255 for each size"))
            })?;
            if index == 0 {
                columns = numbers.into_iter().map(|size| (size, vec![0; glyphs.len()])).collect();
            } else if let Some(id) = glyphs
                .id(&name.replace("\\x3b", ";"))
                .map(usize::from)
                .filter(|&id| id < glyphs.len())
            {
                columns.iter_mut().zip(numbers).for_each(|((_, widths), width)| widths[id] = width);
                seen.insert(id);
            }
        }
        if let Some(missing) = (0..glyphs.len()).find(|id| !seen.contains(id)) {
            return Err(grid.fault(format!(
                "there is no row for the glyph '{}'",
                glyphs.name(missing as u16)
            )));
        }
        columns.sort();
        Ok(Self(columns))
    }
}

/// The size from which each glyph's width scales linearly.
pub struct Ltsh(pub Vec<u8>);

impl Converter for Ltsh {
    fn decompile(data: &[u8], _: Context<'_>) -> Result<Self> {
        let mut reader = Reader::of_table(data);
        let [_, count] = reader.words()?;
        Ok(Self(reader.take(count.into())?.into()))
    }

    fn compile(&self, _: Context<'_>) -> Result<Vec<u8>> {
        Ok([&(self.0.len() as u32).to_be_bytes(), &self.0[..]].concat())
    }

    fn to_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
        for (name, &size) in context.glyphs().by_name((0..=u16::MAX).zip(&self.0)) {
            xml.tag("yPel").with("name", name).with("value", size).empty();
        }
        Ok(())
    }

    fn from_xml(element: Element<'_>, context: Context<'_>) -> Result<Self> {
        for_each_glyph(element, "yPel", "name", context, |entry| entry.integer("value")).map(Self)
    }
}

const RATIO: [&str; 4] = ["bCharSet", "xRatio", "yStartRatio", "yEndRatio"];

pub(super) struct Vdmx {
    version: u16,
    /// The fields of each range of aspect ratios, and its group.
    ratios: Vec<([u8; 4], usize)>,
    /// In each, sizes with the greatest and least y at them.
    groups: Vec<Vec<(u16, [i16; 2])>>,
}

impl Converter for Vdmx {
    fn decompile(data: &[u8], _: Context<'_>) -> Result<Self> {
        let (mut reader, mut budget) = (Reader::of_table(data), Budget::for_table(data));
        let [version, _, count] = reader.words()?;
        let fields = reader.take(4 * usize::from(count))?.as_chunks().0;
        let offsets = reader.word_list(count.into())?;
        let mut starts = Set::from_iter(offsets.iter().copied());
        starts.sort();
        let group = |&start: &u16| {
            let mut reader = Reader::of_table(data).at(start.into())?;
            let [count, _] = reader.words()?;
            budget.spend(count.into())?;
            (0..count).map(|_| Ok((reader.u16()?, [reader.i16()?, reader.i16()?]))).collect()
        };
        let ratios = fields
            .iter()
            .copied()
            .zip(offsets.iter().filter_map(|offset| starts.get_index_of(offset)))
            .collect();
        Ok(Self { version, ratios, groups: starts.iter().map(group).collect::<Result<_>>()? })
    }

    fn compile(&self, _: Context<'_>) -> Result<Vec<u8>> {
        let (mut out, mut groups, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        for group in &self.groups {
            starts.push(short(6 + 6 * self.ratios.len() + groups.len(), "records")?);
            groups.u16(short(group.len(), "records")?);
            groups.extend(
                [group.first(), group.last()]
                    .map(|record| record.map_or(0, |record| record.0.min(255) as u8)),
            );
            groups.words(
                group.iter().flat_map(|&(size, [most, least])| [size, most as u16, least as u16]),
            );
        }
        out.words([self.version, self.groups.len() as u16, short(self.ratios.len(), "ratios")?]);
        out.extend(self.ratios.iter().flat_map(|ratio| ratio.0));
        for (_, group) in &self.ratios {
            out.u16(
                *starts.get(*group).ok_or_else(|| fault(format!("there is no group {group}")))?,
            );
        }
        Ok([out, groups].concat())
    }

    fn to_xml(&self, xml: &mut XmlWriter, _: Context<'_>) -> Result<()> {
        xml.value("version", self.version);
        xml.tag("ratRanges").begin();
        for (fields, group) in &self.ratios {
            RATIO
                .into_iter()
                .zip(fields)
                .fold(xml.tag("ratRange"), |tag, (name, &value)| tag.with(name, value))
                .with("groupIndex", *group)
                .empty();
        }
        xml.end();
        xml.tag("groups").begin();
        for (index, group) in self.groups.iter().enumerate() {
            xml.tag("group").with("index", index).begin();
            group.iter().for_each(|&(size, [most, least])| {
                xml.tag("record")
                    .with("yPelHeight", size)
                    .with("yMax", most)
                    .with("yMin", least)
                    .empty()
            });
            xml.end();
        }
        xml.end();
        Ok(())
    }

    fn from_xml(element: Element<'_>, _: Context<'_>) -> Result<Self> {
        let ratio = |ratio: Element<'_>| {
            let [a, b, c, d] = RATIO.map(|name| ratio.integer(name));
            Ok(([a?, b?, c?, d?], ratio.integer("groupIndex")?))
        };
        let record = |record: Element<'_>| {
            Ok((record.integer("yPelHeight")?, [record.integer("yMax")?, record.integer("yMin")?]))
        };
        Ok(Self {
            version: element.child("version")?.integer("value")?,
            ratios: element.child("ratRanges")?.each("ratRange", ratio)?,
            groups: element.child("groups")?.each("group", |group| {
                group.each("record", record).map(crate::lists::last_of_each)
            })?,
        })
    }
}
