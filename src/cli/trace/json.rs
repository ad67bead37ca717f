//! The trace as JSON.
//!
//! Every round lists every non-terminal, so the output can be far larger than the work behind it.
//! Rounds are therefore written as they come, inside the time limit. Their boxes are spelt out then
//! too, and held back to follow the last round.

use std::io::{self, Write};

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;

use crate::algebra::{Formula, NamedBox};
use crate::budget::{Budget, Exhausted};
use crate::cli::print::write_json;
use crate::game::{Game, NonTerminal, Symbol};
use crate::solve::Attractor;
use crate::solve::formulas::Kleene;

const LONGEST_WORD_PRINTED: usize = 1000;

#[derive(Serialize)]
struct BoxEntry<'a> {
    word: Option<Vec<&'a str>>,
    pairs: Vec<[&'a str; 2]>,
    rejecting: bool,
    label: String,
    /// In decimal, because it may not fit in 64 bits.
    length: String,
}

/// Where and why the printed rounds stop short of the fixed point.
pub(super) struct Stop {
    pub(super) last_round: u32,
    pub(super) reason: Exhausted,
}

/// Iterates and writes, up to the fixed point or the [`Stop`].
pub(super) fn write(
    out: &mut impl Write,
    kleene: &mut Kleene,
    budget: &Budget,
) -> io::Result<Option<Stop>> {
    let game = &*kleene.approximants().game().clone();
    let mut trace = Trace {
        game,
        formulas: by_name(game, |_| vec![Vec::new()]),
        boxes: IndexSet::new(),
        entries: Vec::new(),
    };
    let mut last_round = 0;
    write!(out, "{{\"rounds\":[")?;
    let stop = loop {
        write_json(&mut *out, &trace.formulas)?;
        let printed = trace.entries.len();
        match trace.step(kleene, budget) {
            Ok(true) => break None,
            Ok(false) => write!(out, ",")?,
            Err(reason) => {
                trace.entries.truncate(printed);
                break Some(Stop { last_round, reason });
            }
        }
        last_round += 1;
    };
    write!(out, "],\"boxes\":[")?;
    out.write_all(&trace.entries)?;
    write!(out, "],\"attractor\":")?;
    let attractor = Attractor::new(&game.grammar);
    write_json(&mut *out, &by_name(game, |x| attractor.level(x)))?;
    write!(out, ",\"examples\":")?;
    let approximants = kleene.approximants();
    let examples = |x| -> IndexMap<usize, _> {
        let formula = approximants.formula(last_round, x);
        let example = |named| Some((trace.boxes.get_index_of(named)?, word(game, named)));
        formula.boxes().iter().filter_map(example).collect()
    };
    write_json(&mut *out, &by_name(game, examples))?;
    writeln!(out, ",\"complete\":{}}}", stop.is_none())?;
    Ok(stop)
}

/// The latest round, and the boxes so far.
struct Trace<'g> {
    game: &'g Game,
    /// Clauses of indexes into `boxes`.
    formulas: IndexMap<&'g str, Vec<Vec<usize>>>,
    boxes: IndexSet<NamedBox>,
    /// The JSON of `boxes`, with commas between.
    entries: Vec<u8>,
}

impl Trace<'_> {
    /// As [`Kleene::step`].
    fn step(&mut self, kleene: &mut Kleene, budget: &Budget) -> Result<bool, Exhausted> {
        if kleene.step(budget)? {
            return Ok(true);
        }
        let (approximants, mut meter) = (kleene.approximants(), budget.meter());
        let (round, known) = (approximants.last_round(), self.boxes.len());
        for x in approximants.changed_in(round) {
            let formula = approximants.formula(round, x);
            meter.spend(4 * formula.size())?;
            self.formulas[x.index()] = numbered(&formula, &mut self.boxes);
        }
        for named in &self.boxes[known..] {
            let before = self.entries.len();
            self.entries.extend((before > 0).then_some(b','));
            write_json(&mut self.entries, &entry(self.game, named)).expect("memory takes any text");
            meter.spend(self.entries.len() - before)?;
        }
        Ok(false)
    }
}

