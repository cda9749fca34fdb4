//! Walks the statements of feature code, and keeps track of which lookup a rule joins and which
//! scripts and languages get that lookup.
//!
//! The specification leaves much of this open. Where it does, the rules here are feaLib's.

mod flags;
mod languages;

use std::sync::Arc;

use punchcut_fea::syntax::{self, Condition, FeatureFile, Statement, StatementKind};
use punchcut_fea::{Faults, Token};
use punchcut_model::{Diagnostic, Map, Name};
use punchcut_variation::condition_bounds;
use write_fonts::types::Tag;

use super::aalt::Aalt;
use super::class_pairs::ClassRule;
use super::metrics::Metrics;
use super::program::{
    Flags, GlyphSet, Lookup, LookupList, LookupsBySystem, Program, Rules, Variation, glyph_set,
};
use super::{Checked, gdef_table, refuse};
use crate::layout::registry::System;
use crate::layout::scripts::DEFAULT_LANGUAGE;
use crate::prepare::{GlyphId, Glyphs};

pub(super) const AALT: Tag = Tag::new(b"aalt");
const SIZE: Tag = Tag::new(b"size");

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LayoutTable {
    Gsub,
    Gpos,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct LookupId {
    pub table: LayoutTable,
    pub index: usize,
}

type LookupsByTable = [(LayoutTable, LookupsBySystem); 2];

/// How many lookups there are so far, and how many names and markers that point at some.
#[derive(Clone, Copy)]
struct Progress {
    gsub: usize,
    gpos: usize,
    names: usize,
}

/// The feature block that is being read.
struct OpenFeature {
    tag: Tag,
    script: Tag,
    /// Whether no `language` has moved on from the script's default.
    is_default_language: bool,
    /// Those that get the next lookup.
    systems: Vec<System>,
    lookups: Map<System, Vec<LookupId>>,
}

pub(super) struct Builder<'b, 'a, 'j> {
    pub file: &'b FeatureFile<'a>,
    pub glyphs: &'b Glyphs,
    pub metrics: &'b mut Metrics<'j>,
    pub faults: &'b mut Faults,
    pub program: Program,
    pub aalt: Aalt,
    /// The class rules of each pair lookup, in runs from one `subtable` to the next.
    pub class_rules: Map<usize, Vec<Vec<ClassRule>>>,
    /// The offset of the statement that is being read.
    pub at: usize,
    feature: Option<OpenFeature>,
    /// The lookup that takes the next rule, if that is of its kind.
    pub open_lookup: Option<LookupId>,
    /// The name of the lookup block that is being read.
    block_name: Option<&'a str>,
    /// A block with no rules has no lookup.
    named_lookups: Map<&'a str, Option<LookupId>>,
    flags: Flags,
    variation_contents: Vec<&'b [Token<'a>]>,
}

pub(super) fn build(
    file: &FeatureFile<'_>,
    glyphs: &Glyphs,
    metrics: &mut Metrics<'_>,
    faults: &mut Faults,
) -> Program {
    let mut builder = Builder {
        file,
        glyphs,
        metrics,
        faults,
        program: Program::default(),
        aalt: Aalt::default(),
        class_rules: Map::default(),
        at: 0,
        feature: None,
        open_lookup: None,
        block_name: None,
        named_lookups: Map::default(),
        flags: Flags::default(),
        variation_contents: Vec::new(),
    };
    builder.statements(&file.statements);
    gdef_table::read(&mut builder);
    builder.finish_class_pairs();
    let systems = builder.default_systems();
    builder.aalt.finish(&mut builder.program, &systems, builder.faults);
    builder.program
}

