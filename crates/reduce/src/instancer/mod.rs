//! Cuts a static font from a compiled variable one.

mod charstrings;
mod colour;
mod layout;
mod location;
mod metrics;
mod names;
mod outlines;

use punchcut_model::Result;
use punchcut_tables::Font;
use punchcut_tables::internal::{Described, Fvar, Record, fault, find_name, latin1};

use self::location::Location;

/// The tables that a static font has no use for. A signature no longer holds.
const DROPPED: [&str; 8] = ["fvar", "avar", "gvar", "cvar", "HVAR", "VVAR", "MVAR", "DSIG"];
/// Outlines that vary in ways that are not read.
const UNSUPPORTED: [&str; 3] = ["VARC", "GVAR", "hvgl"];

pub struct VariationAxis {
    pub tag: String,
    pub name: String,
    /// The minimum, default and maximum.
    pub range: [f64; 3],
}

pub struct NamedInstance {
    pub style: String,
    pub postscript_name: String,
    /// One for each axis.
    pub coordinates: Vec<f64>,
}

fn real(fixed: i32) -> f64 {
    f64::from(fixed) / 65536.0
}

pub fn axes(font: &Font) -> Result<Vec<VariationAxis>> {
    if !font.contains("fvar") {
        return Err(fault("the font is not variable"));
    }
    let fvar = font.table::<Fvar>("fvar")?;
    let axes = fvar.axes.iter().map(|axis| VariationAxis {
        tag: latin1(&axis.tag).trim_end().into(),
        name: find_name(font, axis.name).unwrap_or_default(),
        range: axis.range.map(real),
    });
    Ok(axes.collect())
}

pub fn named_instances(font: &Font) -> Result<Vec<NamedInstance>> {
    let fvar = font.table::<Fvar>("fvar")?;
    let instances = fvar.instances.iter().enumerate().map(|(index, instance)| {
        let style = find_name(font, instance.name).unwrap_or_else(|| format!("Instance {index}"));
        let stated = instance.postscript_name.and_then(|id| find_name(font, id));
        let postscript_name = stated.unwrap_or_else(|| names::postscript_name(font, &style));
        NamedInstance {
            style,
            postscript_name,
            coordinates: instance.coordinates.iter().copied().map(real).collect(),
        }
    });
    Ok(instances.collect())
}

/// The static font at one user coordinate for each axis. Its names stay as they are.
pub fn instantiate(font: &Font, coordinates: &[f64]) -> Result<Font> {
    if let Some(tag) = UNSUPPORTED.iter().find(|tag| font.contains(tag)) {
        return Err(fault(format!("a font with a '{tag}' table cannot be instanced")));
    }
    // Tables that were replaced may have left others to be brought up to date.
    let registry = font.registry.clone();
    let mut font = Font::from_bytes(&font.to_bytes()?, None)?;
    font.registry = registry;
    let location = Location::new(&font, coordinates)?;
    match font.contains("glyf") {
        true => outlines::apply(&mut font, &location)?,
        false => charstrings::apply(&mut font, &location)?,
    }
    layout::apply(&mut font, &location)?;
    colour::apply(&mut font, &location)?;
    metrics::apply(&mut font, &location)?;
    names::keep_those_at(&mut font, &location)?;
    for tag in DROPPED {
        font.remove(tag);
    }
    Ok(font)
}

/// Names a static font as this instance of its family.
pub fn name_as(font: &mut Font, instance: &NamedInstance) -> Result<()> {
    names::set_style(font, instance)
}

/// A copy of a described table, if the font has it.
fn described(font: &Font, tag: &str) -> Result<Option<Record>> {
    Ok(font.optional::<Described>(tag)?.map(|table| table.0.clone()))
}
