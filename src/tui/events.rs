//! The one channel on which the interface waits, and the threads that feed it.
//!
//! Nothing here polls: an idle explorer is asleep in every thread.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{self, Sender};
use std::thread;

use crossterm::event::{Event as Input, KeyEventKind, MouseEventKind};
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};

pub(super) enum Event {
    /// The next input is not read before the receipt is dropped. So an input that starts an
    /// editor leaves the keyboard to the editor.
    Input(Input, Receipt),
    InputFailed(io::Error),
    /// The analysis has something new.
    Progress(Unread),
    FileChanged,
    Crashed(String),
}

pub(super) type Receipt = Sender<()>;

/// While this lives, no further progress is reported, so that keys never queue behind it.
pub(super) struct Unread(Arc<AtomicBool>);

impl Drop for Unread {
    fn drop(&mut self) {
        self.0.store(false, SeqCst);
    }
}

pub(super) fn report_progress(events: Sender<Event>) -> impl Fn() + Send + Sync {
    let is_unread = Arc::new(AtomicBool::new(false));
    move || {
        if !is_unread.swap(true, SeqCst) {
            let _ = events.send(Event::Progress(Unread(Arc::clone(&is_unread))));
        }
    }
}

pub(super) fn read_input(events: Sender<Event>) {
    thread::spawn(move || {
        loop {
            let (receipt, handled) = mpsc::channel();
            let event = match crossterm::event::read() {
                Ok(input) if is_noise(&input) => continue,
                Ok(input) => Event::Input(input, receipt),
                Err(error) => return drop(events.send(Event::InputFailed(error))),
            };
            if events.send(event).is_err() {
                return;
            }
            let _ = handled.recv();
        }
    });
}

fn is_noise(input: &Input) -> bool {
    match input {
        Input::Key(key) => key.kind == KeyEventKind::Release,
        Input::Mouse(mouse) => {
            matches!(
                mouse.kind,
                MouseEventKind::Moved | MouseEventKind::Drag(_) | MouseEventKind::Up(_)
            )
        }
        Input::FocusGained | Input::FocusLost => true,
        Input::Paste(_) | Input::Resize(..) => false,
    }
}

/// Reports changes of the file at `path` for as long as the watcher lives.
///
/// It watches the folder, because an editor that saves by renaming replaces the file. For a
/// symbolic link it watches both ends.
pub(super) fn watch(path: &Path, events: Sender<Event>) -> notify::Result<RecommendedWatcher> {
    let files: [PathBuf; 2] = [std::path::absolute(path)?, path.canonicalize()?];
    let watched = files.clone();
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        let Ok(event) = event else { return };
        // Reading the file is an event too, and would set off the next reading.
        let is_change = !matches!(event.kind, EventKind::Access(_));
        if is_change && event.paths.iter().any(|changed| watched.contains(changed)) {
            let _ = events.send(Event::FileChanged);
        }
    })?;
    for folder in files.iter().filter_map(|file| file.parent()) {
        watcher.watch(folder, RecursiveMode::NonRecursive)?;
    }
    Ok(watcher)
}