fn by_name<T>(game: &Game, value: impl Fn(NonTerminal) -> T) -> IndexMap<&str, T> {
    game.grammar
        .non_terminals()
        .map(|x| (game.grammar.name(Symbol::NonTerminal(x)), value(x)))
        .collect()
}

/// The clauses as indexes into `boxes`, which gains those it lacks.
fn numbered(formula: &Formula, boxes: &mut IndexSet<NamedBox>) -> Vec<Vec<usize>> {
    let numbers: Vec<_> =
        formula.boxes().iter().map(|named| boxes.insert_full(named.clone()).0).collect();
    formula.clauses().map(|clause| clause.indexes().map(|index| numbers[index]).collect()).collect()
}

/// The word that shows the box, unless it is very long.
fn word<'g>(game: &'g Game, named: &NamedBox) -> Option<Vec<&'g str>> {
    let letters = named.letters().map(|letter| game.grammar.name(Symbol::Letter(letter)));
    (named.has_word() && *named.length() <= LONGEST_WORD_PRINTED.into()).then(|| letters.collect())
}

fn entry<'g>(game: &'g Game, named: &NamedBox) -> BoxEntry<'g> {
    let named = &named.shortest();
    BoxEntry {
        word: word(game, named),
        pairs: named
            .pairs()
            .map(|(p, q)| [game.automaton.name(p), game.automaton.name(q)])
            .collect(),
        rejecting: named.is_rejecting(),
        label: if named.is_spelled_out() {
            named.to_string()
        } else {
            format!("{named}{}", named.tag())
        },
        length: named.length().to_string(),
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use serde_json::{Value, json};

    use super::*;
    use crate::solve::formulas::Reduction;

    fn trace(game: Game, budget: &Budget) -> Value {
        let mut out = Vec::new();
        let stop =
            write(&mut out, &mut Kleene::new(Arc::new(game), Reduction::Exact), budget).unwrap();
        let trace: Value = serde_json::from_slice(&out).unwrap();
        assert_eq!(trace["complete"], stop.is_none());
        trace
    }

    #[test]
    fn the_running_example_has_the_papers_values() {
        let trace = trace(Game::bundled("running").unwrap(), &Budget::new());
        let rounds = json!([
            {"X": [[]], "Y": [[]]},
            {"X": [[0]], "Y": [[]]},
            {"X": [[0]], "Y": [[1]]},
            {"X": [[0, 2]], "Y": [[1]]},
        ]);
        assert_eq!(trace["rounds"], rounds);
        assert_eq!(trace["attractor"], json!({"X": 1, "Y": 2}));
        let b = json!({"word": ["b"], "pairs": [["q1", "q0"]], "rejecting": true, "label": "[b]", "length": "1"});
        assert_eq!(trace["boxes"][1], b);
        assert_eq!(trace["examples"], json!({"X": {"0": [], "2": ["a", "b"]}, "Y": {"1": ["b"]}}));
    }

    #[test]
    fn a_spent_budget_leaves_the_rounds_so_far() {
        let game = Game::bundled("doubling").unwrap();
        let budget = Budget::new();
        let whole = trace(game.clone(), &budget);
        let part = trace(game, &Budget::new().with_steps(budget.steps() * 9 / 10));
        let rounds = part["rounds"].as_array().unwrap();
        assert!(part["complete"] == false && rounds.len() > 1);
        assert!(whole["rounds"].as_array().unwrap().starts_with(rounds));
        let formulas = rounds.iter().flat_map(|round| round.as_object().unwrap().values());
        let clauses = formulas.flat_map(|formula| formula.as_array().unwrap());
        let cited = clauses.flat_map(|clause| clause.as_array().unwrap()).filter_map(Value::as_u64);
        assert_eq!(cited.max(), Some(part["boxes"].as_array().unwrap().len() as u64 - 1));
    }
}
