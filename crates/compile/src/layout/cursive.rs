//! The `curs` feature, from `entry` and `exit` anchors.

use std::collections::BTreeSet;

use punchcut_model::Result;
use write_fonts::tables::layout::LookupFlag;
use write_fonts::types::Tag;

use super::generator::{Generator, PackedLookup};
use super::gpos::pack_cursive;
use super::scripts::{Direction, Script};
use super::writers::Writer;
use crate::prepare::GlyphId;

const CURS: Tag = Tag::new(b"curs");

pub(super) fn write(generator: &mut Generator<'_>, writer: &Writer<'_>) -> Result<()> {
    let anchors = || generator.glyphs.iter().flat_map(|(_, drawings)| &drawings.default().anchors);
    let suffixes = |stem| -> BTreeSet<_> {
        let rests = anchors().filter_map(|anchor| anchor.name.strip_prefix(stem));
        rests.filter(|rest| rest.is_empty() || rest.starts_with('.')).collect()
    };
    let suffixes = &suffixes("entry") & &suffixes("exit");
    if suffixes.is_empty() || !writer.writes(CURS) {
        return Ok(());
    }
    let direction =
        |character| Some(Script::of(character).direction()).filter(|&d| d != Direction::Neutral);
    let left_to_right = generator.classifier.members_of(Direction::LeftToRight, direction);
    let mut lookups = Vec::new();
    for suffix in suffixes {
        let runs_left_to_right = |id: GlyphId| match suffix {
            _ if suffix.ends_with(".LTR") => true,
            _ if suffix.ends_with(".RTL") => false,
            _ => left_to_right[usize::from(id)],
        };
        for (ltr, flags) in [(true, LookupFlag::empty()), (false, LookupFlag::RIGHT_TO_LEFT)] {
            let names = ["entry", "exit"].map(|stem| format!("{stem}{suffix}"));
            let mut rows = Vec::new();
            for (id, drawings) in
                generator.glyphs.iter().filter(|(id, _)| runs_left_to_right(*id) == ltr)
            {
                let [entry, exit] = names.each_ref().map(|name| {
                    let present =
                        drawings.default().anchors.iter().any(|anchor| anchor.name == name);
                    present.then(|| generator.anchor(id, name, 1.0)).transpose()
                });
                rows.extend(Some((id, [entry?, exit?])).filter(|row| row.1 != [None, None]));
            }
            if !rows.is_empty() {
                let subtables = pack_cursive(&mut generator.out.packer, &rows)?;
                let lookup = PackedLookup {
                    flags: flags | LookupFlag::IGNORE_MARKS,
                    mark_filter: None,
                    subtables,
                };
                lookups.push(generator.push(writer.marker(CURS), lookup));
            }
        }
    }
    generator.use_everywhere(CURS, lookups);
    Ok(())
}
