//! Turns coloured drawings into a palette and palette layers.

mod composites;
mod paints;
mod palette;
mod svg;

use std::sync::Arc;

use punchcut_model::{Contour, Diagnostic, Diagnostics, Family, Glyph, Map, Name, Result, Source};
use punchcut_outline::bounds;

pub use self::composites::add_to_composites;
use self::palette::{Colour, PaletteLayer};
pub use self::svg::glyph_name;
use crate::Selection;
use crate::glyph_set::add_glyph;

/// How palette layers are made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ColourOptions {
    /// The glyphs to convert, and the masters whose colour layers are read.
    pub selection: Selection,
    /// The master that gets the palette layers, and whose outline shows where colour does not.
    /// By default each master keeps its own, and SVG drawings go to the default master.
    pub fallback: Option<String>,
    /// Whether shapes of one colour share a layer even if others lie between them.
    pub group: bool,
}

impl Default for ColourOptions {
    fn default() -> Self {
        Self { selection: Selection::default(), fallback: None, group: true }
    }
}

/// A shape in one colour. A drawing lists them from the bottom up.
struct Fill {
    contours: Vec<Contour>,
    colour: Colour,
}

/// The position in the family of the font of a source.
fn font_index(family: &Family, source: &Source) -> Result<usize> {
    family.font(source)?;
    Ok(family.fonts.get_index_of(&source.filename).unwrap_or_default())
}

/// The positions of the fonts of the chosen masters.
fn chosen_fonts(family: &Family, selection: &Selection) -> Result<Vec<usize>> {
    let whole = selection.sources(family)?.into_iter().filter(|source| source.layer.is_none());
    whole.map(|source| font_index(family, source)).collect()
}

impl ColourOptions {
    fn fallback(&self, family: &Family) -> Result<Option<usize>> {
        let Some(name) = &self.fallback else { return Ok(None) };
        let named = Selection { masters: vec![name.clone()], ..Selection::default() };
        Ok(chosen_fonts(family, &named)?.first().copied())
    }
}

/// Gives palette layers to the glyphs that have paints in `plain`, the family as it is built.
/// Returns their names.
pub fn from_paints(
    family: &mut Family,
    plain: &Family,
    options: &ColourOptions,
    warnings: &Diagnostics,
) -> Result<Vec<Name>> {
    let (fallback, mut changed) = (options.fallback(family)?, Vec::new());
    let mut masters = chosen_fonts(family, &options.selection)?;
    masters.retain(|&master| paints::painted(&plain.fonts[master]).next().is_some());
    if masters.is_empty() {
        let fault = family.fault("there is no colour layer to convert");
        return Err(fault.help("paint one in Glyphs, or give a folder with --svg").into());
    }
    masters.truncate(if fallback.is_some() { 1 } else { masters.len() });
    let available = masters.iter().flat_map(|&master| paints::painted(&plain.fonts[master]));
    let names = options.selection.glyph_names(available.cloned().collect())?;
    for master in masters {
        for name in &names {
            let fills = paints::fills(&plain.fonts[master], name, warnings)?;
            let layers = stack(name, fills, options.group, warnings);
            if palette::add_layers(family, fallback.unwrap_or(master), name, layers, warnings)? {
                changed.push(name.clone());
            }
        }
    }
    Ok(changed)
}

/// Gives palette layers to the glyphs that `drawings` has SVG text for, and adds those that are
/// missing. Returns their names.
pub fn from_svg(
    family: &mut Family,
    drawings: &Map<Name, (std::path::PathBuf, String)>,
    options: &ColourOptions,
    warnings: &Diagnostics,
) -> Result<Vec<Name>> {
    let default = font_index(family, family.default_source()?)?;
    let (master, mut changed) = (options.fallback(family)?.unwrap_or(default), Vec::new());
    for name in options.selection.glyph_names(drawings.keys().cloned().collect())? {
        let (file, text) = &drawings[&name];
        let warn = |warning: Diagnostic| warnings.push(warning.file(file));
        let (fills, width) = svg::read(text, &family.fonts[master].info, &warn)
            .map_err(|error| error.map(|fault| fault.file(file)))?;
        if !family.fonts[master].default_layer().contains(&name) {
            add_plain(family, &name, &fills, width)?;
        }
        let layers = stack(&name, fills, options.group, warnings);
        if palette::add_layers(family, master, &name, layers, warnings)? {
            changed.push(name);
        }
    }
    Ok(changed)
}

/// Adds a glyph to every master, with all of its shapes as the outline to fall back on.
fn add_plain(family: &mut Family, name: &Name, fills: &[Fill], width: f64) -> Result<()> {
    let mut glyph = Glyph::new(name.clone());
    glyph.width = width;
    glyph.contours = fills.iter().flat_map(|fill| fill.contours.clone()).collect();
    let taken = crate::unicodes::character_map(family.layer(family.default_source()?)?)?;
    glyph.unicodes.extend(crate::unicodes::code_point_for(name).filter(|c| !taken.contains_key(c)));
    let lacking = family.fonts.values_mut().filter(|font| !font.default_layer().contains(name));
    lacking.into_iter().try_for_each(|font| add_glyph(Arc::make_mut(font), glyph.clone()))
}

/// One layer for each shape, or for each colour if they are to be grouped.
fn stack(name: &Name, fills: Vec<Fill>, group: bool, warnings: &Diagnostics) -> Vec<PaletteLayer> {
    let mut layers = Vec::<PaletteLayer>::new();
    for Fill { contours, colour } in fills {
        let Some(shared) = layers.iter().position(|layer| group && layer.colour == colour) else {
            layers.push(PaletteLayer { contours, ..PaletteLayer::new(colour) });
            continue;
        };
        if layers[shared + 1..].iter().any(|above| overlap(&above.contours, &contours)) {
            let message = "grouping by colour puts a shape under one that it covered";
            let warning = Diagnostic::warning("colour-order", message).glyph(name.clone());
            warnings.push(warning.help("keep the shapes apart with --no-group"));
        }
        layers[shared].contours.extend(contours);
    }
    layers
}

/// Whether two shapes share any ink, as far as a grid over their common bounds shows.
fn overlap(a: &[Contour], b: &[Contour]) -> bool {
    const STEPS: u8 = 40;
    use kurbo::Shape;
    let [a_path, b_path] = [a, b].map(punchcut_outline::to_path);
    let touches = |contour: &Contour| {
        let frames = bounds(a).zip(bounds(std::slice::from_ref(contour)));
        let Some(common) = frames.map(|(a, b)| a.intersect(b)).filter(|c| c.area() > 0.0) else {
            return false;
        };
        let share = |step: u8| (f64::from(step) + 0.5) / f64::from(STEPS);
        let at = |x, y| common.origin() + (common.width() * share(x), common.height() * share(y));
        let mut grid = (0..STEPS).flat_map(|x| (0..STEPS).map(move |y| at(x, y)));
        grid.any(|point| a_path.contains(point) && b_path.contains(point))
    };
    b.iter().any(touches)
}
