//! The trace as JSON.
//!
//! Every round lists every non-terminal, so the output can be far larger than the work behind it.
//! Rounds are therefore written as they come, inside the time limit, and the boxes after them.

use std::io::Write;

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;

use crate::algebra::{Formula, NamedBox};
use crate::budget::{Budget, Exhausted};
use crate::game::{Game, NonTerminal, Symbol};
use crate::solve::Attractor;
use crate::solve::formulas::Kleene;

const LONGEST_WORD_PRINTED: usize = 1000;

#[derive(Serialize)]
struct BoxEntry<'a> {
    word: Option<Vec<&'a str>>,
    pairs: Vec<[&'a str; 2]>,
    rejecting: bool,
    label: &'a str,
    /// In decimal, because it may not fit in 64 bits.
    length: String,
}

/// Iterates and writes. The inner result says why the rounds stop short of the fixed point.
pub(super) fn write(
    out: &mut impl Write,
    kleene: &mut Kleene,
    budget: &Budget,
) -> anyhow::Result<Result<(), Exhausted>> {
    let game = &*kleene.approximants().game().clone();
    let mut boxes = IndexSet::new();
    let mut values = by_name(game, |_| vec![Vec::new()]);
    write!(out, "{{\"rounds\":[")?;
    let outcome = loop {
        serde_json::to_writer(&mut *out, &values)?;
        match kleene.step(budget) {
            Ok(false) => write!(out, ",")?,
            end => break end.map(drop),
        }
        let approximants = kleene.approximants();
        for x in approximants.changed_in(approximants.last_round()) {
            values[x.index()] =
                numbered(&approximants.formula(approximants.last_round(), x), &mut boxes);
        }
    };
    write!(out, "],\"boxes\":[")?;
    for (index, named) in boxes.iter().enumerate() {
        write!(out, "{}", if index == 0 { "" } else { "," })?;
        serde_json::to_writer(&mut *out, &entry(game, named))?;
    }
    write!(out, "],\"attractor\":")?;
    let attractor = Attractor::new(&game.grammar);
    serde_json::to_writer(&mut *out, &by_name(game, |x| attractor.level(x)))?;
    writeln!(out, ",\"complete\":{}}}", outcome.is_ok())?;
    Ok(outcome)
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

fn entry<'a>(game: &'a Game, named: &'a NamedBox) -> BoxEntry<'a> {
    let word = named.letters().map(|letter| game.grammar.name(Symbol::Letter(letter)));
    BoxEntry {
        word: (*named.length() <= LONGEST_WORD_PRINTED.into()).then(|| word.collect()),
        pairs: named
            .pairs()
            .map(|(p, q)| [game.automaton.name(p), game.automaton.name(q)])
            .collect(),
        rejecting: named.is_rejecting(),
        label: named.label(),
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
        let outcome =
            write(&mut out, &mut Kleene::new(Arc::new(game), Reduction::Exact), budget).unwrap();
        let trace: Value = serde_json::from_slice(&out).unwrap();
        assert_eq!(trace["complete"], outcome.is_ok());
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
    }
}
