//! Cuts a designspace into the parts that interpolate, and into its variable fonts.

use std::path::Path;

use punchcut_model::{
    Axis, AxisSubset, Condition, Designspace, Diagnostic, Diagnostics, Family, Map, Name, Position,
    Result, Rule, User, UserLocation, Value, VariableFont, collect_all, keys,
};

use crate::style_names::with_names;

/// Absorbs the noise of mapping a coordinate to user space and back.
const SLACK: f64 = 1e-9;

/// A stop or a range on every axis of a designspace.
#[derive(Clone, Debug)]
pub struct Extent(Map<Name, Span>);

#[derive(Clone, Copy, Debug)]
enum Span {
    Stop(User),
    /// The minimum, default and maximum.
    Range([User; 3]),
}

impl Extent {
    /// Whether `value` lies within the extent on the axis called `axis`.
    pub fn reaches(&self, axis: &str, value: User) -> bool {
        let (low, high) = match self.0.get(axis) {
            Some(Span::Stop(stop)) => (stop, stop),
            Some(Span::Range([low, _, high])) => (low, high),
            None => return false,
        };
        (low.0 - SLACK..=high.0 + SLACK).contains(&value.0)
    }

    pub fn contains(&self, location: &UserLocation) -> bool {
        location.iter().all(|(axis, &value)| self.reaches(axis, value))
    }
}

/// One variable font of a family.
#[derive(Clone, Debug)]
pub struct VariablePart {
    /// The name of its file, without an extension.
    pub stem: String,
    pub extent: Extent,
    /// The axes that vary in it, and the sources, instances and rules that reach them.
    pub designspace: Designspace,
}

/// One designspace for each combination of stops on the discrete axes, without those axes.
///
/// Instances get the names that axis labels give them, and all locations are in design
/// coordinates. Instances beyond a continuous axis are kept, since they can be extrapolated.
pub fn interpolable_parts(designspace: &Designspace) -> Vec<Designspace> {
    let part = |stops: Vec<AxisSubset>| {
        let mut part = designspace.clone();
        part.instances = part.instances.iter().map(|i| with_names(designspace, i)).collect();
        for stop in stops {
            if let AxisSubset::Value { axis, value } = stop {
                restrict(&mut part, &axis, Span::Stop(value));
            }
        }
        part
    };
    discrete_stops(designspace).into_iter().map(part).collect()
}

/// The variable fonts that the family declares, or else one for each interpolable part.
pub fn variable_parts(family: &Family, warnings: &Diagnostics) -> Result<Vec<VariablePart>> {
    let whole = &family.designspace;
    warn_of_strays(family, warnings);
    let declared = whole.variable_fonts.clone();
    let fonts = if declared.is_empty() { implied_fonts(family) } else { declared };
    collect_all(fonts.iter().map(|font| {
        let extent = extent(whole, font).map_err(|message| family.fault(message))?;
        let mut designspace = whole.clone();
        designspace.instances = whole.instances.iter().map(|i| with_names(whole, i)).collect();
        extent.0.iter().for_each(|(axis, &span)| restrict(&mut designspace, axis, span));
        for (key, value) in &font.lib {
            match (designspace.lib.get_mut(key), value) {
                (Some(Value::Dict(shared)), Value::Dict(own)) if key == keys::FONT_INFO => {
                    shared.extend(own.clone());
                }
                _ => drop(designspace.lib.insert(key.clone(), value.clone())),
            }
        }
        let stem = font.filename.as_deref().map_or(font.name.clone(), stem);
        Ok(VariablePart { stem, extent, designspace })
    }))
}

