//! `GDEF`, `GSUB` and `GPOS` as feature code: every lookup in order, then the features that use them.

mod context;
mod data;
mod position;
mod substitute;

use std::cell::Cell;
use std::fmt::Write;

use punchcut_model::keys::CATEGORIES;
use punchcut_model::limits::COMPONENT_DEPTH;
use punchcut_model::{Dict, Font, Map, Name, Set};
use write_fonts::read::{FontRef, ReadError};

use super::{info, table};
use data::{Data, Read};

/// Words read and glyphs listed, in all.
const BUDGET: usize = 1 << 27;

/// The words of feature code that a glyph may also be called.
const KEYWORDS: [&str; 24] = [
    "NULL", "anchor", "anon", "base", "by", "cursive", "device", "enum", "feature", "from",
    "ignore", "include", "language", "ligature", "lookup", "mark", "name", "pos", "position",
    "required", "script", "sub", "subtable", "table",
];

struct Writer<'a> {
    names: &'a [Name],
    /// The definitions of classes, which come before all lookups.
    definitions: String,
    classes: Map<Vec<u16>, usize>,
    lookups: String,
    attachment_classes: Vec<Vec<u16>>,
    filtering_sets: Vec<Vec<u16>>,
    /// The lookups of the table that is being read, and whether it is `GPOS`.
    stored: Vec<Data<'a>>,
    positions: bool,
    /// The names that each lookup has been written under, for use in contexts.
    written: Map<usize, Vec<String>>,
    count: usize,
}

/// The script, language, feature and lookups of each use of a feature. The flag marks a required one.
type Uses = Map<String, Vec<((String, String), bool, Vec<String>)>>;

pub fn add(font: &mut Font, binary: &FontRef<'_>, names: &[Name]) -> Read<()> {
    let budget = Cell::new(BUDGET);
    let data = |tag| table(binary, tag).map(|bytes| Data { bytes, budget: &budget });
    let (definitions, classes, lookups, attachment_classes, filtering_sets, stored, written) =
        Default::default();
    let mut writer = Writer {
        names,
        definitions,
        classes,
        lookups,
        attachment_classes,
        filtering_sets,
        stored,
        positions: false,
        written,
        count: 0,
    };
    let carets = data(b"GDEF").map(|gdef| writer.read_definitions(gdef, font)).transpose()?;
    let (mut uses, mut own_code) = (Uses::default(), Map::default());
    for (tag, positions) in [(b"GSUB", false), (b"GPOS", true)] {
        let Some(table) = data(tag) else { continue };
        writer.stored = table.optional(4)?.map_or(Ok(Vec::new()), |list| list.children(0))?;
        (writer.positions, writer.written) = (positions, Map::default());
        writer.read_features(table, binary, &mut uses, &mut own_code)?;
    }
    let mut systems: Vec<_> = uses
        .values()
        .flatten()
        .map(|(system, ..)| system)
        .collect::<Set<_>>()
        .into_iter()
        .collect();
    systems
        .sort_by_key(|(script, language)| (script != "DFLT", script, language != "dflt", language));
    let mut text: String = systems
        .iter()
        .map(|(script, language)| format!("languagesystem {script} {language};\n"))
        .collect();
    text.extend([&*writer.definitions, &writer.lookups, &carets.unwrap_or_default()]);
    for (tag, uses) in &uses {
        let _ =
            write!(text, "\nfeature {tag} {{\n{}", own_code.get(tag).map_or("", String::as_str));
        let is_everywhere =
            systems.iter().all(|&system| uses.iter().any(|found| found.0 == *system))
                && uses.iter().all(|(_, required, lookups)| !required && *lookups == uses[0].2);
        for ((script, language), required, lookups) in
            &uses[..if is_everywhere { 1 } else { uses.len() }]
        {
            if !is_everywhere && !lookups.is_empty() {
                let flags = [(language != "dflt", " exclude_dflt"), (*required, " required")]
                    .map(|(on, word)| if on { word } else { "" });
                let _ =
                    writeln!(text, "  script {script};\n  language {language}{};", flags.concat());
            }
            text.extend(lookups.iter().map(|name| format!("  lookup {name};\n")));
        }
        let _ = writeln!(text, "}} {tag};");
    }
    font.features.text = text;
    Ok(())
}

impl<'a> Writer<'a> {
    fn glyph(&self, id: u16) -> Read<String> {
        let name = self
            .names
            .get(usize::from(id))
            .ok_or(ReadError::MalformedData("a rule names a glyph that the font lacks"))?;
        Ok([if KEYWORDS.contains(&&**name) { "\\" } else { "" }, name].concat())
    }

