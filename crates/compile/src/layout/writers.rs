//! Which features are generated, as ufo2ft's `featureWriters` lib key says.

use punchcut_model::{Diagnostic, Value, keys};
use write_fonts::types::Tag;

use super::code::Handwritten;
use crate::job::Job;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum WriterKind {
    Cursive,
    Kern,
    /// Splits kerning by direction alone, and not by script.
    KernByDirection,
    Mark,
    Gdef,
}

impl WriterKind {
    fn features(self) -> &'static [&'static str] {
        match self {
            Self::Cursive => &["curs"],
            Self::Kern | Self::KernByDirection => &["kern", "dist"],
            Self::Mark => &["abvm", "blwm", "mark", "mkmk"],
            Self::Gdef => &["GlyphClassDefs", "LigatureCarets"],
        }
    }
}

pub(super) struct Writer<'a> {
    pub kind: WriterKind,
    options: Option<&'a Value>,
    handwritten: &'a Handwritten,
}

impl Writer<'_> {
    fn option(&self, key: &str) -> Option<&Value> {
        self.options?.get(key)
    }

    pub fn flag(&self, key: &str, default: bool) -> bool {
        self.option(key).and_then(Value::as_bool).unwrap_or(default)
    }

    /// The step that values are rounded to.
    pub fn quantum(&self) -> f64 {
        self.option("quantization")
            .and_then(Value::as_number)
            .filter(|&step| step > 0.0)
            .unwrap_or(1.0)
    }

    fn appends(&self) -> bool {
        self.option("mode").and_then(Value::as_str) == Some("append")
    }

    /// Whether the options ask for `feature`.
    pub fn covers(&self, feature: &str) -> bool {
        self.option("features").is_none_or(|chosen| chosen.strings().any(|name| name == feature))
    }

    /// Whether to generate a feature: one that is written by hand, with no marker, is left alone.
    pub fn writes(&self, feature: Tag) -> bool {
        let by_hand =
            self.handwritten.features.contains(&feature) && self.marker(feature).is_none();
        self.covers(&feature.to_string()) && (self.appends() || !by_hand)
    }

    /// Where the feature file wants the lookups of a feature.
    pub fn marker(&self, feature: Tag) -> Option<(usize, usize)> {
        self.handwritten.markers.get(&feature).copied().filter(|_| !self.appends())
    }
}

pub(super) fn of<'a>(job: &Job<'a>, handwritten: &'a Handwritten) -> Vec<Writer<'a>> {
    let Some(entries) = job.setting(keys::FEATURE_WRITERS) else {
        let kinds = [WriterKind::Cursive, WriterKind::Kern, WriterKind::Mark, WriterKind::Gdef];
        return kinds.map(|kind| Writer { kind, options: None, handwritten }).into();
    };
    let warn = |message: String| {
        job.warnings
            .push(job.in_file(Diagnostic::warning("unknown-feature-writer", message), "lib.plist"));
    };
    let writer = |entry: &'a Value| {
        let text = |key| entry.get(key).and_then(Value::as_str).unwrap_or_default();
        let (module, class) = (text("module"), text("class"));
        let built_in =
            module.is_empty() || ["ufo2ft.", "glyphsLib."].iter().any(|p| module.starts_with(p));
        let kind = match if built_in { class } else { "" } {
            "CursFeatureWriter" => WriterKind::Cursive,
            "KernFeatureWriter" if module.ends_with("kernFeatureWriter2") => {
                WriterKind::KernByDirection
            }
            "KernFeatureWriter" => WriterKind::Kern,
            "MarkFeatureWriter" | "ContextualMarkFeatureWriter" => WriterKind::Mark,
            "GdefFeatureWriter" => WriterKind::Gdef,
            _ => {
                warn(format!("the feature writer '{class}' is unknown, and was not run"));
                return None;
            }
        };
        let writer = Writer { kind, options: entry.get("options"), handwritten };
        let mut chosen = writer.option("features").into_iter().flat_map(Value::strings);
        if let Some(feature) = chosen.find(|feature| !kind.features().contains(feature)) {
            warn(format!("{class} cannot write '{feature}'"));
        }
        drop(chosen);
        Some(writer)
    };
    entries.items().iter().filter_map(writer).collect()
}
