//! `--filter` and `--feature-writer`, which name Python classes.
//!
//! No code is run. A class that is built in becomes the lib entry that asks for it.

use punchcut_model::{Dict, Value};

/// The filters that are built in, and whether each runs early unless `pre` says otherwise.
const FILTERS: [(&str, bool); 14] = [
    ("CornerComponentsFilter", false),
    ("CubicToQuadraticFilter", false),
    ("DecomposeComponentsFilter", true),
    ("DecomposeTransformedComponentsFilter", true),
    ("DottedCircleFilter", false),
    ("EraseOpenCornersFilter", false),
    ("ExplicitClosingLineFilter", true),
    ("FlattenComponentsFilter", false),
    ("PropagateAnchorsFilter", true),
    ("RemoveOverlapsFilter", false),
    ("ReverseContourDirectionFilter", false),
    ("SkipExportGlyphsFilter", true),
    ("SortContoursFilter", false),
    ("TransformationsFilter", false),
];

/// The feature writers that run when a source names none.
const USUAL_WRITERS: [&str; 4] =
    ["CursFeatureWriter", "KernFeatureWriter", "MarkFeatureWriter", "GdefFeatureWriter"];

/// A list of lib entries, in which `None` stands for those of the source.
#[derive(Clone, Debug)]
pub(super) struct Plugins(Vec<Option<Value>>);

/// `module::Class(key=value, …)`
struct Call {
    module: Option<String>,
    class: String,
    arguments: Dict,
}

impl Plugins {
    /// The filters that `specs` ask for, unless they leave those of the source alone.
    pub fn filters(specs: &[String]) -> Result<Option<Self>, String> {
        Self::parse("--filter", specs, filter_entry)
    }

    /// The feature writers that `specs` ask for, unless they leave those of the source alone.
    pub fn feature_writers(specs: &[String]) -> Result<Option<Self>, String> {
        Self::parse("--feature-writer", specs, writer_entry)
    }

    fn parse(
        flag: &str,
        specs: &[String],
        entry: fn(Call) -> Option<Value>,
    ) -> Result<Option<Self>, String> {
        let mut entries = Vec::new();
        for spec in specs.iter().map(|spec| spec.trim()) {
            match spec {
                "None" => return Ok(Some(Self(Vec::new()))),
                "..." if entries.contains(&None) => {}
                "..." => entries.push(None),
                _ => {
                    let call = Call::parse(spec).ok_or_else(|| {
                        format!("{flag} '{spec}' is not of the form Class(key=value, …)")
                    })?;
                    let found = call.is_from_a_known_package().then(|| entry(call)).flatten();
                    let unknown =
                        || format!("{flag} '{spec}' is not built in, and no Python is run");
                    entries.push(Some(found.ok_or_else(unknown)?));
                }
            }
        }
        Ok((!entries.iter().all(Option::is_none)).then_some(Self(entries)))
    }

    /// The whole list, given the source's own.
    pub fn around(&self, own: &[Value]) -> Value {
        let mut all = Vec::new();
        for entry in &self.0 {
            match entry {
                Some(entry) => all.push(entry.clone()),
                None => all.extend_from_slice(own),
            }
        }
        Value::Array(all)
    }
}

/// The lib entries of the feature writers that run when a source names none.
pub(super) fn usual_writers() -> Vec<Value> {
    USUAL_WRITERS.map(|class| Dict::from_iter([("class".into(), class.into())]).into()).into()
}

fn filter_entry(mut call: Call) -> Option<Value> {
    // ufo2ft has a twin of some filters for interpolating masters. Here one filter does both.
    let class = call.class.replace("IFilter", "Filter");
    let &(_, is_early) = FILTERS.iter().find(|(name, _)| *name == class)?;
    let mut entry =
        Dict::from_iter([("name".into(), class.into()), ("pre".into(), is_early.into())]);
    for key in ["pre", "include", "exclude"] {
        entry.extend(call.arguments.shift_remove_entry(key));
    }
    entry.insert("kwargs".into(), call.arguments.into());
    Some(entry.into())
}

