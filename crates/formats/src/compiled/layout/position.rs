//! Positioning that calls no other lookup.

use std::fmt::Write;

use punchcut_model::{Result, Set};
use punchcut_tables::internal::layout::{last_list, rules};
use punchcut_tables::internal::{Record, Value};

use super::Writer;

/// Placement and advance, in x and y.
type Adjustment = [i64; 4];

fn adjustment(value: &Value) -> Adjustment {
    ["XPlacement", "YPlacement", "XAdvance", "YAdvance"].map(|name| value.get(name).integer())
}

fn spelt(adjustment: Adjustment) -> String {
    match adjustment {
        [0, 0, advance, 0] => advance.to_string(),
        [x, y, width, height] => format!("<{x} {y} {width} {height}>"),
    }
}

fn anchor(value: &Value) -> Option<String> {
    let anchor = value.record()?;
    Some(format!("<anchor {} {}>", anchor.integer("XCoordinate"), anchor.integer("YCoordinate")))
}

fn pair_values(pair: &Record) -> [Adjustment; 2] {
    ["Value1", "Value2"].map(|name| adjustment(pair.get(name)))
}

fn pair_rule(subtable: &Record, first: &str, second: &str, [a, b]: [Adjustment; 2]) -> String {
    match subtable.integer("ValueFormat2") {
        0 => format!("  pos {first} {second} {};\n", spelt(a)),
        _ => format!("  pos {first} {} {second} {};\n", spelt(a), spelt(b)),
    }
}

impl Writer<'_> {
    /// The code of the lookups that together do what the subtables do.
    pub(super) fn adjustments(&mut self, subtables: &[&Record]) -> Result<Vec<String>> {
        match subtables.first().map(|subtable| subtable.shape.name) {
            Some("SinglePos" | "CursivePos") => Ok(vec![self.singles(subtables)?]),
            Some("PairPos") => Ok(vec![self.pairs(subtables)?]),
            // A mark has one class in a lookup, so each subtable is one. The last lookup wins, as the
            // first subtable did.
            _ => subtables.iter().rev().map(|subtable| self.attachments(subtable)).collect(),
        }
    }

    fn singles(&mut self, subtables: &[&Record]) -> Result<String> {
        let (mut code, mut seen) = (String::new(), Set::default());
        for &subtable in subtables {
            let covered = subtable.get("Coverage").numbers().iter().enumerate();
            for (index, &glyph) in covered.filter(|&(_, &glyph)| seen.insert(glyph)) {
                let (name, own) =
                    (self.glyph(glyph)?, last_list(subtable).get(index).unwrap_or(&Value::Null));
                let _ = match (subtable.shape.name, subtable.shape.format) {
                    ("CursivePos", _) => {
                        let [entry, exit] = ["EntryAnchor", "ExitAnchor"]
                            .map(|end| anchor(own.get(end)).unwrap_or("<anchor NULL>".into()));
                        writeln!(code, "  pos cursive {name} {entry} {exit};")
                    }
                    (_, 1) => {
                        writeln!(code, "  pos {name} {};", spelt(adjustment(subtable.get("Value"))))
                    }
                    _ => writeln!(code, "  pos {name} {};", spelt(adjustment(own))),
                };
            }
        }
        Ok(code)
    }

    fn pairs(&mut self, subtables: &[&Record]) -> Result<String> {
        let (mut of_glyphs, mut of_classes) = (String::new(), Vec::new());
        // A subtable of classes settles every pair that starts with a glyph that it covers.
        let (mut seen, mut settled) = (Set::default(), Set::default());
        for &subtable in subtables {
            if subtable.shape.format == 2 {
                let code = self.class_pairs(subtable, &mut settled)?;
                of_classes.extend((!code.is_empty()).then_some(code));
                continue;
            }
            let sets =
                subtable.get("Coverage").numbers().iter().zip(subtable.get("PairSet").list());
            for (&first, set) in sets.filter(|(first, _)| !settled.contains(*first)) {
                for pair in rules(set) {
                    let second = pair.integer("SecondGlyph");
                    if seen.insert((first, second)) {
                        of_glyphs += &pair_rule(
                            subtable,
                            &self.glyph(first)?,
                            &self.glyph(second)?,
                            pair_values(pair),
                        );
                    }
                }
            }
        }
        Ok(of_glyphs + &of_classes.join("  subtable;\n"))
    }

    fn class_pairs(&mut self, subtable: &Record, settled: &mut Set<i64>) -> Result<String> {
        let (covered, mut code) = (subtable.get("Coverage").numbers(), String::new());
        let firsts = self.classes_of(subtable.get("ClassDef1"))?;
        let seconds = self.classes_of(subtable.get("ClassDef2"))?;
        for (mut first, row) in firsts.into_iter().zip(subtable.records("Class1Record")) {
            first.retain(|glyph| covered.binary_search(glyph).is_ok() && settled.insert(*glyph));
            for (second, cell) in seconds.iter().zip(row.records("Class2Record")) {
                let values = pair_values(cell);
                if values != [[0; 4]; 2] && !first.is_empty() && !second.is_empty() {
                    code +=
                        &pair_rule(subtable, &self.class(&first)?, &self.class(second)?, values);
                }
            }
        }
        Ok(code)
    }

    /// Marks on bases, ligatures or other marks. The three have their fields in the same order.
    fn attachments(&mut self, subtable: &Record) -> Result<String> {
        let mut code = String::new();
        let [mark_coverage, base_coverage, _, marks, bases] = &subtable.fields[..] else {
            return Ok(code);
        };
        self.count += 1;
        let (number, mut used) = (self.count, Set::default());
        for (&glyph, mark) in mark_coverage.numbers().iter().zip(rules(marks)) {
            let Some(anchor) = anchor(mark.get("MarkAnchor")) else { continue };
            let class = mark.integer("Class") as usize;
            used.insert(class);
            self.definitions +=
                &format!("markClass {} {anchor} @marks{number}_{class};\n", self.glyph(glyph)?);
        }
        let anchors = |row: &Record| {
            let mut text = String::new();
            for &class in &used {
                let own = last_list(row).get(class).and_then(anchor);
                text.extend(own.map(|anchor| format!(" {anchor} mark @marks{number}_{class}")));
            }
            text
        };
        let word = match subtable.shape.name {
            "MarkBasePos" => "base",
            "MarkLigPos" => "ligature",
            _ => "mark",
        };
        for (&glyph, base) in
            base_coverage.numbers().iter().zip(bases.record().map_or(&[][..], last_list))
        {
            let rows: Vec<_> = match word {
                "ligature" => rules(base).map(anchors).collect(),
                _ => base.record().map(anchors).into_iter().collect(),
            };
            if rows.iter().any(|row| !row.is_empty()) {
                let rows: Vec<_> = rows
                    .iter()
                    .map(|row| if row.is_empty() { " <anchor NULL>" } else { row })
                    .collect();
                let _ = writeln!(
                    code,
                    "  pos {word} {}{};",
                    self.glyph(glyph)?,
                    rows.join(" ligComponent")
                );
            }
        }
        Ok(code)
    }
}
