//! Substitutions that call no other lookup.

use std::fmt::Write;

use punchcut_model::{Result, Set};
use punchcut_tables::internal::Record;
use punchcut_tables::internal::layout::{last_list, rules, single_substitutes};

use super::{Writer, integers};

impl Writer<'_> {
    pub(super) fn substitutions(&mut self, subtables: &[&Record]) -> Result<String> {
        let mut code = String::new();
        // Of two rules for the same glyphs, only the first ever applies.
        let mut seen = Set::default();
        for &subtable in subtables {
            if subtable.shape.name == "ReverseChainSingleSubst" {
                code += &self.reverse_chain(subtable)?;
                continue;
            }
            for (input, output) in
                replacements(subtable).into_iter().filter(|(input, _)| seen.insert(input.clone()))
            {
                let (input, result) = (self.glyphs(&input)?, self.glyphs(&output)?);
                let _ = match (subtable.shape.name, output.is_empty()) {
                    ("AlternateSubst", true) => Ok(()),
                    ("AlternateSubst", false) => writeln!(code, "  sub {input} from [{result}];"),
                    (_, true) => writeln!(code, "  sub {input} by NULL;"),
                    (_, false) => writeln!(code, "  sub {input} by {result};"),
                };
            }
        }
        Ok(code)
    }

    fn reverse_chain(&mut self, subtable: &Record) -> Result<String> {
        let [before, after] =
            ["BacktrackCoverage", "LookAheadCoverage"].map(|name| subtable.get(name).list());
        let results = self.glyphs(&integers(subtable.get("Substitute")))?;
        let mut words = Vec::new();
        for coverage in before.iter().rev().chain(after) {
            words.push(self.class(coverage.numbers())?);
        }
        // A rule with an empty class never applies, and feature code cannot say it.
        if results.is_empty() || words.iter().any(|word| word == "[]") {
            return Ok(String::new());
        }
        words.insert(
            before.len(),
            format!("[{}]'", self.glyphs(subtable.get("Coverage").numbers())?),
        );
        Ok(format!("  rsub {} by [{results}];\n", words.join(" ")))
    }
}

/// The glyphs that each rule takes, and those that it gives.
fn replacements(subtable: &Record) -> Vec<(Vec<i64>, Vec<i64>)> {
    let covered = subtable.get("Coverage").numbers().iter().copied();
    if subtable.shape.name == "SingleSubst" {
        let pairs = covered.zip(single_substitutes(subtable));
        return pairs
            .map(|(glyph, substitute)| (vec![glyph], vec![substitute.integer()]))
            .collect();
    }
    let mut all = Vec::new();
    for (glyph, entry) in covered.zip(last_list(subtable)).filter(|(_, entry)| !entry.is_null()) {
        if subtable.shape.name == "LigatureSubst" {
            for ligature in rules(entry) {
                let input = [vec![glyph], integers(ligature.get("Component"))].concat();
                all.push((input, vec![ligature.integer("LigGlyph")]));
            }
        } else {
            all.push((vec![glyph], integers(entry.get("Substitute"))));
        }
    }
    all
}
