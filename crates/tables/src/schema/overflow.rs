//! Writes a `GSUB` or `GPOS` table that is too large for its 16-bit offsets.
//!
//! A subtable that is too large by itself is split. The largest lookups then become extension
//! lookups, as few as will do, and their subtables follow the table in chunks of 64 KiB.

use punchcut_model::{Error, Result};

use super::graph::Graph;
use super::layout::class_of;
use super::write::add;
use super::{Record, Value, subtable_names};
use crate::fault::{each_index, fault, within};

const REACH: usize = 0xFFFF;

/// For each subtable that can be split: a coverage, and the path to the list with one item for
/// each of its glyphs. Where there are two, the longer is split.
const PARALLEL_LISTS: [(&str, &str, &[&str]); 16] = [
    ("SingleSubst", "Coverage", &["Substitute"]),
    ("MultipleSubst", "Coverage", &["Sequence"]),
    ("AlternateSubst", "Coverage", &["Sequence"]),
    ("LigatureSubst", "Coverage", &["LigatureSet"]),
    ("ContextSubst", "Coverage", &["SubRuleSet"]),
    ("ChainContextSubst", "Coverage", &["ChainSubRuleSet"]),
    ("ContextPos", "Coverage", &["PosRuleSet"]),
    ("ChainContextPos", "Coverage", &["ChainPosRuleSet"]),
    ("SinglePos", "Coverage", &["Value"]),
    ("PairPos", "Coverage", &["PairSet"]),
    ("MarkBasePos", "MarkCoverage", &["MarkArray", "MarkRecord"]),
    ("MarkBasePos", "BaseCoverage", &["BaseArray", "BaseRecord"]),
    ("MarkLigPos", "MarkCoverage", &["MarkArray", "MarkRecord"]),
    ("MarkLigPos", "LigatureCoverage", &["LigatureArray", "LigatureAttach"]),
    ("MarkMarkPos", "Mark1Coverage", &["Mark1Array", "MarkRecord"]),
    ("MarkMarkPos", "Mark2Coverage", &["Mark2Array", "Mark2Record"]),
];

pub(super) fn too_large() -> Error {
    fault("the data is too large for its offsets to reach")
}

struct Lookup {
    /// Null if the list has a null offset here.
    header: Value,
    kind: i64,
    subtables: Vec<Record>,
    /// The size of the subtables, or the greatest of all sizes if this is an extension lookup.
    size: usize,
}

pub(super) fn write_with_extensions(table: &Record) -> Result<Vec<u8>> {
    let extension_name = if table.shape.name == "GSUB" { "ExtensionSubst" } else { "ExtensionPos" };
    let extension_type = 1 + subtable_names(table.shape.name)
        .iter()
        .take_while(|&&name| name != extension_name)
        .count() as i64;
    let stored = table.get("LookupList").get("Lookup").list();
    let plan = |index: usize| {
        Lookup::of(&stored[index], extension_type).map_err(within(format_args!("Lookup[{index}]")))
    };
    let lookups = each_index(stored.len(), plan)?;
    let mut by_size: Vec<_> = (0..lookups.len()).collect();
    by_size.sort_by_key(|&index| std::cmp::Reverse(lookups[index].size));
    let mut front = without(table, &["LookupList", "FeatureVariations"]);

    // The table with its `count` largest lookups as extensions, and what is to follow it.
    let mut arrange = |count: usize| -> Result<(Graph, Vec<&Record>)> {
        let (mut far, mut is_far) = (Vec::new(), vec![false; lookups.len()]);
        by_size[..count].iter().for_each(|&index| is_far[index] = true);
        let mut list = Vec::new();
        for (lookup, is_far) in lookups.iter().zip(is_far) {
            let mut subtables = Vec::new();
            for subtable in &lookup.subtables {
                subtables.push(if is_far {
                    far.push(subtable);
                    let extension =
                        Record::new(extension_name, 1).with("ExtensionLookupType", lookup.kind);
                    extension.with("ExtSubTable", Value::Far(far.len() - 1))
                } else {
                    subtable.clone()
                });
            }
            let kind = if is_far { extension_type } else { lookup.kind };
            let header = lookup.header.record().cloned();
            list.push(header.map_or(Value::Null, |header| {
                header.with("LookupType", kind).with("SubTable", subtables).into()
            }));
        }
        front.set("LookupList", Record::new("LookupList", 0).with("Lookup", list));
        if let Some(variations) = table.get("FeatureVariations").record() {
            far.push(variations);
            front.set("FeatureVariations", Value::Far(far.len() - 1));
        }
        let mut graph = Graph::default();
        add(&mut graph, &front).map(|_| (graph, far))
    };

    let fewest = lookups.iter().filter(|lookup| lookup.size == usize::MAX).count();
    let (mut count, mut step) = (fewest, 1);
    loop {
        let (graph, far) = arrange(count)?;
        if graph.pack(&[]).is_some() {
            let (following, starts) = pack_in_chunks(&far)?;
            return Ok([graph.pack(&starts).ok_or_else(too_large)?.bytes, following].concat());
        } else if count == lookups.len() {
            return Err(too_large());
        }
        (count, step) = ((count + step).min(lookups.len()), step + step.div_ceil(2));
    }
}

