//! Everything that one font is compiled from.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use punchcut_model::{
    Axis, Designspace, Diagnostic, Diagnostics, Dict, Error, Family, Font, Layer,
    NormalizedLocation, Result, Source, Value, collect_all,
};
use punchcut_variation::{Extent, VariablePart, VariationModel, clamped};

use crate::Options;

static NO_AXES: LazyLock<Designspace> = LazyLock::new(Designspace::default);

pub(crate) struct Master<'a> {
    pub font: &'a Font,
    pub layer: &'a Layer,
    /// A layer has glyphs only: no kerning, features or font info.
    pub is_layer: bool,
    pub location: NormalizedLocation,
    /// What messages call it.
    pub label: String,
}

pub(crate) struct Job<'a> {
    /// The axes, instances and rules of this font. A static font has none.
    pub designspace: &'a Designspace,
    /// The designspace that a variable font is cut from, and the part of it that the font covers.
    pub whole: Option<(&'a Designspace, &'a Extent)>,
    /// The default comes first.
    pub masters: Vec<Master<'a>>,
    /// Whether the one master is an interpolated font.
    pub is_instance: bool,
    family_lib: Option<&'a Dict>,
    pub options: &'a Options,
    pub warnings: &'a Diagnostics,
    models: Mutex<HashMap<Vec<usize>, Arc<VariationModel>>>,
}

impl<'a> Job<'a> {
    pub fn of_font(
        font: &'a Font,
        family_lib: Option<&'a Dict>,
        options: &'a Options,
        warnings: &'a Diagnostics,
    ) -> Self {
        let file = font.path.as_deref().and_then(|path| path.file_name());
        let master = Master {
            font,
            layer: font.default_layer(),
            is_layer: false,
            location: NormalizedLocation::default(),
            label: file.map_or_else(|| crate::file_stem(font), |name| name.display().to_string()),
        };
        let (designspace, masters, models) = (&*NO_AXES, vec![master], Mutex::default());
        Self {
            designspace,
            whole: None,
            masters,
            is_instance: false,
            family_lib,
            options,
            warnings,
            models,
        }
    }

    pub fn of_part(
        family: &'a Family,
        part: &'a VariablePart,
        options: &'a Options,
        warnings: &'a Diagnostics,
    ) -> Result<Self> {
        let designspace = &part.designspace;
        Error::check(designspace.axes.iter().filter_map(axis_fault).map(|m| family.fault(m)))?;
        let default = family.default_source_of(designspace)?;
        let others = designspace.sources.iter().filter(|source| !std::ptr::eq(*source, default));
        let sources: Vec<_> = std::iter::once(default).chain(others).collect();
        let masters = collect_all(sources.iter().map(|&source| {
            warn_of_muting(family, source, warnings);
            Ok(Master {
                font: family.font(source)?,
                layer: family.layer(source)?,
                is_layer: source.layer.is_some(),
                location: clamped(designspace, &source.position),
                label: source.label(),
            })
        }))?;
        Error::check(masters.iter().enumerate().filter_map(|(index, master)| {
            let twin = masters[..index].iter().find(|other| other.location == master.location)?;
            let place = designspace.describe(&sources[index].position);
            let message = format!("{} and {} are both at {place}", twin.label, master.label);
            Some(family.fault(message).help("move one of the masters, or remove it"))
        }))?;
        let (whole, family_lib) =
            (Some((&family.designspace, &part.extent)), Some(&designspace.lib));
        Ok(Self {
            designspace,
            whole,
            masters,
            is_instance: false,
            family_lib,
            options,
            warnings,
            models: Mutex::default(),
        })
    }

    pub fn is_variable(&self) -> bool {
        !self.designspace.axes.is_empty()
    }

    /// Whether PostScript outlines go into `CFF2`, which has no names and no widths.
    pub fn is_cff2(&self) -> bool {
        self.is_variable() || self.options.encoding.always_cff2
    }

    /// The font of the default master.
    pub fn font(&self) -> &'a Font {
        self.masters[0].font
    }

    /// The masters that are whole fonts, the default first.
    pub fn whole_masters(&self) -> impl Iterator<Item = (usize, &Master<'a>)> {
        self.masters.iter().enumerate().filter(|(index, master)| *index == 0 || !master.is_layer)
    }

    pub fn family_setting(&self, key: &str) -> Option<&'a Value> {
        self.family_lib?.get(key)
    }

    /// A lib entry of the designspace, or else of the default master.
    pub fn setting(&self, key: &str) -> Option<&'a Value> {
        self.family_setting(key).or_else(|| self.font().lib.get(key))
    }

    /// The model for some of the masters, given in rising order from the default.
    pub fn model(&self, masters: impl IntoIterator<Item = usize>) -> Result<Arc<VariationModel>> {
        let masters: Vec<_> = masters.into_iter().collect();
        let mut models = self.models.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(model) = models.get(&masters) {
            return Ok(model.clone());
        }
        let locations: Vec<_> = masters.iter().map(|&m| self.masters[m].location.clone()).collect();
        let model = Arc::new(VariationModel::new(&locations)?);
        models.insert(masters, model.clone());
        Ok(model)
    }

    /// Places a diagnostic at a glyph of a master.
    pub fn at(&self, diagnostic: Diagnostic, glyph: &str, master: usize) -> Diagnostic {
        diagnostic.glyph(glyph).master(&self.masters[master].label)
    }

    /// Places a diagnostic at one of the default master's files, such as `lib.plist`.
    pub fn in_file(&self, diagnostic: Diagnostic, file: &str) -> Diagnostic {
        match &self.font().path {
            Some(path) if path.is_dir() => diagnostic.file(path.join(file)),
            Some(path) => diagnostic.file(path),
            None => diagnostic,
        }
    }
}

fn axis_fault(axis: &Axis) -> Option<String> {
    let mut map = axis.map.clone();
    map.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
    map.dedup();
    let fault = if crate::binary::tag(&axis.tag).is_none() {
        "needs a tag of up to four ASCII characters"
    } else if !(axis.minimum <= axis.default && axis.default <= axis.maximum) {
        "needs its default between its minimum and maximum"
    } else if axis.minimum.0 < -32768.0 || axis.maximum.0 >= 32768.0 {
        "must lie between -32768 and 32767"
    } else if map.windows(2).any(|pair| pair[0].0 == pair[1].0) {
        "maps one input to two outputs"
    } else if !(map.is_sorted_by(|a, b| a.1 <= b.1) || map.is_sorted_by(|a, b| a.1 >= b.1)) {
        "has a map whose outputs both rise and fall"
    } else {
        return None;
    };
    Some(format!("the axis '{}' {fault}", axis.name))
}

fn warn_of_muting(family: &Family, source: &Source, warnings: &Diagnostics) {
    let (Ok(font), Ok(layer)) = (family.font(source), family.layer(source)) else { return };
    let mutes_kerning = source.mute_kerning && source.layer.is_none() && !font.kerning.is_empty();
    if mutes_kerning || source.muted_glyphs.iter().any(|name| layer.contains(name)) {
        let message = "muted glyphs and kerning still take part in variable fonts, as in fontmake";
        let warning = Diagnostic::warning("muted-in-variable-font", message).master(source.label());
        warnings.push(warning.help("remove them from the master to leave them out"));
    }
}
