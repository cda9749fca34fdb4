//! Substitutions that call no other lookup.

use std::fmt::Write;

use punchcut_model::Set;
use write_fonts::read::ReadError;

use super::Writer;
use super::data::{Data, Read};

impl Writer<'_> {
    pub(super) fn substitutions(&mut self, kind: u16, subtables: &[Data<'_>]) -> Read<String> {
        let mut code = String::new();
        // Of two rules for the same glyphs, only the first ever applies.
        let mut seen = Set::default();
        for &subtable in subtables {
            if kind == 8 {
                code += &self.reverse_chain(subtable)?;
                continue;
            }
            for (input, output) in
                rules(kind, subtable)?.into_iter().filter(|(input, _)| seen.insert(input.clone()))
            {
                let (input, result) = (self.glyphs(&input)?, self.glyphs(&output)?);
                let _ = match (kind, output.is_empty()) {
                    (3, true) => Ok(()),
                    (3, false) => writeln!(code, "  sub {input} from [{result}];"),
                    (_, true) => writeln!(code, "  sub {input} by NULL;"),
                    (_, false) => writeln!(code, "  sub {input} by {result};"),
                };
            }
        }
        Ok(code)
    }

    fn reverse_chain(&mut self, subtable: Data<'_>) -> Read<String> {
        let before = subtable.children(2)?;
        let after = subtable.children(3 + before.len())?;
        let results = self.glyphs(&subtable.counted(4 + before.len() + after.len())?)?;
        let mut words = Vec::new();
        for coverage in before.iter().rev().chain(&after) {
            words.push(self.class(&coverage.covered()?)?);
        }
        words.insert(before.len(), format!("[{}]'", self.glyphs(&subtable.child(1)?.covered()?)?));
        Ok(format!("  rsub {} by [{results}];\n", words.join(" ")))
    }
}

/// The glyphs that each rule takes, and those that it gives.
fn rules(kind: u16, subtable: Data<'_>) -> Read<Vec<(Vec<u16>, Vec<u16>)>> {
    let mut rules = Vec::new();
    let format = subtable.word(0)?;
    for (index, glyph) in subtable.child(1)?.covered()?.into_iter().enumerate() {
        match (kind, format) {
            (1, 1) => rules.push((vec![glyph], vec![glyph.wrapping_add(subtable.word(2)?)])),
            (1, 2) => rules.push((vec![glyph], vec![subtable.word(3 + index)?])),
            (2 | 3, 1) => rules.push((vec![glyph], subtable.child(3 + index)?.counted(0)?)),
            (4, 1) => {
                for ligature in subtable.child(3 + index)?.children(0)? {
                    let rest = ligature.words(2, ligature.word(1)?.saturating_sub(1).into())?;
                    rules.push(([vec![glyph], rest].concat(), vec![ligature.word(0)?]));
                }
            }
            _ => return Err(ReadError::InvalidFormat(format.into())),
        }
    }
    Ok(rules)
}
