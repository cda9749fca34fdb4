//! Which converter serves which tag.

use std::any::TypeId;
use std::sync::Arc;

use punchcut_model::{Map, Name, Result};

use crate::converter::{Context, Converter, Table};
use crate::converters::{Hex, built_in};
use crate::tag::padded;
use crate::ttx::Element;

/// The ways to make one kind of table.
#[derive(Clone, Copy)]
pub(crate) struct Maker {
    pub kind: TypeId,
    pub load: fn(Context<'_>) -> Result<Arc<dyn Table>>,
    pub parse: fn(Element<'_>, Context<'_>) -> Result<Arc<dyn Table>>,
}

impl Maker {
    pub fn of<T: Converter>() -> Self {
        Self {
            kind: TypeId::of::<T>(),
            load: |context| Ok(context.font.table::<T>(context.tag)?),
            parse: |element, context| Ok(Arc::new(T::from_xml(element, context)?)),
        }
    }
}

/// The converters that TTX uses. The default has the built-in ones, and hex for every other tag.
#[derive(Clone, Default)]
pub struct Registry(Map<Name, Maker>);

impl Registry {
    /// Makes `T` the converter for `tag`, in place of any that is built in.
    pub fn register<T: Converter>(&mut self, tag: &str) {
        self.0.insert(padded(tag), Maker::of::<T>());
    }

    /// Whether the table is more than hex in TTX.
    pub fn has_converter(&self, tag: &str) -> bool {
        self.maker(&padded(tag)).kind != TypeId::of::<Hex>()
    }

    pub(crate) fn is_registered(&self, tag: &str) -> bool {
        self.0.contains_key(tag)
    }

    pub(crate) fn maker(&self, tag: &str) -> Maker {
        self.0.get(tag).copied().or_else(|| built_in(tag)).unwrap_or_else(Maker::of::<Hex>)
    }
}
