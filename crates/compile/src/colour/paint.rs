//! Encodes the paints of `COLR` version 1, which vary where the masters differ.

use punchcut_model::{Diagnostic, Dict, Error, Result, Value, collect_all};
use write_fonts::tables::variations::DeltaSetIndexMap;

use super::fields::{self, Field, Kind, Unit};
use crate::binary::{Put, dump, whole};
use crate::deltas::{DeltaIndex, DeltaStore};
use crate::job::Job;
use crate::prepare::{GlyphId, Glyphs};

const TEXT_COLOUR: u16 = 0xFFFF;
const CONSTANT: DeltaIndex = DeltaIndex::MAX;
const MOST_LAYERS: usize = 255;

fn fault(message: impl Into<String>) -> Error {
    Diagnostic::error(message).into()
}

fn mismatch() -> Error {
    let fault = Diagnostic::error("its colour layers are not built alike in all masters");
    fault.help("give each master the same layers, colours and kinds of gradient").into()
}

/// One part of a paint, in each master that states it. The default master is first.
#[derive(Clone)]
pub(super) struct Stated<'a>(Vec<(usize, &'a Value)>);

impl<'a> Stated<'a> {
    pub fn in_masters(job: &Job<'a>, find: impl Fn(&'a Dict) -> Option<&'a Value>) -> Self {
        let masters = job.whole_masters();
        Self(masters.filter_map(|(index, master)| Some((index, find(&master.font.lib)?))).collect())
    }

    /// A field of a dictionary by its name, or of a list by its position.
    fn field(&self, name: &str, position: usize, default: Option<&'a Value>) -> Result<Self> {
        let each = self.0.iter().map(|&(master, value)| {
            let found = value.get(name).or(value.items().get(position)).or(default);
            found.map(|found| (master, found)).ok_or_else(|| fault(format!("a paint lacks {name}")))
        });
        each.collect::<Result<_>>().map(Self)
    }

    fn items(&self) -> Result<Vec<Self>> {
        let count = self.0[0].1.items().len();
        if self.0.iter().any(|(_, list)| list.items().len() != count) {
            return Err(mismatch());
        }
        (0..count).map(|position| self.field("", position, None)).collect()
    }

    /// The value of what cannot vary.
    fn shared<T: PartialEq>(&self, read: impl Fn(&'a Value) -> Result<T>) -> Result<T> {
        let mut values = collect_all(self.0.iter().map(|&(_, value)| read(value)))?;
        values.dedup();
        values.pop().filter(|_| values.is_empty()).ok_or_else(mismatch)
    }

    fn differs(&self) -> bool {
        self.0.iter().any(|(_, value)| *value != self.0[0].1)
    }
}

pub(super) fn offset24(offset: usize) -> Result<[u8; 3]> {
    match u32::try_from(offset).map(u32::to_be_bytes) {
        Ok([0, bytes @ ..]) => Ok(bytes),
        _ => Err(fault("a paint is larger than a font can store")),
    }
}

/// The position of a word in `words`, which may also be given as that number.
fn choice(value: &Value, words: &str) -> Result<u8> {
    let is_meant = |&(index, word): &(usize, &str)| match value.as_str() {
        Some(text) => text.eq_ignore_ascii_case(word),
        None => value.as_integer() == Some(index as i64),
    };
    let found = words.split(' ').enumerate().find(is_meant);
    found.map(|(index, _)| index as u8).ok_or_else(|| fault(format!("expected one of: {words}")))
}

pub(super) struct Painter<'a> {
    job: &'a Job<'a>,
    glyphs: &'a Glyphs,
    colours: u16,
    layers: Vec<Vec<u8>>,
    store: DeltaStore,
    /// The deltas of each varying record lie side by side here.
    deltas: Vec<DeltaIndex>,
}

