//! Which sections an overview has, for each winner.

use super::filling::{Filled, fill};
use super::play::PlayTable;
use super::{refuter, rules, waits};
use crate::analysis::{
    Analysis, Invariant, Line, LineEnd, PlayTrace, Scope, StrategyPlays, fixed_rules, lost_part,
    telling_edits,
};
use crate::board::Turn;
use crate::budget::{Budget, Exhausted};
use crate::explain::goal::{refuters_word, requirements, trace};
use crate::explain::overview::{Block, Overview, Row, Table, Text, Tone};
use crate::explain::words::{ending, wins};
use crate::game::{Player, capitalised, counted};
use crate::strategy::Distance;

/// How far refuter's win is followed, and prover's, which need not end.
const MOST_MOVES: usize = 50_000;
const MOST_MOVES_OF_PROVERS: usize = 1000;
const MOST_ROWS: usize = 12;
/// The effort for each section that the overview can do without.
const STEPS: u64 = 1 << 27;

/// An overview, and the facts in it that programs read.
pub(crate) struct Account {
    pub(crate) winner: Player,
    /// Of refuter's win, if she can end the play.
    pub(crate) distance: Option<Distance>,
    pub(crate) overview: Overview,
    /// The winner's play against the best defence.
    pub(crate) line: Option<Line>,
    /// Of that play, if refuter wins it and the board has `ensure`.
    pub(crate) trace: Option<PlayTrace>,
    /// Prover wins a program, but no play that she wins ends.
    pub(crate) never_ends: bool,
}

pub(crate) fn account(
    analysis: &mut Analysis,
    turn: &Turn,
    scope: Scope,
    budget: &Budget,
) -> Result<Account, Exhausted> {
    let (verdict, board) = (analysis.verdict(turn, budget)?, analysis.board().clone());
    let is_blind = board.program().is_some_and(|it| it.has_blind_holes());
    let (winner, filled) = match board.program() {
        Some(program) if turn.ply() == 0 && verdict.winner == Player::Prover => {
            fill(program, budget)?
        }
        _ => (verdict.winner, None),
    };
    let is_contested = [Player::Refuter, Player::Prover].iter().all(|&it| board.has_choice(it));
    let invariant = match is_contested && turn.ply() == 0 && !is_blind {
        true => budget.attempt(2 * STEPS, |part| analysis.invariant(turn, part))?.flatten(),
        false => None,
    };
    let mut account = Account {
        winner,
        distance: verdict.distance.filter(|_| verdict.winner == Player::Refuter),
        overview: Overview::default(),
        line: None,
        trace: None,
        never_ends: filled.as_ref().is_some_and(Filled::never_ends),
    };
    let mut writer = Writer { analysis, turn, is_full: scope == Scope::All, invariant, budget };
    account.overview.sections = match (verdict.winner, winner) {
        (Player::Refuter, _) => writer.refuters_win(&mut account)?,
        (Player::Prover, Player::Refuter) => writer.win_against_tables(&mut account)?,
        (Player::Prover, Player::Prover) => writer.provers_win(&mut account, filled.as_ref())?,
    };
    if is_blind && turn.ply() > 0 && winner == Player::Prover {
        account.overview.sections[0]
            .push(Block::prose("That is so if the blind holes see everything from here on."));
    }
    if let Some(line) = account.line.as_ref().filter(|_| scope == Scope::FirstFew) {
        account.overview.sections.push(writer.repairs(line)?);
    }
    Ok(account)
}

struct Writer<'a> {
    analysis: &'a mut Analysis,
    turn: &'a Turn,
    is_full: bool,
    invariant: Option<Invariant>,
    budget: &'a Budget,
}

