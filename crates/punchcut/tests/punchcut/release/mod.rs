//! Releases from a config, and fontmake's command line.

mod config;
mod fontmake;
mod fonts;

use std::fs;

use skrifa::raw::TableProvider;
use skrifa::raw::tables::stat::AxisValue;
use skrifa::string::StringId;
use skrifa::{MetadataProvider, Tag};

use crate::support::{Built, Project};

const VARIABLE: &str = "fonts/variable/Example[wght].ttf";

impl Project {
    /// Gives the example a config that writes into `fonts`. `keys` start on line 3.
    fn configure(&self, keys: &str) {
        let config = format!("sources: [Example.designspace]\noutputDir: fonts\n{keys}\n");
        fs::write(self.path("config.yaml"), config).unwrap();
    }

    fn with_config(keys: &str) -> Self {
        let project = Self::new();
        project.configure(keys);
        project
    }

    fn built(&self, path: &str) -> Built {
        let bytes = fs::read(self.path(path)).unwrap_or_else(|_| panic!("{path} was not written"));
        Built { bytes, warnings: Vec::new() }
    }

    /// The paths of the files under a folder, sorted.
    fn files(&self, folder: &str) -> Vec<String> {
        let mut files = Vec::new();
        for entry in fs::read_dir(self.path(folder)).into_iter().flatten().map(Result::unwrap) {
            let path = format!("{folder}/{}", entry.file_name().display());
            if entry.path().is_dir() { files.extend(self.files(&path)) } else { files.push(path) }
        }
        files.sort();
        files
    }

    /// What a command that must fail with `status` says.
    fn refusal(&self, arguments: &str, status: i32) -> String {
        let (found, _, errors) = self.run(arguments);
        assert_eq!(found, status, "{arguments}: {errors}");
        errors
    }

    fn add_features(&self, code: &str) {
        for master in ["Light", "Bold"] {
            self.edit(&format!("Example-{master}.ufo/features.fea"), |text| {
                format!("{text}{code}")
            });
        }
    }
}

impl Built {
    fn has(&self, tag: &[u8; 4]) -> bool {
        self.font().table_data(Tag::new(tag)).is_some()
    }

    fn name_text(&self, id: u16) -> String {
        let name = self.font().localized_strings(StringId::new(id)).english_or_first();
        name.map(|name| name.to_string()).unwrap_or_default()
    }

    /// Each named instance with its coordinates, as in `Bold 700`.
    fn styles(&self) -> Vec<String> {
        let mut styles = Vec::new();
        for instance in self.font().named_instances().iter() {
            let mut words = vec![self.name_text(instance.subfamily_name_id().to_u16())];
            words.extend(instance.user_coords().map(|value| value.to_string()));
            styles.push(words.join(" "));
        }
        styles
    }

    /// The values of `STAT`, as in `wght (Regular) 400>700`. An elided name is in brackets.
    fn stat(&self) -> Vec<String> {
        let stat = self.font().stat().unwrap();
        let mut lines = Vec::new();
        for value in stat.offset_to_axis_values().unwrap().unwrap().axis_values().iter() {
            let value = value.unwrap();
            let (axis, place) = match &value {
                AxisValue::Format1(at) => (at.axis_index(), at.value().to_string()),
                AxisValue::Format2(at) => {
                    (at.axis_index(), format!("{}..{}", at.range_min_value(), at.range_max_value()))
                }
                AxisValue::Format3(at) => {
                    (at.axis_index(), format!("{}>{}", at.value(), at.linked_value()))
                }
                AxisValue::Format4(_) => panic!("no value spans several axes"),
            };
            let tag = stat.design_axes().unwrap()[usize::from(axis)].axis_tag();
            let name = self.name_text(value.value_name_id().to_u16());
            let name = if value.flags().bits() & 2 == 0 { name } else { format!("({name})") };
            lines.push(format!("{tag} {name} {place}"));
        }
        lines
    }
}
