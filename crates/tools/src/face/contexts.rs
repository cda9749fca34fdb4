//! The glyph sequences that [contextual rules] match.
//!
//! [contextual rules]: https://learn.microsoft.com/typography/opentype/spec/chapter2#common-formats-for-contextual-lookup-subtables

use punchcut_model::Map;
use skrifa::raw::ReadError;
use skrifa::raw::tables::layout::{
    ChainedSequenceContext, ClassDef, CoverageTable, SequenceContext,
};
use skrifa::raw::types::{BigEndian, GlyphId16};

use super::Id;

/// For each place in a sequence, the glyphs that may stand there.
pub type Pattern = Vec<Vec<Id>>;

pub fn covered(coverage: &CoverageTable<'_>) -> Vec<Id> {
    coverage.iter().map(|glyph| glyph.to_u32()).collect()
}

pub fn ids(glyphs: &[BigEndian<GlyphId16>]) -> Vec<Id> {
    glyphs.iter().map(|glyph| glyph.get().to_u32()).collect()
}

fn singly(glyphs: &[BigEndian<GlyphId16>]) -> Pattern {
    ids(glyphs).into_iter().map(|id| vec![id]).collect()
}

/// The members of each class.
struct Classes(Map<u32, Vec<Id>>);

impl Classes {
    fn new(definition: Result<ClassDef<'_>, ReadError>) -> Self {
        let mut members = Map::<u32, Vec<Id>>::default();
        for (glyph, class) in definition.iter().flat_map(ClassDef::iter) {
            members.entry(class).or_default().push(glyph.to_u32());
        }
        Self(members)
    }

    fn members(&self, class: u32) -> Vec<Id> {
        self.0.get(&class).cloned().unwrap_or_default()
    }

    fn pattern(&self, classes: &[BigEndian<u16>]) -> Pattern {
        classes.iter().map(|class| self.members(class.get().into())).collect()
    }
}

/// The font stores what comes before the input from the nearest glyph outwards.
fn chain(mut before: Pattern, first: Vec<Id>, input: Pattern, after: Pattern) -> Pattern {
    before.reverse();
    [before, vec![first], input, after].concat()
}

fn of_coverages<'a>(all: impl Iterator<Item = Result<CoverageTable<'a>, ReadError>>) -> Pattern {
    all.flatten().map(|coverage| covered(&coverage)).collect()
}

pub fn of_context(table: &SequenceContext<'_>) -> Result<Vec<Pattern>, ReadError> {
    let mut patterns = Vec::new();
    match table {
        SequenceContext::Format1(table) => {
            for (first, set) in table.coverage()?.iter().zip(table.seq_rule_sets().iter()) {
                let Some(Ok(set)) = set else { continue };
                for rule in set.seq_rules().iter().flatten() {
                    let rest = singly(rule.input_sequence());
                    patterns.push([vec![vec![first.to_u32()]], rest].concat());
                }
            }
        }
        SequenceContext::Format2(table) => {
            let classes = Classes::new(table.class_def());
            for (first, set) in (0..).zip(table.class_seq_rule_sets().iter()) {
                let Some(Ok(set)) = set else { continue };
                for rule in set.class_seq_rules().iter().flatten() {
                    let rest = classes.pattern(rule.input_sequence());
                    patterns.push([vec![classes.members(first)], rest].concat());
                }
            }
        }
        SequenceContext::Format3(table) => patterns.push(of_coverages(table.coverages().iter())),
        _ => {}
    }
    Ok(patterns)
}

pub fn of_chain(table: &ChainedSequenceContext<'_>) -> Result<Vec<Pattern>, ReadError> {
    let mut patterns = Vec::new();
    match table {
        ChainedSequenceContext::Format1(table) => {
            for (first, set) in table.coverage()?.iter().zip(table.chained_seq_rule_sets().iter()) {
                let Some(Ok(set)) = set else { continue };
                for rule in set.chained_seq_rules().iter().flatten() {
                    patterns.push(chain(
                        singly(rule.backtrack_sequence()),
                        vec![first.to_u32()],
                        singly(rule.input_sequence()),
                        singly(rule.lookahead_sequence()),
                    ));
                }
            }
        }
        ChainedSequenceContext::Format2(table) => {
            let before = Classes::new(table.backtrack_class_def());
            let input = Classes::new(table.input_class_def());
            let after = Classes::new(table.lookahead_class_def());
            for (first, set) in (0..).zip(table.chained_class_seq_rule_sets().iter()) {
                let Some(Ok(set)) = set else { continue };
                for rule in set.chained_class_seq_rules().iter().flatten() {
                    patterns.push(chain(
                        before.pattern(rule.backtrack_sequence()),
                        input.members(first),
                        input.pattern(rule.input_sequence()),
                        after.pattern(rule.lookahead_sequence()),
                    ));
                }
            }
        }
        ChainedSequenceContext::Format3(table) => {
            let mut pattern = of_coverages(table.backtrack_coverages().iter());
            pattern.reverse();
            pattern.extend(of_coverages(table.input_coverages().iter()));
            pattern.extend(of_coverages(table.lookahead_coverages().iter()));
            patterns.push(pattern);
        }
        _ => {}
    }
    Ok(patterns)
}
