//! `COLR` and `CPAL`.

use std::collections::BTreeSet;
use std::ops::Range;

use punchcut_model::{Map, Result};
use punchcut_tables::internal::{Cpal, Record, Value, fault};

use super::glyphs::{GlyphSet, Renumbering};
use crate::store::{Store, repack_paints};

/// The palette index that stands for the colour of the text.
const FOREGROUND: i64 = 0xFFFF;

/// The list of colour glyphs and the list of their layers, for each version.
const VERSIONS: [[[&str; 2]; 2]; 2] = [
    [["BaseGlyphRecordArray", "BaseGlyphRecord"], ["LayerRecordArray", "LayerRecord"]],
    [["BaseGlyphList", "BaseGlyphPaintRecord"], ["LayerList", "Paint"]],
];

/// The places of the layers that a record takes from the list of its version.
fn layer_range(record: &Record) -> Option<Range<usize>> {
    let first = record.fields[record.position("FirstLayerIndex")?].integer() as usize;
    Some(first..first + record.integer("NumLayers") as usize)
}

/// The field in which a layer or a paint has the glyph that it draws.
fn drawn_glyph(record: &Record) -> Option<usize> {
    record.position("LayerGlyph").or_else(|| record.position("Glyph"))
}

/// The layers that the colour glyphs use, for each version.
pub(super) struct UsedLayers([BTreeSet<usize>; 2]);

/// Adds the glyphs that the colour glyphs are drawn with.
pub(super) fn add_layers(colr: &Record, glyphs: &mut GlyphSet) -> Result<UsedLayers> {
    let mut bases = Map::<i64, Vec<_>>::default();
    for (version, [[holder, list], _]) in VERSIONS.into_iter().enumerate() {
        for base in colr.get(holder).get(list).list() {
            bases.entry(base.get("BaseGlyph").integer()).or_default().push((version, base));
        }
    }
    let mut used = <[BTreeSet<usize>; 2]>::default();
    let mut waiting: Vec<_> =
        glyphs.iter().filter_map(|glyph| bases.get(&glyph)).flatten().copied().collect();
    while let Some((version, value)) = waiting.pop() {
        let [holder, list] = VERSIONS[version][1];
        let (layers, mut records) = (colr.get(holder).get(list).list(), Vec::new());
        value.inspect(&mut |record| records.push(record));
        for record in records {
            for index in layer_range(record)
                .into_iter()
                .flatten()
                .filter(|&index| used[version].insert(index))
            {
                waiting.push((
                    version,
                    layers
                        .get(index)
                        .ok_or_else(|| fault(format!("the layer {index} is missing")))?,
                ));
            }
            if let Some(glyph) = drawn_glyph(record).map(|field| record.fields[field].integer())
                && glyphs.insert(glyph)?
            {
                waiting.extend(bases.get(&glyph).into_iter().flatten());
            }
        }
    }
    Ok(UsedLayers(used))
}

/// Says whether any colour glyph is left.
pub(super) fn subset(colr: &mut Record, used: &UsedLayers, ids: &Renumbering) -> bool {
    let mut counts = [[0; 2]; 2];
    for (version, [bases, layers]) in VERSIONS.into_iter().enumerate() {
        let kept = Vec::from_iter(used.0[version].iter().copied());
        if let Some(holder) = colr.child_mut(bases[0]) {
            holder.retain(bases[1], |base| ids.glyphs(base.get_mut("BaseGlyph")));
        }
        if let Some(holder) = colr.child_mut(layers[0]) {
            let mut all = holder.take_list(layers[1]);
            holder.set(
                layers[1],
                Value::List(kept.iter().map(|&index| std::mem::take(&mut all[index])).collect()),
            );
        }
        for (place, [holder, list]) in [bases, layers].into_iter().enumerate() {
            counts[version][place] = colr.get(holder).get(list).list().len() as i64;
            if counts[version][place] == 0 {
                colr.take(holder);
            }
            colr.get_mut(holder).visit(&mut |record| {
                // All the layers of a range stay, so they are still side by side.
                if let Some(range) = layer_range(record) {
                    record.set(
                        "FirstLayerIndex",
                        kept.partition_point(|&index| index < range.start) as i64,
                    );
                }
                if let Some(field) = drawn_glyph(record) {
                    ids.glyphs(&mut record.fields[field]);
                }
            });
        }
    }
    colr.set("BaseGlyphRecordCount", counts[0][0]);
    colr.set("LayerRecordCount", counts[0][1]);
    let (store, map) = (Store::read(&colr.take("VarStore")), colr.take("VarIndexMap"));
    if counts[1][0] == 0 {
        colr.set("Version", 0_i64);
    } else {
        subset_clips(colr, ids);
        repack_paints(colr, &store, &map);
    }
    counts[0][0] + counts[1][0] > 0
}

fn subset_clips(colr: &mut Record, ids: &Renumbering) {
    let Value::Record(mut list) = colr.take("ClipList") else { return };
    let (mut clips, mut next) = (Vec::<Record>::new(), 0);
    for clip in list.records("ClipRecord") {
        let old = clip.integer("StartGlyphID").max(next)..=clip.integer("EndGlyphID");
        next = next.max(old.end() + 1);
        for glyph in old.filter_map(|glyph| ids.get(glyph)) {
            match clips.last_mut() {
                Some(last)
                    if last.integer("EndGlyphID") + 1 == glyph
                        && last.get("ClipBox") == clip.get("ClipBox") =>
                {
                    last.set("EndGlyphID", glyph);
                }
                _ => clips.push(clip.clone().with("StartGlyphID", glyph).with("EndGlyphID", glyph)),
            }
        }
    }
    if !clips.is_empty() {
        list.set("ClipRecord", clips);
        colr.set("ClipList", list);
    }
}

/// Keeps only the colours that `colr` uses, and renumbers them there.
pub(super) fn prune_palettes(cpal: &mut Cpal, colr: &mut Record) -> Result<()> {
    let mut used = BTreeSet::new();
    colr.inspect(&mut |record| {
        used.extend(record.position("PaletteIndex").map(|field| record.fields[field].integer()))
    });
    used.remove(&FOREGROUND);
    if let Some(last) = used.last().filter(|&&last| last as usize >= cpal.entry_labels.len()) {
        return Err(fault(format!("it uses the colour {last}, which the palettes lack")));
    }
    // Without a palette `COLR` is ignored, even if it draws only in the colour of the text.
    if used.is_empty() && !cpal.entry_labels.is_empty() {
        used.insert(0);
    }
    let kept = Vec::from_iter(used);
    colr.visit(&mut |record| {
        if let Some(field) = record.position("PaletteIndex")
            && let Ok(new) = kept.binary_search(&record.fields[field].integer())
        {
            record.fields[field] = (new as i64).into();
        }
    });
    cpal.entry_labels = kept.iter().map(|&old| cpal.entry_labels[old as usize]).collect();
    for palette in &mut cpal.palettes {
        palette.colours = kept.iter().map(|&old| palette.colours[old as usize]).collect();
    }
    Ok(())
}
