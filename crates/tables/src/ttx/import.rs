//! Puts the tables of a TTX file into a font.

use std::sync::Arc;

use punchcut_model::{Diagnostic, Error, Map, Name, Result};
use rayon::prelude::*;

use super::{Element, GLYPH_ORDER, TtxFile};
use crate::converter::Context;
use crate::converters::Glyf;
use crate::fault::name_table;
use crate::font::Font;
use crate::tag::{tag_bytes, tag_of_element};

/// Tables that cannot be read without the outlines, axes or control values.
const DEPENDENT: [&str; 3] = ["gvar", "cvar", "avar"];
/// Tables that count the axes if they can.
const WITH_STORE: [&str; 7] = ["HVAR", "VVAR", "MVAR", "GDEF", "BASE", "COLR", "CFF2"];

/// The fields that say how another table is laid out. They stay while that table does.
const LAYOUT_FIELDS: [(&str, &str, &str); 3] = [
    ("head", "indexToLocFormat", "loca"),
    ("hhea", "numberOfHMetrics", "hmtx"),
    ("vhea", "numberOfVMetrics", "vmtx"),
];

fn placed<'a>(tag: &'a str, element: Element<'a>) -> impl Fn(Error) -> Error + 'a {
    move |error| error.map(|fault| element.place(name_table(fault, tag)))
}

impl Font {
    /// Adds the tables of a TTX file, and returns their tags. After an error nothing has changed.
    #[doc(hidden)]
    pub fn import(&mut self, file: &TtxFile, takes_glyph_order: bool) -> Result<Vec<Name>> {
        let (mut font, root) = (self.clone(), file.root());
        if font.tags().next().is_none() && root.attribute("sfntVersion").is_some() {
            font.version = root.tag("sfntVersion")?;
        }
        let mut tables = Map::default();
        for element in file.tables() {
            let tag = tag_of_element(element.name()).and_then(|tag| {
                if tag == GLYPH_ORDER { Ok(tag) } else { tag_bytes(&tag).map(|_| tag) }
            });
            let unknown = |_| element.fault(format!("<{}> is no table", element.name()));
            tables.insert(tag.map_err(unknown)?, element);
        }
        // The names come from the tables that the font has now.
        font.glyphs();
        if let Some(order) = tables.shift_remove(GLYPH_ORDER).filter(|_| takes_glyph_order) {
            let names = order.each("GlyphID", |glyph| glyph.required("name"));
            names
                .and_then(|names| font.set_glyph_names(names))
                .map_err(placed(GLYPH_ORDER, order))?;
        }
        let tags: Vec<_> = tables.keys().cloned().collect();
        let added: Vec<_> = tags.iter().filter(|tag| !font.contains(tag)).cloned().collect();
        let mut faults = font.import_tables(tables);
        faults.sort_by(|a, b| a.place.cmp(&b.place));
        faults.dedup();
        Error::check(faults)?;
        font.move_last(&added);
        for (header, field, table) in LAYOUT_FIELDS {
            if let Ok(value) = self.field(header, field)
                && tags.iter().any(|tag| tag == header)
                && font.stored(table).is_some_and(|data| self.stored(table) == Some(data))
            {
                font.set_field(header, field, value)?;
            }
        }
        if let Some(glyph) = font.glyph_that_left_its_deltas(self) {
            let message = "its points no longer match its deltas in gvar".to_owned();
            let warning =
                Diagnostic::warning("ttx-stale-deltas", message).glyph(font.glyph_name(glyph));
            file.warnings.push(warning.file(&file.path).help("give gvar in the TTX file too"));
        }
        *self = font;
        Ok(tags)
    }

    /// A glyph that has other points than in `earlier`, while `gvar` is still that font's.
    fn glyph_that_left_its_deltas(&self, earlier: &Self) -> Option<u16> {
        let now = self.changed::<Glyf>("glyf").filter(|_| {
            self.stored("gvar").is_some() && self.stored("gvar") == earlier.stored("gvar")
        })?;
        let before = earlier.table::<Glyf>("glyf").ok()?;
        let pairs = now.0.iter().zip(&before.0);
        (0..=u16::MAX)
            .zip(pairs)
            .find(|(_, (a, b))| a.varying_points() != b.varying_points())
            .map(|(id, _)| id)
    }

    /// Reads each table after those that it needs.
    fn import_tables(&mut self, tables: Map<Name, Element<'_>>) -> Vec<Diagnostic> {
        let (mut faults, mut rounds, mut registered) =
            (Vec::new(), [Vec::new(), Vec::new()], Vec::new());
        for (tag, element) in &tables {
            let (tag, element) = (tag.as_str(), *element);
            if element.attribute("ERROR").is_some() || element.integer_or("raw", 0) != Ok(0_i64) {
                match element.raw().map_err(placed(tag, element)) {
                    Ok(data) => self.set_data(tag, data),
                    Err(error) => faults.extend(error),
                }
            } else if self.registry.is_registered(tag) {
                registered.push(vec![(tag, element)]);
            } else {
                rounds[usize::from(DEPENDENT.contains(&tag) || WITH_STORE.contains(&tag))]
                    .push((tag, element));
            }
        }
        for mut round in rounds.into_iter().chain(registered) {
            let spoiled = |table: &&str| {
                faults.iter().any(|fault| fault.message.starts_with(&format!("table '{table}'")))
            };
            if ["glyf", "fvar", "cvt "].iter().any(spoiled) {
                round.retain(|(tag, _)| !DEPENDENT.contains(tag));
            }
            let read = |&(tag, element): &(&str, Element<'_>)| {
                (self.registry.maker(tag).parse)(element, Context { tag, font: self })
                    .map_err(placed(tag, element))
            };
            let results: Vec<Result<Arc<_>>> = round.par_iter().with_max_len(1).map(read).collect();
            for ((tag, _), result) in round.into_iter().zip(results) {
                match result {
                    Ok(table) => self.put(tag, table),
                    Err(error) => faults.extend(error),
                }
            }
        }
        faults
    }
}