    fn glyphs(&self, ids: &[u16]) -> Read<String> {
        Ok(ids.iter().map(|&id| self.glyph(id)).collect::<Read<Vec<_>>>()?.join(" "))
    }

    /// A few glyphs in brackets, or the name of a class of more.
    fn class(&mut self, ids: &[u16]) -> Read<String> {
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

    /// Takes the classes from `GDEF`, and returns the code for its ligature carets.
    fn read_definitions(&mut self, gdef: Data<'_>, font: &mut Font) -> Read<String> {
        let classes = gdef.classes(2, self.names.len())?;
        let mut categories = Dict::default();
        for (ids, category) in classes.iter().skip(1).zip(["base", "ligature", "mark", "component"])
        {
            categories.extend(
                ids.iter().map(|&id| (self.names[usize::from(id)].clone(), category.into())),
            );
        }
        font.lib.extend((!categories.is_empty()).then(|| (CATEGORIES.into(), categories.into())));
        self.attachment_classes = gdef.classes(5, self.names.len())?;
        let mut marks = Dict::default();
        for (ids, class) in self.attachment_classes.iter().zip(0_i64..).skip(1) {
            marks.extend(ids.iter().map(|&id| (self.names[usize::from(id)].clone(), class.into())));
        }
        let key = punchcut_model::keys::MARK_CLASSES;
        font.lib.extend((!marks.is_empty()).then(|| (key.into(), marks.into())));
        if let Some(sets) = if gdef.word(1)? >= 2 { gdef.optional(6)? } else { None } {
            let set = |index: usize| sets.far_child(2 + 2 * index)?.covered();
            self.filtering_sets = (0..sets.word(1)?.into()).map(set).collect::<Read<_>>()?;
        }
        let mut code = String::new();
        let Some(list) = gdef.optional(4)? else { return Ok(code) };
        for (id, ligature) in list.child(0)?.covered()?.into_iter().zip(list.children(1)?) {
            let carets = ligature.children(0)?;
            let Some(first) = carets.first() else { continue };
            let values = carets
                .iter()
                .map(|caret| Ok(caret.signed(1)?.to_string()))
                .collect::<Read<Vec<_>>>()?;
            let kind = if first.word(0)? == 2 { "Index" } else { "Pos" };
            let _ =
                writeln!(code, "  LigatureCaretBy{kind} {} {};", self.glyph(id)?, values.join(" "));
        }
        Ok(if code.is_empty() { code } else { format!("\ntable GDEF {{\n{code}}} GDEF;\n") })
    }

    fn read_features(
        &mut self,
        table: Data<'a>,
        binary: &FontRef<'_>,
        uses: &mut Uses,
        own_code: &mut Map<String, String>,
    ) -> Read<()> {
        let (Some(scripts), Some(list)) = (table.optional(2)?, table.optional(3)?) else {
            return Ok(());
        };
        let mut features = Vec::new();
        for (tag, feature) in tagged(list, 0)? {
            let mut lookups: Vec<_> = feature.counted(1)?.into_iter().map(usize::from).collect();
            if tag == "aalt" {
                // Feature code builds this one itself, from plain rules.
                own_code.insert(tag.clone(), self.alternates(&std::mem::take(&mut lookups))?);
            } else if let Some(parameters) = feature.optional(0)?.filter(|_| tag.starts_with("ss"))
                && let Some(name) = info::english_name(binary, parameters.word(1)?)
            {
                let plain = |unit: u16| {
                    u8::try_from(unit)
                        .ok()
                        .filter(|byte| (b' '..=b'~').contains(byte) && !b"\"\\".contains(byte))
                };
                let name: String = name
                    .encode_utf16()
                    .map(|unit| {
                        plain(unit).map_or(format!("\\{unit:04x}"), |byte| char::from(byte).into())
                    })
                    .collect();
                own_code.insert(tag.clone(), format!("  featureNames {{ name \"{name}\"; }};\n"));
            }
            features.push((tag, lookups));
        }
        let used: std::collections::BTreeSet<_> =
            features.iter().flat_map(|(_, lookups)| lookups).collect();
        let written: Map<_, _> = used
            .into_iter()
            .map(|index| Ok((index, self.write_lookup(*index, 0)?)))
            .collect::<Read<_>>()?;
        for (script, languages) in tagged(scripts, 0)? {
            let default = languages.optional(0)?.map(|system| ("dflt".to_owned(), system));
            for (language, system) in default.into_iter().chain(tagged(languages, 1)?) {
                let listed = system
                    .counted(2)?
                    .into_iter()
                    .map(|index| (index, false))
                    .chain([(system.word(1)?, true)]);
                for ((tag, lookups), required) in listed.filter_map(|(index, required)| {
                    Some((features.get(usize::from(index))?, required))
                }) {
                    table.spend(lookups.len())?;
                    let names = lookups.iter().flat_map(|index| written[index].clone()).collect();
                    uses.entry(tag.clone()).or_default().push((
                        (script.clone(), language.clone()),
                        required,
                        names,
                    ));
                }
            }
        }
        Ok(())
    }

    /// The type and the subtables of a lookup, through any extension.
    fn subtables(&self, index: usize) -> Read<(u16, Vec<Data<'a>>)> {
        let lookup = self.stored.get(index).ok_or(ReadError::OutOfBounds)?;
        let (kind, subtables) = (lookup.word(0)?, lookup.children(2)?);
        match subtables.first().filter(|_| kind == if self.positions { 9 } else { 7 }) {
            Some(first) => Ok((
                first.word(1)?,
                subtables.iter().map(|subtable| subtable.far_child(2)).collect::<Read<_>>()?,
            )),
            None => Ok((kind, subtables)),
        }
    }

    fn alternates(&mut self, lookups: &[usize]) -> Read<String> {
        let mut code = String::new();
        for &index in lookups {
            if let (kind @ (1 | 3), subtables) = self.subtables(index)? {
                code += &self.substitutions(kind, &subtables)?;
            }
        }
        Ok(code)
    }

    /// The names for a lookup that a context calls. One that is yet to come is written early as a
    /// copy, so that its own place in the order stays.
    fn called(&mut self, index: usize, depth: usize) -> Read<Vec<String>> {
        match self.written.get(&index) {
            Some(names) => Ok(names.clone()),
            None if depth > COMPONENT_DEPTH => {
                Err(ReadError::MalformedData("lookups call each other without end"))
            }
            None => self.write_lookup(index, depth + 1),
        }
    }

    fn write_lookup(&mut self, index: usize, depth: usize) -> Read<Vec<String>> {
        let (kind, subtables) = self.subtables(index)?;
        let bodies = match (self.positions, kind) {
            (false, 5 | 6) | (true, 7 | 8) => {
                vec![self.contexts(matches!(kind, 6 | 8), &subtables, depth)?]
            }
            (false, _) => vec![self.substitutions(kind, &subtables)?],
            (true, _) => self.adjustments(kind, &subtables)?,
        };
        let flags = self.flags(self.stored[index])?;
        let mut names = Vec::new();
        for body in bodies.into_iter().filter(|body| !body.is_empty()) {
            self.count += 1;
            let name = format!("{}{}", if self.positions { "pos" } else { "sub" }, self.count);
            let _ = write!(self.lookups, "\nlookup {name} {{\n{flags}{body}}} {name};\n");
            names.push(name);
        }
        self.written.insert(index, names.clone());
        Ok(names)
    }

    fn flags(&mut self, lookup: Data<'_>) -> Read<String> {
        let flags = lookup.word(1)?;
        let simple = ["RightToLeft", "IgnoreBaseGlyphs", "IgnoreLigatures", "IgnoreMarks"]
            .into_iter()
            .enumerate();
        let mut words: Vec<_> = simple
            .filter(|(bit, _)| flags >> bit & 1 == 1)
            .map(|(_, word)| word.to_owned())
            .collect();
        let attached =
            (flags > 0xFF).then(|| self.attachment_classes.get(usize::from(flags >> 8)).cloned());
        let set = (flags & 0x10 != 0)
            .then(|| lookup.word(3 + usize::from(lookup.word(2)?)))
            .transpose()?;
        let filtered = set.map(|set| self.filtering_sets.get(usize::from(set)).cloned());
        for (word, marks) in [("MarkAttachmentType", attached), ("UseMarkFilteringSet", filtered)] {
            match marks.map(Option::unwrap_or_default) {
                Some(marks) if !marks.is_empty() => {
                    words.push(format!("{word} {}", self.class(&marks)?))
                }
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

/// The records of a tag and an offset that follow the count at `index`.
fn tagged(list: Data<'_>, index: usize) -> Read<Vec<(String, Data<'_>)>> {
    let record = |number: usize| {
        Ok((list.tag(index + 1 + 3 * number)?, list.child(index + 3 + 3 * number)?))
    };
    (0..list.word(index)?.into()).map(record).collect()
}
