//! Instances and variable fonts as the exports of a Glyphs file.

use std::path::Path;

use punchcut_model::keys::FONT_INFO;
use punchcut_model::{Dict, Info, Instance, Value};

use super::header::{Header, property_entry};
use super::info::{Parameter, info_parameters};
use crate::design::axes::os2_class;
use crate::design::style_map_names;
use crate::document::ParameterHolder;
use crate::keys;
use crate::settings::table::PROPERTIES;
use crate::value::{Builder, Fields, dict};

impl Header<'_> {
    /// The styles, with a stand-in at the place of each stored export that is not one.
    pub fn instances(&self) -> Vec<Value> {
        let designspace = self.view.designspace;
        let mut all: Vec<_> =
            designspace.instances.iter().map(|instance| self.instance(instance)).collect();
        for (place, _) in
            self.document().instances().enumerate().filter(|(_, holder)| !holder.is_style())
        {
            all.insert(place.min(all.len()), (place as i64).to_string().into());
        }
        let has_labels = designspace.axes.iter().any(|axis| !axis.labels.is_empty());
        for font in &designspace.variable_fonts {
            let stem =
                font.filename.as_deref().and_then(|name| Path::new(name).file_stem()?.to_str());
            let mut parameters = vec![
                Parameter::new("fileName", stem.unwrap_or(&font.name), false),
                Parameter::new("Export STAT Table", i64::from(has_labels), false),
            ];
            parameters.extend(self.overrides(&font.lib));
            all.push(dict([
                ("customParameters", parameters.iter().map(Parameter::entry).collect()),
                ("name", (*font.name).into()),
                ("type", "variable".into()),
            ]));
        }
        all
    }

    /// The parameters for the info that an instance or variable font has in its lib.
    fn overrides(&self, lib: &Dict) -> Vec<Parameter> {
        let info =
            Info::from(lib.get(FONT_INFO).and_then(Value::as_dict).cloned().unwrap_or_default());
        let names = PROPERTIES
            .iter()
            .filter_map(|row| Some(Parameter::new(row.2?, info.get(row.0)?.clone(), false)));
        info_parameters(&info, self.document()).into_iter().chain(names).collect()
    }

    fn instance(&self, instance: &Instance) -> Value {
        let (designspace, document) = (self.view.designspace, self.document());
        let nothing = dict([]);
        let like = ParameterHolder::instance(&document.header, &nothing);
        let mut fields = Builder::default();
        let position = designspace.instance_position(instance);
        self.set_coordinates(&mut fields, &position, like);
        let user = designspace.user_location(&position);
        for axis in designspace.axes.iter().filter(|_| document.format > 2) {
            let class = os2_class(&axis.tag, user[&axis.name]).map(|(_, class)| class);
            fields.optional(if axis.tag == "wght" { "weightClass" } else { "widthClass" }, class);
        }
        let own_family = self.shared_info("familyName").and_then(Value::as_str).unwrap_or_default();
        let family = instance.family_name.as_deref().unwrap_or(own_family);
        let style = instance.style_name.as_deref().unwrap_or("Regular");
        let linked = instance.style_map_style_name.as_deref().unwrap_or_default();
        let flags = ["bold", "italic"].map(|word| linked.contains(word));
        let pairs = |key| {
            instance.lib.list(key).iter().filter_map(|pair| {
                Some((pair.items().first()?.as_str()?, pair.items().get(1)?.clone()))
            })
        };
        let mut parameters: Vec<_> = pairs(keys::INSTANCE_PARAMETERS)
            .map(|(name, value)| Parameter::new(name, value, false))
            .collect();
        parameters.extend(self.overrides(&instance.lib));
        let mut properties: Vec<_> = pairs(keys::INSTANCE_PROPERTIES)
            .map(|(key, text)| property_entry(like, key, text))
            .collect();
        let [usual_link, _] = style_map_names(family, style, flags, None);
        let stem =
            instance.filename.as_deref().and_then(|name| Path::new(name).file_stem()?.to_str());
        let named = [
            (
                "familyName",
                Some("familyNames"),
                Some(family).filter(|&family| family != own_family),
            ),
            (
                "postscriptFontName",
                Some("postscriptFontName"),
                instance.postscript_font_name.as_deref(),
            ),
            (
                "styleMapFamilyName",
                None,
                instance
                    .style_map_family_name
                    .as_deref()
                    .filter(|&name| name != usual_link && self.before.masters.is_empty()),
            ),
            (
                "fileName",
                None,
                stem.filter(|&stem| {
                    stem != format!("{family}-{style}").replace(' ', "")
                        && self.before.masters.is_empty()
                }),
            ),
        ];
        for (parameter, property, text) in
            named.into_iter().filter_map(|(a, b, text)| Some((a, b, text?)))
        {
            match property.filter(|_| document.format > 2) {
                Some(key) => properties.push(property_entry(like, key, text.into())),
                None => parameters.push(Parameter::new(parameter, text, false)),
            }
        }
        fields
            .set("name", style)
            .optional(
                "exports",
                (instance.lib.flag(keys::INSTANCE_EXPORT) == Some(false)).then_some(0),
            )
            .optional("isBold", flags[0].then_some(1))
            .optional("isItalic", flags[1].then_some(1))
            .list("customParameters", parameters.iter().map(Parameter::entry))
            .list("properties", properties);
        fields.finish()
    }
}
