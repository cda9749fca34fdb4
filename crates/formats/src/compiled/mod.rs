//! A compiled font as a source: its outlines, metrics and names, and its layout as feature code.

mod info;
mod layout;
mod outlines;

use std::path::Path;

use punchcut_model::keys::{GLYPH_ORDER, POSTSCRIPT_NAMES};
use punchcut_model::{Diagnostic, Diagnostics, Dict, Font, Glyph, Name, Result, Set};
use punchcut_tables::cff::Cff;
use write_fonts::read::tables::cmap::{CmapIterLimits, MapVariant};
use write_fonts::read::types::{GlyphId, GlyphId16, Tag};
use write_fonts::read::{FontRef, ReadError, TableProvider};

use punchcut_storage::{Storage, read_fault};

/// The tables whose content reaches the source, or that a build makes again from it.
const READ_TABLES: [&str; 19] = [
    "CFF ", "CFF2", "DSIG", "GDEF", "GPOS", "GSUB", "OS/2", "VORG", "cmap", "gasp", "glyf", "head",
    "hhea", "hmtx", "loca", "maxp", "name", "post", "vhea",
];

const VARIATION_TABLES: [&str; 8] =
    ["HVAR", "MVAR", "STAT", "VVAR", "avar", "cvar", "fvar", "gvar"];

/// Reads a TrueType or CFF font, which may be in a WOFF or WOFF2 file.
pub fn read(storage: &dyn Storage, path: &Path, warnings: &Diagnostics) -> Result<Font> {
    let file = storage.read(path).map_err(|error| read_fault(path, &error))?;
    let bytes = punchcut_tables::woff::decode(&file)
        .map_err(|error| error.map(|fault| fault.file(path)))?;
    let damaged = |part: &str, error: ReadError| {
        Diagnostic::error(format!("{part} cannot be read: {error}")).file(path)
    };
    let binary = FontRef::new(&bytes).map_err(|error| damaged("the font", error))?;
    if let Some(data) = table(&binary, b"CFF ").or(table(&binary, b"CFF2")) {
        // Drawing has a limit for each glyph, and none for all of them.
        let checked = Cff::read(data.as_bytes()).and_then(|cff| cff.check());
        checked.map_err(|error| error.map(|fault| fault.file(path)))?;
    }
    let mut font = Font::default();
    font.path = Some(path.into());
    font.info = info::read(&binary).map_err(|error| damaged("the names and metrics", error))?;
    let names = add_glyphs(&mut font, &binary).map_err(|error| damaged("the glyphs", error))?;
    layout::add(&mut font, &binary, &names).map_err(|error| damaged("the layout tables", error))?;

    let tags =
        binary.table_directory().table_records().iter().map(|record| record.tag().to_string());
    let (varying, lost): (Vec<_>, Vec<_>) = (tags
        .filter(|tag| tag != "vmtx" && !READ_TABLES.contains(&&**tag)))
    .partition(|tag| VARIATION_TABLES.contains(&&**tag) && table(&binary, b"fvar").is_some());
    if !varying.is_empty() {
        warnings.push(
            Diagnostic::warning(
                "default-only",
                "only the default style of a variable font is read",
            )
            .file(path),
        );
    }
    if !lost.is_empty() {
        let message =
            format!("the tables {} have no place in a source, and are left out", lost.join(", "));
        warnings.push(Diagnostic::warning("not-kept-table", message).file(path));
    }
    Ok(font)
}

fn table<'a>(binary: &FontRef<'a>, tag: &[u8; 4]) -> Option<write_fonts::read::FontData<'a>> {
    binary.table_data(Tag::new(tag))
}

/// Returns the names of the glyphs, by ID.
fn add_glyphs(font: &mut Font, binary: &FontRef<'_>) -> Result<Vec<Name>, ReadError> {
    let mut glyphs = vec![Glyph::default(); binary.maxp()?.num_glyphs().into()];
    let cmap = binary.cmap().ok();
    let limits = CmapIterLimits::default_for_font(binary);
    let characters = cmap.as_ref().and_then(|cmap| cmap.best_subtable());
    for (code, id) in characters.iter().flat_map(|(.., subtable)| subtable.iter_with_limits(limits))
    {
        let glyph = glyphs.get_mut(id.to_u32() as usize).filter(|_| id != GlyphId::NOTDEF);
        glyph.into_iter().for_each(|glyph| glyph.unicodes.push(code));
    }
    let cff = outlines::cff(binary)?;
    let post = binary.post().ok();
    let stored_name = |id: u16| {
        let in_cff = cff
            .as_ref()
            .filter(|cff| !cff.is_cid())
            .and_then(|cff| cff.string(cff.charset()?.string_id(id.into())?));
        in_cff
            .and_then(|name| str::from_utf8(name).ok())
            .or_else(|| post.as_ref()?.glyph_name(GlyphId16::new(id)))
    };
    let (mut names, mut stored_names) = (Set::default(), Dict::default());
    for (glyph, id) in glyphs.iter_mut().zip(0..=u16::MAX) {
        let stored = stored_name(id).filter(|name| !name.is_empty());
        let coded = glyph.unicodes.first().map(|&code| {
            if code > 0xFFFF { format!("u{code:X}") } else { format!("uni{code:04X}") }
        });
        let wanted = [
            (id == 0).then(|| ".notdef".into()),
            stored.filter(|name| is_plain(name)).map(String::from),
            coded,
        ];
        let numbered = (0..).map(|tries| format!("glyph{id:05}{}", "_".repeat(tries)));
        let mut choices = wanted.into_iter().flatten().chain(numbered).map(Name::from);
        glyph.name = choices.find(|name| names.insert(name.clone())).unwrap_or_default();
        stored_names.extend(
            stored.filter(|&name| name != glyph.name).map(|name| (glyph.name.clone(), name.into())),
        );
    }
    let names = Vec::from_iter(names);
    outlines::fill(&mut glyphs, binary, cff.as_ref(), &names)?;

    let mut sequences = punchcut_model::Map::<Name, Dict>::default();
    let selectors = cmap.as_ref().and_then(|cmap| cmap.uvs_subtable());
    for (code, selector, variant) in
        selectors.iter().flat_map(|(_, subtable)| subtable.iter_with_limits(limits))
    {
        let id = match variant {
            MapVariant::Variant(id) => Some(id),
            MapVariant::UseDefault => cmap.as_ref().and_then(|cmap| cmap.map_codepoint(code)),
        };
        let entry = id
            .and_then(|id| names.get(id.to_u32() as usize))
            .map(|name| (format!("{code:04X}").into(), (**name).into()));
        sequences.entry(format!("{selector:04X}").into()).or_default().extend(entry);
    }
    let sequences =
        sequences.into_iter().map(|(selector, glyphs)| (selector, glyphs.into())).collect();
    let entries =
        [(POSTSCRIPT_NAMES, stored_names), ("public.unicodeVariationSequences", sequences)];
    font.lib.insert(GLYPH_ORDER.into(), names.iter().map(Name::as_str).collect());
    font.lib.extend(
        entries
            .into_iter()
            .filter(|(_, dict)| !dict.is_empty())
            .map(|(key, dict)| (key.into(), dict.into())),
    );
    glyphs.into_iter().for_each(|glyph| font.default_layer_mut().insert(glyph));
    Ok(names)
}

/// Whether feature code can spell the name.
fn is_plain(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
        && !name.starts_with(|first: char| first.is_ascii_digit() || first == '-')
}
