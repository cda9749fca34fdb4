//! Compiles hand-written feature code, so that it means what it means to feaLib.
//!
//! `text` gathers the code of each master, and the `fea` crate parses it. `builder` sorts the rules
//! into the lookups of a `program`. Where masters differ, `merge` makes one program of theirs. The
//! other modules turn that program into tables.

mod aalt;
mod base_table;
mod builder;
mod class_pairs;
mod contexts;
mod feature_list;
mod gdef_table;
mod inline;
mod merge;
mod metrics;
mod names;
mod positioning;
mod program;
mod stat_table;
mod substitution;
mod table_values;
mod text;
mod unchained;
mod vertical;
mod write_gpos;
mod write_gsub;

use std::collections::HashMap;

use punchcut_fea::Faults;
use punchcut_fea::syntax::FeatureFile;
use punchcut_model::{Diagnostic, Info, Map, Result, Set, collect_all};
use rayon::prelude::*;
use write_fonts::tables::gdef::Gdef;
use write_fonts::tables::layout::FeatureParams;
use write_fonts::types::Tag;

use self::metrics::Metrics;
pub(crate) use self::names::FeatureName;
pub(super) use self::names::highest_name_id;
use self::program::Program;
pub(crate) use self::text::FeatureCode;
use self::text::MasterCode;
pub(crate) use self::vertical::apply_vertical_metrics;
pub(super) use self::write_gpos::{PositionLookups, WrittenLookup};
pub(super) use self::write_gsub::SubstitutionLookups;
use super::registry::System;
use crate::binary::Table;
use crate::job::Job;
use crate::prepare::{Category, GlyphId, Glyphs};

/// What the feature code gives.
#[derive(Clone, Default)]
pub(super) struct Handwritten {
    pub gsub: SubstitutionLookups,
    pub gpos: PositionLookups,
    pub gdef: Gdef,
    /// `BASE` and `STAT`.
    pub tables: Vec<Table>,
    pub names: Vec<FeatureName>,
    /// For each master, the font info that its table blocks set.
    pub table_values: Vec<Info>,
    pub table_values_vary: bool,
    /// The glyph classes, if the code states them.
    pub classes: Option<Map<GlyphId, Category>>,
    pub has_gdef_block: bool,
    /// Scripts and languages, as declared.
    pub language_systems: Vec<System>,
    pub features: Set<Tag>,
    /// For each `# Automatic Code`, the GPOS lookups before it and its rank among the markers.
    pub markers: HashMap<Tag, (usize, usize)>,
}

impl Handwritten {
    /// Compiles the masters' feature code, with `appendix` after it.
    pub fn compile(
        job: &Job<'_>,
        glyphs: &Glyphs,
        code: &FeatureCode,
        appendix: &str,
    ) -> Result<Self> {
        let code = code.with_appendix(appendix);
        let files = code.texts.par_iter().map(|text| parse(job, glyphs, text));
        let files = collect_all(files.collect::<Vec<_>>())?;
        let mut metrics = Metrics::new(job);
        let build = |(text, file): (&MasterCode, &FeatureFile<'_>)| {
            let mut faults = Faults::default();
            let program = builder::build(file, glyphs, &mut metrics, &mut faults);
            text.report(faults, job).map(|()| program)
        };
        let programs = collect_all(code.texts.iter().zip(&files).map(build))?;
        let program = merge::merge(job, &code, programs, &mut metrics)?;

        let mut faults = Faults::default();
        let handwritten = Self::write(job, program, &files[0], metrics, &mut faults);
        code.texts[0].report(faults, job)?;
        Ok(Self {
            table_values: table_values::of_masters(job, &code, &files),
            table_values_vary: code.texts.len() > 1,
            ..handwritten?
        })
    }

    /// Tables other than `GPOS` and `GDEF` are those of `file`, which is the default master's.
    fn write(
        job: &Job<'_>,
        mut program: Program,
        file: &FeatureFile<'_>,
        metrics: Metrics<'_>,
        faults: &mut Faults,
    ) -> Result<Self> {
        let mut names = names::Names::new(job, &file.tables.names, faults);
        let stat = file.tables.stat.as_ref().map(|stat| stat_table::write(stat, &mut names));
        let parameters: Map<Tag, FeatureParams> = names.parameters(&program.parameters);
        let tables = [base_table::write(&file.tables.base), stat];

        let gpos_numbers = inline::make_lookups(&mut program.gpos);
        inline::make_lookups(&mut program.gsub);
        let markers = program.insertion_points.iter().enumerate();
        let markers = markers.map(|(rank, (&tag, &before))| (tag, (gpos_numbers[before], rank)));
        let (deltas, devices) = metrics.finish();
        let mut gdef = gdef_table::write(&program);
        gdef.item_var_store = deltas.finish(job.designspace.axes.len()).into();
        let stated = &program.gdef.stated_classes;
        Ok(Self {
            gsub: SubstitutionLookups::new(&program, &parameters),
            gpos: PositionLookups::new(&program, &parameters, devices)?,
            gdef,
            tables: collect_all(tables.into_iter().flatten())?,
            names: names.finish(),
            classes: (!stated.is_empty()).then(|| stated.clone().into_iter().collect()),
            has_gdef_block: file.tables.gdef.is_some(),
            markers: markers.collect(),
            language_systems: program.language_systems,
            features: program.feature_tags,
            ..Self::default()
        })
    }
}

fn parse<'a>(job: &Job<'_>, glyphs: &Glyphs, code: &'a MasterCode) -> Result<FeatureFile<'a>> {
    let mut faults = Faults::default();
    let file = punchcut_fea::parse(&code.text, &|name| glyphs.id(name), &mut faults);
    code.report(faults, job).map(|()| file)
}

/// A fault of one statement, to which the caller adds the place.
type Checked<T = ()> = std::result::Result<T, Diagnostic>;

fn refuse<T>(message: impl Into<String>) -> Checked<T> {
    Err(Diagnostic::error(message))
}