impl Writer<'_> {
    fn refuters_win(&mut self, account: &mut Account) -> Result<Vec<Vec<Block>>, Exhausted> {
        let (board, turn, budget) = (self.analysis.board().clone(), self.turn, self.budget);
        let may_mislead = board.has_choice(Player::Prover) && account.distance.is_none();
        let narrowed =
            may_mislead.then(|| budget.attempt(STEPS, |part| lost_part(&*board, turn, part)));
        let Some((mut analysis, start)) = narrowed.transpose()?.flatten().flatten() else {
            return self.refutation(account);
        };
        let (is_full, invariant) = (self.is_full, self.invariant.take());
        let mut writer =
            Writer { analysis: &mut analysis, turn: &start, is_full, invariant, budget };
        let mut sections = writer.refutation(account)?;
        sections[0].push(Block::prose("Prover would lose even if that were all her goal."));
        account.line = account.line.take().map(|it| it.replayed_from(turn, budget)).transpose()?;
        Ok(sections)
    }

    fn refutation(&mut self, account: &mut Account) -> Result<Vec<Vec<Block>>, Exhausted> {
        let (board, budget) = (self.analysis.board().clone(), self.budget);
        let line = account.line.insert(self.analysis.best_line(self.turn, MOST_MOVES, budget)?);
        if board.ensure().is_some() {
            account.trace = PlayTrace::of(line, budget)?;
        }
        let (offence, ply) =
            refuter::offence(&*board, self.turn, line, account.trace.as_ref(), budget)?;
        let mut opening = vec![refuter::verdict(&*board, self.turn, account.distance.as_ref())];
        opening.extend(offence);
        let (play, calls) = (self.play(line, ply)?, refuter::calls(line, self.is_full));
        let others = self.table(line, ply).other_defences(self.analysis, budget)?;
        Ok(vec![opening, self.kept(line.winner), play, calls, others])
    }

    /// Refuter wins only because holes are blind.
    fn win_against_tables(&mut self, account: &mut Account) -> Result<Vec<Vec<Block>>, Exhausted> {
        let (board, turn, budget) = (self.analysis.board().clone(), self.turn, self.budget);
        let mut sections = vec![refuter::blindness(board.program().expect("it has holes"), turn)];
        let Some((line, won)) = self.analysis.broken_table(turn, budget)? else {
            return Ok(sections);
        };
        if board.ensure().is_some() {
            account.trace = PlayTrace::of(&line, budget)?;
        }
        let (offence, ply) =
            refuter::offence(&*board, turn, &line, account.trace.as_ref(), budget)?;
        let heading =
            format!("For example, a table that wins {} loses this one", counted(won, "other play"));
        let table = PlayTable { is_judged: false, ..self.table(&line, ply) };
        sections.push([table.section(&heading, self.analysis, budget)?, offence].concat());
        account.line = Some(line);
        Ok(sections)
    }

    fn provers_win(
        &mut self,
        account: &mut Account,
        filled: Option<&Filled>,
    ) -> Result<Vec<Vec<Block>>, Exhausted> {
        let (board, turn, budget) = (self.analysis.board().clone(), self.turn, self.budget);
        let plan = filled.map(|it| it.plan(turn, budget)).transpose()?.flatten();
        let is_plan = plan.is_some();
        let best = |part: &Budget| self.analysis.best_line(turn, MOST_MOVES_OF_PROVERS, part);
        account.line = if is_plan { plan } else { budget.attempt(STEPS, best)? };
        let mut sections = vec![self.provers_opening(filled), self.kept(Player::Prover)];
        let line = account.line.as_ref().filter(|_| board.has_choice(Player::Prover));
        // Code says little about a puzzle or a board game, and a play says little about anything else.
        let is_played = is_plan || line.is_some_and(|line| self.table(line, None).is_drawn());
        let has_code = filled.is_some_and(|it| self.is_full || it.is_short() && !is_played);
        if let Some(line) = line.filter(|_| is_played || !has_code && turn.form().is_none()) {
            sections.push(self.play(line, None)?);
            if line.end == LineEnd::Over {
                sections.push(self.table(line, None).other_defences(self.analysis, budget)?);
            }
        }
        sections.extend(filled.map(|it| it.section(has_code)));
        if filled.is_none()
            && turn.ply() == 0
            && board.program().is_some()
            && board.has_choice(Player::Prover)
        {
            sections.push(vec![Block::prose(
                "The filling takes longer to find: `cfgame synthesize` writes it.",
            )]);
        }
        if board.ensure().is_some() {
            let told = budget.attempt(2 * STEPS, |part| self.liveness(filled, part))?;
            sections.extend(told.into_iter().flatten());
        }
        Ok(sections)
    }

    fn provers_opening(&self, filled: Option<&Filled>) -> Vec<Block> {
        let (board, turn) = (self.analysis.board(), self.turn);
        let mut dangers = Vec::from_iter(board.program().map(|_| "leads to a fault".to_owned()));
        let has_language = board.program().is_some_and(|it| it.language().is_some());
        dangers
            .extend(has_language.then(|| "ends with events that the language forbids".to_owned()));
        let rules = board.rules().filter(|game| game.has_language());
        dangers.extend(rules.map(|game| format!("ends in {}", refuters_word(game))));
        let safe = (!dangers.is_empty()).then(|| format!("no play {}", dangers.join(", or ")));
        let live = requirements(&**board).map(|owed| format!("every play meets {owed}"));
        let claims = Vec::from_iter(live.into_iter().chain(safe)).join(", and ");
        let claim = match (board.has_choice(Player::Prover), board.program()) {
            (false, _) => format!("{}.", capitalised(claims)),
            (true, Some(_)) => format!("The holes can be filled so that {claims}."),
            (true, None) => format!("She can see to it that {claims}."),
        };
        let (caveat, detail) = filled.map(Filled::ending).unwrap_or_default();
        let verdict = wins(Player::Prover, turn).with(caveat, Tone::Strong).plain(".");
        let end = match (turn.form(), turn.machine().and_then(|it| it.end())) {
            (_, Some(end)) => vec![format!("Line {}: {end}", end.line)],
            (Some((game, at)), _) if turn.player().is_none() && game.has_language() => {
                ending(game, at)
            }
            _ => Vec::new(),
        };
        let opening = [Block::Prose(verdict), Block::prose(format!("{claim} {detail}").trim_end())];
        opening.into_iter().chain(end.into_iter().map(Block::prose)).collect()
    }

    /// Her rules, and the waits. Those of a program are the waits of its filled text.
    fn liveness(
        &mut self,
        filled: Option<&Filled>,
        budget: &Budget,
    ) -> Result<Vec<Vec<Block>>, Exhausted> {
        let most = if self.is_full { usize::MAX } else { MOST_ROWS };
        let plays = |analysis: &Analysis, turn: &Turn| {
            StrategyPlays::new(analysis.solver().expect("the board has an arena"), turn, budget)
        };
        let fixed = fixed_rules(&**self.analysis.board(), self.turn, budget)?;
        let plays = match (&fixed, filled.and_then(Filled::board)) {
            (Some(fixed), _) => plays(&fixed.analysis, &fixed.turn)?,
            (None, Some(board)) => plays(&Analysis::new(board.clone()), &board.start(budget)?)?,
            (None, None) => plays(self.analysis, self.turn)?,
        };
        let mut sections = Vec::new();
        if let Some((mut fixed, (game, _))) = fixed.zip(self.turn.form()) {
            sections.push(rules::section(game, &fixed, &plays, most));
            let line = fixed.analysis.best_line(&fixed.turn, MOST_MOVES_OF_PROVERS, budget)?;
            let example =
                PlayTrace::of(&line, budget)?.and_then(|it| trace(self.turn, it.lasso(), None));
            sections.extend(
                example.map(|it| vec![Block::prose("One play has the trace:"), Block::Word(it)]),
            );
        }
        let ensure = self.analysis.board().ensure().expect("only a goal has waits");
        sections.insert(sections.len().min(1), waits::section(ensure, &plays, most, budget)?);
        Ok(sections)
    }

    /// What the winner keeps true.
    fn kept(&self, winner: Player) -> Vec<Block> {
        let Some(Invariant { condition, line, positions, .. }) = &self.invariant else {
            return Vec::new();
        };
        let (loser, tried) = (winner.opponent(), counted(*positions, "position"));
        vec![
            Block::prose(format!("After each of {winner}'s moves, this is true:")),
            Block::Word(Text::of(condition, Tone::Strong)),
            Block::prose(format!(
                "The solver confirms that she can always hand it to {loser} on line {line}, and win. \
                 Of {tried} that her moves can lead to, she wins just those in which it holds."
            )),
        ]
    }

    fn table<'t>(&self, line: &'t Line, ply: Option<usize>) -> PlayTable<'t> {
        let watched = self.invariant.as_ref().map_or(Vec::new(), |it| it.variables.clone());
        PlayTable { line, is_full: self.is_full, is_judged: true, watched, marked: ply }
    }

    fn play(&mut self, line: &Line, ply: Option<usize>) -> Result<Vec<Block>, Exhausted> {
        let is_defended = line
            .moves
            .iter()
            .any(|(turn, _)| turn.player() != Some(line.winner) && turn.option_count() > 1);
        let heading = match line.winner {
            _ if is_defended => {
                format!("The play against {}'s best defence", line.winner.opponent())
            }
            Player::Prover => "Her plan".to_owned(),
            Player::Refuter => "The play".to_owned(),
        };
        self.table(line, ply).section(&heading, self.analysis, self.budget)
    }

    /// A few small edits that change the winner. Those of a program are about its start.
    fn repairs(&mut self, line: &Line) -> Result<Vec<Block>, Exhausted> {
        let board = self.analysis.board().clone();
        if board.program().is_some() && self.turn.ply() > 0 {
            return Ok(Vec::new());
        }
        let edits = telling_edits(&*board, line);
        let mut edits =
            self.analysis.flips_among(self.turn, edits, Scope::FirstFew, self.budget)?.edits;
        // One other value for a constant is enough.
        edits.dedup_by(|later, earlier| later.clashes_with(earlier));
        let heading = match edits.len() {
            0 => return Ok(Vec::new()),
            1 => "This change",
            _ => "Any one of these changes",
        };
        let rows = edits.iter().map(|edit| Row::from([board.describe_edit(edit).into()]));
        let heading = Block::prose(format!("{heading} lets {} win:", line.winner.opponent()));
        Ok(vec![heading, Block::Table(Table::first(rows, MOST_ROWS))])
    }
}
