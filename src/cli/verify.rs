//! `cfgame verify`: check a proof against a game.

mod earlier;

use std::io::Write;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::input::{GameArgs, or_print};
use super::limits::with_progress;
use super::print::text_output;
use super::{Status, even_if_unread, print_json};
use crate::arena::Arena;
use crate::certificate::{Verdict, Written, claims};
use crate::format::read_text_or_stdin;
use crate::game::Player;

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
    let unknown = || args.json.then(|| to_json(None));
    let board = args.input.board_or_print(unknown())?;
    let written = Written::read(&args.file.to_string_lossy(), &read_text_or_stdin(&args.file)?)?;
    let (budget, checking) = (args.input.limits.budget(), || "checking".to_owned());
    let of_rules = || Arena::of_rules(board.rules().expect("it is no program"));
    let arena = || board.program().cloned().map_or_else(of_rules, Arena::of_program);
    let verdict = match (&written, board.program()) {
        (_, Some(program)) if let Some(failure) = written.ignores_using(program) => Ok(failure),
        (Written::Claims(list), Some(program)) if program.ensure.is_some() => {
            Ok(list.says_nothing_of_ensure())
        }
        (Written::Claims(list), _) => {
            let game = or_print(args.input.whole(board.clone()), unknown())?;
            with_progress(&budget, checking, || claims::check(&game, list, budget.meter()))
        }
        (Written::Controller(controller), _) => {
            with_progress(&budget, checking, || controller.check(&arena(), &budget))
        }
        (Written::Blind(proof), _) => {
            with_progress(&budget, checking, || proof.check(&arena(), &budget))
        }
    };
    let (winner, size) = (written.winner(), written.size_in_words());
    let mut out = text_output();
    let is_earlier = match (&verdict, board.program()) {
        (Ok(Verdict::Fails(_)), Some(program)) => {
            let check = || earlier::holds(program, &written, &budget);
            or_print(with_progress(&budget, checking, check), unknown())?
        }
        _ => false,
    };
    if is_earlier {
        let sentence = "the earlier text of this bundled program, which has the same rules";
        let json = json!({"valid": true, "winner": winner, "failure": null, "text": "earlier"});
        even_if_unread(match args.json {
            true => print_json(&json),
            false => writeln!(out, "verified: {winner} wins {sentence}, by {size}"),
        })?;
        return Ok(Status::Answered);
    }
    even_if_unread(match &verdict {
        _ if args.json => print_json(&to_json(verdict.as_ref().ok().zip(Some(winner)))),
        Ok(Verdict::Holds) => writeln!(out, "verified: {winner} wins, by {size}"),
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
