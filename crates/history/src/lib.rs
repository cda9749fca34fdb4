//! The history of a source in git: its versions, what changed, restoring, and merging.

mod changeset;
mod diff;
mod document;
mod git;
mod includes;
mod log;
mod matching;
pub mod merge;
mod page;
mod records;
mod restore;
mod restorer;
mod settings;
mod visible;

pub use diff::{ChangeKind, Difference, EntryChange, GlyphChange, LayerChange, Section};
pub use document::{Document, DocumentState, ObjectStatus, Version};
pub use git::{Commit, Signature, Timestamp};
pub use matching::LayerId;
pub use records::Record;
pub use restore::{ComponentIntegrationPlan, ComponentIntegrationStrategy, RestorationInfo};
pub use visible::{Arranged, master_label};
