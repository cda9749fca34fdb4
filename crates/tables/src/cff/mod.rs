//! The [`CFF`](https://adobe-type-tools.github.io/font-tech-notes/pdfs/5176.CFF.pdf) and
//! [`CFF2`](https://learn.microsoft.com/typography/opentype/spec/cff2) tables, in both directions.
//!
//! A charstring has three forms: bytes, [`Token`]s with the subroutine calls flattened away, and a
//! general [`Program`] of one command for each segment.

mod dict;
mod generalize;
mod program;
mod pruning;
mod read;
mod specialize;
mod strings;
mod subroutinize;
#[cfg(test)]
mod tests;
mod token;
mod widths;
mod write;

use punchcut_model::{Diagnostic, Error, Result};
use write_fonts::read::ps::PredefinedEncoding;
use write_fonts::read::{FontData, FontRead};
use write_fonts::tables::variations::ItemVariationStore;

pub use self::dict::{Dict, key};
pub use self::program::{Command, Program, Value};
pub use self::strings::Strings;
pub(crate) use self::token::{Code, MaskSizes, decode};
pub use self::token::{Token, encode, op};
pub use self::widths::Widths;
use crate::fault::each_index;

/// The characters that a PostScript name may not have.
pub const RESERVED_IN_NAMES: &str = "[](){}<>/%";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Version {
    #[default]
    Cff,
    Cff2,
}

impl Version {
    /// The operands that a charstring may have on its stack.
    fn stack_limit(self) -> usize {
        match self {
            Self::Cff => 48,
            Self::Cff2 => 513,
        }
    }
}

/// One font. Its DICTs leave out the entries that are only offsets.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cff {
    pub version: Version,
    /// The PostScript name. This and the next three are empty in `CFF2`.
    pub name: String,
    pub strings: Strings,
    /// The string id or CID of each glyph, `.notdef` included.
    pub charset: Vec<u16>,
    /// The bytes of an encoding of the font's own. A predefined one is an entry of `top`.
    pub encoding: Vec<u8>,
    pub top: Dict,
    pub charstrings: Vec<Vec<u8>>,
    pub global_subrs: Vec<Vec<u8>>,
    /// A `CFF` font that names its glyphs has exactly one, and only its private part is stored.
    pub subfonts: Vec<Subfont>,
    /// The subfont of each glyph, or nothing if all use the first.
    pub subfont_of_glyph: Vec<u16>,
    pub variations: Option<ItemVariationStore>,
}

/// A Font DICT with its Private DICT and local subroutines.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Subfont {
    pub dict: Dict,
    pub private: Dict,
    pub subrs: Vec<Vec<u8>>,
}

impl Cff {
    /// Whether the subfonts are stored as an array of Font DICTs.
    pub fn has_font_dicts(&self) -> bool {
        self.version == Version::Cff2 || self.top.get(key::ROS).is_some()
    }

    pub fn subfont_index(&self, glyph: usize) -> usize {
        self.subfont_of_glyph.get(glyph).map_or(0, |&index| usize::from(index))
    }

    pub fn subfont(&self, glyph: usize) -> Result<&Subfont> {
        self.subfonts
            .get(self.subfont_index(glyph))
            .ok_or_else(|| fault("a glyph selects a Font DICT that is missing"))
    }

    /// The variation store as it is written.
    pub fn store_bytes(&self) -> Result<Option<Vec<u8>>> {
        self.variations
            .as_ref()
            .map(|store| write_fonts::dump_table(store).map_err(fault))
            .transpose()
    }

    pub fn set_store_bytes(&mut self, data: &[u8]) -> Result<()> {
        self.variations = Some(ItemVariationStore::read(FontData::new(data)).map_err(fault)?);
        Ok(())
    }

    /// The number of deltas that each blended value has under a `vsindex`.
    pub fn region_count(&self, vsindex: usize) -> Result<usize> {
        let data =
            self.variations.as_ref().and_then(|store| store.item_variation_data.get(vsindex));
        let count = data.and_then(|data| data.as_ref()).map(|data| data.region_indexes.len());
        count.ok_or_else(|| fault("a blend uses variation data that is missing"))
    }

