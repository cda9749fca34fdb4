//! Finds the glyph names in feature code, by its grammar: not in comments, strings, tags or labels.

use std::ops::Range;

use punchcut_model::{Diagnostic, Map, Name, Result};

/// The words that start a statement that can name glyphs. So does a class name.
const GLYPH_STATEMENTS: &str = "sub substitute rsub reversesub pos position enum enumerate ignore markClass \
    lookupflag GlyphClassDef Attach LigatureCaretByPos LigatureCaretByIndex VertOriginY VertAdvanceY";

/// Other words that are only a glyph name after a backslash.
const KEYWORDS: &str = "by from NULL lookup mark base ligature ligComponent cursive anchor anchorDef anon \
    anonymous contourpoint device exclude_dflt feature include include_dflt language languagesystem nameid \
    parameters required script subtable table useExtension valueRecordDef RightToLeft IgnoreBaseGlyphs \
    IgnoreLigatures IgnoreMarks MarkAttachmentType UseMarkFilteringSet";

fn is_listed(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

fn is_keyword(word: &str) -> bool {
    is_listed(GLYPH_STATEMENTS, word) || is_listed(KEYWORDS, word)
}

fn is_name_start(character: char) -> bool {
    character.is_ascii_alphabetic() || "_.+*:^~!".contains(character)
}

fn is_name_part(character: char) -> bool {
    is_name_start(character) || character.is_ascii_digit() || "-/|".contains(character)
}

/// The tokens of `text` with their offsets. Space and comments are left out.
fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let rest = &text[at..];
            let first = rest.chars().next()?;
            let through = |end: char| rest[1..].find(end).map_or(rest.len(), |found| found + 2);
            let length = match first {
                '#' => through('\n'),
                '"' => through('"'),
                '(' => through(')'),
                '<' => through('>'),
                '$' if rest[1..].starts_with('[') => through(']'),
                '$' if rest[1..].starts_with('{') => through('}'),
                _ if is_name_start(first) || first.is_ascii_digit() || "@\\$".contains(first) => {
                    rest[1..].find(|next| !is_name_part(next)).map_or(rest.len(), |found| found + 1)
                }
                _ => first.len_utf8(),
            };
            at += length;
            if first != '#' && !first.is_whitespace() {
                return Some((at - length, &rest[..length]));
            }
        }
    })
}

/// A glyph name, or a range such as `a-z`, with any backslash.
struct Mention<'a> {
    span: Range<usize>,
    first: &'a str,
    last: Option<&'a str>,
}

fn mentions<'a>(text: &'a str, is_glyph: &dyn Fn(&str) -> bool) -> Vec<Mention<'a>> {
    let mut found = Vec::<Mention<'a>>::new();
    let (mut statement, mut previous, mut in_class) = ("", "", false);
    let mut tokens = tokens(text);
    while let Some((start, token)) = tokens.next() {
        let name = token.strip_prefix('\\').unwrap_or(token);
        let span = start..start + token.len();
        let is_name = name.starts_with(is_name_start) && previous != "lookup" && !is_keyword(token);
        match token {
            "{" if matches!(statement, "anon" | "anonymous") => {
                let (label, mut before) = (previous, "");
                tokens.find(|&(_, token)| {
                    std::mem::replace(&mut before, token) == "}" && token == label
                });
                statement = "}";
            }
            ";" | "{" => statement = "",
            _ if statement == "include" => statement = "",
            _ if statement.is_empty() => statement = token,
            "[" | "]" => in_class = token == "[",
            _ if !is_name
                || !(statement.starts_with('@') || is_listed(GLYPH_STATEMENTS, statement)) => {}
            _ => match found.last_mut().filter(|_| in_class && previous == "-") {
                Some(range) => (range.span.end, range.last) = (span.end, Some(name)),
                None => {
                    let halves =
                        name.match_indices('-').map(|(at, _)| (&name[..at], &name[at + 1..]));
                    let mut ranges = halves
                        .filter(|(a, b)| in_class && !is_glyph(name) && is_glyph(a) && is_glyph(b));
                    let (first, last) = ranges.next().map_or((name, None), |(a, b)| (a, Some(b)));
                    found.push(Mention { span, first, last });
                }
            },
        }
        previous = token;
    }
    found
}

