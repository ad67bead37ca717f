//! A copy of a play with unsaved comments or edits, kept where the next start finds it.
//!
//! It is written with each of them, since a hang-up or a kill leaves no time to write. The process
//! that wrote it holds a lock on it, so a copy without a lock is one that was left behind.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Context;

use super::background::Background;

const EXTENSION: &str = ".play.ron";

#[derive(Clone)]
pub(super) struct Recovery(Arc<Shared>);

struct Shared {
    folder: PathBuf,
    /// What the names of this game's copies begin with.
    prefix: String,
    /// Counts the requests, so that a slow write never undoes a later one.
    latest: AtomicUsize,
    copy: Mutex<Option<(PathBuf, File)>>,
    error: Mutex<Option<anyhow::Error>>,
}

/// `$XDG_STATE_HOME/cfgame`, or its like.
pub(crate) fn usual_folder() -> Option<PathBuf> {
    let set = |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let state = set("XDG_STATE_HOME").or_else(|| set("LOCALAPPDATA"));
    Some(state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("cfgame"))
}

/// The names of the games whose copies were left behind in `folder`.
pub(crate) fn games_left_behind(folder: &Path) -> Vec<String> {
    let name = |(path, _): (PathBuf, File)| {
        Some(path.file_name()?.to_str()?.rsplitn(3, '-').nth(2)?.to_owned())
    };
    let mut names: Vec<_> = left_behind(folder, "").filter_map(name).collect();
    names.sort();
    names.dedup();
    names
}

fn left_behind(folder: &Path, prefix: &str) -> impl Iterator<Item = (PathBuf, File)> {
    folder.read_dir().into_iter().flatten().flatten().filter_map(move |entry| {
        let name = entry.file_name().into_string().ok()?;
        let is_copy = name.starts_with(prefix) && name.ends_with(EXTENSION);
        let file = File::open(is_copy.then(|| entry.path())?).ok()?;
        file.try_lock().ok().map(|()| (entry.path(), file))
    })
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Recovery {
    /// `file` tells games of the same name apart.
    pub(super) fn new(folder: &Path, name: &str, file: Option<&Path>) -> Recovery {
        let file = file.and_then(|file| std::path::absolute(file).ok()).unwrap_or_default();
        // FNV-1a, which unlike the standard hasher is the same in every release.
        let hash =
            file.as_os_str().as_encoded_bytes().iter().fold(0x811c_9dc5, |hash: u32, &byte| {
                (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
            });
        let name: String = name.chars().filter(|c| !c.is_control()).take(40).collect();
        let (folder, prefix) = (folder.to_owned(), format!("{name}-{hash:08x}-"));
        let (latest, copy, error) = Default::default();
        Recovery(Arc::new(Shared { folder, prefix, latest, copy, error }))
    }

    /// Takes over a copy of this game that was left behind and that `read` understands.
    pub(super) fn recover<T>(&self, read: impl Fn(&str) -> Option<T>) -> Option<T> {
        left_behind(&self.0.folder, &self.0.prefix).find_map(|(path, file)| {
            let found = read(&std::io::read_to_string(&file).ok()?)?;
            *locked(&self.0.copy) = Some((path, file));
            Some(found)
        })
    }

    pub(super) fn keep(
        &self,
        background: &Background,
        text: impl FnOnce() -> anyhow::Result<String> + Send + 'static,
    ) {
        let (shared, request) = (Arc::clone(&self.0), self.0.latest.fetch_add(1, SeqCst) + 1);
        drop(background.start(move |_| {
            let kept = text().and_then(|text| shared.replace(request, &text));
            let failure = || format!("Cannot keep a copy in {}", shared.folder.display());
            *locked(&shared.error) = kept.with_context(failure).err();
        }));
    }

    pub(super) fn clear(&self) {
        self.0.latest.fetch_add(1, SeqCst);
        remove(locked(&self.0.copy).take());
    }

    pub(super) fn take_error(&self) -> Option<anyhow::Error> {
        locked(&self.0.error).take()
    }
}

impl Shared {
    fn replace(&self, request: usize, text: &str) -> anyhow::Result<()> {
        let mut copy = locked(&self.copy);
        if request != self.latest.load(SeqCst) {
            return Ok(());
        }
        fs::create_dir_all(&self.folder)?;
        let mut builder = tempfile::Builder::new();
        let mut new = builder.prefix(&self.prefix).suffix(EXTENSION).tempfile_in(&self.folder)?;
        new.as_file().lock()?;
        new.write_all(text.as_bytes())?;
        let (file, path) = new.keep()?;
        remove(copy.replace((path, file)));
        Ok(())
    }
}

fn remove(copy: Option<(PathBuf, File)>) {
    if let Some((path, _lock)) = copy {
        let _ = fs::remove_file(path);
    }
}
