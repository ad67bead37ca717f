//! Pieces of text that several panes share.

use std::borrow::Cow;

use num_bigint::BigUint;

use crate::board::{Board, Turn};
use crate::explain::goal;
use crate::explain::narration::aim;
use crate::game::spelling::elided;
use crate::game::{Game, NonTerminal, Pattern, Player, StateSet, Symbol, counted, spell_number};
use crate::session::{Answer, Description, Exercise, Session, Value};
use crate::strategy::Distance;
use crate::tui::pictures;
use crate::tui::row::Row;
use crate::tui::theme::{Ink, Theme, ascii_cell, badge};

/// No row shows more of a form than this many symbols, so none is built longer.
const LONGEST_FORM: usize = 200;
/// A helper's name says the same as its rules.
const WIDEST_HELPER: usize = 16;
const MOST_CHANGES: usize = 6;

pub(in crate::tui) fn symbol_ink(game: &Game, symbol: Symbol) -> Ink {
    symbol.non_terminal().map_or(Ink::Plain, |x| Ink::Of(game.grammar.owner(x)))
}

pub(in crate::tui) fn non_terminal(theme: Theme, game: &Game, x: NonTerminal) -> Row {
    theme.row().with(game.spell_non_terminal(x), Ink::Of(game.grammar.owner(x)))
}

/// `○ X`.
pub(in crate::tui) fn owned(theme: Theme, game: &Game, x: NonTerminal) -> Row {
    let owner = game.grammar.owner(x);
    theme.row().with(badge(owner), Ink::Of(owner)).plain(" ").then(non_terminal(theme, game, x))
}

pub(in crate::tui) fn form(theme: Theme, game: &Game, symbols: &[Symbol]) -> Row {
    let is_text = game.is_text();
    let is_one_string = |a: &Symbol, b: &Symbol| is_text && a.letter().and(b.letter()).is_some();
    let spelt = |run: &[Symbol]| theme.row().with(game.spell_form(run), symbol_ink(game, run[0]));
    let shown = symbols[..symbols.len().min(LONGEST_FORM)].chunk_by(is_one_string).map(spelt);
    let row = shown.reduce(|row, next| row.plain(" ").then(next)).unwrap_or(theme.row().plain("ε"));
    row.when(symbols.len() > LONGEST_FORM, |row| {
        row.faint(format!(" … {} more", symbols.len() - LONGEST_FORM))
    })
}

/// `a Y`, or what the author of a grammar wrote for it.
pub(in crate::tui) fn right_side(theme: Theme, game: &Game, x: NonTerminal, rule: usize) -> Row {
    let symbols = &game.grammar.rules(x)[rule];
    let written = game.syntax().map(|_| game.spell_right_side(x, rule));
    match written {
        Some(Cow::Borrowed(written)) => theme.row().plain(elided(written, 8 * LONGEST_FORM)),
        _ => form(theme, game, symbols),
    }
}

/// Adds `line 12`, the line of a rule in a grammar file.
pub(in crate::tui) fn with_line(row: Row, game: &Game, x: NonTerminal, rule: usize) -> Row {
    let line = game.syntax().and_then(|_| game.line(x, Some(rule)));
    line.into_iter().fold(row, |row, line| row.faint(format!("  line {line}")))
}

/// `X → a Y`.
pub(in crate::tui) fn rule(theme: Theme, game: &Game, x: NonTerminal, rule: usize) -> Row {
    let left = non_terminal(theme, game, x).when(game.is_helper(x), |it| it.clip(WIDEST_HELPER));
    left.faint(" → ").then(right_side(theme, game, x, rule))
}

/// A move as its author wrote it. A block has its line, since two blocks can read alike.
pub(in crate::tui) fn option(theme: Theme, turn: &Turn, option: usize) -> Row {
    if let Some((game, x)) = turn.form().and_then(|(game, it)| Some((game, it.leftmost()?))) {
        return with_line(rule(theme, game, x, option), game, x, option);
    }
    let label = turn.label(option);
    let line = turn.line(option).filter(|_| label.starts_with('{'));
    theme.row().plain(label).faint(line.map_or(String::new(), |line| format!(" line {line}")))
}

/// As many of `pieces` to a row as fit, with `gap` between them.
pub(in crate::tui) fn flowing(
    pieces: impl Iterator<Item = Row>,
    gap: &str,
    width: usize,
) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    for piece in pieces {
        match rows.pop_if(|last| last.width() + gap.len() + piece.width() <= width) {
            Some(last) => rows.push(last.faint(gap).then(piece)),
            None => rows.extend(piece.wrap(width, 2)),
        }
    }
    rows
}

