//! A font engineering toolkit: open UFO, designspace and Glyphs sources, and compile them.
//!
//! ```no_run
//! use punchcut::{BuildOptions, Diagnostics};
//!
//! let warnings = Diagnostics::new();
//! let family = punchcut::open("Family.designspace", &warnings)?;
//! let fonts = punchcut::build(&family, &BuildOptions::default(), &warnings)?;
//! punchcut::write_fonts(&fonts, "fonts")?;
//! for warning in warnings.take_folded() {
//!     eprintln!("{warning}");
//! }
//! # Ok::<(), punchcut::Error>(())
//! ```
//!
//! What is documented here keeps working in every later release. Hidden items, and the
//! `punchcut-*` crates behind this one, are internal.
//!
//! The default features build the `punchcut` command too. With `default-features = false` the
//! library is compiled without clap, notify and the command's allocator. Add the feature `release`
//! for the `release` module and for [`BuildOptions::autohint`].

// Some of what the library keeps to itself is there only for the command.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod build;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod colour;
pub mod edit;
pub mod geometry;
pub mod history;
mod instance;
pub mod measure;
#[cfg(feature = "release")]
pub mod release;
mod review;
mod save;
mod static_fonts;
pub mod tables;
#[cfg(feature = "cli")]
mod watch;

use std::borrow::Cow;
use std::path::Path;

pub use build::{BuildOptions, BuiltFont, Format, build, write_fonts};
pub use instance::{InstanceFont, InstanceOptions, instances, write_instances};
pub use punchcut_formats::SaveOptions;
pub use punchcut_model::{Diagnostic, Diagnostics, Error, Family, Place, Result, Severity};
pub use punchcut_storage::Saved;
pub use punchcut_ufo::UfoVersion;
pub use punchcut_variation::Compatibility;
pub use review::{check, proof};
pub use save::{save, save_as};

/// The data of a family, shaped like UFO 3 and designspace 5.
pub mod model {
    pub use kurbo::Affine;
    pub use punchcut_model::{
        Anchor, Attachment, AttachmentKind, Axis, AxisLabel, AxisMapping, AxisRange, AxisSubset,
        Component, ComponentExtras, Condition, Contour, Design, DesignLocation, Designspace, Dict,
        Family, Features, Font, Glyph, GlyphExtras, GlyphMaster, GlyphProperties, Groups,
        Guideline, Image, Info, Instance, InstanceGlyph, Kerning, Layer, LayerRole, Lazy,
        LocalisedNames, LocationLabel, Map, Name, NormalizedLocation, Point, PointKind, Pole,
        Position, Rule, Set, SmartAxis, Source, User, UserLocation, Value, VariableFont,
    };
}

/// Glyph arithmetic, on glyphs whose outlines and components match.
///
/// ```
/// use punchcut::arithmetic::interpolate;
/// use punchcut::model::Glyph;
///
/// let (mut light, mut bold) = (Glyph::new("space"), Glyph::new("space"));
/// (light.width, bold.width) = (200.0, 300.0);
/// assert_eq!(interpolate(&light, &bold, 0.5)?.width, 250.0);
/// assert_eq!(interpolate(&light, &bold, (2.0, 0.0))?.width, 400.0);
/// # Ok::<(), punchcut::Error>(())
/// ```
pub mod arithmetic {
    pub use punchcut_variation::arithmetic::{Factor, add, blend, interpolate, scale, subtract};
}

/// Opens a `.ufo`, `.ufoz`, `.designspace`, `.glyphs` or `.glyphspackage`.
///
/// Glyphs are read when they are first used, and may add to `warnings` then.
pub fn open(path: impl AsRef<Path>, warnings: &Diagnostics) -> Result<Family> {
    punchcut_formats::open(path.as_ref(), warnings)
}

/// The family as a build sees it: only plain masters, with smart components, inherited
/// anchors, and alternate and colour layers worked out. It is for reading, and not for saving.
///
/// The feature code of a Glyphs source gains comments that start with `#@`. They tell a build which
/// block each line is from, and whether it is only for static or for variable fonts.
pub fn resolve<'a>(family: &'a Family, warnings: &Diagnostics) -> Result<Cow<'a, Family>> {
    punchcut_release::sources::resolve(family, warnings)
}
