//! Taking the terminal over, and giving it back on every way out.

use std::io::{self, BufWriter, Stdout};
use std::sync::mpsc::Sender;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;

use super::events::Event;

/// Large enough for a whole frame, which then reaches the terminal in one piece.
const FRAME_BYTES: usize = 1 << 18;

/// Whether the terminal is in our modes. It is locked while a frame is drawn, so that a signal
/// cannot restore the terminal in the middle of one.
static TAKEN: Mutex<bool> = Mutex::new(false);

type Canvas = ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>;

pub(super) struct Terminal {
    canvas: Canvas,
    mouse: bool,
}

impl Terminal {
    pub(super) fn open(events: Sender<Event>) -> io::Result<Terminal> {
        // The theme honours NO_COLOR. If crossterm did too, it would drop bold and reverse.
        crossterm::style::force_color_output(true);
        #[cfg(unix)]
        restore_on_signals()?;
        report_panics(events);
        let terminal = Terminal { canvas: blank_canvas()?, mouse: false };
        take()?;
        Ok(terminal)
    }

    pub(super) fn draw(&mut self, render: impl FnOnce(&mut Buffer)) -> io::Result<()> {
        self.canvas.autoresize()?;
        render(self.canvas.current_buffer_mut());
        let _drawing = taken();
        self.canvas.apply_buffer().map(drop)
    }

    pub(super) fn capture_mouse(&mut self, wanted: bool) -> io::Result<()> {
        match (std::mem::replace(&mut self.mouse, wanted), wanted) {
            (false, true) => execute!(io::stdout(), EnableMouseCapture),
            (true, false) => execute!(io::stdout(), DisableMouseCapture),
            _ => Ok(()),
        }
    }

    /// Hands the terminal to `borrower`, in the state in which we found it.
    pub(super) fn lend<T>(&mut self, borrower: impl FnOnce() -> T) -> io::Result<T> {
        give_back(&mut taken());
        let result = borrower();
        // Not `Terminal::clear`, which waits for the terminal to report its cursor.
        *self = Terminal { canvas: blank_canvas()?, mouse: false };
        take()?;
        Ok(result)
    }

    /// What Ctrl-Z does outside raw mode.
    pub(super) fn suspend(&mut self) -> io::Result<()> {
        #[cfg(unix)]
        self.lend(|| rustix::process::kill_current_process_group(rustix::process::Signal::TSTP))??;
        Ok(())
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        give_back(&mut taken());
    }
}

fn blank_canvas() -> io::Result<Canvas> {
    Canvas::new(CrosstermBackend::new(BufWriter::with_capacity(FRAME_BYTES, io::stdout())))
}

fn taken() -> MutexGuard<'static, bool> {
    TAKEN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn take() -> io::Result<()> {
    let mut taken = taken();
    terminal::enable_raw_mode()?;
    *taken = true;
    execute!(io::stdout(), EnterAlternateScreen, Clear(ClearType::All), cursor::Hide)?;
    // Old Windows consoles lack this mode, and do well enough without it.
    let _ = execute!(io::stdout(), EnableBracketedPaste);
    Ok(())
}

/// Errors are ignored: they mean that the terminal is gone.
fn give_back(taken: &mut bool) {
    if std::mem::take(taken) {
        let _ = execute!(io::stdout(), DisableMouseCapture, DisableBracketedPaste);
        let _ = execute!(io::stdout(), LeaveAlternateScreen, cursor::Show);
        let _ = terminal::disable_raw_mode();
    }
}

/// A panic on this thread restores the terminal before it is printed. A panic in the analysis
/// only becomes a message, so that the user can still save their work.
fn report_panics(events: Sender<Event>) {
    let (interface, print) = (thread::current().id(), std::panic::take_hook());
    std::panic::set_hook(Box::new(move |panic| {
        if thread::current().id() == interface {
            give_back(&mut TAKEN.try_lock().map_or(true, |mut taken| std::mem::take(&mut taken)));
            print(panic);
        } else if events.send(Event::Crashed(panic.to_string())).is_err() {
            print(panic);
        }
    }));
}

/// SIGHUP keeps its default, which ends the process even while crossterm spins on a closed terminal.
#[cfg(unix)]
fn restore_on_signals() -> io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGQUIT, SIGTERM};

    let mut signals = signal_hook::iterator::Signals::new([SIGTERM, SIGINT, SIGQUIT])?;
    thread::spawn(move || {
        for signal in signals.forever() {
            let mut taken = taken();
            // While an editor has the terminal, Ctrl-C is meant for the editor.
            if *taken || signal == SIGTERM {
                give_back(&mut taken);
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    });
    Ok(())
}

#[cfg(all(test, unix))]
#[path = "../../tests/terminal/pty.rs"]
#[allow(dead_code, reason = "other tests use the rest")]
mod pty;

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    const AS_CHILD: &str = "CFGAME_TEST_PANICS";

    /// Runs itself a second time, in a pseudo-terminal, and that run panics in the middle of a frame.
    #[test]
    fn a_panic_restores_the_terminal_before_it_is_printed() -> anyhow::Result<()> {
        if std::env::var_os(AS_CHILD).is_some() {
            let mut terminal = Terminal::open(std::sync::mpsc::channel().0)?;
            terminal.capture_mouse(true)?;
            terminal.draw(|_| panic!("on purpose"))?;
        }
        let mut command = pty::command(std::env::current_exe()?);
        command.args(["a_panic_restores_the_terminal", "--nocapture"]);
        command.env(AS_CHILD, "1");
        let mut pty = pty::Pty::spawn(command, 120, 200)?;
        pty.wait(|pty| pty.terminal.screen().contents().contains("1 failed"))?;
        let screen = pty.terminal.screen();
        assert!(screen.contents().contains("on purpose"), "the message went with the screen");
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        assert!(String::from_utf8_lossy(&pty.transcript).contains("\x1b[?1049h"));
        let modes = pty.master.get_termios().unwrap().local_flags.bits();
        assert_ne!(modes & libc::ICANON, 0, "the terminal is still raw");
        Ok(())
    }
}
