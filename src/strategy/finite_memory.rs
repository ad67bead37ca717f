//! The finite-memory refuter.
//!
//! It remembers a *promise*, the image of a choice function: boxes that meet the goal, in one of
//! which the play will end. It also remembers a level for every symbol still to be derived. The
//! invariant is that the position's formula, with each symbol valued at its level, is true when
//! exactly the promised boxes are. A move replaces a symbol by symbols of lower levels, so the play
//! ends. Valuing the suffix by the fixed point instead would let refuter put off her win for ever.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Reason;
use crate::algebra::{BoxId, Boxes, Evaluation, NamedBox, Workbench};
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::{Position, Stack, Symbol};
use crate::solve::formulas::{Approximants, Reduction, least_round};

/// The strategy's memory in one position. Clones and successors share what they have in common.
#[derive(Clone, Debug)]
pub(crate) struct FiniteMemory {
    approximants: Approximants,
    position: Position,
    /// The box of the position's terminal prefix, to save reading it again.
    prefix: NamedBox,
    promise: Arc<[NamedBox]>,
    levels: Stack<u32>,
}

impl FiniteMemory {
    /// Starts from the least levels that win; `None` if these rounds show no win for refuter.
    /// The approximants must be exact.
    pub(crate) fn start(
        approximants: &Approximants,
        position: &Position,
        budget: &Budget,
    ) -> Result<Option<Self>, Exhausted> {
        debug_assert_eq!(approximants.reduction(), Reduction::Exact);
        let Some(level) = approximants.winning_round(position, budget)? else {
            return Ok(None);
        };
        let game = approximants.game();
        let mut search = Search::new(approximants, budget, |_, _| {
            Ok(|boxes: &Boxes, id| boxes.relation(id).meets_goal(game))
        })?;
        let word = position.prefix_word();
        let prefix = search.bench.algebra.boxes.word(&word, &mut search.meter)?;
        let form: Vec<_> = position.rest().iter().map(|&symbol| (symbol, level)).collect();
        search.refine(position.clone(), prefix, &form, form.len(), Stack::default())
    }

    /// The image of the choice function: the play will end in one of these boxes.
    pub(crate) fn promise(&self) -> &[NamedBox] {
        &self.promise
    }

    /// A level for each symbol of [`Position::rest`]. That of a letter is 0.
    pub(crate) fn deadlines(&self) -> &Stack<u32> {
        &self.levels
    }

    /// The memory after a move of either player; `None` if that breaks the promise, which no move
    /// of prover's does.
    pub(crate) fn after(&self, rule: usize, budget: &Budget) -> Result<Option<Self>, Exhausted> {
        let Some(&level) = self.levels.top() else {
            return Ok(None);
        };
        let game = self.approximants.game();
        let replacement = &self.position.moves(game)[rule];
        let form: Vec<_> =
            replacement.iter().map(|&symbol| (symbol, level - 1)).chain(self.suffix()).collect();
        let leftmost = form.iter().position(|(symbol, _)| symbol.non_terminal().is_some());
        let lowered = replacement.len().max(leftmost.map_or(form.len(), |at| at + 1));
        let kept =
            (replacement.len()..=lowered).fold(self.levels.clone(), |levels, _| levels.below());
        let (search, prefix) = self.search(budget)?;
        search.refine(self.position.after(game, rule), prefix, &form, lowered, kept)
    }

    /// The first rule that keeps the promise; `None` once the play has ended.
    pub(crate) fn choose(&self, budget: &Budget) -> Result<Option<(usize, Reason)>, Exhausted> {
        let (Some(x), Some(&level)) = (self.position.leftmost(), self.levels.top()) else {
            return Ok(None);
        };
        let (mut search, prefix) = self.search(budget)?;
        search.push(&self.suffix().collect::<Vec<_>>())?;
        let keeps_promise = self.approximants.game().grammar.rules(x).iter().map(|rule| {
            search.holds_behind(
                &[prefix],
                &rule.iter().map(|&symbol| (symbol, level - 1)).collect::<Vec<_>>(),
            )
        });
        let keeps_promise = keeps_promise.collect::<Result<Vec<_>, _>>()?;
        let rule = keeps_promise
            .iter()
            .position(|&keeps| keeps)
            .expect("an approximant is the join of its rules");
        let breaking = (0..keeps_promise.len()).filter(|&other| !keeps_promise[other]).collect();
        let (promise, deadline) = (self.promise.clone(), level - 1);
        Ok(Some((rule, Reason::KeepsPromise { promise, deadline, breaking })))
    }

    fn suffix(&self) -> impl Iterator<Item = (Symbol, u32)> {
        self.position.rest().iter().copied().zip(self.levels.iter().copied()).skip(1)
    }

