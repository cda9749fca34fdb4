//! The history of a source in git: its versions, what changed, and restoring. It runs `git`.
//!
//! ```no_run
//! use punchcut::Diagnostics;
//! use punchcut::history::{Difference, Document, RestorationInfo};
//!
//! let mut family = punchcut::open("Family.glyphs", &Diagnostics::new())?;
//! let document = Document::new(family.path.as_deref());
//! let version = document.version(&document.record_at("HEAD~3")?)?;
//! print!("{}", Difference::between(&version.font, &family)?);
//! if let Some(info) = RestorationInfo::new(&family, version.into(), "H", None)? {
//!     info.restore_glyph_as_alternative(&mut family, &Default::default())?;
//! }
//! # Ok::<(), punchcut::Error>(())
//! ```

pub use punchcut_history::{
    ChangeKind, Commit, ComponentIntegrationPlan, ComponentIntegrationStrategy, Difference,
    Document, DocumentState, EntryChange, GlyphChange, LayerChange, LayerId, ObjectStatus, Record,
    RestorationInfo, Section, Signature, Timestamp, Version,
};
