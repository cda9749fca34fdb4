//! Code points of glyphs.

use std::collections::BTreeMap;

use punchcut_glyphdata::GlyphData;
use punchcut_model::{Layer, Name, Result};

/// The glyphs that have each code point.
pub fn character_map(layer: &Layer) -> Result<BTreeMap<u32, Vec<Name>>> {
    let mut map = BTreeMap::<u32, Vec<Name>>::new();
    for (name, glyph) in layer.names().zip(layer.load()?) {
        glyph.unicodes.iter().for_each(|&code| map.entry(code).or_default().push(name.clone()));
    }
    Ok(map)
}

/// The code point that a name such as `Aacute`, `alef-ar`, `uni20AC` or `u1F600` stands for.
pub fn code_point_for(name: &str) -> Option<u32> {
    let hex = |prefix: &str, lengths: std::ops::RangeInclusive<usize>| {
        let digits = name.strip_prefix(prefix).filter(|digits| lengths.contains(&digits.len()))?;
        let is_hex = digits.bytes().all(|digit| matches!(digit, b'0'..=b'9' | b'A'..=b'F'));
        char::from_u32(u32::from_str_radix(digits, 16).ok().filter(|_| is_hex)?).map(u32::from)
    };
    hex("uni", 4..=4)
        .or_else(|| hex("u", 4..=6))
        .or_else(|| GlyphData::default().info(name, &[]).code_point)
}

/// The code point to give each of `names` that has none, unless another glyph has it.
pub(crate) fn missing_code_points<'a>(
    layer: &Layer,
    names: impl Iterator<Item = &'a Name>,
) -> Result<Vec<(Name, u32)>> {
    let mut taken = character_map(layer)?;
    let mut found = Vec::new();
    for name in names {
        let lacks_one = layer.glyph(name)?.is_some_and(|glyph| glyph.unicodes.is_empty());
        if let Some(code) =
            code_point_for(name).filter(|code| lacks_one && !taken.contains_key(code))
        {
            taken.insert(code, Vec::new());
            found.push((name.clone(), code));
        }
    }
    Ok(found)
}

/// Gives each glyph that has no code point the one that its name stands for, if that is free.
pub fn auto_unicodes(layer: &mut Layer) -> Result<()> {
    for (name, code) in missing_code_points(layer, layer.names())? {
        layer.glyphs[&name].get_mut()?.unicodes.push(code);
    }
    Ok(())
}
