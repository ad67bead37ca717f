//! The .mata format: `@NFA-explicit` and `@NFA-bits`.

mod bits;
mod formula;
mod words;

use std::borrow::Cow;

use rustc_hash::FxHashSet;

pub(in crate::import) use self::bits::{Assignments, Symbolic};
use self::formula::Formula;
use self::words::{Lines, Word};
use super::lexing::Parsed;
use crate::format::diagnostic::{Problem, Report, clip};
use crate::format::suggest;
use crate::import::machine::{Edge, Machine};
use crate::import::tree::Span;

pub(in crate::import) enum Nfa<'a> {
    Explicit(Machine),
    Bits(Box<Symbolic<'a>>),
}

/// The letter that Mata writes for an empty move: the largest number of 32 bits.
const EPSILON: &str = "4294967295";

pub(super) fn read<'a>(text: &'a str, report: &mut Report) -> Parsed<'a, Nfa<'a>> {
    let (mut lines, mut words) = (Lines { rest: text }, Vec::new());
    lines.next_into(&mut words)?;
    let mut reader = Reader::new(text, words.first().map_or(text, |word| word.written))?;
    while lines.next_into(&mut words)? {
        if let Err(problem) = reader.line(&words, report) {
            report.error(|| problem);
        }
    }
    Ok(reader.finish(report))
}

/// The states that `%Initial` or `%Final` lines name: `listed`, or all others. Which those are is
/// only known at the end of the file.
#[derive(Default)]
struct Selection {
    listed: FxHashSet<usize>,
    is_inverted: bool,
}

impl Selection {
    /// `None` where the formula asks for several states at once.
    fn of(formula: &Formula<usize>) -> Option<Self> {
        match formula {
            Formula::Variable(state) => {
                Some(Selection { listed: [*state].into_iter().collect(), is_inverted: false })
            }
            Formula::Not(inner) => Some(Self::of(inner)?.inverted()),
            Formula::Any(parts) => {
                parts.iter().try_fold(Self::default(), |all, part| Some(all.or(Self::of(part)?)))
            }
            Formula::All(parts) => {
                let parts: Vec<_> = parts.iter().map(Self::of).collect::<Option<_>>()?;
                let wanted =
                    parts.iter().filter(|it| !it.is_inverted && !it.listed.is_empty()).count();
                let others = parts.into_iter().map(Self::inverted).fold(Self::default(), Self::or);
                (wanted <= 1).then(|| others.inverted())
            }
        }
    }

    fn inverted(self) -> Self {
        Selection { is_inverted: !self.is_inverted, ..self }
    }

    fn or(mut self, other: Self) -> Self {
        match (self.is_inverted, other.is_inverted) {
            (false, false) => self.listed.extend(other.listed),
            (true, true) => self.listed.retain(|state| other.listed.contains(state)),
            (true, false) => other.listed.iter().for_each(|state| _ = self.listed.remove(state)),
            (false, true) => return other.or(self),
        }
        self
    }

    /// Adds a list of states, or a formula such as `q0 | q1` or `!q0 & !q1`.
    fn add<'a>(&mut self, mut words: &[Word<'a>], machine: &mut Machine) -> Parsed<'a, ()> {
        let count = words.len();
        while let Some(first) = words.first() {
            let is_first = words.len() == count;
            let formula =
                formula::parse(&mut words, |word| Formula::Variable(machine.state(&word.name)))?;
            let is_alone = is_first && words.is_empty();
            let part = Self::of(&formula).filter(|part| is_alone || !part.is_inverted).ok_or_else(
                || {
                    let problem = Problem::new("this formula does not name a set of states");
                    problem
                        .at(first.written)
                        .help("list the states, or exclude some as in `!q0 & !q1`")
                },
            )?;
            *self = std::mem::take(self).or(part);
        }
        Ok(())
    }

    fn states(&self, count: usize) -> Vec<usize> {
        (0..count).filter(|state| self.listed.contains(state) != self.is_inverted).collect()
    }
}

