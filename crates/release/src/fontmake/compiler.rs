//! Opens, interpolates and compiles sources as fontmake would with some [`Settings`].

use std::path::Path;
use std::sync::Arc;

use punchcut_compile::{CompiledFont, Options, OutlineKind};
use punchcut_formats::MissingMasters;
use punchcut_model::{Diagnostics, Family, Font, Instance, Result, Value, keys, round};
use punchcut_outline::Transform;
use punchcut_variation::Includes;

use super::settings::{Autohint, Settings};
use crate::Hinting;
use crate::sources::{self, Surroundings};

/// In the lib of a Glyphs instance: its parameters, as pairs of a name and a value.
const INSTANCE_PARAMETERS: &str = "com.schriftgestaltung.customParameters";

#[derive(Clone, Copy)]
pub(crate) struct Compiler<'a> {
    pub settings: &'a Settings,
    pub surroundings: &'a Surroundings,
    pub timestamp: i64,
    pub warnings: &'a Diagnostics,
}

/// A source, read with the settings of a [`Compiler`].
pub(crate) struct Opened {
    /// As it is stored.
    pub stored: Family,
    /// With only plain masters, ready to compile.
    pub family: Family,
}

impl Opened {
    /// The family name of the first master.
    pub fn family_name(&self) -> String {
        let Some(source) = self.family.designspace.sources.first() else { return String::new() };
        let in_font = || self.family.font(source).ok()?.info.text("familyName");
        source.family_name.as_deref().or_else(in_font).unwrap_or_default().to_owned()
    }
}

impl Compiler<'_> {
    pub fn open(&self, path: &Path) -> Result<Opened> {
        let (storage, reading) = (self.surroundings.storage.clone(), &self.settings.reading);
        sources::recover(path, self.warnings)?;
        let is_glyphs = punchcut_storage::extension(path).starts_with("glyphs");
        let stored = if is_glyphs && !reading.glyph_data.is_empty() {
            punchcut_glyphs::read_with_glyph_data(
                storage,
                path,
                &reading.glyph_data,
                self.warnings,
            )?
        } else {
            punchcut_formats::open_in(storage, path, MissingMasters::Fail, self.warnings)?
        };
        let mut family = sources::resolve(&stored, self.warnings)?.into_owned();
        if let Some(folder) = &reading.include_dir {
            for font in family.fonts.values_mut() {
                Arc::make_mut(font).features.include_dir = Some(folder.clone());
            }
        }
        if is_glyphs {
            self.adjust_glyphs_family(&mut family);
        }
        Ok(Opened { stored, family })
    }

    /// Applies the settings that fontmake hands to its reader of Glyphs sources.
    pub fn adjust_glyphs_family(&self, family: &mut Family) {
        let reading = &self.settings.reading;
        if reading.drops_categories {
            family.designspace.lib.shift_remove(keys::CATEGORIES);
            for font in family.fonts.values_mut() {
                Arc::make_mut(font).lib.shift_remove(keys::CATEGORIES);
            }
        }
        if let Some(name) = &reading.family_name {
            rename_family(family, name);
        }
    }

    pub fn options(&self, outlines: OutlineKind) -> Options {
        Options {
            keep_overlaps: self.settings.keeps_overlaps,
            allow_incompatible: self.settings.allows_incompatible,
            encoding: self.settings.encoding,
            ..self.surroundings.compile_options(outlines, self.timestamp)
        }
    }

    /// The family with the settings in its libs, and only the variable fonts that they choose.
    pub fn configured(&self, family: &Family) -> Family {
        let mut family = family.clone();
        for font in family.fonts.values_mut() {
            self.settings.edit_font_lib(&mut Arc::make_mut(font).lib);
        }
        self.settings.edit_lists(&mut family.designspace.lib);
        for font in &mut family.designspace.variable_fonts {
            self.settings.edit_lists(&mut font.lib);
        }
        family
    }

    /// The variable fonts that the settings choose, in the order of [`variable_parts`].
    ///
    /// [`variable_parts`]: punchcut_variation::variable_parts
    pub fn variable_fonts(&self, family: &Family, options: &Options) -> Result<Vec<CompiledFont>> {
        let mut family = self.configured(family);
        let Some(pattern) = &self.settings.variable_fonts else {
            return crate::sources::compile_family(&family, options, self.warnings);
        };
        let declared = &mut family.designspace.variable_fonts;
        let mut names: Vec<_> = declared.iter().map(|font| font.name.clone()).collect();
        // fontmake's help speaks of file names, and its code matches names.
        declared.retain(|font| {
            font.filename.iter().chain([&font.name]).any(|name| pattern.is_match(name))
        });
        let mut fonts = Vec::new();
        if !declared.is_empty() {
            fonts = crate::sources::compile_family(&family, options, self.warnings)?;
        } else if names.is_empty() {
            fonts = crate::sources::compile_family(&family, options, self.warnings)?;
            names = fonts.iter().map(|font| font.stem.clone()).collect();
            fonts.retain(|font| pattern.is_match(&font.stem));
        }
        if fonts.is_empty() {
            let fault = family.fault("no variable font matches --variable-fonts");
            return Err(fault.help(sources::choices(names.iter().map(String::as_str))).into());
        }
        Ok(fonts)
    }

    /// Interpolates on all cores, and hands each font to `finish` with the stem of its file name.
    pub fn instances<T: Send>(
        &self,
        family: &Family,
        instances: &[Instance],
        includes: Includes,
        finish: impl Fn(&str, Font) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let mut instances = instances.to_vec();
        if self.settings.ignores_subsets {
            instances.iter_mut().for_each(forget_subsets);
        }
        let files = (includes, &*self.surroundings.storage);
        let allows_incompatible = self.settings.allows_incompatible;
        sources::make_each(
            family,
            &instances,
            allows_incompatible,
            files,
            self.warnings,
            |stem, mut font| {
                if self.settings.rounds_instances {
                    round_font(&mut font)?;
                }
                finish(stem, font)
            },
        )
    }

    /// Readies an interpolated font for compiling.
    pub fn prepare_instance(&self, font: &mut Font, stem: &str) -> Result<()> {
        self.settings.edit_font_lib(&mut font.lib);
        sources::raise_negative_widths(font, stem, self.warnings)
    }

    /// Each master that is a whole font, as a family of its own.
    pub fn masters(&self, family: &Family) -> Vec<Family> {
        let family = self.configured(family);
        let mut masters = Vec::new();
        for font in family.fonts.values() {
            let mut master = Family::from(Font::clone(font));
            master.path = master.path.or(family.path.clone());
            master.designspace.lib.clone_from(&family.designspace.lib);
            masters.push(master);
        }
        masters
    }

    /// How the settings, or else the font itself, ask for it to be hinted.
    pub fn hinting(&self, font: &Font, family: &Family) -> Option<Hinting> {
        match &self.settings.autohint {
            Autohint::AsStated => Hinting::stated_by(font, family.path.as_deref(), self.warnings),
            Autohint::Never => None,
            Autohint::Always(hinting) => Some(Hinting::clone(hinting)),
        }
    }
}

