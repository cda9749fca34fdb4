//! Rules with nothing before or after their input fit [sequence contexts], which are four bytes
//! shorter for each rule than chained ones.
//!
//! [sequence contexts]: https://learn.microsoft.com/typography/opentype/spec/chapter2#sequence-context-format-1-simple-glyph-contexts

use write_fonts::tables::layout::{
    ChainedClassSequenceRuleSet, ChainedSequenceContext, ChainedSequenceRuleSet, ClassSequenceRule,
    ClassSequenceRuleSet, SequenceContext, SequenceRule, SequenceRuleSet,
};

/// The subtable without its empty sequences, if its format has such a form.
pub(super) fn unchained(subtable: &ChainedSequenceContext) -> Option<SequenceContext> {
    Some(match subtable {
        ChainedSequenceContext::Format1(table) => {
            let sets = table.chained_seq_rule_sets.iter().map(|set| set.as_ref().map(glyph_rules));
            SequenceContext::format_1((*table.coverage).clone(), sets.collect())
        }
        ChainedSequenceContext::Format2(table) => {
            let sets = table.chained_class_seq_rule_sets.iter();
            SequenceContext::format_2(
                (*table.coverage).clone(),
                (*table.input_class_def).clone(),
                sets.map(|set| set.as_ref().map(class_rules)).collect(),
            )
        }
        ChainedSequenceContext::Format3(table) => SequenceContext::format_3(
            table.input_coverages.iter().map(|coverage| (**coverage).clone()).collect(),
            table.seq_lookup_records.clone(),
        ),
        _ => return None,
    })
}

fn glyph_rules(set: &ChainedSequenceRuleSet) -> SequenceRuleSet {
    let mut rules = Vec::new();
    for rule in &set.chained_seq_rules {
        rules.push(SequenceRule::new(rule.input_sequence.clone(), rule.seq_lookup_records.clone()));
    }
    SequenceRuleSet::new(rules)
}

fn class_rules(set: &ChainedClassSequenceRuleSet) -> ClassSequenceRuleSet {
    let mut rules = Vec::new();
    for rule in &set.chained_class_seq_rules {
        let calls = rule.seq_lookup_records.clone();
        rules.push(ClassSequenceRule::new(rule.input_sequence.clone(), calls));
    }
    ClassSequenceRuleSet::new(rules)
}
