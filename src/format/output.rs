//! Writing files so that nothing is lost: a crash or a full disk never leaves half of one, and a
//! stream is added to, never replaced.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Linux follows no more links than this.
const MOST_LINKS: usize = 40;

/// Creates or replaces a file. Links stay links, and a replaced file keeps its owner and its
/// permissions. A stream, such as standard output by any name, is added to.
pub(crate) fn write_atomically(path: &Path, bytes: impl AsRef<[u8]>) -> io::Result<()> {
    write(path, bytes.as_ref()).map_err(|cause| naming(path, &cause))
}

fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let links: Vec<_> = chain_of_links(path).collect();
    let target = &links[links.len() - 1];
    let existing = match fs::metadata(path) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
            return Ok(stage(target, bytes)?.persist(target).map(drop)?);
        }
        existing => existing?,
    };
    if identity::is_stream(&existing, &io::stdout()) {
        return io::stdout().write_all(bytes).and_then(|()| io::stdout().flush());
    }
    if identity::is_stream(&existing, &io::stderr()) {
        return io::stderr().write_all(bytes);
    }
    if !existing.is_file() || links.iter().any(|link| is_descriptor(link)) {
        return OpenOptions::new().append(true).open(path)?.write_all(bytes);
    }
    if existing.permissions().readonly() {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let mut file = OpenOptions::new().write(true).open(path)?;
    match stage(target, bytes) {
        Ok(staged) if identity::can_replace(&existing, &staged.as_file().metadata()?) => {
            staged.as_file().set_permissions(existing.permissions())?;
            // A file that is mounted on its own cannot be renamed over.
            staged.persist(target).map(drop).or_else(|_| overwrite(&mut file, bytes))
        }
        // The folder is read-only, or a new file would not be the same to its other names and users.
        _ => overwrite(&mut file, bytes),
    }
}

/// `path`, and then each path that its symbolic links lead to. The last need not exist.
fn chain_of_links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let next = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS + 1)
}

/// Whether `path` names an open file of a process, as `/dev/fd/3` does.
fn is_descriptor(path: &Path) -> bool {
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    folder.is_some_and(|it| it == *"/dev/fd" || it.starts_with("/proc") && it.ends_with("fd"))
}

/// Writes in place. What is new at the end goes first, so that a full disk leaves the old text.
fn overwrite(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    let old_size = file.seek(SeekFrom::End(0))?;
    let (start, end) = bytes.split_at(bytes.len().min(old_size.try_into().unwrap_or(usize::MAX)));
    file.write_all(end).inspect_err(|_| _ = file.set_len(old_size))?;
    file.rewind()?;
    file.write_all(start)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

/// Whether writing to `output` would change the plain file `input`, or standard input for `-`.
pub(crate) fn would_replace(output: &Path, input: &Path) -> bool {
    let Some(written) = fs::metadata(output).ok().filter(Metadata::is_file) else { return false };
    if input == "-" {
        return identity::is_stream(&written, &io::stdin());
    }
    let is_linked = fs::metadata(input).is_ok_and(|read| identity::is_same(&read, &written));
    is_linked || input.canonicalize().is_ok_and(|it| output.canonicalize().is_ok_and(|o| o == it))
}

#[cfg(unix)]
mod identity {
    use std::fs::{File, Metadata};
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;

    pub(super) fn is_same(a: &Metadata, b: &Metadata) -> bool {
        (a.dev(), a.ino()) == (b.dev(), b.ino())
    }

    pub(super) fn is_stream(file: &Metadata, stream: &impl AsFd) -> bool {
        let stream = stream.as_fd().try_clone_to_owned().and_then(|fd| File::from(fd).metadata());
        stream.is_ok_and(|stream| is_same(file, &stream))
    }

    pub(super) fn can_replace(old: &Metadata, new: &Metadata) -> bool {
        old.nlink() == 1 && (old.uid(), old.gid()) == (new.uid(), new.gid())
    }
}

/// Elsewhere the standard library cannot tell which file a name or a stream is.
#[cfg(not(unix))]
mod identity {
    use std::fs::Metadata;

    pub(super) fn is_same(_: &Metadata, _: &Metadata) -> bool {
        false
    }

    pub(super) fn is_stream<S>(_: &Metadata, _: &S) -> bool {
        false
    }

    pub(super) fn can_replace(_: &Metadata, _: &Metadata) -> bool {
        true
    }
}

/// Creates a file, and fails with [`io::ErrorKind::AlreadyExists`] rather than replace one.
pub(crate) fn write_new(path: &Path, bytes: impl AsRef<[u8]>) -> io::Result<()> {
    let write = || Ok(stage(path, bytes.as_ref())?.persist_noclobber(path).map(drop)?);
    write().map_err(|cause| naming(path, &cause))
}

/// A finished file beside `path`, on the same file system, which is deleted unless it is renamed.
fn stage(path: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let (folder, mut names) = (folder.unwrap_or(Path::new(".")), tempfile::Builder::new());
    names.prefix(".cfgame-");
    #[cfg(target_os = "linux")]
    if let Some(staged) = stage_unnamed(folder, &names, bytes)? {
        return Ok(staged);
    }
    // Opened by us, it gets the usual permissions and not those of a temporary file.
    let mut staged = names.make_in(folder, |path| File::create_new(path))?;
    fill(staged.as_file_mut(), bytes).map(|()| staged)
}

/// The file gets its name only when it is finished, so a process that is killed leaves nothing
/// behind. `None` if the system cannot do that here.
#[cfg(target_os = "linux")]
fn stage_unnamed(
    folder: &Path,
    names: &tempfile::Builder,
    bytes: &[u8],
) -> io::Result<Option<NamedTempFile>> {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    let Ok(mut file) = open(folder, flags, Mode::from(0o666)).map(File::from) else {
        return Ok(None);
    };
    fill(&mut file, bytes)?;
    let descriptor = format!("/proc/self/fd/{}", file.as_raw_fd());
    let link = |path: &Path| {
        let file = file.try_clone()?;
        linkat(CWD, &descriptor, CWD, path, AtFlags::SYMLINK_FOLLOW)?;
        Ok(file)
    };
    Ok(names.make_in(folder, link).ok())
}

fn fill(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    file.write_all(bytes).and_then(|()| file.sync_all())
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
