//! The texts with which two fonts are tried: whatever the rules of either act on.

use punchcut_model::{Map, Set};

use super::Fonts;
use crate::face::Id;
use crate::face::characters::alphabets;
use crate::face::layout::{Lookup, PairClasses};
use crate::face::phrases::{self, SyllableParts};
use crate::face::shaping::Text;

/// Far more than real fonts need. It bounds the time that a huge one takes.
const MOST_PER_LOOKUP: usize = 200_000;

pub(super) fn all(fonts: &Fonts<'_>) -> Vec<Text> {
    let mut texts = Set::<Text>::default();
    for (index, side) in fonts.sides.iter().enumerate() {
        texts.extend(side.face.characters.keys().map(|&character| Text::plain(character)));
        for lookup in side.layout.lookups.iter().filter(|lookup| lookup.feature != "aalt") {
            texts.extend(side.spellings.examples(lookup).take(MOST_PER_LOOKUP));
            texts.extend(class_pairs(fonts, index, lookup));
        }
    }
    // Fonts with an old `kern` table have no lookups to go by.
    let common = || ('A'..='Z').chain('a'..='z').chain(['.', ',']);
    for first in common() {
        texts.extend(common().map(|second| Text::plain(format!("{first}{second}"))));
    }
    let new = fonts.sides[1].face;
    let languages: Set<_> = fonts.sides.iter().flat_map(|side| &side.layout.languages).collect();
    for (&script, letters) in &alphabets(new) {
        texts.extend(syllables(&SyllableParts::of(new, script)).into_iter().map(Text::plain));
        for word in phrases::lines(new, script, letters).iter().flat_map(|line| line.split(' ')) {
            texts.insert(Text::plain(word));
            // A language may have lost a feature that the script's default still has.
            for &&language in &languages {
                let mut text = Text::plain(word);
                text.switches.language = Some(language);
                texts.insert(text);
            }
        }
    }
    // A character that one font lacks is reported as such.
    let is_in_both = |character: char| {
        character == '\u{200D}'
            || fonts.sides.iter().all(|side| side.face.characters.contains_key(&character))
    };
    texts.into_iter().filter(|text| text.characters.chars().all(is_in_both)).collect()
}

/// The shaper reorders syllables, so their rules cannot be spelled from the order of the glyphs.
fn syllables(parts: &SyllableParts) -> Vec<String> {
    let mut all = Vec::new();
    for first in &parts.consonants {
        all.extend(parts.vowel_signs.iter().map(|sign| format!("{first}{sign}")));
        let Some(joiner) = parts.joiner else { continue };
        // Each conjunct gets one of the signs in turn, and is also tried bare.
        for (index, second) in parts.consonants.iter().enumerate() {
            all.push(format!("{first}{joiner}{second}"));
            let sign = parts.vowel_signs.get(index % parts.vowel_signs.len().max(1));
            all.extend(sign.map(|sign| format!("{first}{joiner}{second}{sign}")));
        }
    }
    all
}

/// Pairs that try every class of a lookup against every other.
///
/// Glyphs that share their classes in both fonts are kerned alike, so one stands for all.
fn class_pairs(fonts: &Fonts<'_>, side: usize, lookup: &Lookup) -> Vec<Text> {
    let mut texts = Vec::new();
    for classes in &lookup.rules.pair_classes {
        let firsts = representatives(fonts, side, classes, |classes| &classes.firsts);
        let seconds = representatives(fonts, side, classes, |classes| &classes.seconds);
        let pairs = firsts.iter().flat_map(|&a| seconds.iter().map(move |&b| [a, b]));
        let spellings = &fonts.sides[side].spellings;
        let spelled = pairs.filter_map(|pair| spellings.in_lookup(&pair, lookup, 1));
        texts.extend(spelled.take(MOST_PER_LOOKUP - texts.len()));
    }
    texts
}

fn representatives(
    fonts: &Fonts<'_>,
    side: usize,
    classes: &PairClasses,
    end: impl Fn(&PairClasses) -> &Map<Id, u32>,
) -> Vec<Id> {
    let other_lookups = &fonts.sides[1 - side].layout.lookups;
    let others: Vec<_> = other_lookups.iter().flat_map(|own| &own.rules.pair_classes).collect();
    let spellings = &fonts.sides[side].spellings;
    let mut members: Vec<_> = end(classes)
        .iter()
        .filter_map(|(&id, &class)| Some((spellings.get(id)?, id, class)))
        .collect();
    members.sort_by_key(|(text, ..)| (text.switches.features.len(), text.characters.len(), *text));
    let mut chosen = Map::default();
    for (text, id, class) in members {
        let partner = fonts.pairing.partner(side, id);
        let there: Vec<_> = others.iter().map(|all| end(all).get(&partner?)).collect();
        let script = text.characters.chars().find_map(crate::face::characters::script);
        chosen.entry((class, there, script)).or_insert(id);
    }
    chosen.into_values().collect()
}
