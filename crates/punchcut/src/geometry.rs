//! Drawing, measuring and transforming glyphs and their parts.
//!
//! ```
//! use punchcut::geometry::{GlyphPen, Margin, Pen, Transform};
//! use punchcut::model::{Glyph, Layer};
//!
//! let mut glyph = Glyph::new("wedge");
//! let mut pen = GlyphPen::new(&mut glyph);
//! pen.move_to((0.0, 0.0).into());
//! pen.line_to((100.0, 0.0).into());
//! pen.line_to((0.0, 100.0).into());
//! pen.close_path();
//! glyph.move_by(20.0, 0.0);
//! assert_eq!(Margin::Left.of(&glyph, &Layer::default())?, Some(20.0));
//! # Ok::<(), punchcut::Error>(())
//! ```

pub use kurbo::{Affine, Point, Rect, Vec2};
pub use punchcut_outline::{
    Draw, FillRule, GlyphPen, Margin, Pen, PointPen, Shape, Transform, is_clockwise, reverse,
    set_start_point, sort_contours,
};
pub use punchcut_tools::correct_direction;
