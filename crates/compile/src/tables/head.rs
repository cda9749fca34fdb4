//! The `head` table.

use punchcut_model::{Diagnostic, Result};
use punchcut_tables::date::{self, UNIX_EPOCH};
use write_fonts::tables::head::{Flags, Head, MacStyle};
use write_fonts::types::{Fixed, LongDateTime};

use crate::binary::{Table, dump};
use crate::font_info::{Fields, REVISION};
use crate::job::Job;
use crate::outlines::{Bounds, Outlines};

/// The baseline is at y = 0, and the left side bearing point at x = 0.
const USUAL_FLAGS: u128 = 0b11;

pub(super) fn table(job: &Job<'_>, fields: Fields<'_>, outlines: &Outlines) -> Result<Table> {
    let em: i64 = fields.whole("unitsPerEm")?;
    if !(16..=16384).contains(&em) {
        return Err(
            Diagnostic::error(format!("unitsPerEm is {em}, but must be from 16 to 16384")).into()
        );
    }
    let edge = |of: fn(&Bounds) -> i16| outlines.bounds.iter().flatten().map(of);
    let created = unix_time(&fields.text("openTypeHeadCreated")).unwrap_or(job.options.timestamp);
    let (bold, italic) = fields.style_link();
    let head = Head {
        font_revision: Fixed::from_f64(fields.number(REVISION)),
        flags: Flags::from_bits_truncate(
            fields.bits("openTypeHeadFlags").unwrap_or(USUAL_FLAGS) as u16
        ),
        units_per_em: em as u16,
        created: LongDateTime::new(created.saturating_add(UNIX_EPOCH)),
        modified: LongDateTime::new(job.options.timestamp.saturating_add(UNIX_EPOCH)),
        x_min: edge(|bounds| bounds.x_min).min().unwrap_or(0),
        y_min: edge(|bounds| bounds.y_min).min().unwrap_or(0),
        x_max: edge(|bounds| bounds.x_max).max().unwrap_or(0),
        y_max: edge(|bounds| bounds.y_max).max().unwrap_or(0),
        mac_style: MacStyle::from_bits_truncate(u16::from(bold) | u16::from(italic) << 1),
        lowest_rec_ppem: fields.whole("openTypeHeadLowestRecPPEM")?,
        index_to_loc_format: outlines.long_offsets.into(),
        ..Head::default()
    };
    dump(b"head", &head)
}

/// Reads `YYYY/MM/DD HH:MM:SS`.
fn unix_time(text: &str) -> Option<i64> {
    let numbers = text.split(['/', ' ', ':']).map(|part| part.parse::<u16>().ok().map(i64::from));
    let [year, month, day, hour, minute, second] =
        numbers.collect::<Option<Vec<_>>>()?.try_into().ok()?;
    Some(date::unix_time([year, month, day, hour, minute, second]))
}

#[cfg(test)]
mod tests {
    #[test]
    fn dates_are_read_as_utc() {
        let times = ["1970/01/01 00:00:00", "2024/02/29 12:30:05", "soon"].map(super::unix_time);
        assert_eq!(times, [Some(0), Some(1_709_209_805), None]);
    }
}
