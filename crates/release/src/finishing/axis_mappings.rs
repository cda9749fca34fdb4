//! Version 2 of [`avar`](https://learn.microsoft.com/typography/opentype/spec/avar), by which some
//! axes drive others.

use punchcut_model::{Axis, Design, DesignLocation, Designspace, Diagnostic, Result, User};
use punchcut_tables::internal::{Cvar, Described, FvarAxis, Gvar, Record, Value, tag_bytes};
use write_fonts::read::tables::avar::Avar;
use write_fonts::read::{FontData, FontRead};

use super::{Draft, FontAxis, to_fixed};
use crate::config::Coordinates;

/// The tables that may have an item variation store, whose regions span every axis.
const WITH_STORES: [&str; 6] = ["GDEF", "HVAR", "VVAR", "MVAR", "COLR", "BASE"];

#[derive(Clone, Debug)]
pub(crate) struct AxisMapping {
    pub input: Coordinates,
    pub output: Coordinates,
}

impl Draft {
    /// Replaces the font's mappings. An input axis that the font lacks is added: it spans the
    /// values that the mappings give it, and its default is the lowest.
    pub fn set_axis_mappings(&mut self, mappings: &[AxisMapping]) -> Result<()> {
        let mut new_axes = Vec::<FontAxis>::new();
        for &(ref tag, value) in mappings.iter().flat_map(|mapping| &mapping.input) {
            if let Some(axis) = new_axes.iter_mut().find(|axis| axis.tag == *tag) {
                axis.minimum = axis.minimum.min(value);
                axis.maximum = axis.maximum.max(value);
                axis.default = axis.minimum;
            } else if self.axis(tag).is_none() {
                new_axes.push(FontAxis {
                    tag: tag.clone(),
                    minimum: value,
                    default: value,
                    maximum: value,
                });
            }
        }
        self.add_axes(&new_axes)?;

        let mut designspace = Designspace::default();
        designspace.axes = self.mapped_axes()?;
        for mapping in mappings {
            let mut entry = punchcut_model::AxisMapping::default();
            entry.input = location(&mapping.input, &designspace)?;
            entry.output = location(&mapping.output, &designspace)?;
            designspace.axis_mappings.push(entry);
        }
        if let Some(table) = punchcut_compile::avar_table(&designspace)? {
            self.font.set_data("avar", table);
        }
        Ok(())
    }

    /// The axes, named by their tags. Their design coordinates have the range of the user's.
    fn mapped_axes(&self) -> Result<Vec<Axis>> {
        let mut axes = Vec::new();
        for FontAxis { tag, minimum, default, maximum } in self.axes() {
            axes.push(Axis::new(&tag, &tag, [minimum, default, maximum].map(User)));
        }
        if !self.font.contains("avar") {
            return Ok(axes);
        }
        let bytes = self.font.data("avar")?;
        let unreadable = |_| Diagnostic::error("the font's avar table cannot be read");
        let avar = Avar::read(FontData::new(&bytes)).map_err(unreadable)?;
        for (axis, segments) in axes.iter_mut().zip(avar.axis_segment_maps().iter()) {
            for stop in segments.map_err(unreadable)?.axis_value_maps() {
                let [from, to] = [stop.from_coordinate(), stop.to_coordinate()].map(|value| {
                    let value = f64::from(value.to_f32());
                    let end = if value < 0.0 { axis.minimum } else { axis.maximum };
                    axis.default.0 + value.abs() * (end.0 - axis.default.0)
                });
                axis.map.push((User(from), Design(to)));
            }
            axis.map.dedup();
        }
        Ok(axes)
    }

    /// Adds axes along which nothing varies.
    fn add_axes(&mut self, axes: &[FontAxis]) -> Result<()> {
        let Some(fvar) = self.fvar.as_mut().filter(|_| !axes.is_empty()) else { return Ok(()) };
        for axis in axes {
            let range = [axis.minimum, axis.default, axis.maximum].map(to_fixed);
            let (tag, name) = (tag_bytes(&format!("{:4}", axis.tag))?, self.names.add(&axis.tag));
            fvar.axes.push(FvarAxis { tag, range, flags: 0, name });
            fvar.instances.iter_mut().for_each(|instance| instance.coordinates.push(range[1]));
        }
        let count = fvar.axes.len();
        // These are read while the font still has its earlier axes. A peak of 0 ignores an axis.
        let mut gvar = self.font.optional::<Gvar>("gvar")?.map(|table| table.0.clone());
        let mut cvar = self.font.optional::<Cvar>("cvar")?.map(|table| table.0.clone());
        for tuple in gvar.iter_mut().flatten().chain(&mut cvar).flatten() {
            tuple.region.resize(count, [0; 3]);
        }
        self.font.insert("fvar", fvar.clone());
        if let Some(gvar) = gvar {
            self.font.insert("gvar", Gvar(gvar));
        }
        if let Some(cvar) = cvar {
            self.font.insert("cvar", Cvar(cvar));
        }
        for tag in WITH_STORES {
            if let Some(mut table) = self.described(tag)? {
                table.visit(&mut |record| widen_regions(record, count));
                self.font.insert(tag, Described(table));
            }
        }
        Ok(())
    }
}

fn widen_regions(record: &mut Record, axis_count: usize) {
    match record.shape.name {
        "VarRegionList" => record.set("RegionAxisCount", axis_count as i64),
        "Region" => {
            let mut ignored = Record::new("VarRegionAxis", 0);
            ignored.fields.fill(Value::Integer(0));
            let mut tents = record.take_list("VarRegionAxis");
            tents.resize(axis_count, ignored.into());
            record.set("VarRegionAxis", tents);
        }
        _ => {}
    }
}

fn location(coordinates: &Coordinates, designspace: &Designspace) -> Result<DesignLocation> {
    let mut location = DesignLocation::default();
    for (tag, value) in coordinates {
        let missing = || Diagnostic::error(format!("the font has no axis '{tag}'"));
        location.insert(designspace.axis(tag).ok_or_else(missing)?.name.clone(), Design(*value));
    }
    Ok(location)
}
