//! A family seen glyph by glyph, as Glyphs stores it.

use punchcut_model::keys::{GLYPH_ORDER, KERN1_PREFIX, KERN2_PREFIX, SKIP_EXPORT};
use punchcut_model::{Font, Glyph, Lazy, Map, Name, Set, Value};

use super::View;
use crate::value::Fields;

/// One drawing of a glyph. The default layer of a master has no name.
pub(super) struct Slot<'a> {
    pub master: usize,
    pub layer: Option<&'a Name>,
    pub drawing: &'a Lazy<Glyph>,
}

/// What a family says about each glyph.
pub(super) struct GlyphIndex<'a> {
    pub view: &'a View<'a>,
    pub slots: Map<&'a Name, Vec<Slot<'a>>>,
    /// The group in which a glyph comes first in a pair, and that in which it comes second.
    pub groups: Map<&'a Name, [Option<&'a str>; 2]>,
    pub hidden: Set<&'a str>,
    pub order: Set<&'a str>,
}

impl<'a> GlyphIndex<'a> {
    pub fn new(view: &'a View<'a>, before: &'a View<'a>) -> Self {
        let mut slots = Map::<_, Vec<_>>::default();
        for (master, font) in view.masters.iter().map(|master| master.font).enumerate() {
            let others = font.layers.iter().filter(|layer| layer.name != font.default_layer().name);
            for (layer, glyphs) in
                [(None, font.default_layer())].into_iter().chain(others.map(|l| (Some(&l.name), l)))
            {
                for (name, drawing) in &glyphs.glyphs {
                    slots.entry(name).or_default().push(Slot { master, layer, drawing });
                }
            }
        }
        let mut groups = Map::<_, [_; 2]>::default();
        for (group, members) in view.shared(before, |font| &font.groups).into_iter().flatten() {
            for (side, prefix) in [KERN1_PREFIX, KERN2_PREFIX].into_iter().enumerate() {
                let named =
                    members.iter().filter_map(|member| Some((member, group.strip_prefix(prefix)?)));
                named.for_each(|(member, group)| {
                    groups.entry(member).or_default()[side] = Some(group)
                });
            }
        }
        let of_fonts =
            |key| view.shared(before, |font: &'a Font| font.lib.list(key)).unwrap_or_default();
        let of_family = view.designspace.lib.list(SKIP_EXPORT);
        let hidden = if of_family == before.designspace.lib.list(SKIP_EXPORT) {
            of_fonts(SKIP_EXPORT)
        } else {
            of_family
        };
        let [hidden, order] = [hidden, of_fonts(GLYPH_ORDER)]
            .map(|list| list.iter().filter_map(Value::as_str).collect());
        Self { view, slots, groups, hidden, order }
    }
}