fn writer_entry(call: Call) -> Option<Value> {
    let class = call.class.as_str();
    if !USUAL_WRITERS.contains(&class) && class != "ContextualMarkFeatureWriter" {
        return None;
    }
    let mut entry = Dict::from_iter([("class".into(), class.into())]);
    entry.extend(call.module.map(|module| ("module".into(), module.into())));
    entry.insert("options".into(), call.arguments.into());
    Some(entry.into())
}

impl Call {
    fn parse(spec: &str) -> Option<Self> {
        let (path, mut rest) = match spec.split_once('(') {
            Some((path, rest)) => (path, rest.strip_suffix(')')?),
            None => (spec, ""),
        };
        let (module, class) = match path.split_once("::") {
            Some((module, class)) => (Some(module.trim().to_owned()), class),
            None => (None, path),
        };
        let mut arguments = Dict::default();
        while !rest.trim().is_empty() {
            let (key, after) = rest.split_once('=')?;
            rest = after.trim_start();
            match rest.strip_prefix("None") {
                Some(after) => rest = after,
                None => drop(arguments.insert(key.trim().into(), literal(&mut rest)?)),
            }
            skip_comma(&mut rest);
        }
        Some(Self { module, class: class.trim().to_owned(), arguments })
    }

    fn is_from_a_known_package(&self) -> bool {
        let package = self.module.as_deref().and_then(|module| module.split('.').next());
        matches!(package, None | Some("ufo2ft" | "glyphsLib"))
    }
}

fn skip_comma(rest: &mut &str) {
    *rest = rest.trim_start();
    *rest = rest.strip_prefix(',').unwrap_or(rest).trim_start();
}

/// Takes a Python scalar, or a list, tuple or set of them, from the start of `rest`.
fn literal(rest: &mut &str) -> Option<Value> {
    let Some(inner) = rest.strip_prefix(['[', '(', '{']) else { return scalar(rest) };
    *rest = inner.trim_start();
    let mut items = Vec::new();
    while !rest.starts_with([']', ')', '}']) {
        items.push(scalar(rest)?);
        skip_comma(rest);
    }
    *rest = &rest[1..];
    Some(Value::Array(items))
}

fn scalar(rest: &mut &str) -> Option<Value> {
    if let Some(quote) = rest.chars().next().filter(|first| matches!(first, '"' | '\'')) {
        let (text, after) = rest[1..].split_once(quote)?;
        *rest = after;
        return Some(text.into());
    }
    let (word, after) = rest.split_at(rest.find([',', ']', ')', '}']).unwrap_or(rest.len()));
    *rest = after;
    match word.trim() {
        "True" => Some(true.into()),
        "False" => Some(false.into()),
        number => number.parse().ok().filter(|number: &f64| number.is_finite()).map(Value::number),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn keyword_arguments_become_a_lib_entry() {
        let spec =
            "ufo2ft.filters::TransformationsFilter(OffsetX=-1.5, include=['a', \"b,\"], pre=True)";
        let list = Plugins::filters(&["...".into(), spec.into()]).unwrap().unwrap();
        let list = list.around(&["own".into()]);
        let [own, entry] = list.items() else { panic!("{list:?}") };
        assert_eq!(own.as_str(), Some("own"));
        assert_eq!(entry.get("pre"), Some(&true.into()));
        assert_eq!(entry.get("include").unwrap().strings().collect::<Vec<_>>(), ["a", "b,"]);
        assert_eq!(entry.get("kwargs").unwrap().get("OffsetX"), Some(&(-1.5).into()));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_arguments_are_read_or_refused_by_name(text in "[a1é=, '\"\\[\\](){}]{0,16}") {
            if let Err(reason) = Plugins::filters(&[format!("SortContoursFilter({text})")]) {
                prop_assert!(reason.contains("SortContoursFilter"));
            }
        }
    }
}
