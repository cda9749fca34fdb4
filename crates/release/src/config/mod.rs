//! A project's `config.yaml`, with the keys and defaults of gftools' default recipe.

mod tables;
mod values;
mod yaml;

use std::path::{Path, PathBuf};

use punchcut_model::{Diagnostic, Diagnostics, Map, Result};
use punchcut_storage::{Storage, normalize};

pub(crate) use self::tables::{Cut, ForFont, Stat};
pub(crate) use self::values::Coordinates;
use self::values::Reader;
use self::yaml::{Content, Entry, Node};
use crate::Output;
use crate::finishing::{AxisMapping, NamedInstance};
use crate::fontmake::{self, Settings};
use crate::sources::read_text;

/// The keys that are read.
const KEYS: [&str; 35] = [
    "sources",
    "outputDir",
    "vfDir",
    "ttDir",
    "otDir",
    "woffDir",
    "filenameSuffix",
    "buildVariable",
    "buildStatic",
    "buildTTF",
    "buildOTF",
    "buildWebfont",
    "buildSmallCap",
    "splitItalic",
    "autohintTTF",
    "autohintOTF",
    "ttfaUseScript",
    "includeSourceFixes",
    "stat",
    "fvarInstances",
    "fvarInstanceAxisDflts",
    "avar2",
    "instances",
    "flattenComponents",
    "decomposeTransformedComponents",
    "removeOutlineOverlaps",
    "reverseOutlineDirection",
    "checkCompatibility",
    "productionNames",
    "glyphData",
    "extraFontmakeArgs",
    "extraVariableFontmakeArgs",
    "extraStaticFontmakeArgs",
    "recipeProvider",
    "postCompile",
];

/// The keys that gftools accepts, and that change none of its fonts.
const IDLE_KEYS: [&str; 16] = [
    "addGftoolsVersion",
    "axisOrder",
    "category",
    "cleanUp",
    "expandFeaturesToInstances",
    "familyName",
    "fontsetter",
    "googleFonts",
    "interpolate",
    "localMetadata",
    "logLevel",
    "overlaps",
    "statFormat4",
    "stylespaceFile",
    "useMutatorMath",
    "version",
];

/// The keys that would change fonts and are not built, each with the reason.
const REFUSED_KEYS: [(&str, &str); 5] = [
    ("recipe", "only the default recipe is built"),
    ("includeSubsets", "a release downloads nothing"),
    ("vttSources", "VTT hinting is not compiled"),
    ("spacingAxis", "a spacing axis is not generated"),
    ("avar1", "fonts with avar version 2 are not flattened"),
];

const USE_GFTOOLS: &str = "remove it, or build this project with gftools builder";

#[derive(Debug)]
pub(crate) struct Config {
    pub path: PathBuf,
    /// Each with its line.
    pub sources: Vec<(PathBuf, usize)>,
    folders: Map<Output, PathBuf>,
    pub filename_suffix: String,
    pub builds_variable: bool,
    pub builds_ttf: bool,
    pub builds_otf: bool,
    pub builds_webfonts: bool,
    pub builds_small_caps: bool,
    pub splits_italic: bool,
    pub autohints_ttf: bool,
    pub autohints_otf: bool,
    pub hints_by_main_script: bool,
    pub includes_source_fixes: bool,
    pub stat: Stat,
    pub named_instances: Vec<ForFont<NamedInstance>>,
    /// Where generated named instances lie on the axes other than weight.
    pub instance_defaults: Coordinates,
    pub axis_mappings: Vec<ForFont<AxisMapping>>,
    /// If there are any, they replace the static fonts of the sources.
    pub cuts: Vec<Cut>,
    pub variable_settings: Settings,
    pub static_settings: Settings,
}

/// The keys at the top of a config.
struct Keys<'a> {
    reader: Reader<'a>,
    entries: &'a [Entry],
    /// The folder of the config, which its paths start from.
    home: &'a Path,
}