    /// A search in which exactly the promised boxes are true, and the prefix's box in it.
    fn search(
        &self,
        budget: &Budget,
    ) -> Result<(Search<'_, impl Assignment + use<>>, BoxId), Exhausted> {
        let mut search = Search::new(&self.approximants, budget, |bench, meter| {
            let promised = self.promise.iter().map(|named| bench.import_box(named, meter));
            let promised = promised.collect::<Result<FxHashSet<_>, _>>()?;
            Ok(move |_: &Boxes, id| promised.contains(&id))
        })?;
        let prefix = search.bench.import_box(&self.prefix, &mut search.meter)?;
        Ok((search, prefix))
    }
}

/// Which boxes are true.
trait Assignment: FnMut(&Boxes, BoxId) -> bool {}
impl<F: FnMut(&Boxes, BoxId) -> bool> Assignment for F {}

/// Evaluates forms whose symbols have levels.
struct Search<'a, F> {
    approximants: &'a Approximants,
    bench: Workbench,
    evaluation: Evaluation<F>,
    meter: Meter,
}

impl<'a, F: Assignment> Search<'a, F> {
    fn new(
        approximants: &'a Approximants,
        budget: &Budget,
        assignment: impl FnOnce(&mut Workbench, &mut Meter) -> Result<F, Exhausted>,
    ) -> Result<Self, Exhausted> {
        let mut meter = budget.meter();
        let mut bench = approximants.workbench(&mut meter)?;
        let evaluation = Evaluation::new(assignment(&mut bench, &mut meter)?);
        Ok(Search { approximants, bench, evaluation, meter })
    }

    fn push(&mut self, form: &[(Symbol, u32)]) -> Result<(), Exhausted> {
        for &(symbol, level) in form.iter().rev() {
            self.evaluation.push(self.approximants.load(
                level,
                symbol,
                &mut self.bench,
                &mut self.meter,
            )?);
        }
        Ok(())
    }

    /// Whether `form`, and then what has been pushed, is true behind each of `prefixes`.
    fn holds_behind(
        &mut self,
        prefixes: &[BoxId],
        form: &[(Symbol, u32)],
    ) -> Result<bool, Exhausted> {
        self.push(form)?;
        let mut holds = true;
        for &prefix in prefixes {
            holds =
                holds && self.evaluation.holds(&mut self.bench.algebra, prefix, &mut self.meter)?;
        }
        self.evaluation.pop(form.len());
        Ok(holds)
    }

    /// The memory for `position`, which is `form` behind the box `prefix`. Going from left to right,
    /// it picks a box from every clause, and lowers the first `lowered` levels as far as they go.
    /// `levels` holds the others.
    fn refine(
        mut self,
        position: Position,
        mut prefix: BoxId,
        form: &[(Symbol, u32)],
        lowered: usize,
        mut levels: Stack<u32>,
    ) -> Result<Option<FiniteMemory>, Exhausted> {
        self.push(form)?;
        let letters_read = form.len() - position.rest().len();
        let mut image = vec![prefix];
        let mut new_levels = Vec::new();
        for (at, &(symbol, mut level)) in form.iter().enumerate() {
            self.evaluation.pop(1);
            if (letters_read..lowered).contains(&at) {
                level = match symbol {
                    Symbol::Letter(_) => 0,
                    Symbol::NonTerminal(_) => {
                        least_round(level, |lower| self.holds_behind(&image, &[(symbol, lower)]))?
                    }
                };
                new_levels.push(level);
            }
            let formula =
                self.approximants.load(level, symbol, &mut self.bench, &mut self.meter)?;
            match self.evaluation.choose(
                &mut self.bench.algebra,
                &image,
                formula,
                &mut self.meter,
            )? {
                Some(chosen) => image = chosen,
                None => return Ok(None),
            }
            if at < letters_read {
                prefix = image[0];
            }
        }
        if form.is_empty() && !self.holds_behind(&image, &[])? {
            return Ok(None);
        }
        new_levels.into_iter().rev().for_each(|level| levels.push(level));
        let promise = image.into_iter().map(|id| self.bench.export_box(id, &mut self.meter));
        let mut promise = promise.collect::<Result<Vec<_>, _>>()?;
        promise.sort_by(NamedBox::by_name);
        let promise = {
            let symbols = position.rest().iter().zip(levels.iter());
            let mut rounds = symbols.filter_map(|(it, &round)| it.non_terminal().map(|_| round));
            let value = |x| self.approximants.formula(rounds.next().unwrap_or(0), x);
            self.bench.show_for(&promise, (&position, prefix), value, &mut self.meter)?
        };
        let prefix = self.bench.export_box(prefix, &mut self.meter)?;
        let approximants = self.approximants.clone();
        Ok(Some(FiniteMemory { approximants, position, prefix, promise: promise.into(), levels }))
    }
}

#[cfg(test)]
mod tests;
