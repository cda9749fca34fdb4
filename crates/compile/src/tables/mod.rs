//! The tables that are neither outlines nor layout.

mod axes;
mod cmap;
mod head;
mod math;
mod metrics;
mod mvar;
mod name;
mod optional;
mod os2;
mod post;
mod stat;

use std::borrow::Cow;

use punchcut_model::{Info, Result, Value, collect_all, keys};
use rayon::prelude::*;
use write_fonts::types::Tag;

pub use self::axes::avar_table;
use self::name::Names;
use crate::binary::Table;
use crate::font_info::Fields;
use crate::job::Job;
use crate::layout::Layout;
use crate::outlines::Outlines;
use crate::prepare::Glyphs;

pub(crate) fn compile(
    job: &Job<'_>,
    glyphs: &Glyphs,
    outlines: &Outlines,
    layout: &Layout,
) -> Result<Vec<Table>> {
    // What a designspace says of a variable font outranks its default master and the feature file.
    let declared = job.family_setting(keys::FONT_INFO).and_then(Value::as_dict);
    let declared = declared.filter(|entries| job.is_variable() && !entries.is_empty());
    let info = declared.map_or(Cow::Borrowed(&job.font().info), |entries| {
        let merged =
            job.font().info.entries().iter().chain(entries).map(|(k, v)| (k.clone(), v.clone()));
        Cow::Owned(Info::from(merged.collect::<punchcut_model::Dict>()))
    });
    let fields =
        Fields::overridden(&info, layout.table_values.first().filter(|_| declared.is_none()));
    let mut names = Names::new(job, &layout.names, declared.map(|_| &*info));

    let makers: [&(dyn Fn() -> Result<Vec<Table>> + Sync); 9] = [
        &|| head::table(job, fields, outlines).map(|table| vec![table]),
        &|| os2::table(job, fields, glyphs, layout.max_context).map(|table| vec![table]),
        &|| cmap::table(job, glyphs).map(|table| vec![table]),
        &|| post::table(job, fields, glyphs).map(|table| vec![table]),
        &|| metrics::tables(job, fields, glyphs, &outlines.bounds),
        &|| optional::tables(job, fields, outlines),
        &|| math::table(job, glyphs, &outlines.bounds).map(Vec::from_iter),
        &|| crate::colour::tables(job, glyphs),
        &|| crate::colour::image_tables(job, fields, glyphs),
    ];
    let mut tables: Vec<_> = makers.par_iter().with_max_len(1).map(|make| make()).collect();
    if job.is_variable() {
        tables.push(axes::tables(job, &mut names));
        tables.push(mvar::table(job, layout).map(Vec::from_iter));
        if layout.tables.iter().all(|(tag, _)| *tag != Tag::new(b"STAT")) {
            tables.push(stat::table(job, &mut names).map(|table| vec![table]));
        }
    }
    tables.push(names.table().map(|table| vec![table]));
    let in_info = |fault: punchcut_model::Diagnostic| match *fault.place == Default::default() {
        true => job.in_file(fault, "fontinfo.plist"),
        false => fault,
    };
    Ok(collect_all(tables).map_err(|error| error.map(in_info))?.concat())
}

/// The default of the axis with `tag`, which is what a variable font shows unless told otherwise.
fn axis_default(job: &Job<'_>, tag: &str) -> Option<f64> {
    job.designspace.axes.iter().find(|axis| axis.tag == tag).map(|axis| axis.default.0)
}
