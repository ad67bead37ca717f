//! A game file's RON to a [`Draft`].

use std::borrow::Cow;

use super::diagnostic::{Problem, Report, clip, first_character};
use super::draft::{Draft, Entry, Language, Row, Table, Text};
use super::skeleton::{self, File, Header, Raw};
use super::source::Source;
use super::{plain, ron_text, suggest};
use crate::game::{Goal, Player};

pub(super) const VERSION: u64 = 1;
pub(super) const GOALS: [(&str, Goal); 3] =
    [("Reject", Goal::Reject), ("Accept", Goal::Accept), ("Terminate", Goal::Terminate)];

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
    match plain::file(&source.text).map_or_else(|| ron_text::deserialize(source), Ok) {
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
        file.version.inspect(|&version| self.version(version));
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
        if ron::from_str::<u64>(version.0).map_err(drop) != Ok(VERSION) {
            let written = version.0;
            let message = format!("this cfgame reads version {VERSION}, not {}", clip(written));
            self.report.error(|| Problem::new(message).at(written));
        }
    }

    fn goal(&mut self, goal: Raw) -> Goal {
        let written = goal.0;
        let name = written.trim_matches('"');
        let known = GOALS.iter().find(|(keyword, _)| keyword.eq_ignore_ascii_case(name));
        known.map(|&(_, goal)| goal).unwrap_or_else(|| {
            let help = suggest::one_of(name, &GOALS.map(|(keyword, _)| keyword));
            let problem = Problem::new(format!("unknown goal `{}`", clip(name)));
            self.report.error(|| problem.at(written).help(help));
            Goal::default()
        })
    }

    fn language<'a>(&mut self, language: skeleton::Language<'a>) -> Language<'a> {
        match language {
            skeleton::Language::Regex(regex) => Language::Regex(self.text(regex)),
            skeleton::Language::Avoid(regex) => Language::Avoid(self.text(regex)),
            skeleton::Language::Automaton { states, initial, accepting, transitions } => {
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
            self.report.error(|| problem.at(label.0).help("an empty move is written \"\""));
        }
        Row { source: self.text(source), labels, target: self.text(target) }
    }

    /// A list of strings; one may stand without brackets.
    fn texts<'a>(&mut self, raw: Raw<'a>) -> Vec<Text<'a>> {
        if !raw.0.starts_with('[') {
            return vec![self.text(raw)];
        }
        let items = plain::strings(raw.0).or_else(|| ron::from_str(raw.0).ok());
        items.unwrap_or_else(|| vec![raw]).into_iter().map(|item| self.text(item)).collect()
    }

    fn text<'a>(&mut self, Raw(literal): Raw<'a>) -> Text<'a> {
        let inside = literal.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let value = match inside.filter(|inside| !inside.bytes().any(|byte| byte == b'\\')) {
            Some(verbatim) => Ok(Cow::Borrowed(verbatim)),
            None => ron::from_str::<String>(literal).map(Cow::Owned),
        };
        let value = value.unwrap_or_else(|_| {
            self.report.error(|| not_a_string(literal));
            Cow::default()
        });
        Text { value, literal }
    }
}

fn not_a_string(literal: &str) -> Problem<'_> {
    let help = if literal.starts_with(['[', '(', '{']) {
        "a form is one string with spaces between its symbols, and a list stands in [ ]".to_owned()
    } else {
        format!("strings stand in double quotes: \"{}\"", clip(literal.trim_matches('\'')))
    };
    Problem::new("expected a string").at(literal).help(help)
}
