//! The plain tables that have an entry for each glyph, or for some.

use punchcut_model::{Diagnostic, Diagnostics, Result};
use punchcut_tables::Font;
use punchcut_tables::bytes::Put;
use punchcut_tables::internal::{Hdmx, Kern, KernSubtable, Ltsh, Metrics, Reader, Record, fault};

use super::glyphs::Renumbering;

/// The entry of each new glyph. One that only fills a gap gets a blank.
fn picked<T: Copy + Default>(entries: &[T], sources: &[Option<u16>]) -> Result<Vec<T>> {
    let entry = |source: &Option<u16>| {
        source.map_or(Some(T::default()), |id| entries.get(usize::from(id)).copied())
    };
    sources
        .iter()
        .map(entry)
        .collect::<Option<_>>()
        .ok_or_else(|| fault("it has fewer glyphs than the font"))
}

pub(super) fn metrics(font: &Font, tag: &str, sources: &[Option<u16>]) -> Result<Metrics> {
    picked(&font.table::<Metrics>(tag)?.0, sources).map(Metrics)
}

pub(super) fn device_widths(font: &Font, sources: &[Option<u16>]) -> Result<Hdmx> {
    let table = font.table::<Hdmx>("hdmx")?;
    table
        .0
        .iter()
        .map(|(size, widths)| Ok((*size, picked(widths, sources)?)))
        .collect::<Result<_>>()
        .map(Hdmx)
}

pub(super) fn linear_thresholds(font: &Font, sources: &[Option<u16>]) -> Result<Ltsh> {
    picked(&font.table::<Ltsh>("LTSH")?.0, sources).map(Ltsh)
}

pub(super) fn vertical_origins(vorg: &mut Record, ids: &Renumbering) {
    vorg.retain("VOriginRecord", |record| ids.glyphs(record.get_mut("glyphName")));
}

/// A baseline may follow a point of a glyph. If the glyph goes, its plain coordinate is left.
pub(super) fn baselines(base: &mut Record, ids: &Renumbering) {
    base.visit(&mut |record| {
        if record
            .position("ReferenceGlyph")
            .is_some_and(|field| !ids.glyphs(&mut record.fields[field]))
        {
            record.reshape("BaseCoord", 1);
        }
    });
}

/// `kern`, unless no pair is left.
pub(super) fn kerning(
    font: &Font,
    ids: &Renumbering,
    warnings: &Diagnostics,
) -> Result<Option<Kern>> {
    let mut kern = Kern::clone(&*font.table("kern")?);
    kern.subtables.retain_mut(|subtable| match subtable {
        KernSubtable::Pairs { pairs, .. } => {
            pairs.retain_mut(|(glyphs, _)| {
                ids.id(glyphs[0])
                    .zip(ids.id(glyphs[1]))
                    .inspect(|&new| *glyphs = new.into())
                    .is_some()
            });
            !pairs.is_empty()
        }
        KernSubtable::Other(format, _) => {
            let message =
                format!("a 'kern' subtable of format {format} cannot be subset, and is dropped");
            warnings.push(Diagnostic::warning("dropped-table", message));
            false
        }
    });
    Ok((!kern.subtables.is_empty()).then_some(kern))
}

/// [`sbix`](https://learn.microsoft.com/typography/opentype/spec/sbix), which has an image of each
/// glyph for each size.
pub(super) fn bitmaps(font: &Font, sources: &[Option<u16>]) -> Result<Vec<u8>> {
    let data = font.data("sbix")?;
    let (whole, mut header) = (Reader::of_table(&data), Reader::of_table(&data));
    let mut out = header.take(4)?.to_vec();
    let (count, mut strikes) = (header.uint(4)?, Vec::new());
    out.u32(count as u32);
    for _ in 0..count {
        let strike = whole.at(header.uint(4)?)?;
        out.u32((8 + 4 * count + strikes.len()) as u32);
        strikes.extend(strike.clone().take(4)?);
        let (start, mut images) = (8 + 4 * sources.len(), Vec::<u8>::new());
        for source in sources {
            strikes.u32((start + images.len()) as u32);
            if let Some(id) = *source {
                images.extend(image(&strike, id)?);
            }
        }
        strikes.u32((start + images.len()) as u32);
        strikes.extend(images);
        if strikes.len() as u64 > punchcut_model::limits::UNPACKED_FONT_BYTES {
            return Err(fault("the data expands too far"));
        }
    }
    Ok([out, strikes].concat())
}

/// A glyph's record in a strike. For one that repeats another glyph, it is that glyph's record.
fn image<'a>(strike: &Reader<'a>, id: u16) -> Result<&'a [u8]> {
    let stored = |id: u16| {
        let mut offsets = strike.at(4 + 4 * usize::from(id))?;
        let (start, end) = (offsets.uint(4)?, offsets.uint(4)?);
        strike.at(start)?.take(end.saturating_sub(start))
    };
    match stored(id)? {
        &[_, _, _, _, b'd', b'u', b'p', b'e', high, low, ..] => {
            stored(u16::from_be_bytes([high, low]))
        }
        record => Ok(record),
    }
}
