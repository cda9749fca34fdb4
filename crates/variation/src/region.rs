//! The part of a design space that one set of deltas acts on.

use punchcut_model::NormalizedLocation;

/// Influence along one axis: none at `lower` and `upper`, full at `peak`.
/// A peak of 0 means that the axis plays no part.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Tent {
    pub lower: f64,
    pub peak: f64,
    pub upper: f64,
}

impl Tent {
    pub fn scalar(self, value: f64) -> f64 {
        if self.peak == 0.0 || value == self.peak {
            1.0
        } else if value <= self.lower || value >= self.upper {
            0.0
        } else if value < self.peak {
            self.rising(value)
        } else {
            self.falling(value)
        }
    }

    /// Like [`scalar`](Self::scalar), but beyond `[min, max]` the slope met at that end goes on.
    pub fn extrapolated_scalar(self, value: f64, [min, max]: [f64; 2]) -> f64 {
        if self.peak == 0.0 || value == self.peak {
            return 1.0;
        }
        if value < min && self.lower <= min {
            if self.peak <= min && self.peak < self.upper {
                return self.falling(value);
            } else if min < self.peak {
                return self.rising(value);
            }
        } else if value > max && self.upper >= max {
            if self.peak >= max && self.lower < self.peak {
                return self.rising(value);
            } else if self.peak < max {
                return self.falling(value);
            }
        }
        self.scalar(value)
    }

    fn rising(self, value: f64) -> f64 {
        (value - self.lower) / (self.peak - self.lower)
    }

    fn falling(self, value: f64) -> f64 {
        (value - self.upper) / (self.peak - self.upper)
    }
}

/// One tent for each axis. Its influence is their product.
#[derive(Clone, Debug, Default, PartialEq, PartialOrd)]
pub struct Region(pub Vec<Tent>);

impl Region {
    pub fn scalar(&self, location: &NormalizedLocation) -> f64 {
        self.0.iter().zip(&location.0).map(|(tent, &value)| tent.scalar(value)).product()
    }

    /// Shrinks the region so that it leaves out the peak of `other`, if that lies inside it on
    /// the same axes. The cut is made on the axes where it takes the smallest share away.
    pub(crate) fn exclude(&mut self, other: &Region) {
        let inside = |(own, other): (&Tent, &Tent)| {
            own.peak == other.peak
                || (other.peak != 0.0 && own.lower < other.peak && other.peak < own.upper)
        };
        if !self.0.iter().zip(&other.0).all(inside) {
            return;
        }
        let share_kept = |own: &Tent, cut: f64| {
            let end = if cut < own.peak { own.lower } else { own.upper };
            (cut != own.peak).then(|| (cut - own.peak) / (end - own.peak))
        };
        let shares = self.0.iter().zip(&other.0).filter_map(|(a, b)| share_kept(a, b.peak));
        let Some(best) = shares.reduce(f64::max) else { return };
        for (own, other) in self.0.iter_mut().zip(&other.0) {
            if share_kept(own, other.peak) == Some(best) {
                *(if other.peak < own.peak { &mut own.lower } else { &mut own.upper }) = other.peak;
            }
        }
    }
}
