//! Compiled fonts: their containers, a converter for each table, and TTX.

pub mod bytes;
pub mod cff;
mod converter;
mod converters;
pub mod date;
mod fault;
mod font;
pub mod glyf;
mod glyph_order;
pub mod instructions;
pub mod lists;
pub mod os2_ranges;
mod recalculate;
mod registry;
mod schema;
mod sfnt;
mod tag;
#[cfg(test)]
mod tests;
mod ttx;
pub mod tuples;
pub mod woff;

pub use crate::converter::{Context, Converter};
pub use crate::converters::{Hex, Text};
pub use crate::font::Font;
pub use crate::registry::Registry;
pub use crate::sfnt::{TableEntry, table_directory};
pub use crate::tag::{identifier_to_tag, tag_to_identifier};
pub use crate::ttx::{DumpOptions, Element, StartTag, TtxFile, XmlWriter};

/// Pieces for the other crates of punchcut, which are no part of its public interface.
pub mod internal {
    pub use crate::bytes::Reader;
    pub use crate::converter::compiled;
    pub use crate::converters::{
        CffTable, Cmap, CmapBody, CmapSubtable, ControlValues, Cpal, Cvar, FIRST_OWN_NAME, Fvar,
        FvarAxis, FvarInstance, Glyf, Gvar, Hdmx, Kern, KernSubtable, Ltsh, Meta, Metrics,
        NameRecord, Names, Post, Svg, find_name, keep_own_names, unicode_map,
    };
    pub use crate::fault::{each_index, fault, in_table};
    pub use crate::glyph_order::GlyphOrder;
    pub use crate::recalculate::{Bounds, glyph_bounds};
    pub use crate::schema::{
        Described, Record, Spelling, Value, Wanted, layout, read as read_record, read_for_glyphs,
        write as write_record,
    };
    pub use crate::sfnt::member_count;
    pub use crate::tag::{latin1, padded, tag_bytes, xml_name};
    pub use crate::ttx::parse_hex;
}
