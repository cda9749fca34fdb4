//! [TrueType instructions](https://unifiedfontobject.org/versions/ufo3/lib.plist/#publictruetypeinstructions)
//! stored in a UFO.

use std::fmt::Write;
use std::sync::Arc;

use punchcut_model::{Diagnostic, Dict, Map, Result, Value, collect_all, round};
use punchcut_tables::instructions::assemble;
use rayon::prelude::*;
use sha2::{Digest, Sha512};
use write_fonts::tables::maxp::Maxp;

use super::shape::Shape;
use super::{glyf, gvar, raw_table};
use crate::binary::{Table, fit, whole};
use crate::job::Job;
use crate::prepare::{GlyphId, Glyphs};

const KEY: &str = "public.truetype.instructions";
/// A description of an outline is hashed from this length on.
const HASHED_LENGTH: usize = 128;

pub(super) struct Hints {
    programs: Map<GlyphId, Vec<u8>>,
    pub tables: Vec<Table>,
    /// The fields of `maxp` that concern instructions.
    pub limits: Maxp,
}

impl Hints {
    pub fn program(&self, id: GlyphId) -> &[u8] {
        self.programs.get(&id).map_or(&[], Vec::as_slice)
    }
}

pub(super) fn compile(job: &Job<'_>, glyphs: &Glyphs, shapes: &[Arc<Shape>]) -> Result<Hints> {
    let mut hints = Hints { programs: Map::default(), tables: Vec::new(), limits: limits(None) };
    if let Some(what) = disagreement(job, glyphs) {
        let message = format!("the masters have different {what}, so the font has no instructions");
        job.warnings.push(Diagnostic::warning("incompatible-hinting", message));
        return Ok(hints);
    }
    let in_lib = |error: punchcut_model::Error| error.map(|fault| job.in_file(fault, "lib.plist"));
    if let Some(data) = instructions(&job.font().lib).map_err(in_lib)? {
        hints.limits = limits(Some(data));
        hints.tables = font_tables(job, data).map_err(in_lib)?;
    }
    let program = |(id, _)| {
        let in_glyph = |fault| job.at(fault, glyphs.name(id), 0);
        Ok((id, glyph_program(job, glyphs, shapes, id).map_err(|error| error.map(in_glyph))?))
    };
    let hinted = glyphs.iter().filter(|(_, drawings)| drawings.default().lib.contains_key(KEY));
    hints.programs = collect_all(hinted.map(program))?.into_iter().collect();
    let longest = hints.programs.values().map(Vec::len).max().unwrap_or(0);
    hints.limits.max_size_of_instructions =
        Some(whole(longest as f64, "a glyph program's length")?);
    Ok(hints)
}

fn instructions(lib: &Dict) -> Result<Option<&Value>> {
    match lib.get(KEY).filter(|data| data.as_dict().is_none_or(|entries| !entries.is_empty())) {
        Some(data) if data.get("formatVersion").and_then(Value::as_str) != Some("1") => {
            Err(Diagnostic::error(format!("{KEY} must have the formatVersion \"1\"")).into())
        }
        data => Ok(data),
    }
}

fn text<'a>(lib: &'a Dict, key: &str) -> Option<&'a str> {
    lib.get(KEY)?.get(key)?.as_str().filter(|text| !text.trim().is_empty())
}

/// What differs between masters although one font can hold only one form of it.
fn disagreement(job: &Job<'_>, glyphs: &Glyphs) -> Option<String> {
    let differs = |default: &Dict, other: &Dict, key| {
        let words = |lib| text(lib, key).unwrap_or_default().split_whitespace();
        text(other, key).is_some() && !words(other).eq(words(default))
    };
    for key in ["fontProgram", "controlValueProgram"] {
        if job.masters.iter().any(|master| differs(&job.font().lib, &master.font.lib, key)) {
            return Some(format!("values for {key}"));
        }
    }
    let id =
        (0..glyphs.len()).into_par_iter().with_min_len(128).map(|id| id as GlyphId).find_first(
            |&id| {
                let drawings = &glyphs[id];
                drawings.0[1..]
                    .iter()
                    .any(|d| differs(&drawings.default().lib, &d.glyph.lib, "assembly"))
            },
        )?;
    Some(format!("instructions for the glyph '{}'", glyphs.name(id)))
}

