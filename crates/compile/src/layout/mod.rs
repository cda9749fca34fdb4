//! OpenType layout: the feature file, the features that are generated, and rules.

mod classes;
mod contexts;
mod cursive;
mod feature_file;
mod gdef;
mod generator;
mod gpos;
mod kern;
mod marks;
mod registry;
mod rules;
mod scripts;
mod table_values;
mod variable_values;
mod writers;

use punchcut_model::{Info, Result};
use write_fonts::tables::name::NameRecord;

use self::feature_file::Handwritten;
use self::generator::Generator;
use self::writers::WriterKind;
use crate::binary::{Table, dump};
use crate::job::Job;
use crate::prepare::Glyphs;

#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    pub tables: Vec<Table>,
    /// What the feature file adds to the `name` table.
    pub names: Vec<NameRecord>,
    /// For each master, the font info that the table blocks of its feature file set.
    pub table_values: Vec<Info>,
    /// Whether `table_values` were read master by master, and so can vary.
    pub table_values_vary: bool,
    /// The most glyphs that any lookup matches at once.
    pub max_context: usize,
}

pub(crate) fn compile(job: &Job<'_>, glyphs: &Glyphs) -> Result<Layout> {
    let mut handwritten = Handwritten::compile(job, glyphs, "")?;
    let rule_lookups = rules::add(job, glyphs, &mut handwritten.gsub)?;
    let gsub = handwritten.gsub.as_ref().map(|gsub| dump(b"GSUB", gsub)).transpose()?;

    let gsub_bytes = gsub.as_ref().map(|(_, bytes)| bytes.as_slice());
    let mut generator = Generator::new(job, glyphs, &handwritten, gsub_bytes, rule_lookups);
    let writers = writers::of(job, &handwritten);
    for writer in &writers {
        match writer.kind {
            WriterKind::Cursive => cursive::write(&mut generator, writer)?,
            WriterKind::Kern | WriterKind::KernByDirection => kern::write(&mut generator, writer)?,
            WriterKind::Mark => marks::write(&mut generator, writer)?,
            WriterKind::Gdef => gdef::write(&mut generator, writer)?,
        }
    }
    let generated = generator.finish();
    if !generated.feature_code.is_empty() {
        // Contextual anchors are written in feature code, and may use the feature file's classes.
        let extended = Handwritten::compile(job, glyphs, &generated.feature_code)?;
        handwritten.gpos = extended.gpos;
        handwritten.gdef = extended.gdef;
    }

    let mut gdef = handwritten.gdef.take().unwrap_or_default();
    let mut max_context = handwritten.gsub.as_mut().map_or(0, contexts::longest_in_gsub);
    let gpos = gpos::table(handwritten.gpos.take(), &generated, &mut gdef, &mut max_context)?;
    let gdef =
        gdef::table(job, gdef, handwritten.classes.is_some(), generated.gdef, generated.deltas)?;
    let Handwritten { mut tables, names, table_values, table_values_vary, .. } = handwritten;
    tables.extend([gsub, gpos, gdef].into_iter().flatten());
    Ok(Layout { tables, names, table_values, table_values_vary, max_context })
}
