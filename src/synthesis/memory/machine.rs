//! The solver's strategy as a global, with a local in each function that saves it on entry.
//!
//! A mark is put after every choice and at both ends of every function that chooses. What the
//! strategy knows at a mark is a *state*. The next state follows from the last one, the variables and,
//! before a return, the state on entry. So with one value for each state the program could follow
//! the strategy, and `colours` finds fewer.

use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};

use super::base::{Base, MOST_LABELS};
use super::colours::{Colours, Outcome, Step};
use super::extension::Edits;
use super::phases::{PHASE, phase_declaration};
use super::places::{Moment, Place, functions, places, result_type};
use super::unroll::Unrolled;
use crate::budget::{Budget, Exhausted};
use crate::expression::learn::{self, Sample};
use crate::expression::{Answers, Code, Row, Rule, Scope, Term};
use crate::program::{ChoiceId, Type};
use crate::synthesis::filling::{Filling, Memory, Rows, fresh_name};
use crate::synthesis::samples::Allowed;

/// A hole with one option, which the strategy does not notice.
const MARK: &str = "mark";
const RESULT: &str = "result";
/// More values than a strategy in memory can have states.
const MANY: usize = u32::MAX as usize;

impl Base<'_> {
    pub(super) fn with_machine(&self) -> Result<Filling, Exhausted> {
        let (program, task, budget) = (self.start.plays.program(), self.start.task, self.budget);
        let (places, name) = (places(program), fresh_name(program, PHASE, &[]));
        let names = [&*name, &fresh_name(program, &format!("{name}_on_entry"), &[])];
        let mark = format!("if true {{ prover {}: 0..=0; }}", fresh_name(program, MARK, &[]));
        let marked = self
            .with_marks(&places, names, MANY, |_| Some(&mark), |_| true)
            .apply(self.start.task, self.budget)?;
        let moments =
            marked.added.iter().map(|(&number, &hole)| (hole, places[number].moment)).collect();
        let Unrolled { steps, rows, states } = self.unroll(&marked, &moments)?;
        let values = colour(
            &steps,
            states,
            |step| moments.get(&rows[step.row].0).map(|&it| (it, rows[step.row].0)),
            4 * task.steps(),
        );
        let count = values.iter().max().map_or(1, |&highest| highest as usize + 1);

        let extended = marked.plays.program();
        let global = extended.globals.iter().position(|it| it.name == name).expect("it was added");
        let mut by_hole = IndexMap::<_, IndexMap<_, _>>::new();
        for step in &steps {
            let (hole, row) = &rows[step.row];
            let saved = extended
                .scope_at(extended.choices[hole.index()].pc)
                .into_iter()
                .find(|it| it.name == names[1]);
            let row = row.clone().with_global(global, values[step.state]);
            let row =
                saved.iter().fold(row, |row, local| row.with_slot(local.slot, values[step.saved]));
            by_hole.entry(*hole).or_default().insert(row, (step, saved.is_some()));
        }
        let (mut habits, mut codes) = (task.habits(extended, &[]), marked.moved(&self.blind));
        names.iter().for_each(|name| habits.take_for_labels(name, count <= MOST_LABELS));
        for (&hole, steps) in &by_hole {
            let (mut allowed, mut changes) = (Allowed::new(extended, hole), Vec::new());
            for (row, &(step, has_saved)) in steps {
                match step.outcome {
                    Outcome::Option(option) => _ = allowed.pin(row, option),
                    Outcome::State(next) => changes.push((
                        row,
                        values[next],
                        [Some(values[step.state]), has_saved.then(|| values[step.saved])],
                    )),
                }
            }
            let scope = habits.scope_at(extended.choices[hole.index()].pc);
            codes.insert(
                hole,
                match changes.is_empty() {
                    true => allowed.learn(&habits, task.steps(), budget)?,
                    false => Rc::from([update(scope, &changes, names, task.steps(), budget)?]),
                },
            );
        }

        let is_idle = |code: &Code| code.as_term().is_some_and(|it| it.to_string() == name);
        let is_needed =
            |number: usize| codes.get(&marked.added[&number]).is_some_and(|it| !is_idle(&it[0]));
        let mentions_saved = |code: &Code| {
            code.reads().contains(names[1])
                || matches!(code, Code::Rule(rule) if gives(rule, names[1]))
        };
        let saves = |function| {
            codes.iter().any(|(hole, codes)| {
                extended.choices[hole.index()].function == function
                    && codes.iter().any(mentions_saved)
            })
        };
        let hole = format!("prover {name};");
        let last = self
            .with_marks(&places, names, count, |number| is_needed(number).then_some(&hole), saves)
            .apply(self.start.task, self.budget)?;
        let rows: Rows =
            by_hole.iter().map(|(&hole, steps)| (hole, steps.keys().cloned().collect())).collect();
        Ok(Filling {
            program: last.plays.program().clone(),
            codes: last.taken_from(&marked.own, &marked.added, &codes),
            rows: last.taken_from(&marked.own, &marked.added, &rows),
            holes: last.own,
            memory: (count > 1).then_some(Memory::Phase(name, count)),
        })
    }

    /// Adds the global with `count` values, the `hole` of each place that has one, and the local of
    /// each function that `saves`.
    fn with_marks<'h>(
        &self,
        places: &[Place],
        [name, saved]: [&str; 2],
        count: usize,
        hole: impl Fn(usize) -> Option<&'h String>,
        saves: impl Fn(usize) -> bool,
    ) -> Edits<'_> {
        let (mut edits, mut results) = (self.edits(), Vec::new());
        let functions = Vec::from_iter(functions(edits.program));
        if count > 1 {
            edits.declare(&phase_declaration(name, count));
        }
        for (number, place) in places.iter().enumerate() {
            // Code may read the result, so its name must not depend on which holes are kept.
            let (function, mut result) = (functions[place.function], String::new());
            if place.moment == Moment::Exit && function.result.is_some() {
                results.push(fresh_name(edits.program, RESULT, &results));
                result = format!(
                    "{}: {}",
                    results[results.len() - 1],
                    result_type(&edits.source, function)
                );
            }
            if let Some(hole) = hole(number) {
                edits.add_hole(place.change(&edits.source, hole, &result), number);
            }
            if place.moment == Moment::Entry && saves(place.function) {
                edits.add(place.change(
                    &edits.source,
                    &format!("let {saved}: 0..={} = {name};", count - 1),
                    "",
                ));
            }
        }
        edits
    }
}

