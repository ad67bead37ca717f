//! `cfgame certify`: write a proof of the winner.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use super::input::GameArgs;
use super::limits::with_progress;
use super::{Status, print_json};
use crate::explain::certificate;
use crate::format::write_atomically;
use crate::game::Position;
use crate::solve::{Cores, Oracle};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    input: GameArgs,
    /// Where to write the certificate
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let game = Arc::new(args.input.load()?);
    let source = std::fs::canonicalize(&args.input.game).ok();
    anyhow::ensure!(
        source.is_none() || source != std::fs::canonicalize(&args.output).ok(),
        "{} is the game itself; name another file for the certificate",
        args.output.display()
    );
    let budget = args.input.limits.budget();
    let prove = || Oracle::new(game.clone(), Cores::Two).proof(&Position::start(&game), &budget);
    let proof = with_progress(&budget, || "proving".to_owned(), prove);
    if let Ok(proof) = &proof {
        write_atomically(&args.output, certificate::write(&game, proof))?;
    }
    if args.json {
        let found = proof.as_ref().ok();
        print_json(
            &serde_json::json!({"winner": found.map(|it| it.winner), "claims": found.map(|it| it.claims.len())}),
        )?;
    }
    let proof = proof?;
    if !args.json {
        let (claims, file) = (super::count(proof.claims.len(), "claim"), args.output.display());
        writeln!(io::stdout(), "{} wins; wrote a proof of {claims} to {file}", proof.winner)?;
    }
    Ok(Status::Answered)
}
