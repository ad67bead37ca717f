//! `cfgame export`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::ensure;

use super::Status;
use super::input::GameArgs;
use crate::format::{self, export};

#[derive(clap::Args)]
pub(super) struct Args {
    what: What,
    #[command(flatten)]
    game: GameArgs,
    #[command(flatten)]
    output: Output,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum What {
    /// The automaton, as Graphviz
    Automaton,
    /// The grammar's dependency graph, as Graphviz
    Grammar,
    /// The game as a recursion scheme, for the model checker HorSat2
    Scheme,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    args.output.spare([&args.game.game])?;
    let game = args.game.load()?;
    let text = match args.what {
        What::Automaton => export::graphs::automaton(&game),
        What::Grammar => export::graphs::grammar(&game),
        What::Scheme => export::scheme(&game),
    };
    args.output.write(&text)
}

#[derive(clap::Args)]
pub(super) struct Output {
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Output {
    fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != "-")
    }

    /// Refuses to write over a file that the command reads.
    pub(super) fn spare(&self, inputs: impl IntoIterator<Item: AsRef<Path>>) -> anyhow::Result<()> {
        let Some(output) = self.file().and_then(|path| path.canonicalize().ok()) else {
            return Ok(());
        };
        let mut inputs = inputs.into_iter().filter_map(|path| path.as_ref().canonicalize().ok());
        ensure!(!inputs.any(|input| input == output), "the output would replace the input");
        Ok(())
    }

    pub(super) fn write(&self, text: &str) -> anyhow::Result<Status> {
        match self.file() {
            Some(path) => format::write_atomically(path, text)?,
            None => io::stdout().write_all(text.as_bytes())?,
        }
        Ok(Status::Answered)
    }
}
