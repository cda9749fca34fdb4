//! No bytes make the XML reader panic, and every element knows where it is.

#![no_main]

use std::path::Path;

use punchcut_xml::{Document, plist};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(document) = Document::parse(bytes.to_vec(), Path::new("fuzz.xml")) else { return };
    for element in document.elements() {
        assert!(document.text()[element.span()].starts_with('<'));
        element.text();
        element.indent();
        for (name, _) in element.raw_attributes() {
            assert!(element.get(name).is_some());
        }
    }
    plist::top_dict(document.root());
});
