//! Names for the stops on each axis, taken from the instances as Glyphs does for `STAT`.

use punchcut_model::{Axis, AxisLabel, Design, Designspace, User};

use super::axes::Mapped;
use crate::document::{Document, ParameterHolder};
use crate::value::{self, Fields};

const OWN_ENTRY: &str = "Style Name as STAT entry";

/// An instance, with its user coordinate on each axis.
struct Style<'a> {
    holder: ParameterHolder<'a>,
    name: String,
    location: Vec<User>,
}

impl Style<'_> {
    fn lists(&self, parameter: &str, axis: &Axis) -> bool {
        self.holder.all(parameter).any(|tag| tag.as_str() == Some(&axis.tag))
    }

    fn is_elidable(&self, axis: &Axis) -> bool {
        self.lists("Elidable STAT Axis Value Name", axis)
    }

    fn is_plain_italic(&self) -> bool {
        matches!(self.name.trim().to_lowercase().as_str(), "italic" | "regular italic")
    }

    fn is_at_default(&self, axes: &[Axis], except: Option<usize>) -> bool {
        let mut coordinates = self.location.iter().zip(axes).enumerate();
        coordinates.all(|(index, (&value, axis))| Some(index) == except || value == axis.default)
    }
}

struct Namer<'a> {
    axes: &'a [Axis],
    styles: &'a [Style<'a>],
    /// Whether the whole family is italic, so that the word says nothing about a stop.
    all_italic: bool,
}

/// Labels the axes, if the font has variable font settings that do not turn that off.
pub fn add_labels(designspace: &mut Designspace, document: &Document, mapped: &[Mapped]) {
    let wants_stat =
        |font: ParameterHolder<'_>| font.parameter("Export STAT Table").is_none_or(value::is_true);
    if !document.instances().any(|font| font.is_variable() && font.exports() && wants_stat(font)) {
        return;
    }
    let style = |holder: ParameterHolder<'_>| {
        let user = |m: &Mapped| {
            Some(m.axis.as_ref()?.to_user(Design(holder.coordinate(m.declared.index))))
        };
        mapped.iter().filter_map(user).collect()
    };
    let styles: Vec<_> =
        (document.instances().filter(|holder| holder.is_style() && holder.exports()))
            .map(|holder| Style { holder, name: holder.name().into(), location: style(holder) })
            .collect();
    let axes = designspace.axes.clone();
    let has_axis = |tag: &str| axes.iter().any(|axis| axis.tag == tag);
    let has_slope = has_axis("ital") || has_axis("slnt");
    let all_italic = !has_slope && styles.iter().any(Style::is_plain_italic);
    let namer = Namer { axes: &axes, styles: &styles, all_italic };
    let by_hand = styles.iter().any(|style| style.holder.parameter(OWN_ENTRY).is_some());
    let used = mapped.iter().filter(|mapped| mapped.axis.is_some()).count();
    for (index, axis) in designspace.axes.iter_mut().enumerate().take(used) {
        axis.labels = if by_hand { namer.chosen(index) } else { namer.automatic(index) };
        axis.labels.sort_by(|a, b| a.value.0.total_cmp(&b.value.0));
        let bold = styles.iter().find(|style| style.holder.fields.flag("isBold") == Some(true));
        let (from, to) = match &*axis.tag {
            "wght" => {
                (axis.labels.iter().position(|l| l.elidable), bold.map(|b| b.location[index]))
            }
            "ital" if !by_hand => (
                axis.labels.iter().position(|label| label.value == axis.default),
                axis.labels.last().map(|label| label.value),
            ),
            _ => (None, None),
        };
        if let Some(from) = from.map(|from| &mut axis.labels[from]) {
            from.linked_value = to.filter(|&to| to != from.value);
        }
    }
    designspace.elided_fallback_name = Some("Regular".into());
    if !has_axis("ital") {
        let italic = namer.default_style().is_some_and(|style| {
            style.holder.fields.flag("isItalic") == Some(true)
                || style.name.to_lowercase().contains("italic")
        });
        designspace.axes.push(italic_axis(italic));
    }
}

/// An axis with one stop, which tells an upright font and its italic apart.
fn italic_axis(italic: bool) -> Axis {
    let value = User(u8::from(italic).into());
    let mut stop = label(if italic { "Italic" } else { "Roman" }.into(), value, !italic);
    stop.linked_value = (!italic).then_some(User(1.0));
    let mut axis = Axis::new("Italic", "ital", [value; 3]);
    axis.values = Some(vec![value]);
    axis.labels = vec![stop];
    axis
}

fn label(name: String, value: User, elidable: bool) -> AxisLabel {
    let mut label = AxisLabel::default();
    (label.name, label.value, label.elidable) = (name, value, elidable);
    label
}

impl Namer<'_> {
    fn default_style(&self) -> Option<&Style<'_>> {
        self.styles.iter().find(|style| style.is_at_default(self.axes, None))
    }

    /// The name of a style without what every style of the family shares.
    fn own_name(&self, style: &Style<'_>) -> Option<String> {
        let mut name = style.name.clone();
        while let Some(at) = name.to_ascii_lowercase().find("italic").filter(|_| self.all_italic) {
            name =
                format!("{} {}", name[..at].trim_end(), name[at + "italic".len()..].trim_start());
        }
        Some(name.trim().to_owned()).filter(|name| !name.is_empty())
    }

    fn chosen(&self, index: usize) -> Vec<AxisLabel> {
        let axis = &self.axes[index];
        let mut labels = Vec::<AxisLabel>::new();
        for style in self.styles.iter().filter(|style| style.lists(OWN_ENTRY, axis)) {
            if labels.iter().all(|label| label.value != style.location[index]) {
                let name = self.own_name(style).unwrap_or(style.name.clone());
                labels.push(label(name, style.location[index], style.is_elidable(axis)));
            }
        }
        labels
    }

    fn stops(&self, index: usize) -> Vec<User> {
        let mut stops: Vec<_> =
            self.styles.iter().filter_map(|s| s.location.get(index).copied()).collect();
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        stops.dedup();
        stops
    }

    fn automatic(&self, index: usize) -> Vec<AxisLabel> {
        let axis = &self.axes[index];
        let usual = if axis.tag == "wdth" { "Normal" } else { "Regular" };
        // The default style lends its name to the first axis along which styles differ.
        let leads = (0..self.axes.len()).find(|&axis| self.stops(axis).len() > 1) == Some(index);
        let name_stop = |value: User| {
            let mut here = self.styles.iter().filter(|style| style.location[index] == value);
            let namesake = if value == axis.default {
                self.default_style().filter(|_| leads)
            } else {
                here.clone()
                    .find(|style| style.is_at_default(self.axes, Some(index)))
                    .or(here.next())
            };
            let name = namesake.and_then(|style| self.own_name(style)).unwrap_or(usual.into());
            let is_plain = self.all_italic && namesake.is_some_and(Style::is_plain_italic);
            let name = if is_plain { usual.into() } else { name };
            let elidable = name == usual || namesake.is_some_and(|style| style.is_elidable(axis));
            label(name, value, elidable)
        };
        self.stops(index).into_iter().map(name_stop).collect()
    }
}
