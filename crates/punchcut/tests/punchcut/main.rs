//! Tests of the crate and the command, as their users meet them.

mod colour;
mod command;
mod edit;
mod features;
mod font_tables;
mod glyphs;
mod history;
mod instances;
mod kerning;
mod merging;
mod outlines;
mod postscript;
mod support;
mod tools;
mod ttx;
mod watch;
