//! The truth value of `ρ ; F₁ ; … ; Fₙ` under an assignment, without composing the formulas.
//!
//! It is a game: prover picks a clause of `F₁`, refuter a box in it, and so on. All that matters of
//! the past is the product so far, so the search visits each product once for each formula.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Algebra, BoxId, Boxes, FormulaId};
use crate::budget::{Exhausted, Meter};

/// A stack of formulas, the leftmost on top, and an assignment for the final product.
pub(crate) struct Evaluation<F> {
    assignment: F,
    layers: Vec<Layer>,
}

struct Layer {
    formula: FormulaId,
    /// Whether this formula or one to its right is `false`.
    is_false: bool,
    known: FxHashMap<BoxId, bool>,
}

/// How far the search has come in one layer.
struct Frame {
    from: BoxId,
    clause: usize,
    atom: usize,
}

impl<F: FnMut(&Boxes, BoxId) -> bool> Evaluation<F> {
    pub(crate) fn new(assignment: F) -> Self {
        Evaluation { assignment, layers: Vec::new() }
    }

    /// Puts `formula` in front. What is known about the formulas behind it stays valid.
    pub(crate) fn push(&mut self, formula: FormulaId) {
        let is_false =
            formula == FormulaId::FALSE || self.layers.last().is_some_and(|top| top.is_false);
        self.layers.push(Layer { formula, is_false, known: FxHashMap::default() });
    }

    /// Takes away the first `count` formulas.
    pub(crate) fn pop(&mut self, count: usize) {
        self.layers.truncate(self.layers.len() - count);
    }

    /// Whether `from ; F₁ ; … ; Fₙ` is true.
    pub(crate) fn holds(
        &mut self,
        algebra: &mut Algebra,
        from: BoxId,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        if let Some(value) = self.known(self.layers.len(), &algebra.boxes, from) {
            return Ok(value);
        }
        let mut frames = vec![Frame { from, clause: 0, atom: 0 }];
        loop {
            let at = self.layers.len() - frames.len();
            let frame = frames.last_mut().expect("the search ends with its first frame");
            let clause = algebra.formulas.clause(self.layers[at].formula, frame.clause);
            if let Some(&atom) = clause.and_then(|clause| clause.get(frame.atom)) {
                let from = algebra.boxes.compose(frame.from, atom, meter)?;
                match self.known(at, &algebra.boxes, from) {
                    Some(true) => (frame.clause, frame.atom) = (frame.clause + 1, 0),
                    Some(false) => frame.atom += 1,
                    None => frames.push(Frame { from, clause: 0, atom: 0 }),
                }
                continue;
            }
            // Either the clauses have run out, or the atoms of one of them.
            let value = clause.is_none();
            meter.make_room(&self.layers[at].known)?;
            self.layers[at].known.insert(frame.from, value);
            frames.pop();
            if frames.is_empty() {
                return Ok(value);
            }
        }
    }

    /// The value of `from` in front of the last `count` formulas, if it takes no search.
    fn known(&mut self, count: usize, boxes: &Boxes, from: BoxId) -> Option<bool> {
        match self.layers[..count].last() {
            None => Some((self.assignment)(boxes, from)),
            Some(layer) if layer.is_false => Some(false),
            Some(layer) => layer.known.get(&from).copied(),
        }
    }

    /// A choice function on `ρ ; formula` for each `ρ` of `prefixes`, such that the stack is true
    /// behind every chosen box. Returns its image, or `None` if there is no such function.
    pub(crate) fn choose(
        &mut self,
        algebra: &mut Algebra,
        prefixes: &[BoxId],
        formula: FormulaId,
        meter: &mut Meter,
    ) -> Result<Option<Vec<BoxId>>, Exhausted> {
        let mut image = IndexSet::<_, FxBuildHasher>::default();
        let clauses: Vec<_> = algebra.formulas.clauses(formula).map(<[_]>::to_vec).collect();
        for &prefix in prefixes {
            'clauses: for clause in &clauses {
                let options = clause.iter().map(|&atom| algebra.boxes.compose(prefix, atom, meter));
                let options = options.collect::<Result<Vec<_>, _>>()?;
                if options.iter().any(|option| image.contains(option)) {
                    continue;
                }
                for option in options {
                    if self.holds(algebra, option, meter)? {
                        image.insert(option);
                        continue 'clauses;
                    }
                }
                return Ok(None);
            }
        }
        Ok(Some(Vec::from_iter(image)))
    }
}
