//! Which glyphs and masters of a family an operation is for.

use punchcut_model::{Diagnostic, Family, Name, Result, Set, Source, collect_all};

/// Glyphs and masters by name, where `*` stands for any text and `?` for one character.
/// An empty list means all.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Selection {
    /// The names of glyphs.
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
        self.glyphs.is_empty() || self.glyphs.iter().any(|pattern| matches(pattern, name))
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
                    .filter(|&index| matches(pattern, &available[index]))
                    .collect(),
            };
            let fault = || Diagnostic::error(format!("no glyph matches '{pattern}'")).into();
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
