//! The feature code of a font's masters, with its includes read.

use std::borrow::Cow;
use std::path::PathBuf;

use punchcut_fea::markers::{Fonts, Origin, only_for};
use punchcut_fea::{Faults, flatten, has_code, same_code};
use punchcut_model::{Features, Result, collect_all};
use rayon::prelude::*;

use crate::job::Job;

/// One text, which several masters may share.
#[derive(Clone, Hash)]
pub(super) struct MasterCode {
    pub text: String,
    file: PathBuf,
}

impl MasterCode {
    fn new(job: &Job<'_>, text: &str, features: &Features) -> Self {
        let fonts = if job.is_variable() { Fonts::Variable } else { Fonts::Static };
        let file = features.file.clone().unwrap_or_else(|| "features.fea".into());
        Self { text: only_for(text, fonts).into_owned(), file }
    }

    /// Passes warnings on, and fails if there are errors.
    pub fn report(&self, faults: Faults, job: &Job<'_>) -> Result<()> {
        faults.report(&self.text, Some(&self.file), job.warnings)
    }
}

/// How the texts make one font.
#[derive(Clone, Debug)]
pub(super) enum Mixture {
    /// Each master that has code, with the index of its text.
    Masters(Vec<(usize, usize)>),
    /// For an instance, the share of each text.
    Shares(Vec<f64>),
}

#[derive(Clone)]
pub(crate) struct FeatureCode {
    /// The default master's is first. No two differ only in comments.
    pub(super) texts: Vec<MasterCode>,
    pub(super) mixture: Mixture,
}

impl FeatureCode {
    pub fn read(job: &Job<'_>) -> Result<Self> {
        let features = &job.font().features;
        if !features.blend.is_empty() && job.is_instance {
            let texts = features.blend.iter().map(|(text, _)| MasterCode::new(job, text, features));
            let shares = features.blend.iter().map(|&(_, share)| share);
            return Ok(Self { texts: texts.collect(), mixture: Mixture::Shares(shares.collect()) });
        }
        let masters: Vec<_> = job.whole_masters().collect();
        let flat = masters.par_iter().map(|(_, master)| {
            let features = &master.font.features;
            Ok(MasterCode::new(job, &flatten(features, &*job.options.read_include)?, features))
        });
        let (mut texts, mut indices) = (Vec::<MasterCode>::new(), Vec::new());
        for (&(master, _), code) in masters.iter().zip(collect_all(flat.collect::<Vec<_>>())?) {
            if master > 0 && !has_code(&code.text) {
                continue;
            }
            let known = texts.iter().position(|known| same_code(&known.text, &code.text));
            indices.push((master, known.unwrap_or(texts.len())));
            if known.is_none() {
                texts.push(code);
            }
        }
        Ok(Self { texts, mixture: Mixture::Masters(indices) })
    }

    /// The index of a master's text, if it has code.
    pub(super) fn text_of(&self, master: usize) -> Option<usize> {
        match &self.mixture {
            Mixture::Masters(indices) => {
                indices.iter().find(|entry| entry.0 == master).map(|entry| entry.1)
            }
            Mixture::Shares(_) => Some(0),
        }
    }

    /// The code with generated lookups after each text.
    pub(super) fn with_appendix(&self, appendix: &str) -> Cow<'_, Self> {
        if appendix.is_empty() {
            return Cow::Borrowed(self);
        }
        let marker = Origin::Block("the contexts of anchors").marker(1);
        let mut extended = self.clone();
        for code in &mut extended.texts {
            code.text.extend(["\n", &marker, appendix]);
        }
        Cow::Owned(extended)
    }

    pub(in crate::layout) fn add_to(&self, key: &mut crate::cache::Fingerprint) {
        key.add(&self.texts);
        key.described(&self.mixture);
    }
}
