//! Writing to the standard streams, which may be a terminal or a pipe that nobody reads any more.

use std::io::{self, IsTerminal, Write};

use serde::Serialize;

use crate::game::spelling::is_hidden;
use crate::tui::Theme;

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub(super) fn note(line: impl std::fmt::Display) {
    let _ = writeln!(ForPeople::new(io::stderr()), "{line}");
}

/// Standard output, for text that people read. Data and files go to [`io::stdout`] as they are.
pub(super) fn text_output() -> impl Write {
    ForPeople::new(io::stdout())
}

/// A stream that gets ASCII if it is a terminal whose locale lacks UTF-8.
struct ForPeople<W> {
    stream: W,
    theme: Theme,
}

impl<W: IsTerminal> ForPeople<W> {
    fn new(stream: W) -> Self {
        let theme = if stream.is_terminal() { Theme::from_environment() } else { Theme::default() };
        ForPeople { stream, theme }
    }
}

impl<W: Write> Write for ForPeople<W> {
    /// Formatting hands over whole strings, so no character is split between two calls.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let text = String::from_utf8_lossy(bytes);
        self.stream.write_all(self.theme.transcribe(&text).as_bytes()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

/// Writes one line of JSON to standard output, and flushes it.
pub(super) fn print_json(value: &impl Serialize) -> io::Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    write_json(&mut out, value)?;
    writeln!(out)?;
    out.flush()
}

pub(super) fn write_json(out: impl Write, value: &impl Serialize) -> io::Result<()> {
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, EscapeHidden))?)
}

/// JSON itself escapes only ASCII's control characters, and others steer a terminal too.
struct EscapeHidden;

impl serde_json::ser::Formatter for EscapeHidden {
    fn write_string_fragment<W>(&mut self, out: &mut W, mut text: &str) -> io::Result<()>
    where
        W: ?Sized + Write,
    {
        while let Some((at, hidden)) = text.char_indices().find(|&(_, c)| is_hidden(c)) {
            write!(out, "{}\\u{:04x}", &text[..at], u32::from(hidden))?;
            text = &text[at + hidden.len_utf8()..];
        }
        out.write_all(text.as_bytes())
    }
}

pub(super) fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

/// Overlooks a closed pipe, for a command whose exit status is an answer too.
pub(super) fn even_if_unread(printed: io::Result<()>) -> io::Result<()> {
    match printed {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        printed => printed,
    }
}
