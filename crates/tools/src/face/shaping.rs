//! Sets text in a font.

use harfrust::{Buffer, Feature, Language, Script, ShapeOptions, ShapePlan, ShaperFont};
use punchcut_model::Map;
use skrifa::Tag;

use super::{Id, Style};

/// What is switched on or off for a text.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Switches {
    /// In the order of their tags.
    pub features: Vec<(Tag, u32)>,
    /// The tag of an OpenType language system.
    pub language: Option<Tag>,
}

impl Switches {
    pub fn set(&mut self, feature: Tag, value: u32) {
        self.features.retain(|(tag, _)| *tag != feature);
        self.features.push((feature, value));
        self.features.sort_unstable();
    }
}

/// Characters, with the features and the language to set them in.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Text {
    pub characters: String,
    pub switches: Switches,
}

impl Text {
    pub fn plain(characters: impl Into<String>) -> Self {
        Self { characters: characters.into(), switches: Switches::default() }
    }
}

/// The BCP 47 tag that selects an OpenType language system.
pub fn language_code(tag: Tag) -> Option<String> {
    Language::from_tag(tag).map(|language| language.as_str().to_owned())
}

/// A glyph of shaped text, with its origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placed {
    pub id: Id,
    pub x: i32,
    pub y: i32,
}

/// Shaped text, from left to right.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Run {
    pub glyphs: Vec<Placed>,
    pub width: i32,
    pub is_right_to_left: bool,
}

/// Shapes many texts in one style. Planning costs more than shaping, so plans are kept.
pub struct Shaper<'a> {
    font: &'a harfrust::Font,
    prepared: ShaperFont<'a, 'a>,
    plans: Map<(Option<Script>, Switches), ShapePlan>,
    buffer: Buffer,
}

impl<'a> Shaper<'a> {
    pub fn new(style: &'a Style<'_>) -> Self {
        let font = &style.for_shaping;
        Self { font, prepared: ShaperFont::new(font), plans: Map::default(), buffer: Buffer::new() }
    }

    /// The run is empty if the font's rules exceed the limits of the shaper.
    pub fn shape(&mut self, text: &Text) -> Run {
        let buffer = &mut self.buffer;
        buffer.reset();
        buffer.push_str(&text.characters);
        buffer.set_flags(harfrust::BufferFlags::REMOVE_DEFAULT_IGNORABLES);
        buffer.set_language(text.switches.language.and_then(Language::from_tag));
        buffer.guess_segment_properties();
        let features: Vec<_> =
            text.switches.features.iter().map(|&(tag, on)| Feature::new(tag, on, ..)).collect();
        let (script, direction) = (buffer.script(), buffer.direction());
        let plan = self.plans.entry((script, text.switches.clone())).or_insert_with(|| {
            ShapePlan::new(self.font, direction, script, buffer.language(), &features)
        });
        let options = ShapeOptions::new().plan(Some(plan)).features(&features);
        let is_right_to_left = direction == harfrust::Direction::RightToLeft;
        let mut run = Run { is_right_to_left, ..Run::default() };
        if harfrust::shape(&self.prepared, buffer, options).is_err() {
            return run;
        }
        for (info, at) in buffer.glyph_infos().iter().zip(buffer.glyph_positions()) {
            let x = run.width.saturating_add(at.x_offset);
            run.glyphs.push(Placed { id: info.glyph_id, x, y: at.y_offset });
            run.width = run.width.saturating_add(at.x_advance);
        }
        run
    }
}
