//! Two ways to the least solution, each of which reports winners as they become known.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::equations::{Agenda, Domain, Equations};
use crate::budget::{Exhausted, Meter};
use crate::game::{Grammar, NonTerminal, Player, Symbol, non_terminals_in};

/// A change to a non-terminal pays for looking at this many symbols of a form that holds it. So a
/// short form is looked at after every change, and a long one in linear time overall.
const SYMBOLS_PER_CHANGE: usize = 16;

/// A domain, and how to tell from its values who wins.
pub(in crate::solve) trait Judge {
    type Domain: Domain;

    fn domain(&mut self) -> &mut Self::Domain;

    /// Whether the composition of `factors` shows a win for refuter.
    fn refuter_wins(
        &mut self,
        factors: &[<Self::Domain as Domain>::Value],
        meter: &mut Meter,
    ) -> Result<bool, Exhausted>;
}

/// The equations that some forms depend on, and the forms that are still open.
pub(in crate::solve) struct Iteration<'a, J: Judge> {
    grammar: &'a Grammar,
    judge: J,
    unknowns: Vec<NonTerminal>,
    equations: Equations<J::Domain>,
    questions: Vec<Question<'a>>,
    /// For each non-terminal, the questions that it occurs in.
    asked_in: Vec<Vec<usize>>,
    open: usize,
    report: &'a mut dyn FnMut(usize, Player),
    meter: Meter,
}

struct Question<'a> {
    form: &'a [Symbol],
    /// Its distinct non-terminals that may still change.
    unsettled: usize,
    credit: usize,
    is_answered: bool,
}

impl<'a, J: Judge> Iteration<'a, J> {
    pub(in crate::solve) fn new(
        grammar: &'a Grammar,
        mut judge: J,
        forms: &'a [Vec<Symbol>],
        report: &'a mut dyn FnMut(usize, Player),
        mut meter: Meter,
    ) -> Result<Self, Exhausted> {
        meter.budget().check()?;
        let unknowns = grammar.reachable_from(&forms.concat());
        let equations = Equations::new(grammar, &unknowns, judge.domain(), &mut meter)?;
        let mut asked_in = vec![Vec::new(); grammar.non_terminals().len()];
        let mut questions = Vec::new();
        for (index, form) in forms.iter().enumerate() {
            let mut unsettled = 0;
            for x in non_terminals_in(form) {
                if asked_in[x.index()].last() != Some(&index) {
                    asked_in[x.index()].push(index);
                    unsettled += 1;
                }
            }
            questions.push(Question { form, unsettled, credit: 0, is_answered: false });
        }
        let open = forms.len();
        let mut iteration = Iteration {
            grammar,
            judge,
            unknowns,
            equations,
            questions,
            asked_in,
            open,
            report,
            meter,
        };
        for index in 0..forms.len() {
            if iteration.questions[index].unsettled == 0 {
                iteration.try_to_answer(index)?;
            }
        }
        Ok(iteration)
    }

    /// Kleene iteration: each round reads only the round before.
    pub(in crate::solve) fn in_rounds(mut self) -> Result<(), Exhausted> {
        let mut agenda = Agenda::new(self.grammar, &self.unknowns);
        while self.open > 0 {
            let changes =
                self.equations.next_round(&agenda, self.judge.domain(), &mut self.meter)?;
            if changes.is_empty() {
                return std::mem::take(&mut self.unknowns)
                    .into_iter()
                    .try_for_each(|x| self.settled(x));
            }
            self.equations.enter_round(&changes, &mut agenda);
            changes.iter().try_for_each(|&(x, _)| self.changed(x))?;
        }
        Ok(())
    }

    /// Chaotic iteration, finishing each strongly connected component before those that read it.
    pub(in crate::solve) fn by_components(mut self) -> Result<(), Exhausted> {
        let mut agenda = Agenda::new(self.grammar, &[]);
        let mut is_begun = vec![false; self.grammar.non_terminals().len()];
        for component in components(self.grammar, &self.unknowns) {
            for &x in &component {
                is_begun[x.index()] = true;
                agenda.push(x);
            }
            while let Some(x) = agenda.pop() {
                if self.open == 0 {
                    return Ok(());
                }
                if let Some(value) =
                    self.equations.improve(x, self.judge.domain(), &mut self.meter)?
                {
                    self.equations.assign(x, value, |reader| {
                        if is_begun[reader.index()] {
                            agenda.push(reader);
                        }
                    });
                    self.changed(x)?;
                }
            }
            component.into_iter().try_for_each(|x| self.settled(x))?;
        }
        Ok(())
    }

    fn changed(&mut self, x: NonTerminal) -> Result<(), Exhausted> {
        self.review(x, |question| {
            question.credit += SYMBOLS_PER_CHANGE;
            question.credit >= question.form.len()
        })
    }

    fn settled(&mut self, x: NonTerminal) -> Result<(), Exhausted> {
        self.review(x, |question| {
            question.unsettled -= 1;
            question.unsettled == 0
        })
    }

    /// Looks at the open questions about `x` that `is_due` picks.
    fn review(
        &mut self,
        x: NonTerminal,
        is_due: impl Fn(&mut Question) -> bool,
    ) -> Result<(), Exhausted> {
        for at in 0..self.asked_in[x.index()].len() {
            let index = self.asked_in[x.index()][at];
            if !self.questions[index].is_answered && is_due(&mut self.questions[index]) {
                self.try_to_answer(index)?;
            }
        }
        Ok(())
    }

    /// Values only grow, so a win for refuter is final at once. One for prover has to settle.
    fn try_to_answer(&mut self, index: usize) -> Result<(), Exhausted> {
        let question = &mut self.questions[index];
        question.credit = 0;
        let factors = question
            .form
            .iter()
            .map(|&symbol| self.equations.value_of(symbol, self.judge.domain(), &mut self.meter));
        let factors = factors.collect::<Result<Vec<_>, _>>()?;
        let refuter_wins = !factors.contains(&J::Domain::FALSE)
            && self.judge.refuter_wins(&factors, &mut self.meter)?;
        if refuter_wins || question.unsettled == 0 {
            question.is_answered = true;
            self.open -= 1;
            (self.report)(index, if refuter_wins { Player::Refuter } else { Player::Prover });
        }
        Ok(())
    }
}

/// The components of the dependency graph, each after those it depends on.
fn components(
    grammar: &Grammar,
    unknowns: &[NonTerminal],
) -> impl Iterator<Item = Vec<NonTerminal>> + use<> {
    let mut graph = DiGraph::<NonTerminal, ()>::new();
    let mut nodes = vec![NodeIndex::end(); grammar.non_terminals().len()];
    unknowns.iter().for_each(|&x| nodes[x.index()] = graph.add_node(x));
    for &x in unknowns {
        for y in grammar.dependencies(x) {
            graph.add_edge(nodes[x.index()], nodes[y.index()], ());
        }
    }
    // Unlike petgraph's Tarjan, this does not recurse.
    kosaraju_scc(&graph)
        .into_iter()
        .map(move |component| component.into_iter().map(|node| graph[node]).collect())
}
