//! Changing glyphs, fonts and families. Nothing reaches the disk until [`save`](crate::save).
//!
//! ```no_run
//! use punchcut::edit::{self, Operation, Selection};
//! use punchcut::{Diagnostics, SaveOptions};
//!
//! let warnings = Diagnostics::new();
//! let mut family = punchcut::open("Family.designspace", &warnings)?;
//! let mut small_caps = Selection::default();
//! small_caps.glyphs.push("*.sc".into());
//! edit::apply(&mut family, &Operation::Round, &small_caps, &warnings)?;
//! punchcut::save(&mut family, &SaveOptions::default(), &warnings)?;
//! # Ok::<(), punchcut::Error>(())
//! ```

pub use punchcut_tools::Selection;
pub use punchcut_tools::categories::{Category, category, set_category};
pub use punchcut_tools::edit::{Edited, Operation, apply};
pub use punchcut_tools::glyph::{
    append_glyph, component_users, decompose, decompose_where, remove_overlap,
};
pub use punchcut_tools::glyph_set::{
    Follow, Renames, add_glyph, duplicate_glyphs, remove_glyphs, rename_glyphs, rename_in_layer,
};
pub use punchcut_tools::identifiers::{new_identifier, object_lib, set_object_lib};
pub use punchcut_tools::layers::{add_layer, duplicate_layer, remove_layer, rename_layer};
pub use punchcut_tools::quadratic::{SplineCounts, fonts_to_quadratic, glyphs_to_quadratic};
pub use punchcut_tools::unicodes::{auto_unicodes, character_map, code_point_for};
