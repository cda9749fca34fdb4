//! The places on their axes at which two fonts are compared.

use skrifa::raw::TableProvider;
use skrifa::{MetadataProvider, Tag};

use crate::face::{Face, Setting, describe};

const MOST_LOCATIONS: usize = 40;
/// With more axes than this, only the lowest and the highest corner are tried.
const MOST_AXES_FOR_CORNERS: usize = 3;

/// One place on the axes.
#[derive(Clone)]
pub struct Location {
    pub(super) label: String,
    pub(super) setting: Setting,
    /// Whether all text is tried here. Elsewhere only single characters are.
    pub(super) is_main: bool,
}

impl Location {
    /// The place of a master, by the tags of the axes and in the user's units.
    pub fn of_master<'a>(label: String, values: impl Iterator<Item = (&'a str, f64)>) -> Self {
        let tagged = |(tag, value): (&str, f64)| Some((tag.parse().ok()?, value as f32));
        Self { label, setting: values.filter_map(tagged).collect(), is_main: true }
    }
}

/// The part of an axis that both fonts have.
struct Range {
    tag: Tag,
    least: f32,
    default: f32,
    most: f32,
}

fn shared_ranges(old: &Face<'_>, new: &Face<'_>) -> Vec<Range> {
    let mut ranges = Vec::new();
    for axis in new.font.axes().iter() {
        let Some(other) = old.font.axes().get_by_tag(axis.tag()) else { continue };
        let least = axis.min_value().max(other.min_value());
        let most = axis.max_value().min(other.max_value());
        if least <= most {
            let default = axis.default_value().clamp(least, most);
            ranges.push(Range { tag: axis.tag(), least, default, most });
        }
    }
    // A font without a weight axis is compared with the other at its own weight.
    const WEIGHT: Tag = Tag::new(b"wght");
    let has_weight = [old, new].map(|face| face.font.axes().get_by_tag(WEIGHT).is_some());
    if has_weight[0] != has_weight[1]
        && let Ok(os2) = if has_weight[0] { new } else { old }.font.os2()
    {
        let weight = f32::from(os2.us_weight_class());
        ranges.push(Range { tag: WEIGHT, least: weight, default: weight, most: weight });
    }
    ranges
}

/// The default, the ends of each axis, the corners, the named instances, and places halfway.
pub(super) fn shared(old: &Face<'_>, new: &Face<'_>) -> Vec<Location> {
    let ranges = shared_ranges(old, new);
    let default: Setting = ranges.iter().map(|range| (range.tag, range.default)).collect();
    let along = |axis: usize, value: f32| {
        let mut setting = default.clone();
        setting[axis].1 = value;
        setting
    };
    let (mut main, mut others) = (vec![default.clone()], Vec::new());
    for (axis, range) in ranges.iter().enumerate() {
        for end in [range.least, range.most] {
            main.push(along(axis, end));
            others.push(along(axis, end.midpoint(range.default)));
        }
    }
    let has_few_axes = ranges.len() <= MOST_AXES_FOR_CORNERS;
    for corner in 0..if has_few_axes { 1 << ranges.len() } else { 2 } {
        let mut setting = Setting::new();
        for (axis, range) in ranges.iter().enumerate() {
            let is_high = if has_few_axes { corner >> axis & 1 == 1 } else { corner == 1 };
            setting.push((range.tag, if is_high { range.most } else { range.least }));
        }
        main.push(setting);
    }
    for instance in new.font.named_instances().iter() {
        let mut setting = default.clone();
        for (axis, value) in new.font.axes().iter().zip(instance.user_coords()) {
            if let Some(index) = ranges.iter().position(|range| range.tag == axis.tag()) {
                setting[index].1 = value.clamp(ranges[index].least, ranges[index].most);
            }
        }
        others.push(setting);
    }

    let mut locations: Vec<Location> = Vec::new();
    for (settings, is_main) in [(main, true), (others, false)] {
        for setting in settings {
            if locations.iter().all(|known| known.setting != setting) {
                locations.push(Location { label: describe(&setting), setting, is_main });
            }
        }
    }
    locations.truncate(MOST_LOCATIONS);
    locations
}
