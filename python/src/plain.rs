//! The model's values as plain Python data, and back.

use std::hash::Hash;

use kurbo::Affine;
use punchcut_model::{Design, Dict, Map, Name, User, Value, limits};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{
    PyBool, PyByteArray, PyBytes, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple,
};

pub type Any<'py> = Bound<'py, PyAny>;

pub trait Plain: Sized {
    fn to_py<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>>;
    fn from_py(object: &Any<'_>) -> PyResult<Self>;
}

macro_rules! native {
    ($($type:ty),*) => {$(
        impl Plain for $type {
            fn to_py<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
                self.into_bound_py_any(py)
            }

            fn from_py(object: &Any<'_>) -> PyResult<Self> {
                object.extract()
            }
        }
    )*};
}

native!(String, i64, u32, usize);

/// Implements [`Plain`] by way of another type.
macro_rules! by_way_of {
    ($type:ty, $plain:ty, $to:expr, $from:expr) => {
        impl Plain for $type {
            fn to_py<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
                let to: fn(&Self) -> $plain = $to;
                to(self).to_py(py)
            }

            fn from_py(object: &Any<'_>) -> PyResult<Self> {
                <$plain>::from_py(object).map($from)
            }
        }
    };
}

/// Implements [`Plain`] for a struct, as a dictionary of its fields.
macro_rules! record {
    ($type:ty: $($field:ident)*) => {
        impl Plain for $type {
            fn to_py<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
                let fields = pyo3::types::PyDict::new(py);
                $(fields.set_item(stringify!($field), self.$field.to_py(py)?)?;)*
                Ok(fields.into_any())
            }

            fn from_py(object: &Any<'_>) -> PyResult<Self> {
                let mut record = Self::default();
                $(record.$field = Plain::from_py(&object.get_item(stringify!($field))?)?;)*
                Ok(record)
            }
        }
    };
}

pub(crate) use {by_way_of, record};

by_way_of!(User, f64, |value| value.0, User);
by_way_of!(Design, f64, |value| value.0, Design);

impl Plain for bool {
    fn to_py<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        self.into_bound_py_any(py)
    }

    fn from_py(object: &Any<'_>) -> PyResult<Self> {
        object.is_truthy()
    }
}

/// A whole number is an `int`, as it is when Python reads a source.
impl Plain for f64 {
    fn to_py<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        let whole = *self as i32;
        if f64::from(whole) == *self {
            whole.into_bound_py_any(py)
        } else {
            self.into_bound_py_any(py)
        }
    }

    fn from_py(object: &Any<'_>) -> PyResult<Self> {
        let number: f64 = object.extract()?;
        if number.is_finite() {
            return Ok(number);
        }
        Err(PyValueError::new_err(format!("{number} is not a number that a font can hold")))
    }
}

impl Plain for Name {
    fn to_py<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        Ok(PyString::new(py, self).into_any())
    }

    fn from_py(object: &Any<'_>) -> PyResult<Self> {
        Ok(Self::new(object.cast::<PyString>()?.to_cow()?))
    }
}

impl Plain for Affine {
    fn to_py<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        let [a, b, c, d, e, f] = self.as_coeffs();
        (a, b, c, d, e, f).to_py(py)
    }

    fn from_py(object: &Any<'_>) -> PyResult<Self> {
        let (a, b, c, d, e, f) = Plain::from_py(object)?;
        Ok(Self::new([a, b, c, d, e, f]))
    }
}

impl<T: Plain> Plain for Option<T> {
    fn to_py<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        self.as_ref().map_or_else(|| Ok(py.None().into_bound(py)), |value| value.to_py(py))
    }

    fn from_py(object: &Any<'_>) -> PyResult<Self> {
        if object.is_none() { Ok(None) } else { T::from_py(object).map(Some) }
    }
}

impl<T: Plain> Plain for Vec<T> {
    fn to_py<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        let list = PyList::empty(py);
        for item in self {
            list.append(item.to_py(py)?)?;
        }
        Ok(list.into_any())
    }

    fn from_py(object: &Any<'_>) -> PyResult<Self> {
        if object.is_instance_of::<PyString>() {
            return Err(PyTypeError::new_err(format!(
                "expected a list, not the string {object:?}"
            )));
        }
        let mut items = Self::new();
        for item in object.try_iter()? {
            items.push(T::from_py(&item?)?);
        }
        Ok(items)
    }
}

fn entries<'py>(mapping: &Any<'py>) -> PyResult<Vec<(Any<'py>, Any<'py>)>> {
    match mapping.cast::<PyDict>() {
        Ok(dict) => Ok(dict.iter().collect()),
        Err(_) => mapping.call_method0("items")?.try_iter()?.map(|item| item?.extract()).collect(),
    }
}