fn stem(path: impl AsRef<Path>) -> String {
    path.as_ref().file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn discrete_stops(designspace: &Designspace) -> Vec<Vec<AxisSubset>> {
    let mut combinations = vec![Vec::new()];
    for axis in &designspace.axes {
        let Some(values) = &axis.values else { continue };
        let stop = |&value| AxisSubset::Value { axis: axis.name.clone(), value };
        combinations = (combinations.iter())
            .flat_map(|earlier| values.iter().map(|value| [&earlier[..], &[stop(value)]].concat()))
            .collect();
    }
    combinations
}

fn implied_fonts(family: &Family) -> Vec<VariableFont> {
    let designspace = &family.designspace;
    let base = family.path.as_ref().map_or("VF".into(), |path| format!("{}-VF", stem(path)));
    let font = |stops: Vec<AxisSubset>| {
        let mut font = VariableFont::default();
        font.name = base.clone();
        for (axis, stop) in designspace.axes.iter().filter(|a| a.is_discrete()).zip(&stops) {
            if let AxisSubset::Value { value, .. } = stop {
                font.name += &format!("-{}{:?}", axis.tag, value.0);
            }
        }
        let whole = |axis: &Axis| {
            let axis = axis.name.clone();
            AxisSubset::Range { axis, minimum: None, default: None, maximum: None }
        };
        let ranges = designspace.axes.iter().filter(|axis| !axis.is_discrete()).map(whole);
        font.axis_subsets = ranges.chain(stops).collect();
        font
    };
    discrete_stops(designspace).into_iter().map(font).collect()
}

fn extent(designspace: &Designspace, font: &VariableFont) -> Result<Extent, String> {
    let at_default = |axis: &Axis| (axis.name.clone(), Span::Stop(axis.default));
    let mut spans: Map<_, _> = designspace.axes.iter().map(at_default).collect();
    for subset in &font.axis_subsets {
        let (AxisSubset::Range { axis: name, .. } | AxisSubset::Value { axis: name, .. }) = subset;
        let fault = |what| format!("the variable font '{}' {what} '{name}'", font.name);
        let axis = designspace.axis(name).ok_or_else(|| fault("names the unknown axis"))?;
        spans[name] = match *subset {
            AxisSubset::Value { value, .. } => Span::Stop(value),
            _ if axis.is_discrete() => return Err(fault("takes a range of the discrete axis")),
            AxisSubset::Range { minimum, default, maximum, .. } => {
                let low = minimum.unwrap_or(axis.minimum).0.max(axis.minimum.0);
                let high = maximum.unwrap_or(axis.maximum).0.min(axis.maximum.0);
                if low > high {
                    return Err(fault("takes an empty range of the axis"));
                }
                Span::Range(
                    [low, default.unwrap_or(axis.default).0.clamp(low, high), high].map(User),
                )
            }
        };
    }
    Ok(Extent(spans))
}

fn warn_of_strays(family: &Family, warnings: &Diagnostics) {
    let designspace = &family.designspace;
    let check = |what: String, position: &Position| {
        let location = designspace.user_location(position);
        let outside = |axis: &Axis| {
            !(axis.minimum.0 - SLACK..=axis.maximum.0 + SLACK).contains(&location[&axis.name].0)
        };
        if designspace.axes.iter().any(outside) {
            let place = designspace.describe(position);
            let message =
                format!("{what} at {place} is beyond the axes, so variable fonts omit it");
            let mut warning = Diagnostic::warning("beyond-axes", message);
            warning.place.file.clone_from(&family.path);
            warnings.push(warning);
        }
    };
    for source in &designspace.sources {
        check(format!("the master {}", source.label()), &source.position);
    }
    for instance in &designspace.instances {
        let name = instance.style_name.as_ref().or(instance.name.as_ref());
        let what = name.map_or("an instance".into(), |name| format!("the instance '{name}'"));
        check(what, &designspace.instance_position(instance));
    }
}

/// Narrows one axis to `span`, or removes it if that is a stop, and drops what lies outside.
fn restrict(designspace: &mut Designspace, name: &Name, span: Span) {
    let Some(index) = designspace.axes.iter().position(|axis| axis.name == *name) else { return };
    let axis = designspace.axes[index].clone();
    let extent = Extent(Map::from_iter([(name.clone(), span)]));
    let keep = |position: &mut Position| {
        let given = position.user.shift_remove(name).unwrap_or(axis.default);
        let design = *position.design.entry(name.clone()).or_insert(axis.to_design(given));
        if let Span::Stop(_) = span {
            position.design.shift_remove(name);
            position.design_y.shift_remove(name);
        }
        extent.reaches(name, axis.to_user(design))
    };
    designspace.sources.retain_mut(|source| keep(&mut source.position));
    designspace.instances.retain_mut(|instance| keep(&mut instance.position));
    designspace.rules.retain_mut(|rule| restrict_rule(rule, &axis, span));
    designspace.variable_fonts.clear();
    match span {
        Span::Stop(_) => {
            designspace.axes.remove(index);
            let unaffected = |location: &Map<Name, _>| !location.contains_key(name);
            designspace.axis_mappings.retain(|m| unaffected(&m.input) && unaffected(&m.output));
        }
        Span::Range(range) => {
            let narrowed = &mut designspace.axes[index];
            [narrowed.minimum, narrowed.default, narrowed.maximum] = range;
            if !axis.map.is_empty() {
                narrowed.map.retain(|&(user, _)| extent.reaches(name, user));
                narrowed.map.extend(range.map(|user| (user, axis.to_design(user))));
                narrowed.map.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
                narrowed.map.dedup();
            }
        }
    }
}

/// Whether the rule can still hold somewhere. Conditions on an axis that goes are settled here.
fn restrict_rule(rule: &mut Rule, axis: &Axis, span: Span) -> bool {
    let (a, b) = match span {
        Span::Stop(stop) => (stop, stop),
        Span::Range([low, _, high]) => (low, high),
    };
    let (a, b) = (axis.to_design(a).0, axis.to_design(b).0);
    let reachable = |condition: &Condition| {
        condition.axis != axis.name
            || (condition.minimum.is_none_or(|minimum| minimum.0 <= a.max(b))
                && condition.maximum.is_none_or(|maximum| maximum.0 >= a.min(b)))
    };
    rule.condition_sets.retain(|conditions| conditions.iter().all(reachable));
    if let Span::Stop(_) = span {
        rule.condition_sets.iter_mut().for_each(|set| set.retain(|c| c.axis != axis.name));
    }
    !rule.condition_sets.is_empty()
}

#[cfg(test)]
mod tests {
    use punchcut_model::{Design, Source};

    use super::*;

    fn family() -> Family {
        let mut family = Family::default();
        family.path = Some("dir/Test.designspace".into());
        let mut italic = Axis::new("Italic", "ital", [0.0, 0.0, 1.0].map(User));
        italic.values = Some(vec![User(0.0), User(1.0)]);
        let weight = Axis::new("Weight", "wght", [100.0, 400.0, 900.0].map(User));
        family.designspace.axes = vec![weight, italic];
        for (weight, italic) in [(100.0, 0.0), (400.0, 0.0), (900.0, 0.0), (400.0, 1.0)] {
            let at = UserLocation::from_iter([
                ("Weight".into(), User(weight)),
                ("Italic".into(), User(italic)),
            ]);
            family.designspace.sources.push(Source::new(format!("{weight}-{italic}"), at));
        }
        let mut rule = Rule::default();
        let condition =
            Condition { axis: "Italic".into(), minimum: Some(Design(1.0)), maximum: None };
        rule.condition_sets.push(vec![condition]);
        family.designspace.rules.push(rule);
        family
    }

    fn sources(part: &VariablePart) -> Vec<&str> {
        part.designspace.sources.iter().map(|source| source.filename.as_str()).collect()
    }

    #[test]
    fn a_discrete_axis_gives_one_font_for_each_stop() {
        let parts = variable_parts(&family(), &Diagnostics::new()).unwrap();
        assert_eq!([&parts[0].stem, &parts[1].stem], ["Test-VF-ital0.0", "Test-VF-ital1.0"]);
        assert_eq!(sources(&parts[1]), ["400-1"]);
        assert!(parts[0].designspace.rules.is_empty());
        assert_eq!(parts[1].designspace.rules[0].condition_sets, [vec![]]);
    }

    #[test]
    fn a_declared_font_takes_part_of_an_axis() {
        let mut family = family();
        let mut font = VariableFont::default();
        font.filename = Some("out/Heavy.ttf".into());
        let (axis, minimum) = ("Weight".into(), Some(User(400.0)));
        font.axis_subsets.push(AxisSubset::Range { axis, minimum, default: None, maximum: None });
        family.designspace.variable_fonts.push(font);
        let parts = variable_parts(&family, &Diagnostics::new()).unwrap();
        assert_eq!((parts[0].stem.as_str(), sources(&parts[0])), ("Heavy", vec!["400-0", "900-0"]));
        assert_eq!(parts[0].designspace.axes.len(), 1);
    }
}