impl Mention<'_> {
    /// The glyphs meant. The ends of a range differ in one letter, or in up to three digits.
    fn names(&self) -> Vec<String> {
        let (first, Some(last)) = (self.first, self.last) else {
            return vec![self.first.to_owned()];
        };
        let differs = |&at: &usize| first.as_bytes()[at] != last.as_bytes()[at];
        let differing: Vec<_> = (0..first.len().min(last.len())).filter(differs).collect();
        let (Some(&start), Some(&end), true) =
            (differing.first(), differing.last(), first.len() == last.len())
        else {
            return Vec::new();
        };
        let (from, to, width) = (&first[start..=end], &last[start..=end], end + 1 - start);
        let middles: Vec<_> = match (from.parse::<u16>(), to.parse::<u16>()) {
            (Ok(from), Ok(to)) if width <= 3 => {
                (from..=to).map(|number| format!("{number:0width$}")).collect()
            }
            _ if width == 1 => (from.as_bytes()[0]..=to.as_bytes()[0])
                .map(|letter| char::from(letter).to_string())
                .collect(),
            _ => Vec::new(),
        };
        middles.iter().map(|middle| [&first[..start], middle, &first[end + 1..]].concat()).collect()
    }
}

/// Every glyph that `text` names.
pub(crate) fn mentioned(text: &str, is_glyph: &dyn Fn(&str) -> bool) -> Vec<String> {
    mentions(text, is_glyph).iter().flat_map(Mention::names).collect()
}

/// The heights of the entry and the exit in each `pos cursive` rule for one glyph.
pub(crate) fn cursive_heights(text: &str) -> Map<Name, [f64; 2]> {
    let words: Vec<_> = tokens(text).map(|(_, token)| token).collect();
    let height = |anchor: &str| {
        let y = anchor.trim_matches(['<', '>']).split_whitespace().nth(2);
        y.and_then(|y| y.parse().ok()).unwrap_or(0.0)
    };
    let rules = words.windows(5).filter_map(|rule| match *rule {
        ["pos" | "position", "cursive", glyph, entry, exit] if entry.starts_with('<') => {
            Some((glyph.trim_start_matches('\\').into(), [entry, exit].map(height)))
        }
        _ => None,
    });
    rules.collect()
}

pub(crate) fn has_includes(text: &str) -> bool {
    tokens(text).any(|(_, token)| token == "include")
}

/// `text` with glyphs renamed. A range that covers one of them is spelled out.
pub(crate) fn renamed(
    text: &str,
    renames: &Map<Name, Name>,
    is_glyph: &dyn Fn(&str) -> bool,
) -> Result<String> {
    let (mut out, mut done) = (String::with_capacity(text.len()), 0);
    for mention in mentions(text, is_glyph) {
        let names = mention.names();
        if !names.iter().any(|name| renames.contains_key(name.as_str())) {
            continue;
        }
        let was_escaped = text[mention.span.start..].starts_with('\\');
        let spell = |name: &String| {
            let name = renames.get(name.as_str()).map_or(name.as_str(), Name::as_str);
            if !(name.starts_with(is_name_start) && name.chars().all(is_name_part)) {
                let fault =
                    Diagnostic::error(format!("feature code cannot spell the name '{name}'"));
                return Err(fault
                    .help("use letters, digits, periods, hyphens and underscores")
                    .into());
            }
            Ok([if was_escaped || is_keyword(name) { "\\" } else { "" }, name].concat())
        };
        out.push_str(&text[done..mention.span.start]);
        out.push_str(&names.iter().map(spell).collect::<Result<Vec<_>>>()?.join(" "));
        done = mention.span.end;
    }
    Ok(out + &text[done..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_glyph_names_change() {
        let renames = [("b", "B"), ("liga", "by"), ("x.09", "y")]
            .map(|(a, b)| (a.into(), b.into()))
            .into_iter()
            .collect();
        for (before, after) in [
            ("sub b' \\b b.sc by ab; # b", "sub B' \\B b.sc by ab; # b"),
            ("feature liga { sub liga by b; } liga;", "feature liga { sub \\by by B; } liga;"),
            (
                "lookup b { pos b <b> (b=1:2); } b; sub b' lookup b b;",
                "lookup b { pos B <b> (b=1:2); } b; sub B' lookup b B;",
            ),
            ("@b = [a-c c - d x.08 - x.10 b-cy];", "@b = [a B c c - d x.08 y x.10 b-cy];"),
            (
                "include(b.fea) markClass b <anchor b> @b;",
                "include(b.fea) markClass B <anchor b> @b;",
            ),
            (
                "name \"é; sub b\"; anon T { x; sub b; } T; sub b;",
                "name \"é; sub b\"; anon T { x; sub b; } T; sub B;",
            ),
        ] {
            assert_eq!(renamed(before, &renames, &|name| name.len() == 1).unwrap(), after);
        }
    }
}
