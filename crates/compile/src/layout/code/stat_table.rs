//! The `STAT` table of feature code.

use punchcut_fea::syntax::{self, ElidedName, StatValue};
use punchcut_model::Result;
use write_fonts::tables::stat::{
    AxisRecord, AxisValue, AxisValueRecord, AxisValueTableFlags, Stat,
};
use write_fonts::types::{Fixed, NameId, Tag};

use super::names::Names;
use crate::binary::{Table, dump};

pub(super) fn write(stat: &syntax::Stat, names: &mut Names<'_>) -> Result<Table> {
    let elided = match &stat.elided_name {
        Some(ElidedName::Id(id)) => NameId::new(*id),
        Some(ElidedName::Strings(strings)) if !strings.is_empty() => names.add(strings),
        _ => {
            names
                .faults
                .error(stat.at, "STAT needs an ElidedFallbackName or an ElidedFallbackNameID");
            NameId::SUBFAMILY_NAME
        }
    };
    if stat.axes.is_empty() || stat.axes.iter().any(|axis| axis.names.is_empty()) {
        names.faults.error(stat.at, "STAT needs a DesignAxis, and each of them needs a name");
    }
    let mut axes = Vec::new();
    for axis in &stat.axes {
        axes.push(AxisRecord::new(Tag::new(&axis.tag), names.add(&axis.names), axis.ordering));
    }
    // As in fontTools, values on several axes come first, and the others go axis by axis.
    let mut values: Vec<_> = stat.values.iter().collect();
    values.sort_by_key(|value| (value.locations.len() == 1).then(|| value.locations[0].0));
    let values = values.into_iter().map(|value| axis_value(value, names.add(&value.names)));
    dump(b"STAT", &Stat::new(axes, values.collect(), elided))
}

fn axis_value(value: &StatValue, name: NameId) -> AxisValue {
    let flags = AxisValueTableFlags::from_bits_truncate(value.flags);
    let [(axis, numbers)] = &value.locations[..] else {
        let record = |(axis, numbers): &(usize, Vec<f64>)| {
            AxisValueRecord::new(*axis as u16, Fixed::from_f64(numbers[0]))
        };
        return AxisValue::format_4(flags, name, value.locations.iter().map(record).collect());
    };
    let (axis, fixed) = (*axis as u16, |index: usize| Fixed::from_f64(numbers[index]));
    match numbers.len() {
        1 => AxisValue::format_1(axis, flags, name, fixed(0)),
        2 => AxisValue::format_3(axis, flags, name, fixed(0), fixed(1)),
        _ => AxisValue::format_2(axis, flags, name, fixed(0), fixed(1), fixed(2)),
    }
}
