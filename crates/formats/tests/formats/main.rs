//! Sources of every format, read and saved.

mod compiled;
mod designspace;
mod failures;
mod glyphs_reading;
mod glyphs_saving;
mod glyphs_support;
mod limits;
mod support;
mod ufo_properties;
mod ufo_reading;
mod ufo_saving;
