//! What a formula still demands after a moment: `F a` stays `F a`, or becomes true at an `a`.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::budget::{Exhausted, Meter};
use crate::game::ensure::Moment;
use crate::omega::bdd::{Bdd, Bdds};
use crate::omega::formula::{Formula, Formulas, Node, Wait};

/// A demand is a monotone function whose variables are subformulas, by their numbers. Atoms are
/// looked up in the moment and never enumerated.
#[derive(Debug)]
pub(super) struct Progression {
    pub(super) bdds: Bdds,
    terms: Terms,
    keys: FxHashMap<Bdd, Bdd>,
}

#[derive(Debug)]
struct Terms {
    formulas: Arc<Formulas>,
    demands: FxHashMap<Formula, Bdd>,
    /// For the moment at hand.
    afters: FxHashMap<Formula, Bdd>,
    /// By formula and delay.
    keys: FxHashMap<(Formula, usize), Bdd>,
    key_variables: IndexSet<(Formula, usize), FxBuildHasher>,
}

type Demand = Result<Bdd, Exhausted>;

impl Progression {
    pub(super) fn new(formulas: Arc<Formulas>) -> Self {
        let (demands, afters, keys, key_variables) = Default::default();
        let terms = Terms { formulas, demands, afters, keys, key_variables };
        Progression { bdds: Bdds::default(), terms, keys: FxHashMap::default() }
    }

    pub(super) fn demand(&mut self, formula: Formula, meter: &mut Meter) -> Demand {
        self.terms.demand(formula, &mut self.bdds, meter)
    }

    pub(super) fn after(&mut self, demand: Bdd, moment: &Moment, meter: &mut Meter) -> Demand {
        self.terms.afters.clear();
        self.bdds.compose(demand, meter, |bdds, variable, meter| {
            self.terms.after(Formula(variable), moment, bdds, meter)
        })
    }

    /// What `demand` asks if all but its guarantees are taken to hold.
    pub(super) fn guarantees(&mut self, demand: Bdd, meter: &mut Meter) -> Demand {
        let formulas = &self.terms.formulas;
        self.bdds
            .restrict(demand, meter, |it| (!formulas.is_guarantee(Formula(it))).then_some(true))
    }

    /// Demands with the same key are equivalent, and have the same key after every moment. So
    /// of two deadlines for one event the later is dropped, and `a U b | b` is `a U b`.
    pub(super) fn key(&mut self, demand: Bdd, meter: &mut Meter) -> Demand {
        if let Some(&known) = self.keys.get(&demand) {
            return Ok(known);
        }
        let key = self.bdds.compose(demand, meter, |bdds, variable, meter| {
            self.terms.key(Formula(variable), 0, bdds, meter)
        })?;
        self.keys.insert(demand, key);
        Ok(key)
    }
}

impl Terms {
    fn demand(&mut self, x: Formula, bdds: &mut Bdds, meter: &mut Meter) -> Demand {
        if let Some(&known) = self.demands.get(&x) {
            return Ok(known);
        }
        let demand = match *self.formulas.node(x) {
            Node::Junction { all, .. }
                if x <= Formula::TRUE || !self.formulas.is_propositional(x) =>
            {
                let operands = self.formulas.operands(x).into_iter();
                let operands: Result<Vec<_>, _> =
                    operands.map(|it| self.demand(it, bdds, meter)).collect();
                bdds.join(all, &operands?, meter)?
            }
            _ => bdds.literal(x.0, true),
        };
        self.demands.insert(x, demand);
        Ok(demand)
    }

    fn after(&mut self, x: Formula, moment: &Moment, bdds: &mut Bdds, meter: &mut Meter) -> Demand {
        match *self.formulas.node(x) {
            Node::Literal(atom, value) => return Ok(Bdd::constant(moment.holds(atom) == value)),
            Node::Next(operand) => return self.demand(operand, bdds, meter),
            _ => {}
        }
        if let Some(&known) = self.afters.get(&x) {
            return Ok(known);
        }
        meter.spend(8)?;
        let after = match *Arc::clone(&self.formulas).node(x) {
            Node::Junction { all, ref operands } => {
                let mut after = Bdd::constant(all);
                for &operand in operands.iter().rev() {
                    let operand = self.after(operand, moment, bdds, meter)?;
                    after = bdds.join(all, &[operand, after], meter)?;
                    if after == Bdd::constant(!all) {
                        break;
                    }
                }
                after
            }
            Node::Wait(Wait { is_until, left, right, .. }) => {
                let goes_on = [self.after(left, moment, bdds, meter)?, bdds.literal(x.0, true)];
                let goes_on = bdds.join(is_until, &goes_on, meter)?;
                let right = self.after(right, moment, bdds, meter)?;
                bdds.join(!is_until, &[right, goes_on], meter)?
            }
            Node::Literal(..) | Node::Next(_) => unreachable!("they were answered above"),
        };
        self.afters.insert(x, after);
        Ok(after)
    }

    /// The key of `x`, `delay` moments from now.
    fn key(&mut self, x: Formula, delay: usize, bdds: &mut Bdds, meter: &mut Meter) -> Demand {
        if let Some(&known) = self.keys.get(&(x, delay)) {
            return Ok(known);
        }
        meter.spend(16)?;
        let (all, operands, mut keys) = match *self.formulas.node(x) {
            _ if x > Formula::TRUE && self.formulas.is_propositional(x) => {
                let variable = self.key_variables.insert_full((x.min(!x), delay)).0;
                return Ok(bdds.literal(variable, x < !x));
            }
            Node::Next(operand) => return self.key(operand, delay + 1, bdds, meter),
            Node::Wait(Wait { is_until, right, .. }) => {
                let variable = self.key_variables.insert_full((x, delay)).0;
                let mut waits = self.formulas.joined(!is_until, right);
                waits.retain(|&it| self.formulas.wait(it).is_some());
                (!is_until, waits, vec![bdds.literal(variable, true)])
            }
            Node::Junction { all, .. } => (all, self.formulas.operands(x), Vec::new()),
            Node::Literal(..) => unreachable!("a literal is propositional"),
        };
        for operand in operands {
            keys.push(self.key(operand, delay, bdds, meter)?);
        }
        let key = bdds.join(all, &keys, meter)?;
        self.keys.insert((x, delay), key);
        Ok(key)
    }
}
