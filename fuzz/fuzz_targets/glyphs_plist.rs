//! No text makes the reader of Glyphs files panic, and what it reads can be read again from its span.

#![no_main]

use punchcut_glyphs::plist::{Skip, parse};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let _ =
        parse(text, 0..text.len(), |_, depth| if depth > 0 { Skip::All } else { Skip::Nothing });
    let Ok(root) = parse(text, 0..text.len(), |_, _| Skip::Nothing) else { return };
    for entry in root.entries() {
        let again = parse(text, entry.value.span(), |_, _| Skip::Nothing);
        assert_eq!(again.ok().map(|node| node.to_value()), Some(entry.value.to_value()));
    }
});
