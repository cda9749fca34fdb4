//! What Unicode says of a font's characters.

use icu_properties::props::{
    GeneralCategory, GeneralCategoryGroup, IndicSyllabicCategory, NfdInert, Script,
};
use icu_properties::script::ScriptWithExtensions;
use icu_properties::{CodePointMapData, CodePointSetData, PropertyNamesLong};
use punchcut_model::Map;

use super::Face;

const EUROPEAN: [Script; 3] = [Script::Latin, Script::Greek, Script::Cyrillic];

pub fn category(character: char) -> GeneralCategory {
    CodePointMapData::<GeneralCategory>::new().get(character)
}

pub fn is_mark(character: char) -> bool {
    GeneralCategoryGroup::Mark.contains(category(character))
}

pub fn syllable_part(character: char) -> IndicSyllabicCategory {
    CodePointMapData::<IndicSyllabicCategory>::new().get(character)
}

/// The script of a character, unless it is shared by many, as figures and accents are.
pub fn script(character: char) -> Option<Script> {
    let script = CodePointMapData::<Script>::new().get(character);
    (![Script::Common, Script::Inherited, Script::Unknown].contains(&script)).then_some(script)
}

pub fn script_name(script: Script) -> String {
    PropertyNamesLong::<Script>::new().get(script).unwrap_or("Unknown").replace('_', " ")
}

/// Whether a mark is written with a script. One that names no script is a European accent.
pub fn is_used_with(mark: char, script: Script) -> bool {
    let scripts = ScriptWithExtensions::new();
    let is_general = scripts.has_script(mark, Script::Inherited);
    scripts.has_script(mark, script) || (is_general && EUROPEAN.contains(&script))
}

/// Whether a character is a letter with no accent of its own, and no presentation form.
fn is_plain_letter(character: char) -> bool {
    use GeneralCategory::{LowercaseLetter, OtherLetter, UppercaseLetter};
    let is_presentation_form = matches!(character, 'ª' | 'º' | '\u{FB00}'..='\u{FEFF}');
    matches!(category(character), UppercaseLetter | LowercaseLetter | OtherLetter)
        && CodePointSetData::new::<NfdInert>().contains(character)
        && !is_presentation_form
}

/// The plain letters of each script that the font has. The script that it is made for comes first.
pub fn alphabets(face: &Face<'_>) -> Map<Script, Vec<char>> {
    /// Fewer letters than this are symbols, such as the π and Ω of a Latin font.
    const FEWEST_LETTERS: usize = 12;

    let mut all = Map::<Script, Vec<char>>::default();
    for &letter in face.characters.keys().filter(|&&character| is_plain_letter(character)) {
        if let Some(script) = script(letter) {
            all.entry(script).or_default().push(letter);
        }
    }
    let most = all.values().map(Vec::len).max().unwrap_or(0);
    all.retain(|_, letters| letters.len() >= FEWEST_LETTERS.min(most));
    // Fonts for other scripts have Latin letters too, and are not made for them.
    let is_pan_european = all.keys().filter(|script| EUROPEAN.contains(script)).count() > 1;
    let comes_late = |script: &Script| EUROPEAN.contains(script) != is_pan_european;
    all.sort_by(|first, _, second, _| comes_late(first).cmp(&comes_late(second)));
    all
}