impl<K: Plain + Hash + Eq, V: Plain> Plain for Map<K, V> {
    fn to_py<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        let dict = PyDict::new(py);
        for (key, value) in self {
            dict.set_item(key.to_py(py)?, value.to_py(py)?)?;
        }
        Ok(dict.into_any())
    }

    fn from_py(object: &Any<'_>) -> PyResult<Self> {
        let entry = |(key, value): &(Any, Any)| Ok((K::from_py(key)?, V::from_py(value)?));
        entries(object)?.iter().map(entry).collect()
    }
}

/// A sequence of `length` items, as a tuple.
pub fn tuple<'py>(object: &Any<'py>, length: usize) -> PyResult<Bound<'py, PyTuple>> {
    let tuple = match object.cast::<PyTuple>() {
        Ok(tuple) => tuple.clone(),
        Err(_) => object.cast::<PyList>()?.to_tuple(),
    };
    if tuple.len() == length {
        return Ok(tuple);
    }
    Err(PyValueError::new_err(format!("expected {length} values, not {object:?}")))
}

macro_rules! tuples {
    ($($length:literal: $($type:ident $index:tt)*;)*) => {$(
        impl<$($type: Plain),*> Plain for ($($type,)*) {
            fn to_py<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
                ($(self.$index.to_py(py)?,)*).into_bound_py_any(py)
            }

            fn from_py(object: &Any<'_>) -> PyResult<Self> {
                let items = tuple(object, $length)?;
                Ok(($($type::from_py(&items.get_item($index)?)?,)*))
            }
        }
    )*};
}

tuples! {
    2: A 0 B 1;
    3: A 0 B 1 C 2;
    4: A 0 B 1 C 2 D 3;
    5: A 0 B 1 C 2 D 3 E 4;
    6: A 0 B 1 C 2 D 3 E 4 F 5;
}

impl Plain for Value {
    fn to_py<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        match self {
            Self::String(text) => text.to_py(py),
            Self::Integer(number) => number.to_py(py),
            Self::Real(number) => number.into_bound_py_any(py),
            Self::Bool(flag) => flag.to_py(py),
            Self::Date(text) => py.import("punchcut._dates")?.call_method1("from_text", (text,)),
            Self::Data(bytes) => Ok(PyBytes::new(py, bytes).into_any()),
            Self::Array(items) => items.to_py(py),
            Self::Dict(dict) => dict.to_py(py),
        }
    }

    fn from_py(object: &Any<'_>) -> PyResult<Self> {
        value(object, 0)
    }
}

fn value(object: &Any<'_>, depth: usize) -> PyResult<Value> {
    if depth > limits::NESTING_DEPTH {
        return Err(PyValueError::new_err("a lib contains itself, or is nested too deeply"));
    }
    Ok(if object.is_instance_of::<PyString>() {
        Value::String(object.extract()?)
    } else if object.is_instance_of::<PyBool>() {
        Value::Bool(object.is_truthy()?)
    } else if object.is_instance_of::<PyInt>() {
        Value::Integer(object.extract()?)
    } else if object.is_instance_of::<PyFloat>() {
        Value::Real(object.extract()?)
    } else if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() {
        let items = object.try_iter()?.map(|item| value(&item?, depth + 1));
        Value::Array(items.collect::<PyResult<_>>()?)
    } else if let Ok(bytes) = object.cast::<PyBytes>() {
        Value::Data(bytes.as_bytes().to_vec())
    } else if let Ok(bytes) = object.cast::<PyByteArray>() {
        Value::Data(bytes.to_vec())
    } else if let Some(data) = object.getattr_opt("data")?.filter(Any::is_instance_of::<PyBytes>) {
        // fontTools' `plistlib.Data` wraps its bytes.
        value(&data, depth + 1)?
    } else if object.hasattr("items")? {
        let entry = |(key, item): &(Any, Any)| Ok((Name::from_py(key)?, value(item, depth + 1)?));
        Value::Dict(entries(object)?.iter().map(entry).collect::<PyResult<Dict>>()?)
    } else if object.hasattr("__index__")? {
        Value::Integer(object.extract()?)
    } else if object.hasattr("__float__")? {
        Value::Real(object.extract()?)
    } else {
        let dates = object.py().import("punchcut._dates")?;
        Value::Date(dates.call_method1("to_text", (object,))?.extract()?)
    })
}

/// Replaces `field` with the entry `key` of `changes`, if that has one.
pub fn update<T: Plain>(field: &mut T, changes: &Bound<'_, PyDict>, key: &str) -> PyResult<()> {
    if let Some(value) = changes.get_item(key)? {
        *field = T::from_py(&value)?;
    }
    Ok(())
}
