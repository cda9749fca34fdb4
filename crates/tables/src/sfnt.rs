//! The directory that holds a font's tables together, alone or in a collection.

use punchcut_model::{Diagnostic, Result, counted, limits};

use crate::bytes::{Put, Reader, search_hints, short};
use crate::fault::{fault, in_table};
use crate::tag::tag_text;
use crate::woff::{collection_size, decode_member};

pub(crate) const TRUETYPE: [u8; 4] = [0, 1, 0, 0];
/// What the checksums of a whole font add up to.
const FONT_CHECKSUM: u32 = 0xB1B0_AFBA;
/// Where `head` has the number that makes them do so.
const ADJUSTMENT: std::ops::Range<usize> = 8..12;

/// What a font's directory says of one table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableEntry {
    /// The table's tag, such as `glyf`.
    pub tag: [u8; 4],
    /// The checksum that the file states for it.
    pub checksum: u32,
    /// Where it starts in the file, in bytes.
    pub offset: usize,
    /// Its length in bytes.
    pub length: usize,
}

impl TableEntry {
    pub(crate) fn data<'a>(&self, file: &'a [u8]) -> Result<&'a [u8]> {
        let data =
            Reader::new(file, "the file").at(self.offset).and_then(|mut at| at.take(self.length));
        data.map_err(in_table(&tag_text(self.tag)))
    }
}

/// The directory of a font, or of font number `member` of a collection.
/// For WOFF and WOFF2 it is that of the unpacked font.
pub fn table_directory(file: &[u8], member: Option<usize>) -> Result<Vec<TableEntry>> {
    Ok(Directory::read(&decode_member(file, member)?, member)?.entries)
}

/// How many fonts a file has: one, unless it is a collection.
pub fn member_count(file: &[u8]) -> Result<usize> {
    let count = match file.split_at_checked(4) {
        Some((b"ttcf", _)) => Reader::new(file, "the font's directory").at(8)?.uint(4)?,
        Some((b"wOF2", rest)) if rest.starts_with(b"ttcf") => collection_size(file)?,
        _ => 1,
    };
    if count == 0 { Err(fault("the collection has no font")) } else { Ok(count) }
}

pub(crate) struct Directory {
    pub version: [u8; 4],
    pub entries: Vec<TableEntry>,
}

impl Directory {
    pub fn read(file: &[u8], member: Option<usize>) -> Result<Self> {
        let whole = Reader::new(file, "the font's directory");
        let mut reader = whole.clone();
        if file.starts_with(b"ttcf") {
            let chosen = choose_member(member, whole.at(8)?.uint(4)?)?;
            reader = whole.at(whole.at(12 + 4 * chosen)?.uint(4)?)?;
        }
        let version = reader.tag()?;
        if !matches!(&version, &TRUETYPE | b"OTTO" | b"true") {
            return Err(fault("the file is no TrueType, OpenType, WOFF or WOFF2 font"));
        }
        let [count, ..] = reader.words::<4>()?;
        let entry = |_| {
            let (tag, checksum) = (reader.tag()?, reader.u32()?);
            Ok(TableEntry { tag, checksum, offset: reader.uint(4)?, length: reader.uint(4)? })
        };
        let entries = (0..count).map(entry).collect::<Result<Vec<_>>>()?;
        let sizes = entries.iter().filter_map(|entry| Some(entry.data(file).ok()?.len() as u64));
        if sizes.sum::<u64>() > limits::UNPACKED_FONT_BYTES {
            return Err(fault(format!(
                "the tables take over {} MiB",
                limits::UNPACKED_FONT_BYTES >> 20
            )));
        }
        Ok(Self { version, entries })
    }
}

pub(crate) fn choose_member(member: Option<usize>, count: usize) -> Result<usize> {
    member.or((count == 1).then_some(0)).filter(|&member| member < count).ok_or_else(|| {
        let fault =
            Diagnostic::error(format!("the file is a collection of {}", counted(count, "font")));
        let last = count.saturating_sub(1);
        fault.help(format!("choose one by its number, from 0 to {last}, as with 'ttx -y 0' or 'subset --font-number=0'")).into()
    })
}

fn checksum(padded: &[u8]) -> u32 {
    padded.as_chunks().0.iter().fold(0, |sum, &word| sum.wrapping_add(u32::from_be_bytes(word)))
}

/// A font with its tables in the given order, and its checksums right.
pub(crate) fn write(version: [u8; 4], tables: &[([u8; 4], &[u8])]) -> Result<Vec<u8>> {
    let mut directory = version.to_vec();
    directory.u16(short(tables.len(), "tables")?);
    directory.words(search_hints(tables.len(), 16));
    let (mut out, mut records, mut adjustment) =
        (vec![0; 12 + 16 * tables.len()], Vec::new(), None);
    for &(tag, data) in tables {
        let start = out.len();
        out.extend_from_slice(data);
        out.resize(out.len().next_multiple_of(4), 0);
        if tag == *b"head" && data.len() >= ADJUSTMENT.end {
            out[start..][ADJUSTMENT].fill(0);
            adjustment = Some(start);
        }
        records.push([
            u32::from_be_bytes(tag),
            checksum(&out[start..]),
            start as u32,
            data.len() as u32,
        ]);
    }
    u32::try_from(out.len()).map_err(|_| fault("the font is larger than 4 GiB"))?;
    records.sort_unstable();
    records.iter().flatten().for_each(|&field| directory.u32(field));
    out[..directory.len()].copy_from_slice(&directory);
    if let Some(head) = adjustment {
        let value = FONT_CHECKSUM.wrapping_sub(checksum(&out));
        out[head..][ADJUSTMENT].copy_from_slice(&value.to_be_bytes());
    }
    Ok(out)
}
