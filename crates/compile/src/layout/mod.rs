//! OpenType layout: the feature file, the features that are generated, and rules.

mod classes;
mod code;
mod cursive;
mod gdef;
mod generator;
mod gpos;
mod inputs;
mod kern;
mod marks;
mod registry;
mod rules;
mod scripts;
mod writers;

use std::ops::Range;
use std::sync::Arc;

use punchcut_model::{Info, Result};

use self::code::Handwritten;
pub(crate) use self::code::{FeatureCode, FeatureName, apply_vertical_metrics};
use self::generator::Generator;
pub(crate) use self::kern::review_kerning;
use self::writers::WriterKind;
use crate::binary::Table;
use crate::cache::{Fingerprint, reuse};
use crate::job::Job;
use crate::prepare::Glyphs;

#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    pub tables: Vec<Table>,
    /// What the feature file adds to the `name` table.
    pub names: Vec<FeatureName>,
    /// For each master, the font info that the table blocks of its feature file set.
    pub table_values: Vec<Info>,
    /// Whether `table_values` were read master by master, and so can vary.
    pub table_values_vary: bool,
    /// The most glyphs that any lookup matches at once.
    pub max_context: usize,
}

/// What needs no more of the glyphs than their order, so that instances can share it.
#[derive(Clone)]
pub(crate) struct FeatureTables {
    handwritten: Handwritten,
    gsub: Option<Table>,
    rule_lookups: Range<u16>,
    max_context: usize,
}

impl FeatureTables {
    fn compile(job: &Job<'_>, glyphs: &Glyphs, code: &FeatureCode) -> Result<Self> {
        let mut handwritten = Handwritten::compile(job, glyphs, code, "")?;
        let mut gsub = std::mem::take(&mut handwritten.gsub);
        let rule_lookups = rules::add(job, glyphs, &mut gsub)?;
        let max_context = gsub.longest_context();
        Ok(Self { handwritten, gsub: gsub.table(job)?, rule_lookups, max_context })
    }
}

pub(crate) fn compile(job: &Job<'_>, glyphs: &Glyphs, code: &FeatureCode) -> Result<Arc<Layout>> {
    let cache = job.options.cache.as_deref();
    let features = reuse(
        cache.map(|cache| &cache.feature_tables),
        |key| inputs::of_feature_code(key, job, glyphs, code),
        || FeatureTables::compile(job, glyphs, code),
    )?;
    let inputs = |key: &mut Fingerprint| {
        inputs::of_feature_code(key, job, glyphs, code);
        inputs::of_writers(key, job, glyphs);
    };
    reuse(cache.and_then(|cache| cache.layouts.as_ref()), inputs, || {
        complete(job, glyphs, code, features)
    })
}

/// Adds the generated features.
fn complete(
    job: &Job<'_>,
    glyphs: &Glyphs,
    code: &FeatureCode,
    features: Arc<FeatureTables>,
) -> Result<Layout> {
    let gsub = features.gsub.as_ref().map(|(_, bytes)| bytes.as_slice());
    let mut generator =
        Generator::new(job, glyphs, &features.handwritten, gsub, features.rule_lookups.clone());
    for writer in &writers::of(job, &features.handwritten) {
        match writer.kind {
            WriterKind::Cursive => cursive::write(&mut generator, writer)?,
            WriterKind::Kern | WriterKind::KernByDirection => kern::write(&mut generator, writer)?,
            WriterKind::Mark => marks::write(&mut generator, writer)?,
            WriterKind::Gdef => gdef::write(&mut generator, writer)?,
        }
    }
    let generated = generator.finish();
    let FeatureTables { mut handwritten, gsub, max_context, .. } = Arc::unwrap_or_clone(features);
    if !generated.feature_code.is_empty() {
        // Contextual anchors are written in feature code, and may use the feature file's classes.
        let extended = Handwritten::compile(job, glyphs, code, &generated.feature_code)?;
        handwritten.gpos = extended.gpos;
        handwritten.gdef = extended.gdef;
    }

    let mut gdef = std::mem::take(&mut handwritten.gdef);
    let gpos = gpos::table(job, &handwritten.gpos, &generated, &mut gdef)?;
    let max_context =
        max_context.max(handwritten.gpos.longest_context).max(generated.longest_context());
    let gdef =
        gdef::table(job, gdef, handwritten.classes.is_some(), generated.gdef, generated.deltas)?;
    let Handwritten { mut tables, names, table_values, table_values_vary, .. } = handwritten;
    tables.extend([gsub, gpos, gdef].into_iter().flatten());
    Ok(Layout { tables, names, table_values, table_values_vary, max_context })
}
