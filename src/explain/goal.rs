//! What each player is after, and the formulas and traces of `ensure` in the author's names.

use super::overview::{Text, Tone};
use crate::board::{Board, Turn};
use crate::game::ensure::{Atom, Event, Ltl, Moment, Notation, Requirement};
use crate::game::spelling::printable;
use crate::game::{Game, Goal, Letter, Pattern, Symbol, elided, listed};
use crate::omega::Lasso;

/// A longer pattern would bury the sentence that quotes it.
const LONGEST_PATTERN_QUOTED: usize = 72;
const LONGEST_FORMULA: usize = 160;
const MOST_QUOTED: usize = 4;
/// Of a long trace, this many moments are shown around each place that matters.
const MOMENTS_AROUND: usize = 8;

/// How the game is won, in sentences.
pub(crate) fn goal(board: &dyn Board) -> Vec<String> {
    let finite = match (board.rules(), board.program().and_then(|it| it.language())) {
        (None, Some(_)) => {
            "Refuter wins if she gets the program to fail, or to emit what it must not.".to_owned()
        }
        (None, None) => "Refuter wins if she gets the program to fail.".to_owned(),
        (Some(game), _) if game.aim.is_none() && game.goal == Goal::Terminate => {
            "Refuter wins by ending the play.".to_owned()
        }
        (Some(game), _) => format!("Refuter wins by ending the play in {}.", refuters_word(game)),
    };
    match requirements(board) {
        Some(owed) => {
            vec![format!("Every play, endless or not, must meet {owed}, or refuter wins.")]
        }
        None => vec![finite, "Prover wins every other play, also one that never ends.".to_owned()],
    }
}

/// The first few requirements of `ensure`, as a list in a sentence.
pub(crate) fn requirements(board: &dyn Board) -> Option<String> {
    let all = board.ensure()?.requirements.iter().map(requirement);
    Some(listed(all, MOST_QUOTED, "and", "more"))
}

/// A formula in backticks, or the kind of automaton.
pub(crate) fn requirement(requirement: &Requirement) -> String {
    match requirement.notation {
        Notation::Ltl => format!("`{}`", elided(&printable(&requirement.text), LONGEST_FORMULA)),
        Notation::Hoa => "the HOA automaton".to_owned(),
        Notation::Parity => "the parity automaton".to_owned(),
        Notation::Buchi => "the Büchi automaton".to_owned(),
    }
}

/// A formula about the board of `turn`, in backticks.
pub(super) fn quoted(turn: &Turn, formula: &Ltl) -> String {
    format!("`{}`", elided(&formula.spell(&|it| atom(turn, it)), LONGEST_FORMULA))
}

/// What prover owes at `turn` beyond what she always owes: `F grant`, or `state q1`.
pub(crate) fn owed(turn: &Turn) -> Vec<String> {
    let owed = turn.in_arena().map(|(arena, here)| arena.owed(here)).unwrap_or_default();
    owed.iter().map(|owed| owed.spell(&|it| atom(turn, it))).collect()
}

/// As the file has it.
pub(crate) fn event_name(turn: &Turn, event: Event) -> Option<String> {
    let own = |name: &str| match (turn.form(), turn.machine()) {
        (Some((game, _)), _) => game.grammar.symbol(name).is_some(),
        (_, machine) => machine.is_some_and(|it| it.program().events.contains(name)),
    };
    let builtin = |name: &str| Some(format!("{}{name}", if own(name) { "$" } else { "" }));
    match (event, turn.form()) {
        (Event::None, _) => None,
        (Event::Letter(it), Some((game, _))) => {
            Some(game.grammar.name(Symbol::Letter(it)).to_owned())
        }
        (Event::Letter(it), None) => Some(turn.machine()?.program().events[it.index()].clone()),
        (Event::Ended, _) => builtin("ended"),
        (Event::Idle, _) => builtin("idle"),
    }
}

fn letter(turn: &Turn, letter: Letter) -> String {
    match turn.form() {
        Some((game, _)) => game.spell(Symbol::Letter(letter)).into_owned(),
        None => event_name(turn, Event::Letter(letter)).unwrap_or_default(),
    }
}

