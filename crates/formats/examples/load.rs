//! Times loading a source whole, beside only reading its files.
//!
//! `cargo run --release -p punchcut-formats --example load -- Font.ufo`

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use punchcut_formats::storage::{Disk, Folder, Kind};
use punchcut_model::{Diagnostics, Result};
use rayon::prelude::*;

/// The allocator that the command uses.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn best_time(work: impl Fn() -> Result<()>) -> Result<Duration> {
    let mut best = Duration::MAX;
    for _ in 0..30 {
        let start = Instant::now();
        work()?;
        best = best.min(start.elapsed());
    }
    Ok(best)
}

fn main() -> Result<()> {
    for path in std::env::args_os().skip(1).map(PathBuf::from) {
        let loading = best_time(|| {
            let family = punchcut_formats::open(&path, &Diagnostics::new())?;
            let mut layers = family.fonts.values().flat_map(|font| &font.layers);
            layers.try_for_each(|layer| layer.load().map(drop))
        })?;
        let reading = best_time(|| {
            let entries = Folder::new(Arc::new(Disk::default()), &path).walk()?;
            let files = entries.par_iter().filter(|entry| entry.kind == Kind::File);
            files.for_each(|file| drop(std::fs::read(path.join(&file.name))));
            Ok(())
        })?;
        println!("{}: {loading:.1?} to load, {reading:.1?} to read the files", path.display());
    }
    Ok(())
}
