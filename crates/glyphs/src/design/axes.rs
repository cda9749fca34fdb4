//! The axes of a Glyphs font, and the map between user and design coordinates on each.

use punchcut_model::{Axis, Design, Diagnostic, Diagnostics, Name, User, Value};

use crate::document::{Document, ParameterHolder};
use crate::value::{self, Fields};

/// The percentage of normal width that each OS/2 width class stands for.
const WIDTHS: [f64; 9] = [50.0, 62.5, 75.0, 87.5, 100.0, 112.5, 125.0, 150.0, 200.0];

pub const WIDTH_NAMES: [&str; 9] = [
    "Ultra Condensed",
    "Extra Condensed",
    "Condensed",
    "SemiCondensed",
    "Medium (normal)",
    "Semi Expanded",
    "Expanded",
    "Extra Expanded",
    "Ultra Expanded",
];

fn named_weight(name: &str) -> Option<f64> {
    Some(match name {
        "Thin" => 100.0,
        "ExtraLight" | "UltraLight" => 200.0,
        "Light" => 300.0,
        "Normal" | "Regular" => 400.0,
        "Medium" => 500.0,
        "DemiBold" | "SemiBold" => 600.0,
        "Bold" => 700.0,
        "UltraBold" | "ExtraBold" => 800.0,
        "Black" | "Heavy" => 900.0,
        _ => return None,
    })
}

/// The info key that a `wght` or `wdth` axis sets, and the class for a coordinate on it.
pub fn os2_class(tag: &str, User(value): User) -> Option<(&'static str, i64)> {
    match tag {
        "wght" => Some(("openTypeOS2WeightClass", value as i64)),
        "wdth" => Some((
            "openTypeOS2WidthClass",
            punchcut_variation::width_class(value.next_down()).into(),
        )),
        _ => None,
    }
}

/// The user coordinate as glyphsLib finds it: of stops with one design coordinate, only the last counts.
pub fn last_user(mut axis: Axis, design: Design) -> User {
    let stops = axis.map.clone();
    axis.map.retain(|stop| !stops.iter().any(|other| other.1 == stop.1 && other.0 > stop.0));
    axis.to_user(design)
}

/// An axis as the file lists it, whether or not anything varies along it.
#[derive(Clone, Debug)]
pub struct Declared {
    /// The place of its coordinate in masters and instances.
    pub index: usize,
    pub name: Name,
    pub tag: Name,
    hidden: bool,
    /// Whether it is an axis of the font even if it has no length.
    wanted: bool,
}

impl Declared {
    pub fn implied() -> [Self; 3] {
        [(0, "Weight", "wght"), (1, "Width", "wdth"), (2, "Custom", "XXXX")].map(
            |(index, name, tag)| Self {
                index,
                name: name.into(),
                tag: tag.into(),
                hidden: false,
                wanted: false,
            },
        )
    }

    pub fn all(font: ParameterHolder<'_>) -> Vec<Self> {
        let Some(listed) = font.parameter("Axes").or(font.fields.get("axes")) else {
            return Self::implied().into();
        };
        let declare = |(index, axis): (usize, &Value)| {
            let text = |keys: [&str; 2]| keys.iter().find_map(|key| axis.text(key)).map(Name::new);
            let translated = || axis.list("names").first()?.text("value").map(Name::new);
            let tag = text(["tag", "Tag"]).unwrap_or_else(|| format!("XXX{index}").into());
            let name = text(["name", "Name"]).or_else(translated).unwrap_or(tag.clone());
            let hidden = axis.flag("hidden").or(axis.flag("Hidden")) == Some(true);
            Self { index, name, tag, hidden, wanted: true }
        };
        let listed: Vec<_> = listed.items().iter().enumerate().map(declare).collect();
        let implied = Self::implied();
        let same = |(a, b): (&Self, &Self)| a.name == b.name && a.tag == b.tag && !a.hidden;
        let is_usual = listed.len() == 2 && listed.iter().zip(&implied).all(same);
        if is_usual && font.parameter("Axis Mappings").is_none() { implied.into() } else { listed }
    }

    pub fn usual_value(&self) -> User {
        User(match &*self.tag {
            "wght" => 400.0,
            "wdth" => 100.0,
            _ => 0.0,
        })
    }

    /// The coordinate on this axis in a list such as an `Axis Location`.
    fn find_in(&self, location: &Value) -> Option<f64> {
        let on_axis = |item: &&Value| item.text("Axis").as_deref() == Some(&self.name);
        location.items().iter().find(on_axis)?.number("Location")
    }

