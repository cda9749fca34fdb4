//! Differences in everything but glyphs.

use punchcut_fea::{Kind, Lexer, same_code};
use punchcut_formats::includes;
use punchcut_formats::revisions::{is_incidental, is_same};
use punchcut_model::keys::GLYPH_ORDER;
use punchcut_model::{Dict, Family, Font, Map, Name, Set, Value};
use punchcut_storage::normalize;

use super::{EntryChange, Section};
use crate::matching::{self, Master};

/// The keys whose values differ in meaning.
pub(super) fn changed_keys<'a>(old: &'a Dict, new: &'a Dict) -> impl Iterator<Item = &'a Name> {
    let keys = new.keys().chain(old.keys().filter(|key| !new.contains_key(*key)));
    keys.filter(|&key| {
        !is_incidental(key) && !old.get(key).zip(new.get(key)).is_some_and(|(a, b)| is_same(a, b))
    })
}

pub(super) fn between(old: &Family, new: &Family) -> Vec<EntryChange> {
    let pairs = matching::masters(old, new).into_iter();
    let pairs: Vec<(Master<'_>, Master<'_>)> =
        pairs.filter_map(|(old, new)| old.zip(new)).collect();
    let mut by_key = Map::<(Section, String), Vec<EntryChange>>::default();
    for &(old, new) in &pairs {
        for mut change in of_fonts(old.font(), new.font()).into_iter().chain(feature_code(old, new))
        {
            change.master = Some(new.label());
            by_key.entry((change.section, change.key.clone())).or_default().push(change);
        }
    }
    let mut all = compare(Section::Designspace, &designspace(old), &designspace(new));
    for mut changes in by_key.into_values() {
        let is_shared =
            changes.iter().all(|c| (&c.old, &c.new) == (&changes[0].old, &changes[0].new));
        if is_shared && changes.len() == pairs.len() {
            changes.truncate(1);
            changes[0].master = None;
        }
        all.extend(changes);
    }
    all.sort_by_key(|change| change.section);
    all
}

fn of_fonts(old: &Font, new: &Font) -> Vec<EntryChange> {
    let kerning = |font: &Font| -> Dict {
        font.kerning
            .iter()
            .map(|((left, right), &value)| (format!("{left} {right}").into(), value.into()))
            .collect()
    };
    let groups = |font: &Font| -> Dict {
        // The order of a kerning group means nothing.
        let members = |(group, names): (&Name, &Vec<Name>)| {
            let mut names: Vec<_> = names.iter().map(Name::as_str).collect();
            if group.starts_with("public.kern") {
                names.sort_unstable();
            }
            (group.clone(), names.into_iter().collect())
        };
        font.groups.iter().map(members).collect()
    };
    // Glyphs that come and go are reported as glyphs, so only the order of the others counts.
    let lib = |font: &Font, other: &Font| {
        let mut lib = font.lib.clone();
        if let Some(Value::Array(order)) = lib.get_mut(GLYPH_ORDER) {
            let is_in_both = |name: &str| {
                font.default_layer().contains(name) && other.default_layer().contains(name)
            };
            order.retain(|name| name.as_str().is_some_and(is_in_both));
        }
        lib
    };
    let mut changes = [
        compare(Section::Groups, &groups(old), &groups(new)),
        compare(Section::Info, old.info.entries(), new.info.entries()),
        compare(Section::Lib, &lib(old, new), &lib(new, old)),
    ]
    .concat();
    if old.kerning != new.kerning {
        changes.extend(compare(Section::Kerning, &kerning(old), &kerning(new)));
    }
    changes
}

/// The master's own code under the key `code`, and each included file under its path.
fn feature_code(old: Master<'_>, new: Master<'_>) -> Vec<EntryChange> {
    let files = |master: Master<'_>| {
        let features = &master.font().features;
        let storage = includes::storage_of(master.font(), Some(master.family));
        let mut files = Map::from_iter([(Name::new("code"), features.text.clone())]);
        for file in includes::files_in(&*storage, features).0 {
            let inner =
                features.include_dir.as_ref().and_then(|top| file.path.strip_prefix(top).ok());
            files
                .insert(normalize(inner.unwrap_or(&file.path)).to_string_lossy().into(), file.text);
        }
        files
    };
    let (old, new) = (files(old), files(new));
    let changed_lines = |own: &Map<Name, String>, other: &Map<Name, String>| {
        let mut changed = Dict::default();
        for (name, code) in own {
            if !other
                .get(name)
                .is_some_and(|other| same_code(code, other) && comments(code).eq(comments(other)))
            {
                let lines =
                    code.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
                changed.insert(name.clone(), lines.filter(|line| !line.is_empty()).collect());
            }
        }
        changed
    };
    compare(Section::Features, &changed_lines(&old, &new), &changed_lines(&new, &old))
}

