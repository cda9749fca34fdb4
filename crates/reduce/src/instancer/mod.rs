//! Pins or narrows the axes of a compiled variable font. With all of them pinned, it is static.
//!
//! Every table moves to the new default, and what still varies is stated again for new regions.

mod axes;
mod charstrings;
mod colour;
mod feature_variations;
mod layout;
mod limits;
mod location;
mod metrics;
mod names;
mod narrowing;
mod outlines;

use punchcut_model::Result;
use punchcut_tables::Font;
use punchcut_tables::internal::{Fvar, Value, fault, find_name, in_table, latin1};

use self::axes::{fixed, limit_avar, limit_fvar};
pub use self::limits::AxisLimit;
use self::location::Location;
pub(crate) use self::metrics::average_width;
pub use self::names::postscript_name;
use crate::records::described;

/// The tables that a static font has no use for.
const DROPPED: [&str; 7] = ["fvar", "avar", "gvar", "cvar", "HVAR", "VVAR", "MVAR"];
/// Outlines that vary in ways that are not read.
const UNSUPPORTED: [&str; 3] = ["VARC", "GVAR", "hvgl"];

/// One axis of `fvar`.
pub struct VariationAxis {
    pub tag: String,
    pub name: String,
    /// The minimum, default and maximum.
    pub range: [f64; 3],
}

impl VariationAxis {
    /// The user units below and above the default.
    fn sides(&self) -> [f64; 2] {
        [self.range[1] - self.range[0], self.range[2] - self.range[1]]
    }
}

/// One instance of `fvar`.
#[derive(Clone, PartialEq)]
pub struct NamedInstance {
    pub style: String,
    pub postscript_name: String,
    /// One for each axis.
    pub coordinates: Vec<f64>,
}

fn real(fixed: i32) -> f64 {
    f64::from(fixed) / 65536.0
}

/// The axes of a font. One that is not variable is an error.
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

/// The named instances of a variable font.
pub fn named_instances(font: &Font) -> Result<Vec<NamedInstance>> {
    let fvar = font.table::<Fvar>("fvar")?;
    let instances = fvar.instances.iter().enumerate().map(|(index, instance)| {
        let style = find_name(font, instance.name).unwrap_or_else(|| format!("Instance {index}"));
        let stated = instance.postscript_name.and_then(|id| find_name(font, id));
        let postscript_name = stated.unwrap_or_else(|| postscript_name(font, &style));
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
    let mut ranges = Vec::new();
    for (index, axis) in axes(font)?.iter().enumerate() {
        let limit = coordinates.get(index).map_or(AxisLimit::Drop, |&value| AxisLimit::At(value));
        ranges.push(Some(limit.applied_to(axis.range)));
    }
    with_ranges(font, &ranges, false)
}

/// The font with these axes, by tag, pinned or narrowed. The others stay as they are.
///
/// Lookups that only the lost part of the design space used are dropped.
pub fn limit(font: &Font, limits: &[(&str, AxisLimit)]) -> Result<Font> {
    let axes = axes(font)?;
    let mut ranges = vec![None; axes.len()];
    for &(tag, limit) in limits {
        if axes.iter().all(|axis| axis.tag != tag) {
            return Err(fault(format!("the font has no axis '{tag}'")));
        } else if !limit.is_valid() {
            return Err(fault(format!(
                "the limits of the axis '{tag}' must be numbers in rising order"
            )));
        }
        for (axis, range) in axes.iter().zip(&mut ranges).filter(|(axis, _)| axis.tag == tag) {
            let new = limit.applied_to(axis.range);
            *range = (new[0] == new[2] || new.map(fixed) != axis.range.map(fixed)).then_some(new);
        }
    }
    with_ranges(font, &ranges, true)
}

/// `ranges` has the new minimum, default and maximum of each axis that changes.
fn with_ranges(source: &Font, ranges: &[Option<[f64; 3]>], prunes_lookups: bool) -> Result<Font> {
    if let Some(tag) = UNSUPPORTED.iter().find(|tag| source.contains(tag)) {
        return Err(fault(format!("a font with a '{tag}' table cannot be instanced")));
    }
    // Tables that were replaced may have left others to be brought up to date.
    let mut font = Font::from_bytes(&source.to_bytes()?, None)?;
    font.registry = source.registry.clone();
    let (axes, avar) = (axes(&font)?, described(&font, "avar")?.map_or(Value::Null, Value::Record));
    let location = Location::new(&axes, ranges, &avar);
    let location =
        limit_avar(&mut font, &avar, &axes, ranges, location).map_err(in_table("avar"))?;
    let (outlined, layout) = rayon::join(
        || {
            let mut font = font.clone();
            match font.contains("glyf") {
                true => outlines::apply(&mut font, &location),
                false => charstrings::apply(&mut font, &location),
            }
            .map(|()| font)
        },
        || layout::limited_tables(&font, &location, prunes_lookups),
    );
    let mut font = outlined?;
    layout::install(&mut font, layout?);
    colour::apply(&mut font, &location).map_err(in_table("COLR"))?;
    let changed: Vec<_> = axes
        .iter()
        .zip(ranges)
        .filter_map(|(axis, range)| Some((axis.tag.as_str(), (*range)?)))
        .collect();
    metrics::apply(&mut font, &location, &changed)?;
    let style_names = names::of_styles(&font)?;
    limit_fvar(&mut font, ranges, &location)?;
    names::limit_stat(&mut font, &changed)?;
    // A signature no longer holds.
    font.remove("DSIG");
    for tag in DROPPED.into_iter().filter(|_| location.is_static()) {
        font.remove(tag);
    }
    crate::names::drop_if_unused(&mut font, |id| style_names.contains(&id))?;
    Ok(font)
}

/// The new range of an axis, among those that change.
fn range_of(changed: &[(&str, [f64; 3])], tag: &str) -> Option<[f64; 3]> {
    changed.iter().find(|entry| entry.0 == tag).map(|entry| entry.1)
}

/// Names a static font as this instance of its family.
pub fn name_as(font: &mut Font, instance: &NamedInstance) -> Result<()> {
    names::set_style(font, instance)
}
