//! The XML of `avar`, `gasp` and `VORG`.

use punchcut_model::Result;

use super::View;
use crate::converters::Fvar;
use crate::schema::from_xml::Parser;
use crate::schema::to_xml::fields_to_xml;
use crate::schema::{Record, Value, to_xml};
use crate::tag::escaped;
use crate::ttx::{Element, XmlWriter};

/// Writes each record of a list as one element, with its numbers as attributes.
fn attributes_to_xml(list: &Value, xml: &mut XmlWriter) {
    for record in list.list().iter().filter_map(Value::record) {
        let mut tag = xml.tag(record.shape.name);
        for (field, value) in record.shape.fields.iter().zip(&record.fields) {
            let text = field.number().and_then(|number| number.spell(value.integer()));
            tag = tag.with(field.name, text.unwrap_or_else(|| value.integer().to_string()));
        }
        tag.empty();
    }
}

/// The inverse of [`attributes_to_xml`], in the order of the first field.
fn attributes_from_xml(
    name: &str,
    parent: Element<'_>,
    parser: &Parser<'_>,
) -> Result<Vec<Record>> {
    let mut records = parent.each(name, |element| {
        let mut record = Record::new(name, 0);
        for (field, value) in record.shape.fields.iter().zip(&mut record.fields) {
            *value = field
                .number()
                .map_or(Ok(0), |number| parser.number(number, element, field.name))?
                .into();
        }
        Ok(record)
    })?;
    records.sort_by_key(|record| record.fields[0].integer());
    Ok(records)
}

pub(super) const AVAR: View = View {
    to_xml: |table, xml, context| {
        let version = table.integer("Version");
        xml.tag("version").with("major", version >> 16).with("minor", version & 0xFFFF).empty();
        let maps = table.get("SegmentMap").list().iter().chain(std::iter::repeat(&Value::Null));
        for (axis, map) in context.font.table::<Fvar>("fvar")?.axes.iter().zip(maps) {
            xml.tag("segment").with("axis", escaped(axis.tag)).begin();
            attributes_to_xml(map.get("mapping"), xml);
            xml.end();
        }
        fields_to_xml(table, 4, xml, context)
    },
    from_xml: |element, parser| {
        element.allow(&["version", "segment", "VarIdxMap", "VarStore"])?;
        let fvar = parser.context.font.table::<Fvar>("fvar")?;
        let mut maps = vec![Record::new("SegmentMap", 0); fvar.axes.len()];
        for segment in element.all("segment") {
            maps[fvar.axis_named_by(segment)?]
                .set("mapping", attributes_from_xml("mapping", segment, parser)?);
        }
        let part = |name, default| {
            element.child("version").map_or(Ok(default), |version| version.integer::<u16>(name))
        };
        let version = i64::from(part("major", 1)?) << 16 | i64::from(part("minor", 0)?);
        let mut table = Record::new("avar", 0).with("Version", version).with("SegmentMap", maps);
        for child in element.children().filter(|child| child.name().starts_with("Var")) {
            if version < 0x2_0000 {
                return Err(child.fault(format!("<{}> needs version 2", child.name())));
            }
            parser.set(&mut table, child)?;
        }
        Ok(table)
    },
};

pub(super) const GASP: View = View {
    to_xml: |table, xml, _| {
        attributes_to_xml(table.get("gaspRange"), xml);
        Ok(())
    },
    from_xml: |element, parser| {
        let ranges = attributes_from_xml("gaspRange", element, parser)?;
        // Version 1 added the two flags for symmetric smoothing.
        let version = u16::from(ranges.iter().any(|range| range.integer("rangeGaspBehavior") > 3));
        Ok(Record::new("gasp", 0).with("version", version).with("gaspRange", ranges))
    },
};

pub(super) const VORG: View = View {
    to_xml: |table, xml, context| {
        table
            .shape
            .fields
            .iter()
            .zip(&table.fields)
            .take(4)
            .for_each(|(field, value)| xml.value(field.name, value.integer()));
        table
            .records("VOriginRecord")
            .try_for_each(|origin| to_xml("VOriginRecord", None, origin, xml, context))
    },
    from_xml: |element, parser| {
        parser.fields(Record::new("VORG", 0).shape, element, element.children())
    },
};
