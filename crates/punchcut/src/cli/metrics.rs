//! `punchcut metrics`

use std::path::PathBuf;

use punchcut_formats::{FONT_EXTENSIONS, open_to_measure};
use punchcut_model::keys::GLYPH_ORDER;
use punchcut_model::{Diagnostics, Family, Font, Name, Result, Set, Source, collect_all};
use punchcut_storage::extension;
use rayon::prelude::*;
use serde_json::{Map, Value};

use super::Console;
use super::values::{columns, json_number};
use crate::edit::{Category, Selection, category};
use crate::measure::{Meter, Metric};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  punchcut metrics Font.ttf --glyphs '*.init' --bin-by rise --bins 3"
)]
pub(super) struct Args {
    /// A source, or a compiled font
    source: PathBuf,
    /// The glyphs, where * is any text and ? one character [default: all]
    #[arg(long, value_name = "A,B,…", value_delimiter = ',')]
    glyphs: Vec<String>,
    /// The masters, by name, style name or file name; in a collection, its fonts [default: the default master]
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    masters: Vec<String>,
    /// Sort the glyphs into bins by width, lsb, rsb, xMin, xMax, yMin, yMax or rise
    #[arg(long, value_name = "METRIC")]
    bin_by: Option<Metric>,
    /// How many bins to make
    #[arg(long, value_name = "N", default_value = "5", requires = "bin_by")]
    bins: std::num::NonZeroUsize,
    #[command(flatten)]
    style: Style,
}

/// How a report of rows is printed.
#[derive(clap::Args)]
#[group(multiple = false)]
pub(super) struct Style {
    /// Print CSV
    #[arg(long)]
    csv: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) type Row = Map<String, Value>;

pub(super) fn row<const N: usize>(cells: [(&str, Value); N]) -> Row {
    cells.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

impl Style {
    pub fn print(&self, rows: Vec<Row>, console: &Console) {
        if self.json {
            return console.report_json(&rows.into());
        }
        let Some(first) = rows.first() else { return };
        let cell = |value: &Value| match value {
            Value::String(text) if self.csv => csv_text(text),
            Value::String(text) => text.clone(),
            Value::Array(names) => {
                let joined = names.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(" ");
                if self.csv { csv_text(&joined) } else { joined }
            }
            Value::Null => String::new(),
            number => number.to_string(),
        };
        let body = rows.iter().map(|row| row.values().map(cell).collect());
        let lines: Vec<Vec<_>> =
            [first.keys().cloned().collect()].into_iter().chain(body).collect();
        match self.csv {
            true => {
                console.report(lines.iter().map(|l| l.join(",")).collect::<Vec<_>>().join("\n"))
            }
            false => console.report(columns(&lines).trim_end()),
        }
    }
}

/// Text that a spreadsheet shows as it is, and never runs as a formula.
fn csv_text(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    match text.contains([',', '"', '\n', '\r']) {
        true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
        false => format!("{guard}{text}"),
    }
}

/// One master, as it is stored and as it is built.
pub(super) struct Master<'a> {
    pub label: String,
    /// Its place among the fonts of the family.
    pub index: usize,
    pub stored: &'a Font,
    pub built: &'a Font,
}

/// The whole masters that `names` choose, or else the default one.
pub(super) fn masters<'a>(
    family: &'a Family,
    plain: &'a Family,
    names: &[String],
) -> Result<Vec<Master<'a>>> {
    let mut selection = Selection::default();
    selection.masters = names.to_vec();
    let mut sources = selection.sources(family)?;
    sources.retain(|source| source.layer.is_none());
    if names.is_empty() {
        let default = family.designspace.default_source().or(sources.first().copied());
        sources = default.into_iter().collect();
    }
    let master = |source: &Source| {
        let stored = &**family.font(source)?;
        let index = family.fonts.get_index_of(&source.filename).unwrap_or_default();
        let style = source.style_name.as_deref().or(stored.info.text("styleName"));
        let label = style.map_or_else(|| source.label(), String::from);
        Ok(Master { label, index, stored, built: &plain.fonts[index] })
    };
    sources.into_iter().map(master).collect()
}

impl Master<'_> {
    /// The glyphs that `patterns` choose, in the font's order.
    pub fn glyphs(&self, patterns: &[String]) -> Result<Vec<Name>> {
        let (layer, mut selection) = (self.stored.default_layer(), Selection::default());
        selection.glyphs = patterns.to_vec();
        selection.resolve_characters_in(&[self.stored]);
        let order = self.stored.lib.get(GLYPH_ORDER).into_iter().flat_map(|order| order.strings());
        let listed = order.filter(|name| layer.contains(name)).map(Name::new);
        let mut all: Set<_> = listed.chain(layer.names().cloned()).collect();
        all.retain(|name| self.built.default_layer().contains(name));
        Ok(selection.glyph_names(all)?.into_iter().collect())
    }
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    // What a build or a conversion would warn of has no bearing on a measurement.
    let unheard = Diagnostics::new();
    let family = match FONT_EXTENSIONS.contains(&extension(&args.source).as_str()) {
        true => open_to_measure(&args.source)?,
        false => crate::open(&args.source, &unheard)?,
    };
    let plain = crate::resolve(&family, &unheard)?;
    let mut rows = Vec::new();
    for master in masters(&family, &plain, &args.masters)? {
        let (meter, names) = (Meter::new(master.built), master.glyphs(&args.glyphs)?);
        let label = || ("master", Value::from(master.label.as_str()));
        if let Some(metric) = args.bin_by {
            rows.extend(meter.bins(&names, metric, args.bins.get())?.iter().map(|bin| {
                let glyphs = bin.glyphs.iter().map(Name::as_str).collect();
                row([label(), ("mean", json_number(bin.mean)), ("glyphs", glyphs)])
            }));
            continue;
        }
        let measure = |name: &Name| {
            let (metrics, category) = (meter.metrics(name)?, category(master.stored, name)?);
            let mut cells = row([("glyph", name.as_str().into()), label()]);
            cells.extend(Metric::all().map(|m| (m.name().into(), json_number(metrics.get(m)))));
            let class = if let Category::Mark(class) = category { Some(class) } else { None };
            cells.extend(row([("category", category.name().into()), ("markClass", class.into())]));
            Ok(cells)
        };
        rows.extend(collect_all(names.par_iter().map(measure).collect::<Vec<_>>())?);
    }
    args.style.print(rows, console);
    Ok(())
}
