//! Reads big-endian numbers, and says what ended too soon.

use punchcut_model::{Diagnostic, Result};

#[derive(Clone)]
pub(crate) struct Reader<'a> {
    data: &'a [u8],
    /// What the data is, such as `the CFF table`.
    subject: &'static str,
}

impl<'a> Reader<'a> {
    pub fn new(data: &'a [u8], subject: &'static str) -> Self {
        Self { data, subject }
    }

    pub fn is_empty(&self) -> bool {
        self.data.is_empty()
    }

    pub fn rest(&self) -> &'a [u8] {
        self.data
    }

    #[inline]
    pub fn take(&mut self, size: usize) -> Result<&'a [u8]> {
        self.data.split_off(..size).ok_or_else(|| self.ended())
    }

    #[cold]
    fn ended(&self) -> punchcut_model::Error {
        Diagnostic::error(format!("{} ends too soon", self.subject)).into()
    }

    /// A reader for the next `size` bytes.
    pub fn part(&mut self, size: usize) -> Result<Self> {
        Ok(Self::new(self.take(size)?, self.subject))
    }

    /// An unsigned number of one to four bytes.
    pub fn uint(&mut self, size: usize) -> Result<usize> {
        Ok(self.take(size)?.iter().fold(0, |number, &byte| number << 8 | usize::from(byte)))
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
}
