//! The blocks of the features, and the language systems that they are for.

use std::collections::BTreeSet;
use std::fmt::Write;

use punchcut_model::{Map, Result, Set};
use punchcut_tables::Font;
use punchcut_tables::internal::layout::features;
use punchcut_tables::internal::{Record, Value, find_name, latin1};

use super::{Writer, integers};

/// A script and a language.
type System = (String, String);

/// One feature in one language system.
struct Use {
    system: System,
    is_required: bool,
    /// The names that its lookups were written under.
    lookups: Vec<String>,
}

/// The features of both tables, by tag.
#[derive(Default)]
pub(super) struct Features {
    uses: Map<String, Vec<Use>>,
    /// What a block has besides references to lookups.
    own_code: Map<String, String>,
}

/// A tag as feature code can spell it.
fn tag(value: &Value) -> String {
    latin1(&(value.integer() as u32).to_be_bytes())
        .trim_end()
        .replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}

/// A name of the font as a string of feature code.
fn quoted_name(font: &Font, id: i64) -> Option<String> {
    let mut text = String::from('"');
    for unit in find_name(font, id as u16).filter(|_| id != 0)?.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ b' '..=b'~') if !b"\"\\".contains(&byte) => text.push(byte.into()),
            _ => text += &format!("\\{unit:04x}"),
        }
    }
    Some(text + "\"")
}

/// The code for the parameters of a stylistic set, a character variant or `size`.
fn parameters(font: &Font, stored: &Record) -> String {
    let name = |field: &str| quoted_name(font, stored.integer(field));
    match stored.shape.name {
        "FeatureParamsStylisticSet" => name("UINameID")
            .map(|name| format!("  featureNames {{ name {name}; }};\n"))
            .unwrap_or_default(),
        "FeatureParamsSize" => {
            let [size, subfamily, start, end] =
                ["DesignSize", "SubfamilyID", "RangeStart", "RangeEnd"]
                    .map(|field| stored.integer(field));
            // Whole numbers are tenths of a point.
            let range = if (subfamily, start, end) == (0, 0, 0) {
                String::new()
            } else {
                format!(" {start} {end}")
            };
            let menu = name("SubfamilyNameID")
                .filter(|_| subfamily != 0)
                .map(|name| format!("  sizemenuname {name};\n"));
            format!("  parameters {size} {subfamily}{range};\n{}", menu.unwrap_or_default())
        }
        _ => {
            let mut lines = String::new();
            let labels = ["FeatUILabelNameID", "FeatUITooltipTextNameID", "SampleTextNameID"];
            let first = stored.integer("FirstParamUILabelNameID");
            let choices = (first..first + stored.integer("NumNamedParameters"))
                .map(|id| ("ParamUILabelNameID", id));
            for (word, id) in
                labels.map(|word| (word, stored.integer(word))).into_iter().chain(choices)
            {
                lines.extend(
                    quoted_name(font, id).map(|name| format!("    {word} {{ name {name}; }};\n")),
                );
            }
            for code in integers(stored.get("Character")) {
                let _ = writeln!(lines, "    Character {code:#06x};");
            }
            if lines.is_empty() { lines } else { format!("  cvParameters {{\n{lines}  }};\n") }
        }
    }
}

impl Features {
    /// Notes the features of a table, and has `writer` write their lookups.
    pub fn read(&mut self, table: &Record, font: &Font, writer: &mut Writer<'_>) -> Result<()> {
        let mut all = Vec::new();
        for entry in features(table) {
            let (tag, feature) = (tag(entry.get("FeatureTag")), entry.get("Feature"));
            let mut lookups = integers(feature.get("LookupListIndex"));
            if tag == "aalt" {
                // Feature code builds this one itself, from plain rules.
                self.own_code
                    .insert(tag.clone(), writer.alternates(&std::mem::take(&mut lookups))?);
            } else if let Some(stored) = feature.get("FeatureParams").record() {
                self.own_code.insert(tag.clone(), parameters(font, stored));
            }
            // A block for `size` must have parameters, and can have nothing else.
            let is_size = tag == "size";
            lookups.retain(|_| !is_size);
            all.push((!is_size || self.own_code.contains_key(&tag)).then_some((tag, lookups)));
        }
        let mut written = Map::default();
        for &index in all.iter().flatten().flat_map(|(_, lookups)| lookups).collect::<BTreeSet<_>>()
        {
            written.insert(index, writer.write_lookup(index as usize, 0)?);
        }
        for (system, language) in languages(table) {
            let listed =
                integers(language.get("FeatureIndex")).into_iter().map(|index| (index, false));
            for (index, is_required) in listed.chain([(language.integer("ReqFeatureIndex"), true)])
            {
                let Some(Some((tag, lookups))) = all.get(index as usize) else { continue };
                writer.spend(lookups.len())?;
                let lookups = lookups.iter().flat_map(|index| written[index].clone()).collect();
                self.uses.entry(tag.clone()).or_default().push(Use {
                    system: system.clone(),
                    is_required,
                    lookups,
                });
            }
        }
        Ok(())
    }

    fn systems(&self) -> Vec<&System> {
        let mut systems =
            Vec::from_iter(self.uses.values().flatten().map(|own| &own.system).collect::<Set<_>>());
        systems.sort_by_key(|(script, language)| {
            (script != "DFLT", script, language != "dflt", language)
        });
        systems
    }

    pub fn language_systems(&self) -> String {
        self.systems()
            .iter()
            .map(|(script, language)| format!("languagesystem {script} {language};\n"))
            .collect()
    }

    pub fn blocks(&self) -> String {
        let (systems, mut text) = (self.systems(), String::new());
        for (tag, uses) in &self.uses {
            let _ = write!(
                text,
                "\nfeature {tag} {{\n{}",
                self.own_code.get(tag).map_or("", String::as_str)
            );
            let is_everywhere =
                systems.iter().all(|&system| uses.iter().any(|own| own.system == *system))
                    && uses.iter().all(|own| !own.is_required && own.lookups == uses[0].lookups);
            for Use { system: (script, language), is_required, lookups } in
                &uses[..if is_everywhere { 1 } else { uses.len() }]
            {
                if !is_everywhere && !lookups.is_empty() {
                    let alone = if language == "dflt" { "" } else { " exclude_dflt" };
                    let required = if *is_required { " required" } else { "" };
                    let _ = writeln!(
                        text,
                        "  script {script};\n  language {language}{alone}{required};"
                    );
                }
                text.extend(lookups.iter().map(|name| format!("  lookup {name};\n")));
            }
            let _ = writeln!(text, "}} {tag};");
        }
        text
    }
}

fn languages(table: &Record) -> Vec<(System, &Record)> {
    let mut all = Vec::new();
    for entry in table.get("ScriptList").get("ScriptRecord").list() {
        let script = entry.get("Script");
        let others = script.get("LangSysRecord").list().iter();
        let others =
            others.map(|language| (tag(language.get("LangSysTag")), language.get("LangSys")));
        for (name, language) in
            [("dflt".into(), script.get("DefaultLangSys"))].into_iter().chain(others)
        {
            all.extend(
                language.record().map(|language| ((tag(entry.get("ScriptTag")), name), language)),
            );
        }
    }
    all
}
