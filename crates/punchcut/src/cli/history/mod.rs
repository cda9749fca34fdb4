//! The commands that work with git.

pub(super) mod diff;
pub(super) mod drivers;
mod font_folders;
pub(super) mod log;
pub(super) mod restore;
mod words;
