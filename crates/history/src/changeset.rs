//! The glyphs that one commit changed. Bytes are compared first, so that little is parsed.

use std::path::Path;
use std::sync::Arc;

use punchcut_formats::revisions::{holds_glyphs, touched_glyphs};
use punchcut_model::{Family, Name, Result, Set};

use crate::diff::{GlyphChange, glyph_changes};
use crate::git::{Git, Item};
use crate::records::{Record, Walker};

pub(crate) type Filter<'a> = &'a (dyn Fn(&str) -> bool + Sync);

/// How the `wanted` glyphs differ from those of every parent.
pub(crate) fn of_record(
    git: &Arc<Git>,
    record: &Record,
    wanted: Filter<'_>,
) -> Result<Vec<GlyphChange>> {
    let mut suspects = Vec::new();
    for parent in &record.parents {
        let touched = touched(git, parent, record)?;
        if touched.as_ref().is_some_and(|names| !names.iter().any(|name| wanted(name))) {
            return Ok(Vec::new());
        }
        suspects.push(touched);
    }
    let is_suspect =
        |name: &str| wanted(name) && suspects.iter().flatten().all(|names| names.contains(name));
    let new = record.open(git)?;
    let mut each = record.parents.iter().map(|parent| since(git, parent, &new, &is_suspect));
    let mut changes =
        each.next().unwrap_or_else(|| glyph_changes(&Family::default(), &new, wanted))?;
    for others in each {
        let others = others?;
        changes.retain_mut(|change| {
            let Some(other) = others.iter().find(|other| other.name == change.name) else {
                return false;
            };
            // A merge that only brings each side's layers together changes none of them itself.
            change.layers.retain(|layer| other.layers.iter().any(|its| its.id == layer.id));
            change.details.retain(|_| !other.details.is_empty());
            !change.layers.is_empty() || !change.details.is_empty()
        });
    }
    Ok(changes)
}

/// Compares with `parent`, or with the latest version before it that can be read.
fn since(
    git: &Arc<Git>,
    parent: &Record,
    new: &Family,
    wanted: Filter<'_>,
) -> Result<Vec<GlyphChange>> {
    let compare = |old: &Record| glyph_changes(&old.open(git)?, new, wanted);
    compare(parent).or_else(|_| {
        // This fails if the fault is in the new version.
        let all_added = glyph_changes(&Family::default(), new, wanted)?;
        let earlier = Walker::new(git).changes(parent.clone())?;
        Ok(earlier.iter().find_map(|old| compare(old).ok()).unwrap_or(all_added))
    })
}

/// The glyphs whose bytes differ, unless that cannot be told.
fn touched(git: &Git, old: &Record, new: &Record) -> Result<Option<Set<Name>>> {
    let mut names = Some(Set::default()).filter(|_| old.parts.len() == new.parts.len());
    for ((_, was), (path, is)) in old.parts.iter().zip(&new.parts) {
        add_touched(git, path, [was.as_ref(), is.as_ref()], &mut names)?;
    }
    Ok(names)
}

fn add_touched(
    git: &Git,
    path: &Path,
    items: [Option<&Item>; 2],
    names: &mut Option<Set<Name>>,
) -> Result<()> {
    let Some(known) = names.as_mut().filter(|_| items[0] != items[1]) else { return Ok(()) };
    match items {
        [Some(Item::Folder(old)), Some(Item::Folder(new))] => {
            let (old, new) = (git.objects.tree(old)?, git.objects.tree(new)?);
            for name in old.keys().chain(new.keys().filter(|name| !old.contains_key(*name))) {
                let items = [old.get(name), new.get(name)];
                if items[0] != items[1] {
                    add_touched(git, &path.join(name), items, names)?;
                }
            }
        }
        [None | Some(Item::File(_)), None | Some(Item::File(_))] if !holds_glyphs(path) => {}
        [None | Some(Item::File(_)), None | Some(Item::File(_))] => {
            let [old, new] = items.map(|item| match item {
                Some(Item::File(id)) => git.objects.blob(id).map(Some),
                _ => Ok(None),
            });
            // Opening the source tells whether a file that cannot be read is a part of it.
            let (Ok(old), Ok(new)) = (old, new) else {
                *names = None;
                return Ok(());
            };
            let versions = [old, new];
            match touched_glyphs(
                path,
                versions.each_ref().map(|blob| blob.as_deref().map(Vec::as_slice)),
            ) {
                Some(more) => known.extend(more),
                None => *names = None,
            }
        }
        _ => *names = None,
    }
    Ok(())
}
