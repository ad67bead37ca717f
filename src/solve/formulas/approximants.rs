//! The rounds of a Kleene iteration, and what follows from them.

use std::fmt;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use crate::algebra::{
    Boxes, Catalogue, Evaluation, Formula, FormulaId, Operator, Subsumption, Workbench,
};
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::{Game, Goal, NonTerminal, Position, Symbol};

/// How far formulas are simplified.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reduction {
    /// Minimal CNF with boxes as unrelated atoms: the approximants as they are defined.
    Exact,
    /// Also without what inclusion between boxes makes redundant. Winners and levels are the same.
    Subsumed,
}

impl Reduction {
    pub(super) fn subsumption(self, goal: Goal) -> Subsumption {
        match self {
            Reduction::Exact => Subsumption::None,
            Reduction::Subsumed => Subsumption::for_goal(goal),
        }
    }
}

/// Rounds `0..=last_round()`. A round beyond those reads as the last one.
///
/// All snapshots of one iteration share a log that only grows, and each knows where its part ends.
#[derive(Clone)]
pub(crate) struct Approximants {
    catalogue: Arc<Catalogue>,
    reduction: Reduction,
    log: Arc<RwLock<Log>>,
    last_round: u32,
    is_complete: bool,
}

struct Log {
    falsity: Formula,
    /// For each non-terminal, the rounds in which it changed and what to.
    histories: Vec<Vec<(u32, Formula)>>,
    /// For each round, the non-terminals that changed.
    changed: Vec<Box<[NonTerminal]>>,
    sizes: Vec<usize>,
}

impl Approximants {
    pub(super) fn round_zero(game: Arc<Game>, reduction: Reduction) -> Self {
        let histories = vec![Vec::new(); game.grammar.non_terminals().len()];
        let log = Log {
            falsity: Formula::falsity(),
            histories,
            changed: vec![Box::default()],
            sizes: vec![0],
        };
        let (catalogue, log) = (Arc::new(Catalogue::new(game)), Arc::new(RwLock::new(log)));
        Approximants { catalogue, reduction, log, last_round: 0, is_complete: false }
    }

    pub(super) fn add_round(&mut self, changes: Vec<(NonTerminal, Formula)>) {
        self.last_round += 1;
        let mut log = self.log.write().unwrap_or_else(PoisonError::into_inner);
        log.changed.push(changes.iter().map(|&(x, _)| x).collect());
        let mut size = log.sizes[log.sizes.len() - 1];
        for (x, formula) in changes {
            let history = &mut log.histories[x.index()];
            size = size + formula.size() - history.last().map_or(0, |(_, old)| old.size());
            history.push((self.last_round, formula));
        }
        log.sizes.push(size);
    }

    pub(super) fn complete(&mut self) {
        self.is_complete = true;
    }

    fn log(&self) -> RwLockReadGuard<'_, Log> {
        self.log.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn game(&self) -> &Arc<Game> {
        self.catalogue.game()
    }

    pub(crate) fn reduction(&self) -> Reduction {
        self.reduction
    }

    pub(crate) fn last_round(&self) -> u32 {
        self.last_round
    }

    /// Whether the last round is known to be the fixed point.
    pub(crate) fn is_complete(&self) -> bool {
        self.is_complete
    }

    pub(crate) fn formula(&self, round: u32, x: NonTerminal) -> Formula {
        let log = self.log();
        let history = &log.histories[x.index()];
        let known = history.partition_point(|&(at, _)| at <= round.min(self.last_round));
        history[..known].last().map_or(&log.falsity, |(_, formula)| formula).clone()
    }

    /// The non-terminals whose formula in `round` differs from the one before, in file order.
    pub(crate) fn changed_in(&self, round: u32) -> Vec<NonTerminal> {
        if round > self.last_round {
            Vec::new()
        } else {
            self.log().changed[round as usize].to_vec()
        }
    }

    /// The rounds in which `x` changed, each with its new formula.
    pub(crate) fn history(&self, x: NonTerminal) -> Vec<(u32, Formula)> {
        self.log().histories[x.index()]
            .iter()
            .take_while(|(at, _)| *at <= self.last_round)
            .cloned()
            .collect()
    }

