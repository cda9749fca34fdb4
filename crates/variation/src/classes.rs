//! The `OS/2` classes that go with positions on the registered axes.

use punchcut_model::round;

/// The `wdth` value of each width class.
const WIDTHS: [f64; 9] = [50.0, 62.5, 75.0, 87.5, 100.0, 112.5, 125.0, 150.0, 200.0];

pub fn weight_class(weight: f64) -> u16 {
    round(weight.clamp(1.0, 1000.0)) as u16
}

pub fn width_class(width: f64) -> u16 {
    1 + WIDTHS.windows(2).filter(|pair| width >= (pair[0] + pair[1]) / 2.0).count() as u16
}
