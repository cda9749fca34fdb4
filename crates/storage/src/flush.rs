//! Makes files survive a power cut, with as little waiting as each system allows.

use std::fs::{File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

/// Returns once the content of these files, and the names in these folders, are on their disks.
pub(crate) fn flush(paths: &[PathBuf]) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    {
        // One call flushes a whole disk, but then waits for what other programs wrote too.
        const MANY: usize = 64;
        if paths.len() >= MANY {
            let whole = |path: &PathBuf| -> io::Result<()> { Ok(rustix::fs::syncfs(open(path)?)?) };
            if one_per_disk(paths)?.into_iter().try_for_each(whole).is_ok() {
                return Ok(());
            }
        }
    }
    // Windows flushes only what is open for writing, which a folder cannot be.
    let can_flush = |path: &&PathBuf| !(cfg!(windows) && path.is_dir());
    paths
        .par_iter()
        .filter(can_flush)
        .try_for_each(|path| unless_unsupported(send(&open(path)?)))?;
    #[cfg(target_vendor = "apple")]
    for path in one_per_disk(paths)? {
        // This is `F_FULLFSYNC`, which empties the drive's cache of all that was sent to it.
        unless_unsupported(open(path)?.sync_all())?;
    }
    Ok(())
}

fn open(path: &Path) -> io::Result<File> {
    OpenOptions::new().read(true).write(cfg!(windows)).open(path)
}

/// Sends a file to its drive. On macOS, `sync_all` would wait for a full flush each time.
fn send(file: &File) -> io::Result<()> {
    #[cfg(unix)]
    return Ok(rustix::fs::fsync(file)?);
    #[cfg(not(unix))]
    return file.sync_all();
}

#[cfg(any(target_os = "linux", target_vendor = "apple"))]
fn one_per_disk(paths: &[PathBuf]) -> io::Result<Vec<&PathBuf>> {
    use std::os::unix::fs::MetadataExt;
    let mut disks = std::collections::BTreeMap::new();
    for path in paths {
        disks.entry(std::fs::metadata(path)?.dev()).or_insert(path);
    }
    Ok(disks.into_values().collect())
}

/// Passes over the error of a disk that lacks an operation, as network shares often do.
pub(crate) fn unless_unsupported(result: io::Result<()>) -> io::Result<()> {
    let Err(error) = &result else { return result };
    // On macOS `ENOTSUP` is not `EOPNOTSUPP`, and Rust has no kind for it.
    #[cfg(unix)]
    let codes = [libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOTTY];
    // An invalid function, and a request that is not supported.
    #[cfg(not(unix))]
    let codes = [1, 50];
    let is_unsupported = error.raw_os_error().is_some_and(|code| codes.contains(&code))
        || matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported);
    if is_unsupported { Ok(()) } else { result }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_disk_that_cannot_flush_is_no_failure_but_a_broken_one_is() {
        let outcome = |code| unless_unsupported(Err(io::Error::from_raw_os_error(code))).is_ok();
        let codes = [libc::ENOTSUP, libc::EINVAL, libc::ENOTTY, libc::EIO, libc::ENOSPC];
        assert_eq!(codes.map(outcome), [true, true, true, false, false]);
    }
}
