//! `GDEF`, `GSUB` and `GPOS` as feature code: every lookup in order, then the features that use them.

mod context;
mod features;
mod position;
mod substitute;

use std::cell::Cell;
use std::fmt::Write;

use punchcut_model::keys::{CATEGORIES, MARK_CLASSES};
use punchcut_model::limits::COMPONENT_DEPTH;
use punchcut_model::{Dict, Font, Map, Name, Result};
use punchcut_tables::internal::layout::{lookups, rules, subtables};
use punchcut_tables::internal::{Described, Record, Value, fault, in_table};

use self::features::Features;
use super::Purpose;

/// Glyphs listed, in all. Classes can stand for far more than the tables take.
const BUDGET: usize = 1 << 27;
const USE_MARK_FILTERING_SET: i64 = 0x10;

#[derive(Default)]
struct Writer<'a> {
    names: &'a [Name],
    spent: Cell<usize>,
    /// The definitions of classes, which come before all lookups.
    definitions: String,
    classes: Map<Vec<i64>, usize>,
    lookups: String,
    attachment_classes: Vec<Vec<i64>>,
    filtering_sets: &'a [Value],
    /// The lookups of the table that is being read, and the word that starts its rules.
    stored: &'a [Value],
    verb: &'static str,
    /// The names that each lookup has been written under, for use in contexts.
    written: Map<usize, Vec<String>>,
    count: usize,
}

fn integers(list: &Value) -> Vec<i64> {
    list.list().iter().map(Value::integer).collect()
}

/// Gives `font` the classes of its glyphs and its feature code. For measuring, the code has only
/// the cursive joins.
pub(super) fn add(
    font: &mut Font,
    binary: &punchcut_tables::Font,
    names: &[Name],
    purpose: Purpose,
) -> Result<()> {
    let (gdef, gpos) =
        (binary.optional::<Described>("GDEF")?, binary.optional::<Described>("GPOS")?);
    let gsub =
        if purpose == Purpose::Source { binary.optional::<Described>("GSUB")? } else { None };
    let (mut writer, mut features) = (Writer { names, ..Writer::default() }, Features::default());
    let carets = gdef.as_ref().map(|gdef| writer.read_definitions(&gdef.0, font));
    let carets = carets.transpose().map_err(in_table("GDEF"))?.unwrap_or_default();
    for (table, verb) in [(&gsub, "sub"), (&gpos, "pos")] {
        let Some(Described(table)) = table.as_deref() else { continue };
        (writer.stored, writer.verb, writer.written) = (lookups(table), verb, Map::default());
        match purpose {
            Purpose::Source => features.read(table, binary, &mut writer),
            Purpose::Measuring => writer.write_joins(),
        }
        .map_err(in_table(table.shape.name))?;
    }
    font.features.text = [
        features.language_systems(),
        writer.definitions,
        writer.lookups,
        carets,
        features.blocks(),
    ]
    .concat();
    Ok(())
}

impl<'a> Writer<'a> {
    fn spend(&self, glyphs: usize) -> Result<()> {
        self.spent.set(self.spent.get() + glyphs);
        if self.spent.get() > BUDGET {
            Err(fault("it describes more rules than any real font has"))
        } else {
            Ok(())
        }
    }

