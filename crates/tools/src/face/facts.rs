//! The names and numbers of a font, each with a label for people.

use skrifa::MetadataProvider;
use skrifa::raw::TableProvider;
use skrifa::raw::types::NameId;

use super::Face;

/// A label and its value.
pub type Fact = (String, String);

/// By [name ID](https://learn.microsoft.com/typography/opentype/spec/name#name-ids).
const NAMES: [(u16, &str); 21] = [
    (16, "Typographic family"),
    (17, "Typographic style"),
    (1, "Family"),
    (2, "Style"),
    (4, "Full name"),
    (6, "PostScript name"),
    (25, "PostScript prefix"),
    (21, "WWS family"),
    (22, "WWS style"),
    (5, "Version"),
    (3, "Unique ID"),
    (9, "Designer"),
    (12, "Designer's address"),
    (8, "Manufacturer"),
    (11, "Manufacturer's address"),
    (0, "Copyright"),
    (7, "Trademark"),
    (10, "Description"),
    (13, "Licence"),
    (14, "Licence address"),
    (19, "Sample text"),
];

pub fn names(face: &Face<'_>) -> Vec<Fact> {
    let mut facts = Vec::new();
    for (id, label) in NAMES {
        facts.extend(face.text(NameId::new(id)).map(|text| (label.to_owned(), text)));
    }
    facts
}

pub fn metrics(face: &Face<'_>) -> Vec<Fact> {
    let mut facts = Vec::new();
    let mut add = |label: &str, value: &dyn ToString| facts.push((label.into(), value.to_string()));
    add("Units per em", &face.em);
    if let Ok(hhea) = face.font.hhea() {
        add("Ascender (hhea)", &hhea.ascender().to_i16());
        add("Descender (hhea)", &hhea.descender().to_i16());
        add("Line gap (hhea)", &hhea.line_gap().to_i16());
    }
    if let Ok(os2) = face.font.os2() {
        add("Ascender (typo)", &os2.s_typo_ascender());
        add("Descender (typo)", &os2.s_typo_descender());
        add("Line gap (typo)", &os2.s_typo_line_gap());
        add("Ascent (win)", &os2.us_win_ascent());
        add("Descent (win)", &os2.us_win_descent());
        add("Cap height", &os2.s_cap_height().unwrap_or(0));
        add("x-height", &os2.sx_height().unwrap_or(0));
        add("Weight class", &os2.us_weight_class());
        add("Width class", &os2.us_width_class());
        add("Style bits (fsSelection)", &format!("{:#06x}", os2.fs_selection().bits()));
        add("Embedding (fsType)", &os2.fs_type());
        add("Vendor", &os2.ach_vend_id());
        add("Strikeout position", &os2.y_strikeout_position());
        add("Strikeout thickness", &os2.y_strikeout_size());
    }
    if let Ok(post) = face.font.post() {
        add("Italic angle", &punchcut_model::for_display(post.italic_angle().to_f64()));
        add("Underline position", &post.underline_position().to_i16());
        add("Underline thickness", &post.underline_thickness().to_i16());
        add("Fixed pitch", &if post.is_fixed_pitch() == 0 { "no" } else { "yes" });
    }
    facts
}

/// The range of each axis, and the location of each named instance.
pub fn axes(face: &Face<'_>) -> Vec<Fact> {
    let mut facts = Vec::new();
    let axes = face.font.axes();
    for axis in axes.iter() {
        let (least, default, most) = (axis.min_value(), axis.default_value(), axis.max_value());
        facts.push((
            format!("Axis {}", axis.tag()),
            format!("{least} to {most}, default {default}"),
        ));
    }
    for instance in face.font.named_instances().iter() {
        let name = face.text(instance.subfamily_name_id()).unwrap_or_default();
        let setting: Vec<_> = axes.iter().map(|a| a.tag()).zip(instance.user_coords()).collect();
        facts.push((format!("Instance {name}"), super::describe(&setting)));
    }
    facts
}

/// The colours of each palette.
pub fn palettes(face: &Face<'_>) -> Vec<Fact> {
    let mut facts = Vec::new();
    let palettes = face.font.color_palettes();
    for index in 0..palettes.len() {
        let Some(palette) = palettes.get(index) else { continue };
        for (entry, c) in palette.colors().iter().enumerate() {
            let colour = format!("#{:02x}{:02x}{:02x}{:02x}", c.red, c.green, c.blue, c.alpha);
            facts.push((format!("Palette {index}, colour {entry}"), colour));
        }
    }
    facts
}
