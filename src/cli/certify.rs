//! `cfgame certify`: write a proof of the winner.

use std::io::{self, Write};
use std::sync::Arc;

use serde_json::json;

use super::input::GameArgs;
use super::limits::with_progress;
use super::output::Output;
use super::{Status, print_json};
use crate::explain::certificate;
use crate::game::{Position, counted};
use crate::solve::{Cores, Oracle};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    input: GameArgs,
    #[command(flatten)]
    output: Output,
    /// Print JSON about the file that was written
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    anyhow::ensure!(
        !args.json || args.output.file().is_some(),
        "--json needs -o FILE for the certificate"
    );
    args.output.spare([&args.input.game])?;
    let (game, budget) = (Arc::new(args.input.load()?), args.input.limits.budget());
    let prove = || Oracle::new(game.clone(), Cores::Two).proof(&Position::start(&game), &budget);
    let proof = with_progress(&budget, || "proving".to_owned(), prove);
    if args.json && proof.is_err() {
        print_json(&json!({"winner": null, "claims": null}))?;
    }
    let proof = proof?;
    args.output.write(&certificate::write(&game, &proof))?;
    if args.json {
        print_json(&json!({"winner": proof.winner, "claims": proof.claims.len()}))?;
    } else if let Some(file) = args.output.file() {
        let claims = counted(proof.claims.len(), "claim");
        writeln!(
            io::stdout(),
            "{} wins; wrote a proof of {claims} to {}",
            proof.winner,
            file.display()
        )?;
    }
    Ok(Status::Answered)
}
