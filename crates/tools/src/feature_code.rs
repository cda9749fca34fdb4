//! Follows renamed and removed glyphs in a font's feature code, and in the files that it includes.

use std::path::Path;

use punchcut_fea::{Kind, markers::Locator, mentioned, renamed, tokens};
use punchcut_formats::includes;
use punchcut_model::{Diagnostic, Diagnostics, Family, Features, Font, Name, Result, Set};

use crate::glyph_set::{Renames, has_glyph};

/// Which included files an edit may change.
#[derive(Clone, Copy)]
pub(crate) enum Reach<'a> {
    /// All that the font, which may be a master of this family, includes.
    All(Option<&'a Family>),
    /// None, since masters that keep their names may include them too.
    OwnCode,
}

/// A source may name any file, but only one that is meant for feature code is ever rewritten.
fn is_feature_file(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_hidden = path.iter().any(|part| part == ".git")
        || path.file_name().is_some_and(|name| name.to_string_lossy().starts_with('.'));
    !is_hidden && (extension.starts_with("fea") || ["", "txt", "inc"].contains(&&*extension))
}

/// The feature code of `font` after its glyphs are renamed.
pub(crate) fn after_renaming(
    font: &Font,
    renames: &Renames,
    reach: Reach<'_>,
    warnings: &Diagnostics,
) -> Result<Features> {
    let is_glyph = &|name: &str| has_glyph(font, name);
    let mut features = font.features.clone();
    features.text = renamed(&features.text, renames, is_glyph)?;
    warn_of_patterns(&font.features, renames, warnings);
    let family = if let Reach::All(family) = reach { family } else { None };
    let (files, faults) = includes::files_in(&*includes::storage_of(font, family), &font.features);
    let unchanged = |message: String| {
        Diagnostic::warning("included-features", message).help("look for the old glyph names in it")
    };
    for fault in faults {
        let mut warning = unchanged(fault.message);
        warning.place = fault.place;
        warnings.push(warning);
    }
    for file in files {
        let text = renamed(&file.text, renames, is_glyph)?;
        if text == file.text {
            continue;
        }
        if matches!(reach, Reach::All(_)) && is_feature_file(&file.path) {
            features.edited_includes.entry(file.path).or_insert((file.text, String::new())).1 =
                text;
        } else {
            warnings.push(unchanged("this included file is not changed".into()).file(file.path));
        }
    }
    Ok(features)
}

/// A predicate such as `$[name endswith ".sc"]` picks glyphs by a part of their name.
fn warn_of_patterns(features: &Features, renames: &Renames, warnings: &Diagnostics) {
    for token in tokens(&features.text).into_iter().filter(|token| token.kind == Kind::GlyphsToken)
    {
        let text = token.text.to_lowercase();
        let by_part =
            ["like", "swith", "contains", "matches"].iter().any(|word| text.contains(word));
        let quoted = token.text.split(['"', '\'']).skip(1).step_by(2);
        let parts = quoted
            .flat_map(|pattern| pattern.split(['*', '?']))
            .filter(|_| by_part && text.contains("name"));
        for part in parts {
            for (_, new) in
                renames.iter().filter(|(old, new)| old.contains(part) != new.contains(part))
            {
                let message = format!("its new name may change whether {} picks it", token.text);
                warnings.push(Diagnostic::warning("name-pattern", message).glyph(new.clone()));
            }
        }
    }
}

/// Warns wherever the code names one of the glyphs that are being removed.
pub(crate) fn warn_of_removed(
    font: &Font,
    family: Option<&Family>,
    names: &Set<Name>,
    warnings: &Diagnostics,
) {
    let (files, _) = includes::files_in(&*includes::storage_of(font, family), &font.features);
    let included = files.iter().map(|file| (Some(file.path.as_path()), &file.text));
    for (file, text) in
        [(font.features.file.as_deref(), &font.features.text)].into_iter().chain(included)
    {
        let (locator, mut told) = (Locator::new(text), Set::default());
        for (name, offset) in mentioned(text, &|name| has_glyph(font, name)) {
            if names.contains(&name) && told.insert(name.clone()) {
                let message = "the feature code still names this glyph";
                let warning = Diagnostic::warning("removed-glyph-in-features", message).glyph(name);
                warnings.push(locator.place(
                    offset,
                    warning.help("take it out before building"),
                    file,
                ));
            }
        }
    }
}
