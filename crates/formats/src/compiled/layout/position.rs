//! Positioning that calls no other lookup.

use std::fmt::Write;

use punchcut_model::Set;
use write_fonts::read::ReadError;

use super::Writer;
use super::data::{Data, Read};

/// Placement and advance, in x and y.
type Adjustment = [i16; 4];

/// The words in a value record.
fn size(format: u16) -> usize {
    (format & 0xFF).count_ones() as usize
}

fn adjustment(data: Data<'_>, start: usize, format: u16) -> Read<Adjustment> {
    let mut values = [0; 4];
    for (at, field) in (start..).zip((0..4).filter(|field| format >> field & 1 == 1)) {
        values[field] = data.signed(at)?;
    }
    Ok(values)
}

fn spelt(adjustment: Adjustment) -> String {
    match adjustment {
        [0, 0, advance, 0] => advance.to_string(),
        [x, y, width, height] => format!("<{x} {y} {width} {height}>"),
    }
}

fn anchor(parent: Data<'_>, index: usize) -> Read<Option<String>> {
    parent
        .optional(index)?
        .map(|anchor| Ok(format!("<anchor {} {}>", anchor.signed(1)?, anchor.signed(2)?)))
        .transpose()
}

impl Writer<'_> {
    /// The code of the lookups that together do what the subtables do.
    pub(super) fn adjustments(&mut self, kind: u16, subtables: &[Data<'_>]) -> Read<Vec<String>> {
        match kind {
            1 | 3 => Ok(vec![self.singles(kind, subtables)?]),
            2 => Ok(vec![self.pairs(subtables)?]),
            // A mark has one class in a lookup, so each subtable is one. The last lookup wins, as the
            // first subtable did.
            4..=6 => {
                subtables.iter().rev().map(|&subtable| self.attachments(kind, subtable)).collect()
            }
            _ => Err(ReadError::InvalidFormat(kind.into())),
        }
    }

    fn singles(&mut self, kind: u16, subtables: &[Data<'_>]) -> Read<String> {
        let (mut code, mut seen) = (String::new(), Set::default());
        for &subtable in subtables {
            let covered = subtable.child(1)?.covered()?.into_iter().enumerate();
            for (index, glyph) in covered.filter(|&(_, glyph)| seen.insert(glyph)) {
                let name = self.glyph(glyph)?;
                if kind == 3 {
                    let end = |side: usize| {
                        Ok::<_, ReadError>(
                            anchor(subtable, 3 + 2 * index + side)?
                                .unwrap_or("<anchor NULL>".into()),
                        )
                    };
                    let _ = writeln!(code, "  pos cursive {name} {} {};", end(0)?, end(1)?);
                } else {
                    let format = subtable.word(2)?;
                    let start = if subtable.word(0)? == 1 { 3 } else { 4 + index * size(format) };
                    let _ = writeln!(
                        code,
                        "  pos {name} {};",
                        spelt(adjustment(subtable, start, format)?)
                    );
                }
            }
        }
        Ok(code)
    }

    fn pairs(&mut self, subtables: &[Data<'_>]) -> Read<String> {
        let (mut of_glyphs, mut of_classes) = (String::new(), Vec::new());
        // A subtable of classes settles every pair that starts with a glyph that it covers.
        let (mut seen, mut settled) = (Set::default(), Set::default());
        for &subtable in subtables {
            let (covered, formats) =
                (subtable.child(1)?.covered()?, [subtable.word(2)?, subtable.word(3)?]);
            let width = size(formats[0]) + size(formats[1]);
            let values = |data, start| {
                Ok::<_, ReadError>([
                    adjustment(data, start, formats[0])?,
                    adjustment(data, start + size(formats[0]), formats[1])?,
                ])
            };
            let rule = |first: &str, second: &str, [a, b]: [Adjustment; 2]| match formats[1] {
                0 => format!("  pos {first} {second} {};\n", spelt(a)),
                _ => format!("  pos {first} {} {second} {};\n", spelt(a), spelt(b)),
            };
            if subtable.word(0)? == 1 {
                for (&first, set) in covered
                    .iter()
                    .zip(subtable.children(4)?)
                    .filter(|(first, _)| !settled.contains(*first))
                {
                    for start in
                        (0..set.word(0)?.into()).map(|index: usize| 1 + index * (1 + width))
                    {
                        let second = set.word(start)?;
                        if seen.insert((first, second)) {
                            of_glyphs += &rule(
                                &self.glyph(first)?,
                                &self.glyph(second)?,
                                values(set, start + 1)?,
                            );
                        }
                    }
                }
                continue;
            }
            let (firsts, seconds) =
                (subtable.classes(4, self.names.len())?, subtable.classes(5, self.names.len())?);
            let (rows, columns) = (subtable.word(6)?.into(), usize::from(subtable.word(7)?));
            let mut code = String::new();
            for (row, mut first) in firsts.into_iter().enumerate().take(rows) {
                first
                    .retain(|glyph| covered.binary_search(glyph).is_ok() && settled.insert(*glyph));
                for (column, second) in
                    seconds.iter().enumerate().take(columns).filter(|_| !first.is_empty())
                {
                    subtable.spend(1)?;
                    let pair = values(subtable, 8 + (row * columns + column) * width)?;
                    if pair != [[0; 4]; 2] && !second.is_empty() {
                        code += &rule(&self.class(&first)?, &self.class(second)?, pair);
                    }
                }
            }
            of_classes.extend((!code.is_empty()).then_some(code));
        }
        Ok(of_glyphs + &of_classes.join("  subtable;\n"))
    }

    fn attachments(&mut self, kind: u16, subtable: Data<'_>) -> Read<String> {
        self.count += 1;
        let (number, classes) = (self.count, usize::from(subtable.word(3)?));
        let (marks, bases) = (subtable.child(4)?, subtable.child(5)?);
        let mut used = Set::default();
        for (index, mark) in subtable.child(1)?.covered()?.into_iter().enumerate() {
            let class = usize::from(marks.word(1 + 2 * index)?);
            let Some(anchor) = anchor(marks, 2 + 2 * index)? else { continue };
            used.insert(class);
            self.definitions +=
                &format!("markClass {} {anchor} @marks{number}_{class};\n", self.glyph(mark)?);
        }
        let row = |table: Data<'_>, index: usize| {
            let mut text = String::new();
            for class in used.iter().filter(|&&class| class < classes) {
                text.extend(
                    anchor(table, 1 + index * classes + class)?
                        .map(|anchor| format!(" {anchor} mark @marks{number}_{class}")),
                );
            }
            Ok::<_, ReadError>(text)
        };
        let mut code = String::new();
        for (index, base) in subtable.child(2)?.covered()?.into_iter().enumerate() {
            let rows = match kind {
                5 => {
                    let parts = bases.child(1 + index)?;
                    (0..parts.word(0)?.into()).map(|part| row(parts, part)).collect::<Read<_>>()?
                }
                _ => vec![row(bases, index)?],
            };
            if rows.iter().any(|row| !row.is_empty()) {
                let rows: Vec<_> = rows
                    .iter()
                    .map(|row| if row.is_empty() { " <anchor NULL>" } else { row })
                    .collect();
                let word = ["base", "ligature", "mark"][usize::from(kind - 4)];
                let _ = writeln!(
                    code,
                    "  pos {word} {}{};",
                    self.glyph(base)?,
                    rows.join(" ligComponent")
                );
            }
        }
        Ok(code)
    }
}
