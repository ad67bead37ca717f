//! `cfgame certify`: write a proof of the winner.

use std::io::Write;

use serde_json::json;

use super::input::GameArgs;
use super::limits::with_progress;
use super::output::Output;
use super::print::text_output;
use super::{Status, even_if_unread, print_json};
use crate::game::counted;
use crate::game::spelling::printable;
use crate::library::Certified;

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
    args.output.spare_game(&args.input)?;
    let unknown = args.json.then(|| json!({"winner": null, "claims": null}));
    let (board, budget) =
        (args.input.board_or_print(unknown.as_ref())?, args.input.limits.budget());
    let certified =
        with_progress(&budget, || "proving".to_owned(), || Certified::of(&*board, &budget));
    if let Some(unknown) = unknown.filter(|_| certified.is_err()) {
        even_if_unread(print_json(&unknown))?;
    }
    let Certified { winner, size, unit, text } = certified?;
    args.output.write(&text)?;
    if args.json {
        print_json(&json!({"winner": winner, "claims": size}))?;
    } else if let Some(file) = args.output.file() {
        let (claims, file) = (counted(size, unit), file.to_string_lossy());
        writeln!(
            text_output(),
            "{winner} wins; wrote a proof of {claims} to {}",
            printable(&file)
        )?;
    }
    Ok(Status::Answered)
}