impl<'a> Painter<'a> {
    pub fn new(job: &'a Job<'a>, glyphs: &'a Glyphs, colours: u16) -> Self {
        let (layers, store, deltas) = Default::default();
        Self { job, glyphs, colours, layers, store, deltas }
    }

    pub fn glyph(&self, name: &Value) -> Result<GlyphId> {
        let name = name.as_str().unwrap_or_default();
        let missing = || fault(format!("its colour layer '{name}' is not in the font"));
        self.glyphs.id(name).ok_or_else(missing)
    }

    pub fn colour(&self, index: &Value) -> Result<u16> {
        let index = index.as_integer().and_then(|index| u16::try_from(index).ok());
        let index = index.ok_or_else(|| fault("a palette index must be from 0 to 65535"))?;
        if index < self.colours || index == TEXT_COLOUR {
            return Ok(index);
        }
        let message = format!("the palette has no colour {index}, so that of the text is used");
        self.job.warnings.push(Diagnostic::warning("unknown-colour", message));
        Ok(TEXT_COLOUR)
    }

    /// The paint of a whole glyph, which may be a bare list of layers.
    pub fn root(&mut self, stated: &Stated<'_>) -> Result<Vec<u8>> {
        match stated.0[0].1.items().first() {
            Some(Value::Dict(_) | Value::Array(_)) => self.stack(stated),
            _ => self.paint(stated),
        }
    }

    fn paint(&mut self, stated: &Stated<'_>) -> Result<Vec<u8>> {
        let number = |value: &Value| whole::<u8>(value.as_number().unwrap_or(0.0), "a format");
        let format = stated.field("Format", 0, None)?.shared(number)?;
        if format == fields::LAYERS_FORMAT {
            return self.stack(&stated.field("Layers", 1, None)?);
        }
        let unknown = || fault(format!("{format} is not the format of a paint in one master"));
        let fields = fields::of_format(format).ok_or_else(unknown)?;
        let differs = |(position, &(name, kind)): (usize, &Field)| {
            let can_vary = matches!(kind, Kind::Number(_) | Kind::Gradient | Kind::Matrix);
            let one = Value::Integer(1);
            can_vary && stated.field(name, 1 + position, Some(&one)).is_ok_and(|f| f.differs())
        };
        let varies = fields.iter().enumerate().any(differs);
        self.record(vec![format + u8::from(varies)], stated, (&fields, 1), varies)
    }

    fn stack(&mut self, list: &Stated<'_>) -> Result<Vec<u8>> {
        let mut paints = collect_all(list.items()?.iter().map(|layer| self.paint(layer)))?;
        while paints.len() != 1 {
            let mut groups: Vec<_> = paints.chunks(MOST_LAYERS).collect();
            groups.resize(groups.len().max(1), &[]);
            let list = |group: &[Vec<u8>]| {
                let mut bytes = vec![fields::LAYERS_FORMAT, group.len() as u8];
                bytes.u32(self.layers.len() as u32);
                self.layers.extend_from_slice(group);
                bytes
            };
            paints = groups.into_iter().map(list).collect();
        }
        Ok(paints.remove(0))
    }

    /// `bytes`, then the fields, then what they point to. In a list they start at `first`.
    fn record(
        &mut self,
        mut bytes: Vec<u8>,
        stated: &Stated<'_>,
        (fields, first): (&[Field], usize),
        varies: bool,
    ) -> Result<Vec<u8>> {
        let (mut children, mut deltas, one) = (Vec::new(), Vec::new(), Value::Integer(1));
        for (position, &(name, kind)) in fields.iter().enumerate() {
            let default = Some(&one).filter(|_| kind == Kind::Number(Unit::Factor));
            let field = stated.field(name, first + position, default)?;
            match kind {
                Kind::Number(unit) => deltas.push(self.number(&mut bytes, &field, name, unit)?),
                Kind::Colour => bytes.u16(field.shared(|index| self.colour(index))?),
                Kind::Glyph => bytes.u16(field.shared(|name| self.glyph(name))?),
                Kind::Mode => bytes.push(field.shared(|mode| choice(mode, fields::MODES))?),
                Kind::Paint | Kind::Gradient | Kind::Matrix => {
                    children.push((bytes.len(), self.child(&field, kind, varies)?));
                    bytes.extend([0; 3]);
                }
            }
        }
        if varies && !deltas.is_empty() {
            bytes.u32(self.deltas.len() as u32);
            self.deltas.extend(deltas);
        }
        for (place, child) in children {
            let offset = offset24(bytes.len())?;
            bytes[place..place + 3].copy_from_slice(&offset);
            bytes.extend(child);
        }
        Ok(bytes)
    }

