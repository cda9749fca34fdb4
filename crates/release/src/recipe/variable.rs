//! The variable fonts of a release. They are finished together, since `STAT` links them.

use punchcut_compile::{CompiledFont, OutlineKind};
use punchcut_model::{Diagnostic, Error, Family, Result, Set, collect_all};
use punchcut_variation::variable_parts;
use rayon::prelude::*;

use super::{Output, Recipe, ReleasedFont};
use crate::config::{ForFont, Stat};
use crate::finishing::{Draft, StatAxis};
use crate::fontmake::Opened;

const SMALL_CAPS: &str = "SC";

pub(super) struct VariableFont {
    /// As in `Family-Italic[wght]`.
    pub stem: String,
    /// For small capitals, the stem of the font that they are made from.
    pub original: Option<String>,
    /// Whether it is the upright or italic half of a font.
    was_split: bool,
    pub draft: Draft,
}

/// What the name of a variable font's file is made of.
#[derive(Clone)]
struct FileName {
    base: String,
    tags: Vec<String>,
}

impl FileName {
    fn stem(&self, suffix: &str) -> String {
        let mut tags = self.tags.clone();
        tags.sort();
        let (family, italic) =
            self.base.split_at(self.base.find("-Italic").unwrap_or(self.base.len()));
        format!("{family}{suffix}{italic}[{}]", tags.join(","))
    }
}

/// Whether there are masters to interpolate between.
pub(super) fn is_variable(family: &Family) -> bool {
    let axes = &family.designspace.axes;
    family.designspace.sources.len() > 1
        && axes.iter().any(|axis| !axis.is_discrete() && axis.minimum != axis.maximum)
}

impl Recipe<'_> {
    /// The variable fonts, their web fonts, and the static fonts that are cut from them.
    pub(super) fn variable_fonts(&self, sources: &[Opened]) -> Result<Vec<ReleasedFont>> {
        let has_cuts =
            !self.config.cuts.is_empty() && (self.wants(Output::Ttf) || self.makes_webfonts());
        let is_needed = self.wants(Output::Variable) || self.makes_webfonts() || has_cuts;
        let mut fonts = Vec::new();
        if self.config.builds_variable && is_needed {
            let variable = sources.par_iter().filter(|source| is_variable(&source.family));
            let made =
                variable.map(|source| self.fonts_of(source, &sources[0])).collect::<Vec<_>>();
            fonts.extend(collect_all(made)?.into_iter().flatten());
            self.finish_together(&mut fonts)?;
        }
        let pack = |font: &VariableFont| {
            let (path, bytes) = (self.path(Output::Variable, &font.stem), font.draft.to_bytes()?);
            self.files(ReleasedFont { path, output: Output::Variable, bytes }, Some(&font.stem))
        };
        let mut files: Vec<_> = fonts.par_iter().map(pack).collect();
        if has_cuts {
            files.par_extend(self.config.cuts.par_iter().map(|cut| self.cut(cut, &fonts)));
        }
        Ok(collect_all(files)?.into_iter().flatten().collect())
    }

    fn fonts_of(&self, source: &Opened, first_source: &Opened) -> Result<Vec<VariableFont>> {
        let compiled = self.compile_for_colour(
            self.variable.options(OutlineKind::TrueType),
            |options| self.variable.variable_fonts(&source.family, options),
            |fonts| fonts.iter().map(|font| &font.bytes[..]).collect(),
        )?;
        let mut fonts = Vec::new();
        for font in &compiled {
            let draft = Draft::from_bytes(&font.bytes)?;
            // A stop of a discrete axis may have just one master.
            if draft.axes().is_empty() {
                continue;
            }
            let name = match compiled.len() {
                1 => name_of_only_font(source, &draft),
                _ => self.name_among_several(source, font, &draft)?,
            };
            let halves = self.split(name, draft, &first_source.family_name())?;
            let was_split = halves.len() > 1;
            for (name, mut draft) in halves {
                draft.fix(self.fixes())?;
                let stem = name.stem(&self.config.filename_suffix);
                if let Some(family) = self.small_caps_family(source) {
                    let mut draft = draft.small_caps(&family)?;
                    draft.fix(self.fixes())?;
                    fonts.push(VariableFont {
                        stem: name.stem(SMALL_CAPS),
                        original: Some(stem.clone()),
                        was_split,
                        draft,
                    });
                }
                fonts.push(VariableFont { stem, original: None, was_split, draft });
            }
        }
        Ok(fonts)
    }

    /// gftools builds one variable font of a source, so these names are punchcut's own.
    fn name_among_several(
        &self,
        source: &Opened,
        font: &CompiledFont,
        draft: &Draft,
    ) -> Result<FileName> {
        let (family, tags) =
            (&source.family, draft.axes().into_iter().map(|axis| axis.tag).collect());
        if !family.designspace.variable_fonts.is_empty() {
            return Ok(FileName {
                base: font.stem.split('[').next().unwrap_or_default().into(),
                tags,
            });
        }
        let mut base = source_stem(family);
        let parts = variable_parts(family, self.warnings)?;
        let part = parts.iter().find(|part| part.stem == font.stem);
        for axis in &family.designspace.axes {
            let mut stops = axis.values.iter().flatten().filter(|&&stop| stop != axis.default);
            match stops
                .find(|&&stop| part.is_some_and(|part| part.extent.reaches(&axis.name, stop)))
            {
                Some(_) if axis.tag == "ital" => base += "-Italic",
                Some(stop) => base += &format!("-{}{}", axis.tag, stop.0),
                None => {}
            }
        }
        Ok(FileName { base, tags })
    }

    /// The upright and the italic half of a font that slants, or else the font as it is.
    fn split(
        &self,
        mut name: FileName,
        draft: Draft,
        family: &str,
    ) -> Result<Vec<(FileName, Draft)>> {
        let slant = draft.slant().filter(|_| self.config.splits_italic && draft.axes().len() > 1);
        let Some(slant) = slant else { return Ok(vec![(name, draft)]) };
        name.tags.retain(|tag| *tag != slant.tag);
        if slant.upright == slant.italic {
            return Ok(vec![(name, draft.pinned(&slant.tag, slant.upright)?)]);
        }
        let (upright, italic) = rayon::join(
            || draft.pinned(&slant.tag, slant.upright),
            || draft.pinned(&slant.tag, slant.italic),
        );
        let mut italic = italic?;
        italic.make_italic(family)?;
        let italic_name = FileName { base: format!("{}-Italic", name.base), ..name.clone() };
        Ok(vec![(name, upright?), (italic_name, italic)])
    }

    /// Gives each font its `STAT`, and what else the config states for it.
    fn finish_together(&self, fonts: &mut [VariableFont]) -> Result<()> {
        let config = self.config;
        let tables = collect_all(fonts.iter().map(|font| self.stat_of(font, fonts)))?;
        for (font, axes) in fonts.iter_mut().zip(tables) {
            font.draft.set_stat(&axes)?;
            if let Some(entry) = entry_for(font, &config.axis_mappings) {
                let placed =
                    |error: Error| error.map(|fault| fault.file(&config.path).line(entry.line));
                font.draft.set_axis_mappings(&entry.items).map_err(placed)?;
            }
            if let Some(entry) = entry_for(font, &config.named_instances) {
                font.draft.set_named_instances(&entry.items);
            }
            self.warn_of_unnamed_axes(font, &axes);
        }
        let unused = [unused(fonts, &config.axis_mappings), unused(fonts, &config.named_instances)];
        Error::check(unused.concat().into_iter().map(|(line, name)| {
            config.fault(line, format!("no variable font is called '{name}'")).help(names_of(fonts))
        }))
    }

    fn stat_of(&self, font: &VariableFont, fonts: &[VariableFont]) -> Result<Vec<StatAxis>> {
        let family: Vec<_> = fonts.iter().map(|font| &font.draft).collect();
        match &self.config.stat {
            Stat::Generated => Ok(font.draft.generated_stat(&family)),
            Stat::Shared(axes) => {
                let mut axes = font.draft.shared_stat(axes, &family);
                // The axis that a font was split along is told by Roman and Italic now.
                if font.was_split && font.draft.axis("slnt").is_none() {
                    axes.retain(|axis| axis.tag != "slnt");
                }
                Ok(axes)
            }
            Stat::ByFont(entries) => {
                let entry = entry_for(font, entries).ok_or_else(|| {
                    let name = font.original.as_ref().unwrap_or(&font.stem);
                    let fault = self
                        .config
                        .fault(entries[0].line, format!("'stat' has nothing for '{name}.ttf'"));
                    fault.help("add a list of axes under that name")
                })?;
                Ok(entry.items.clone())
            }
        }
    }

    fn warn_of_unnamed_axes(&self, font: &VariableFont, stat: &[StatAxis]) {
        for axis in font.draft.axes() {
            if stat.iter().all(|named| named.tag != axis.tag) {
                let message =
                    format!("the STAT table of {}.ttf lacks the axis '{}'", font.stem, axis.tag);
                let warning =
                    Diagnostic::warning("axis-not-in-stat", message).file(&self.config.path);
                self.warnings.push(warning.help("list every axis under 'stat'"));
            }
        }
    }
}

