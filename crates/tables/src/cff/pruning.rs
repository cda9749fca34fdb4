//! Drops the subroutines that no glyph calls, and renumbers the calls to the others.

use punchcut_model::{Map, Result};

use super::token::bias;
use super::{Cff, Code, MaskSizes, Token, decode, encode, op};
use crate::fault::each_index;

/// The subroutines of one INDEX that stay.
struct Survivors {
    /// Their old indices, in rising order.
    kept: Vec<usize>,
    old_count: usize,
}

impl Survivors {
    /// The new operand of a call.
    fn renumbered(&self, operand: f64) -> Option<f64> {
        let old = usize::try_from(operand as i32 + bias(self.old_count)).ok()?;
        let new = self.kept.binary_search(&old).ok()?;
        Some(f64::from(new as i32 - bias(self.kept.len())))
    }
}

struct Pruner {
    mask_sizes: MaskSizes,
    global: Survivors,
    local: Vec<Survivors>,
}

impl Pruner {
    /// `subfont` is the one whose local subroutines the code calls, if that is known.
    fn rewritten(&self, name: Code, code: &[u8], subfont: Option<usize>) -> Option<Vec<u8>> {
        let mut tokens = decode(code, (*self.mask_sizes.get(&name)?)?).ok()?;
        for index in 0..tokens.len() {
            let survivors = match tokens[index] {
                Token::Operator(op::CALLGSUBR) => &self.global,
                Token::Operator(op::CALLSUBR) => &self.local[subfont?],
                _ => continue,
            };
            let Token::Number(operand) = &mut tokens[index.checked_sub(1)?] else { return None };
            *operand = survivors.renumbered(*operand)?;
        }
        Some(encode(&tokens))
    }
}

impl Cff {
    /// Says whether it could be done. It cannot where a piece of code reads differently from one
    /// caller to the next, or where the number of a call comes from elsewhere. Nothing changes then.
    pub fn prune_subroutines(&mut self) -> Result<bool> {
        let mask_sizes = self.mask_sizes()?;
        let survivors = |old_count: usize, name: &dyn Fn(usize) -> Code| {
            let kept = (0..old_count).filter(|&index| mask_sizes.contains_key(&name(index)));
            Survivors { kept: kept.collect(), old_count }
        };
        let global = survivors(self.global_subrs.len(), &Code::Global);
        let mut local = Vec::new();
        for (number, subfont) in self.subfonts.iter().enumerate() {
            local.push(survivors(subfont.subrs.len(), &|index| Code::Local(number, index)));
        }
        let pruner = Pruner { mask_sizes, global, local };

        let names: Vec<Code> = pruner.mask_sizes.keys().copied().collect();
        let only_subfont = (self.subfonts.len() == 1).then_some(0);
        let rewritten = each_index(names.len(), |index| {
            let (code, subfont) = match names[index] {
                Code::Glyph(glyph) => (&self.charstrings[glyph], Some(self.subfont_index(glyph))),
                Code::Global(old) => (&self.global_subrs[old], only_subfont),
                Code::Local(subfont, old) => (&self.subfonts[subfont].subrs[old], Some(subfont)),
            };
            Ok(pruner.rewritten(names[index], code, subfont).map(|code| (names[index], code)))
        })?;
        let Some(mut codes) = rewritten.into_iter().collect::<Option<Map<_, _>>>() else {
            return Ok(false);
        };

        let mut take = |name: Code| std::mem::take(&mut codes[&name]);
        self.charstrings = (0..self.charstrings.len()).map(Code::Glyph).map(&mut take).collect();
        self.global_subrs = pruner.global.kept.iter().map(|&old| take(Code::Global(old))).collect();
        for (number, subfont) in self.subfonts.iter_mut().enumerate() {
            let kept = pruner.local[number].kept.iter();
            subfont.subrs = kept.map(|&old| take(Code::Local(number, old))).collect();
        }
        Ok(true)
    }
}
