//! Reads the values of a config as what their keys call for, and collects every fault.

use std::path::Path;

use punchcut_model::{Diagnostic, Diagnostics, Error, Result};

use super::yaml::{Content, Entry, Node};

/// How alike a known key must be to an unknown one to be suggested, from 0 to 1.
const LIKENESS: f64 = 0.8;

/// User coordinates by axis tag.
pub(crate) type Coordinates = Vec<(String, f64)>;

/// A value that cannot be read is noted as a fault, and reading goes on with an empty one.
pub(super) struct Reader<'a> {
    file: &'a Path,
    warnings: &'a Diagnostics,
    faults: Vec<Diagnostic>,
}

impl<'a> Reader<'a> {
    pub fn new(file: &'a Path, warnings: &'a Diagnostics) -> Self {
        Self { file, warnings, faults: Vec::new() }
    }

    pub fn finish(self) -> Result<()> {
        Error::check(self.faults)
    }

    pub fn fault(&mut self, line: usize, message: impl Into<String>, help: impl Into<String>) {
        self.faults.push(Diagnostic::error(message).file(self.file).line(line).help(help));
    }

    pub fn warn(&self, line: usize, warning: Diagnostic) {
        self.warnings.push(warning.file(self.file).line(line));
    }

    fn mistyped(&mut self, key: &str, node: &Node, wanted: &str, help: &str) {
        let found = match &node.content {
            Content::Empty => "is empty".into(),
            Content::Text(text) => format!("is '{text}'"),
            Content::List(_) => "is a list".into(),
            Content::Map(_) => "has keys".into(),
        };
        self.fault(node.line, format!("'{key}' {found}, and must be {wanted}"), help);
    }

    /// Warns of a key that is not among the `known` ones, and suggests the nearest of them.
    pub fn unknown(&self, entry: &Entry, known: &[&str]) {
        let key = entry.key.to_lowercase();
        let scored = known.iter().map(|name| (strsim::jaro(&key, &name.to_lowercase()), name));
        let help = match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((likeness, name)) if likeness >= LIKENESS => format!("did you mean '{name}'?"),
            _ => "remove it, or correct its spelling".into(),
        };
        let message = format!("the key '{}' is unknown, and was ignored", entry.key);
        let warning = Diagnostic::warning("unknown-config-key", message);
        self.warn(entry.line, warning.help(help));
    }

    pub fn text(&mut self, key: &str, node: &Node) -> String {
        match &node.content {
            Content::Text(text) => return text.clone(),
            Content::Empty => {}
            _ => self.mistyped(key, node, "text", "put quotes around text that has : or [ in it"),
        }
        String::new()
    }

    /// Text that may not be left out.
    pub fn name(&mut self, key: &str, node: &Node) -> String {
        if node.content == Content::Empty || node.content == Content::Text(String::new()) {
            self.fault(node.line, format!("'{key}' is empty"), "give it a value, or remove it");
        }
        self.text(key, node)
    }

    pub fn flag(&mut self, key: &str, node: &Node) -> bool {
        if let Content::Text(text) = &node.content {
            match text.to_lowercase().as_str() {
                "true" | "yes" | "on" | "y" | "1" => return true,
                "false" | "no" | "off" | "n" | "0" => return false,
                _ => {}
            }
        }
        self.mistyped(
            key,
            node,
            "true or false",
            &format!("write '{key}: true' or '{key}: false'"),
        );
        false
    }

    /// A number that fits a font's 16.16 format.
    pub fn number(&mut self, key: &str, node: &Node) -> f64 {
        if let Content::Text(text) = &node.content
            && let Ok(number) = text.trim().parse::<f64>()
            && (-32768.0..32768.0).contains(&number)
        {
            return number;
        }
        self.mistyped(key, node, "a number", "give a number from -32768 to 32767");
        0.0
    }

    pub fn axis_tag(&mut self, tag: &str, line: usize) -> String {
        if !(1..=4).contains(&tag.len()) || !tag.bytes().all(|byte| byte.is_ascii_graphic()) {
            let help = "a tag has up to four ASCII characters, as 'wght' does";
            self.fault(line, format!("'{tag}' is not an axis tag"), help);
        }
        tag.to_owned()
    }

    pub fn coordinates(&mut self, key: &str, node: &Node) -> Coordinates {
        let mut coordinates = Vec::new();
        for entry in self.map(key, node) {
            let tag = self.axis_tag(&entry.key, entry.line);
            coordinates.push((tag, self.number(&entry.key, &entry.value)));
        }
        coordinates
    }

    pub fn list<'n>(&mut self, key: &str, node: &'n Node) -> &'n [Node] {
        match &node.content {
            Content::List(items) => return items,
            Content::Empty => {}
            _ => self.mistyped(key, node, "a list", "start each item on its own line with '- '"),
        }
        &[]
    }

    pub fn map<'n>(&mut self, key: &str, node: &'n Node) -> &'n [Entry] {
        match &node.content {
            Content::Map(entries) => return entries,
            Content::Empty => {}
            _ => self.mistyped(key, node, "keys with values", "write each as 'key: value'"),
        }
        &[]
    }

    /// The values under the `keys` of a map. The first `required` of them must be there.
    pub fn fields<'n, const N: usize>(
        &mut self,
        parent: &str,
        node: &'n Node,
        keys: [&str; N],
        required: usize,
    ) -> [Option<&'n Node>; N] {
        let mut found = [None; N];
        let faults = self.faults.len();
        for entry in self.map(parent, node) {
            match keys.iter().position(|key| *key == entry.key) {
                Some(index) => found[index] = Some(&entry.value),
                None => self.unknown(entry, &keys),
            }
        }
        let is_map = faults == self.faults.len();
        for (key, value) in keys.iter().zip(found).take(required) {
            if is_map && value.is_none() {
                let message = format!("this item of '{parent}' has no '{key}'");
                self.fault(node.line, message, format!("add '{key}: …' to it"));
            }
        }
        found
    }
}
