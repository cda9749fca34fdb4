//! Kerning and its groups, as a UFO holds them.

use punchcut_model::keys::{KERN1_PREFIX, KERN2_PREFIX};
use punchcut_model::{
    Diagnostic, Diagnostics, Groups, Kerning, Map, Name, Result, Set, collect_all,
};
use rayon::prelude::*;

use super::{Document, File, GlyphEntry, Master};
use crate::keys;
use crate::plist::Node;
use crate::value::Fields;

/// The pairs of one master.
#[derive(Default)]
pub struct DirectedKerning {
    pub left_to_right: Kerning,
    pub right_to_left: Kerning,
    /// A first group is one of bottoms, and a second group one of tops.
    pub vertical: Kerning,
}

impl DirectedKerning {
    /// A pair that is kerned in both directions takes its right-to-left value.
    pub fn merged(&self) -> Kerning {
        let mut pairs = self.left_to_right.clone();
        pairs.extend(self.right_to_left.iter().map(|(pair, &value)| (pair.clone(), value)));
        pairs
    }
}

pub(super) fn read(
    file: &File,
    root: &Node<'_>,
    masters: &[Master],
) -> Result<Vec<DirectedKerning>> {
    let table = |keys: &[&str], master: &Master| {
        let stored = keys.iter().find_map(|key| root.get(key)?.get(&master.id));
        stored.map_or(Ok(Kerning::default()), |stored| pairs(file, stored))
    };
    let both = |master| {
        Ok(DirectedKerning {
            left_to_right: table(&["kerningLTR", "kerning"], master)?,
            right_to_left: table(&["kerningRTL"], master)?,
            vertical: table(&["kerningVertical", "vertKerning"], master)?,
        })
    };
    collect_all(masters.par_iter().map(both).collect::<Vec<_>>())
}

fn pairs(file: &File, stored: &Node<'_>) -> Result<Kerning> {
    let table = file.parse_all(stored.span())?;
    let count = table.entries().iter().map(|row| row.value.entries().len()).sum();
    let mut pairs = Kerning::with_capacity_and_hasher(count, Default::default());
    for row in table.entries() {
        let first = member(&row.key, KERN1_PREFIX);
        for cell in row.value.entries() {
            let value = cell.value.number().map_err(|fault| file.error(fault))?;
            pairs.insert((first.clone(), member(&cell.key, KERN2_PREFIX)), value);
        }
    }
    Ok(pairs)
}

fn member(key: &str, prefix: &str) -> Name {
    let sides = ["@MMK_L_", "@MMK_R_", "@MMK_T_", "@MMK_B_"];
    match sides.iter().find_map(|side| key.strip_prefix(side)) {
        Some(group) => [prefix, group].into_iter().collect(),
        None => key.into(),
    }
}

/// The key under which Glyphs stores a member of a pair.
pub fn stored_side(member: &Name, right_to_left: bool) -> Name {
    let [first, second] = if right_to_left { ["R", "L"] } else { ["L", "R"] };
    let group = |prefix, side| Some(format!("@MMK_{side}_{}", member.strip_prefix(prefix)?).into());
    group(KERN1_PREFIX, first).or_else(|| group(KERN2_PREFIX, second)).unwrap_or(member.clone())
}

impl Document {
    /// The glyphs that take part in right-to-left kerning. Their left side comes first in a pair.
    pub fn right_to_left_glyphs(&self) -> Set<Name> {
        self.kerned_glyphs(|table| &table.right_to_left, [0, 1])
    }

    /// `sides` has the sides whose groups come first and second in the pairs of `direction`.
    fn kerned_glyphs(
        &self,
        direction: fn(&DirectedKerning) -> &Kerning,
        sides: [usize; 2],
    ) -> Set<Name> {
        let tables =
            (0..self.masters.len()).map(|master| &self.kerning[self.metrics_master(master)]);
        let pairs = tables.flat_map(|table| direction(table).keys());
        let members: Set<&str> = pairs.flat_map(|(first, second)| [&**first, &**second]).collect();
        let kerned = |prefix: &str, group: &Option<Name>| {
            group.as_ref().is_some_and(|group| members.contains(&*[prefix, group].concat()))
        };
        let glyphs = self.glyphs.values().filter(|glyph| {
            !members.is_empty()
                && (members.contains(&*glyph.name)
                    || kerned(KERN1_PREFIX, &glyph.groups[sides[0]])
                    || kerned(KERN2_PREFIX, &glyph.groups[sides[1]]))
        });
        glyphs.map(|glyph| glyph.name.clone()).collect()
    }

