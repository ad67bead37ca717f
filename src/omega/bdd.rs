//! Binary decision diagrams. The crates for them cannot be stopped by a budget.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::budget::{Exhausted, Meter};

/// A diagram that tests more variables on one path would overflow a thread's stack.
const DEEPEST: usize = 2500;
const STEPS_PER_NODE: usize = 16;

/// A Boolean function. Within one [`Bdds`], equal functions are equal values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Bdd(pub(super) u32);

impl Bdd {
    pub(super) const FALSE: Bdd = Bdd(0);
    pub(super) const TRUE: Bdd = Bdd(1);

    pub(super) fn constant(value: bool) -> Bdd {
        Bdd(value.into())
    }

    pub(super) fn value(self) -> Option<bool> {
        (self.0 < 2).then_some(self == Bdd::TRUE)
    }
}

/// `high` if the variable is true, else `low`. Lower variables are tested first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Test {
    pub(super) variable: usize,
    pub(super) low: Bdd,
    pub(super) high: Bdd,
}

#[derive(Debug, Default)]
pub(super) struct Bdds {
    tests: IndexSet<Test, FxBuildHasher>,
    choices: FxHashMap<[Bdd; 3], Bdd>,
}

impl Bdds {
    /// The first test of a function that is not constant.
    pub(super) fn test(&self, f: Bdd) -> Test {
        self.tests[f.0 as usize - 2]
    }

    /// `variable` must come before those of `low` and `high`.
    pub(super) fn branch(&mut self, variable: usize, low: Bdd, high: Bdd) -> Bdd {
        if low == high {
            return low;
        }
        Bdd(self.tests.insert_full(Test { variable, low, high }).0 as u32 + 2)
    }

    pub(super) fn literal(&mut self, variable: usize, value: bool) -> Bdd {
        self.branch(variable, Bdd::constant(!value), Bdd::constant(value))
    }

    pub(super) fn and(&mut self, f: Bdd, g: Bdd, meter: &mut Meter) -> Result<Bdd, Exhausted> {
        self.choose([f.min(g), f.max(g), Bdd::FALSE], 0, meter)
    }

    pub(super) fn or(&mut self, f: Bdd, g: Bdd, meter: &mut Meter) -> Result<Bdd, Exhausted> {
        self.choose([f.min(g), Bdd::TRUE, f.max(g)], 0, meter)
    }

    pub(super) fn not(&mut self, f: Bdd, meter: &mut Meter) -> Result<Bdd, Exhausted> {
        self.choose([f, Bdd::FALSE, Bdd::TRUE], 0, meter)
    }

    /// The conjunction of `operands` if `all`, else their disjunction. It is quickest if their
    /// variables ascend.
    pub(super) fn join(
        &mut self,
        all: bool,
        operands: &[Bdd],
        meter: &mut Meter,
    ) -> Result<Bdd, Exhausted> {
        let join = if all { Self::and } else { Self::or };
        operands.iter().try_rfold(Bdd::constant(all), |later, &f| join(self, f, later, meter))
    }

    /// If `f` then `g` else `h`.
    fn choose(&mut self, key: [Bdd; 3], depth: usize, meter: &mut Meter) -> Result<Bdd, Exhausted> {
        match key {
            [Bdd::TRUE, it, _] | [Bdd::FALSE, _, it] | [it, Bdd::TRUE, Bdd::FALSE] => {
                return Ok(it);
            }
            [_, g, h] if g == h => return Ok(g),
            _ => {}
        }
        if let Some(&known) = self.choices.get(&key) {
            return Ok(known);
        }
        if depth > DEEPEST {
            return Err(Exhausted::Work);
        }
        meter.spend(STEPS_PER_NODE)?;
        let (variable, lows, highs) = self.split(key);
        let low = self.choose(lows, depth + 1, meter)?;
        let high = self.choose(highs, depth + 1, meter)?;
        let result = self.branch(variable, low, high);
        meter.make_room(&self.choices)?;
        self.choices.insert(key, result);
        Ok(result)
    }

