//! The static fonts of a release, which are interpolated from the sources.

use punchcut_compile::{Options, OutlineKind};
use punchcut_model::{Diagnostic, Font, Map, Result, collect_all};
use punchcut_variation::Includes;
use rayon::prelude::*;

use super::{Output, Recipe, ReleasedFont};
use crate::Hinting;
use crate::finishing::Draft;
use crate::fontmake::Opened;
use crate::hinting::hint_postscript;
use crate::sources::{file_name, select};

/// The files of one style.
#[derive(Default)]
struct Style {
    files: Vec<ReleasedFont>,
    /// The PostScript name of each font, with the stem of its file.
    names: Vec<(String, String)>,
}

/// Puts `suffix` at the end of the family, as in `FamilySC-Bold`.
fn with_suffix(stem: &str, suffix: &str) -> String {
    let (family, style) = stem.split_at(stem.rfind('-').unwrap_or(stem.len()));
    format!("{family}{suffix}{style}")
}

impl Recipe<'_> {
    fn static_outputs(&self) -> Vec<Output> {
        let mut outputs = Vec::new();
        if self.config.builds_ttf && (self.wants(Output::Ttf) || self.makes_webfonts()) {
            outputs.push(Output::Ttf);
        }
        if self.config.builds_otf && self.wants(Output::Otf) {
            outputs.push(Output::Otf);
        }
        outputs
    }

    pub(super) fn static_fonts(&self, sources: &[Opened]) -> Result<Vec<ReleasedFont>> {
        if !self.config.cuts.is_empty() || self.static_outputs().is_empty() {
            return Ok(Vec::new());
        }
        let made = sources.par_iter().map(|source| self.styles_of(source)).collect::<Vec<_>>();
        let styles: Vec<Style> = collect_all(made)?.into_iter().flatten().collect();
        self.warn_of_shared_names(&styles);
        Ok(styles.into_iter().flat_map(|style| style.files).collect())
    }

    fn styles_of(&self, source: &Opened) -> Result<Vec<Style>> {
        let (family, compiler) = (&source.family, self.statics);
        let instances = select(family, &[])?;
        if instances.is_empty() && family.designspace.sources.len() == 1 {
            let master = &compiler.masters(family)[0];
            let (font, stem) = (&master.fonts[0], punchcut_compile::file_stem(&master.fonts[0]));
            let compile = |options: &Options| {
                Ok(crate::sources::compile_family(master, options, self.warnings)?.remove(0).bytes)
            };
            return Ok(vec![self.style(source, font, &stem, compile)?]);
        }
        compiler.instances(family, &instances, Includes::Keep, |stem, mut font| {
            compiler.prepare_instance(&mut font, stem)?;
            self.style(source, &font, stem, |options| {
                punchcut_compile::compile_font(&font, stem, options, self.warnings)
            })
        })
    }

    fn style(
        &self,
        source: &Opened,
        font: &Font,
        stem: &str,
        compile: impl Fn(&Options) -> Result<Vec<u8>>,
    ) -> Result<Style> {
        let mut style = Style::default();
        for output in self.static_outputs() {
            let is_ttf = output == Output::Ttf;
            let options = self.statics.options(if is_ttf {
                OutlineKind::TrueType
            } else {
                OutlineKind::PostScript
            });
            let mut bytes = self.compile_for_colour(options, &compile, |bytes| vec![bytes])?;
            let name = file_name(stem, output.extension());
            if is_ttf {
                bytes = self.hinted(bytes, self.statics.hinting(font, &source.family), &name);
            } else if self.config.autohints_otf {
                bytes = hint_postscript(bytes, &name, self.warnings);
            }
            let mut draft = Draft::from_bytes(&bytes)?;
            draft.fix(self.fixes())?;

            // As in gftools, a static web font has no suffix, and small capitals have no web font.
            let mut fonts = Vec::new();
            if let Some(family) = self.small_caps_family(source) {
                let mut small_caps = draft.small_caps(&family)?;
                small_caps.fix(self.fixes())?;
                fonts.push((with_suffix(stem, "SC"), small_caps, None));
            }
            fonts.push((
                with_suffix(stem, &self.config.filename_suffix),
                draft,
                is_ttf.then_some(stem),
            ));
            for (stem, draft, webfont_stem) in fonts {
                let font = ReleasedFont {
                    path: self.path(output, &stem),
                    output,
                    bytes: draft.to_bytes()?,
                };
                style.files.extend(self.files(font, webfont_stem)?);
                style.names.push((draft.postscript_name(), stem));
            }
        }
        Ok(style)
    }

    /// Hints a TrueType font as `stated`, or else as the config says.
    pub(super) fn hinted(&self, bytes: Vec<u8>, stated: Option<Hinting>, name: &str) -> Vec<u8> {
        let mut usual = Hinting::default();
        usual.follows_main_script = self.config.hints_by_main_script;
        match stated.or(self.config.autohints_ttf.then_some(usual)) {
            Some(hinting) => hinting.apply(bytes, name, self.warnings),
            None => bytes,
        }
    }

    /// A system installs only one of the fonts that share a PostScript name.
    fn warn_of_shared_names(&self, styles: &[Style]) {
        let mut stems = Map::default();
        for (name, stem) in styles.iter().flat_map(|style| &style.names) {
            let first = *stems.entry(name).or_insert(stem);
            if first != stem {
                let message = format!("{first} and {stem} both have the PostScript name '{name}'");
                let warning =
                    Diagnostic::warning("same-postscript-name", message).file(&self.config.path);
                self.warnings.push(warning.help("give each instance a style name of its own"));
            }
        }
    }
}
