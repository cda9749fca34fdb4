//! What a font says about a glyph outside its drawings: its export flag, kerning groups and the like.

use punchcut_model::keys::{
    CATEGORIES, KERN1_PREFIX, KERN2_PREFIX, MARK_CLASSES, POSTSCRIPT_NAMES, SKIP_EXPORT,
};
use punchcut_model::{Font, Map, Name, Set, Value};

use crate::matching::Master;

/// The lib keys that hold a value for each glyph, and what that is called.
const BY_GLYPH: [(&str, &str); 3] =
    [(CATEGORIES, "category"), (POSTSCRIPT_NAMES, "production name"), (MARK_CLASSES, "mark class")];
/// A glyph meets the next one with its right side.
const SIDES: [(&str, &str); 2] =
    [(KERN1_PREFIX, "right kerning group"), (KERN2_PREFIX, "left kerning group")];

/// The settings of all the glyphs of one master.
pub(crate) struct Settings<'a> {
    font: &'a Font,
    is_glyphs: bool,
    hidden: Set<&'a str>,
    groups: [Map<&'a Name, &'a str>; 2],
}

impl<'a> Settings<'a> {
    pub fn of(master: Master<'a>) -> Self {
        let (font, is_glyphs) =
            (master.font(), punchcut_glyphs::storage_of(master.family).is_some());
        let of_family = master.family.designspace.lib.get(SKIP_EXPORT);
        let lists = [font.lib.get(SKIP_EXPORT), of_family];
        let groups = SIDES.map(|(prefix, _)| {
            let mut groups = Map::default();
            for (group, members) in &font.groups {
                let Some(group) = group.strip_prefix(prefix) else { continue };
                groups.extend(members.iter().map(|member| (member, group)));
            }
            groups
        });
        Self {
            font,
            is_glyphs,
            hidden: lists.into_iter().flatten().flat_map(Value::strings).collect(),
            groups,
        }
    }

    /// In words, how a glyph's settings differ from those in `old`.
    pub fn changes_since(&self, old: &Self, glyph: &Name) -> Vec<String> {
        let mut changes = Vec::new();
        let exports =
            [old, self].map(|all| if all.hidden.contains(&**glyph) { "off" } else { "on" });
        changes.extend(change("export", exports.map(Some)));
        for (side, (_, what)) in SIDES.into_iter().enumerate() {
            changes
                .extend(change(what, [old, self].map(|all| all.groups[side].get(glyph).copied())));
        }
        // A Glyphs source works these out from the name, where a UFO spells them all out.
        for (key, what) in BY_GLYPH.into_iter().filter(|_| old.is_glyphs == self.is_glyphs) {
            let values = [old, self].map(|all| {
                all.font.lib.get(key)?.get(glyph).and_then(punchcut_glyphs::value::text)
            });
            changes.extend(change(what, values.each_ref().map(Option::as_deref)));
        }
        changes
    }
}

/// Such as `category Letter → none`, if the two differ.
pub(crate) fn change(what: &str, [old, new]: [Option<&str>; 2]) -> Option<String> {
    (old != new).then(|| format!("{what} {} → {}", old.unwrap_or("none"), new.unwrap_or("none")))
}

/// Gives the glyph `name` the kerning groups and lib entries that `glyph` has in `old`.
pub(crate) fn restore(font: &mut Font, name: &Name, (old, glyph): (&Font, &Name)) {
    for (prefix, _) in SIDES {
        let group_in = |font: &Font, glyph: &Name| {
            let mut groups = font.groups.iter().filter(|(group, _)| group.starts_with(prefix));
            groups.find(|(_, members)| members.contains(glyph)).map(|(group, _)| group.clone())
        };
        let (wanted, current) = (group_in(old, glyph), group_in(font, name));
        if wanted != current {
            if let Some(members) = current.and_then(|group| font.groups.get_mut(&group)) {
                members.retain(|member| member != name);
            }
            wanted
                .into_iter()
                .for_each(|group| font.groups.entry(group).or_default().push(name.clone()));
        }
    }
    let is_glyphs = |font: &Font| {
        font.default_layer().glyph(name).is_ok_and(|g| g.is_some_and(|g| g.extras.is_some()))
    };
    let has_libs = !is_glyphs(font) && punchcut_ufo::storage_of(old).is_some();
    for (key, _) in BY_GLYPH.into_iter().filter(|_| has_libs) {
        match (old.lib.get(key).and_then(|all| all.get(glyph)), font.lib.get_mut(key)) {
            (Some(value), Some(Value::Dict(all))) => drop(all.insert(name.clone(), value.clone())),
            (None, Some(Value::Dict(all))) => drop(all.shift_remove(name)),
            (Some(value), _) => {
                font.lib.insert(
                    key.into(),
                    Value::Dict([(name.clone(), value.clone())].into_iter().collect()),
                );
            }
            (None, _) => {}
        }
    }
}
