//! `hmtx` and `vmtx`.

use punchcut_model::Result;

use super::for_each_glyph;
use crate::bytes::{Put, Reader};
use crate::converter::{Context, Converter};
use crate::fault::fault;
use crate::ttx::{Element, XmlWriter};

/// The advance and side bearing of each glyph.
#[derive(Clone)]
pub struct Metrics(pub Vec<(u16, i16)>);

/// The header, its count of advances, and the two attributes of an entry.
fn names(tag: &str) -> [&'static str; 4] {
    match tag {
        "vmtx" => ["vhea", "numberOfVMetrics", "height", "tsb"],
        _ => ["hhea", "numberOfHMetrics", "width", "lsb"],
    }
}

impl Metrics {
    /// How many advances are stored. The last stands for those of the remaining glyphs.
    pub fn advance_count(&self) -> usize {
        self.0.len() - self.0.chunk_by(|a, b| a.0 == b.0).next_back().map_or(0, |run| run.len() - 1)
    }
}

impl Converter for Metrics {
    fn decompile(data: &[u8], context: Context<'_>) -> Result<Self> {
        let ([header, field, ..], glyphs) = (names(context.tag), context.glyphs().len());
        let advances = if context.font.contains(header) {
            context.font.field(header, field)? as usize
        } else {
            glyphs
        };
        if advances == 0 && glyphs > 0 {
            return Err(fault(format!("{field} in {header} is 0")));
        }
        let (mut reader, mut advance) = (Reader::of_table(data), 0);
        let metric = |glyph| {
            advance = if glyph < advances { reader.u16()? } else { advance };
            Ok((advance, reader.i16()?))
        };
        (0..glyphs).map(metric).collect::<Result<_>>().map(Self)
    }

    fn compile(&self, context: Context<'_>) -> Result<Vec<u8>> {
        let has_header = context.font.contains(names(context.tag)[0]);
        let (mut out, advances) =
            (Vec::new(), if has_header { self.advance_count() } else { self.0.len() });
        for (glyph, &(advance, bearing)) in self.0.iter().enumerate() {
            out.words((glyph < advances).then_some(advance));
            out.i16(bearing);
        }
        Ok(out)
    }

    fn to_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
        let [.., advance, bearing] = names(context.tag);
        for (name, metric) in context.glyphs().by_name((0..=u16::MAX).zip(&self.0)) {
            xml.tag("mtx")
                .with("name", name)
                .with(advance, metric.0)
                .with(bearing, metric.1)
                .empty();
        }
        Ok(())
    }

    fn from_xml(element: Element<'_>, context: Context<'_>) -> Result<Self> {
        let [.., advance, bearing] = names(context.tag);
        for_each_glyph(element, "mtx", "name", context, |entry| {
            Ok((entry.integer(advance)?, entry.integer(bearing)?))
        })
        .map(Self)
    }
}
