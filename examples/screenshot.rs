//! Takes a picture of the real program, in a pseudo-terminal, with its own key for that.
//!
//! `cargo run --example screenshot` makes docs/screenshot.svg. Options choose another scene.

#[path = "../tests/terminal/pty.rs"]
pub mod pty;

use std::path::PathBuf;

use anyhow::Context;
use clap::Parser;
use pty::Pty;

/// Makes this program run as `cfgame`, so that the picture is always of the present source.
const AS_CFGAME: &str = "SCREENSHOT_AS_CFGAME";

/// Ctrl-p.
const SAVE_THE_SCREEN: &str = "\x10";

#[derive(Parser)]
struct Args {
    #[arg(short, long, default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/screenshot.svg"))]
    output: PathBuf,
    #[arg(long, default_value_t = 120)]
    columns: u16,
    #[arg(long, default_value_t = 36)]
    rows: u16,
    /// The keys to press, one character each
    #[arg(long, default_value = "  ")]
    keys: String,
    /// Draw on a white ground
    #[arg(long)]
    light: bool,
    /// The arguments of cfgame, with any path in full
    #[arg(last = true, default_value = "locks-bug")]
    cfgame: Vec<String>,
}

fn main() -> anyhow::Result<std::process::ExitCode> {
    if std::env::var_os(AS_CFGAME).is_some() {
        return Ok(cfgame::run(std::env::args_os()));
    }
    let args = Args::parse();
    let mut command = pty::command(std::env::current_exe()?);
    command.env(AS_CFGAME, "1");
    let folder = tempfile::tempdir()?;
    command.cwd(folder.path());
    command.args(&args.cfgame);
    command.args(["--look", if args.light { "light" } else { "dark" }]);
    let mut pty = Pty::spawn(command, args.columns, args.rows)?;
    pty.wait_for("help")?;
    for key in args.keys.chars() {
        settle(&mut pty)?;
        pty.press(&key.to_string())?;
    }
    settle(&mut pty)?;
    pty.press(SAVE_THE_SCREEN)?;
    pty.wait_for("Saved the screen")?;
    let picture = std::fs::read_dir(folder.path())?.next().context("no picture was saved")??;
    std::fs::copy(picture.path(), &args.output)?;
    Ok(std::process::ExitCode::SUCCESS)
}

/// Gives the analysis time to finish, and reads all that was drawn meanwhile.
fn settle(pty: &mut Pty) -> anyhow::Result<()> {
    std::thread::sleep(std::time::Duration::from_millis(400));
    pty.wait_for("")
}
