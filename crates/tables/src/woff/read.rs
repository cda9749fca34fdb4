//! Unpacks WOFF and WOFF2.

use std::borrow::Cow;
use std::io::Read;

use punchcut_model::{Result, limits};

use super::numbers::{read_base128, read_short};
use super::{HEAD_LOCA_FORMAT, KNOWN_TAGS, Tables, fault, glyf, sfnt};
use crate::bytes::Reader;
use crate::fault::in_table;
use crate::sfnt::choose_member;
use crate::tag::tag_text;

/// The font inside a WOFF or WOFF2 file. Any other data is returned as it is.
pub fn decode(file: &[u8]) -> Result<Cow<'_, [u8]>> {
    decode_member(file, None)
}

/// Like [`decode`], with the number of the font to take from a collection.
pub(crate) fn decode_member(file: &[u8], member: Option<usize>) -> Result<Cow<'_, [u8]>> {
    let tables = match file.first_chunk() {
        Some(b"wOFF") => woff_tables(file)?,
        Some(b"wOF2") => woff2_tables(file, member)?,
        _ => return Ok(Cow::Borrowed(file)),
    };
    Ok(Cow::Owned(sfnt(&tables)))
}

fn check_size(total: u64) -> Result<()> {
    if total > limits::UNPACKED_FONT_BYTES {
        return Err(fault(format!("it unpacks to over {} MiB", limits::UNPACKED_FONT_BYTES >> 20)));
    }
    Ok(())
}

fn unpack(stream: impl Read, size: usize) -> Result<Vec<u8>> {
    let mut data = Vec::new();
    match stream.take(size as u64 + 1).read_to_end(&mut data) {
        Ok(read) if read == size => Ok(data),
        _ => Err(fault("its compressed data is damaged")),
    }
}

/// The number of tables, from the part of the header that both versions share.
fn table_count(header: &mut Reader<'_>) -> Result<u16> {
    header.take(12)?;
    let count = header.u16()?;
    // The directory of an unpacked font cannot describe more.
    if count >= 4096 { Err(fault("it has too many tables")) } else { Ok(count) }
}

fn woff_tables(file: &[u8]) -> Result<Tables> {
    let mut reader = Reader::new(file, "the WOFF file");
    let count = table_count(&mut reader.part(44)?)?;
    let mut total = 0;
    let table = |_| {
        let (tag, offset, stored, size, _) =
            (reader.u32()?, reader.uint(4)?, reader.uint(4)?, reader.uint(4)?, reader.u32()?);
        total += size as u64;
        check_size(total)?;
        let inflate = |data: &[u8]| match stored == size {
            true => Ok(data.to_vec()),
            false => unpack(flate2::bufread::ZlibDecoder::new(data), size),
        };
        let data = Reader::new(file, "the WOFF file").at(offset).and_then(|mut at| at.take(stored));
        let tag = tag.to_be_bytes();
        Ok((tag, data.and_then(inflate).map_err(in_table(&tag_text(tag)))?))
    };
    (0..count).map(table).collect()
}

struct Entry {
    tag: [u8; 4],
    is_transformed: bool,
    size: usize,
}

fn entry(reader: &mut Reader<'_>) -> Result<Entry> {
    let flags = reader.u8()?;
    let tag = match KNOWN_TAGS.as_chunks().0.get(usize::from(flags & 63)) {
        Some(&tag) => tag,
        None => reader.u32()?.to_be_bytes(),
    };
    let is_transformed = match (&tag, flags >> 6) {
        (b"glyf" | b"loca", 0) | (b"hmtx", 1) => true,
        (b"glyf" | b"loca", 3) | (_, 0) => false,
        _ => return Err(fault("a table has an unknown transform")),
    };
    let unpacked = read_base128(reader)?;
    Ok(Entry {
        tag,
        is_transformed,
        size: if is_transformed { read_base128(reader)? } else { unpacked },
    })
}

