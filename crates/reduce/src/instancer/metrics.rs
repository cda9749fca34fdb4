//! The metrics of the whole font at the new default, and how they and those of glyphs still vary.

use punchcut_model::{Result, round};
use punchcut_tables::Font;
use punchcut_tables::internal::{Described, Metrics, Record, in_table};
use punchcut_variation::{weight_class, width_class};

use super::location::Location;
use super::range_of;
use crate::records::described;
use crate::store::repack_glyph_metrics;

/// What each tag of `MVAR` varies.
#[rustfmt::skip]
const VARIED: [(&[u8; 4], &str, &str); 28] = [
    (b"hasc", "OS/2", "sTypoAscender"), (b"hdsc", "OS/2", "sTypoDescender"),
    (b"hlgp", "OS/2", "sTypoLineGap"), (b"hcla", "OS/2", "usWinAscent"),
    (b"hcld", "OS/2", "usWinDescent"), (b"xhgt", "OS/2", "sxHeight"),
    (b"cpht", "OS/2", "sCapHeight"), (b"strs", "OS/2", "yStrikeoutSize"),
    (b"stro", "OS/2", "yStrikeoutPosition"),
    (b"sbxs", "OS/2", "ySubscriptXSize"), (b"sbys", "OS/2", "ySubscriptYSize"),
    (b"sbxo", "OS/2", "ySubscriptXOffset"), (b"sbyo", "OS/2", "ySubscriptYOffset"),
    (b"spxs", "OS/2", "ySuperscriptXSize"), (b"spys", "OS/2", "ySuperscriptYSize"),
    (b"spxo", "OS/2", "ySuperscriptXOffset"), (b"spyo", "OS/2", "ySuperscriptYOffset"),
    (b"hcrs", "hhea", "caretSlopeRise"), (b"hcrn", "hhea", "caretSlopeRun"),
    (b"hcof", "hhea", "caretOffset"),
    (b"vasc", "vhea", "ascent"), (b"vdsc", "vhea", "descent"), (b"vlgp", "vhea", "lineGap"),
    (b"vcrs", "vhea", "caretSlopeRise"), (b"vcrn", "vhea", "caretSlopeRun"),
    (b"vcof", "vhea", "caretOffset"),
    (b"unds", "post", "underlineThickness"), (b"undo", "post", "underlinePosition"),
];

/// The fields of `hhea` that often equal those of `OS/2`, and have no deltas of their own.
const LINE_METRICS: [(&str, &str); 3] =
    [("ascent", "sTypoAscender"), ("descent", "sTypoDescender"), ("lineGap", "sTypoLineGap")];

/// `changed` has the new range of each axis that changes, by its tag.
pub(super) fn apply(
    font: &mut Font,
    location: &Location,
    changed: &[(&str, [f64; 3])],
) -> Result<()> {
    let agree = |(own, typo): &(&str, &str)| {
        font.field("hhea", own).is_ok_and(|value| font.field("OS/2", typo) == Ok(value))
    };
    let is_in_step = LINE_METRICS.iter().all(agree);
    if let Some(mvar) = described(font, "MVAR")? {
        apply_mvar(font, mvar, location).map_err(in_table("MVAR"))?;
    }
    for (own, typo) in LINE_METRICS.into_iter().filter(|_| is_in_step) {
        font.set_field("hhea", own, font.field("OS/2", typo)?)?;
    }
    for tag in ["HVAR", "VVAR"].into_iter().filter(|_| !location.is_static()) {
        let Some(table) = described(font, tag)? else { continue };
        let store = location.deltas(table.get("VarStore")).map_err(in_table(tag))?.remaining;
        let glyphs: Vec<_> = (0..font.glyphs().len() as u16).map(Some).collect();
        font.set_data(tag, repack_glyph_metrics(&table, &store, &glyphs).map_err(in_table(tag))?);
    }
    let default = |tag: &str| range_of(changed, tag).map(|range| range[1]);
    let derived = [
        ("OS/2", "xAvgCharWidth", Some(average_width(&*font.table("hmtx")?))),
        ("OS/2", "usWeightClass", default("wght").map(|weight| weight_class(weight).into())),
        ("OS/2", "usWidthClass", default("wdth").map(|width| width_class(width).into())),
        ("post", "italicAngle", default("slnt").map(|slant| slant.clamp(-90.0, 90.0))),
    ];
    for (table, field, value) in derived {
        if let Some(value) = value.filter(|_| font.contains(table)) {
            font.set_field(table, field, value)?;
        }
    }
    Ok(())
}

/// The mean of the advances that are not zero, as `OS/2` has it.
pub(crate) fn average_width(metrics: &Metrics) -> f64 {
    let widths = metrics.0.iter().map(|metric| f64::from(metric.0)).filter(|&width| width > 0.0);
    (widths.clone().sum::<f64>() / widths.count().max(1) as f64).min(32767.0)
}

fn apply_mvar(font: &mut Font, mut mvar: Record, location: &Location) -> Result<()> {
    let deltas = location.deltas(mvar.get("VarStore"))?;
    for record in mvar.records("ValueRecord") {
        let tag = (record.integer("ValueTag") as u32).to_be_bytes();
        if let Some(&(_, table, field)) = VARIED.iter().find(|entry| *entry.0 == tag)
            && let Ok(value) = font.field(table, field)
        {
            font.set_field(table, field, value + round(deltas.at(record.integer("VarIdx"))))?;
        }
    }
    mvar.retain("ValueRecord", |record| !deltas.remaining.row(record.integer("VarIdx")).is_empty());
    let used = mvar.records("ValueRecord").map(|record| record.integer("VarIdx")).collect();
    let (store, moves) = deltas.remaining.pack(&used);
    for record in mvar.records_mut("ValueRecord") {
        record.set("VarIdx", moves[&record.integer("VarIdx")]);
    }
    if moves.is_empty() {
        font.remove("MVAR");
    } else {
        font.insert("MVAR", Described(mvar.with("VarStore", store)));
    }
    Ok(())
}
