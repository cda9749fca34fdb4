//! Lays generated subtables out so that every 16-bit offset reaches.
//!
//! Subtables are gathered into chunks of at most 64 KiB. Within a chunk equal parts are stored
//! once, and an object always lies before those that it points to. Lookups can reach the chunks
//! through 32-bit extension offsets, so no amount of kerning can overflow.

use std::num::NonZeroU16;

use punchcut_fea::syntax::Device;
use punchcut_model::{Diagnostic, Result, Set};
use punchcut_tables::lists;
use write_fonts::tables::layout;

use crate::binary::Put;
use crate::deltas::DeltaIndex;
use crate::prepare::GlyphId;

const REACH: usize = 0xFFFF;
const VARIATION_INDEX_FORMAT: u16 = 0x8000;

/// A number at the default location, and where its deltas are if it varies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::layout) struct Metric {
    pub value: i16,
    pub deltas: Option<DeltaIndex>,
    /// Which of the packer's device tables corrects it at some sizes, counted from 1.
    pub device: Option<NonZeroU16>,
}

impl Metric {
    pub fn fixed(value: i16) -> Self {
        Self { value, deltas: None, device: None }
    }

    /// Whether a table stands beside the number.
    pub fn has_device(self) -> bool {
        self.deltas.is_some() || self.device.is_some()
    }
}

/// The subtables of one lookup.
#[derive(Clone)]
pub(in crate::layout) struct Subtables {
    pub lookup_type: u16,
    /// Indices into [`Packer::starts`].
    pub ids: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ObjectId(u32);

/// A table whose offsets are still to be filled in.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Object {
    pub bytes: Vec<u8>,
    links: Vec<(u32, ObjectId)>,
}

impl Object {
    pub fn of(words: impl IntoIterator<Item = u16>) -> Self {
        Self { bytes: words.into_iter().flat_map(u16::to_be_bytes).collect(), links: Vec::new() }
    }

    /// Appends an offset, which is null if there is no target.
    pub fn link(&mut self, target: impl Into<Option<ObjectId>>) {
        self.links.extend(target.into().map(|target| (self.bytes.len() as u32, target)));
        self.bytes.u16(0);
    }
}

#[derive(Clone, Default)]
pub(in crate::layout) struct Packer {
    /// The finished chunks.
    pub bytes: Vec<u8>,
    /// Where each subtable starts in `bytes`.
    pub starts: Vec<usize>,
    /// The chunk being filled, children before their parents.
    objects: Set<Object>,
    size: usize,
    roots: Vec<ObjectId>,
    devices: punchcut_model::Map<DeltaIndex, ObjectId>,
    /// The device tables of feature code.
    corrections: Vec<Device>,
}

impl Packer {
    pub fn with_devices(corrections: Vec<Device>) -> Self {
        Self { corrections, ..Self::default() }
    }

    pub(super) fn add(&mut self, object: Object) -> ObjectId {
        let length = object.bytes.len();
        let (index, is_new) = self.objects.insert_full(object);
        self.size += if is_new { length } else { 0 };
        ObjectId(index as u32)
    }

    /// The table that points a varying number at its deltas, or that corrects it at some sizes.
    pub(super) fn device(&mut self, metric: Metric) -> Option<ObjectId> {
        if let Some(number) = metric.device {
            return Some(self.add(device_table(&self.corrections[usize::from(number.get()) - 1])));
        }
        let index = metric.deltas?;
        if let Some(&known) = self.devices.get(&index) {
            return Some(known);
        }
        let id = self.add(Object::of([(index >> 16) as u16, index as u16, VARIATION_INDEX_FORMAT]));
        self.devices.insert(index, id);
        Some(id)
    }

    /// A coverage table for glyphs in rising order.
    pub(super) fn coverage(&mut self, glyphs: &[GlyphId]) -> ObjectId {
        self.add(Object { bytes: lists::coverage(glyphs), links: Vec::new() })
    }

    /// A class definition table for glyphs in rising order, with classes other than 0.
    pub(super) fn class_def(&mut self, classes: &[(GlyphId, u16)]) -> ObjectId {
        self.add(Object { bytes: lists::class_def(classes), links: Vec::new() })
    }

    /// Writes `rows` as one subtable, or as several if they do not fit one. Returns their IDs.
    pub(super) fn pack<R>(
        &mut self,
        rows: &[R],
        write: &impl Fn(&mut Self, &[R]) -> ObjectId,
    ) -> Result<Vec<usize>> {
        let earlier = self.objects.len();
        let root = write(self, rows);
        // The first object is laid out last, and only its start has to be in reach.
        if self.size - self.objects[0].bytes.len() <= REACH {
            self.roots.push(root);
            return Ok(vec![self.starts.len() + self.roots.len() - 1]);
        }
        self.objects.truncate(earlier);
        self.flush();
        match rows.len() {
            _ if earlier > 0 => self.pack(rows, write),
            0 | 1 => {
                Err(Diagnostic::error("a kerning or mark class is too large for OpenType").into())
            }
            count => {
                Ok([self.pack(&rows[..count / 2], write)?, self.pack(&rows[count / 2..], write)?]
                    .concat())
            }
        }
    }

    /// Ends the chunk being filled.
    pub fn flush(&mut self) {
        let mut positions = vec![0; self.objects.len()];
        for (object, position) in self.objects.iter().zip(&mut positions).rev() {
            *position = self.bytes.len();
            self.bytes.extend_from_slice(&object.bytes);
        }
        for (object, &position) in self.objects.iter().zip(&positions) {
            for &(field, ObjectId(target)) in &object.links {
                let offset = (positions[target as usize] - position) as u16;
                self.bytes[position + field as usize..][..2].copy_from_slice(&offset.to_be_bytes());
            }
        }
        self.starts.extend(self.roots.drain(..).map(|ObjectId(root)| positions[root as usize]));
        self.objects.clear();
        self.devices.clear();
        self.size = 0;
    }
}

/// The sizes between those that are stated get no correction.
fn device_table(steps: &[(u16, i8)]) -> Object {
    let sizes = || steps.iter().map(|step| step.0);
    let (first, last) = (sizes().min().unwrap_or(0), sizes().max().unwrap_or(0));
    let mut all = vec![0; usize::from(last - first) + 1];
    for &(size, pixels) in steps {
        all[usize::from(size - first)] = pixels;
    }
    let table = layout::Device::new(first, last, &all);
    Object::of([first, last, table.delta_format as u16].into_iter().chain(table.delta_value))
}
