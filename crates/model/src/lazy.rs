//! Values that are read on first use and shared copy-on-write.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, OnceLock};

use crate::{Error, Result};

/// Reads the numbered items of one container, such as the glyphs of a layer.
pub trait Loader<T>: Any + Send + Sync {
    /// Reads one item.
    fn load(&self, index: usize) -> Result<T>;
}

struct Stored<T> {
    loader: Arc<dyn Loader<T>>,
    index: usize,
    value: OnceLock<Result<Arc<T>>>,
}

/// A value that remembers where it came from, and what it was there, through any edit.
#[derive(Clone)]
pub struct Lazy<T>(State<T>);

#[derive(Clone)]
enum State<T> {
    New(Arc<T>),
    Stored(Arc<Stored<T>>),
    Edited(Arc<Stored<T>>, Arc<T>),
}

impl<T: Clone + 'static> Lazy<T> {
    /// A value that came from no file.
    pub fn new(value: impl Into<Arc<T>>) -> Self {
        Self(State::New(value.into()))
    }

    /// Item `index` of `loader`, not read yet.
    pub fn stored(loader: Arc<dyn Loader<T>>, index: usize) -> Self {
        Self(State::Stored(Arc::new(Stored { loader, index, value: OnceLock::new() })))
    }

    /// The value, which is read now if it has not been.
    pub fn get(&self) -> Result<&Arc<T>> {
        match &self.0 {
            State::New(value) | State::Edited(_, value) => Ok(value),
            State::Stored(stored) => stored.get(),
        }
    }

    /// The value, to edit. Copies do not see the edit.
    pub fn get_mut(&mut self) -> Result<&mut T> {
        if let State::Stored(stored) = &self.0 {
            self.0 = State::Edited(stored.clone(), stored.get()?.clone());
        }
        match &mut self.0 {
            State::New(value) | State::Edited(_, value) => Ok(Arc::make_mut(value)),
            State::Stored(_) => unreachable!("replaced above"),
        }
    }

    /// Replaces the value and keeps the record of where it came from.
    pub fn set(&mut self, value: impl Into<Arc<T>>) {
        self.0 = match self.storage() {
            Some(stored) => State::Edited(stored.clone(), value.into()),
            None => State::New(value.into()),
        };
    }

    /// The loader and index that this value was read from.
    pub fn source(&self) -> Option<(&Arc<dyn Loader<T>>, usize)> {
        self.storage().map(|stored| (&stored.loader, stored.index))
    }

    /// The value as it is stored, before any edit.
    pub fn original(&self) -> Option<Result<&Arc<T>>> {
        self.storage().map(|stored| stored.get())
    }

    /// Whether the value is certain to equal what is stored. This reads nothing.
    pub fn is_untouched(&self) -> bool {
        matches!(self.0, State::Stored(_))
    }

    fn storage(&self) -> Option<&Arc<Stored<T>>> {
        match &self.0 {
            State::New(_) => None,
            State::Stored(stored) | State::Edited(stored, _) => Some(stored),
        }
    }
}

impl<T: 'static> Stored<T> {
    fn get(&self) -> Result<&Arc<T>> {
        let value = self.value.get_or_init(|| self.loader.load(self.index).map(Arc::new));
        value.as_ref().map_err(Error::clone)
    }
}

impl<T: fmt::Debug> fmt::Debug for Lazy<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            State::New(value) | State::Edited(_, value) => value.fmt(f),
            State::Stored(stored) => stored.value.fmt(f),
        }
    }
}

/// What a reader keeps so that a save can patch the source. Only that reader looks inside.
#[derive(Clone, Debug, Default)]
pub struct Origin(Option<Arc<dyn Any + Send + Sync>>);

impl Origin {
    /// Keeps a reader's record.
    pub fn new(record: impl Any + Send + Sync) -> Self {
        Self(Some(Arc::new(record)))
    }

    /// The record, if it is of this type.
    pub fn get<T: Any>(&self) -> Option<&T> {
        self.0.as_ref()?.downcast_ref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Squares;

    impl Loader<usize> for Squares {
        fn load(&self, index: usize) -> Result<usize> {
            Ok(index * index)
        }
    }

    #[test]
    fn an_edit_leaves_copies_and_the_original_alone() {
        let mut edited = Lazy::stored(Arc::new(Squares), 3);
        let copy = edited.clone();
        *edited.get_mut().unwrap() += 1;
        assert_eq!(**edited.get().unwrap(), 10);
        assert_eq!(**edited.original().unwrap().unwrap(), 9);
        assert_eq!(**copy.get().unwrap(), 9);
        assert!(copy.is_untouched() && !edited.is_untouched());
    }
}
