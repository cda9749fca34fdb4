//! Loads a whole UFO with `punchcut` or `norad`, or only reads its `files`, and prints a count.

use std::error::Error;
use std::path::{Path, PathBuf};

use punchcut_model::Diagnostics;
use rayon::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn list(folder: &Path, files: &mut Vec<PathBuf>) -> std::io::Result<()> {
    for entry in std::fs::read_dir(folder)? {
        let entry = entry?;
        match entry.file_type()?.is_dir() {
            true => list(&entry.path(), files)?,
            false => files.push(entry.path()),
        }
    }
    Ok(())
}

/// Ends the process while the caller still holds what it loaded, so that freeing is not timed.
fn finish(count: usize) -> ! {
    println!("{count}");
    std::process::exit(0)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["punchcut", path] => {
            let family = punchcut_formats::open(path.as_ref(), &Diagnostics::new())?;
            let layers = family.fonts.values().flat_map(|font| &font.layers);
            finish(layers.map(|layer| layer.load().map(|all| all.len())).sum::<Result<_, _>>()?)
        }
        ["norad", path] => {
            let font = norad::Font::load(path)?;
            finish(font.layers.iter().map(norad::Layer::len).sum())
        }
        ["files", path] => {
            let mut files = Vec::new();
            list(path.as_ref(), &mut files)?;
            let contents = files.par_iter().map(std::fs::read).collect::<Result<Vec<_>, _>>()?;
            finish(contents.len())
        }
        _ => Err("usage: load-benchmark punchcut|norad|files FONT.ufo".into()),
    }
}
