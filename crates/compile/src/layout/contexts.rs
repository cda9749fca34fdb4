//! Walks the rules of contextual lookups, which refer to other lookups by number.

use write_fonts::tables::gpos::{self, PositionLookup};
use write_fonts::tables::gsub::{self, Gsub, SubstitutionLookup};
use write_fonts::tables::layout::{ChainedSequenceContext, SequenceContext, SequenceLookupRecord};

/// Takes how many glyphs a rule looks at from its start, and the lookups that it calls.
pub(super) type Visit<'a> = &'a mut dyn FnMut(usize, &mut [SequenceLookupRecord]);

/// The rules in the rule sets of one subtable.
macro_rules! rules {
    ($sets:expr, $rules:ident) => {
        $sets.iter_mut().filter_map(|set| set.as_mut()).flat_map(|set| &mut set.$rules)
    };
}

// fea-rs writes none of the formats for fonts of over 65,535 glyphs.
fn visit_context(subtable: &mut SequenceContext, visit: Visit<'_>) {
    match subtable {
        SequenceContext::Format1(table) => rules!(table.seq_rule_sets, seq_rules)
            .for_each(|rule| visit(1 + rule.input_sequence.len(), &mut rule.seq_lookup_records)),
        SequenceContext::Format2(table) => rules!(table.class_seq_rule_sets, class_seq_rules)
            .for_each(|rule| visit(1 + rule.input_sequence.len(), &mut rule.seq_lookup_records)),
        SequenceContext::Format3(table) => {
            visit(table.coverages.len(), &mut table.seq_lookup_records)
        }
        _ => {}
    }
}

fn visit_chain(subtable: &mut ChainedSequenceContext, visit: Visit<'_>) {
    match subtable {
        ChainedSequenceContext::Format1(table) => {
            for rule in rules!(table.chained_seq_rule_sets, chained_seq_rules) {
                visit(
                    1 + rule.input_sequence.len() + rule.lookahead_sequence.len(),
                    &mut rule.seq_lookup_records,
                );
            }
        }
        ChainedSequenceContext::Format2(table) => {
            for rule in rules!(table.chained_class_seq_rule_sets, chained_class_seq_rules) {
                visit(
                    1 + rule.input_sequence.len() + rule.lookahead_sequence.len(),
                    &mut rule.seq_lookup_records,
                );
            }
        }
        ChainedSequenceContext::Format3(table) => {
            visit(
                table.input_coverages.len() + table.lookahead_coverages.len(),
                &mut table.seq_lookup_records,
            );
        }
        _ => {}
    }
}

fn visit_ligatures(subtable: &gsub::LigatureSubst, visit: Visit<'_>) {
    if let gsub::LigatureSubst::Format1(table) = subtable {
        let ligatures = table.ligature_sets.iter().flat_map(|set| &set.ligatures);
        ligatures.for_each(|ligature| visit(1 + ligature.component_glyph_ids.len(), &mut []));
    }
}

/// Visits each rule of a lookup. A lookup that is not contextual calls no others.
pub(super) fn visit_substitution(lookup: &mut SubstitutionLookup, visit: Visit<'_>) {
    use gsub::ExtensionSubtable as Extension;
    let reverse = |table: &gsub::ReverseChainSingleSubst| match table {
        gsub::ReverseChainSingleSubst::Format1(table) => 1 + table.lookahead_coverages.len(),
        _ => 1,
    };
    match lookup {
        SubstitutionLookup::Contextual(l) => {
            l.subtables.iter_mut().for_each(|s| visit_context(s, visit))
        }
        SubstitutionLookup::ChainContextual(l) => {
            l.subtables.iter_mut().for_each(|s| visit_chain(s, visit))
        }
        SubstitutionLookup::Ligature(l) => {
            l.subtables.iter().for_each(|s| visit_ligatures(s, visit))
        }
        SubstitutionLookup::Reverse(l) => {
            l.subtables.iter().for_each(|s| visit(reverse(s), &mut []))
        }
        SubstitutionLookup::Extension(l) => l.subtables.iter_mut().for_each(|s| match &mut **s {
            Extension::Contextual(inner) => visit_context(&mut inner.extension, visit),
            Extension::ChainContextual(inner) => visit_chain(&mut inner.extension, visit),
            Extension::Ligature(inner) => visit_ligatures(&inner.extension, visit),
            Extension::Reverse(inner) => visit(reverse(&inner.extension), &mut []),
            _ => visit(1, &mut []),
        }),
        _ => visit(1, &mut []),
    }
}

pub(super) fn visit_positioning(lookup: &mut PositionLookup, visit: Visit<'_>) {
    use gpos::ExtensionSubtable as Extension;
    match lookup {
        PositionLookup::Contextual(l) => {
            l.subtables.iter_mut().for_each(|s| visit_context(s, visit))
        }
        PositionLookup::ChainContextual(l) => {
            l.subtables.iter_mut().for_each(|s| visit_chain(s, visit))
        }
        PositionLookup::Extension(l) => l.subtables.iter_mut().for_each(|s| match &mut **s {
            Extension::Contextual(inner) => visit_context(&mut inner.extension, visit),
            Extension::ChainContextual(inner) => visit_chain(&mut inner.extension, visit),
            Extension::Pair(_) => visit(2, &mut []),
            _ => visit(1, &mut []),
        }),
        PositionLookup::Pair(_) => visit(2, &mut []),
        _ => visit(1, &mut []),
    }
}

pub(super) fn longest_in_gsub(gsub: &mut Gsub) -> usize {
    let mut longest = 0;
    for lookup in gsub.lookup_list.as_mut().into_iter().flat_map(|list| &mut list.lookups) {
        visit_substitution(lookup, &mut |length, _| longest = longest.max(length));
    }
    longest
}
