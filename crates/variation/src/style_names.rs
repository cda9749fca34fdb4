//! Names an instance from the labels of the axes, where the designspace does not name it.

use punchcut_model::{
    Axis, AxisLabel, Designspace, Instance, LocalisedNames, Position, User, UserLocation,
};

const ENGLISH: &str = "en";

/// A copy of `instance` that has its own position, and every name that labels can supply.
pub fn with_names(designspace: &Designspace, instance: &Instance) -> Instance {
    let mut named = instance.clone();
    named.position = designspace.instance_position(instance);
    named.location_label = None;
    let location = designspace.user_location(&named.position);
    let (family, style) = (family_names(designspace), style_names(designspace, &location));
    adopt(&mut named.family_name, &mut named.localised_family_name, &family);
    adopt(&mut named.style_name, &mut named.localised_style_name, &style);
    let (Some(english_family), Some(english_style)) = (family.get(ENGLISH), style.get(ENGLISH))
    else {
        return named;
    };
    if instance.style_name.is_none() && instance.localised_style_name.is_empty() {
        let name = format!("{english_family}-{english_style}").replace(' ', "");
        named.postscript_font_name.get_or_insert(name);
    }
    let (linked_style, regular) = style_link(designspace, &location);
    named.style_map_style_name.get_or_insert(linked_style.into());
    let regular = style_names(designspace, &regular);
    let in_language = |names: &LocalisedNames, language| {
        names.get(language).or(names.get(ENGLISH)).cloned().unwrap_or_default()
    };
    let linked_family: LocalisedNames = (family.keys().chain(style.keys()))
        .map(|language| {
            let name = in_language(&family, language) + " " + &in_language(&regular, language);
            (language.clone(), name.trim().to_owned())
        })
        .collect();
    named.style_map_family_name.get_or_insert_with(|| linked_family[ENGLISH].clone());
    if named.localised_style_map_family_name.is_empty() {
        named.localised_style_map_family_name = linked_family;
    }
    named
}

/// Translations are taken only if they translate the name that the instance ends up with.
fn adopt(name: &mut Option<String>, translations: &mut LocalisedNames, derived: &LocalisedNames) {
    if name.is_none() {
        *name = derived.get(ENGLISH).cloned();
    }
    if translations.is_empty() && name.as_ref() == derived.get(ENGLISH) {
        translations.clone_from(derived);
    }
}

/// `english` together with its translations, which may replace it.
pub fn localised(english: &str, translations: &LocalisedNames) -> LocalisedNames {
    std::iter::once((ENGLISH.into(), english.to_owned())).chain(translations.clone()).collect()
}

fn family_names(designspace: &Designspace) -> LocalisedNames {
    let names = designspace.default_source().and_then(|source| {
        Some(localised(source.family_name.as_ref()?, &source.localised_family_name))
    });
    names.unwrap_or_default()
}

fn style_names(designspace: &Designspace, location: &UserLocation) -> LocalisedNames {
    let whole = designspace.location_labels.iter().find(|label| {
        designspace.user_location(&Position::from(label.location.clone())) == *location
    });
    if let Some(label) = whole {
        return localised(&label.name, &label.label_names);
    }
    let mut axes: Vec<_> = designspace.axes.iter().collect();
    axes.sort_by_key(|axis| (axis.ordering.is_none(), axis.ordering));
    let labels: Vec<_> = axes.iter().filter_map(|a| label_at(a, location[&a.name])).collect();
    let name = |language: &str| {
        let shown = labels.iter().filter(|label| !label.elidable);
        let words: Vec<_> = shown
            .map(|l| l.label_names.get(language).or(l.label_names.get(ENGLISH)).unwrap_or(&l.name))
            .map(String::as_str)
            .collect();
        match &designspace.elided_fallback_name {
            Some(fallback) if words.is_empty() => fallback.clone(),
            _ => words.join(" "),
        }
    };
    let languages = labels.iter().flat_map(|l| localised(&l.name, &l.label_names).into_keys());
    languages.map(|language| (language.clone(), name(&language))).collect()
}

fn label_at(axis: &Axis, value: User) -> Option<&AxisLabel> {
    axis.labels.iter().find(|label| match (label.minimum, label.maximum) {
        (Some(low), Some(high)) if low <= value && value <= high => true,
        _ => label.value == value,
    })
}

/// Whether `location` is the bold or italic of another style, and where that style is.
fn style_link(designspace: &Designspace, location: &UserLocation) -> (&'static str, UserLocation) {
    let mut regular = location.clone();
    let mut linked = |tags: &[&str]| {
        let axis = tags.iter().find_map(|tag| designspace.axes.iter().find(|a| a.tag == *tag))?;
        let here = location[&axis.name];
        let links_here =
            |l: &&AxisLabel| l.linked_value == Some(here) && l.value.0.abs() < here.0.abs();
        regular.insert(axis.name.clone(), axis.labels.iter().find(links_here)?.value)
    };
    let style = match (linked(&["wght"]).is_some(), linked(&["ital", "slnt"]).is_some()) {
        (false, false) => "regular",
        (false, true) => "italic",
        (true, false) => "bold",
        (true, true) => "bold italic",
    };
    (style, regular)
}

#[cfg(test)]
mod tests {
    use punchcut_model::Source;

    use super::*;

    #[test]
    fn labels_name_and_link_an_instance() {
        let mut axis = Axis::new("Weight", "wght", [400.0, 400.0, 700.0].map(User));
        for (name, value, linked) in [("Regular", 400.0, Some(User(700.0))), ("Bold", 700.0, None)]
        {
            let mut label = AxisLabel::default();
            (label.name, label.value) = (name.into(), User(value));
            (label.linked_value, label.elidable) = (linked, linked.is_some());
            axis.labels.push(label);
        }
        let mut designspace = Designspace::default();
        designspace.axes.push(axis);
        designspace.sources.push(Source::new("a.ufo", Position::default()));
        designspace.sources[0].family_name = Some("My Sans".into());
        let mut instance = Instance::default();
        instance.position.user.insert("Weight".into(), User(700.0));
        let named = with_names(&designspace, &instance);
        assert_eq!(named.style_name.as_deref(), Some("Bold"));
        assert_eq!(named.postscript_font_name.as_deref(), Some("MySans-Bold"));
        assert_eq!(named.style_map_family_name.as_deref(), Some("My Sans"));
        assert_eq!(named.style_map_style_name.as_deref(), Some("bold"));
    }
}
