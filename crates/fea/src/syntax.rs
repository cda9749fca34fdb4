//! What feature code says, with glyphs as their IDs and with classes, named anchors and named values
//! filled in. Every `at` is an offset into the text, for messages.

use std::sync::Arc;

use crate::lexer::Token;
use crate::variable::{AxisCondition, Entry};

pub type GlyphId = u16;
/// Padded with spaces.
pub type Tag = [u8; 4];

#[derive(Debug, Default)]
pub struct FeatureFile<'a> {
    pub statements: Vec<Statement<'a>>,
    /// Each is whole, with the marks that join it after it is first used.
    pub mark_classes: Vec<MarkClass<'a>>,
    pub tables: Tables<'a>,
}

impl FeatureFile<'_> {
    /// The glyphs in the order written.
    pub fn members(&self, glyphs: &Glyphs) -> Arc<[GlyphId]> {
        match glyphs {
            Glyphs::One(glyph) => Arc::new([*glyph]),
            Glyphs::Class(members) => members.clone(),
            Glyphs::MarkClass(index) => {
                let definitions = self.mark_classes[*index].definitions.iter();
                definitions.flat_map(|(marks, _)| marks.iter().copied()).collect()
            }
        }
    }
}

#[derive(Debug)]
pub struct MarkClass<'a> {
    pub name: &'a str,
    pub definitions: Vec<(Arc<[GlyphId]>, Anchor<'a>)>,
}

#[derive(Clone, Debug)]
pub enum Glyphs {
    One(GlyphId),
    /// In the order written, with any repeats.
    Class(Arc<[GlyphId]>),
    /// An index into [`FeatureFile::mark_classes`].
    MarkClass(usize),
}

/// Sizes in pixels per em, each with the pixels to add there.
pub type Device = Arc<[(u16, i8)]>;

/// One number of a value record, an anchor or a caret.
#[derive(Clone, Debug)]
pub enum Number<'a> {
    Fixed(i16),
    WithDevice(i16, Device),
    /// Each entry has one number.
    Variable(Arc<[Entry<'a>]>),
}

#[derive(Clone, Debug)]
pub struct Anchor<'a> {
    pub x: Number<'a>,
    pub y: Number<'a>,
    pub contour_point: Option<u16>,
}

/// The x and y placement, and the x and y advance.
pub type ValueRecord<'a> = [Number<'a>; 4];

/// One place in the pattern of a rule.
#[derive(Debug)]
pub struct Item<'a> {
    pub glyphs: Glyphs,
    pub is_marked: bool,
    /// The inner `None` is `<NULL>`.
    pub value: Option<Option<Box<ValueRecord<'a>>>>,
    pub lookups: Vec<&'a str>,
}

#[derive(Debug)]
pub enum Replacement {
    /// The rule calls lookups.
    Absent,
    /// `by NULL` has no glyphs.
    By(Vec<Glyphs>),
    From(Glyphs),
}

/// What marks attach to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Base,
    Ligature,
    Mark,
}

/// The anchors of one base, or of one letter of a ligature, each with the index of its mark class.
pub type ComponentAnchors<'a> = Vec<(usize, Option<Anchor<'a>>)>;

#[derive(Debug)]
pub struct Statement<'a> {
    pub at: usize,
    pub kind: StatementKind<'a>,
}

