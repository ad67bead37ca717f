//! Turns any condition on recurring marks into priorities, by its Zielonka tree (Casares, Colcombet
//! and Fijalkow 2021). Only the branches that a play visits are made.
//!
//! Each node guesses that some marks are over. The root guesses none, and a node's children add the
//! least sets that change the verdict. The memory is a leaf. When a mark refutes a guess on its
//! branch, the next child has its turn, and the parent's priority is given. For `G F a & G F b`
//! this is a counter, which waits for `a` and `b` in turn.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::bdd::{Bdd, Bdds, Test};
use crate::budget::{Exhausted, Meter};

#[derive(Debug)]
struct Node {
    parent: Option<usize>,
    /// The marks that this node and those above it take to be over.
    over: FixedBitSet,
    /// The condition on the other marks.
    condition: Bdd,
    priority: u32,
    /// `None` until a branch passes here.
    children: Option<std::ops::Range<usize>>,
}

/// The trees of all conditions that were met.
#[derive(Debug, Default)]
pub(super) struct Trees {
    nodes: Vec<Node>,
    roots: FxHashMap<Bdd, usize>,
}

impl Trees {
    /// The marks that would move `leaf`.
    pub(super) fn watched(&self, leaf: usize) -> &FixedBitSet {
        &self.nodes[leaf].over
    }

    /// A leaf to start from in the tree of `condition`, and the tree's least priority.
    pub(super) fn enter(
        &mut self,
        condition: Bdd,
        marks: &FixedBitSet,
        bdds: &mut Bdds,
        meter: &mut Meter,
    ) -> Result<(usize, u32), Exhausted> {
        if !self.roots.contains_key(&condition) {
            let priority = priority(condition, bdds, meter)?;
            self.roots.insert(condition, self.nodes.len());
            let over = FixedBitSet::new();
            self.nodes.push(Node { parent: None, over, condition, priority, children: None });
        }
        let leaf = self.descend(self.roots[&condition], 0, marks, bdds, meter)?;
        Ok((leaf, self.nodes[leaf].priority))
    }

    /// The leaf and the priority after a step with `marks`.
    pub(super) fn step(
        &mut self,
        leaf: usize,
        marks: &FixedBitSet,
        bdds: &mut Bdds,
        meter: &mut Meter,
    ) -> Result<(usize, u32), Exhausted> {
        let (mut node, mut refuted) = (leaf, 0);
        while let Some(parent) = self.nodes[node].parent.filter(|_| self.is_refuted(node, marks)) {
            (node, refuted) = (parent, node);
        }
        Ok((self.descend(node, refuted, marks, bdds, meter)?, self.nodes[node].priority))
    }

    fn is_refuted(&self, node: usize, marks: &FixedBitSet) -> bool {
        !self.nodes[node].over.is_disjoint(marks)
    }

    /// A leaf below `node`. The children from `first` on are tried first, and those that `marks`
    /// refutes are passed over: fewer leaves are visited so.
    fn descend(
        &mut self,
        mut node: usize,
        mut first: usize,
        marks: &FixedBitSet,
        bdds: &mut Bdds,
        meter: &mut Meter,
    ) -> Result<usize, Exhausted> {
        while self.nodes[node].condition.value().is_none() {
            let children = self.children(node, bdds, meter)?;
            let turn = std::mem::take(&mut first).max(children.start);
            let mut in_turn = (turn..children.end).chain(children.start..turn);
            node = in_turn.find(|&child| !self.is_refuted(child, marks)).unwrap_or(children.start);
        }
        Ok(node)
    }

    fn children(
        &mut self,
        node: usize,
        bdds: &mut Bdds,
        meter: &mut Meter,
    ) -> Result<std::ops::Range<usize>, Exhausted> {
        if let Some(children) = &self.nodes[node].children {
            return Ok(children.clone());
        }
        let whole = self.nodes[node].condition;
        let changed = if bdds.evaluate(whole, |_| true) { bdds.not(whole, meter)? } else { whole };
        let changed = bdds.subsets(changed, meter)?;
        let mut children = Vec::new();
        for set in least_omissions(changed, bdds, meter)? {
            let condition =
                bdds.restrict(whole, meter, |mark| set.contains(&mark).then_some(false))?;
            let mut over = self.nodes[node].over.clone();
            over.extend(set);
            let priority = priority(condition, bdds, meter)?;
            children.push(Node { parent: Some(node), over, condition, priority, children: None });
        }
        let range = self.nodes.len()..self.nodes.len() + children.len();
        self.nodes.extend(children);
        self.nodes[node].children = Some(range.clone());
        Ok(range)
    }
}

/// The height of the tree of `condition`, counted from 0 if its leaves accept and from 1 if not.
/// That is how often the verdict can change as marks are dropped.
fn priority(condition: Bdd, bdds: &mut Bdds, meter: &mut Meter) -> Result<u32, Exhausted> {
    let with_verdict = [bdds.not(condition, meter)?, condition];
    let (mut verdict, mut sets) = (bdds.evaluate(condition, |_| true), Bdd::TRUE);
    let mut priority = u32::from(!bdds.evaluate(condition, |_| false));
    loop {
        verdict = !verdict;
        sets = bdds.and(sets, with_verdict[usize::from(verdict)], meter)?;
        if sets == Bdd::FALSE {
            return Ok(priority);
        }
        sets = bdds.subsets(sets, meter)?;
        priority += 1;
    }
}

/// What the largest sets of `family`, which is closed under subsets, leave out. In order.
fn least_omissions(
    family: Bdd,
    bdds: &Bdds,
    meter: &mut Meter,
) -> Result<Vec<Vec<usize>>, Exhausted> {
    let mut found = FxHashMap::from_iter([(Bdd::FALSE, vec![]), (Bdd::TRUE, vec![vec![]])]);
    for node in bdds.nodes(family, &[]) {
        let Test { variable, low, high } = bdds.test(node);
        let mut sets = Vec::new();
        for set in &found[&low] {
            meter.spend(32 + set.len())?;
            if !bdds.evaluate(high, |mark| !set.contains(&mark)) {
                sets.push([&[variable], &set[..]].concat());
            }
        }
        meter.spend(32 * found[&high].len())?;
        sets.extend_from_slice(&found[&high]);
        found.insert(node, sets);
    }
    Ok(found.remove(&family).unwrap_or_default())
}
