//! Kerning between masters that list different pairs.

use punchcut_model::{Groups, Kerning, Map, Name, keys};

struct Pair<'a> {
    members: &'a (Name, Name),
    /// Whether it overrides a group's pair, and so matters even at zero.
    is_exception: bool,
}

/// Every pair of any master, with the value that each master gives it.
pub(super) struct KerningMasters<'a> {
    pairs: Vec<Pair<'a>>,
    /// For each pair and master, the value and whether the master lists the pair itself.
    values: Vec<(f64, bool)>,
}

impl<'a> KerningMasters<'a> {
    pub fn new(masters: &[&'a Kerning], groups: &Groups) -> Self {
        let [firsts, seconds] = [keys::KERN1_PREFIX, keys::KERN2_PREFIX].map(|prefix| {
            let side = groups.iter().filter(|(group, _)| group.starts_with(prefix));
            side.flat_map(|(group, members)| members.iter().map(move |member| (member, group)))
                .collect::<Map<_, _>>()
        });
        let all: punchcut_model::Set<_> =
            masters.iter().flat_map(|kerning| kerning.keys()).collect();
        let (mut pairs, mut values) = (Vec::new(), Vec::new());
        for members in all {
            let (first, second) = (&members.0, &members.1);
            let (first_group, second_group) =
                (firsts.get(first).copied(), seconds.get(second).copied());
            // The order in which fontmake's instances look for the pair that stands in.
            let wider = [
                first_group.zip(Some(second)),
                Some(first).zip(second_group),
                first_group.zip(second_group),
            ];
            values.extend(masters.iter().map(|kerning| match kerning.get(members) {
                Some(&value) => (value, true),
                None => {
                    let value = wider
                        .iter()
                        .flatten()
                        .find_map(|&(a, b)| kerning.get(&(a.clone(), b.clone())));
                    (value.copied().unwrap_or(0.0), false)
                }
            }));
            pairs.push(Pair {
                members,
                is_exception: first_group.is_some() || second_group.is_some(),
            });
        }
        Self { pairs, values }
    }

    /// The pairs that some master with a share lists.
    pub fn at(&self, weights: &[f64]) -> Kerning {
        let mut kerning = Kerning::with_capacity_and_hasher(self.pairs.len(), Default::default());
        for (pair, values) in self.pairs.iter().zip(self.values.chunks(weights.len())) {
            let shares = values.iter().zip(weights).filter(|(_, weight)| **weight != 0.0);
            let value: f64 = shares.clone().map(|((value, _), weight)| value * weight).sum();
            if shares.clone().any(|((_, is_listed), _)| *is_listed)
                && (value != 0.0 || pair.is_exception)
            {
                kerning.insert(pair.members.clone(), value);
            }
        }
        kerning
    }
}
