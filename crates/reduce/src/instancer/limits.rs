//! What is to become of an axis.

use std::str::FromStr;

/// What stays of one axis of a variable font, in user units.
///
/// It parses from `650`, `300:700`, `300:400:700` or `drop`. A part of a range may be left empty.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum AxisLimit {
    /// The axis is pinned at its default, and leaves the font.
    Drop,
    /// The axis is pinned at this value, and leaves the font.
    At(f64),
    /// The axis stays, with new ends or a new default. What is `None` stays as it is.
    Range {
        /// The new minimum.
        minimum: Option<f64>,
        /// The new default. If the old one lies outside the new range, it moves to the nearer end.
        default: Option<f64>,
        /// The new maximum.
        maximum: Option<f64>,
    },
}

impl AxisLimit {
    /// The values that the limit states, in order.
    #[doc(hidden)]
    pub fn stated(self) -> Vec<f64> {
        match self {
            Self::Drop => Vec::new(),
            Self::At(value) => vec![value],
            Self::Range { minimum, default, maximum } => {
                [minimum, default, maximum].into_iter().flatten().collect()
            }
        }
    }

    pub(super) fn is_valid(self) -> bool {
        self.stated().is_sorted() && self.stated().iter().all(|value| !value.is_nan())
    }

    /// The new minimum, default and maximum of an axis that has these now.
    #[doc(hidden)]
    pub fn applied_to(self, [least, usual, most]: [f64; 3]) -> [f64; 3] {
        let within = |value: f64| value.min(most).max(least);
        match self {
            Self::Drop => [usual; 3],
            Self::At(value) => [within(value); 3],
            Self::Range { minimum, default, maximum } => {
                let (minimum, maximum) =
                    (minimum.map_or(least, within), maximum.map_or(most, within));
                [minimum, default.unwrap_or(usual).min(maximum).max(minimum), maximum]
            }
        }
    }
}

impl FromStr for AxisLimit {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if matches!(text.trim(), "drop" | "None") {
            return Ok(Self::Drop);
        }
        let unknown =
            || format!("'{text}' is not a limit such as 650, 300:700, 300:400:700 or drop");
        let mut values = Vec::new();
        for part in text.split(':').map(str::trim) {
            let value = part.parse::<f64>().ok().filter(|value| value.is_finite());
            values.push(if part.is_empty() { None } else { Some(value.ok_or_else(unknown)?) });
        }
        let limit = match values[..] {
            [Some(value)] => Self::At(value),
            [minimum, maximum] => Self::Range { minimum, default: None, maximum },
            [minimum, default, maximum] => Self::Range { minimum, default, maximum },
            _ => return Err(unknown()),
        };
        if limit.is_valid() {
            Ok(limit)
        } else {
            Err(format!("the values of '{text}' must rise from left to right"))
        }
    }
}
