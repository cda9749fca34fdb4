//! Text for looking at a script.

use icu_properties::props::{IndicSyllabicCategory, Script};

use super::Face;
use super::characters::{script, syllable_part};

const PHRASES: [(Script, &str); 14] = [
    (Script::Latin, "Sphinx of black quartz, judge my vow"),
    (Script::Latin, "SPHINX OF BLACK QUARTZ"),
    (Script::Latin, "sphinx of black quartz"),
    (Script::Cyrillic, "Съешь же ещё этих мягких французских булок"),
    (Script::Greek, "Ξεσκεπάζω την ψυχοφθόρα βδελυγμία"),
    (Script::Arabic, "نص حكيم له سر قاطع وذو شأن عظيم"),
    (Script::Hebrew, "דג סקרן שט בים מאוכזב ולפתע מצא חברה"),
    (Script::Devanagari, "ऋषियों को सताने वाले दुष्ट राक्षसों के राजा"),
    (Script::Bengali, "আমার সোনার বাংলা আমি তোমায় ভালোবাসি"),
    (Script::Gurmukhi, "ਪੰਜਾਬੀ ਭਾਸ਼ਾ ਗੁਰਮੁਖੀ ਲਿਪੀ ਵਿੱਚ ਲਿਖੀ ਜਾਂਦੀ ਹੈ"),
    (Script::Tamil, "யாதும் ஊரே யாவரும் கேளிர் லக்ஷ்மி ஸ்ரீ"),
    (Script::Thai, "เป็นมนุษย์สุดประเสริฐเลิศคุณค่า"),
    (Script::Hiragana, "いろはにほへと ちりぬるを"),
    (Script::Han, "天地玄黄 宇宙洪荒"),
];

/// The parts that a script of the Brahmic kind builds its syllables from. Other scripts have none.
pub struct SyllableParts {
    pub consonants: Vec<char>,
    pub vowel_signs: Vec<char>,
    /// The sign that joins consonants into a conjunct.
    pub joiner: Option<char>,
}

impl SyllableParts {
    pub fn of(face: &Face<'_>, wanted: Script) -> Self {
        let mut parts = Self { consonants: Vec::new(), vowel_signs: Vec::new(), joiner: None };
        for &character in face.characters.keys().filter(|&&c| script(c) == Some(wanted)) {
            match syllable_part(character) {
                IndicSyllabicCategory::Consonant => parts.consonants.push(character),
                IndicSyllabicCategory::VowelDependent => parts.vowel_signs.push(character),
                IndicSyllabicCategory::Virama | IndicSyllabicCategory::InvisibleStacker => {
                    parts.joiner = Some(character);
                }
                _ => {}
            }
        }
        parts
    }

    /// The first consonant with each vowel sign, and joined to some other consonants.
    fn specimen(&self) -> Option<String> {
        let &first = self.consonants.first()?;
        let mut syllables = Vec::new();
        // The blocks of the Indian scripts share one layout, with the everyday signs in its middle.
        let is_rare = |sign: &&char| {
            matches!(sign, '\u{900}'..='\u{D7F}')
                && !(0x3E..=0x4C).contains(&(**sign as u32 % 0x80))
        };
        for sign in self.vowel_signs.iter().filter(|sign| !is_rare(sign)).take(15) {
            syllables.push(format!("{first}{sign}"));
        }
        if let Some(joiner) = self.joiner {
            for second in self.consonants.iter().take(36).step_by(5) {
                syllables.push(format!("{first}{joiner}{second}"));
            }
        }
        (!syllables.is_empty()).then(|| syllables.join(" "))
    }
}

/// Lines that the font can set in a script of which it has `letters`. There is at least one.
pub fn lines(face: &Face<'_>, script: Script, letters: &[char]) -> Vec<String> {
    let can_set = |text: &str| text.chars().all(|c| c == ' ' || face.characters.contains_key(&c));
    let phrase = PHRASES.iter().find(|(its, text)| *its == script && can_set(text));
    let mut lines: Vec<String> = phrase.iter().map(|(_, text)| (*text).into()).collect();
    lines.extend(SyllableParts::of(face, script).specimen());
    if lines.is_empty() {
        let words: Vec<String> = letters.chunks(5).take(6).map(String::from_iter).collect();
        lines.push(words.join(" "));
    }
    lines
}
