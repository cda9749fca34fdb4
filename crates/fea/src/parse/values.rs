//! Numbers, value records, anchors and device tables.

use std::sync::Arc;

use super::{Parsed, Parser};
use crate::lexer::Kind;
use crate::syntax::{Anchor, Number, ValueRecord};
use crate::variable::{Entry, read_value};

const X_ADVANCE: usize = 2;
const Y_ADVANCE: usize = 3;

impl<'a> Parser<'a, '_> {
    pub(super) fn is_at_value(&self) -> bool {
        self.peek().kind == Kind::Number || self.is_at("<") || self.is_at("(")
    }

    /// One number, or as many as each location of a variable value has.
    fn numbers(&mut self) -> Parsed<Vec<Number<'a>>> {
        if !self.is_at("(") {
            return Ok(vec![Number::Fixed(self.signed()?)]);
        }
        let at = self.peek().start;
        let (entries, length) =
            read_value(&self.tokens[self.next..]).or_else(|message| self.fail(at, message))?;
        self.next += length;
        let mut columns = Vec::new();
        for column in 0..entries[0].numbers.len() {
            let mut single = Vec::new();
            for entry in &entries {
                let number =
                    self.within(at, entry.numbers[column], -32768.0..=32767.0, "a value")?;
                single.push(Entry { location: entry.location.clone(), numbers: vec![number] });
            }
            columns.push(Number::Variable(single.into()));
        }
        Ok(columns)
    }

    /// Exactly `N` numbers, any of which may vary.
    pub(super) fn several<const N: usize>(&mut self) -> Parsed<[Number<'a>; N]> {
        let at = self.peek().start;
        let mut numbers = Vec::with_capacity(N);
        while numbers.len() < N {
            numbers.extend(self.numbers()?);
        }
        numbers.try_into().or_else(|_| self.fail(at, format!("expected {N} numbers")))
    }

    /// A value record, unless it is `<NULL>`.
    pub(super) fn value_record(&mut self) -> Parsed<Option<Box<ValueRecord<'a>>>> {
        let at = self.peek().start;
        if !self.accept("<") {
            let numbers = self.numbers()?;
            return self.record_of(numbers, at).map(Some);
        }
        let mut record = if self.accept("NULL") {
            None
        } else if self.peek().kind == Kind::Name {
            let name = self.advance().text;
            match self.scopes.iter().rev().find_map(|scope| scope.values.get(name)) {
                Some(record) => record.clone(),
                None => return self.fail(at, format!("there is no valueRecordDef '{name}'")),
            }
        } else {
            let mut numbers = self.numbers()?;
            while self.peek().kind == Kind::Number || self.is_at("(") {
                numbers.extend(self.numbers()?);
            }
            Some(self.record_of(numbers, at)?)
        };
        if let Some(record) = &mut record {
            self.add_devices(&mut record[..])?;
        }
        self.expect(">").map(|()| record)
    }

    fn record_of(
        &mut self,
        mut numbers: Vec<Number<'a>>,
        at: usize,
    ) -> Parsed<Box<ValueRecord<'a>>> {
        if numbers.len() == 1 {
            let mut record = Box::new([const { Number::Fixed(0) }; 4]);
            record[if self.is_vertical { Y_ADVANCE } else { X_ADVANCE }] = numbers.remove(0);
            return Ok(record);
        }
        numbers.try_into().or_else(|_| self.fail(at, "a value record needs one number, or four"))
    }

    /// Reads a device table for each of `numbers`, if they have any.
    fn add_devices(&mut self, numbers: &mut [Number<'a>]) -> Parsed<()> {
        if !self.is_at("<") {
            return Ok(());
        }
        for number in numbers {
            let at = self.peek().start;
            let steps = self.device()?;
            match number {
                _ if steps.is_empty() => {}
                Number::Fixed(value) | Number::WithDevice(value, _) => {
                    *number = Number::WithDevice(*value, Arc::from(steps));
                }
                Number::Variable(_) => {
                    return self.fail(at, "a value cannot both vary and have a device table");
                }
            }
        }
        Ok(())
    }

    /// `<device 11 -1, 12 -1>` or `<device NULL>`
    fn device(&mut self) -> Parsed<Vec<(u16, i8)>> {
        self.expect("<")?;
        self.expect("device")?;
        let mut steps = Vec::new();
        let mut has_more = !self.accept("NULL");
        while has_more {
            let size = self.real(0.0..=4095.0, "a size in pixels")? as u16;
            steps.push((size, self.real(-128.0..=127.0, "a step of a device table")? as i8));
            has_more = self.accept(",");
        }
        self.expect(">").map(|()| steps)
    }

    /// An anchor, unless it is `<anchor NULL>`.
    pub(super) fn anchor(&mut self) -> Parsed<Option<Anchor<'a>>> {
        let at = self.peek().start;
        if !self.accept("<") || !self.accept("anchor") {
            return self.expected("an anchor such as <anchor 100 200>");
        }
        let anchor = if self.accept("NULL") {
            None
        } else if self.peek().kind == Kind::Name {
            let name = self.advance().text;
            match self.scopes.iter().rev().find_map(|scope| scope.anchors.get(name)) {
                Some(anchor) => Some(anchor.clone()),
                None => return self.fail(at, format!("there is no anchorDef '{name}'")),
            }
        } else {
            Some(self.anchor_fields()?)
        };
        self.expect(">").map(|()| anchor)
    }

    fn anchor_fields(&mut self) -> Parsed<Anchor<'a>> {
        let mut numbers = self.several::<2>()?;
        let mut contour_point = None;
        if self.accept("contourpoint") {
            contour_point = Some(self.unsigned("the number of a point")?);
        }
        self.add_devices(&mut numbers)?;
        let [x, y] = numbers;
        Ok(Anchor { x, y, contour_point })
    }

    pub(super) fn anchor_definition(&mut self) -> Parsed<()> {
        let anchor = self.anchor_fields()?;
        let name = self.label("a name for the anchor")?;
        let innermost = self.scopes.len() - 1;
        self.scopes[innermost].anchors.insert(name, anchor);
        Ok(())
    }

    pub(super) fn value_definition(&mut self) -> Parsed<()> {
        let record = self.value_record()?;
        let name = self.label("a name for the value record")?;
        let innermost = self.scopes.len() - 1;
        self.scopes[innermost].values.insert(name, record);
        Ok(())
    }
}
