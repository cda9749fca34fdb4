//! Automatic hinting: of TrueType by tilvisan, a port of ttfautohint, and of CFF by `otfautohint`.

mod coverage;
mod postscript;
mod proving;
mod samples;
mod script;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use clap::Parser;
use hinter_skrifa::outline::autohint::SCRIPT_CLASSES;
use punchcut_model::{Diagnostic, Diagnostics, Result};
use punchcut_storage::{Disk, is_inner_path};
use punchcut_tables::Font;

pub(crate) use self::postscript::hint_postscript;
use crate::sources::read_text;

/// Where the parameter of a Glyphs instance is in the lib of its font.
const STATED_OPTIONS: &str =
    "com.schriftgestaltung.customParameter.InstanceDescriptorAsGSInstance.TTFAutohint options";
/// The bytes of `head` that hold when a font was modified.
const MODIFIED: std::ops::Range<usize> = 28..36;

/// How to hint a static TrueType font. The default is ttfautohint's.
#[derive(Clone, Debug, Default)]
pub struct Hinting {
    options: tilvisan::Args,
    /// Whether the font's main script takes the place of Latin as the default script.
    pub(crate) follows_main_script: bool,
}

impl Hinting {
    /// From ttfautohint's options. The files that they name must be within `folder`, if given.
    pub(crate) fn parse(text: &str, folder: Option<&Path>) -> Result<Self, String> {
        // Glyphs and fontmake part options at spaces and know no quotes, but people write them.
        let words = shlex::split(&text.replace('\\', "/")).ok_or("a quote is not closed")?;
        let program = ["ttfautohint", "in", "out"].map(String::from);
        let parsed = tilvisan::Args::try_parse_from(program.into_iter().chain(modernized(words)));
        let mut options = parsed.map_err(|error| crate::fontmake::first_line(&error))?;
        options.validate_cross_field_constraints().map_err(|error| error.to_string())?;
        options.debug = false;
        for file in [&mut options.control_file, &mut options.reference].into_iter().flatten() {
            let Some(folder) = folder else { continue };
            if !is_inner_path(file.to_string_lossy().trim_start_matches("./")) {
                return Err(format!("'{}' is outside the project's folder", file.display()));
            }
            *file = folder.join(&file);
        }
        Ok(Self { options, follows_main_script: false })
    }

    /// What the font's parameter `TTFAutohint options` asks for, if it has one. `source` is the
    /// file that the font comes from.
    pub fn stated_by(
        font: &punchcut_model::Font,
        source: Option<&Path>,
        warnings: &Diagnostics,
    ) -> Option<Self> {
        let text = font.lib.get(STATED_OPTIONS)?.as_str()?;
        let folder = source.and_then(Path::parent).unwrap_or(Path::new(""));
        Some(Self::parse(text, Some(folder)).unwrap_or_else(|reason| {
            let message = format!("'TTFAutohint options' was ignored: {reason}");
            let mut warning = Diagnostic::warning("bad-hinting-options", message);
            warning.place.file = source.map(Path::to_owned);
            warnings.push(warning.help("correct the parameter of the instance"));
            Self::default()
        }))
    }

    /// The font with hints. One that cannot be hinted comes back as it was, with a warning that
    /// calls it `name`.
    pub fn apply(&self, bytes: Vec<u8>, name: &str, warnings: &Diagnostics) -> Vec<u8> {
        let reason: String = match self.hint(&bytes) {
            Ok(hinted) => return hinted,
            Err(error) => error.into_iter().map(|fault| fault.message).collect(),
        };
        warnings.push(Diagnostic::warning("not-hinted", format!("{name} is not hinted: {reason}")));
        bytes
    }

    fn hint(&self, bytes: &[u8]) -> Result<Vec<u8>> {
        let font = Font::from_bytes(bytes, None)?;
        if font.contains("fvar") {
            return Err(Diagnostic::error("only static fonts are, as --static makes them").into());
        }
        let mut options = self.options.clone();
        if self.follows_main_script {
            options.default_script = script::main_script(&font)?.unwrap_or(options.default_script);
        }
        // The hinter would unpack and repack all the kerning, only to renumber the points of
        // anchors when it hints composites whole.
        let mut input = font.clone();
        let holds_back_positioning = !options.composites && input.remove("GPOS");
        let input = samples::with_fewer_samples(&input).map_or_else(|| input.to_bytes(), Ok)?;
        let mut hinted = run_hinter(&input, options)?;
        hinted.set_data("cmap", font.data("cmap")?);
        if holds_back_positioning {
            hinted.set_data("GPOS", font.data("GPOS")?);
        }
        // It stamps the font with the present time, and a build must be repeatable.
        let mut head = hinted.data("head")?.to_vec();
        head[MODIFIED].copy_from_slice(&font.data("head")?[MODIFIED]);
        hinted.set_data("head", head);
        hinted.to_bytes()
    }
}

