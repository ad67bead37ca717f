//! The tree of plays, cut at a depth.
//!
//! Read as a formula, the tree has a disjunction at refuter's turns, a conjunction at prover's, a
//! box at each word, and `false` wherever a play is cut off. The cut at depth i implies the i-th
//! approximant, which allows a derivation tree of height i where the cut allows i moves.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::algebra::{BoxId, Formula, FormulaId, NamedBox, Operator, Workbench};
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::{Game, Letter, NonTerminal, Position, Symbol, id_type, non_terminals_in};
use crate::solve::formulas::Approximants;

/// Unfolding has no budget, so only this many boxes of a formula get a word.
const MOST_WORDS: usize = 100;

/// Every formula is worked out beforehand, so that unfolding takes no budget.
#[derive(Debug)]
pub(crate) struct Cut {
    game: Arc<Game>,
    depth: u32,
    root: Position,
    /// Plays that agree in the prefix's box, the rest and the depth share a subtree.
    subtrees: Vec<Subtree>,
    successors: Vec<usize>,
}

#[derive(Debug)]
struct Subtree {
    formula: Formula,
    /// One for each rule; none for a word, or where too few moves are left to reach one.
    successors: Range<usize>,
}

/// A position in the tree.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) position: Position,
    /// The move that leads here; `None` at the root.
    pub(crate) rule: Option<(NonTerminal, usize)>,
    /// The formula of the subtree, as far as it lies above the cut.
    pub(crate) formula: Formula,
    moves_left: u32,
    subtree: Option<usize>,
}

impl Node {
    /// Whether the play could go on, but not above the cut.
    pub(crate) fn is_cut_off(&self) -> bool {
        self.moves_left == 0 && self.position.leftmost().is_some()
    }

    pub(crate) fn is_leaf(&self) -> bool {
        self.moves_left == 0 || self.position.leftmost().is_none()
    }
}

impl Cut {
    /// `approximants` lend only their names and their reduction, so round 0 will do.
    pub(crate) fn new(
        approximants: &Approximants,
        root: &Position,
        depth: u32,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let game = approximants.game().clone();
        let mut meter = budget.meter();
        let bench = approximants.workbench(&mut meter)?;
        let mut search = Search {
            game: &game,
            bench,
            meter,
            rests: IndexSet::default(),
            keys: IndexSet::default(),
        };
        let (ranges, successors) = search.explore(root, depth)?;
        let subtrees = search.evaluate(ranges, &successors)?;
        Ok(Cut { game, depth, root: root.clone(), subtrees, successors })
    }

    pub(crate) fn depth(&self) -> u32 {
        self.depth
    }

    /// Its formula is the cut's.
    pub(crate) fn root(&self) -> Node {
        self.node(self.root.clone(), None, self.depth, Some(0))
    }

    /// A node for each rule on offer.
    pub(crate) fn children(&self, node: &Node) -> Vec<Node> {
        let Some(x) = node.position.leftmost().filter(|_| !node.is_leaf()) else {
            return Vec::new();
        };
        let known = node
            .subtree
            .map_or(&[][..], |at| &self.successors[self.subtrees[at].successors.clone()]);
        let child = |rule| {
            let position = node.position.after(&self.game, rule);
            self.node(position, Some((x, rule)), node.moves_left - 1, known.get(rule).copied())
        };
        (0..self.game.grammar.rules(x).len()).map(child).collect()
    }

    fn node(
        &self,
        position: Position,
        rule: Option<(NonTerminal, usize)>,
        moves_left: u32,
        subtree: Option<usize>,
    ) -> Node {
        let formula = subtree.map_or_else(Formula::falsity, |at| {
            let mut left = MOST_WORDS;
            self.subtrees[at].formula.shown(|named| {
                left = left.saturating_sub(1);
                let word = (left > 0).then(|| self.word_of(named, &position, at)).flatten();
                named.shown_by(&self.game, word.as_deref())
            })
        });
        Node { position, rule, formula, moves_left, subtree }
    }

    /// The word of a play from `position`, whose subtree is `at`, that brings `named` into its formula.
    fn word_of(&self, named: &NamedBox, position: &Position, mut at: usize) -> Option<Vec<Letter>> {
        let mut position = position.clone();
        while position.leftmost().is_some() {
            let next = &self.successors[self.subtrees[at].successors.clone()];
            let rules =
                (0..next.len()).filter(|&it| self.subtrees[next[it]].formula.mentions(named));
            let rule = rules.min_by_key(|&it| position.moves(&self.game)[it].len())?;
            (position, at) = (position.after(&self.game, rule), next[rule]);
        }
        Some(position.prefix_word())
    }
}

id_type!(RestId);

/// A non-empty rest of a form, as a list that shares its tail.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Rest {
    first: Symbol,
    tail: Option<RestId>,
    non_terminals: usize,
}

/// All that a subtree's formula depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SubtreeKey {
    prefix: BoxId,
    rest: Option<RestId>,
    moves_left: u32,
}

struct Search<'a> {
    game: &'a Game,
    bench: Workbench,
    meter: Meter,
    rests: IndexSet<Rest, FxBuildHasher>,
    /// In order of depth.
    keys: IndexSet<SubtreeKey, FxBuildHasher>,
}

