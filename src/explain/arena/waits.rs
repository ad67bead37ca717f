//! Why each wait that `ensure` asks for comes to an end.

use indexmap::IndexSet;

use crate::analysis::{Repeat, StrategyPlays, Wait, WaitLength, is_wait, measures};
use crate::board::Turn;
use crate::budget::{Budget, Exhausted};
use crate::explain::goal::{quoted, trace};
use crate::explain::overview::{Block, Row, Table, Text, Tone};
use crate::explain::words::unit;
use crate::game::ensure::{Atom, Ensure, Property, Requirement};
use crate::game::{counted, listed};
use crate::omega::Lasso;

const MOST_RULES: usize = 3;
/// The effort for running all plays of a program that must end.
const STEPS: u64 = 1 << 26;

/// A row for each formula that prover has to wait for, and for a program that must end, what falls.
pub(super) fn section(
    ensure: &Ensure,
    plays: &StrategyPlays,
    most: usize,
    budget: &Budget,
) -> Result<Vec<Block>, Exhausted> {
    let (start, waits) = (&plays.positions[0].turn, plays.waits(&mut budget.meter())?);
    let mut blocks = Vec::new();
    let row = |Wait { formula, length, ended_by, .. }: &Wait| {
        let length = match length {
            WaitLength::AtMost(moves) => {
                let labels =
                    ended_by.iter().map(|&(at, option)| plays.positions[at].turn.label(option));
                let labels = IndexSet::<_>::from_iter(labels.filter(|_| start.form().is_some()));
                let until = if labels.is_empty() { "" } else { ", until " };
                let labels = listed(labels.into_iter(), MOST_RULES, "or", "other rules");
                format!("at most {}{until}{labels}", counted(*moves, unit(start))).into()
            }
            WaitLength::Endless(cycle) => {
                let example = trace(start, Lasso { stem: &[], cycle }, None);
                let lead = Text::from("for ever only in plays that meet the goal anyway");
                example.into_iter().fold(lead, |lead, it| lead.plain(", as in ").then(it))
            }
        };
        Row::from([quoted(start, formula).into(), length])
    };
    let is_counted =
        waits.is_empty() || waits.iter().any(|it| matches!(it.length, WaitLength::AtMost(_)));
    let asks_to_wait =
        |it: &Requirement| matches!(&it.property, Property::Formula(it) if is_wait(it));
    if !waits.is_empty() {
        blocks.push(Block::prose("How long each wait can last:"));
        blocks.push(Block::Table(Table::first(waits.iter().map(row), most)));
    } else if ensure.requirements.iter().any(asks_to_wait) {
        blocks.push(Block::prose(format!("No wait is still open at the next {}.", unit(start))));
    }
    blocks.extend(plays.horizon.filter(|_| !blocks.is_empty() && is_counted).map(|plies| {
        let within = counted(plies, unit(start));
        let caveat = format!("That was counted over the first {within} of every play. The verdict is about all of it.");
        Block::prose(Text::of(caveat, Tone::Faint))
    }));
    if ensure.atoms().contains(&Atom::Ended) {
        blocks.extend(budget.attempt(STEPS, |part| falling(start, part))?.into_iter().flatten());
    }
    Ok(blocks)
}

fn falling(start: &Turn, budget: &Budget) -> Result<Vec<Block>, Exhausted> {
    let Some(program) = start.machine().map(|it| it.program()) else { return Ok(Vec::new()) };
    let sentence = |(repeat, measure)| {
        let step = match repeat {
            Repeat::Loop(pc) => {
                let (head, function) =
                    (program.quote(program.at(pc).span), &program.function_at(pc).name);
                format!("pass of `{head}` in `{function}`")
            }
            Repeat::Recursion(pc) => format!("nested call of `{}`", program.function_at(pc).name),
        };
        let lead =
            Text::from(format!("With each {step}, ")).with(format!("`{measure}`"), Tone::Strong);
        Block::Prose(lead.plain(" falls, and it is never negative."))
    };
    Ok(measures(start, budget)?.into_iter().map(sentence).collect())
}
