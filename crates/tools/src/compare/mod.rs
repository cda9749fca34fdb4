//! How two compiled fonts differ to a reader.

mod entries;
mod glyphs;
mod ink;
mod locations;
pub mod page;
mod paints;
mod pairing;
mod report;
mod texts;
mod words;

use punchcut_model::{Name, Result, Set};

use self::entries::Entry;
use self::glyphs::GlyphChange;
pub use self::ink::InkChange;
pub use self::locations::Location;
use self::pairing::Pairing;
use self::words::Word;
use crate::Selection;
use crate::face::layout::Layout;
use crate::face::spelling::Spellings;
use crate::face::{Face, Style};

/// Converting curves and rounding each move an outline by up to a thousandth of the em.
const USUAL_TOLERANCE: f64 = 0.0025;

/// What to compare.
#[derive(Clone, Default)]
pub struct Options {
    /// Only these glyphs, and the words that use them.
    pub selection: Selection,
    /// How many units an outline may move unreported.
    pub tolerance: Option<f64>,
    /// Compare only words, at these locations. It is for fonts whose sources are compared too.
    pub only_words_at: Option<Vec<Location>>,
}

/// One of the two fonts, with what is known of it.
struct Side<'a> {
    face: &'a Face<'a>,
    layout: Layout,
    spellings: Spellings,
    /// The font at each location.
    styles: Vec<Style<'a>>,
    /// The advance of each glyph at each location.
    advances: Vec<Vec<f64>>,
    is_mark: Vec<bool>,
    /// Turns this font's units into those of the new one.
    scale: f64,
}

impl<'a> Side<'a> {
    fn new(face: &'a Face<'a>, locations: &[Location], em: f64) -> Self {
        let layout = Layout::of(face);
        let styles: Vec<_> = locations.iter().map(|location| face.at(&location.setting)).collect();
        Self {
            spellings: Spellings::new(face, &layout),
            advances: styles.iter().map(Style::advances).collect(),
            is_mark: face.mark_flags(),
            scale: em / face.em,
            face,
            layout,
            styles,
        }
    }

    fn advance(&self, id: u32, location: usize) -> f64 {
        self.advances[location].get(id as usize).copied().unwrap_or(0.0) * self.scale
    }

    fn outline(&self, id: u32, location: usize) -> kurbo::BezPath {
        kurbo::Affine::scale(self.scale) * self.styles[location].outline(id)
    }
}

/// The old font and the new one, ready to be compared.
struct Fonts<'a> {
    sides: [Side<'a>; 2],
    locations: Vec<Location>,
    pairing: Pairing,
    em: f64,
    /// Whether both were built alike, so that even one unit is a real change.
    is_exact: bool,
}

impl Fonts<'_> {
    /// By how much a position may differ unreported. Compilers round variations differently.
    fn slack(&self, location: usize) -> f64 {
        let is_default = |side: &Side<'_>| {
            side.scale == 1.0
                && side.styles[location].location.coords().iter().all(|c| c.to_bits() == 0)
        };
        if self.is_exact || self.sides.iter().all(is_default) { 0.5 } else { 1.5 }
    }
}

/// What differs between two fonts, the most visible first.
pub struct Comparison<'a> {
    fonts: Fonts<'a>,
    glyphs: Vec<GlyphChange>,
    words: Vec<Word>,
    entries: Vec<Entry>,
}

impl<'a> Comparison<'a> {
    /// Fails if a pattern of the selection matches no glyph of fonts that are compared in full.
    pub fn new(old: &'a Face<'a>, new: &'a Face<'a>, options: &Options) -> Result<Self> {
        let is_exact = options.only_words_at.is_some();
        let locations =
            options.only_words_at.clone().unwrap_or_else(|| locations::shared(old, new));
        let sides: [Side<'a>; 2] = rayon::join(
            || Side::new(old, &locations, new.em),
            || Side::new(new, &locations, new.em),
        )
        .into();
        let fonts = Fonts { pairing: Pairing::new(&sides), sides, locations, em: new.em, is_exact };

        let mut selection = options.selection.clone();
        let names: Set<Name> = new.names.iter().chain(&old.names).cloned().collect();
        let name_in = |face: &Face<'_>, character| {
            face.characters.get(&character).map(|&id| Name::from(face.glyph_name(id)))
        };
        selection.resolve_characters(
            |name| names.contains(name),
            |character| name_in(new, character).or(name_in(old, character)),
        );
        let mut comparison =
            Self { glyphs: Vec::new(), words: Vec::new(), entries: Vec::new(), fonts };
        if !is_exact {
            selection.glyph_names(names)?;
            let tolerance = options.tolerance.unwrap_or(USUAL_TOLERANCE * new.em);
            comparison.glyphs = glyphs::changes(&comparison.fonts, &selection, tolerance);
            if selection.glyphs.is_empty() {
                comparison.entries = entries::changes(&comparison.fonts);
            }
        }
        comparison.words = words::changes(&comparison.fonts, &selection);
        Ok(comparison)
    }

    /// Whether nothing was found to differ.
    pub fn is_empty(&self) -> bool {
        self.glyphs.is_empty() && self.words.is_empty() && self.entries.is_empty()
    }
}