/// For each state its value. `mark` tells where a step sets the state, if it does.
fn colour(
    steps: &[Step],
    states: usize,
    mark: impl Fn(&Step) -> Option<(Moment, ChoiceId)>,
    most_work: u64,
) -> Vec<i64> {
    let (mut colours, mut by_mark) = (Colours::new(steps, states), BTreeMap::<_, Vec<_>>::new());
    for step in steps {
        if let (Some(mark), Outcome::State(next)) = (mark(step), step.outcome) {
            by_mark.entry(mark).or_default().push((step.state, next));
        }
    }
    // Best is a mark that never changes the value, and next one that seldom does.
    let singly = by_mark.values().flatten().map(|&pair| vec![pair]);
    for pairs in by_mark.values().cloned().chain(singly) {
        _ = colours.work < most_work && colours.try_sharing(pairs);
    }
    let mut firsts = Vec::new();
    for state in 0..states {
        let is_old = colours.work < 2 * most_work
            && firsts.iter().any(|&first| colours.class(first) == colours.class(state));
        colours.work += 4 * firsts.len() as u64;
        if !is_old
            && !firsts.iter().any(|&first| {
                colours.work >= 2 * most_work || colours.try_sharing(vec![(first, state)])
            })
        {
            firsts.push(state);
        }
    }
    let mut classes = IndexSet::new();
    (0..states).map(|state| classes.insert_full(colours.class(state)).0 as i64).collect()
}

/// Code for the next value on each row, beside which are those of the two variables with these `names`.
fn update(
    scope: Scope,
    changes: &[(&Row, i64, [Option<i64>; 2])],
    names: [&str; 2],
    steps: u64,
    budget: &Budget,
) -> Result<Code, Exhausted> {
    // As the answers of a chain, 0 and 1 stand for the two variables, and 2 on for the values.
    let sample = |&(row, next, held): &(&Row, i64, [Option<i64>; 2])| {
        let allowed =
            (0..).zip(held).filter(|&(_, it)| it == Some(next)).map(|it| it.0).chain([next + 2]);
        Sample { row: row.clone(), allowed: allowed.collect() }
    };
    fn spelt(rule: Rule, names: [&str; 2]) -> Rule {
        let answer = rule.otherwise.constant().expect("a chain of blocks gives literals");
        let otherwise = names
            .get(answer as usize)
            .map_or(Term::number(answer - 2), |&name| Term::Named(name.into(), 0));
        Rule {
            arms: rule.arms.into_iter().map(|(test, rule)| (test, spelt(rule, names))).collect(),
            otherwise,
        }
    }
    let chain = learn::rule(
        &scope.clone().answering(Answers::Blocks),
        &Vec::from_iter(changes.iter().map(sample)),
        steps,
        budget,
    )?;
    let chain = Code::Rule(spelt(chain, names));
    if chain.as_term().is_some() {
        return Ok(chain);
    }
    let samples = Vec::from_iter(
        changes.iter().map(|&(row, next, _)| Sample { row: row.clone(), allowed: [next].into() }),
    );
    let computed =
        learn::code(&scope.answering(Answers::Values(Type::ANY)), &samples, steps, budget)?;
    Ok(if computed.cost() < chain.cost() { computed } else { chain })
}

fn gives(rule: &Rule, name: &str) -> bool {
    rule.otherwise.to_string() == name || rule.arms.iter().any(|(_, rule)| gives(rule, name))
}
