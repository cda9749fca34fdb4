//! A compiled font, read so that it can be checked, compared and shown.
//!
//! Reading is forgiving: a part of a font that cannot be read counts as absent.

pub(crate) mod characters;
pub(crate) mod contexts;
pub(crate) mod facts;
pub(crate) mod layout;
pub(crate) mod marks;
pub(crate) mod phrases;
pub(crate) mod shaping;
pub(crate) mod spelling;

use std::collections::BTreeMap;

use kurbo::BezPath;
use punchcut_model::{Diagnostic, Name, Result};
use skrifa::instance::{Location, Size};
use skrifa::outline::{DrawSettings, OutlineGlyphCollection, OutlinePen};
use skrifa::raw::TableProvider;
use skrifa::raw::types::NameId;
use skrifa::{FontRef, GlyphId, MetadataProvider, Tag};

/// The index of a glyph in a font.
pub(crate) type Id = u32;

/// A value in the user's units for some axes. The others are at their default.
pub(crate) type Setting = Vec<(Tag, f32)>;

/// One OpenType font.
pub struct Face<'a> {
    /// What reports call the font.
    pub(crate) label: &'a str,
    pub(crate) font: FontRef<'a>,
    /// The name of each glyph, made up where the font has none.
    pub(crate) names: Vec<Name>,
    pub(crate) has_names: bool,
    pub(crate) characters: BTreeMap<char, Id>,
    pub(crate) em: f64,
    for_shaping: harfrust::Font,
}

impl<'a> Face<'a> {
    /// Reads a font that is not compressed, or the first of a collection.
    pub fn new(label: &'a str, bytes: &'a [u8]) -> Result<Self> {
        let unreadable = |cause: &dyn std::fmt::Display| {
            let fault = Diagnostic::error(format!("this cannot be read as a font: {cause}"));
            fault.file(label).help("give a whole .ttf, .otf, .woff or .woff2 file")
        };
        let font = FontRef::from_index(bytes, 0).map_err(|cause| unreadable(&cause))?;
        let em = font.head().map_err(|cause| unreadable(&cause))?.units_per_em().max(1);
        let count = font.maxp().map_err(|cause| unreadable(&cause))?.num_glyphs();
        let for_shaping = harfrust::Font::new(bytes.to_vec(), 0)
            .ok_or_else(|| unreadable(&"its tables are damaged"))?;

        let mut names: Vec<Name> = (0..count).map(|id| format!("glyph {id}").into()).collect();
        let mut has_names = false;
        for (id, name) in font.glyph_names().iter().filter(|(_, name)| !name.is_synthesized()) {
            if let Some(slot) = names.get_mut(id.to_u32() as usize) {
                *slot = name.as_str().into();
                has_names = true;
            }
        }
        let mut characters = BTreeMap::new();
        for (code, id) in font.charmap().mappings() {
            if (1..names.len()).contains(&(id.to_u32() as usize)) {
                characters.extend(char::from_u32(code).map(|character| (character, id.to_u32())));
            }
        }
        Ok(Self { label, font, names, has_names, characters, em: em.into(), for_shaping })
    }

    /// What reports call the font.
    pub fn label(&self) -> &str {
        self.label
    }

    /// Gives the glyphs other names, in the order of their IDs.
    pub fn rename_glyphs<'n>(&mut self, names: impl Iterator<Item = &'n Name>) {
        self.names.iter_mut().zip(names).for_each(|(own, new)| own.clone_from(new));
    }

    pub(crate) fn glyph_count(&self) -> Id {
        self.names.len() as Id
    }

    pub(crate) fn glyph_name(&self, id: Id) -> &str {
        self.names.get(id as usize).map_or("?", Name::as_str)
    }

    /// An entry of the `name` table, in English if the font has that.
    pub(crate) fn text(&self, id: NameId) -> Option<String> {
        Some(self.font.localized_strings(id).english_or_first()?.to_string())
    }

    pub(crate) fn family_name(&self) -> String {
        let name = self.text(NameId::TYPOGRAPHIC_FAMILY_NAME).or(self.text(NameId::FAMILY_NAME));
        name.unwrap_or_else(|| "Untitled".into())
    }

    /// Whether `GDEF` calls each glyph a mark.
    pub(crate) fn mark_flags(&self) -> Vec<bool> {
        const MARK: u32 = 3;
        let classes = self.font.gdef().ok().and_then(|gdef| gdef.glyph_class_def()?.ok());
        let is_mark = |id| classes.as_ref().is_some_and(|all| all.get(GlyphId::new(id)) == MARK);
        (0..self.glyph_count()).map(is_mark).collect()
    }

    /// The font at one place on its axes.
    pub(crate) fn at(&self, setting: &[(Tag, f32)]) -> Style<'a> {
        Style {
            font: self.font.clone(),
            outlines: self.font.outline_glyphs(),
            location: self.font.axes().location(setting.iter().copied()),
            for_shaping: self
                .for_shaping
                .instance_builder()
                .variations(setting.iter().copied())
                .build(),
        }
    }
}

/// A setting as reports show it, such as `wght=700, wdth=75`.
pub(crate) fn describe(setting: &[(Tag, f32)]) -> String {
    let parts: Vec<_> = setting.iter().map(|(tag, value)| format!("{tag}={value}")).collect();
    if parts.is_empty() { "default".into() } else { parts.join(", ") }
}

/// A font at one place on its axes.
pub(crate) struct Style<'a> {
    font: FontRef<'a>,
    outlines: OutlineGlyphCollection<'a>,
    pub location: Location,
    for_shaping: harfrust::Font,
}

impl Style<'_> {
    /// The unhinted outline in font units, with its components.
    pub fn outline(&self, id: Id) -> BezPath {
        let mut pen = PathPen::default();
        if let Some(glyph) = self.outlines.get(GlyphId::new(id)) {
            glyph.draw(DrawSettings::unhinted(Size::unscaled(), &self.location), &mut pen).ok();
        }
        pen.0
    }

    /// The advance width of every glyph.
    pub fn advances(&self) -> Vec<f64> {
        let metrics = self.font.glyph_metrics(Size::unscaled(), &self.location);
        let advance = |id| metrics.advance_width(GlyphId::new(id)).unwrap_or(0.0).round().into();
        (0..metrics.glyph_count()).map(advance).collect()
    }

    /// The vertical metrics that the font states, by name.
    pub fn metrics(&self) -> Vec<(&'static str, f64)> {
        let all = self.font.metrics(Size::unscaled(), &self.location);
        let named = [
            ("ascender", Some(all.ascent)),
            ("cap height", all.cap_height),
            ("x-height", all.x_height),
            ("descender", Some(all.descent)),
        ];
        named.into_iter().filter_map(|(name, y)| Some((name, y?.round().into()))).collect()
    }
}

#[derive(Default)]
struct PathPen(BezPath);

impl OutlinePen for PathPen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to((x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to((x, y));
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        self.0.quad_to((cx, cy), (x, y));
    }

    fn curve_to(&mut self, cx0: f32, cy0: f32, cx1: f32, cy1: f32, x: f32, y: f32) {
        self.0.curve_to((cx0, cy0), (cx1, cy1), (x, y));
    }

    fn close(&mut self) {
        self.0.close_path();
    }
}