    fn stated_location(&self, holder: ParameterHolder<'_>) -> Option<f64> {
        self.find_in(holder.parameter("Axis Location")?)
    }

    /// Where a master or instance says that it is for users.
    pub fn user_location(&self, holder: ParameterHolder<'_>) -> User {
        let is_master = holder.is_master();
        let width = |class: f64| WIDTHS.get((class as usize).wrapping_sub(1)).copied();
        let classed = match &*self.tag {
            "wght" => {
                let field = holder.fields.get(if is_master { "weight" } else { "weightClass" });
                let named = || named_weight(&field?.as_str()?.replace(' ', ""));
                let class =
                    holder.parameter_number("weightClass").or(field.and_then(Value::as_number));
                class.map(f64::trunc).or_else(named).or(Some(400.0))
            }
            "wdth" => {
                let field = holder.fields.get(if is_master { "width" } else { "widthClass" });
                let by_name = |name: &str| {
                    let is_it = |known: &&str| *known == name || *known == name.replace(' ', "");
                    Some(WIDTHS[WIDTH_NAMES.iter().position(is_it)?])
                };
                let class =
                    holder.parameter_number("widthClass").or(field.and_then(Value::as_number));
                (class.and_then(width).or_else(|| by_name(field?.as_str()?)))
                    .or((field.is_none() && !is_master).then_some(100.0))
            }
            _ => None,
        };
        User(self.stated_location(holder).or(classed).unwrap_or(holder.coordinate(self.index)))
    }
}

/// Design coordinates by user coordinate, in order.
#[derive(Clone, Debug, Default, PartialEq)]
struct Stops(Vec<(f64, f64)>);

impl FromIterator<(f64, f64)> for Stops {
    fn from_iter<I: IntoIterator<Item = (f64, f64)>>(stops: I) -> Self {
        let mut all = Self::default();
        stops.into_iter().for_each(|(user, design)| all.set(user, design));
        all
    }
}

fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], v| [low.min(v), high.max(v)])
}

/// The nearest value that `fvar` can store.
fn fixed(value: f64) -> f64 {
    punchcut_model::round(value * 65536.0) / 65536.0
}

impl Stops {
    fn set(&mut self, user: f64, design: f64) {
        match self.0.binary_search_by(|stop| stop.0.total_cmp(&user)) {
            Ok(index) => self.0[index].1 = design,
            Err(index) => self.0.insert(index, (user, design)),
        }
    }

    fn is_identity(&self) -> bool {
        self.0.iter().all(|(user, design)| user == design)
    }

    fn covers(&self, [low, high]: [f64; 2]) -> bool {
        let [first, last] = self.design_extent();
        first <= low && high <= last
    }

    fn design_extent(&self) -> [f64; 2] {
        extent(self.0.iter().map(|stop| stop.1))
    }

    fn map(&self) -> Vec<(User, Design)> {
        self.0.iter().map(|&(user, design)| (User(user), Design(design))).collect()
    }

    fn user(&self, design: f64) -> f64 {
        let mut axis = Axis::default();
        axis.map = self.map();
        last_user(axis, Design(design)).0
    }

    /// Adds a stop at `design` where there is none, without changing the map.
    fn pin(&mut self, design: f64) {
        if !self.0.iter().any(|stop| stop.1 == design) {
            self.set(fixed(self.user(design)), design);
        }
    }

    /// Cuts off what lies beyond the masters, and says whether there was any.
    fn trim(&mut self, masters: [f64; 2]) -> bool {
        let inside = |stop: &(f64, f64)| (masters[0]..=masters[1]).contains(&stop.1);
        let beyond = !self.0.iter().all(inside);
        if beyond {
            masters.into_iter().for_each(|end| self.pin(end));
            self.0.retain(inside);
        }
        beyond
    }

    /// Continues the outer slopes as far as the masters, if that gives valid coordinates.
    fn extended(&self, tag: &str, [low, high]: [f64; 2]) -> Option<Self> {
        let mut stops = self.0.clone();
        stops.sort_by(|a, b| a.1.total_cmp(&b.1));
        stops.iter().find(|stop| (low..=high).contains(&stop.1))?;
        let (&first, &last) = (stops.first_chunk::<2>()?, stops.last_chunk::<2>()?);
        let mut extended = self.clone();
        for (end, [a, b], short) in [(low, first, low < first[0].1), (high, last, high > last[1].1)]
        {
            let user = fixed(a.0 + (end - a.1) * (b.0 - a.0) / (b.1 - a.1));
            let valid = match tag {
                "wght" => (1.0..=1000.0).contains(&user),
                "wdth" => user > 0.0 && user.is_finite(),
                _ => user.is_finite(),
            };
            if short {
                extended.set(valid.then_some(user)?, end);
            }
        }
        Some(extended)
    }
}

