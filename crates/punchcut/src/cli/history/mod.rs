//! The commands that work with git.

pub(super) mod diff;
pub(super) mod drivers;
pub(super) mod log;
pub(super) mod restore;
mod words;
