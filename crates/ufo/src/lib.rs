//! [UFO](https://unifiedfontobject.org) 1, 2 and 3, as a folder or zipped, and the
//! designspace documents that join UFOs into a family.

pub mod designspace;
pub mod documents;
mod files;
pub mod glif;
pub mod glif_nodes;
mod legacy_groups;
mod legacy_info;
mod overwrite;
mod plan;
mod plan_layers;
mod read;
mod refresh;
mod save;
mod validity;

pub use read::read;
pub use refresh::{adopt_glyphs, forget_glyph};
pub use save::stage;
pub use save::{is_at, storage_of};

const METAINFO: &str = "metainfo.plist";
const FONTINFO: &str = "fontinfo.plist";
const GROUPS: &str = "groups.plist";
const KERNING: &str = "kerning.plist";
const LIB: &str = "lib.plist";
const FEATURES: &str = "features.fea";
const LAYER_CONTENTS: &str = "layercontents.plist";
const CONTENTS: &str = "contents.plist";
const LAYER_INFO: &str = "layerinfo.plist";
const DEFAULT_GLYPHS: &str = "glyphs";
const DATA: &str = "data";
const IMAGES: &str = "images";

/// A major version of the UFO specification.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum UfoVersion {
    /// UFO 1, which has no feature code.
    V1 = 1,
    /// UFO 2, which has one layer.
    V2 = 2,
    /// UFO 3.
    #[default]
    V3 = 3,
}

/// How to write UFOs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Writing {
    /// Without one, a UFO keeps its own version and a new one is version 3.
    pub version: Option<UfoVersion>,
    /// Whether values that the specification forbids are written all the same, with a warning.
    pub unchecked: bool,
}