/// How many fonts a WOFF2 collection has.
pub(crate) fn collection_size(file: &[u8]) -> Result<usize> {
    let mut reader = Reader::new(file, "the WOFF2 file");
    for _ in 0..table_count(&mut reader.part(48)?)? {
        entry(&mut reader)?;
    }
    Ok(read_short(&mut reader.at(4)?)?.into())
}

/// Which of the `count` tables belong to one font of a collection.
fn member_tables(
    reader: &mut Reader<'_>,
    count: usize,
    member: Option<usize>,
) -> Result<Vec<bool>> {
    let (_, fonts) = (reader.u32()?, read_short(reader)?.into());
    let (chosen, mut is_used) = (choose_member(member, fonts)?, vec![false; count]);
    for font in 0..fonts {
        let (tables, _) = (read_short(reader)?, reader.u32()?);
        for _ in 0..tables {
            let entry = is_used.get_mut(usize::from(read_short(reader)?));
            *entry.ok_or_else(|| fault("a font of the collection lists a missing table"))? |=
                font == chosen;
        }
    }
    Ok(is_used)
}

fn woff2_tables(file: &[u8], member: Option<usize>) -> Result<Tables> {
    let mut reader = Reader::new(file, "the WOFF2 file");
    let mut header = reader.part(48)?;
    let (count, _, packed_size) = (table_count(&mut header)?, header.take(6)?, header.uint(4)?);
    let entries = (0..count).map(|_| entry(&mut reader)).collect::<Result<Vec<_>>>()?;
    let is_used = match &file[4..8] {
        b"ttcf" => member_tables(&mut reader, entries.len(), member)?,
        _ => vec![true; entries.len()],
    };
    let total = entries.iter().map(|entry| entry.size as u64).sum();
    check_size(total)?;
    let data =
        unpack(brotli::Decompressor::new(reader.take(packed_size)?, 1 << 16), total as usize)?;
    let mut data = Reader::new(&data, "the WOFF2 file");
    let (mut tables, mut transformed) = (Tables::new(), Vec::new());
    for (entry, is_used) in entries.iter().zip(is_used) {
        let table = data.take(entry.size)?;
        if is_used {
            tables.insert(entry.tag, table.to_vec());
            transformed.extend(entry.is_transformed.then_some(entry.tag));
        }
    }

    let is_transformed = |tag: &[u8; 4]| transformed.contains(tag);
    let mut left_edges = None;
    if is_transformed(b"glyf") {
        let rebuilt = glyf::rebuild(&tables[b"glyf"]).map_err(in_table("glyf"))?;
        if let Some(format) =
            tables.get_mut(b"head").and_then(|head| head.get_mut(HEAD_LOCA_FORMAT))
        {
            *format = rebuilt.is_long.into();
        }
        tables.extend([(*b"glyf", rebuilt.glyf), (*b"loca", rebuilt.loca)]);
        left_edges = Some(rebuilt.left_edges);
    }
    if is_transformed(b"hmtx") {
        let left_edges = left_edges.ok_or_else(|| fault("hmtx is transformed and glyf is not"))?;
        let hhea = tables.get(b"hhea").and_then(|hhea| hhea.get(34..)).unwrap_or_default();
        let advances = Reader::new(hhea, "the hhea table").uint(2)?;
        tables.insert(*b"hmtx", rebuild_hmtx(&tables[b"hmtx"], advances, &left_edges)?);
    }
    Ok(tables)
}

/// The transform leaves out side bearings that equal the left edges of the glyphs.
fn rebuild_hmtx(data: &[u8], advance_count: usize, left_edges: &[[u8; 2]]) -> Result<Vec<u8>> {
    let mut reader = Reader::new(data, "the transformed hmtx table");
    let (flags, advances) = (reader.u8()?, reader.take(2 * advance_count)?);
    let mut out = Vec::new();
    for (glyph, edge) in left_edges.iter().enumerate() {
        out.extend(advances.get(2 * glyph..2 * glyph + 2).unwrap_or_default());
        let is_left_out = flags & if glyph < advance_count { 1 } else { 2 } != 0;
        out.extend(if is_left_out { edge } else { reader.take(2)? });
    }
    Ok(out)
}
