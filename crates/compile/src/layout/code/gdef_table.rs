//! What feature code puts into `GDEF`.

use std::collections::BTreeMap;

use punchcut_fea::syntax::GdefStatement;
use write_fonts::tables::gdef::{
    AttachList, AttachPoint, CaretValue, Gdef, LigCaretList, LigGlyph, MarkGlyphSets,
};
use write_fonts::tables::layout::ClassDef;
use write_fonts::types::GlyphId16;

use super::builder::Builder;
use super::contexts::{class_def, coverage, coverages};
use super::program::{Program, Rules};
use super::{Checked, refuse};
use crate::layout::gdef::caret;
use crate::layout::gpos::Target;
use crate::prepare::{Category, GlyphId};

const CATEGORIES: [Category; 4] =
    [Category::Base, Category::Ligature, Category::Mark, Category::Component];

/// Adds the mark classes and the `GDEF` blocks to the builder's program.
pub(super) fn read(builder: &mut Builder<'_, '_, '_>) {
    let file = builder.file;
    for (marks, _) in file.mark_classes.iter().flat_map(|class| &class.definitions) {
        builder.program.gdef.marks.extend(marks.iter());
    }
    for (at, statement) in file.tables.gdef.iter().flatten() {
        if let Err(fault) = read_statement(builder, statement) {
            builder.faults.push(*at, fault);
        }
    }
}

/// Of two caret statements for one glyph, the first counts.
fn read_statement(builder: &mut Builder<'_, '_, '_>, statement: &GdefStatement<'_>) -> Checked {
    let (file, gdef) = (builder.file, &mut builder.program.gdef);
    match statement {
        GdefStatement::GlyphClasses(classes) => {
            for (class, category) in classes.iter().zip(CATEGORIES) {
                let Some(class) = class else { continue };
                for &glyph in file.members(class).iter() {
                    if *gdef.stated_classes.entry(glyph).or_insert(category) != category {
                        return refuse(format!(
                            "'{}' is in two glyph classes",
                            builder.name(glyph)
                        ));
                    }
                }
            }
        }
        GdefStatement::AttachmentPoints(glyphs, points) => {
            for &glyph in file.members(glyphs).iter() {
                gdef.attachment_points.entry(glyph).or_default().extend(points);
            }
        }
        GdefStatement::CaretPoints(glyphs, points) => {
            for &glyph in file.members(glyphs).iter() {
                gdef.caret_points.entry(glyph).or_insert_with(|| points.clone());
            }
        }
        GdefStatement::CaretPositions(glyphs, numbers) => {
            let positions = numbers.iter().map(|number| builder.metrics.number(number));
            let positions = positions.collect::<Checked<Vec<_>>>()?;
            for &glyph in file.members(glyphs).iter() {
                gdef.caret_positions.entry(glyph).or_insert_with(|| positions.clone());
            }
        }
    }
    Ok(())
}

pub(super) fn write(program: &Program) -> Gdef {
    let own = &program.gdef;
    let mut gdef = Gdef::default();
    let classes = if own.stated_classes.is_empty() {
        inferred_classes(program)
    } else {
        own.stated_classes.clone()
    };
    if !classes.is_empty() {
        let numbered = classes.iter().map(|(&glyph, &class)| (GlyphId16::new(glyph), class as u16));
        gdef.glyph_class_def.set(numbered.collect::<ClassDef>());
    }
    if !own.attachment_points.is_empty() {
        let points =
            own.attachment_points.values().map(|all| AttachPoint::new(Vec::from_iter(all.clone())));
        gdef.attach_list.set(AttachList::new(
            coverage(own.attachment_points.keys().copied()),
            points.collect(),
        ));
    }
    let carets = carets(program);
    if !carets.is_empty() {
        let covered = coverage(carets.keys().copied());
        gdef.lig_caret_list
            .set(LigCaretList::new(covered, carets.into_values().map(LigGlyph::new).collect()));
    }
    if !own.attachment_classes.is_empty() {
        gdef.mark_attach_class_def.set(class_def(&own.attachment_classes));
    }
    if !own.filtering_sets.is_empty() {
        gdef.mark_glyph_sets_def.set(MarkGlyphSets::new(coverages(&own.filtering_sets)));
    }
    gdef
}

/// Without a `GlyphClassDef`, a glyph's class is the last part that it plays in a mark lookup.
fn inferred_classes(program: &Program) -> BTreeMap<GlyphId, Category> {
    let mut classes = BTreeMap::new();
    for lookup in &program.gpos.lookups {
        let Rules::Marks(target, subtables) = &lookup.rules else { continue };
        let category = match target {
            Target::Base => Category::Base,
            Target::Ligature => Category::Ligature,
            Target::Mark => Category::Mark,
        };
        let targets = subtables.iter().flat_map(|subtable| subtable.targets.keys());
        classes.extend(targets.map(|&glyph| (glyph, category)));
    }
    classes.extend(program.gdef.marks.iter().map(|&mark| (mark, Category::Mark)));
    classes
}

/// The specification wants the carets of a glyph in rising order.
fn carets(program: &Program) -> BTreeMap<GlyphId, Vec<CaretValue>> {
    let mut carets = BTreeMap::<GlyphId, Vec<CaretValue>>::new();
    for (&glyph, positions) in &program.gdef.caret_positions {
        let mut positions = positions.clone();
        positions.sort_unstable();
        carets.entry(glyph).or_default().extend(positions.iter().map(caret));
    }
    for (&glyph, points) in &program.gdef.caret_points {
        let mut points = points.clone();
        points.sort_unstable();
        carets.entry(glyph).or_default().extend(points.into_iter().map(CaretValue::format_2));
    }
    carets
}
