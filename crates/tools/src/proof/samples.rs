//! The texts that a proof sets: for each script, feature, mark and kerning group.

use icu_properties::props::Script;
use punchcut_model::{Map, Set};
use serde_json::{Value, json};
use skrifa::Tag;

use super::font::private_character;
use crate::face::characters::{alphabets, is_mark, is_used_with, script};
use crate::face::layout::{Layout, Lookup, is_usual};
use crate::face::phrases::{self, SyllableParts};
use crate::face::shaping::{Shaper, Text, language_code};
use crate::face::spelling::Spellings;
use crate::face::{Face, Id};
use crate::kern::Sample;

/// How many samples a feature gets, and how many texts are tried to find them.
const SAMPLES: usize = 14;
const TRIALS: usize = 400;
/// Texts that many fonts kern or join, some by rules too indirect to be spelled.
const WELL_KNOWN: [&str; 9] = ["AV", "To", "Ty", "LT", "r.", "Wa", "1/2", "الله", "لله"];
/// How many letters each mark is set on.
const BASES: usize = 52;

/// What the page starts with: a line or two in each script of the font.
pub(super) fn text(face: &Face<'_>) -> String {
    let mut lines = Vec::new();
    for (&script, letters) in alphabets(face).iter().take(4) {
        lines.extend(phrases::lines(face, script, letters));
    }
    if lines.is_empty() {
        lines.push(face.characters.keys().filter(|c| !c.is_control()).take(30).collect());
    }
    lines.join("\n")
}

/// Each mark on the letters of its script.
pub(super) fn marks(face: &Face<'_>) -> Value {
    let mut alphabets = alphabets(face);
    for (&script, letters) in &mut alphabets {
        let consonants = SyllableParts::of(face, script).consonants;
        if !consonants.is_empty() {
            *letters = consonants;
        }
    }
    let mut rows = Vec::new();
    for (&mark, &id) in face.characters.iter().filter(|(character, _)| is_mark(**character)) {
        let Some((_, letters)) = alphabets.iter().find(|(own, _)| is_used_with(mark, **own)) else {
            continue;
        };
        let pairs: Vec<_> =
            letters.iter().take(BASES).map(|base| format!("{base}{mark}")).collect();
        rows.push(json!({ "name": face.glyph_name(id), "text": pairs.join(" ") }));
    }
    // The marks of the script that the font is made for come first.
    let is_european = alphabets.first().is_some_and(|(first, _)| *first == Script::Latin);
    if !is_european {
        let is_ascii = |row: &Value| {
            row["text"].as_str().is_some_and(|t| t.starts_with(|c: char| c.is_ascii()))
        };
        rows.sort_by_key(is_ascii);
    }
    rows.into()
}

/// Each feature, with texts that come out differently with it and without it.
pub(super) fn features(face: &Face<'_>, layout: &Layout, spellings: &Spellings) -> Value {
    let style = face.at(&[]);
    let mut shaper = Shaper::new(&style);
    let mut all = Vec::new();
    for (&tag, name) in &layout.features {
        let lookups: Vec<_> = layout.lookups.iter().filter(|own| own.feature == tag).collect();
        let mut found = Set::default();
        for text in candidates(face, &lookups, spellings) {
            if found.len() < SAMPLES && is_changed_by(tag, &text, &mut shaper) {
                found.insert(text);
            }
        }
        let mut samples = Vec::new();
        for Text { characters, switches } in found {
            let features = switches.features.iter().map(|(tag, on)| json!([tag.to_string(), on]));
            samples.push(json!({
                "text": characters,
                "features": features.collect::<Value>(),
                "language": switches.language.and_then(language_code),
            }));
        }
        let (usual, tag) = (is_usual(tag), tag.to_string());
        all.push(json!({ "tag": tag, "name": name, "usual": usual, "samples": samples }));
    }
    all.into()
}

fn is_changed_by(feature: Tag, text: &Text, shaper: &mut Shaper<'_>) -> bool {
    let mut without = text.clone();
    without.switches.set(feature, 0);
    shaper.shape(text) != shaper.shape(&without)
}

