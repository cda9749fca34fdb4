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

/// What all the names share that some disk takes for one, by ignoring case and normal form.
pub fn folded(name: &str) -> String {
    if name.is_ascii() {
        return name.to_ascii_lowercase();
    }
    // Going through upper case joins the letters that share a capital, such as σ and ς.
    name.to_uppercase().to_lowercase().nfc().collect()
}

/// A file name that means the same on every system, and is `name` itself wherever that does.
/// It has no folders in it. See [the rules of Windows].
///
/// [the rules of Windows]: https://learn.microsoft.com/windows/win32/fileio/naming-a-file
pub fn portable(name: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || "\"*/:<>?\\|".contains(c);
    let mut safe = name.replace(is_forbidden, "_");
    let before_dot = safe.split('.').next().unwrap_or_default();
    if is_device(&before_dot.trim_end().to_lowercase()) {
        safe.insert(0, '_');
    }
    // Windows drops a final dot or space.
    if safe.is_empty() || safe.ends_with(['.', ' ']) {
        safe.push('_');
    }
    safe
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
    fn a_portable_name_has_nothing_that_windows_refuses() {
        let names = ["Sans-Bold.ttf", "a*b?\"<>|:.ufo", "CON.ttf", "Com1 .x", "Conway.otf", ".."];
        let expected =
            ["Sans-Bold.ttf", "a_b______.ufo", "_CON.ttf", "_Com1 .x", "Conway.otf", ".._"];
        assert_eq!(names.map(portable), expected);
    }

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
