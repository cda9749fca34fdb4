//! A designspace together with its masters.

use std::path::PathBuf;
use std::sync::Arc;

use crate::{Designspace, Diagnostic, Font, Layer, Map, Origin, Position, Result, Source};

/// What every source opens as. A lone UFO is a family with one master and no axes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Family {
    /// Where the family was read from.
    pub path: Option<PathBuf>,
    /// The axes, and where the masters and instances lie.
    pub designspace: Designspace,
    /// The fonts by [`Source::filename`]. Several sources may be layers of one font.
    pub fonts: Map<String, Arc<Font>>,
    #[doc(hidden)]
    pub origin: Origin,
}

impl Family {
    /// The font that holds a source.
    pub fn font(&self, source: &Source) -> Result<&Arc<Font>> {
        self.fonts.get(&source.filename).ok_or_else(|| {
            self.fault(format!("the source '{}' has no font", source.filename)).into()
        })
    }

    /// The glyphs of a source.
    pub fn layer(&self, source: &Source) -> Result<&Layer> {
        let font = self.font(source)?;
        let Some(name) = &source.layer else { return Ok(font.default_layer()) };
        font.layer(name).ok_or_else(|| {
            self.fault(format!("'{}' has no layer '{name}'", source.filename))
                .help("correct the source's layer name, or remove the source")
                .into()
        })
    }

    /// The master at the default location.
    pub fn default_source(&self) -> Result<&Source> {
        self.default_source_of(&self.designspace)
    }

    /// The master at the default location of a part of the family's designspace.
    #[doc(hidden)]
    pub fn default_source_of<'a>(&self, part: &'a Designspace) -> Result<&'a Source> {
        part.default_source().ok_or_else(|| {
            let default = part.describe(&Position::default());
            self.fault(format!("there is no master at the default location ({default})"))
                .help("add a master there, or move the axis defaults to a master")
                .into()
        })
    }

    /// An error placed at the family's file.
    #[doc(hidden)]
    pub fn fault(&self, message: impl Into<String>) -> Diagnostic {
        let mut fault = Diagnostic::error(message);
        fault.place.file.clone_from(&self.path);
        fault
    }
}

impl From<Font> for Family {
    fn from(font: Font) -> Self {
        let file = font.path.as_deref().and_then(|path| path.file_name());
        let filename =
            file.map_or("Untitled.ufo".into(), |name| name.to_string_lossy().into_owned());
        let mut family = Self { path: font.path.clone(), ..Self::default() };
        family.designspace.sources.push(Source::new(filename.clone(), Position::default()));
        family.fonts.insert(filename, Arc::new(font));
        family
    }
}
