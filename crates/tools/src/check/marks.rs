//! Marks that cannot attach to the letters of their script.

use icu_properties::props::{GeneralCategory, IndicSyllabicCategory};
use punchcut_model::{Diagnostic, Map};

use crate::face::characters::{alphabets, category, is_used_with, script_name, syllable_part};
use crate::face::marks::{self, Attachment};
use crate::face::shaping::{Shaper, Text};
use crate::face::{Face, Id};

/// A letter is expected to take a mark if this share of its script's letters do. Few fonts let an
/// ogonek or a horn attach to every letter, and none needs to.
const MOST_LETTERS: f64 = 0.9;

struct Trial<'a> {
    face: &'a Face<'a>,
    attachments: Vec<Attachment>,
    shaper: Shaper<'a>,
}

impl Trial<'_> {
    fn has_anchors(&self, base: Id, mark: Id) -> bool {
        self.attachments.iter().any(|pair| pair.marks.contains(&mark) && pair.bases.contains(&base))
    }

    /// Whether the font does anything to put a mark on a letter.
    fn attaches(&mut self, letter: char, mark: char) -> bool {
        let [base, own] = [letter, mark].map(|character| self.face.characters[&character]);
        if self.has_anchors(base, own) {
            return true;
        }
        // Features may put other glyphs in their place, join them, or move the mark by hand.
        let mut run = self.shaper.shape(&Text::plain(format!("{letter}{mark}")));
        if run.is_right_to_left {
            run.glyphs.reverse();
        }
        let [before @ .., last] = &run.glyphs[..] else { return true };
        let unmoved_x = if run.is_right_to_left { 0 } else { run.width };
        let is_moved = (last.x, last.y) != (unmoved_x, 0) && !self.attachments.is_empty();
        before.is_empty() || is_moved || before.iter().any(|to| self.has_anchors(to.id, last.id))
    }
}

fn is_visible_mark(character: char) -> bool {
    let is_selector = matches!(character, '\u{34F}' | '\u{FE00}'..='\u{FE0F}' | '\u{E0100}'..);
    // Marks that span two letters or strike through one have nothing to attach to.
    let is_loose = matches!(character, '\u{334}'..='\u{338}' | '\u{35C}'..='\u{362}' | '\u{FE20}'..='\u{FE2F}');
    category(character) == GeneralCategory::NonspacingMark && !is_selector && !is_loose
}

/// In Brahmic scripts, marks go on consonants. Independent vowels take few, and other letters none.
fn takes_marks(letter: char, has_consonants: bool) -> bool {
    !has_consonants || syllable_part(letter) == IndicSyllabicCategory::Consonant
}

pub(super) fn review(face: &Face<'_>, warn: &impl Fn(Diagnostic)) {
    let style = face.at(&[]);
    let mut trial = Trial { face, attachments: marks::of_font(face), shaper: Shaper::new(&style) };
    let mut alphabets = alphabets(face);
    for letters in alphabets.values_mut() {
        let has_consonants = letters.iter().any(|&letter| takes_marks(letter, true));
        letters.retain(|&letter| takes_marks(letter, has_consonants));
    }
    let name = |character: char| face.glyph_name(face.characters[&character]);

    let mut refused = Map::<char, Vec<&str>>::default();
    for &mark in face.characters.keys().filter(|&&mark| is_visible_mark(mark)) {
        let (mut scripts, mut is_ever_attached) = (Vec::new(), false);
        for (&script, letters) in alphabets.iter().filter(|(own, _)| is_used_with(mark, **own)) {
            scripts.push(script_name(script));
            let allowed = ((1.0 - MOST_LETTERS) * letters.len() as f64) as usize;
            let mut failures = Vec::new();
            for &letter in letters {
                match trial.attaches(letter, mark) {
                    true => is_ever_attached = true,
                    false => failures.push(letter),
                }
                if is_ever_attached && failures.len() > allowed {
                    break;
                }
            }
            if failures.len() <= allowed {
                failures
                    .iter()
                    .for_each(|&letter| refused.entry(letter).or_default().push(name(mark)));
            }
        }
        if !scripts.is_empty() && !is_ever_attached {
            let message = format!("this mark attaches to no {} letter", scripts.join(" or "));
            let help = "give the mark an anchor such as '_top', and the letters its partner 'top'";
            warn(Diagnostic::warning("unattached-mark", message).glyph(name(mark)).help(help));
        }
    }
    for (letter, marks) in refused {
        let listed = crate::listed(&marks);
        let message =
            format!("{listed} cannot attach to it, but can to most letters of its script");
        let help = "add the anchor that those letters have";
        warn(Diagnostic::warning("missing-base-anchor", message).glyph(name(letter)).help(help));
    }
}
