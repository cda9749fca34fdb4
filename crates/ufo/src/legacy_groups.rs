//! Kerning groups in UFO 1 and 2, where any group can be kerned under any name.

use punchcut_model::{Groups, Kerning, Map, Name, Set, keys};

/// The original name of each group that was copied to a UFO 3 kerning name, by that new name.
pub(super) type OldNames = Map<Name, Name>;

/// Copies each kerned group to a UFO 3 name, and makes the pairs use it.
pub(super) fn upgrade(
    groups: &mut Groups,
    kerning: &mut Kerning,
    is_glyph: impl Fn(&str) -> bool,
) -> OldNames {
    let firsts = kerning.keys().map(|pair| &pair.0).filter(|name| !is_glyph(name));
    let first = copy_side(groups, firsts, "@MMK_L_", keys::KERN1_PREFIX);
    let seconds = kerning.keys().map(|pair| &pair.1).filter(|name| !is_glyph(name));
    let second = copy_side(groups, seconds, "@MMK_R_", keys::KERN2_PREFIX);
    let renamed = |side: &Map<Name, Name>, name: Name| side.get(&name).cloned().unwrap_or(name);
    let pairs = std::mem::take(kerning).into_iter();
    *kerning =
        pairs.map(|((a, b), value)| ((renamed(&first, a), renamed(&second, b)), value)).collect();
    first.into_iter().chain(second).map(|(old, new)| (new, old)).collect()
}

/// Returns the new names by old name.
fn copy_side<'a>(
    groups: &mut Groups,
    kerned: impl Iterator<Item = &'a Name>,
    old_prefix: &str,
    prefix: &str,
) -> Map<Name, Name> {
    let marked = groups.keys().filter(|name| name.starts_with(old_prefix)).cloned();
    let kerned = kerned.filter(|name| groups.contains_key(*name) && !name.starts_with(prefix));
    let old_names: Set<Name> = marked.chain(kerned.cloned()).collect();
    let mut new_names = Map::default();
    for old in old_names {
        let stem = format!("{prefix}{}", old.replace(old_prefix, ""));
        let mut new = Name::new(&stem);
        for count in 1.. {
            if !groups.contains_key(&new) {
                break;
            }
            new = format!("{stem}{count}").into();
        }
        groups.insert(new.clone(), groups[&old].clone());
        new_names.insert(old, new);
    }
    new_names
}

/// Undoes [`upgrade`] for the groups that were read as `original`.
///
/// A copy that can no longer share its original's members stays under its UFO 3 name.
pub(super) fn downgrade(
    groups: &Groups,
    kerning: &Kerning,
    old_names: &OldNames,
    original: &Groups,
) -> (Groups, Kerning) {
    let mut copies = Map::<&Name, Vec<&Name>>::default();
    for (new, old) in old_names.iter().filter(|(new, _)| groups.contains_key(*new)) {
        copies.entry(old).or_default().push(new);
    }
    let (mut restored, mut undone) = (groups.clone(), Map::<&Name, &Name>::default());
    for (old, copies) in copies {
        let members = &groups[copies[0]];
        let is_unedited = groups.get(old).is_none_or(|now| Some(now) == original.get(old));
        if is_unedited && copies.iter().all(|&copy| groups[copy] == *members) {
            restored.insert(old.clone(), members.clone());
        }
        for copy in copies {
            if restored.get(old) == groups.get(copy) {
                restored.swap_remove(copy);
                undone.insert(copy, old);
            }
        }
    }
    let name = |name: &Name| undone.get(name).map_or(name, |old| old).clone();
    (restored, kerning.iter().map(|((a, b), &value)| ((name(a), name(b)), value)).collect())
}
