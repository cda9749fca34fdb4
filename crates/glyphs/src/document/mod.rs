//! A Glyphs source as it is stored: its text, and an index into it.

mod drawing;
mod index;
mod kerning;
mod load;
mod parameter_holder;

use std::borrow::Cow;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use punchcut_glyphdata::GlyphData;
use punchcut_model::{
    Diagnostic, Diagnostics, Dict, Error, Features, Map, Name, Result, Set, Severity,
};

#[cfg(test)]
pub use drawing::compose;
pub use drawing::{Detail, LABEL_COLORS, guideline, is_path, point_at};
pub use index::{GlyphEntry, LayerEntry, PictureKind};
pub use kerning::{DirectedKerning, stored_side};
pub use load::{Files, feature_files};
pub use parameter_holder::ParameterHolder;

use super::plist::{self, Fault, Node, Skip};
use super::value::Fields;
use punchcut_xml::text::{Encoding, line_at};

/// One text file of a source.
#[derive(Debug)]
pub struct File {
    /// The path within a package, and empty for a single file.
    pub name: String,
    pub path: PathBuf,
    pub text: String,
    pub encoding: Encoding,
}

impl File {
    pub fn parse(
        &self,
        span: Range<usize>,
        skip: impl Fn(&str, usize) -> Skip,
    ) -> Result<Node<'_>> {
        plist::parse(&self.text, span, skip).map_err(|fault| self.error(fault))
    }

    pub fn parse_all(&self, span: Range<usize>) -> Result<Node<'_>> {
        self.parse(span, |_, _| Skip::Nothing)
    }

    pub fn whole(&self) -> Range<usize> {
        0..self.text.len()
    }

    pub fn error(&self, fault: Fault) -> Error {
        match conflict_marker(&self.text) {
            Some((conflict, offset)) => self.place(conflict, offset).into(),
            None => self.place(Diagnostic::error(fault.message), fault.offset).into(),
        }
    }

    pub fn place(&self, diagnostic: Diagnostic, offset: usize) -> Diagnostic {
        diagnostic.file(&self.path).line(line_at(&self.text, offset))
    }
}

/// The fault of a text in which a merge has left conflict markers, and the offset of the first.
pub fn conflict_marker(text: &str) -> Option<(Diagnostic, usize)> {
    let offset = if text.starts_with("<<<<<<<") { 0 } else { text.find("\n<<<<<<<")? + 1 };
    let fault = Diagnostic::error("the file holds an unresolved merge conflict");
    let help = "keep one side and remove the conflict markers, or run 'punchcut git-take'";
    text[offset..].contains("\n=======").then(|| (fault.help(help), offset))
}

/// Anywhere but in feature code, conflict markers keep a file from being read at all.
pub fn warn_of_conflict(features: &Features, warnings: &Diagnostics) {
    if let Some((mut conflict, offset)) = conflict_marker(&features.text) {
        (conflict.severity, conflict.code) = (Severity::Warning, "merge-conflict");
        conflict.place.file.clone_from(&features.file);
        warnings.push(conflict.line(line_at(&features.text, offset)));
    }
}

pub struct Document {
    pub files: Files,
    /// 2, 3 or 4.
    pub format: u8,
    /// Everything but the glyphs and the kerning.
    pub header: Dict,
    pub masters: Vec<Master>,
    pub glyphs: Map<Name, GlyphEntry>,
    /// For each master.
    pub kerning: Arc<[DirectedKerning]>,
    pub glyph_data: Arc<GlyphData>,
    pub layer_facts: LayerFacts,
    /// Where the kerning is in its file.
    pub kerning_spans: Vec<Range<usize>>,
}

/// What follows from all the layers of a document together.
#[derive(Clone, Default, PartialEq)]
pub struct LayerFacts {
    /// Whether a master layer states a height or a vertical origin.
    pub has_vertical_metrics: bool,
    pub has_pictures: bool,
    /// The masters that may have a corner or a cap.
    pub with_attachments: Set<usize>,
}

