//! `languagesystem`, `script` and `language`: which language systems get the next lookup.

use write_fonts::types::Tag;

use super::{AALT, Builder, OpenFeature, SIZE};
use crate::layout::code::program::Flags;
use crate::layout::code::{Checked, refuse};
use crate::layout::registry::System;
use crate::layout::scripts::{DEFAULT_LANGUAGE, DEFAULT_SCRIPT};

impl Builder<'_, '_, '_> {
    pub(super) fn declare(&mut self, system: System) {
        if self.program.language_systems.contains(&system) {
            self.warn("this languagesystem is declared already");
        } else {
            self.program.language_systems.push(system);
        }
    }

    pub(super) fn default_systems(&self) -> Vec<System> {
        match &self.program.language_systems[..] {
            [] => vec![(DEFAULT_SCRIPT, DEFAULT_LANGUAGE)],
            declared => declared.to_vec(),
        }
    }

    /// The feature in which a `script` or `language` stands.
    fn feature_with_languages(&mut self) -> Checked<&mut OpenFeature> {
        match &mut self.feature {
            Some(OpenFeature { tag: tag @ (AALT | SIZE), .. }) => {
                refuse(format!("the feature '{tag}' is the same in every script and language"))
            }
            Some(feature) => Ok(feature),
            None => refuse("'script' and 'language' can stand only in a feature"),
        }
    }

    pub(super) fn set_script(&mut self, script: Tag) -> Checked {
        let feature = self.feature_with_languages()?;
        let changes_nothing = feature.script == script && feature.is_default_language;
        feature.script = script;
        if !changes_nothing {
            self.flags = Flags::default();
        }
        self.set_languages(&[DEFAULT_LANGUAGE], true, false)
    }

    /// A language takes, or gives up, what its script's default language has had so far in this block.
    pub(super) fn set_languages(
        &mut self,
        tags: &[Tag],
        includes_default: bool,
        is_required: bool,
    ) -> Checked {
        let feature = self.feature_with_languages()?;
        let script = feature.script;
        let defaults =
            feature.lookups.get(&(script, DEFAULT_LANGUAGE)).cloned().unwrap_or_default();
        feature.systems = tags.iter().map(|&language| (script, language)).collect();
        feature.is_default_language = tags == [DEFAULT_LANGUAGE];
        for &language in tags.iter().filter(|&&language| language != DEFAULT_LANGUAGE) {
            let own = feature.lookups.entry((script, language)).or_default();
            own.retain(|lookup| !defaults.contains(lookup));
            if includes_default {
                own.splice(..0, defaults.iter().copied());
            }
        }
        let tag = feature.tag;
        self.open_lookup = None;
        for &language in tags.iter().filter(|_| is_required) {
            let other = self.program.required_features.insert((script, language), tag);
            if let Some(other) = other.filter(|&other| other != tag) {
                return refuse(format!("this language already requires the feature '{other}'"));
            }
        }
        Ok(())
    }
}
