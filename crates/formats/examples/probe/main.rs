//! Lets the scripts in `checks/` read and save sources without going through the command.
//!
//!     probe dump SOURCE          prints every value as JSON
//!     probe save SOURCE          loads everything, saves in place, and prints what changed
//!     probe move SOURCE DX       moves every drawing to the right, and saves in place
//!     probe copy SOURCE TO [N]   saves under a new name, as UFO N
//!     probe anew SOURCE TO       writes only the values, as for a source made from nothing

mod designspace;
mod font;

use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use punchcut_formats::{SaveOptions, open_available, save, save_as};
use punchcut_model::{Diagnostic, Diagnostics, Family, Font, Lazy, Origin, Result};
use punchcut_ufo::UfoVersion;

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let warnings = Diagnostics::new();
    let result = run(&arguments.iter().map(String::as_str).collect::<Vec<_>>(), &warnings);
    warnings.take().iter().for_each(|warning| eprintln!("{warning}"));
    result
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run(arguments: &[&str], warnings: &Diagnostics) -> Result<()> {
    let usage =
        || Err(Diagnostic::error("usage: probe dump|save|move|copy|anew SOURCE [TO [N]]").into());
    let [action, source, rest @ ..] = arguments else { return usage() };
    let mut family = open_available(Path::new(source), warnings)?;
    let mut options = SaveOptions::default();
    match (*action, rest) {
        ("dump", []) if source.ends_with(".designspace") => {
            println!("{}", designspace::json(&family.designspace))
        }
        ("dump", []) => println!("{}", font::json(&family.fonts[0])?),
        ("save", []) => {
            for layer in family.fonts.values_mut().flat_map(|font| &mut Arc::make_mut(font).layers)
            {
                layer.glyphs.values_mut().try_for_each(|slot| slot.get_mut().map(drop))?;
            }
            let saved = save(&mut family, &options, warnings)?;
            saved
                .written
                .iter()
                .chain(&saved.removed)
                .for_each(|path| println!("{}", path.display()));
        }
        ("move", [by]) => {
            let Ok(by) = by.parse() else { return usage() };
            let fonts = family.fonts.values_mut().map(Arc::make_mut);
            for slot in
                fonts.flat_map(|font| &mut font.layers).flat_map(|layer| layer.glyphs.values_mut())
            {
                shift(slot.get_mut()?, by);
            }
            save(&mut family, &options, warnings)?;
        }
        ("copy", [to, version @ ..]) => {
            let versions = [("1", UfoVersion::V1), ("2", UfoVersion::V2), ("3", UfoVersion::V3)];
            options.ufo_version =
                versions.iter().find(|known| version == [known.0]).map(|known| known.1);
            save_as(&family, Path::new(to), &options, warnings)?;
        }
        ("anew", [to]) => {
            drop(save_as(&without_origin(family)?, Path::new(to), &options, warnings)?)
        }
        _ => return usage(),
    }
    Ok(())
}

fn shift(glyph: &mut punchcut_model::Glyph, by: f64) {
    glyph
        .contours
        .iter_mut()
        .flat_map(|contour| &mut contour.points)
        .for_each(|point| point.x += by);
    glyph.anchors.iter_mut().for_each(|anchor| anchor.x += by);
    for component in &mut glyph.components {
        component.transform = component.transform.then_translate((by, 0.0).into());
    }
}

fn without_origin(mut family: Family) -> Result<Family> {
    family.origin = Origin::default();
    for font in family.fonts.values_mut() {
        let font: &mut Font = Arc::make_mut(font);
        font.origin = Origin::default();
        for slot in font.layers.iter_mut().flat_map(|layer| layer.glyphs.values_mut()) {
            *slot = Lazy::new(slot.get()?.clone());
        }
    }
    Ok(family)
}
