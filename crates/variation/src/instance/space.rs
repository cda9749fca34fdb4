//! The masters at one stop of the discrete axes, sorted out once for all the instances there.

use std::sync::Arc;

use punchcut_model::{
    Design, Designspace, Diagnostic, Diagnostics, Family, Font, Glyph, Layer, Map,
    NormalizedLocation, Position, Result, Source, Value, collect_all,
};
use rayon::prelude::*;

use super::kerning::KerningMasters;
use super::masters::{Masters, continuous};

/// In a glyph's lib: the glyph is meant to be empty here, and is not merely left undrawn.
const EMPTY_ON_PURPOSE: &str = "com.github.googlei18n.ufo2ft.instantiator.emptyNotSparse";

pub(super) struct Master<'a> {
    pub source: &'a Source,
    pub font: &'a Font,
    pub layer: &'a Layer,
    pub location: NormalizedLocation,
}

/// Some of a space's masters.
pub(super) struct Selection {
    pub members: Vec<usize>,
    pub masters: Masters,
}

pub(super) struct GlyphMasters<'a> {
    pub default: &'a Arc<Glyph>,
    /// An index into [`Space::selections`].
    pub selection: usize,
    /// The glyph in each member of the selection.
    pub drawings: Vec<&'a Glyph>,
}

pub(super) struct Space<'a> {
    pub masters: Vec<Master<'a>>,
    pub default: usize,
    /// Each distinct set of masters that some glyph has.
    pub selections: Vec<Selection>,
    pub glyphs: Vec<GlyphMasters<'a>>,
    pub info: Selection,
    pub kerning: (Selection, KerningMasters<'a>),
}

/// Where a position is on the discrete axes.
pub(super) fn stops(designspace: &Designspace, position: &Position) -> Vec<Design> {
    let location = designspace.design_location(position);
    designspace
        .axes
        .iter()
        .filter(|axis| axis.is_discrete())
        .map(|axis| location[&axis.name])
        .collect()
}

impl<'a> Space<'a> {
    /// The space that `position` is in.
    pub fn new(family: &'a Family, position: &Position, warnings: &Diagnostics) -> Result<Self> {
        let here = stops(&family.designspace, position);
        let sources = family
            .designspace
            .sources
            .iter()
            .filter(|source| stops(&family.designspace, &source.position) == here);
        let masters = collect_all(sources.map(|source| {
            let location = continuous(&family.designspace, &source.position);
            Ok(Master {
                source,
                font: family.font(source)?,
                layer: family.layer(source)?,
                location,
            })
        }))?;
        let at_default = (0..masters.len()).filter(|&index| masters[index].location.is_default());
        let default = at_default.min_by_key(|&index| masters[index].source.layer.is_some());
        let default = default.ok_or_else(|| no_default(family, position))?;
        collect_all(masters.par_iter().map(|master| master.layer.load()).collect::<Vec<_>>())?;
        warn_of_default(&masters, default, warnings);

        let whole = |is_left_out: fn(&Master<'_>) -> bool| {
            let takes_part =
                |master: &Master<'_>| master.source.layer.is_none() && !is_left_out(master);
            let members =
                (0..masters.len()).filter(|&index| index == default || takes_part(&masters[index]));
            select(family, &masters, members.collect())
        };
        let info = whole(|master| master.source.mute_info)?;
        // As in a variable font, a master with no kerning at all is interpolated.
        let kerning = whole(|master| master.source.mute_kerning || master.font.kerning.is_empty())?;
        let kerned: Vec<_> = kerning.members.iter().map(|&index| masters[index].font).collect();
        let (pairs, glyphs) = rayon::join(
            || KerningMasters::new(&kerned, &masters[default].font.groups),
            || sort_glyphs(&masters, default),
        );
        let (glyphs, sets) = glyphs?;
        let selections =
            collect_all(sets.into_iter().map(|members| select(family, &masters, members)))?;
        Ok(Self { masters, default, selections, glyphs, info, kerning: (kerning, pairs) })
    }

    pub fn font(&self) -> &'a Font {
        self.masters[self.default].font
    }
}

fn no_default(family: &Family, position: &Position) -> Diagnostic {
    let mut default = family.designspace.design_location(position);
    default.retain(|name, _| family.designspace.axis(name).is_some_and(|axis| axis.is_discrete()));
    let place = family.designspace.describe(&default.into());
    family
        .fault(format!("there is no master at the default location ({place})"))
        .help("add a master there, or move the axis defaults to a master")
}

fn select(family: &Family, masters: &[Master<'_>], members: Vec<usize>) -> Result<Selection> {
    for (rank, master) in members.iter().map(|&index| &masters[index]).enumerate() {
        if let Some(&twin) =
            members[..rank].iter().find(|&&other| masters[other].location == master.location)
        {
            let place = family.designspace.describe(&master.source.position);
            let message = format!(
                "{} and {} are both at {place}",
                masters[twin].source.label(),
                master.source.label()
            );
            return Err(family.fault(message).help("move one of the masters, or remove it").into());
        }
    }
    let locations: Vec<_> = members.iter().map(|&index| masters[index].location.clone()).collect();
    Ok(Selection { masters: Masters::new(&family.designspace, &locations)?, members })
}

/// The masters of each glyph of the default, and the distinct sets among them.
fn sort_glyphs<'a>(
    masters: &[Master<'a>],
    default: usize,
) -> Result<(Vec<GlyphMasters<'a>>, Vec<Vec<usize>>)> {
    let is_empty = |glyph: &Glyph| glyph.contours.is_empty() && glyph.components.is_empty();
    let mut sets = Map::<Vec<usize>, ()>::default();
    let mut glyphs = Vec::new();
    for own in masters[default].layer.load()? {
        let (mut members, mut drawings) = (Vec::new(), Vec::new());
        for (index, master) in masters.iter().enumerate() {
            let Some(glyph) = master.layer.glyph(&own.name)? else { continue };
            let on_purpose =
                || glyph.lib.get(EMPTY_ON_PURPOSE).and_then(Value::as_bool) == Some(true);
            let is_undrawn = is_empty(glyph) && !is_empty(own) && !on_purpose();
            if index == default || !(is_undrawn || master.source.muted_glyphs.contains(&own.name)) {
                members.push(index);
                drawings.push(&**glyph);
            }
        }
        glyphs.push(GlyphMasters {
            default: own,
            selection: sets.insert_full(members, ()).0,
            drawings,
        });
    }
    Ok((glyphs, sets.into_keys().collect()))
}

fn warn_of_default(masters: &[Master<'_>], default: usize, warnings: &Diagnostics) {
    let Master { source, layer, .. } = masters[default];
    if source.mute_kerning
        || source.mute_info
        || source.muted_glyphs.iter().any(|name| layer.contains(name))
    {
        let message =
            "nothing can be muted in the default master, since interpolation starts from it";
        warnings.push(Diagnostic::warning("muted-default", message).master(source.label()));
    }
    for master in masters {
        for name in master.layer.names().filter(|name| !layer.contains(name)) {
            let warning = Diagnostic::warning(
                "not-in-default",
                "the default master lacks it, so instances do too",
            );
            warnings.push(warning.glyph(name.clone()).master(master.source.label()));
        }
    }
}
