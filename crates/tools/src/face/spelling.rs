//! Finds text that brings up a glyph, and text that tries out a rule.

use skrifa::Tag;

use super::characters::{is_mark, script};
use super::layout::{Layout, Lookup, is_usual};
use super::shaping::Text;
use super::{Face, Id};

/// The zero width joiner makes a letter take the form that it has beside another.
const JOINER: char = '\u{200D}';

/// For each glyph that is a character or is substituted for some, text that should give it.
pub struct Spellings(Vec<Option<Text>>);

impl Spellings {
    pub fn new(face: &Face<'_>, layout: &Layout) -> Self {
        let mut spellings = Self(vec![None; face.names.len()]);
        for (&character, &id) in &face.characters {
            // Presentation forms do not join as the letters that they stand for.
            if !character.is_control() && !matches!(character, '\u{FB50}'..='\u{FEFF}') {
                spellings.0[id as usize].get_or_insert_with(|| Text::plain(character));
            }
        }
        // Lookups apply in order, so the input of each rule has been spelled before it is needed.
        for lookup in layout.lookups.iter().filter(|lookup| lookup.feature != "aalt") {
            for rule in &lookup.rules.replacements {
                let Some(output) = rule.output.map(|id| id as usize) else { continue };
                if spellings.0.get(output).is_some_and(Option::is_none) {
                    spellings.0[output] = spellings.in_lookup(&rule.input, lookup, rule.choice);
                }
            }
        }
        spellings
    }

    pub fn get(&self, id: Id) -> Option<&Text> {
        self.0.get(id as usize)?.as_ref()
    }

    /// Text for glyphs in a row, unless one has no spelling or their scripts differ.
    pub fn sequence(&self, glyphs: &[Id]) -> Option<Text> {
        let mut whole = Text::default();
        for &id in glyphs {
            append(&mut whole, self.get(id)?);
        }
        let mut scripts = whole.characters.chars().filter_map(script);
        let first = scripts.next();
        scripts.all(|other| Some(other) == first).then_some(whole)
    }

    /// Text for glyphs in a row, with what it takes for `lookup` to apply.
    pub fn in_lookup(&self, glyphs: &[Id], lookup: &Lookup, choice: u32) -> Option<Text> {
        let mut text = self.sequence(glyphs)?;
        let (joins_before, joins_after) = joins(lookup.feature);
        if joins_before && !text.characters.starts_with(JOINER) {
            text.characters.insert(0, JOINER);
        }
        if joins_after && !text.characters.ends_with(JOINER) {
            text.characters.push(JOINER);
        }
        if !is_usual(lookup.feature) {
            text.switches.set(lookup.feature, choice);
        }
        text.switches.language = lookup.language.or(text.switches.language);
        Some(text)
    }

    /// Texts that try the rules of a lookup, other than kerning by class. They are made on demand.
    pub fn examples<'a>(&'a self, lookup: &'a Lookup) -> impl Iterator<Item = Text> + 'a {
        let rules = &lookup.rules;
        let replaced = rules.replacements.iter().map(|rule| (rule.input.clone(), rule.choice));
        let matched = rules.patterns.iter().flat_map(|pattern| self.variants(pattern));
        let paired = rules.pairs.iter().map(|pair| pair.to_vec());
        let attached = rules.attachments.iter().flat_map(|attachment| {
            let sides = [&attachment.bases, &attachment.marks];
            self.variants(&sides.map(|side| side.iter().copied().collect()))
        });
        let others = matched.chain(paired).chain(attached).map(|glyphs| (glyphs, 1));
        replaced
            .chain(others)
            .filter_map(|(glyphs, choice)| self.in_lookup(&glyphs, lookup, choice))
    }

    /// Sequences that match a pattern, such that each glyph of each place is in one.
    fn variants(&self, pattern: &[Vec<Id>]) -> Vec<Vec<Id>> {
        let mut typical = Vec::new();
        for place in pattern {
            let spelled = place.iter().filter_map(|&id| Some((id, self.get(id)?)));
            let simplest = spelled.min_by_key(|(_, text)| {
                (text.switches.features.len(), text.characters.chars().count())
            });
            let Some((id, _)) = simplest else { return Vec::new() };
            typical.push(id);
        }
        let mut all = vec![typical.clone()];
        for (index, place) in pattern.iter().enumerate() {
            for &id in place.iter().filter(|&&id| id != typical[index]) {
                let mut variant = typical.clone();
                variant[index] = id;
                all.push(variant);
            }
        }
        all
    }
}

/// Whether a feature applies only to letters that join the one before, and the one after.
fn joins(feature: Tag) -> (bool, bool) {
    match &feature.to_be_bytes() {
        b"init" | b"half" => (false, true),
        b"medi" | b"med2" => (true, true),
        b"fina" | b"fin2" | b"fin3" => (true, false),
        _ => (false, false),
    }
}

/// A joiner stands for a missing neighbour, so it goes where a real one arrives.
fn append(whole: &mut Text, part: &Text) {
    let characters = &mut whole.characters;
    if characters.is_empty() {
        characters.push_str(&part.characters);
    } else {
        let was_joined = characters.ends_with(JOINER) && characters.pop().is_some();
        characters.push_str(part.characters.trim_start_matches(JOINER));
        if was_joined && part.characters.chars().all(is_mark) {
            characters.push(JOINER);
        }
    }
    for &(feature, value) in &part.switches.features {
        whole.switches.set(feature, value);
    }
    whole.switches.language = whole.switches.language.or(part.switches.language);
}
