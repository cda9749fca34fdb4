//! Everything that a font project ships.
//!
//! `config` reads a project's `config.yaml`, and `recipe` makes the files that it asks for. Each
//! font is compiled with the [`fontmake`] settings of the config, then goes through `hinting` and
//! `finishing`. [`sources`] has what plain builds share with these.

#[cfg(feature = "recipes")]
mod config;
#[cfg(feature = "recipes")]
mod finishing;
#[cfg(feature = "recipes")]
pub mod fontmake;
#[cfg(feature = "recipes")]
mod hinting;
#[cfg(not(feature = "recipes"))]
mod no_hinting;
#[cfg(feature = "recipes")]
mod project;
#[cfg(feature = "recipes")]
mod recipe;
pub mod sources;

#[cfg(feature = "recipes")]
pub use hinting::Hinting;
#[cfg(not(feature = "recipes"))]
pub use no_hinting::Hinting;
#[cfg(feature = "recipes")]
pub use project::{Buildable, find_buildable, find_source};
#[cfg(feature = "recipes")]
pub use recipe::{Output, Progress, ReleaseOptions, ReleasedFont, release};
