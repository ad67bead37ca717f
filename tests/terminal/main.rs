//! The real program in a pseudo-terminal: what only that can show.
#![cfg(unix)]

mod pty;

use std::fs;
use std::os::unix::fs::symlink;
use std::process::Command;
use std::time::Duration;

use anyhow::Result;
use portable_pty::{CommandBuilder, PtySize};
use pty::Pty;
use vt100::{Color, MouseProtocolMode};

const CFGAME: &str = env!("CARGO_BIN_EXE_cfgame");
const GAME: &str =
    "Game(start: \"X\",\n refuter: {\"X\": [\"a\",\n \"b\"]},\n language: Regex(\"a | b\"))";

fn cfgame(args: &[&str]) -> CommandBuilder {
    let mut command = pty::command(CFGAME);
    command.args(args);
    command
}

/// `script` in a shell, with the program as `$0`.
fn shell(script: &str) -> CommandBuilder {
    let mut command = pty::command("sh");
    command.args(["-c", script, CFGAME]);
    command
}

fn opened(command: CommandBuilder) -> Result<Pty> {
    let mut pty = Pty::spawn(command, 120, 36)?;
    pty.wait_for("Your turn")?;
    Ok(pty)
}

impl Pty {
    fn signal(&self, name: &str) -> Result<()> {
        let process = self.child.process_id().unwrap().to_string();
        assert!(
            Command::new("sh").args(["-c", "kill -s $0 $1", name, &process]).status()?.success()
        );
        Ok(())
    }

    fn is_raw(&self) -> bool {
        self.master.get_termios().unwrap().local_flags.bits() & libc::ICANON == 0
    }

    fn wait_for_plain_text(&mut self, text: &str) -> Result<()> {
        self.wait(|pty| pty.terminal.screen().contents().contains(text))
    }

    /// Waits for the program to end, and returns whether it succeeded.
    fn ends_restored(&mut self) -> Result<bool> {
        self.wait(|pty| {
            !pty.terminal.screen().alternate_screen() && !pty.terminal.screen().hide_cursor()
        })?;
        let status = self.child.wait()?;
        assert_eq!(self.terminal.screen().mouse_protocol_mode(), MouseProtocolMode::None);
        assert!(!self.terminal.screen().bracketed_paste() && !self.is_raw());
        assert_eq!(self.count("\x1b[?1049h"), self.count("\x1b[?1049l"), "restored once");
        assert_eq!(self.count("\x1b[6n"), 0, "the terminal is never asked for its cursor");
        Ok(status.success())
    }

    /// How often the program's threads have been switched to.
    #[cfg(target_os = "linux")]
    fn wakings(&self) -> Result<String> {
        let threads = fs::read_dir(format!("/proc/{}/task", self.child.process_id().unwrap()))?;
        let statuses = threads.map(|thread| fs::read_to_string(thread?.path().join("status")));
        let statuses = statuses.collect::<Result<String, _>>()?;
        Ok(statuses.lines().filter(|line| line.contains("ctxt_switches")).collect())
    }

    fn count(&self, sequence: &str) -> usize {
        self.transcript
            .windows(sequence.len())
            .filter(|window| *window == sequence.as_bytes())
            .count()
    }
}

#[test]
fn a_game_is_picked_from_the_gallery_and_played_to_its_end() -> Result<()> {
    let empty = tempfile::tempdir()?;
    let mut command = cfgame(&[]);
    command.cwd(empty.path());
    let mut pty = Pty::spawn(command, 80, 24)?;
    for (keys, shown) in [
        ("", "guided tour"),
        ("j\r", "Your turn as refuter"),
        ("1", "Prover's turn"),
        (" ", "a b │ ▸X◂"),
        ("2", "The word is a b, and the automaton accepts it. Prover wins."),
    ] {
        pty.press(keys)?;
        pty.wait_for(shown)?;
    }
    pty.press("q")?;
    assert!(pty.ends_restored()?);
    Ok(())
}

#[test]
fn ctrl_c_and_signals_restore_the_terminal() -> Result<()> {
    let mut pty = opened(cfgame(&["running"]))?;
    assert!(pty.is_raw());
    pty.press("\x03")?;
    assert!(pty.ends_restored()?);
    for signal in ["TERM", "INT"] {
        let mut pty = opened(cfgame(&["running"]))?;
        pty.signal(signal)?;
        assert!(!pty.ends_restored()?);
    }
    Ok(())
}

#[test]
fn a_hang_up_ends_the_program() -> Result<()> {
    let mut pty = opened(cfgame(&["running"]))?;
    pty.signal("HUP")?;
    assert!(pty.child.wait()?.signal().is_some());
    Ok(())
}

