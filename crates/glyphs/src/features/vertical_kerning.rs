//! Vertical kerning as a `vkrn` feature, since a UFO has kerning only for horizontal text.

use punchcut_fea::markers::Origin;
use punchcut_fea::spell;
use punchcut_model::keys::{KERN1_PREFIX, KERN2_PREFIX};
use punchcut_model::{Font, Kerning, Map, Name, Set, round};

use super::blocks::{Block, Section};
use crate::document::Document;
use crate::keys;

/// Every master lists the pairs that any of them has, so that their code differs only in numbers.
pub fn feature(document: &Document, master: usize, font: &Font) -> Option<Block<'static>> {
    let table = |master| &document.kerning[document.metrics_master(master)].vertical;
    let pairs: Set<_> =
        (0..document.masters.len()).flat_map(|master| table(master).keys()).collect();
    if pairs.is_empty() {
        return None;
    }
    let mut pairs = Vec::from_iter(pairs);
    // Exceptions come first.
    pairs.sort_by_key(|(first, second)| {
        (first.starts_with(KERN1_PREFIX), second.starts_with(KERN2_PREFIX))
    });
    let members = members(document, font);
    let mut code = Origin::Block("the vertical kerning").marker(1);
    for (first, second) in pairs {
        let (Some(above), Some(below)) = (members.get(first), members.get(second)) else {
            continue;
        };
        let are_groups = first.starts_with(KERN1_PREFIX) && second.starts_with(KERN2_PREFIX);
        let keyword = if are_groups { "pos" } else { "enum pos" };
        let amount = round(amount(document, table(master), first, second)) as i64;
        code +=
            &format!("{keyword} [{}] [{}] <0 0 0 {amount}>;\n", above.join(" "), below.join(" "));
    }
    Some(Block { section: Section::Feature, name: "vkrn".into(), code: code.into() })
}

/// The groups that a glyph is in as the first and as the second of a pair.
fn groups_of(document: &Document, name: &str) -> [Option<Name>; 2] {
    let Some([top, bottom]) = document.glyphs.get(name).map(|entry| &entry.vertical_groups) else {
        return [None, None];
    };
    [(KERN1_PREFIX, bottom), (KERN2_PREFIX, top)]
        .map(|(prefix, group)| Some([prefix, group.as_deref()?].concat().into()))
}

/// The exported glyphs that each glyph or group of a pair stands for, with their alternates.
fn members(document: &Document, font: &Font) -> Map<Name, Vec<String>> {
    let mut members = Map::<Name, Vec<String>>::default();
    for name in font.default_layer().names() {
        let base = name.split(keys::BRACKET).next().unwrap_or_default();
        if document.glyphs.get(base).is_some_and(|entry| entry.exports) {
            for key in groups_of(document, base).into_iter().flatten().chain([base.into()]) {
                members.entry(key).or_default().extend(spell(name));
            }
        }
    }
    members.retain(|_, names| !names.is_empty());
    members
}

/// A master that lacks an exception has the value of its groups there.
fn amount(document: &Document, table: &Kerning, first: &Name, second: &Name) -> f64 {
    let ([first_group, _], [_, second_group]) =
        (groups_of(document, first), groups_of(document, second));
    for above in [first].into_iter().chain(&first_group) {
        for below in [second].into_iter().chain(&second_group) {
            if let Some(&amount) = table.get(&(above.clone(), below.clone())) {
                return amount;
            }
        }
    }
    0.0
}