impl LayerFacts {
    fn of(glyphs: &Map<Name, GlyphEntry>) -> Self {
        let mut facts = Self::default();
        for layer in glyphs.values().flat_map(|glyph| &glyph.layers) {
            facts.has_vertical_metrics |=
                layer.is_master && (layer.has_height || layer.has_vertical_origin);
            facts.has_pictures |= layer.picture.is_some();
            if layer.has_attachments && !layer.is_backup() {
                facts.with_attachments.insert(layer.master);
            }
        }
        facts
    }
}

#[derive(Clone)]
pub struct Master {
    pub id: Name,
    pub name: String,
}

impl Document {
    pub fn font(&self) -> ParameterHolder<'_> {
        ParameterHolder::font(&self.header)
    }

    pub fn master(&self, index: usize) -> ParameterHolder<'_> {
        ParameterHolder::master(&self.header, &self.header.list("fontMaster")[index])
    }

    pub fn master_holders(&self) -> impl Iterator<Item = ParameterHolder<'_>> + Clone {
        (0..self.masters.len()).map(|index| self.master(index))
    }

    pub fn instances(&self) -> impl Iterator<Item = ParameterHolder<'_>> + Clone {
        self.header
            .list("instances")
            .iter()
            .map(|fields| ParameterHolder::instance(&self.header, fields))
    }

    /// The master whose widths and kerning a master uses.
    pub fn metrics_master(&self, index: usize) -> usize {
        let master = self.master(index);
        if master.is_on("Link Metrics With First Master") {
            return 0;
        }
        let linked = master.parameter_text("Link Metrics With Master");
        linked.and_then(|wanted| self.find_master(&wanted)).unwrap_or(index)
    }

    /// The master whose PostScript hints count.
    pub fn hinted_master(&self) -> usize {
        let stated = self.font().parameter_text("Get Hints From Master");
        stated.and_then(|wanted| self.find_master(&wanted)).unwrap_or(0)
    }

    fn find_master(&self, id_or_name: &str) -> Option<usize> {
        let by_id = self.masters.iter().position(|master| master.id == id_or_name);
        by_id.or_else(|| self.masters.iter().position(|master| master.name == id_or_name))
    }

    /// The words that the names of all masters share, such as `Italic`.
    pub fn shared_style(&self) -> String {
        let has = |word: &str, master: &Master| master.name.split_whitespace().any(|w| w == word);
        let last = self.masters.last().map_or("", |master| &master.name).split_whitespace();
        let shared = last.filter(|word| self.masters.iter().all(|master| has(word, master)));
        shared.collect::<Vec<_>>().join(" ")
    }

    /// The master at the default location.
    pub fn default_master(&self) -> usize {
        let font = self.font();
        let origin = |name| font.parameter_text(name);
        let chosen = origin("Variable Font Origin").or_else(|| origin("Variation Font Origin"));
        let shared = self.shared_style();
        let plain = if shared.is_empty() { Cow::Borrowed("Regular") } else { shared.into() };
        let nearly_plain = |master: &Master| {
            master.name.split(' ').filter(|&word| word != "Regular").eq(plain.split(' '))
        };
        (chosen.and_then(|chosen| self.find_master(&chosen)))
            .or_else(|| self.masters.iter().position(|master| master.name == plain))
            .or_else(|| self.masters.iter().position(nearly_plain))
            .unwrap_or(0)
    }

    /// Names the source in a diagnostic.
    pub fn place(&self, diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.file(&self.files.main.path)
    }

    /// Names a layer of a glyph in a diagnostic.
    pub fn place_layer(
        &self,
        fault: Diagnostic,
        glyph: &GlyphEntry,
        layer: &LayerEntry,
    ) -> Diagnostic {
        let fault = fault.glyph(glyph.name.clone()).master(&self.masters[layer.master].name);
        match fault.place.line {
            Some(_) => fault,
            None => glyph.file.place(fault, layer.span.start),
        }
    }
}
