//! The structures that all layout tables are built from.

use std::cell::Cell;

use write_fonts::read::{FontData, ReadError};

pub type Read<T> = Result<T, ReadError>;

/// A place in a table. Offsets can share data without end, so all reading draws on one budget.
#[derive(Clone, Copy)]
pub struct Data<'a> {
    pub bytes: FontData<'a>,
    pub budget: &'a Cell<usize>,
}

impl Data<'_> {
    pub fn spend(self, amount: usize) -> Read<()> {
        let left = self.budget.get().checked_sub(amount);
        self.budget.set(
            left.ok_or(ReadError::MalformedData(
                "they describe more rules than any real font has",
            ))?,
        );
        Ok(())
    }

    /// The 16-bit word at `index`.
    pub fn word(self, index: usize) -> Read<u16> {
        self.spend(1)?;
        self.bytes.read_at(2 * index)
    }

    pub fn signed(self, index: usize) -> Read<i16> {
        Ok(self.word(index)? as i16)
    }

    pub fn words(self, start: usize, count: usize) -> Read<Vec<u16>> {
        (start..start + count).map(|index| self.word(index)).collect()
    }

    /// The words after the count at `index`.
    pub fn counted(self, index: usize) -> Read<Vec<u16>> {
        self.words(index + 1, self.word(index)?.into())
    }

    pub fn tag(self, index: usize) -> Read<String> {
        let tag = self.bytes.read_at::<u32>(2 * index)?.to_be_bytes();
        Ok(String::from_utf8_lossy(&tag)
            .trim_end()
            .replace(|c: char| !c.is_ascii_alphanumeric(), "_"))
    }

    pub fn at(self, offset: usize) -> Read<Self> {
        Ok(Self { bytes: self.bytes.split_off(offset).ok_or(ReadError::OutOfBounds)?, ..self })
    }

    /// What the offset at `index` points to, unless it is null.
    pub fn optional(self, index: usize) -> Read<Option<Self>> {
        Some(self.word(index)?)
            .filter(|&offset| offset != 0)
            .map(|offset| self.at(offset.into()))
            .transpose()
    }

    pub fn child(self, index: usize) -> Read<Self> {
        self.optional(index)?.ok_or(ReadError::NullOffset)
    }

    pub fn far_child(self, index: usize) -> Read<Self> {
        self.at(self.bytes.read_at::<u32>(2 * index)? as usize)
    }

    /// What the offsets after the count at `index` point to.
    pub fn children(self, index: usize) -> Read<Vec<Self>> {
        (1..=self.word(index)?.into()).map(|number: usize| self.child(index + number)).collect()
    }

    /// The glyphs of a coverage table.
    pub fn covered(self) -> Read<Vec<u16>> {
        if self.word(0)? == 1 {
            self.counted(1)
        } else {
            Ok(self.ranges()?.into_iter().map(|pair| pair.0).collect())
        }
    }

    fn ranges(self) -> Read<Vec<(u16, u16)>> {
        let mut all = Vec::new();
        for &[first, last, value] in self.words(2, 3 * usize::from(self.word(1)?))?.as_chunks().0 {
            self.spend(last.saturating_sub(first).into())?;
            all.extend((first..=last).map(|glyph| (glyph, value)));
        }
        Ok(all)
    }

    /// The glyphs of each class in the class definition at `index`, in a font of `count` glyphs.
    pub fn classes(self, index: usize, count: usize) -> Read<Vec<Vec<u16>>> {
        self.spend(count)?;
        let listed = match self.optional(index)? {
            None => Vec::new(),
            Some(table) if table.word(0)? == 1 => {
                (table.word(1)?..=u16::MAX).zip(table.counted(2)?).collect()
            }
            Some(table) => table.ranges()?,
        };
        let mut of_glyph = vec![0; count];
        for (glyph, class) in listed {
            of_glyph
                .get_mut(usize::from(glyph))
                .into_iter()
                .for_each(|slot| *slot = usize::from(class));
        }
        let mut classes = vec![Vec::new(); of_glyph.iter().max().map_or(1, |last| last + 1)];
        self.spend(classes.len())?;
        of_glyph
            .into_iter()
            .zip(0..=u16::MAX)
            .for_each(|(class, glyph)| classes[class].push(glyph));
        Ok(classes)
    }
}