struct Reader<'a> {
    text: &'a str,
    has_formulas: bool,
    automaton: Symbolic<'a>,
    initial: Selection,
    accepting: Selection,
    epsilons: FxHashSet<Cow<'a, str>>,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, header: &'a str) -> Parsed<'a, Self> {
        let has_formulas = match header.to_lowercase().as_str() {
            "@nfa" | "@nfa-explicit" | "@dfa" | "@dfa-explicit" => false,
            "@nfa-bits" | "@dfa-bits" => true,
            _ => {
                let problem = Problem::new(format!("cannot import `{}`", clip(header))).at(header);
                return Err(problem.help("cfgame reads `@NFA-explicit` and `@NFA-bits`"));
            }
        };
        let (automaton, initial, accepting, epsilons) = Default::default();
        Ok(Reader { text, has_formulas, automaton, initial, accepting, epsilons })
    }

    fn span(&self, words: &[Word<'a>]) -> Span {
        let [first, last] = [0, words.len() - 1].map(|at| Span::of(self.text, words[at].written));
        Span::new(first.start(), last.end())
    }

    fn label(&mut self, words: &[Word<'a>]) -> Parsed<'a, usize> {
        let span = self.span(words);
        self.automaton.label(&self.text[span.start()..span.end()], words)
    }

    fn line(&mut self, words: &[Word<'a>], report: &mut Report) -> Parsed<'a, ()> {
        let (key, values) = (words[0].written, &words[1..]);
        if key.starts_with('@') {
            return Err(Problem::new("a second automaton").at(key).help("keep one in each file"));
        }
        let Some(name) = key.strip_prefix('%').map(str::to_lowercase) else {
            return self.transition(words);
        };
        let machine = &mut self.automaton.machine;
        match name.as_str() {
            "initial" => self.initial.add(values, machine)?,
            "final" => self.accepting.add(values, machine)?,
            "epsilon" => self.epsilon(values)?,
            "states-enum" => values.iter().for_each(|word| _ = machine.state(&word.name)),
            _ if ["alphabet", "states", "name"].iter().any(|known| name.starts_with(known)) => {}
            _ => report.warn(|| Problem::new("this line is not known, and is ignored").at(key)),
        }
        Ok(())
    }

    /// The labels of empty moves: names, or among bits a formula.
    fn epsilon(&mut self, words: &[Word<'a>]) -> Parsed<'a, ()> {
        let is_listed = |word: &&Word| word.is_name() || matches!(word.written, "|" | "(" | ")");
        match words.iter().find(|word| !is_listed(word)) {
            None => self
                .epsilons
                .extend(words.iter().filter(|it| it.is_name()).map(|it| it.name.clone())),
            Some(_) if self.has_formulas => {
                let label = self.label(words)?;
                self.automaton.epsilons.push(label);
            }
            Some(operator) => {
                return Err(
                    Problem::new("`%Epsilon` takes a list of letters here").at(operator.written)
                );
            }
        }
        Ok(())
    }

    fn transition(&mut self, words: &[Word<'a>]) -> Parsed<'a, ()> {
        let expected =
            || Problem::new("expected a source, a label and a target").at(words[0].written);
        let (source, label, target) = match words {
            [source, never] | [source, never, _] if never.written == "\\false" => {
                self.automaton.machine.state(&source.name);
                return Ok(());
            }
            [source, label @ .., and, target] if and.written == "&" && !label.is_empty() => {
                (source, label, target)
            }
            [source, label @ .., target] if !label.is_empty() => (source, label, target),
            _ => return Err(expected()),
        };
        if let Some(formula) = [source, target].into_iter().find(|word| !word.is_name()) {
            let problem = Problem::new("expected a state").at(formula.written);
            return Err(problem.help("a formula over states needs an alternating automaton"));
        }
        let [source, target] =
            [source, target].map(|word| self.automaton.machine.state(&word.name));
        let edge = Edge { source, label: None, target, span: self.span(words) };
        let machine = &mut self.automaton.machine;
        match label {
            [one] if self.epsilons.contains(&one.name) => machine.connect(edge),
            _ if self.has_formulas => {
                let label = Some(self.label(label)?);
                self.automaton.guarded.push(Edge { label, ..edge });
                Ok(())
            }
            [one] => {
                let label = Some(machine.letter(&one.name));
                machine.connect(Edge { label, ..edge })
            }
            _ => Err(expected().help("a name with a space or one of ( ) ! & | # stands in quotes")),
        }
    }

    fn finish(mut self, report: &mut Report) -> Nfa<'a> {
        let Symbolic { machine, guarded, .. } = &mut self.automaton;
        machine.initial = self.initial.states(machine.states.len());
        machine.accepting = self.accepting.states(machine.states.len());
        if machine.initial.is_empty() {
            report.warn(|| Problem::new("no state is in `%Initial`, so the language is empty"));
        }
        let is_empty =
            |letter: &String| letter == EPSILON || self.epsilons.contains(letter.as_str());
        let is_empty: Vec<_> = machine.letters.iter().map(is_empty).collect();
        machine.edges.iter_mut().for_each(|edge| _ = edge.label.take_if(|label| is_empty[*label]));
        if !self.accepting.is_inverted {
            warn_of_strays(machine, guarded, report);
        }
        match self.has_formulas {
            true => Nfa::Bits(Box::new(self.automaton)),
            false => Nfa::Explicit(self.automaton.machine),
        }
    }
}

/// A final state that nothing leads to is most likely misspelt.
fn warn_of_strays(machine: &Machine, guarded: &[Edge], report: &mut Report) {
    let mut is_met = vec![false; machine.states.len()];
    let ends = machine.edges.iter().chain(guarded).flat_map(|edge| [edge.source, edge.target]);
    ends.chain(machine.initial.iter().copied()).for_each(|state| is_met[state] = true);
    let strays = machine.accepting.iter().filter(|&&state| !is_met[state]);
    let strays: Vec<_> = strays.map(|&state| (machine.states[state].as_str(), "")).collect();
    let met = machine.states.iter().zip(&is_met).filter(|(_, is_met)| **is_met);
    let help = |name: &str| suggest::did_you_mean(name, met.map(|(name, _)| name.as_str()));
    report.warn_of(&strays, |names| format!("accepting, but in no transition: {names}"), help);
}
