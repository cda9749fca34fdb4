//! The axes that Google Fonts has registered, with the names of their stops.
//!
//! Each line of the data is `tag|name|default|stop=value|…`.

use std::sync::LazyLock;

use super::FontAxis;

pub(super) struct RegisteredAxis {
    pub tag: &'static str,
    pub name: &'static str,
    pub default: f64,
    pub stops: Vec<Stop>,
}

/// A named place on an axis, such as Bold at a weight of 700.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub name: &'static str,
    pub value: f64,
}

static AXES: LazyLock<Vec<RegisteredAxis>> =
    LazyLock::new(|| include_str!("../../data/axes.txt").lines().filter_map(parse_line).collect());

fn parse_line(line: &'static str) -> Option<RegisteredAxis> {
    let mut fields = line.split('|');
    let (tag, name, default) = (fields.next()?, fields.next()?, fields.next()?.parse().ok()?);
    let mut stops = Vec::new();
    for field in fields {
        let (name, value) = field.split_once('=')?;
        stops.push(Stop { name, value: value.parse().ok()? });
    }
    Some(RegisteredAxis { tag, name, default, stops })
}

pub(super) fn axis(tag: &str) -> Option<&'static RegisteredAxis> {
    AXES.iter().find(|axis| axis.tag == tag)
}

/// The stop that a word of a name stands for, with its axis.
pub(super) fn stop_called(word: &str) -> Option<(&'static RegisteredAxis, Stop)> {
    AXES.iter().find_map(|axis| Some((axis, *axis.stops.iter().find(|stop| stop.name == word)?)))
}

impl RegisteredAxis {
    pub fn stop_at(&self, value: f64) -> Option<Stop> {
        self.stops.iter().copied().find(|stop| stop.value == value)
    }

    /// The stops that a font reaches.
    pub fn stops_within(&self, axis: &FontAxis) -> Vec<Stop> {
        let range = axis.minimum..=axis.maximum;
        self.stops.iter().copied().filter(|stop| range.contains(&stop.value)).collect()
    }
}

#[test]
fn every_line_of_the_data_is_read() {
    assert_eq!(AXES.len(), include_str!("../../data/axes.txt").lines().count());
    let (axis, stop) = stop_called("SemiCondensed").unwrap();
    assert_eq!((axis.tag, stop.value), ("wdth", 87.5));
}