impl Config {
    /// Reads the config at `path`. `output_dir` replaces its `outputDir`.
    pub fn read(
        storage: &dyn Storage,
        path: &Path,
        output_dir: Option<&Path>,
        warnings: &Diagnostics,
    ) -> Result<Self> {
        let text = read_text(storage, path)?;
        if text.starts_with("{\\rtf") {
            let fault = Diagnostic::error("this config was saved as rich text").file(path);
            return Err(fault
                .help("save it as plain text: in TextEdit, choose Format > Make Plain Text")
                .into());
        }
        let root = yaml::parse(&text).map_err(|error| error.map(|fault| fault.file(path)))?;
        let Content::Map(entries) = &root.content else {
            let fault = Diagnostic::error("this config has no keys").file(path).line(root.line);
            return Err(fault.help("start it with 'sources:' and a list of sources").into());
        };
        let home = path.parent().unwrap_or(Path::new(""));
        let mut keys = Keys { reader: Reader::new(path, warnings), entries, home };
        keys.review();
        let builds_static = keys.flag("buildStatic", true);
        let shared_arguments = keys.fontmake_arguments();
        let config = Self {
            path: path.to_owned(),
            sources: keys.sources(),
            folders: keys.folders(output_dir),
            filename_suffix: keys.text("filenameSuffix"),
            builds_variable: keys.flag("buildVariable", true),
            builds_ttf: keys.flag("buildTTF", true) && builds_static,
            builds_otf: keys.flag("buildOTF", true) && builds_static,
            builds_webfonts: keys.flag("buildWebfont", builds_static),
            builds_small_caps: keys.flag("buildSmallCap", true),
            splits_italic: keys.flag("splitItalic", true),
            autohints_ttf: keys.flag("autohintTTF", true),
            autohints_otf: keys.flag("autohintOTF", false),
            hints_by_main_script: keys.flag("ttfaUseScript", false),
            includes_source_fixes: keys.flag("includeSourceFixes", false),
            stat: keys.read("stat", tables::stat),
            named_instances: keys.read("fvarInstances", tables::named_instances),
            instance_defaults: keys.read("fvarInstanceAxisDflts", |reader, node| {
                reader.coordinates("fvarInstanceAxisDflts", node)
            }),
            axis_mappings: keys.read("avar2", tables::axis_mappings),
            cuts: keys.read("instances", tables::cuts),
            variable_settings: keys.settings(&shared_arguments, "extraVariableFontmakeArgs"),
            static_settings: keys.settings(&shared_arguments, "extraStaticFontmakeArgs"),
        };
        keys.reader.finish().map(|()| config)
    }

    /// Where one kind of file goes.
    pub fn folder(&self, output: Output) -> &Path {
        &self.folders[&output]
    }

    /// An error at a line of the config.
    pub fn fault(&self, line: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).file(&self.path).line(line)
    }
}

/// Whether a YAML file is meant as a project's config, however faulty it may be.
pub(crate) fn is_config(storage: &dyn Storage, path: &Path) -> bool {
    let starts_one = |line: &str| {
        let key = line.split(':').next().unwrap_or_default().trim().trim_matches(['"', '\'']);
        matches!(key, "sources" | "recipe" | "recipeProvider")
    };
    read_text(storage, path).is_ok_and(|text| text.lines().any(starts_one))
}