    /// Every change, by round and then in file order.
    pub(crate) fn changes(&self) -> impl Iterator<Item = (u32, NonTerminal, Formula)> {
        (1..=self.last_round).flat_map(move |round| {
            self.changed_in(round).into_iter().map(move |x| (round, x, self.formula(round, x)))
        })
    }

    /// The sum of [`Formula::size`] over the non-terminals.
    pub(crate) fn size(&self, round: u32) -> usize {
        self.log().sizes[round.min(self.last_round) as usize]
    }

    /// A place to compute with these formulas, in which boxes keep their names.
    pub(crate) fn workbench(&self, meter: &mut Meter) -> Result<Workbench, Exhausted> {
        Workbench::new(self.catalogue.clone(), self.reduction.subsumption(self.game().goal), meter)
    }

    /// The formula of `symbol` in `round`, on `bench`.
    pub(crate) fn load(
        &self,
        round: u32,
        symbol: Symbol,
        bench: &mut Workbench,
        meter: &mut Meter,
    ) -> Result<FormulaId, Exhausted> {
        meter.spend(8)?;
        match symbol {
            Symbol::Letter(letter) => bench.algebra.word(&[letter], meter),
            Symbol::NonTerminal(x) => bench.import(&self.formula(round, x), meter),
        }
    }

    /// The composition of the formulas that the symbols of `form` have in `round`.
    pub(crate) fn formula_of(
        &self,
        round: u32,
        form: &[Symbol],
        budget: &Budget,
    ) -> Result<Formula, Exhausted> {
        let meter = &mut budget.meter();
        self.compose(round, form, &mut self.workbench(meter)?, meter)
    }

    /// [`Self::formula_of`] on a workbench that is kept for the next form.
    pub(crate) fn compose(
        &self,
        round: u32,
        form: &[Symbol],
        bench: &mut Workbench,
        meter: &mut Meter,
    ) -> Result<Formula, Exhausted> {
        let factors = form.iter().map(|&symbol| self.load(round, symbol, bench, meter));
        let factors = factors.collect::<Result<Vec<_>, _>>()?;
        if factors.contains(&FormulaId::FALSE) {
            return Ok(Formula::falsity());
        }
        let mut product = bench.algebra.word(&[], meter)?;
        for factor in factors {
            product = bench.algebra.apply(Operator::Compose, product, factor, meter)?;
        }
        bench.export_form(product, form, |x| self.formula(round, x), meter)
    }

    /// The first of these rounds in which the position's formula meets the goal. No formula is composed.
    pub(crate) fn winning_round(
        &self,
        position: &Position,
        budget: &Budget,
    ) -> Result<Option<u32>, Exhausted> {
        let meter = &mut budget.meter();
        let bench = &mut self.workbench(meter)?;
        if !self.refuter_wins(self.last_round, position, bench, meter)? {
            return Ok(None);
        }
        least_round(self.last_round, |round| self.refuter_wins(round, position, bench, meter))
            .map(Some)
    }

    fn refuter_wins(
        &self,
        round: u32,
        position: &Position,
        bench: &mut Workbench,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let game = self.game();
        let mut evaluation =
            Evaluation::new(|boxes: &Boxes, states| boxes.relation(states).ends_in_goal(game));
        for symbol in position.rest_form().into_iter().rev() {
            evaluation.push(self.load(round, symbol, bench, meter)?);
        }
        let states = bench.algebra.boxes.row_of(position.states(), meter)?;
        evaluation.holds(&mut bench.algebra, states, meter)
    }
}

/// The first round in which `holds`, which stays true from then on and is true in round `enough`.
pub(crate) fn least_round(
    mut enough: u32,
    mut holds: impl FnMut(u32) -> Result<bool, Exhausted>,
) -> Result<u32, Exhausted> {
    let mut least = 0;
    while least < enough {
        let middle = least.midpoint(enough);
        if holds(middle)? {
            enough = middle;
        } else {
            least = middle + 1;
        }
    }
    Ok(enough)
}

impl fmt::Debug for Approximants {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} approximants up to round {}", self.reduction, self.last_round)
    }
}
