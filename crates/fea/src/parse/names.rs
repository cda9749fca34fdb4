//! Strings for the `name` table, and the parameters of features, which mostly are such strings.

use super::{Parsed, Parser};
use crate::lexer::{Kind, Token};
use crate::syntax::{CharacterVariant, NamePiece, NameString, StatementKind, Tag};

const MACINTOSH: u16 = 1;
const WINDOWS: u16 = 3;
const WINDOWS_ENGLISH: [u16; 3] = [WINDOWS, 1, 0x409];

impl<'a> Parser<'a, '_> {
    /// An ID. Here alone, a leading zero makes a number octal.
    pub(super) fn identifier(&mut self, most: u32, what: &str) -> Parsed<u32> {
        let token = self.peek();
        let octal =
            token.text.strip_prefix('0').and_then(|digits| u32::from_str_radix(digits, 8).ok());
        let Some(number) = octal.map(f64::from).or(token.number()) else {
            return self.expected(what);
        };
        self.advance();
        Ok(self.within(token.start, number, 0.0..=most.into(), what)? as u32)
    }

    pub(super) fn string(&mut self) -> Parsed<&'a str> {
        if self.peek().kind != Kind::String {
            return self.expected("text in double quotes");
        }
        Ok(self.advance().text.trim_matches('"'))
    }

    /// `[PLATFORM [ENCODING LANGUAGE]] "TEXT"`
    pub(super) fn name_string(&mut self) -> Parsed<NameString> {
        let at = self.peek().start;
        let mut ids = Vec::new();
        while self.peek().kind == Kind::Number {
            ids.push(self.identifier(0xFFFF, "an ID")? as u16);
        }
        // feaLib takes a Windows encoding or language of 0 for one that is not given.
        let or_usual = |id: u16, index: usize| if id == 0 { WINDOWS_ENGLISH[index] } else { id };
        let locale = match ids[..] {
            [] | [WINDOWS] => WINDOWS_ENGLISH,
            [WINDOWS, encoding, language] => {
                [WINDOWS, or_usual(encoding, 1), or_usual(language, 2)]
            }
            [MACINTOSH] => [MACINTOSH, 0, 0],
            [MACINTOSH, encoding, language] => [MACINTOSH, encoding, language],
            _ => {
                let message =
                    "a name takes the platform 1 or 3, alone or with an encoding and a language";
                return self.fail(at, message);
            }
        };
        let text = self.string()?.replace(['\r', '\n'], "");
        match unescape(&text, locale[0]) {
            Some(pieces) => Ok(NameString { at, locale, pieces }),
            None => self.fail(at, "the escapes of this name spell half of a character"),
        }
    }

    /// `{ name ...; name ...; }`
    pub(super) fn name_block(&mut self) -> Parsed<Vec<NameString>> {
        let mut names = Vec::new();
        self.braced(|parser| {
            parser.expect("name")?;
            names.push(parser.name_string()?);
            parser.expect_semicolon()
        })?;
        Ok(names)
    }

    /// A statement that only some features take. `feature` is the one that it stands directly in.
    pub(super) fn feature_parameters(
        &mut self,
        keyword: Token<'a>,
        feature: Option<Tag>,
    ) -> Parsed<StatementKind<'a>> {
        let (is_allowed, features) = match (keyword.text, &feature.unwrap_or_default()) {
            ("featureNames", tag) => (is_numbered(tag, b"ss", 20), "the features ss01 to ss20"),
            ("cvParameters", tag) => (is_numbered(tag, b"cv", 99), "the features cv01 to cv99"),
            (_, tag) => (tag == b"size", "the feature 'size'"),
        };
        let statement = match keyword.text {
            "featureNames" => StatementKind::FeatureNames(self.name_block()?),
            "sizemenuname" => StatementKind::FeatureNames(vec![self.name_string()?]),
            "cvParameters" => StatementKind::CharacterVariant(Box::new(self.character_variant()?)),
            _ => StatementKind::SizeParameters(self.size_parameters()?),
        };
        if is_allowed {
            return Ok(statement);
        }
        // Glyphs lets any feature have a label, so this must not stop a build.
        let message = format!("'{}' is left out, since only {features} can have it", keyword.text);
        self.faults.warning(keyword.start, message);
        Ok(StatementKind::FeatureNames(Vec::new()))
    }

    fn character_variant(&mut self) -> Parsed<CharacterVariant> {
        let mut variant = CharacterVariant::default();
        self.braced(|parser| {
            if parser.accept("FeatUILabelNameID") {
                variant.label.extend(parser.name_block()?);
            } else if parser.accept("FeatUITooltipTextNameID") {
                variant.tooltip.extend(parser.name_block()?);
            } else if parser.accept("SampleTextNameID") {
                variant.sample.extend(parser.name_block()?);
            } else if parser.accept("ParamUILabelNameID") {
                variant.parameters.push(parser.name_block()?);
            } else if parser.accept("Character") {
                variant.characters.push(parser.identifier(0xFF_FFFF, "a code point")?);
            } else {
                return parser.expected("a statement such as 'FeatUILabelNameID' or 'Character'");
            }
            parser.expect_semicolon()
        })?;
        Ok(variant)
    }

    fn size_parameters(&mut self) -> Parsed<[u16; 4]> {
        let (size, subfamily) = (self.decipoints()?, self.unsigned("a subfamily")?);
        if self.is_at_ending() && subfamily == 0 {
            return Ok([size, 0, 0, 0]);
        }
        Ok([size, subfamily, self.decipoints()?, self.decipoints()?])
    }

    /// A size with a decimal point is in points, and one without is in tenths.
    fn decipoints(&mut self) -> Parsed<u16> {
        if !self.peek().text.contains('.') {
            return self.unsigned("a size");
        }
        Ok(punchcut_model::round(10.0 * self.real(0.0..=6553.5, "a size")?) as u16)
    }
}

fn is_numbered(tag: &Tag, prefix: &[u8; 2], most: u8) -> bool {
    let number = str::from_utf8(&tag[2..]).ok().and_then(|digits| digits.parse::<u8>().ok());
    tag.starts_with(prefix) && number.is_some_and(|number| (1..=most).contains(&number))
}

/// A backslash and four hexadecimal digits is a UTF-16 unit. On Macintosh two digits are a byte.
fn unescape(text: &str, platform: u16) -> Option<Vec<NamePiece>> {
    let digit_count = if platform == MACINTOSH { 2 } else { 4 };
    let (mut pieces, mut units) = (Vec::new(), Vec::new());
    let mut rest = text;
    while let Some(character) = rest.chars().next() {
        rest = &rest[character.len_utf8()..];
        let digits = rest.get(..digit_count).filter(|digits| {
            character == '\\' && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
        });
        let Some(code) = digits.and_then(|digits| u16::from_str_radix(digits, 16).ok()) else {
            units.extend_from_slice(character.encode_utf16(&mut [0; 2]));
            continue;
        };
        rest = &rest[digit_count..];
        if platform == MACINTOSH {
            pieces.push(NamePiece::Text(String::from_utf16(&std::mem::take(&mut units)).ok()?));
            pieces.push(NamePiece::Byte(code as u8));
        } else {
            units.push(code);
        }
    }
    pieces.push(NamePiece::Text(String::from_utf16(&units).ok()?));
    Some(pieces)
}
