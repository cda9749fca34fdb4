//! `cmap`, and the glyphs that a request names.

use std::collections::{BTreeMap, BTreeSet};

use icu_properties::CodePointMapData;
use icu_properties::props::BidiMirroringGlyph;
use punchcut_model::{Diagnostic, Diagnostics, Result};
use punchcut_tables::Font;
use punchcut_tables::internal::{Cmap, CmapBody, CmapSubtable, in_table};

use super::glyphs::{GlyphSet, Renumbering};
use super::{SubsetOptions, SubsetRequest};

/// How many of the things that a font lacks an error lists.
const MISSING_SHOWN: usize = 20;

/// The character map of a subset, which still has the old glyph IDs.
pub(super) struct Characters(Cmap);

/// The characters of a font, variation selectors among them.
pub(super) fn all_characters(cmap: &Cmap) -> BTreeSet<u32> {
    let mut all: BTreeSet<_> = cmap.unicode_mappings().map(|mapping| mapping.0).collect();
    for subtable in &cmap.subtables {
        if let CmapBody::Sequences(selectors) = &subtable.body {
            all.extend(selectors.keys());
        }
    }
    all
}

fn lacks(kind: &str, missing: &[String], help: &str) -> Result<()> {
    if missing.is_empty() {
        return Ok(());
    }
    let mut list = missing[..missing.len().min(MISSING_SHOWN)].join(", ");
    if missing.len() > MISSING_SHOWN {
        list += &format!(" and {} more", missing.len() - MISSING_SHOWN);
    }
    Err(Diagnostic::error(format!("the font lacks these {kind}: {list}")).help(help).into())
}

/// The glyphs that are asked for by name or ID.
pub(super) fn named_glyphs(
    font: &Font,
    request: &SubsetRequest,
    options: &SubsetOptions,
) -> Result<GlyphSet> {
    let count = font.glyphs().len();
    let (mut glyphs, mut missing) = (GlyphSet::new(count), Vec::new());
    for name in &request.glyph_names {
        if font.glyph_id(name).is_none_or(|id| glyphs.insert(id.into()).is_err()) {
            missing.push(format!("'{name}'"));
        }
    }
    let all = 0..if request.all_glyphs { count as u32 } else { 0 };
    for id in request.glyph_ids.iter().copied().chain(all) {
        if glyphs.insert(id.into()).is_err() {
            missing.push(id.to_string());
        }
    }
    if !options.ignore_missing_glyphs {
        lacks("glyphs", &missing, "pass --ignore-missing-glyphs to go on without them")?;
    }
    Ok(glyphs)
}

fn is_wanted(subtable: &CmapSubtable, options: &SubsetOptions) -> bool {
    match (subtable.platform, subtable.encoding) {
        _ if subtable.format == 0 => false,
        (3, 0) => options.symbol_cmap,
        _ => subtable.is_unicode() || options.legacy_cmap,
    }
}

impl Characters {
    /// Picks the entries for the request, and adds their glyphs to those that it names.
    pub fn choose(
        font: &Font,
        request: &SubsetRequest,
        options: &SubsetOptions,
        glyphs: &mut GlyphSet,
        warnings: &Diagnostics,
    ) -> Result<Self> {
        let mut cmap = Cmap { version: 0, subtables: Vec::new() };
        if let Some(stored) = font.optional::<Cmap>("cmap")? {
            cmap.subtables
                .extend(stored.subtables.iter().filter(|own| is_wanted(own, options)).cloned());
        }
        let available = all_characters(&cmap);
        if !options.ignore_missing_unicodes {
            let missing: Vec<_> = request
                .unicodes
                .difference(&available)
                .map(|code| format!("U+{code:04X}"))
                .collect();
            lacks("characters", &missing, "pass --ignore-missing-unicodes to go on without them")?;
        }
        if !request.unicodes.is_empty() && request.unicodes.is_disjoint(&available) {
            warnings.push(Diagnostic::warning(
                "empty-subset",
                "the font has none of the characters that were asked for",
            ));
        }
        let mirrors = CodePointMapData::<BidiMirroringGlyph>::new();
        let mirrored =
            request.unicodes.iter().filter_map(|&code| mirrors.get32(code).mirroring_glyph);
        let mirrored: BTreeSet<_> =
            mirrored.filter(|_| options.bidi_closure).map(u32::from).collect();
        let is_asked = |code: &u32| {
            request.all_unicodes || request.unicodes.contains(code) || mirrored.contains(code)
        };
        let named = glyphs.clone();
        for subtable in &mut cmap.subtables {
            let (is_unicode, format) = (subtable.is_unicode(), subtable.format);
            let mut reached = Vec::new();
            match &mut subtable.body {
                CmapBody::Mappings(entries) => {
                    entries.retain(|(code, id)| {
                        named.contains((*id).into()) || (is_unicode && is_asked(code))
                    });
                    reached.extend(entries.iter().map(|entry| entry.1));
                }
                CmapBody::Sequences(selectors) => {
                    selectors.retain(|selector, bases| {
                        bases.retain(|code, id| {
                            id.is_some_and(|id| named.contains(id.into())) || is_asked(code)
                        });
                        !bases.is_empty()
                            && (options.retain_all_variation_sequences || is_asked(selector))
                    });
                    reached.extend(selectors.values().flat_map(BTreeMap::values).flatten());
                }
                CmapBody::Bytes(_) => {
                    let message = format!(
                        "a 'cmap' subtable of format {format} cannot be subset, and is dropped"
                    );
                    warnings.push(Diagnostic::warning("dropped-table", message));
                }
            }
            for id in reached {
                glyphs.insert(id.into()).map_err(in_table("cmap"))?;
            }
        }
        Ok(Self(cmap))
    }

    /// The table with the new IDs, and without the subtables that say nothing of their own.
    pub fn renumbered(self, ids: &Renumbering) -> Cmap {
        let mut cmap = self.0;
        cmap.subtables.retain_mut(|subtable| match &mut subtable.body {
            CmapBody::Mappings(entries) => {
                entries.iter_mut().for_each(|entry| entry.1 = ids.id(entry.1).unwrap_or(0));
                !entries.is_empty()
            }
            CmapBody::Sequences(selectors) => {
                for id in selectors.values_mut().flat_map(BTreeMap::values_mut).flatten() {
                    *id = ids.id(*id).unwrap_or(0);
                }
                !selectors.is_empty()
            }
            CmapBody::Bytes(_) => false,
        });
        // Without characters beyond the basic plane, a subtable for all planes repeats another.
        for (platform, full, basic) in [(0, 4, 3), (3, 10, 1)] {
            let find = |encoding| {
                cmap.subtables
                    .iter()
                    .position(|own| (own.platform, own.encoding) == (platform, encoding))
            };
            if let Some((full, basic)) = find(full).zip(find(basic))
                && cmap.subtables[full].mappings() == cmap.subtables[basic].mappings()
            {
                cmap.subtables.remove(full);
            }
        }
        // Browsers refuse a font without any subtable.
        if cmap.subtables.is_empty() {
            let body = CmapBody::Mappings(Vec::new());
            cmap.subtables.push(CmapSubtable {
                platform: 3,
                encoding: 1,
                format: 4,
                language: 0,
                body,
            });
        }
        cmap
    }
}
