//! From bytes to records.

use std::collections::BTreeSet;

use punchcut_model::{Error, Result, limits};

use super::layout::class_of;
use super::{FAMILIES, Family, Field, Kind, Record, Shape, Shared, Target, Value, subtable_names};
use crate::bytes::Reader;
use crate::fault::{Budget, fault, within};
use crate::lists::{read_class_def, read_coverage, read_index_map, unknown_format};

/// The flag of a variation store's `NumShorts` that doubles the size of every delta.
const LONG_WORDS: i64 = 0x8000;

/// Reads the record `name`, with all that it points to.
pub fn read(name: &str, data: &[u8]) -> Result<Record> {
    read_for_glyphs(name, data, None)
}

/// Says whether a glyph is of interest.
pub type Wanted<'a> = &'a dyn Fn(i64) -> bool;

/// Like [`read`]. Kerning is most of a large `GPOS` table, and what no `wanted` glyph uses of it
/// is left null: sets of pairs, and the rows and cells of class kerning.
pub fn read_for_glyphs(name: &str, data: &[u8], wanted: Option<Wanted<'_>>) -> Result<Record> {
    let (record, _) = decode(name, data, wanted)?;
    let newest = match name {
        "GSUB" | "GPOS" | "BASE" => 0x1_0001,
        "GDEF" => 0x1_0003,
        "avar" => 0x2_0000,
        "JSTF" => 0x1_0000,
        "COLR" => 1,
        _ => return Ok(record),
    };
    // A later version has fields that would be lost.
    match record.integer("Version") {
        version if version > newest => {
            Err(fault(format!("the version {version:#x} at byte 0 is unknown")))
        }
        _ => Ok(record),
    }
}

/// Like [`read`], with the number of bytes that the record itself takes.
pub(crate) fn read_front(name: &str, data: &[u8]) -> Result<(Record, usize)> {
    decode(name, data, None)
}

fn decode(name: &str, data: &[u8], wanted: Option<Wanted<'_>>) -> Result<(Record, usize)> {
    let mut decoder = Decoder {
        wanted,
        subtables: subtable_names(name),
        value_record: &Family::named("ValueRecord").shapes[0],
        budget: Budget::for_table(data),
        shared: Shared::default(),
        feature_tags: Vec::new(),
        depth: 0,
    };
    let (base, mut reader) = (Reader::of_table(data), Reader::of_table(data));
    Ok((decoder.record(Family::named(name), &mut reader, &base)?, reader.position()))
}

/// The sizes in bytes of the deltas in a row of the variation data that has these fields.
pub(super) fn delta_sizes(data: &[Value]) -> impl Iterator<Item = usize> + use<> {
    let (words, regions) = (data[1].integer(), data[2].integer());
    let (small, large) = (1 + usize::from(words & LONG_WORDS != 0), words & !LONG_WORDS);
    (0..regions.max(large)).map(move |index| if index < large { 2 * small } else { small })
}

/// How many adjustments the device table with these fields has, and the bits of each.
pub(super) fn device_layout(device: &[Value]) -> (usize, usize) {
    (
        (device[1].integer() - device[0].integer() + 1).max(0) as usize,
        1 << (device[2].integer() & 3),
    )
}

struct Decoder<'a> {
    wanted: Option<Wanted<'a>>,
    subtables: &'static [&'static str],
    value_record: &'static Shape,
    budget: Budget,
    shared: Shared,
    feature_tags: Vec<i64>,
    depth: usize,
}

fn in_item(field: &Field, index: usize) -> impl Fn(Error) -> Error {
    move |error| within(format_args!("{}[{index}]", field.name))(error)
}

