//! Just enough of the feature syntax to find includes and variable values.

use std::ops::Range;

/// A word, a quoted string or one mark of punctuation.
#[derive(Clone)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    pub span: Range<usize>,
}

/// The words of feature code, without its comments.
pub(super) fn words(code: &str) -> Vec<Word<'_>> {
    let is_mark = |c: char| "#\"(){}[]<>;,:='".contains(c);
    let (mut words, mut at) = (Vec::<Word<'_>>::new(), 0);
    while let Some(first) = code[at..].chars().next() {
        let rest = &code[at..];
        let in_path = matches!(&words[..], [.., a, b] if a.text == "include" && b.text == "(");
        let length = match first {
            _ if first.is_whitespace() => first.len_utf8(),
            _ if in_path && first != ')' => rest.find([')', '\n']).unwrap_or(rest.len()),
            '#' => rest.find(['\n', '\r']).unwrap_or(rest.len()),
            '"' => rest[1..].find('"').map_or(rest.len(), |end| end + 2),
            _ if is_mark(first) => 1,
            _ => rest.find(|c: char| c.is_whitespace() || is_mark(c)).unwrap_or(rest.len()),
        };
        if !first.is_whitespace() && (first != '#' || in_path) {
            words.push(Word { text: &rest[..length], span: at..at + length });
        }
        at += length;
    }
    words
}

/// The index of the word that closes the bracket at `open`.
pub(super) fn closing(words: &[Word<'_>], open: usize, brackets: [&str; 2]) -> Option<usize> {
    let mut depth = 0;
    let closes = |word: &Word<'_>| {
        depth += i32::from(word.text == brackets[0]) - i32::from(word.text == brackets[1]);
        depth == 0
    };
    Some(open + words[open..].iter().position(closes)?)
}
