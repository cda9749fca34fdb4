//! Feature code for one location: variable values become numbers, and `variation` blocks become
//! features or go. Every line of a file keeps its number.

mod lex;
mod scalar;

use std::ops::Range;
use std::path::Path;

use punchcut_model::{Designspace, Diagnostic, Features, Map, Position, Result, Set};

use self::lex::{Word, closing, words};
use super::InstanceOptions;

/// Levels of includes, as the feature file specification limits them.
const INCLUDE_DEPTH: usize = 50;
/// Bytes of feature code, with each include counted wherever it appears.
const INCLUDED_BYTES: usize = 1 << 28;

/// What becomes of `include` statements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Includes {
    /// Replace each with its file, so that the font can be saved anywhere.
    Inline,
    /// Replace only those whose files vary, so that messages about the others name their files.
    Keep,
}

pub(super) fn resolve(
    features: &Features,
    designspace: &Designspace,
    position: &Position,
    options: InstanceOptions<'_>,
) -> Result<Features> {
    let folder = features.include_dir.as_deref().unwrap_or(Path::new(""));
    let mut resolver = Resolver {
        designspace,
        position,
        options,
        folder,
        conditions: Map::default(),
        varied: Set::default(),
        size: 0,
    };
    let mut resolved = features.clone();
    if let Some(text) = resolver.file(&features.text, features.file.as_deref(), 0)? {
        resolved.text = text;
    }
    Ok(resolved)
}

struct Resolver<'a> {
    designspace: &'a Designspace,
    position: &'a Position,
    options: InstanceOptions<'a>,
    folder: &'a Path,
    /// Whether each condition set so far holds.
    conditions: Map<String, bool>,
    /// For each feature, the condition set that it follows: as in a variable font, the first that holds.
    varied: Set<(String, String)>,
    size: usize,
}

/// Replacements for ranges of words, and the word at which to go on.
type Edits = (Vec<(Range<usize>, String)>, usize);

impl Resolver<'_> {
    /// The new text, if anything changes.
    fn file(&mut self, code: &str, path: Option<&Path>, depth: usize) -> Result<Option<String>> {
        let words = words(code);
        let (mut edits, mut at) = (Vec::new(), 0);
        while at < words.len() {
            let place = |mut fault: Diagnostic| {
                if fault.place.line.is_none() {
                    fault.place.file = path.map(Path::to_owned);
                    fault.place.line = Some(1 + code[..words[at].span.start].matches('\n').count());
                }
                fault
            };
            let (more, next) =
                self.statement(&words, at, depth).map_err(|error| error.map(place))?;
            edits.extend(more);
            at = next;
        }
        edits.sort_by_key(|edit| edit.0.start);
        let (mut out, mut from) = (String::new(), 0);
        for (range, text) in &edits {
            let span = words[range.start].span.start..words[range.end - 1].span.end;
            out += code.get(from..span.start).unwrap_or_default();
            out += text;
            out.extend(code[span.clone()].matches('\n'));
            from = span.end;
        }
        Ok((!edits.is_empty()).then(|| out + &code[from..]))
    }

    fn statement(&mut self, words: &[Word<'_>], at: usize, depth: usize) -> Result<Edits> {
        let text = |offset: usize| words.get(at + offset).map_or("", |word| word.text);
        let fail = |message: String| Diagnostic::error(message);
        let close = |open, brackets: [&str; 2]| {
            closing(words, at + open, brackets)
                .ok_or_else(|| fail(format!("'{}' is never closed", brackets[0])))
        };
        // A block ends with its brace, its label and a semicolon.
        let block_end = |brace: usize| (brace + 3).min(words.len());
        let replace = |end: usize, text: String| (vec![(at..end, text)], end);
        Ok(match text(0) {
            "include" if text(1) == "(" && text(3) == ")" => match self.include(text(2), depth)? {
                Some(code) => replace(at + if text(4) == ";" { 5 } else { 4 }, code + "\n"),
                None => (Vec::new(), at + 4),
            },
            "(" if text(2) == "=" => {
                let end = close(0, ["(", ")"])?;
                let value = scalar::value(&words[at + 1..end], self.designspace, self.position)
                    .map_err(fail)?;
                replace(end + 1, format!(" {value} "))
            }
            "conditionset" if text(2) == "{" => {
                let end = close(2, ["{", "}"])?;
                let holds = scalar::holds(&words[at + 3..end], self.designspace, self.position)
                    .map_err(fail)?;
                self.conditions.insert(text(1).to_owned(), holds);
                replace(block_end(end), String::new())
            }
            "variation" if text(3) == "{" || (text(3) == "useExtension" && text(4) == "{") => {
                if self.applies(text(1), text(2)).map_err(fail)? {
                    replace(at + 3, format!("feature {}", text(1)))
                } else {
                    let brace = if text(3) == "{" { 3 } else { 4 };
                    replace(block_end(close(brace, ["{", "}"])?), String::new())
                }
            }
            _ => (Vec::new(), at + 1),
        })
    }

    fn applies(&mut self, feature: &str, conditions: &str) -> Result<bool, String> {
        let holds =
            self.conditions.get(conditions).copied().or((conditions == "NULL").then_some(true));
        let holds = holds.ok_or_else(|| format!("there is no conditionset '{conditions}'"))?;
        let applies = holds
            && self.varied.iter().all(|(other, chosen)| other != feature || chosen == conditions);
        if applies {
            self.varied.insert((feature.to_owned(), conditions.to_owned()));
        }
        Ok(applies)
    }

    fn include(&mut self, name: &str, depth: usize) -> Result<Option<String>> {
        let path = self.folder.join(name.trim());
        let code = (self.options.read_include)(&path)?;
        self.size += code.len() + 4096;
        if depth >= INCLUDE_DEPTH || self.size > INCLUDED_BYTES {
            return Err(Diagnostic::error("includes nest too deeply or expand too far")
                .help("check whether a file includes itself")
                .into());
        }
        let resolved = self.file(&code, Some(&path), depth + 1)?;
        Ok(resolved.or((self.options.includes == Includes::Inline).then_some(code)))
    }
}
