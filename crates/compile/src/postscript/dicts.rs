//! The Top and Private DICTs, from font info.

use punchcut_model::{Diagnostic, Info, Result, round};
use punchcut_tables::cff::{Cff, Dict, Value, Widths, key};

use crate::font_info::{Fields, POST_UNDERLINE_POSITION, postscript_text};
use crate::job::Job;
use crate::outlines::Bounds;

const ZONES: [(u16, &str); 4] = [
    (key::BLUE_VALUES, "postscriptBlueValues"),
    (key::OTHER_BLUES, "postscriptOtherBlues"),
    (key::FAMILY_BLUES, "postscriptFamilyBlues"),
    (key::FAMILY_OTHER_BLUES, "postscriptFamilyOtherBlues"),
];
const STEMS: [(u16, u16, &str); 2] = [
    (key::STD_HW, key::STEM_SNAP_H, "postscriptStemSnapH"),
    (key::STD_VW, key::STEM_SNAP_V, "postscriptStemSnapV"),
];
/// What a reader assumes of an entry that is left out.
const ASSUMED: [(u16, f64); 3] =
    [(key::BLUE_SCALE, 0.039625), (key::BLUE_SHIFT, 7.0), (key::BLUE_FUZZ, 1.0)];

/// The hinting entries of one master, with zones and stems as steps from the one before.
fn hint_entries(info: &Info) -> Vec<(u16, Vec<f64>)> {
    let list =
        |name| info.numbers(name).unwrap_or_default().into_iter().map(round).collect::<Vec<_>>();
    let steps = |values: Vec<f64>| {
        values
            .iter()
            .scan(0.0, |last, &value| Some(value - std::mem::replace(last, value)))
            .collect()
    };
    let mut entries = Vec::new();
    for (key, name) in ZONES {
        let mut zones = list(name);
        zones.truncate(zones.len() / 2 * 2);
        entries.extend((!zones.is_empty()).then(|| (key, steps(zones))));
    }
    if !entries.is_empty() {
        let own_zones = ZONES[..2].iter().filter_map(|(_, name)| info.numbers(name));
        let heights = own_zones.flat_map(|edges| {
            edges.chunks_exact(2).map(|zone| (zone[1] - zone[0]).abs()).collect::<Vec<_>>()
        });
        // Overshoots are suppressed up to the size at which the tallest zone is 3/4 of a pixel.
        let scale = heights
            .filter(|&height| height > 0.0)
            .reduce(f64::max)
            .map_or(ASSUMED[0].1, |height| 0.75 / height);
        entries.push((key::BLUE_SCALE, vec![info.number("postscriptBlueScale").unwrap_or(scale)]));
        entries.push((
            key::BLUE_SHIFT,
            vec![round(info.number("postscriptBlueShift").unwrap_or(7.0))],
        ));
        entries
            .push((key::BLUE_FUZZ, vec![round(info.number("postscriptBlueFuzz").unwrap_or(0.0))]));
    }
    for (standard, snaps, name) in STEMS {
        let mut stems = list(name);
        if let Some(&first) = stems.first() {
            stems.sort_by(f64::total_cmp);
            entries.extend([(standard, vec![first]), (snaps, steps(stems))]);
        }
    }
    entries
}

/// The Private DICT's hinting values. Each is interpolated across a master that lacks it, or that
/// has another number of zones or stems.
pub(super) fn hints(job: &Job<'_>) -> Result<Dict> {
    let masters: Vec<_> = job
        .whole_masters()
        .map(|(index, master)| (index, hint_entries(&master.font.info)))
        .collect();
    let model = job.model(masters.iter().map(|master| master.0))?;
    let mut private = Dict::default();
    for (key, default) in &masters[0].1 {
        let mut given = Vec::new();
        for (index, entries) in &masters {
            match entries.iter().find(|entry| entry.0 == *key && entry.1.len() == default.len()) {
                Some((_, values)) => given.push((*index, values)),
                None => {
                    let message = "its zones or stems do not match the default master's, so they are interpolated here";
                    job.warnings.push(
                        Diagnostic::warning("hint-mismatch", message)
                            .master(&job.masters[*index].label),
                    );
                }
            }
        }
        let sparse = job.model(given.iter().map(|master| master.0))?;
        let value = |item: usize| {
            let known: Vec<_> = given.iter().map(|(_, values)| values[item]).collect();
            let all: Vec<_> = masters
                .iter()
                .map(|(index, _)| sparse.interpolate(&known, &job.masters[*index].location))
                .collect();
            Value::from_deltas(model.deltas_with(&all, |delta| round(delta * 1e8) / 1e8))
        };
        let values: Vec<_> = (0..default.len()).map(value).collect();
        if !ASSUMED
            .iter()
            .any(|&(assumed, number)| assumed == *key && values == [Value::from(number)])
        {
            private.set(*key, values);
        }
    }
    if !job.is_cff2() && job.font().info.flag("postscriptForceBold") == Some(true) {
        private.set(key::FORCE_BOLD, [1.0]);
    }
    Ok(private)
}

