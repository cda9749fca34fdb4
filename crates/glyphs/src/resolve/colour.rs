//! Colour layers become glyphs of their own, with the lib entries that ufo2ft makes `COLR` from.

use kurbo::{Affine, Point, Rect, Vec2};
use punchcut_model::{Component, Diagnostic, Dict, Font, Map, Name, Result, Value};

use super::working_glyph::{Drawing, WorkingGlyph, WorkingGlyphs};
use crate::document::{Document, is_path};
use crate::value::{self, Fields, array_at, dict};
use crate::{keys, settings};

/// For each master: the layers by glyph, and the colours that paints add to every palette.
pub struct Colors(Vec<(Dict, Vec<[f64; 4]>)>);

impl Colors {
    pub fn add_to(&self, master: usize, font: &mut Font) {
        let (layers, added) = &self.0[master];
        if !added.is_empty() {
            let palettes = array_at(&mut font.lib, keys::COLOR_PALETTES);
            palettes.resize(palettes.len().max(1), Value::Array(Vec::new()));
            for palette in palettes {
                *palette = palette
                    .items()
                    .iter()
                    .cloned()
                    .chain(added.iter().map(|&c| Value::from_iter(c)))
                    .collect();
            }
        }
        font.lib.extend(
            (!layers.is_empty()).then(|| (keys::COLOR_LAYERS.into(), layers.clone().into())),
        );
    }
}

fn suffix(number: usize) -> String {
    format!(".color{number}")
}

fn palette_layers<'s, 'a>(
    working: &'s WorkingGlyph<'a>,
    master: usize,
) -> impl Iterator<Item = &'s Drawing<'a>> {
    working.drawings.iter().filter(move |Drawing { layer, glyph }| {
        let has_shapes = !glyph.contours.is_empty() || !glyph.components.is_empty();
        layer.master == master
            && layer.role.palette_index.is_some()
            && layer.role.intermediate.is_none()
            && has_shapes
    })
}

/// Adds a glyph to `working_glyphs` for each colour layer.
pub fn separate(document: &Document, working_glyphs: &mut WorkingGlyphs<'_>) -> Result<Colors> {
    let mut colors = Colors(vec![Default::default(); document.masters.len()]);
    let palettes = document.font().parameter("Color Palettes");
    let first = palettes.and_then(|all| all.get("palettes").unwrap_or(all).items().first());
    let listed = first.map_or(0, |palette| palette.get("colors").unwrap_or(palette).items().len());
    for index in 0..document.glyphs.len() {
        let working = &working_glyphs.all[index];
        let is_colored =
            |d: &Drawing<'_>| d.layer.role.painted || d.layer.role.palette_index.is_some();
        if !working.drawings.iter().any(is_colored) {
            continue;
        }
        let mut parts = Map::default();
        for (master, (layers, added)) in colors.0.iter_mut().enumerate() {
            let mut splitter = Splitter {
                document,
                working_glyphs,
                working,
                master,
                parts: &mut parts,
                listed,
                added,
            };
            let found = splitter
                .palette_layers()
                .map_or_else(|| splitter.paints(), |list| Ok(Some(list)))?;
            layers.extend(found.map(|found| (working.name.clone(), found)));
        }
        let derived: Vec<_> = parts
            .into_iter()
            .map(|(number, drawings)| working.derive(&suffix(number), drawings))
            .collect();
        working_glyphs.all.extend(derived);
    }
    Ok(colors)
}

/// Splits one glyph in one master.
struct Splitter<'s, 'a> {
    document: &'s Document,
    working_glyphs: &'s WorkingGlyphs<'a>,
    working: &'s WorkingGlyph<'a>,
    master: usize,
    /// The drawings of the new glyphs, by their number.
    parts: &'s mut Map<usize, Vec<Drawing<'a>>>,
    /// How many colours the palettes list.
    listed: usize,
    added: &'s mut Vec<[f64; 4]>,
}

