//! Reports on why glyphs, layers or fonts would not interpolate.

use std::sync::Arc;

use punchcut_model::{Diagnostic, Font, Glyph, Layer, Name, Result, Severity, keys};
use punchcut_outline::match_segments;
use rayon::prelude::*;

use crate::arithmetic::partners;

/// How a second glyph, layer or font differs from a first.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Compatibility {
    /// An error stops interpolation. A warning names something that is lost or adjusted in it.
    pub findings: Vec<Diagnostic>,
}

impl Compatibility {
    /// Whether the two interpolate.
    pub fn is_compatible(&self) -> bool {
        self.findings.iter().all(|finding| finding.severity != Severity::Error)
    }

    pub(crate) fn into_errors(self) -> impl Iterator<Item = Diagnostic> {
        self.findings.into_iter().filter(|finding| finding.severity == Severity::Error)
    }

    /// Finds what keeps two glyphs from interpolating.
    pub fn of_glyphs(first: &Glyph, second: &Glyph) -> Self {
        let mut findings = outline_findings(first, second);
        let bases = |glyph: &Glyph| glyph.components.iter().map(|c| c.base.clone()).collect();
        let (ours, theirs): (Vec<_>, Vec<_>) = (bases(first), bases(second));
        let missing: Vec<_> = unpaired("component", &ours, &theirs).collect();
        if missing.is_empty() && ours != theirs {
            findings.push(Diagnostic::warning(
                "component-order",
                "the components are in another order",
            ));
        }
        findings.extend(missing.into_iter().map(Diagnostic::error));
        let anchors =
            |glyph: &Glyph| glyph.anchors.iter().map(|a| a.name.clone()).collect::<Vec<_>>();
        let lines = |glyph: &Glyph| {
            glyph
                .guidelines
                .iter()
                .map(|line| line.name.clone().unwrap_or_default())
                .collect::<Vec<_>>()
        };
        let warn = |code| move |message| Diagnostic::warning(code, message);
        findings
            .extend(unpaired("anchor", &anchors(first), &anchors(second)).map(warn("lone-anchor")));
        findings.extend(
            unpaired("guideline", &lines(first), &lines(second)).map(warn("lone-guideline")),
        );
        Self { findings: findings.into_iter().map(|f| f.glyph(first.name.clone())).collect() }
    }

    /// Fails if a glyph cannot be read.
    pub fn of_layers(first: &Layer, second: &Layer) -> Result<Self> {
        let glyphs = first.load()?;
        second.load()?;
        let compare = |glyph: &&Arc<Glyph>| match second.glyph(&glyph.name) {
            Ok(Some(other)) => Self::of_glyphs(glyph, other).findings,
            _ => Vec::new(),
        };
        let mut findings: Vec<_> = glyphs.par_iter().flat_map_iter(compare).collect();
        let names = |layer: &Layer| layer.names().cloned().collect::<Vec<_>>();
        let (ours, theirs) = (names(first), names(second));
        findings.extend(
            unpaired("glyph", &ours, &theirs).map(|m| Diagnostic::warning("lone-glyph", m)),
        );
        Ok(Self { findings })
    }

    /// Compares the default layers and the kerning groups. Fails if a glyph cannot be read.
    pub fn of_fonts(first: &Font, second: &Font) -> Result<Self> {
        let mut report = Self::of_layers(first.default_layer(), second.default_layer())?;
        let members = |font: &Font, group: &Name| {
            font.groups
                .get(group)
                .map(|members| members.iter().cloned().collect::<std::collections::BTreeSet<_>>())
        };
        let only_second = second.groups.keys().filter(|group| !first.groups.contains_key(*group));
        for group in first.groups.keys().chain(only_second) {
            let kerns =
                group.starts_with(keys::KERN1_PREFIX) || group.starts_with(keys::KERN2_PREFIX);
            if kerns && members(first, group) != members(second, group) {
                let message = format!("the kerning group '{group}' has other members");
                report.findings.push(Diagnostic::warning("different-groups", message));
            }
        }
        Ok(report)
    }
}

fn outline_findings(first: &Glyph, second: &Glyph) -> Vec<Diagnostic> {
    match match_segments(&mut [first.contours.clone(), second.contours.clone()]) {
        Ok(promoted) => promoted
            .into_iter()
            .map(|(contour, point)| {
                let message =
                    format!("contour {contour} has another kind of segment after point {point}");
                Diagnostic::warning("segment-kind", message)
            })
            .collect(),
        Err(mismatches) => mismatches
            .into_iter()
            .map(|m| Diagnostic::error(format!("{}; expected {}", m.found, m.expected)))
            .collect(),
    }
}

/// A message for each name that only one side has.
fn unpaired(kind: &str, first: &[Name], second: &[Name]) -> impl Iterator<Item = String> + use<> {
    let lone = |own: &[Name], other: &[Name], verdict: &str| -> Vec<String> {
        let pairs = own.iter().zip(partners(own, other, |name| name));
        let alone = pairs.filter(|(_, partner)| partner.is_none());
        alone.map(|(name, _)| format!("the {kind} '{name}' is {verdict}")).collect()
    };
    lone(first, second, "missing").into_iter().chain(lone(second, first, "extra"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::tests::triangle;

    #[test]
    fn a_report_tells_what_stops_interpolation_from_what_is_lost_in_it() {
        let (mut first, mut second) = (Font::default(), Font::default());
        for name in ["a", "b"] {
            first.default_layer_mut().insert(triangle(name, 10.0));
        }
        let mut glyph = triangle("a", 20.0);
        glyph.anchors.clear();
        second.default_layer_mut().insert(glyph.clone());
        assert!(Compatibility::of_fonts(&first, &second).unwrap().is_compatible());

        glyph.contours.clear();
        second.default_layer_mut().insert(glyph);
        let report = Compatibility::of_fonts(&first, &second).unwrap();
        assert!(!report.is_compatible());
        assert_eq!(
            report.findings.iter().map(ToString::to_string).collect::<Vec<_>>(),
            [
                "error: glyph 'a': it has 0 contours; expected 1",
                "warning: glyph 'a': the anchor 'top' is missing",
                "warning: the glyph 'b' is missing",
            ]
        );
    }
}