fn forget_subsets(instance: &mut Instance) {
    if let Some(Value::Array(parameters)) = instance.lib.get_mut(INSTANCE_PARAMETERS) {
        parameters
            .retain(|pair| !matches!(pair.strings().next(), Some("Keep Glyphs" | "Remove Glyphs")));
    }
}

fn round_font(font: &mut Font) -> Result<()> {
    for glyph in font.default_layer_mut().glyphs.values_mut() {
        glyph.get_mut()?.round();
    }
    font.kerning.values_mut().for_each(|value| *value = round(*value));
    for key in ["ascender", "capHeight", "descender", "xHeight"] {
        if let Some(number) = font.info.number(key) {
            font.info.set(key, Value::number(round(number)));
        }
    }
    Ok(())
}

/// Gives the masters another family name, and keeps the instances that have that name already.
fn rename_family(family: &mut Family, name: &str) {
    let sources = &mut family.designspace.sources;
    let Some(earlier) = sources.iter().find_map(|source| source.family_name.clone()) else {
        return;
    };
    for source in sources.iter_mut().filter(|source| source.family_name.is_some()) {
        source.family_name = Some(name.into());
    }
    for font in family.fonts.values_mut() {
        let info = &mut Arc::make_mut(font).info;
        for key in ["familyName", "styleMapFamilyName"] {
            if let Some(text) = info.text(key).map(|text| text.replacen(&earlier, name, 1)) {
                info.set(key, text);
            }
        }
    }
    family.designspace.instances.retain(|instance| instance.family_name.as_deref() == Some(name));
    let [earlier, name] = [earlier.as_str(), name].map(|name| name.replace(' ', ""));
    for font in &mut family.designspace.variable_fonts {
        for text in font.filename.iter_mut().chain([&mut font.name]) {
            *text = text.replacen(&earlier, &name, 1);
        }
    }
}
