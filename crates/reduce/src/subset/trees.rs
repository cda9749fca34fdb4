//! Subsets the tables that are edited as trees of records, and writes them.

use punchcut_model::{Map, Result, Set, collect_all};
use punchcut_tables::Font;
use punchcut_tables::internal::{Cpal, Described, Record, compiled, in_table};
use rayon::prelude::*;

use super::glyphs::Renumbering;
use super::{Steps, SubsetOptions, by_glyph, colour, layout, math};
use crate::names::note_names;
use crate::store::{Store, gdef_version, repack_devices};

/// The tables, by tag.
pub(super) type Trees = Map<&'static str, Record>;

/// What became of the [`Trees`].
pub(super) struct WrittenTrees {
    /// The bytes of each table, or none for one that is left empty.
    pub tables: Vec<(&'static str, Option<Vec<u8>>)>,
    /// The IDs of the names that features refer to.
    pub names: Set<u16>,
    pub longest_context: i64,
}

pub(super) fn subset_trees(
    font: &Font,
    mut trees: Trees,
    steps: &Steps,
    ids: &Renumbering,
    options: &SubsetOptions,
) -> Result<WrittenTrees> {
    let mut written =
        WrittenTrees { tables: Vec::new(), names: Default::default(), longest_context: 0 };
    let shaped = ids.only(&steps.with_substitutes);
    let mark_sets = trees
        .get_mut("GDEF")
        .map(|gdef| layout::subset_definitions(gdef, &shaped))
        .unwrap_or_default();
    trees.values_mut().collect::<Vec<_>>().into_par_iter().for_each(|table| {
        match table.shape.name {
            "GSUB" | "GPOS" => layout::subset_lookups(table, &shaped, &mark_sets, options.hinting),
            "MATH" => math::subset(table, &ids.only(&steps.asked), &ids.only(&steps.with_variants)),
            "BASE" => by_glyph::baselines(table, ids),
            "VORG" => by_glyph::vertical_origins(table, ids),
            _ => {}
        }
    });
    for table in ["GSUB", "GPOS"].into_iter().filter_map(|tag| trees.get(tag)) {
        for field in ["FeatureList", "FeatureVariations"] {
            table.get(field).inspect(&mut |record| note_names(record, &mut written.names));
        }
        if options.recalc_max_context {
            written.longest_context = written.longest_context.max(layout::longest_context(table));
        }
    }
    finish_definitions(&mut trees, &mut written);
    subset_colours(font, &mut trees, steps, ids, &mut written)?;
    let write = |(tag, table)| Ok((tag, Some(compiled(&Described(table), tag, font)?)));
    written
        .tables
        .extend(collect_all(Vec::from_iter(trees).into_par_iter().map(write).collect::<Vec<_>>())?);
    Ok(written)
}

/// Gives `GDEF` a variation store of what is still used, or drops the table if it is empty.
fn finish_definitions(trees: &mut Trees, written: &mut WrittenTrees) {
    if let Some(mut gdef) = trees.shift_remove("GDEF") {
        let store = gdef.take("VarStore");
        if !store.is_null() {
            let sharing = trees
                .values_mut()
                .filter(|table| matches!(table.shape.name, "GSUB" | "GPOS" | "MATH"));
            let store = repack_devices(
                &mut Vec::from_iter(sharing.chain([&mut gdef])),
                &Store::read(&store),
            );
            gdef.set("VarStore", store);
        }
        match gdef_version(&gdef) {
            Some(version) => drop(trees.insert("GDEF", gdef.with("Version", version))),
            None => written.tables.push(("GDEF", None)),
        }
    }
}

fn subset_colours(
    font: &Font,
    trees: &mut Trees,
    steps: &Steps,
    ids: &Renumbering,
    written: &mut WrittenTrees,
) -> Result<()> {
    let colr = trees.shift_remove("COLR").zip(steps.layers.as_ref());
    let mut colr = colr.and_then(|(mut colr, layers)| {
        colour::subset(&mut colr, layers, &ids.only(&steps.with_layers)).then_some(colr)
    });
    // An SVG document may use any colour of the palettes.
    if let Some(cpal) = font.optional::<Cpal>("CPAL")?.filter(|_| !font.contains("SVG ")) {
        let (mut cpal, mut data) = (Cpal::clone(&cpal), None);
        if let Some(colr) = &mut colr {
            colour::prune_palettes(&mut cpal, colr).map_err(in_table("COLR"))?;
            data = Some(compiled(&cpal, "CPAL", font)?);
        }
        written.tables.push(("CPAL", data));
    }
    match colr {
        Some(colr) => drop(trees.insert("COLR", colr)),
        None => written.tables.push(("COLR", None)),
    }
    Ok(())
}
