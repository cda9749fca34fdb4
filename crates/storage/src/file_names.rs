//! [File names](https://unifiedfontobject.org/versions/ufo3/conventions/) that are safe on every system.

use punchcut_model::Set;
use unicode_normalization::UnicodeNormalization;

const MAX_BYTES: usize = 255;
const COUNTER_DIGITS: usize = 15;

/// The names in use in one folder, compared as the most forgetful file system compares them.
#[derive(Default)]
pub struct FileNames {
    taken: Set<String>,
    /// Clashes so far. Counting on from here keeps many alike names from taking quadratic time.
    clashes: u64,
}

fn folded(name: &str) -> String {
    name.to_lowercase().nfc().collect()
}

impl FileNames {
    /// Marks a name as in use. Returns whether it was free.
    pub fn reserve(&mut self, file_name: &str) -> bool {
        self.taken.insert(folded(file_name))
    }

    /// A free file name for `name`, which is in use from now on.
    pub fn claim(&mut self, prefix: &str, name: &str, suffix: &str) -> String {
        let mut candidate = natural(prefix, name, suffix);
        let stem = stem(prefix, name, MAX_BYTES - suffix.len() - COUNTER_DIGITS);
        while !self.reserve(&candidate) {
            self.clashes += 1;
            candidate = format!("{stem}{:0COUNTER_DIGITS$}{suffix}", self.clashes);
        }
        candidate
    }
}

/// The file name for `name` when nothing clashes.
pub fn natural(prefix: &str, name: &str, suffix: &str) -> String {
    stem(prefix, name, MAX_BYTES - suffix.len()) + suffix
}

fn stem(prefix: &str, name: &str, max_bytes: usize) -> String {
    let mut safe = String::new();
    for (index, character) in name.chars().enumerate() {
        let hides = character == '.' && index == 0 && prefix.is_empty();
        if hides || character.is_ascii_control() || "\"*+/:<>?[\\]()|".contains(character) {
            safe.push('_');
        } else {
            safe.push(character);
            safe.extend(character.to_lowercase().ne([character]).then_some('_'));
        }
    }
    let guard = |part: &str| [if is_device(part) { "_" } else { "" }, part].concat();
    let mut stem = prefix.to_owned() + &safe.split('.').map(guard).collect::<Vec<_>>().join(".");
    stem.truncate(stem.floor_char_boundary(max_bytes));
    stem
}

/// Whether Windows reserves the name.
fn is_device(name: &str) -> bool {
    let number = name.strip_prefix("com").or_else(|| name.strip_prefix("lpt"));
    matches!(name, "aux" | "clock$" | "con" | "nul" | "prn")
        || number.is_some_and(|number| matches!(number.as_bytes(), [b'1'..=b'9']))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_follow_the_specification_and_never_clash() {
        let mut names = FileNames::default();
        let claimed =
            ["A", "a_", ".notdef", "con.alt", "f/Ä", "../x"].map(|n| names.claim("", n, ".glif"));
        let expected = ["A_", "a_000000000000001", "_notdef", "_con.alt", "f_Ä_", "_._x"];
        assert_eq!(claimed, expected.map(|stem| format!("{stem}.glif")));
        let long = [(); 2].map(|()| names.claim("", &"é".repeat(300), ".glif"));
        assert!(long[0] != long[1] && long.iter().all(|name| name.len() <= MAX_BYTES));
    }
}
