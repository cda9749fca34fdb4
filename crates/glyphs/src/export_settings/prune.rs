//! Finds the glyphs that substitutions lead to, and takes the others out of feature code.

use std::collections::HashMap;
use std::ops::Range;

use punchcut_model::{Name, Set};

use crate::features::blocks::{is_name_character, mask};

/// Words of a statement that are no glyph, even if the font has one of that name.
const KEYWORDS: [&str; 12] = [
    "by",
    "from",
    "NULL",
    "sub",
    "substitute",
    "pos",
    "position",
    "mark",
    "base",
    "ligature",
    "cursive",
    "ligComponent",
];

/// The statements that name glyphs.
const RULES: [&str; 15] = [
    "sub",
    "substitute",
    "rsub",
    "reversesub",
    "pos",
    "position",
    "enum",
    "enumerate",
    "ignore",
    "markClass",
    "GlyphClassDef",
    "Attach",
    "LigatureCaretByPos",
    "LigatureCaretByIndex",
    "lookupflag",
];

/// A glyph, a class in brackets or the name of a class.
struct Operand {
    span: Range<usize>,
    glyphs: Vec<Name>,
    is_marked: bool,
    /// Whether it comes after `by` or `from`.
    is_result: bool,
}

struct Statement {
    span: Range<usize>,
    /// Whether it stands even with an operand that has no glyph.
    allows_empty: bool,
    operands: Vec<Operand>,
}

impl Statement {
    /// For a substitution of each glyph of a class by the one at its place in another, the two.
    fn pairing(&self) -> Option<(&Operand, &Operand)> {
        let marked = self.operands.iter().any(|operand| operand.is_marked);
        let inputs = self.operands.iter().filter(|o| !o.is_result && o.is_marked == marked);
        let results = self.operands.iter().filter(|operand| operand.is_result);
        match (&inputs.collect::<Vec<_>>()[..], &results.collect::<Vec<_>>()[..]) {
            (&[input], &[result]) if input.glyphs.len() == result.glyphs.len() => {
                Some((input, result))
            }
            _ => None,
        }
    }
}

pub struct Code<'a> {
    text: &'a str,
    statements: Vec<Statement>,
}

struct Reader<'a> {
    masked: &'a str,
    glyphs: &'a Set<Name>,
    classes: HashMap<&'a str, Vec<Name>>,
}

impl<'a> Reader<'a> {
    /// Words and single signs, with their places. Anchors and value records are one sign.
    fn tokens(&self, span: Range<usize>) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        let (masked, mut at) = (&self.masked[..span.end], span.start);
        std::iter::from_fn(move || {
            let rest = masked[at..].trim_start();
            let length = match rest.chars().next()? {
                '<' => rest.find('>').map_or(rest.len(), |end| end + 1),
                '[' => rest.find(']').map_or(rest.len(), |end| end + 1),
                first => rest[first.len_utf8()..]
                    .find(|c| !is_name_character(first) || !is_name_character(c) || c == '@')
                    .map_or(rest.len(), |end| end + first.len_utf8()),
            };
            at = masked.len() - rest.len() + length;
            Some((at - length, &rest[..length]))
        })
    }

    fn members(&self, start: usize, token: &str) -> Option<Vec<Name>> {
        if let Some(inner) = token.strip_prefix('[') {
            let inner = start + 1..start + 1 + inner.trim_end_matches(']').len();
            let words = self.tokens(inner).filter(|(_, word)| !word.starts_with('['));
            // A class with a range, or with what is defined in an included file, is left alone.
            return words
                .map(|(at, word)| self.members(at, word))
                .collect::<Option<Vec<_>>>()
                .map(|all| all.concat());
        }
        match token.starts_with('@') {
            true => self.classes.get(token).cloned(),
            false => self.glyphs.get(token.trim_start_matches('\\')).map(|name| vec![name.clone()]),
        }
    }

    fn statement(&mut self, span: Range<usize>) -> Option<Statement> {
        let mut tokens = self.tokens(span.clone()).peekable();
        let (start, head) = tokens.next()?;
        let defines = head.starts_with('@');
        if !defines && !RULES.contains(&head) {
            return None;
        }
        let mut operands = Vec::new();
        let (mut is_result, mut previous) = (false, head);
        while let Some((at, token)) = tokens.next() {
            is_result |= matches!(token, "by" | "from");
            let is_operand = !KEYWORDS.contains(&token) && previous != "lookup";
            if let Some(glyphs) = self.members(at, token).filter(|_| is_operand) {
                let is_marked = tokens.peek().is_some_and(|&(_, next)| next == "'");
                operands.push(Operand { span: at..at + token.len(), glyphs, is_marked, is_result });
            }
            previous = token;
        }
        if let (true, [only]) = (defines, &operands[..]) {
            self.classes.insert(head, only.glyphs.clone());
        }
        let allows_empty = defines || matches!(head, "GlyphClassDef" | "lookupflag");
        Some(Statement { span: start..span.end + 1, allows_empty, operands })
    }
}

