//! Finds the files that feature code includes.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use punchcut_model::limits::{INCLUDE_DEPTH, INCLUDED_BYTES};
use punchcut_model::{Diagnostic, Error, Features, Map, Result};

use crate::lexer::{Kind, Lexer, Token};
use crate::markers::{Locator, Origin};

/// Reads the text of a file.
pub type ReadFile<'a> = &'a (dyn Fn(&Path) -> Result<String> + Sync);

/// What each include counts for at least, so that the limit also bounds their number.
const LEAST_SIZE: usize = 4096;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IncludedFile {
    pub path: PathBuf,
    pub text: String,
}

fn include_tokens(text: &str) -> Vec<Token<'_>> {
    if !text.contains("include") {
        return Vec::new();
    }
    Lexer::new(text).filter(|token| token.kind == Kind::Include).collect()
}

/// The paths that `text` itself includes, as they are written.
pub fn included_paths(text: &str) -> Vec<&str> {
    include_tokens(text).iter().filter_map(Token::included_path).collect()
}

/// The code with each include replaced by its file, and with [markers](crate::markers) that say
/// where each part is from.
pub fn flatten<'a>(features: &'a Features, read: ReadFile<'_>) -> Result<Cow<'a, str>> {
    if included_paths(&features.text).is_empty() {
        return Ok(features.text.as_str().into());
    }
    let resolver = Resolver::run(features, read);
    Error::check(resolver.faults)?;
    Ok(resolver.flat.into())
}

/// Each file that the code includes, directly or through others, and a fault for each include that
/// could not be followed.
pub fn included_files(
    features: &Features,
    read: ReadFile<'_>,
) -> (Vec<IncludedFile>, Vec<Diagnostic>) {
    let resolver = Resolver::run(features, read);
    let files = resolver.files.into_iter().map(|(path, text)| IncludedFile { path, text });
    (files.collect(), resolver.faults)
}

struct Resolver<'a> {
    features: &'a Features,
    read: ReadFile<'a>,
    files: Map<PathBuf, String>,
    depth: usize,
    size: usize,
    is_past_limit: bool,
    flat: String,
    faults: Vec<Diagnostic>,
}

impl<'a> Resolver<'a> {
    fn run(features: &'a Features, read: ReadFile<'a>) -> Self {
        let mut resolver = Self {
            features,
            read,
            files: Map::default(),
            depth: 0,
            size: 0,
            is_past_limit: false,
            flat: String::new(),
            faults: Vec::new(),
        };
        resolver.append(&features.text, None);
        resolver
    }

    /// Adds `text` to the flat code. It is from `file`, or else the source's own.
    fn append(&mut self, text: &str, file: Option<&Path>) {
        let includes = include_tokens(text);
        if includes.is_empty() {
            self.flat += text;
            return;
        }
        let locator = Locator::new(text);
        let holder = file.or(self.features.file.as_deref());
        let mut copied = 0;
        for token in includes {
            self.flat += &text[copied..token.start];
            copied = token.end();
            match self.include(token.included_path().unwrap_or_default(), holder) {
                // Code that is saved flat would otherwise have two semicolons in a row.
                Ok(true) if text[copied..].starts_with(';') => copied += 1,
                Ok(_) => {}
                Err(fault) => self.faults.push(locator.place(token.start, fault, holder)),
            }
            if self.is_past_limit {
                return;
            }
            let (origin, line) = locator.origin(copied);
            self.flat += &match (origin, file) {
                (Origin::Own, Some(path)) => Origin::File(&path.to_string_lossy()).marker(line),
                _ => origin.marker(line),
            };
        }
        self.flat += &text[copied..];
    }

    /// Adds the file called `name`. Returns whether it ends with a whole statement.
    fn include(&mut self, name: &str, holder: Option<&Path>) -> Result<bool, Diagnostic> {
        let path = self.find(name, holder)?;
        let text = self.files[&path].clone();
        self.size += text.len().max(LEAST_SIZE);
        if self.depth >= INCLUDE_DEPTH || self.size > INCLUDED_BYTES {
            self.is_past_limit = true;
            let fault = Diagnostic::error("includes nest too deeply or expand too far");
            return Err(fault.help("check whether a file includes itself"));
        }
        self.flat += &Origin::File(&path.to_string_lossy()).marker(1);
        self.depth += 1;
        self.append(&text, Some(&path));
        self.depth -= 1;
        self.flat.push('\n');
        let last_line = text.trim_end().lines().next_back().unwrap_or_default();
        Ok(last_line.ends_with(';') && !last_line.contains('#'))
    }

    /// The specification starts a path from the folder that holds the source, and otherwise from
    /// that of the file with the include.
    fn find(&mut self, name: &str, holder: Option<&Path>) -> Result<PathBuf, Diagnostic> {
        // Sources that were written on Windows have backslashes.
        let relative = name.replace('\\', "/");
        let usual = self.features.include_dir.as_deref().unwrap_or(Path::new("")).join(&relative);
        let beside = holder.and_then(Path::parent).map(|folder| folder.join(&relative));
        let mut first_cause = None;
        for path in [Some(usual.clone()), beside].into_iter().flatten() {
            if self.files.contains_key(&path) {
                return Ok(path);
            }
            let edited = self.features.edited_includes.get(&path);
            match edited.map_or_else(|| (self.read)(&path), |(_, now)| Ok(now.clone())) {
                Ok(text) => {
                    self.files.insert(path.clone(), text);
                    return Ok(path);
                }
                Err(error) => first_cause = first_cause.or(error.into_iter().next()),
            }
        }
        let cause = first_cause.map(|fault| fault.message).unwrap_or_default();
        let fault = Diagnostic::error(format!("'{name}' cannot be included: {cause}"));
        Err(fault.help(format!("it was looked for at {}", usual.display())))
    }
}
