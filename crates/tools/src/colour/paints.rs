//! Reads painted colour layers as flat shapes, from the paints that a build makes of them.

use kurbo::Affine;
use punchcut_model::keys::COLOR_LAYERS;
use punchcut_model::{Diagnostic, Diagnostics, Font, Name, Result, Value, limits};
use punchcut_outline::{Shape, placed};

use super::Fill;
use super::palette::{self, Colour, TEXT_COLOUR};
use crate::measure::find;

fn paint<'a>(font: &'a Font, glyph: &str) -> Option<&'a Value> {
    font.lib.get(COLOR_LAYERS)?.get(glyph).filter(|paint| paint.as_dict().is_some())
}

/// The glyphs that have paints, and not palette layers.
pub(super) fn painted(font: &Font) -> impl Iterator<Item = &Name> {
    let all = font.lib.get(COLOR_LAYERS).and_then(Value::as_dict).into_iter().flatten();
    all.filter(|(_, paint)| paint.as_dict().is_some()).map(|(name, _)| name)
}

pub(super) fn fills(font: &Font, glyph: &Name, warnings: &Diagnostics) -> Result<Vec<Fill>> {
    let fail = |message| Err(Diagnostic::error(message).glyph(glyph.clone()).into());
    let (mut fills, mut steps, colours) = (Vec::new(), 0, palette::colours(font));
    let mut pending = Vec::from_iter(paint(font, glyph).map(|root| (root, Affine::IDENTITY)));
    while let Some((next, transform)) = pending.pop() {
        steps += 1;
        if steps > limits::GLYPHS {
            return fail("its colour layers refer to themselves");
        }
        let number = |key| next.get(key).and_then(Value::as_number).unwrap_or(0.0);
        let (name, inner) = (next.get("Glyph").and_then(Value::as_str), next.get("Paint"));
        match (number("Format") as u8, name, inner) {
            (1, ..) => {
                let layers = next.get("Layers").into_iter().flat_map(Value::items);
                pending.extend(layers.rev().map(|layer| (layer, transform)));
            }
            (10, Some(name), Some(fill)) => {
                let layer = font.default_layer();
                let shape = Shape::of_glyph(find(layer, name)?, layer)?;
                let contours = shape.contours().iter().map(|c| placed(c, transform)).collect();
                let stop =
                    fill.get("ColorLine").and_then(|line| line.get("ColorStop")?.items().first());
                if stop.is_some() {
                    let message = "a palette layer has one colour, so a gradient became its first";
                    warnings
                        .push(Diagnostic::warning("flat-gradient", message).glyph(glyph.clone()));
                }
                fills.push(Fill { contours, colour: colour(stop.unwrap_or(fill), &colours) });
            }
            (11, Some(name), _) => pending.extend(paint(font, name).map(|p| (p, transform))),
            (12, _, Some(inner)) => {
                let matrix = next.get("Transform").map_or(&[][..], Value::items);
                let matrix: Vec<_> = matrix.iter().filter_map(Value::as_number).collect();
                let Ok(matrix) = matrix.try_into() else {
                    return fail("a transform needs six numbers");
                };
                pending.push((inner, transform * Affine::new(matrix)));
            }
            (14, _, Some(inner)) => {
                pending.push((inner, transform * Affine::translate((number("dx"), number("dy")))));
            }
            _ => return fail("it has a kind of paint that palette layers cannot show"),
        }
    }
    Ok(fills)
}

fn colour(solid: &Value, colours: &[[u8; 4]]) -> Colour {
    let index = solid.get("PaletteIndex").and_then(Value::as_integer);
    let alpha = solid.get("Alpha").and_then(Value::as_number).unwrap_or(1.0);
    match index.and_then(|index| colours.get(usize::try_from(index).ok()?)) {
        // A shape's own colour states its alpha in the palette and again in the paint.
        Some(&[red, green, blue, own]) => {
            Colour::Direct([red, green, blue, own.min(palette::byte(alpha))])
        }
        None => Colour::Listed(TEXT_COLOUR),
    }
}
