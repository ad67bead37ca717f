//! A play of a program, choice by choice.

use std::io;
use std::sync::Arc;

use serde::Serialize;

use super::console::{Console, End};
use crate::cli::print_json;
use crate::explain::program::Coach;
use crate::game::spelling::{elided, printable};
use crate::game::{Game, Player};
use crate::program::{Choice, Machine, Turn, Variable};

/// Of a choice with more options, the first and the last are listed.
const MOST_LISTED: usize = 40;
const MOST_EVENTS: usize = 12;
const WIDEST_LINE: usize = 200;

/// A choice as JSON.
#[derive(Serialize)]
struct Report<'a> {
    turn: Player,
    winner: Player,
    line: usize,
    function: &'a str,
    moves: Vec<MoveReport>,
}

#[derive(Serialize)]
struct MoveReport {
    option: String,
    winner: Option<Player>,
}

pub(super) fn play(game: Game, console: &Console) -> anyhow::Result<End> {
    let mut turn = console.think(|budget| Turn::start(&game, budget))?;
    let mut coach = Coach::new(Arc::new(game));
    while let Some(choice) = turn.choice() {
        if turn.choices_made() as u64 == console.max_moves {
            return Ok(End::Limit);
        }
        let winner = console.think(|budget| coach.winner(&turn, budget))?;
        match console.json {
            true => report(&mut coach, &turn, choice, winner, console)?,
            false => show(&mut coach, &turn, choice, winner, console)?,
        }
        let option = if choice.player == console.side {
            let Some(option) = console.ask(choice.options.len(), "option")? else {
                return Ok(End::Quit);
            };
            if !console.json
                && winner == console.side
                && console.think(|budget| coach.option_winner(&turn, option, budget))? != winner
            {
                console.say(format_args!("That throws the win away."))?;
            }
            option
        } else {
            let advice = console.think(|budget| coach.advise(&turn, budget))?;
            let advice = advice.expect("the play has not ended");
            console.say(format_args!("{} chooses: {}", choice.player, advice.reason))?;
            advice.option
        };
        turn = console.think(|budget| turn.after(coach.game(), option, budget))?;
    }
    let end = turn.end().expect("a turn is at a choice or at the end");
    show_machine(turn.machine(), console)?;
    console.say(format_args!("{end}"))?;
    Ok(End::Program(end.clone()))
}

fn report(
    coach: &mut Coach,
    turn: &Turn,
    choice: &Choice,
    winner: Player,
    console: &Console,
) -> io::Result<()> {
    let winners =
        console.values(choice.options.len(), |option, budget| match choice.player == winner {
            true => budget.check().and_then(|()| coach.option_winner(turn, option, budget)).ok(),
            false => Some(winner),
        });
    let machine = turn.machine();
    let moves = winners.into_iter().enumerate();
    let moves = moves.map(|(at, winner)| MoveReport { option: machine.option_label(at), winner });
    let function = &machine.program().function_at(machine.pc()).name;
    print_json(&Report {
        turn: choice.player,
        winner,
        line: choice.line,
        function,
        moves: moves.collect(),
    })
}

fn show(
    coach: &mut Coach,
    turn: &Turn,
    choice: &Choice,
    winner: Player,
    console: &Console,
) -> io::Result<()> {
    show_machine(turn.machine(), console)?;
    console.say(format_args!(
        "{}; {winner} wins with best play.",
        console.whose_move(choice.player)
    ))?;
    if choice.player != console.side {
        return Ok(());
    }
    let count = choice.options.len();
    let listed: Vec<_> = (0..count)
        .take(MOST_LISTED - 1)
        .chain((count >= MOST_LISTED).then_some(count - 1))
        .collect();
    let verdicts = console
        .values(listed.len(), |at, budget| coach.option_verdict(turn, listed[at], budget).ok());
    for (option, verdict) in listed.into_iter().zip(verdicts) {
        if option >= MOST_LISTED {
            console.say(format_args!("  …"))?;
        }
        let verdict = verdict.map_or("winner not known".to_owned(), |verdict| verdict.to_string());
        console.say(format_args!(
            "  {}. {} ({verdict})",
            option + 1,
            turn.machine().option_label(option)
        ))?;
    }
    Ok(())
}

/// The current line, and what the program knows there.
fn show_machine(machine: &Machine, console: &Console) -> io::Result<()> {
    let (Some(frame), false) = (machine.frames().next(), console.json) else { return Ok(()) };
    let source = machine.program().text().lines().nth(frame.line - 1).unwrap_or_default();
    let source = elided(&printable(&source.trim().replace('\t', " ")), WIDEST_LINE).to_string();
    let depth = if machine.depth() > 1 {
        format!(", {} calls deep", machine.depth())
    } else {
        String::new()
    };
    console.say(format_args!("\nLine {}, in {}{depth}: {source}", frame.line, frame.function))?;
    let earlier = if machine.event_count() > MOST_EVENTS { "… " } else { "" };
    let events = earlier.to_owned() + &machine.events(MOST_EVENTS).join(" ");
    for (label, text) in [
        ("Locals", Variable::list(&frame.locals)),
        ("Globals", Variable::list(&machine.globals())),
        ("Events", events),
    ] {
        if !text.is_empty() {
            console.say(format_args!("  {label}: {text}"))?;
        }
    }
    Ok(())
}
