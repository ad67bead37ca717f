//! A play as a file: its game, and its tree of moves as a flat list.

use std::fmt::Write;

use anyhow::{Context, bail, ensure};
use ron::value::RawValue;
use serde::{Deserialize, Serialize};

use super::history::{History, Record, Script, Step};
use crate::format;
use crate::game::Game;
use crate::game::spelling::printable;

const VERSION: u32 = 1;

/// Read first and alone, so that a later version is refused as such and not for a field it added.
#[derive(Deserialize)]
#[serde(rename = "Play")]
struct Header {
    version: u32,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Play {
    #[serde(rename = "version")]
    _version: u32,
    game: Box<RawValue>,
    positions: Vec<Entry>,
    #[serde(default)]
    at: usize,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
enum Entry {
    Start {
        #[serde(default, skip_serializing_if = "String::is_empty")]
        comment: String,
    },
    From {
        form: String,
        #[serde(default, skip_serializing_if = "String::is_empty")]
        comment: String,
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        shelved: bool,
    },
    Move {
        after: usize,
        rule: String,
        /// From 1, as on the screen. It only matters among equal rules.
        #[serde(default)]
        number: usize,
        #[serde(default, skip_serializing_if = "String::is_empty")]
        comment: String,
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        shelved: bool,
    },
}

impl Entry {
    fn new(Record { step, comment }: Record, shelved: bool) -> Entry {
        match step {
            Step::Start => Entry::Start { comment },
            Step::Form(form) => Entry::From { form, comment, shelved },
            Step::Move { after, rule, index } => {
                Entry::Move { after, rule, number: index + 1, comment, shelved }
            }
        }
    }

    /// The record, and whether it is known not to be legal.
    fn into_record(self) -> (Record, bool) {
        let (step, comment, shelved) = match self {
            Entry::Start { comment } => (Step::Start, comment, false),
            Entry::From { form, comment, shelved } => (Step::Form(form), comment, shelved),
            Entry::Move { after, rule, number, comment, shelved } => {
                (Step::Move { after, rule, index: number.saturating_sub(1) }, comment, shelved)
            }
        };
        (Record { step, comment }, shelved)
    }
}

pub(super) fn write(game: &Game, script: &Script, legal: &[bool]) -> anyhow::Result<String> {
    let mut text = format!("Play(\n    version: {VERSION},\n");
    writeln!(text, "    game: {},", game.to_ron().trim().replace('\n', "\n    "))?;
    writeln!(text, "    positions: [")?;
    let one_line = ron::ser::PrettyConfig::new().compact_structs(true);
    for (index, (record, is_legal)) in script.records.iter().zip(legal).enumerate() {
        let entry = Entry::new(record.clone(), !is_legal);
        let entry = ron::ser::to_string_pretty(&entry, one_line.clone())?;
        writeln!(text, "        /* {index} */ {entry},")?;
    }
    writeln!(text, "    ],\n    at: {},\n)", script.current)?;
    Ok(text)
}

/// Whether `text` sets out to be a play, as opposed to a game.
pub(super) fn is_play(text: &str) -> bool {
    ron::Deserializer::from_str(text).is_ok_and(|parser| parser.remainder().starts_with("Play"))
}

/// `name` is for messages.
pub(super) fn read(name: &str, text: &str) -> anyhow::Result<(Game, History)> {
    let shown = printable(name);
    let Header { version } = format::from_ron_text(name, text)?;
    ensure!(
        version == VERSION,
        "{shown} is a play of version {version}; this cfgame reads version {VERSION}"
    );
    let Play { game, positions, at, .. } = format::from_ron_text(name, text)?;
    // Blank lines in front keep the line numbers of the game's errors true.
    let before = &text[..text.find(game.get_ron()).unwrap_or(0)];
    let padded = "\n".repeat(before.matches('\n').count()) + game.get_ron();
    let game = format::read_game(name, &padded)?;
    let history = replay(&game, positions, at).with_context(|| shown.into_owned())?;
    Ok((game, history))
}

fn replay(game: &Game, entries: Vec<Entry>, at: usize) -> anyhow::Result<History> {
    let (records, shelved): (Vec<_>, Vec<_>) = entries.into_iter().map(Entry::into_record).unzip();
    ensure!(
        records.first().is_some_and(|first| first.step == Step::Start),
        "position 0 must be Start()"
    );
    ensure!(at < records.len(), "`at` is {at}, but the last position is {}", records.len() - 1);
    for (index, record) in records.iter().enumerate() {
        if let Step::Move { after, .. } = record.step {
            ensure!(
                after < index,
                "position {index} comes after position {after}, which is not before it"
            );
        }
    }
    let history = History::replay(game, Script { records: records.clone(), current: at });
    let illegal =
        history.legal().iter().zip(shelved).position(|(&is_legal, shelved)| !is_legal && !shelved);
    match illegal.map(|index| (index, &records[index].step)) {
        Some((index, Step::Move { after, rule, .. })) => {
            bail!("position {index}: `{}` is not a move at position {after}", printable(rule))
        }
        Some((index, Step::Form(form))) => {
            bail!("position {index}: `{}` is not a form of the game", printable(form))
        }
        _ => Ok(history),
    }
}
