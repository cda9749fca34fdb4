//! Text to nodes.

use std::borrow::Cow;
use std::ops::Range;

use memchr::{memchr, memchr2, memchr3};
use punchcut_model::limits::NESTING_DEPTH;

use super::{Entry, Fault, Kind, Node};

/// How much of the array or dictionary under a key to leave unread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Skip {
    Nothing,
    /// The dictionaries in it.
    Children,
    All,
}

/// The value at `span` of `text`. `skip` is given each key, and how deep its dictionary lies.
pub fn parse(
    text: &str,
    span: Range<usize>,
    skip: impl Fn(&str, usize) -> Skip,
) -> Result<Node<'_>, Fault> {
    let attempt = |hasty| {
        let mut parser = Parser { text: &text[..span.end], at: span.start, skip: &skip, hasty };
        let node = parser.value(0, false)?;
        // FontLab ends the file with a semicolon.
        parser.take(b';');
        match parser.peek() {
            None => Ok(node),
            Some(_) => Err(parser.expected("the end of the file")),
        }
    };
    // Hasty skipping knows no comments or single quotes, and finds faults late. Both are rare.
    attempt(true).or_else(|_| attempt(false))
}

struct Parser<'a, 's> {
    text: &'a str,
    at: usize,
    skip: &'s dyn Fn(&str, usize) -> Skip,
    hasty: bool,
}

fn is_bare(byte: u8) -> bool {
    const IS_BARE: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], b' ' as usize + 1);
        while byte < table.len() {
            table[byte] =
                !matches!(byte as u8, b'{' | b'}' | b'(' | b')' | b',' | b';' | b'=' | b'"' | b'<');
            byte += 1;
        }
        table
    };
    IS_BARE[usize::from(byte)]
}

impl<'a> Parser<'a, '_> {
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    /// The next byte that is no space or comment.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        // Glyphs puts at most one space or line end before anything.
        match *self.rest() {
            [byte @ (b'!'..=b'.' | b'0'..), ..] => Some(byte),
            [b' ' | b'\n', byte @ (b'!'..=b'.' | b'0'..), ..] => {
                self.at += 1;
                Some(byte)
            }
            _ => self.peek_further(),
        }
    }

    fn peek_further(&mut self) -> Option<u8> {
        loop {
            let rest = self.rest();
            self.at += match rest {
                [b' ' | b'\t'..=b'\r', ..] => 1,
                [b'/', b'/', ..] => memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()),
                [b'/', b'*', body @ ..] => {
                    memchr::memmem::find(body, b"*/").map_or(rest.len(), |end| end + 4)
                }
                _ => return rest.first().copied(),
            };
        }
    }

    #[inline]
    fn take(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    #[cold]
    fn expected(&self, what: &str) -> Fault {
        let message = match self.text[self.at..].chars().next() {
            Some(found) => format!("expected {what}, found '{}'", found.escape_debug()),
            None => format!("expected {what}, but the file ends"),
        };
        Fault { offset: self.at, message }
    }

    fn node(&self, start: usize, kind: Kind<'a>) -> Node<'a> {
        Node { start, raw: &self.text[start..self.at], kind }
    }

    /// A word without quotes, which is what most keys and values are.
    #[inline]
    fn bare_word(&mut self) -> Option<&'a str> {
        let (rest, start) = (self.rest(), self.at);
        let length = rest.iter().position(|&byte| !is_bare(byte)).unwrap_or(rest.len());
        if length == 0 || rest[0] == b'\'' {
            return None;
        }
        self.at += length;
        Some(&self.text[start..self.at])
    }

    #[inline]
    fn value(&mut self, depth: usize, skip_children: bool) -> Result<Node<'a>, Fault> {
        self.peek();
        let start = self.at;
        match self.bare_word() {
            Some(raw) => Ok(Node { start, raw, kind: Kind::Bare }),
            None => self.other_value(depth, skip_children),
        }
    }

    fn other_value(&mut self, depth: usize, skip_children: bool) -> Result<Node<'a>, Fault> {
        let first = self.peek();
        let start = self.at;
        if depth > NESTING_DEPTH {
            let message = format!("values are nested more than {NESTING_DEPTH} deep");
            return Err(Fault { offset: start, message });
        }
        let kind = match first {
            Some(b'{') => Kind::Dict(self.entries(depth, skip_children)?),
            Some(b'(') => Kind::Array(self.items(depth, skip_children)?),
            Some(b'<') => self.data().map(|()| Kind::Data)?,
            _ => return self.string("a value"),
        };
        Ok(self.node(start, kind))
    }

    fn string(&mut self, what: &str) -> Result<Node<'a>, Fault> {
        let start = self.at;
        if let Some(&quote @ (b'"' | b'\'')) = self.rest().first() {
            self.quoted(quote)?;
            return Ok(self.node(start, Kind::Quoted));
        }
        Err(self.expected(what))
    }

    fn quoted(&mut self, quote: u8) -> Result<(), Fault> {
        let rest = self.rest();
        let mut next = 1;
        while let Some(found) = rest.get(next..).and_then(|tail| memchr2(quote, b'\\', tail)) {
            next += found + 1;
            if rest[next - 1] == quote {
                self.at += next;
                return Ok(());
            }
            next += 1;
        }
        Err(Fault { offset: self.at, message: "this string has no closing quote".into() })
    }

    fn data(&mut self) -> Result<(), Fault> {
        let allowed = |byte: &&u8| byte.is_ascii_hexdigit() || byte.is_ascii_whitespace();
        self.at += 1 + self.rest()[1..].iter().take_while(allowed).count();
        if self.take(b'>') { Ok(()) } else { Err(self.expected("a hexadecimal digit or '>'")) }
    }

    fn items(&mut self, depth: usize, skip_children: bool) -> Result<Vec<Node<'a>>, Fault> {
        self.at += 1;
        let mut items = Vec::new();
        while !self.take(b')') {
            items.push(match self.peek() {
                Some(b'{') if skip_children => self.skipped(depth + 1)?,
                _ => self.value(depth + 1, false)?,
            });
            if !self.take(b',') && self.peek() != Some(b')') {
                return Err(self.expected("',' or ')'"));
            }
        }
        Ok(items)
    }

    fn entries(&mut self, depth: usize, skip_children: bool) -> Result<Vec<Entry<'a>>, Fault> {
        self.at += 1;
        let mut entries = Vec::with_capacity(8);
        while !self.take(b'}') {
            let start = self.at;
            let key = match self.bare_word() {
                Some(word) => word.into(),
                None => self.string("a key or '}'")?.text().unwrap_or_default(),
            };
            if !self.take(b'=') {
                return Err(self.expected("'='"));
            }
            let skip = match self.peek() {
                Some(b'{') if skip_children => Skip::All,
                Some(b'{' | b'(') => (self.skip)(&key, depth),
                _ => Skip::Nothing,
            };
            let value = match skip {
                Skip::All => self.skipped(depth + 1)?,
                _ => self.value(depth + 1, skip == Skip::Children)?,
            };
            if !self.take(b';') {
                return Err(self.expected("';'"));
            }
            entries.push(Entry { span: start..self.at, key, value });
        }
        Ok(entries)
    }

    /// Passes a dictionary, or an array that is the value of a key.
    fn skipped(&mut self, depth: usize) -> Result<Node<'a>, Fault> {
        let start = self.at;
        if !self.hasty {
            self.value(depth, false)?;
        } else if self.rest()[0] == b'{' {
            self.pass_dict()?;
        } else {
            // Looking for the semicolon after the array saves counting its parentheses.
            while self.seek(b';')? == b'{' {
                self.pass_dict()?;
            }
            self.at = self.text[..self.at].trim_end().len();
            if !self.text[..self.at].ends_with(')') {
                return Err(self.expected("')'"));
            }
        }
        Ok(self.node(start, Kind::Skipped))
    }

    fn pass_dict(&mut self) -> Result<(), Fault> {
        let mut open = 0_usize;
        loop {
            open = if self.seek(b'}')? == b'{' { open + 1 } else { open - 1 };
            self.at += 1;
            if open == 0 {
                return Ok(());
            }
        }
    }

    /// Goes to the next `{` or `end` outside a string. Format 2 has every node in quotes, so it is
    /// much quicker to count the quotes on the way than to stop at each.
    fn seek(&mut self, end: u8) -> Result<u8, Fault> {
        let mut is_in_string = false;
        loop {
            let rest = self.rest();
            let length = memchr3(b'{', b'\\', end, rest).ok_or_else(|| self.expected("'}'"))?;
            is_in_string ^= rest[..length].iter().fold(false, |odd, &byte| odd ^ (byte == b'"'));
            let step = match rest[length..] {
                [b'\\', b'"' | b'\\', ..] if is_in_string => 2,
                [found, ..] if found != b'\\' && !is_in_string => {
                    self.at += length;
                    return Ok(found);
                }
                _ => 1,
            };
            self.at += length + step;
        }
    }
}

