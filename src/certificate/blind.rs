//! Version 4 of certificates, for programs with blind holes.
//!
//! Prover shows her tables and a strategy that follows them. Refuter must beat all tables, so he
//! splits them into cases, and shows a strategy for each. It wins even if prover may look at
//! everything wherever the case does not bind her.

use serde::Deserialize;

use super::controller::Controller;
use super::controller_text::ControllerText;
use super::verdict::Verdict;
use crate::arena::{Arena, Entry, Tables};
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::Player;
use crate::program::ChoiceId;

/// A node of a tree that is written root first.
#[derive(Clone, Debug)]
pub(crate) enum Case {
    /// Its subtrees follow: first for the tables that give the entry this option, then for the rest.
    Split(Entry, i64),
    Refuted(Controller),
}

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Fields")]
pub(crate) enum BlindProof {
    Tables(Tables, Controller),
    Tree(Vec<Case>),
}

#[derive(Deserialize)]
#[serde(rename = "Certificate", deny_unknown_fields)]
struct Fields {
    #[expect(dead_code, reason = "it has picked this reader")]
    version: u32,
    winner: Player,
    /// Each is a choice by its number in the source, the values of its list, and an option.
    #[serde(default)]
    entries: Vec<(u32, Vec<i64>, i64)>,
    cases: Vec<WrittenCase>,
}

#[derive(Deserialize)]
enum WrittenCase {
    Split(u32, Vec<i64>, i64),
    Strategy(ControllerText),
}

impl TryFrom<Fields> for BlindProof {
    type Error = &'static str;

    fn try_from(Fields { winner, entries, cases, .. }: Fields) -> Result<Self, Self::Error> {
        let entry = |hole: u32, seen| Entry { hole: ChoiceId::new(hole as usize), seen };
        let case = |case| match case {
            WrittenCase::Split(hole, seen, option) => Case::Split(entry(hole, seen), option),
            WrittenCase::Strategy(ControllerText(controller)) => Case::Refuted(controller),
        };
        let (mut cases, mut tables) =
            (Vec::from_iter(cases.into_iter().map(case)), Tables::whole());
        if cases.iter().any(|case| matches!(case, Case::Refuted(it) if it.winner != winner)) {
            return Err("every strategy of a certificate must be its winner's");
        }
        match (winner, cases.len()) {
            (Player::Refuter, _) if entries.is_empty() => Ok(BlindProof::Tree(cases)),
            (Player::Prover, 1) if let Some(Case::Refuted(controller)) = cases.pop() => {
                entries
                    .into_iter()
                    .for_each(|(hole, seen, option)| tables.give(entry(hole, seen), option));
                Ok(BlindProof::Tables(tables, controller))
            }
            _ => Err(
                "prover's certificate has `entries` and one strategy, and refuter's has no `entries`",
            ),
        }
    }
}

impl BlindProof {
    pub(crate) fn winner(&self) -> Player {
        if matches!(self, BlindProof::Tables(..)) { Player::Prover } else { Player::Refuter }
    }

    /// The steps of all its strategies.
    pub(crate) fn steps(&self) -> usize {
        let of = |case: &Case| if let Case::Refuted(it) = case { it.actions.len() } else { 0 };
        match self {
            BlindProof::Tables(_, controller) => controller.actions.len(),
            BlindProof::Tree(cases) => cases.iter().map(of).sum(),
        }
    }

    pub(crate) fn check(&self, arena: &Arena, budget: &Budget) -> Result<Verdict, Exhausted> {
        let cases = match self {
            BlindProof::Tables(tables, controller) => {
                return controller.check(&arena.with_tables(tables.clone()), budget);
            }
            BlindProof::Tree(cases) => cases,
        };
        // The splits above the next case, each with whether its first subtree is done.
        let (mut tables, mut above) = (Tables::default(), Vec::new());
        for (number, case) in cases.iter().enumerate() {
            let fails = |flaw: &str| Ok(Verdict::Fails(format!("in case {number}, {flaw}")));
            let controller = match case {
                Case::Split(entry, option) if !tables.is_open(entry, *option) => {
                    return fails("an earlier split has settled the entry");
                }
                Case::Split(entry, option) => {
                    tables.give(entry.clone(), *option);
                    above.push((entry, *option, false));
                    continue;
                }
                Case::Refuted(controller) => controller,
            };
            if let Verdict::Fails(flaw) =
                controller.check(&arena.with_tables(tables.clone()), budget)?
            {
                return fails(&flaw);
            }
            while let Some((entry, option, _)) = above.pop_if(|it| it.2) {
                tables.forget(entry, option);
            }
            let Some((entry, option, is_half_done)) = above.last_mut() else {
                return if number + 1 == cases.len() {
                    Ok(Verdict::Holds)
                } else {
                    fails("the tree ends, but more cases follow")
                };
            };
            tables.forget(entry, *option);
            tables.bar(Entry::clone(entry), *option);
            *is_half_done = true;
        }
        Ok(Verdict::Fails("some tables have no case".to_owned()))
    }

    pub(crate) fn to_ron(&self, meter: &mut Meter) -> Result<String, Exhausted> {
        let winner = self.winner();
        let mut text = format!(
            "// A proof that {winner} wins a program with blind holes. `cfgame verify GAME FILE` checks it.\n\
             Certificate(\n    version: 4,\n    winner: {winner},\n"
        );
        let spelt = |Entry { hole, seen }: &Entry, option| {
            format!("({}, {seen:?}, {option})", hole.index())
        };
        let mut strategy = |controller: &Controller| {
            let own = controller.to_ron(meter)?;
            let lines = Vec::from_iter(own.lines().filter(|line| !line.starts_with("//")));
            Ok(format!("        Strategy({}),\n", lines.join("\n        ")))
        };
        match self {
            BlindProof::Tables(tables, controller) => {
                text += "    entries: [\n";
                text.extend(
                    tables
                        .given()
                        .map(|(entry, option)| format!("        {},\n", spelt(entry, option))),
                );
                text.extend(["    ],\n    cases: [\n", &strategy(controller)?]);
            }
            BlindProof::Tree(cases) => {
                text += "    cases: [\n";
                for case in cases {
                    text += &match case {
                        Case::Split(entry, option) => {
                            format!("        Split{},\n", spelt(entry, *option))
                        }
                        Case::Refuted(controller) => strategy(controller)?,
                    };
                }
            }
        }
        Ok(text + "    ],\n)\n")
    }
}
