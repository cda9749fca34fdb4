//! Finds the same master and the same layer in two versions of a family.

use punchcut_glyphs::MASTER_ID;
use punchcut_model::{DesignLocation, Family, Font, Glyph, Layer, Name, Source};

/// One layer of one master.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LayerId {
    /// The key of the font in [`Family::fonts`].
    pub font: String,
    /// The name of the layer in that font.
    pub layer: Name,
}

impl LayerId {
    pub(crate) fn at(family: &Family, font: usize, layer: &Layer) -> Self {
        let key = family.fonts.get_index(font).map(|(key, _)| key.clone());
        Self { font: key.unwrap_or_default(), layer: layer.name.clone() }
    }
}

/// A font of a family, by its position.
#[derive(Clone, Copy)]
pub(crate) struct Master<'a> {
    pub family: &'a Family,
    pub index: usize,
}

impl<'a> Master<'a> {
    pub fn font(self) -> &'a Font {
        &self.family.fonts[self.index]
    }

    fn key(self) -> Option<&'a String> {
        self.family.fonts.get_index(self.index).map(|(key, _)| key)
    }

    fn source(self, layer: Option<&Name>) -> Option<&'a Source> {
        let mut sources = self.family.designspace.sources.iter();
        sources
            .find(|source| Some(&source.filename) == self.key() && source.layer.as_ref() == layer)
    }

    fn location(self, layer: Option<&Name>) -> Option<DesignLocation> {
        Some(self.family.designspace.design_location(&self.source(layer)?.position))
    }

    /// Its style name if no other master has that, and otherwise its file name.
    pub fn label(self) -> String {
        let style = |master: Self| {
            let stated = master.source(None).and_then(|source| source.style_name.as_deref());
            stated.or(master.font().info.text("styleName"))
        };
        let own = style(self);
        let alike =
            (0..self.family.fonts.len()).filter(|&index| style(Self { index, ..self }) == own);
        let own = own.filter(|_| alike.count() == 1).map(String::from);
        own.or_else(|| self.source(None).map(Source::label))
            .or(self.key().cloned())
            .unwrap_or_default()
    }

    /// Each layer that has a glyph, the default one first.
    pub fn layers_with(self, glyph: &str) -> Vec<&'a Layer> {
        let mut layers: Vec<_> = self.font().layers.iter().filter(|l| l.contains(glyph)).collect();
        layers.sort_by_key(|layer| !self.is_default(layer));
        layers
    }

    pub fn is_default(self, layer: &Layer) -> bool {
        layer.name == self.font().default_layer().name
    }
}

/// Pairs items by the first test that they pass. Each new item comes with its old one, if any, and
/// the old items that are left come last.
fn pair<T: Copy>(
    old: &[T],
    new: &[T],
    tests: &[&dyn Fn(T, T) -> bool],
) -> Vec<(Option<T>, Option<T>)> {
    let mut left: Vec<_> = old.to_vec();
    let mut pairs: Vec<_> = new.iter().map(|&item| (None, Some(item))).collect();
    for test in tests {
        for ((found, _), &item) in
            pairs.iter_mut().zip(new).filter(|((found, _), _)| found.is_none())
        {
            *found = left.iter().position(|&other| test(other, item)).map(|at| left.remove(at));
        }
    }
    pairs.into_iter().chain(left.into_iter().map(|item| (Some(item), None))).collect()
}

fn both<T: PartialEq>(a: Option<T>, b: Option<T>) -> bool {
    a.is_some() && a == b
}

pub(crate) type Masters<'a> = Vec<(Option<Master<'a>>, Option<Master<'a>>)>;

/// By ID, then by file, name or location.
pub(crate) fn masters<'a>(old: &'a Family, new: &'a Family) -> Masters<'a> {
    let all = |family: &'a Family| {
        (0..family.fonts.len()).map(|index| Master { family, index }).collect::<Vec<_>>()
    };
    let id = |master: Master<'a>| master.font().lib.get(MASTER_ID);
    pair(
        &all(old),
        &all(new),
        &[
            &|a, b| both(id(a), id(b)),
            &|a, b| a.key() == b.key(),
            &|a, b| a.label() == b.label(),
            &|a, b| both(a.location(None), b.location(None)),
            &|_, _| old.fonts.len() == 1 && new.fonts.len() == 1,
        ],
    )
}

/// The layers of a glyph in two masters: by ID, then by name or location.
pub(crate) fn layers<'a>(
    old: (Option<Master<'a>>, &str),
    new: (Option<Master<'a>>, &str),
) -> Vec<(Option<&'a Layer>, Option<&'a Layer>)> {
    let all = |(master, glyph): (Option<Master<'a>>, &str)| {
        master.map_or(Vec::new(), |m| m.layers_with(glyph))
    };
    let id = |layer: &'a Layer, glyph: &str| {
        let drawing: &Glyph = layer.glyph(glyph).ok()??;
        Some(&drawing.extras.as_ref()?.stored_layer).filter(|id| !id.is_empty())
    };
    let is_default =
        |master: Option<Master<'a>>, layer| master.is_some_and(|m| m.is_default(layer));
    let place = |master: Option<Master<'a>>, layer: &Layer| master?.location(Some(&layer.name));
    let (old_layers, new_layers) = (all(old), all(new));
    // Nearly always the layers are where they were, and there may be hundreds of backups.
    let is_in_place = |(&a, &b): (&&'a Layer, &&'a Layer)| match is_default(old.0, a) {
        true => is_default(new.0, b),
        false => !is_default(new.0, b) && a.name == b.name && id(a, old.1) == id(b, new.1),
    };
    if old_layers.len() == new_layers.len() && old_layers.iter().zip(&new_layers).all(is_in_place) {
        return old_layers.into_iter().map(Some).zip(new_layers.into_iter().map(Some)).collect();
    }
    pair(
        &old_layers,
        &new_layers,
        &[
            &|a, b| is_default(old.0, a) && is_default(new.0, b),
            &|a, b| both(id(a, old.1), id(b, new.1)),
            &|a, b| a.name == b.name,
            &|a, b| both(place(old.0, a), place(new.0, b)),
        ],
    )
}

/// The layer of the glyph `to.1` in the family `to.0` that stands for `layer` of the glyph in `from`.
pub(crate) fn counterpart(
    from: (&Family, &str),
    layer: &LayerId,
    to: (&Family, &str),
) -> Option<LayerId> {
    let index = from.0.fonts.get_index_of(&layer.font)?;
    let mut pairs = masters(to.0, from.0).into_iter();
    let (theirs, ours) =
        pairs.find(|(_, ours)| ours.is_some_and(|master| master.index == index))?;
    let mut pairs = layers((theirs, to.1), (ours, from.1)).into_iter();
    let (found, _) = pairs.find(|(_, own)| own.is_some_and(|own| own.name == layer.layer))?;
    Some(LayerId::at(to.0, theirs?.index, found?))
}
