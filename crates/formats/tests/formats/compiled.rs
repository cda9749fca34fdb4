//! Reading compiled fonts.

use std::sync::Arc;

use punchcut_storage::Memory;
use write_fonts::FontBuilder;
use write_fonts::types::Tag;

use crate::support::open_at;

fn words(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

fn tag(tag: &[u8; 4]) -> [u16; 2] {
    [[tag[0], tag[1]], [tag[2], tag[3]]].map(u16::from_be_bytes)
}

/// Three glyphs, of which the second is a triangle, and a `salt` that swaps it for the third.
fn tables() -> Vec<(&'static [u8; 4], Vec<u8>)> {
    let mut head = [0; 27];
    head[9] = 1000;
    let mut hhea = [0; 18];
    hhea[17] = 1;
    let scripts = [&[1][..], &tag(b"DFLT"), &[8, 4, 0, 0, 0xFFFF, 1, 0]].concat();
    let features = [&[1][..], &tag(b"salt"), &[8, 0, 1, 0]].concat();
    let lookups = [1, 4, 1, 0, 1, 8, 1, 6, 1, 1, 1, 1];
    let triangle = [1, 0, 0, 9, 9, 2, 0, 0x0101, 0x0100, 0, 0x0009, 0, 0x0900, 0];
    vec![
        (b"GSUB", words(&[&[1, 0, 10, 30, 44][..], &scripts, &features, &lookups].concat())),
        (b"glyf", words(&[&triangle[..], &[0]].concat())),
        (b"head", words(&head)),
        (b"hhea", words(&hhea)),
        (b"hmtx", words(&[500, 0, 0, 0])),
        (b"loca", words(&[0, 0, 15, 15])),
        (b"maxp", words(&[0, 0x5000, 3])),
    ]
}

fn open(tables: Vec<(&[u8; 4], Vec<u8>)>) -> punchcut_model::Result<punchcut_model::Family> {
    let mut font = FontBuilder::new();
    tables.into_iter().for_each(|(tag, bytes)| _ = font.add_raw(Tag::new(tag), bytes));
    open_at(&Arc::new(Memory::from_iter([("F.ttf", font.build())])), "F.ttf")
}

#[test]
fn outlines_and_layout_become_a_source() {
    let font = &open(tables()).unwrap().fonts[0];
    let glyph = font.default_layer().glyph("glyph00001").unwrap().unwrap();
    assert_eq!((glyph.width, glyph.contours[0].points.len()), (500.0, 3));
    assert_eq!(
        font.features.text,
        "languagesystem DFLT dflt;\n\nlookup sub1 {\n  sub glyph00001 by glyph00002;\n} sub1;\n\n\
         feature salt {\n  lookup sub1;\n} salt;\n"
    );
}

#[test]
fn no_damaged_word_causes_a_panic() {
    let mut refused = 0;
    for (table, (_, bytes)) in tables().iter().enumerate() {
        for (at, word) in
            (0..bytes.len()).step_by(2).flat_map(|at| [0, 2, 6, 0xFFFF].map(|word| (at, word)))
        {
            let mut damaged = tables();
            damaged[table].1.splice(at..at + 2, words(&[word]));
            refused += usize::from(open(damaged).is_err());
        }
    }
    assert!(refused > 0);
}
