//! The info and lib of one master.

use punchcut_model::keys::{FEATURE_WRITERS, FILTERS, GLYPH_ORDER, SKIP_EXPORT};
use punchcut_model::{Diagnostic, Diagnostics, Font, Info, Lazy, Map, Name, Value};

use super::table::{PROPERTIES, language_id};
use super::{apply, apply_defaults, apply_name_properties, structured};
use crate::design::{self, axes};
use crate::document::{Document, ParameterHolder, guideline};
use crate::value::{self, Fields, dict, names};
use crate::{keys, plist};

const VERTICAL_METRICS: [(&str, f64); 3] =
    [("Ascender", 0.5), ("Descender", -0.5), ("LineGap", 1.0)];

/// A font with everything of a master but its glyphs, kerning and features.
pub fn master_font(document: &Document, index: usize, warnings: &Diagnostics) -> Font {
    let (family, master) = (document.font(), document.master(index));
    let mut font = Font::default();
    font.path = Some(document.files.main.path.clone());
    add_names(&mut font.info, document, index, warnings);
    font.lib.insert(GLYPH_ORDER.into(), names(document.glyphs.keys()));
    let corners =
        document.layer_facts.with_attachments.contains(&index).then_some("cornerComponents");
    let filter = |name: &str| {
        dict([
            ("namespace", "glyphsLib.filters".into()),
            ("name", name.into()),
            ("pre", true.into()),
        ])
    };
    font.lib.insert(
        FILTERS.into(),
        corners.into_iter().chain(["eraseOpenCorners"]).map(filter).collect(),
    );
    font.lib.insert(FEATURE_WRITERS.into(), default_writers());
    apply(&mut font, family, "GSFont", warnings);
    apply_defaults(&mut font.info);
    add_metrics(&mut font.info, document, master);
    font.lib.extend(design::plain_entries(master.user_data()));
    apply(&mut font, master, "GSFontMaster", warnings);
    font.data = stored_files(master.user_data().get(keys::UFO_DATA));
    let mut hidden: Vec<_> =
        document.glyphs.values().filter(|g| !g.exports).map(|g| &g.name).collect();
    hidden.sort_unstable();
    font.lib.extend((!hidden.is_empty()).then(|| (SKIP_EXPORT.into(), names(hidden))));
    font.path = None;
    font
}

pub fn default_writers() -> Value {
    let writer = |kind| dict([("class", format!("{kind}FeatureWriter").into())]);
    ["Curs", "Kern", "Mark", "Gdef"].map(writer).into_iter().collect()
}

fn add_names(info: &mut Info, document: &Document, index: usize, warnings: &Diagnostics) {
    let family = document.font();
    for (key, default) in [("unitsPerEm", 1000.0), ("versionMajor", 1.0), ("versionMinor", 0.0)] {
        info.set(key, family.fields.number(key).unwrap_or(default));
    }
    apply_name_properties(info, family);
    let mut records = Vec::new();
    for (property, name_id) in PROPERTIES.iter().filter_map(|row| Some((row.1, row.3?))) {
        for (language, text) in family.translations(property) {
            match language_id(&language) {
                Some(0x409) => {}
                Some(id) => records
                    .push(structured::record([name_id, 3, 1, id.into()], &family.expand(&text))),
                None => {
                    let message = format!(
                        "the name table has no language '{language}', so its text is left out"
                    );
                    warnings.push(document.place(Diagnostic::warning("unknown-language", message)));
                }
            }
        }
    }
    if !records.is_empty() {
        info.set("openTypeNameRecords", Value::Array(records));
    }
    if let Some(created) = family.fields.text("date").and_then(|date| ufo_date(&date)) {
        info.set("openTypeHeadCreated", created);
    }
    let (family, style) = (family.family_name(), &*document.masters[index].name);
    let bold = matches!(style, "Bold" | "Bold Italic" | "Bold Oblique");
    let italic = document.master(index).metric("italic angle") != 0.0
        || style.split_whitespace().any(|word| matches!(word, "Italic" | "Oblique"));
    let [map_family, map_style] = design::style_map_names(&family, style, [bold, italic], None);
    info.set("familyName", &*family);
    info.set("styleName", style);
    info.set("styleMapFamilyName", map_family);
    info.set("styleMapStyleName", map_style);
}

/// `2024-01-31 09:05:00 +0000` as `2024/01/31 09:05:00`. Glyphs always writes universal time.
fn ufo_date(date: &str) -> Option<String> {
    let mut fields = date.split(['-', ' ', ':']).map(|field| field.parse::<u32>().ok());
    let [year, month, day, hour, minute, second] = std::array::from_fn(|_| fields.next().flatten());
    let hour = match (date.contains("AM"), date.contains("PM")) {
        (false, false) => hour?,
        (_, afternoon) => hour? % 12 + if afternoon { 12 } else { 0 },
    };
    Some(format!("{:04}/{:02}/{:02} {hour:02}:{:02}:{:02}", year?, month?, day?, minute?, second?))
}

