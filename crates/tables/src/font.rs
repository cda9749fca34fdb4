//! A compiled font, whose tables are decompiled when they are first used.

use std::any::Any;
use std::borrow::Cow;
use std::sync::{Arc, LazyLock, OnceLock};

use punchcut_model::{Map, Name, Result, Set};

use crate::converter::{Context, Converter, Table};
use crate::converters::{CffTable, Index, Post};
use crate::fault::{each_index, fault, in_table};
use crate::glyph_order::GlyphOrder;
use crate::recalculate::recalculate;
use crate::registry::Registry;
use crate::sfnt::{self, Directory};
use crate::tag::{padded, tag_bytes, tag_text};
use crate::{schema, woff};

#[derive(Clone)]
enum Slot {
    /// The bytes, unless they lie outside the file, and their value once it has been asked for.
    Stored(Result<Arc<[u8]>>, OnceLock<Arc<dyn Table>>),
    Changed(Arc<dyn Table>),
}

/// A compiled font. A table that was not replaced is saved byte for byte. Clones are cheap.
///
/// A tag of under four characters is padded with spaces.
#[derive(Clone)]
pub struct Font {
    /// The first four bytes of the file: `OTTO` for CFF outlines, and `\0\x01\0\0` for TrueType.
    pub version: [u8; 4],
    /// The converters that the font reads and writes its tables with.
    pub registry: Registry,
    /// In the order of the file.
    tables: Map<Name, Slot>,
    order: OnceLock<Arc<GlyphOrder>>,
}

impl Default for Font {
    fn default() -> Self {
        let (registry, tables, order) = Default::default();
        Self { version: sfnt::TRUETYPE, registry, tables, order }
    }
}

impl Font {
    /// Reads a TTF, OTF, WOFF or WOFF2 file. `member` picks one font of a collection.
    pub fn from_bytes(file: &[u8], member: Option<usize>) -> Result<Self> {
        let file = woff::decode_member(file, member)?;
        let Directory { version, mut entries } = Directory::read(&file, member)?;
        entries.sort_by_key(|entry| entry.offset);
        let slot = |entry: &sfnt::TableEntry| {
            (tag_text(entry.tag), Slot::Stored(entry.data(&file).map(Arc::from), OnceLock::new()))
        };
        Ok(Self { version, tables: entries.iter().map(slot).collect(), ..Self::default() })
    }

    /// Like [`from_bytes`](Self::from_bytes), for a font that is only looked at. One of Apple's
    /// that has only bitmaps has `bhed` in place of `head`, and here gets both.
    #[doc(hidden)]
    pub fn to_inspect(file: &[u8], member: usize) -> Result<Self> {
        let mut font = Self::from_bytes(file, Some(member))?;
        if !font.contains("head") && font.contains("bhed") {
            font.set_data("head", font.data("bhed")?);
        }
        Ok(font)
    }

    /// Fails, naming the first table that is not all there, if the file was cut short.
    #[doc(hidden)]
    pub fn check_whole(&self) -> Result<()> {
        for slot in self.tables.values() {
            if let Slot::Stored(Err(error), _) = slot {
                return Err(error.clone());
            }
        }
        Ok(())
    }

