//! Reads the masters' kerning into one list of pairs, each with a value in every master.

use std::collections::BTreeSet;

use punchcut_model::{Diagnostic, Font, Map, Name, Result, Set, keys, round};

use crate::binary::whole;
use crate::job::Job;
use crate::layout::generator::Generator;
use crate::layout::gpos::Metric;
use crate::prepare::{GlyphId, Glyphs};

/// A glyph ID, or a number from [`FIRST_GROUP`] up for a group.
type Member = u32;
const FIRST_GROUP: Member = 0x1_0000;

/// One side of a pair: a glyph, or an index into that side's classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Glyph(GlyphId),
    Class(usize),
}

pub(super) struct Pairs {
    pub list: Vec<([Side; 2], Metric)>,
    /// The glyphs of each class, for the first and the second side.
    pub classes: [Vec<Vec<GlyphId>>; 2],
}

/// The kerning groups of one side, across masters.
#[derive(Default)]
struct Grouping<'a> {
    names: Set<&'a Name>,
    /// For each master, the group of each glyph.
    group_of: Vec<Vec<Option<Member>>>,
    /// Glyphs that are in the same groups as each other in every master.
    classes: Vec<Vec<GlyphId>>,
    /// For each group, the classes that are in it in some master.
    classes_of: Vec<BTreeSet<usize>>,
}

impl<'a> Grouping<'a> {
    fn new(job: &Job<'a>, glyphs: &Glyphs, masters: &[usize], prefix: &str) -> Self {
        let mut grouping = Self::default();
        masters.iter().for_each(|&master| grouping.read(job, glyphs, master, prefix));
        grouping.classes_of.resize(grouping.names.len(), BTreeSet::new());
        grouping
    }

    fn read(&mut self, job: &Job<'a>, glyphs: &Glyphs, master: usize, prefix: &str) {
        let mut group_of = vec![None; glyphs.len()];
        for (name, members) in
            job.masters[master].font.groups.iter().filter(|(n, _)| n.starts_with(prefix))
        {
            let ids: Vec<_> = members.iter().filter_map(|member| glyphs.id(member)).collect();
            if let Some(&twice) = ids.iter().find(|&&id| group_of[usize::from(id)].is_some()) {
                let group = job.masters[master].font.group_label(name);
                let message =
                    format!("it is in '{group}' and in another kerning group of that side");
                let warning = Diagnostic::warning("overlapping-kerning-groups", message);
                job.warnings.push(job.at(warning, glyphs.name(twice), master));
                // fontmake drops the later group from a static font, and lets it win otherwise.
                if !job.is_variable() {
                    continue;
                }
            }
            if !ids.is_empty() {
                let group = FIRST_GROUP + self.names.insert_full(name).0 as Member;
                ids.iter().for_each(|&id| group_of[usize::from(id)] = Some(group));
            }
        }
        self.group_of.push(group_of);
    }

    /// Forms the classes. A group counts only in the masters that kern it.
    fn classify(&mut self, is_kerned: impl Fn(usize, Member) -> bool) {
        let mut classes = Map::<Vec<Option<Member>>, Vec<GlyphId>>::default();
        for id in 0..self.group_of[0].len() {
            let groups =
                self.group_of.iter().enumerate().map(|(m, of)| of[id].filter(|&g| is_kerned(m, g)));
            if groups.clone().any(|group| group.is_some()) {
                classes.entry(groups.collect()).or_default().push(id as GlyphId);
            }
        }
        for (class, groups) in classes.keys().enumerate() {
            for group in groups.iter().flatten() {
                self.classes_of[(group - FIRST_GROUP) as usize].insert(class);
            }
        }
        self.classes = classes.into_values().collect();
    }

    fn member(&self, glyphs: &Glyphs, name: &Name) -> Option<Member> {
        let group = self.names.get_index_of(name).map(|index| FIRST_GROUP + index as Member);
        group.or_else(|| glyphs.id(name).map(Member::from))
    }

    fn sides(&self, member: Member) -> impl Iterator<Item = Side> + Clone {
        let classes = member.checked_sub(FIRST_GROUP).map(|group| &self.classes_of[group as usize]);
        let glyph = GlyphId::try_from(member).ok().map(Side::Glyph);
        glyph.into_iter().chain(classes.into_iter().flatten().map(|&class| Side::Class(class)))
    }

    /// What to look a side up under in one master, the most specific first.
    fn keys(&self, side: Side, master: usize) -> [Option<Member>; 2] {
        match side {
            Side::Glyph(id) => [Some(id.into()), self.group_of[master][usize::from(id)]],
            Side::Class(class) => {
                [None, self.group_of[master][usize::from(self.classes[class][0])]]
            }
        }
    }
}

/// The stated values: a row for each pair that any master has, and a column for each master.
struct Stated {
    pairs: Set<[Member; 2]>,
    values: Vec<Option<f64>>,
    masters: usize,
}

