//! Changes to stored text that the model does not show: names that follow a renamed glyph, and
//! settings that come back with a restored one.

use std::borrow::Cow;

use punchcut_model::{Dict, Glyph, Map, Name, Result, Set, Value};
use rayon::prelude::*;

use super::glyphs::GlyphText;
use crate::document::Document;
use crate::plist::{self, Skip, Style};
use crate::references::{Follower, is_metrics_key, may_name_glyphs};
use crate::unmodelled::{RESTORED, is_setting, key_in_format};
use crate::value::Fields;

/// `text`, which is that of one glyph, with a change made to its fields.
fn changed(text: &str, document: &Document, change: impl FnOnce(&mut Dict)) -> Result<String> {
    let fault =
        |fault: plist::Fault| document.place(punchcut_model::Diagnostic::error(fault.message));
    let old = plist::parse(text, 0..text.len(), |_, _| Skip::Nothing).map_err(fault)?.to_dict();
    let mut new = old.clone();
    change(&mut new);
    let style = Style {
        line_end: punchcut_xml::text::line_end(text),
        ..Style::of(&document.files.main.text)
    };
    Ok(plist::patch(text, 0..text.len(), (&old.into(), &new.into()), style).map_err(fault)?)
}

/// What has become of each stored glyph that is no longer there under its name.
pub(super) struct Fates<'a> {
    document: &'a Document,
    changed: Map<&'a str, Option<Name>>,
}

impl<'a> Fates<'a> {
    pub fn new(document: &'a Document, glyphs: &[GlyphText<'_>]) -> Self {
        let present: Set<_> = glyphs.iter().map(|glyph| &glyph.name).collect();
        let mut heirs = Map::<&Name, &Name>::default();
        for glyph in glyphs {
            let Some(base) = &glyph.base else { continue };
            let heir = heirs.entry(base).or_insert(&glyph.name);
            if glyph.name == *base {
                *heir = base;
            }
        }
        let mut changed = Map::default();
        for name in document.glyphs.keys() {
            match heirs.get(name) {
                Some(&heir) if heir != name => changed.insert(name.as_str(), Some(heir.clone())),
                None if !present.contains(name) => changed.insert(name.as_str(), None),
                _ => None,
            };
        }
        Self { document, changed }
    }

    fn follow<T>(&self, work: impl FnOnce(Follower<'_>) -> T) -> T {
        work(Follower {
            fate: &|name| self.changed.get(name).cloned().unwrap_or(Some(name.into())),
            is_glyph: &|name| self.document.glyphs.contains_key(name),
        })
    }

    pub fn follow_in_glyphs(&self, glyphs: &mut [GlyphText<'_>]) -> Result<()> {
        let concerned = glyphs.par_iter_mut().filter(|_| !self.changed.is_empty());
        concerned.filter(|glyph| may_name_glyphs(&glyph.text)).try_for_each(|glyph| {
            let follow = |fields: &mut Dict| self.follow(|follower| follower.glyph(fields));
            glyph.text = Cow::Owned(changed(&glyph.text, self.document, follow)?);
            Ok(())
        })
    }

    /// Adds the names that follow to the `change` that the model makes to the header.
    pub fn follow_in_header(&self, change: [Value; 2]) -> [Value; 2] {
        if self.changed.is_empty() {
            return change;
        }
        let stored = &self.document.header;
        let current = plist::merge("", &stored.clone().into(), &change[0], &change[1]);
        let mut followed = current.as_dict().cloned().unwrap_or_default();
        self.follow(|follower| follower.header(&mut followed, stored));
        if current.as_dict() == Some(&followed) {
            change
        } else {
            [stored.clone().into(), followed.into()]
        }
    }
}

/// The text of a glyph with the settings that its restored `drawings` bring, each with the ID of
/// its layer.
pub(super) fn with_restored(
    text: String,
    drawings: &[(&Name, &Glyph)],
    document: &Document,
) -> Result<String> {
    if drawings.iter().all(|(_, glyph)| !glyph.lib.contains_key(RESTORED)) {
        return Ok(text);
    }
    let replace = |fields: &mut Dict, is_replaced: fn(&str) -> bool, restored: Option<&Value>| {
        let Some(restored) = restored.and_then(Value::as_dict) else { return };
        fields.retain(|key, _| !is_replaced(key));
        for (key, value) in restored {
            fields.insert(key_in_format(key, document.format).into(), value.clone());
        }
    };
    changed(&text, document, |fields| {
        for (id, glyph) in drawings {
            let Some(restored) = glyph.lib.get(RESTORED) else { continue };
            replace(fields, is_setting, restored.get("glyph"));
            let Some(Value::Array(layers)) = fields.get_mut("layers") else { continue };
            for layer in
                layers.iter_mut().filter(|layer| layer.text("layerId").as_deref() == Some(id))
            {
                if let Value::Dict(layer) = layer {
                    replace(layer, is_metrics_key, restored.get("layer"));
                }
            }
        }
    })
}
