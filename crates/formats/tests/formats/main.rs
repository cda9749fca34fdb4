//! Sources of every format, read and saved.

mod designspace;
mod failures;
mod limits;
mod support;
mod ufo_properties;
mod ufo_reading;
mod ufo_saving;