/// A width that is out of range is reported with the glyph metrics.
pub(super) fn advance(width: f64) -> i32 {
    (round(width) as u16).into()
}

/// Enters the default and nominal widths: as font info states them, or else the most compact.
pub(super) fn widths(job: &Job<'_>, advances: &[i32], private: &mut Dict) -> Widths {
    let stated = |name| job.font().info.number(name).map(advance);
    let widths = match (stated("postscriptDefaultWidthX"), stated("postscriptNominalWidthX")) {
        (None, None) => Widths::for_glyphs(advances.iter().copied()),
        (default, nominal) => {
            Widths { default: default.unwrap_or(200), nominal: nominal.unwrap_or(0) }
        }
    };
    for (key, width) in [(key::DEFAULT_WIDTH, widths.default), (key::NOMINAL_WIDTH, widths.nominal)]
    {
        if width != 0 {
            private.set(key, [f64::from(width)]);
        }
    }
    widths
}

pub(super) fn scale(job: &Job<'_>, top: &mut Dict) {
    let em = round(Fields::plain(&job.font().info).number("unitsPerEm")).max(1.0);
    if em != 1000.0 {
        top.set(key::FONT_MATRIX, [1.0 / em, 0.0, 0.0, 1.0 / em, 0.0, 0.0]);
    }
}

/// Enters what only `CFF` repeats from other tables: names, notices and measures.
pub(super) fn describe(
    job: &Job<'_>,
    font: &mut Cff,
    glyph_names: &[String],
    bounds: &[Option<Bounds>],
) -> Result<()> {
    let (info, fields) = (&job.font().info, Fields::plain(&job.font().info));
    let text = |name| postscript_text(&fields.text(name).replace('©', "Copyright"));
    font.name =
        text("postscriptFontName").chars().filter(char::is_ascii_graphic).take(127).collect();
    let version = format!("{}.{:03}", fields.number("versionMajor"), fields.number("versionMinor"));
    let mut texts = vec![
        (key::VERSION, version),
        (key::NOTICE, text("trademark")),
        (key::COPYRIGHT, text("copyright")),
        (key::FULL_NAME, text("postscriptFullName")),
        (key::FAMILY_NAME, text("openTypeNamePreferredFamilyName")),
        (key::WEIGHT, text("postscriptWeightName")),
    ];
    texts.retain(|(_, text)| !text.is_empty());
    let ids = font
        .strings
        .add_all(glyph_names.iter().chain(texts.iter().map(|entry| &entry.1)).map(String::as_str));
    let too_many =
        || Diagnostic::error("there are more glyph names than CFF can hold").help("build TrueType");
    font.charset = ids.ok_or_else(too_many)?;
    for ((key, _), id) in texts.iter().zip(font.charset.split_off(glyph_names.len())) {
        font.top.set(*key, [f64::from(id)]);
    }

    // `post` gives the top of the underline, and CFF its middle.
    let thickness = fields.number("postscriptUnderlineThickness");
    let top =
        job.font().lib.get(POST_UNDERLINE_POSITION).and_then(punchcut_model::Value::as_number);
    let position =
        info.number("postscriptUnderlinePosition").or(top.map(|top| top - thickness / 2.0));
    for (key, value, assumed) in [
        (key::IS_FIXED_PITCH, f64::from(info.flag("postscriptIsFixedPitch") == Some(true)), 0.0),
        (key::ITALIC_ANGLE, fields.number("italicAngle"), 0.0),
        (
            key::UNDERLINE_POSITION,
            round(position.unwrap_or(fields.number("postscriptUnderlinePosition"))),
            -100.0,
        ),
        (key::UNDERLINE_THICKNESS, round(thickness), 50.0),
    ] {
        if value != assumed {
            font.top.set(key, [value]);
        }
    }
    let edge = |of: fn(&Bounds) -> i16| bounds.iter().flatten().map(of);
    let edges = [
        edge(|b| b.x_min).min(),
        edge(|b| b.y_min).min(),
        edge(|b| b.x_max).max(),
        edge(|b| b.y_max).max(),
    ];
    font.top.set(key::FONT_BBOX, edges.map(|edge| f64::from(edge.unwrap_or(0))));
    Ok(())
}