    /// The glyphs that any script uses, are kerned in both directions, and have two different groups.
    /// A UFO has room for their groups in only one direction.
    pub fn two_way_glyphs(&self, warnings: &Diagnostics) -> Set<Name> {
        let (flipped, mut shared) = (self.right_to_left_glyphs(), Set::default());
        if flipped.is_empty() || self.font().user_data().contains_key(keys::ORIGINAL_GROUPS) {
            return shared;
        }
        let left_to_right = self.kerned_glyphs(|table| &table.left_to_right, [1, 0]);
        for name in flipped.intersection(&left_to_right) {
            let GlyphEntry { groups, unicodes, .. } = &self.glyphs[name];
            let info = self.glyph_data.info(name, unicodes);
            if groups[0] == groups[1] || info.direction == Some("RTL") {
                continue;
            } else if info.script.is_none()
                && matches!(info.category, Some("Punctuation" | "Number" | "Symbol" | "Separator"))
            {
                shared.insert(name.clone());
            } else {
                let message =
                    "it has right-to-left kerning, so its groups change sides in all pairs";
                let warning = Diagnostic::warning("kerned-both-ways", message).glyph(name.clone());
                let help = "remove its right-to-left kerning, if it is written from left to right";
                warnings.push(self.place(warning.help(help)));
            }
        }
        shared
    }

    /// The pairs of a master, to go with [`groups_keeping`](Self::groups_keeping) the same glyphs.
    /// Those get by name the right-to-left pairs that they have through a group.
    pub fn kerning_naming(&self, master: usize, two_way: &Set<Name>, groups: &Groups) -> Kerning {
        let table = &self.kerning[self.metrics_master(master)];
        let mut members = Map::<Name, Vec<&Name>>::default();
        for name in two_way {
            for (prefix, group) in
                [KERN1_PREFIX, KERN2_PREFIX].iter().zip(&self.glyphs[name].groups)
            {
                if let Some(group) = group {
                    members.entry([prefix, &**group].concat().into()).or_default().push(name);
                }
            }
        }
        let mut pairs = table.merged();
        if members.is_empty() {
            return pairs;
        }
        // An exception goes before the pair that it is an exception to.
        let mut stated: Vec<_> = table.right_to_left.iter().collect();
        stated
            .sort_by_key(|((a, b), _)| (a.starts_with(KERN1_PREFIX), b.starts_with(KERN2_PREFIX)));
        for ((first, second), &value) in stated {
            for &name in
                members.get(first).into_iter().flatten().filter(|_| !two_way.contains(second))
            {
                pairs.entry((name.clone(), second.clone())).or_insert(value);
            }
            for &name in
                members.get(second).into_iter().flatten().filter(|_| !two_way.contains(first))
            {
                pairs.entry((first.clone(), name.clone())).or_insert(value);
            }
        }
        // A group of only such glyphs is gone, and its pairs are now under their names.
        let is_gone = |side: &Name| members.contains_key(side) && !groups.contains_key(side);
        pairs.retain(|(first, second), _| !is_gone(first) && !is_gone(second));
        pairs
    }

    pub fn groups(&self) -> Groups {
        self.groups_keeping(&Set::default())
    }

    /// The groups, in which the glyphs of `left_to_right` have their sides for that direction.
    pub fn groups_keeping(&self, left_to_right: &Set<Name>) -> Groups {
        let mut groups = Groups::default();
        let plain = self.font().user_data().list(keys::PLAIN_GROUPS);
        for class in self.header.list("classes") {
            if let Some(name) = class.text("name").filter(|name| plain.contains(&(**name).into())) {
                let code = class.text("code").unwrap_or_default();
                groups.insert(Name::new(name), code.split_whitespace().map(Name::new).collect());
            }
        }
        // A file made from UFOs records its groups, and those members stay on their side.
        let recorded = self.font().user_data().get(keys::ORIGINAL_GROUPS);
        let was_in = |prefix: &str, group: &Name, glyph: &Name| {
            let members = recorded.map_or(&[][..], |groups| groups.list(&[prefix, group].concat()));
            members.iter().any(|member| member.as_str() == Some(glyph))
        };
        let flipped = self.right_to_left_glyphs();
        for glyph in self.glyphs.values() {
            let flip = flipped.contains(&glyph.name) && !left_to_right.contains(&glyph.name);
            for (prefix, side) in [(KERN1_PREFIX, 1), (KERN2_PREFIX, 0)] {
                let stays = |group| was_in(prefix, group, &glyph.name);
                let flip = flip && !glyph.groups[side].as_ref().is_some_and(stays);
                if let Some(group) = &glyph.groups[side ^ usize::from(flip)] {
                    let name = [prefix, group].into_iter().collect();
                    groups.entry(name).or_default().push(glyph.name.clone());
                }
            }
        }
        groups
    }
}