/// The words of the comments, some of which steer a build.
fn comments(code: &str) -> impl Iterator<Item = &str> {
    let comments = Lexer::new(code).filter(|token| token.kind == Kind::Comment);
    comments.flat_map(|token| token.text.split_whitespace())
}

fn designspace(family: &Family) -> Dict {
    let (space, mut entries) = (&family.designspace, Dict::default());
    let mut add = |key: String, value: Value| drop(entries.insert(key.into(), value));
    for axis in &space.axes {
        let stops = axis.map.iter().map(|(user, design)| format!(", {} is {}", user.0, design.0));
        let range = format!(
            "{} from {} to {}, default {}",
            axis.name, axis.minimum.0, axis.maximum.0, axis.default.0
        );
        add(format!("axis {}", axis.tag), (range + &stops.collect::<String>()).into());
    }
    for source in &space.sources {
        let Some(index) = family.fonts.get_index_of(&source.filename) else { continue };
        let layer = source.layer.as_ref().map(|layer| format!(" / {layer}")).unwrap_or_default();
        add(
            format!("master {}{layer}", Master { family, index }.label()),
            space.describe(&source.position).into(),
        );
    }
    for instance in &space.instances {
        let names =
            [&instance.family_name, &instance.style_name].into_iter().flatten().map(String::as_str);
        let name = Some(names.collect::<Vec<_>>().join(" ")).filter(|name| !name.is_empty());
        let name = name.or(instance.name.clone()).unwrap_or_default();
        add(format!("instance {name}"), space.describe(&space.instance_position(instance)).into());
        instance
            .lib
            .iter()
            .for_each(|(key, value)| add(format!("instance {name}: {key}"), value.clone()));
    }
    for (index, rule) in space.rules.iter().enumerate() {
        let end = |end: Option<punchcut_model::Design>| {
            end.map(|end| end.0.to_string()).unwrap_or_default()
        };
        let ranges = rule.condition_sets.iter().map(|set| {
            set.iter()
                .map(|c| format!("{} {}..{}", c.axis, end(c.minimum), end(c.maximum)))
                .collect::<Vec<_>>()
                .join(" and ")
        });
        let swaps = rule.substitutions.iter().map(|(from, to)| format!("{from} by {to}"));
        add(
            format!("rule {}", rule.name.clone().unwrap_or(index.to_string())),
            ranges.chain(swaps).collect(),
        );
    }
    space.lib.iter().for_each(|(key, value)| add(format!("lib {key}"), value.clone()));
    entries
}

fn compare(section: Section, old: &Dict, new: &Dict) -> Vec<EntryChange> {
    let change = |key: &Name| {
        let (mut was, mut is) = (old.get(key).cloned(), new.get(key).cloned());
        if let (Some(a), Some(b)) = (&was, &is) {
            (was, is) = (Some(only_in(a, b)), Some(only_in(b, a)));
        }
        EntryChange { section, master: None, key: key.to_string(), old: was, new: is }
    };
    changed_keys(old, new).map(change).collect()
}

/// Of a list of texts or a dictionary, what `other` lacks. Any other value is given whole.
fn only_in(value: &Value, other: &Value) -> Value {
    match (value, other) {
        (Value::Array(items), Value::Array(_))
            if items.iter().all(|item| item.as_str().is_some()) =>
        {
            let others: Set<_> = other.strings().collect();
            value.strings().filter(|text| !others.contains(text)).collect()
        }
        (Value::Dict(own), Value::Dict(other)) => {
            let entries = changed_keys(other, own)
                .filter_map(|key| Some((key.clone(), own.get(key)?.clone())));
            Value::Dict(entries.collect())
        }
        _ => value.clone(),
    }
}
