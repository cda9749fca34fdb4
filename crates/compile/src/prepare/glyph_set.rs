//! Each glyph across the masters that draw it.

use std::sync::Arc;

use punchcut_model::{Diagnostic, Glyph, Map, Name, Result, collect_all};
use punchcut_outline::match_segments;
use rayon::prelude::*;

use crate::job::Job;

const EMPTY_NOT_SPARSE: &str = "com.github.googlei18n.ufo2ft.instantiator.emptyNotSparse";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// As the designer drew it.
    Drawn,
    /// Left empty although the default is not. Only its advance and anchors count.
    Blank,
    /// Interpolated, because a component has a master here.
    Derived,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Drawing {
    pub master: usize,
    pub role: Role,
    pub glyph: Arc<Glyph>,
}

/// One glyph in each master that has it, in the order of the masters. The default is first.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Drawings(pub Vec<Drawing>);

impl Drawings {
    pub fn default(&self) -> &Glyph {
        &self.0[0].glyph
    }

    /// The drawings that shape the outline.
    pub fn outlined(&self) -> impl Iterator<Item = &Drawing> + Clone {
        self.0.iter().filter(|drawing| drawing.role != Role::Blank)
    }

    pub fn in_master(&self, master: usize) -> Option<&Drawing> {
        self.0.iter().find(|drawing| drawing.master == master)
    }

    /// The names of the components in any master, with repeats.
    pub fn bases(&self) -> impl Iterator<Item = &Name> {
        self.0.iter().flat_map(|drawing| &drawing.glyph.components).map(|part| &part.base)
    }

    /// The glyph at a master, interpolated if it is not drawn there.
    ///
    /// Where the masters do not match this is the default; matching reports the mismatch.
    pub fn at(&self, job: &Job<'_>, master: usize) -> Result<Arc<Glyph>> {
        if let Some(drawing) = self.outlined().find(|drawing| drawing.master == master) {
            return Ok(drawing.glyph.clone());
        }
        let mut glyphs: Vec<_> = self.outlined().map(|d| Glyph::clone(&d.glyph)).collect();
        let mut contours: Vec<_> =
            glyphs.iter_mut().map(|g| std::mem::take(&mut g.contours)).collect();
        if match_segments(&mut contours).is_err() {
            return Ok(self.0[0].glyph.clone());
        }
        glyphs.iter_mut().zip(contours).for_each(|(glyph, contours)| glyph.contours = contours);
        let model = job.model(self.outlined().map(|drawing| drawing.master))?;
        let weights = model.weights(&job.masters[master].location);
        let terms: Vec<_> = glyphs.iter().zip(weights).collect();
        Ok(punchcut_variation::blend(&terms).map_or_else(|_| self.0[0].glyph.clone(), Arc::new))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct GlyphSet(pub Map<Name, Drawings>);

impl GlyphSet {
    /// The glyphs of the default master, with their drawings in every master.
    pub fn load(job: &Job<'_>) -> Result<Self> {
        let names: Vec<_> = job.masters[0].layer.names().collect();
        let load = |&name: &&Name| Ok((name.clone(), load_glyph(job, name)?));
        let loaded = names.par_iter().with_max_len(32).map(load);
        let set = Self(collect_all(loaded.collect::<Vec<_>>())?.into_iter().collect());
        for (index, master) in job.masters.iter().enumerate().skip(1) {
            for name in master.layer.names().filter(|name| !set.0.contains_key(*name)) {
                let message = "the default master lacks this glyph, so the font omits it";
                job.warnings.push(job.at(
                    Diagnostic::warning("not-in-default", message),
                    name,
                    index,
                ));
            }
        }
        Ok(set)
    }

    /// Replaces the glyphs for which `change` returns something. It sees the set as it was.
    pub fn replace(
        &mut self,
        change: impl Fn(&Self, &Drawings) -> Result<Option<Drawings>> + Sync,
    ) -> Result<()> {
        let changes = (0..self.0.len()).into_par_iter().map(|index| change(self, &self.0[index]));
        let changes = collect_all(changes.collect::<Vec<_>>())?;
        for (drawings, changed) in self.0.values_mut().zip(changes) {
            if let Some(changed) = changed {
                *drawings = changed;
            }
        }
        Ok(())
    }

    /// Replaces each drawing for which `change`, given its master, returns something.
    pub fn replace_each(
        &mut self,
        change: impl Fn(&Self, usize, &Glyph) -> Result<Option<Glyph>> + Sync,
    ) -> Result<()> {
        self.replace(|set, drawings| {
            let mut changed = None;
            for (index, drawing) in drawings.0.iter().enumerate() {
                if let Some(glyph) = change(set, drawing.master, &drawing.glyph)? {
                    changed.get_or_insert_with(|| drawings.clone()).0[index].glyph = glyph.into();
                }
            }
            Ok(changed)
        })
    }

    /// The glyph called `name` at a master, interpolated if need be.
    pub fn glyph_at(&self, job: &Job<'_>, name: &str, master: usize) -> Result<Option<Arc<Glyph>>> {
        self.0.get(name).map(|drawings| drawings.at(job, master)).transpose()
    }
}

fn load_glyph(job: &Job<'_>, name: &Name) -> Result<Drawings> {
    let is_empty = |glyph: &Glyph| glyph.contours.is_empty() && glyph.components.is_empty();
    let found = collect_all(job.masters.iter().map(|master| master.layer.glyph(name)))?;
    let default_is_empty = found[0].is_none_or(|glyph| is_empty(glyph));
    let drawing = |(master, glyph): (usize, Option<&Arc<Glyph>>)| {
        let mut glyph = glyph?.clone();
        if glyph.name != *name {
            Arc::make_mut(&mut glyph).name = name.clone();
        }
        let blank =
            !default_is_empty && is_empty(&glyph) && !glyph.lib.contains_key(EMPTY_NOT_SPARSE);
        Some(Drawing { master, role: if blank { Role::Blank } else { Role::Drawn }, glyph })
    };
    Ok(Drawings(found.into_iter().enumerate().filter_map(drawing).collect()))
}