/// The text between quotes. Any line end becomes a line feed.
pub fn unescape(quoted: &str) -> Cow<'_, str> {
    if memchr2(b'\\', b'\r', quoted.as_bytes()).is_none() {
        return quoted.into();
    }
    let quoted = punchcut_xml::text::unix_line_ends(quoted);
    let mut text = String::with_capacity(quoted.len());
    let mut rest = &*quoted;
    while let Some(slash) = memchr(b'\\', rest.as_bytes()) {
        text.push_str(&rest[..slash]);
        rest = &rest[slash + 1..];
        text.extend(escape(&mut rest));
    }
    (text + rest).into()
}

/// The character that an escape stands for, from after its backslash.
fn escape(rest: &mut &str) -> Option<char> {
    fn digits(rest: &mut &str, radix: u32, most: usize) -> u32 {
        let count = rest.chars().take(most).take_while(|c| c.is_digit(radix)).count();
        let (number, tail) = rest.split_at(count);
        *rest = tail;
        u32::from_str_radix(number, radix).unwrap_or(0)
    }
    let first = rest.chars().next()?;
    if first.is_digit(8) {
        return char::from_u32(digits(rest, 8, 3));
    }
    *rest = &rest[first.len_utf8()..];
    if first != 'U' {
        return "abefnrtv"
            .find(first)
            .map_or(Some(first), |index| Some(char::from(b"\x07\x08\x1b\x0c\n\r\t\x0b"[index])));
    }
    let mut code = digits(rest, 16, 4);
    if let (0xD800..0xDC00, Some(mut tail)) = (code, rest.strip_prefix("\\U"))
        && let low @ 0xDC00..0xE000 = digits(&mut tail, 16, 4)
    {
        *rest = tail;
        code = 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
    }
    Some(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
}

pub fn data(raw: &str) -> Vec<u8> {
    let digits: Vec<_> = raw.chars().filter_map(|c| c.to_digit(16)).collect();
    digits.chunks(2).map(|pair| pair.iter().fold(0, |sum, digit| sum * 16 + digit) as u8).collect()
}