    /// A glyph's charstring with every subroutine call replaced by what it calls.
    pub fn tokens(&self, glyph: usize) -> Result<Vec<Token>> {
        token::flatten(self, glyph)
    }

    /// Runs every glyph, and fails if one is damaged or all together expand too far.
    pub fn check(&self) -> Result<()> {
        self.mask_sizes().map(drop)
    }

    /// Like [`check`](Self::check), for only some glyphs.
    pub fn check_glyphs(&self, glyphs: impl Iterator<Item = usize>) -> Result<()> {
        token::survey(self, glyphs).map(drop)
    }

    /// Whether there is any subroutine, global or local.
    pub fn has_subroutines(&self) -> bool {
        !self.global_subrs.is_empty()
            || self.subfonts.iter().any(|subfont| !subfont.subrs.is_empty())
    }

    pub(crate) fn mask_sizes(&self) -> Result<MaskSizes> {
        token::survey(self, 0..self.charstrings.len())
    }

    /// A glyph's charstring in general form.
    pub fn program(&self, glyph: usize) -> Result<Program> {
        generalize::generalize(self, glyph)
    }

    /// The base and the accent of a glyph that its `endchar` builds from two others.
    pub fn accent_parts(&self, glyph: usize) -> Result<Option<[usize; 2]>> {
        use Token::{Number, Operator};
        let [.., Number(_), Number(_), Number(base), Number(accent), Operator(op::ENDCHAR)] =
            self.tokens(glyph)?[..]
        else {
            return Ok(None);
        };
        let find = |code: f64| {
            let name = PredefinedEncoding::Standard.sid(code as u8).map(|name| name.to_u16());
            let found = self.charset.iter().position(|&own| Some(own) == name);
            found.ok_or_else(|| fault("an accented glyph is built from one that is missing"))
        };
        Ok(Some([find(base)?, find(accent)?]))
    }

    /// Whether a glyph's operands ever fill the stack, which leaves no room to call a subroutine.
    fn fills_stack(&self, glyph: usize, tokens: &[Token]) -> Result<bool> {
        let (mut vsindex, mut depth, mut last) =
            (self.subfont(glyph)?.private.vsindex(), 0_usize, 0);
        for token in tokens {
            match *token {
                Token::Number(number) => (depth, last) = (depth + 1, number as usize),
                Token::Operator(op::BLEND) => {
                    depth = depth.saturating_sub(1 + last * self.region_count(vsindex)?)
                }
                Token::Operator(op::DIV) => depth = depth.saturating_sub(1),
                Token::Operator(op::VSINDEX) => (vsindex, depth) = (last, 0),
                _ => depth = 0,
            }
            if depth >= self.version.stack_limit() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Inlines and removes every subroutine.
    pub fn flatten(&mut self) -> Result<()> {
        self.charstrings = self.all_tokens()?.iter().map(|tokens| encode(tokens)).collect();
        self.global_subrs.clear();
        self.subfonts.iter_mut().for_each(|subfont| subfont.subrs.clear());
        Ok(())
    }

    /// Moves what the charstrings repeat into subroutines, in place of any that there are.
    pub fn subroutinize(&mut self) -> Result<()> {
        let (mut all, mut left_whole) = (self.all_tokens()?, Vec::new());
        for (glyph, tokens) in all.iter_mut().enumerate() {
            if self.fills_stack(glyph, tokens)? {
                left_whole.push((glyph, encode(&std::mem::take(tokens))));
            }
        }
        let mut packed = subroutinize::subroutinize(&all, self.version, self.subfonts.len() == 1);
        for (glyph, charstring) in left_whole {
            packed.charstrings[glyph] = charstring;
        }
        self.subfonts.iter_mut().for_each(|subfont| subfont.subrs.clear());
        let [global, local] = packed.subrs;
        (self.charstrings, self.global_subrs) = (packed.charstrings, global);
        if let [only] = &mut self.subfonts[..] {
            only.subrs = local;
        }
        Ok(())
    }

    fn all_tokens(&self) -> Result<Vec<Vec<Token>>> {
        each_index(self.charstrings.len(), |glyph| self.tokens(glyph))
    }
}

fn fault(message: impl std::fmt::Display) -> Error {
    Diagnostic::error(format!("the CFF data is invalid: {message}")).into()
}
