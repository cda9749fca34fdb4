//! Compiles hand-written feature code, merging the masters' files where they differ.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use fea_rs::compile::{self, Compilation, LookupId, NopFeatureProvider, NopVariationInfo};
use fea_rs::parse::{SourceLoadError, SourceResolver};
use fea_rs::typed::{AstNode, Feature, LanguageSystem};
use fea_rs::{DiagnosticSet, GlyphMap, Kind, Opts, ParseTree};
use punchcut_model::{Diagnostic, Error, Features, Info, Map, Result, Set, Value, collect_all};
use rayon::prelude::*;
use write_fonts::tables::{gdef::Gdef, gpos::Gpos, gsub::Gsub, name::NameRecord};
use write_fonts::types::Tag;

use super::table_values;
use super::variable_values::VariableValues;
use crate::ReadInclude;
use crate::binary::{Table, dump};
use crate::cache::Fingerprint;
use crate::job::Job;
use crate::prepare::{Category, GlyphId, Glyphs};

const FIRST_FREE_NAME_ID: u16 = 256;
/// How the warnings of fea-rs start that are about valid and common code.
const HARMLESS: [&str; 4] = [
    "feature already declared",
    "missing '",
    "duplicate glyph class definition",
    "';' should only follow",
];

/// What the feature file gives.
#[derive(Clone, Default)]
pub(super) struct Handwritten {
    pub gsub: Option<Gsub>,
    pub gpos: Option<Gpos>,
    pub gdef: Option<Gdef>,
    /// `BASE` and `STAT`.
    pub tables: Vec<Table>,
    pub names: Vec<NameRecord>,
    pub table_values: Vec<Info>,
    pub table_values_vary: bool,
    /// The glyph classes, if the file states them.
    pub classes: Option<Map<GlyphId, Category>>,
    pub has_gdef_block: bool,
    /// Scripts and languages, as declared.
    pub language_systems: Vec<(Tag, Tag)>,
    pub features: Set<Tag>,
    /// For each `# Automatic Code`, the GPOS lookups before it and its rank among the markers.
    pub markers: HashMap<Tag, (usize, usize)>,
    pub included: Included,
}

/// The fingerprint of each file that was included.
type Included = BTreeMap<PathBuf, u64>;

impl Handwritten {
    /// Compiles the masters' feature code, with `appendix` after it.
    pub fn compile(job: &Job<'_>, glyphs: &Glyphs, appendix: &str) -> Result<Self> {
        if appendix.is_empty()
            && job.whole_masters().all(|(_, m)| m.font.features.text.trim().is_empty())
        {
            return Ok(Self {
                table_values: vec![Info::default(); job.masters.len()],
                ..Self::default()
            });
        }
        let glyph_map = GlyphMap::new(glyphs.set.0.keys().cloned())
            .map_err(|error| Diagnostic::error(error.to_string()))?;
        let included = Arc::new(Mutex::new(Included::new()));
        let trees =
            parse_masters(job, &glyph_map, appendix, &noting_reader(job, included.clone()))?;
        let default = &trees[0].1;
        let vary = trees.iter().any(|(_, tree)| has_code(tree) && !same_code(tree, default));
        let mut compilation = compile_trees(job, &glyph_map, &trees)?;
        avoid_name_ids(job, &mut compilation);

        let mut handwritten = Self::from_compilation(compilation)?;
        handwritten.note_declarations(default);
        handwritten.table_values_vary = vary;
        handwritten.included =
            std::mem::take(&mut included.lock().unwrap_or_else(PoisonError::into_inner));
        handwritten.table_values = vec![Info::default(); job.masters.len()];
        for (master, tree) in &trees {
            handwritten.table_values[*master] = table_values::read(tree);
        }
        Ok(handwritten)
    }

    pub fn includes_are_current(&self, job: &Job<'_>) -> bool {
        let is_current = |(path, &seen): (&PathBuf, &u64)| {
            (job.options.read_include)(path)
                .is_ok_and(|text| Fingerprint::of(|key| key.add(text)) == seen)
        };
        self.included.iter().all(is_current)
    }

    fn from_compilation(compilation: Compilation) -> Result<Self> {
        let Compilation {
            gsub, gpos, gdef, base, stat, name, gdef_classes, insert_markers, ..
        } = compilation;
        let tables = [base.map(|base| dump(b"BASE", &base)), stat.map(|stat| dump(b"STAT", &stat))];
        let category = |class| {
            let categories =
                [Category::Base, Category::Ligature, Category::Mark, Category::Component];
            categories
                .into_iter()
                .find(|&c| c as u16 == class as u16)
                .unwrap_or(Category::Unassigned)
        };
        let marker = |(tag, point): (Tag, compile::InsertionPoint)| match point.lookup_id {
            LookupId::Gpos(before) => Some((tag, (before, point.priority))),
            _ => None,
        };
        Ok(Self {
            gsub,
            gpos,
            gdef,
            tables: tables.into_iter().flatten().collect::<Result<_>>()?,
            names: name.map(|name| name.name_record).unwrap_or_default(),
            classes: gdef_classes.filter(|classes| !classes.is_empty()).map(|classes| {
                classes.into_iter().map(|(id, class)| (id.to_u16(), category(class))).collect()
            }),
            markers: insert_markers.into_iter().filter_map(marker).collect(),
            ..Self::default()
        })
    }

