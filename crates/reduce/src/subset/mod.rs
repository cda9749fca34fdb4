//! Makes a font with only some of another's glyphs.
//!
//! The glyphs that were asked for are first joined by all that they need, table by table. Then
//! every table is made again for the new glyph IDs.

mod by_glyph;
mod characters;
mod colour;
mod glyphs;
mod headers;
mod layout;
mod math;
mod options;
mod postscript;
mod request;
mod svg;
mod tables;
mod trees;
mod truetype;

use punchcut_model::{Diagnostic, Diagnostics, Result, Set};
use punchcut_tables::Font;
use punchcut_tables::cff::Cff;
use punchcut_tables::internal::{Cmap, Described, Names, Post, Svg, compiled, in_table};

use self::characters::Characters;
use self::glyphs::{GlyphSet, Renumbering};
use self::headers::set_if_present;
pub use self::options::{Setting, SubsetOptions};
pub use self::request::SubsetRequest;
use self::trees::{Trees, subset_trees};
use crate::instancer::average_width;
use crate::names::used_by;
use crate::records::described;
use crate::store::{Store, repack_glyph_metrics};

impl SubsetOptions {
    fn empties_notdef(&self) -> bool {
        self.notdef_glyph && !self.notdef_outline
    }
}

/// The characters that a font maps, variation selectors among them.
pub(crate) fn characters_of(font: &Font) -> Result<std::collections::BTreeSet<u32>> {
    Ok(characters::all_characters(&*font.table::<Cmap>("cmap")?))
}

