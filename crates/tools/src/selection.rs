//! Which glyphs and masters of a family an operation is for.

use punchcut_model::{Diagnostic, Family, Name, Result, Set, Source, collect_all};

use crate::unicodes::code_point_for;
use crate::wording::suggestion;

/// Glyphs and masters by name, where `*` stands for any text and `?` for one character.
/// An empty list means all.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Selection {
    /// The names of glyphs, or their characters, as in `é` or `U+00E9`.
    pub glyphs: Vec<String>,
    /// A master answers to its source name, style name, layer name and file name.
    pub masters: Vec<String>,
}

impl Selection {
    /// Fails if a pattern matches no master.
    pub fn sources<'a>(&self, family: &'a Family) -> Result<Vec<&'a Source>> {
        let all = &family.designspace.sources;
        // A name picks the master that has it as its own, if there is one, and not also a layer
        // of it or another master whose font info was copied from it.
        let owns = |source: &Source, name: &str| match &source.layer {
            Some(layer) => layer == name,
            None => {
                source.style_name.as_deref() == Some(name) || source.name.as_deref() == Some(name)
            }
        };
        let answers = |source: &Source, pattern: &str| match all.iter().any(|s| owns(s, pattern)) {
            true => owns(source, pattern),
            false => master_names(family, source).any(|name| matches(pattern, name)),
        };
        collect_all(self.masters.iter().map(|pattern| {
            if all.iter().any(|source| answers(source, pattern)) {
                return Ok(());
            }
            let names: Vec<_> =
                all.iter().filter_map(|source| master_names(family, source).next()).collect();
            let fault = family.fault(format!("no master matches '{pattern}'"));
            Err(fault.help(format!("the masters are '{}'", names.join("', '"))).into())
        }))?;
        let is_chosen = |source: &&Source| {
            self.masters.is_empty() || self.masters.iter().any(|p| answers(source, p))
        };
        Ok(all.iter().filter(is_chosen).collect())
    }

    /// Whether a glyph of this name would be chosen.
    pub fn has_glyph(&self, name: &str) -> bool {
        self.glyphs.is_empty() || self.glyphs.iter().any(|pattern| chooses(pattern, name))
    }

    /// Replaces each character among the glyphs by the name that the first of `families` with such
    /// a character has for it. Without this, a character finds only the glyphs of its usual names.
    #[doc(hidden)]
    pub fn with_characters_of(mut self, families: &[&Family]) -> Self {
        let fonts = families.iter().flat_map(|family| family.fonts.values());
        self.resolve_characters_in(&fonts.map(|font| &**font).collect::<Vec<_>>());
        self
    }

    /// The same for single fonts.
    #[doc(hidden)]
    pub fn resolve_characters_in(&mut self, fonts: &[&punchcut_model::Font]) {
        let is_name = |name: &str| fonts.iter().any(|font| font.default_layer().contains(name));
        self.resolve_characters(is_name, |character| {
            fonts.iter().find_map(|font| {
                let layer = font.default_layer();
                let mut glyphs = layer.names().filter_map(|name| layer.glyph(name).ok()?);
                Some(glyphs.find(|glyph| glyph.unicodes.contains(&character.into()))?.name.clone())
            })
        });
    }

    pub(crate) fn resolve_characters(
        &mut self,
        is_name: impl Fn(&str) -> bool,
        name_of: impl Fn(char) -> Option<Name>,
    ) {
        for pattern in self.glyphs.iter_mut().filter(|pattern| !is_name(pattern)) {
            if let Some(name) = character(pattern).and_then(&name_of) {
                *pattern = name.into();
            }
        }
    }

    /// The chosen ones of `available`, in its order. Fails if a pattern matches none.
    pub fn glyph_names(&self, available: Set<Name>) -> Result<Set<Name>> {
        if self.glyphs.is_empty() {
            return Ok(available);
        }
        let chosen = collect_all(self.glyphs.iter().map(|pattern| {
            let found: Vec<_> = match available.get_index_of(pattern.as_str()) {
                Some(index) => vec![index],
                None => (0..available.len())
                    .filter(|&index| chooses(pattern, &available[index]))
                    .collect(),
            };
            let fault = || {
                let mut fault = Diagnostic::error(format!("no glyph matches '{pattern}'"));
                fault.help = suggestion(pattern, available.iter().map(Name::as_str));
                fault.into()
            };
            (!found.is_empty()).then_some(found).ok_or_else(fault)
        }))?;
        let mut chosen = chosen.concat();
        chosen.sort_unstable();
        Ok(chosen.into_iter().map(|index| available[index].clone()).collect())
    }
}

fn master_names<'a>(family: &'a Family, source: &'a Source) -> impl Iterator<Item = &'a str> {
    let font = family.fonts.get(&source.filename).filter(|_| source.layer.is_none());
    let file = font.and_then(|_| source.filename.trim_end_matches('/').rsplit('/').next());
    let names = [
        source.layer.as_deref(),
        source.style_name.as_deref(),
        source.name.as_deref(),
        font.and_then(|font| font.info.text("styleName")),
        file,
        file.and_then(|file| file.rsplit_once('.')).map(|(stem, _)| stem),
    ];
    names.into_iter().flatten()
}

/// The character that a pattern is, as in `é` or `U+00E9`.
fn character(pattern: &str) -> Option<char> {
    match pattern.strip_prefix("U+") {
        Some(digits) => char::from_u32(u32::from_str_radix(digits, 16).ok()?),
        None => pattern.parse().ok().filter(|character| !matches!(character, '*' | '?')),
    }
}

fn chooses(pattern: &str, name: &str) -> bool {
    let is_named_for = |character: char| code_point_for(name) == Some(character.into());
    // An English letter is the name of its glyph, and chooses no other.
    let is_name = pattern.bytes().all(|byte| byte.is_ascii_alphabetic());
    matches(pattern, name) || (!is_name && character(pattern).is_some_and(is_named_for))
}

/// Only the latest `*` ever needs to take more text, so this never backtracks further.
fn matches(pattern: &str, text: &str) -> bool {
    let (mut pattern, mut text) = (pattern.chars(), text.chars());
    let mut retry = None;
    loop {
        let rest = text.clone();
        match (pattern.next(), text.next()) {
            (Some('*'), _) => {
                text = rest;
                retry = Some((pattern.clone(), text.clone()));
            }
            (None, None) => return true,
            (Some(wanted), Some(found)) if wanted == found || wanted == '?' => {}
            _ => {
                let Some((after_star, taken)) = &mut retry else { return false };
                if taken.next().is_none() {
                    return false;
                }
                (pattern, text) = (after_star.clone(), taken.clone());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn wildcards_match_whole_names() {
        let found = ["*.sc", "?.sc*", "*", "a*s*c", "*.s", "a", "??.*"]
            .map(|p| super::matches(p, "a.sc.sc"));
        assert_eq!(found, [true, true, true, true, false, false, false]);
    }
}
