//! Finds the glyphs that substitutions lead to, and takes the others out of feature code.

use std::ops::Range;

use punchcut_model::limits::CLASS_MEMBERS;
use punchcut_model::{Map, Name, Set};

use crate::edits::Edits;
use crate::lexer::tokens;
use crate::operands::{Member, Role, operands};
use crate::statements::{Statement, statements};

/// An operand whose glyphs are known.
struct Listed {
    span: Range<usize>,
    glyphs: Vec<Name>,
    role: Role,
}

/// A statement that names glyphs, or one of the contexts of an `ignore`.
struct Rule {
    /// What goes if the rule can no longer apply.
    span: Range<usize>,
    /// Whether it stands even with an operand that has no glyph.
    allows_empty: bool,
    operands: Vec<Listed>,
}

impl Rule {
    /// For a result that has one glyph for each glyph of the rule's only input, that input.
    fn input_paired_with(&self, result: &Listed) -> Option<&Listed> {
        let has_marks = self.operands.iter().any(|operand| operand.role == Role::Marked);
        let input_role = if has_marks { Role::Marked } else { Role::Plain };
        let mut inputs = self.operands.iter().filter(|operand| operand.role == input_role);
        let input = inputs.next()?;
        let is_paired = result.role == Role::Result && input.glyphs.len() == result.glyphs.len();
        (is_paired && inputs.next().is_none()).then_some(input)
    }

    /// The glyphs of `operand` that stay. Those of a paired result stay with their inputs.
    fn survivors<'r>(&self, operand: &'r Listed, kept: &Set<Name>) -> Vec<&'r Name> {
        let deciding = self.input_paired_with(operand).unwrap_or(operand);
        let pairs = deciding.glyphs.iter().zip(&operand.glyphs);
        pairs.filter(|(deciding, _)| kept.contains(*deciding)).map(|(_, glyph)| glyph).collect()
    }

    /// Whether kept glyphs can still match all that the rule looks for.
    fn can_match(&self, kept: &Set<Name>) -> bool {
        let mut sought =
            self.operands.iter().filter(|o| matches!(o.role, Role::Plain | Role::Marked));
        sought.all(|operand| operand.glyphs.iter().any(|glyph| kept.contains(glyph)))
    }
}

/// The statements of feature code that name glyphs.
pub struct Rules<'a> {
    text: &'a str,
    /// The rules of each statement, with the span of the whole.
    statements: Vec<(Range<usize>, Vec<Rule>)>,
}

impl<'a> Rules<'a> {
    /// Reads code that has no includes. `glyphs` are those of the whole font.
    pub fn read(text: &'a str, glyphs: &Set<Name>) -> Self {
        let tokens = tokens(text);
        let all = statements(&tokens);
        let mut classes = Classes { glyphs, by_name: Map::default() };
        let mut found: Vec<_> = all.iter().map(|statement| classes.rules(statement)).collect();
        // A rule sees a whole mark class, with the marks that join it further down.
        for (statement, rules) in all.iter().zip(&mut found) {
            for operand in rules.iter_mut().flat_map(|rule| &mut rule.operands) {
                if matches!(operand.role, Role::AttachedMarks(_)) && statement.ending == ";" {
                    let whole = classes.by_name.get(&text[operand.span.clone()]);
                    operand.glyphs = whole.cloned().unwrap_or_default();
                }
            }
        }
        let spans = all.iter().map(|statement| statement.span.clone());
        Self { text, statements: spans.zip(found).filter(|(_, rules)| !rules.is_empty()).collect() }
    }

    /// Adds every glyph that the substitutions can make from `kept`.
    pub fn add_substitutes(&self, kept: &mut Set<Name>) {
        loop {
            let count_before = kept.len();
            for rule in self.statements.iter().flat_map(|(_, rules)| rules) {
                for result in rule.operands.iter().filter(|operand| operand.role == Role::Result) {
                    if !rule.can_match(kept) {
                        break;
                    }
                    let made = match rule.input_paired_with(result) {
                        Some(_) => rule.survivors(result, kept),
                        None => result.glyphs.iter().collect(),
                    };
                    kept.extend(made.into_iter().cloned());
                }
            }
            if kept.len() == count_before {
                return;
            }
        }
    }