    fn name(&self, id: i64) -> Result<&'a Name> {
        self.names
            .get(id as usize)
            .ok_or_else(|| fault(format!("a rule names glyph {id}, which the font lacks")))
    }

    fn glyph(&self, id: i64) -> Result<String> {
        let name = self.name(id)?;
        punchcut_fea::spell(name)
            .ok_or_else(|| fault(format!("feature code cannot spell '{name}'")))
    }

    fn glyphs(&self, ids: &[i64]) -> Result<String> {
        Ok(ids.iter().map(|&id| self.glyph(id)).collect::<Result<Vec<_>>>()?.join(" "))
    }

    /// A few glyphs in brackets, or the name of a class of more.
    fn class(&mut self, ids: &[i64]) -> Result<String> {
        if ids.len() < 4 {
            return Ok(format!("[{}]", self.glyphs(ids)?));
        }
        if !self.classes.contains_key(ids) {
            let number = self.classes.len() + 1;
            self.definitions += &format!("@class{number} = [{}];\n", self.glyphs(ids)?);
            self.classes.insert(ids.to_vec(), number);
        }
        Ok(format!("@class{}", self.classes[ids]))
    }

    /// The glyphs of each class of a class definition. Class 0 has all that it does not list.
    fn classes_of(&self, definition: &Value) -> Result<Vec<Vec<i64>>> {
        let mut of_glyph = vec![0; self.names.len()];
        for entry in definition.numbers() {
            if let Some(class) = of_glyph.get_mut(*entry as usize >> 16) {
                *class = *entry as usize & 0xFFFF;
            }
        }
        let mut classes = vec![Vec::new(); of_glyph.iter().max().map_or(1, |last| last + 1)];
        self.spend(of_glyph.len() + classes.len())?;
        of_glyph.into_iter().zip(0..).for_each(|(class, glyph)| classes[class].push(glyph));
        Ok(classes)
    }

    /// Takes the classes from `GDEF`, and returns the code for its ligature carets.
    fn read_definitions(&mut self, gdef: &'a Record, font: &mut Font) -> Result<String> {
        let (mut categories, mut marks) = (Dict::default(), Dict::default());
        let classes = self.classes_of(gdef.get("GlyphClassDef"))?;
        for (ids, category) in classes.iter().skip(1).zip(["base", "ligature", "mark", "component"])
        {
            categories
                .extend(ids.iter().map(|&id| (self.names[id as usize].clone(), category.into())));
        }
        self.attachment_classes = self.classes_of(gdef.get("MarkAttachClassDef"))?;
        for (ids, class) in self.attachment_classes.iter().zip(0_i64..).skip(1) {
            marks.extend(ids.iter().map(|&id| (self.names[id as usize].clone(), class.into())));
        }
        for (key, entries) in [(CATEGORIES, categories), (MARK_CLASSES, marks)] {
            font.lib.extend((!entries.is_empty()).then(|| (key.into(), entries.into())));
        }
        self.filtering_sets = gdef.get("MarkGlyphSetsDef").get("Coverage").list();
        let (list, mut code) = (gdef.get("LigCaretList"), String::new());
        for (&id, ligature) in
            list.get("Coverage").numbers().iter().zip(list.get("LigGlyph").list())
        {
            let Some(first) = rules(ligature).next() else { continue };
            // Each format of a caret starts with its coordinate or its point.
            let values: Vec<_> =
                rules(ligature).map(|caret| caret.fields[0].integer().to_string()).collect();
            let kind = if first.shape.format == 2 { "Index" } else { "Pos" };
            let _ =
                writeln!(code, "  LigatureCaretBy{kind} {} {};", self.glyph(id)?, values.join(" "));
        }
        Ok(if code.is_empty() { code } else { format!("\ntable GDEF {{\n{code}}} GDEF;\n") })
    }

    /// The subtables of a lookup, which are all of one type.
    fn subtables(&self, index: usize) -> Result<Vec<&'a Record>> {
        let lookup = self
            .stored
            .get(index)
            .ok_or_else(|| fault(format!("the lookup {index} is missing")))?;
        let all: Vec<_> = subtables(lookup).collect();
        if all.iter().any(|subtable| subtable.shape.name != all[0].shape.name) {
            return Err(fault(format!("the lookup {index} has subtables of several types")));
        }
        Ok(all)
    }

    fn write_joins(&mut self) -> Result<()> {
        for (index, lookup) in self.stored.iter().enumerate() {
            if subtables(lookup).any(|subtable| subtable.shape.name == "CursivePos") {
                self.write_lookup(index, 0)?;
            }
        }
        Ok(())
    }

    fn alternates(&mut self, lookups: &[i64]) -> Result<String> {
        let mut code = String::new();
        for &index in lookups {
            let mut subtables = self.subtables(index as usize)?;
            subtables
                .retain(|subtable| matches!(subtable.shape.name, "SingleSubst" | "AlternateSubst"));
            code += &self.substitutions(&subtables)?;
        }
        Ok(code)
    }

    /// The names for a lookup that a context calls. One that is yet to come is written early as a
    /// copy, so that its own place in the order stays.
    fn called(&mut self, index: usize, depth: usize) -> Result<Vec<String>> {
        match self.written.get(&index) {
            Some(names) => Ok(names.clone()),
            None if depth > COMPONENT_DEPTH => Err(fault("lookups call each other without end")),
            None => self.write_lookup(index, depth + 1),
        }
    }

    fn write_lookup(&mut self, index: usize, depth: usize) -> Result<Vec<String>> {
        let subtables = self.subtables(index)?;
        let bodies = match subtables.first().map_or("", |subtable| subtable.shape.name) {
            name if name.contains("Context") => vec![self.contexts(&subtables, depth)?],
            name if name.ends_with("Subst") => vec![self.substitutions(&subtables)?],
            _ => self.adjustments(&subtables)?,
        };
        let flags = self.flags(&self.stored[index])?;
        let mut names = Vec::new();
        for body in bodies.into_iter().filter(|body| !body.is_empty()) {
            self.count += 1;
            let name = format!("{}{}", self.verb, self.count);
            let _ = write!(self.lookups, "\nlookup {name} {{\n{flags}{body}}} {name};\n");
            names.push(name);
        }
        self.written.insert(index, names.clone());
        Ok(names)
    }

    fn flags(&mut self, lookup: &Value) -> Result<String> {
        let (flags, mut words) = (lookup.get("LookupFlag").integer(), Vec::new());
        for (bit, word) in ["RightToLeft", "IgnoreBaseGlyphs", "IgnoreLigatures", "IgnoreMarks"]
            .into_iter()
            .enumerate()
        {
            words.extend((flags >> bit & 1 == 1).then(|| word.to_owned()));
        }
        let attached =
            (flags > 0xFF).then(|| self.attachment_classes.get(flags as usize >> 8).cloned());
        let filtered = (flags & USE_MARK_FILTERING_SET != 0).then(|| {
            let set = self.filtering_sets.get(lookup.get("MarkFilteringSet").integer() as usize);
            set.map(|set| set.numbers().to_vec())
        });
        for (word, marks) in [("MarkAttachmentType", attached), ("UseMarkFilteringSet", filtered)] {
            match marks.map(Option::unwrap_or_default) {
                Some(marks) if !marks.is_empty() => {
                    words.push(format!("{word} {}", self.class(&marks)?))
                }
                // A lookup that sees only the marks of an empty class sees none.
                Some(_) if !words.iter().any(|word| word == "IgnoreMarks") => {
                    words.push("IgnoreMarks".into())
                }
                _ => {}
            }
        }
        Ok(if words.is_empty() {
            String::new()
        } else {
            format!("  lookupflag {};\n", words.join(" "))
        })
    }
}
