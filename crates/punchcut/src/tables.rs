//! Compiled fonts: their tables, TTX, instances and subsets.
//!
//! This cuts a font down to ASCII, with small capitals:
//!
//! ```no_run
//! use punchcut::tables::{self, SubsetOptions, SubsetRequest};
//!
//! let (mut request, mut options) = (SubsetRequest::default(), SubsetOptions::default());
//! request.add_unicodes("U+0020-007E")?;
//! options.layout_features.push("smcp".into());
//! let font = tables::open("Family.ttf", None)?;
//! let small = tables::subset(&font, &request, &options, &punchcut::Diagnostics::new())?;
//! tables::save(&small, "Family-Basic.woff2")?;
//! # Ok::<(), punchcut::Error>(())
//! ```
//!
//! A [`Converter`] teaches a [`Font`] a table of your own:
//!
//! ```
//! use punchcut::tables::{self, Context, Converter, DumpOptions, Element, Font, XmlWriter};
//! use punchcut::{Diagnostic, Diagnostics, Result};
//!
//! struct Serial(u16);
//!
//! impl Converter for Serial {
//!     fn decompile(data: &[u8], _: Context<'_>) -> Result<Self> {
//!         let bytes = data.try_into().map_err(|_| Diagnostic::error("it needs two bytes"))?;
//!         Ok(Self(u16::from_be_bytes(bytes)))
//!     }
//!
//!     fn compile(&self, _: Context<'_>) -> Result<Vec<u8>> {
//!         Ok(self.0.to_be_bytes().into())
//!     }
//!
//!     fn to_xml(&self, xml: &mut XmlWriter, _: Context<'_>) -> Result<()> {
//!         xml.value("serial", self.0);
//!         Ok(())
//!     }
//!
//!     fn from_xml(element: Element<'_>, _: Context<'_>) -> Result<Self> {
//!         let serial = element.children().next().ok_or_else(|| element.fault("it is empty"))?;
//!         serial.integer("value").map(Self)
//!     }
//! }
//!
//! let mut font = Font::default();
//! font.registry.register::<Serial>("SERL");
//! font.set_data("SERL", [0, 7]);
//! let xml = font.to_xml(&DumpOptions::default())?.replace(r#"value="7""#, r#"value="8""#);
//! tables::import_text(&mut font, &xml, &Diagnostics::new())?;
//! assert_eq!(font.table::<Serial>("SERL")?.0, 8);
//! # Ok::<(), punchcut::Error>(())
//! ```

use std::path::{Path, PathBuf};
use std::sync::Arc;

use punchcut_model::{Diagnostic, Diagnostics, Error, Name, Result};
#[doc(hidden)]
pub use punchcut_reduce::Setting;
pub use punchcut_reduce::{
    AxisLimit, SubsetOptions, SubsetRequest, UnicodeRange, drop_unused_lookups, remove_overlaps,
    subset,
};
use punchcut_storage::{Disk, Expect, Stage, Storage, Transaction, extension, read_fault};
use punchcut_tables::TtxFile;
pub use punchcut_tables::{
    Context, Converter, DumpOptions, Element, Font, Hex, Registry, StartTag, TableEntry, Text,
    XmlWriter, identifier_to_tag, table_directory, tag_to_identifier,
};

use crate::BuiltFont;
pub use crate::static_fonts::{instance, instance_files, limit_axes};

/// Places the faults that name no file.
pub(crate) fn in_file(path: &Path) -> impl Fn(Error) -> Error {
    move |error| {
        error.map(|fault| if fault.place.file.is_some() { fault } else { fault.file(path) })
    }
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    Ok(Disk::default().read(path).map_err(|error| read_fault(path, &error))?)
}

/// Writes all of the files, or none.
pub(crate) fn write(files: impl IntoIterator<Item = (PathBuf, Vec<u8>)>) -> Result<()> {
    let mut transaction = Transaction::new(Arc::new(Disk::default()), true);
    for (path, bytes) in files {
        // A pipe or a device is written to, and not replaced.
        if path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir()) {
            let fault =
                |error| Diagnostic::error(format!("it cannot be written: {error}")).file(&path);
            std::fs::write(&path, bytes).map_err(fault)?;
        } else {
            transaction.write(path, bytes, Stage::Content, Expect::Anything);
        }
    }
    transaction.commit().map(drop)
}

