//! The file system.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use super::{Entry, Kind, Lock, Storage, flush, normalize};

/// The file system. Relative paths keep their meaning if the process later changes folder.
#[derive(Clone, Debug)]
pub struct Disk {
    start: PathBuf,
}

impl Default for Disk {
    fn default() -> Self {
        Self { start: std::env::current_dir().unwrap_or_default() }
    }
}

fn kind_of(metadata: &fs::Metadata) -> Kind {
    if metadata.is_dir() { Kind::Folder } else { Kind::File }
}

impl Storage for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let mut options = OpenOptions::new();
        // Opening a named pipe would otherwise wait for a writer.
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NONBLOCK);
        let mut file = options.read(true).open(self.start.join(path))?;
        let metadata = file.metadata()?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a plain file"));
        }
        let length = u32::try_from(metadata.len())
            .map_err(|_| io::Error::other("it is larger than 4 GiB"))?
            as usize;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(length)?;
        bytes.resize(length, 0);
        file.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    fn list(&self, path: &Path) -> io::Result<Vec<Entry>> {
        let mut entries = Vec::new();
        for entry in fs::read_dir(self.start.join(path))? {
            let entry = entry?;
            let file_type = entry.file_type()?;
            let is_link = file_type.is_symlink();
            let is_folder = file_type.is_dir() || (is_link && entry.path().is_dir());
            let kind = if is_folder { Kind::Folder } else { Kind::File };
            entries.push(Entry { name: entry.file_name().to_string_lossy().into(), kind, is_link });
        }
        entries.sort_unstable_by(|a, b| a.name.cmp(&b.name));
        Ok(entries)
    }

    fn kind(&self, path: &Path) -> Option<Kind> {
        fs::metadata(self.start.join(path)).ok().as_ref().map(kind_of)
    }

    fn is_disk(&self) -> bool {
        true
    }

    fn is_writable(&self) -> bool {
        true
    }

    fn is_read_only(&self, path: &Path) -> bool {
        // A link is replaced and not written through, so its target does not count.
        let metadata = fs::symlink_metadata(self.start.join(path));
        metadata.is_ok_and(|metadata| metadata.is_file() && metadata.permissions().readonly())
    }

    fn lock(&self, path: &Path) -> io::Result<Lock> {
        let file = OpenOptions::new().read(true).write(true).open(self.start.join(path))?;
        match file.try_lock() {
            Ok(()) => Ok(Lock { _file: Some(file) }),
            Err(TryLockError::WouldBlock) => Err(io::ErrorKind::WouldBlock.into()),
            // Some network disks have no locks, and saving must work on them too.
            Err(TryLockError::Error(_)) => Ok(Lock::default()),
        }
    }

    fn resolve(&self, path: &Path) -> PathBuf {
        let path = self.start.join(path);
        let existing = path.ancestors().find_map(|start| {
            Some(fs::canonicalize(start).ok()?.join(path.strip_prefix(start).ok()?))
        });
        normalize(&existing.unwrap_or(path))
    }

    fn create(&self, path: &Path, bytes: &[u8], like: &Path) -> io::Result<()> {
        let mut file = File::create_new(self.start.join(path))?;
        file.write_all(bytes)?;
        match fs::metadata(self.start.join(like)) {
            // Windows has only the read-only flag, which would keep the file from being flushed.
            Ok(model) if model.is_file() && cfg!(unix) => {
                flush::unless_unsupported(file.set_permissions(model.permissions()))
            }
            _ => Ok(()),
        }
    }

    fn create_folder(&self, path: &Path) -> io::Result<()> {
        fs::create_dir(self.start.join(path))
    }

    fn sync(&self, path: &Path) -> io::Result<()> {
        self.sync_all(&[path.to_owned()])
    }

    fn sync_all(&self, paths: &[PathBuf]) -> io::Result<()> {
        let paths: Vec<_> = paths.iter().map(|path| self.start.join(path)).collect();
        flush::flush(&paths)
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        let (from, to) = (self.start.join(from), self.start.join(to));
        #[cfg(windows)]
        allow_change(&to);
        retrying(is_blocked, || fs::rename(&from, &to))
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        let path = self.start.join(path);
        match kind_of(&fs::symlink_metadata(&path)?) {
            Kind::Folder => fs::remove_dir(path),
            Kind::File => retrying(is_blocked, || fs::remove_file(&path)),
        }
    }
}

/// Windows does not replace a read-only file. A transaction gets here only if it was asked to.
#[cfg(windows)]
#[allow(clippy::permissions_set_readonly_false)]
fn allow_change(path: &Path) {
    let Ok(metadata) = fs::metadata(path) else { return };
    let mut permissions = metadata.permissions();
    if permissions.readonly() {
        permissions.set_readonly(false);
        fs::set_permissions(path, permissions).ok();
    }
}

/// On Windows, a virus scanner, an indexer or a sync client holds each new file open for a moment.
/// The codes are those for denied access, a sharing violation and a lock violation.
fn is_blocked(error: &io::Error) -> bool {
    cfg!(windows) && matches!(error.raw_os_error(), Some(5 | 32 | 33))
}

/// Tries again while the error is one that passes, with pauses that add up to four seconds.
fn retrying(
    passes: fn(&io::Error) -> bool,
    mut attempt: impl FnMut() -> io::Result<()>,
) -> io::Result<()> {
    for doubling in 0..12 {
        match attempt() {
            Err(error) if passes(&error) => thread::sleep(Duration::from_millis(1 << doubling)),
            result => return result,
        }
    }
    attempt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_error_that_passes_is_tried_again() {
        let is_busy = |error: &io::Error| error.kind() == io::ErrorKind::ResourceBusy;
        let mut errors = vec![io::ErrorKind::ResourceBusy; 3];
        assert!(retrying(is_busy, || errors.pop().map_or(Ok(()), |kind| Err(kind.into()))).is_ok());
        let mut errors = vec![io::ErrorKind::NotFound; 3];
        assert!(
            retrying(is_busy, || errors.pop().map_or(Ok(()), |kind| Err(kind.into()))).is_err()
        );
        assert_eq!(errors.len(), 2);
    }
}
