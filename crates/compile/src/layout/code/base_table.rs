//! The `BASE` table of feature code.

use std::collections::BTreeMap;

use punchcut_fea::syntax::{self, BaseAxis};
use punchcut_model::Result;
use write_fonts::tables::base::{
    Axis, Base, BaseCoord, BaseLangSysRecord, BaseScript, BaseScriptList, BaseScriptRecord,
    BaseTagList, BaseValues, MinMax,
};
use write_fonts::types::Tag;

use crate::binary::{Table, dump};
use crate::layout::scripts::DEFAULT_LANGUAGE;

/// The table, unless neither axis has a script.
pub(super) fn write(axes: &[Option<BaseAxis>; 2]) -> Option<Result<Table>> {
    let [horizontal, vertical] =
        axes.each_ref().map(|own| own.as_ref().filter(|own| !own.scripts.is_empty()).map(axis));
    (horizontal.is_some() || vertical.is_some())
        .then(|| dump(b"BASE", &Base::new(horizontal, vertical)))
}

/// The specification wants baselines, scripts and languages in the order of their tags.
fn axis(axis: &BaseAxis) -> Axis {
    let mut order: Vec<_> = (0..axis.baselines.len()).collect();
    order.sort_by_key(|&index| axis.baselines[index]);
    let baselines: Vec<_> = order.iter().map(|&index| Tag::new(&axis.baselines[index])).collect();
    let mut scripts = BTreeMap::new();
    for own in &axis.scripts {
        let default = baselines.iter().position(|&tag| tag == Tag::new(&own.default_baseline));
        let coordinates = order.iter().map(|&index| BaseCoord::format_1(own.coordinates[index]));
        let values = BaseValues::new(default.unwrap_or(0) as u16, coordinates.collect());
        scripts.insert(Tag::new(&own.tag), script(own, values));
    }
    let records = scripts.into_iter().map(|(tag, script)| BaseScriptRecord::new(tag, script));
    Axis::new(Some(BaseTagList::new(baselines)), BaseScriptList::new(records.collect()))
}

fn script(script: &syntax::BaseScript, values: BaseValues) -> BaseScript {
    let mut extents = BTreeMap::new();
    for (language, extent) in &script.extents {
        let [lowest, highest] = extent.map(|end| Some(BaseCoord::format_1(end)));
        extents.insert(Tag::new(language), MinMax::new(lowest, highest, Vec::new()));
    }
    let default = extents.remove(&DEFAULT_LANGUAGE);
    let records = extents.into_iter().map(|(tag, extent)| BaseLangSysRecord::new(tag, extent));
    BaseScript::new(Some(values), default, records.collect())
}
