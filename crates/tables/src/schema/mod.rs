//! Tables that are described once, in `descriptions/`. The description drives all four
//! directions: `read` and `write` for bytes, and `to_xml` and `from_xml`.

mod from_xml;
mod graph;
pub(crate) mod header;
pub mod layout;
mod number;
mod overflow;
mod parse;
mod read;
mod record;
mod to_xml;
mod views;
mod write;

use std::sync::LazyLock;

use punchcut_model::{Map, Result};

pub(crate) use self::from_xml::{from_xml, from_xml_without};
pub use self::number::{Number, Spelling};
pub(crate) use self::read::read_front;
pub use self::read::{Wanted, read, read_for_glyphs};
pub use self::record::{Record, Value};
pub(crate) use self::to_xml::{content_to_xml, to_xml};
pub use self::write::write;
use crate::converter::{Context, Converter};
use crate::ttx::{Element, XmlWriter};

const DESCRIPTIONS: [&str; 5] = [
    include_str!("descriptions/headers.txt"),
    include_str!("descriptions/layout.txt"),
    include_str!("descriptions/variations.txt"),
    include_str!("descriptions/colour.txt"),
    include_str!("descriptions/math.txt"),
];

static FAMILIES: LazyLock<Map<&str, Family>> =
    LazyLock::new(|| parse::parse(&DESCRIPTIONS.concat()));

/// The fields that records further down depend on.
const SHARED: [&str; 12] = [
    "FeatureTag",
    "ValueFormat1",
    "ValueFormat2",
    "Class2Count",
    "ClassCount",
    "RegionAxisCount",
    "ValueRecordSize",
    "DesignAxisRecordSize",
    "DesignAxisCount",
    "AxisValueCount",
    "BaseGlyphRecordCount",
    "LayerRecordCount",
];

/// The subtables of `GSUB` and of `GPOS`, by lookup type from 1.
const SUBSTITUTIONS: [&str; 8] = [
    "SingleSubst",
    "MultipleSubst",
    "AlternateSubst",
    "LigatureSubst",
    "ContextSubst",
    "ChainContextSubst",
    "ExtensionSubst",
    "ReverseChainSingleSubst",
];
const POSITIONINGS: [&str; 9] = [
    "SinglePos",
    "PairPos",
    "CursivePos",
    "MarkBasePos",
    "MarkLigPos",
    "MarkMarkPos",
    "ContextPos",
    "ChainContextPos",
    "ExtensionPos",
];

fn subtable_names(tag: &str) -> &'static [&'static str] {
    if tag == "GSUB" { &SUBSTITUTIONS } else { &POSITIONINGS }
}

/// The formats of one kind of record.
pub struct Family {
    shapes: Vec<Shape>,
    view: Option<views::View>,
}

pub struct Shape {
    pub name: &'static str,
    pub format: i64,
    /// The bytes that the format takes at the start, or 0 if the record has only one.
    format_size: usize,
    /// What a dump calls this format in a comment.
    label: &'static str,
    family: usize,
    pub fields: Vec<Field>,
}

pub struct Field {
    pub name: &'static str,
    kind: Kind,
    /// For a list: what counts it, and what is added to that.
    length: Option<(Source, i64)>,
    is_sorted: bool,
    condition: Option<Condition>,
    /// Its place in [`SHARED`].
    shared: Option<usize>,
}

/// Where the value of another field is.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Own(usize),
    Shared(usize),
}

/// A test of an earlier field of the same record.
#[derive(Clone, Copy)]
enum Condition {
    AtLeast(usize, i64),
    HasBits(usize, i64),
}

#[derive(Clone, Copy)]
enum Kind {
    Number(Number),
    Inline(usize),
    /// An offset of this many bytes.
    Offset(usize, Target),
    /// A value record of a format.
    Value(Source),
    /// The packed adjustments of a device table.
    Deltas,
    /// One item's deltas in a variation store.
    Row,
}

#[derive(Clone, Copy)]
enum Target {
    Family(usize),
    /// The subtable of a lookup type.
    Subtable(Source),
    /// The parameters that go with a feature's tag.
    Parameters(Source),
    Coverage,
    ClassDef,
    /// Variation indices by glyph.
    GlyphIndexMap,
    IndexMap,
}

impl Family {
    fn named(name: &str) -> &'static Self {
        &FAMILIES[name]
    }

    fn shape(&'static self, format: i64) -> Option<&'static Shape> {
        self.shapes.iter().find(|shape| shape.format == format)
    }
}

impl Field {
    fn is_present(&self, earlier: &[Value]) -> bool {
        match self.condition {
            None => true,
            Some(Condition::AtLeast(field, least)) => earlier[field].integer() >= least,
            Some(Condition::HasBits(field, bits)) => earlier[field].integer() & bits != 0,
        }
    }

    pub fn number(&self) -> Option<Number> {
        if let Kind::Number(number) = self.kind { Some(number) } else { None }
    }
}

/// The values of the [`SHARED`] fields that were last met.
#[derive(Clone, Copy, Default)]
struct Shared([i64; SHARED.len()]);

impl Shared {
    fn get(&self, source: Source, own: &[Value]) -> i64 {
        match source {
            Source::Own(field) => own[field].integer(),
            Source::Shared(index) => self.0[index],
        }
    }

    fn note(&mut self, field: &Field, value: &Value) {
        if let Some(index) = field.shared {
            self.0[index] = value.integer();
        }
    }
}

/// The name of the record that a whole table is.
fn root_name(tag: &str) -> &str {
    if tag == "OS/2" { "OS_2" } else { tag }
}

/// The converter of every table that is described.
pub struct Described(pub Record);

impl Converter for Described {
    fn decompile(data: &[u8], context: Context<'_>) -> Result<Self> {
        read(root_name(context.tag), data).map(Self)
    }

    fn compile(&self, _: Context<'_>) -> Result<Vec<u8>> {
        write(&self.0)
    }

    fn to_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
        content_to_xml(&self.0, xml, context)
    }

    fn from_xml(element: Element<'_>, context: Context<'_>) -> Result<Self> {
        from_xml(root_name(context.tag), element, context).map(Self)
    }
}
