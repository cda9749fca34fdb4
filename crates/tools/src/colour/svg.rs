//! Reads an SVG file as flat shapes.

use kurbo::Affine;
use punchcut_model::{Contour, Diagnostic, Glyph, Info, Name, Result, limits, round};
use punchcut_outline::{GlyphPen, Pen, Shape, Transform, correct_direction, is_clockwise, reverse};
use usvg::tiny_skia_path::{Path, PathSegment};
use usvg::{FillRule, Group, Node, Options, Paint, PaintOrder, Resolvers, Tree};

use super::Fill;
use super::palette::{Colour, byte};

/// The glyph that a file is for. As in a UFO, an underscore after a capital may mark its case.
pub fn glyph_name(stem: &str, exists: impl Fn(&str) -> bool) -> Name {
    let mut after_capital = false;
    let keeps = |&c: &char| !(std::mem::replace(&mut after_capital, c.is_uppercase()) && c == '_');
    let plain: String = stem.chars().filter(keeps).collect();
    let is_marked =
        stem.split('_').next_back().is_some_and(|last| !last.contains(char::is_uppercase));
    if !exists(stem) && (exists(&plain) || is_marked) { plain.into() } else { stem.into() }
}

/// The shapes and the width of a picture that reaches from the ascender down to the descender.
pub(super) fn read(text: &str, info: &Info, warn: &dyn Fn(Diagnostic)) -> Result<(Vec<Fill>, f64)> {
    // Images are left out, so a picture never makes punchcut read another file.
    let mut resolvers = Resolvers::default();
    resolvers.image_href.resolve_data = Box::new(|_, _, _, _| None);
    resolvers.image_href.resolve_string = Box::new(|_, _, _| None);
    let options = Options { max_depth: limits::NESTING_DEPTH as u32, ..Options::default() };
    let tree = Tree::from_str(text, &options, &resolvers)
        .map_err(|error| Diagnostic::error(format!("this is not SVG that can be read: {error}")))?;
    let em = info.number("unitsPerEm").unwrap_or(1000.0);
    let top = info.number("ascender").unwrap_or(0.8 * em);
    let height = Some(top - info.number("descender").unwrap_or(top - em)).filter(|&h| h > 0.0);
    let scale = height.unwrap_or(em) / f64::from(tree.size().height());
    let frame = Affine::new([scale, 0.0, 0.0, -scale, 0.0, top]);
    let mut reader = Reader { frame, warn, fills: Vec::new() };
    if text.contains("<text") || text.contains("<image") {
        reader.leave_out("text and images");
    }
    reader.group(tree.root(), 1.0);
    Ok((reader.fills, round(f64::from(tree.size().width()) * scale)))
}

struct Reader<'a> {
    /// From the picture to font units.
    frame: Affine,
    warn: &'a dyn Fn(Diagnostic),
    fills: Vec<Fill>,
}

impl Reader<'_> {
    fn leave_out(&self, what: &str) {
        let message = format!("palette layers cannot show {what}");
        (self.warn)(
            Diagnostic::warning("svg-left-out", message).help("turn them into plain paths"),
        );
    }

    fn group(&mut self, group: &Group, opacity: f32) {
        if group.clip_path().is_some() || group.mask().is_some() || !group.filters().is_empty() {
            self.leave_out("clipping, masks or filters");
        }
        let opacity = opacity * group.opacity().get();
        for node in group.children() {
            match node {
                Node::Group(inner) => self.group(inner, opacity),
                Node::Path(path) if path.is_visible() => self.path(path, opacity),
                _ => {}
            }
        }
    }

    fn path(&mut self, path: &usvg::Path, opacity: f32) {
        let at = path.abs_transform();
        let transform =
            self.frame * Affine::new([at.sx, at.ky, at.kx, at.sy, at.tx, at.ty].map(f64::from));
        let fill = path.fill().and_then(|fill| {
            let contours = contours(path.data(), transform, fill.rule());
            Some(Fill {
                contours,
                colour: self.colour(fill.paint(), opacity * fill.opacity().get())?,
            })
        });
        let stroke = path.stroke().and_then(|stroke| {
            let (pen, detail) =
                (stroke.to_tiny_skia(), transform.determinant().abs().sqrt() as f32);
            let dashed = pen.dash.as_ref().and_then(|dash| path.data().dash(dash, detail));
            let outline = dashed.as_ref().unwrap_or(path.data()).stroke(&pen, detail)?;
            let colour = self.colour(stroke.paint(), opacity * stroke.opacity().get())?;
            Some(Fill { contours: contours(&outline, transform, FillRule::NonZero), colour })
        });
        let both = match path.paint_order() {
            PaintOrder::FillAndStroke => [fill, stroke],
            PaintOrder::StrokeAndFill => [stroke, fill],
        };
        self.fills.extend(both.into_iter().flatten().filter(|fill| !fill.contours.is_empty()));
    }

    fn colour(&self, paint: &Paint, opacity: f32) -> Option<Colour> {
        let stops = match paint {
            Paint::Color(colour) => return Some(direct(*colour, opacity)),
            Paint::LinearGradient(gradient) => gradient.stops(),
            Paint::RadialGradient(gradient) => gradient.stops(),
            Paint::Pattern(_) => &[],
        };
        self.leave_out("patterns, or more than the first colour of a gradient");
        stops.first().map(|stop| direct(stop.color(), opacity * stop.opacity().get()))
    }
}

fn direct(colour: usvg::Color, opacity: f32) -> Colour {
    Colour::Direct([colour.red, colour.green, colour.blue, byte(opacity.into())])
}

/// Closed contours whose outermost run counter-clockwise, so that shapes can share a layer.
fn contours(path: &Path, transform: Affine, rule: FillRule) -> Vec<Contour> {
    let mut glyph = Glyph::default();
    let (mut pen, mut is_open) = (GlyphPen::new(&mut glyph), false);
    let at = |p: usvg::tiny_skia_path::Point| transform * kurbo::Point::new(p.x.into(), p.y.into());
    let mut last = kurbo::Point::ZERO;
    for segment in path.segments().chain([PathSegment::Close]) {
        if matches!(segment, PathSegment::MoveTo(_) | PathSegment::Close)
            && std::mem::take(&mut is_open)
        {
            pen.close_path();
        }
        last = match segment {
            PathSegment::MoveTo(to) => {
                is_open = true;
                pen.move_to(at(to));
                at(to)
            }
            PathSegment::LineTo(to) => {
                pen.line_to(at(to));
                at(to)
            }
            PathSegment::QuadTo(control, to) => {
                let cubic = kurbo::QuadBez::new(last, at(control), at(to)).raise();
                pen.curve_to(&[cubic.p1, cubic.p2], cubic.p3);
                cubic.p3
            }
            PathSegment::CubicTo(a, b, to) => {
                pen.curve_to(&[at(a), at(b)], at(to));
                at(to)
            }
            PathSegment::Close => last,
        };
    }
    let mut contours = glyph.contours;
    contours.iter_mut().for_each(Transform::round);
    let area = |contour: &Contour| Shape::of_contour(contour).area().abs();
    contours.retain(|contour| contour.points.len() > 2);
    if rule == FillRule::EvenOdd {
        correct_direction(&mut contours, false);
    } else if contours.iter().max_by(|a, b| area(a).total_cmp(&area(b))).is_some_and(is_clockwise) {
        contours.iter_mut().for_each(reverse);
    }
    contours
}