impl<'a> Keys<'a> {
    fn get(&self, key: &str) -> Option<&'a Entry> {
        debug_assert!(KEYS.contains(&key), "{key} is not listed");
        self.entries.iter().find(|entry| entry.key == key)
    }

    fn read<T: Default>(&mut self, key: &str, read: impl Fn(&mut Reader<'_>, &Node) -> T) -> T {
        self.get(key).map(|entry| read(&mut self.reader, &entry.value)).unwrap_or_default()
    }

    fn text(&mut self, key: &str) -> String {
        self.read(key, |reader, node| reader.text(key, node))
    }

    fn flag(&mut self, key: &str, default: bool) -> bool {
        self.get(key).map_or(default, |entry| self.reader.flag(key, &entry.value))
    }

    /// Configs are shared between systems, so either slash parts folders.
    fn path(&self, text: &str) -> PathBuf {
        let joined = self.home.join(text.replace('\\', "/"));
        let plain = normalize(&joined);
        // Going up from a linked folder leads to the parent of what it links to.
        let is_link = self.home.is_symlink();
        if is_link { joined } else { plain }
    }

    /// Reports the keys that are unknown, or that ask for what is not built.
    fn review(&mut self) {
        let known = [&KEYS[..], &IDLE_KEYS].concat();
        for entry in self.entries {
            let (key, value) = (entry.key.as_str(), &entry.value);
            if let Some((_, reason)) = REFUSED_KEYS.iter().find(|(name, _)| *name == key) {
                if !value.is_empty() {
                    let message = format!("'{key}' is not supported: {reason}");
                    self.reader.fault(entry.line, message, USE_GFTOOLS);
                }
            } else if !known.contains(&key) {
                self.reader.unknown(entry, &known);
            }
        }
        let provider = self.text("recipeProvider");
        if let Some(entry) = self.get("recipeProvider").filter(|_| provider != "googlefonts") {
            let message =
                format!("'recipeProvider' is '{provider}', and only 'googlefonts' is built");
            self.reader.fault(entry.line, message, USE_GFTOOLS);
        }
        if let Some(entry) = self.get("postCompile") {
            for step in self.reader.list("postCompile", &entry.value) {
                let operation = self.reader.map("postCompile", step).first();
                let name = operation.map(|first| self.reader.text(&first.key, &first.value));
                let name = name.unwrap_or_default();
                let message = format!("the 'postCompile' step '{name}' is not supported");
                self.reader.fault(step.line, message, USE_GFTOOLS);
            }
        }
    }

    fn paths(&mut self, key: &str) -> Vec<(PathBuf, usize)> {
        let Some(entry) = self.get(key) else { return Vec::new() };
        let mut paths = Vec::new();
        for item in self.reader.list(key, &entry.value) {
            let text = self.reader.name(key, item);
            paths.push((self.path(&text), item.line));
        }
        paths
    }

    fn sources(&mut self) -> Vec<(PathBuf, usize)> {
        let entry = self.get("sources");
        let has_recipe = self.entries.iter().any(|entry| entry.key == "recipe");
        if entry.is_none_or(|entry| entry.value.is_empty()) && !has_recipe {
            let help = "list them under 'sources:', each on its own line after '- '";
            self.reader.fault(entry.map_or(1, |entry| entry.line), "there are no 'sources'", help);
        }
        self.paths("sources")
    }

    fn folders(&mut self, output_dir: Option<&Path>) -> Map<Output, PathBuf> {
        let stated_root = self.text_or("outputDir", "../fonts");
        let mut folders = Map::default();
        for (output, key, default) in [
            (Output::Variable, "vfDir", "$outputDir/variable"),
            (Output::Ttf, "ttDir", "$outputDir/ttf"),
            (Output::Otf, "otDir", "$outputDir/otf"),
            (Output::Webfont, "woffDir", "$outputDir/webfonts"),
        ] {
            let stated = self.text_or(key, default);
            let folder = self.path(&stated.replace("$outputDir", &stated_root));
            // A folder within `outputDir` moves with it, even where it is spelled out in full.
            let moved = output_dir.zip(folder.strip_prefix(self.path(&stated_root)).ok());
            folders.insert(output, moved.map_or(folder.clone(), |(root, rest)| root.join(rest)));
        }
        folders
    }

    fn text_or(&mut self, key: &str, default: &str) -> String {
        self.get(key).map_or(default.into(), |entry| self.reader.name(key, &entry.value))
    }

    /// What the keys that hold for all fonts come to on fontmake's command line.
    fn fontmake_arguments(&mut self) -> Vec<String> {
        let mut arguments = vec!["--filter=...".to_owned()];
        for (key, when, argument) in [
            ("flattenComponents", true, "--filter=FlattenComponentsFilter"),
            (
                "decomposeTransformedComponents",
                true,
                "--filter=DecomposeTransformedComponentsFilter",
            ),
            ("reverseOutlineDirection", false, "--keep-direction"),
            ("removeOutlineOverlaps", false, "--keep-overlaps"),
            ("productionNames", false, "--no-production-names"),
            ("checkCompatibility", false, "--no-check-compatibility"),
        ] {
            if self.flag(key, true) == when {
                arguments.push(argument.into());
            }
        }
        if let Some(entry) = self.get("glyphData") {
            for item in self.reader.list("glyphData", &entry.value) {
                let file = self.reader.name("glyphData", item).replace('\\', "/");
                arguments.push(format!("--glyph-data={file}"));
            }
        }
        arguments.extend(self.extra_arguments("extraFontmakeArgs"));
        arguments
    }

    /// The words under `key`, or none if they are at fault.
    fn extra_arguments(&mut self, key: &str) -> Vec<String> {
        let Some(entry) = self.get(key) else { return Vec::new() };
        let text = self.reader.text(key, &entry.value);
        let words = shlex::split(&text).ok_or_else(|| "a quote is not closed".to_owned());
        match words.and_then(|words| fontmake::settings_in_config(&words, self.home).map(|_| words))
        {
            Ok(words) => words,
            Err(reason) => {
                let help = "'punchcut fontmake --help' lists the flags";
                self.reader.fault(entry.line, format!("in '{key}', {reason}"), help);
                Vec::new()
            }
        }
    }

    fn settings(&mut self, shared: &[String], key: &str) -> Settings {
        let arguments = [shared, &self.extra_arguments(key)].concat();
        fontmake::settings_in_config(&arguments, self.home).unwrap_or_else(|reason| {
            let line =
                self.get(key).or(self.get("extraFontmakeArgs")).map_or(1, |entry| entry.line);
            self.reader.fault(line, reason, "remove one of the settings that disagree");
            Settings::default()
        })
    }
}
