//! Rules that call other lookups where glyphs stand in a context.

use std::fmt::Write;

use punchcut_model::Result;
use punchcut_tables::internal::layout::{
    INPUT, class_fields, coverage_fields, field_at, last_list, rules, sequence_fields,
};
use punchcut_tables::internal::{Record, Value};

use super::Writer;

/// The glyphs that may stand at each place before the input (read backwards), in it, and after it.
type Context = [Vec<Vec<i64>>; 3];

impl Writer<'_> {
    pub(super) fn contexts(&mut self, subtables: &[&Record], depth: usize) -> Result<String> {
        let mut code = String::new();
        for &subtable in subtables {
            if subtable.shape.format == 3 {
                let context = coverage_fields(subtable).map(|field| {
                    field_at(subtable, field)
                        .list()
                        .iter()
                        .map(|coverage| coverage.numbers().into())
                        .collect()
                });
                code += &self.rule(&context, last_list(subtable), depth)?;
            } else {
                code += &self.rule_sets(subtable, depth)?;
            }
        }
        Ok(code)
    }

    /// The rules of a subtable that matches by glyph or by class.
    fn rule_sets(&mut self, subtable: &Record, depth: usize) -> Result<String> {
        let (covered, mut classes) = (subtable.get("Coverage").numbers(), Vec::new());
        for field in class_fields(subtable).into_iter().filter(|_| subtable.shape.format == 2) {
            classes.push(self.classes_of(field_at(subtable, field))?);
        }
        let members = |part: usize, item: i64| match classes.get(part) {
            Some(classes) => classes.get(item as usize).cloned().unwrap_or_default(),
            None => vec![item],
        };
        let mut code = String::new();
        for (index, set) in last_list(subtable).iter().enumerate() {
            let mut first = match classes.is_empty() {
                true => Vec::from_iter(covered.get(index).copied()),
                false => members(INPUT, index as i64),
            };
            first.retain(|glyph| covered.binary_search(glyph).is_ok());
            for rule in rules(set) {
                let mut context = [Vec::new(), vec![first.clone()], Vec::new()];
                for (part, field) in sequence_fields(rule).into_iter().enumerate() {
                    for item in field_at(rule, field).list() {
                        let glyphs = members(part, item.integer());
                        self.spend(glyphs.len())?;
                        context[part].push(glyphs);
                    }
                }
                self.spend(first.len())?;
                code += &self.rule(&context, last_list(rule), depth)?;
            }
        }
        Ok(code)
    }

    fn rule(
        &mut self,
        [before, input, after]: &Context,
        calls: &[Value],
        depth: usize,
    ) -> Result<String> {
        let (mut code, all) = (String::new(), || before.iter().rev().chain(input).chain(after));
        if input.is_empty() || all().any(Vec::is_empty) {
            return Ok(code);
        }
        let mut words = all().map(|glyphs| self.class(glyphs)).collect::<Result<Vec<_>>>()?;
        let marked = &mut words[before.len()..before.len() + input.len()];
        marked.iter_mut().for_each(|word| word.push('\''));
        let mut acts = false;
        for call in calls {
            // An earlier call may have made the input longer.
            let word =
                &mut marked[(call.get("SequenceIndex").integer() as usize).min(input.len() - 1)];
            for name in self.called(call.get("LookupListIndex").integer() as usize, depth)? {
                word.extend([" lookup ", &name]);
                acts = true;
            }
        }
        let _ = writeln!(
            code,
            "  {}{} {};",
            if acts { "" } else { "ignore " },
            self.verb,
            words.join(" ")
        );
        Ok(code)
    }
}
