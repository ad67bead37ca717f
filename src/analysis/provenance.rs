//! Where a box or a clause of an approximant comes from: the round and the rule that brought it in,
//! and the same for the boxes that the rule put together.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::algebra::{BoxId, Clause, Formula, NamedBox, Workbench};
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::{NonTerminal, Player, Symbol};
use crate::solve::formulas::Approximants;

/// A sentence spells out a product of at most this many boxes.
const MOST_FACTORS_SPELLED: usize = 8;

/// A tree whose equal subtrees are shared. Step 0 is the root.
#[derive(Clone, Debug)]
pub(crate) struct Provenance {
    pub(crate) steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    pub(crate) round: u32,
    pub(crate) non_terminal: NonTerminal,
    /// One plain sentence.
    pub(crate) text: String,
    /// Indexes of steps.
    pub(crate) children: Vec<usize>,
}

impl Provenance {
    /// `None` if no approximant of `x` mentions the box.
    pub(crate) fn of_box(
        approximants: &Approximants,
        x: NonTerminal,
        named: &NamedBox,
        budget: &Budget,
    ) -> Result<Option<Self>, Exhausted> {
        let mut tracer = Tracer::new(approximants, budget)?;
        if tracer.ask(x, named).is_none() {
            return Ok(None);
        }
        tracer.finish(Vec::new()).map(Some)
    }

    /// `None` if no approximant of `x` has the clause, or it is the empty one of `false`.
    pub(crate) fn of_clause(
        approximants: &Approximants,
        x: NonTerminal,
        clause: Clause<'_>,
        budget: &Budget,
    ) -> Result<Option<Self>, Exhausted> {
        let Some(round) = first_round(approximants, x, |formula| formula.has_clause(clause)) else {
            return Ok(None);
        };
        let mut tracer = Tracer::new(approximants, budget)?;
        let rules = tracer.rule_formulas(x, round)?;
        // The first entry holds the place of the clause itself.
        tracer.arrivals.insert(None);
        let mut used = IndexSet::<_, FxBuildHasher>::default();
        for (named, rule) in clause.boxes().zip(sources(clause, &rules)) {
            used.insert(rule);
            tracer.arrivals.insert(Some(Arrival {
                x,
                named: named.clone(),
                round,
                rule: Some(rule),
            }));
        }
        let game = approximants.game();
        let how = match (game.grammar.owner(x), used.len()) {
            (Player::Prover, _) => format!("prover picks it by {}", game.spell_rule(x, used[0])),
            (Player::Refuter, 1) => format!("refuter gets it by {}", game.spell_rule(x, used[0])),
            (Player::Refuter, count) => format!("it joins what {count} of refuter's rules offer"),
        };
        let labels: Vec<_> = clause.boxes().map(NamedBox::label).collect();
        let text = format!(
            "The clause {} came into {} in round {round}: {how}.",
            labels.join(" ∨ "),
            game.spell_non_terminal(x)
        );
        let root = Step { round, non_terminal: x, text, children: (1..=labels.len()).collect() };
        tracer.finish(vec![root]).map(Some)
    }
}

fn first_round(
    approximants: &Approximants,
    x: NonTerminal,
    has: impl Fn(&Formula) -> bool,
) -> Option<u32> {
    approximants.history(x).into_iter().find(|(_, formula)| has(formula)).map(|(round, _)| round)
}

/// For each box of `clause`, the first rule that brings it: best with the whole clause, and else
/// with a part of it.
fn sources(clause: Clause<'_>, rules: &[Formula]) -> Vec<usize> {
    let places: FxHashMap<_, _> = clause.boxes().zip(0..).collect();
    let mut best = vec![(None, 0); places.len()];
    for (rule, formula) in rules.iter().enumerate() {
        let place_of: Vec<Option<&usize>> =
            formula.boxes().iter().map(|named| places.get(named)).collect();
        for offered in formula.clauses() {
            let shared: Vec<_> = offered.indexes().filter_map(|index| place_of[index]).collect();
            let is_part = shared.len() == offered.boxes().len();
            let fit = Some((is_part, is_part && shared.len() == places.len()));
            for &place in shared {
                if fit > best[place].0 {
                    best[place] = (fit, rule);
                }
            }
        }
    }
    best.into_iter().map(|(_, rule)| rule).collect()
}

/// A box that comes into an approximant, by a given rule or by the first that brings it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Arrival {
    x: NonTerminal,
    named: NamedBox,
    round: u32,
    rule: Option<usize>,
}

struct Tracer<'a> {
    approximants: &'a Approximants,
    bench: Workbench,
    meter: Meter,
    /// One for each step, made or still to be made.
    arrivals: IndexSet<Option<Arrival>, FxBuildHasher>,
}

impl<'a> Tracer<'a> {
    fn new(approximants: &'a Approximants, budget: &Budget) -> Result<Self, Exhausted> {
        let mut meter = budget.meter();
        let bench = approximants.workbench(&mut meter)?;
        Ok(Tracer { approximants, bench, meter, arrivals: IndexSet::default() })
    }

    /// The index of the step that tells how `named` first came into `x`.
    fn ask(&mut self, x: NonTerminal, named: &NamedBox) -> Option<usize> {
        let round = first_round(self.approximants, x, |formula| formula.mentions(named))?;
        Some(
            self.arrivals
                .insert_full(Some(Arrival { x, named: named.clone(), round, rule: None }))
                .0,
        )
    }

    fn finish(mut self, mut steps: Vec<Step>) -> Result<Provenance, Exhausted> {
        while let Some(Some(arrival)) = self.arrivals.get_index(steps.len()).cloned() {
            steps.push(self.step(&arrival)?);
        }
        Ok(Provenance { steps })
    }

