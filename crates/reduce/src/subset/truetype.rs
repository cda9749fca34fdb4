//! `glyf`, `loca` and `gvar`. Only the glyphs that stay are read.

use punchcut_model::{Result, Set};
use punchcut_tables::Font;
use punchcut_tables::bytes::Put;
use punchcut_tables::glyf::{Glyph, concatenate, separate};
use punchcut_tables::internal::{Fvar, Glyf, Reader, fault};

use super::SubsetOptions;
use super::glyphs::{GlyphSet, Renumbering};

const EMBEDDED_PEAK: u16 = 0x8000;
const INTERMEDIATE: u16 = 0x4000;
/// The bits that count a glyph's tuples, and those that number a shared peak.
const TWELVE_BITS: u16 = 0x0FFF;

/// The outlines of the glyphs that stay, by their old IDs. The others are empty.
pub(super) struct Outlines(Glyf);

impl Outlines {
    /// Reads these glyphs, and adds their components to them.
    pub fn gather(font: &Font, glyphs: &mut GlyphSet, options: &SubsetOptions) -> Result<Self> {
        if font.field("head", "glyphDataFormat")? != 0.0 {
            return Err(fault("its format is unknown"));
        }
        let (data, loca) = (font.data("glyf")?, font.data("loca")?);
        let is_long = font.field("head", "indexToLocFormat")? != 0.0;
        let records = separate(
            &Reader::of_table(&data),
            Reader::new(&loca, "'loca'"),
            is_long,
            glyphs.room(),
        )?;
        let (mut all, mut waiting) =
            (vec![Glyph::default(); records.len()], Vec::from_iter(glyphs.iter()));
        while let Some(id) = waiting.pop().map(|id| id as usize) {
            if id == 0 && options.empties_notdef() {
                continue;
            }
            all[id] = Glyph::read(records[id].clone()).map_err(font.glyphs().in_glyph(id))?;
            for part in &all[id].components {
                if glyphs.insert(part.glyph.into()).map_err(font.glyphs().in_glyph(id))? {
                    waiting.push(part.glyph.into());
                }
            }
        }
        let glyf = Glyf(all);
        // This finds components that contain themselves.
        glyf.measure(font.glyphs())?;
        Ok(Self(glyf))
    }

    /// The new `glyf` and `loca`, and whether the offsets are long.
    pub fn write(mut self, ids: &Renumbering, hinting: bool) -> Result<(Vec<u8>, Vec<u8>, bool)> {
        let mut records = Vec::new();
        for source in ids.sources() {
            let mut glyph =
                source.map(|id| std::mem::take(&mut self.0.0[usize::from(id)])).unwrap_or_default();
            for part in &mut glyph.components {
                part.glyph = ids.id(part.glyph).unwrap_or(0);
            }
            glyph.instructions.take_if(|_| !hinting);
            records.push(glyph.write()?);
        }
        Ok(concatenate(records.iter().map(Vec::as_slice)))
    }
}

/// `gvar` for the glyphs with these old IDs. Their deltas are copied as they are stored.
pub(super) fn glyph_variations(
    font: &Font,
    sources: &[Option<u16>],
    options: &SubsetOptions,
) -> Result<Vec<u8>> {
    let data = font.data("gvar")?;
    let (whole, mut header) = (Reader::of_table(&data), Reader::of_table(&data));
    let ([_, _, axes, peak_count], peaks_offset) =
        (header.words()?.map(usize::from), header.uint(4)?);
    let ([count, flags], data_offset) = (header.words()?.map(usize::from), header.uint(4)?);
    if (count, axes) != (font.glyphs().len(), font.table::<Fvar>("fvar")?.axes.len()) {
        return Err(fault(format!(
            "its header has {count} glyphs and {axes} axes, which the font does not"
        )));
    }
    let old_peaks =
        whole.at(if peak_count == 0 { 0 } else { peaks_offset })?.take(2 * axes * peak_count)?;
    let stored = separate(&whole.at(data_offset.min(data.len()))?, header, flags & 1 == 1, count)?;
    let (mut records, mut used_peaks) = (Vec::new(), Set::default());
    for source in sources {
        let id = source.filter(|&id| id > 0 || !options.empties_notdef()).map(usize::from);
        records.push(match id.filter(|&id| stored[id].rest().len() >= 4) {
            Some(id) => with_new_peaks(&stored[id], axes, &mut used_peaks)
                .map_err(font.glyphs().in_glyph(id))?,
            None => Vec::new(),
        });
    }
    let mut peaks = Vec::new();
    for &index in &used_peaks {
        let peak = old_peaks.get(2 * axes * index..2 * axes * (index + 1));
        peaks.extend(peak.ok_or_else(|| fault("a tuple uses a shared peak that is missing"))?);
    }
    let (deltas, offsets, is_long) = concatenate(records.iter().map(Vec::as_slice));
    let mut out = Vec::new();
    out.words([1, 0, axes as u16, used_peaks.len() as u16]);
    out.u32(20 + offsets.len() as u32);
    out.words([records.len() as u16, is_long.into()]);
    out.u32((20 + offsets.len() + peaks.len()) as u32);
    Ok([out, offsets, peaks, deltas].concat())
}

/// One glyph's variations, with its shared peaks numbered by their places in `used`.
fn with_new_peaks(stored: &Reader<'_>, axes: usize, used: &mut Set<usize>) -> Result<Vec<u8>> {
    let (mut record, mut headers) = (stored.rest().to_vec(), stored.clone());
    let [count, data_offset] = headers.words()?;
    let mut data = stored.at(data_offset.into())?;
    for _ in 0..count & TWELVE_BITS {
        let [size, flags] = headers.words()?;
        data.take(size.into())?;
        if flags & EMBEDDED_PEAK == 0 {
            let index = used.insert_full(usize::from(flags & TWELVE_BITS)).0 as u16;
            let at = headers.position() - stored.position() - 2;
            record[at..at + 2].copy_from_slice(&(flags & !TWELVE_BITS | index).to_be_bytes());
        }
        let tuples =
            usize::from(flags & EMBEDDED_PEAK != 0) + 2 * usize::from(flags & INTERMEDIATE != 0);
        headers.take(2 * axes * tuples)?;
    }
    Ok(record)
}
