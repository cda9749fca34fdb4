//! Runs the hints that were made, and takes out those that do not run.
//!
//! Where the edges of a glyph differ between sizes, tilvisan may number its segments for the
//! largest size only. A renderer would then distort the glyph at the others.

use hinter_skrifa::outline::pen::NullPen;
use hinter_skrifa::outline::{DrawSettings, Engine, HintingInstance, HintingOptions};
use hinter_skrifa::prelude::{LocationRef, Size};
use hinter_skrifa::{FontRef, GlyphId, MetadataProvider};
use punchcut_model::{Diagnostic, Result};
use punchcut_tables::Font;
use punchcut_tables::internal::Glyf;

/// The instruction by which a glyph's program asks for the size.
const MPPEM: u8 = 0x4B;
/// In pixels to the em, across the range that ttfautohint tunes hints for.
const SIZES: [f32; 8] = [9.0, 12.0, 15.0, 19.0, 24.0, 30.0, 37.0, 45.0];

/// The hinted font `bytes`, without the glyph programs that fail.
pub(super) fn without_faulty_programs(bytes: &[u8]) -> Result<Font> {
    let failed = || Diagnostic::error("the hints that were made for it do not run");
    let mut font = Font::from_bytes(bytes, None)?;
    let mut glyphs = font.table::<Glyf>("glyf")?.0.clone();
    let outlines = FontRef::new(bytes).map_err(|_| failed())?.outline_glyphs();
    let mut has_changed = false;
    for size in SIZES {
        let options = HintingOptions::from(Engine::Interpreter);
        let renderer =
            HintingInstance::new(&outlines, Size::new(size), LocationRef::default(), options);
        let renderer = renderer.map_err(|_| failed())?;
        for (id, glyph) in (0..).zip(&mut glyphs).filter(|(_, glyph)| glyph.components.is_empty()) {
            // A program that is the same at every size needs to run only once.
            let is_due = |program: &Vec<u8>| size == SIZES[0] || program.contains(&MPPEM);
            let outline = outlines
                .get(GlyphId::new(id))
                .filter(|_| glyph.instructions.as_ref().is_some_and(is_due));
            if outline.is_some_and(|outline| {
                outline.draw(DrawSettings::hinted(&renderer, true), &mut NullPen).is_err()
            }) {
                glyph.instructions = None;
                has_changed = true;
            }
        }
    }
    if has_changed {
        font.insert("glyf", Glyf(glyphs));
        return Font::from_bytes(&font.to_bytes()?, None);
    }
    Ok(font)
}
