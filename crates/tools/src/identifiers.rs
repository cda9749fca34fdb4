//! [Identifiers](https://unifiedfontobject.org/versions/ufo3/conventions/#identifiers) of a glyph's
//! parts, and the libs that are kept under them.

use punchcut_model::keys::OBJECT_LIBS;
use punchcut_model::{Dict, Glyph, Name, Set, Value};

/// Every identifier that a part of `glyph` has.
pub fn identifiers(glyph: &Glyph) -> Set<Name> {
    let points = glyph.contours.iter().flat_map(|contour| &contour.points);
    let contours = glyph.contours.iter().map(|contour| &contour.identifier);
    let components = glyph.components.iter().map(|component| &component.identifier);
    let anchors = glyph.anchors.iter().map(|anchor| &anchor.identifier);
    let guidelines = glyph.guidelines.iter().map(|guideline| &guideline.identifier);
    let parts = contours.chain(components).chain(anchors).chain(guidelines).flatten();
    parts.chain(points.filter_map(|point| point.identifier())).cloned().collect()
}

/// An identifier that no part of `glyph` has, and that has no object lib.
pub fn new_identifier(glyph: &Glyph) -> Name {
    claim(&mut taken(glyph))
}

pub(crate) fn taken(glyph: &Glyph) -> Set<Name> {
    let libs = glyph.lib.get(OBJECT_LIBS).and_then(Value::as_dict);
    identifiers(glyph).into_iter().chain(libs.into_iter().flat_map(Dict::keys).cloned()).collect()
}

/// Counting, and not chance, keeps the result of a script the same from run to run.
pub(crate) fn claim(taken: &mut Set<Name>) -> Name {
    let mut candidates = (taken.len() + 1..).map(|number| Name::from(format!("id{number}")));
    candidates.find(|name| taken.insert(name.clone())).unwrap_or_default()
}

/// The lib of the part with `identifier`, in the `lib` of its glyph or font.
pub fn object_lib<'a>(lib: &'a Dict, identifier: &str) -> Option<&'a Dict> {
    lib.get(OBJECT_LIBS)?.get(identifier)?.as_dict()
}

/// Sets the lib of the part with `identifier`. An empty one leaves no trace in `lib`.
pub fn set_object_lib(lib: &mut Dict, identifier: &str, object_lib: Dict) {
    change_object_libs(lib, |libs| match object_lib.is_empty() {
        true => drop(libs.shift_remove(identifier)),
        false => drop(libs.insert(identifier.into(), object_lib.into())),
    });
}

/// Runs `change`, and drops the libs of the parts that it removes.
pub(crate) fn dropping_libs(glyph: &mut Glyph, change: impl FnOnce(&mut Glyph)) {
    let before = glyph.lib.contains_key(OBJECT_LIBS).then(|| identifiers(glyph));
    change(glyph);
    if let Some(before) = before {
        let after = identifiers(glyph);
        if !before.is_subset(&after) {
            change_object_libs(&mut glyph.lib, |libs| {
                libs.retain(|id, _| after.contains(id) || !before.contains(id))
            });
        }
    }
}

fn change_object_libs(lib: &mut Dict, change: impl FnOnce(&mut Dict)) {
    let mut libs = match lib.shift_remove(OBJECT_LIBS) {
        Some(Value::Dict(libs)) => libs,
        _ => Dict::default(),
    };
    change(&mut libs);
    lib.extend((!libs.is_empty()).then(|| (OBJECT_LIBS.into(), libs.into())));
}
