//! Merges trees of values by key, and lists by the identity of their items.

use punchcut_formats::revisions::{is_incidental, is_same};
use punchcut_model::{Dict, Map, Set, Value};

/// The keys that tell the items of a list apart, in the order in which they are tried.
const IDENTITIES: [&str; 8] =
    ["glyphname", "layerId", "id", "identifier", "tag", "key", "language", "name"];
/// The parts of a drawing only mean something together, and numbered lists lie side by side.
const WHOLE: [&str; 9] = [
    "shapes",
    "paths",
    "components",
    "hints",
    "nodes",
    "axes",
    "metrics",
    "stems",
    "alignmentZones",
];

/// One of the two versions in a merge, as git calls them.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Ours,
    Theirs,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Step {
    Key(String),
    Item(String),
}

impl Step {
    pub fn text(&self) -> &str {
        let (Self::Key(text) | Self::Item(text)) = self;
        text
    }
}

pub(super) fn text(value: &Value) -> Option<String> {
    value.as_str().map(String::from).or_else(|| Some(value.as_number()?.to_string()))
}

/// The items of a list by their identity, if each has one of its own.
pub(super) fn identified(list: &[Value]) -> Option<Map<String, &Value>> {
    let identity = |item: &Value| match item {
        Value::String(text) => Some(text.clone()),
        Value::Array(pair) => pair.first()?.as_str().map(String::from),
        _ => text(IDENTITIES.iter().find_map(|key| item.get(key))?),
    };
    let items: Map<_, _> =
        list.iter().map(|item| Some((identity(item)?, item))).collect::<Option<_>>()?;
    (items.len() == list.len()).then_some(items)
}

fn same(a: Option<&Value>, b: Option<&Value>) -> bool {
    a.zip(b).map_or(a.is_none() && b.is_none(), |(a, b)| is_same(a, b))
}

pub(super) struct Merger {
    /// The side that settles each conflict.
    side: Side,
    is_kerning_file: bool,
    path: Vec<Step>,
    pub conflicts: Vec<Vec<Step>>,
}

impl Merger {
    pub fn new(side: Side, is_kerning_file: bool) -> Self {
        Self { side, is_kerning_file, path: Vec::new(), conflicts: Vec::new() }
    }

    /// `None` stands for a value that a version lacks.
    pub fn merge(
        &mut self,
        base: Option<&Value>,
        ours: Option<&Value>,
        theirs: Option<&Value>,
    ) -> Option<Value> {
        if same(ours, theirs) || same(base, theirs) {
            return ours.cloned();
        }
        if same(base, ours) {
            return theirs.cloned();
        }
        let key = match self.path.last() {
            Some(Step::Key(key)) => key.as_str(),
            _ => "",
        };
        if is_incidental(key) || (key == "date" && self.path.len() == 1) {
            return std::cmp::max_by_key(theirs, ours, |value| value.and_then(Value::as_str))
                .cloned();
        }
        // Editors drop a list or a row of kerning with its last item, which is no edit of the others.
        let is_kerning = self.is_kerning_file
            || self.path.first().is_some_and(|step| step.text().starts_with("kerning"));
        let is_collection =
            is_kerning || matches!(key, "anchors" | "userData" | "customParameters");
        let (is_whole, versions) = (WHOLE.contains(&key), [base, ours, theirs]);
        if !is_whole && (is_collection || (ours.is_some() && theirs.is_some())) {
            let merged = self.dicts(versions).or_else(|| self.lists(versions));
            if let Some(merged) = merged {
                let is_empty =
                    merged.items().is_empty() && merged.as_dict().is_none_or(Dict::is_empty);
                return Some(merged).filter(|_| !is_empty || (ours.is_some() && theirs.is_some()));
            }
        }
        self.conflicts.push(self.path.clone());
        if self.side == Side::Ours { ours.cloned() } else { theirs.cloned() }
    }

    fn within(&mut self, step: Step, [base, ours, theirs]: [Option<&Value>; 3]) -> Option<Value> {
        self.path.push(step);
        let merged = self.merge(base, ours, theirs);
        self.path.pop();
        merged
    }

    fn dicts(&mut self, versions: [Option<&Value>; 3]) -> Option<Value> {
        let empty = Dict::default();
        let [base, ours, theirs] = versions.map(|value| value.map_or(Some(&empty), Value::as_dict));
        let dicts = [base?, ours?, theirs?];
        let keys: Set<_> = dicts[1].keys().chain(dicts[2].keys()).collect();
        let entry = |key: &punchcut_model::Name| {
            Some((
                key.clone(),
                self.within(Step::Key(key.to_string()), dicts.map(|dict| dict.get(key)))?,
            ))
        };
        Some(Value::Dict(keys.into_iter().filter_map(entry).collect()))
    }

