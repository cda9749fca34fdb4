//! The [`MATH`](https://learn.microsoft.com/typography/opentype/spec/math) table, from the lib keys
//! and anchors of Glyphs' MATH plug-in, which ufo2ft reads too.

mod constants;
mod variants;

use std::collections::{BTreeMap, BTreeSet};

use punchcut_model::keys::{MATH_CONSTANTS, MATH_EXTENDED_SHAPES};
use punchcut_model::{Diagnostic, Glyph, Result, Value, collect_all};
use write_fonts::tables::layout::CoverageTable;
use write_fonts::tables::math::{
    Math, MathGlyphInfo, MathItalicsCorrectionInfo, MathKern, MathKernInfo, MathKernInfoRecord,
    MathTopAccentAttachment, MathValueRecord, MathVariants,
};
use write_fonts::types::GlyphId16;

use self::variants::{Constructions, Growth};
use crate::binary::{Table, dump, whole};
use crate::job::Job;
use crate::outlines::Bounds;
use crate::prepare::{GlyphId, Glyphs};

/// A number for some of the glyphs.
type ByGlyph = BTreeMap<GlyphId, MathValueRecord>;

pub(super) fn table(
    job: &Job<'_>,
    glyphs: &Glyphs,
    bounds: &[Option<Bounds>],
) -> Result<Option<Table>> {
    let Some(stated) = job.font().lib.get(MATH_CONSTANTS) else { return Ok(None) };
    if job.masters.len() > 1 {
        let message = "the MATH table has the default master's numbers, and does not vary";
        job.warnings.push(Diagnostic::warning("math-not-variable", message));
    }
    let mut italic_corrections = at_anchor(glyphs, "math.ic", |glyph| glyph.width)?;
    let mut read = |growth| variants::read(job, glyphs, bounds, growth, &mut italic_corrections);
    let (horizontal, vertical) = (read(Growth::Horizontal)?, read(Growth::Vertical)?);

    let mut info = MathGlyphInfo::default();
    if let Some(covered) = coverage(italic_corrections.keys()) {
        let values = italic_corrections.into_values().collect();
        info.math_italics_correction_info.set(MathItalicsCorrectionInfo::new(covered, values));
    }
    let accents = at_anchor(glyphs, "math.ta", |_| 0.0)?;
    if let Some(covered) = coverage(accents.keys()) {
        let values = accents.into_values().collect();
        info.math_top_accent_attachment.set(MathTopAccentAttachment::new(covered, values));
    }
    info.extended_shape_coverage = coverage(&extended_shapes(job, glyphs, &vertical)).into();
    info.math_kern_info = kern_info(glyphs)?.into();

    let overlap = constants::number(stated, "MinConnectorOverlap");
    let variants = MathVariants::new(
        whole::<u16>(overlap, "MinConnectorOverlap")?.into(),
        coverage(vertical.keys()),
        coverage(horizontal.keys()),
        vertical.into_values().collect(),
        horizontal.into_values().collect(),
    );
    dump(b"MATH", &Math::new(constants::constants(stated)?, info, variants)).map(Some)
}

fn value_record(value: f64, what: &str) -> Result<MathValueRecord> {
    Ok(MathValueRecord::new(whole::<i16>(value, what)?.into(), None))
}

/// Nothing if there is no glyph.
fn coverage<'a>(glyphs: impl IntoIterator<Item = &'a GlyphId>) -> Option<CoverageTable> {
    let ids: Vec<_> = glyphs.into_iter().map(|&id| GlyphId16::new(id)).collect();
    (!ids.is_empty()).then(|| ids.into_iter().collect())
}

/// How far to the right of `edge` each glyph has the anchor called `name`.
fn at_anchor(glyphs: &Glyphs, name: &str, edge: fn(&Glyph) -> f64) -> Result<ByGlyph> {
    let mut found = ByGlyph::new();
    for (id, drawings) in glyphs.iter() {
        let glyph = drawings.default();
        if let Some(anchor) = glyph.anchors.iter().rfind(|anchor| anchor.name == name) {
            found.insert(id, value_record(anchor.x - edge(glyph), name)?);
        }
    }
    Ok(found)
}

/// The taller variants of an extended shape are extended shapes too.
fn extended_shapes(job: &Job<'_>, glyphs: &Glyphs, vertical: &Constructions) -> BTreeSet<GlyphId> {
    let names = job.font().lib.get(MATH_EXTENDED_SHAPES).into_iter().flat_map(Value::strings);
    let mut shapes: BTreeSet<_> = names.filter_map(|name| glyphs.id(name)).collect();
    for (id, construction) in vertical {
        if shapes.contains(id) {
            let variants = construction.math_glyph_variant_records.iter();
            shapes.extend(variants.map(|variant| variant.variant_glyph.to_u16()));
        }
    }
    shapes
}

fn kern_info(glyphs: &Glyphs) -> Result<Option<MathKernInfo>> {
    let mut records = BTreeMap::new();
    for (id, drawings) in glyphs.iter() {
        let corner = |prefix| corner_kern(drawings.default(), prefix);
        let record = MathKernInfoRecord::new(
            corner("math.tr")?,
            corner("math.tl")?,
            corner("math.br")?,
            corner("math.bl")?,
        );
        if record != MathKernInfoRecord::default() {
            records.insert(id, record);
        }
    }
    let covered = coverage(records.keys());
    Ok(covered.map(|covered| MathKernInfo::new(covered, records.into_values().collect())))
}

/// The anchors of one corner make a staircase. The top one holds for all heights above it.
fn corner_kern(glyph: &Glyph, prefix: &str) -> Result<Option<MathKern>> {
    let mut steps: Vec<_> = glyph.anchors.iter().filter(|a| a.name.starts_with(prefix)).collect();
    steps.sort_by(|a, b| a.y.total_cmp(&b.y));
    let Some((_, lower)) = steps.split_last() else { return Ok(None) };
    let outwards = |x: f64| if prefix.ends_with('r') { x - glyph.width } else { -x };
    let heights = collect_all(lower.iter().map(|step| value_record(step.y, prefix)))?;
    let kerns = collect_all(steps.iter().map(|step| value_record(outwards(step.x), prefix)))?;
    Ok(Some(MathKern::new(heights, kerns)))
}
