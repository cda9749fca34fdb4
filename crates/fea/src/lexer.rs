//! Cuts feature code into tokens. It never fails: what it cannot read becomes a token too.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A keyword, tag, label or glyph name. Only its place tells which.
    Name,
    /// `@NAME`
    ClassName,
    /// `\123`
    Cid,
    Number,
    /// Text in double quotes.
    String,
    /// One mark of punctuation.
    Symbol,
    Comment,
    /// `include(PATH)`, without its semicolon.
    Include,
    /// The whole of `anon TAG { ... } TAG;`, whose content is not feature code.
    AnonymousBlock,
    /// `$name`, `${...}` or `$[...]`, which only Glyphs has.
    GlyphsToken,
    /// The rest of the text after a quote or bracket that is never closed.
    Unclosed,
    /// A character that has no place in feature code.
    Stray,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// The offset of its first byte.
    pub start: usize,
}

impl<'a> Token<'a> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn span(&self) -> Range<usize> {
        self.start..self.end()
    }

    /// The value of a decimal or hexadecimal number.
    pub fn number(&self) -> Option<f64> {
        if self.kind != Kind::Number {
            return None;
        }
        match self.text.strip_prefix("0x").or(self.text.strip_prefix("0X")) {
            Some(digits) => u32::from_str_radix(digits, 16).ok().map(f64::from),
            None => self.text.parse().ok().filter(|number: &f64| number.is_finite()),
        }
    }

    /// The path that an `include` names.
    pub fn included_path(&self) -> Option<&'a str> {
        if self.kind != Kind::Include {
            return None;
        }
        Some(self.text.split_once('(')?.1.strip_suffix(')')?.trim())
    }
}

/// Beside the characters of the specification, names may have letters of any script.
pub(crate) fn is_name_start(character: char) -> bool {
    matches!(character, 'a'..='z' | 'A'..='Z' | '_' | '.' | '+' | '*' | ':' | '^' | '~' | '!')
        || !(character.is_ascii() || is_space(character))
}

pub(crate) fn is_name_part(character: char) -> bool {
    is_name_start(character) || matches!(character, '0'..='9' | '-' | '/' | '|')
}

/// A byte-order mark counts as space, since included files bring theirs along.
fn is_space(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

/// The tokens of `text`, without its comments.
pub fn tokens(text: &str) -> Vec<Token<'_>> {
    Lexer::new(text).filter(|token| token.kind != Kind::Comment).collect()
}

/// Gives every token, comments too.
#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    at: usize,
    /// In parentheses a colon separates a location from its value, and is no part of a name.
    in_parentheses: bool,
    at_statement_start: bool,
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let rest = self.text[self.at..].trim_start_matches(is_space);
        let start = self.text.len() - rest.len();
        let (kind, length) = self.scan_token(rest, rest.chars().next()?);
        self.at = start + length;
        let text = &rest[..length];
        match text {
            "(" => self.in_parentheses = true,
            ")" | ";" => self.in_parentheses = false,
            _ => {}
        }
        if kind != Kind::Comment {
            self.at_statement_start =
                matches!(text, ";" | "{") || matches!(kind, Kind::Include | Kind::AnonymousBlock);
        }
        Some(Token { kind, text, start })
    }
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0, in_parentheses: false, at_statement_start: true }
    }

    /// The kind and length of the token at the start of `rest`.
    fn scan_token(&self, rest: &str, first: char) -> (Kind, usize) {
        let after = &rest[first.len_utf8()..];
        let digit_follows = after.starts_with(|next: char| next.is_ascii_digit());
        match first {
            '#' => (Kind::Comment, rest.find(['\n', '\r']).unwrap_or(rest.len())),
            '"' => closed(Kind::String, rest, after.find('"').map(|end| end + 2)),
            '$' => scan_glyphs_token(rest),
            '@' => (Kind::ClassName, 1 + self.name_length(after)),
            '\\' if digit_follows => (Kind::Cid, 1 + digits_length(after)),
            '\\' => (Kind::Name, 1 + self.name_length(after)),
            '-' if digit_follows => (Kind::Number, 1 + decimal_length(after)),
            '0' if after.starts_with(['x', 'X']) => {
                (Kind::Number, 2 + after[1..].bytes().take_while(u8::is_ascii_hexdigit).count())
            }
            '0'..='9' => (Kind::Number, decimal_length(rest)),
            ':' if self.in_parentheses => (Kind::Symbol, 1),
            ',' | ';' | '-' | '\'' | '{' | '}' | '[' | ']' | '<' | '>' | '(' | ')' | '=' => {
                (Kind::Symbol, 1)
            }
            _ if is_name_start(first) => self.scan_word(rest),
            _ => (Kind::Stray, first.len_utf8()),
        }
    }

    fn name_length(&self, text: &str) -> usize {
        let ends_name = |next: char| !is_name_part(next) || (next == ':' && self.in_parentheses);
        text.find(ends_name).unwrap_or(text.len())
    }

    /// A name, or one of the two statements whose content follows other rules.
    fn scan_word(&self, rest: &str) -> (Kind, usize) {
        let (word, after) = rest.split_at(self.name_length(rest));
        if word == "include" && after.trim_start().starts_with('(') {
            return closed(Kind::Include, rest, rest.find(')').map(|end| end + 1));
        }
        if self.at_statement_start && matches!(word, "anon" | "anonymous") {
            let after = after.trim_start();
            let (tag, after_tag) = after.split_at(self.name_length(after));
            if !tag.is_empty() && after_tag.trim_start().starts_with('{') {
                return closed(Kind::AnonymousBlock, rest, anonymous_block_length(rest, tag));
            }
        }
        (Kind::Name, word.len())
    }
}

fn closed(kind: Kind, rest: &str, length: Option<usize>) -> (Kind, usize) {
    length.map_or((Kind::Unclosed, rest.len()), |length| (kind, length))
}

fn digits_length(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

fn decimal_length(text: &str) -> usize {
    let whole = digits_length(text);
    match text[whole..].strip_prefix('.') {
        Some(fraction) => whole + 1 + digits_length(fraction),
        None => whole,
    }
}

/// The length up to and with the first `} TAG;`.
fn anonymous_block_length(text: &str, tag: &str) -> Option<usize> {
    for (brace, _) in text.match_indices('}') {
        let after_tag = text[brace + 1..].trim_start().strip_prefix(tag);
        if let Some(rest) = after_tag.and_then(|rest| rest.trim_start().strip_prefix(';')) {
            return Some(text.len() - rest.len());
        }
    }
    None
}

fn scan_glyphs_token(rest: &str) -> (Kind, usize) {
    let after = &rest[1..];
    let length = match after.chars().next() {
        Some('{') => rest.find('}').map(|end| end + 1),
        Some('[') => predicate_length(rest),
        _ => {
            let ends_name = |next: char| !next.is_alphanumeric() && next != '_';
            Some(1 + after.find(ends_name).unwrap_or(after.len()))
        }
    };
    closed(Kind::GlyphsToken, rest, length)
}

/// A predicate may have brackets of its own, in quotes or as in `name like[c] "a*"`.
fn predicate_length(text: &str) -> Option<usize> {
    let (mut depth, mut open_quote) = (0, None);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            _ if open_quote == Some(byte) => open_quote = None,
            _ if open_quote.is_some() => {}
            b'"' | b'\'' => open_quote = Some(byte),
            b'[' => depth += 1,
            b']' if depth == 1 => return Some(at + 1),
            b']' => depth -= 1,
            _ => {}
        }
    }
    None
}
