//! Names in messages.

/// How many names a list gives before it only counts the rest.
const LISTED: usize = 12;

/// Names with commas between. A long list ends in how many more there are.
pub fn listed(names: &[impl AsRef<str>]) -> String {
    let shown: Vec<_> = names.iter().take(LISTED).map(AsRef::as_ref).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A question that offers the few of `known` that `wanted` is most likely a slip for.
pub(crate) fn suggestion<'a>(wanted: &str, known: impl Iterator<Item = &'a str>) -> Option<String> {
    let wanted = wanted.to_lowercase();
    let allowed = wanted.chars().count().div_ceil(4);
    let mut near = Vec::new();
    for name in known {
        let distance = strsim::osa_distance(&wanted, &name.to_lowercase());
        if distance <= allowed && distance < wanted.chars().count() {
            near.push((distance, name));
        }
    }
    let least = near.iter().map(|(distance, _)| *distance).min()?;
    near.retain(|(distance, _)| *distance == least);
    let names: Vec<_> = near.iter().take(3).map(|(_, name)| *name).collect();
    Some(format!("did you mean '{}'?", names.join("' or '")))
}
