//! Sources of every format, read and saved.

mod compiled;
mod designspace;
mod failures;
mod forgetful_disks;
mod glyphs_reading;
mod glyphs_saving;
mod glyphs_support;
mod limits;
mod overwriting;
mod support;
mod ufo_properties;
mod ufo_reading;
mod ufo_saving;
mod ufo_validity;