/// The font's file for an extension: WOFF or WOFF2 for those two, and otherwise TTF or OTF.
#[doc(hidden)]
pub fn encode(font: &Font, extension: &str) -> Result<Vec<u8>> {
    match extension {
        "woff" => font.to_woff(),
        "woff2" => font.to_woff2(),
        _ => font.to_bytes(),
    }
}

/// Opens a TTF, OTF, WOFF or WOFF2 file. `member` picks one font of a collection.
pub fn open(path: impl AsRef<Path>, member: Option<usize>) -> Result<Font> {
    Font::from_bytes(&read(path.as_ref())?, member).map_err(in_file(path.as_ref()))
}

/// Saves a font, as WOFF or WOFF2 if the extension says so. A failure leaves an earlier file whole.
pub fn save(font: &Font, path: impl AsRef<Path>) -> Result<()> {
    let path = path.as_ref();
    write([(path.into(), encode(font, &extension(path))?)])
}

/// Splits a font into a WOFF2 file for each range that it has characters of, and last their style
/// sheet. The names of the files start with `stem`, and [`write_fonts`](crate::write_fonts) writes them.
///
/// Without any `ranges`, all the built-in ones are taken. Where ranges overlap, the first one wins.
pub fn split(
    font: &Font,
    stem: &str,
    ranges: &[UnicodeRange],
    options: &SubsetOptions,
    warnings: &Diagnostics,
) -> Result<Vec<BuiltFont>> {
    let files = punchcut_reduce::split(font, stem, ranges, options, warnings)?;
    Ok(files.into_iter().map(|(file_name, bytes)| BuiltFont { file_name, bytes }).collect())
}

/// Writes a font as a TTX file.
pub fn dump(font: &Font, path: impl AsRef<Path>, options: &DumpOptions) -> Result<()> {
    write([(path.as_ref().into(), font.to_xml(options)?.into_bytes())])
}

/// Writes a TTX file for each table beside `path`, which lists them.
pub fn dump_split(font: &Font, path: impl AsRef<Path>, options: &DumpOptions) -> Result<()> {
    let path = path.as_ref();
    let files =
        font.to_split_xml(options, &path.file_name().unwrap_or_default().to_string_lossy())?;
    write(files.into_iter().map(|(name, text)| (path.with_file_name(name), text.into_bytes())))
}

/// Adds or replaces the tables that a TTX file has. After an error the font is as it was.
pub fn import(font: &mut Font, path: impl AsRef<Path>, warnings: &Diagnostics) -> Result<()> {
    import_bytes(font, read(path.as_ref())?, path.as_ref(), warnings).map(drop)
}

/// Like [`import`], from text. Files that it names are sought in the current folder.
pub fn import_text(font: &mut Font, xml: &str, warnings: &Diagnostics) -> Result<()> {
    import_bytes(font, xml.into(), Path::new("TTX"), warnings).map(drop)
}

/// Returns the tags of the tables.
#[doc(hidden)]
pub fn import_bytes(
    font: &mut Font,
    bytes: Vec<u8>,
    path: &Path,
    warnings: &Diagnostics,
) -> Result<Vec<Name>> {
    font.import(&TtxFile::parse(bytes, path, &read, warnings)?, true)
}

/// Records `SOURCE_DATE_EPOCH`, or else the present, as the time of a font's last change.
#[doc(hidden)]
pub fn mark_modified_now(font: &mut Font) -> Result<()> {
    let now = punchcut_release::sources::build_time()?;
    font.set_field("head", "modified", now.saturating_add(punchcut_tables::date::UNIX_EPOCH) as f64)
}

/// Writes bytes so that a failure leaves an earlier file whole.
#[doc(hidden)]
pub fn write_file(path: &Path, bytes: Vec<u8>) -> Result<()> {
    write([(path.into(), bytes)])
}