#[test]
fn comments_outlive_a_signal() -> Result<()> {
    for signal in ["HUP", "TERM"] {
        let state = tempfile::tempdir()?;
        let mut command = cfgame(&["running"]);
        command.env("XDG_STATE_HOME", state.path());
        let mut pty = opened(command.clone())?;
        pty.press("cworth keeping\r")?;
        pty.wait_for("“worth keeping”")?;
        let is_kept = || {
            let mut copies = fs::read_dir(state.path().join("cfgame")).into_iter().flatten();
            copies.any(|copy| copy.and_then(|it| it.metadata()).is_ok_and(|it| it.len() > 0))
        };
        assert!((0..6000).any(|_| is_kept() || {
            std::thread::sleep(Duration::from_millis(10));
            false
        }));
        pty.signal(signal)?;
        pty.child.wait()?;
        opened(command)?.wait_for("“worth keeping”")?;
    }
    Ok(())
}

#[test]
fn a_locale_without_utf_8_gets_ascii_and_a_dumb_terminal_no_escape_code() -> Result<()> {
    let mut command = cfgame(&["running"]);
    command.env("LANG", "en_US.UTF-8");
    command.env("LC_ALL", "de_DE.ISO-8859-1");
    assert!(opened(command.clone())?.transcript.is_ascii());
    command.env("TERM", "dumb");
    let mut pty = Pty::spawn(command, 200, 24)?;
    pty.wait_for_plain_text("cfgame play")?;
    assert_eq!(pty.count("\x1b"), 0);
    Ok(())
}

#[test]
fn reloading_goes_on_after_the_folder_is_made_anew_or_a_link_is_pointed_elsewhere() -> Result<()> {
    let root = tempfile::tempdir()?;
    let at = |path: &str| root.path().join(path);
    let make = |folder: &str, title: &str| {
        fs::create_dir_all(at(folder))?;
        fs::write(
            at(folder).join("game.ron"),
            GAME.replace("Game(", &format!("Game(title: {title:?},")),
        )
    };
    make("build/out", "first")?;
    symlink("build/out", at("link"))?;
    let mut pty = opened(cfgame(&[at("link/game.ron").to_str().unwrap()]))?;
    fs::remove_dir_all(at("build"))?;
    pty.wait_for("is gone")?;
    make("build/out", "second")?;
    pty.wait_for("second")?;
    make("other", "third")?;
    fs::remove_file(at("link"))?;
    symlink("other", at("link"))?;
    pty.wait_for("third")?;
    make("other", "fourth")?;
    pty.wait_for("fourth")
}

#[test]
fn a_long_opening_is_shown_and_can_be_stopped() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let program = "fn main() { for i in 0..4000000000 { assert i >= 0; } refuter b: bool; }";
    fs::write(folder.path().join("huge.cfp"), program)?;
    let mut command = cfgame(&["huge.cfp"]);
    command.cwd(folder.path());
    let mut pty = Pty::spawn(command, 80, 24)?;
    pty.wait_for("Opening huge.cfp")?;
    pty.press("\x1b")?;
    pty.wait_for("guided tour")?;
    pty.press("\x10")?;
    pty.wait_for("Saved the screen as cfgame.svg")?;
    assert!(fs::read_to_string(folder.path().join("cfgame.svg"))?.contains("<svg"));
    Ok(())
}

#[test]
fn ctrl_z_gives_the_terminal_back_until_the_job_goes_on() -> Result<()> {
    let mut pty = opened(shell("set -m; \"$0\" running; echo asleep; read line; fg"))?;
    pty.press("\x1a")?;
    pty.wait_for_plain_text("asleep")?;
    assert!(!pty.is_raw() && !pty.terminal.screen().alternate_screen());
    pty.press("\n")?;
    pty.wait_for("Summaries")?;
    pty.press("q")?;
    assert!(pty.ends_restored()?);
    Ok(())
}

#[test]
fn no_color_keeps_bold_and_reverse() -> Result<()> {
    let mut command = cfgame(&["running"]);
    command.env("NO_COLOR", "1");
    let pty = opened(command)?;
    let screen = pty.terminal.screen();
    let cells: Vec<_> =
        (0..36).flat_map(|row| (0..120).filter_map(move |col| screen.cell(row, col))).collect();
    assert!(
        cells
            .iter()
            .all(|cell| (cell.fgcolor(), cell.bgcolor()) == (Color::Default, Color::Default))
    );
    assert!(cells.iter().any(|cell| cell.bold()) && cells.iter().any(|cell| cell.inverse()));
    Ok(())
}

#[test]
fn the_mouse_clicks_and_can_be_given_back() -> Result<()> {
    let mut pty = opened(cfgame(&["running"]))?;
    let row = pty.terminal.screen().rows(0, 40).position(|row| row.contains("2 X → ε")).unwrap();
    pty.press(&format!("\x1b[<0;8;{}M", row + 1))?;
    pty.wait_for("The word is ε")?;
    pty.press("m")?;
    pty.wait_for("The mouse is off")?;
    assert_eq!(pty.terminal.screen().mouse_protocol_mode(), MouseProtocolMode::None);
    Ok(())
}

