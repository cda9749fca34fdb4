//! Packs a font as WOFF or WOFF2.

use std::io::Read;

use brotli::enc::BrotliEncoderParams;
use brotli::enc::backward_references::BrotliEncoderMode;
use punchcut_model::Result;

use super::numbers::push_base128;
use super::{HEAD_LOCA_FORMAT, KNOWN_TAGS, Tables, fault, glyf, sfnt};
use crate::bytes::{Put, Reader};
use crate::sfnt::Directory;

const HEADER_SIZE: usize = 48;
/// The byte of `head.flags`, and its bit, that say that the font has been repacked without loss.
const HEAD_REPACKED: (usize, u8) = (16, 0x08);

/// A TrueType or CFF font as WOFF.
pub fn encode_woff(font: &[u8]) -> Result<Vec<u8>> {
    let mut entries = Directory::read(font, None)?.entries;
    let start = 44 + 20 * entries.len();
    // The tables stay in their order, which the checksum in `head` depends on.
    entries.sort_by_key(|entry| entry.offset);
    let (mut records, mut data, mut revision) = (Vec::new(), Vec::new(), 0);
    for entry in &entries {
        let (table, mut packed) = (entry.data(font)?, Vec::new());
        let mut encoder = flate2::bufread::ZlibEncoder::new(table, flate2::Compression::best());
        encoder.read_to_end(&mut packed).map_err(fault)?;
        let stored = if packed.len() < table.len() { &packed } else { table };
        let [offset, stored_size, size] =
            [start + data.len(), stored.len(), table.len()].map(|n| n as u32);
        records.push([u32::from_be_bytes(entry.tag), offset, stored_size, size, entry.checksum]);
        data.extend(stored);
        data.resize(data.len().next_multiple_of(4), 0);
        if entry.tag == *b"head" {
            revision = Reader::new(table, "the head table").at(4)?.u32()?;
        }
    }
    records.sort_unstable();
    let mut out = [b"wOFF", &font[..4]].concat();
    [start + data.len(), entries.len() << 16, font.len()].iter().for_each(|&n| out.u32(n as u32));
    out.u32(revision);
    out.resize(44, 0);
    records.iter().flatten().for_each(|&field| out.u32(field));
    out.extend(data);
    Ok(out)
}

/// A TrueType or CFF font as WOFF2, at Brotli's highest quality.
pub fn encode_woff2(font: &[u8]) -> Result<Vec<u8>> {
    let mut tables = read_sfnt(font)?;
    // A signature would not survive the repacking.
    tables.remove(b"DSIG");
    let transformed = normalize(&mut tables)?;
    // The checksum in `head` is that of the font that a reader will unpack.
    let unpacked = sfnt(&tables);
    let tables = read_sfnt(&unpacked)?;

    let (mut directory, mut data) = (Vec::new(), Vec::new());
    let mut order: Vec<_> = tables.iter().collect();
    order.sort_by_key(|&(tag, _)| if tag == b"loca" { (b"glyf", 1) } else { (tag, 0) });
    for (tag, table) in order {
        let stored = match (tag, &transformed) {
            (b"glyf", Some(streams)) => Some(&streams[..]),
            (b"loca", Some(_)) => Some(&[][..]),
            _ => None,
        };
        let known = KNOWN_TAGS.chunks(4).position(|known| known == tag);
        let untransformed =
            if stored.is_none() && matches!(tag, b"glyf" | b"loca") { 0xc0 } else { 0 };
        directory.push(known.unwrap_or(63) as u8 | untransformed);
        directory.extend(if known.is_none() { &tag[..] } else { &[] });
        push_base128(table.len(), &mut directory);
        stored.iter().for_each(|stored| push_base128(stored.len(), &mut directory));
        data.extend(stored.unwrap_or(table));
    }
    let packed = compress(&data)?;
    let size = (HEADER_SIZE + directory.len() + packed.len()).next_multiple_of(4);
    let mut out = [b"wOF2", &font[..4]].concat();
    out.extend(
        [size, tables.len() << 16, unpacked.len(), packed.len()]
            .iter()
            .flat_map(|&n| (n as u32).to_be_bytes()),
    );
    // The version of the file is the font's revision.
    out.extend(&tables[b"head"][4..8]);
    out.resize(HEADER_SIZE, 0);
    out.extend(directory);
    out.extend(packed);
    out.resize(size, 0);
    Ok(out)
}

pub(super) fn read_sfnt(font: &[u8]) -> Result<Tables> {
    let directory = Directory::read(font, None)?;
    directory.entries.iter().map(|entry| Ok((entry.tag, entry.data(font)?.to_vec()))).collect()
}

/// Makes the tables what a reader will unpack, and returns the transformed `glyf` if there is one.
fn normalize(tables: &mut Tables) -> Result<Option<Vec<u8>>> {
    let head = tables.get_mut(b"head").filter(|head| head.len() > HEAD_LOCA_FORMAT);
    let head = head.ok_or_else(|| fault("it has no head table"))?;
    head[HEAD_REPACKED.0] |= HEAD_REPACKED.1;
    let is_long = head[HEAD_LOCA_FORMAT] != 0;
    let (Some(glyf), Some(loca), Some(maxp)) =
        (tables.get(b"glyf"), tables.get(b"loca"), tables.get(b"maxp"))
    else {
        return Ok(None);
    };
    let count = Reader::new(maxp.get(4..).unwrap_or_default(), "the maxp table").u16()?;
    let mut streams = glyf::transform(glyf, loca, is_long, count)?;
    let rebuilt = glyf::rebuild(&streams)?;
    // Readers pad each glyph to four bytes, which may outgrow short offsets.
    streams[7] = rebuilt.is_long.into();
    tables.entry(*b"head").and_modify(|head| head[HEAD_LOCA_FORMAT] = rebuilt.is_long.into());
    tables.extend([(*b"glyf", rebuilt.glyf), (*b"loca", rebuilt.loca)]);
    Ok(Some(streams))
}

fn compress(mut data: &[u8]) -> Result<Vec<u8>> {
    let params = BrotliEncoderParams {
        quality: 11,
        // The smallest window that holds the font: the encoder's memory grows with it.
        lgwin: ((data.len() + 16).next_power_of_two().ilog2() as i32).clamp(18, 24),
        mode: BrotliEncoderMode::BROTLI_MODE_FONT,
        size_hint: data.len(),
        ..BrotliEncoderParams::default()
    };
    let mut packed = Vec::new();
    brotli::BrotliCompress(&mut data, &mut packed, &params).map_err(fault)?;
    Ok(packed)
}
