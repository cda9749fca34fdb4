//! Measuring glyphs, and the kerning between them.
//!
//! Measure the fonts of a [resolved](crate::resolve) family to see glyphs as they are built.
//!
//! ```no_run
//! use punchcut::Diagnostics;
//! use punchcut::measure::{Fit, Meter, Metric};
//!
//! let warnings = Diagnostics::new();
//! let family = punchcut::open("Family.glyphs", &warnings)?;
//! let plain = punchcut::resolve(&family, &warnings)?;
//! let meter = Meter::new(plain.font(plain.default_source()?)?);
//! println!("{}", meter.metrics("H")?.get(Metric::LeftBearing));
//! println!("{}", meter.kern("T", "o", &Fit::new(80.0))?);
//! # Ok::<(), punchcut::Error>(())
//! ```

pub use punchcut_tools::kern::{Fit, kern_strings};
pub use punchcut_tools::measure::{Bin, GlyphMetrics, Meter, Metric};
