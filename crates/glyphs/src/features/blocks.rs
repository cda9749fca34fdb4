//! Feature code as the blocks that Glyphs keeps it in, and as one text.

use std::borrow::Cow;
use std::ops::Range;

const PREFIX_HEADING: &str = "# Prefix: ";

/// The name of a prefix that has no heading in the text.
const UNNAMED_PREFIX: &str = "<anonymous>";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Class,
    Prefix,
    Feature,
}

impl Section {
    pub const ALL: [Self; 3] = [Self::Class, Self::Prefix, Self::Feature];

    /// The array that holds the section in a file.
    pub fn key(self) -> &'static str {
        match self {
            Self::Class => "classes",
            Self::Prefix => "featurePrefixes",
            Self::Feature => "features",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block<'a> {
    pub section: Section,
    pub name: Cow<'a, str>,
    pub code: Cow<'a, str>,
}

impl Block<'_> {
    pub fn into_owned(self) -> Block<'static> {
        let Self { section, name, code } = self;
        Block { section, name: name.into_owned().into(), code: code.into_owned().into() }
    }

    pub fn label(&self) -> String {
        format!("{} '{}'", ["class", "prefix", "feature"][self.section as usize], self.name)
    }
}

pub fn join<'a>(blocks: impl IntoIterator<Item = Block<'a>>) -> String {
    let mut text = String::new();
    for Block { section, name, code } in blocks {
        text.extend((!text.is_empty()).then_some('\n'));
        match section {
            Section::Class => {
                text.extend(["@", name.trim_start_matches('@'), " = [ ", &code, "\n];"])
            }
            Section::Prefix if name == UNNAMED_PREFIX => text.push_str(&code),
            Section::Prefix => text.extend([PREFIX_HEADING, &name, "\n", &code]),
            Section::Feature => text.extend(["feature ", &name, " {\n", &code, "\n} ", &name, ";"]),
        }
        text.push('\n');
    }
    text
}

/// The inverse of [`join`]. Glyphs compiles classes first and features last, so in other text
/// only the classes at the start and the features at the end become such, and the rest prefixes.
pub fn split(text: &str) -> Vec<Block<'_>> {
    fn block<'a>(section: Section, name: &'a str, code: &'a str) -> Block<'a> {
        Block { section, name: name.into(), code: code.into() }
    }
    let masked = mask(text);
    let mut blocks = Vec::new();
    let mut start = 0;
    while let Some((name, code, end)) = leading_class(&masked[start..]) {
        let [name, code] = [name, code].map(|part| &text[start + part.start..start + part.end]);
        blocks.push(block(Section::Class, name, code.strip_suffix('\n').unwrap_or(code)));
        start = text.len() - text[start + end..].trim_start_matches('\n').len();
    }
    let mut end = text.len();
    let mut features = Vec::new();
    for found in feature_blocks(&masked, "feature").into_iter().rev() {
        let is_last = found.span.start >= start && text[found.span.end..end].trim().is_empty();
        if !is_last || text[found.span.start..found.body.start].contains("useExtension") {
            break;
        }
        let code = &text[found.body];
        let code = code.strip_prefix('\n').unwrap_or(code);
        features.push(block(
            Section::Feature,
            &text[found.tag],
            code.strip_suffix('\n').unwrap_or(code),
        ));
        end = found.span.start;
    }
    let middle = &text[start..end];
    let is_line_start = |&at: &usize| at == 0 || middle[..at].ends_with('\n');
    let headings = middle.match_indices(PREFIX_HEADING).map(|(at, _)| at).filter(is_line_start);
    let cuts: Vec<_> = [0].into_iter().chain(headings).chain([middle.len()]).collect();
    for piece in cuts.windows(2).map(|cut| &middle[cut[0]..cut[1]]).filter(|p| !p.trim().is_empty())
    {
        let headed = piece
            .strip_prefix(PREFIX_HEADING)
            .map(|rest| rest.split_once('\n').unwrap_or((rest, "")));
        let (name, code) = headed.unwrap_or((UNNAMED_PREFIX, piece));
        let is_last = features.is_empty()
            && piece.as_ptr() as usize + piece.len() == middle.as_ptr() as usize + middle.len();
        let ending = code.strip_suffix("\n\n").filter(|_| !is_last).or(code.strip_suffix('\n'));
        blocks.push(block(Section::Prefix, name, ending.unwrap_or(code)));
    }
    blocks.extend(features.into_iter().rev());
    blocks
}

