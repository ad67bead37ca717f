//! The commands, run as a user runs them.

mod certificates;
mod commands;
mod export;
mod gallery;
mod goals;
mod grammars;
mod import;
mod programs;
mod reading;
mod synthesis;
mod why;
mod writing;

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;

/// A folder to run `cfgame` in, so that messages hold no absolute path.
struct Desk(TempDir);

struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Desk {
    fn new() -> Self {
        Desk(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn run(&self, args: &[&str]) -> Run {
        self.pipe("", args)
    }

    /// The exit status if standard output is a pipe that nobody reads.
    fn status_unread(&self, args: &[&str]) -> Option<i32> {
        let (_, unread) = std::io::pipe().unwrap();
        self.command(args).stdout(unread).output().unwrap().status.code()
    }

    fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cfgame"));
        command.args(args).current_dir(self.0.path());
        command
    }

    fn pipe(&self, input: &str, args: &[&str]) -> Run {
        let mut child = self
            .command(args)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        Run { status: output.status.code().unwrap(), out, err }
    }
}

impl Run {
    #[track_caller]
    fn output(self) -> String {
        assert_eq!(self.status, 0, "{}", self.err);
        self.out
    }

    #[track_caller]
    fn refusal(self) -> String {
        assert_eq!(self.status, 2, "{}{}", self.out, self.err);
        self.err
    }
}

/// What `cfgame solve --json` says of a game's text.
#[track_caller]
fn solved(game: &str, options: &[&str]) -> serde_json::Value {
    let run = Desk::new().pipe(game, &[&["solve", "-", "--json"], options].concat());
    serde_json::from_str(&run.output()).unwrap()
}

#[track_caller]
fn winner(game: &str, options: &[&str]) -> String {
    solved(game, options)["winner"].as_str().unwrap().to_owned()
}

/// `text` as editors and operating systems save it. It must be within Latin-1.
fn as_saved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE without a mark", utf16(text, u16::to_le_bytes)),
        ("UTF-16BE without a mark", utf16(text, u16::to_be_bytes)),
        ("Windows-1252", text.chars().map(|c| u8::try_from(c).unwrap()).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("Ctrl-Z", format!("{text}\u{1a}").into()),
        ("blank lines first", format!("\n\n{text}").into()),
    ]
}
