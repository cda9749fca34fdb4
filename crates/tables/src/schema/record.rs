//! The value of a described table: a tree of records.

use super::{Family, Number, Shape, Source};

#[derive(Clone, Default, PartialEq)]
pub enum Value {
    /// A null offset, or a field that the record's version or format lacks.
    #[default]
    Null,
    Integer(i64),
    Record(Record),
    List(Vec<Value>),
    /// Deltas, glyphs, or variation indices. A class definition has `glyph << 16 | class`.
    Numbers(Vec<i64>),
    /// An offset to one of the subtables that are packed apart, by its number.
    Far(usize),
}

/// Asking for a field that the description lacks is a mistake in the program, and panics.
#[derive(Clone)]
pub struct Record {
    pub shape: &'static Shape,
    pub fields: Box<[Value]>,
}

impl Value {
    pub fn integer(&self) -> i64 {
        if let Self::Integer(number) = *self { number } else { 0 }
    }

    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    pub fn record(&self) -> Option<&Record> {
        if let Self::Record(record) = self { Some(record) } else { None }
    }

    pub fn record_mut(&mut self) -> Option<&mut Record> {
        if let Self::Record(record) = self { Some(record) } else { None }
    }

    pub fn list(&self) -> &[Value] {
        if let Self::List(items) = self { items } else { &[] }
    }

    pub fn numbers(&self) -> &[i64] {
        if let Self::Numbers(numbers) = self { numbers } else { &[] }
    }

    /// A field of this record, or null if this is null.
    pub fn get(&self, name: &str) -> &Value {
        self.record().map_or(&Value::Null, |record| record.get(name))
    }

    /// Calls `look` with every record in this value, each before those within it.
    pub fn inspect<'a>(&'a self, look: &mut impl FnMut(&'a Record)) {
        match self {
            Self::Record(record) => record.inspect(look),
            Self::List(items) => items.iter().for_each(|item| item.inspect(look)),
            _ => {}
        }
    }

    /// Like [`Record::visit`], for a value of any kind.
    pub fn visit(&mut self, visit: &mut impl FnMut(&mut Record)) {
        match self {
            Self::Record(record) => record.visit(visit),
            Self::List(items) => items.iter_mut().for_each(|item| item.visit(visit)),
            _ => {}
        }
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self::Integer(number)
    }
}

impl From<u16> for Value {
    fn from(number: u16) -> Self {
        Self::Integer(number.into())
    }
}

impl From<Record> for Value {
    fn from(record: Record) -> Self {
        Self::Record(record)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

impl Record {
    /// A record of nulls. `format` is 0 for one that has no formats.
    pub fn new(name: &str, format: i64) -> Self {
        Self::blank(Family::named(name).shape(format).expect("the format is described"))
    }

    pub(super) fn blank(shape: &'static Shape) -> Self {
        Self { shape, fields: shape.fields.iter().map(|_| Value::Null).collect() }
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.shape.fields.iter().position(|field| field.name == name)
    }

    fn index(&self, name: &str) -> usize {
        self.position(name).unwrap_or_else(|| panic!("{} has no field {name}", self.shape.name))
    }

    pub fn get(&self, name: &str) -> &Value {
        &self.fields[self.index(name)]
    }

    pub fn get_mut(&mut self, name: &str) -> &mut Value {
        &mut self.fields[self.index(name)]
    }

    pub fn integer(&self, name: &str) -> i64 {
        self.get(name).integer()
    }

    /// What a number stands for, such as 0.5 in a field of fixed point.
    pub fn real(&self, name: &str) -> f64 {
        let index = self.index(name);
        self.shape.fields[index]
            .number()
            .map_or(0.0, |number| number.to_real(self.fields[index].integer()))
    }

    /// The records of a list, without the nulls.
    pub fn records(&self, name: &str) -> impl Iterator<Item = &Record> + use<'_> {
        self.get(name).list().iter().filter_map(Value::record)
    }

    /// Like [`records`](Self::records), to change them.
    pub fn records_mut(&mut self, name: &str) -> impl Iterator<Item = &mut Record> + use<'_> {
        let items =
            if let Value::List(items) = self.get_mut(name) { &mut items[..] } else { &mut [] };
        items.iter_mut().filter_map(Value::record_mut)
    }

    /// The record in a field, unless that is null.
    pub fn child_mut(&mut self, name: &str) -> Option<&mut Record> {
        self.get_mut(name).record_mut()
    }

    /// Keeps the records of a list that `keep` accepts, and drops its nulls.
    pub fn retain(&mut self, name: &str, mut keep: impl FnMut(&mut Record) -> bool) {
        let mut items = self.take_list(name);
        items.retain_mut(|item| item.record_mut().is_some_and(&mut keep));
        self.set(name, Value::List(items));
    }

    pub fn take(&mut self, name: &str) -> Value {
        std::mem::take(self.get_mut(name))
    }

    pub fn take_list(&mut self, name: &str) -> Vec<Value> {
        if let Value::List(items) = self.take(name) { items } else { Vec::new() }
    }

    /// Sets a field, and the count of a list if this record has it.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) {
        let index = self.index(name);
        self.fields[index] = value.into();
        if let Some((Source::Own(count), more)) = self.shape.fields[index].length
            && self.shape.fields[count].number().is_some_and(Number::is_count)
        {
            self.fields[count] = Value::Integer(self.fields[index].list().len() as i64 - more);
        }
    }

    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.set(name, value);
        self
    }

    /// Becomes another record, and keeps the fields that both have.
    pub fn reshape(&mut self, name: &str, format: i64) {
        let mut old = std::mem::replace(self, Self::new(name, format));
        for (field, value) in self.shape.fields.iter().zip(&mut self.fields) {
            *value = old
                .position(field.name)
                .map(|index| std::mem::take(&mut old.fields[index]))
                .unwrap_or_default();
        }
    }

    /// Calls `look` with this record, and then with every record in it.
    pub fn inspect<'a>(&'a self, look: &mut impl FnMut(&'a Record)) {
        look(self);
        self.fields.iter().for_each(|value| value.inspect(look));
    }

    /// Calls `visit` with every record in this one, each after those within it.
    pub fn visit(&mut self, visit: &mut impl FnMut(&mut Record)) {
        self.fields.iter_mut().for_each(|value| value.visit(visit));
        visit(self);
    }
}

impl PartialEq for Record {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.shape, other.shape) && self.fields == other.fields
    }
}
