//! Bounds on input, far above real fonts. `docs/limits.md` states them for users.

/// Levels of components within components.
pub const COMPONENT_DEPTH: usize = 64;
/// Levels of nesting in a property list or XML document.
pub const NESTING_DEPTH: usize = 256;
/// Points and component references met while decomposing one glyph.
pub const DECOMPOSED_POINTS: usize = 1 << 20;
/// Anchors that one glyph takes from its components.
pub const INHERITED_ANCHORS: usize = 4096;
/// Levels of feature files that include one another, as the specification limits them.
pub const INCLUDE_DEPTH: usize = 50;
/// Bytes of included feature code, with each file counted wherever it is included.
pub const INCLUDED_BYTES: usize = 1 << 28;
/// Sequences that the classes of one ligature rule stand for, and pairs of one `enum pos`.
pub const RULE_EXPANSION: usize = 1 << 22;
/// Glyphs in one class of feature code, with each repeat counted.
pub const CLASS_MEMBERS: usize = 1 << 20;
/// Bytes unpacked from one zip archive.
pub const UNPACKED_ZIP_BYTES: u64 = 2 << 30;
/// Bytes unpacked from one font file.
pub const UNPACKED_FONT_BYTES: u64 = 1 << 30;
/// Values in one table once all that it shares is written out.
pub const TABLE_VALUES: usize = 1 << 26;
/// Levels of subtables within subtables, such as colour paints.
pub const SUBTABLE_DEPTH: usize = 128;
/// Cells in the grid of one rasterised shape.
pub const RASTER_CELLS: usize = 1 << 22;
/// Glyphs in a compiled font.
pub const GLYPHS: usize = 65_535;
