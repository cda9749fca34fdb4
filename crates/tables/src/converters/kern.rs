//! `kern`, in Microsoft's form and in Apple's.

use punchcut_model::Result;

use crate::bytes::{Put, Reader, search_hints, short};
use crate::converter::{Context, Converter};
use crate::fault::within;
use crate::lists::last_of_each;
use crate::ttx::{Element, XmlWriter};

#[derive(Clone)]
pub struct Kern {
    is_apple: bool,
    pub subtables: Vec<Subtable>,
}

#[derive(Clone)]
pub enum Subtable {
    Pairs {
        coverage: u8,
        tuple_index: u16,
        pairs: Vec<([u16; 2], i16)>,
    },
    /// The format, and the whole subtable.
    Other(u8, Vec<u8>),
}

impl Subtable {
    fn read(reader: &mut Reader<'_>, is_apple: bool, is_last: bool) -> Result<Self> {
        let mut own = reader.clone();
        let (length, coverage, format, tuple_index) = if is_apple {
            (own.uint(4)?, own.u8()?, own.u8()?, own.u16()?)
        } else {
            let [_, length, kind] = own.words()?;
            (length.into(), kind as u8, (kind >> 8) as u8, 0)
        };
        if format != 0 {
            return Ok(Self::Other(format, reader.take(length.max(6))?.into()));
        }
        let [count, ..] = own.words::<4>()?;
        let pair = |_| own.words().map(|[left, right, value]| ([left, right], value.cast_signed()));
        let pairs = (0..count).map(pair).collect::<Result<_>>()?;
        // Sixteen bits are too few for the length of a large subtable.
        let read = own.position() - reader.position();
        reader.take(if is_last { read } else { length.max(read) })?;
        Ok(Self::Pairs { coverage, tuple_index, pairs: last_of_each(pairs) })
    }
}

impl Converter for Kern {
    fn decompile(data: &[u8], _: Context<'_>) -> Result<Self> {
        let mut reader = Reader::of_table(data);
        let [version, count] = reader.words()?;
        let (is_apple, count) =
            if version == 1 { (true, reader.u32()?) } else { (false, count.into()) };
        let subtable = |index| {
            Subtable::read(&mut reader, is_apple, index + 1 == count)
                .map_err(within(format_args!("subtable {index}")))
        };
        Ok(Self { is_apple, subtables: (0..count).map(subtable).collect::<Result<_>>()? })
    }

    fn compile(&self, _: Context<'_>) -> Result<Vec<u8>> {
        let mut out = if self.is_apple { vec![0, 1, 0, 0, 0, 0] } else { vec![0, 0] };
        out.u16(short(self.subtables.len(), "subtables")?);
        for subtable in &self.subtables {
            match subtable {
                Subtable::Other(_, bytes) => out.extend(bytes),
                &Subtable::Pairs { coverage, tuple_index, ref pairs } => {
                    if self.is_apple {
                        out.u32(16 + 6 * pairs.len() as u32);
                        out.words([u16::from(coverage) << 8, tuple_index]);
                    } else {
                        out.words([0, (14 + 6 * pairs.len()) as u16, coverage.into()]);
                    }
                    out.u16(short(pairs.len(), "pairs")?);
                    out.words(search_hints(pairs.len(), 6));
                    out.words(
                        pairs
                            .iter()
                            .flat_map(|&([left, right], value)| [left, right, value as u16]),
                    );
                }
            }
        }
        Ok(out)
    }

    fn to_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
        xml.value("version", if self.is_apple { "1.0" } else { "0" });
        for subtable in &self.subtables {
            match subtable {
                Subtable::Other(format, bytes) => {
                    xml.tag("kernsubtable").with("format", *format).begin();
                    xml.hex(bytes);
                }
                &Subtable::Pairs { coverage, tuple_index, ref pairs } => {
                    let tag = xml.tag("kernsubtable").with("coverage", coverage).with("format", 0);
                    tag.with_some("tupleIndex", self.is_apple.then_some(tuple_index)).begin();
                    let mut named: Vec<_> = pairs
                        .iter()
                        .map(|&(pair, value)| (pair.map(|id| context.glyphs().name(id)), value))
                        .collect();
                    named.sort();
                    named.iter().for_each(|([left, right], value)| {
                        xml.tag("pair").with("l", left).with("r", right).with("v", *value).empty()
                    });
                }
            }
            xml.end();
        }
        Ok(())
    }

    fn from_xml(element: Element<'_>, context: Context<'_>) -> Result<Self> {
        element.allow(&["version", "kernsubtable"])?;
        let glyphs = context.glyphs();
        let pair = |pair: Element<'_>| {
            Ok(([pair.glyph("l", glyphs)?, pair.glyph("r", glyphs)?], pair.integer("v")?))
        };
        let subtable = |element: Element<'_>| {
            Ok(match element.integer("format")? {
                0 => Subtable::Pairs {
                    coverage: element.integer("coverage")?,
                    tuple_index: element.integer_or("tupleIndex", 0)?,
                    pairs: last_of_each(element.each("pair", pair)?),
                },
                format => Subtable::Other(format, element.hex()?),
            })
        };
        let is_apple = element.child("version")?.integer::<u16>("value")? == 1;
        Ok(Self {
            is_apple,
            subtables: element.all("kernsubtable").map(subtable).collect::<Result<_>>()?,
        })
    }
}
