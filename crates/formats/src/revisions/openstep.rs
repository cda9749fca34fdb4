//! A file of a Glyphs source as a tree of values.

use std::path::Path;

use punchcut_model::{Map, Name, Result, Value};

use super::{Tree, is_same};
use punchcut_glyphs::document::File;
use punchcut_glyphs::plist::{self, Node, Skip, Style};
use punchcut_xml::text::decode;

fn file(path: &Path, bytes: &[u8]) -> Result<File> {
    let (text, encoding) = decode(bytes.into()).map_err(|e| e.map(|fault| fault.file(path)))?;
    Ok(File { name: String::new(), path: path.into(), text, encoding })
}

pub(super) fn value(path: &Path, bytes: &[u8]) -> Result<Value> {
    let file = file(path, bytes)?;
    Ok(file.parse_all(file.whole())?.to_value())
}

fn without_glyphs(value: &Value) -> Value {
    let Value::Dict(dict) = value else { return value.clone() };
    let others = dict.iter().filter(|(key, _)| *key != "glyphs");
    Value::Dict(others.map(|(key, value)| (key.clone(), value.clone())).collect())
}

fn outline(file: &File) -> Result<Node<'_>> {
    file.parse(file.whole(), |key, depth| {
        if (key, depth) == ("glyphs", 0) { Skip::Children } else { Skip::Nothing }
    })
}

fn glyph_values(root: &Value) -> &[Value] {
    root.get("glyphs").map_or(&[], Value::items)
}

fn name(glyph: &Value) -> Option<Name> {
    punchcut_glyphs::value::text(glyph.get("glyphname")?).map(Name::new)
}

pub(super) fn patched(own: &Tree<'_>, wanted: &Value, others: &[&Tree<'_>]) -> Result<Vec<u8>> {
    let trees = [&[own], others].concat();
    let files = trees.iter().map(|tree| file(tree.file, tree.bytes)).collect::<Result<Vec<_>>>()?;
    let (main, style) = (&files[0], Style::of(&files[0].text));
    // Each glyph in each version, so that one which a version has whole keeps its very text.
    let mut stored = Map::<Option<Name>, Vec<(&File, std::ops::Range<usize>, &Value)>>::default();
    for (file, tree) in files.iter().zip(&trees) {
        for (node, value) in outline(file)?.list("glyphs").iter().zip(glyph_values(&tree.value)) {
            stored.entry(name(value)).or_default().push((file, node.span(), value));
        }
    }
    let glyph_text = |glyph: &Value| {
        let versions = stored.get(&name(glyph)).map_or(&[][..], Vec::as_slice);
        match versions.iter().find(|(.., value)| is_same(value, glyph)).or(versions.first()) {
            Some((file, span, value)) => {
                plist::patch(&file.text, span.clone(), (value, glyph), style)
                    .map_err(|f| file.error(f))
            }
            None => Ok(style.text(glyph)),
        }
    };
    let glyphs = glyph_values(wanted).iter().map(glyph_text).collect::<Result<Vec<_>>>()?;

    let change = (&without_glyphs(&own.value), &without_glyphs(wanted));
    let text = plist::patch(&main.text, main.whole(), change, style).map_err(|f| main.error(f))?;
    let header =
        File { text, name: String::new(), path: main.path.clone(), encoding: main.encoding };
    let mut text = header.text.clone();
    if let Some(array) = outline(&header)?.get("glyphs") {
        text.replace_range(array.span(), &plist::splice_items(&header.text, array, &glyphs, style));
    }
    Ok(main.encoding.encode(text))
}
