//! One master or instance: the contents of a UFO.

use std::path::PathBuf;

use crate::{Dict, Info, Layer, Lazy, Map, Name, Origin, keys};

/// Values by first and second member, each a glyph or a `public.kern1.` or `public.kern2.` group.
pub type Kerning = Map<(Name, Name), f64>;

/// Glyph names by group name.
pub type Groups = Map<Name, Vec<Name>>;

/// Feature code in Adobe's syntax.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Features {
    /// The code, with its `include` statements as they are written.
    pub text: String,
    /// The file that messages name.
    pub file: Option<PathBuf>,
    /// The folder that relative `include` paths start from.
    pub include_dir: Option<PathBuf>,
    /// Included files that an edit has changed and that are not saved yet: the text as it was
    /// read, and as it is now.
    #[doc(hidden)]
    pub edited_includes: Map<PathBuf, (String, String)>,
    /// For an instance whose masters have different rules, the code of each master with its share.
    /// A build then blends the values of these, in place of compiling `text`.
    #[doc(hidden)]
    pub blend: Vec<(String, f64)>,
}

/// One master or instance: all that a UFO holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Font {
    /// Where the font was read from.
    pub path: Option<PathBuf>,
    /// Names, metrics and other facts about the whole font.
    pub info: Info,
    /// Never empty.
    pub layers: Vec<Layer>,
    /// The position of the default layer in `layers`.
    pub default_layer_index: usize,
    /// Named lists of glyphs, kerning groups among them.
    pub groups: Groups,
    /// The kerning of horizontal text.
    pub kerning: Kerning,
    /// The hand-written feature code.
    pub features: Features,
    /// Settings and other data, by reversed domain name.
    pub lib: Dict,
    /// The files under `data/`, by their path there, with forward slashes.
    pub data: Map<String, Lazy<Vec<u8>>>,
    /// The files under `images/`, by name.
    pub images: Map<String, Lazy<Vec<u8>>>,
    #[doc(hidden)]
    pub origin: Origin,
}

impl Default for Font {
    fn default() -> Self {
        Self {
            path: None,
            info: Info::default(),
            layers: vec![Layer::new(keys::DEFAULT_LAYER)],
            default_layer_index: 0,
            groups: Groups::default(),
            kerning: Kerning::default(),
            features: Features::default(),
            lib: Dict::default(),
            data: Map::default(),
            images: Map::default(),
            origin: Origin::default(),
        }
    }
}

impl Font {
    /// What messages call a group: in a Glyphs source a kerning group is `@A`, as in that editor.
    #[doc(hidden)]
    pub fn group_label(&self, group: &str) -> String {
        let kind = self.path.as_deref().and_then(|path| path.extension()).unwrap_or_default();
        let is_ufo = ["ufo", "ufoz"].iter().any(|ufo| kind.eq_ignore_ascii_case(ufo));
        // A master as opened has its ID. One that is ready to build has only its feature code's file.
        let code_file = self.features.file.as_deref().map(|file| file.to_string_lossy());
        let is_in_glyphs = !is_ufo
            && (self.lib.contains_key("com.schriftgestaltung.fontMasterID")
                || code_file.is_some_and(|file| file.contains(".glyphs")));
        let prefixes = [crate::keys::KERN1_PREFIX, crate::keys::KERN2_PREFIX];
        match prefixes.iter().find_map(|prefix| group.strip_prefix(prefix)) {
            Some(own) if is_in_glyphs => format!("@{own}"),
            _ => group.to_owned(),
        }
    }

    /// The layer whose glyphs a font is built from.
    pub fn default_layer(&self) -> &Layer {
        &self.layers[self.default_layer_index]
    }

    /// The default layer, to edit.
    pub fn default_layer_mut(&mut self) -> &mut Layer {
        &mut self.layers[self.default_layer_index]
    }

    /// The layer called `name`.
    pub fn layer(&self, name: &str) -> Option<&Layer> {
        self.layers.iter().find(|layer| layer.name == name)
    }

    /// The layer called `name`, to edit.
    pub fn layer_mut(&mut self, name: &str) -> Option<&mut Layer> {
        self.layers.iter_mut().find(|layer| layer.name == name)
    }
}
