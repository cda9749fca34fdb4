//! What a compiled font still needs before it ships: names, `STAT`, named instances and fixes.
//!
//! The rules are those of gftools, so that a project which changes tools ships the same fonts.

mod axis_mappings;
mod fixes;
mod named_instances;
mod names;
mod registry;
mod small_caps;
mod stat;
mod style_names;

use punchcut_model::{Diagnostics, Result, Set};
use punchcut_reduce::AxisLimit;
use punchcut_tables::Font;
use punchcut_tables::internal::{Described, Fvar, FvarAxis, Names, Record, latin1};

pub(crate) use self::axis_mappings::AxisMapping;
pub(crate) use self::fixes::Fixes;
pub(crate) use self::named_instances::NamedInstance;
use self::names::NameTable;
pub(crate) use self::stat::{StatAxis, StatPlace, StatValue};

/// A compiled font that is being finished.
#[derive(Clone)]
pub(crate) struct Draft {
    /// Its `name` and `fvar` are out of date until [`to_font`](Self::to_font).
    font: Font,
    names: NameTable,
    fvar: Option<Fvar>,
    /// The names that instances or `STAT` have referred to, which may have no use in the end.
    style_name_ids: Set<u16>,
}

/// An axis of a variable font, in user coordinates.
#[derive(Clone, Debug)]
pub(crate) struct FontAxis {
    pub tag: String,
    pub minimum: f64,
    pub default: f64,
    pub maximum: f64,
}

impl FontAxis {
    /// The last value that `location` has for this axis, or else its default.
    fn coordinate_in(&self, location: &[(String, f64)]) -> f64 {
        location.iter().rfind(|(tag, _)| *tag == self.tag).map_or(self.default, |(_, value)| *value)
    }
}

impl From<&FvarAxis> for FontAxis {
    fn from(axis: &FvarAxis) -> Self {
        let [minimum, default, maximum] = axis.range.map(from_fixed);
        Self { tag: latin1(&axis.tag).trim_end().into(), minimum, default, maximum }
    }
}

fn from_fixed(bits: i32) -> f64 {
    f64::from(bits) / 65536.0
}

fn to_fixed(value: f64) -> i32 {
    punchcut_model::round(value * 65536.0) as i32
}

impl Draft {
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::new(Font::from_bytes(bytes, None)?)
    }

    pub fn new(font: Font) -> Result<Self> {
        let names = NameTable(Names::clone(&*font.table("name")?));
        let fvar = font.optional::<Fvar>("fvar")?.map(|fvar| Fvar::clone(&fvar));
        Ok(Self { font, names, fvar, style_name_ids: Set::default() })
    }

    pub fn axes(&self) -> Vec<FontAxis> {
        self.fvar.iter().flat_map(|fvar| &fvar.axes).map(FontAxis::from).collect()
    }

    pub fn axis(&self, tag: &str) -> Option<FontAxis> {
        self.axes().into_iter().find(|axis| axis.tag == tag)
    }

    pub fn postscript_name(&self) -> String {
        self.names.find(names::POSTSCRIPT_NAME).unwrap_or_default()
    }

    /// The variable font without one of its axes.
    pub fn pinned(&self, tag: &str, value: f64) -> Result<Self> {
        Self::new(punchcut_reduce::limit(&self.to_font()?, &[(tag, AxisLimit::At(value))])?)
    }

    /// The static font at a location, without overlaps. It keeps the names of the variable font.
    pub fn static_at(&self, location: &[(String, f64)], warnings: &Diagnostics) -> Result<Self> {
        let mut coordinates = Vec::new();
        for axis in self.axes() {
            coordinates.push(axis.coordinate_in(location).clamp(axis.minimum, axis.maximum));
        }
        let mut font = punchcut_reduce::instantiate(&self.to_font()?, &coordinates)?;
        punchcut_reduce::remove_overlaps(&mut font, warnings)?;
        Self::from_bytes(&font.to_bytes()?)
    }

    fn to_font(&self) -> Result<Font> {
        let (mut font, mut names) = (self.font.clone(), self.names.clone());
        if !self.style_name_ids.is_empty() {
            let used = self.name_ids_in_use()?;
            for &id in self.style_name_ids.difference(&used) {
                names.remove_own(id);
            }
        }
        font.insert("name", names.0);
        if let Some(fvar) = &self.fvar {
            font.insert("fvar", fvar.clone());
        }
        Ok(font)
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        self.to_font()?.to_bytes()
    }

    /// A feature or an axis may share its name with a style.
    fn name_ids_in_use(&self) -> Result<Set<u16>> {
        let mut used = Set::from_iter(self.stat_name_ids()?);
        if let Some(fvar) = &self.fvar {
            used.extend(fvar.axes.iter().map(|axis| axis.name));
            used.extend(named_instances::name_ids(fvar));
        }
        used.extend(names::ids_of_features(&self.font)?);
        Ok(used)
    }

    /// A copy of a table that is described as records, if the font has it.
    fn described(&self, tag: &str) -> Result<Option<Record>> {
        Ok(self.font.optional::<Described>(tag)?.map(|table| table.0.clone()))
    }

    /// Sets the `bits` of a header field, and clears the others of `mask`.
    fn set_bits(&mut self, table: &str, field: &str, mask: u16, bits: u16) -> Result<()> {
        let earlier = self.font.field(table, field)? as u16;
        self.font.set_field(table, field, (earlier & !mask | bits).into())
    }
}
