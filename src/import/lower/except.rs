//! Exceptions, `a - b`: in which order to resolve them, and when that cannot be done.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::product::Product;
use super::regular::{self, Irregular};
use super::rules::{Form, Rules};
use crate::format::diagnostic::Problem;
use crate::format::limits::{Exceeded, NESTING, STEPS, Tally};
use crate::format::regex::Nfa;
use crate::game::{Letter, NonTerminal, Symbol, non_terminals_in};

/// By the helper that stands for `a - b`, whose rule is so far `a`: `b`, and the exception's text.
pub(super) type Exceptions<'a> = IndexMap<NonTerminal, (Form, &'a str), FxBuildHasher>;

struct Resolver<'g, 'a> {
    rules: &'g mut Rules,
    pending: Exceptions<'a>,
    automata: FxHashMap<NonTerminal, Nfa>,
    /// The exceptions whose automata are being made.
    open: Vec<NonTerminal>,
    atoms: (&'g [Vec<Letter>], usize),
    name: &'g dyn Fn(NonTerminal) -> String,
    work: Tally,
}

/// `atoms` are those of each letter and their number, and `name` spells an author's non-terminal.
pub(super) fn resolve<'a>(
    exceptions: Exceptions<'a>,
    rules: &mut Rules,
    atoms: (&[Vec<Letter>], usize),
    name: &dyn Fn(NonTerminal) -> String,
) -> Result<(), Problem<'a>> {
    let (automata, open, work) = (FxHashMap::default(), Vec::new(), STEPS.tally());
    let mut resolver = Resolver { rules, pending: exceptions, automata, open, atoms, name, work };
    while let Some((&x, _)) = resolver.pending.last() {
        resolver.resolve(x)?;
    }
    Ok(())
}

fn too_large(excess: Exceeded, place: &str) -> Problem<'_> {
    Problem::new(format!("this exception needs {excess}")).at(place)
}

fn irregular(place: &str) -> Problem<'_> {
    Problem::new("what this excepts is nested in itself, so the rest need not be context-free")
        .at(place)
        .help("after `-`, a rule may lead back to itself only at its end, or only at its start")
}

impl<'a> Resolver<'_, 'a> {
    fn reached(
        &mut self,
        form: &[Symbol],
        place: &'a str,
    ) -> Result<Vec<NonTerminal>, Problem<'a>> {
        let mut seen = FxHashSet::default();
        let mut found: Vec<_> = non_terminals_in(form).filter(|&x| seen.insert(x)).collect();
        let mut next = 0;
        while let Some(&x) = found.get(next) {
            for rule in self.rules.of(x) {
                self.work.add(1 + rule.len()).map_err(|excess| too_large(excess, place))?;
                found.extend(non_terminals_in(rule).filter(|&y| seen.insert(y)));
            }
            next += 1;
        }
        Ok(found)
    }

    fn resolve(&mut self, x: NonTerminal) -> Result<(), Problem<'a>> {
        let Some(&(_, place)) = self.pending.get(&x) else { return Ok(()) };
        let reached = self.reached(&[Symbol::NonTerminal(x)], place)?;
        reached.iter().try_for_each(|&inner| self.prepare(inner))?;
        // A copy's owner guesses where each part of a rule will lead, so she must own the parts.
        let definitions = reached.iter().map(|&y| self.rules.definition(y));
        let mut choosers = definitions.filter(|it| it.rules.len() > 1).map(|it| it.owner);
        let owner = choosers.next().unwrap_or(self.rules.definition(x).owner);
        if choosers.any(|other| other != owner) {
            let problem = Problem::new("both players choose within this exception").at(place);
            return Err(problem.help("give all the rules before its `-` to one of them"));
        }
        (Product::explore(x, self.rules, &self.automata, self.atoms.0))
            .and_then(|product| product.write(owner, self.rules, self.name))
            .map_err(|excess| too_large(excess, place))?;
        self.pending.swap_remove(&x);
        self.automata.remove(&x);
        Ok(())
    }

    /// Makes the automaton of `x` if it is an exception, after resolving those within its `b`.
    fn prepare(&mut self, x: NonTerminal) -> Result<(), Problem<'a>> {
        let Some((excepted, place)) = self.pending.get(&x).cloned() else { return Ok(()) };
        if self.automata.contains_key(&x) {
            return Ok(());
        }
        if self.open.contains(&x) {
            return Err(irregular(place));
        }
        self.open.push(x);
        NESTING.check(self.open.len()).map_err(|excess| too_large(excess, place))?;
        self.reached(&excepted, place)?.into_iter().try_for_each(|inner| self.resolve(inner))?;
        self.open.pop();
        let reached = self.reached(&excepted, place)?;
        let automaton = regular::automaton(self.rules, (&excepted, &reached), self.atoms);
        let automaton = automaton.map_err(|cause| match cause {
            Irregular::SelfEmbedding => irregular(place),
            Irregular::TooLarge(excess) => too_large(excess, place),
        })?;
        self.automata.insert(x, automaton);
        Ok(())
    }
}
