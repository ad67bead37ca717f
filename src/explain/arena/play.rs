//! One play as a table of moves or as a row of boards, and what the loser's other moves come to.

use std::ops::Range;

use super::boards::Grid;
use super::moves::{Move, is_one_move, moves};
use crate::analysis::{Analysis, Line, LineEnd};
use crate::board::Turn;
use crate::budget::{Budget, Exhausted};
use crate::explain::overview::{Block, Row, Table, Text, Tone};
use crate::explain::preview::repetition;
use crate::explain::words::unit;
use crate::game::{Player, capitalised, counted, elided};
use crate::program::{Machine, Variable};

const MOST_MOVES_SHOWN: usize = 14;
const LONGEST_LABEL: usize = 40;
const MOST_BOARDS: usize = 24;
/// More choices than one move has, as a rule.
const CHOICES_IN_MOVE: usize = 4;
const MOST_DEFENCES_TRIED: usize = 24;
const MOST_DEFENCES_SHOWN: usize = 6;
const MOST_DEFENCES_DRAWN: usize = 2;
const MOST_OPTIONS_JUDGED: usize = 64;
/// How far the play after another defence is followed.
const MOST_CHOICES_ASIDE: usize = 100;
/// The effort for the remarks on the winner's moves, and for the other defences.
const STEPS: u64 = 1 << 25;

/// How a play is told.
pub(super) struct PlayTable<'a> {
    pub(super) line: &'a Line,
    pub(super) is_full: bool,
    /// Whether a move of the winner's is remarked on if no other wins.
    pub(super) is_judged: bool,
    /// If there are any, these globals are shown after each move instead of all that has changed.
    pub(super) watched: Vec<String>,
    /// The ply of the move at which the play goes wrong.
    pub(super) marked: Option<usize>,
}