    fn lists(&mut self, versions: [Option<&Value>; 3]) -> Option<Value> {
        let [base, ours, theirs] =
            versions.map(|value| identified(value.map_or(Some(&[][..]), Value::as_array)?));
        let lists = [base?, ours?, theirs?];
        let order = |list: usize| -> Vec<&String> {
            lists[list]
                .keys()
                .filter(|id| lists.iter().all(|other| other.contains_key(*id)))
                .collect()
        };
        let [was, our_order, their_order] = [0, 1, 2].map(order);
        let is_disputed = our_order != was && their_order != was && our_order != their_order;
        if is_disputed {
            self.conflicts.push([&self.path[..], &[Step::Key("order".into())]].concat());
        }
        let follows_theirs =
            if is_disputed { self.side == Side::Theirs } else { their_order != was };
        let (leader, other) =
            if follows_theirs { (&lists[2], &lists[1]) } else { (&lists[1], &lists[2]) };
        // What only the other side has goes after the item that it follows there.
        let (mut additions, mut previous) = (Map::<Option<&String>, Vec<&String>>::default(), None);
        for id in other.keys() {
            match leader.contains_key(id) {
                true => previous = Some(id),
                false => additions.entry(previous).or_default().push(id),
            }
        }
        let places = [None].into_iter().chain(leader.keys().map(Some));
        let ids = places.flat_map(|place| {
            place.into_iter().chain(additions.get(&place).into_iter().flatten().copied())
        });
        let item = |id: &String| {
            self.within(Step::Item(id.clone()), lists.each_ref().map(|list| list.get(id).copied()))
        };
        Some(Value::Array(ids.filter_map(item).collect()))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Widths by glyph and layer.
    type Widths = std::collections::BTreeMap<(u8, u8), i64>;

    fn tree(widths: &Widths) -> Value {
        let dict = |entries: [(&str, Value); 2]| {
            Value::Dict(entries.into_iter().map(|(k, v)| (k.into(), v)).collect())
        };
        let all: Vec<_> = widths.iter().collect();
        let glyph = |layers: &[(&(u8, u8), &i64)]| {
            let layer = |&(&(_, id), &width): &(&(u8, u8), &i64)| {
                dict([("layerId", format!("m{id}").into()), ("width", width.into())])
            };
            dict([
                ("glyphname", i64::from(layers[0].0.0).into()),
                ("layers", layers.iter().map(layer).collect()),
            ])
        };
        all.chunk_by(|a, b| a.0.0 == b.0.0).map(glyph).collect()
    }

    fn widths(tree: &Value) -> Widths {
        let mut widths = Widths::new();
        for glyph in tree.items() {
            for layer in glyph.get("layers").unwrap().items() {
                let id = layer.get("layerId").unwrap().as_str().unwrap()[1..].parse().unwrap();
                let name = glyph.get("glyphname").unwrap().as_integer().unwrap() as u8;
                assert!(
                    widths
                        .insert((name, id), layer.get("width").unwrap().as_integer().unwrap())
                        .is_none()
                );
            }
        }
        widths
    }

    fn edits() -> impl Strategy<Value = Vec<((u8, u8), Option<i64>)>> {
        prop::collection::vec(((0..5u8, 0..3u8), prop::option::weighted(0.7, 0..4i64)), 0..5)
    }

    fn edited(mut widths: Widths, edits: &[((u8, u8), Option<i64>)]) -> Widths {
        for &(key, width) in edits {
            match width {
                Some(width) => widths.insert(key, width),
                None => widths.remove(&key),
            };
        }
        widths
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(8), ..Default::default() })]

        #[test]
        fn a_clean_merge_holds_the_edits_of_both_sides(start in edits(), more in edits(), a in edits(), b in edits()) {
            let base = edited(edited(Widths::new(), &start), &more);
            let (ours, theirs) = (edited(base.clone(), &a), edited(base.clone(), &b));
            let mut merger = Merger::new(Side::Ours, false);
            let merged = merger.merge(Some(&tree(&base)), Some(&tree(&ours)), Some(&tree(&theirs)));
            let merged = widths(&merged.unwrap());
            let touched = |side: &Widths, glyph| (0..3).any(|layer| side.get(&(glyph, layer)) != base.get(&(glyph, layer)));
            if !merger.conflicts.is_empty() {
                prop_assert!((0..5).any(|glyph| touched(&ours, glyph) && touched(&theirs, glyph)));
                return Ok(());
            }
            for key in (0..5).flat_map(|glyph| (0..3).map(move |layer| (glyph, layer))) {
                for side in [&ours, &theirs].into_iter().filter(|side| side.get(&key) != base.get(&key)) {
                    prop_assert_eq!(merged.get(&key), side.get(&key));
                }
                if ours.get(&key) == theirs.get(&key) {
                    prop_assert_eq!(merged.get(&key), ours.get(&key));
                }
            }
        }
    }
}