/// A block of rows in the middle of `width`.
pub(in crate::tui) fn centred(rows: Vec<Row>, width: usize) -> Vec<Row> {
    let margin = width.saturating_sub(rows.iter().map(Row::width).max().unwrap_or(0)) / 2;
    rows.into_iter().map(|row| row.indented(margin)).collect()
}

/// `○ X → a Y | ε` in at most `most` rows, which break between rules where they can.
pub(in crate::tui) fn definition(
    theme: Theme,
    game: &Game,
    x: NonTerminal,
    width: usize,
    most: usize,
) -> Vec<Row> {
    const INDENT: usize = 4;
    let mut rows = vec![owned(theme, game, x).faint(" →")];
    for at in 0..game.grammar.rules(x).len() {
        let spelt = theme
            .row()
            .faint(if at == 0 { " " } else { " | " })
            .then(right_side(theme, game, x, at));
        let is_full = rows.len() >= most;
        let last = rows.pop_if(|last| at == 0 || is_full || last.width() + spelt.width() <= width);
        let row = last.unwrap_or(theme.row().pad_to(INDENT - 1)).then(spelt);
        let overflows = is_full && row.width() > width;
        rows.extend(row.wrap_within(width, INDENT + 2, most.saturating_sub(rows.len())));
        if overflows {
            break;
        }
    }
    rows
}

/// `{q0, q1}`, or as many as fit in `width` and a count of the rest.
pub(in crate::tui) fn states(theme: Theme, game: &Game, states: &StateSet, width: usize) -> Row {
    let mut row = theme.row().plain("{");
    for (shown, state) in states.iter().enumerate() {
        let name = theme
            .row()
            .plain(if shown == 0 { "" } else { ", " })
            .with(game.spell_state(state), Ink::Lit);
        let left = states.len() - shown;
        if shown > 0 && row.width() + name.width() + if left > 1 { 14 } else { 1 } > width {
            return row.faint(format!(" and {left} more")).plain("}");
        }
        row = row.then(name);
    }
    row.plain("}")
}

/// The value, or a row that says why there is none.
pub(in crate::tui) fn known<T>(theme: Theme, answer: Answer<T>) -> Result<T, Row> {
    match answer {
        Answer::Known(value) => Ok(value),
        Answer::Pending => Err(theme.row().faint("not known yet…")),
        Answer::OverBudget(why) => Err(theme.row().faint(format!("not known: {why}"))),
    }
}

/// `○ refuter wins`.
pub(in crate::tui) fn wins(theme: Theme, winner: Player) -> Row {
    theme.row().player(winner).with(" wins", Ink::Of(winner))
}

/// `○ refuter wins in 3`, as far as that is known, counted from `moves_before` moves earlier.
pub(in crate::tui) fn value(theme: Theme, value: &Value, moves_before: u32) -> Row {
    let winner = match value.winner.get() {
        Answer::Known(&winner) => winner,
        Answer::Pending => return theme.row().faint("winner not known yet…"),
        Answer::OverBudget(_) => return theme.row().faint("winner over budget"),
    };
    verdict(theme, winner, value.distance(), moves_before)
}

pub(in crate::tui) fn verdict(
    theme: Theme,
    winner: Player,
    distance: Option<&Distance>,
    moves_before: u32,
) -> Row {
    let distance = distance.map(|it| match (&it.moves + moves_before, it.exact) {
        (moves, _) if moves == BigUint::ZERO => String::new(),
        (moves, true) => format!(" in {}", spell_number(&moves)),
        (moves, false) => format!(" in at most {}", spell_number(&moves)),
    });
    wins(theme, winner).with(distance.unwrap_or_default(), Ink::Of(winner))
}

/// Which winners the edits, or the last saving of the file, have changed.
pub(in crate::tui) fn changes(theme: Theme, session: &Session) -> Option<Row> {
    let changes = session.changes()?;
    let mut row = theme.row();
    for winner in [Player::Refuter, Player::Prover] {
        let won = changes.non_terminals.iter().filter(|change| change.1 == winner);
        let won = won.filter(|&&(x, _)| !session.game().is_helper(x));
        let names = won.map(|&(x, _)| session.game().spell_non_terminal(x));
        let mut names: Vec<_> = (changes.start == Some(winner))
            .then(|| "the start".into())
            .into_iter()
            .chain(names)
            .collect();
        if names.len() > MOST_CHANGES {
            let more = names.split_off(MOST_CHANGES).len();
            names.push(format!("{more} more").into());
        }
        if !names.is_empty() {
            row = row
                .plain("Now ")
                .then(wins(theme, winner).bold())
                .plain(format!(" {}. ", names.join(", ")));
        }
    }
    Some(match (changes.is_partial, row.width()) {
        (true, _) => row.faint("Not every winner is known yet."),
        (false, 0) => row.plain("No winner has changed."),
        (false, _) => row,
    })
}

