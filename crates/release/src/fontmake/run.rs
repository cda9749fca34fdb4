//! Makes the files of one command line, in the places where fontmake puts them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use punchcut_compile::{Cache, CompiledFont, Options, OutlineKind};
use punchcut_formats::documents::write_designspace;
use punchcut_model::{
    Diagnostic, Diagnostics, Error, Family, Font, Instance, Result, Set, collect_all,
};
use punchcut_storage::Disk;
use punchcut_variation::Includes;
use rayon::prelude::*;

use super::arguments::{InputKind, Product};
use super::{Arguments, Compiler, Opened, ufos};
use crate::sources::{self, Surroundings, file_name};

/// A path, and what to write there.
type File = (PathBuf, Vec<u8>);

pub(super) struct Run<'a> {
    pub arguments: &'a Arguments,
    pub compiler: Compiler<'a>,
}

/// Runs a command line, and returns the paths that it wrote. Nothing is written unless every
/// font compiles.
pub fn run(arguments: &Arguments, warnings: &Diagnostics) -> Result<Vec<PathBuf>> {
    let (kind, settings) = arguments.check().map_err(Diagnostic::error)?;
    let cache = Some(Arc::new(Cache::for_instances()));
    let surroundings = &Surroundings { storage: Arc::new(Disk::default()), cache };
    let compiler =
        Compiler { settings: &settings, surroundings, timestamp: sources::build_time()?, warnings };
    let run = Run { arguments, compiler };

    let sources = collect_all(arguments.sources().map(|path| compiler.open(path)))?;
    let made = sources.par_iter().map(|source| run.fonts(source)).collect::<Vec<_>>();
    let mut files: Vec<File> = collect_all(made)?.into_iter().flatten().collect();
    // fontmake ignores the flag for these, since there is never just one file.
    let is_interpolatable =
        arguments.makes(Product::TtfInterpolatable) || arguments.makes(Product::OtfInterpolatable);
    if let Some(path) = arguments.output_path.as_ref().filter(|_| !is_interpolatable) {
        match &mut files[..] {
            [] => {}
            [(only, _)] => only.clone_from(path),
            _ => return Err(several_for_one_path(files.len())),
        }
    }
    check_distinct(&files)?;

    let mut written = Vec::new();
    if kind != InputKind::Ufo {
        written = ufos::write(&run, &sources[0])?;
    }
    sources::write_files(files.iter().map(|(path, bytes)| (path.clone(), &bytes[..])))?;
    written.extend(files.into_iter().map(|(path, _)| path));
    Ok(written)
}

pub(super) fn several_for_one_path(count: usize) -> Error {
    let fault = Diagnostic::error(format!("--output-path names one file, and there are {count}"));
    fault.help("use --output-dir, or choose one with -o, -i or --variable-fonts").into()
}

fn check_distinct(files: &[File]) -> Result<()> {
    let mut seen = Set::default();
    let repeated =
        files.iter().filter(|(path, _)| !seen.insert(path.to_string_lossy().to_lowercase()));
    Error::check(repeated.map(|(path, _)| {
        Diagnostic::error("two fonts would be written here").file(path).help("rename one of them")
    }))
}

fn extension(outlines: OutlineKind) -> &'static str {
    if outlines == OutlineKind::TrueType { "ttf" } else { "otf" }
}

