//! `SVG `. A document draws a glyph in the element whose ID is `glyph` and the glyph's number.

use std::ops::Range;
use std::path::Path;

use punchcut_model::{Map, Result, Set, limits};
use punchcut_tables::internal::{Svg, fault};
use punchcut_xml::{Document, Element};

use super::glyphs::Renumbering;

pub(super) fn subset(svg: &Svg, ids: &Renumbering) -> Result<Svg> {
    // Several ranges of glyphs may share one document.
    let mut glyphs_of = Map::<&[u8], Set<u16>>::default();
    for ([first, last], stored) in &svg.0 {
        glyphs_of
            .entry(stored)
            .or_default()
            .extend((*first..=*last).filter(|&old| ids.id(old).is_some()));
    }
    let (mut entries, mut room) = (Vec::new(), limits::UNPACKED_FONT_BYTES);
    for (stored, glyphs) in glyphs_of.into_iter().filter(|entry| !entry.1.is_empty()) {
        let (text, is_compressed) = Svg::unpack(stored, &mut room)?;
        let document = Document::parse(text.into_bytes(), Path::new("SVG")).map_err(|error| {
            fault(format!(
                "the document of glyph {} is not valid XML: {}",
                glyphs[0],
                error.diagnostics()[0].message
            ))
        })?;
        let text = subset_document(&document, &glyphs, ids);
        let bytes = if is_compressed { Svg::compress(&text)? } else { text.into_bytes() };
        let mut new: Vec<_> = glyphs.iter().filter_map(|&old| ids.id(old)).collect();
        new.sort_unstable();
        entries.extend(
            new.chunk_by(|a, b| a + 1 == *b)
                .map(|run| ([run[0], run[run.len() - 1]], bytes.clone())),
        );
    }
    entries.sort_by_key(|entry| entry.0);
    Ok(Svg(entries))
}

/// Where a text refers to IDs, as in `#a` and `url(#a)`. A colour looks the same, and names no element.
fn references(text: &str) -> impl Iterator<Item = Range<usize>> {
    text.match_indices('#').map(|(at, _)| {
        let rest = &text[at + 1..];
        let ends_name = |c: char| c.is_whitespace() || "\"'(){},;#".contains(c);
        at + 1..at + 1 + rest.find(ends_name).unwrap_or(rest.len())
    })
}

/// The places in the document's text of what an element says itself: its attributes, and a style sheet.
fn own_texts(element: Element<'_>) -> impl Iterator<Item = Range<usize>> {
    let values = element
        .attribute_spans()
        .iter()
        .map(|spans| spans.value_start as usize..spans.value_end as usize);
    values.chain(is_style(element).then(|| element.content()))
}

fn is_style(element: Element<'_>) -> bool {
    element.name().rsplit(':').next() == Some("style")
}

/// Which elements stay, in the order of the document: those of the glyphs, style sheets, what
/// they refer to, and all that lies within or around any of these.
fn needed(document: &Document, glyphs: &Set<u16>) -> Vec<bool> {
    let elements: Vec<_> = document.elements().collect();
    let (mut by_id, mut parents, mut waiting) =
        (Map::default(), vec![None; elements.len()], Vec::new());
    for (index, element) in elements.iter().enumerate() {
        by_id.extend(element.get("id").map(|id| (id.into_owned(), index)));
        waiting.extend(is_style(*element).then_some(index));
        let mut child = index + 1;
        while child <= index + element.descendant_count() {
            parents[child] = Some(index);
            child += 1 + elements[child].descendant_count();
        }
    }
    waiting.extend(glyphs.iter().filter_map(|glyph| by_id.get(&format!("glyph{glyph}"))));
    let (mut is_needed, mut is_whole) = (vec![false; elements.len()], vec![false; elements.len()]);
    while let Some(index) = waiting.pop() {
        if std::mem::replace(&mut is_whole[index], true) {
            continue;
        }
        let around = std::iter::successors(parents[index], |&parent| parents[parent]);
        for other in (index..=index + elements[index].descendant_count()).chain(around) {
            if !std::mem::replace(&mut is_needed[other], true) {
                for text in own_texts(elements[other]).map(|place| &document.text()[place]) {
                    waiting.extend(references(text).filter_map(|name| by_id.get(&text[name])));
                }
            }
        }
    }
    is_needed[0] = true;
    is_needed
}

fn subset_document(document: &Document, glyphs: &Set<u16>, ids: &Renumbering) -> String {
    let source = document.text();
    // An element that is kept only for another's sake must not pass for the glyph that gets its number.
    let renamed = |name: &str| {
        let old = name.strip_prefix("glyph")?.parse().ok()?;
        Some(
            ids.id(old)
                .filter(|_| glyphs.contains(&old))
                .map_or(format!("former-{name}"), |new| format!("glyph{new}")),
        )
    };
    let mut edits = Vec::new();
    for (element, is_needed) in document.elements().zip(needed(document, glyphs)) {
        if !is_needed {
            let Range { start, end } = element.span();
            edits.push((source[..start].trim_end().len()..end, String::new()));
            continue;
        }
        let id = element.raw_attributes().position(|(name, _)| name == "id");
        for (index, place) in own_texts(element).enumerate() {
            let text = &source[place.clone()];
            for name in references(text).chain((id == Some(index)).then_some(0..text.len())) {
                let at = place.start + name.start..place.start + name.end;
                edits.extend(renamed(&text[name]).map(|new| (at, new)));
            }
        }
    }
    edits.sort_by_key(|edit| edit.0.start);
    let (mut out, mut done) = (String::new(), 0);
    for (place, new) in edits {
        // What lies within a dropped element has gone with it.
        if place.start >= done {
            out.extend([&source[done..place.start], &new]);
            done = place.end;
        }
    }
    out + &source[done..]
}
