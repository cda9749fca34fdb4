//! TTX, the XML that fontTools writes for a compiled font.

mod dump;
mod element;
mod file;
mod import;
mod numbers;
mod writer;

pub use self::dump::DumpOptions;
pub use self::element::Element;
pub use self::file::TtxFile;
pub use self::numbers::parse_hex;
pub(crate) use self::numbers::{fixed, hex_digits, parse_integer, parse_real, shortest_decimal};
pub(crate) use self::writer::is_xml_text;
pub use self::writer::{StartTag, XmlWriter};

/// The element that lists the glyphs. It is chosen and skipped as a table is.
const GLYPH_ORDER: &str = "GlyphOrder";
