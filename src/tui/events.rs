//! The one channel on which the interface waits, and the threads that feed it.
//!
//! Nothing here polls: an idle explorer is asleep in every thread.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{self, Sender};
use std::thread;

use crossterm::event::{Event as Input, KeyEventKind, MouseEventKind};
use notify::{Config, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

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

/// Reports changes of `files` for as long as the watcher lives. After one it must be made anew,
/// since the way to a file may lead through other folders by then.
///
/// It watches every folder on that way: an editor that saves by renaming replaces the file, a
/// build replaces its folder, and a link can be pointed elsewhere.
pub(super) fn watch(
    files: &[PathBuf],
    events: Sender<Event>,
) -> notify::Result<RecommendedWatcher> {
    let mut way = Vec::new();
    for file in files {
        follow(&std::path::absolute(file)?, &mut way);
    }
    let watched = way.clone();
    let report = move |event: notify::Result<notify::Event>| {
        if event.is_ok_and(|event| event.paths.iter().any(|changed| watched.contains(changed))) {
            let _ = events.send(Event::FileChanged);
        }
    };
    // Reading the file is an event too, and would set off the next reading.
    let changes = Config::default().with_event_kinds(EventKindMask::CORE);
    let mut watcher = RecommendedWatcher::new(report, changes)?;
    for step in &way {
        let Some(folder) = step.parent() else { continue };
        let watching = watcher.watch(folder, RecursiveMode::NonRecursive);
        // A folder further up may be closed to us, and one further down may be missing just now.
        if step.is_file() {
            watching?;
        }
    }
    Ok(watcher)
}

/// Adds each name that is looked up on the way to `path`, and returns where that leads.
fn follow(path: &Path, way: &mut Vec<PathBuf>) -> PathBuf {
    let mut reached = PathBuf::new();
    for component in path.components() {
        if component == Component::ParentDir {
            reached.pop();
            continue;
        }
        let step = reached.join(component);
        let is_new = !way.contains(&step);
        way.extend(is_new.then(|| step.clone()));
        reached = match step.read_link() {
            Ok(target) if is_new => follow(&reached.join(target), way),
            Ok(_) => step.canonicalize().unwrap_or(step),
            Err(_) => step,
        };
    }
    reached
}
