//! Finds the glyphs and classes that a statement names.
//!
//! As for feaLib, a word is a keyword only where the grammar has a place for that keyword. So
//! `sub table by anchor;` names two glyphs.

use std::ops::Range;

use punchcut_model::Name;

use crate::lexer::{Kind, Token};
use crate::ranges;
use crate::references::IsGlyph;
use crate::statements::Statement;

pub(crate) enum Member<'a> {
    /// One glyph, or those of a range.
    Glyphs {
        span: Range<usize>,
        names: Vec<Name>,
    },
    Class(&'a str),
    /// A token of Glyphs, an include or a faulty range, whose glyphs cannot be told here.
    Unknown,
}

/// The part that an operand plays in its statement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Plain,
    /// It has an apostrophe.
    Marked,
    /// It comes after `by` or `from`.
    Result,
    /// The class of `<anchor ...> mark @CLASS`, with the offset of that anchor.
    AttachedMarks(usize),
}

/// A glyph, the name of a class, or a class in brackets.
pub(crate) struct Operand<'a> {
    pub span: Range<usize>,
    pub members: Vec<Member<'a>>,
    pub role: Role,
}

/// Where among the tokens of a statement glyphs can stand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Grammar {
    /// Glyphs with apostrophes, values and lookups, and maybe a replacement.
    Pattern,
    /// One glyph or class, and then anchors with mark classes.
    Attachment,
    /// One glyph or class, and then values.
    Subject,
    /// Any number of glyphs and classes.
    List,
    /// Classes among keywords.
    Flags,
}

/// The grammar of a statement that can name glyphs, and how many keywords start it.
fn grammar(statement: &Statement<'_, '_>) -> Option<(Grammar, usize)> {
    Some(match (statement.word(0), statement.word(1)) {
        (_, "=") if statement.tokens[0].kind == Kind::ClassName => (Grammar::List, 2),
        ("pos" | "position", "cursive" | "base" | "ligature" | "mark") => (Grammar::Attachment, 2),
        ("ignore" | "enum" | "enumerate", _) => (Grammar::Pattern, 2),
        ("sub" | "substitute" | "rsub" | "reversesub" | "pos" | "position", _) => {
            (Grammar::Pattern, 1)
        }
        ("markClass" | "Attach" | "LigatureCaretByPos" | "LigatureCaretByIndex", _) => {
            (Grammar::Subject, 1)
        }
        ("VertOriginY" | "VertAdvanceY", _) => (Grammar::Subject, 1),
        ("GlyphClassDef", _) => (Grammar::List, 1),
        ("lookupflag", _) => (Grammar::Flags, 1),
        _ => return None,
    })
}

pub(crate) fn operands<'a>(
    statement: &Statement<'_, 'a>,
    is_glyph: IsGlyph<'_>,
) -> Vec<Operand<'a>> {
    let mut found = Vec::new();
    let Some((grammar, mut next)) = grammar(statement) else { return found };
    let tokens = statement.tokens;
    let (mut role, mut last_anchor) = (Role::Plain, 0);
    while let Some(token) = tokens.get(next) {
        let last = last_of_group(tokens, next);
        let group = &tokens[next..=last];
        next = last + 1;
        let takes_keywords = grammar == Grammar::Pattern && role != Role::Result;
        let takes_bare_name = match grammar {
            Grammar::Pattern | Grammar::List => true,
            Grammar::Attachment | Grammar::Subject => found.is_empty(),
            Grammar::Flags => false,
        };
        match (token.text, token.kind) {
            ("by" | "from", _) if takes_keywords => role = Role::Result,
            ("lookup", _) if takes_keywords => next += 1,
            ("NULL", _) if role == Role::Result => {}
            ("<", _) => last_anchor = token.start,
            (_, Kind::Name | Kind::Cid) if !takes_bare_name => {}
            (_, Kind::ClassName) if grammar == Grammar::Subject && !found.is_empty() => {}
            ("[", _) | (_, Kind::Name | Kind::Cid | Kind::ClassName) => {
                let role = if statement.word(next) == "'" {
                    Role::Marked
                } else if grammar == Grammar::Attachment && !found.is_empty() {
                    Role::AttachedMarks(last_anchor)
                } else {
                    role
                };
                let span = token.start..tokens[last].end();
                found.push(Operand { span, members: members(group, is_glyph), role });
            }
            _ => {}
        }
    }
    found
}

/// The index of the bracket that closes the one at `first`, or `first` if that is no bracket.
fn last_of_group(tokens: &[Token<'_>], first: usize) -> usize {
    let opening = tokens[first].text;
    let closing = match opening {
        "[" => "]",
        "<" => ">",
        "(" => ")",
        _ => return first,
    };
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate().skip(first) {
        depth += i32::from(token.text == opening) - i32::from(token.text == closing);
        if depth == 0 {
            return index;
        }
    }
    tokens.len() - 1
}

fn members<'a>(group: &[Token<'a>], is_glyph: IsGlyph<'_>) -> Vec<Member<'a>> {
    let is_name = |token: &Token<'_>| matches!(token.kind, Kind::Name | Kind::Cid);
    let in_brackets = group.len() > 1;
    let mut found = Vec::new();
    let mut rest = group;
    while let [token, after @ ..] = rest {
        rest = after;
        match (token.kind, after) {
            (_, [hyphen, last, after @ ..])
                if is_name(token) && hyphen.text == "-" && is_name(last) =>
            {
                rest = after;
                found.push(range(token.start..last.end(), ranges::members_between(token, last)));
            }
            (Kind::Name | Kind::Cid, _) => {
                let name = ranges::glyph_name(token);
                found.push(match ranges::ends_of(&name, is_glyph).filter(|_| in_brackets) {
                    Some((first, last)) => range(token.span(), ranges::members(first, last)),
                    None => Member::Glyphs { span: token.span(), names: vec![Name::new(name)] },
                });
            }
            (Kind::ClassName, _) => found.push(Member::Class(token.text)),
            (Kind::Symbol, _) => {}
            _ => found.push(Member::Unknown),
        }
    }
    found
}

fn range<'a>(span: Range<usize>, names: Result<Vec<String>, String>) -> Member<'a> {
    match names {
        Ok(names) => Member::Glyphs { span, names: names.iter().map(Name::new).collect() },
        Err(_) => Member::Unknown,
    }
}
