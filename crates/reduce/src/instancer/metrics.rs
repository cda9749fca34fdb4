//! The metrics of the whole font at one location.

use punchcut_model::{Result, round};
use punchcut_tables::Font;
use punchcut_tables::internal::Metrics;
use punchcut_variation::{weight_class, width_class};

use super::described;
use super::location::Location;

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

pub(super) fn apply(font: &mut Font, location: &Location) -> Result<()> {
    let agree = |(own, typo): &(&str, &str)| {
        font.field("hhea", own).is_ok_and(|value| font.field("OS/2", typo) == Ok(value))
    };
    let is_in_step = LINE_METRICS.iter().all(agree);
    if let Some(mvar) = described(font, "MVAR")? {
        let deltas = location.deltas(mvar.get("VarStore"));
        for record in mvar.records("ValueRecord") {
            let tag = (record.integer("ValueTag") as u32).to_be_bytes();
            if let Some(&(_, table, field)) = VARIED.iter().find(|entry| *entry.0 == tag)
                && let Ok(value) = font.field(table, field)
            {
                font.set_field(table, field, value + round(deltas.at(record.integer("VarIdx"))))?;
            }
        }
    }
    for (own, typo) in LINE_METRICS.into_iter().filter(|_| is_in_step) {
        font.set_field("hhea", own, font.field("OS/2", typo)?)?;
    }
    let widths: Vec<_> = font
        .table::<Metrics>("hmtx")?
        .0
        .iter()
        .map(|metric| f64::from(metric.0))
        .filter(|&width| width > 0.0)
        .collect();
    let derived = [
        (
            "OS/2",
            "xAvgCharWidth",
            Some((widths.iter().sum::<f64>() / widths.len().max(1) as f64).min(32767.0)),
        ),
        (
            "OS/2",
            "usWeightClass",
            location.on_axis("wght").map(|weight| weight_class(weight).into()),
        ),
        ("OS/2", "usWidthClass", location.on_axis("wdth").map(|width| width_class(width).into())),
        ("post", "italicAngle", location.on_axis("slnt").map(|slant| slant.clamp(-90.0, 90.0))),
    ];
    for (table, field, value) in derived {
        value
            .filter(|_| font.contains(table))
            .map_or(Ok(()), |value| font.set_field(table, field, value))?;
    }
    Ok(())
}
