//! `cfgame play`: a play line by line, for pipes and screen readers.

mod console;
mod position;

use std::sync::Arc;

use self::console::{Console, End};
use super::input::GameArgs;
use super::{Status, a_player, even_if_unread, note, one_of};
use crate::analysis::Analysis;
use crate::board::{Board, Turn};
use crate::budget::Exhausted;
use crate::explain::{advice, narration};
use crate::game::Player;
use crate::strategy::{Memory, StrategyKind};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    input: GameArgs,
    /// The side that you play; cfgame plays the other
    #[arg(long = "as", value_name = "PLAYER", value_parser = a_player(), ignore_case = true)]
    side: Player,
    /// How cfgame plays when it wins
    #[arg(long, default_value_t, value_parser = one_of(&StrategyKind::ALL), ignore_case = true)]
    strategy: StrategyKind,
    /// Stop after this many moves, of both players together
    #[arg(long, value_name = "N", default_value_t = 1000)]
    max_moves: u64,
    /// Print a line of JSON for every position
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<Status> {
    anyhow::ensure!(
        args.input.game != "-",
        "play reads your moves from standard input, so the game must be a file"
    );
    let console = Console { limits: &args.input.limits, side: args.side, json: args.json };
    let outcome = args.input.board().and_then(|board| play(board, &args, &console));
    match &outcome {
        Ok(end) => console.close(end)?,
        Err(error) if args.json && error.is::<Exhausted>() => {
            even_if_unread(console.close(&End::Limit { has_ensure: false }))?
        }
        Err(_) => {}
    }
    outcome.map(|_| Status::Answered)
}

fn play(board: Arc<dyn Board>, args: &Args, console: &Console) -> anyhow::Result<End> {
    console.say(position::heading(&*board))?;
    let mut turn = console.think(|budget| board.start(budget))?;
    let (mut analysis, mut memory) = (Analysis::new(board), None::<Memory>);
    if analysis.board().program().is_some_and(|program| program.has_blind_holes()) {
        note(narration::blindness(console.think(|budget| analysis.start_winner(budget))?));
    }
    let (mut has_handed_over, mut last_loop) = (false, None);
    loop {
        let remember = |it: &_| analysis.remember(args.strategy, &turn, memory.as_ref(), it);
        let now = memory.insert(console.think(remember)?);
        if !has_handed_over && let Some(sentence) = now.handover() {
            note(sentence);
            has_handed_over = true;
        }
        let is_at_limit = turn.ply() as u64 == args.max_moves;
        let is_asked = turn.player() == Some(console.side) && (console.json || !turn.is_forced());
        let is_shown = console.json || is_asked || !turn.is_detail();
        if is_shown {
            position::show(&mut analysis, &turn, now, (is_asked, is_at_limit), console)?;
        }
        let Some(player) = turn.player() else { return ended(turn) };
        // A play that keeps to one loop is told of it once.
        if !console.json
            && let Some(closed) = console.think(|budget| turn.closed_loop(budget))?
            && last_loop.replace(closed.winner) != Some(closed.winner)
        {
            console.say(narration::closed_loop(&turn, closed))?;
        }
        if is_at_limit {
            return Ok(End::Limit { has_ensure: analysis.board().ensure().is_some() });
        }
        let option = if is_asked {
            let Some(option) = console.ask(turn.option_count())? else { return Ok(End::Quit) };
            let after = console.values(usize::from(!console.json), |_, budget| {
                analysis.option_winner_by(now, option, budget).ok()
            });
            if now.winner() == player && after == [Some(player.opponent())] {
                console.say(narration::blunder(player.opponent()))?;
            }
            option
        } else {
            let advised =
                console.think(|it| analysis.advise(args.strategy, &turn, Some(now), it))?;
            let (option, reason) = advised.best.expect("the turn has options");
            if is_shown && !console.json {
                let played = position::placed(&turn, option);
                let reason = advice::reason(&turn, option, &reason);
                console.say(format_args!("{player} plays {played}.\n  {reason}"))?;
            }
            *now = advised.memory;
            option
        };
        turn = console.think(|budget| turn.after(option, budget))?;
    }
}

fn ended(turn: Turn) -> anyhow::Result<End> {
    match turn.outcome() {
        Some(_) => Ok(End::Over(turn)),
        None => Err(anyhow::Error::new(Exhausted::Work).context("on the way to the next choice")),
    }
}
