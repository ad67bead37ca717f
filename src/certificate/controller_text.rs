//! A controller as RON: version 3 of certificates.

use std::fmt::Write;

use serde::Deserialize;

use super::controller::{Action, Controller, Group, Label, Step, Table};
use crate::budget::{Exhausted, Meter};
use crate::game::Player;

#[derive(Deserialize)]
#[serde(rename = "Certificate", deny_unknown_fields)]
struct Fields {
    #[expect(dead_code, reason = "it has picked this reader")]
    version: u32,
    winner: Player,
    start: u32,
    #[serde(default)]
    stack: Vec<u32>,
    steps: Vec<WrittenAction>,
    #[serde(default)]
    tables: Vec<Vec<(Label, u32)>>,
}

#[derive(Deserialize)]
enum WrittenAction {
    Free,
    Choose(u32, u32),
    Await(Vec<u32>),
    Call(u32, u32),
    CallIn(Group, u32, u32),
    Return(Label),
}

/// Every step and table that it mentions is there.
#[derive(Deserialize)]
#[serde(try_from = "Fields")]
pub(super) struct ControllerText(pub(super) Controller);

impl TryFrom<Fields> for ControllerText {
    type Error = String;

    fn try_from(
        Fields { winner, start, stack, steps, tables, .. }: Fields,
    ) -> Result<Self, String> {
        let within = |number: u32, count: usize, what: &str| match (number as usize) < count {
            true => Ok(number as usize),
            false => {
                Err(format!("the certificate mentions {what} {number}, which it does not have"))
            }
        };
        let step = |&number: &u32| within(number, steps.len(), "step").map(Step::new);
        let table = |&number: &u32| within(number, tables.len(), "table").map(Table::new);
        if !matches!(steps.first(), Some(WrittenAction::Free)) {
            return Err("step 0 of a certificate must be `Free`".to_owned());
        }
        let action = |written: &WrittenAction| -> Result<Action, String> {
            Ok(match written {
                WrittenAction::Free => Action::Free,
                WrittenAction::Choose(option, next) => {
                    Action::Choose { option: *option, next: step(next)? }
                }
                WrittenAction::Await(next) => {
                    Action::Await(next.iter().map(step).collect::<Result<_, _>>()?)
                }
                WrittenAction::Call(enter, it) => {
                    Action::Call { enter: step(enter)?, table: table(it)?, group: None }
                }
                WrittenAction::CallIn(group, enter, it) => {
                    Action::Call { enter: step(enter)?, table: table(it)?, group: Some(*group) }
                }
                WrittenAction::Return(label) => Action::Return(*label),
            })
        };
        let entries = |(number, entries): (usize, &Vec<(Label, u32)>)| match entries
            .is_sorted_by(|a, b| a.0 < b.0)
        {
            true => entries.iter().map(|(label, to)| Ok((*label, step(to)?))).collect(),
            false => Err(format!("the labels of table {number} must go upwards")),
        };
        Ok(ControllerText(Controller {
            winner,
            actions: steps.iter().map(action).collect::<Result<_, _>>()?,
            tables: tables.iter().enumerate().map(entries).collect::<Result<_, String>>()?,
            start: step(&start)?,
            stack: stack.iter().map(table).collect::<Result<_, _>>()?,
        }))
    }
}

/// In a longer list the numbers are not written beside the entries.
const MOST_NUMBERED: usize = 10_000;

impl Controller {
    pub(crate) fn to_ron(&self, meter: &mut Meter) -> Result<String, Exhausted> {
        let (winner, start) = (self.winner, self.start.index());
        let mut text = format!(
            "// A proof that {winner} wins: a strategy. `cfgame verify GAME FILE` checks it.\n\
             Certificate(\n    version: 3,\n    winner: {winner},\n    start: {start},\n"
        );
        if !self.stack.is_empty() {
            text += &format!(
                "    stack: {:?},\n",
                Vec::from_iter(self.stack.iter().map(|it| it.index()))
            );
        }
        write_list(&mut text, "steps", self.actions.iter().map(spell), meter)?;
        let entries = |table: &Vec<(Label, Step)>| {
            format!("{:?}", Vec::from_iter(table.iter().map(|(label, to)| (label, to.index()))))
        };
        if !self.tables.is_empty() {
            write_list(&mut text, "tables", self.tables.iter().map(entries), meter)?;
        }
        Ok(text + ")\n")
    }
}

fn spell(action: &Action) -> String {
    match action {
        Action::Free => "Free".to_owned(),
        Action::Choose { option, next } => format!("Choose({option}, {})", next.index()),
        Action::Await(next) => {
            format!("Await({:?})", Vec::from_iter(next.iter().map(|it| it.index())))
        }
        Action::Call { enter, table, group: None } => {
            format!("Call({}, {})", enter.index(), table.index())
        }
        Action::Call { enter, table, group: Some(group) } => {
            format!("CallIn({group}, {}, {})", enter.index(), table.index())
        }
        Action::Return(label) => format!("Return({label})"),
    }
}

fn write_list(
    text: &mut String,
    name: &str,
    entries: impl ExactSizeIterator<Item = String>,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    let is_numbered = entries.len() <= MOST_NUMBERED;
    text.extend(["    ", name, ": [\n"]);
    for (number, entry) in entries.enumerate() {
        meter.spend(4 * entry.len())?;
        _ = match is_numbered {
            true => writeln!(text, "        {entry}, // {number}"),
            false => writeln!(text, "{entry},"),
        };
    }
    text.push_str("    ],\n");
    Ok(())
}
