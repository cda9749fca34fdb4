//! The lib and user data keys that glyphsLib gives to Glyphs data.

pub use punchcut_model::keys::{COLOR_LAYERS, COLOR_PALETTES, MARK_COLOR, USE_PRODUCTION_NAMES};

pub const PREFIX: &str = "com.schriftgestaltung.";
pub const PARAMETER_PREFIX: &str = "com.schriftgestaltung.customParameter.";
pub const INSTANCE_PARAMETERS: &str = "com.schriftgestaltung.customParameters";
pub const INSTANCE_PROPERTIES: &str = "com.schriftgestaltung.properties";
pub const INSTANCE_EXPORT: &str = "com.schriftgestaltung.export";
pub const MASTER_ID: &str = "com.schriftgestaltung.fontMasterID";

pub const CATEGORY: &str = "com.schriftgestaltung.Glyphs.category";
pub const SUB_CATEGORY: &str = "com.schriftgestaltung.Glyphs.subCategory";
pub const SCRIPT: &str = "com.schriftgestaltung.Glyphs.script";
pub const SHAPE_ORDER: &str = "com.schriftgestaltung.Glyphs.shapeOrder";
pub const EXPORT: &str = "com.schriftgestaltung.Glyphs.Export";
pub const ORIGINAL_WIDTH: &str = "com.schriftgestaltung.Glyphs.originalWidth";
pub const ORIGINAL_CATEGORIES: &str = "com.schriftgestaltung.Glyphs.originalOpenTypeCategory";
pub const ORIGINAL_FEATURES: &str = "com.schriftgestaltung.Glyphs.originalFeatureCode";
pub const ORIGINAL_GROUPS: &str = "com.schriftgestaltung.Glyphs.originalKerningGroups";
pub const PLAIN_GROUPS: &str = "com.schriftgestaltung.Glyphs.groupsNotInFeature";
pub const GLYPH_USER_DATA: &str = "com.schriftgestaltung.Glyphs.glyphUserData";
pub const UFO_DATA: &str = "com.schriftgestaltung.Glyphs.ufoData";
pub const UFO_FILENAME: &str = "com.schriftgestaltung.Glyphs.ufoFilename";
pub const FULL_FILENAME: &str = "com.schriftgestaltung.Glyphs.fullFilename";

pub const BACKGROUND_LAYER: &str = "public.background";
pub const META_TABLE: &str = "public.openTypeMeta";
pub const VARIATION_SEQUENCES: &str = "public.unicodeVariationSequences";
pub const VERTICAL_ORIGIN: &str = "public.verticalOrigin";
pub const EMPTY_NOT_SPARSE: &str = "com.github.googlei18n.ufo2ft.instantiator.emptyNotSparse";
pub const RULE_FEATURE: &str = "com.github.fonttools.varLib.featureVarsFeatureTag";

/// In a master's user data: the info, lib entries and groups that Glyphs has no place for.
pub const CARRIED: &str = "org.punchcut.carried";

/// What the name of an alternate glyph has after the name of its base.
pub const BRACKET: &str = ".BRACKET.";

/// Whether user data under `key` passes to a lib as it is.
pub fn is_plain(key: &str) -> bool {
    !key.starts_with(PREFIX) && !key.starts_with("public.") && key != CARRIED
}
