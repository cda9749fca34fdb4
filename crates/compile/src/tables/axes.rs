//! The `fvar` and `avar` tables.

use std::collections::BTreeMap;
use std::sync::Arc;

use punchcut_model::{Axis, Designspace, Diagnostic, Instance, LocalisedNames, Result, round};
use punchcut_variation::{AxisShifts, localised};
use write_fonts::tables::avar::{Avar, AxisValueMap, SegmentMaps};
use write_fonts::tables::fvar::{AxisInstanceArrays, Fvar, InstanceRecord, VariationAxisRecord};
use write_fonts::types::{Fixed, NameId, Tag};

use super::name::Names;
use crate::binary::{Table, dump, tag};
use crate::deltas::{DeltaStore, f2dot14};
use crate::job::Job;

const NO_NAME: NameId = NameId::new(0xFFFF);

pub(super) fn tables(job: &Job<'_>, names: &mut Names<'_>) -> Result<Vec<Table>> {
    let mut tables = vec![dump(b"fvar", &fvar(job, names))?];
    tables.extend(avar_table(job.designspace)?.map(|bytes| (Tag::new(b"avar"), bytes)));
    Ok(tables)
}

/// The `avar` table for the axes and mappings of a designspace, unless it would change nothing.
pub fn avar_table(designspace: &Designspace) -> Result<Option<Vec<u8>>> {
    avar(designspace)?.map(|avar| Ok(dump(b"avar", &avar)?.1)).transpose()
}

/// What menus call an axis. The lower-case names of early designspaces are spelled out.
pub(super) fn axis_names(axis: &Axis) -> LocalisedNames {
    let english = match axis.name.as_str() {
        "weight" => "Weight",
        "width" => "Width",
        "slant" => "Slant",
        "optical" => "Optical Size",
        "italic" => "Italic",
        name => name,
    };
    localised(english, &axis.label_names)
}

fn fvar(job: &Job<'_>, names: &mut Names<'_>) -> Fvar {
    let record = |axis: &Axis| {
        let [low, default, high] =
            [axis.minimum, axis.default, axis.maximum].map(|v| Fixed::from_f64(v.0));
        let name = names.add(&axis_names(axis));
        VariationAxisRecord::new(
            tag(&axis.tag).unwrap_or_default(),
            low,
            default,
            high,
            axis.hidden.into(),
            name,
        )
    };
    let axes: Vec<_> = job.designspace.axes.iter().map(record).collect();
    let mut instances: Vec<_> = job
        .designspace
        .instances
        .iter()
        .filter_map(|i| named_instance(job, i, &axes, names))
        .collect();
    // The records all have one size.
    if instances.iter().any(|instance| instance.post_script_name_id.is_some()) {
        instances
            .iter_mut()
            .for_each(|i| i.post_script_name_id = i.post_script_name_id.or(Some(NO_NAME)));
    }
    Fvar::new(AxisInstanceArrays::new(axes, instances))
}

fn named_instance(
    job: &Job<'_>,
    instance: &Instance,
    axes: &[VariationAxisRecord],
    names: &mut Names<'_>,
) -> Option<InstanceRecord> {
    let style = localised(
        instance.style_name.as_deref().unwrap_or_default(),
        &instance.localised_style_name,
    );
    if style["en"].is_empty() {
        let place = job.designspace.describe(&instance.position);
        let message =
            format!("the instance at {place} has no style name, so the font does not list it");
        job.warnings.push(Diagnostic::warning("unnamed-instance", message));
        return None;
    }
    let location = job.designspace.user_location(&instance.position);
    let coordinates: Vec<_> = location.values().map(|value| Fixed::from_f64(value.0)).collect();
    let is_default = coordinates.iter().eq(axes.iter().map(|axis| &axis.default_value));
    let subfamily_name_id =
        names.find(&style, [2, 17]).filter(|_| is_default).unwrap_or_else(|| names.add(&style));
    let postscript_name = instance.postscript_font_name.as_ref();
    let post_script_name_id =
        postscript_name.map(|name| names.add(&localised(name, &LocalisedNames::default())));
    Some(InstanceRecord { subfamily_name_id, flags: 0, coordinates, post_script_name_id })
}

fn segment_map(axis: &Axis) -> SegmentMaps {
    let stop = |&(user, design)| (axis.normalize_unmapped(user), axis.normalize(design));
    let mut stops: Vec<_> = axis.map.iter().map(stop).collect();
    if stops.iter().all(|(from, to)| from == to) {
        stops.clear();
    }
    stops.extend([(-1.0, -1.0), (0.0, 0.0), (1.0, 1.0)]);
    let stops: BTreeMap<_, _> =
        stops.into_iter().map(|(from, to)| (f2dot14(from), f2dot14(to))).collect();
    SegmentMaps::new(stops.into_iter().map(|(from, to)| AxisValueMap::new(from, to)).collect())
}

fn avar(designspace: &Designspace) -> Result<Option<Avar>> {
    let mut avar = Avar::new(designspace.axes.iter().map(segment_map).collect());
    if designspace.axis_mappings.is_empty() {
        let bends = avar.axis_segment_maps.iter().any(|maps| maps.axis_value_maps.len() > 3);
        return Ok(bends.then_some(avar));
    }
    let AxisShifts { model, shifts } = AxisShifts::new(designspace)?;
    let (model, axis_count) = (Arc::new(model), designspace.axes.len());
    let mut store = DeltaStore::default();
    let column = |axis: usize| Vec::from_iter(shifts[axis].iter().map(|by| round(by * 16384.0)));
    avar.axis_index_map.set(
        (0..axis_count)
            .map(|axis| store.add_always(&model, &column(axis)))
            .collect::<write_fonts::tables::variations::DeltaSetIndexMap>(),
    );
    avar.var_store = store.finish(axis_count).into();
    Ok(Some(avar))
}
