//! Brings up to date what a font's headers say of its other tables.

use punchcut_model::Result;

use crate::cff::{Cff, key};
use crate::converters::{CffTable, Cmap, Glyf, Metrics};
use crate::fault::in_table;
use crate::font::Font;
use crate::glyf::{Extent, Glyph};

/// The flag of `head` that says that each left side bearing is the glyph's left edge.
const BEARING_AT_EDGE: u16 = 2;

/// For each glyph with ink, its least x and y and then its greatest.
pub type Bounds = Vec<Option<[i16; 4]>>;

/// The header and metrics of each direction, and the header's fields that follow from them.
const DIRECTIONS: [(&str, &str, [&str; 5]); 2] = [
    (
        "hhea",
        "hmtx",
        [
            "numberOfHMetrics",
            "advanceWidthMax",
            "minLeftSideBearing",
            "minRightSideBearing",
            "xMaxExtent",
        ],
    ),
    (
        "vhea",
        "vmtx",
        [
            "numberOfVMetrics",
            "advanceHeightMax",
            "minTopSideBearing",
            "minBottomSideBearing",
            "yMaxExtent",
        ],
    ),
];

/// `font` has only stored tables, of which `changed` were just compiled.
pub(crate) fn recalculate(font: &mut Font, changed: &[&str]) -> Result<()> {
    let any_changed = |tags: &[&str]| tags.iter().any(|tag| changed.contains(tag));
    let (has_new_outlines, count) = (any_changed(&["glyf", "CFF ", "CFF2"]), font.glyphs().len());
    if count > 0 && (has_new_outlines || any_changed(&["maxp"])) {
        set(font, "maxp", [("numGlyphs", count as i32)])?;
    }
    if any_changed(&["glyf"]) && font.contains("loca") {
        let is_long = font.data("loca")?.len() == 4 * (count + 1);
        set(font, "head", [("indexToLocFormat", is_long.into())])?;
    }
    if any_changed(&["OS/2"]) && font.contains("cmap") {
        let cmap = font.table::<Cmap>("cmap")?;
        let codes = || cmap.unicode_mappings().map(|&(code, _)| code.min(0xFFFF) as i32);
        if let (Some(first), Some(last)) = (codes().min(), codes().max()) {
            set(font, "OS/2", [("usFirstCharIndex", first), ("usLastCharIndex", last)])?;
        }
    }
    if !has_new_outlines && !any_changed(&["hmtx", "vmtx"]) {
        return Ok(());
    }
    let bounds = glyph_bounds(font)?;
    for (axis, (_, metrics, _)) in DIRECTIONS.into_iter().enumerate() {
        if font.contains(metrics) && (has_new_outlines || any_changed(&[metrics])) {
            metrics_header(font, axis, bounds.as_ref(), any_changed(&[metrics]))?;
        }
    }
    match bounds.filter(|_| has_new_outlines) {
        Some(bounds) => outline_headers(font, &bounds),
        None => Ok(()),
    }
}

fn set<'a>(
    font: &mut Font,
    tag: &str,
    fields: impl IntoIterator<Item = (&'a str, i32)>,
) -> Result<()> {
    if !font.contains(tag) {
        return Ok(());
    }
    fields.into_iter().try_for_each(|(name, value)| font.set_field(tag, name, value.into()))
}

/// The bounds of the glyphs, if the font has outlines.
pub fn glyph_bounds(font: &Font) -> Result<Option<Bounds>> {
    if font.contains("glyf") {
        let ink = |glyph: &Glyph| (!glyph.is_empty()).then_some(glyph.bounds);
        return Ok(Some(font.table::<Glyf>("glyf")?.0.iter().map(ink).collect()));
    }
    let tag = ["CFF ", "CFF2"].into_iter().find(|tag| font.contains(tag));
    tag.map(|tag| CffTable::bounds(&font.data(tag)?, font.glyphs()).map_err(in_table(tag)))
        .transpose()
}

fn metrics_header(
    font: &mut Font,
    axis: usize,
    bounds: Option<&Bounds>,
    is_new: bool,
) -> Result<()> {
    let (header, tag, [count_field, fields @ ..]) = DIRECTIONS[axis];
    let metrics = font.table::<Metrics>(tag)?;
    set(font, header, is_new.then(|| (count_field, metrics.advance_count() as i32)))?;
    let Some(bounds) = bounds else { return Ok(()) };
    let inked = || {
        metrics.0.iter().zip(bounds).filter_map(|(&(advance, bearing), &bounds)| {
            let size = bounds.map(|edges| i32::from(edges[axis + 2]) - i32::from(edges[axis]))?;
            Some([advance.into(), bearing.into(), i32::from(bearing) + size])
        })
    };
    let fit = |value: Option<i32>| value.unwrap_or(0).clamp(-0x8000, 0x7FFF);
    let values = [
        metrics.0.iter().map(|metric| metric.0.into()).max().unwrap_or(0),
        fit(inked().map(|[_, bearing, _]| bearing).min()),
        fit(inked().map(|[advance, _, extent]| advance - extent).min()),
        fit(inked().map(|[.., extent]| extent).max()),
    ];
    set(font, header, fields.into_iter().zip(values))
}

fn outline_headers(font: &mut Font, bounds: &Bounds) -> Result<()> {
    let edge = |index: usize| {
        let all = bounds.iter().flatten().map(|edges| i32::from(edges[index]));
        if index < 2 { all.min() } else { all.max() }.unwrap_or(0)
    };
    let edges = [0, 1, 2, 3].map(edge);
    set(font, "head", ["xMin", "yMin", "xMax", "yMax"].into_iter().zip(edges))?;
    if font.contains("CFF ") {
        let mut cff = Cff::read(&font.data("CFF ")?)?;
        cff.top.set(key::FONT_BBOX, edges.map(f64::from));
        font.set_data("CFF ", cff.write().map_err(in_table("CFF "))?);
    }
    if !font.contains("glyf") {
        return Ok(());
    }
    if font.contains("head") && font.contains("hmtx") {
        let metrics = font.table::<Metrics>("hmtx")?;
        let agree = metrics
            .0
            .iter()
            .zip(bounds)
            .all(|(metric, ink)| ink.is_none_or(|ink| ink[0] == metric.1));
        let others = font.field("head", "flags")? as u16 & !BEARING_AT_EDGE;
        set(font, "head", [("flags", (others | if agree { BEARING_AT_EDGE } else { 0 }).into())])?;
    }
    let glyf = font.table::<Glyf>("glyf")?;
    let extents = glyf.measure(font.glyphs()).map_err(in_table("glyf"))?;
    let most = |is_composite: bool, count: fn(&Extent, &Glyph) -> usize| {
        let alike =
            extents.iter().zip(&glyf.0).filter(|(extent, _)| (extent.depth > 0) == is_composite);
        alike.map(|(extent, glyph)| count(extent, glyph)).max().unwrap_or(0).min(0xFFFF) as i32
    };
    let maxima = [
        ("maxPoints", most(false, |extent, _| extent.points)),
        ("maxContours", most(false, |extent, _| extent.contours)),
        ("maxCompositePoints", most(true, |extent, _| extent.points)),
        ("maxCompositeContours", most(true, |extent, _| extent.contours)),
        ("maxComponentElements", most(true, |_, glyph| glyph.components.len())),
        ("maxComponentDepth", most(true, |extent, _| extent.depth)),
    ];
    let has_maxima = font.field("maxp", "maxPoints").is_ok();
    set(font, "maxp", maxima.into_iter().filter(|_| has_maxima))
}
