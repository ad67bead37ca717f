//! A play as a file: what was played, and the tree of moves as a flat list.
//!
//! Version 1 holds a game. Version 2 holds a grammar file or a program as it was written, with its
//! options and the edits, so that the play opens in its author's terms. It is only written for those.
//! Version 3 is the same with `--ensure` among the options, which an older reader would pass over.

use std::fmt::Write;

use anyhow::{Context, bail, ensure};
use ron::value::RawValue;
use serde::{Deserialize, Serialize};

use super::history::{History, Record, Script, Step};
use crate::board::NamedEdit;
use crate::format;
use crate::format::source::Source;
use crate::game::Game;
use crate::game::spelling::printable;
use crate::open::Choices;

/// What a play is of.
pub(super) enum Played {
    /// Edits included.
    Game(Box<Game>),
    Source {
        source: Source,
        choices: Box<Choices>,
        edits: Vec<NamedEdit>,
    },
}

pub(super) struct SavedPlay {
    pub(super) played: Played,
    pub(super) script: Script,
    /// For each record, whether it is known not to be legal.
    pub(super) shelved: Vec<bool>,
}

/// Read first and alone, so that a later version is refused as such and not for a field it added.
#[derive(Deserialize)]
#[serde(rename = "Play")]
struct Header {
    version: u32,
}

#[derive(Deserialize)]
#[serde(rename = "Play", deny_unknown_fields)]
struct PlayOfSource {
    #[serde(rename = "version")]
    _version: u32,
    file: String,
    /// One string a line.
    source: Vec<String>,
    #[serde(default)]
    options: Choices,
    #[serde(default)]
    edits: Vec<NamedEdit>,
    positions: Vec<Entry>,
    #[serde(default)]
    at: usize,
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

pub(super) fn write(played: &Played, script: &Script, shelved: &[bool]) -> anyhow::Result<String> {
    let one_line = ron::ser::PrettyConfig::new().compact_structs(true).compact_arrays(true);
    let mut text = "Play(\n".to_owned();
    match played {
        Played::Game(game) => {
            writeln!(text, "    version: 1,")?;
            writeln!(text, "    game: {},", game.to_ron().trim().replace('\n', "\n    "))?;
        }
        Played::Source { source, choices, edits } => {
            let fills_holes =
                edits.iter().any(|it| matches!(it, NamedEdit::Fill(..) | NamedEdit::Entry(..)));
            let version = if choices.ensure.is_empty() && !fills_holes { 2 } else { 3 };
            writeln!(
                text,
                "    version: {version},\n    file: {},",
                ron::to_string(&source.name)?
            )?;
            writeln!(text, "    source: [")?;
            for line in source.text.split('\n') {
                writeln!(text, "        {},", ron::to_string(line)?)?;
            }
            let options = ron::ser::to_string_pretty(choices, one_line.clone())?;
            let edits = ron::ser::to_string_pretty(edits, one_line.clone())?;
            writeln!(text, "    ],\n    options: {options},\n    edits: {edits},")?;
        }
    }
    writeln!(text, "    positions: [")?;
    for (index, (record, &shelved)) in script.records.iter().zip(shelved).enumerate() {
        let entry = Entry::new(record.clone(), shelved);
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
pub(super) fn read(name: &str, text: &str) -> anyhow::Result<SavedPlay> {
    let shown = printable(name);
    let Header { version } = format::from_ron_text(name, text)?;
    let (played, positions, at) = match version {
        1 => {
            let Play { game, positions, at, .. } = format::from_ron_text(name, text)?;
            // Blank lines in front keep the line numbers of the game's errors true.
            let before = &text[..text.find(game.get_ron()).unwrap_or(0)];
            let padded = "\n".repeat(before.matches('\n').count()) + game.get_ron();
            (Played::Game(format::read_game(name, &padded)?.into()), positions, at)
        }
        2 | 3 => {
            let PlayOfSource { file, source, options, edits, positions, at, .. } =
                format::from_ron_text(name, text)?;
            // A play reads no file but its own.
            let grammar = &options.grammar;
            let is_whole = grammar.language_file().is_none() || grammar.language_text.is_some();
            ensure!(is_whole, "{shown} names a language file, and lacks its `language_text`");
            let source = Source::new(&file, &source.join("\n"));
            (Played::Source { source, choices: options.into(), edits }, positions, at)
        }
        _ => bail!("{shown} is a play of version {version}; this cfgame reads versions 1 to 3"),
    };
    let (script, shelved) = script(positions, at).with_context(|| shown.into_owned())?;
    Ok(SavedPlay { played, script, shelved })
}

fn script(entries: Vec<Entry>, at: usize) -> anyhow::Result<(Script, Vec<bool>)> {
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
    Ok((Script { records, current: at }, shelved))
}

/// Fails if an edit had no place in the game, or a move that is not shelved had none in the play.
pub(super) fn check(
    history: &History,
    shelved: &[bool],
    lapsed_edits: usize,
) -> anyhow::Result<()> {
    ensure!(lapsed_edits == 0, "{lapsed_edits} of its edits name nothing in its source");
    let (mut both, records) =
        (history.shelved().into_iter().zip(shelved), history.script().records);
    let illegal = both.position(|(is_illegal, &is_shelved)| is_illegal && !is_shelved);
    match illegal.map(|index| (index, &records[index].step)) {
        Some((index, Step::Move { after, rule, .. })) => {
            bail!("position {index}: `{}` is not a move at position {after}", printable(rule))
        }
        Some((index, Step::Form(form))) => {
            bail!("position {index}: `{}` is not a form of the game", printable(form))
        }
        _ => Ok(()),
    }
}
