//! The options of a choice, and what else is asked of a play between its instructions.

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::code::{Among, ChoiceId, ChoiceSite, Condition, Pc, Program, Target};
use super::execute::Store;
use super::halt::{Halt, Holder};
use super::pure::Calls;
use crate::budget::Meter;

/// Existing variables that a choice has changed, with the values that they had.
type Changed = SmallVec<[(Holder, i64); 4]>;

impl Program {
    /// Fills `legal` with the legal options, in order. A halt in the test of any one is a halt of
    /// the statement, and leaves that option in the chosen variables.
    pub(crate) fn options(
        &self,
        choice: ChoiceId,
        store: &mut Store,
        legal: &mut Vec<i64>,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let site = &self.choices[choice.index()];
        let all = site.options.low..=site.options.high;
        legal.clear();
        if site.test().is_none() && site.picked().iter().all(|it| it.target.indexes().is_empty()) {
            meter.spend(site.options.count())?;
            legal.extend(all);
            return Ok(());
        }
        let (calls, mut changed) = (Calls::new(self, meter), Changed::new());
        let mut try_all = || {
            for option in all.clone() {
                self.assign(site, option, store, &mut changed)?;
                let is_legal =
                    calls.within(&store.world, store.locals(), self.at(site.pc).cost, |scope| {
                        site.test().map_or(Ok(true), |test| scope.holds(test))
                    })?;
                legal.extend(is_legal.then_some(option));
                while let Some((holder, raw)) = changed.pop() {
                    self.put(holder, raw, store);
                }
            }
            Ok(())
        };
        let tried = try_all().map_err(|halt: Halt| halt.on_line(site.line));
        if let Err(Halt::Exhausted(_)) = tried {
            changed.into_iter().rev().for_each(|(holder, raw)| self.put(holder, raw, store));
        }
        tried
    }

    /// Takes a legal option, and tells where the play goes on.
    #[inline]
    pub(crate) fn take(&self, choice: ChoiceId, option: i64, store: &mut Store) -> Pc {
        let site = &self.choices[choice.index()];
        match (&site.among, site.only().map(|only| &only.target)) {
            (Among::Blocks(_), _) => return self.at(site.pc).next[option as usize],
            (_, Some(&Target::Local(local))) => self.put(Holder::Local(local), option, store),
            _ => self.assign(site, option, store, &mut Changed::new()).expect("it is legal"),
        }
        self.at(site.pc).next[0]
    }

    pub(super) fn assign(
        &self,
        site: &ChoiceSite,
        option: i64,
        store: &mut Store,
        changed: &mut Changed,
    ) -> Result<(), Halt> {
        for (picked, raw) in site.picked().iter().zip(site.values(option)) {
            let holder = self.scope(store).locate(&picked.target)?;
            changed.extend((!picked.is_new).then(|| (holder, self.get(holder, store))));
            self.put(holder, raw, store);
        }
        Ok(())
    }

    /// Fills `values` with those of the `using` list of a choice that is about to be made.
    pub(crate) fn seen(
        &self,
        choice: ChoiceId,
        store: &Store,
        values: &mut Vec<i64>,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let site = &self.choices[choice.index()];
        values.clear();
        let read = Calls::new(self, meter).within(
            &store.world,
            store.locals(),
            self.at(site.pc).cost,
            |scope| {
                site.seen()
                    .iter()
                    .try_for_each(|seen| scope.number(&seen.expr).map(|it| values.push(it)))
            },
        );
        read.map_err(|halt| halt.on_line(site.line))
    }

    /// Makes `truths` the set of the conditions that hold in `world`.
    pub(crate) fn conditions(
        &self,
        world: &[u64],
        truths: &mut FixedBitSet,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        truths.grow(self.conditions.len());
        for index in 0..self.conditions.len() {
            truths.set(index, self.condition(index, world, meter)?);
        }
        Ok(())
    }

    pub(super) fn condition(
        &self,
        index: usize,
        world: &[u64],
        meter: &mut Meter,
    ) -> Result<bool, Halt> {
        let Condition { test, cost, line, .. } = &self.conditions[index];
        let holds = Calls::new(self, meter).within(world, &[], *cost, |scope| scope.holds(test));
        holds.map_err(|halt| halt.on_line(*line))
    }
}
