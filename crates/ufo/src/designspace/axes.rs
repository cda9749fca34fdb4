//! Reads axes, their labels and mappings, and infers the axes that old documents leave out.

use punchcut_model::{
    Axis, AxisLabel, AxisMapping, Design, DesignLocation, Diagnostic, LocalisedNames, Map, Name,
    Set, User,
};

use punchcut_xml::Element;

pub(super) fn flag(element: Element<'_>, name: &str) -> bool {
    element.get(name).is_some_and(|value| value == "1" || value.eq_ignore_ascii_case("true"))
}

pub(super) fn user(element: Element<'_>, name: &str) -> Option<User> {
    element.get_number(name).map(User)
}

/// The text of each child called `name`, by language.
pub(super) fn localised(element: Element<'_>, name: &'static str) -> LocalisedNames {
    let entry = |child: Element<'_>| Some((child.get_name("xml:lang")?, child.text().into_owned()));
    element.all(name).filter_map(entry).collect()
}

pub(super) fn axes(root: Element<'_>) -> Vec<Axis> {
    let mut names = Set::default();
    let distinct = |element: Element<'_>| {
        let axis = axis(element);
        if !names.insert(axis.name.clone()) {
            element.fault(format!("there are two axes called '{}'", axis.name));
        }
        axis
    };
    let axes: Vec<_> = root.nested("axes", "axis").map(distinct).collect();
    if axes.is_empty() { inferred_axes(root) } else { axes }
}

fn axis(element: Element<'_>) -> Axis {
    let name = Name::new(element.require("name"));
    let tag = element.get_name("tag").unwrap_or_else(|| usual_tag(&name));
    let values: Option<Vec<f64>> = element
        .get("values")
        .map(|list| list.split_whitespace().map(|value| element.number("values", value)).collect());
    let default = element.require_number("default");
    let [minimum, maximum] = match &values {
        Some(values) => extremes(values.iter().copied()).unwrap_or([default; 2]),
        None => ["minimum", "maximum"].map(|end| element.require_number(end)),
    };
    if !(minimum..=maximum).contains(&default) {
        let message =
            format!("the default of '{name}' is {default}, outside {minimum} to {maximum}");
        element.report(Diagnostic::warning("axis-range", message));
    }
    let mut axis = Axis::new(name, tag, [minimum, default, maximum].map(User));
    axis.values = values.map(|values| values.into_iter().map(User).collect());
    axis.hidden = flag(element, "hidden");
    let stop = |map: Element<'_>| {
        (User(map.require_number("input")), Design(map.require_number("output")))
    };
    axis.map = element.all("map").map(stop).collect();
    axis.label_names = localised(element, "labelname");
    axis.ordering =
        element.child("labels").and_then(|l| l.get_number("ordering")).map(|n| n as i64);
    axis.labels = element.nested("labels", "label").map(axis_label).collect();
    axis
}

fn extremes(values: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    values.map(|value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

fn axis_label(element: Element<'_>) -> AxisLabel {
    let mut label = AxisLabel::default();
    label.name = element.require("name").into_owned();
    label.value = User(element.require_number("uservalue"));
    label.minimum = user(element, "userminimum");
    label.maximum = user(element, "usermaximum");
    label.linked_value = user(element, "linkeduservalue");
    label.elidable = flag(element, "elidable");
    label.older_sibling = flag(element, "oldersibling");
    label.label_names = localised(element, "labelname");
    label
}

pub(super) fn mappings(root: Element<'_>) -> Vec<AxisMapping> {
    let mut mappings = Vec::new();
    for group in root.nested("axes", "mappings") {
        for element in group.all("mapping") {
            let mut mapping = AxisMapping::default();
            mapping.input = design_location(element, "input");
            mapping.output = design_location(element, "output");
            mapping.description = element.get_string("description");
            mapping.group_description = group.get_string("description");
            mappings.push(mapping);
        }
    }
    mappings
}

fn design_location(element: Element<'_>, holder: &'static str) -> DesignLocation {
    let coordinate =
        |d: Element<'_>| (d.require("name").into(), Design(d.require_number("xvalue")));
    element.nested(holder, "dimension").map(coordinate).collect()
}

/// Axes that span the sources. The default is the source that lends its info, or else the first.
fn inferred_axes(root: Element<'_>) -> Vec<Axis> {
    let mut sources: Vec<_> = root.nested("sources", "source").collect();
    sources.sort_by_key(|source| !source.all("info").any(|info| flag(info, "copy")));
    let locations: Vec<_> =
        sources.iter().map(|&source| design_location(source, "location")).collect();
    let mut values = Map::<Name, Vec<f64>>::default();
    for (name, value) in locations.iter().flatten() {
        values.entry(name.clone()).or_default().push(value.0);
    }
    let axis = |(name, values): (Name, Vec<f64>)| {
        // In such documents a location that leaves an axis out is at 0 on it.
        let unstated = (values.len() < locations.len()).then_some(0.0);
        let [minimum, maximum] = extremes(values.into_iter().chain(unstated)).unwrap_or_default();
        let default = locations[0].get(&name).map_or(0.0, |value| value.0);
        Axis::new(name.clone(), usual_tag(&name), [minimum, default, maximum].map(User))
    };
    values.into_iter().map(axis).collect()
}

fn usual_tag(name: &str) -> Name {
    match name.to_lowercase().as_str() {
        "weight" => "wght".into(),
        "width" => "wdth".into(),
        "slant" => "slnt".into(),
        "italic" => "ital".into(),
        "optical" | "optical size" => "opsz".into(),
        _ => {
            let letters = name.chars().filter(char::is_ascii_alphanumeric).chain(['X'; 4]);
            letters.take(4).map(|letter| letter.to_ascii_uppercase()).collect()
        }
    }
}
