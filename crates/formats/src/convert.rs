//! Converts a source to another format or place.

use std::path::Path;
use std::sync::Arc;

use punchcut_model::{Diagnostic, Diagnostics, Family, Features, Result};

use punchcut_glyphs::{self as glyphs, find_word, mask};
use punchcut_storage::{Kind, Saved, Storage, extension, read_fault};
use punchcut_xml::text;

use crate::{MissingMasters, SaveOptions, open_in, save_in};

/// Levels of feature files within feature files, and the bytes that they may come to.
const INCLUDE_DEPTH: usize = 50;
const INCLUDED_BYTES: usize = 1 << 28;

/// Writes the source at `from` to `to`, in the format that its extension names.
pub fn convert(
    storage: Arc<dyn Storage>,
    from: &Path,
    to: &Path,
    options: &SaveOptions,
    warnings: &Diagnostics,
) -> Result<Saved> {
    let mut family = open_in(storage.clone(), from, MissingMasters::Fail, warnings)?;
    let is_glyphs = |path: &Path| extension(path).starts_with("glyphs");
    if !is_glyphs(to) {
        family = glyphs::to_ufos(&family, warnings)?.unwrap_or(family);
    }
    let folder = to.parent().unwrap_or(Path::new(""));
    let to_designspace = extension(to) == "designspace";
    for (filename, font) in &mut family.fonts {
        let inner =
            Path::new(filename).parent().filter(|_| to_designspace).unwrap_or(Path::new(""));
        let mut inliner = Inliner { storage: &*storage, features: &font.features, size: 0 };
        if inliner.would_break_in(&folder.join(inner)) {
            let text = inliner.inlined(&font.features.text, 0)?;
            Arc::make_mut(font).features.text = text;
        }
    }
    if extension(to).starts_with("ufo") {
        fold_into_font(&mut family, warnings);
    }
    save_in(storage, &family, to, options, warnings)
}

/// A lone UFO takes over the lib of its family.
fn fold_into_font(family: &mut Family, warnings: &Diagnostics) {
    let designspace = &family.designspace;
    if family.fonts.len() == 1 && !designspace.lib.is_empty() {
        Arc::make_mut(&mut family.fonts[0]).lib.extend(designspace.lib.clone());
    }
    if designspace.sources.len() > 1
        || !designspace.instances.is_empty()
        || !designspace.rules.is_empty()
    {
        let warning = Diagnostic::warning(
            "not-kept-designspace",
            "a UFO has no place for axes, instances and rules",
        );
        warnings.push(warning.help("convert to a .designspace to keep them"));
    }
}

struct Inliner<'a> {
    storage: &'a dyn Storage,
    features: &'a Features,
    size: usize,
}

/// The span of each `include` statement, with the path that it names.
fn includes(text: &str) -> Vec<(std::ops::Range<usize>, &str)> {
    let masked = mask(text);
    let statement = |start: usize| {
        let open =
            text.len() - masked[start + "include".len()..].trim_start().strip_prefix('(')?.len();
        let close = open + text[open..].find(')')?;
        let rest = &text[close + 1..];
        Some((
            start..text.len() - rest.trim_start().strip_prefix(';').unwrap_or(rest).len(),
            text[open..close].trim(),
        ))
    };
    let mut found: Vec<_> = find_word(&masked, "include").filter_map(statement).collect();
    found.dedup_by(|next, first| next.0.start < first.0.end);
    found
}

impl Inliner<'_> {
    fn home(&self) -> &Path {
        self.features.include_dir.as_deref().unwrap_or(Path::new(""))
    }

    /// Whether an included file would be out of reach from `folder`.
    fn would_break_in(&self, folder: &Path) -> bool {
        let moves = |name: &str| {
            self.storage.resolve(&self.home().join(name))
                != self.storage.resolve(&folder.join(name))
        };
        let exists = |name: &str| self.storage.kind(&self.home().join(name)) == Some(Kind::File);
        includes(&self.features.text).into_iter().any(|(_, name)| moves(name) && exists(name))
    }

    fn inlined(&mut self, text: &str, depth: usize) -> Result<String> {
        let mut whole = String::new();
        let mut copied = 0;
        for (span, name) in includes(text) {
            let path = self.home().join(name);
            if depth >= INCLUDE_DEPTH || self.size > INCLUDED_BYTES {
                let fault = Diagnostic::error("the feature files include each other without end");
                return Err(fault.file(path).into());
            }
            if self.storage.kind(&path) != Some(Kind::File) {
                return Err(read_fault(&path, &std::io::ErrorKind::NotFound.into()).into());
            }
            let bytes = self.storage.read(&path).map_err(|error| read_fault(&path, &error))?;
            self.size += bytes.len().max(4096);
            let inner = text::decode(bytes.clone())
                .map_or_else(|_| text::decode_western(&bytes), |(text, _)| text);
            whole.extend([
                &text[copied..span.start],
                &self.inlined(&text::unix_line_ends(&inner), depth + 1)?,
                "\n",
            ]);
            copied = span.end;
        }
        Ok(whole + &text[copied..])
    }
}