/// Hints a font, with the glyphs of no script if that can be done and else without them.
fn run_hinter(bytes: &[u8], mut options: tilvisan::Args) -> Result<Font> {
    // tilvisan reads from paths and nothing else.
    let no_room = |error| Diagnostic::error(format!("no temporary file can be made: {error}"));
    let folder = tempfile::tempdir().map_err(no_room)?;
    let [font_file, control_file] =
        ["unhinted.ttf", "control.txt"].map(|name| folder.path().join(name));
    let fallback = &SCRIPT_CLASSES[options.fallback_script.as_usize()];
    let borrows = fallback.blues.is_empty() && !options.fallback_scaling && !options.dehint;
    let borrowed = borrows.then(|| coverage::with_borrowed_script(bytes)).flatten();
    let (input, fallback) =
        borrowed.as_ref().map_or((bytes, fallback), |(font, script)| (font, *script));
    std::fs::write(&font_file, input).map_err(no_room)?;
    options.input = font_file.to_string_lossy().into_owned();

    let mut control = coverage::control_lines(bytes, fallback)?;
    if let Some(path) = &options.control_file {
        let unreadable = |_| Diagnostic::error(format!("'{}' cannot be read", path.display()));
        // Later lines outrank earlier ones.
        control += &read_text(&Disk::default(), path).map_err(unreadable)?;
    }
    std::fs::write(&control_file, control).map_err(no_room)?;
    let complete = tilvisan::Args { control_file: Some(control_file), ..options.clone() };
    let hinted = attempt(&complete).or_else(|_| attempt(&options))?;
    proving::without_faulty_programs(&hinted)
}

fn attempt(options: &tilvisan::Args) -> Result<Vec<u8>, Diagnostic> {
    let outcome = catch_unwind(AssertUnwindSafe(|| tilvisan::autohint(options)));
    outcome
        .map_err(|_| Diagnostic::error("the autohinter cannot handle its outlines"))?
        .map_err(explained)
}

fn explained(error: tilvisan::AutohintError) -> Diagnostic {
    Diagnostic::error(match error {
        tilvisan::AutohintError::MissingLegalPermission => {
            "its embedding rights (fsType) are restricted".to_owned()
        }
        other => other.to_string(),
    })
}

/// Rewrites the options of earlier versions of ttfautohint, which Glyphs still writes.
fn modernized(words: Vec<String>) -> Vec<String> {
    let mut modern = Vec::new();
    let mut words = words.into_iter();
    while let Some(word) = words.next() {
        let strong = match word.as_str() {
            "-v" | "--verbose" => continue,
            "-w" | "--strong-stem-width" => words.next().unwrap_or_default(),
            _ => match word.strip_prefix("--strong-stem-width=").or(word.strip_prefix("-w")) {
                Some(targets) => targets.to_owned(),
                None => {
                    modern.push(word);
                    continue;
                }
            },
        };
        // The letters stand for greyscale, GDI ClearType and DirectWrite ClearType.
        let modes = ['g', 'G', 'D'].map(|target| if strong.contains(target) { 's' } else { 'q' });
        modern.push(format!("--stem-width-mode={}", String::from_iter(modes)));
    }
    modern
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use punchcut_compile::OutlineKind;

    use super::*;
    use crate::sources::Surroundings;

    fn example(change: impl FnOnce(&mut punchcut_model::Font)) -> Vec<u8> {
        let warnings = Diagnostics::new();
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/Example-Bold.ufo");
        let mut family = punchcut_formats::open(&path, &warnings).unwrap();
        change(Arc::make_mut(&mut family.fonts[0]));
        let surroundings = Surroundings { storage: Arc::new(Disk::default()), cache: None };
        let options = surroundings.compile_options(OutlineKind::TrueType, 0);
        punchcut_compile::compile_family(&family, &options, &warnings).unwrap().remove(0).bytes
    }

    #[test]
    fn a_symbol_of_no_script_gets_its_stems_hinted() {
        let bytes = example(|font| {
            let mut symbol =
                punchcut_model::Glyph::clone(font.default_layer().glyph("H").unwrap().unwrap());
            (symbol.name, symbol.unicodes) = ("zzz".into(), vec![0x2502]);
            font.default_layer_mut().insert(symbol);
        });
        let program_length = |options| {
            let hinted = Hinting::parse(options, None).unwrap().hint(&bytes).unwrap();
            let font = Font::from_bytes(&hinted, None).unwrap();
            assert!(
                font.data("cmap").unwrap()
                    == Font::from_bytes(&bytes, None).unwrap().data("cmap").unwrap()
            );
            let glyphs = font.table::<punchcut_tables::internal::Glyf>("glyf").unwrap();
            glyphs.0.last().unwrap().instructions.as_ref().map_or(0, Vec::len)
        };
        assert!(program_length("") > 2 * program_length("--fallback-scaling"));
    }

    #[test]
    fn fewer_samples_give_the_same_hints() {
        let bytes = example(|_| {});
        let thinned =
            samples::with_fewer_samples(&Font::from_bytes(&bytes, None).unwrap()).unwrap();
        let [usual, quick] =
            [bytes, thinned].map(|bytes| run_hinter(&bytes, Default::default()).unwrap());
        assert!(usual.data("cmap").unwrap() != quick.data("cmap").unwrap());
        for tag in ["glyf", "cvt ", "fpgm", "prep", "maxp"] {
            assert!(usual.data(tag).unwrap() == quick.data(tag).unwrap(), "{tag}");
        }
    }
}