/// The name, content and end of `@name = [ content];`.
fn leading_class(masked: &str) -> Option<(Range<usize>, Range<usize>, usize)> {
    let name = masked.strip_prefix('@')?.split([' ', '=', '\n']).next()?;
    let rest =
        masked[1 + name.len()..].trim_start().strip_prefix('=')?.trim_start().strip_prefix('[')?;
    let start = masked.len() - rest.strip_prefix(' ').unwrap_or(rest).len();
    let end = start + masked[start..].find(';')?;
    let close = masked[..end].trim_end().strip_suffix(']')?.len();
    Some((1..1 + name.len(), start..close.max(start), end + 1))
}

/// `text` with spaces in place of its comments and strings, byte for byte.
pub fn mask(text: &str) -> String {
    let mut masked = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(start) = memchr::memchr2(b'#', b'"', rest.as_bytes()) {
        let is_string = rest.as_bytes()[start] == b'"';
        let tail = &rest[start + 1..];
        let end = tail.find(|c| c == '\n' || (is_string && c == '"')).unwrap_or(tail.len());
        let length = 1 + end + usize::from(tail[end..].starts_with('"'));
        masked.push_str(&rest[..start]);
        masked.extend(std::iter::repeat_n(' ', length));
        rest = &rest[start + length..];
    }
    masked + rest
}

pub fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.' | '-' | '@' | '\\')
}

/// Where `word` stands alone in masked text.
pub fn find_word<'a>(masked: &'a str, word: &'a str) -> impl Iterator<Item = usize> + 'a {
    masked.match_indices(word).map(|(at, _)| at).filter(move |&at| {
        !masked[..at].ends_with(is_name_character)
            && !masked[at + word.len()..].starts_with(is_name_character)
    })
}

/// The closing brace that matches no opening one after `start`.
pub fn closing_brace(masked: &str, start: usize) -> Option<usize> {
    let mut depth = 0_usize;
    let mut braces =
        memchr::memchr2_iter(b'{', b'}', &masked.as_bytes()[start..]).map(|at| start + at);
    braces.find(|&at| {
        let (next, closes_outer) = match masked.as_bytes()[at] {
            b'{' => (depth + 1, false),
            _ => depth.overflowing_sub(1),
        };
        depth = next;
        closes_outer
    })
}

/// `KEYWORD TAG ... { BODY } TAG;`
pub struct Braced {
    pub span: Range<usize>,
    pub tag: Range<usize>,
    pub body: Range<usize>,
}

/// The blocks of masked text that start with `keyword`.
pub fn feature_blocks(masked: &str, keyword: &str) -> Vec<Braced> {
    let mut found = Vec::new();
    let mut searched = 0;
    for start in find_word(masked, keyword) {
        if start < searched {
            continue;
        }
        let after = masked[start + keyword.len()..].trim_start();
        let tag_start = masked.len() - after.len();
        let tag =
            tag_start..tag_start + after.find(|c| !is_name_character(c)).unwrap_or(after.len());
        let Some(open) = after.find(['{', ';']).map(|at| tag_start + at) else { break };
        searched = open;
        if !masked[open..].starts_with('{') {
            continue;
        }
        let Some(close) = closing_brace(masked, open + 1) else { break };
        let Some(end) = masked[close..].find(';') else { break };
        searched = close + end + 1;
        found.push(Braced { span: start..searched, tag, body: open + 1..close });
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn joined_blocks_split_again() {
        let blocks = [
            (Section::Class, "Caps", "A B # ];\n$[name like 'x']"),
            (Section::Class, "None", ""),
            (Section::Prefix, "Languages", "languagesystem DFLT dflt;\n"),
            (Section::Prefix, "More", "@Inner = [a];"),
            (Section::Feature, "aalt", "feature liga;"),
            (Section::Feature, "liga", "lookup x { sub f i by fi; } x; # }\n"),
        ]
        .map(|(section, name, code)| Block {
            section,
            name: name.into(),
            code: code.into(),
        });
        for count in 0..=blocks.len() {
            assert_eq!(split(&join(blocks[..count].to_vec())), blocks[..count]);
        }
    }

    #[test]
    fn other_text_keeps_its_order() {
        let text =
            "feature liga { sub a by b; } liga;\n@A = [a];\nfeature salt {sub @A by c;} salt;";
        let found: Vec<_> = split(text).iter().map(Block::label).collect();
        assert_eq!(found, ["prefix '<anonymous>'", "feature 'salt'"]);
    }
}