impl PlayTable<'_> {
    /// What is drawn, if the play is told in pictures.
    fn board(&self) -> Option<Grid> {
        let is_short = self.line.end == LineEnd::Over && self.line.moves.len() <= MOST_BOARDS;
        Grid::changed_by(&moves(self.line, 0..if is_short { self.line.moves.len() } else { 0 }))
    }

    pub(super) fn is_drawn(&self) -> bool {
        self.board().is_some()
    }

    pub(super) fn section(
        &self,
        heading: &str,
        analysis: &mut Analysis,
        budget: &Budget,
    ) -> Result<Vec<Block>, Exhausted> {
        let (line, count) = (self.line, self.line.moves.len());
        let heading = match line.end {
            _ if count == 0 => return Ok(Vec::new()),
            LineEnd::Cut => Block::prose(format!("{heading}, as far as it was followed:")),
            _ => Block::prose(format!("{heading}:")),
        };
        let mut blocks = vec![heading];
        blocks.extend(self.board().map(|board| board.pictures(&moves(line, 0..count))));
        if blocks.len() > 1 && !self.is_full {
            return Ok(blocks);
        }
        let (judging, board) = (budget.part(), analysis.board().clone());
        let mut rows = |choices, most| self.rows(choices, most, analysis, &judging);
        let rows = match line.end {
            LineEnd::Loop(closed) => {
                let mut all = rows(0..count - closed.moves, MOST_MOVES_SHOWN / 2)?;
                let then = if all.is_empty() { "" } else { "then " };
                let heading =
                    Text::of(format!("{then}{}", repetition(&*board, closed)), Tone::Strong);
                let state =
                    line.last.machine().filter(|_| closed.growth == 0).map(|_| line.last.summary());
                let state = state.filter(|it| !it.is_empty());
                let state =
                    state.map(|it| format!(", each time from {}", elided(&it, 2 * LONGEST_LABEL)));
                let heading = heading.with(state.unwrap_or_default(), Tone::Faint).plain(":");
                all.push(Row::from([Text::default(), heading]));
                all.extend(rows(count - closed.moves..count, MOST_MOVES_SHOWN)?);
                all
            }
            _ => rows(0..count, MOST_MOVES_SHOWN)?,
        };
        blocks.push(Block::Table(Table { rows, left_out: 0 }));
        Ok(blocks)
    }

    /// More than `most` moves keep their beginning and their end.
    fn rows(
        &self,
        Range { start, end }: Range<usize>,
        most: usize,
        analysis: &mut Analysis,
        judging: &Budget,
    ) -> Result<Vec<Row>, Exhausted> {
        let near = if self.is_full { end } else { most * CHOICES_IN_MOVE };
        let (mut head, mut tail) = (moves(self.line, start..end.min(start + near)), Vec::new());
        if !self.is_full && head.len() > most {
            tail = moves(self.line, end.saturating_sub(near).max(start)..end);
            tail.drain(..tail.len().saturating_sub(most / 2 - 1));
            head.truncate(most / 2);
        }
        let mut rows = Vec::new();
        for played in head.iter().chain(&tail) {
            judging.meter().spend(1024)?;
            if let Some(last) = head.last().filter(|_| rows.len() == head.len()) {
                let skipped = played.choices.start.saturating_sub(last.choices.end);
                let gap =
                    format!("… {}", counted(skipped, &format!("more {}", unit(&played.after))));
                rows.push(Row::from([Text::default(), Text::of(gap, Tone::Faint)]));
            }
            let remark = self.remark(played, analysis, judging)?;
            let mut row = self.row(played);
            row.cells.insert(1, Text::of(played.player, Tone::Of(played.player)));
            row.cells.extend([self.effect(played), remark]);
            rows.push(row);
        }
        Ok(rows)
    }

    /// The number, the line and the label.
    fn row(&self, played: &Move) -> Row {
        let is_forced = played.choices.is_empty();
        let number =
            if is_forced { String::new() } else { format!("{}.", played.choices.start + 1) };
        let line = played.line.map(|line| format!("line {line}")).unwrap_or_default();
        let label = Text::from(elided(
            &played.label,
            if self.is_full { usize::MAX } else { LONGEST_LABEL },
        ))
        .with(if is_forced { ", forced" } else { "" }, Tone::Faint);
        let cells = vec![Text::of(number, Tone::Faint), Text::of(line, Tone::Faint), label];
        Row { cells, position: played.after.form().map(|(_, position)| position.clone()) }
    }

    fn effect(&self, played: &Move) -> Text {
        match (&played.machines, &self.watched[..]) {
            (None, _) => played.after.summary().into(),
            (Some([before, after]), []) => changes(before, after).into(),
            (Some([_, after]), watched) => {
                let mut globals = after.globals();
                globals.retain(|it| watched.contains(&it.name));
                Variable::list(&globals).into()
            }
        }
    }

    fn remark(
        &self,
        played: &Move,
        analysis: &mut Analysis,
        judging: &Budget,
    ) -> Result<Text, Exhausted> {
        let (choices, winner) = (&self.line.moves[played.choices.clone()], self.line.winner);
        if choices.iter().any(|(turn, _)| Some(turn.ply()) == self.marked) {
            return Ok(Text::of("◂ here", Tone::Offence));
        }
        let counts = choices.iter().map(|(turn, _)| turn.option_count());
        let is_judged = self.is_judged
            && played.player == winner
            && analysis.board().has_choice(winner.opponent())
            && counts.max().is_some_and(|most| (2..=MOST_OPTIONS_JUDGED).contains(&most));
        let is_alone = |part: &Budget| {
            for (turn, taken) in choices {
                for other in (0..turn.option_count()).filter(|other| other != taken) {
                    if analysis.option_winner(turn, other, part)? == winner {
                        return Ok(false);
                    }
                }
            }
            Ok(true)
        };
        let steps = STEPS.saturating_sub(judging.steps());
        let is_alone = is_judged && steps > 0 && judging.attempt(steps, is_alone)? == Some(true);
        Ok(Text::of(if is_alone { "her only winning move" } else { "" }, Tone::Faint))
    }

    /// The loser's other moves at her first turn, and those at later ones that end in another way.
    pub(super) fn other_defences(
        &self,
        analysis: &mut Analysis,
        budget: &Budget,
    ) -> Result<Vec<Block>, Exhausted> {
        let (line, loser) = (self.line, self.line.winner.opponent());
        let played = moves(line, 0..line.moves.len().min(MOST_MOVES_SHOWN * CHOICES_IN_MOVE));
        let hers = played.iter().filter(|it| it.player == loser && !it.choices.is_empty());
        let (mut found, mut tried, mut endings) = (Vec::new(), 0, vec![ending(line)]);
        let mut first = None;
        let is_whole = budget.attempt(4 * STEPS, |part| {
            for played in hers {
                let (turn, _) = &line.moves[played.choices.start];
                let taken =
                    Vec::from_iter(line.moves[played.choices.clone()].iter().map(|it| it.1));
                for next in whole_moves(turn, part)? {
                    if next.moves_since(turn.ply()).iter().map(|it| it.1).eq(taken.iter().copied())
                    {
                        continue;
                    }
                    let is_first = *first.get_or_insert(turn.ply()) == turn.ply();
                    tried += 1;
                    if tried > MOST_DEFENCES_TRIED {
                        return Ok(!is_first);
                    }
                    let mut other = analysis.best_line(&next, MOST_CHOICES_ASIDE, part)?;
                    other.moves = other.last.moves_since(turn.ply());
                    let is_new = other.end != LineEnd::Cut && !endings.contains(&ending(&other));
                    endings.push(ending(&other));
                    found.extend((is_first || is_new).then_some((
                        played.choices.start,
                        other,
                        is_new,
                    )));
                }
            }
            Ok(true)
        })?;
        // Boards show the first moves best, and rows the new endings.
        let is_drawn = self.is_drawn();
        found.sort_by_key(|&(.., is_new)| !is_new && !is_drawn);
        let most = match self.board() {
            _ if found.is_empty() => return Ok(Vec::new()),
            _ if self.is_full => usize::MAX,
            Some(_) => MOST_DEFENCES_DRAWN,
            None => MOST_DEFENCES_SHOWN,
        };
        let lead = format!("{}'s other moves lose too", capitalised(loser));
        let some = if is_whole == Some(true) && found.len() <= most { "" } else { "some of " };
        found.truncate(most);
        if let Some(board) = self.board() {
            let drawn = found.iter().flat_map(|(_, other, _)| {
                let played = moves(other, 0..other.moves.len().min(MOST_BOARDS));
                [Block::prose(""), board.pictures(&played)]
            });
            let heading = format!("{lead}{}:", if some.is_empty() { "" } else { ". For example" });
            return Ok([Block::prose(heading)].into_iter().chain(drawn.skip(1)).collect());
        }
        let rows = found.iter().map(|(at, other, is_new)| self.defence(*at, other, *is_new));
        let heading = format!("{lead}. Here are {some}them, with {}'s answer:", line.winner);
        let heading = if some.is_empty() {
            format!("{lead}. Beside each is {}'s answer:", line.winner)
        } else {
            heading
        };
        Ok(vec![Block::prose(heading), Block::Table(Table { rows: rows.collect(), left_out: 0 })])
    }

    /// `other` leaves the play at the choice with index `at`.
    fn defence(&self, at: usize, other: &Line, is_new: bool) -> Row {
        let played = moves(other, 0..other.moves.len().min(3 * CHOICES_IN_MOVE));
        let mut row = self.row(&played[0]);
        row.cells[0] = Text::of(format!("{}.", at + 1), Tone::Faint);
        let is_answer = |it: &&Move| {
            it.player == other.winner && it.machines.is_some()
                || is_choice_of(other, it, other.winner)
        };
        let answer = played.iter().find(is_answer);
        row.cells.push(answer.map_or("none is needed", |it| &it.label).into());
        row.cells.push(match (other.last.machine().and_then(|it| it.end()), answer) {
            (Some(end), _) if is_new => format!("Line {}: {end}", end.line).into(),
            (_, Some(answer)) => self.effect(answer),
            (_, None) => self.effect(&played[0]),
        });
        row
    }
}

