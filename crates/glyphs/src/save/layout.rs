//! Which file of a source holds what.

use std::path::Path;
use std::sync::Arc;

use punchcut_model::{Map, Name, Result, Value};

use super::glyphs::GlyphText;
use crate::document::{Document, File, Files, feature_files};
use crate::plist::{self, Style, splice_items};
use crate::value::{Fields, dict, names};
use punchcut_storage::file_names::FileNames;

const FEATURE_FOLDER: &str = "features/";
const GLYPH_FOLDER: &str = "glyphs/";

fn with_text(file: &Arc<File>, text: String) -> Arc<File> {
    if file.text == text {
        return file.clone();
    }
    Arc::new(File {
        name: file.name.clone(),
        path: file.path.clone(),
        text,
        encoding: file.encoding,
    })
}

fn patched(file: &Arc<File>, [old, new]: &[Value; 2]) -> Result<Arc<File>> {
    let text = plist::patch(&file.text, file.whole(), (old, new), Style::of(&file.text));
    Ok(with_text(file, text.map_err(|fault| file.error(fault))?))
}

fn set_part(files: &mut Files, name: String, text: String) {
    let file = match files.parts.get(&name) {
        Some(file) => with_text(file, text),
        None => Arc::new(File {
            path: files.path.join(&name),
            name: name.clone(),
            text,
            encoding: Default::default(),
        }),
    };
    files.parts.insert(name, file);
}

pub fn patch_header(files: &mut Files, document: &Document, mut change: [Value; 2]) -> Result<()> {
    if files.parts.keys().any(|name| name.starts_with(FEATURE_FOLDER)) {
        let merged = plist::merge("", &document.header.clone().into(), &change[0], &change[1]);
        set_feature_files(files, document, &merged);
        change.iter_mut().for_each(drop_code);
    }
    files.main = patched(&files.main, &change)?;
    Ok(())
}

fn set_feature_files(files: &mut Files, document: &Document, header: &Value) {
    let code_by_file = |header: &punchcut_model::Dict| -> Map<String, String> {
        let code =
            |array, index: usize| header.list(array)[index].text("code").unwrap_or_default().into();
        feature_files(header)
            .into_iter()
            .map(|(array, index, name)| (name, code(array, index)))
            .collect()
    };
    let (old, new) =
        (code_by_file(&document.header), header.as_dict().map(code_by_file).unwrap_or_default());
    files.parts.retain(|name, _| !old.contains_key(name) || new.contains_key(name));
    for (name, code) in new.into_iter().filter(|(name, code)| old.get(name) != Some(code)) {
        set_part(files, name, code);
    }
}

fn drop_code(header: &mut Value) {
    let Value::Dict(header) = header else { return };
    for (array, index, _) in feature_files(header) {
        if let Some(Value::Array(blocks)) = header.get_mut(array)
            && let Value::Dict(block) = &mut blocks[index]
        {
            block.shift_remove("code");
        }
    }
}

pub fn patch_kerning(files: &mut Files, change: [Value; 2]) -> Result<()> {
    let file = files.parts.get_mut(Files::KERNING).unwrap_or(&mut files.main);
    *file = patched(file, &change)?;
    Ok(())
}

pub fn set_glyphs(files: &mut Files, document: &Document, glyphs: &[GlyphText<'_>]) -> Result<()> {
    let style = Style::of(&files.main.text);
    if !files.is_package() {
        let is_wanted = !glyphs.is_empty() || document.files.is_package();
        if Files::outline(&files.main)?.get("glyphs").is_none() && is_wanted {
            files.main =
                patched(&files.main, &[dict([]), dict([("glyphs", Value::Array(Vec::new()))])])?;
        }
        let main = files.main.clone();
        if let Some(array) = Files::outline(&main)?
            .get("glyphs")
            .filter(|a| !(a.items().is_empty() && glyphs.is_empty()))
        {
            let texts: Vec<_> = glyphs.iter().map(|glyph| &*glyph.text).collect();
            let spliced = splice_items(&main.text, array, &texts, style);
            files.main = with_text(
                &main,
                [&main.text[..array.start], &spliced, &main.text[array.span().end..]].concat(),
            );
        }
        return Ok(());
    }
    let mut taken = FileNames::default();
    files
        .parts
        .keys()
        .filter_map(|name| name.strip_prefix(GLYPH_FOLDER))
        .for_each(|name| _ = taken.reserve(name));
    let mut kept = punchcut_model::Set::default();
    for glyph in glyphs {
        let (name, text) = match document
            .glyphs
            .get(&glyph.name)
            .filter(|entry| entry.file.name.starts_with(GLYPH_FOLDER))
        {
            Some(entry) => {
                let text = &entry.file.text;
                (
                    entry.file.name.clone(),
                    [&text[..entry.span.start], &glyph.text, &text[entry.span.end..]].concat(),
                )
            }
            None => (
                [GLYPH_FOLDER, &taken.claim("", &glyph.name, ".glyph")].concat(),
                [&glyph.text, style.line_end].concat(),
            ),
        };
        kept.insert(name.clone());
        set_part(files, name, text);
    }
    files.parts.retain(|name, _| !name.starts_with(GLYPH_FOLDER) || kept.contains(name));
    let order: Vec<Name> = glyphs.iter().map(|glyph| glyph.name.clone()).collect();
    match files.parts.get(Files::ORDER).cloned() {
        Some(_) if document.glyphs.keys().eq(&order) => {}
        Some(file) => {
            let stored = file.parse_all(file.whole())?.to_value();
            files.parts.insert(Files::ORDER.into(), patched(&file, &[stored, names(&order)])?);
        }
        None if document.files.is_package() && document.glyphs.keys().eq(&order) => {}
        None => set_part(files, Files::ORDER.into(), style.text(&names(&order))),
    }
    Ok(())
}

/// The files of a document as a package or as one file, whichever `is_package` asks for.
pub fn repackaged(document: &Document, path: &Path, is_package: bool) -> Result<Files> {
    let stored = &document.files;
    if stored.is_package() == is_package {
        return Ok(stored.clone());
    }
    let mut text = stored.main.text.clone();
    if let Some(entry) =
        Files::outline(&stored.main)?.entries().iter().find(|entry| entry.key == "glyphs")
    {
        text.replace_range(
            stored.main.text[..entry.span.start].trim_end().len()..entry.span.end,
            "",
        );
    }
    let name = if is_package { Files::INFO } else { "" };
    let main = Arc::new(File {
        name: name.into(),
        path: path.into(),
        text,
        encoding: stored.main.encoding,
    });
    let mut files = Files { path: path.into(), main, parts: Map::default() };
    if !is_package {
        // Format 4 has its feature code, note and kerning in files of their own.
        let mut header = document.header.clone();
        if let Some(file) = stored.parts.get(Files::KERNING) {
            header.extend(file.parse_all(file.whole())?.to_dict());
        }
        let inline = Files::outline(&stored.main)?.to_dict();
        let inline =
            inline.into_iter().filter(|(key, _)| document.header.contains_key(key)).collect();
        files.main = patched(&files.main, &[Value::Dict(inline), header.into()])?;
    }
    let texts = document.glyphs.values().map(|entry| GlyphText {
        name: entry.name.clone(),
        base: None,
        text: entry.file.text[entry.span.clone()].into(),
    });
    set_glyphs(&mut files, document, &texts.collect::<Vec<_>>())?;
    Ok(files)
}