impl<'b, 'a> Builder<'b, 'a, '_> {
    fn statements(&mut self, statements: &'b [Statement<'a>]) {
        for statement in statements {
            self.at = statement.at;
            if let Err(fault) = self.statement(&statement.kind) {
                self.faults.push(statement.at, fault);
            }
        }
    }

    fn statement(&mut self, kind: &'b StatementKind<'a>) -> Checked {
        match kind {
            StatementKind::LanguageSystem { script, language } => {
                self.declare((Tag::new(script), Tag::new(language)));
            }
            StatementKind::Feature { tag, condition, body } => {
                self.feature_block(Tag::new(tag), condition.as_deref(), body)?;
            }
            StatementKind::Lookup { name, body } => self.lookup_block(name, body)?,
            StatementKind::UseLookup(name) => self.use_lookup(name)?,
            StatementKind::UseFeature(tag) if self.is_in(AALT) => {
                self.aalt.features.push((self.at, Tag::new(tag)));
            }
            StatementKind::UseFeature(_) => refuse("only the feature 'aalt' can name another")?,
            StatementKind::Script(tag) => self.set_script(Tag::new(tag))?,
            StatementKind::Language { tags, includes_default, is_required } => {
                let tags: Vec<_> = tags.iter().map(Tag::new).collect();
                self.set_languages(&tags, *includes_default, *is_required)?;
            }
            StatementKind::LookupFlag { bits, attachment_class, filtering_set } => {
                self.set_flags(*bits, attachment_class.as_ref(), filtering_set.as_ref())?;
            }
            StatementKind::Subtable => self.break_subtable(),
            StatementKind::InsertionPoint => self.note_insertion_point(),
            StatementKind::Substitute { pattern, replacement, is_reverse } => {
                self.substitute(pattern, replacement, *is_reverse)?;
            }
            StatementKind::Position { pattern, is_enumerated } => {
                self.position(pattern, *is_enumerated)?;
            }
            StatementKind::Ignore { patterns, is_positioning } => {
                let table = if *is_positioning { LayoutTable::Gpos } else { LayoutTable::Gsub };
                for pattern in patterns {
                    self.ignore(table, pattern)?;
                }
            }
            StatementKind::Cursive { glyphs, entry_and_exit } => {
                self.join(glyphs, entry_and_exit)?
            }
            StatementKind::AttachMarks { target, glyphs, components } => {
                self.attach_marks(*target, glyphs, components)?;
            }
            StatementKind::FeatureNames(_)
            | StatementKind::CharacterVariant(_)
            | StatementKind::SizeParameters(_) => self.describe_feature(kind),
        }
        Ok(())
    }

    /// The glyphs in the order written.
    pub fn members(&self, glyphs: &syntax::Glyphs) -> Arc<[GlyphId]> {
        self.file.members(glyphs)
    }

    pub fn set(&self, glyphs: &syntax::Glyphs) -> GlyphSet {
        let members = self.members(glyphs);
        if members.is_sorted_by(|a, b| a < b) { members } else { glyph_set(&members) }
    }

    pub fn name(&self, glyph: GlyphId) -> &Name {
        self.glyphs.name(glyph)
    }

    pub fn warn(&mut self, message: impl Into<String>) {
        self.faults.warning(self.at, message);
    }

    pub fn is_in(&self, feature: Tag) -> bool {
        self.feature.as_ref().is_some_and(|open| open.tag == feature)
    }

    fn feature_block(
        &mut self,
        tag: Tag,
        condition: Option<&'b Condition<'a>>,
        body: &'b [Statement<'a>],
    ) -> Checked {
        let (systems, before) = (self.default_systems(), self.progress());
        // A `language` with no `script` before it is of the script whose tag sorts first.
        let (script, language) = systems.iter().copied().min().unwrap_or_default();
        let is_default_language = language == DEFAULT_LANGUAGE;
        let lookups = Map::default();
        self.feature = Some(OpenFeature { tag, script, is_default_language, systems, lookups });
        self.statements(body);
        (self.open_lookup, self.flags) = (None, Flags::default());
        let lookups = self.feature.take().map(|open| open.lookups).unwrap_or_default();

        let by_table = [LayoutTable::Gsub, LayoutTable::Gpos].map(|t| (t, of_table(&lookups, t)));
        let Some(condition) = condition else {
            self.program.feature_tags.insert(tag);
            self.add_to_feature(tag, by_table);
            return Ok(());
        };
        let job = self.metrics.job;
        let bounds = condition_bounds(&job.designspace.axes, &condition.axes);
        match bounds.map_err(Diagnostic::error)?.filter(|_| !condition.never_holds) {
            None => self.leave_idle(by_table, before),
            Some(_) if !job.is_variable() => self.add_to_feature(tag, by_table),
            Some(bounds) => {
                let content = self.content_number(&condition.content);
                for (table, lookups) in by_table {
                    let variation =
                        Variation { feature: tag, bounds: bounds.clone(), content, lookups };
                    self.list(table).variations.push(variation);
                }
            }
        }
        Ok(())
    }

    fn add_to_feature(&mut self, tag: Tag, by_table: LookupsByTable) {
        for (table, lookups) in by_table {
            let known = self.list(table).features.entry(tag).or_default();
            for (system, indices) in lookups {
                known.entry(system).or_default().extend(indices);
            }
        }
    }

    fn progress(&self) -> Progress {
        Progress {
            gsub: self.program.gsub.lookups.len(),
            gpos: self.program.gpos.lookups.len(),
            names: self.named_lookups.len() + self.program.insertion_points.len(),
        }
    }

    /// Takes back the lookups of a block that never holds, unless other code can refer to them or
    /// glyph classes are inferred from them.
    fn leave_idle(&mut self, by_table: LookupsByTable, before: Progress) {
        for (table, lookups) in by_table {
            self.list(table).idle_systems.extend(lookups.into_keys());
        }
        let added = &self.program.gpos.lookups[before.gpos..];
        let attaches_marks = added.iter().any(|lookup| matches!(lookup.rules, Rules::Marks(..)));
        if !attaches_marks && self.progress().names == before.names {
            self.program.gsub.lookups.truncate(before.gsub);
            self.program.gpos.lookups.truncate(before.gpos);
            self.class_rules.retain(|&index, _| index < before.gpos);
        }
    }

    fn content_number(&mut self, content: &'b [Token<'a>]) -> usize {
        let is_same = |known: &&[Token<'_>]| punchcut_fea::same_tokens(known, content);
        self.variation_contents.iter().position(is_same).unwrap_or_else(|| {
            self.variation_contents.push(content);
            self.variation_contents.len() - 1
        })
    }

    /// Inside a feature, a lookup block starts with the flags that hold there, and leaves its own.
    fn lookup_block(&mut self, name: &'a str, body: &'b [Statement<'a>]) -> Checked {
        let is_repeated = self.named_lookups.insert(name, None).is_some();
        (self.open_lookup, self.block_name) = (None, Some(name));
        self.statements(body);
        (self.open_lookup, self.block_name) = (None, None);
        if self.feature.is_none() {
            self.flags = Flags::default();
        }
        if is_repeated { refuse(format!("the lookup '{name}' is defined already")) } else { Ok(()) }
    }

    /// The lookup of a block that has ended, unless that has no rules.
    pub fn named_lookup(&self, name: &str) -> Checked<Option<LookupId>> {
        match self.named_lookups.get(name) {
            Some(_) if self.block_name == Some(name) => {
                refuse(format!("the lookup '{name}' cannot be used inside itself"))
            }
            Some(lookup) => Ok(*lookup),
            None => Err(Diagnostic::error(format!("there is no lookup '{name}'"))
                .help("define it before it is used")),
        }
    }

    fn use_lookup(&mut self, name: &str) -> Checked {
        let lookup = self.named_lookup(name)?;
        if self.feature.is_none() {
            self.warn("this does nothing, since only a feature can use a lookup");
            return Ok(());
        }
        self.open_lookup = None;
        if let Some(lookup) = lookup {
            self.register(lookup);
        }
        Ok(())
    }

    fn register(&mut self, lookup: LookupId) {
        let Some(feature) = &mut self.feature else { return };
        for &system in &feature.systems {
            feature.lookups.entry(system).or_default().push(lookup);
        }
    }

    pub fn list(&mut self, table: LayoutTable) -> &mut LookupList {
        match table {
            LayoutTable::Gsub => &mut self.program.gsub,
            LayoutTable::Gpos => &mut self.program.gpos,
        }
    }

    /// The rules that a new rule joins: those of the open lookup if they are of the same kind as
    /// `empty`, and otherwise those of a new lookup.
    pub fn rules_like(&mut self, table: LayoutTable, empty: Rules) -> Checked<&mut Rules> {
        let flags = self.flags;
        let open = self.open_lookup.filter(|open| {
            let is_alike =
                |lookup: &Lookup| lookup.flags == flags && can_share(&lookup.rules, &empty);
            open.table == table && is_alike(&self.list(table).lookups[open.index])
        });
        if let Some(open) = open {
            return Ok(&mut self.list(table).lookups[open.index].rules);
        }
        if let Some(name) = self.block_name.filter(|_| self.open_lookup.is_some()) {
            let message = format!(
                "this rule is not of the same type and flags as the others of the lookup '{name}'"
            );
            return Err(Diagnostic::error(message).help("move it to a lookup of its own"));
        }
        let lookup = LookupId { table, index: self.list(table).lookups.len() };
        self.open_lookup = Some(lookup);
        self.register(lookup);
        if let Some(name) = self.block_name {
            self.named_lookups.insert(name, Some(lookup));
        }
        Ok(&mut self.list(table).lookups.push_mut(Lookup { flags, rules: empty }).rules)
    }

    /// Where a break cannot change the result, it is left to the writer to split subtables.
    fn break_subtable(&mut self) {
        let Some(open) = self.open_lookup else { return };
        match &mut self.list(open.table).lookups[open.index].rules {
            Rules::Sequences(rules) => rules.breaks.push(rules.replacements.len()),
            Rules::Cursive(subtables) => subtables.push(Default::default()),
            Rules::Marks(_, subtables) => subtables.push(Default::default()),
            Rules::Pairs(_) => self.class_rules.entry(open.index).or_default().push(Vec::new()),
            _ => {}
        }
    }

    fn note_insertion_point(&mut self) {
        let Some(feature) = &self.feature else { return };
        if !self.program.insertion_points.contains_key(&feature.tag) {
            self.program.insertion_points.insert(feature.tag, self.program.gpos.lookups.len());
            // The rules after the comment must follow the generated lookups.
            self.open_lookup = self.open_lookup.filter(|open| open.table == LayoutTable::Gsub);
        }
    }

    fn describe_feature(&mut self, statement: &StatementKind<'_>) {
        let Some(feature) = &mut self.feature else { return };
        let parameters = self.program.parameters.entry(feature.tag).or_default();
        match statement {
            StatementKind::FeatureNames(names) => parameters.label.extend_from_slice(names),
            StatementKind::CharacterVariant(variant) => {
                parameters.is_character_variant = true;
                parameters.label.extend_from_slice(&variant.label);
                parameters.tooltip.extend_from_slice(&variant.tooltip);
                parameters.sample.extend_from_slice(&variant.sample);
                parameters.choices.extend_from_slice(&variant.parameters);
                parameters.characters.extend_from_slice(&variant.characters);
            }
            StatementKind::SizeParameters(size) => {
                parameters.size = Some(*size);
                // This is the one feature that is listed although it has no lookups.
                let listed = self.program.gpos.features.entry(SIZE).or_default();
                for &system in &feature.systems {
                    listed.entry(system).or_default();
                }
            }
            _ => {}
        }
    }
}

fn can_share(a: &Rules, b: &Rules) -> bool {
    match (a, b) {
        (Rules::Sequences(a), Rules::Sequences(b)) => a.shape.mixes_with(b.shape),
        (Rules::Marks(a, _), Rules::Marks(b, _)) => a == b,
        _ => std::mem::discriminant(a) == std::mem::discriminant(b),
    }
}

/// The lookups of one table. A language system that has none of them is left out.
fn of_table(lookups: &Map<System, Vec<LookupId>>, table: LayoutTable) -> LookupsBySystem {
    let mut by_system = LookupsBySystem::default();
    for (&system, own) in lookups {
        for lookup in own.iter().filter(|lookup| lookup.table == table) {
            by_system.entry(system).or_default().push(lookup.index);
        }
    }
    by_system
}
