//! The options of a choice, and what else is asked of a play between its instructions.

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::code::{Among, ChoiceId, ChoiceSite, Condition, Expr, Pc, Picked, Program, Target};
use super::execute::Store;
use super::halt::{Halt, Holder};
use super::pure::Calls;
use super::quick::QuickOp;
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
        legal.clear();
        if site.test().is_none() && site.picked().iter().all(|it| it.target.indexes().is_empty()) {
            meter.spend(site.options.count())?;
            legal.extend(site.options.low..=site.options.high);
            return Ok(());
        }
        let (calls, mut changed, at) = (Calls::new(self, meter), Changed::new(), self.at(site.pc));
        let QuickOp::Choose(quick) = &at.quick else { unreachable!("the site is a choice") };
        let (always, only) = (Expr::Literal(1), self.only_new_slot(site));
        let test = (site.test().unwrap_or(&always), quick);
        let mut try_all = || {
            for option in site.options.low..=site.options.high {
                match only {
                    Some(slot) => store.slots[store.base + slot] = option,
                    None => self.assign(site, option, store, &mut changed)?,
                }
                if calls.number(test, at.cost, &store.world, store.locals())? != 0 {
                    legal.push(option);
                }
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

    /// Where a choice of one new variable stores it.
    fn only_new_slot(&self, site: &ChoiceSite) -> Option<usize> {
        match *site.only()? {
            Picked { target: Target::Local(local), is_new: true, .. } => {
                Some(self.locals[local].slot)
            }
            _ => None,
        }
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
        let (calls, mut cost) = (Calls::new(self, meter), self.at(site.pc).cost);
        for seen in site.seen() {
            let forms = (&seen.expr, &seen.quick);
            let raw = calls.number(forms, std::mem::take(&mut cost), &store.world, store.locals());
            values.push(raw.map_err(|halt| halt.on_line(site.line))?);
        }
        Ok(())
    }

    /// Makes `truths` the set of the conditions that hold in `world`.
    pub(crate) fn conditions(
        &self,
        world: &[u64],
        truths: &mut FixedBitSet,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        truths.grow(self.conditions.len());
        let calls = Calls::new(self, meter);
        for (index, condition) in self.conditions.iter().enumerate() {
            truths.set(index, condition.holds(world, &calls)?);
        }
        Ok(())
    }
}

impl Condition {
    pub(super) fn holds(&self, world: &[u64], calls: &Calls) -> Result<bool, Halt> {
        let raw = calls.number((&self.test, &self.quick), self.cost, world, &[]);
        raw.map(|raw| raw != 0).map_err(|halt| halt.on_line(self.line))
    }
}