    /// The code without the glyphs that are not kept, and without the rules that then never apply.
    pub fn restricted_to(&self, kept: &Set<Name>) -> String {
        let mut edits = Edits::new(self.text);
        for (span, rules) in &self.statements {
            let stays = |rule: &Rule| rule.allows_empty || rule.can_match(kept);
            let Some(last_staying) = rules.iter().rposition(stays) else {
                edits.replace(span.clone(), "");
                continue;
            };
            for (index, rule) in rules.iter().enumerate() {
                // A context of an `ignore` takes one of the commas beside it along.
                let Range { start, end } = rule.span;
                if stays(rule) {
                    restrict_operands(rule, kept, &mut edits);
                } else if index < last_staying {
                    edits.replace(start..end + 1, "");
                } else {
                    edits.replace(start - 1..end, "");
                }
            }
        }
        edits.finish().into_owned()
    }
}

fn restrict_operands(rule: &Rule, kept: &Set<Name>, edits: &mut Edits<'_>) {
    for operand in &rule.operands {
        let survivors = rule.survivors(operand, kept);
        if let Role::AttachedMarks(anchor) = operand.role {
            if survivors.is_empty() {
                edits.replace(anchor..operand.span.end, "<anchor NULL>");
            }
            continue;
        }
        // A paired result is always spelled out, since its class may have kept other glyphs.
        let is_paired = rule.input_paired_with(operand).is_some() && survivors.len() > 1;
        if survivors.len() < operand.glyphs.len() || is_paired {
            let escaped: Vec<_> = survivors.iter().map(|glyph| format!("\\{glyph}")).collect();
            edits.replace(operand.span.clone(), format!("[{}]", escaped.join(" ")));
        }
    }
}

/// The classes that the code has defined so far.
struct Classes<'a, 'g> {
    glyphs: &'g Set<Name>,
    by_name: Map<&'a str, Vec<Name>>,
}

impl<'a> Classes<'a, '_> {
    /// The glyphs of some members, unless there is a fault that is left for the compiler to report.
    fn glyphs_of(&self, members: &[Member<'a>]) -> Option<Vec<Name>> {
        let mut glyphs = Vec::new();
        for member in members {
            match member {
                Member::Glyphs { names, .. } if self.glyphs.contains(&names[0]) => {
                    glyphs.extend(names.iter().filter(|&name| self.glyphs.contains(name)).cloned());
                }
                Member::Class(name) => glyphs.extend_from_slice(self.by_name.get(name)?),
                _ => return None,
            }
            if glyphs.len() > CLASS_MEMBERS {
                return None;
            }
        }
        Some(glyphs)
    }

    fn rules(&mut self, statement: &Statement<'_, 'a>) -> Vec<Rule> {
        let mut listed = Vec::new();
        for operand in operands(statement, &|name| self.glyphs.contains(name)) {
            let Some(glyphs) = self.glyphs_of(&operand.members) else { return Vec::new() };
            listed.push(Listed { span: operand.span, glyphs, role: operand.role });
        }
        if listed.is_empty() || statement.ending != ";" {
            return Vec::new();
        }
        let keyword = statement.word(0);
        let defines_class = keyword.starts_with('@');
        if defines_class {
            self.by_name.insert(keyword, listed[0].glyphs.clone());
        } else if keyword == "markClass" {
            let name = statement.word(statement.tokens.len() - 1);
            self.by_name.entry(name).or_default().extend_from_slice(&listed[0].glyphs);
        } else if keyword == "ignore" {
            return ignored_contexts(statement, listed);
        }
        let allows_empty = defines_class || matches!(keyword, "GlyphClassDef" | "lookupflag");
        vec![Rule { span: statement.span.clone(), allows_empty, operands: listed }]
    }
}

/// One rule for each part of `ignore sub a' b, c' d;`, reaching from comma to comma.
fn ignored_contexts(statement: &Statement<'_, '_>, listed: Vec<Listed>) -> Vec<Rule> {
    let commas = statement.tokens[2..].iter().filter(|token| token.text == ",");
    let ends = commas.map(|comma| comma.start).chain([statement.span.end - 1]);
    let mut listed = listed.into_iter().peekable();
    let mut start = statement.tokens[1].end();
    let mut rules = Vec::new();
    for end in ends {
        let mut operands = Vec::new();
        while let Some(operand) = listed.next_if(|operand| operand.span.start < end) {
            operands.push(operand);
        }
        rules.push(Rule { span: start..end, allows_empty: false, operands });
        start = end + 1;
    }
    rules
}
