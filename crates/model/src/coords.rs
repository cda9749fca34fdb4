//! The three coordinate spaces of a designspace, and rounding.

use crate::{Map, Name};

/// The one rounding rule: halves go toward positive infinity.
#[inline]
pub fn round(value: f64) -> f64 {
    // `floor` is a library call on baseline x86-64, and every coordinate passes through here.
    let raised = value + 0.5;
    if raised.abs() < 1e15 {
        let cut = raised as i64 as f64;
        if cut > raised { cut - 1.0 } else { cut }
    } else {
        raised.floor()
    }
}

/// A number as reports show it: to three decimals.
pub fn for_display(value: f64) -> f64 {
    round(value * 1000.0) / 1000.0
}

/// A position on an axis as the font's users see it, such as weight 400.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct User(pub f64);

/// A position on an axis in the designer's units, such as a stem of 86.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Design(pub f64);

/// User coordinates by axis name.
pub type UserLocation = Map<Name, User>;

/// Design coordinates by axis name.
pub type DesignLocation = Map<Name, Design>;

/// One coordinate for each axis, in order: 0 at the default, -1 and 1 at the ends.
#[derive(Clone, Debug, Default, PartialEq, PartialOrd)]
pub struct NormalizedLocation(pub Vec<f64>);

impl NormalizedLocation {
    /// Whether every axis is at its default.
    pub fn is_default(&self) -> bool {
        self.0.iter().all(|&coordinate| coordinate == 0.0)
    }
}

/// A location as a document gives it. Axes that it leaves out are at their default.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Position {
    /// Design coordinates, by the name of the axis.
    pub design: DesignLocation,
    /// Where y coordinates are taken, on the axes where that differs from `design`.
    pub design_y: DesignLocation,
    /// Used for the axes that `design` leaves out.
    pub user: UserLocation,
}

impl From<DesignLocation> for Position {
    fn from(design: DesignLocation) -> Self {
        Self { design, ..Self::default() }
    }
}

impl From<UserLocation> for Position {
    fn from(user: UserLocation) -> Self {
        Self { user, ..Self::default() }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn halves_round_up() {
        assert_eq!([-1.5, -0.51, 0.49, 0.5, 2.5].map(super::round), [-1.0, -1.0, 0.0, 1.0, 3.0]);
    }

    #[test]
    fn rounding_agrees_with_the_library_floor() {
        let near_zero = (-4000..4000).map(|step| f64::from(step) / 8.0);
        for value in near_zero.chain([-1e15 + 0.25, 1e15, -1e300, f64::INFINITY]) {
            assert_eq!(super::round(value).to_bits(), (value + 0.5).floor().to_bits());
        }
        assert!(super::round(f64::NAN).is_nan());
    }
}
