//! A regex to an automaton, by Thompson's construction and the removal of its empty moves.
//!
//! Each node is compiled in front of the state that follows it. Alternatives so share their
//! continuation, and `(a | b | … | z)*` stays one state.

use std::ops::Range;

use super::nfa::Nfa;
use super::syntax::Node;
use crate::format::limits::{Exceeded, REGEX_STATES, STEPS, TRANSITIONS, Tally};
use crate::game::Letter;

const ACCEPT: usize = 0;

pub(super) enum Step<'n> {
    Read {
        letters: &'n [Letter],
        negated: bool,
        from_end: &'n Range<usize>,
        next: usize,
    },
    /// Empty moves.
    Fork(Vec<usize>),
}

struct Program<'n> {
    steps: Vec<Step<'n>>,
    reads: Tally,
    work: Tally,
}

pub(super) fn compile(node: &Node, letter_count: usize) -> Result<Nfa, Exceeded> {
    let (program, entry) = program(node)?;
    program.without_empty_moves(entry, letter_count)
}

/// The automaton with its empty moves, and its entry.
pub(super) fn steps(node: &Node) -> Result<(Vec<Step<'_>>, usize), Exceeded> {
    program(node).map(|(program, entry)| (program.steps, entry))
}

fn program(node: &Node) -> Result<(Program<'_>, usize), Exceeded> {
    let steps = vec![Step::Fork(Vec::new())];
    let work = STEPS.lowered_to(STEPS.most / 10).tally();
    let mut program = Program { steps, reads: REGEX_STATES.tally(), work };
    let entry = program.before(node, ACCEPT)?;
    Ok((program, entry))
}

impl<'n> Program<'n> {
    fn push(&mut self, step: Step<'n>) -> usize {
        self.steps.push(step);
        self.steps.len() - 1
    }

    /// A state that reads a word of `node` and then goes on as `next`.
    fn before(&mut self, node: &'n Node, next: usize) -> Result<usize, Exceeded> {
        self.work.add(1)?;
        match node {
            Node::Class { letters, negated, from_end } => {
                self.reads.add(1)?;
                Ok(self.push(Step::Read { letters, negated: *negated, from_end, next }))
            }
            Node::Sequence(parts) => {
                parts.iter().try_rfold(next, |next, part| self.before(part, next))
            }
            Node::Choice(options) => {
                let entries = options.iter().map(|option| self.before(option, next));
                let entries = entries.collect::<Result<_, _>>()?;
                Ok(self.push(Step::Fork(entries)))
            }
            Node::Repeat { body, least, most } => self.repeat(body, *least, *most, next),
        }
    }

    fn repeat(
        &mut self,
        body: &'n Node,
        least: usize,
        most: Option<usize>,
        next: usize,
    ) -> Result<usize, Exceeded> {
        let (entry, copies) = match most {
            Some(most) => {
                let optional = (least..most).try_fold(next, |later, _| {
                    let once = self.before(body, later)?;
                    Ok(self.push(Step::Fork(vec![once, next])))
                })?;
                (optional, least)
            }
            None => {
                let again = self.push(Step::Fork(Vec::new()));
                let once = self.before(body, again)?;
                self.steps[again] = Step::Fork(vec![once, next]);
                // The loop serves as the last copy, or nested `+` would double at each level.
                least.checked_sub(1).map_or((again, 0), |copies| (once, copies))
            }
        };
        (0..copies).try_fold(entry, |later, _| self.before(body, later))
    }

    /// Keeps the entry and the states that a letter leads to.
    fn without_empty_moves(&self, entry: usize, letter_count: usize) -> Result<Nfa, Exceeded> {
        let (mut work, mut transitions) = (STEPS.tally(), TRANSITIONS.tally());
        let mut seen_from = vec![None; self.steps.len()];
        Nfa::explore(entry, REGEX_STATES, |&state, edges| {
            let mut pending = vec![state];
            while let Some(at) = pending.pop() {
                work.add(1)?;
                match &self.steps[at] {
                    _ if seen_from[at].replace(state) == Some(state) => {}
                    Step::Fork(targets) => pending.extend(targets),
                    Step::Read { letters, negated: false, next, .. } => {
                        transitions.add(letters.len())?;
                        edges.extend(letters.iter().map(|&letter| (letter, *next)));
                    }
                    Step::Read { letters, negated: true, next, .. } => {
                        transitions.add(letter_count)?;
                        let all = (0..letter_count).map(Letter::new);
                        let others = all.filter(|letter| letters.binary_search(letter).is_err());
                        edges.extend(others.map(|letter| (letter, *next)));
                    }
                }
            }
            Ok(seen_from[ACCEPT] == Some(state))
        })
    }
}
