//! Lists and renames the glyphs that feature code names. Comments, strings, tags and labels are not
//! glyphs, whatever they spell.

use std::ops::Range;

use punchcut_model::{Diagnostic, Map, Name, Result, collect_all};

use crate::edits::Edits;
use crate::lexer::{Kind, Token, is_name_part, is_name_start, tokens};
use crate::operands::{Member, operands};
use crate::ranges::glyph_name;
use crate::statements::statements;

/// Whether the font has a glyph. That tells a name with a hyphen from a range.
pub type IsGlyph<'a> = &'a dyn Fn(&str) -> bool;

/// The words that other compilers take for a glyph only after a backslash.
const KEYWORDS: &str = "anchor anchorDef anon anonymous Attach base by condition contourpoint \
    cursive device enum enumerate exclude_dflt excludeDFLT feature from GlyphClassDef ignore \
    IgnoreBaseGlyphs IgnoreLigatures IgnoreMarks include include_dflt includeDFLT language \
    languagesystem ligature LigatureCaretByIndex LigatureCaretByPos ligComponent lookup lookupflag \
    mark MarkAttachmentType markClass name nameid NULL parameters pos position required reversesub \
    RightToLeft rsub script sub substitute subtable table useExtension UseMarkFilteringSet \
    valueRecordDef VertAdvanceY VertOriginY";

fn is_keyword(word: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == word)
}

/// A glyph's name as feature code writes it, if it can be written.
pub fn spell(name: &str) -> Option<String> {
    let is_legal = name.starts_with(is_name_start) && name.chars().all(is_name_part);
    is_legal.then(|| [if is_keyword(name) { "\\" } else { "" }, name].concat())
}

/// A place that names one glyph, or a range of them.
struct Mention {
    span: Range<usize>,
    names: Vec<Name>,
    /// In a token of Glyphs a name is never escaped.
    in_glyphs_token: bool,
}

fn mentions(text: &str, is_glyph: IsGlyph<'_>) -> Vec<Mention> {
    let tokens = tokens(text);
    let mut found = Vec::new();
    for statement in statements(&tokens) {
        for member in operands(&statement, is_glyph).into_iter().flat_map(|found| found.members) {
            if let Member::Glyphs { span, names } = member {
                found.push(Mention { span, names, in_glyphs_token: false });
            }
        }
    }
    for token in tokens.iter().filter(|token| token.kind == Kind::GlyphsToken) {
        for inner in names_in_glyphs_token(token.text) {
            let names = vec![Name::new(&token.text[inner.clone()])];
            let span = token.start + inner.start..token.start + inner.end;
            found.push(Mention { span, names, in_glyphs_token: true });
        }
    }
    found
}

/// The glyph of `${a:width}`, or those of `$[name == "a"]` and `$[name in {"a", "b"}]`.
fn names_in_glyphs_token(token: &str) -> Vec<Range<usize>> {
    if let Some((name, _)) = token.strip_prefix("${").and_then(|sum| sum.split_once(':')) {
        let start = "${".len() + name.len() - name.trim_start().len();
        return Vec::from_iter(Some(start..start + name.trim().len()));
    }
    let mut found = Vec::new();
    let (mut searched, mut in_list_of_names) = (0, false);
    while let Some(open) = token[searched..].find(['"', '\'']).map(|at| searched + at) {
        let Some(length) = token[open + 1..].find(&token[open..=open]) else { break };
        let before = token[searched..open].to_lowercase();
        let (property, comparison) = last_comparison(&before);
        let starts_list = property == "name" && comparison == "in{";
        in_list_of_names = starts_list || (in_list_of_names && before.trim() == ",");
        if in_list_of_names
            || (property == "name" && ["==", "=", "!=", "<>"].contains(&&*comparison))
        {
            found.push(open + 1..open + 1 + length);
        }
        searched = open + length + 2;
    }
    found
}

/// The last property in part of a predicate, and what follows it, without spaces.
fn last_comparison(text: &str) -> (&str, String) {
    let is_sign = |character: char| !character.is_alphanumeric();
    let words = text.trim_end_matches(is_sign);
    let words = words.strip_suffix(" in").map_or(words, str::trim_end);
    let property = words.rsplit(is_sign).next().unwrap_or_default();
    (property, text[words.len()..].split_whitespace().collect())
}

/// Every glyph that `text` names, with the offset at which it does. A range names those of its
/// members that the font has, and its two ends.
pub fn mentioned(text: &str, is_glyph: IsGlyph<'_>) -> Vec<(Name, usize)> {
    let mut found = Vec::new();
    for Mention { span, names, .. } in mentions(text, is_glyph) {
        for (index, name) in names.iter().enumerate() {
            if index == 0 || index + 1 == names.len() || is_glyph(name) {
                found.push((name.clone(), span.start));
            }
        }
    }
    found
}

/// `text` with glyphs renamed. A range that covers one of them is spelled out.
///
/// `is_glyph` tells of the font as it is before the renaming.
pub fn renamed(text: &str, renames: &Map<Name, Name>, is_glyph: IsGlyph<'_>) -> Result<String> {
    let new_names: punchcut_model::Set<_> = renames.values().collect();
    let mut edits = Edits::new(text);
    for Mention { span, mut names, in_glyphs_token } in mentions(text, is_glyph) {
        // A range must not take in a glyph that is renamed into one of its gaps.
        let is_range = names.len() > 1;
        let changes =
            |name: &Name| renames.contains_key(name) || (is_range && new_names.contains(name));
        if !names.iter().any(changes) {
            continue;
        }
        names.retain(|name| !is_range || is_glyph(name));
        let is_escaped = text[span.start..].starts_with('\\');
        let mut spelled = Vec::new();
        for old in &names {
            let new = renames.get(old).unwrap_or(old);
            // A backslash that the old name did not need is the designer's habit, and stays.
            spelled.push(match in_glyphs_token {
                true => Ok(new.to_string()),
                false => respell(new, is_escaped && !is_keyword(old)),
            });
        }
        edits.overwrite(span, collect_all(spelled)?.join(" "));
    }
    Ok(edits.finish().into_owned())
}

fn respell(name: &str, always_escaped: bool) -> Result<String> {
    let Some(spelled) = spell(name) else {
        let fault = Diagnostic::error(format!("feature code cannot spell the name '{name}'"));
        return Err(fault.help("use letters, digits, periods, hyphens and underscores").into());
    };
    Ok(if always_escaped { format!("\\{name}") } else { spelled })
}

/// The heights of the entry and the exit in each `pos cursive` rule for one glyph.
pub fn cursive_heights(text: &str) -> Map<Name, [f64; 2]> {
    let tokens = tokens(text);
    let mut heights = Map::default();
    for statement in statements(&tokens) {
        let [keyword, kind, glyph, anchors @ ..] = statement.tokens else { continue };
        let is_cursive = matches!(keyword.text, "pos" | "position") && kind.text == "cursive";
        if !is_cursive || !matches!(glyph.kind, Kind::Name | Kind::Cid) {
            continue;
        }
        // What follows the word `anchor` is an x and a y, or else has no height here.
        let mut found = anchors.split(|token| token.text == "anchor").skip(1);
        let mut next_height = || found.next().and_then(|rest| rest.get(1)).and_then(Token::number);
        let pair = [next_height(), next_height()].map(Option::unwrap_or_default);
        heights.insert(Name::new(glyph_name(glyph)), pair);
    }
    heights
}