impl<'a> Splitter<'_, 'a> {
    fn add_part(&mut self, number: usize, mut drawing: Drawing<'a>) -> Name {
        let layer = drawing.layer.to_mut();
        layer.is_master = layer.role.intermediate.is_none();
        layer.role.palette_index = None;
        self.parts.entry(number).or_default().push(drawing);
        [&self.working.name, &*suffix(number)].into_iter().collect()
    }

    /// The drawing with each component pointed at its base's layer of the same colour.
    fn recolored(&self, drawing: &Drawing<'a>) -> Drawing<'a> {
        let color = drawing.layer.role.palette_index;
        let mut drawing = drawing.clone();
        for component in &mut drawing.glyph.components {
            let Some(base) =
                self.working_glyphs.get(&component.base).filter(|base| base.entry.exports)
            else {
                continue;
            };
            let same = palette_layers(base, self.master)
                .enumerate()
                .find(|(_, d)| d.layer.role.palette_index == color);
            if let Some((number, _)) = same.filter(|(_, same)| !same.layer.is_master) {
                component.base = [&base.name, &*suffix(number)].into_iter().collect();
            }
        }
        drawing
    }

    fn palette_layers(&mut self) -> Option<Value> {
        let working = self.working;
        let layers: Vec<_> =
            palette_layers(working, self.master).filter(|_| working.entry.exports).collect();
        let mut list = Vec::new();
        for (number, drawing) in layers.iter().enumerate() {
            let color = drawing.layer.role.palette_index;
            let name = match drawing.layer.is_master {
                true => working.name.clone(),
                false => self.add_part(number, self.recolored(drawing)),
            };
            // The nth intermediate layer of a colour at a location belongs to the nth layer of it.
            let rank = layers[..number]
                .iter()
                .filter(|other| other.layer.role.palette_index == color)
                .count();
            let alike = |other: &&Drawing<'_>| {
                other.layer.master == drawing.layer.master
                    && other.layer.role.palette_index == color
            };
            let between: Vec<_> = working
                .drawings
                .iter()
                .filter(alike)
                .filter(|d| d.layer.role.intermediate.is_some())
                .collect();
            for (at, other) in between.iter().enumerate().filter(|_| !drawing.layer.is_master) {
                if between[..at]
                    .iter()
                    .filter(|earlier| earlier.layer.role == other.layer.role)
                    .count()
                    == rank
                {
                    self.add_part(number, self.recolored(other));
                }
            }
            list.push(Value::Array(vec![(*name).into(), i64::from(color?).into()]));
        }
        (!list.is_empty()).then_some(Value::Array(list))
    }

    fn paints(&mut self) -> Result<Option<Value>> {
        let (working, master) = (self.working, self.master);
        let is_painted =
            |drawing: &&Drawing<'_>| drawing.layer.master == master && drawing.layer.role.painted;
        let mut paints = Vec::new();
        for drawing in working.drawings.iter().filter(is_painted) {
            let stored = working.entry.file.parse_all(drawing.layer.span.clone())?;
            let styles = stored.list("shapes").iter().filter(|shape| is_path(shape));
            let styles =
                styles.map(|path| path.get("attr").map_or(dict([]), |attr| attr.to_value()));
            let paths: Vec<_> = styles.zip(&drawing.glyph.contours).collect();
            let runs: Vec<_> = paths.chunk_by(|a, b| a.0 == b.0).collect();
            let is_whole = runs.len() == 1 && drawing.glyph.components.is_empty();
            for run in runs {
                let mut part = drawing.clone();
                part.glyph.components.clear();
                part.glyph.contours = run.iter().map(|&(_, contour)| contour.clone()).collect();
                part.glyph.anchors.retain(|_| is_whole);
                let bounds = punchcut_outline::bounds(&part.glyph.contours).unwrap_or_default();
                let style = &run[0].0;
                let is_stroked = style.get("gradient").or(style.get("fillColor")).is_none();
                if is_stroked {
                    let width = style.number("strokeWidth").unwrap_or(1.0);
                    part.glyph.contours = punchcut_outline::stroke(&part.glyph.contours, width);
                }
                let paint = if is_stroked {
                    self.solid(style.get("strokeColor"))
                } else {
                    self.fill(style, bounds)
                };
                let paint = paint.ok_or_else(|| {
                    let fault = Diagnostic::error(
                        "a shape in a colour layer has a fill that is not supported",
                    );
                    self.document.place_layer(
                        fault.help("use a colour, or a linear or radial gradient"),
                        working.entry,
                        &drawing.layer,
                    )
                })?;
                let is_itself = is_whole && !is_stroked && drawing.layer.is_master;
                let name = if is_itself {
                    working.name.clone()
                } else {
                    self.add_part(paints.len(), part)
                };
                paints.push(clipped(&name, paint));
            }
            let working_glyphs = self.working_glyphs;
            let has_paint = |part: &Component| {
                working_glyphs
                    .get(&part.base)
                    .is_some_and(|base| base.drawings.iter().any(|d| is_painted(&d)))
            };
            for run in drawing.glyph.components.chunk_by(|a, b| !has_paint(a) && !has_paint(b)) {
                if has_paint(&run[0]) {
                    paints.push(placed_paint(&run[0].base, run[0].transform));
                    continue;
                }
                let mut part = drawing.clone();
                (part.glyph.contours, part.glyph.components) = (Vec::new(), run.to_vec());
                let name = self.add_part(paints.len(), part);
                paints.extend(self.solid(None).map(|paint| clipped(&name, paint)));
            }
        }
        Ok((!paints.is_empty())
            .then(|| dict([("Format", 1.into()), ("Layers", Value::Array(paints))])))
    }

    /// With no colour, that of the text.
    fn solid(&mut self, color: Option<&Value>) -> Option<Value> {
        let text_color = [("PaletteIndex", 0xFFFF.into()), ("Alpha", 1.into())];
        let [index, alpha] = color.map_or(Some(text_color), |color| self.entry(color))?;
        Some(dict([("Format", 2.into()), index, alpha]))
    }

    /// The palette index and alpha of a colour.
    fn entry(&mut self, color: &Value) -> Option<[(&'static str, Value); 2]> {
        let (index, alpha) = match color.items() {
            [kind, index, alpha] if kind.as_str() == Some("p") => {
                (value::number(index)? as usize, value::number(alpha)?)
            }
            _ => {
                let color = settings::color(color, self.document.format)?;
                let index =
                    self.added.iter().position(|&other| other == color).unwrap_or(self.added.len());
                self.added.extend((index == self.added.len()).then_some(color));
                (self.listed + index, color[3])
            }
        };
        Some([("PaletteIndex", (index as i64).into()), ("Alpha", alpha.into())])
    }

    fn fill(&mut self, style: &Value, bounds: Rect) -> Option<Value> {
        let Some(gradient) = style.get("gradient") else {
            return self.solid(style.get("fillColor"));
        };
        let stop = |stop: &Value| {
            let [index, alpha] = self.entry(stop.items().first()?)?;
            Some(dict([("StopOffset", stop.items().get(1)?.clone()), index, alpha]))
        };
        let stops = gradient.list("colors").iter().map(stop).collect::<Option<Value>>()?;
        let extend = gradient.text("extend").unwrap_or("pad".into());
        let line = ("ColorLine", dict([("Extend", (*extend).into()), ("ColorStop", stops)]));
        let point = |key| match gradient.list(key) {
            [x, y] => Some(
                bounds.origin()
                    + Vec2::new(
                        bounds.width() * value::number(x)?,
                        bounds.height() * value::number(y)?,
                    ),
            ),
            _ => None,
        };
        let start = point("start")?;
        let (format, rest) = match gradient.text("type").as_deref() {
            None => {
                let end = point("end")?;
                (
                    4,
                    [
                        ("x1", end.x),
                        ("y1", end.y),
                        ("x2", start.x + (end.y - start.y)),
                        ("y2", start.y - (end.x - start.x)),
                    ],
                )
            }
            Some("circle" | "radial") => {
                let corners = [bounds.x0, bounds.x1]
                    .map(|x| [bounds.y0, bounds.y1].map(|y| start.distance(Point::new(x, y))));
                (
                    6,
                    [
                        ("x1", start.x),
                        ("y1", start.y),
                        ("r0", 0.0),
                        ("r1", corners.into_iter().flatten().fold(0.0, f64::max)),
                    ],
                )
            }
            Some(_) => return None,
        };
        let numbers = [("x0", start.x), ("y0", start.y)]
            .into_iter()
            .chain(rest)
            .map(|(key, value)| (key, value.into()));
        let entries = [("Format", Value::Integer(format)), line].into_iter().chain(numbers);
        Some(Value::Dict(entries.map(|(key, value)| (key.into(), value)).collect()))
    }
}

fn clipped(glyph: &str, paint: Value) -> Value {
    dict([("Format", 10.into()), ("Glyph", glyph.into()), ("Paint", paint)])
}

fn placed_paint(base: &str, transform: Affine) -> Value {
    let paint = dict([("Format", 11.into()), ("Glyph", base.into())]);
    match transform.as_coeffs() {
        [1.0, 0.0, 0.0, 1.0, 0.0, 0.0] => paint,
        [1.0, 0.0, 0.0, 1.0, x, y] => {
            dict([("Format", 14.into()), ("Paint", paint), ("dx", x.into()), ("dy", y.into())])
        }
        matrix => {
            dict([("Format", 12.into()), ("Paint", paint), ("Transform", Value::from_iter(matrix))])
        }
    }
}
