//! Lib keys and name prefixes that more than one crate reads.

pub const KERN1_PREFIX: &str = "public.kern1.";
pub const KERN2_PREFIX: &str = "public.kern2.";
pub const DEFAULT_LAYER: &str = "public.default";

pub const CATEGORIES: &str = "public.openTypeCategories";
pub const FONT_INFO: &str = "public.fontInfo";
pub const GLYPH_ORDER: &str = "public.glyphOrder";
pub const MARK_COLOR: &str = "public.markColor";
pub const OBJECT_LIBS: &str = "public.objectLibs";
pub const POSTSCRIPT_NAMES: &str = "public.postscriptNames";
pub const SKIP_EXPORT: &str = "public.skipExportGlyphs";

/// The mark attachment class of each mark that has one, by glyph name.
pub const MARK_CLASSES: &str = "org.punchcut.markAttachmentClasses";

pub const COLOR_LAYERS: &str = "com.github.googlei18n.ufo2ft.colorLayers";
pub const COLOR_LAYER_MAPPING: &str = "com.github.googlei18n.ufo2ft.colorLayerMapping";
pub const COLOR_PALETTES: &str = "com.github.googlei18n.ufo2ft.colorPalettes";
pub const FEATURE_WRITERS: &str = "com.github.googlei18n.ufo2ft.featureWriters";
pub const KEEP_GLYPH_NAMES: &str = "com.github.googlei18n.ufo2ft.keepGlyphNames";
pub const USE_PRODUCTION_NAMES: &str = "com.github.googlei18n.ufo2ft.useProductionNames";
pub const FILTERS: &str = "com.github.googlei18n.ufo2ft.filters";

/// The boxes outside which a colour glyph paints nothing.
#[doc(hidden)]
pub const COLOR_CLIP_BOXES: &str = "com.github.googlei18n.ufo2ft.colrClipBoxes";
/// The constants of the `MATH` table, as the MATH plug-in of Glyphs stores them.
#[doc(hidden)]
pub const MATH_CONSTANTS: &str = "com.nagwa.MATHPlugin.constants";
/// The names of the glyphs that are extended shapes in `MATH`.
#[doc(hidden)]
pub const MATH_EXTENDED_SHAPES: &str = "com.nagwa.MATHPlugin.extendedShape";
/// In a glyph's lib: its larger variants, and the parts from which it is put together.
#[doc(hidden)]
pub const MATH_VARIANTS: &str = "com.nagwa.MATHPlugin.variants";
/// In a glyph's lib: a list of pictures. Each has `data`, `x`, `y`, `xScale` and `yScale`, and a
/// bitmap also has the `size` of the em in pixels.
#[doc(hidden)]
pub const IMAGES: &str = "org.punchcut.images";
/// In a glyph's lib while it is built: PostScript stems, each a kind and its two edges. The kind is
/// `hstem`, `vstem`, or for a ghost, whose edges are the same, `top` or `bottom`.
#[doc(hidden)]
pub const STEMS: &str = "org.punchcut.stems";
