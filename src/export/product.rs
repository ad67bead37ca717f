//! A program with `ensure` as a game file.
//!
//! A game's letters cannot carry a program's conditions, so this is the product with the goal: a
//! non-terminal for each vertex, and a letter for each priority. A non-terminal returns no value
//! either. So a return writes its exit as a letter, the caller has a rule for each exit, and the
//! automaton lets prover take only the rule that repeats that letter.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use crate::arena::Arena;
use crate::budget::{Budget, Exhausted};
use crate::game::Player;
use crate::game::spelling::escape;
use crate::program::Program;
use crate::solve::pushdown::{Exploration, Next, Resumes};

pub(crate) fn product_game(
    program: &Program,
    arena: &Arena,
    budget: &Budget,
) -> Result<String, Exhausted> {
    let meter = &mut budget.meter();
    let whole = Exploration::new(arena, meter)?.finish(meter)?;
    let mut names = Vec::new();
    for (number, vertex) in whole.vertices.iter().enumerate() {
        let at = vertex.player.map(|_| arena.alone(&vertex.key, budget)).transpose()?;
        names.push(match at.and_then(|at| arena.store(&at)) {
            Some((pc, _)) => format!("Line{}.{number}", program.at(pc).line),
            None => format!("Run.{number}"),
        });
    }

    let (mut priorities, mut exits) = (BTreeSet::from([0]), BTreeSet::new());
    let mut callers = IndexSet::<Resumes>::new();
    let mut call = |entry: usize, resumes: &Resumes| match resumes.is_empty() {
        true => names[entry].clone(),
        false => format!("{} Back.{}", names[entry], callers.insert_full(resumes.clone()).0),
    };
    let start = call(0, &whole.resumes);
    let (mut refuter, mut prover) = (String::new(), String::new());
    for (vertex, name) in whole.vertices.iter().zip(&names) {
        let rules = vertex.moves.iter().map(|(priority, next)| {
            priorities.insert(*priority);
            let rest = match next {
                Next::Vertex(next) => names[*next].clone(),
                Next::Call { entry, resumes } => call(*entry, resumes),
                Next::Return(exit) => {
                    exits.insert(*exit);
                    format!("exit{exit}")
                }
                Next::Won(winner) => format!("{winner}_wins"),
            };
            if *priority == 0 { rest } else { format!("p{priority} {rest}") }
        });
        let side = if vertex.player == Some(Player::Prover) { &mut prover } else { &mut refuter };
        *side += &definition(name, rules);
        meter.spend(64 * vertex.moves.len())?;
    }
    for (caller, resumes) in callers.iter().enumerate() {
        let rules = resumes.iter().map(|&(exit, next)| format!("exit{exit} {}", names[next]));
        prover += &definition(&format!("Back.{caller}"), rules);
    }

    let (title, ensure) = (escape(program.file(), '"'), automaton(&priorities, &exits));
    Ok(format!(
        "Game(\n    version: 2,\n    title: \"{title}, in product with its goal\",\n    start: \"{start}\",\n    \
        refuter: {{\n{refuter}    }},\n    prover: {{\n{prover}    }},\n    \
        terminals: [\"prover_wins\", \"refuter_wins\"],\n{ensure})\n"
    ))
}

fn definition(name: &str, rules: impl Iterator<Item = String>) -> String {
    format!("        \"{name}\": {:?},\n", Vec::from_iter(rules))
}

/// Its state is the last letter. `refuter_wins` has no transition.
fn automaton(priorities: &BTreeSet<u32>, exits: &BTreeSet<u32>) -> String {
    let row =
        |from: &str, letter: &str, to: &str| format!("            {:?},\n", (from, letter, to));
    let steps = Vec::from_iter(priorities.iter().map(|priority| format!("p{priority}")));
    let exits = Vec::from_iter(exits.iter().map(|exit| format!("exit{exit}")));
    let mut rows = row("won", "_", "won");
    for from in &steps {
        rows.extend([row(from, "idle", "p0"), row(from, "prover_wins", "won")]);
        rows.extend(steps[1..].iter().chain(&exits).map(|letter| row(from, letter, letter)));
    }
    rows.extend(exits.iter().map(|exit| row(exit, exit, "p0")));
    let own =
        steps.iter().zip(priorities).map(|(state, priority)| format!(", \"{state}\": {priority}"));
    let states = String::from_iter(own.chain(exits.iter().map(|exit| format!(", \"{exit}\": 0"))));
    format!(
        "    ensure: Parity(\n        initial: \"p0\",\n        priorities: {{\"won\": 0{states}}},\n        \
        transitions: [\n{rows}        ],\n    ),\n"
    )
}