fn limits(data: Option<&Value>) -> Maxp {
    let stated = |key| fit(data?.get(key)?.as_number()?);
    let or_zero = |key| stated(key).or(Some(0));
    Maxp {
        max_zones: stated("maxZones").or(Some(1)),
        max_twilight_points: or_zero("maxTwilightPoints"),
        max_storage: or_zero("maxStorage"),
        max_function_defs: or_zero("maxFunctionDefs"),
        max_instruction_defs: or_zero("maxInstructionDefs"),
        max_stack_elements: or_zero("maxStackElements"),
        max_size_of_instructions: Some(0),
        ..Maxp::default()
    }
}

fn font_tables(job: &Job<'_>, data: &Value) -> Result<Vec<Table>> {
    let mut tables = Vec::new();
    for (key, tag) in [("fontProgram", b"fpgm"), ("controlValueProgram", b"prep")] {
        if let Some(assembly) = text(&job.font().lib, key) {
            tables.push(raw_table(tag, assemble(assembly)?));
        }
    }
    let default = control_values(data)?;
    if default.is_empty() {
        return Ok(tables);
    }
    tables
        .push(raw_table(b"cvt ", default.iter().flat_map(|&v| (v as i16).to_be_bytes()).collect()));
    let (mut masters, mut rows) = (Vec::new(), Vec::new());
    for (index, master) in job.whole_masters() {
        let row = master.font.lib.get(KEY).map_or(Ok(Vec::new()), control_values)?;
        if row.len() == default.len() {
            masters.push(index);
            rows.push(row);
        } else if !row.is_empty() {
            let message =
                "it has another number of control values than the default, so they are ignored";
            job.warnings
                .push(Diagnostic::warning("incompatible-hinting", message).master(&master.label));
        }
    }
    tables.extend(gvar::control_value_table(&job.model(masters)?, rows)?);
    Ok(tables)
}

fn control_values(data: &Value) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    for (key, value) in data.get("controlValue").and_then(Value::as_dict).into_iter().flatten() {
        let (Ok(index), Some(value)) = (key.parse::<u16>(), value.as_number().and_then(fit::<i16>))
        else {
            let message = format!("the control value '{key}' needs a 16-bit index and value");
            return Err(Diagnostic::error(message).into());
        };
        values.resize(values.len().max(usize::from(index) + 1), 0.0);
        values[usize::from(index)] = value.into();
    }
    Ok(values)
}

/// Instructions address points by number, so they are used only on the outline they were made for.
fn glyph_program(
    job: &Job<'_>,
    glyphs: &Glyphs,
    shapes: &[Arc<Shape>],
    id: GlyphId,
) -> Result<Vec<u8>> {
    let glyph = glyphs[id].default();
    let (Some(data), Some(assembly)) = (instructions(&glyph.lib)?, text(&glyph.lib, "assembly"))
    else {
        return Ok(Vec::new());
    };
    let mut description = format!("w{}", round(glyph.width));
    describe(glyphs, shapes, id, &mut description);
    if description.len() >= HASHED_LENGTH {
        description =
            Sha512::digest(description).iter().map(|byte| format!("{byte:02x}")).collect();
    }
    if data.get("id").and_then(Value::as_str) != Some(&description) {
        let message = "its instructions were made for another outline, so the font omits them";
        job.warnings.push(job.at(
            Diagnostic::warning("stale-instructions", message),
            &glyph.name,
            0,
        ));
        return Ok(Vec::new());
    }
    assemble(assembly)
}

fn describe(glyphs: &Glyphs, shapes: &[Arc<Shape>], id: GlyphId, out: &mut String) {
    let shape = &shapes[usize::from(id)];
    let mut start = 0;
    for &end in &shape.ends {
        for index in start..end {
            let after_on_curve = shape.on_curve[if index == start { end } else { index } - 1];
            let kind = if !shape.on_curve[index] {
                'o'
            } else if after_on_curve {
                'l'
            } else {
                'q'
            };
            let [x, y] = shape.points[index];
            let _ = write!(out, "{kind}{x}{y:+}");
        }
        out.push('|');
        start = end;
    }
    for component in &glyphs[id].default().components {
        out.push('[');
        describe(glyphs, shapes, glyphs.id(&component.base).unwrap_or_default(), out);
        let [xx, xy, yx, yy, x, y] = glyf::stored_transform(component).as_coeffs();
        let _ = write!(out, "({xx:+?}{xy:+?}{yx:+?}{yy:+?}{:+}{:+})]", x as i32, y as i32);
    }
}
