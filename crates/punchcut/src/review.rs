//! Looking a family over: for faults, and by eye.

use std::sync::Arc;

use punchcut_model::keys::{KEEP_GLYPH_NAMES, USE_PRODUCTION_NAMES};
use punchcut_model::{Diagnostic, Diagnostics, Family, Result};

use crate::build::check_resolved;
use crate::{BuildOptions, build, resolve};

/// Every fault and doubtful thing in a family, errors first. It makes no font.
///
/// The findings include the `warnings` that opening the family has given, which are taken.
pub fn check(family: &Family, warnings: &Diagnostics) -> Vec<Diagnostic> {
    let failures = match resolve(family, warnings) {
        Ok(plain) => {
            let review = || punchcut_tools::check::review(&plain, warnings);
            let (built, reviewed) = rayon::join(|| check_resolved(&plain, warnings), review);
            vec![built, reviewed]
        }
        Err(error) => vec![Err(error)],
    };
    let errors = punchcut_model::collect_all(failures).err().into_iter().flatten();
    errors.chain(warnings.take()).collect()
}

/// One HTML page that holds the family's fonts, for looking them over in a browser.
///
/// Glyphs whose masters do not match are frozen, and drawn master beside master.
pub fn proof(family: &Family, warnings: &Diagnostics) -> Result<String> {
    let mut plain = resolve(family, warnings)?.into_owned();
    for font in plain.fonts.values_mut().map(Arc::make_mut) {
        font.lib.insert(USE_PRODUCTION_NAMES.into(), false.into());
        font.lib.insert(KEEP_GLYPH_NAMES.into(), true.into());
    }
    let (options, own) =
        (BuildOptions { allow_incompatible: true, ..Default::default() }, Diagnostics::new());
    let fonts = build(&plain, &options, &own);
    let findings = own.take();
    findings.iter().for_each(|finding| warnings.push(finding.clone()));
    let fonts = fonts?;
    let named: Vec<_> = fonts.iter().map(|font| (&*font.file_name, &*font.bytes)).collect();
    punchcut_tools::proof::proof(&plain, &named, &findings)
}
