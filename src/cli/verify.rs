//! `cfgame verify`: check a proof against a game.

use std::io::Write;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::input::GameArgs;
use super::limits::with_progress;
use super::print::text_output;
use super::{Status, even_if_unread, print_json};
use crate::explain::certificate::{Certificate, Verdict, check};
use crate::format::{from_ron_text, read_text_or_stdin};
use crate::game::{Player, counted};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    input: GameArgs,
    /// A certificate, as `cfgame certify` writes them, or `-` for standard input
    file: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    anyhow::ensure!(
        args.input.game != "-" || args.file.as_os_str() != "-",
        "only one of the game and the certificate can come from standard input"
    );
    let game = args.input.load_or_print(args.json.then(|| to_json(None)))?;
    let certificate: Certificate =
        from_ron_text(&args.file.to_string_lossy(), &read_text_or_stdin(&args.file)?)?;
    let budget = args.input.limits.budget();
    let checking = || check(&game, &certificate, budget.meter());
    let verdict = with_progress(&budget, || "checking".to_owned(), checking);
    let (winner, claims) = (certificate.winner, counted(certificate.claims.len(), "claim"));
    let mut out = text_output();
    even_if_unread(match &verdict {
        _ if args.json => print_json(&to_json(verdict.as_ref().ok().zip(Some(winner)))),
        Ok(Verdict::Holds) => writeln!(out, "verified: {winner} wins, by {claims}"),
        Ok(Verdict::Fails(flaw)) => {
            writeln!(out, "not a proof that {winner} wins this game: {flaw}")
        }
        Err(_) => Ok(()),
    })?;
    Ok(if verdict? == Verdict::Holds { Status::Answered } else { Status::Refuted })
}

fn to_json(verdict: Option<(&Verdict, Player)>) -> Value {
    match verdict {
        Some((Verdict::Holds, winner)) => json!({"valid": true, "winner": winner, "failure": null}),
        Some((Verdict::Fails(flaw), _)) => json!({"valid": false, "winner": null, "failure": flaw}),
        None => json!({"valid": null, "winner": null, "failure": null}),
    }
}
