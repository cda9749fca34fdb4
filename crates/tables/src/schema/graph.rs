//! Subtables that point to each other, and an order for them in which every offset reaches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use punchcut_model::Set;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Destination {
    Object(usize),
    /// One of the subtables that follow the graph, by its number.
    Far(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Link {
    /// Where the offset is in its object, and how many bytes it has.
    pub at: usize,
    pub size: usize,
    pub to: Destination,
}

#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Object {
    pub bytes: Vec<u8>,
    pub links: Vec<Link>,
}

/// Distinct objects, each after those that it points to.
#[derive(Default)]
pub(super) struct Graph {
    objects: Set<Object>,
    pub size: usize,
}

pub(super) struct Packed {
    pub bytes: Vec<u8>,
    /// Where each object starts.
    pub positions: Vec<usize>,
}

impl Graph {
    pub fn add(&mut self, object: Object) -> usize {
        let size = object.bytes.len();
        let (index, is_new) = self.objects.insert_full(object);
        self.size += if is_new { size } else { 0 };
        index
    }

    pub fn len(&self) -> usize {
        self.objects.len()
    }

    /// Forgets all but the first `count` objects.
    pub fn truncate(&mut self, count: usize) {
        self.size -= self.objects.drain(count..).map(|object| object.bytes.len()).sum::<usize>();
    }

    /// The bytes, with the last object first, unless an offset cannot reach. `far` says where each
    /// of the subtables that follow starts among them.
    pub fn pack(&self, far: &[usize]) -> Option<Packed> {
        let depth_first: Vec<_> = (0..self.len()).rev().collect();
        self.pack_in(&depth_first, far).or_else(|| self.pack_in(&self.nearest_first(), far))
    }

    fn children(&self, id: usize) -> impl Iterator<Item = (usize, usize)> {
        self.objects[id].links.iter().filter_map(|link| match link.to {
            Destination::Object(child) => Some((child, link.size)),
            Destination::Far(_) => None,
        })
    }

    /// An order that puts small objects close to the start, and last what long offsets lead to.
    fn nearest_first(&self) -> Vec<usize> {
        let (mut distances, mut parents) = (vec![u64::MAX; self.len()], vec![0_usize; self.len()]);
        let (mut ready, mut long_offsets) = (BinaryHeap::new(), 0);
        for id in (0..self.len()).rev() {
            if parents[id] == 0 {
                distances[id] = 0;
                ready.push((Reverse(0), id));
            }
            for (child, offset_size) in self.children(id) {
                long_offsets += u64::from(offset_size == 4);
                let leap = if offset_size == 4 { long_offsets << 32 } else { 0 };
                let distance =
                    distances[id].saturating_add(leap + self.objects[child].bytes.len() as u64);
                distances[child] = distances[child].min(distance);
                parents[child] += 1;
            }
        }
        let mut order = Vec::with_capacity(self.len());
        while let Some((_, id)) = ready.pop() {
            order.push(id);
            for (child, _) in self.children(id) {
                parents[child] -= 1;
                if parents[child] == 0 {
                    ready.push((Reverse(distances[child]), child));
                }
            }
        }
        order
    }

    fn pack_in(&self, order: &[usize], far: &[usize]) -> Option<Packed> {
        let (mut bytes, mut positions) = (Vec::with_capacity(self.size), vec![0; self.len()]);
        for &id in order {
            positions[id] = bytes.len();
            bytes.extend_from_slice(&self.objects[id].bytes);
        }
        for (object, &start) in self.objects.iter().zip(&positions) {
            for link in &object.links {
                let target = match link.to {
                    Destination::Object(id) => positions[id],
                    Destination::Far(number) => self.size + far.get(number).unwrap_or(&0),
                };
                let offset = (target - start) as u64;
                if offset >> (8 * link.size) != 0 {
                    return None;
                }
                bytes[start + link.at..][..link.size]
                    .copy_from_slice(&offset.to_be_bytes()[8 - link.size..]);
            }
        }
        Some(Packed { bytes, positions })
    }
}
