//! Lays out a `CFF` or `CFF2` table.

use punchcut_model::Result;

use super::dict::push_offsets;
use super::{Cff, Subfont, Version, fault, key};

impl Cff {
    pub fn write(&self) -> Result<Vec<u8>> {
        let is_cff = self.version == Version::Cff;
        if self.subfonts.is_empty() || (is_cff && self.charset.len() != self.charstrings.len()) {
            return Err(fault("a Private DICT or a glyph's name is missing"));
        }
        // Offsets have a fixed size, so a trial with any values gives the size of the head.
        let mut parts = self.parts()?;
        let privates =
            self.subfonts.iter().map(|s| self.private_part(s)).collect::<Result<Vec<_>>>()?;
        let head_size = self.head(&parts, 0, (0, 0))?.len();
        let font_dicts = |start: usize| {
            let mut offset = start;
            let dict = |(subfont, (size, data)): (&Subfont, &(usize, Vec<u8>))| {
                let mut dict = subfont.dict.write();
                push_offsets(key::PRIVATE, &[*size, offset], &mut dict);
                offset += data.len();
                dict
            };
            self.index(&self.subfonts.iter().zip(&privates).map(dict).collect::<Vec<_>>())
        };
        let private_start = head_size + parts.iter().map(|part| part.1.len()).sum::<usize>();
        if let Some((key::FD_ARRAY, data)) = parts.last_mut() {
            *data = font_dicts(private_start + font_dicts(0)?.len())?;
        }
        let mut table = self.head(&parts, head_size, (privates[0].0, private_start))?;
        parts.iter().for_each(|(_, data)| table.extend(data));
        privates.iter().for_each(|(_, data)| table.extend(data));
        Ok(table)
    }

    /// What the Top DICT points to, in order. The Font DICTs come last and are not filled in yet.
    fn parts(&self) -> Result<Vec<(u16, Vec<u8>)>> {
        let mut parts = Vec::new();
        if self.version == Version::Cff {
            parts.push((key::CHARSET, charset(self.charset.get(1..).unwrap_or_default())));
            if !self.encoding.is_empty() {
                parts.push((key::ENCODING, self.encoding.clone()));
            }
        } else if let Some(data) = self.store_bytes()? {
            let size = u16::try_from(data.len()).unwrap_or(u16::MAX);
            parts.push((key::VARIATION_STORE, [&size.to_be_bytes(), &data[..]].concat()));
        }
        if self.has_font_dicts() && (self.version == Version::Cff || self.subfonts.len() > 1) {
            parts.push((key::FD_SELECT, self.fd_select()));
        }
        parts.push((key::CHARSTRINGS, self.index(&self.charstrings)?));
        if self.has_font_dicts() {
            parts.push((key::FD_ARRAY, Vec::new()));
        }
        Ok(parts)
    }

    /// Everything up to the end of the global subroutines, for `parts` that begin at `start`.
    fn head(
        &self,
        parts: &[(u16, Vec<u8>)],
        start: usize,
        private: (usize, usize),
    ) -> Result<Vec<u8>> {
        let (mut top, mut offset) = (self.top.write(), start);
        for (key, data) in parts {
            push_offsets(*key, &[offset], &mut top);
            offset += data.len();
        }
        if !self.has_font_dicts() {
            push_offsets(key::PRIVATE, &[private.0, private.1], &mut top);
        }
        let front = if self.version == Version::Cff {
            let name = self.index(&[self.name.clone().into_bytes()])?;
            [vec![1, 0, 4, 4], name, self.index(&[top])?, self.index(&self.strings.0)?].concat()
        } else {
            let size = u16::try_from(top.len()).map_err(|_| fault("the Top DICT is too large"))?;
            [&[2, 0, 5], &size.to_be_bytes()[..], &top].concat()
        };
        Ok([front, self.index(&self.global_subrs)?].concat())
    }

    /// The size of a Private DICT, and its bytes followed by the local subroutines.
    fn private_part(&self, subfont: &Subfont) -> Result<(usize, Vec<u8>)> {
        let mut data = subfont.private.write();
        if subfont.subrs.is_empty() {
            return Ok((data.len(), data));
        }
        let size = data.len() + 6;
        push_offsets(key::SUBRS, &[size], &mut data);
        data.extend(self.index(&subfont.subrs)?);
        Ok((size, data))
    }

    fn index(&self, items: &[Vec<u8>]) -> Result<Vec<u8>> {
        let count_size = if self.version == Version::Cff { 2 } else { 4 };
        let end = 1 + items.iter().map(Vec::len).sum::<usize>();
        if items.len() as u64 >> (8 * count_size) != 0 || u32::try_from(end).is_err() {
            return Err(fault("an INDEX is too large"));
        }
        let mut out = Vec::with_capacity(end + 4 * items.len() + 8);
        push_uint(items.len(), count_size, &mut out);
        if !items.is_empty() {
            let (size, mut offset) = (end.ilog2() as usize / 8 + 1, 1);
            out.push(size as u8);
            push_uint(offset, size, &mut out);
            for item in items {
                offset += item.len();
                push_uint(offset, size, &mut out);
            }
            items.iter().for_each(|item| out.extend(item));
        }
        Ok(out)
    }

    fn fd_select(&self) -> Vec<u8> {
        let mut chosen = self.subfont_of_glyph.clone();
        chosen.resize(self.charstrings.len(), 0);
        let (format, glyph_size, dict_size) =
            if self.subfonts.len() > 256 { (4, 4, 2) } else { (3, 2, 1) };
        let (mut out, mut first) = (vec![format], 0);
        push_uint(chosen.chunk_by(u16::eq).count(), glyph_size, &mut out);
        for run in chosen.chunk_by(u16::eq) {
            push_uint(first, glyph_size, &mut out);
            push_uint(run[0].into(), dict_size, &mut out);
            first += run.len();
        }
        push_uint(first, glyph_size, &mut out);
        out
    }
}

fn push_uint(number: usize, size: usize, out: &mut Vec<u8>) {
    out.extend(&(number as u32).to_be_bytes()[4 - size..]);
}

/// The shortest of the three formats: a list, or ranges with a count of one or two bytes.
fn charset(ids: &[u16]) -> Vec<u8> {
    let format = |count_size: usize| {
        let mut out = vec![count_size as u8];
        let runs = ids.chunk_by(|a, b| a.checked_add(1) == Some(*b));
        for range in runs.flat_map(|run| run.chunks(1 << (8 * count_size))) {
            push_uint(range[0].into(), 2, &mut out);
            push_uint(range.len() - 1, count_size, &mut out);
        }
        out
    };
    (0..3).map(format).min_by_key(Vec::len).unwrap_or_default()
}
