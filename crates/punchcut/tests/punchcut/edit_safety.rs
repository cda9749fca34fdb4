//! Edits change only what they were asked to.
