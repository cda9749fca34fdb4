//! The names that other tables refer to.

use punchcut_model::{Result, Set};
use punchcut_tables::Font;
use punchcut_tables::internal::{Cpal, Described, FIRST_OWN_NAME, Fvar, Names, Record, Spelling};

/// The tables that are searched for the IDs of names.
const NAMING_TABLES: [&str; 5] = ["fvar", "STAT", "GSUB", "GPOS", "CPAL"];

/// Adds the IDs that one record holds.
pub(crate) fn note_names(record: &Record, ids: &mut Set<u16>) {
    for (field, value) in record.shape.fields.iter().zip(&record.fields) {
        if !value.is_null()
            && field.number().is_some_and(|number| number.spelling == Spelling::Name)
        {
            ids.insert(value.integer() as u16);
        }
    }
    // The parameters of a character variant have consecutive names.
    if record.shape.name == "FeatureParamsCharacterVariants" {
        let first = record.integer("FirstParamUILabelNameID") as u16;
        ids.extend((first..=u16::MAX).take(record.integer("NumNamedParameters") as usize));
    }
}

/// The IDs of the names that these tables refer to.
pub(crate) fn used_by(font: &Font, tags: &[&str]) -> Result<Set<u16>> {
    let mut ids = Set::default();
    for &tag in tags.iter().filter(|tag| font.contains(tag)) {
        match tag {
            "fvar" => {
                let fvar = font.table::<Fvar>(tag)?;
                ids.extend(fvar.axes.iter().map(|axis| axis.name));
                for instance in &fvar.instances {
                    ids.insert(instance.name);
                    ids.extend(instance.postscript_name);
                }
            }
            "CPAL" => {
                let cpal = font.table::<Cpal>(tag)?;
                ids.extend(cpal.palettes.iter().map(|palette| palette.label));
                ids.extend(&cpal.entry_labels);
            }
            "STAT" => {
                font.table::<Described>(tag)?.0.inspect(&mut |record| note_names(record, &mut ids))
            }
            _ => {
                let table = font.table::<Described>(tag)?;
                for field in ["FeatureList", "FeatureVariations"] {
                    table.0.get(field).inspect(&mut |record| note_names(record, &mut ids));
                }
            }
        }
    }
    Ok(ids)
}

/// Drops the names from 256 on that `may_go` accepts and no table refers to.
pub(crate) fn drop_if_unused(font: &mut Font, may_go: impl Fn(u16) -> bool) -> Result<()> {
    if font.contains("name") {
        let (used, mut names) =
            (used_by(font, &NAMING_TABLES)?, Names::clone(&*font.table("name")?));
        names.records.retain(|record| {
            record.id < FIRST_OWN_NAME || !may_go(record.id) || used.contains(&record.id)
        });
        font.insert("name", names);
    }
    Ok(())
}