#[test]
fn pasted_text_is_never_taken_for_keys() -> Result<()> {
    let mut pty = opened(cfgame(&["running"]))?;
    pty.press("\x1b[200~q\x1b[201~f\x1b[200~b X\x1b[201~\r")?;
    pty.wait_for("b │ ▸X◂")
}

#[test]
fn any_size_is_survived() -> Result<()> {
    let mut pty = opened(cfgame(&["running"]))?;
    // The key comes first, since crossterm holds back one that arrives together with a resize.
    pty.press("2")?;
    pty.wait_for("The word is ε")?;
    for (cols, rows) in [(0, 0), (1, 1), (480, 154), (80, 24)] {
        pty.terminal.process(b"\x1b[2J");
        let frames = pty.count("\x1b[?25l");
        pty.master.resize(PtySize { cols, rows, ..PtySize::default() })?;
        pty.wait(|pty| pty.count("\x1b[?25l") > frames)?;
    }
    pty.wait_for("The word is ε")
}

#[test]
fn redirected_output_names_the_commands_for_pipes() -> Result<()> {
    let output = Command::new(CFGAME).arg("running").output()?;
    let message = String::from_utf8(output.stderr)?;
    assert!(message.contains("cfgame solve") && message.contains("cfgame play"), "{message}");
    assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
    Ok(())
}

#[test]
fn a_game_from_standard_input_is_played_from_the_keyboard() -> Result<()> {
    let mut pty = opened(shell(&format!("echo '{GAME}' | \"$0\" - --goal accept --as both")))?;
    pty.press("2")?;
    pty.wait_for("The word is b, and the automaton accepts it. Refuter wins.")
}

#[test]
fn a_save_by_renaming_is_reloaded_every_time() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let (path, staged) = (folder.path().join("game.ron"), folder.path().join("game.ron~"));
    fs::write(&path, GAME)?;
    let mut pty = opened(cfgame(&[path.to_str().unwrap()]))?;
    for (text, shown) in [
        (GAME.replace("a | b", "a | b b"), "Now ○ refuter wins the start, X"),
        (GAME.replace("start", "strat"), "The saved file is broken"),
        (GAME.to_owned(), "Now □ prover wins the start, X"),
    ] {
        fs::write(&staged, text)?;
        fs::rename(&staged, &path)?;
        pty.wait_for(shown)?;
    }
    Ok(())
}

#[test]
fn the_editor_gets_the_keyboard_and_the_file_name_as_it_is() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let (path, editor) =
        (folder.path().join("a b;$(touch x).ron"), folder.path().join("my editor"));
    fs::write(&path, GAME)?;
    let script = "echo \"$1 at $2\"; read title\n\
        game=$(sed \"s/Game(/Game(title: \\\"$title\\\",/\" \"$3\"); echo \"$game\" > \"$3\"";
    fs::write(&editor, script)?;
    let mut command = cfgame(&[path.to_str().unwrap()]);
    command.env("EDITOR", format!("sh '{}' --wait", editor.display()));
    command.cwd(folder.path());
    let mut pty = opened(command)?;
    pty.press("je")?;
    pty.wait_for_plain_text("--wait at +3")?;
    assert!(!pty.is_raw());
    pty.press("quite new\n")?;
    pty.wait_for("quite new")?;
    assert!(!folder.path().join("x").exists());
    pty.press("q")?;
    assert!(pty.ends_restored()?);
    Ok(())
}

#[test]
fn control_characters_in_a_file_never_reach_the_terminal() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("\x1b]0;name\x07.ron");
    fs::write(&path, GAME.replace("Game(", "Game(description: \"\\u{1b}]0;text\\u{7}\","))?;
    let pty = opened(cfgame(&[path.to_str().unwrap()]))?;
    assert_eq!((pty.count("\x1b]"), pty.count("\x07")), (0, 0));
    assert!(pty.terminal.screen().contents().contains("\\u{1b}]0;text"));
    Ok(())
}

#[test]
fn replay_opens_a_saved_play_where_it_was_left() -> Result<()> {
    let play = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/plays/version-1.play.ron");
    let mut pty = opened(cfgame(&["replay", play]))?;
    pty.wait_for("Back where we were.")
}

/// Every thread is asleep, and stays so: none is switched to over a whole interval.
#[cfg(target_os = "linux")]
#[test]
fn an_idle_explorer_never_wakes() -> Result<()> {
    let pty = opened(cfgame(&["running"]))?;
    let is_quiet = || -> Result<bool> {
        let before = pty.wakings()?;
        std::thread::sleep(Duration::from_millis(1100));
        Ok(pty.wakings()? == before)
    };
    assert!((0..20).any(|_| is_quiet().unwrap_or(false)));
    Ok(())
}