impl Decoder<'_> {
    /// `base` is the start of the table that offsets count from.
    fn record(
        &mut self,
        family: &'static Family,
        reader: &mut Reader<'_>,
        base: &Reader<'_>,
    ) -> Result<Record> {
        let start = reader.position();
        let format = reader.uint(family.shapes[0].format_size)? as i64;
        let mut record =
            Record::blank(family.shape(format).ok_or_else(|| unknown_format(format, start))?);
        self.budget.spend(1 + record.fields.len())?;
        for (index, field) in record.shape.fields.iter().enumerate() {
            if field.is_present(&record.fields) {
                record.fields[index] = match self.wanted {
                    Some(wanted) if matches!(field.name, "PairSet" | "Class1Record") => self
                        .wanted_pairs(&record, field, wanted, reader, base)
                        .map_err(within(field.name))?,
                    _ => self.field(field, &record.fields, reader, base)?,
                };
                self.shared.note(field, &record.fields[index]);
            }
        }
        self.note_feature(&record);
        self.follow_offsets(&mut record, base)?;
        Ok(record)
    }

    /// The last field of a `PairPos` subtable whose offsets are not yet followed, with null in
    /// place of what no wanted glyph uses.
    fn wanted_pairs(
        &mut self,
        subtable: &Record,
        field: &Field,
        wanted: Wanted<'_>,
        reader: &mut Reader<'_>,
        base: &Reader<'_>,
    ) -> Result<Value> {
        let coverage = self.follow(Target::Coverage, subtable.get("Coverage"), &[], base)?;
        if subtable.shape.format == 1 {
            let mut offsets = self.field(field, &subtable.fields, reader, base)?.list().to_vec();
            for (offset, _) in
                offsets.iter_mut().zip(coverage.numbers()).filter(|(_, glyph)| !wanted(**glyph))
            {
                *offset = Value::Null;
            }
            return Ok(Value::List(offsets));
        }
        let firsts = self.follow(Target::ClassDef, subtable.get("ClassDef1"), &[], base)?;
        let seconds = self.follow(Target::ClassDef, subtable.get("ClassDef2"), &[], base)?;
        let covered = coverage.numbers().iter().filter(|&&glyph| wanted(glyph));
        let rows: BTreeSet<_> = covered.map(|&glyph| class_of(&firsts, glyph) as usize).collect();
        let listed = seconds.numbers().iter().filter(|&entry| wanted(entry >> 16));
        let columns: BTreeSet<_> =
            listed.map(|&entry| entry as usize & 0xFFFF).chain([0]).collect();
        let [height, width] =
            ["Class1Count", "Class2Count"].map(|name| subtable.integer(name) as usize);
        let formats = ["ValueFormat1", "ValueFormat2"].map(|name| subtable.integer(name));
        let cell_size = 2 * (formats[0].count_ones() + formats[1].count_ones()) as usize;
        let matrix = reader.part((height * width).saturating_mul(cell_size))?;
        self.budget.spend(height + rows.len() * width)?;
        let (mut all, cell) = (vec![Value::Null; height], Family::named("Class2Record"));
        for &row in rows.range(..height) {
            let mut cells = vec![Value::Null; width];
            for &column in columns.range(..width) {
                cells[column] = self
                    .record(cell, &mut matrix.at((row * width + column) * cell_size)?, base)?
                    .into();
            }
            all[row] =
                Record::new("Class1Record", 0).with("Class2Record", Value::List(cells)).into();
        }
        Ok(Value::List(all))
    }

    /// A feature that stands in for another has the parameters of the other's tag.
    fn note_feature(&mut self, record: &Record) {
        match record.shape.name {
            "FeatureRecord" => self.feature_tags.push(record.fields[0].integer()),
            "SubstitutionRecord" => {
                let tag = self.feature_tags.get(record.fields[0].integer() as usize);
                let field = &Family::named("FeatureRecord").shapes[0].fields[0];
                self.shared.note(field, &tag.copied().unwrap_or(0).into());
            }
            _ => {}
        }
    }

    fn field(
        &mut self,
        field: &Field,
        own: &[Value],
        reader: &mut Reader<'_>,
        base: &Reader<'_>,
    ) -> Result<Value> {
        let Some((count, more)) = field.length else {
            return self.item(field, own, reader, base).map_err(within(field.name));
        };
        let length = (self.shared.get(count, own) + more).max(0) as usize;
        self.budget.spend(length).map_err(within(field.name))?;
        let mut items = Vec::with_capacity(length.min(0xFFFF));
        for index in 0..length {
            items.push(self.item(field, own, reader, base).map_err(in_item(field, index))?);
        }
        Ok(Value::List(items))
    }

    fn item(
        &mut self,
        field: &Field,
        own: &[Value],
        reader: &mut Reader<'_>,
        base: &Reader<'_>,
    ) -> Result<Value> {
        Ok(match field.kind {
            Kind::Number(number) => Value::Integer(number.read(reader)?),
            Kind::Offset(size, _) => Value::Integer(reader.uint(size)? as i64),
            Kind::Inline(family) => self.record(&FAMILIES[family], reader, base)?.into(),
            Kind::Value(format) => match self.shared.get(format, own) {
                0 => Value::Null,
                format => self.value_record(format, reader, base)?.into(),
            },
            Kind::Deltas => {
                let (count, bits) = device_layout(own);
                let words = reader.word_list((count * bits).div_ceil(16))?;
                let delta = |index: usize| {
                    (words[index * bits / 16] << (index * bits % 16)).cast_signed() >> (16 - bits)
                };
                self.budget.spend(count)?;
                Value::Numbers((0..count).map(delta).map(i64::from).collect())
            }
            Kind::Row => {
                let mut deltas =
                    delta_sizes(own).map(|size| reader.int(size)).collect::<Result<Vec<_>>>()?;
                self.budget.spend(deltas.len())?;
                deltas.truncate(own[2].integer() as usize);
                Value::Numbers(deltas)
            }
        })
    }

    fn value_record(
        &mut self,
        format: i64,
        reader: &mut Reader<'_>,
        base: &Reader<'_>,
    ) -> Result<Record> {
        let mut record = Record::blank(self.value_record);
        self.budget.spend(record.fields.len())?;
        for bit in (0..16).filter(|bit| format >> bit & 1 == 1) {
            match self.value_record.fields.get(bit) {
                Some(field) => record.fields[bit] = self.item(field, &[], reader, base)?,
                None => drop(reader.u16()?),
            }
        }
        self.follow_offsets(&mut record, base)?;
        Ok(record)
    }

    /// This comes last, since a count may follow the offset to its list.
    fn follow_offsets(&mut self, record: &mut Record, base: &Reader<'_>) -> Result<()> {
        for (index, field) in record.shape.fields.iter().enumerate() {
            let Kind::Offset(_, target) = field.kind else { continue };
            let (earlier, rest) = record.fields.split_at_mut(index);
            match &mut rest[0] {
                Value::List(items) => {
                    for (index, item) in items.iter_mut().enumerate() {
                        *item = self
                            .follow(target, item, earlier, base)
                            .map_err(in_item(field, index))?;
                    }
                }
                one => {
                    *one = self.follow(target, one, earlier, base).map_err(within(field.name))?
                }
            }
        }
        Ok(())
    }

    fn follow(
        &mut self,
        target: Target,
        offset: &Value,
        own: &[Value],
        base: &Reader<'_>,
    ) -> Result<Value> {
        if offset.integer() == 0 {
            return Ok(Value::Null);
        }
        let base = base.at(offset.integer() as usize)?;
        let (reader, budget) = (&mut base.clone(), &mut self.budget);
        let family = match target {
            Target::Coverage => {
                return Ok(Value::Numbers(
                    read_coverage(reader, budget)?.into_iter().map(i64::from).collect(),
                ));
            }
            Target::ClassDef => {
                let entry = |(glyph, class)| i64::from(glyph) << 16 | i64::from(class);
                return Ok(Value::Numbers(
                    read_class_def(reader, budget)?.into_iter().map(entry).collect(),
                ));
            }
            Target::GlyphIndexMap | Target::IndexMap => {
                return Ok(Value::Numbers(
                    read_index_map(reader, budget)?.into_iter().map(i64::from).collect(),
                ));
            }
            Target::Family(family) => &FAMILIES[family],
            Target::Subtable(kind) => {
                let kind = self.shared.get(kind, own);
                let name = self.subtables.get((kind as usize).wrapping_sub(1));
                Family::named(
                    name.ok_or_else(|| fault(format!("the lookup type {kind} is unknown")))?,
                )
            }
            Target::Parameters(tag) => {
                Family::named(match &(self.shared.get(tag, own) as u32).to_be_bytes() {
                    b"size" => "FeatureParamsSize",
                    [b's', b's', b'0'..=b'9', b'0'..=b'9'] => "FeatureParamsStylisticSet",
                    [b'c', b'v', b'0'..=b'9', b'0'..=b'9'] => "FeatureParamsCharacterVariants",
                    _ => return Ok(Value::Null),
                })
            }
        };
        if self.depth == limits::SUBTABLE_DEPTH {
            return Err(fault(format!("subtables nest over {} deep", limits::SUBTABLE_DEPTH)));
        }
        self.depth += 1;
        let record = self.record(family, reader, &base)?;
        self.depth -= 1;
        Ok(record.into())
    }
}
