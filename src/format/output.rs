//! Writing files so that a crash or a full disk never leaves half of one.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use tempfile::NamedTempFile;

/// Creates or replaces a file. A link stays a link, and a replaced file keeps its permissions.
pub(crate) fn write_atomically(path: &Path, bytes: impl AsRef<[u8]>) -> io::Result<()> {
    let write = || {
        let existing = fs::metadata(path).ok();
        // Renaming would put a plain file in the place of a pipe or of /dev/stdout.
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return fs::write(path, &bytes);
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let staged = stage(&target, bytes.as_ref())?;
        if let Some(permissions) = existing.map(|existing| existing.permissions()) {
            if permissions.readonly() {
                return Err(io::ErrorKind::PermissionDenied.into());
            }
            staged.as_file().set_permissions(permissions)?;
        }
        Ok(staged.persist(target).map(drop)?)
    };
    write().map_err(|cause| naming(path, &cause))
}

/// Creates a file, and fails with [`io::ErrorKind::AlreadyExists`] rather than replace one.
pub(crate) fn write_new(path: &Path, bytes: impl AsRef<[u8]>) -> io::Result<()> {
    let write = || Ok(stage(path, bytes.as_ref())?.persist_noclobber(path).map(drop)?);
    write().map_err(|cause| naming(path, &cause))
}

/// A finished file beside `path`, on the same file system, which is deleted unless it is renamed.
fn stage(path: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    // Opened by us, it gets the usual permissions and not those of a temporary file.
    let mut staged = tempfile::Builder::new()
        .prefix(".cfgame-")
        .make_in(folder.unwrap_or(Path::new(".")), |path| fs::File::create_new(path))?;
    staged.as_file_mut().write_all(bytes)?;
    staged.as_file().sync_all()?;
    Ok(staged)
}

fn naming(path: &Path, cause: &io::Error) -> io::Error {
    let path = path.to_string_lossy();
    let path = crate::game::spelling::printable(&path);
    let message = match cause.kind() {
        io::ErrorKind::AlreadyExists => format!("{path} exists already, and is left as it is"),
        _ => format!("cannot write {path}: {cause}"),
    };
    io::Error::new(cause.kind(), message)
}
