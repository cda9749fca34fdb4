//! Looking a family over: for faults, and by eye.

mod salvage;

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use punchcut_model::keys::{KEEP_GLYPH_NAMES, USE_PRODUCTION_NAMES};
use punchcut_model::{Diagnostic, Diagnostics, Family, Result, Severity, collect_all};
use punchcut_release::sources::Surroundings;
use punchcut_storage::{Disk, read_fault};
use punchcut_tools::check::{self, Evidence};
use punchcut_tools::face::Face;
use punchcut_tools::proof::Proof;

use crate::build::{build_with, check_resolved};
use crate::{BuildOptions, BuiltFont, resolve};

/// Every fault and doubtful thing in a family, errors first. It writes no font.
///
/// The findings include the `warnings` that opening the family has given, which are taken.
pub fn check(family: &Family, warnings: &Diagnostics) -> Vec<Diagnostic> {
    Checked::new(family, warnings).findings
}

/// The findings of a check, with what it takes to draw them.
pub(crate) struct Checked<'a> {
    pub findings: Vec<Diagnostic>,
    pub evidence: Vec<Evidence>,
    /// The family as it is built, or as it is stored if it cannot be resolved.
    pub family: Cow<'a, Family>,
}

impl<'a> Checked<'a> {
    pub fn new(family: &'a Family, warnings: &Diagnostics) -> Self {
        let (mut findings, mut evidence) = (Vec::new(), Vec::new());
        let plain = match resolve(family, warnings) {
            Ok(plain) => {
                let (built, reviewed) = rayon::join(
                    || check_fonts(&plain, warnings),
                    || check::review(&plain, warnings).map(|found| evidence = found),
                );
                let referred = punchcut_tools::warn_of_missing_glyphs(family, warnings);
                findings
                    .extend(collect_all([built, reviewed, referred]).err().into_iter().flatten());
                plain
            }
            Err(error) => {
                findings.extend(error);
                Cow::Borrowed(family)
            }
        };
        findings.extend(warnings.take());
        if let Some(path) = &family.path {
            findings.iter_mut().for_each(|finding| check::name_source(finding, path));
        }
        Self { findings, evidence, family: plain }
    }
}

/// Fails as a build would, and warns of what only the compiled fonts show.
fn check_fonts(plain: &Family, warnings: &Diagnostics) -> Result<()> {
    let named = with_source_names(plain.clone());
    let (mut fonts, mut outcome) = (draft(&named, false, &on_disk(), warnings), Ok(()));
    if let Err(error) = fonts {
        // A build stops at some errors that hide others.
        outcome = collect_all([Err(error), check_resolved(plain, warnings)]).map(drop);
        fonts = draft(&named, true, &on_disk(), &Diagnostics::new());
    }
    if let Ok(fonts) = &fonts {
        check::review_fonts(plain, &faces(fonts)?, warnings);
    }
    outcome
}

pub(crate) fn on_disk() -> Surroundings {
    Surroundings { storage: Arc::new(Disk::default()), cache: None }
}

/// Makes the fonts of a resolved family keep the glyph names that the designer knows.
pub(crate) fn with_source_names(mut plain: Family) -> Family {
    for font in plain.fonts.values_mut().map(Arc::make_mut) {
        font.lib.insert(USE_PRODUCTION_NAMES.into(), false.into());
        font.lib.insert(KEEP_GLYPH_NAMES.into(), true.into());
    }
    plain
}

/// Builds fonts to look at, and not to ship.
pub(crate) fn draft(
    family: &Family,
    allow_incompatible: bool,
    surroundings: &Surroundings,
    warnings: &Diagnostics,
) -> Result<Vec<BuiltFont>> {
    let options = BuildOptions {
        allow_incompatible,
        keep_overlaps: true,
        timestamp: Some(0),
        ..BuildOptions::default()
    };
    build_with(family, &options, surroundings, warnings)
}

pub(crate) fn faces(fonts: &[BuiltFont]) -> Result<Vec<Face<'_>>> {
    fonts.iter().map(|font| Face::new(&font.file_name, &font.bytes)).collect()
}

/// The tables of a compiled font, unpacked if it is a web font.
pub(crate) fn read_font(path: &Path) -> Result<Vec<u8>> {
    let file = std::fs::read(path).map_err(|error| read_fault(path, &error))?;
    unpacked(&file).map_err(|error| error.map(|fault| fault.file(path)))
}

fn unpacked(file: &[u8]) -> Result<Vec<u8>> {
    let bytes = punchcut_tables::woff::decode(file)?;
    // The reader that draws and shapes takes a table that is cut short for one that is absent.
    punchcut_tables::Font::from_bytes(&bytes, Some(0))?.check_whole()?;
    Ok(bytes.into_owned())
}

/// One HTML page that holds the family's fonts, for looking them over in a browser.
///
/// Glyphs whose masters do not match are frozen, and drawn master beside master. What has an error
/// is left out with a warning, so this fails only if no font at all can be made.
pub fn proof(family: &Family, warnings: &Diagnostics) -> Result<String> {
    let (proof, errors) = proof_of_source(family, &on_disk(), warnings)?;
    for mut error in errors {
        (error.severity, error.code) = (Severity::Warning, "partial-proof");
        error.message += "; the proof shows the rest";
        warnings.push(error);
    }
    Ok(proof.to_html())
}

/// A proof, and the errors that kept something out of it.
pub(crate) fn proof_of_source(
    family: &Family,
    surroundings: &Surroundings,
    warnings: &Diagnostics,
) -> Result<(Proof, Vec<Diagnostic>)> {
    let built = salvage::build(family, surroundings)?;
    built.warnings.iter().for_each(|warning| warnings.push(warning.clone()));
    let findings = [&built.errors[..], &built.warnings].concat();
    Ok((Proof::new(&built.family, &faces(&built.fonts)?, &findings)?, built.errors))
}

/// The proof of a compiled font as it is. `outlines` is the same font, opened as a source.
pub(crate) fn proof_of_font(path: &Path, outlines: &Family) -> Result<Proof> {
    let (bytes, label) = (read_font(path)?, path.to_string_lossy());
    let mut face = Face::new(&label, &bytes)?;
    if let Some((_, font)) = outlines.fonts.first() {
        face.rename_glyphs(font.default_layer().names());
    }
    Proof::new(outlines, &[face], &[])
}
