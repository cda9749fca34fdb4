//! What other tools take from a Glyphs source to name the files that they make of it.

use punchcut_model::{Family, Value};

use crate::open::Opened;
use crate::value::Fields;

/// The tags of the axes that a Glyphs source lists, whether or not anything varies along them.
/// In format 2, a file that lists none has weight and width.
pub fn listed_axis_tags(family: &Family) -> Option<Vec<String>> {
    let font = family.origin.get::<Opened>()?.document.font();
    let listed = if font.format() < 3 { font.parameter("Axes") } else { font.fields.get("axes") };
    if listed.is_none() && font.format() < 3 {
        return Some(vec!["wght".into(), "wdth".into()]);
    }
    let axes = listed.map(Value::items).unwrap_or_default().iter();
    Some(
        axes.filter_map(|axis| Some(axis.text("tag").or(axis.text("Tag"))?.into_owned())).collect(),
    )
}

/// The words that the names of all masters of a Glyphs source share, such as `Italic`.
pub fn shared_style(family: &Family) -> Option<String> {
    Some(family.origin.get::<Opened>()?.document.shared_style())
}
