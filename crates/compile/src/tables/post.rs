//! The `post` table, and the names that glyphs have in a font.

use punchcut_model::{Diagnostic, Font, Map, Result, Value, keys};
use write_fonts::tables::post::Post;
use write_fonts::types::{Fixed, Version16Dot16};

use super::{Fields, axis_default};
use crate::OutlineKind;
use crate::binary::{Table, dump, whole};
use crate::job::Job;
use crate::prepare::Glyphs;

const NO_PRODUCTION_NAMES: &str = "com.schriftgestaltung.Don't use Production Names";
pub(crate) const POST_UNDERLINE_POSITION: &str = "public.openTypePostUnderlinePosition";
const LONGEST_NAME: usize = 63;
/// Name indices from 258 up stand for the names that are not standard, and must fit 16 bits.
const MOST_NAMES: usize = 0xFFFF - 258;

pub(super) fn table(job: &Job<'_>, fields: Fields<'_>, glyphs: &Glyphs) -> Result<Table> {
    let named_in_cff = job.options.outlines == OutlineKind::PostScript && !job.is_variable();
    let keep_names = !named_in_cff
        && job.font().lib.get(keys::KEEP_GLYPH_NAMES).and_then(Value::as_bool).unwrap_or(true);
    let mut post = Post { version: Version16Dot16::VERSION_3_0, ..Post::default() };
    if keep_names && glyphs.len() > MOST_NAMES {
        let message = format!("the font has no glyph names, since only {MOST_NAMES} can be stored");
        job.warnings.push(Diagnostic::warning("glyph-names-dropped", message));
    } else if keep_names {
        post = Post::new_v2(final_names(job, glyphs).iter().map(String::as_str));
    }
    let angle = axis_default(job, "slnt")
        .map_or(fields.number("italicAngle"), |slant| slant.clamp(-90.0, 90.0));
    post.italic_angle = Fixed::from_f64(angle);
    post.underline_position =
        whole::<i16>(underline_position(job.font(), fields), "the underline position")?.into();
    post.underline_thickness = fields.whole::<i16>("postscriptUnderlineThickness")?.into();
    post.is_fixed_pitch =
        fields.stated("postscriptIsFixedPitch").and_then(Value::as_bool).unwrap_or(false).into();
    dump(b"post", &post)
}

pub(super) fn underline_position(font: &Font, fields: Fields<'_>) -> f64 {
    let stated = font.lib.get(POST_UNDERLINE_POSITION).and_then(Value::as_number);
    stated.unwrap_or_else(|| fields.number("postscriptUnderlinePosition"))
}

/// The names that the font stores: production names if the sources ask for them.
pub(crate) fn final_names(job: &Job<'_>, glyphs: &Glyphs) -> Vec<String> {
    let lib = &job.font().lib;
    let flag = |key| lib.get(key).and_then(Value::as_bool);
    let listed =
        lib.get(keys::POSTSCRIPT_NAMES).and_then(Value::as_dict).filter(|names| !names.is_empty());
    let rename = flag(keys::USE_PRODUCTION_NAMES)
        .unwrap_or(listed.is_some() && flag(NO_PRODUCTION_NAMES) != Some(true));
    let legal = |name: &str| {
        name.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '_' || c == '.').collect()
    };
    let stored_name = |name: &str| -> String {
        if !rename && name.is_ascii() && name.len() <= usize::from(u8::MAX) {
            return name.to_owned();
        }
        let production: String = match listed.filter(|_| rename) {
            Some(names) => legal(
                names.get(name).and_then(Value::as_str).filter(|n| !n.is_empty()).unwrap_or(name),
            ),
            None => legal(&derived_name(glyphs, name)),
        };
        let mut chosen = if production.len() > LONGEST_NAME { legal(name) } else { production };
        chosen.truncate(usize::from(u8::MAX) - ".65535".len());
        chosen
    };
    let mut next_suffix = Map::<String, usize>::default();
    for name in glyphs.set.0.keys() {
        let stem = stored_name(name);
        let mut unique = stem.clone();
        while next_suffix.contains_key(&unique) {
            unique = format!("{stem}.{}", next_suffix[&stem]);
            next_suffix[&stem] += 1;
        }
        next_suffix.insert(unique, 1);
    }
    next_suffix.into_keys().collect()
}

/// A name that says which characters a glyph stands for, as the Adobe Glyph List spells that.
fn derived_name(glyphs: &Glyphs, name: &str) -> String {
    let code = |name: &str| glyphs.set.0.get(name)?.default().unicodes.first().copied();
    match code(name) {
        Some(code @ ..=0xFFFF) => return format!("uni{code:04X}"),
        Some(code) => return format!("u{code:04X}"),
        None => {}
    }
    if let Some((base, suffix)) =
        name.rsplit_once('.').filter(|(base, _)| glyphs.id(base).is_some())
    {
        return format!("{}.{suffix}", derived_name(glyphs, base));
    }
    let (stem, suffix) = name.split_at(name.find('.').unwrap_or(name.len()));
    let parts: Vec<_> = stem.split('_').map(|part| format!("{part}{suffix}")).collect();
    if parts.len() < 2 || parts.iter().any(|part| glyphs.id(part).is_none()) {
        return name.to_owned();
    }
    let short = |part: &String| {
        code(part).filter(|code| (1..=0xFFFF).contains(code)).map(|c| format!("{c:04X}"))
    };
    match parts.iter().map(short).collect::<Option<String>>() {
        Some(codes) => format!("uni{codes}"),
        None => parts.iter().map(|part| derived_name(glyphs, part)).collect::<Vec<_>>().join("_"),
    }
}
