//! Reads and writes big-endian numbers.

use punchcut_model::{Error, Result, round};

use crate::fault::fault;

/// Says what ended too soon, and where.
#[derive(Clone)]
pub struct Reader<'a> {
    data: &'a [u8],
    /// Where `data` ends, counted from the start of the subject.
    end: usize,
    /// What the data is, such as `the CFF table`.
    subject: &'static str,
}

impl<'a> Reader<'a> {
    pub fn new(data: &'a [u8], subject: &'static str) -> Self {
        Self { data, end: data.len(), subject }
    }

    /// A reader for a table that the caller names in errors.
    pub fn of_table(data: &'a [u8]) -> Self {
        Self::new(data, "the data")
    }

    pub fn is_empty(&self) -> bool {
        self.data.is_empty()
    }

    pub fn rest(&self) -> &'a [u8] {
        self.data
    }

    pub fn position(&self) -> usize {
        self.end - self.data.len()
    }

    #[inline]
    pub fn take(&mut self, size: usize) -> Result<&'a [u8]> {
        self.data.split_off(..size).ok_or_else(|| self.ended(size))
    }

    #[cold]
    fn ended(&self, size: usize) -> Error {
        let (subject, needed) = (self.subject, self.position().saturating_add(size));
        fault(format!("{subject} ends too soon, at byte {} of the {needed} needed", self.end))
    }

    /// A reader that starts `offset` bytes further on.
    pub fn at(&self, offset: usize) -> Result<Self> {
        let mut reader = self.clone();
        reader.take(offset)?;
        Ok(reader)
    }

    /// A reader for the next `size` bytes.
    pub fn part(&mut self, size: usize) -> Result<Self> {
        Ok(Self { data: self.take(size)?, end: self.position(), subject: self.subject })
    }

    /// An unsigned number of one to four bytes.
    #[inline]
    pub fn uint(&mut self, size: usize) -> Result<usize> {
        Ok(self.take(size)?.iter().fold(0, |number, &byte| number << 8 | usize::from(byte)))
    }

    /// A signed number of one to eight bytes.
    pub fn int(&mut self, size: usize) -> Result<i64> {
        let bits = self.take(size)?.iter().fold(0, |number, &byte| number << 8 | i64::from(byte));
        Ok(bits << (64 - 8 * size) >> (64 - 8 * size))
    }

    #[inline]
    pub fn u8(&mut self) -> Result<u8> {
        Ok(self.take(1)?[0])
    }

    pub fn u16(&mut self) -> Result<u16> {
        Ok(self.uint(2)? as u16)
    }

    pub fn i16(&mut self) -> Result<i16> {
        Ok(self.u16()? as i16)
    }

    pub fn u32(&mut self) -> Result<u32> {
        Ok(self.uint(4)? as u32)
    }

    pub fn tag(&mut self) -> Result<[u8; 4]> {
        Ok(self.u32()?.to_be_bytes())
    }

    /// The next `N` numbers of 16 bits.
    pub fn words<const N: usize>(&mut self) -> Result<[u16; N]> {
        let pairs = self.take(2 * N)?.as_chunks().0;
        Ok(std::array::from_fn(|index| u16::from_be_bytes(pairs[index])))
    }

    pub fn word_list(&mut self, count: usize) -> Result<Vec<u16>> {
        let pairs = self.take(count.saturating_mul(2))?.as_chunks().0;
        Ok(pairs.iter().copied().map(u16::from_be_bytes).collect())
    }
}

/// Appends big-endian numbers.
pub trait Put {
    /// The last `size` bytes of `value`.
    fn int(&mut self, value: i64, size: usize);

    #[inline]
    fn u16(&mut self, value: u16) {
        self.int(value.into(), 2);
    }

    #[inline]
    fn i16(&mut self, value: i16) {
        self.int(value.into(), 2);
    }

    #[inline]
    fn u32(&mut self, value: u32) {
        self.int(value.into(), 4);
    }

    fn words(&mut self, words: impl IntoIterator<Item = u16>) {
        words.into_iter().for_each(|word| self.u16(word));
    }
}

impl Put for Vec<u8> {
    #[inline]
    fn int(&mut self, value: i64, size: usize) {
        self.extend_from_slice(&value.to_be_bytes()[8 - size..]);
    }
}

/// `value` rounded, if `T` can hold that.
#[inline]
pub fn fit<T: TryFrom<i64>>(value: f64) -> Option<T> {
    T::try_from(round(value) as i64).ok().filter(|_| !value.is_nan())
}

/// A count, size or offset as 16 bits, or an error that says that there are too many `things`.
pub(crate) fn short(count: usize, things: &str) -> Result<u16> {
    u16::try_from(count).map_err(|_| fault(format!("there are too many {things} to store")))
}

/// The three hints for a binary search that follow a count of records of `size` bytes.
pub(crate) fn search_hints(count: usize, size: usize) -> [u16; 3] {
    let levels = count.max(1).ilog2();
    let range = size << levels;
    [range as u16, levels as u16, (count * size).saturating_sub(range).min(0xFFFF) as u16]
}
