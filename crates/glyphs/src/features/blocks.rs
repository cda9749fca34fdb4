//! Feature code as the blocks that Glyphs keeps it in, and as one text.

use std::borrow::Cow;

use punchcut_fea::{Kind, Statement, blocks, statements, tokens};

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
    let tokens = tokens(text);
    let (outermost, mut blocks) = (blocks(&tokens), Vec::new());
    let mut start = 0;
    for statement in statements(&tokens) {
        let Some((name, code)) = class(text, &statement).filter(|_| statement.span.start == start)
        else {
            break;
        };
        blocks.push(block(Section::Class, name, code));
        start = text.len() - text[statement.span.end..].trim_start_matches('\n').len();
    }
    let mut end = text.len();
    let mut features = Vec::new();
    for found in outermost.into_iter().rev() {
        let is_last = found.span.start >= start && text[found.span.end..end].trim().is_empty();
        if !is_last || found.keyword() != "feature" || found.heading.len() != 2 {
            break;
        }
        let code = &text[found.body.clone()];
        let code = code.strip_prefix('\n').unwrap_or(code);
        features.push(block(
            Section::Feature,
            found.label(),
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

/// The name and content of `@name = [ content\n];`.
fn class<'a>(text: &'a str, statement: &Statement<'_, 'a>) -> Option<(&'a str, &'a str)> {
    let [name, equals, open, .., close] = statement.tokens else { return None };
    let signs = [equals.text, open.text, close.text, statement.ending];
    if name.kind != Kind::ClassName || signs != ["=", "[", "]", ";"] {
        return None;
    }
    let code = &text[open.end()..close.start];
    let code = code.strip_prefix(' ').unwrap_or(code);
    Some((&name.text[1..], code.strip_suffix('\n').unwrap_or(code)))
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
