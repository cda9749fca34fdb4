//! Hides from the hinter the sample letters that tell it nothing new.
//!
//! The hinter finds a script's alignment zones by measuring some fifty sample letters, and it
//! does that again for every glyph at every size, which is most of its work. A zone is a median,
//! so a few of the letters give the same one. The others get spare code points of their script
//! while the font is hinted. The hinter's own analysis confirms that nothing changes by that.

use std::collections::{BTreeMap, BTreeSet};

use hinter_skrifa::outline::autohint::{GlyphStyle, GlyphStyles, StyleClass, UnscaledStyleMetrics};
use hinter_skrifa::prelude::Size;
use hinter_skrifa::{FontRef, GlyphId, MetadataProvider};
use icu_properties::CodePointMapData;
use icu_properties::props::Script;
use punchcut_tables::Font;
use write_fonts::tables::cmap::Cmap;

type Characters = BTreeMap<char, u32>;

/// The font with a character map under which it is hinted alike and sooner, if one is found.
pub(super) fn with_fewer_samples(font: &Font) -> Option<Vec<u8>> {
    let original = font.to_bytes().ok()?;
    let mut characters = characters(&original)?;
    let styles = glyph_styles(&original)?;
    let classes = styles.iter().filter_map(|style| style.style_class());
    let classes: BTreeMap<_, _> = classes.map(|class| (class.index, class)).collect();
    let classes: Vec<_> = classes.into_values().collect();

    let mut kept = characters.clone();
    for letters in scripts(&classes) {
        let of_script: Vec<_> =
            classes.iter().copied().filter(|class| samples(class) == letters).collect();
        let wanted = measures(&original, &of_script)?;
        let mut spares = Spares::for_letters(font, &letters, &characters)?;
        for letter in slowest_first(&original, letters)? {
            let Some(glyph) = kept.remove(&letter) else { continue };
            let is_idle = measures(&mapped(font, &kept)?, &of_script)? == wanted;
            let spare = if is_idle { spares.take_like(letter) } else { None };
            characters.extend(spare.map(|spare| (spare, glyph)));
            kept.insert(spare.unwrap_or(letter), glyph);
        }
    }
    let thinned = mapped(font, &kept)?;
    let is_alike = glyph_styles(&thinned)? == styles
        && measures(&thinned, &classes)? == measures(&original, &classes)?;
    is_alike.then_some(thinned)
}

/// The letters that the zones of a style are measured on.
fn samples(class: &StyleClass) -> BTreeSet<char> {
    class
        .script
        .blues
        .iter()
        .flat_map(|(letters, _)| letters.chars())
        .filter(|&c| c != ' ')
        .collect()
}

/// The samples of each script. Its small capitals and the like are styles with the same ones.
fn scripts(classes: &[&StyleClass]) -> BTreeSet<BTreeSet<char>> {
    classes.iter().map(|class| samples(class)).filter(|letters| !letters.is_empty()).collect()
}

/// The letters that are tried last are those that stay, so they should be the simplest.
fn slowest_first(bytes: &[u8], letters: BTreeSet<char>) -> Option<Vec<char>> {
    let font = FontRef::new(bytes).ok()?;
    let mut letters = Vec::from_iter(letters);
    letters.sort_by_cached_key(|&letter| {
        let mut segments = Vec::new();
        let glyph = font.charmap().map(letter).and_then(|id| font.outline_glyphs().get(id));
        glyph.and_then(|glyph| glyph.draw(Size::unscaled(), &mut segments).ok());
        std::cmp::Reverse(segments.len())
    });
    Some(letters)
}

pub(super) fn characters(bytes: &[u8]) -> Option<Characters> {
    let mappings = FontRef::new(bytes).ok()?.charmap().mappings();
    mappings.map(|(code, glyph)| Some((char::from_u32(code)?, glyph.to_u32()))).collect()
}

/// The font with another character map.
pub(super) fn mapped(font: &Font, characters: &Characters) -> Option<Vec<u8>> {
    let mappings = characters.iter().map(|(&character, &glyph)| (character, glyph.into()));
    let mut font = font.clone();
    font.set_data("cmap", write_fonts::dump_table(&Cmap::from_mappings(mappings).ok()?).ok()?);
    font.to_bytes().ok()
}

/// The script and kind of each glyph, as the hinter sees them.
pub(super) fn glyph_styles(bytes: &[u8]) -> Option<Vec<GlyphStyle>> {
    let styles = GlyphStyles::new(&FontRef::new(bytes).ok()?.outline_glyphs());
    Some((0..).map_while(|glyph| styles.get(GlyphId::new(glyph))).collect())
}

/// The zones and stems of some styles. They can be compared only as text.
fn measures(bytes: &[u8], classes: &[&StyleClass]) -> Option<Vec<String>> {
    let font = FontRef::new(bytes).ok()?;
    let describe = |class: &&StyleClass| {
        let metrics = UnscaledStyleMetrics::new(&font, &[], class);
        let axes = [metrics.horizontal_metrics(), metrics.vertical_metrics()];
        format!("{:?}", axes.map(|axis| (axis.widths(), axis.blues())))
    };
    Some(classes.iter().map(describe).collect())
}

/// The style that the hinter gives to some sample letters, and to code points that are free.
struct Spares {
    letters: BTreeMap<char, GlyphStyle>,
    free: Vec<(char, GlyphStyle)>,
}

impl Spares {
    fn for_letters(font: &Font, letters: &BTreeSet<char>, taken: &Characters) -> Option<Self> {
        let scripts = CodePointMapData::<Script>::new();
        let codes = scripts.iter_ranges_for_value(scripts.get(*letters.first()?)).flatten();
        let free = codes
            .filter_map(char::from_u32)
            .filter(|c| !taken.contains_key(c) && !letters.contains(c));
        let asked: Vec<_> = letters.iter().copied().chain(free.take(4 * letters.len())).collect();

        // The hinter is asked through a font that has one glyph for each, and no substitutions.
        let mut probe = font.clone();
        probe.remove("GSUB");
        probe.set_field("maxp", "numGlyphs", (asked.len() + 1) as f64).ok()?;
        let styles = glyph_styles(&mapped(&probe, &asked.iter().copied().zip(1..).collect())?)?;
        let mut styled = asked.into_iter().zip(styles.into_iter().skip(1));
        Some(Self {
            letters: styled.by_ref().take(letters.len()).collect(),
            free: styled.collect(),
        })
    }

    fn take_like(&mut self, letter: char) -> Option<char> {
        let style = self.letters.get(&letter)?;
        let index = self.free.iter().position(|(_, own)| own == style)?;
        Some(self.free.remove(index).0)
    }
}
