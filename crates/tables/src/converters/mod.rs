//! The converters that are built in.

mod cff;
mod cmap;
mod cpal;
mod device_metrics;
mod dsig;
mod encodings;
mod fvar;
mod glyf;
mod gvar;
mod hinting;
mod index;
mod kern;
mod meta;
mod metrics;
mod name;
mod plain;
mod post;
mod svg;
mod vtt;

use punchcut_model::Result;

pub use self::cff::CffTable;
pub use self::cmap::{Body as CmapBody, Cmap, Subtable as CmapSubtable, unicode_map};
pub use self::cpal::Cpal;
pub use self::device_metrics::{Hdmx, Ltsh};
pub use self::fvar::{Axis as FvarAxis, Fvar, Instance as FvarInstance};
pub use self::glyf::Glyf;
pub use self::gvar::{Cvar, Gvar};
pub use self::hinting::ControlValues;
pub(crate) use self::index::Index;
pub use self::kern::{Kern, Subtable as KernSubtable};
pub use self::meta::Meta;
pub use self::metrics::Metrics;
pub use self::name::{FIRST_OWN_NAME, NameRecord, Names, find_name, keep_own_names};
pub use self::plain::{Hex, Text};
pub use self::post::Post;
pub use self::svg::Svg;
use crate::converter::Context;
use crate::fault::each_index;
use crate::registry::Maker;
use crate::schema::Described;
use crate::ttx::Element;

pub(crate) fn built_in(tag: &str) -> Option<Maker> {
    Some(match tag {
        "head" | "hhea" | "vhea" | "maxp" | "OS/2" | "gasp" | "VORG" | "FFTM" | "GSUB" | "GPOS"
        | "GDEF" | "BASE" | "JSTF" | "MATH" | "COLR" | "STAT" | "avar" | "HVAR" | "VVAR"
        | "MVAR" => Maker::of::<Described>(),
        "CFF " | "CFF2" => Maker::of::<CffTable>(),
        "CPAL" => Maker::of::<Cpal>(),
        "DSIG" => Maker::of::<dsig::Dsig>(),
        "LTSH" => Maker::of::<Ltsh>(),
        "VDMX" => Maker::of::<device_metrics::Vdmx>(),
        "hdmx" => Maker::of::<Hdmx>(),
        "SVG " => Maker::of::<Svg>(),
        "TSI1" | "TSI3" => Maker::of::<vtt::Programs>(),
        "TSI5" => Maker::of::<vtt::Groups>(),
        "TSIB" | "TSID" | "TSIJ" | "TSIP" | "TSIS" | "TSIV" | "TTFA" => Maker::of::<Text>(),
        "cmap" => Maker::of::<Cmap>(),
        "cvar" => Maker::of::<Cvar>(),
        "cvt " => Maker::of::<ControlValues>(),
        "fpgm" | "prep" => Maker::of::<hinting::Program>(),
        "fvar" => Maker::of::<Fvar>(),
        "glyf" => Maker::of::<Glyf>(),
        "gvar" => Maker::of::<Gvar>(),
        "hmtx" | "vmtx" => Maker::of::<Metrics>(),
        "kern" => Maker::of::<Kern>(),
        "loca" | "TSI0" | "TSI2" => Maker::of::<Index>(),
        "meta" => Maker::of::<Meta>(),
        "name" => Maker::of::<Names>(),
        "post" => Maker::of::<Post>(),
        _ => return None,
    })
}

/// By glyph ID, what `read` makes of the entry that names the glyph in `attribute`, if one does.
/// An entry for a glyph that the font lacks is left out, with a warning.
fn for_some_glyphs<'a, T: Send>(
    entries: &[Element<'a>],
    attribute: &str,
    context: Context<'_>,
    read: impl Fn(Element<'a>, usize) -> Result<T> + Sync,
) -> Result<Vec<Option<T>>> {
    let mut by_id = vec![None; context.glyphs().len()];
    for &entry in entries {
        let entry = entry.or_included()?;
        let name = entry.required(attribute)?;
        match context.glyphs().id(&name).and_then(|id| by_id.get_mut(usize::from(id))) {
            Some(slot) => *slot = Some(entry),
            None => entry.warn(
                context.tag,
                "ttx-unknown-glyph",
                format!("'{name}' is left out, since the font has no such glyph"),
            ),
        }
    }
    each_index(by_id.len(), |id| {
        by_id[id].map(|entry| read(entry, id).map_err(context.glyphs().in_glyph(id))).transpose()
    })
}

/// Like [`for_some_glyphs`], for the children called `name`, of which every glyph needs one.
pub(crate) fn for_each_glyph<'a, T: Send>(
    parent: Element<'a>,
    name: &str,
    attribute: &str,
    context: Context<'_>,
    read: impl Fn(Element<'a>) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let entries = parent.each(name, Ok)?;
    if context.glyphs().is_empty() && !entries.is_empty() {
        let fault = parent.fault("the order of the glyphs is not known");
        return Err(fault.map(|fault| fault.help("add <GlyphOrder>, or merge into a font with -m")));
    }
    let found = for_some_glyphs(&entries, attribute, context, |entry, _| read(entry))?;
    let missing = |glyph: &str| {
        parent.fault(format!("<{}> has no <{name}> for the glyph '{glyph}'", parent.name()))
    };
    found
        .into_iter()
        .zip(context.glyphs().names())
        .map(|(entry, glyph)| entry.ok_or_else(|| missing(glyph)))
        .collect()
}
