//! The `MVAR` table: font-wide metrics that differ between masters.

use punchcut_model::{Result, keys, round};
use write_fonts::tables::mvar::{Mvar, ValueRecord};
use write_fonts::types::{MajorMinor, Tag};

use super::post;
use crate::binary::{Table, dump};
use crate::deltas::DeltaStore;
use crate::font_info::Fields;
use crate::job::{Job, Master};
use crate::layout::Layout;

/// In the order of their tags, as the table wants them.
const METRICS: [(&[u8; 4], &str); 28] = [
    (b"cpht", "capHeight"),
    (b"hasc", "openTypeOS2TypoAscender"),
    (b"hcla", "openTypeOS2WinAscent"),
    (b"hcld", "openTypeOS2WinDescent"),
    (b"hcof", "openTypeHheaCaretOffset"),
    (b"hcrn", "openTypeHheaCaretSlopeRun"),
    (b"hcrs", "openTypeHheaCaretSlopeRise"),
    (b"hdsc", "openTypeOS2TypoDescender"),
    (b"hlgp", "openTypeOS2TypoLineGap"),
    (b"sbxo", "openTypeOS2SubscriptXOffset"),
    (b"sbxs", "openTypeOS2SubscriptXSize"),
    (b"sbyo", "openTypeOS2SubscriptYOffset"),
    (b"sbys", "openTypeOS2SubscriptYSize"),
    (b"spxo", "openTypeOS2SuperscriptXOffset"),
    (b"spxs", "openTypeOS2SuperscriptXSize"),
    (b"spyo", "openTypeOS2SuperscriptYOffset"),
    (b"spys", "openTypeOS2SuperscriptYSize"),
    (b"stro", "openTypeOS2StrikeoutPosition"),
    (b"strs", "openTypeOS2StrikeoutSize"),
    (b"undo", "postscriptUnderlinePosition"),
    (b"unds", "postscriptUnderlineThickness"),
    (b"vasc", "openTypeVheaVertTypoAscender"),
    (b"vcof", "openTypeVheaCaretOffset"),
    (b"vcrn", "openTypeVheaCaretSlopeRun"),
    (b"vcrs", "openTypeVheaCaretSlopeRise"),
    (b"vdsc", "openTypeVheaVertTypoDescender"),
    (b"vlgp", "openTypeVheaVertTypoLineGap"),
    (b"xhgt", "xHeight"),
];

pub(super) fn table(job: &Job<'_>, layout: &Layout) -> Result<Option<Table>> {
    let mut store = DeltaStore::default();
    let mut records = Vec::new();
    for (tag, key) in METRICS {
        let has_it =
            |master: &Master<'_>| tag[0] != b'v' || Fields::plain(&master.font.info).is_vertical();
        // A value that the designspace states for the variable font holds everywhere in it.
        let is_stated =
            job.family_setting(keys::FONT_INFO).is_some_and(|info| info.get(key).is_some());
        if !has_it(&job.masters[0]) || is_stated {
            continue;
        }
        let value = |(index, master): (usize, &Master<'_>)| {
            let overrides = layout.table_values.get(index).filter(|_| layout.table_values_vary);
            let fields = Fields::overridden(&master.font.info, overrides);
            let value = if tag == b"undo" {
                post::underline_position(master.font, fields)
            } else {
                fields.number(key)
            };
            (index, round(value))
        };
        let (masters, values): (Vec<_>, Vec<_>) =
            job.whole_masters().filter(|(_, m)| has_it(m)).map(value).unzip();
        if let Some(index) = store.add(&job.model(masters)?, &values) {
            records.push(ValueRecord::new(Tag::new(tag), (index >> 16) as u16, index as u16));
        }
    }
    let Some(store) = store.finish(job.designspace.axes.len()) else { return Ok(None) };
    let mvar = Mvar {
        version: MajorMinor::VERSION_1_0,
        value_record_size: 8,
        value_record_count: records.len() as u16,
        item_variation_store: Some(store).into(),
        value_records: records,
    };
    dump(b"MVAR", &mvar).map(Some)
}