    /// What each rule of `x` contributes to `round`.
    fn rule_formulas(&mut self, x: NonTerminal, round: u32) -> Result<Vec<Formula>, Exhausted> {
        let rules = self.approximants.game().grammar.rules(x).iter();
        rules
            .map(|rule| {
                self.approximants.compose(round - 1, rule, &mut self.bench, &mut self.meter)
            })
            .collect()
    }

    fn step(
        &mut self,
        &Arrival { x, ref named, round, rule: given }: &Arrival,
    ) -> Result<Step, Exhausted> {
        let game = self.approximants.game();
        let rule = match given {
            Some(rule) => rule,
            None => {
                let formulas = self.rule_formulas(x, round)?;
                formulas
                    .iter()
                    .position(|formula| formula.mentions(named))
                    .expect("every box comes from a rule")
            }
        };
        let symbols = &game.grammar.rules(x)[rule];
        let factors = self.factors(named, symbols, round - 1)?;
        let origins = symbols
            .iter()
            .zip(&factors)
            .filter_map(|(symbol, factor)| self.ask(symbol.non_terminal()?, factor));
        let children: IndexSet<_, FxBuildHasher> = origins.collect();
        let (name, rule) = (game.spell_non_terminal(x), game.spell_rule(x, rule));
        let mut text = match given {
            Some(_) => format!("{named} is offered by {rule}"),
            None => format!("{named} came into {name} in round {round} by {rule}"),
        };
        if (2..=MOST_FACTORS_SPELLED).contains(&factors.len()) {
            text += &format!(
                ", as {}",
                factors.iter().map(NamedBox::label).collect::<Vec<_>>().join(" ; ")
            );
        }
        Ok(Step { round, non_terminal: x, text: text + ".", children: Vec::from_iter(children) })
    }

    /// A box from each symbol's formula in `round`, such that their product is `product`.
    fn factors(
        &mut self,
        product: &NamedBox,
        symbols: &[Symbol],
        round: u32,
    ) -> Result<Vec<NamedBox>, Exhausted> {
        let Tracer { approximants, bench, meter, .. } = self;
        // For each symbol, the products so far, each with its prefix and its last factor.
        let mut layers: Vec<FxHashMap<BoxId, (BoxId, BoxId)>> = Vec::new();
        let mut prefixes = vec![bench.algebra.boxes.identity()];
        for &symbol in symbols {
            let formula = approximants.load(round, symbol, bench, meter)?;
            let (support, mut layer) =
                (bench.algebra.formulas.support(formula), FxHashMap::default());
            for prefix in std::mem::take(&mut prefixes) {
                for &factor in &support {
                    let next = bench.algebra.boxes.compose(prefix, factor, meter)?;
                    meter.make_room(&layer)?;
                    layer.entry(next).or_insert_with(|| {
                        prefixes.push(next);
                        (prefix, factor)
                    });
                }
            }
            layers.push(layer);
        }
        let mut rest = bench.import_box(product, meter)?;
        let mut factors = Vec::new();
        for (layer, &symbol) in layers.iter().zip(symbols).rev() {
            let (prefix, factor) = layer[&rest];
            let named = bench.export_box(factor, meter)?;
            factors.push(match symbol {
                Symbol::Letter(letter) => named.shown_by(approximants.game(), Some(&[letter])),
                Symbol::NonTerminal(x) => {
                    approximants.formula(round, x).find(&named).unwrap_or(&named).clone()
                }
            });
            rest = prefix;
        }
        factors.reverse();
        Ok(factors)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::Game;
    use crate::solve::formulas::by_definition::{small_games, solved};
    use crate::solve::formulas::{Kleene, Reduction};

    #[test]
    fn the_running_example_leads_back_to_round_one() {
        let approximants = solved(Game::bundled("running").unwrap());
        let x = NonTerminal::new(0);
        let summary = approximants.formula(3, x);
        let provenance = Provenance::of_clause(
            &approximants,
            x,
            summary.clauses().next().unwrap(),
            &Budget::new(),
        );
        let steps = provenance.unwrap().unwrap().steps;
        let expected = [
            (
                "The clause [ε] ∨ [a b] came into X in round 3: it joins what 2 of refuter's rules offer.",
                vec![1, 2],
            ),
            ("[ε] is offered by X → ε.", vec![]),
            ("[a b] is offered by X → a Y, as [a] ; [b].", vec![3]),
            ("[b] came into Y in round 2 by Y → b X, as [b] ; [ε].", vec![4]),
            ("[ε] came into X in round 1 by X → ε.", vec![]),
        ];
        assert_eq!(
            steps
                .iter()
                .map(|step| (step.text.as_str(), step.children.clone()))
                .collect::<Vec<_>>(),
            expected
        );
    }

    #[test]
    fn everything_in_every_round_has_a_provenance_whose_rounds_fall() {
        let budget = Budget::new();
        for exact in small_games(60) {
            let mut reduced = Kleene::new(exact.game().clone(), Reduction::Subsumed);
            reduced.finish(&budget).unwrap();
            for approximants in [&exact, &reduced.approximants()] {
                for (round, x, formula) in approximants.changes() {
                    let boxes = formula
                        .boxes()
                        .iter()
                        .map(|named| (0, Provenance::of_box(approximants, x, named, &budget)));
                    let clauses = formula
                        .clauses()
                        .map(|clause| (1, Provenance::of_clause(approximants, x, clause, &budget)));
                    for (first_box, provenance) in boxes.chain(clauses) {
                        let steps = provenance.unwrap().unwrap().steps;
                        assert!(steps[0].round <= round);
                        let falls = |step: &Step| {
                            step.children.iter().all(|&child| steps[child].round < step.round)
                        };
                        assert!(steps[first_box..].iter().all(falls));
                    }
                }
            }
        }
    }
}
