//! The plain substitutions, which TTX lists by the glyph that they start from.

use std::borrow::Cow;

use punchcut_model::Result;

use super::View;
use crate::converter::Context;
use crate::glyph_order::GlyphOrder;
use crate::lists::last_of_each;
use crate::schema::{Record, Value};
use crate::ttx::Element;

/// Each covered glyph's name with its item of `list`, by name.
fn covered<'a>(
    subtable: &'a Record,
    list: &str,
    context: Context<'a>,
) -> Vec<(Cow<'a, str>, &'a Value)> {
    let glyphs = subtable.get("Coverage").numbers().iter().map(|&glyph| glyph as u16);
    context.glyphs().by_name(first_of_each(glyphs.zip(subtable.get(list).list())))
}

/// A shaper finds a glyph only once, even if a coverage repeats it.
fn first_of_each<T>(entries: impl DoubleEndedIterator<Item = (u16, T)>) -> Vec<(u16, T)> {
    last_of_each(entries.rev().collect())
}

/// The subtable for entries that each start from a glyph.
fn subtable<T: Into<Value>>(name: &str, format: i64, list: &str, entries: Vec<(u16, T)>) -> Record {
    let (glyphs, items): (Vec<_>, Vec<_>) =
        last_of_each(entries).into_iter().map(|(glyph, item)| (i64::from(glyph), item)).unzip();
    Record::new(name, format).with("Coverage", Value::Numbers(glyphs)).with(list, items)
}

fn joined(glyphs: &Value, context: Context<'_>) -> String {
    glyphs
        .list()
        .iter()
        .map(|glyph| context.glyphs().name(glyph.integer() as u16))
        .collect::<Vec<_>>()
        .join(",")
}

fn separated(element: Element<'_>, attribute: &str, glyphs: &GlyphOrder) -> Result<Vec<u16>> {
    let names = element.required(attribute)?;
    names.split_terminator(',').map(|name| element.glyph_named(name.trim(), glyphs)).collect()
}

fn sequence(glyphs: Vec<u16>) -> Record {
    Record::new("Sequence", 0).with("Substitute", glyphs)
}

pub(super) const SINGLE: View = View {
    to_xml: |subtable, xml, context| {
        let covered = subtable.get("Coverage").numbers().iter().enumerate();
        let entries = covered.filter_map(|(index, &from)| {
            let to = match subtable.shape.format {
                1 => from + subtable.integer("DeltaGlyphID"),
                _ => subtable.get("Substitute").list().get(index)?.integer(),
            };
            Some((from as u16, to as u16))
        });
        for (from, to) in context.glyphs().by_name(first_of_each(entries)) {
            xml.tag("Substitution").with("in", from).with("out", context.glyphs().name(to)).empty();
        }
        Ok(())
    },
    from_xml: |element, parser| {
        let glyphs = parser.context.glyphs();
        let entries = element.each("Substitution", |entry| {
            Ok((entry.glyph("in", glyphs)?, entry.glyph("out", glyphs)?))
        })?;
        let mut steps = entries.iter().map(|(from, to)| to.wrapping_sub(*from));
        let common = steps.next().filter(|&first| steps.all(|step| step == first));
        let mut record = subtable("SingleSubst", 2, "Substitute", entries);
        if let Some(step) = common {
            record.reshape("SingleSubst", 1);
            record.set("DeltaGlyphID", step);
        }
        Ok(record)
    },
};

pub(super) const MULTIPLE: View = View {
    to_xml: |subtable, xml, context| {
        for (from, sequence) in covered(subtable, "Sequence", context) {
            xml.tag("Substitution")
                .with("in", from)
                .with("out", joined(sequence.get("Substitute"), context))
                .empty();
        }
        Ok(())
    },
    from_xml: |element, parser| {
        if element.child("Coverage").is_ok() {
            // Older dumps have the fields as they are stored.
            return parser.fields(
                Record::new("MultipleSubst", 1).shape,
                element,
                element.children(),
            );
        }
        let glyphs = parser.context.glyphs();
        let entry = |entry: Element<'_>| {
            Ok((entry.glyph("in", glyphs)?, sequence(separated(entry, "out", glyphs)?)))
        };
        Ok(subtable("MultipleSubst", 1, "Sequence", element.each("Substitution", entry)?))
    },
};

pub(super) const ALTERNATE: View = View {
    to_xml: |subtable, xml, context| {
        for (from, alternates) in covered(subtable, "Sequence", context) {
            xml.tag("AlternateSet").with("glyph", from).begin();
            for glyph in alternates.get("Substitute").list() {
                xml.tag("Alternate")
                    .with("glyph", context.glyphs().name(glyph.integer() as u16))
                    .empty();
            }
            xml.end();
        }
        Ok(())
    },
    from_xml: |element, parser| {
        let glyph = |element: Element<'_>| element.glyph("glyph", parser.context.glyphs());
        let entries = element.each("AlternateSet", |set| {
            Ok((glyph(set)?, sequence(set.each("Alternate", glyph)?)))
        })?;
        Ok(subtable("AlternateSubst", 1, "Sequence", entries))
    },
};

pub(super) const LIGATURE: View = View {
    to_xml: |subtable, xml, context| {
        for (first, set) in covered(subtable, "LigatureSet", context) {
            xml.tag("LigatureSet").with("glyph", first).begin();
            for ligature in set.get("Ligature").list().iter().filter_map(Value::record) {
                let glyph = context.glyphs().name(ligature.integer("LigGlyph") as u16);
                xml.tag("Ligature")
                    .with("components", joined(ligature.get("Component"), context))
                    .with("glyph", glyph)
                    .empty();
            }
            xml.end();
        }
        Ok(())
    },
    from_xml: |element, parser| {
        let glyphs = parser.context.glyphs();
        let ligature = |element: Element<'_>| {
            let ligature =
                Record::new("Ligature", 0).with("LigGlyph", element.glyph("glyph", glyphs)?);
            Ok(ligature.with("Component", separated(element, "components", glyphs)?))
        };
        let set = |set: Element<'_>| {
            Ok((
                set.glyph("glyph", glyphs)?,
                Record::new("LigatureSet", 0).with("Ligature", set.each("Ligature", ligature)?),
            ))
        };
        Ok(subtable("LigatureSubst", 1, "LigatureSet", element.each("LigatureSet", set)?))
    },
};
