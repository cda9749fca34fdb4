//! The names that TTX calls glyphs by.

use std::borrow::Cow;

use punchcut_glyphdata::name_for_new_fonts;
use punchcut_model::{Error, Map, Name, Result, Set, limits};

use crate::cff::Cff;
use crate::converters::{CffTable, Cmap, Post};
use crate::fault::fault;
use crate::font::Font;
use crate::schema::header;

/// A dump repeats a name at every use, so one that is longer than this is not taken.
const LONGEST_NAME: usize = 1024;

#[derive(Default)]
pub struct GlyphOrder {
    names: Set<Name>,
    aliases: Set<Name>,
}

fn numbered(id: usize) -> String {
    format!("glyph{id:05}")
}

impl GlyphOrder {
    pub fn new(names: impl Iterator<Item = Name>) -> Result<Self> {
        let mut order = Self::default();
        for name in names {
            if !order.names.insert(name.clone()) {
                return Err(fault(format!("two glyphs are called '{name}'")));
            } else if order.len() > limits::GLYPHS {
                return Err(fault(format!("a font holds at most {} glyphs", limits::GLYPHS)));
            }
        }
        Ok(order)
    }

    /// The order of a font's stored tables. A damaged table gives no names, and fails when used.
    pub fn of(font: &Font) -> Self {
        let count =
            font.stored("maxp").and_then(|maxp| header::field("maxp", maxp, "numGlyphs").ok());
        let count = count.unwrap_or(0.0) as usize;
        let in_cff = font
            .stored("CFF ")
            .and_then(|data| Some(CffTable::stored_names(&Cff::read(data).ok()?)));
        let in_post = || Post::stored_names(font.stored("post")?, count).ok()?;
        let names = in_cff.or_else(in_post).unwrap_or_else(|| from_characters(font, count));
        Self { names: made_distinct(&names), aliases: Set::default() }
    }

    pub fn with_aliases(&self, aliases: impl IntoIterator<Item = Name>) -> Self {
        Self { names: self.names.clone(), aliases: aliases.into_iter().collect() }
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.names.iter().map(Name::as_str)
    }

    /// An ID beyond the font's glyphs has a name too, which [`id`](Self::id) reads back.
    pub fn name(&self, id: u16) -> Cow<'_, str> {
        self.names
            .get_index(id.into())
            .map_or_else(|| numbered(id.into()).into(), |name| name.as_str().into())
    }

    pub fn id(&self, name: &str) -> Option<u16> {
        match self.aliases.get_index_of(name).or_else(|| self.names.get_index_of(name)) {
            Some(id) => Some(id as u16),
            None => name.strip_prefix("glyph").or(name.strip_prefix("gid"))?.parse().ok(),
        }
    }

    /// Places faults at a glyph.
    pub fn in_glyph(&self, id: usize) -> impl Fn(Error) -> Error {
        move |error| error.map(|fault| fault.glyph(self.name(id as u16)))
    }

    /// Names the glyphs that faults call `#` and a number.
    pub fn with_names(&self) -> impl Fn(Error) -> Error {
        |error| {
            error.map(|fault| {
                match fault
                    .place
                    .glyph
                    .as_ref()
                    .and_then(|glyph| glyph.strip_prefix('#')?.parse().ok())
                {
                    Some(id) => fault.glyph(self.name(id)),
                    None => fault,
                }
            })
        }
    }

    /// Entries with the name of each one's glyph, in the order of those names.
    pub fn by_name<T>(
        &self,
        entries: impl IntoIterator<Item = (u16, T)>,
    ) -> Vec<(Cow<'_, str>, T)> {
        let mut named: Vec<_> =
            entries.into_iter().map(|(id, entry)| (self.name(id), entry)).collect();
        named.sort_by(|a, b| a.0.cmp(&b.0));
        named
    }
}

/// Numbers the glyphs that have no name, and adds `.1`, `.2` and so on to a name that is taken.
pub(crate) fn made_distinct(stored: &[String]) -> Set<Name> {
    let all: Set<&str> = stored.iter().map(String::as_str).collect();
    let (mut names, mut suffixes) = (Set::default(), Map::<String, usize>::default());
    for (id, name) in stored.iter().enumerate() {
        let stem = if name.is_empty() || name.len() > LONGEST_NAME {
            numbered(id)
        } else {
            name.replace(|c: char| c < ' ', "_")
        };
        let mut name = stem.clone();
        while names.contains(&*name) || (name != stem && all.contains(&*name)) {
            let suffix = suffixes.entry(stem.clone()).or_default();
            *suffix += 1;
            name = format!("{stem}.{suffix}");
        }
        names.insert(Name::from(name));
    }
    names
}

fn from_characters(font: &Font, count: usize) -> Vec<String> {
    let mut codes = vec![None::<u32>; count];
    let cmap = font.stored("cmap").and_then(|data| Cmap::read(data).ok());
    for &(code, id) in cmap.iter().flat_map(Cmap::unicode_mappings) {
        if let Some(least) = codes.get_mut(usize::from(id)) {
            *least = Some(least.map_or(code, |least| least.min(code)));
        }
    }
    let mut uses = Map::<u32, usize>::default();
    let name = |(id, code): (usize, Option<u32>)| match code {
        None if id == 0 => ".notdef".into(),
        None => numbered(id),
        Some(code) => match *uses.entry(code).and_modify(|earlier| *earlier += 1).or_default() {
            0 => name_for_new_fonts(code).into_owned(),
            earlier => format!("{}.alt{earlier}", name_for_new_fonts(code)),
        },
    };
    codes.into_iter().enumerate().map(name).collect()
}
