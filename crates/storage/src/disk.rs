//! The file system.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::{Entry, Kind, Storage, normalize};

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
            Ok(model) if model.is_file() => file.set_permissions(model.permissions()),
            _ => Ok(()),
        }
    }

    fn create_folder(&self, path: &Path) -> io::Result<()> {
        fs::create_dir(self.start.join(path))
    }

    fn sync(&self, path: &Path) -> io::Result<()> {
        let path = self.start.join(path);
        // Windows flushes only what is open for writing, which a folder cannot be.
        if cfg!(windows) && path.is_dir() {
            return Ok(());
        }
        match OpenOptions::new().read(true).write(cfg!(windows)).open(path)?.sync_all() {
            Err(error) if error.kind() == io::ErrorKind::InvalidInput => Ok(()),
            Err(error) if error.kind() == io::ErrorKind::Unsupported => Ok(()),
            result => result,
        }
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        fs::rename(self.start.join(from), self.start.join(to))
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        let path = self.start.join(path);
        match kind_of(&fs::symlink_metadata(&path)?) {
            Kind::Folder => fs::remove_dir(path),
            Kind::File => fs::remove_file(path),
        }
    }
}