impl Run<'_> {
    fn fonts(&self, source: &Opened) -> Result<Vec<File>> {
        let (arguments, family) = (self.arguments, &source.family);
        if arguments.check_compatibility
            && !arguments.output.iter().any(|product| product.joins_masters())
        {
            let options = self.compiler.options(OutlineKind::TrueType);
            punchcut_compile::check_family(family, &options, self.compiler.warnings)?;
        }
        let mut files = self.static_fonts(family)?;
        for (variable, interpolatable, outlines) in [
            (Product::Variable, Product::TtfInterpolatable, OutlineKind::TrueType),
            (Product::VariableCff2, Product::OtfInterpolatable, OutlineKind::PostScript),
        ] {
            if arguments.makes(variable) {
                files.extend(self.variable_fonts(family, outlines)?);
            }
            if arguments.makes(interpolatable) {
                files.extend(self.interpolatable_masters(source, outlines)?);
            }
        }
        Ok(files)
    }

    /// `--output-dir`, or else the folder that fontmake has for a kind of file.
    fn folder(&self, usual: String) -> PathBuf {
        self.arguments.output_dir.clone().unwrap_or(usual.into())
    }

    fn variable_fonts(&self, family: &Family, outlines: OutlineKind) -> Result<Vec<File>> {
        let (fonts, extension) = (
            self.compiler.variable_fonts(family, &self.compiler.options(outlines))?,
            extension(outlines),
        );
        let folder = self.folder(format!("variable_{extension}"));
        Ok(fonts
            .into_iter()
            .map(|font| (folder.join(file_name(&font.stem, extension)), font.bytes))
            .collect())
    }

    /// The masters as fonts that match point for point, and a designspace that names them.
    fn interpolatable_masters(&self, source: &Opened, outlines: OutlineKind) -> Result<Vec<File>> {
        let (family, extension) = (self.compiler.configured(&source.family), extension(outlines));
        let folder = self.folder(format!("master_{extension}_interpolatable"));
        let options = self.compiler.options(outlines);
        let mut designspace = source.family.designspace.clone();
        designspace.instances.iter_mut().for_each(|instance| instance.filename = None);
        let mut files = Vec::new();
        let masters = punchcut_compile::compile_masters(&family, &options, self.compiler.warnings)?;
        for (entry, CompiledFont { stem, bytes }) in designspace.sources.iter_mut().zip(masters) {
            (entry.filename, entry.layer) = (file_name(&stem, extension), None);
            files.push((folder.join(&entry.filename), bytes));
        }
        let path = folder.join(self.designspace_name(source));
        let text = write_designspace(designspace, None, &path, self.compiler.warnings)?;
        files.push((path, text));
        Ok(files)
    }

    /// The file name of the source's designspace, or of the one that a Glyphs source converts to.
    pub fn designspace_name(&self, source: &Opened) -> String {
        let stem = match punchcut_glyphs::shared_style(&source.stored) {
            Some(style) if style.is_empty() => source.family_name().replace(' ', ""),
            Some(style) => format!("{}-{style}", source.family_name()).replace(' ', ""),
            None => {
                let path = source.stored.path.as_deref().and_then(Path::file_stem);
                path.unwrap_or_default().to_string_lossy().into_owned()
            }
        };
        file_name(&stem, "designspace")
    }

    /// The instances that `-i` chooses.
    pub fn chosen_instances(&self, family: &Family) -> Result<Vec<Instance>> {
        let Some(text) = &self.arguments.interpolate else { return Ok(Vec::new()) };
        let pattern = super::pattern("--interpolate", text).map_err(Diagnostic::error)?;
        let mut instances = sources::select(family, &[])?;
        let names: Vec<_> = instances.iter().filter_map(|instance| instance.name.clone()).collect();
        instances.retain(|instance| pattern.is_match(instance.name.as_deref().unwrap_or_default()));
        if instances.is_empty() && !self.arguments.masters_as_instances {
            let fault = family.fault(format!("no instance matches '{text}'"));
            return Err(fault.help(sources::choices(names.iter().map(String::as_str))).into());
        }
        Ok(instances)
    }

    fn static_fonts(&self, family: &Family) -> Result<Vec<File>> {
        let (arguments, compiler) = (self.arguments, self.compiler);
        let mut kinds = Vec::new();
        if arguments.makes(Product::Otf) || arguments.makes(Product::OtfCff2) {
            let mut options = compiler.options(OutlineKind::PostScript);
            options.encoding.always_cff2 = arguments.makes(Product::OtfCff2);
            kinds.push(options);
        }
        if arguments.makes(Product::Ttf) {
            kinds.push(compiler.options(OutlineKind::TrueType));
        }
        if kinds.is_empty() {
            return Ok(Vec::new());
        }

        let mut masters = Vec::new();
        if arguments.interpolate.is_none() || arguments.masters_as_instances {
            masters = compiler.masters(family);
        }
        let compile_master = |master: &Family| {
            collect_all(kinds.iter().map(|options| {
                let font =
                    crate::sources::compile_family(master, options, compiler.warnings)?.remove(0);
                Ok(self.static_file(font, &master.fonts[0], family, options))
            }))
        };
        let compile_instance = |stem: &str, mut font: Font| {
            compiler.prepare_instance(&mut font, stem)?;
            collect_all(kinds.iter().map(|options| {
                let bytes =
                    punchcut_compile::compile_font(&font, stem, options, compiler.warnings)?;
                Ok(self.static_file(
                    CompiledFont { stem: stem.into(), bytes },
                    &font,
                    family,
                    options,
                ))
            }))
        };
        let mut files =
            collect_all(masters.par_iter().map(compile_master).collect::<Vec<_>>())?.concat();
        let instances = self.chosen_instances(family)?;
        let instances =
            compiler.instances(family, &instances, Includes::Keep, compile_instance)?.concat();
        // As in fontmake, an instance replaces a master that has its file name.
        files.retain(|(path, _)| instances.iter().all(|(other, _)| other != path));
        files.extend(instances);
        Ok(files)
    }

    /// Hints a static font if that is asked for, and says where it goes.
    fn static_file(
        &self,
        compiled: CompiledFont,
        font: &Font,
        family: &Family,
        options: &Options,
    ) -> File {
        let is_instance =
            self.arguments.interpolate.is_some() || self.arguments.masters_as_instances;
        let extension = extension(options.outlines);
        let mut usual = format!("{}_{extension}", if is_instance { "instance" } else { "master" });
        let (name, mut bytes) = (file_name(&compiled.stem, extension), compiled.bytes);
        if options.outlines == OutlineKind::TrueType
            && let Some(hinting) = self.compiler.hinting(font, family)
        {
            bytes = hinting.apply(bytes, &name, self.compiler.warnings);
            usual.insert_str(0, "autohinted/");
        }
        (self.folder(usual).join(name), bytes)
    }
}