    /// The first variable of `functions`, and what they are if it is false and if it is true.
    fn split(&self, functions: [Bdd; 3]) -> (usize, [Bdd; 3], [Bdd; 3]) {
        let tests = functions.map(|f| match f.value() {
            Some(_) => Test { variable: usize::MAX, low: f, high: f },
            None => self.test(f),
        });
        let first = tests[0].variable.min(tests[1].variable).min(tests[2].variable);
        let (mut lows, mut highs) = (functions, functions);
        for (index, test) in tests.iter().enumerate().filter(|(_, it)| it.variable == first) {
            (lows[index], highs[index]) = (test.low, test.high);
        }
        (first, lows, highs)
    }

    /// The nodes that `f` reaches without passing one of `ends`, each after those below it.
    pub(super) fn nodes(&self, f: Bdd, ends: &[Bdd]) -> Vec<Bdd> {
        let (mut seen, mut todo) = (FxHashSet::default(), vec![f]);
        while let Some(node) = todo.pop() {
            if node.value().is_none() && !ends.contains(&node) && seen.insert(node) {
                todo.extend([self.test(node).low, self.test(node).high]);
            }
        }
        let mut nodes = Vec::from_iter(seen);
        nodes.sort_unstable();
        nodes
    }

    /// The variables that `f` depends on, in order.
    pub(super) fn support(&self, f: Bdd) -> Vec<usize> {
        let mut variables =
            Vec::from_iter(self.nodes(f, &[]).iter().map(|&n| self.test(n).variable));
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    pub(super) fn evaluate(&self, mut f: Bdd, value: impl Fn(usize) -> bool) -> bool {
        while f.value().is_none() {
            let Test { variable, low, high } = self.test(f);
            f = if value(variable) { high } else { low };
        }
        f == Bdd::TRUE
    }

    /// Rebuilds `f` from below: `rebuild` gets each test with its rebuilt branches.
    fn fold(
        &mut self,
        f: Bdd,
        meter: &mut Meter,
        mut rebuild: impl FnMut(&mut Self, Test, &mut Meter) -> Result<Bdd, Exhausted>,
    ) -> Result<Bdd, Exhausted> {
        let nodes = self.nodes(f, &[]);
        meter.spend(STEPS_PER_NODE * nodes.len())?;
        let mut rebuilt = Vec::with_capacity(nodes.len());
        for &node in &nodes {
            let Test { variable, low, high } = self.test(node);
            let [low, high] =
                [low, high].map(|it| nodes.binary_search(&it).map_or(it, |i| rebuilt[i]));
            rebuilt.push(rebuild(self, Test { variable, low, high }, meter)?);
        }
        Ok(rebuilt.pop().unwrap_or(f))
    }

    /// `f` with a function in place of each variable.
    pub(super) fn compose(
        &mut self,
        f: Bdd,
        meter: &mut Meter,
        mut image: impl FnMut(&mut Self, usize, &mut Meter) -> Result<Bdd, Exhausted>,
    ) -> Result<Bdd, Exhausted> {
        self.fold(f, meter, |bdds, test, meter| {
            let image = image(bdds, test.variable, meter)?;
            bdds.choose([image, test.high, test.low], 0, meter)
        })
    }

    /// `f` with the variables fixed that `value` knows.
    pub(super) fn restrict(
        &mut self,
        f: Bdd,
        meter: &mut Meter,
        value: impl Fn(usize) -> Option<bool>,
    ) -> Result<Bdd, Exhausted> {
        self.fold(f, meter, |bdds, Test { variable, low, high }, _| {
            Ok(match value(variable) {
                Some(true) => high,
                Some(false) => low,
                None => bdds.branch(variable, low, high),
            })
        })
    }

    /// Read as a family of sets of true variables: all subsets of the sets of `f`.
    pub(super) fn subsets(&mut self, f: Bdd, meter: &mut Meter) -> Result<Bdd, Exhausted> {
        self.fold(f, meter, |bdds, Test { variable, low, high }, meter| {
            let low = bdds.or(low, high, meter)?;
            Ok(bdds.branch(variable, low, high))
        })
    }
}
