//! How a glyph grows in a formula: through larger variants, and then from parts.

use std::collections::BTreeMap;

use punchcut_model::keys::MATH_VARIANTS;
use punchcut_model::{Diagnostic, Result, Value, collect_all};
use write_fonts::tables::math::{
    GlyphAssembly, GlyphPartRecord, MathGlyphConstruction, MathGlyphVariantRecord, PartFlags,
};
use write_fonts::types::{GlyphId16, UfWord};

use super::ByGlyph;
use crate::binary::whole;
use crate::job::Job;
use crate::outlines::Bounds;
use crate::prepare::{GlyphId, Glyphs};

pub(super) type Constructions = BTreeMap<GlyphId, MathGlyphConstruction>;

#[derive(Clone, Copy)]
pub(super) enum Growth {
    Horizontal,
    Vertical,
}

/// An assembly takes over the italic correction of its last part, from `italic_corrections`.
pub(super) fn read(
    job: &Job<'_>,
    glyphs: &Glyphs,
    bounds: &[Option<Bounds>],
    growth: Growth,
    italic_corrections: &mut ByGlyph,
) -> Result<Constructions> {
    let sizes = Sizes { glyphs, bounds, growth };
    let mut constructions = Constructions::new();
    for (id, drawings) in glyphs.iter() {
        let Some(stated) = drawings.default().lib.get(MATH_VARIANTS) else { continue };
        let placed = |fault| job.at(fault, glyphs.name(id), 0);
        let construction = sizes.construction(stated, italic_corrections);
        let construction = construction.map_err(|error| error.map(placed))?;
        if construction != MathGlyphConstruction::default() {
            constructions.insert(id, construction);
        }
    }
    Ok(constructions)
}

struct Sizes<'a> {
    glyphs: &'a Glyphs,
    bounds: &'a [Option<Bounds>],
    growth: Growth,
}

impl Sizes<'_> {
    fn construction(
        &self,
        stated: &Value,
        italic_corrections: &mut ByGlyph,
    ) -> Result<MathGlyphConstruction> {
        let keys = match self.growth {
            Growth::Horizontal => ["hVariants", "hAssembly"],
            Growth::Vertical => ["vVariants", "vAssembly"],
        };
        let [names, parts] = keys.map(|key| stated.get(key).map_or(&[][..], Value::items));
        let mut variants = Vec::new();
        for name in names {
            let (glyph, size) = self.measured(name)?;
            variants.push(MathGlyphVariantRecord::new(glyph, size));
        }
        let parts = collect_all(parts.iter().map(|part| self.part(part)))?;
        let last = parts.last().map(|part| part.glyph_id.to_u16());
        let correction = last.map(|last| italic_corrections.remove(&last).unwrap_or_default());
        let assembly = correction.map(|correction| GlyphAssembly::new(correction, parts));
        Ok(MathGlyphConstruction::new(assembly, variants))
    }

    fn part(&self, stated: &Value) -> Result<GlyphPartRecord> {
        let fault = || {
            Diagnostic::error("a part of its MATH assembly must be a glyph and three numbers")
                .help("state whether the part repeats, and the lengths of its two connectors")
        };
        let [name, repeats, start, end] = stated.items() else { return Err(fault().into()) };
        let number = |value: &Value| {
            let number = value.as_number().or(value.as_bool().map(f64::from));
            whole::<u16>(number.ok_or_else(fault)?, "a connector's length")
        };
        let (glyph, size) = self.measured(name)?;
        let flags = PartFlags::from_bits_truncate(number(repeats)?);
        Ok(GlyphPartRecord::new(glyph, number(start)?.into(), number(end)?.into(), size, flags))
    }

    /// A glyph, and the length of its ink in the direction of growth.
    fn measured(&self, name: &Value) -> Result<(GlyphId16, UfWord)> {
        let name = name.as_str().unwrap_or_default();
        let id = self.glyphs.id(name).ok_or_else(|| {
            Diagnostic::error(format!("its MATH variants name '{name}', which the font lacks"))
                .help("add or export that glyph, or correct the name")
        })?;
        let ink = self.bounds[usize::from(id)].unwrap_or_default();
        let size = match self.growth {
            Growth::Horizontal => ink.x_max.abs_diff(ink.x_min),
            Growth::Vertical => ink.y_max.abs_diff(ink.y_min),
        };
        Ok((GlyphId16::new(id), size.into()))
    }
}