    fn note_declarations(&mut self, tree: &ParseTree) {
        for statement in tree.typed_root().statements() {
            if let Some(system) = LanguageSystem::cast(statement) {
                self.language_systems.push((system.script().to_raw(), system.language().to_raw()));
            } else if let Some(feature) = Feature::cast(statement) {
                self.features.insert(feature.tag().to_raw());
            }
            self.has_gdef_block |= statement.kind() == Kind::GdefTableNode;
        }
    }
}

/// A reader of included files that notes each in `included`.
fn noting_reader(job: &Job<'_>, included: Arc<Mutex<Included>>) -> ReadInclude {
    let read = job.options.read_include.clone();
    Arc::new(move |path| {
        let text = read(path)?;
        let seen = Fingerprint::of(|key| key.add(&text));
        included.lock().unwrap_or_else(PoisonError::into_inner).insert(path.to_owned(), seen);
        Ok(text)
    })
}

/// Serves the feature text itself, and the files that it includes.
struct Sources {
    root: (PathBuf, Arc<str>),
    include_dir: PathBuf,
    read: ReadInclude,
}

impl SourceResolver for Sources {
    fn get_contents(&self, path: &Path) -> Result<Arc<str>, SourceLoadError> {
        if path == self.root.0 {
            return Ok(self.root.1.clone());
        }
        (self.read)(path).map(Arc::from).map_err(|error| {
            let causes: Vec<_> = error.into_iter().map(|fault| fault.message).collect();
            SourceLoadError::new(path.to_owned(), causes.join("; "))
        })
    }

    /// An include starts from the source's folder, or else from the file that it stands in.
    fn resolve_raw_path(&self, path: &Path, included_from: Option<&Path>) -> PathBuf {
        let Some(including) = included_from else { return path.to_owned() };
        let (usual, beside) = (self.include_dir.join(path), including.with_file_name(path));
        if !usual.exists() && beside.exists() { beside } else { usual }
    }

    fn canonicalize(&self, path: &Path) -> Result<PathBuf, SourceLoadError> {
        Ok(path.canonicalize().unwrap_or_else(|_| path.to_owned()))
    }
}

fn parse(
    job: &Job<'_>,
    features: &Features,
    glyph_map: &GlyphMap,
    appendix: &str,
    read: &ReadInclude,
) -> Result<ParseTree> {
    let path = features.file.clone().unwrap_or_else(|| "features.fea".into());
    let text = format!("{}\n{appendix}", features.text.trim_start_matches('\u{feff}'));
    let sources = Sources {
        root: (path.clone(), text.into()),
        include_dir: features.include_dir.clone().unwrap_or_default(),
        read: read.clone(),
    };
    let (tree, messages) =
        fea_rs::parse::parse_root(path.clone(), Some(glyph_map), Box::new(sources))
            .map_err(|error| Diagnostic::error(error.to_string()).file(path))?;
    report(job, &tree, &messages).map(|()| tree)
}

/// The tree of each whole master, the default first. Masters with the same text share one.
fn parse_masters(
    job: &Job<'_>,
    glyph_map: &GlyphMap,
    appendix: &str,
    read: &ReadInclude,
) -> Result<Vec<(usize, Arc<ParseTree>)>> {
    let mut distinct = Map::<_, &Features>::default();
    let slots: Vec<_> = (job.whole_masters())
        .filter(|(index, master)| *index == 0 || !master.font.features.text.trim().is_empty())
        .map(|(index, master)| {
            let features = &master.font.features;
            let entry = distinct.entry((&features.text, &features.include_dir));
            let slot = entry.index();
            entry.or_insert(features);
            (index, slot)
        })
        .collect();
    let distinct: Vec<_> = distinct.into_values().collect();
    let trees = distinct
        .par_iter()
        .map(|features| parse(job, features, glyph_map, appendix, read).map(Arc::new));
    let trees = collect_all(trees.collect::<Vec<_>>())?;
    Ok(slots.into_iter().map(|(master, slot)| (master, trees[slot].clone())).collect())
}

fn code(tree: &ParseTree) -> impl Iterator<Item = &str> {
    let tokens = tree.root().iter_tokens();
    tokens
        .filter(|token| !matches!(token.kind, Kind::Comment | Kind::Whitespace))
        .map(|t| t.as_str())
}