#[derive(Debug)]
pub enum StatementKind<'a> {
    LanguageSystem {
        script: Tag,
        language: Tag,
    },
    /// A `feature` block, or a `variation` block if it has a condition.
    Feature {
        tag: Tag,
        condition: Option<Box<Condition<'a>>>,
        body: Vec<Statement<'a>>,
    },
    Lookup {
        name: &'a str,
        body: Vec<Statement<'a>>,
    },
    UseLookup(&'a str),
    /// `feature smcp;` in `aalt`.
    UseFeature(Tag),
    Script(Tag),
    Language {
        tags: Vec<Tag>,
        includes_default: bool,
        is_required: bool,
    },
    LookupFlag {
        bits: u16,
        attachment_class: Option<Glyphs>,
        filtering_set: Option<Glyphs>,
    },
    Subtable,
    /// The comment `# Automatic Code`, which says where generated lookups go.
    InsertionPoint,
    Substitute {
        pattern: Vec<Item<'a>>,
        replacement: Replacement,
        is_reverse: bool,
    },
    Position {
        pattern: Vec<Item<'a>>,
        is_enumerated: bool,
    },
    Ignore {
        patterns: Vec<Vec<Item<'a>>>,
        is_positioning: bool,
    },
    Cursive {
        glyphs: Glyphs,
        entry_and_exit: Box<[Option<Anchor<'a>>; 2]>,
    },
    AttachMarks {
        target: Target,
        glyphs: Glyphs,
        components: Vec<ComponentAnchors<'a>>,
    },
    /// `featureNames` or `sizemenuname`.
    FeatureNames(Vec<NameString>),
    CharacterVariant(Box<CharacterVariant>),
    /// The design size, the subfamily, and the two ends of the range. Sizes are in tenths of a point.
    SizeParameters([u16; 4]),
}

/// Where a `variation` block applies.
#[derive(Debug)]
pub struct Condition<'a> {
    pub axes: Vec<AxisCondition<'a>>,
    /// Whether the block names [`NEVER`](crate::variable::NEVER).
    pub never_holds: bool,
    /// The tokens between the braces, to tell a block that repeats another.
    pub content: Vec<Token<'a>>,
}

/// A record of the `name` table, without its ID.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NameString {
    pub at: usize,
    /// The platform, the encoding and the language.
    pub locale: [u16; 3],
    pub pieces: Vec<NamePiece>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NamePiece {
    Text(String),
    /// An escape in a Macintosh name, whose meaning depends on the encoding.
    Byte(u8),
}

#[derive(Debug, Default)]
pub struct CharacterVariant {
    pub label: Vec<NameString>,
    pub tooltip: Vec<NameString>,
    pub sample: Vec<NameString>,
    pub parameters: Vec<Vec<NameString>>,
    pub characters: Vec<u32>,
}

/// What the `table` blocks say.
#[derive(Debug, Default)]
pub struct Tables<'a> {
    /// The statements of `head`, `hhea`, `vhea` and `OS/2`.
    pub fields: Vec<Field<'a>>,
    pub names: Vec<(u16, NameString)>,
    /// Absent if there is no such block.
    pub gdef: Option<Vec<(usize, GdefStatement<'a>)>>,
    /// For the horizontal and the vertical axis.
    pub base: [Option<BaseAxis>; 2],
    pub stat: Option<Stat>,
    pub vertical_origins: Vec<(Glyphs, i16)>,
    pub vertical_advances: Vec<(Glyphs, u16)>,
}

#[derive(Debug)]
pub struct Field<'a> {
    pub keyword: &'a str,
    pub numbers: Vec<f64>,
    /// Only `Vendor` has text.
    pub text: &'a str,
}

#[derive(Debug)]
pub enum GdefStatement<'a> {
    /// Bases, ligatures, marks and components.
    GlyphClasses([Option<Glyphs>; 4]),
    AttachmentPoints(Glyphs, Vec<u16>),
    CaretPositions(Glyphs, Vec<Number<'a>>),
    CaretPoints(Glyphs, Vec<u16>),
}

#[derive(Debug, Default)]
pub struct BaseAxis {
    pub baselines: Vec<Tag>,
    pub scripts: Vec<BaseScript>,
}

#[derive(Debug)]
pub struct BaseScript {
    pub tag: Tag,
    pub default_baseline: Tag,
    /// One for each baseline of the axis.
    pub coordinates: Vec<i16>,
    /// The lowest and highest extent, by language.
    pub extents: Vec<(Tag, [i16; 2])>,
}

#[derive(Debug, Default)]
pub struct Stat {
    pub at: usize,
    pub elided_name: Option<ElidedName>,
    pub axes: Vec<StatAxis>,
    pub values: Vec<StatValue>,
}

#[derive(Debug)]
pub enum ElidedName {
    Id(u16),
    Strings(Vec<NameString>),
}

#[derive(Debug)]
pub struct StatAxis {
    pub tag: Tag,
    pub ordering: u16,
    pub names: Vec<NameString>,
}

#[derive(Debug, Default)]
pub struct StatValue {
    pub names: Vec<NameString>,
    pub flags: u16,
    /// The index of an axis, with a value, a value and its link, or a value and its range.
    pub locations: Vec<(usize, Vec<f64>)>,
}
