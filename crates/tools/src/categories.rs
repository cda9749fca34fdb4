//! The class that a glyph has in `GDEF`.

use std::str::FromStr;

use punchcut_glyphdata::GlyphData;
use punchcut_model::keys::{CATEGORIES, MARK_CLASSES};
use punchcut_model::{Diagnostic, Dict, Error, Font, Glyph, GlyphProperties, Result, Value};

use crate::measure::find;

/// The class of a glyph in `GDEF`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Category {
    /// No class is stated.
    Unknown,
    /// One character, which marks can attach to.
    Base,
    /// Several characters in one glyph.
    Ligature,
    /// With its mark attachment class, or 0.
    Mark(u8),
    /// A part of a character.
    Component,
}

impl Category {
    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unknown => "unknown",
            Self::Base => "base",
            Self::Ligature => "ligature",
            Self::Mark(_) => "mark",
            Self::Component => "component",
        }
    }
}

impl FromStr for Category {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let all = [Self::Unknown, Self::Base, Self::Ligature, Self::Mark(0), Self::Component];
        all.into_iter().find(|category| category.name() == name).ok_or_else(|| {
            let fault = Diagnostic::error(format!("'{name}' is no category"));
            fault.help("use base, ligature, mark, component or unknown").into()
        })
    }
}

/// What a Glyphs source sets by hand for a glyph. Other sources have only their lib.
fn properties(glyph: &Glyph) -> Option<&GlyphProperties> {
    glyph.extras.as_ref().filter(|extras| !extras.stored_name.is_empty()).map(|e| &e.properties)
}

/// The category that the font states, or that a Glyphs source takes from the glyph's name.
pub fn category(font: &Font, name: &str) -> Result<Category> {
    let glyph = find(font.default_layer(), name)?;
    let listed = |key| font.lib.get(key)?.get(name);
    let category = match (listed(CATEGORIES).and_then(Value::as_str), properties(glyph)) {
        (Some(stated), _) => stated.parse().unwrap_or(Category::Unknown),
        (None, None) => Category::Unknown,
        (None, Some(set)) => {
            let data = GlyphData::default();
            let info = data.info(name, &glyph.unicodes);
            let kind = set.category.as_deref().or(info.category);
            match (kind, set.sub_category.as_deref().or(info.sub_category)) {
                (Some("Mark"), Some("Nonspacing" | "Spacing Combining")) => Category::Mark(0),
                (_, Some("Ligature")) => Category::Ligature,
                (Some(_), _) => Category::Base,
                (None, _) => Category::Unknown,
            }
        }
    };
    let class = listed(MARK_CLASSES).and_then(Value::as_integer).and_then(|n| n.try_into().ok());
    Ok(if category == Category::Mark(0) { Category::Mark(class.unwrap_or(0)) } else { category })
}

/// Sets a category where the font's format keeps it.
pub fn set_category(font: &mut Font, name: &str, wanted: Category) -> Result<()> {
    let now = category(font, name)?;
    let is_listed = font.lib.get(CATEGORIES).is_some_and(|all| all.get(name).is_some());
    if now.name() == wanted.name() {
    } else if is_listed || properties(find(font.default_layer(), name)?).is_none() {
        let stated = (wanted != Category::Unknown).then(|| wanted.name().into());
        set_entry(&mut font.lib, CATEGORIES, name, stated);
    } else {
        let (kind, sub_category) = match wanted {
            Category::Mark(_) => ("Mark", "Nonspacing"),
            Category::Ligature => ("Letter", "Ligature"),
            Category::Base => ("Letter", "Other"),
            _ => {
                let message = format!("a Glyphs source has no category '{}'", wanted.name());
                return Err(Diagnostic::error(message).glyph(name).into());
            }
        };
        if let Some(extras) = font.default_layer_mut().glyphs[name].get_mut()?.extras.as_mut() {
            extras.properties.category = Some(kind.into());
            extras.properties.sub_category = Some(sub_category.into());
        }
    }
    let class = match wanted {
        Category::Mark(class @ 1..) => Some(i64::from(class).into()),
        _ => None,
    };
    set_entry(&mut font.lib, MARK_CLASSES, name, class);
    Ok(())
}

fn set_entry(lib: &mut Dict, key: &str, glyph: &str, value: Option<Value>) {
    let mut entries = lib.get(key).and_then(Value::as_dict).cloned().unwrap_or_default();
    match value {
        Some(value) => drop(entries.insert(glyph.into(), value)),
        None if entries.shift_remove(glyph).is_none() => return,
        None => {}
    }
    match entries.is_empty() {
        true => drop(lib.shift_remove(key)),
        false => drop(lib.insert(key.into(), entries.into())),
    }
}
