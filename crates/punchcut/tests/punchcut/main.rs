//! Tests of the crate and the command, as their users meet them.

mod command;
mod edit;
mod features;
mod font_tables;
mod glyphs;
mod instances;
mod kerning;
mod outlines;
mod postscript;
mod support;
mod watch;
