//! Compiles a family, and writes the fonts.

use std::path::Path;
use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use punchcut_compile::{CompiledFont, Options};
use punchcut_formats::storage::{Disk, Expect, Stage, Transaction, read_fault};
use punchcut_model::{Diagnostic, Diagnostics, Error, Family, Result, Set};

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BuildOptions {
    /// Leave overlapping contours in static fonts. Variable fonts always keep them.
    pub keep_overlaps: bool,
    /// Freeze glyphs whose masters do not match at the default, in place of failing.
    pub allow_incompatible: bool,
    /// The time that the fonts record, in seconds since 1970. Without one it is
    /// `SOURCE_DATE_EPOCH`, or else now.
    pub timestamp: Option<i64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuiltFont {
    /// The name that fontmake would give the file. It never has a folder.
    pub file_name: String,
    pub bytes: Vec<u8>,
}

/// Compiles the variable fonts of a family with axes, or the static font of a single master.
///
/// The error lists every fault found. The bytes do not depend on the number of threads.
pub fn build(
    family: &Family,
    options: &BuildOptions,
    warnings: &Diagnostics,
) -> Result<Vec<BuiltFont>> {
    let family = &*punchcut_formats::resolve(family, warnings)?;
    let fonts = punchcut_compile::compile_family(family, &compiler_options(options)?, warnings)?;
    let name = |font: CompiledFont| BuiltFont {
        file_name: file_name(&font.stem, "ttf"),
        bytes: font.bytes,
    };
    let fonts: Vec<_> = fonts.into_iter().map(name).collect();
    let mut seen = Set::default();
    Error::check(fonts.iter().filter(|font| !seen.insert(font.file_name.to_lowercase())).map(
        |font| {
            family
                .fault(format!("two fonts would be called '{}'", font.file_name))
                .help("rename one of them")
        },
    ))?;
    Ok(fonts)
}

/// Writes fonts into `folder`, which is made if need be. A failure leaves earlier fonts whole.
pub fn write_fonts(fonts: &[BuiltFont], folder: impl AsRef<Path>) -> Result<()> {
    let mut transaction = Transaction::new(Arc::new(Disk::default()), true);
    for font in fonts {
        let path = folder.as_ref().join(&font.file_name);
        transaction.write(path, font.bytes.clone(), Stage::Content, Expect::Anything);
    }
    transaction.commit().map(drop)
}

fn compiler_options(options: &BuildOptions) -> Result<Options> {
    Ok(Options {
        keep_overlaps: options.keep_overlaps,
        allow_incompatible: options.allow_incompatible,
        timestamp: options.timestamp.map_or_else(build_time, Ok)?,
        read_include: Arc::new(read_include),
    })
}

fn build_time() -> Result<i64> {
    match std::env::var("SOURCE_DATE_EPOCH") {
        Ok(text) if !text.trim().is_empty() => text.trim().parse().map_err(|_| {
            Diagnostic::error(format!(
                "SOURCE_DATE_EPOCH is '{text}', which is no number of seconds"
            ))
            .into()
        }),
        _ => {
            Ok(SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs() as i64))
        }
    }
}

fn read_include(path: &Path) -> Result<String> {
    // A device or a pipe might never end.
    if path.exists() && !path.is_file() {
        return Err(Diagnostic::error("this is not a file").file(path).into());
    }
    let bytes = std::fs::read(path).map_err(|error| read_fault(path, &error))?;
    let decoded = punchcut_formats::text::decode(bytes.clone()).map(|(text, _)| text);
    // Older tools wrote comments in a Western code page.
    Ok(decoded.unwrap_or_else(|_| punchcut_formats::text::decode_western(&bytes)))
}

/// A name taken from a source, made unable to leave its folder.
fn file_name(stem: &str, extension: &str) -> String {
    let last = stem.rsplit(['/', '\\']).next().unwrap_or_default();
    let safe: String =
        last.chars().map(|c| if c.is_control() || c == ':' { '_' } else { c }).collect();
    format!("{}.{extension}", if safe.is_empty() { "Untitled" } else { &safe })
}
