//! Groups tokens into statements and blocks, without judging their grammar.

use std::ops::Range;

use crate::lexer::{Kind, Lexer, Token};

/// The tokens up to a semicolon or a brace.
pub struct Statement<'t, 'a> {
    pub tokens: &'t [Token<'a>],
    /// What ends it: `;`, `{`, `}`, or nothing.
    pub ending: &'a str,
    /// With its ending.
    pub span: Range<usize>,
    /// How many blocks are open where it starts.
    pub depth: usize,
}

impl<'a> Statement<'_, 'a> {
    /// The text of one token, which is empty beyond the last.
    pub fn word(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |token| token.text)
    }
}

/// The statements of `tokens`, which have no comments, at every depth.
pub fn statements<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<Statement<'t, 'a>> {
    let mut found = Vec::new();
    let (mut first, mut depth) = (0, 0_usize);
    for (index, token) in tokens.iter().enumerate() {
        let is_ending = matches!(token.text, ";" | "{" | "}");
        let stands_alone =
            index == first && matches!(token.kind, Kind::Include | Kind::AnonymousBlock);
        if !is_ending && !stands_alone && index + 1 < tokens.len() {
            continue;
        }
        found.push(Statement {
            tokens: &tokens[first..index + usize::from(!is_ending)],
            ending: if is_ending { token.text } else { "" },
            span: tokens[first].start..token.end(),
            depth,
        });
        first = index + 1;
        match token.text {
            "{" => depth += 1,
            "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    found
}

/// `KEYWORD LABEL ... { BODY } LABEL;`
pub struct Block<'t, 'a> {
    /// What stands before the opening brace.
    pub heading: &'t [Token<'a>],
    /// What stands between the braces.
    pub content: &'t [Token<'a>],
    pub span: Range<usize>,
    /// The text between the braces.
    pub body: Range<usize>,
}

impl<'a> Block<'_, 'a> {
    pub fn keyword(&self) -> &'a str {
        self.heading.first().map_or("", |token| token.text)
    }

    pub fn label(&self) -> &'a str {
        self.heading.get(1).map_or("", |token| token.text)
    }
}

/// The blocks that lie in no other block. One that is never closed is left out.
pub fn blocks<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<Block<'t, 'a>> {
    let mut found = Vec::new();
    let (mut first, mut open, mut depth) = (0, 0, 0);
    for (index, token) in tokens.iter().enumerate() {
        if index < first {
            continue;
        }
        match (token.text, depth) {
            ("{", 0) => (open, depth) = (index, 1),
            ("{", _) => depth += 1,
            ("}", 1) => {
                let last = end_of_block(tokens, index, tokens[first..open].get(1));
                found.push(Block {
                    heading: &tokens[first..open],
                    content: &tokens[open + 1..index],
                    span: tokens[first].start..tokens[last].end(),
                    body: tokens[open].end()..token.start,
                });
                (first, depth) = (last + 1, 0);
            }
            ("}", 2..) => depth -= 1,
            (";" | "}", 0) => first = index + 1,
            (_, 0) if matches!(token.kind, Kind::Include | Kind::AnonymousBlock) => {
                first = index + 1;
            }
            _ => {}
        }
    }
    found
}

/// The last token of a block: its closing brace, or the label and semicolon that follow.
fn end_of_block(tokens: &[Token<'_>], brace: usize, label: Option<&Token<'_>>) -> usize {
    let text = |index: usize| tokens.get(index).map(|token| token.text);
    let mut last = brace;
    if label.is_some_and(|label| text(last + 1) == Some(label.text)) {
        last += 1;
    }
    if text(last + 1) == Some(";") { last + 1 } else { last }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    Lexer::new(text).filter(|token| token.kind != Kind::Comment).map(|token| token.text)
}

/// Whether `text` has more than comments and space.
pub fn has_code(text: &str) -> bool {
    words(text).next().is_some()
}

/// Whether two texts differ only in comments and space.
pub fn same_code(a: &str, b: &str) -> bool {
    a == b || words(a).eq(words(b))
}

/// Whether two runs of tokens spell the same.
pub fn same_tokens(a: &[Token<'_>], b: &[Token<'_>]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.text == b.text)
}