/// Texts that may show the lookups of a feature, the plainest first.
fn candidates(face: &Face<'_>, lookups: &[&Lookup], spellings: &Spellings) -> Vec<Text> {
    let share = (TRIALS / lookups.len().max(1)).max(2);
    let mut texts = Vec::new();
    for lookup in lookups {
        let is_for_words =
            ["kern", "frac", "liga", "dlig", "rlig"].iter().any(|tag| lookup.feature == *tag);
        for word in WELL_KNOWN.into_iter().filter(|_| is_for_words) {
            let text = spellings.in_lookup(&[], lookup, 1).unwrap_or_default();
            texts.push(Text { characters: word.into(), ..text });
        }
        texts.extend(spellings.examples(lookup).take(share));
        for classes in &lookup.rules.pair_classes {
            let pairs = classes.firsts.keys().zip(classes.seconds.keys().cycle()).take(share);
            texts.extend(pairs.filter_map(|(&a, &b)| spellings.in_lookup(&[a, b], lookup, 1)));
        }
    }
    // A reph or a form below the base appears only with a consonant to carry it.
    for text in &mut texts {
        let Some(own) = text.characters.chars().find_map(script) else { continue };
        match &lookups[0].feature.to_be_bytes() {
            b"rphf" => text.characters.extend(first_consonant(face, own)),
            b"blwf" | b"pstf" | b"pref" => {
                let carrier = String::from_iter(first_consonant(face, own));
                text.characters.insert_str(0, &carrier);
            }
            _ => {}
        }
    }
    texts.retain(|text| {
        text.characters.chars().all(|c| c == '\u{200D}' || face.characters.contains_key(&c))
    });
    texts.sort_by_key(|text| {
        let starts_with_mark = text.characters.starts_with(is_mark);
        (starts_with_mark, text.switches.features.len(), !text.characters.is_ascii())
    });
    texts
}

fn first_consonant(face: &Face<'_>, script: Script) -> Option<char> {
    SyllableParts::of(face, script).consonants.first().copied()
}

/// For each line of kerning strings, every pair of it, set between its controls where it can be.
pub(super) fn kerning(
    face: &Face<'_>,
    layout: &Layout,
    spellings: &Spellings,
    lines: &[Vec<Sample>],
) -> Value {
    let ids: Map<&str, Id> = face.names.iter().map(|name| name.as_str()).zip(0..).collect();
    let id = |sample: &Sample| ids.get(sample.name.as_str()).copied();
    let mut rows = Map::<Id, (Option<Id>, Set<Id>)>::default();
    for line in lines {
        let [control, _, first, seconds @ ..] = &line[..] else { continue };
        rows.extend(
            id(first).map(|left| (left, (id(control), seconds.iter().filter_map(id).collect()))),
        );
    }
    if rows.is_empty() {
        let control = face.characters.get(&'H').copied();
        for [left, right] in kerned_pairs(layout) {
            rows.entry(left).or_insert((control, Set::default())).1.insert(right);
        }
        rows.sort_keys();
    }
    let mut all = Vec::new();
    for (left, (control, rights)) in rows {
        let pairs: Vec<_> = rights
            .iter()
            .filter_map(|&right| spell_pair(spellings, [left, right], control))
            .collect();
        if !pairs.is_empty() {
            all.push(json!({ "name": face.glyph_name(left), "text": pairs.join(" ") }));
        }
    }
    all.into()
}

/// For a font without kerning groups: its pairs of glyphs, and the first glyphs of its classes.
fn kerned_pairs(layout: &Layout) -> Vec<[Id; 2]> {
    let leaders = |classes: &Map<Id, u32>| {
        let mut seen = Set::default();
        Vec::from_iter(classes.iter().filter(|(_, class)| seen.insert(**class)).map(|(id, _)| *id))
    };
    let mut pairs = Vec::new();
    for lookup in layout.lookups.iter().filter(|lookup| is_usual(lookup.feature)) {
        for classes in &lookup.rules.pair_classes {
            let seconds = leaders(&classes.seconds);
            for first in leaders(&classes.firsts) {
                pairs.extend(seconds.iter().map(|&second| [first, second]));
            }
        }
        pairs.extend(&lookup.rules.pairs);
    }
    pairs
}

/// There is no text for a pair of two scripts, which no browser kerns.
fn spell_pair(spellings: &Spellings, pair: [Id; 2], control: Option<Id>) -> Option<String> {
    let framed: Vec<Id> = control.into_iter().chain(pair).chain(control).collect();
    let is_spelled = pair.iter().all(|&id| spellings.get(id).is_some());
    let text = spellings.sequence(&framed).or_else(|| spellings.sequence(&pair));
    match text {
        Some(text) if text.switches == Default::default() => Some(text.characters),
        None if is_spelled => None,
        _ => framed.into_iter().map(private_character).collect(),
    }
}