fn has_code(tree: &ParseTree) -> bool {
    code(tree).next().is_some()
}

fn same_code(a: &ParseTree, b: &ParseTree) -> bool {
    std::ptr::eq(a, b) || code(a).eq(code(b))
}

fn has_features(tree: &ParseTree) -> bool {
    tree.typed_root().statements().any(|statement| statement.kind() == Kind::FeatureNode)
}

fn compile_trees(
    job: &Job<'_>,
    glyph_map: &GlyphMap,
    trees: &[(usize, Arc<ParseTree>)],
) -> Result<Compilation> {
    let values = VariableValues::new(job.designspace)?;
    let default = &trees[0].1;
    // A master with no features of its own takes no part, and is interpolated.
    let merged: Vec<_> =
        trees.iter().filter(|(master, tree)| *master == 0 || has_features(tree)).collect();
    let outcome = if merged[1..].iter().all(|(_, tree)| same_code(tree, default)) {
        let values = job.is_variable().then_some(&values);
        report(job, default, &compile::validate(default, glyph_map, values))?;
        compile::compile(default, glyph_map, values, None::<&NopFeatureProvider>, Opts::new())
    } else {
        let pending = merged.iter().map(|(master, tree)| {
            report(job, tree, &compile::validate(tree, glyph_map, None::<&NopVariationInfo>))?;
            let pending = report_outcome(
                job,
                tree,
                compile::compile_for_merge(tree, glyph_map, Opts::new()),
            )?;
            Ok((values.location(&job.masters[*master].location), pending))
        });
        let whole = compile::merge(collect_all(pending)?, &values).map_err(|error| {
            let labels = merged
                .iter()
                .enumerate()
                .map(|(i, (m, _))| format!("{i} is {}", job.masters[*m].label));
            let message = format!("the masters' feature files cannot be merged: {error}");
            let help = format!(
                "only positioning values may differ; master {}",
                labels.collect::<Vec<_>>().join(", ")
            );
            job.in_file(Diagnostic::error(message).help(help), "features.fea")
        })?;
        whole.finish(None::<&NopFeatureProvider>)
    };
    report_outcome(job, default, outcome)
}

fn report_outcome<T>(
    job: &Job<'_>,
    tree: &ParseTree,
    outcome: Result<(T, DiagnosticSet), DiagnosticSet>,
) -> Result<T> {
    match outcome {
        Ok((value, messages)) => report(job, tree, &messages).map(|()| value),
        Err(messages) => {
            report(job, tree, &messages)?;
            Err(Diagnostic::error("the feature code does not compile").into())
        }
    }
}

/// Passes warnings on, and fails if there are errors.
fn report(job: &Job<'_>, tree: &ParseTree, messages: &DiagnosticSet) -> Result<()> {
    let mut faults = Vec::new();
    let is_noise = |text: &str| HARMLESS.iter().any(|start| text.starts_with(start));
    for message in messages.diagnostics().iter().filter(|m| m.is_error() || !is_noise(m.text())) {
        let mut diagnostic = match message.is_error() {
            true => Diagnostic::error(message.text()),
            false => Diagnostic::warning("feature-code", message.text()),
        };
        if let Some(source) = tree.get_source(message.message.file) {
            let (line, _) = source.line_containing_offset(message.span().start);
            let excerpt = source.text().get(message.span()).and_then(|text| text.lines().next());
            if let Some(excerpt) = excerpt.map(str::trim).filter(|text| !text.is_empty()) {
                diagnostic.message +=
                    &format!(" (at '{}')", excerpt.chars().take(60).collect::<String>());
            }
            diagnostic = diagnostic.file(source.path()).line(line);
        }
        if message.is_error() { faults.push(diagnostic) } else { job.warnings.push(diagnostic) }
    }
    Error::check(faults)
}

/// The highest custom name ID that font info defines.
pub(super) fn highest_name_id(job: &Job<'_>) -> Option<u16> {
    let records = job.font().info.get("openTypeNameRecords").map(Value::items).unwrap_or_default();
    let ids =
        records.iter().filter_map(|record| u16::try_from(record.get("nameID")?.as_integer()?).ok());
    ids.max().filter(|&id| id >= FIRST_FREE_NAME_ID)
}

/// Moves the names that feature code made above those that font info defines.
fn avoid_name_ids(job: &Job<'_>, compilation: &mut Compilation) {
    let Some(highest) = highest_name_id(job) else { return };
    let elided = compilation.stat.as_ref().and_then(|stat| stat.elided_fallback_name_id);
    compilation.remap_name_ids(highest.saturating_add(1));
    // fea-rs moves this ID even when it is a reserved one.
    if let (Some(stat), Some(id)) = (&mut compilation.stat, elided.filter(|id| id.is_reserved())) {
        stat.elided_fallback_name_id = Some(id);
    }
}
