//! Everything that a font project ships.
//!
//! `config` reads a project's `config.yaml`, and `recipe` makes the files that it asks for. Each
//! font is compiled with the [`fontmake`] settings of the config, then goes through `hinting` and
//! `finishing`. [`sources`] has what plain builds share with these.

mod config;
mod finishing;
pub mod fontmake;
mod hinting;
mod project;
mod recipe;
pub mod sources;

pub use hinting::Hinting;
pub use project::{Buildable, find_buildable};
pub use recipe::{Output, Progress, ReleaseOptions, ReleasedFont, release};