fn add_metrics(info: &mut Info, document: &Document, master: ParameterHolder<'_>) {
    let heights = [
        ("ascender", "ascender"),
        ("capHeight", "cap height"),
        ("xHeight", "x-height"),
        ("descender", "descender"),
    ];
    heights.into_iter().for_each(|(key, kind)| info.set(key, master.metric(kind)));
    info.set("italicAngle", -master.metric("italic angle"));
    let stems = |field: &str, horizontal: bool| -> Vec<Value> {
        let listed = document.header.list("stems").iter().zip(master.fields.list("stemValues"));
        let listed =
            listed.filter(|(stem, _)| (stem.flag("horizontal") == Some(true)) == horizontal);
        let all = master.fields.list(field).iter().chain(listed.map(|(_, width)| width));
        all.filter_map(value::number).map(Value::number).collect()
    };
    let [main_blues, other_blues] = blues(zones(master));
    let guides = master.fields.list("guides").iter().chain(master.fields.list("guideLines"));
    let lists = [
        ("postscriptStemSnapH", stems("horizontalStems", true)),
        ("postscriptStemSnapV", stems("verticalStems", false)),
        ("postscriptBlueValues", main_blues),
        ("postscriptOtherBlues", other_blues),
        ("guidelines", guides.map(guide_entry).collect()),
    ];
    for (key, list) in lists.into_iter().filter(|(_, list)| !list.is_empty()) {
        info.set(key, Value::Array(list));
    }
    if axes::masters_state_locations(document) {
        let class = |axis: axes::Declared| axes::os2_class(&axis.tag, axis.user_location(master));
        let declared = axes::Declared::all(document.font()).into_iter();
        declared.filter_map(class).for_each(|(key, class)| info.set(key, class));
    }
    let em = info.number("unitsPerEm").unwrap_or(1000.0);
    let is_vertical = document.is_vertical();
    for (metric, share) in VERTICAL_METRICS.into_iter().filter(|_| is_vertical) {
        if !sets_vertical(master, metric) {
            info.set(&format!("openTypeVheaVertTypo{metric}"), (em * share).trunc());
        }
    }
}

fn guide_entry(stored: &Value) -> Value {
    let guide = guideline(stored);
    let numbers = [("x", guide.x), ("y", guide.y), ("angle", guide.angle)];
    let numbers = numbers.into_iter().filter_map(|(key, value)| Some((key.into(), value?.into())));
    Value::Dict(numbers.chain(guide.name.map(|name| ("name".into(), (*name).into()))).collect())
}

fn sets_vertical(holder: ParameterHolder<'_>, metric: &str) -> bool {
    holder
        .parameters()
        .any(|(name, _)| matches!(name.strip_suffix(metric), Some("vheaVert" | "vheaVertTypo")))
}

impl Document {
    /// Whether the font has vertical metrics.
    pub fn is_vertical(&self) -> bool {
        let complete =
            |holder| VERTICAL_METRICS.iter().all(|(metric, _)| sets_vertical(holder, metric));
        self.layer_facts.has_vertical_metrics
            || self.master_holders().chain([self.font()]).any(complete)
    }
}

/// The position and size of an alignment zone, in any of its spellings.
pub(super) fn zone(stored: &Value) -> Option<[f64; 2]> {
    let field = |keys: [&str; 2]| keys.iter().find_map(|key| stored.number(key)).unwrap_or(0.0);
    match stored {
        Value::String(text) => plist::tuple(text),
        Value::Dict(_) => Some([field(["pos", "position"]), field(["over", "size"])]),
        _ => None,
    }
}

fn zones(master: ParameterHolder<'_>) -> Vec<[f64; 2]> {
    let metrics = master.fields.list("metricValues").iter().zip(master.metric_types());
    let heights = metrics.filter(|&(_, kind)| kind != "italic angle").map(|(stored, _)| stored);
    master.fields.list("alignmentZones").iter().chain(heights).filter_map(zone).collect()
}

/// The blue values and the other blues.
pub(super) fn blues(mut zones: Vec<[f64; 2]>) -> [Vec<Value>; 2] {
    zones.retain(|zone| zone[1] != 0.0);
    zones.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    zones.dedup();
    let mut lists = [Vec::new(), Vec::new()];
    for [position, size] in zones {
        let edges = [position + size.min(0.0), position + size.max(0.0)];
        lists[usize::from(position != 0.0 && size < 0.0)].extend(edges.map(Value::number));
    }
    lists
}

/// Restores what a conversion from UFO had no native place for.
pub fn add_carried(font: &mut Font, master: ParameterHolder<'_>) {
    let entries =
        |stored: Option<&Value>| stored.and_then(Value::as_dict).cloned().unwrap_or_default();
    let carried =
        |part| entries(master.user_data().get(keys::CARRIED).and_then(|all| all.get(part)));
    carried("info").into_iter().for_each(|(key, value)| font.info.set(&key, value));
    font.lib.extend(carried("lib"));
    let members =
        |group: &Value| group.items().iter().filter_map(value::text).map(Into::into).collect();
    font.groups
        .extend(carried("groups").iter().map(|(name, group)| (name.clone(), members(group))));
    font.images = stored_files(Some(&carried("images").into()));
}

fn stored_files(stored: Option<&Value>) -> Map<String, Lazy<Vec<u8>>> {
    let file = |(name, content): (&Name, &Value)| match content {
        Value::Data(bytes) => Some((name.to_string(), Lazy::new(bytes.clone()))),
        _ => None,
    };
    stored.and_then(Value::as_dict).into_iter().flatten().filter_map(file).collect()
}
