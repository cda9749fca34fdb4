//! The `GDEF` table: glyph classes, ligature carets, and the deltas of generated positioning.

use std::collections::BTreeMap;

use punchcut_model::keys::MARK_CLASSES;
use punchcut_model::{Result, Value};
use write_fonts::tables::gdef::{CaretValue, Gdef, LigCaretList, LigGlyph};
use write_fonts::tables::layout::{ClassDef, DeviceOrVariationIndex};
use write_fonts::types::GlyphId16;

use super::generator::Generator;
use super::gpos::Metric;
use super::writers::Writer;
use crate::binary::{Table, dump};
use crate::deltas::DeltaStore;
use crate::job::Job;
use crate::prepare::{Category, GlyphId};

#[derive(Default)]
pub(super) struct GdefAdditions {
    /// From the sources' categories.
    stated: BTreeMap<GlyphId, Category>,
    /// From the part that glyphs play in generated mark lookups.
    pub inferred: BTreeMap<GlyphId, Category>,
    carets: BTreeMap<GlyphId, Vec<Metric>>,
    mark_classes: BTreeMap<GlyphId, u8>,
}

pub(super) fn write(generator: &mut Generator<'_>, writer: &Writer<'_>) -> Result<()> {
    let glyphs = generator.glyphs;
    if writer.covers("GlyphClassDefs") {
        let assigned =
            glyphs.categories.iter().filter(|(_, category)| **category != Category::Unassigned);
        generator.out.gdef.stated =
            assigned.filter_map(|(name, &c)| Some((glyphs.id(name)?, c))).collect();
    }
    let listed = generator.job.font().lib.get(MARK_CLASSES).and_then(Value::as_dict);
    let classes = listed.into_iter().flatten().filter_map(|(name, class)| {
        Some((glyphs.id(name)?, u8::try_from(class.as_integer()?).ok()?))
    });
    generator.out.gdef.mark_classes = classes.collect();
    let by_hand = generator.handwritten.gdef.lig_caret_list.is_some();
    if by_hand || !writer.covers("LigatureCarets") {
        return Ok(());
    }
    for (id, drawings) in glyphs.iter() {
        let mut carets = Vec::new();
        for name in drawings.default().anchors.iter().map(|anchor| &anchor.name) {
            if name.starts_with("caret_") {
                carets.push(generator.coordinate(id, name, 1.0, |anchor| anchor.x)?);
            } else if name.starts_with("vcaret_") {
                carets.push(generator.coordinate(id, name, 1.0, |anchor| anchor.y)?);
            }
        }
        carets.sort_unstable();
        carets.dedup();
        if !carets.is_empty() {
            generator.out.gdef.carets.insert(id, carets);
        }
    }
    Ok(())
}

/// Completes the table that feature code began, unless there is nothing to put in it.
pub(super) fn table(
    job: &Job<'_>,
    mut gdef: Gdef,
    classes_are_handwritten: bool,
    additions: GdefAdditions,
    deltas: DeltaStore,
) -> Result<Option<Table>> {
    if !classes_are_handwritten {
        gdef.glyph_class_def = classes(gdef.glyph_class_def.as_ref(), &additions).into();
    }
    // Feature code numbers the classes that its lookups use, and those must stay as they are.
    if gdef.mark_attach_class_def.is_none() && !additions.mark_classes.is_empty() {
        let classes = additions.mark_classes.iter();
        let classes = classes.map(|(&id, &class)| (GlyphId16::new(id), u16::from(class)));
        gdef.mark_attach_class_def.set(classes.collect::<ClassDef>());
    }
    if !additions.carets.is_empty() {
        let coverage = additions.carets.keys().map(|&id| GlyphId16::new(id)).collect();
        let glyphs =
            additions.carets.values().map(|all| LigGlyph::new(all.iter().map(caret).collect()));
        gdef.lig_caret_list.set(LigCaretList::new(coverage, glyphs.collect()));
    }
    gdef.item_var_store = deltas.finish(job.designspace.axes.len()).into();
    (gdef != Gdef::default()).then(|| dump(b"GDEF", &gdef)).transpose()
}

fn classes(from_feature_code: Option<&ClassDef>, additions: &GdefAdditions) -> Option<ClassDef> {
    let numbered = |(&id, &category): (&GlyphId, &Category)| (id, category as u16);
    let mut classes: BTreeMap<_, _> = additions.stated.iter().map(numbered).collect();
    if classes.is_empty() {
        let earlier = from_feature_code.into_iter().flat_map(ClassDef::iter);
        classes.extend(earlier.map(|(id, class)| (id.to_u32() as GlyphId, class as u16)));
        for (id, class) in additions.inferred.iter().map(numbered) {
            // A glyph that is a mark anywhere is a mark.
            classes
                .entry(id)
                .and_modify(|known| {
                    if *known != Category::Mark as u16 {
                        *known = class
                    }
                })
                .or_insert(class);
        }
    }
    classes.retain(|_, class| *class != 0);
    (!classes.is_empty())
        .then(|| classes.into_iter().map(|(id, class)| (GlyphId16::new(id), class)).collect())
}

pub(super) fn caret(metric: &Metric) -> CaretValue {
    match metric.deltas {
        None => CaretValue::format_1(metric.value),
        Some(index) => {
            let deltas =
                DeviceOrVariationIndex::variation_index((index >> 16) as u16, index as u16);
            CaretValue::format_3(metric.value, deltas)
        }
    }
}
