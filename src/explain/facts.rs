//! What there is to say about one position of a play, for a slide.

use super::breach::Breach;
use super::goal::{owed, trace};
use super::overview::{Text, Tone};
use super::reasons::marked_word;
use crate::analysis::{Line, LineEnd, PlayTrace};
use crate::board::{Board, Turn};
use crate::budget::{Budget, Exhausted};
use crate::game::{Goal, Player};
use crate::program::Variable;

const MOST_FRAMES: usize = 3;
const MOST_EVENTS: usize = 8;

/// Each has a name, as in `("Form", "a Y")`. Where a word or a trace goes wrong stands in `⟨ ⟩`. The
/// global with the index `drawn` is left out.
pub(crate) fn facts(
    board: &dyn Board,
    turn: &Turn,
    drawn: Option<usize>,
    budget: &Budget,
) -> Result<Vec<(String, String)>, Exhausted> {
    let mut facts = Vec::new();
    let mut add = |name: &str, text: String| {
        facts.extend((!text.is_empty()).then(|| (name.to_owned(), text)))
    };
    if let Some((game, position)) = turn.form() {
        let is_lost =
            turn.outcome().is_some() && game.winner_at(position.states()) == Player::Refuter;
        match is_lost {
            true => add("Word", marked_word(game, &position.prefix_word(), &mut budget.meter())?),
            false => add("Form", game.spell_position(position)),
        }
        if game.goal != Goal::Terminate && !game.is_text() && game.has_language() {
            add("States", game.spell_states_briefly(position.states()));
        }
    }
    if let Some(machine) = turn.machine() {
        for frame in machine.frames().take(MOST_FRAMES) {
            add(&format!("In {}", frame.function), Variable::list(&frame.locals));
        }
        let mut globals = machine.globals();
        drawn.map(|index| globals.remove(index));
        add("Globals", Variable::list(&globals));
        let earlier = if machine.event_count() > MOST_EVENTS { "… " } else { "" };
        add("Events", format!("{earlier}{}", machine.events(MOST_EVENTS).join(" ")));
    }
    if turn.outcome().is_none() {
        add(
            "Prover owes",
            Vec::from_iter(owed(turn).iter().map(|it| format!("`{it}`"))).join(", "),
        );
    }
    let ending = match (board.ensure(), turn.outcome()) {
        (None, _) => None,
        (_, Some(winner)) => Some((winner, LineEnd::Over)),
        (_, None) => turn.closed_loop(budget)?.map(|closed| (closed.winner, LineEnd::Loop(closed))),
    };
    if let Some((winner, end)) = ending
        && let Some(played) =
            PlayTrace::of(&Line { winner, moves: Vec::new(), last: turn.clone(), end }, budget)?
    {
        let breach = Breach::of(board, &played, turn, budget)?;
        let word = breach
            .as_ref()
            .and_then(|it| it.word.clone())
            .or_else(|| trace(turn, played.lasso(), None));
        add("Trace", word.as_ref().map(bracketed).unwrap_or_default());
        add("It breaks", breach.map(|it| it.part).unwrap_or_default());
    }
    Ok(facts)
}

fn bracketed(text: &Text) -> String {
    let span = |(text, tone): (&str, Tone)| match tone {
        Tone::Offence => format!("⟨{text}⟩"),
        _ => text.to_owned(),
    };
    text.spans().map(span).collect()
}