/// What has become of the globals and events, or else of the locals.
fn changes(before: &Machine, after: &Machine) -> String {
    let globals = after.changes_since(before);
    let frames = before.frames().next().zip(after.frames().next()).filter(|_| globals.is_empty());
    let Some((then, mut now)) = frames else { return globals };
    if after.depth() > before.depth() && !now.locals.is_empty() {
        return format!("in {}: {}", now.function, Variable::list(&now.locals));
    }
    let is_same_call = after.depth() == before.depth() && then.function == now.function;
    now.locals.retain(|it| {
        is_same_call && then.locals.iter().any(|old| old.name == it.name && old != it)
    });
    Variable::list(&now.locals)
}

fn is_choice_of(line: &Line, played: &Move, player: Player) -> bool {
    played.player == player
        && line.moves[played.choices.clone()].iter().any(|(turn, _)| turn.option_count() > 1)
}

/// The first few turns that one move at `turn` can lead to.
fn whole_moves(turn: &Turn, budget: &Budget) -> Result<Vec<Turn>, Exhausted> {
    let mut all = Vec::new();
    for option in 0..turn.option_count() {
        if all.len() > MOST_DEFENCES_TRIED + 1 {
            break;
        }
        let next = turn.after(option, budget)?;
        match turn.machine().zip(next.machine()) {
            Some((first, later)) if next.player() == turn.player() && is_one_move(first, later) => {
                all.extend(whole_moves(&next, budget)?);
            }
            _ => all.push(next),
        }
    }
    Ok(all)
}

/// The line on which a program's play ends.
fn ending(line: &Line) -> Option<usize> {
    line.last.machine()?.end().map(|end| end.line)
}
