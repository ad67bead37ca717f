//! `cfgame verify`: check a proof against a game.

use std::io::{self, Write};
use std::path::PathBuf;

use super::input::GameArgs;
use super::limits::with_progress;
use super::{Status, print_json};
use crate::explain::certificate::{Certificate, Verdict, check};
use crate::format::{from_ron_text, read_text};
use crate::game::counted;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    input: GameArgs,
    /// A certificate, as `cfgame certify` writes them
    file: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    let game = args.input.load()?;
    let certificate: Certificate =
        from_ron_text(&args.file.to_string_lossy(), &read_text(&args.file)?)?;
    let budget = args.input.limits.budget();
    let verdict = with_progress(
        &budget,
        || "checking".to_owned(),
        || check(&game, &certificate, budget.meter()),
    );
    let winner = certificate.winner;
    if args.json {
        print_json(&match &verdict {
            Ok(Verdict::Holds) => {
                serde_json::json!({"valid": true, "winner": winner, "failure": null})
            }
            Ok(Verdict::Fails(flaw)) => {
                serde_json::json!({"valid": false, "winner": null, "failure": flaw})
            }
            Err(_) => serde_json::json!({"valid": null, "winner": null, "failure": null}),
        })?;
    }
    let (status, line) = match verdict? {
        Verdict::Holds => (
            Status::Answered,
            format!("verified: {winner} wins, by {}", counted(certificate.claims.len(), "claim")),
        ),
        Verdict::Fails(flaw) => {
            (Status::Refuted, format!("not a proof that {winner} wins this game: {flaw}"))
        }
    };
    if !args.json {
        // A failure must show in the exit status even if nobody reads the line.
        let _ = writeln!(io::stdout(), "{line}");
    }
    Ok(status)
}
