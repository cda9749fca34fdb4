//! Everything in a Glyphs file but its glyphs and kerning.

use std::path::Path;
use std::sync::Arc;

use punchcut_model::keys::GLYPH_ORDER;
use punchcut_model::{Axis, Dict, Family, Info, Name, Position, Result, Value};

use super::info::{Parameter, info_parameters, lib_parameters, user_data};
use super::master::{METRICS, STEMS, set_metrics, zones};
use super::{Master, View};
use crate::design::axes::Declared;
use crate::document::{Document, File, Files, ParameterHolder};
use crate::features::blocks::{self, Block, Section};
use crate::plist::{Style, number_text};
use crate::settings::table::PROPERTIES;
use crate::value::{Builder, Fields, dict};
use crate::{features, keys};

/// A document with no master, and with room for the zones and stems of `family`.
pub(super) fn blank(family: &Family, path: &Path) -> Result<Document> {
    let infos = || family.fonts.values().map(|font| &font.info);
    let is_spare = |info: &Info, zone: &[f64; 2]| {
        zone[0] != 0.0 && METRICS[..4].iter().all(|&(_, key)| info.number(key) != Some(zone[0]))
    };
    let spare = infos()
        .map(|info| zones(info).iter().filter(|zone| is_spare(info, zone)).count())
        .max()
        .unwrap_or(0);
    let typed = ParameterHolder::font(&Dict::default())
        .metric_types()
        .into_iter()
        .map(|kind| dict([("type", kind.into())]))
        .collect::<Vec<_>>();
    let mut stems = Vec::new();
    for (side, (key, _)) in STEMS.into_iter().enumerate() {
        for number in 0..infos().map(|info| info.entries().list(key).len()).min().unwrap_or(0) {
            let mut stem = Builder::default();
            stem.optional("horizontal", (side == 0).then_some(1))
                .set("name", format!("{}Stem{number}", ["h", "v"][side]));
            stems.push(stem.finish());
        }
    }
    let mut header = Builder::default();
    header
        .set(".appVersion", "3300")
        .set(".formatVersion", 3)
        .set("glyphs", Value::Array(Vec::new()))
        .list(
            "metrics",
            typed
                .into_iter()
                .chain((1..=spare).map(|n| dict([("name", format!("Zone {n}").into())]))),
        )
        .set(
            "settings",
            dict([("disablesAutomaticAlignment", 1.into()), ("disablesNiceNames", 1.into())]),
        )
        .list("stems", stems);
    let header = Dict::from(header);
    let text = Style::default().text(&header.clone().into()) + "\n";
    let main = Arc::new(File {
        name: String::new(),
        path: path.into(),
        text,
        encoding: Default::default(),
    });
    let files = Files { path: path.into(), main, parts: Default::default() };
    let (masters, glyphs, kerning, glyph_data, layer_facts, kerning_spans) = Default::default();
    Ok(Document {
        files,
        format: 3,
        header,
        masters,
        glyphs,
        kerning,
        glyph_data,
        layer_facts,
        kerning_spans,
    })
}

/// The header before and after.
pub(super) fn encode(before: &View<'_>, after: &View<'_>) -> [Value; 2] {
    let names = |view: &View<'_>| {
        view.designspace.axes.iter().map(|a| (a.name.clone(), a.tag.clone())).collect::<Vec<_>>()
    };
    let declared = Declared::all(before.document.font());
    let keeps_axes = names(before) == names(after) && !before.masters.is_empty();
    let mut old = if before.masters.is_empty() {
        Builder::default()
    } else {
        Header { view: before, before, declared: Some(&declared) }.fields()
    };
    let mut new =
        Header { view: after, before, declared: keeps_axes.then_some(&declared) }.fields();
    let code = after.shared(before, |font| &font.features.text);
    if code != before.shared(before, |font| &font.features.text) && !has_own_code(after, before) {
        set_blocks(
            &mut old,
            features::stored_blocks(before.document).map(|(block, _)| block).collect(),
            before,
        );
        set_blocks(&mut new, blocks::split(code.map_or("", String::as_str)), before);
    }
    [old.finish(), new.finish()]
}

/// Whether each master keeps its whole feature file, because the masters differ or Glyphs would
/// take part of it for a token.
fn has_own_code(view: &View<'_>, before: &View<'_>) -> bool {
    let mut texts = view.masters.iter().map(|master| &master.font.features.text);
    let first = texts.clone().next();
    before
        .document
        .master_holders()
        .any(|master| master.user_data().contains_key(keys::ORIGINAL_FEATURES))
        || (before.masters.is_empty()
            && texts.any(|text| Some(text) != first || text.contains('$')))
}