impl Search<'_> {
    /// For each key, where its successors are in the list that is also returned.
    fn explore(
        &mut self,
        root: &Position,
        depth: u32,
    ) -> Result<(Vec<Range<usize>>, Vec<usize>), Exhausted> {
        let empty = SubtreeKey {
            prefix: self.bench.algebra.boxes.identity(),
            rest: None,
            moves_left: depth,
        };
        self.add(&root.form(), empty)?;
        let (mut ranges, mut successors) = (Vec::new(), Vec::new());
        while let Some(&key) = self.keys.get_index(ranges.len()) {
            let first = successors.len();
            if let Some(&Rest { first: Symbol::NonTerminal(x), tail, non_terminals }) =
                self.rest(key.rest)
                && non_terminals <= key.moves_left as usize
            {
                for rule in self.game.grammar.rules(x) {
                    successors.push(self.add(
                        rule,
                        SubtreeKey { rest: tail, moves_left: key.moves_left - 1, ..key },
                    )?);
                }
            }
            ranges.push(first..successors.len());
        }
        Ok((ranges, successors))
    }

    fn rest(&self, id: Option<RestId>) -> Option<&Rest> {
        id.map(|id| &self.rests[id.index()])
    }

    /// Numbers the key with `symbols` in front of the rest, and its leading letters read.
    fn add(&mut self, symbols: &[Symbol], mut key: SubtreeKey) -> Result<usize, Exhausted> {
        for &first in symbols.iter().rev() {
            let behind = self.rest(key.rest).map_or(0, |rest| rest.non_terminals);
            let non_terminals = behind + non_terminals_in(&[first]).count();
            let rest = Rest { first, tail: key.rest, non_terminals };
            key.rest = Some(RestId::new(number(&mut self.rests, rest, &mut self.meter)?));
        }
        while let Some(&Rest { first: Symbol::Letter(letter), tail, .. }) = self.rest(key.rest) {
            let boxes = &mut self.bench.algebra.boxes;
            let last = boxes.letter(letter, &mut self.meter)?;
            (key.prefix, key.rest) = (boxes.compose(key.prefix, last, &mut self.meter)?, tail);
        }
        number(&mut self.keys, key, &mut self.meter)
    }

    /// The formulas, from the leaves up.
    fn evaluate(
        &mut self,
        ranges: Vec<Range<usize>>,
        successors: &[usize],
    ) -> Result<Vec<Subtree>, Exhausted> {
        let mut values = vec![FormulaId::FALSE; ranges.len()];
        for (at, range) in ranges.iter().enumerate().rev() {
            let key = self.keys[at];
            let leftmost = self.rest(key.rest).and_then(|rest| rest.first.non_terminal());
            let (algebra, meter) = (&mut self.bench.algebra, &mut self.meter);
            values[at] = match (leftmost, &successors[range.clone()]) {
                (None, _) => algebra.formulas.atom(key.prefix, meter)?,
                (Some(_), []) => FormulaId::FALSE,
                (Some(x), [first, others @ ..]) => {
                    let operator = Operator::of_choice(self.game.grammar.owner(x));
                    others.iter().try_fold(values[*first], |all, &other| {
                        algebra.apply(operator, all, values[other], meter)
                    })?
                }
            };
        }
        self.meter.budget().reserve(values.len() * size_of::<Subtree>())?;
        let subtree = |(value, successors)| {
            Ok(Subtree { formula: self.bench.export(value, &mut self.meter)?, successors })
        };
        values.into_iter().zip(ranges).map(subtree).collect()
    }
}

fn number<T: Eq + std::hash::Hash>(
    set: &mut IndexSet<T, FxBuildHasher>,
    item: T,
    meter: &mut Meter,
) -> Result<usize, Exhausted> {
    meter.spend(16)?;
    if set.len() == set.capacity() {
        meter.budget().reserve(set.len() * 3 * size_of::<usize>())?;
    }
    Ok(set.insert_full(item).0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::formulas::by_definition::{self, Clauses, clauses_of, small_games, solved};

    /// The formula of the tree below `node`, after checking it against the node's own.
    fn checked(cut: &Cut, node: &Node) -> Clauses {
        let game = &cut.game;
        let expected = match node.position.turn(game) {
            None => by_definition::value_of(game, &node.position.form(), &[]),
            Some(_) if node.is_cut_off() => by_definition::falsity(),
            Some(owner) => by_definition::choice(
                owner,
                cut.children(node).iter().map(|child| checked(cut, child)),
            ),
        };
        assert_eq!(clauses_of(&node.formula), expected);
        expected
    }

    #[test]
    fn every_node_has_the_formula_of_its_subtree_and_the_cut_implies_the_approximant() {
        let budget = Budget::new();
        for (approximants, depth) in small_games(100).zip((0..6).cycle()) {
            let game = approximants.game();
            let cut = Cut::new(&approximants, &Position::start(game), depth, &budget).unwrap();
            let formula = checked(&cut, &cut.root());
            let approximant =
                clauses_of(&approximants.formula_of(depth, &game.start, &budget).unwrap());
            assert!(
                approximant
                    .iter()
                    .all(|weaker| formula.iter().any(|clause| clause.is_subset(weaker)))
            );
        }
    }

    #[test]
    fn two_equal_cuts_are_no_fixed_point() {
        let approximants = solved(Game::bundled("running").unwrap());
        let start = Position::start(approximants.game());
        let formula = |depth| {
            Cut::new(&approximants, &start, depth, &Budget::new())
                .unwrap()
                .root()
                .formula
                .to_string()
        };
        assert_eq!(
            [0, 1, 2, 3, 50_000].map(formula),
            ["false", "[ε]", "[ε]", "[ε] ∨ [a b]", "[ε] ∨ [a b]"]
        );
    }
}
