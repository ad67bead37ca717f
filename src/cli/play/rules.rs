//! A play of a game file or a grammar, rule by rule.

use std::io;

use serde::Serialize;

use super::console::{Console, End};
use crate::cli::{note, print_json};
use crate::game::spelling::printable;
use crate::game::{Game, NonTerminal, Player};
use crate::strategy::{Play, StrategyKind};

/// A position as JSON.
#[derive(Serialize)]
struct Report<'a> {
    form: Vec<&'a str>,
    turn: Option<Player>,
    winner: Player,
    moves: Vec<MoveReport<'a>>,
    /// Where letters are classes of characters, a text for those before the first non-terminal.
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
}

#[derive(Serialize)]
struct MoveReport<'a> {
    rhs: Vec<&'a str>,
    winner: Option<Player>,
    /// In a grammar file.
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
}

pub(super) fn play(game: &Game, strategy: StrategyKind, console: &Console) -> anyhow::Result<End> {
    if let Some((terms, syntax)) = game.terms.as_ref().zip(game.syntax()) {
        let aim =
            game.aim.as_deref().map_or(String::new(), |aim| format!(" Refuter wins with {aim}."));
        console.say(format_args!("{}, read as {syntax}.{aim}", printable(terms.file())))?;
    }
    let (mut play, mut made, mut has_handed_over) = (Play::new(game, strategy), 0, false);
    loop {
        let winner = console.think(|budget| play.winner(budget))?;
        let (leftmost, turn) = (play.position().leftmost(), play.turn());
        // Lowering a grammar file makes many moves without a choice, which nobody wants to type.
        let is_forced =
            !console.json && game.syntax().is_some() && play.position().moves(game).len() == 1;
        let is_asked = turn == Some(console.side) && !is_forced;
        let is_listed = console.json || is_asked;
        let count = if is_listed { play.position().moves(game).len() } else { 0 };
        let values = console.values(count, |rule, budget| play.move_winner(rule, budget).ok());
        // The next position shows which character of a class was picked.
        let is_shown = is_listed || !(is_forced || leftmost.is_some_and(|x| game.is_class(x)));
        if is_shown {
            show(game, &play, winner, &values, console)?;
        }
        if !has_handed_over && let Some(sentence) = play.handover() {
            note(sentence);
            has_handed_over = true;
        }
        let Some((x, turn)) = leftmost.zip(turn) else { return Ok(End::Word(winner)) };
        if made == console.max_moves {
            return Ok(End::Limit);
        }
        if is_asked {
            let Some(rule) = console.ask(count, "rule")? else { return Ok(End::Quit) };
            play.make_move(rule)?;
            if winner == turn && values[rule] == Some(turn.opponent()) {
                console.say(format_args!("That throws the win away."))?;
            }
        } else if let Some(made) = console.think(|budget| play.strategy_move(budget))?
            && is_shown
        {
            console.say(format_args!(
                "{turn} plays {}.\n  {}",
                placed(game, x, made.rule),
                made.reason
            ))?;
        }
        made += 1;
    }
}

/// The rule, and in a grammar file where it stands.
fn placed(game: &Game, x: NonTerminal, rule: usize) -> String {
    let place = game.place_in_grammar(x, rule);
    game.spell_rule(x, rule) + &place.map_or(String::new(), |place| format!(", at {place}"))
}

fn show(
    game: &Game,
    play: &Play,
    winner: Player,
    values: &[Option<Player>],
    console: &Console,
) -> io::Result<()> {
    let position = play.position();
    if console.json {
        let line = |rule| game.syntax().and_then(|_| game.line(position.leftmost()?, Some(rule)));
        let moves = play.moves().into_iter().zip(values).enumerate();
        let moves =
            moves.map(|(rule, (rhs, &winner))| MoveReport { rhs, winner, line: line(rule) });
        let (moves, text) = (moves.collect(), game.text(&position.prefix_word()));
        return print_json(&Report { form: play.form(), turn: play.turn(), winner, moves, text });
    }
    let form = game.spell_position(position);
    let Some((x, turn)) = position.leftmost().zip(play.turn()) else {
        let word = if game.is_text() { game.spell_word(&position.prefix_word()) } else { form };
        let fate = match game.aim.as_deref() {
            Some(aim) if winner == Player::Refuter => aim.to_owned(),
            Some(aim) => format!("not {aim}"),
            None if game.automaton.accepts(position.states()) => "accepted".to_owned(),
            None => "rejected".to_owned(),
        };
        return console.say(format_args!("\nThe word {word} is {fate}."));
    };
    let whose = console.whose_move(turn);
    console.say(format_args!("\nPosition: {form}\n{whose}; {winner} wins with best play."))?;
    for (rule, value) in values.iter().enumerate() {
        let value = value.map_or("winner not known".to_owned(), |winner| format!("{winner} wins"));
        console.say(format_args!("  {}. {} ({value})", rule + 1, placed(game, x, rule)))?;
    }
    Ok(())
}
