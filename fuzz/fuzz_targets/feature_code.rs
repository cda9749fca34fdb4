//! No text makes the readers of feature code panic, and tokens are the text that they stand for.

#![no_main]

use punchcut_fea::{Faults, Lexer, Rules, blocks, parse, renamed, tokens};
use punchcut_model::{Diagnostics, Map, Name, Set};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut end = 0;
    for token in Lexer::new(text) {
        assert!(token.start >= end);
        assert_eq!(&text[token.start..token.end()], token.text);
        end = token.end();
    }
    blocks(&tokens(text));

    // Most short names are glyphs, so that rules get past the check of their glyphs.
    let glyph_id = |name: &str| (name.len() < 8).then(|| name.bytes().map(u16::from).sum());
    let mut faults = Faults::default();
    parse(text, &glyph_id, &mut faults);
    let _ = faults.report(text, None, &Diagnostics::new());

    if let Ok(unchanged) = renamed(text, &Map::default(), &|name| name.len() < 8) {
        assert_eq!(unchanged, text);
    }
    let glyphs: Set<Name> = ["a", "b", "c", "f", "i"].into_iter().map(Name::new).collect();
    Rules::read(text, &glyphs).restricted_to(&glyphs.iter().skip(2).cloned().collect());
});
