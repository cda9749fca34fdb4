//! Which glyphs a change to a file can affect, told from its bytes without parsing them.

use std::path::Path;

use memchr::memmem;
use punchcut_model::{Map, Name, Set};

use punchcut_storage::extension;

/// Whether a change to the file can change any glyph.
pub fn holds_glyphs(file: &Path) -> bool {
    // Groups and the lib hold a glyph's kerning groups, export flag and category.
    let lists = ["contents.plist", "layercontents.plist", "groups.plist", "lib.plist"];
    let lists_glyphs = lists.iter().any(|name| file.ends_with(name));
    let kinds = ["glif", "glyph", "glyphs", "designspace", "ufoz"];
    lists_glyphs || kinds.contains(&&*extension(file))
}

/// The glyphs that may differ between two versions of a file, unless that could be any.
pub fn touched_glyphs(file: &Path, versions: [Option<&[u8]>; 2]) -> Option<Set<Name>> {
    match &*extension(file) {
        "glif" => versions.into_iter().flatten().map(glif_name).collect(),
        "glyph" | "glyphs" => {
            let [old, new] = versions.map(|bytes| bytes.map_or(Some(Map::default()), surroundings));
            let (old, new) = (old?, new?);
            let names = old.keys().chain(new.keys());
            Some(names.filter(|&name| old.get(name) != new.get(name)).map(Name::new).collect())
        }
        _ => None,
    }
}

fn glif_name(bytes: &[u8]) -> Option<Name> {
    let text = str::from_utf8(bytes).ok()?;
    let tag = text.split_once("<glyph ").filter(|(before, _)| !before.contains("<!--"))?.1;
    let name = tag.split_once('>')?.0.split_once("name=\"")?.1.split_once('"')?.0;
    (!name.contains('&')).then(|| name.into())
}

/// For each glyph, bytes that are sure to hold all of it: from the name before its own to the name
/// after. There are none if a name is not plainly written.
fn surroundings(bytes: &[u8]) -> Option<Map<&str, &[u8]>> {
    const KEY: &[u8] = b"glyphname";
    let places: Vec<_> = memmem::find_iter(bytes, KEY).collect();
    let mut found = Map::with_capacity_and_hasher(places.len(), Default::default());
    for (index, &at) in places.iter().enumerate() {
        let rest = bytes[at + KEY.len()..].trim_ascii_start().strip_prefix(b"=")?;
        let written = str::from_utf8(&rest[..memchr::memchr(b';', rest)?]).ok()?.trim();
        let name = match written.strip_prefix('"') {
            Some(quoted) => quoted.strip_suffix('"')?,
            None => Some(written).filter(|bare| !bare.contains([' ', '/', '\'']))?,
        };
        let start = index.checked_sub(1).map_or(0, |before| places[before]);
        let end = places.get(index + 1).copied().unwrap_or(bytes.len());
        if name.contains('\\') || found.insert(name, &bytes[start..end]).is_some() {
            return None;
        }
    }
    // Without a single name, this may be another encoding.
    (!found.is_empty()).then_some(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn touched(file: &str, old: &str, new: &str) -> Option<String> {
        let names = touched_glyphs(file.as_ref(), [Some(old.as_bytes()), Some(new.as_bytes())])?;
        Some(Vec::from_iter(names).join(" "))
    }

    #[test]
    fn a_change_on_either_side_of_a_name_touches_its_glyph() {
        let old = "{glyphname = A; w = 1;},{c = 1; glyphname = \"b-cy\"; w = 2;},{glyphname = C;},{glyphname = D;}";
        assert_eq!(touched("F.glyphs", old, &old.replace("c = 1", "c = 5")).unwrap(), "A b-cy");
        assert_eq!(touched("F.glyphs", old, &old.replace("w = 2", "w = 5")).unwrap(), "b-cy C");
        assert_eq!(touched("F.glyphs", old, &old.replace("= D", "= \"\\U0044\"")), None);
        assert_eq!(
            touched("a.glif", "<glyph name=\"a\">", "<glyph format=\"2\" name=\"b\">").unwrap(),
            "a b"
        );
        assert_eq!(touched("a.glif", "<glyph name=\"a\">", "<glyph name='a'>"), None);
    }
}
