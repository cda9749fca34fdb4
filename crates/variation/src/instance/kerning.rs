//! Kerning between masters that list different pairs, or that have different groups.
//!
//! A variable font gives two glyphs, in each master, the value that this master's own groups and
//! exceptions give them. An instance has only the groups of the default master, so it gets an
//! exception wherever those would say something else.

use punchcut_model::{Font, Groups, Kerning, Map, Name, Set, keys};

type Pair = (Name, Name);

/// The kerning group of each glyph, on the first and on the second side.
struct Membership<'a>([Map<&'a Name, &'a Name>; 2]);

impl<'a> Membership<'a> {
    fn new(groups: &'a Groups) -> Self {
        Self([keys::KERN1_PREFIX, keys::KERN2_PREFIX].map(|prefix| {
            let mut group_of = Map::default();
            for (group, members) in groups.iter().filter(|(group, _)| group.starts_with(prefix)) {
                group_of.extend(members.iter().map(|member| (member, group)));
            }
            group_of
        }))
    }

    fn group(&self, side: usize, glyph: &Name) -> Option<&'a Name> {
        self.0[side].get(glyph).copied()
    }

    /// What stands in for a pair that is not listed, in the [order of the UFO specification].
    ///
    /// [order of the UFO specification]: https://unifiedfontobject.org/versions/ufo3/kerning.plist/#exception-conflict-resolution
    fn wider_value(&self, kerning: &Kerning, (first, second): &Pair) -> f64 {
        let (first_group, second_group) = (self.group(0, first), self.group(1, second));
        let wider = [
            Some(first).zip(second_group),
            first_group.zip(Some(second)),
            first_group.zip(second_group),
        ];
        let value = |(a, b): (&Name, &Name)| kerning.get(&(a.clone(), b.clone())).copied();
        wider.into_iter().flatten().find_map(value).unwrap_or(0.0)
    }
}

/// Every pair that an instance may need, with the value that each master gives it.
pub(super) struct KerningMasters<'a> {
    masters: Vec<(&'a Kerning, Membership<'a>)>,
    /// The groups of the default master, which instances have.
    own: Membership<'a>,
    pairs: Set<Pair>,
    /// For each pair and master, the value and whether the master lists the pair itself.
    values: Vec<(f64, bool)>,
}

impl<'a> KerningMasters<'a> {
    pub fn new(fonts: &[&'a Font], groups: &'a Groups) -> Self {
        let masters = fonts.iter().map(|font| (&font.kerning, Membership::new(&font.groups)));
        let mut all = Self {
            masters: masters.collect(),
            own: Membership::new(groups),
            pairs: fonts.iter().flat_map(|font| font.kerning.keys().cloned()).collect(),
            values: Vec::new(),
        };
        all.add_pairs_of_regrouped(0);
        all.add_pairs_of_regrouped(1);
        all.add_crossings(groups);
        all.values = all.pairs.iter().flat_map(|pair| all.values_of(pair)).collect();
        all
    }

    fn values_of(&self, pair: &Pair) -> impl Iterator<Item = (f64, bool)> {
        self.masters.iter().map(move |(kerning, groups)| match kerning.get(pair) {
            Some(&value) => (value, true),
            None => (groups.wider_value(kerning, pair), false),
        })
    }

    /// A glyph whose group differs between masters needs by name the pairs of all those groups.
    fn add_pairs_of_regrouped(&mut self, side: usize) {
        let memberships = || self.masters.iter().map(|(_, groups)| groups).chain([&self.own]);
        let mut regrouped = Map::<&Name, Set<&Name>>::default();
        for (&glyph, &group) in memberships().flat_map(|groups| &groups.0[side]) {
            if memberships().any(|groups| groups.group(side, glyph) != Some(group)) {
                regrouped.entry(group).or_default().insert(glyph);
            }
        }
        let mut added = Vec::new();
        for (first, second) in self.pairs.iter().filter(|_| !regrouped.is_empty()) {
            for &glyph in regrouped.get([first, second][side]).into_iter().flatten() {
                added.push(match side {
                    0 => (glyph.clone(), second.clone()),
                    _ => (first.clone(), glyph.clone()),
                });
            }
        }
        self.pairs.extend(added);
    }

    /// An exception for a first glyph and a group outranks those for the members of that group as
    /// second glyphs. In a master that lacks it, they are the ones that count.
    fn add_crossings(&mut self, groups: &Groups) {
        let excepted: Set<&Name> = self.pairs.iter().map(|(_, second)| second).collect();
        let mut added = Vec::new();
        for pair in self.pairs.iter().filter(|(first, _)| !first.starts_with(keys::KERN1_PREFIX)) {
            let Some(members) = groups.get(&pair.1) else { continue };
            let row: Vec<f64> = self.values_of(pair).map(|(value, _)| value).collect();
            for member in members.iter().filter(|member| excepted.contains(member)) {
                let crossing = (pair.0.clone(), member.clone());
                if !self.values_of(&crossing).map(|(value, _)| value).eq(row.iter().copied()) {
                    added.push(crossing);
                }
            }
        }
        self.pairs.extend(added);
    }

    /// The pairs that some master with a share lists, and any other that the groups get wrong.
    pub fn at(&self, weights: &[f64]) -> Kerning {
        let mut kerning = Kerning::with_capacity_and_hasher(self.pairs.len(), Default::default());
        let mut unlisted = Vec::new();
        for (pair, values) in self.pairs.iter().zip(self.values.chunks(weights.len())) {
            let shares = values.iter().zip(weights).filter(|(_, weight)| **weight != 0.0);
            let value: f64 = shares.clone().map(|((value, _), weight)| value * weight).sum();
            // An exception overrides a group's pair, and so matters even at zero.
            let is_exception =
                || self.own.group(0, &pair.0).is_some() || self.own.group(1, &pair.1).is_some();
            if !shares.clone().any(|((_, is_listed), _)| *is_listed) {
                unlisted.push((pair, value));
            } else if value != 0.0 || is_exception() {
                kerning.insert(pair.clone(), value);
            }
        }
        // Wider pairs come first, since they stand in for the narrower ones.
        unlisted.sort_by_key(|((first, second), _)| {
            (!first.starts_with(keys::KERN1_PREFIX), !second.starts_with(keys::KERN2_PREFIX))
        });
        for (pair, value) in unlisted {
            if (self.own.wider_value(&kerning, pair) - value).abs() > 1e-9 {
                kerning.insert(pair.clone(), value);
            }
        }
        kerning
    }
}
