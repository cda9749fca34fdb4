//! [`sbix`] and [`SVG `], from the pictures in the libs of the default master's glyphs.
//!
//! [`sbix`]: https://learn.microsoft.com/typography/opentype/spec/sbix
//! [`SVG `]: https://learn.microsoft.com/typography/opentype/spec/svg

use std::collections::BTreeMap;

use punchcut_model::keys::IMAGES;
use punchcut_model::{Diagnostic, Result, Value};
use write_fonts::types::Tag;

use crate::binary::{Put, Table, whole};
use crate::font_info::Fields;
use crate::job::Job;
use crate::prepare::{GlyphId, Glyphs};

const PIXELS_PER_INCH: u16 = 72;

/// How the files of each kind of bitmap begin.
const SIGNATURES: [(&[u8], &[u8; 4]); 4] =
    [(b"\x89PNG", b"png "), (b"\xFF\xD8", b"jpg "), (b"II*\0", b"tiff"), (b"MM\0*", b"tiff")];

/// A picture, with its bottom left corner at `x` and `y` in font units.
struct Picture<'a> {
    data: &'a [u8],
    stated: &'a Value,
}

impl Picture<'_> {
    fn number(&self, key: &str) -> Option<f64> {
        self.stated.get(key)?.as_number()
    }
}

/// The finished record of each glyph that has one.
type Records = BTreeMap<GlyphId, Vec<u8>>;

pub(crate) fn image_tables(
    job: &Job<'_>,
    fields: Fields<'_>,
    glyphs: &Glyphs,
) -> Result<Vec<Table>> {
    let (mut strikes, mut documents) = (BTreeMap::<u16, Records>::new(), Records::new());
    for (id, drawings) in glyphs.iter() {
        let placed = |fault| job.at(fault, glyphs.name(id), 0);
        for stated in drawings.default().lib.get(IMAGES).map_or(&[][..], Value::items) {
            let Some(Value::Data(data)) = stated.get("data") else { continue };
            let picture = Picture { data, stated };
            if let Some(size) = picture.number("size") {
                let record = bitmap(&picture, size / fields.number("unitsPerEm"));
                let strike = strikes.entry(whole(size, "the size of a bitmap")?).or_default();
                strike.insert(id, record.map_err(|error| error.map(placed))?);
            } else {
                documents.insert(id, document(&picture, id).map_err(|error| error.map(placed))?);
            }
        }
    }
    let mut tables = Vec::new();
    if !strikes.is_empty() {
        tables.push((Tag::new(b"sbix"), sbix(&strikes, glyphs.len())));
    }
    if !documents.is_empty() {
        tables.push((Tag::new(b"SVG "), svg(&documents)));
    }
    Ok(tables)
}

fn bitmap(picture: &Picture<'_>, pixels_per_unit: f64) -> Result<Vec<u8>> {
    let known = SIGNATURES.iter().find(|(start, _)| picture.data.starts_with(start));
    let (_, kind) =
        known.ok_or_else(|| Diagnostic::error("its bitmap is not PNG, JPEG or TIFF"))?;
    let mut record = Vec::new();
    for key in ["x", "y"] {
        let offset = picture.number(key).unwrap_or(0.0) * pixels_per_unit;
        record.i16(whole(offset, "the position of a bitmap")?);
    }
    record.extend(*kind);
    record.extend(picture.data);
    Ok(record)
}

fn sbix(strikes: &BTreeMap<u16, Records>, glyph_count: usize) -> Vec<u8> {
    let (mut header, mut body) = (Vec::new(), Vec::new());
    // The version, and the flag that is always set.
    header.words([1, 1]);
    header.u32(strikes.len() as u32);
    for (&size, records) in strikes {
        header.u32((8 + 4 * strikes.len() + body.len()) as u32);
        body.words([size, PIXELS_PER_INCH]);
        let mut offset = 4 + 4 * (glyph_count + 1);
        for id in 0..=glyph_count {
            body.u32(offset as u32);
            offset += records.get(&(id as GlyphId)).map_or(0, Vec::len);
        }
        body.extend(records.values().flatten());
    }
    [header, body].concat()
}

/// The picture inside a document that puts it in its place. There the y axis points down from the
/// baseline, so the top of the picture is its height above its bottom.
fn document(picture: &Picture<'_>, id: GlyphId) -> Result<Vec<u8>> {
    let fault =
        || Diagnostic::error("its picture is not SVG with a viewBox, or a width and height");
    let text = std::str::from_utf8(picture.data).map_err(|_| fault())?;
    let root = &text[text.find("<svg").ok_or_else(fault)?..];
    let start_tag = &root[..root.find('>').ok_or_else(fault)?];
    let view_box = attribute(start_tag, "viewBox").unwrap_or_default();
    let view_box: Vec<_> = view_box.split([' ', ',']).filter(|part| !part.is_empty()).collect();
    // A nested picture that states no size would fill the whole em.
    let (mut added, mut height) = (String::new(), 0.0);
    for (name, position) in [("width", 2), ("height", 3)] {
        let own = attribute(start_tag, name);
        let length = own.or(view_box.get(position).copied()).ok_or_else(fault)?;
        height = length.trim_end_matches("px").parse::<f64>().map_err(|_| fault())?;
        if own.is_none() {
            added += &format!(" {name}=\"{length}\"");
        }
    }
    let [x, y] = ["x", "y"].map(|key| picture.number(key).unwrap_or(0.0));
    let [x_scale, y_scale] = ["xScale", "yScale"].map(|key| picture.number(key).unwrap_or(1.0));
    let (top, rest) = (-y - height * y_scale, root["<svg".len()..].trim_end());
    let document = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\"><g id=\"glyph{id}\" \
        transform=\"matrix({x_scale} 0 0 {y_scale} {x} {top})\"><svg{added}{rest}</g></svg>"
    );
    Ok(document.into_bytes())
}

fn attribute<'a>(start_tag: &'a str, name: &str) -> Option<&'a str> {
    let mut pieces = start_tag.split(['"', '\'']);
    while let (Some(before), Some(value)) = (pieces.next(), pieces.next()) {
        let own = before.trim_end().trim_end_matches('=').split_whitespace().last();
        if own == Some(name) {
            return Some(value);
        }
    }
    None
}

fn svg(documents: &Records) -> Vec<u8> {
    let mut table = Vec::new();
    // The version, where the list of documents starts, and a reserved field.
    table.u16(0);
    table.u32(10);
    table.u32(0);
    table.u16(documents.len() as u16);
    let mut offset = 2 + 12 * documents.len();
    for (&id, document) in documents {
        table.words([id, id]);
        table.u32(offset as u32);
        table.u32(document.len() as u32);
        offset += document.len();
    }
    table.extend(documents.values().flatten());
    table
}