impl Stated {
    fn read(job: &Job<'_>, glyphs: &Glyphs, masters: &[usize], sides: &[Grouping<'_>; 2]) -> Self {
        let mut stated = Self { pairs: Set::default(), values: Vec::new(), masters: masters.len() };
        for (column, &master) in masters.iter().enumerate() {
            let mut unknown = Set::default();
            for ((first, second), &value) in &job.masters[master].font.kerning {
                let found = [(0, first), (1, second)].map(|(side, name)| {
                    sides[side].member(glyphs, name).ok_or_else(|| unknown.insert(name))
                });
                if let [Ok(first), Ok(second)] = found {
                    let row = stated.pairs.insert_full([first, second]).0;
                    stated.values.resize(stated.pairs.len() * masters.len(), None);
                    stated.values[row * masters.len() + column] = Some(value);
                }
            }
            unknown.into_iter().for_each(|name| warn_of_unknown(job, master, name));
        }
        stated
    }

    /// Which groups of a side each master kerns.
    fn kerned_groups(&self, side: usize, group_count: usize) -> Vec<Vec<bool>> {
        let mut kerned = vec![vec![false; group_count]; self.masters];
        for (pair, values) in self.pairs.iter().zip(self.values.chunks(self.masters)) {
            if let Some(group) = pair[side].checked_sub(FIRST_GROUP) {
                kerned.iter_mut().zip(values).for_each(|(k, v)| k[group as usize] |= v.is_some());
            }
        }
        kerned
    }

    /// A master's value for a pair: its exception if it has one, or else its group's value.
    fn value(&self, sides: &[Grouping<'_>; 2], pair: [Side; 2], master: usize) -> f64 {
        let [firsts, seconds] =
            [0, 1].map(|side| sides[side].keys(pair[side], master).into_iter().flatten());
        let mut keys = firsts.flat_map(|first| seconds.clone().map(move |second| [first, second]));
        keys.find_map(|key| self.values[self.pairs.get_index_of(&key)? * self.masters + master])
            .unwrap_or(0.0)
    }
}

/// Kerning of glyphs that are only left out of this font is dropped in silence.
fn warn_of_unknown(job: &Job<'_>, master: usize, name: &Name) {
    let font: &Font = job.masters[master].font;
    let exists = |glyph: &Name| font.default_layer().contains(glyph);
    let warning = if name.starts_with(keys::KERN1_PREFIX) || name.starts_with(keys::KERN2_PREFIX) {
        let group = font.group_label(name);
        let message = format!("kerning names the group '{group}', which has no members");
        let is_empty = !font.groups.get(name).is_some_and(|members| members.iter().any(exists));
        is_empty.then(|| Diagnostic::warning("empty-kerning-group", message))
    } else {
        let message = format!("kerning names the glyph '{name}', which does not exist");
        (!exists(name)).then(|| Diagnostic::warning("unknown-kerning-glyph", message))
    };
    warning
        .into_iter()
        .for_each(|warning| job.warnings.push(warning.master(&job.masters[master].label)));
}

/// A master with no kerning at all is interpolated. The default then has zeros.
fn kerned_masters(job: &Job<'_>) -> Vec<usize> {
    let whole = job.whole_masters();
    let kerned = whole.filter(|(index, master)| *index == 0 || !master.font.kerning.is_empty());
    kerned.map(|(index, _)| index).collect()
}

fn groupings<'a>(job: &Job<'a>, glyphs: &Glyphs, masters: &[usize]) -> [Grouping<'a>; 2] {
    [keys::KERN1_PREFIX, keys::KERN2_PREFIX].map(|side| Grouping::new(job, glyphs, masters, side))
}

/// Gives the warnings of [`read`], which needs feature code that compiles.
pub(crate) fn review_kerning(job: &Job<'_>, glyphs: &Glyphs) {
    let masters = kerned_masters(job);
    Stated::read(job, glyphs, &masters, &groupings(job, glyphs, &masters));
}

pub(super) fn read(generator: &mut Generator<'_>, quantum: f64) -> Result<Pairs> {
    let (job, glyphs) = (generator.job, generator.glyphs);
    let masters = kerned_masters(job);
    let model = job.model(masters.iter().copied())?;
    let mut sides = groupings(job, glyphs, &masters);
    let stated = Stated::read(job, glyphs, &masters, &sides);
    for (side, grouping) in sides.iter_mut().enumerate() {
        let kerned = stated.kerned_groups(side, grouping.names.len());
        grouping.classify(|master, group| kerned[master][(group - FIRST_GROUP) as usize]);
    }

    let mut list = Vec::with_capacity(stated.pairs.len());
    let mut values = vec![0.0; masters.len()];
    let mut add = |pair: [Side; 2]| -> Result<()> {
        for (master, value) in values.iter_mut().enumerate() {
            *value = round(quantum * round(stated.value(&sides, pair, master) / quantum));
            whole::<i16>(*value, "a kerning value")?;
        }
        let amount = Metric {
            deltas: generator.out.deltas.add(&model, &values),
            ..Metric::fixed(values[0] as i16)
        };
        if amount != Metric::default() || !matches!(pair, [Side::Class(_), Side::Class(_)]) {
            list.push((pair, amount));
        }
        Ok(())
    };
    for &[first, second] in &stated.pairs {
        for pair in sides[0].sides(first).flat_map(|a| sides[1].sides(second).map(move |b| [a, b]))
        {
            match pair {
                // A master without this exception may have one for a single member of the class.
                [first @ Side::Glyph(_), Side::Class(class)] if job.is_variable() => {
                    sides[1].classes[class]
                        .iter()
                        .try_for_each(|&id| add([first, Side::Glyph(id)]))?;
                }
                _ => add(pair)?,
            }
        }
    }
    Ok(Pairs { list, classes: sides.map(|grouping| grouping.classes) })
}