/// Adds a sentence in which pieces of source stand between backticks.
pub(in crate::tui) fn quoting(row: Row, sentence: &str) -> Row {
    if sentence.matches('`').count() % 2 == 1 {
        return row.plain(sentence);
    }
    let inks = [Ink::Plain, Ink::Strong].into_iter().cycle();
    sentence.split('`').zip(inks).fold(row, |row, (piece, ink)| row.with(piece, ink))
}

/// An error or warning that quotes the source. Its quotations keep their columns.
pub(in crate::tui) fn diagnostic(theme: Theme, text: &str, width: usize) -> Vec<Row> {
    let rows = |line: &str| match line {
        _ if line.starts_with("error") => theme.row().with(line, Ink::Alert).wrap(width, 2),
        _ if line.starts_with("warning") => theme.row().with(line, Ink::Lit).wrap(width, 2),
        _ if line.trim_start().starts_with('=') => theme.row().plain(line).wrap(width, 4),
        _ => vec![theme.row().plain(line)],
    };
    text.lines().flat_map(rows).collect()
}

pub(in crate::tui) fn exercise(theme: Theme, exercise: Exercise, width: usize) -> Vec<Row> {
    let task = exercise.task.split_whitespace().collect::<Vec<_>>().join(" ");
    quoting(theme.row().with(format!("{}: ", exercise.heading), Ink::Lit), &task).wrap(width, 0)
}

/// A game's title, description, goal and size.
pub(in crate::tui) fn described(
    theme: Theme,
    title: &str,
    board: &dyn Board,
    hides_solution: bool,
    width: usize,
) -> Vec<Row> {
    let description = Description::of(board);
    let text = |text: &str| {
        text.lines().flat_map(|line| quoting(theme.row(), line).wrap(width, 0)).collect()
    };
    let paragraphs: [Vec<Row>; 4] = [
        theme.row().with(title, Ink::Strong).wrap(width, 0),
        text(description.introduction),
        description.exercise.map_or(Vec::new(), |it| exercise(theme, it, width)),
        text(if hides_solution && description.is_puzzle() { "" } else { description.rest }),
    ];
    let paragraphs = paragraphs.into_iter().filter(|rows| !rows.is_empty());
    let mut rows: Vec<_> =
        paragraphs.flat_map(|rows| rows.into_iter().chain([theme.row()])).collect();
    for requirement in board.ensure().iter().flat_map(|it| &it.requirements).take(LONGEST_FORM) {
        let row = quoting(theme.row().faint("ensure").pad_to(10), &goal::requirement(requirement));
        rows.extend(row.wrap(width, 10));
    }
    let Some(game) = board.rules() else { return rows };
    let language = match &game.pattern {
        Some(Pattern::Regex(regex)) => regex.clone(),
        Some(Pattern::Avoid(regex)) => format!("all words but {regex}"),
        None => format!("an automaton with {}", counted(game.automaton.state_count(), "state")),
    };
    let facts = [
        ("goal", theme.row().plain(aim(board))),
        ("language", theme.row().plain(language.split_whitespace().collect::<Vec<_>>().join(" "))),
        ("start", form(theme, game, &game.start)),
    ];
    for (label, fact) in facts {
        rows.extend(theme.row().faint(label).pad_to(10).then(fact).wrap_within(width, 10, 6));
    }
    rows
}

/// A picture in the theme's inks. In ASCII each character keeps its cell.
pub(in crate::tui) fn picture(theme: Theme, rows: Vec<pictures::Row>) -> Vec<Row> {
    let add = |row: Row, (text, ink): (String, pictures::Ink)| {
        let ink = match ink {
            pictures::Ink::Plain => Ink::Plain,
            pictures::Ink::Strong => Ink::Strong,
            pictures::Ink::Border => Ink::Border,
            pictures::Ink::Proposed => Ink::Accent,
            pictures::Ink::Faint => Ink::Faint,
            pictures::Ink::Lit => Ink::Lit,
            pictures::Ink::Refuter => Ink::Of(Player::Refuter),
            pictures::Ink::Prover => Ink::Of(Player::Prover),
        };
        let cell = |c| if theme.ascii { ascii_cell(c).unwrap_or('?') } else { c };
        row.with(text.chars().map(cell).collect::<String>(), ink)
    };
    rows.into_iter().map(|runs| runs.into_iter().fold(theme.row(), add)).collect()
}