/// A copy of a record with null in some fields.
fn without(record: &Record, names: &[&str]) -> Record {
    let kept = |(field, value): (&super::Field, &Value)| {
        if names.contains(&field.name) { Value::Null } else { value.clone() }
    };
    Record {
        shape: record.shape,
        fields: record.shape.fields.iter().zip(&record.fields).map(kept).collect(),
    }
}

impl Lookup {
    fn of(stored: &Value, extension_type: i64) -> Result<Self> {
        let header =
            stored.record().map_or(Value::Null, |lookup| without(lookup, &["SubTable"]).into());
        let mut lookup = Self {
            kind: header.get("LookupType").integer(),
            header,
            subtables: Vec::new(),
            size: 0,
        };
        let is_extension = lookup.kind == extension_type;
        for mut subtable in stored.get("SubTable").list() {
            if is_extension {
                (lookup.kind, subtable) =
                    (subtable.get("ExtensionLookupType").integer(), subtable.get("ExtSubTable"));
            }
            subtable.record().map_or(Ok(()), |subtable| lookup.push(subtable.clone()))?;
        }
        Ok(Self { size: if is_extension { usize::MAX } else { lookup.size }, ..lookup })
    }

    fn push(&mut self, subtable: Record) -> Result<()> {
        let mut graph = Graph::default();
        add(&mut graph, &subtable)?;
        if graph.size > REACH && graph.pack(&[]).is_none() {
            return halves(subtable)
                .ok_or_else(too_large)?
                .into_iter()
                .try_for_each(|half| self.push(half));
        }
        self.size += graph.size;
        self.subtables.push(subtable);
        Ok(())
    }
}

/// Two subtables that each take some of the glyphs of this one.
fn halves(mut first: Record) -> Option<[Record; 2]> {
    if first.position("Class1Record").is_some() {
        return class_halves(first);
    }
    let has_list = |path: &[&str]| {
        first
            .position(path[0])
            .is_some_and(|at| path.len() > 1 || !first.fields[at].list().is_empty())
    };
    let choices =
        PARALLEL_LISTS.iter().filter(|(name, _, path)| *name == first.shape.name && has_list(path));
    let &(_, coverage, path) =
        choices.max_by_key(|(_, coverage, _)| first.get(coverage).numbers().len())?;
    let glyphs = first.take(coverage).numbers().to_vec();
    let middle = Some(glyphs.len() / 2).filter(|&middle| middle > 0)?;
    let (&list, holders) = path.split_last()?;
    fn holder<'a>(subtable: &'a mut Record, path: &[&str]) -> Option<&'a mut Record> {
        path.iter().try_fold(subtable, |record, name| record.get_mut(name).record_mut())
    }
    let mut items = holder(&mut first, holders)?.take_list(list);
    let later = items.split_off(middle.min(items.len()));
    let half = |mut half: Record, glyphs: &[i64], items: Vec<Value>| {
        holder(&mut half, holders)?.set(list, items);
        Some(half.with(coverage, Value::Numbers(glyphs.into())))
    };
    Some([half(first.clone(), &glyphs[..middle], items)?, half(first, &glyphs[middle..], later)?])
}

/// Splits class kerning between its rows.
fn class_halves(mut subtable: Record) -> Option<[Record; 2]> {
    let (mut rows, classes) = (subtable.take_list("Class1Record"), subtable.take("ClassDef1"));
    let middle = Some(rows.len() / 2).filter(|&middle| middle > 0)?;
    let later = rows.split_off(middle);
    let class_of = |glyph: i64| class_of(&classes, glyph);
    let half = |first: i64, rows: Vec<Value>| {
        let is_own = |glyph: &i64| (first..first + rows.len() as i64).contains(&class_of(*glyph));
        let glyphs: Vec<_> =
            subtable.get("Coverage").numbers().iter().copied().filter(is_own).collect();
        let mut entries: Vec<_> =
            glyphs.iter().map(|&glyph| glyph << 16 | (class_of(glyph) - first)).collect();
        entries.retain(|entry| entry & 0xFFFF != 0);
        entries.sort_unstable();
        entries.dedup();
        let half = subtable.clone().with("Coverage", Value::Numbers(glyphs));
        half.with("ClassDef1", Value::Numbers(entries)).with("Class1Record", rows)
    };
    Some([half(0, rows), half(middle as i64, later)])
}

/// The bytes of subtables that long offsets lead to, and where each starts. Neighbours share
/// what they have in common.
fn pack_in_chunks(subtables: &[&Record]) -> Result<(Vec<u8>, Vec<usize>)> {
    let (mut bytes, mut starts, mut rest) = (Vec::new(), Vec::new(), subtables);
    while !rest.is_empty() {
        let (mut graph, mut roots) = (Graph::default(), Vec::new());
        while let Some(subtable) = rest.first().filter(|_| graph.size <= REACH) {
            let earlier = graph.len();
            let root = add(&mut graph, subtable)?;
            if graph.size > REACH && earlier > 0 {
                graph.truncate(earlier);
                break;
            }
            roots.push(root);
            rest = &rest[1..];
        }
        let packed = graph.pack(&[]).ok_or_else(too_large)?;
        starts.extend(roots.iter().map(|&root| bytes.len() + packed.positions[root]));
        bytes.extend(packed.bytes);
    }
    Ok((bytes, starts))
}
