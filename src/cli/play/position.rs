//! One position of a play, as text or as a line of JSON.

use std::io;

use serde::Serialize;

use super::console::Console;
use crate::analysis::{Analysis, Verdict};
use crate::board::{Board, Turn};
use crate::cli::print_json;
use crate::explain::narration;
use crate::game::Player;
use crate::game::spelling::{elided, printable};
use crate::program::{Machine, Variable};
use crate::strategy::Memory;

/// Of more options, the first and the last are listed.
const MOST_LISTED: usize = 200;
const MOST_EVENTS: usize = 12;
const WIDEST_LINE: usize = 200;

/// Rules have a form and right-hand sides, and a program has a place and options.
#[derive(Serialize)]
struct Report<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    form: Option<Vec<&'a str>>,
    turn: Option<Player>,
    winner: Player,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    function: Option<&'a str>,
    moves: Vec<MoveReport<'a>>,
    /// Where letters are classes of characters, a text for those before the first non-terminal.
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum MoveReport<'a> {
    Rule {
        rhs: Vec<&'a str>,
        winner: Option<Player>,
        /// In a grammar file.
        #[serde(skip_serializing_if = "Option::is_none")]
        line: Option<usize>,
    },
    Option {
        option: String,
        winner: Option<Player>,
    },
}

/// How a grammar file was read, and the goal where the file alone does not tell it.
pub(super) fn heading(board: &dyn Board) -> String {
    let read = board.rules().and_then(|game| game.terms.as_ref().zip(game.reading()));
    let read = read.map(|(terms, reading)| format!("{}, {reading}. ", printable(terms.file())));
    read.unwrap_or_default() + &narration::aim(board)
}

/// The option, and in a grammar file where it stands.
pub(super) fn placed(turn: &Turn, option: usize) -> String {
    let place = turn.form().and_then(|(game, at)| game.place_in_grammar(at.leftmost()?, option));
    turn.label(option) + &place.map_or(String::new(), |place| format!(", at {place}"))
}

pub(super) fn show(
    analysis: &mut Analysis,
    turn: &Turn,
    memory: &Memory,
    (is_asked, is_at_limit): (bool, bool),
    console: &Console,
) -> io::Result<()> {
    let (count, winner) = (turn.option_count(), memory.winner());
    if console.json {
        // A program has a line only for a choice that is made.
        if turn.machine().is_some() && (count == 0 || is_at_limit) {
            return Ok(());
        }
        let winners =
            console.values(count, |at, it| analysis.option_winner_by(memory, at, it).ok());
        return print_json(&report(turn, winner, winners));
    }
    match (turn.machine(), turn.player()) {
        (Some(machine), _) => show_machine(machine, console)?,
        (None, Some(_)) => console.say(format_args!("\nPosition: {}", turn.summary()))?,
        (None, None) => console.say("")?,
    }
    let whose = match turn.player() {
        None => return console.say(narration::end(turn)),
        Some(player) if player == console.side => "Your move".to_owned(),
        Some(player) => format!("{player} to move"),
    };
    console.say(format_args!("{whose}; {winner} wins with best play."))?;
    let listed = (0..count).filter(|&at| is_asked && (at + 1 < MOST_LISTED || at + 1 == count));
    let listed = Vec::from_iter(listed);
    let winners = console
        .values(listed.len(), |at, it| analysis.option_winner_by(memory, listed[at], it).ok());
    let verdicts = console.values(listed.len(), |at, budget| {
        let measured =
            winners[at].and_then(|_| analysis.option_verdict(turn, listed[at], budget).ok());
        measured.or(Some(Verdict { winner: winners[at]?, distance: None }))
    });
    for (option, verdict) in listed.into_iter().zip(verdicts) {
        let gap = if option >= MOST_LISTED { "  …\n" } else { "" };
        let verdict = verdict.map_or("winner not known".to_owned(), |verdict| verdict.to_string());
        console.say(format_args!("{gap}  {}. {} ({verdict})", option + 1, placed(turn, option)))?;
    }
    Ok(())
}

fn report(turn: &Turn, winner: Player, winners: Vec<Option<Player>>) -> Report<'_> {
    let (form, machine) = (turn.form(), turn.machine());
    let moves = winners.into_iter().enumerate().map(|(at, winner)| match form {
        Some((game, position)) => {
            let rhs = game.grammar.names_of(&position.moves(game)[at]);
            MoveReport::Rule { rhs, winner, line: turn.line(at) }
        }
        None => MoveReport::Option { option: turn.label(at), winner },
    });
    Report {
        form: form.map(|(game, position)| game.grammar.names_of(&position.form())),
        turn: turn.player(),
        winner,
        line: machine.and_then(Machine::choice).map(|choice| choice.line),
        function: machine.map(|it| &*it.program().function_at(it.pc()).name),
        moves: moves.collect(),
        text: form.and_then(|(game, position)| game.text(&position.prefix_word())),
    }
}

/// The current line, and what the program knows there.
fn show_machine(machine: &Machine, console: &Console) -> io::Result<()> {
    let Some(frame) = machine.frames().next() else { return Ok(()) };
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