    /// The font as a TTF or OTF file.
    ///
    /// What follows from a replaced table is brought up to date in the others: `loca`, and the
    /// counts, bounds and extents in `head`, `maxp`, `hhea`, `vhea`, `OS/2` and `CFF `.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let changed: Vec<_> = self.tags().filter(|tag| self.is_changed(tag)).collect();
        let compiled = each_index(changed.len(), |index| self.data(changed[index]))?;
        let mut font = self.clone();
        for (&tag, data) in changed.iter().zip(compiled) {
            if let Some(Slot::Changed(table)) = self.tables.get(tag) {
                font.tables[tag] = Slot::Stored(Ok(data), table.clone().into());
            }
        }
        recalculate(&mut font, &changed)?;
        let tables = font.tags().map(|tag| Ok((tag_bytes(tag)?, font.data(tag)?)));
        let tables = punchcut_model::collect_all(tables)?;
        sfnt::write(
            self.version,
            &tables.iter().map(|(tag, data)| (*tag, &data[..])).collect::<Vec<_>>(),
        )
    }

    /// The font as a WOFF file.
    pub fn to_woff(&self) -> Result<Vec<u8>> {
        woff::encode_woff(&self.to_bytes()?)
    }

    /// The font as a WOFF2 file.
    pub fn to_woff2(&self) -> Result<Vec<u8>> {
        woff::encode_woff2(&self.to_bytes()?)
    }

    /// The tags, in the order in which the tables are stored.
    pub fn tags(&self) -> impl Iterator<Item = &str> {
        self.tables.keys().map(Name::as_str)
    }

    /// Whether the font has the table `tag`.
    pub fn contains(&self, tag: &str) -> bool {
        self.tables.contains_key(&padded(tag))
    }

    fn slot(&self, tag: &str) -> Result<(&str, &Slot)> {
        let found = self.tables.get_key_value(&padded(tag)).map(|(tag, slot)| (tag.as_str(), slot));
        found.ok_or_else(|| fault(format!("the font has no '{}' table", padded(tag))))
    }

    /// The bytes of a table.
    pub fn data(&self, tag: &str) -> Result<Arc<[u8]>> {
        match self.slot(tag)? {
            (_, Slot::Stored(data, _)) => data.clone(),
            (tag, Slot::Changed(table)) => {
                Ok(table.bytes(Context { tag, font: self }).map_err(in_table(tag))?.into())
            }
        }
    }

    /// Adds or replaces a table as bytes. No other table is adjusted to it.
    pub fn set_data(&mut self, tag: &str, data: impl Into<Arc<[u8]>>) {
        self.tables.insert(padded(tag), Slot::Stored(Ok(data.into()), OnceLock::new()));
    }

    /// A table as the converter `T` reads it.
    pub fn table<T: Converter>(&self, tag: &str) -> Result<Arc<T>> {
        let (tag, slot) = self.slot(tag)?;
        let known = match slot {
            Slot::Stored(_, known) => known.get(),
            Slot::Changed(table) => Some(table),
        };
        if let Some(table) = known.and_then(downcast) {
            return Ok(table);
        }
        // No lock is held meanwhile: a converter may use all the threads, and any of them this table.
        let table = T::decompile(&self.data(tag)?, Context { tag, font: self });
        let table = Arc::new(table.map_err(in_table(tag))?);
        if let Slot::Stored(_, known) = slot {
            known.get_or_init(|| table.clone());
        }
        Ok(table)
    }

    /// Like [`table`](Self::table), for one that the font need not have.
    #[doc(hidden)]
    pub fn optional<T: Converter>(&self, tag: &str) -> Result<Option<Arc<T>>> {
        self.contains(tag).then(|| self.table(tag)).transpose()
    }

    /// Adds or replaces a table. It is compiled when the font is saved.
    pub fn insert(&mut self, tag: &str, table: impl Converter) {
        self.put(tag, Arc::new(table));
    }

    pub(crate) fn put(&mut self, tag: &str, table: Arc<dyn Table>) {
        if matches!(tag, "post" | "CFF" | "CFF " | "cmap" | "maxp") {
            // The names can only be read from stored tables.
            self.glyphs();
        }
        if let Some(index) = Index::tag_for(tag, &*table).filter(|index| !self.is_changed(index)) {
            self.insert(index, Index::of(self, index));
        }
        self.tables.insert(padded(tag), Slot::Changed(table));
    }

    /// Has a table compiled again, so that what follows from it is brought up to date.
    #[doc(hidden)]
    pub fn mark_changed(&mut self, tag: &str) -> Result<()> {
        let table = (self.registry.maker(tag).load)(Context { tag, font: self })?;
        self.put(tag, table);
        Ok(())
    }

    /// Removes a table, and says whether it was there.
    pub fn remove(&mut self, tag: &str) -> bool {
        self.tables.shift_remove(&padded(tag)).is_some()
    }

    /// Moves these tables to the end, in this order.
    pub(crate) fn move_last(&mut self, tags: &[Name]) {
        let tags = Set::from_iter(tags);
        self.tables.sort_by_key(|tag, _| tags.get_index_of(tag));
    }

    pub(crate) fn stored(&self, tag: &str) -> Option<&[u8]> {
        match self.tables.get(tag)? {
            Slot::Stored(data, _) => data.as_deref().ok(),
            Slot::Changed(_) => None,
        }
    }

    fn is_changed(&self, tag: &str) -> bool {
        matches!(self.tables.get(tag), Some(Slot::Changed(_)))
    }

    /// A table that has been replaced by a `T`.
    #[doc(hidden)]
    pub fn changed<T: Converter>(&self, tag: &str) -> Option<Arc<T>> {
        match self.tables.get(tag)? {
            Slot::Changed(table) => downcast(table),
            Slot::Stored(..) => None,
        }
    }

    /// A field of `head`, `hhea`, `vhea`, `maxp`, `OS/2` or `post`, by its name in TTX.
    pub fn field(&self, tag: &str, name: &str) -> Result<f64> {
        schema::header::field(tag, &self.data(tag)?, name).map_err(in_table(tag))
    }

    /// Changes a [`field`](Self::field), and nothing else.
    pub fn set_field(&mut self, tag: &str, name: &str, value: f64) -> Result<()> {
        let data = schema::header::with_field(tag, &self.data(tag)?, name, value);
        self.set_data(tag, data.map_err(in_table(tag))?);
        Ok(())
    }

    #[doc(hidden)]
    pub fn glyphs(&self) -> &GlyphOrder {
        static NONE: LazyLock<GlyphOrder> = LazyLock::new(GlyphOrder::default);
        if self.order.get().is_none() && self.stored("maxp").or(self.stored("CFF ")).is_none() {
            return &NONE;
        }
        self.order.get_or_init(|| Arc::new(GlyphOrder::of(self)))
    }

    /// The names of the glyphs, as fontTools gives them: from `CFF ` or `post`, or else `cmap`.
    pub fn glyph_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.glyphs().names()
    }

    /// An ID beyond the font's glyphs has a name too, which [`glyph_id`](Self::glyph_id) reads.
    pub fn glyph_name(&self, id: u16) -> Cow<'_, str> {
        self.glyphs().name(id)
    }

    /// The ID of the glyph called `name`.
    pub fn glyph_id(&self, name: &str) -> Option<u16> {
        self.glyphs().id(name)
    }

    /// Gives the glyphs new names, by ID. No glyph moves.
    pub fn set_glyph_names<T: AsRef<str>>(
        &mut self,
        names: impl IntoIterator<Item = T>,
    ) -> Result<()> {
        let order = GlyphOrder::new(names.into_iter().map(|name| Name::new(name.as_ref())))?;
        if !order.names().eq(self.glyph_names()) {
            if let Some(post) = self.table::<Post>("post").ok().filter(|post| post.has_names()) {
                self.put("post", post);
            }
            if let Some(cff) = self.table::<CffTable>("CFF ").ok().filter(|cff| cff.has_names()) {
                self.put("CFF ", cff);
            }
        }
        self.order = Arc::new(order).into();
        Ok(())
    }

    /// Lets TTX call the glyphs by these names too, which outrank their own.
    #[doc(hidden)]
    pub fn set_glyph_aliases(&mut self, aliases: impl IntoIterator<Item = Name>) {
        self.order = Arc::new(self.glyphs().with_aliases(aliases)).into();
    }
}

fn downcast<T: Converter>(table: &Arc<dyn Table>) -> Option<Arc<T>> {
    (table.clone() as Arc<dyn Any + Send + Sync>).downcast().ok()
}
