//! Reads the descriptions. They are part of the program, so a mistake in one is a panic, which
//! any test meets.
//!
//! An entry is `Record: fields`, continued on indented lines. The names are those of TTX.
//! `Record/2` is format 2 of a record that starts with a 16-bit format, `Record/b2` of one whose
//! format is a byte, and a second word labels the format. An entry with `{a|b}` stands for two.
//!
//! | Field | Meaning |
//! |---|---|
//! | `Name` | The record `Name` in place; else a count if it ends in `Count`; else 16 bits unsigned. |
//! | `Name=type` | A record in place, or a type from `number.rs`. |
//! | `Name>`, `Name>24`, `Name>32Other` | An offset of 16, 24 or 32 bits to the record `Name` or `Other`. |
//! | `Name>(Field)` | An offset to the record that `Field` selects. |
//! | `Name=value(Field)` | A value record whose format is in `Field`. |
//! | `...[Field]`, `...[Field-1]` | A list with that length. A `!` after it keeps it sorted. |
//! | `?Field>=1`, `?Field&1` | The fields after this are there only if the test holds. |

use punchcut_model::{Map, Set};

use super::{Condition, Family, Field, Kind, Number, SHARED, Shape, Source, Target, views};
use crate::ttx::parse_integer;

/// The entry with the first or second of each choice.
fn choose(entry: &str, choice: usize) -> String {
    let mut pieces = entry.split('{');
    let first = pieces.next().unwrap_or_default();
    let rest = pieces.flat_map(|piece| {
        let (choices, after) = piece.split_once('}').expect("a choice ends");
        [choices.split('|').nth(choice).expect("a choice has two sides"), after]
    });
    std::iter::once(first).chain(rest).collect()
}

pub(super) fn parse(text: &str) -> Map<&'static str, Family> {
    let text = text.replace("\r\n", "\n").replace("\n ", " ");
    let entries = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let expand = |entry| {
        (0..1 + usize::from(str::contains(entry, '{')))
            .map(move |choice| &*choose(entry, choice).leak())
    };
    let entries: Vec<_> = entries
        .flat_map(expand)
        .map(|entry| entry.split_once(':').expect("an entry has a colon"))
        .collect();
    let name_of = |heading: &'static str| heading.split('/').next().unwrap_or(heading);
    let names: Set<_> = entries.iter().map(|(heading, _)| name_of(heading)).collect();
    let family =
        |name: &&'static str| (*name, Family { shapes: Vec::new(), view: views::of(name) });
    let mut families: Map<_, _> = names.iter().map(family).collect();
    for (heading, body) in entries {
        let (heading, label) = heading.split_once(' ').unwrap_or((heading, ""));
        let (format, format_size) = match heading.split_once('/') {
            None => (0, 0),
            Some((_, format)) => format
                .strip_prefix('b')
                .map_or_else(|| (integer(format), 2), |format| (integer(format), 1)),
        };
        let (name, fields) = (name_of(heading), fields(body, &names));
        let family = names.get_index_of(name).unwrap_or_default();
        families[family].shapes.push(Shape { name, format, format_size, label, family, fields });
    }
    families
}

fn integer(text: &str) -> i64 {
    parse_integer(text).unwrap_or_else(|| panic!("'{text}' is no number"))
}

fn source(name: &str, earlier: &[Field]) -> Source {
    let own = earlier.iter().position(|field| field.name == name).map(Source::Own);
    let shared = SHARED.iter().position(|&shared| shared == name).map(Source::Shared);
    own.or(shared).unwrap_or_else(|| panic!("'{name}' is no field"))
}

fn fields(body: &'static str, records: &Set<&str>) -> Vec<Field> {
    let (mut fields, mut condition) = (Vec::<Field>::new(), None);
    for word in body.split_whitespace() {
        if let Some(test) = word.strip_prefix('?') {
            let (name, value) =
                test.split_once(">=").or(test.split_once('&')).expect("a test compares");
            let Source::Own(field) = source(name, &fields) else { panic!("'{name}' is elsewhere") };
            let kind = if test.contains('&') { Condition::HasBits } else { Condition::AtLeast };
            condition = Some(kind(field, integer(value)));
            continue;
        }
        let (item, length) = word.trim_end_matches([']', '!']).split_once('[').unzip();
        let length = length.map(|length| {
            let (count, more) = length.split_at(length.find(['+', '-']).unwrap_or(length.len()));
            (source(count, &fields), more.parse().unwrap_or(0))
        });
        let item = item.unwrap_or(word);
        let (name, kind) = item.split_at(item.find(['=', '>']).unwrap_or(item.len()));
        let (kind, shared) = (
            kind_of(name, kind, &fields, records),
            SHARED.iter().position(|&shared| shared == name),
        );
        fields.push(Field {
            name,
            kind,
            length,
            is_sorted: word.ends_with('!'),
            condition,
            shared,
        });
    }
    fields
}

fn kind_of(name: &str, kind: &str, earlier: &[Field], records: &Set<&str>) -> Kind {
    let (kind, selector) = kind.trim_end_matches(')').split_once('(').unwrap_or((kind, ""));
    let record = |name: &str| {
        records.get_index_of(name).unwrap_or_else(|| panic!("'{name}' is not described"))
    };
    if let Some(target) = kind.strip_prefix('>') {
        let (bits, other) =
            target.split_at(target.find(char::is_alphabetic).unwrap_or(target.len()));
        let target = match if other.is_empty() { name } else { other } {
            "FeatureParams" => Target::Parameters(source(selector, earlier)),
            "SubTable" | "ExtSubTable" => Target::Subtable(source(selector, earlier)),
            "Coverage" => Target::Coverage,
            "ClassDef" => Target::ClassDef,
            "GlyphIndexMap" => Target::GlyphIndexMap,
            "IndexMap" => Target::IndexMap,
            other => Target::Family(record(other)),
        };
        return Kind::Offset(bits.parse().unwrap_or(16) / 8, target);
    }
    let kind = match kind.strip_prefix('=') {
        Some(stated) => stated,
        None if records.contains(name) => name,
        None if name.ends_with("Count") => "count16",
        None => "u16",
    };
    match kind {
        "value" => Kind::Value(source(selector, earlier)),
        "deltas" => Kind::Deltas,
        "row" => Kind::Row,
        _ => Number::named(kind).map_or_else(|| Kind::Inline(record(kind)), Kind::Number),
    }
}
