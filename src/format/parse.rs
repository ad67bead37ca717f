//! A game file's RON to a [`Draft`].
//!
//! Serde reads the skeleton and leaves each value as raw text. That keeps every string's place,
//! and lets one run report every value of the wrong type.

use std::borrow::Cow;
use std::fmt;

use ron::value::RawValue;
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::diagnostic::{Problem, Report, clip, first_character};
use super::draft::{Draft, Entry, Language, Row, Table, Text};
use super::source::Source;
use super::{ron_text, suggest};
use crate::game::{Goal, Player};

pub(super) const VERSION: u64 = 1;
pub(super) const GOALS: [(&str, Goal); 3] =
    [("Reject", Goal::Reject), ("Accept", Goal::Accept), ("Terminate", Goal::Terminate)];

type Raw<'a> = &'a RawValue;

#[derive(Deserialize)]
#[serde(rename = "Game", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
struct File<'a> {
    version: Option<Raw<'a>>,
    title: Option<Raw<'a>>,
    description: Option<Raw<'a>>,
    start: Raw<'a>,
    refuter: Option<Side<'a>>,
    prover: Option<Side<'a>>,
    terminals: Option<Raw<'a>>,
    language: RawLanguage<'a>,
    goal: Option<Raw<'a>>,
}

/// All that is read of a file which a later version may have written.
#[derive(Deserialize)]
#[serde(rename = "Game")]
struct Header<'a> {
    #[serde(borrow)]
    version: Raw<'a>,
}

#[derive(Deserialize)]
#[serde(rename = "Language", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
enum RawLanguage<'a> {
    #[serde(alias = "automaton")]
    Automaton {
        states: Option<Raw<'a>>,
        initial: Raw<'a>,
        accepting: Raw<'a>,
        transitions: Vec<(Raw<'a>, Raw<'a>, Raw<'a>)>,
    },
    #[serde(alias = "regex")]
    Regex(Raw<'a>),
    #[serde(alias = "avoid")]
    Avoid(Raw<'a>),
}

/// A map as a list, because a map would drop a repeated key in silence.
struct Side<'a>(Vec<(Raw<'a>, Raw<'a>)>);

impl<'de: 'a, 'a> Deserialize<'de> for Side<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Side(Vec::new()))
    }
}

impl<'de: 'a, 'a> Visitor<'de> for Side<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a map from non-terminals to their rules")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

/// Mends what serde cannot be told to overlook: odd spaces, and `game(` for `Game(`.
pub(super) fn tidied(source: Source) -> Source {
    let mut source = ron_text::with_plain_spaces(source);
    let start = source.text.len() - ron_text::body(&source.text).len();
    let name = start..start + "Game".len();
    if source.text.get(name.clone()).is_some_and(|name| name.eq_ignore_ascii_case("Game")) {
        source.text.replace_range(name, "Game");
    }
    source
}

/// The draft, if the file has the shape of a game; otherwise `report` has the errors.
pub(super) fn parse<'a>(source: &'a Source, report: &mut Report) -> Option<Draft<'a>> {
    let mut values = Values { report };
    match ron_text::deserialize::<File>(source) {
        Ok(file) => Some(values.draft(file)).filter(|_| !values.report.has_errors()),
        Err(problem) => {
            if let Ok(Header { version }) = ron_text::deserialize(source) {
                values.version(version);
            }
            if !values.report.has_errors() {
                values.report.error(|| foreign(source).unwrap_or(problem));
            }
            None
        }
    }
}

fn foreign(source: &Source) -> Option<Problem<'_>> {
    if source.text.trim().is_empty() {
        let problem = Problem::new(format!("{} is empty", source.name));
        return Some(problem.help("`cfgame new FILE` writes a game to start from"));
    }
    let body = ron_text::body(&source.text);
    let is_importable = body.starts_with(['<', '@']) || body.contains("::=");
    (is_importable && !body.starts_with(['G', '('])).then(|| {
        let problem = Problem::new("this is not a game file").at(first_character(body));
        problem.help("`cfgame import` makes a game from JFLAP, BNF and .mata files")
    })
}

/// Reads raw values, and reports those of the wrong type.
struct Values<'r, 's> {
    report: &'r mut Report<'s>,
}

