//! Axes and the conversions between their coordinate spaces.

use crate::{Design, DesignLocation, Map, Name, User};

/// Text by BCP 47 language tag.
pub type LocalisedNames = Map<Name, String>;

/// One direction in which a family varies, such as weight.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Axis {
    /// What locations call the axis.
    pub name: Name,
    /// The four characters that fonts call it by, such as `wght`.
    pub tag: Name,
    /// The lowest value.
    pub minimum: User,
    /// The value that a font has unless it is told otherwise.
    pub default: User,
    /// The highest value.
    pub maximum: User,
    /// The stops of a discrete axis, along which nothing interpolates.
    pub values: Option<Vec<User>>,
    /// Whether applications should keep the axis out of their menus.
    pub hidden: bool,
    /// Pairs of coordinates that mean the same. Without any, the two kinds are equal.
    pub map: Vec<(User, Design)>,
    /// The name of the axis in other languages.
    pub label_names: LocalisedNames,
    /// The place of the axis in style names.
    pub ordering: Option<i64>,
    /// The stops and ranges that have names.
    pub labels: Vec<AxisLabel>,
}

impl Axis {
    /// A continuous axis from its minimum, default and maximum.
    pub fn new(name: impl Into<Name>, tag: impl Into<Name>, range: [User; 3]) -> Self {
        let [minimum, default, maximum] = range;
        Self { name: name.into(), tag: tag.into(), minimum, default, maximum, ..Self::default() }
    }

    /// Whether the axis has only stops, with nothing between them.
    pub fn is_discrete(&self) -> bool {
        self.values.is_some()
    }

    /// The design coordinate for a user coordinate, through the map.
    pub fn to_design(&self, value: User) -> Design {
        Design(piecewise_linear(value.0, self.map.iter().map(|(user, design)| (user.0, design.0))))
    }

    /// The user coordinate for a design coordinate, through the map.
    pub fn to_user(&self, value: Design) -> User {
        User(piecewise_linear(value.0, self.map.iter().map(|(user, design)| (design.0, user.0))))
    }

    /// The minimum, default and maximum in design coordinates.
    pub fn design_range(&self) -> [Design; 3] {
        [self.minimum, self.default, self.maximum].map(|value| self.to_design(value))
    }

    /// The normalised coordinate, which passes -1 or 1 for a value beyond the axis.
    pub fn normalize(&self, value: Design) -> f64 {
        normalize(value.0, self.design_range().map(|end| end.0))
    }

    /// The normalised coordinate before the axis map applies, as `fvar` defines it.
    pub fn normalize_unmapped(&self, value: User) -> f64 {
        normalize(value.0, [self.minimum.0, self.default.0, self.maximum.0])
    }
}

fn normalize(value: f64, [minimum, default, maximum]: [f64; 3]) -> f64 {
    let (below, above) = (default - minimum, maximum - default);
    // A side of no length borrows the other's scale, so that extrapolation works there too.
    // Design values may fall as user values rise, so the side is told by a product.
    let toward_minimum = (value - default) * below < 0.0;
    let scale = if toward_minimum || above == 0.0 { below } else { above };
    if value == default || scale == 0.0 { 0.0 } else { (value - default) / scale }
}

/// Interpolates between the nearest stops, and keeps a slope of 1 beyond the outer ones.
fn piecewise_linear(value: f64, stops: impl Iterator<Item = (f64, f64)> + Clone) -> f64 {
    // Where the map is flat, an input has several outputs. The lowest counts, as in fontTools.
    let exact = stops.clone().filter(|stop| stop.0 == value).map(|stop| stop.1).reduce(f64::min);
    if let Some(output) = exact {
        return output;
    }
    let by_input = |a: &(f64, f64), b: &(f64, f64)| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1));
    let below = stops.clone().filter(|stop| stop.0 <= value).max_by(by_input);
    let above = stops.filter(|stop| stop.0 > value).min_by(by_input);
    match (below, above) {
        (Some(a), Some(b)) => a.1 + (b.1 - a.1) * (value - a.0) / (b.0 - a.0),
        (Some((input, output)), None) | (None, Some((input, output))) => value + output - input,
        (None, None) => value,
    }
}

/// The name of a stop or range on an axis, for the `STAT` table and for style names.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AxisLabel {
    /// The name, such as `Bold`.
    pub name: String,
    /// The stop, or the usual value within the range.
    pub value: User,
    /// Where the range starts, if this names a range.
    pub minimum: Option<User>,
    /// Where the range ends, if this names a range.
    pub maximum: Option<User>,
    /// The stop that is this one's bold or italic.
    pub linked_value: Option<User>,
    /// Whether style names leave the name out, as they do `Regular`.
    pub elidable: bool,
    /// Whether the label also describes fonts of the family that were released earlier.
    pub older_sibling: bool,
    /// The name in other languages.
    pub label_names: LocalisedNames,
}

/// A location that is moved to another, for `avar` version 2.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct AxisMapping {
    /// The location that the user chooses.
    pub input: DesignLocation,
    /// The location that the font then shows.
    pub output: DesignLocation,
    /// A note on this mapping.
    pub description: Option<String>,
    /// A note on the group of mappings that this one is in.
    pub group_description: Option<String>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn design_values_may_fall_along_the_axis() {
        assert_eq!([90.0, 70.0, 45.0].map(|v| normalize(v, [90.0, 50.0, 40.0])), [-1.0, -0.5, 0.5]);
    }

    #[test]
    fn coordinates_convert_through_the_map() {
        let mut axis = Axis::new("Weight", "wght", [100.0, 400.0, 900.0].map(User));
        axis.map = [(100.0, 20.0), (400.0, 80.0), (900.0, 280.0)]
            .map(|(user, design)| (User(user), Design(design)))
            .into();
        assert_eq!(axis.to_design(User(650.0)), Design(180.0));
        assert_eq!(axis.to_user(Design(50.0)), User(250.0));
        let mut flat = axis.clone();
        flat.map.push((User(500.0), Design(80.0)));
        assert_eq!([80.0, 180.0].map(|v| flat.to_user(Design(v))), [User(400.0), User(700.0)]);
        assert_eq!(
            [20.0, 80.0, 180.0, 380.0].map(|v| axis.normalize(Design(v))),
            [-1.0, 0.0, 0.5, 1.5]
        );
    }
}
