//! Rules that call other lookups where glyphs stand in a context.

use std::fmt::Write;

use write_fonts::read::ReadError;

use super::Writer;
use super::data::{Data, Read};

/// The words of a rule: what comes before, read backwards; the input; what comes after; and pairs
/// of a place in the input and a lookup.
type Fields = [Vec<u16>; 4];

/// The fields that start at word `at`. The first `implied` items of the input are not stored.
fn fields(rule: Data<'_>, mut at: usize, is_chained: bool, implied: u16) -> Read<Fields> {
    if !is_chained {
        let length = rule.word(at)?.saturating_sub(implied).into();
        let calls = rule.words(at + 2 + length, 2 * usize::from(rule.word(at + 1)?))?;
        return Ok([Vec::new(), rule.words(at + 2, length)?, Vec::new(), calls]);
    }
    let mut next = |implied: u16, width: usize| {
        let words =
            rule.words(at + 1, width * usize::from(rule.word(at)?.saturating_sub(implied)))?;
        at += 1 + words.len();
        Ok::<_, ReadError>(words)
    };
    Ok([next(0, 1)?, next(implied, 1)?, next(0, 1)?, next(0, 2)?])
}

impl Writer<'_> {
    pub(super) fn contexts(
        &mut self,
        is_chained: bool,
        subtables: &[Data<'_>],
        depth: usize,
    ) -> Read<String> {
        let mut code = String::new();
        for &subtable in subtables {
            let format = subtable.word(0)?;
            if format == 3 {
                let covered = |_, offset: u16| subtable.at(offset.into())?.covered();
                self.rule(&mut code, None, fields(subtable, 1, is_chained, 0)?, &covered, depth)?;
                continue;
            }
            let covered = subtable.child(1)?.covered()?;
            let tables = match (format, is_chained) {
                (1, _) => &[][..],
                (2, false) => &[2, 2, 2],
                (2, true) => &[2, 3, 4],
                _ => return Err(ReadError::InvalidFormat(format.into())),
            };
            let classes = tables
                .iter()
                .map(|&index| subtable.classes(index, self.names.len()))
                .collect::<Read<Vec<_>>>()?;
            let members = |part: usize, item: u16| {
                let found = classes.get(part).map_or(vec![item], |all| {
                    all.get(usize::from(item)).cloned().unwrap_or_default()
                });
                subtable.spend(found.len()).map(|()| found)
            };
            let sets = tables.last().map_or(2, |last| last + 1);
            for index in 0..subtable.word(sets)? {
                let Some(set) = subtable.optional(sets + 1 + usize::from(index))? else { continue };
                let mut first = if format == 1 {
                    Vec::from_iter(covered.get(usize::from(index)).copied())
                } else {
                    members(1, index)?
                };
                first.retain(|glyph| covered.binary_search(glyph).is_ok());
                for rule in set.children(0)? {
                    self.rule(
                        &mut code,
                        Some(first.clone()),
                        fields(rule, 0, is_chained, 1)?,
                        &members,
                        depth,
                    )?;
                }
            }
        }
        Ok(code)
    }

    /// `members` gives the glyphs that a word stands for, in a part of the rule.
    fn rule(
        &mut self,
        code: &mut String,
        first: Option<Vec<u16>>,
        fields: Fields,
        members: &dyn Fn(usize, u16) -> Read<Vec<u16>>,
        depth: usize,
    ) -> Read<()> {
        let part = |part: usize| {
            fields[part].iter().map(|&item| members(part, item)).collect::<Read<Vec<_>>>()
        };
        let (before, input, after) =
            (part(0)?, first.into_iter().chain(part(1)?).collect::<Vec<_>>(), part(2)?);
        let all = || before.iter().rev().chain(&input).chain(&after);
        if input.is_empty() || all().any(Vec::is_empty) {
            return Ok(());
        }
        let mut words = all().map(|glyphs| self.class(glyphs)).collect::<Read<Vec<_>>>()?;
        let marked = &mut words[before.len()..before.len() + input.len()];
        marked.iter_mut().for_each(|word| word.push('\''));
        let mut acts = false;
        for &[place, lookup] in fields[3].as_chunks().0 {
            // An earlier call may have made the input longer.
            let word = &mut marked[usize::from(place).min(input.len() - 1)];
            for name in self.called(lookup.into(), depth)? {
                word.extend([" lookup ", &name]);
                acts = true;
            }
        }
        let verb = if self.positions { "pos" } else { "sub" };
        let _ =
            writeln!(code, "  {}{verb} {};", if acts { "" } else { "ignore " }, words.join(" "));
        Ok(())
    }
}
