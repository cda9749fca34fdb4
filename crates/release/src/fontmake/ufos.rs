//! `-o ufo`: the masters of a Glyphs source, and instances.

use std::path::{Path, PathBuf};

use punchcut_formats::SaveOptions;
use punchcut_formats::documents::write_designspace;
use punchcut_model::{Family, Font, Map, Result};
use punchcut_storage::normalize;
use punchcut_variation::Includes;

use super::Opened;
use super::arguments::Product;
use super::run::{Run, several_for_one_path};
use crate::sources::{self, file_name};

/// Writes the UFOs and designspace that the arguments ask for, and returns their paths.
pub(super) fn write(run: &Run<'_>, source: &Opened) -> Result<Vec<PathBuf>> {
    let (arguments, warnings) = (run.arguments, run.compiler.warnings);
    let makes_ufos = arguments.makes(Product::Ufo);
    let instances = if makes_ufos { instances(run, source)? } else { Vec::new() };
    let mut written = Vec::new();
    // As in fontmake, a run that interpolates writes masters only if it is told where.
    let makes_masters =
        makes_ufos && (arguments.interpolate.is_none() || arguments.master_dir.is_some());
    if (makes_masters || arguments.designspace_path.is_some())
        && let Some(family) = punchcut_glyphs::to_ufos(&source.stored, warnings)?
    {
        written = write_masters(run, source, family, makes_masters)?;
    }
    let placed: Vec<_> = instances.iter().map(|(path, font)| (path.clone(), font)).collect();
    sources::save_instances(&placed, &source.stored, warnings)?;
    written.extend(placed.into_iter().map(|(path, _)| path));
    Ok(written)
}

fn extension(run: &Run<'_>) -> &'static str {
    let arguments = run.arguments;
    if arguments.save_ufo_as_zip || arguments.ufo_structure.as_deref() == Some("zip") {
        "ufoz"
    } else {
        "ufo"
    }
}

fn stem(path: &str) -> String {
    Path::new(&path.replace('\\', "/"))
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

fn instance_folder<'a>(run: &Run<'a>) -> &'a Path {
    run.arguments.instance_dir.as_deref().unwrap_or(Path::new("instance_ufo"))
}

/// `--output-dir` and `--output-path` are for the fonts, if any are made.
fn makes_only_ufos(run: &Run<'_>) -> bool {
    run.arguments.output.iter().all(|&product| product == Product::Ufo)
}

fn instances(run: &Run<'_>, source: &Opened) -> Result<Vec<(PathBuf, Font)>> {
    let (arguments, family) = (run.arguments, &source.family);
    let chosen = run.chosen_instances(family)?;
    // A designspace says where each of its instances goes.
    let mut stated_folders = Map::default();
    if punchcut_glyphs::storage_of(&source.stored).is_none() {
        let home = family.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        for file in chosen.iter().filter_map(|instance| instance.filename.as_deref()) {
            let path = normalize(&home.join(file.replace('\\', "/")));
            stated_folders
                .insert(stem(file), path.parent().map(Path::to_owned).unwrap_or_default());
        }
    }
    let output_dir = arguments.output_dir.as_ref().filter(|_| makes_only_ufos(run));
    let includes =
        if arguments.expand_features_to_instances { Includes::Inline } else { Includes::Keep };
    let mut fonts = run.compiler.instances(family, &chosen, includes, |stem, font| {
        let folder =
            output_dir.or(stated_folders.get(stem)).map_or(instance_folder(run), PathBuf::as_path);
        Ok((folder.join(file_name(stem, extension(run))), font))
    })?;
    if let Some(path) = arguments.output_path.as_ref().filter(|_| makes_only_ufos(run)) {
        match &mut fonts[..] {
            [] => {}
            [(only, _)] => *only = path.with_extension(extension(run)),
            _ => return Err(several_for_one_path(fonts.len())),
        }
    }
    Ok(fonts)
}

/// Writes the designspace of a converted Glyphs source, and its masters if `with_masters`.
fn write_masters(
    run: &Run<'_>,
    source: &Opened,
    mut family: Family,
    with_masters: bool,
) -> Result<Vec<PathBuf>> {
    let (arguments, warnings) = (run.arguments, run.compiler.warnings);
    let output_dir =
        arguments.output_dir.as_deref().filter(|_| with_masters && makes_only_ufos(run));
    let folder = arguments.master_dir.as_deref().or(output_dir).unwrap_or(Path::new("master_ufo"));
    let path =
        arguments.designspace_path.clone().unwrap_or(folder.join(run.designspace_name(source)));
    let home = path.parent().unwrap_or(Path::new(""));

    let earlier_name =
        family.designspace.sources.iter().find_map(|source| source.family_name.clone());
    let [earlier_name, name] =
        [earlier_name.unwrap_or_default(), source.family_name()].map(|name| name.replace(' ', ""));
    let master_path = |file: &str| {
        folder.join(file_name(&stem(file).replacen(&earlier_name, &name, 1), extension(run)))
    };
    run.compiler.adjust_glyphs_family(&mut family);
    for entry in &mut family.designspace.sources {
        entry.filename = relative(&master_path(&entry.filename), home);
    }
    for file in
        family.designspace.instances.iter_mut().filter_map(|instance| instance.filename.as_mut())
    {
        *file = relative(&instance_folder(run).join(file_name(&stem(file), "ufo")), home);
    }

    let (mut written, mut options) = (Vec::new(), SaveOptions::default());
    options.overwrite = true;
    for (file, font) in family.fonts.iter().filter(|_| with_masters) {
        punchcut_formats::save_font(font, &master_path(file), &options, warnings)?;
        written.push(master_path(file));
    }
    let text = write_designspace(family.designspace, None, &path, warnings)?;
    sources::write_files([(path.clone(), &text[..])])?;
    written.push(path);
    Ok(written)
}

/// The way from `folder` to `path`, as a designspace spells it.
fn relative(path: &Path, folder: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    let (path, folder) = (normalize(&here.join(path)), normalize(&here.join(folder)));
    let shared = path.iter().zip(&folder).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        // They are on different drives.
        return path.to_string_lossy().replace('\\', "/");
    }
    let up = folder.iter().skip(shared).map(|_| "..".into());
    let down = path.iter().skip(shared).map(|part| part.to_string_lossy());
    up.chain(down).collect::<Vec<_>>().join("/")
}