    fn child(&mut self, stated: &Stated<'_>, kind: Kind, varies: bool) -> Result<Vec<u8>> {
        match kind {
            Kind::Gradient => {
                let pad = Value::Integer(0);
                let extend = stated.field("Extend", 0, Some(&pad))?;
                let stops = stated.field("ColorStop", 1, None)?.items()?;
                let mut bytes = vec![extend.shared(|word| choice(word, fields::EXTENDS))?];
                bytes.u16(whole(stops.len() as f64, "the number of colour stops")?);
                let add = |bytes, stop| self.record(bytes, stop, (&fields::STOP, 0), varies);
                stops.iter().try_fold(bytes, add)
            }
            Kind::Matrix => {
                let names = ["xx", "yx", "xy", "yy", "dx", "dy"];
                let fields = names.map(|name| (name, Kind::Number(Unit::Fixed)));
                self.record(Vec::new(), stated, (&fields, 0), varies)
            }
            _ => self.paint(stated),
        }
    }

    fn number(
        &mut self,
        bytes: &mut Vec<u8>,
        stated: &Stated<'_>,
        name: &str,
        unit: Unit,
    ) -> Result<DeltaIndex> {
        let (mut values, mut default) = (Vec::new(), None);
        for (_, value) in &stated.0 {
            let given = value.as_number().ok_or_else(|| fault(format!("{name} is no number")))?;
            let stored = unit.stored(given);
            let encoded = match unit {
                Unit::Fixed => whole::<i32>(stored, name).map(|n| n.to_be_bytes().to_vec()),
                Unit::Radius => whole::<u16>(stored, name).map(|n| n.to_be_bytes().to_vec()),
                _ => whole::<i16>(stored, name).map(|n| n.to_be_bytes().to_vec()),
            };
            let encoded = encoded.map_err(|_| crate::binary::out_of_range(given, name))?;
            default.get_or_insert(encoded);
            values.push(stored);
        }
        bytes.extend(default.unwrap_or_default());
        let model = self.job.model(stated.0.iter().map(|&(master, _)| master))?;
        Ok(self.store.add(&model, &values).unwrap_or(CONSTANT))
    }

    pub fn clip_box(&mut self, stated: &Stated<'_>) -> Result<Vec<u8>> {
        let (fields, varies) =
            (["xMin", "yMin", "xMax", "yMax"].map(fields::distance), stated.differs());
        self.record(vec![1 + u8::from(varies)], stated, (&fields, 0), varies)
    }

    /// The layer list, then the index map and the store of the deltas. What is unused is empty.
    pub fn finish(self) -> Result<(Vec<u8>, [Vec<u8>; 2])> {
        let layers: Vec<_> = self.layers.into_iter().map(|paint| (Vec::new(), paint)).collect();
        let layers = if layers.is_empty() { Vec::new() } else { super::offset_list(layers) };
        let Some(store) = self.store.finish(self.job.designspace.axes.len()) else {
            return Ok((layers, Default::default()));
        };
        let map = DeltaSetIndexMap::from_iter(self.deltas);
        Ok((layers, [dump(b"COLR", &map)?.1, dump(b"COLR", &store)?.1]))
    }
}