enum Outlines {
    TrueType(truetype::Outlines),
    PostScript(&'static str, Box<Cff>),
    None,
}

/// The glyphs that stay, after each step that adds some. A table needs only those that were there
/// after its own step: no rule applies to a glyph that is kept as a mere component, for one.
struct Steps {
    asked: GlyphSet,
    with_variants: GlyphSet,
    with_substitutes: GlyphSet,
    with_layers: GlyphSet,
    layers: Option<colour::UsedLayers>,
}

/// A font with only the glyphs that `request` asks for, and those that they need.
///
/// A table that cannot be subset is dropped with a warning.
pub fn subset(
    font: &Font,
    request: &SubsetRequest,
    options: &SubsetOptions,
    warnings: &Diagnostics,
) -> Result<Font> {
    // Names come from tables that may be dropped, and fields from those that may be damaged.
    font.glyphs();
    font.field("maxp", "numGlyphs")?;
    let font = &tables::wanted(font, options, warnings)?;
    let (characters, mut trees, steps) = choose_glyphs(font, request, options, warnings)?;
    let mut kept = steps.with_layers.clone();
    let (outlines, gpos) = rayon::join(
        || gather_outlines(font, &mut kept, options),
        || {
            layout::read(
                font,
                "GPOS",
                options,
                Some(&|glyph| steps.with_substitutes.contains(glyph)),
            )
        },
    );
    let outlines = outlines?;
    trees.extend(gpos?.map(|gpos| ("GPOS", gpos)));
    if kept.len() == 0 {
        return Err(Diagnostic::error("no glyph is left")
            .help("leave out --no-notdef-glyph")
            .into());
    }
    let ids = Renumbering::new(&kept, options.retain_gids);

    let mut out = Font::default();
    (out.version, out.registry) = (font.version, font.registry.clone());
    let old_ids = ids.sources().into_iter().zip(0..=u16::MAX).map(|(old, new)| old.unwrap_or(new));
    out.set_glyph_names(old_ids.map(|old| font.glyph_name(old)))?;
    for tag in tables::order(font, options) {
        out.set_data(tag, font.data(tag)?);
    }
    let (layout, written) = rayon::join(
        || subset_trees(font, trees, &steps, &ids, options),
        || write_glyph_tables(font, &mut out, outlines, &ids, options),
    );
    written?;
    let layout = layout?;
    for (tag, data) in layout.tables {
        match data {
            Some(data) => out.set_data(tag, data),
            None => drop(out.remove(tag)),
        }
    }
    write_other_tables(font, &mut out, &ids.only(&steps.with_substitutes), &ids, warnings)?;
    write_headers(&mut out, characters.renumbered(&ids), layout.names, options)?;
    if options.recalc_max_context {
        set_if_present(&mut out, "OS/2", "usMaxContext", layout.longest_context as f64)?;
    }
    if let Some(tag) =
        ["glyf", "CFF ", "CFF2"].into_iter().find(|tag| options.recalc_bounds && out.contains(tag))
    {
        out.mark_changed(tag)?;
    }
    Ok(out)
}

/// Finds all glyphs but those that outlines are built from, and reads the tables that it needs.
fn choose_glyphs(
    font: &Font,
    request: &SubsetRequest,
    options: &SubsetOptions,
    warnings: &Diagnostics,
) -> Result<(Characters, Trees, Steps)> {
    let mut glyphs = characters::named_glyphs(font, request, options)?;
    let characters = Characters::choose(font, request, options, &mut glyphs, warnings)?;
    let is_truetype = font.contains("glyf");
    let first_glyphs = match options.recommended_glyphs && is_truetype {
        true => 4,
        false => usize::from(options.notdef_glyph || !is_truetype),
    };
    for id in 0..first_glyphs.min(glyphs.room()) {
        glyphs.insert(id as i64)?;
    }
    let mut trees = Trees::default();
    for tag in ["GDEF", "MATH", "COLR", "BASE", "VORG"] {
        trees.extend(described(font, tag)?.map(|table| (tag, table)));
    }
    trees.extend(layout::read(font, "GSUB", options, None)?.map(|gsub| ("GSUB", gsub)));
    let asked = glyphs.clone();
    if let Some(math) = trees.get("MATH") {
        math::add_variants(math, &mut glyphs).map_err(in_table("MATH"))?;
    }
    let with_variants = glyphs.clone();
    if let Some(gsub) = trees.get("GSUB").filter(|_| options.layout_closure) {
        layout::add_substitutes(gsub, &mut glyphs).map_err(in_table("GSUB"))?;
    }
    let with_substitutes = glyphs.clone();
    let layers = trees.get("COLR").map(|colr| colour::add_layers(colr, &mut glyphs));
    let layers = layers.transpose().map_err(in_table("COLR"))?;
    Ok((
        characters,
        trees,
        Steps { asked, with_variants, with_substitutes, with_layers: glyphs, layers },
    ))
}

fn gather_outlines(
    font: &Font,
    glyphs: &mut GlyphSet,
    options: &SubsetOptions,
) -> Result<Outlines> {
    let mut tags = ["glyf", "CFF ", "CFF2"].into_iter().filter(|tag| font.contains(tag));
    match (tags.next(), tags.next()) {
        (Some(one), Some(other)) => {
            let fault =
                Diagnostic::error(format!("the font has outlines in both '{one}' and '{other}'"));
            Err(fault.help(format!("drop one, as with --drop-tables+={}", other.trim_end())).into())
        }
        (Some("glyf"), _) => truetype::Outlines::gather(font, glyphs, options)
            .map(Outlines::TrueType)
            .map_err(in_table("glyf")),
        (Some(tag), _) => {
            let cff = postscript::gather(font, tag, glyphs).map_err(in_table(tag))?;
            Ok(Outlines::PostScript(tag, Box::new(cff)))
        }
        (None, _) => Ok(Outlines::None),
    }
}

/// The outlines, and the tables that have an entry for every glyph.
fn write_glyph_tables(
    font: &Font,
    out: &mut Font,
    outlines: Outlines,
    ids: &Renumbering,
    options: &SubsetOptions,
) -> Result<()> {
    let sources = ids.sources();
    out.set_field("maxp", "numGlyphs", sources.len() as f64)?;
    match outlines {
        Outlines::TrueType(outlines) => {
            let (glyf, loca, is_long) =
                outlines.write(ids, options.hinting).map_err(in_table("glyf"))?;
            out.set_data("glyf", glyf);
            out.set_data("loca", loca);
            out.set_field("head", "indexToLocFormat", f64::from(is_long))?;
        }
        Outlines::PostScript(tag, cff) => out.set_data(
            tag,
            postscript::write(font, *cff, &sources, options).map_err(in_table(tag))?,
        ),
        Outlines::None => drop(out.remove("loca")),
    }
    for tag in font.tags() {
        let data = match tag {
            "hmtx" | "vmtx" => {
                let metrics = by_glyph::metrics(font, tag, &sources)?;
                let (header, field) = if tag == "hmtx" {
                    ("hhea", "numberOfHMetrics")
                } else {
                    ("vhea", "numberOfVMetrics")
                };
                set_if_present(out, header, field, metrics.advance_count() as f64)?;
                compiled(&metrics, tag, out)
            }
            "HVAR" | "VVAR" => {
                let table = &font.table::<Described>(tag)?.0;
                repack_glyph_metrics(table, &Store::read(table.get("VarStore")), &sources)
            }
            "gvar" => truetype::glyph_variations(font, &sources, options),
            "post" => Post::for_other_glyphs(&font.data(tag)?, options.glyph_names)
                .and_then(|post| compiled(&post, tag, out)),
            "hdmx" => {
                by_glyph::device_widths(font, &sources).and_then(|hdmx| compiled(&hdmx, tag, out))
            }
            "LTSH" => by_glyph::linear_thresholds(font, &sources)
                .and_then(|ltsh| compiled(&ltsh, tag, out)),
            "sbix" => by_glyph::bitmaps(font, &sources),
            _ => continue,
        };
        out.set_data(tag, data.map_err(in_table(tag))?);
    }
    Ok(())
}

/// `kern` and `SVG `, which go if they are left empty. `shaped` has the glyphs that text can show.
fn write_other_tables(
    font: &Font,
    out: &mut Font,
    shaped: &Renumbering,
    ids: &Renumbering,
    warnings: &Diagnostics,
) -> Result<()> {
    if font.contains("kern") {
        match by_glyph::kerning(font, shaped, warnings)? {
            Some(kern) => out.insert("kern", kern),
            None => drop(out.remove("kern")),
        }
    }
    if let Some(stored) = font.optional::<Svg>("SVG ")? {
        match svg::subset(&stored, ids).map_err(in_table("SVG "))? {
            svg if svg.0.is_empty() => drop(out.remove("SVG ")),
            svg => out.insert("SVG ", svg),
        }
    }
    Ok(())
}

/// `used_names` has the IDs of the names that features refer to.
fn write_headers(
    out: &mut Font,
    cmap: Cmap,
    mut used_names: Set<u16>,
    options: &SubsetOptions,
) -> Result<()> {
    if out.contains("OS/2") {
        headers::claim_characters(out, &cmap, options)?;
    }
    if options.recalc_average_width {
        set_if_present(out, "OS/2", "xAvgCharWidth", average_width(&*out.table("hmtx")?))?;
    }
    if !options.hinting {
        headers::forget_instructions(out)?;
    }
    if out.contains("cmap") {
        out.insert("cmap", cmap);
    }
    if let Some(names) = out.optional::<Names>("name")? {
        used_names.extend(used_by(out, &["fvar", "STAT", "CPAL"])?);
        out.insert("name", headers::names(&names, &used_names, options));
    }
    Ok(())
}
