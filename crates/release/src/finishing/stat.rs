//! The [`STAT` table](https://learn.microsoft.com/typography/opentype/spec/stat), which names the
//! stops of each axis and links the fonts of a family.

use punchcut_model::{Diagnostic, Result};
use punchcut_tables::internal::tag_bytes;
use write_fonts::tables::stat::{AxisRecord, AxisValue, AxisValueTableFlags, Stat};
use write_fonts::types::{Fixed, NameId, Tag};

use super::names::STYLE;
use super::registry::{self, RegisteredAxis, Stop};
use super::{Draft, to_fixed};

/// The flag of a value whose name is left out of a style name.
const ELIDABLE: u16 = 2;

#[derive(Clone, Debug)]
pub(crate) struct StatAxis {
    pub tag: String,
    pub name: String,
    pub values: Vec<StatValue>,
}

#[derive(Clone, Debug)]
pub(crate) struct StatValue {
    pub name: String,
    pub place: StatPlace,
    pub flags: u16,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum StatPlace {
    /// `linked` is where the bold or italic button of an application leads.
    At { value: f64, linked: Option<f64> },
    /// A missing end is unbounded.
    Range { nominal: f64, minimum: Option<f64>, maximum: Option<f64> },
}

impl StatPlace {
    fn nominal(self) -> f64 {
        let (Self::At { value, .. } | Self::Range { nominal: value, .. }) = self;
        value
    }
}

/// Regular links to Bold, and Roman to Italic.
fn link(tag: &str, value: f64) -> Option<f64> {
    match (tag, value) {
        ("wght", 400.0) => Some(700.0),
        ("ital", 0.0) => Some(1.0),
        _ => None,
    }
}

fn stat_axis(axis: &RegisteredAxis, values: Vec<StatValue>) -> StatAxis {
    StatAxis { tag: axis.tag.into(), name: axis.name.into(), values }
}

fn stat_value(stop: Stop, linked: Option<f64>, is_elidable: bool) -> StatValue {
    let place = StatPlace::At { value: stop.value, linked };
    StatValue { name: stop.name.into(), place, flags: if is_elidable { ELIDABLE } else { 0 } }
}

/// An axis along which the family varies, and on which this font is at one stop.
fn fixed_axis(axis: &RegisteredAxis, stop: Stop, is_elidable: bool) -> StatAxis {
    stat_axis(axis, vec![stat_value(stop, link(axis.tag, stop.value), is_elidable)])
}

impl Draft {
    pub fn is_italic(&self) -> bool {
        self.names.find(STYLE).is_some_and(|style| style.contains("Italic"))
    }

    /// The axes that the registry gives this font as one of `family`: those along which it varies,
    /// those that its own name speaks of, and those that the names of the others do.
    pub fn generated_stat(&self, family: &[&Draft]) -> Vec<StatAxis> {
        let mut axes = Vec::new();
        for axis in self.axes() {
            let Some(registered) = registry::axis(&axis.tag) else { continue };
            let stops = registered.stops_within(&axis);
            let mut values = Vec::new();
            for &stop in &stops {
                let linked = link(registered.tag, stop.value);
                let reached =
                    linked.filter(|&linked| stops.iter().any(|stop| stop.value == linked));
                values.push(stat_value(stop, reached, stop.value == registered.default));
            }
            if !values.is_empty() {
                axes.push(stat_axis(registered, values));
            }
        }
        let mut fixed = Vec::new();
        for (axis, stop) in self.stops_in_names() {
            fixed.push(fixed_axis(axis, stop, false));
        }
        for (axis, _) in family.iter().flat_map(|font| font.stops_in_names()) {
            fixed.extend(axis.stop_at(axis.default).map(|stop| fixed_axis(axis, stop, true)));
        }
        for axis in fixed {
            if axes.iter().all(|earlier| earlier.tag != axis.tag) {
                axes.push(axis);
            }
        }
        axes
    }

    /// One list of axes for a whole family, as it holds for this font. If the family has italics
    /// in files of their own, each font gets its own half of an italic axis.
    pub fn shared_stat(&self, shared: &[StatAxis], family: &[&Draft]) -> Vec<StatAxis> {
        let mut axes = shared.to_vec();
        if self.axis("ital").is_some() || !family.iter().any(|font| font.is_italic()) {
            return axes;
        }
        let here = if self.is_italic() { 1.0 } else { 0.0 };
        if let Some(stated) = axes.iter_mut().find(|axis| axis.tag == "ital") {
            stated.values.retain(|value| value.place.nominal() == here);
        } else if let Some(axis) = registry::axis("ital") {
            axes.extend(axis.stop_at(here).map(|stop| fixed_axis(axis, stop, here == 0.0)));
        }
        axes
    }

    /// Replaces the table.
    pub fn set_stat(&mut self, axes: &[StatAxis]) -> Result<()> {
        let earlier = self.stat_name_ids()?;
        self.style_name_ids.extend(earlier);
        let fixed = |value: f64| Fixed::from_bits(to_fixed(value));
        let (mut records, mut values) = (Vec::new(), Vec::new());
        for (index, axis) in (0..=u16::MAX).zip(axes) {
            let name = NameId::new(self.names.add(&axis.name));
            records.push(AxisRecord::new(
                Tag::new(&tag_bytes(&format!("{:4}", axis.tag))?),
                name,
                index,
            ));
            for value in &axis.values {
                let name = NameId::new(self.names.add(&value.name));
                let flags = AxisValueTableFlags::from_bits_truncate(value.flags);
                values.push(match value.place {
                    StatPlace::At { value, linked: None } => {
                        AxisValue::format_1(index, flags, name, fixed(value))
                    }
                    StatPlace::At { value, linked: Some(linked) } => {
                        AxisValue::format_3(index, flags, name, fixed(value), fixed(linked))
                    }
                    StatPlace::Range { nominal, minimum, maximum } => {
                        let (low, high) =
                            (minimum.map_or(Fixed::MIN, fixed), maximum.map_or(Fixed::MAX, fixed));
                        AxisValue::format_2(index, flags, name, fixed(nominal), low, high)
                    }
                });
            }
        }
        let table = write_fonts::dump_table(&Stat::new(records, values, NameId::new(STYLE)));
        let too_long = |_| Diagnostic::error("'stat' has more values than a font can hold");
        self.font.set_data("STAT", table.map_err(too_long)?);
        Ok(())
    }

    pub(super) fn stat_name_ids(&self) -> Result<Vec<u16>> {
        let mut ids = Vec::new();
        let Some(mut stat) = self.described("STAT")? else { return Ok(ids) };
        stat.visit(&mut |record| {
            for field in ["AxisNameID", "ValueNameID", "ElidedFallbackNameID"] {
                ids.extend(record.position(field).map(|_| record.integer(field) as u16));
            }
        });
        Ok(ids)
    }
}
