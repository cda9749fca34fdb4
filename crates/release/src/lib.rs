//! Everything that a font project ships.

pub mod sources;
