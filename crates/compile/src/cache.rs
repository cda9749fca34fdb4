//! Keeps the results of costly stages, by a fingerprint of all that they read.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use foldhash::quality::{FixedState, FoldHasher};
use punchcut_model::{Contour, Result, Value};

use crate::job::Job;
use crate::layout::{FeatureTables, Layout};
use crate::truetype::Shape;

/// What one build leaves for others. A stage that is reused does not repeat its warnings.
#[derive(Default)]
pub struct Cache {
    pub(crate) feature_tables: Memo<FeatureTables>,
    /// These pay only when the same font is built again.
    pub(crate) layouts: Option<Memo<Layout>>,
    pub(crate) shapes: Option<Memo<Shape>>,
}

impl Cache {
    /// For the instances of one family, which share their feature code.
    pub fn for_instances() -> Self {
        Self::default()
    }

    /// For building the same fonts again after an edit.
    pub fn for_rebuilds() -> Self {
        Self { layouts: Some(Memo::default()), shapes: Some(Memo::default()), ..Self::default() }
    }

    /// Drops what was not used since the last sweep.
    pub fn sweep(&self) {
        self.feature_tables.sweep();
        self.layouts.iter().for_each(Memo::sweep);
        self.shapes.iter().for_each(Memo::sweep);
    }
}

/// Results by fingerprint, each with whether it was used since the last sweep.
pub(crate) struct Memo<T>(Mutex<Entries<T>>);

type Entries<T> = HashMap<u64, (Arc<T>, bool), foldhash::fast::RandomState>;

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Memo<T> {
    fn entries(&self) -> MutexGuard<'_, Entries<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn sweep(&self) {
        self.entries().retain(|_, (_, used)| std::mem::take(used));
    }
}

/// The result that `memo` has for the `inputs`, or else a new one.
///
/// Two threads may compute the same result. Neither waits for the other, since a thread that waits
/// could be the one that the other's parallel work needs.
pub(crate) fn reuse<T>(
    memo: Option<&Memo<T>>,
    inputs: impl FnOnce(&mut Fingerprint),
    compute: impl FnOnce() -> Result<T>,
) -> Result<Arc<T>> {
    let Some(memo) = memo else { return compute().map(Arc::new) };
    let key = Fingerprint::of(inputs);
    let known = memo.entries().get_mut(&key).map(|(known, used)| {
        *used = true;
        known.clone()
    });
    if let Some(known) = known {
        return Ok(known);
    }
    let computed = Arc::new(compute()?);
    memo.entries().insert(key, (computed.clone(), true));
    Ok(computed)
}

pub(crate) struct Fingerprint(FoldHasher<'static>);

impl Fingerprint {
    pub fn of(inputs: impl FnOnce(&mut Self)) -> u64 {
        let mut fingerprint = Self(FixedState::default().build_hasher());
        inputs(&mut fingerprint);
        fingerprint.0.finish()
    }

    pub fn add(&mut self, value: impl Hash) {
        value.hash(&mut self.0);
    }

    pub fn numbers<const N: usize>(&mut self, numbers: [f64; N]) {
        numbers.iter().for_each(|number| self.0.write_u64(number.to_bits()));
    }

    /// For small values that hold floats, and so cannot be hashed.
    pub fn described(&mut self, value: impl std::fmt::Debug) {
        self.add(format!("{value:?}"));
    }

    pub fn setting(&mut self, value: Option<&Value>) {
        self.add(value.is_some());
        value.inspect(|value| self.described(value));
    }

    pub fn location(&mut self, job: &Job<'_>, master: usize) {
        self.add((master, job.masters[master].is_layer));
        job.masters[master].location.0.iter().for_each(|&value| self.numbers([value]));
    }

    pub fn contours(&mut self, contours: &[Contour]) {
        self.add(contours.len());
        for contour in contours {
            self.add(contour.points.len());
            for point in &contour.points {
                self.numbers([point.x, point.y]);
                self.add(point.kind);
            }
        }
    }
}