/// What a declared axis comes to.
pub struct Mapped {
    pub declared: Declared,
    /// None if the font has no use for it.
    pub axis: Option<Axis>,
    /// Whether the map disagrees with where some instance says that it is.
    pub has_stray_instances: bool,
}

pub fn map_axes(document: &Document, warnings: &Diagnostics) -> Vec<Mapped> {
    let declared = Declared::all(document.font());
    declared.into_iter().map(|declared| map_axis(document, declared, warnings)).collect()
}

pub fn masters_state_locations(document: &Document) -> bool {
    document.master_holders().all(|master| master.is_on("Axis Location"))
}

fn map_axis(document: &Document, declared: Declared, warnings: &Diagnostics) -> Mapped {
    let design = |holder: ParameterHolder<'_>| holder.coordinate(declared.index);
    let styles = document.instances().filter(|instance| instance.is_style() && instance.exports());
    let origin = document.master(document.default_master());
    let given = document.font().parameter("Axis Mappings").and_then(Value::as_dict);
    let (mut wanted, mut stray, mut default) = (declared.wanted, false, None);
    let mut stops: Stops;
    if let Some(given) = given.filter(|given| !given.is_empty()) {
        let entries = given.get(&declared.tag).and_then(Value::as_dict).into_iter().flatten();
        let stop =
            |(user, design): (&Name, &Value)| Some((user.parse().ok()?, value::number(design)?));
        stops = entries.filter_map(stop).filter(|stop: &(f64, f64)| stop.0.is_finite()).collect();
    } else if masters_state_locations(document) {
        let masters = document.master_holders().map(|m| (declared.user_location(m).0, design(m)));
        let stated =
            styles.filter_map(|style| Some((declared.stated_location(style)?, design(style))));
        stops = masters.chain(stated).collect();
        stray = stops.trim(extent(document.master_holders().map(design)));
        default = Some(declared.user_location(origin).0);
    } else {
        let instances: Stops = styles.map(|i| (declared.user_location(i).0, design(i))).collect();
        (stops, stray) = infer_stops(document, &declared, &instances, warnings);
        wanted |= stray && !instances.is_identity();
    }
    let default = default.unwrap_or_else(|| stops.user(design(origin)));
    let is_identity = stops.is_identity();
    if is_identity && !stops.0.is_empty() {
        let virtual_masters = document.font().all("Virtual Master");
        virtual_masters.filter_map(|at| declared.find_in(at)).for_each(|at| stops.set(at, at));
    }
    let [low, high] = extent(stops.0.iter().map(|stop| stop.0));
    let is_used = low < high || low != declared.usual_value().0 || !is_identity || wanted;
    let axis = (is_used && low <= high).then(|| {
        let range = [low, default.max(low).min(high), high].map(User);
        let mut axis = Axis::new(declared.name.clone(), declared.tag.clone(), range);
        axis.hidden = declared.hidden;
        axis.map = if is_identity { Vec::new() } else { stops.map() };
        axis
    });
    Mapped { declared, axis, has_stray_instances: stray }
}

/// With no stated map, the weight and width classes of the instances make one.
fn infer_stops(
    document: &Document,
    declared: &Declared,
    instances: &Stops,
    warnings: &Diagnostics,
) -> (Stops, bool) {
    let coordinates = document.master_holders().map(|master| master.coordinate(declared.index));
    let masters: Stops = coordinates.map(|value| (value, value)).collect();
    let span = masters.design_extent();
    if instances.is_identity() {
        let stray = !masters.covers(instances.design_extent());
        return (masters, stray);
    }
    if !instances.covers(span) {
        let message =
            format!("the instances do not reach the masters on the {} axis", declared.name);
        let warning = Diagnostic::warning("guessed-axis-map", message + ", so its map is a guess");
        warnings.push(document.place(warning.help("give each master an Axis Location parameter")));
    }
    let reaching = instances.covers(span).then(|| instances.clone());
    let Some(mut stops) = reaching.or_else(|| instances.extended(&declared.tag, span)) else {
        return (masters, true);
    };
    let stray = stops.trim(span);
    stops.pin(document.master(document.default_master()).coordinate(declared.index));
    (stops, stray)
}
