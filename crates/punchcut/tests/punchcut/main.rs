//! Tests of the crate and the command, as their users meet them.

mod as_stated;
mod colour;
mod command;
mod edit;
mod edit_safety;
mod feature_code;
mod features;
mod font_tables;
mod glyphs;
mod history;
mod instances;
mod kerning;
mod merging;
mod outlines;
mod postscript;
mod reducing;
mod release;
mod reviewing;
mod support;
mod tools;
mod ttx;
mod watch;