fn source_stem(family: &Family) -> String {
    let stem = family.path.as_deref().and_then(|path| path.file_stem());
    stem.unwrap_or_default().to_string_lossy().into_owned()
}

/// The font is named for its source. A Glyphs source lends it every axis that it lists, even one
/// along which nothing varies.
fn name_of_only_font(source: &Opened, draft: &Draft) -> FileName {
    let listed = punchcut_glyphs::listed_axis_tags(&source.stored).filter(|tags| !tags.is_empty());
    let tags = listed.unwrap_or_else(|| draft.axes().into_iter().map(|axis| axis.tag).collect());
    FileName { base: source_stem(&source.family), tags }
}

/// The entry under the font's file name. Small capitals share that of their original.
fn entry_for<'a, T>(font: &VariableFont, entries: &'a [ForFont<T>]) -> Option<&'a ForFont<T>> {
    let stems = || std::iter::once(&font.stem).chain(&font.original);
    let exact = stems()
        .find_map(|stem| entries.iter().find(|entry| entry.file_name == format!("{stem}.ttf")));
    // Versions of gftools differ in which axes they put in a name.
    let base = |name: &str| name.split('[').next().map(str::to_owned);
    exact.or_else(|| {
        stems().find_map(|stem| entries.iter().find(|entry| base(&entry.file_name) == base(stem)))
    })
}

/// The line and file name of each entry that is for none of the fonts.
fn unused<'a, T>(fonts: &[VariableFont], entries: &'a [ForFont<T>]) -> Vec<(usize, &'a str)> {
    let used: Set<_> =
        fonts.iter().filter_map(|font| Some(entry_for(font, entries)?.line)).collect();
    let unused = entries.iter().filter(|entry| !used.contains(&entry.line));
    unused.map(|entry| (entry.line, entry.file_name.as_str())).collect()
}

/// Help that lists the variable fonts.
pub(super) fn names_of(fonts: &[VariableFont]) -> String {
    let names: Vec<_> = fonts.iter().map(|font| format!("{}.ttf", font.stem)).collect();
    format!("the release has {}", if names.is_empty() { "none".into() } else { names.join(", ") })
}
