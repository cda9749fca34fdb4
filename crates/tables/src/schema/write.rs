//! From records to bytes.

use punchcut_model::Result;

use super::graph::{Destination, Graph, Link, Object};
use super::read::{delta_sizes, device_layout};
use super::{Field, Kind, Record, Shared, Target, Value, overflow};
use crate::bytes::{Put, short};
use crate::fault::{fault, within};
use crate::lists::{class_def, coverage, index_map};

/// The bytes of a record and of all that it points to.
pub fn write(record: &Record) -> Result<Vec<u8>> {
    let mut graph = Graph::default();
    add(&mut graph, record)?;
    match graph.pack(&[]) {
        Some(packed) => Ok(packed.bytes),
        None if matches!(record.shape.name, "GSUB" | "GPOS") => {
            overflow::write_with_extensions(record)
        }
        None => Err(overflow::too_large()),
    }
}

/// Adds a record and all that it points to, and returns its number in the graph.
pub(super) fn add(graph: &mut Graph, record: &Record) -> Result<usize> {
    Encoder { graph, shared: Shared::default() }.table(record)
}

struct Encoder<'a> {
    graph: &'a mut Graph,
    shared: Shared,
}

/// An object being written, and the offsets in it that are still to be followed.
#[derive(Default)]
struct Draft<'a> {
    bytes: Vec<u8>,
    offsets: Vec<(usize, &'a Field, &'a Value)>,
}

impl Encoder<'_> {
    fn table(&mut self, record: &Record) -> Result<usize> {
        let mut draft = Draft::default();
        self.record(record, &mut draft)?;
        let mut links = Vec::with_capacity(draft.offsets.len());
        // The graph is laid out from its last object, so this keeps siblings in order.
        for &(at, field, value) in draft.offsets.iter().rev() {
            if let Kind::Offset(size, target) = field.kind {
                links.push(Link {
                    at,
                    size,
                    to: self.target(target, value).map_err(within(field.name))?,
                });
            }
        }
        Ok(self.graph.add(Object { bytes: draft.bytes, links }))
    }

    fn target(&mut self, target: Target, value: &Value) -> Result<Destination> {
        let numbers = value.numbers().iter();
        let bytes = match (value, target) {
            (Value::Record(record), _) => return self.table(record).map(Destination::Object),
            (&Value::Far(number), _) => return Ok(Destination::Far(number)),
            (_, Target::Coverage) => {
                short(numbers.len(), "glyphs")?;
                coverage(&numbers.map(|&glyph| glyph as u16).collect::<Vec<_>>())
            }
            (_, Target::ClassDef) => {
                short(numbers.len(), "glyphs")?;
                class_def(
                    &numbers.map(|&entry| ((entry >> 16) as u16, entry as u16)).collect::<Vec<_>>(),
                )
            }
            _ => index_map(&numbers.map(|&index| index as u32).collect::<Vec<_>>()),
        };
        Ok(Destination::Object(self.graph.add(Object { bytes, links: Vec::new() })))
    }

    fn record<'a>(&mut self, record: &'a Record, draft: &mut Draft<'a>) -> Result<()> {
        draft.bytes.int(record.shape.format, record.shape.format_size);
        for (field, value) in record.shape.fields.iter().zip(&record.fields) {
            if field.is_present(&record.fields) {
                self.shared.note(field, value);
                let items =
                    if field.length.is_some() { value.list() } else { std::slice::from_ref(value) };
                for item in items {
                    self.item(field, item, &record.fields, draft).map_err(within(field.name))?;
                }
            }
        }
        Ok(())
    }

    fn item<'a>(
        &mut self,
        field: &'a Field,
        value: &'a Value,
        own: &[Value],
        draft: &mut Draft<'a>,
    ) -> Result<()> {
        match field.kind {
            Kind::Number(number) if number.range().contains(&value.integer()) => {
                draft.bytes.int(value.integer(), number.size)
            }
            Kind::Number(number) => {
                return Err(fault(format!(
                    "{} is not {}",
                    number.to_real(value.integer()),
                    number.describe()
                )));
            }
            Kind::Offset(size, _) => {
                draft.offsets.extend((!value.is_null()).then_some((
                    draft.bytes.len(),
                    field,
                    value,
                )));
                draft.bytes.int(0, size);
            }
            Kind::Inline(_) => {
                value.record().map_or(Ok(()), |record| self.record(record, draft))?
            }
            Kind::Value(format) => {
                let format = self.shared.get(format, own);
                for bit in (0..16).filter(|bit| format >> bit & 1 == 1) {
                    match value.record().filter(|record| bit < record.fields.len()) {
                        Some(record) => {
                            self.item(&record.shape.fields[bit], &record.fields[bit], &[], draft)?
                        }
                        None => draft.bytes.u16(0),
                    }
                }
            }
            Kind::Deltas => {
                let (_, bits) = device_layout(own);
                for deltas in value.numbers().chunks(16 / bits) {
                    let word = deltas
                        .iter()
                        .fold(0, |word, delta| word << bits | delta & ((1 << bits) - 1));
                    draft.bytes.int(word << (16 - bits * deltas.len()), 2);
                }
            }
            Kind::Row => {
                for (size, &delta) in
                    delta_sizes(own).zip(value.numbers().iter().chain(std::iter::repeat(&0)))
                {
                    draft.bytes.int(delta, size);
                }
            }
        }
        Ok(())
    }
}