impl<'a> Code<'a> {
    pub fn parse(text: &'a str, glyphs: &Set<Name>) -> Self {
        let masked = mask(text);
        let mut reader = Reader { masked: &masked, glyphs, classes: HashMap::new() };
        let mut statements = Vec::new();
        let mut start = 0;
        for (end, sign) in masked.match_indices([';', '{', '}']) {
            statements.extend((sign == ";").then(|| reader.statement(start..end)).flatten());
            start = end + 1;
        }
        Self { text, statements }
    }

    /// Adds every glyph that the substitutions can make from `kept`.
    pub fn add_substitutes(&self, kept: &mut Set<Name>) {
        loop {
            let before = kept.len();
            for statement in &self.statements {
                let (results, needed): (Vec<_>, Vec<_>) =
                    statement.operands.iter().partition(|o| o.is_result);
                if results.is_empty()
                    || !needed.iter().all(|o| o.glyphs.iter().any(|glyph| kept.contains(glyph)))
                {
                    continue;
                }
                let made: Vec<_> = match statement.pairing() {
                    Some((input, result)) => (input.glyphs.iter().zip(&result.glyphs))
                        .filter_map(|(from, to)| kept.contains(from).then_some(to))
                        .collect(),
                    None => results.iter().flat_map(|result| &result.glyphs).collect(),
                };
                kept.extend(made.into_iter().cloned());
            }
            if kept.len() == before {
                return;
            }
        }
    }

    /// The code without the glyphs that are not kept, and without the rules that then never apply.
    pub fn restricted_to(&self, kept: &Set<Name>) -> String {
        let mut pruned = String::new();
        let mut copied = 0;
        let mut replace = |span: &Range<usize>, text: &str| {
            pruned.extend([&self.text[copied..span.start], text]);
            copied = span.end;
        };
        for statement in &self.statements {
            let survivors = |operand: &Operand| -> Vec<String> {
                let deciding = statement
                    .pairing()
                    .filter(|_| operand.is_result)
                    .map_or(operand, |(input, _)| input);
                let pairs = deciding.glyphs.iter().zip(&operand.glyphs);
                pairs
                    .filter(|(key, _)| kept.contains(*key))
                    .map(|(_, glyph)| format!("\\{glyph}"))
                    .collect()
            };
            let lists: Vec<_> = statement.operands.iter().map(survivors).collect();
            if !statement.allows_empty && lists.iter().any(Vec::is_empty) {
                replace(&statement.span, "");
                continue;
            }
            let is_paired = statement.pairing().is_some();
            for (operand, list) in statement.operands.iter().zip(lists) {
                if list.len() < operand.glyphs.len()
                    || (is_paired && operand.is_result && list.len() > 1)
                {
                    replace(&operand.span, &format!("[{}]", list.join(" ")));
                }
            }
        }
        pruned + &self.text[copied..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_follow_the_glyphs_that_stay() {
        let names = |text: &str| text.split(' ').map(Name::new).collect::<Set<_>>();
        let text = "@L = [a b]; feature smcp { sub @L by [a.sc b.sc]; sub a b by a_b; \
            pos [a b] a.sc <0 0 1 0>; sub a.sc' b by a; } smcp;";
        let code = Code::parse(text, &names("a b a.sc b.sc a_b"));
        let mut kept = names("a");
        code.add_substitutes(&mut kept);
        assert_eq!(kept, names("a a.sc"));
        assert_eq!(
            code.restricted_to(&kept),
            "@L = [\\a]; feature smcp { sub [\\a] by [\\a.sc];  pos [\\a] a.sc <0 0 1 0>;  } smcp;"
        );
    }
}
