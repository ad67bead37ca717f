//! A line of play in few words: what each move does, and why the line ends as it does.

use std::collections::BTreeSet;

use super::overview::Text;
use super::{Breach, goal, narration, words};
use crate::analysis::{Analysis, Line, LineEnd, PlayTrace, Wait, lost_part};
use crate::board::{Board, Loop, Status, Turn};
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::{Game, Goal, Player, counted};
use crate::program::{self, Machine, Variable};

/// A move is followed for this many statements to find the lines that it runs.
const MOST_STATEMENTS: usize = 5000;
const MOST_MOVES: usize = 60;
/// For finding the part of the goal that is lost.
const STEPS: u64 = 1 << 25;
const LONGEST_WORD: usize = 200;

pub(crate) struct Preview {
    pub(crate) line: Line,
    /// For each move, what it changes, or else where it leads.
    pub(crate) effects: Vec<String>,
    /// Sentences, with source and formulas between backticks.
    pub(crate) ending: Vec<String>,
    /// The events, if they show how `ensure` is broken, or else the move at which that happens.
    pub(crate) trace: Option<Text>,
    pub(crate) marked_ply: Option<usize>,
    /// The lines of a program that run again and again.
    pub(crate) repeated_lines: BTreeSet<usize>,
}

impl Preview {
    /// The best play after `option`. Where prover loses one part of her goal whatever she does, it
    /// is played for that part, since otherwise she might give up another that she could keep.
    pub(crate) fn after(
        analysis: &mut Analysis,
        turn: &Turn,
        option: Option<usize>,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let board = analysis.board().clone();
        let line = analysis.best_line_after(turn, option, MOST_MOVES, budget)?;
        let may_mislead = line.winner == Player::Refuter
            && line.end != LineEnd::Over
            && board.has_choice(Player::Prover);
        let narrowed = |part: &Budget| {
            let Some((mut analysis, turn)) = lost_part(&*board, turn, part)? else {
                return Ok(None);
            };
            let line = analysis.best_line_after(&turn, option, MOST_MOVES, part)?;
            let is_lost = line.winner == Player::Refuter;
            is_lost.then(|| Self::of(&**analysis.board(), line, part)).transpose()
        };
        let narrowed = may_mislead.then(|| budget.attempt(STEPS, narrowed)).transpose()?;
        narrowed.flatten().flatten().map_or_else(|| Self::of(&*board, line, budget), Ok)
    }

    pub(crate) fn of(board: &dyn Board, line: Line, budget: &Budget) -> Result<Self, Exhausted> {
        let meter = &mut budget.meter();
        let turns = Vec::from_iter(line.moves.iter().map(|it| &it.0).chain([&line.last]));
        let effects = (line.moves.iter().zip(&turns[1..]))
            .map(|((turn, option), next)| {
                Some(effect(turn, next)).filter(|it| *it != turn.label(*option))
            })
            .map(Option::unwrap_or_default)
            .collect();
        let (mut ending, repeated_lines) = match line.end {
            LineEnd::Over if matches!(line.last.status(), Status::Endless(_)) => {
                (vec![narration::end(&line.last)], lines_of_endless_run(&line.last, meter))
            }
            LineEnd::Over => (vec![end(&line.last)], BTreeSet::new()),
            LineEnd::Loop(closed) => {
                let reached = turns.iter().rev().take(closed.moves);
                (Vec::new(), reached.flat_map(|turn| lines_run(turn, meter)).collect())
            }
            LineEnd::Cut => {
                (vec![format!("The play goes on, and {} wins it.", line.winner)], BTreeSet::new())
            }
        };
        let first = turns[0];
        let played =
            board.ensure().filter(|_| line.winner == Player::Refuter && !is_failed(&line.last));
        let played = played.map(|_| PlayTrace::of(&line, budget)).transpose()?.flatten();
        let breach = played.map(|it| Breach::of(board, &it, first, budget)).transpose()?.flatten();
        let (mut trace, mut marked_ply) = (None, None);
        if let Some(Breach { part, how, word, ply }) = breach {
            ending = Vec::from_iter(
                line.last
                    .machine()
                    .and_then(Machine::end)
                    .map(|end| format!("Line {}: {end}", end.line)),
            );
            ending.push(format!("That breaks {part}. {how}"));
            (marked_ply, trace) = (ply.filter(|_| word.is_none()), word);
        }
        Ok(Preview { line, effects, ending, trace, marked_ply, repeated_lines })
    }
}

/// Each formula that is owed at `turn`, spelt as [`goal::owed`] does, with the most moves that it stays so.
pub(crate) fn bounds(turn: &Turn, waits: &[Wait]) -> Vec<(String, usize)> {
    let spelt = |wait: &Wait| wait.formula.spell(&|it| goal::atom(turn, it));
    waits.iter().filter_map(|wait| Some((spelt(wait), wait.from_first?))).collect()
}

/// `for ever, 1 call deeper each time`.
pub(crate) fn repetition(board: &dyn Board, closed: Loop) -> String {
    match (closed.growth, board.rules()) {
        (0, _) => "for ever".to_owned(),
        (growth, Some(_)) => format!("for ever, {} longer each time", counted(growth, "symbol")),
        (growth, None) => format!("for ever, {} deeper each time", counted(growth, "call")),
    }
}

/// Whether refuter has won whatever `ensure` says.
fn is_failed(turn: &Turn) -> bool {
    turn.machine().and_then(Machine::end).is_some_and(|end| end.winner() == Player::Refuter)
}

/// Where a word is judged, the sentence names the letter or the states that decide.
fn end(turn: &Turn) -> String {
    let is_judged = |game: &Game| game.ensure.is_none() && game.goal != Goal::Terminate;
    match turn.form().filter(|(game, _)| is_judged(game)) {
        Some((game, position)) if position.prefix().len() <= LONGEST_WORD => {
            words::ending(game, position).swap_remove(0)
        }
        _ => narration::end(turn),
    }
}

fn effect(before: &Turn, after: &Turn) -> String {
    let Some((then, now)) = before.machine().zip(after.machine()) else { return after.summary() };
    let call =
        now.frames().next().filter(|it| now.depth() != then.depth() && !it.locals.is_empty());
    let call = call.map(|it| format!("in {}: {}", it.function, Variable::list(&it.locals)));
    Some(now.changes_since(then)).filter(|it| !it.is_empty()).or(call).unwrap_or_default()
}

/// From the last move up to `turn`, in order.
fn lines_run(turn: &Turn, meter: &mut Meter) -> Vec<usize> {
    let Some(mut machine) = turn.first_machine().cloned() else { return Vec::new() };
    let mut lines = vec![machine.line()];
    while matches!(machine.status(), program::Status::Running) && lines.len() < MOST_STATEMENTS {
        if machine.step_within(meter).is_err() {
            break;
        }
        lines.push(machine.line());
    }
    lines
}

/// The run stops when it repeats itself, so its last lines are those of one pass.
fn lines_of_endless_run(turn: &Turn, meter: &mut Meter) -> BTreeSet<usize> {
    let mut lines = lines_run(turn, meter);
    let last = lines.pop().filter(|_| lines.len() + 1 < MOST_STATEMENTS);
    let pass = lines.into_iter().rev().take_while(|&line| last.is_some_and(|last| line != last));
    pass.chain(last).collect()
}