impl Values<'_, '_> {
    fn draft<'a>(&mut self, file: File<'a>) -> Draft<'a> {
        file.version.inspect(|version| self.version(version));
        let mut entries = Vec::new();
        for (owner, side) in [(Player::Refuter, file.refuter), (Player::Prover, file.prover)] {
            for (name, rules) in side.into_iter().flat_map(|side| side.0) {
                entries.push(Entry { owner, name: self.text(name), rules: self.texts(rules) });
            }
        }
        entries.sort_by_key(|entry| entry.name.literal.as_ptr());
        Draft {
            title: file.title.map(|title| self.text(title).value.into_owned()),
            description: file.description.map(|text| self.text(text).value.into_owned()),
            start: self.text(file.start),
            entries,
            terminals: file.terminals.map_or_else(Vec::new, |letters| self.texts(letters)),
            language: self.language(file.language),
            goal: file.goal.map_or_else(Goal::default, |goal| self.goal(goal)),
        }
    }

    fn version(&mut self, version: Raw) {
        if version.into_rust::<u64>() != Ok(VERSION) {
            let written = literal(version);
            let message = format!("this cfgame reads version {VERSION}, not {}", clip(written));
            self.report.error(|| Problem::new(message).at(written));
        }
    }

    fn goal(&mut self, goal: Raw) -> Goal {
        let written = literal(goal);
        let name = written.trim_matches('"');
        let known = GOALS.iter().find(|(keyword, _)| keyword.eq_ignore_ascii_case(name));
        known.map(|&(_, goal)| goal).unwrap_or_else(|| {
            let help = suggest::one_of(name, &GOALS.map(|(keyword, _)| keyword));
            let problem = Problem::new(format!("unknown goal `{}`", clip(name)));
            self.report.error(|| problem.at(written).help(help));
            Goal::default()
        })
    }

    fn language<'a>(&mut self, language: RawLanguage<'a>) -> Language<'a> {
        match language {
            RawLanguage::Regex(regex) => Language::Regex(self.text(regex)),
            RawLanguage::Avoid(regex) => Language::Avoid(self.text(regex)),
            RawLanguage::Automaton { states, initial, accepting, transitions } => {
                let states = states.map_or_else(Vec::new, |states| self.texts(states));
                let (initial, accepting) = (self.texts(initial), self.texts(accepting));
                let rows = transitions.into_iter().map(|row| self.row(row)).collect();
                Language::Automaton(Table { states, initial, accepting, rows })
            }
        }
    }

    fn row<'a>(&mut self, (source, label, target): (Raw<'a>, Raw<'a>, Raw<'a>)) -> Row<'a> {
        let labels = self.texts(label);
        if labels.is_empty() {
            let problem = Problem::new("this list has no letter");
            self.report.error(|| problem.at(literal(label)).help("an empty move is written \"\""));
        }
        Row { source: self.text(source), labels, target: self.text(target) }
    }

    /// A list of strings; one may stand without brackets.
    fn texts<'a>(&mut self, raw: Raw<'a>) -> Vec<Text<'a>> {
        let list = literal(raw).starts_with('[').then(|| raw.into_rust::<Vec<Raw>>());
        match list {
            Some(Ok(items)) => items.into_iter().map(|item| self.text(item)).collect(),
            _ => vec![self.text(raw)],
        }
    }

    fn text<'a>(&mut self, raw: Raw<'a>) -> Text<'a> {
        let literal = literal(raw);
        let inside = literal.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let value = match inside.filter(|inside| !inside.contains('\\')) {
            Some(verbatim) => Ok(Cow::Borrowed(verbatim)),
            None => raw.into_rust::<String>().map(Cow::Owned),
        };
        let value = value.unwrap_or_else(|_| {
            self.report.error(|| not_a_string(literal));
            Cow::default()
        });
        Text { value, literal }
    }
}

/// The value without the comments around it.
fn literal(raw: Raw<'_>) -> &str {
    if raw.get_ron().contains('/') { raw.trim().get_ron() } else { raw.get_ron().trim() }
}

fn not_a_string(literal: &str) -> Problem<'_> {
    let help = if literal.starts_with(['[', '(', '{']) {
        "a form is one string with spaces between its symbols, and a list stands in [ ]".to_owned()
    } else {
        format!("strings stand in double quotes: \"{}\"", clip(literal.trim_matches('\'')))
    };
    Problem::new("expected a string").at(literal).help(help)
}
