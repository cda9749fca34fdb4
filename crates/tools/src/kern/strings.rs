//! Lines of text that set each kerning group beside the others.

use punchcut_glyphdata::GlyphData;
use punchcut_model::keys::{KERN1_PREFIX, KERN2_PREFIX, SKIP_EXPORT};
use punchcut_model::{Font, Glyph, Name, Result, Set, Value};

/// Punctuation in the order that designers expect. The rest follows by code point.
const PUNCTUATION: &str = ".,:;…!¡?¿·•*#-–—_()[]{}‚„“”‘’«»‹›\"'/\\";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Uppercase,
    Lowercase,
    Figure,
    Punctuation,
    Other,
    SmallCap,
}

/// The glyph that stands for a group.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Sample {
    kind: Kind,
    rank: (bool, usize, Option<char>),
    pub name: Name,
    character: Option<char>,
}

impl Sample {
    fn new(font: &Font, glyph: &Glyph) -> Self {
        let encoded = |glyph: &Glyph| char::from_u32(*glyph.unicodes.first()?);
        let character = encoded(glyph).filter(|c| !c.is_control());
        let mut parts = glyph.name.split('.');
        let stem = parts.next().unwrap_or_default();
        let plain = || font.default_layer().glyph(stem).ok()?.and_then(|glyph| encoded(glyph));
        let meant = character
            .or_else(plain)
            .or_else(|| char::from_u32(crate::unicodes::code_point_for(stem)?));
        let is_punctuation =
            |c: char| GlyphData::default().info("", &[c.into()]).category == Some("Punctuation");
        let kind = match meant {
            _ if parts.any(|suffix| ["sc", "smcp", "c2sc", "s"].contains(&suffix)) => {
                Kind::SmallCap
            }
            Some(c) if c.is_uppercase() => Kind::Uppercase,
            Some(c) if c.is_lowercase() => Kind::Lowercase,
            Some(c) if c.is_numeric() => Kind::Figure,
            Some(c) if is_punctuation(c) => Kind::Punctuation,
            _ => Kind::Other,
        };
        let listed = meant.and_then(|c| PUNCTUATION.find(c)).unwrap_or(usize::MAX);
        Self {
            kind,
            rank: (character.is_none(), listed, meant),
            name: glyph.name.clone(),
            character,
        }
    }
}

/// One glyph for each group of a side: its namesake, or else its first character.
fn side(font: &Font, prefix: &str) -> Result<Vec<Sample>> {
    let skipped: Set<_> = font.lib.get(SKIP_EXPORT).into_iter().flat_map(Value::strings).collect();
    let mut samples = Vec::new();
    for (group, members) in &font.groups {
        let Some(group) = group.strip_prefix(prefix) else { continue };
        let mut candidates = Vec::new();
        for name in members.iter().filter(|name| !skipped.contains(name.as_str())) {
            candidates.extend(font.default_layer().glyph(name)?.map(|g| Sample::new(font, g)));
        }
        let rank =
            |sample: &Sample| (sample.name != group, sample.character.is_none(), sample.character);
        samples.extend(candidates.into_iter().min_by_key(rank));
    }
    samples.sort();
    samples.dedup();
    Ok(samples)
}

/// The glyphs of each line of [`kern_strings`].
pub(crate) fn samples(font: &Font) -> Result<Vec<Vec<Sample>>> {
    let seconds = side(font, KERN2_PREFIX)?;
    let line = |first: Sample| {
        let (name, character) = match first.kind {
            Kind::Lowercase => ("n", Some('n')),
            Kind::Figure => ("zero", Some('0')),
            Kind::SmallCap => {
                let names = ["h.sc", "h.smcp", "H.sc", "H.s", "h.s"].into_iter();
                (
                    names.into_iter().find(|n| font.default_layer().contains(n)).unwrap_or("h.sc"),
                    None,
                )
            }
            _ => ("H", Some('H')),
        };
        let control = Sample { name: name.into(), character, ..first.clone() };
        // Small capitals follow only capitals and each other, and nothing else follows them.
        let follows = |second: &&Sample| {
            first.kind == Kind::Uppercase
                || (first.kind == Kind::SmallCap) == (second.kind == Kind::SmallCap)
        };
        let rest: Vec<_> = seconds.iter().filter(follows).cloned().collect();
        (!rest.is_empty()).then(|| [vec![control.clone(), control, first], rest].concat())
    };
    Ok(side(font, KERN1_PREFIX)?.into_iter().filter_map(line).collect())
}

/// For each group of right sides: two control glyphs, a glyph of the group, and a glyph of each
/// group of left sides. A glyph without a character is `/name`, and a slash is `//`.
pub fn kern_strings(font: &Font) -> Result<Vec<String>> {
    let spell = |line: &Vec<Sample>| {
        let (mut text, mut after_name) = (String::new(), false);
        for sample in line {
            match sample.character {
                None => text.extend(["/", &sample.name]),
                Some('/') => text.push_str("//"),
                Some(character) => {
                    text.extend(after_name.then_some(' ').into_iter().chain([character]))
                }
            }
            after_name = sample.character.is_none();
        }
        text
    };
    Ok(samples(font)?.iter().map(spell).collect())
}
