//! Values to text, laid out as Glyphs does it.

use std::fmt::Write;

use punchcut_model::Value;

/// The keys whose arrays go on one line, from format 3 on.
const TUPLES: [&str; 11] = [
    "color", "crop", "origin", "other1", "other2", "place", "pos", "scale", "slant", "target",
    "unicode",
];

/// How a file is spelt.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub line_end: &'static str,
    /// Whether line feeds in strings are written `\012`, as older versions did.
    pub octal_line_feeds: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self { line_end: "\n", octal_line_feeds: false }
    }
}

/// A number without the noise that arithmetic leaves in its last digits.
pub fn number_text(number: f64) -> String {
    let text = format!("{number:.9}");
    match text.trim_end_matches('0').trim_end_matches('.') {
        "-0" => "0".into(),
        trimmed => trimmed.into(),
    }
}

impl Style {
    pub fn of(text: &str) -> Self {
        Self {
            line_end: punchcut_xml::text::line_end(text),
            octal_line_feeds: text.contains("\\012"),
        }
    }

    pub fn text(self, value: &Value) -> String {
        let mut text = String::new();
        self.write("", value, &mut text);
        text
    }

    /// Writes the value of `key`, or an item of the array under it.
    pub(super) fn write(self, key: &str, value: &Value, out: &mut String) {
        match value {
            // Format 2 has hexadecimal code points, which Glyphs leaves bare.
            Value::String(hex) if key == "unicode" && is_hex(hex) => out.push_str(hex),
            Value::String(text) | Value::Date(text) => self.write_string(text, out),
            Value::Integer(number) => _ = write!(out, "{number}"),
            Value::Real(number) => out.push_str(&number_text(*number)),
            Value::Bool(flag) => out.push(if *flag { '1' } else { '0' }),
            Value::Data(bytes) => {
                out.push('<');
                bytes.iter().for_each(|byte| _ = write!(out, "{byte:02x}"));
                out.push('>');
            }
            Value::Array(items) => self.write_array(key, items, out),
            Value::Dict(dict) => {
                out.push('{');
                for (key, value) in dict {
                    out.push_str(self.line_end);
                    self.write_entry(key, value, out);
                }
                out.extend([self.line_end, "}"]);
            }
        }
    }

    pub(super) fn write_entry(self, key: &str, value: &Value, out: &mut String) {
        self.write_string(key, out);
        out.push_str(" = ");
        self.write(key, value, out);
        out.push(';');
    }

    fn write_array(self, key: &str, items: &[Value], out: &mut String) {
        let is_node = key == "nodes" && items.first().is_some_and(|x| x.as_number().is_some());
        let gap = if is_node || TUPLES.contains(&key) { "" } else { self.line_end };
        out.push('(');
        for (index, item) in items.iter().enumerate() {
            out.extend([if index > 0 { "," } else { "" }, gap]);
            self.write(key, item, out);
        }
        out.extend([gap, ")"]);
    }

    fn write_string(self, text: &str, out: &mut String) {
        let plain = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '.');
        let word = text.trim_start_matches('.').starts_with(|c: char| !c.is_ascii_digit());
        if word && text.chars().all(plain) {
            return out.push_str(text);
        }
        out.push('"');
        for character in text.chars() {
            match character {
                '"' | '\\' => out.extend(['\\', character]),
                '\n' if !self.octal_line_feeds => out.push_str(self.line_end),
                '\0'..' ' if character != '\t' => {
                    _ = write!(out, "\\{:03o}", u32::from(character));
                }
                _ => out.push(character),
            }
        }
        out.push('"');
    }
}

fn is_hex(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}