pub(crate) fn atom(turn: &Turn, atom: Atom) -> String {
    match atom {
        Atom::Letter(it) => Some(letter(turn, it)),
        Atom::Condition(at) => turn.machine().map(|it| {
            let text = printable(&it.program().conditions[at].text);
            let is_name = text.chars().all(|c| c.is_alphanumeric() || "_[]".contains(c));
            if is_name { text.into_owned() } else { format!("{{{text}}}") }
        }),
        Atom::Ended => event_name(turn, Event::Ended),
        Atom::Idle => event_name(turn, Event::Idle),
    }
    .unwrap_or_default()
}

/// The moment's event; `None` if only conditions change.
pub(crate) fn event(turn: &Turn, moment: &Moment) -> Option<String> {
    match moment.event {
        Event::Letter(it) => Some(letter(turn, it)),
        other => event_name(turn, other),
    }
}

/// The events as `stem (loop) for ever`, with the moment `mark` as the offence. `None` if that moment has
/// no event, or if the trace has no letter.
pub(crate) fn trace(
    turn: &Turn,
    Lasso { stem, cycle }: Lasso,
    mark: Option<usize>,
) -> Option<Text> {
    let moments = Vec::from_iter(stem.iter().chain(cycle));
    let has_letter = moments.iter().any(|it| matches!(it.event, Event::Letter(_)));
    if !has_letter || mark.is_some_and(|at| moments[at].event == Event::None) {
        return None;
    }
    let places = [Some(0), Some(stem.len()), Some(moments.len()), mark];
    let is_shown = |at: usize| places.iter().flatten().any(|it| it.abs_diff(at) <= MOMENTS_AROUND);
    let spell = |mut text: Text, moments: &[Moment], first: usize| {
        let mut gap = "";
        for (at, moment) in (first..).zip(moments) {
            let name = match is_shown(at) {
                true => event(turn, moment),
                false => is_shown(at - 1).then(|| "…".to_owned()),
            };
            if let Some(name) = name {
                let tone = if mark == Some(at) { Tone::Offence } else { Tone::Plain };
                (text, gap) = (text.plain(gap).with(name, tone), " ");
            }
        }
        text
    };
    let (before, repeated) =
        (spell(Text::default(), stem, 0), spell(Text::default(), cycle, stem.len()));
    let gap = if before.is_empty() { "" } else { " " };
    Some(match repeated.is_empty() {
        true => before.with(", and then no event", Tone::Faint),
        false => {
            before.plain(gap).with("(", Tone::Faint).then(repeated).with(") for ever", Tone::Faint)
        }
    })
}

/// What refuter wins with, as in `a word that the automaton rejects`.
pub(super) fn refuters_word(game: &Game) -> String {
    match (game.aim.as_deref(), game.goal) {
        (Some(aim), _) => aim.to_owned(),
        (None, Goal::Terminate) if game.is_text() => "a text".to_owned(),
        (None, Goal::Terminate) => "a word".to_owned(),
        (None, goal) => word_that(game, goal == Goal::Accept),
    }
}

/// The words that the automaton accepts, or the others, by the pattern if it can be quoted.
pub(super) fn word_that(game: &Game, is_accepted: bool) -> String {
    let pattern = game.pattern.as_ref().map(|pattern| match pattern {
        Pattern::Regex(text) => (is_accepted, text),
        Pattern::Avoid(text) => (!is_accepted, text),
    });
    let pattern = pattern
        .map(|(matches, text)| (matches, Vec::from_iter(text.split_whitespace()).join(" ")))
        .filter(|(_, text)| (1..=LONGEST_PATTERN_QUOTED).contains(&text.chars().count()));
    match (pattern, is_accepted) {
        (Some((true, text)), _) => format!("a word that matches `{}`", printable(&text)),
        (Some((false, text)), _) => format!("a word that does not match `{}`", printable(&text)),
        (None, true) => "a word that the automaton accepts".to_owned(),
        (None, false) => "a word that the automaton rejects".to_owned(),
    }
}
