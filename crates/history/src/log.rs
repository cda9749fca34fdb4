//! The glyphs that each commit changed, through changes of name.

use punchcut_model::{Diagnostics, Glyph, Name, Result, Severity};
use punchcut_tools::Selection;
use rayon::prelude::*;

use crate::changeset::{self, Filter};
use crate::{ChangeKind, Document, GlyphChange, Record};

/// How many commits are read at a time. Those after a rename have to be read again.
const BATCH: usize = 64;

impl Document {
    /// The commits that changed any of the glyphs that `patterns` match, newest first, with how.
    /// A glyph that was renamed is followed under its earlier name. A commit in which the glyphs
    /// cannot be read is a warning.
    pub fn log(
        &self,
        patterns: &[String],
        warnings: &Diagnostics,
    ) -> Result<Vec<(Record, Vec<GlyphChange>)>> {
        let mut selection = Selection::default();
        selection.glyphs = patterns.to_vec();
        let (records, mut entries) = (self.available_records()?, Vec::new());
        // Each name with whether it is followed, where the patterns would say otherwise.
        let mut renamed: Vec<(Name, bool)> = Vec::new();
        let mut next = 0;
        while next < records.len() {
            let is_wanted = |name: &str| match renamed.iter().rfind(|(known, _)| known == name) {
                Some(&(_, is_followed)) => is_followed,
                None => selection.has_glyph(name),
            };
            let batch = &records[next..records.len().min(next + BATCH)];
            let found: Vec<_> =
                batch.par_iter().map(|record| self.changes(record, &is_wanted, warnings)).collect();
            for (record, mut changes) in batch.iter().zip(found) {
                next += 1;
                let mut renames = Vec::new();
                // Finding an earlier name takes the whole commit, unless that has been read.
                if !record.parents.is_empty() && changes.iter().any(|g| g.kind == ChangeKind::Added)
                {
                    renames = find_renames(&self.changes(record, &|_| true, warnings));
                    renames.retain(|(_, new)| changes.iter().any(|glyph| glyph.name == *new));
                    note_renames(&mut changes, &renames);
                }
                if !changes.is_empty() {
                    entries.push((record.clone(), changes));
                }
                if !renames.is_empty() && !patterns.is_empty() {
                    renamed.extend(renames.iter().map(|(_, new)| (new.clone(), false)));
                    renamed.extend(renames.into_iter().map(|(old, _)| (old, true)));
                    break;
                }
            }
        }
        Ok(entries)
    }

    /// Every commit of `records`, with all the glyphs that it changed.
    #[doc(hidden)]
    pub fn with_changes(
        &self,
        records: Vec<Record>,
        warnings: &Diagnostics,
    ) -> Vec<(Record, Vec<GlyphChange>)> {
        let read = |record: Record| {
            let mut changes = self.changes(&record, &|_| true, warnings);
            let renames = find_renames(&changes);
            note_renames(&mut changes, &renames);
            // The drawings of a long history would fill the memory.
            for layer in changes.iter_mut().flat_map(|glyph| &mut glyph.layers) {
                (layer.old, layer.new) = (None, None);
            }
            (record, changes)
        };
        records.into_par_iter().with_max_len(BATCH).map(read).collect()
    }

    fn changes(
        &self,
        record: &Record,
        wanted: Filter<'_>,
        warnings: &Diagnostics,
    ) -> Vec<GlyphChange> {
        let found = self.git().and_then(|git| changeset::of_record(git, record, wanted));
        found.unwrap_or_else(|error| {
            for mut fault in error.into_iter().take(1) {
                (fault.severity, fault.code) = (Severity::Warning, "unreadable-version");
                fault.message += "; this commit is left out";
                fault.help = None;
                warnings.push(fault);
            }
            Vec::new()
        })
    }
}

/// The drawing of an added or removed glyph in the first master.
fn first_drawing(change: &GlyphChange) -> Option<&Glyph> {
    let layer = change.layers.first()?;
    layer.new.as_deref().or(layer.old.as_deref())
}

/// The old and the new name of each glyph that one commit removed and added again. It is known by
/// its drawing, or else by its code point.
fn find_renames(changes: &[GlyphChange]) -> Vec<(Name, Name)> {
    let of_kind =
        |kind| changes.iter().filter(move |glyph| glyph.kind == kind).filter_map(first_drawing);
    let mut removed: Vec<&Glyph> = of_kind(ChangeKind::Removed).collect();
    let mut added: Vec<&Glyph> = of_kind(ChangeKind::Added).collect();
    let mut renames = Vec::new();
    let tests: [fn(&Glyph, &Glyph) -> bool; 3] = [
        |old, new| has_same_code(old, new) && has_same_drawing(old, new),
        has_same_drawing,
        has_same_code,
    ];
    for is_same in tests {
        added.retain(|new| {
            let Some(index) = removed.iter().position(|old| is_same(old, new)) else { return true };
            renames.push((removed.remove(index).name.clone(), new.name.clone()));
            false
        });
    }
    renames
}

fn has_same_code(old: &Glyph, new: &Glyph) -> bool {
    !old.unicodes.is_empty() && old.unicodes.first() == new.unicodes.first()
}

/// The bases of components may have been renamed too, so only their places count.
fn has_same_drawing(old: &Glyph, new: &Glyph) -> bool {
    let points = |glyph: &Glyph| {
        let all = glyph.contours.iter().flat_map(|contour| &contour.points);
        all.map(|point| point.position()).collect::<Vec<_>>()
    };
    let is_drawn = !old.contours.is_empty() || !old.components.is_empty();
    is_drawn
        && (old.width, old.contours.len()) == (new.width, new.contours.len())
        && old.components.iter().map(|c| c.transform).eq(new.components.iter().map(|c| c.transform))
        && points(old) == points(new)
}

fn note_renames(changes: &mut [GlyphChange], renames: &[(Name, Name)]) {
    for glyph in changes {
        for (old, new) in renames {
            if glyph.name == *new {
                glyph.details.push(format!("renamed from {old}"));
            } else if glyph.name == *old {
                glyph.details.push(format!("renamed to {new}"));
            }
        }
    }
}
