//! Errors that say which table is at fault, and where in it.

use std::fmt::Display;

use punchcut_model::{Diagnostic, Error, Result, collect_all, limits};
use rayon::prelude::*;

/// One wrong edit can spoil every glyph, and the first few say all that there is to say.
const FAULTS_SHOWN: usize = 20;

#[cold]
pub fn fault(message: impl Into<String>) -> Error {
    Diagnostic::error(message).into()
}

pub(crate) fn prefixed(mut fault: Diagnostic, place: impl Display) -> Diagnostic {
    fault.message = format!("{place}: {}", fault.message);
    fault
}

/// Puts the name of a part before what is wrong in it.
pub(crate) fn within(place: impl Display) -> impl Fn(Error) -> Error {
    move |error| error.map(|fault| prefixed(fault, &place))
}

/// Names the table, unless the fault lies in another that this one depends on.
pub(crate) fn name_table(fault: Diagnostic, tag: &str) -> Diagnostic {
    match fault.message.starts_with("table '") {
        true => fault,
        false => prefixed(fault, format_args!("table '{tag}'")),
    }
}

pub fn in_table(tag: &str) -> impl Fn(Error) -> Error {
    move |error| error.map(|fault| name_table(fault, tag))
}

/// The result of `work` for each index, found on all cores, or else the first faults.
pub fn each_index<T: Send>(
    count: usize,
    work: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let results: Result<Vec<T>> = (0..count).into_par_iter().map(&work).collect();
    // Which fault a parallel run meets first depends on the threads, so look again in order.
    results.or_else(|error| {
        let faults = (0..count).filter_map(|index| work(index).err()).take(FAULTS_SHOWN);
        collect_all(faults.map(Err::<T, _>)).and(Err(error))
    })
}

/// How much more a table may expand to. Offsets can point at the same data without end.
pub(crate) struct Budget(usize);

impl Budget {
    pub fn for_table(data: &[u8]) -> Self {
        Self(data.len().saturating_mul(1024).saturating_add(1 << 22).min(limits::TABLE_VALUES))
    }

    pub fn most() -> Self {
        Self(limits::TABLE_VALUES)
    }

    #[inline]
    pub fn spend(&mut self, values: usize) -> Result<()> {
        self.0 = self.0.checked_sub(values).ok_or_else(|| fault("the data expands too far"))?;
        Ok(())
    }
}
