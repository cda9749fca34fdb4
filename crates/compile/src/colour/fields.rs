//! The fields of each [paint](https://learn.microsoft.com/typography/opentype/spec/colr#paint-tables),
//! in stored order and under the names that fontTools gives them.

use self::Kind::*;

pub(super) type Field = (&'static str, Kind);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Number(Unit),
    Colour,
    Glyph,
    Mode,
    Paint,
    Gradient,
    Matrix,
}

/// How a number that can vary is stored.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unit {
    Distance,
    Radius,
    /// 1 unless it is stated.
    Factor,
    Fraction,
    Degrees,
    /// Degrees from 0 to 360, stored from -1 to 1.
    Sweep,
    Fixed,
}

impl Unit {
    pub fn stored(self, value: f64) -> f64 {
        punchcut_model::round(match self {
            Self::Distance | Self::Radius => value,
            Self::Factor | Self::Fraction => value * 16384.0,
            Self::Degrees => value / 180.0 * 16384.0,
            Self::Sweep => (value / 180.0 - 1.0) * 16384.0,
            Self::Fixed => value * 65536.0,
        })
    }
}

pub(super) const fn distance(name: &'static str) -> Field {
    (name, Number(Unit::Distance))
}

pub(super) const LAYERS_FORMAT: u8 = 1;
pub(super) const SOLID: [Field; 2] = [("PaletteIndex", Colour), ("Alpha", Number(Unit::Factor))];
pub(super) const STOP: [Field; 3] = [("StopOffset", Number(Unit::Fraction)), SOLID[0], SOLID[1]];
pub(super) const EXTENDS: &str = "pad repeat reflect";
pub(super) const MODES: &str = "clear src dest src_over dest_over src_in dest_in src_out dest_out \
    src_atop dest_atop xor plus screen overlay darken lighten color_dodge color_burn hard_light \
    soft_light difference exclusion multiply hsl_hue hsl_saturation hsl_color hsl_luminosity";

/// The fields of a format that does not vary. The format after it is its varying form.
pub(super) fn of_format(format: u8) -> Option<Vec<Field>> {
    let (line, paint) = (("ColorLine", Gradient), ("Paint", Paint));
    let [x0, y0, x1, y1] = ["x0", "y0", "x1", "y1"].map(distance);
    let centre = ["centerX", "centerY"].map(distance);
    let all = |unit, names: &[&'static str]| -> Vec<Field> {
        names.iter().map(|&name| (name, Number(unit))).collect()
    };
    let transform = |unit, names: &[_]| {
        let around = if format % 4 == 2 { &centre[..] } else { &[] };
        [&[paint], &all(unit, names)[..], around].concat()
    };
    Some(match format {
        2 => SOLID.into(),
        4 => vec![line, x0, y0, x1, y1, distance("x2"), distance("y2")],
        6 => vec![line, x0, y0, ("r0", Number(Unit::Radius)), x1, y1, ("r1", Number(Unit::Radius))],
        8 => [&[line], &centre[..], &all(Unit::Sweep, &["startAngle", "endAngle"])].concat(),
        10 => vec![paint, ("Glyph", Glyph)],
        11 => vec![("Glyph", Glyph)],
        12 => vec![paint, ("Transform", Matrix)],
        14 => vec![paint, distance("dx"), distance("dy")],
        16 | 18 => transform(Unit::Factor, &["scaleX", "scaleY"]),
        20 | 22 => transform(Unit::Factor, &["scale"]),
        24 | 26 => transform(Unit::Degrees, &["angle"]),
        28 | 30 => transform(Unit::Degrees, &["xSkewAngle", "ySkewAngle"]),
        32 => vec![("SourcePaint", Paint), ("CompositeMode", Mode), ("BackdropPaint", Paint)],
        _ => return None,
    })
}
