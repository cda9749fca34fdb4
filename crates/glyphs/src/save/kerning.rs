//! Kerning as the tables of a Glyphs file.

use punchcut_model::{Dict, Map, Name, Set, Value};

use super::View;
use super::drawing::tidy;
use crate::document::stored_side;
use crate::value::dict_at;

/// The tables before and after, for the masters whose kerning changed.
/// `origins` has the name that each glyph is stored under.
pub(super) fn encode(before: &View<'_>, after: &View<'_>, origins: &Map<Name, Name>) -> [Value; 2] {
    let document = before.document;
    let mut members: Set<Name> = document.right_to_left_glyphs();
    let pairs = document.kerning.iter().flat_map(|tables| tables.right_to_left.keys());
    members.extend(pairs.flat_map(|(first, second)| [first.clone(), second.clone()]));
    let left_to_right = if document.format == 2 { "kerning" } else { "kerningLTR" };
    let tables = |view: &View<'_>, other: &View<'_>, origins: &Map<Name, Name>| {
        let mut tables = Dict::default();
        for master in &view.masters {
            if other
                .masters
                .iter()
                .any(|same| same.id == master.id && same.font.kerning == master.font.kerning)
            {
                continue;
            }
            let stored = master.stored.map(|index| &document.kerning[index]);
            for ((first, second), &value) in &master.font.kerning {
                let mut put = |key: &str, right_to_left: bool, value: f64| {
                    let row = dict_at(
                        dict_at(dict_at(&mut tables, key), &master.id),
                        &stored_side(first, right_to_left),
                    );
                    row.insert(stored_side(second, right_to_left), tidy(value).into());
                };
                let [a, b] = [first, second].map(|name| origins.get(name).unwrap_or(name).clone());
                let is_between_members = members.contains(&a) && members.contains(&b);
                let pair = (a, b);
                let plain = stored.and_then(|stored| stored.left_to_right.get(&pair));
                if stored.is_some_and(|stored| stored.right_to_left.contains_key(&pair))
                    || (plain.is_none() && is_between_members)
                {
                    put("kerningRTL", true, value);
                    plain.into_iter().for_each(|&hidden| put(left_to_right, false, hidden));
                } else {
                    put(left_to_right, false, value);
                }
            }
        }
        tables
    };
    let mut both = [tables(before, after, &Map::default()), tables(after, before, origins)];
    // Each side lists every changed table, so that the masters that it leaves out are kept.
    let keys: Vec<_> = both.iter().flat_map(Dict::keys).cloned().collect();
    for side in &mut both {
        keys.iter().for_each(|key| _ = dict_at(side, key));
    }
    both.map(Value::Dict)
}
