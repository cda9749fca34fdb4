//! The `STAT` table, from the labels of a designspace.

use punchcut_model::{AxisLabel, LocalisedNames, Position, Result, User};
use punchcut_variation::localised;
use write_fonts::tables::stat::{
    AxisRecord, AxisValue, AxisValueRecord, AxisValueTableFlags, Stat,
};
use write_fonts::types::{Fixed, NameId};

use super::axes::axis_names;
use super::name::Names;
use crate::binary::{Table, dump, tag};
use crate::job::Job;

/// With labels the table describes the whole family, and without them just this font's axes.
pub(super) fn table(job: &Job<'_>, names: &mut Names<'_>) -> Result<Table> {
    let labelled = job.whole.filter(|(whole, _)| {
        !whole.location_labels.is_empty()
            || whole.axes.iter().any(|a| !a.labels.is_empty() || a.ordering.is_some())
    });
    let designspace = labelled.map_or(job.designspace, |(whole, _)| whole);
    let mut next_ordering =
        designspace.axes.iter().filter_map(|axis| axis.ordering).max().map_or(0, |last| last + 1)..;
    let record = |axis: &punchcut_model::Axis| {
        let ordering = axis.ordering.or_else(|| next_ordering.next()).unwrap_or_default();
        AxisRecord::new(
            tag(&axis.tag).unwrap_or_default(),
            names.add(&axis_names(axis)),
            ordering as u16,
        )
    };
    let axes = designspace.axes.iter().map(record).collect();
    let (mut values, mut fallback) = (Vec::new(), NameId::SUBFAMILY_NAME);
    if let Some((whole, extent)) = labelled {
        for label in &whole.location_labels {
            let location = whole.user_location(&Position::from(label.location.clone()));
            if extent.contains(&location) {
                let stops = location
                    .values()
                    .zip(0..)
                    .map(|(&at, axis)| AxisValueRecord::new(axis, fixed(at)));
                let name = names.add(&localised(&label.name, &label.label_names));
                values.push(AxisValue::format_4(
                    flags(label.older_sibling, label.elidable),
                    name,
                    stops.collect(),
                ));
            }
        }
        for (axis, index) in whole.axes.iter().zip(0..) {
            let reached =
                axis.labels.iter().filter(|label| extent.reaches(&axis.name, label.value));
            values.extend(reached.map(|label| axis_value(index, label, names)));
        }
        if let Some(name) = &whole.elided_fallback_name {
            fallback = names.add(&localised(name, &LocalisedNames::default()));
        }
    }
    dump(b"STAT", &Stat::new(axes, values, fallback))
}

fn fixed(value: User) -> Fixed {
    Fixed::from_f64(value.0)
}

fn flags(older_sibling: bool, elidable: bool) -> AxisValueTableFlags {
    AxisValueTableFlags::from_bits_truncate(u16::from(older_sibling) | u16::from(elidable) << 1)
}

fn axis_value(axis: u16, label: &AxisLabel, names: &mut Names<'_>) -> AxisValue {
    let (flags, value) = (flags(label.older_sibling, label.elidable), fixed(label.value));
    let name = names.add(&localised(&label.name, &label.label_names));
    match (label.linked_value, label.minimum, label.maximum) {
        (Some(linked), ..) => AxisValue::format_3(axis, flags, name, value, fixed(linked)),
        (None, None, None) => AxisValue::format_1(axis, flags, name, value),
        (None, low, high) => AxisValue::format_2(
            axis,
            flags,
            name,
            value,
            low.map_or(Fixed::MIN, fixed),
            high.map_or(Fixed::MAX, fixed),
        ),
    }
}
