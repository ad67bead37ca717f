//! Code that still wins when the program's constants are changed a little.
//!
//! Much code wins for one size by chance. So the filled program is solved under nearby settings.
//! Where it loses and other code would win, code is learnt for all those settings together.

use std::sync::Arc;

use super::filling::Filling;
use super::shorten::{self, Case};
use super::task::{Task, read};
use super::write;
use crate::budget::{Budget, Exhausted};
use crate::program::{Given, Kind, Program, Setting, Value};
use crate::solve::tables::{Codes, Request};

const MOST_CONSTANTS: usize = 6;
/// Code is learnt for at most this many further settings.
const MOST_CASES: usize = 4;
/// Code that wins more often may cost half as much again, and this much more.
const LEEWAY: usize = 12;

/// `filling`, which is for `case`, or one that wins under more settings and is not much longer.
pub(super) fn generalised(
    filling: Filling,
    case: Case,
    task: Task,
    budget: &Budget,
) -> Result<Filling, Exhausted> {
    let (program, mut tried, mut cases) = (filling.program.clone(), Vec::new(), vec![case]);
    let nearby = nearby_settings(&program);
    if nearby.is_empty() {
        return Ok(filling);
    }
    let text = write::text(&filling, task.operators).text;
    budget.attempt(task.few_steps() + task.solving, |budget| {
        for settings in nearby {
            let is_won = wins(&program, &text, &settings, task, budget)?;
            cases.extend(if is_won { None } else { winnable(&program, &settings, task, budget)? });
            tried.push((settings, is_won));
            if cases.len() > MOST_CASES {
                break;
            }
        }
        Ok(())
    })?;
    if cases.len() == 1 {
        return Ok(filling);
    }
    let better = budget.attempt(4 * task.few_steps(), |budget| {
        // The holes start again without code, from a table that does what their code did.
        let Case { plays, found } = &mut cases[0];
        let Some(own) = plays.table_by(&filling.codes, budget)? else { return Ok(None) };
        *found = own;
        let others = Vec::from_iter(cases[1..].iter().map(|it| it.plays.program().clone()));
        let other = shorten::filling(
            &mut cases,
            &task.habits(&program, &others),
            Codes::default(),
            task,
            budget,
        )?;
        // More tests would only tell the settings apart.
        let is_longer =
            other.cost() > filling.cost() * 3 / 2 + LEEWAY || other.tests() > filling.tests();
        if is_longer || other.reads_variables() && !filling.reads_variables() {
            return Ok(None);
        }
        let (text, mut gain) = (write::text(&other, task.operators).text, 0);
        for (settings, was_won) in &tried {
            gain += i64::from(wins(&program, &text, settings, task, budget)?) - i64::from(*was_won);
        }
        Ok((gain > 0).then_some(other))
    })?;
    Ok(match better.flatten() {
        Some(Filling { codes, rows, .. }) => Filling { codes, rows, ..filling },
        None => filling,
    })
}

/// Each constant a little smaller or larger, and then each two. Some programs can be won only where
/// two constants change together.
fn nearby_settings(program: &Program) -> Vec<Vec<Setting>> {
    let free = program.constants.iter().filter(|it| !it.is_derived && it.kind == Kind::Number);
    let free = Vec::from_iter(free.take(MOST_CONSTANTS));
    let moved = |at: usize, by: i64| Setting {
        name: free[at].name.clone(),
        value: Given::Plain(Value::Number(free[at].value.raw().saturating_add(by))),
    };
    let singles = |by| (0..free.len()).map(move |at| vec![moved(at, by)]);
    let pairs = (0..free.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    let pairs = [(1, 1), (-1, -1), (1, -1), (-1, 1)].into_iter().flat_map(|(one, other)| {
        pairs.clone().map(move |(first, second)| vec![moved(first, one), moved(second, other)])
    });
    // A count that becomes negative makes another program, not a larger or smaller one.
    let keeps_sign = |Setting { name, value }: &Setting| {
        matches!(value, Given::Plain(Value::Number(0..)))
            || free.iter().any(|it| it.name == *name && it.value.raw() < 0)
    };
    [1, -1, 2, -2]
        .into_iter()
        .flat_map(singles)
        .chain(pairs)
        .filter(|it| it.iter().all(keeps_sign))
        .collect()
}

/// Whether a filled text is known to meet the aim under these settings.
fn wins(
    like: &Program,
    text: &str,
    settings: &[Setting],
    task: Task,
    budget: &Budget,
) -> Result<bool, Exhausted> {
    let Ok(program) = read(like, text, settings, budget)? else { return Ok(false) };
    Ok(budget.attempt(task.few_steps() / 4 + task.solving, |it| {
        task.aim.is_met(&Arc::new(program), it)
    })? == Some(true))
}

/// The program under these settings, if tables for it are easy to find.
fn winnable(
    like: &Program,
    settings: &[Setting],
    task: Task,
    budget: &Budget,
) -> Result<Option<Case>, Exhausted> {
    // Code names variables and the entries of a list by their numbers.
    let sizes = |it: &Program| {
        let lists = it.choices.iter().map(|site| (site.picked().len(), site.seen().len()));
        (it.locals.len(), Vec::from_iter(lists))
    };
    let is_alike = |it: &Program| sizes(it) == sizes(like);
    let Some(program) = read(like, like.text(), settings, budget)?.ok().filter(is_alike) else {
        return Ok(None);
    };
    let found = budget.attempt(task.few_steps() / 2, |budget| {
        let (mut plays, no_codes) = (task.plays(program, budget)?, Codes::default());
        let tables = match like.has_blind_holes() {
            true => plays.blind_tables(budget)?,
            false => super::task::wins(plays.solver(), budget)?.then(Default::default),
        };
        let Some(hint) = tables.map(|it| plays.table_of(&it)) else { return Ok(None) };
        let request = Request { hint: Some(&hint), ..Request::beside(&no_codes) };
        Ok(plays.search_within(request, u64::MAX, budget)?.map(|found| Case { plays, found }))
    })?;
    Ok(found.flatten())
}