fn set_blocks(fields: &mut Builder, blocks: Vec<Block<'_>>, before: &View<'_>) {
    let entry = |block: &Block<'_>| {
        let mut entry = Builder::default();
        let is_feature = block.section == Section::Feature;
        // Glyphs adds the font's kerning to a hand-written feature; a UFO's takes its place.
        let stands_alone = is_feature && block.name == "kern" && before.masters.is_empty();
        entry.set("code", &*block.code).optional("automatic", stands_alone.then_some(1));
        entry.set(
            if is_feature && before.document.format > 2 { "tag" } else { "name" },
            &*block.name,
        );
        entry.finish()
    };
    for section in Section::ALL {
        fields
            .list(section.key(), blocks.iter().filter(|block| block.section == section).map(entry));
    }
}

pub(super) struct Header<'a> {
    pub view: &'a View<'a>,
    pub before: &'a View<'a>,
    /// The axes of the document, if they stay as they are.
    declared: Option<&'a [Declared]>,
}

impl Header<'_> {
    pub fn document(&self) -> &Document {
        self.view.document
    }

    pub fn shared_info(&self, key: &str) -> Option<&Value> {
        self.view.shared(self.before, |font| font.info.get(key)).flatten()
    }

    fn fields(&self) -> Builder {
        let (view, document) = (self.view, self.document());
        let mut fields = Builder::default();
        for key in ["unitsPerEm", "versionMajor", "versionMinor"] {
            fields.optional(key, self.shared_info(key).cloned());
        }
        let date = self.shared_info("openTypeHeadCreated").and_then(Value::as_str);
        fields.optional("date", date.map(|date| date.replace('/', "-") + " +0000"));
        let mut own: Vec<_> =
            view.masters.iter().map(|master| self.master_parameters(master)).collect();
        let mut parameters = self.axis_parameters(&mut fields);
        parameters.extend(self.take_shared(&mut own));
        parameters.extend(self.set_properties(&mut fields));
        let order = view.shared(self.before, |font| font.lib.get(GLYPH_ORDER)).flatten();
        let order = order.filter(|_| document.font().parameter("glyphOrder").is_some());
        parameters.extend(order.map(|order| Parameter::new("glyphOrder", order.clone(), true)));
        let lib = view
            .designspace
            .lib
            .iter()
            .filter(|(key, _)| keys::is_plain(key) || *key == keys::ORIGINAL_CATEGORIES);
        fields
            .list("customParameters", parameters.iter().map(Parameter::entry))
            .list(
                "fontMaster",
                view.masters.iter().zip(own).map(|(master, own)| self.master(master, &own)),
            )
            .list("instances", self.instances())
            .dict("userData", lib.map(|(key, value)| (key.clone(), value.clone())).collect());
        fields
    }

    fn axis_parameters(&self, fields: &mut Builder) -> Vec<Parameter> {
        let (view, format) = (self.view, self.document().format);
        let [name, tag, hidden] =
            if format == 2 { ["Name", "Tag", "Hidden"] } else { ["name", "tag", "hidden"] };
        let entry = |(own_name, own_tag): (&Name, &Name)| {
            let mut entry = Builder::default();
            let is_hidden = view.designspace.axis(own_name).is_some_and(|axis| axis.hidden);
            entry
                .set(name, &**own_name)
                .set(tag, &**own_tag)
                .optional(hidden, is_hidden.then_some(1));
            entry.finish()
        };
        let axes: Value = match self.declared {
            Some(declared) => {
                declared.iter().map(|axis| (&axis.name, &axis.tag)).map(entry).collect()
            }
            None => view
                .designspace
                .axes
                .iter()
                .map(|axis| (&axis.name, &axis.tag))
                .map(entry)
                .collect(),
        };
        let stops = |axis: &Axis| {
            let users = [axis.minimum, axis.default, axis.maximum]
                .into_iter()
                .chain(axis.map.iter().map(|stop| stop.0));
            let mut users: Vec<_> =
                users.filter(|&user| axis.minimum <= user && user <= axis.maximum).collect();
            users.sort_by(|a, b| a.0.total_cmp(&b.0));
            let stops = users
                .into_iter()
                .map(|user| (number_text(user.0).into(), axis.to_design(user).0.into()));
            (axis.tag.clone(), Value::Dict(stops.collect()))
        };
        let mut parameters =
            vec![Parameter::new("Variable Font Origin", &*view.masters[view.default].id, true)];
        if !view.designspace.axes.is_empty() {
            parameters.push(Parameter::new(
                "Axis Mappings",
                view.designspace.axes.iter().map(stops).collect::<Dict>(),
                true,
            ));
            match format {
                2 => parameters.push(Parameter::new("Axes", axes, true)),
                _ => _ = fields.set("axes", axes),
            }
        }
        parameters
    }

    fn master_parameters(&self, master: &Master<'_>) -> Vec<Parameter> {
        let (info, stored) =
            (&master.font.info, master.stored.map(|index| self.document().master(index)));
        let mut parameters = info_parameters(info, self.document());
        parameters.extend(lib_parameters(&master.font.lib, self.document().format));
        let is_stored = |name: &str| stored.is_some_and(|holder| holder.parameter(name).is_some());
        let names = PROPERTIES
            .iter()
            .filter_map(|row| Some((row.0, row.2?)))
            .chain([("styleName", "Master Name")]);
        for (key, name) in names {
            let differs = key != "styleName" && info.get(key) != self.shared_info(key);
            parameters.extend(
                info.get(key)
                    .filter(|_| differs || is_stored(name))
                    .map(|text| Parameter::new(name, text.clone(), false)),
            );
        }
        parameters
    }

    /// Takes from the masters what they agree on, where the font is the place for it.
    fn take_shared(&self, own: &mut [Vec<Parameter>]) -> Vec<Parameter> {
        let document = self.document();
        let belongs = |parameter: &&Parameter| {
            let is_on = |holder: ParameterHolder<'_>| holder.parameter(&parameter.name).is_some();
            let is_name = PROPERTIES.iter().any(|row| row.2 == Some(&parameter.name));
            (parameter.is_family_wide || is_on(document.font()))
                && !document.master_holders().any(is_on)
                && !is_name
                && own.iter().all(|list| list.contains(parameter))
        };
        let shared: Vec<_> = own[0].iter().filter(belongs).cloned().collect();
        own.iter_mut().for_each(|list| list.retain(|parameter| !shared.contains(parameter)));
        shared
    }

    /// Sets the names of the family, and returns those that are parameters.
    fn set_properties(&self, fields: &mut Builder) -> Vec<Parameter> {
        let (font, format) = (self.document().font(), self.document().format);
        let (mut properties, mut parameters) = (Vec::new(), Vec::new());
        for &(key, property, parameter, _) in PROPERTIES {
            let Some(text) = self.shared_info(key).cloned() else { continue };
            let is_older = |name: &&str| {
                format == 2 || (font.parameter(name).is_some() && font.property(property).is_none())
            };
            match parameter.filter(is_older) {
                _ if key == "familyName" && format < 4 => _ = fields.set(key, text),
                Some(name) => parameters.push(Parameter::new(name, text, true)),
                None if format == 2 => {
                    _ = fields.set(property.strip_suffix('s').unwrap_or(property), text)
                }
                None => properties.push(property_entry(font, property, text)),
            }
        }
        fields.list("properties", properties);
        parameters
    }

    pub fn set_coordinates(
        &self,
        fields: &mut Builder,
        position: &Position,
        like: ParameterHolder<'_>,
    ) {
        let location = self.view.designspace.design_location(position);
        let coordinates: Vec<_> = match self.declared {
            Some(axes) => axes
                .iter()
                .map(|axis| location.get(&axis.name).map_or(like.coordinate(axis.index), |at| at.0))
                .collect(),
            None => location.values().map(|at| at.0).collect(),
        };
        if self.document().format > 2 {
            fields.list("axesValues", coordinates.into_iter().map(Value::number));
        } else {
            let named = coordinates
                .into_iter()
                .enumerate()
                .filter_map(|(axis, at)| Some((like.coordinate_field(axis)?, at)));
            named.for_each(|(field, at)| _ = fields.set(field, at));
        }
    }

    fn master(&self, master: &Master<'_>, parameters: &[Parameter]) -> Value {
        let (document, font) = (self.document(), master.font);
        let (mut fields, mut data) = (Builder::default(), user_data(font));
        if has_own_code(self.view, self.before) {
            data.insert(keys::ORIGINAL_FEATURES.into(), (*font.features.text).into());
        }
        let first = document.header.list("fontMaster").first().unwrap_or(&Value::Bool(false));
        self.set_coordinates(
            &mut fields,
            &master.source.position,
            ParameterHolder::master(&document.header, first),
        );
        set_metrics(
            &mut fields,
            &font.info,
            document,
            master.stored.map(|index| document.master(index)),
        );
        fields
            .set("id", &*master.id)
            .set("name", font.info.text("styleName").unwrap_or("Regular"))
            .list("customParameters", parameters.iter().map(Parameter::entry))
            .dict("userData", data);
        fields.finish()
    }
}

/// Properties whose key is a plural have a text for each language.
pub fn property_entry(holder: ParameterHolder<'_>, key: &str, text: Value) -> Value {
    let languages: Vec<_> = holder.translations(key).map(|(language, _)| language).collect();
    let main = ["dflt", "default", "ENG"]
        .into_iter()
        .find(|main| languages.iter().any(|language| language == main));
    let language = main.or(languages.first().map(|first| &**first)).unwrap_or("dflt");
    let values =
        || Value::Array(vec![dict([("language", language.into()), ("value", text.clone())])]);
    dict([
        ("key", key.into()),
        if key.ends_with('s') { ("values", values()) } else { ("value", text.clone()) },
    ])
}
