//! A designspace as nested dictionaries, under the model's field names.

use punchcut_model::{
    Axis, AxisLabel, AxisMapping, AxisSubset, Condition, Designspace, GlyphMaster, Instance,
    InstanceGlyph, LocationLabel, Name, Position, Rule, Source, User, VariableFont,
};
use pyo3::prelude::*;

use crate::engine::quick;
use crate::plain::{Any, Plain, by_way_of, record};

/// The instances of a designspace, with each name that its labels can supply.
#[pyfunction]
pub fn named_instances<'py>(fields: &Any<'py>) -> PyResult<Any<'py>> {
    let designspace = Designspace::from_py(fields)?;
    let name = |instance| punchcut_variation::with_names(&designspace, instance);
    let named = quick(fields.py(), || Ok(Vec::from_iter(designspace.instances.iter().map(name))))?;
    named.to_py(fields.py())
}

record!(Designspace: format axes axis_mappings elided_fallback_name location_labels rules
    rules_last sources variable_fonts instances lib);
record!(Axis: name tag minimum default maximum values hidden map label_names ordering labels);
record!(AxisLabel: name value minimum maximum linked_value elidable older_sibling label_names);
record!(AxisMapping: input output description group_description);
record!(LocationLabel: name location elidable older_sibling label_names);
record!(Position: design design_y user);
record!(Rule: name condition_sets substitutions);
record!(Condition: axis minimum maximum);
record!(Source: filename name layer position family_name style_name localised_family_name copy_lib
    copy_info copy_groups copy_features mute_info mute_kerning muted_glyphs);
record!(VariableFont: name filename axis_subsets lib);
record!(Instance: filename name position location_label family_name style_name
    postscript_font_name style_map_family_name style_map_style_name localised_family_name
    localised_style_name localised_style_map_family_name localised_style_map_style_name glyphs lib);
record!(InstanceGlyph: mute unicodes note position masters);
record!(GlyphMaster: source glyph position);

// The axis, then either a value or the minimum, default and maximum.
by_way_of!(
    AxisSubset,
    (Name, Option<User>, Option<User>, Option<User>, Option<User>),
    |subset| match subset.clone() {
        AxisSubset::Value { axis, value } => (axis, Some(value), None, None, None),
        AxisSubset::Range { axis, minimum, default, maximum } => {
            (axis, None, minimum, default, maximum)
        }
    },
    |(axis, value, minimum, default, maximum)| match value {
        Some(value) => AxisSubset::Value { axis, value },
        None => AxisSubset::Range { axis, minimum, default, maximum },
    }
);
