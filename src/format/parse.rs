//! A game file's RON to a [`Draft`].

use std::borrow::Cow;

use super::diagnostic::{Problem, Report, clip, first_character};
use super::draft::{Draft, Ensured, Entry, Language, Row, Table, Text};
use super::skeleton::{self, File, Header, Raw, Requirement, Transition};
use super::source::Source;
use super::{plain, ron_text, suggest};
use crate::game::{Goal, Player};

/// Version 2 adds `ensure`.
const VERSIONS: [u64; 2] = [1, 2];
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
        let ensure = file.ensure.map_or_else(Vec::new, |ensure| self.ensure(ensure));
        let goal = file.goal.map_or_else(Goal::default, |goal| self.goal(goal));
        if let Some(Raw(written)) = file.goal.filter(|_| file.language.is_none()) {
            let problem = Problem::new("`goal` has no effect without `language`").at(written);
            self.report.warn(|| problem.help("that no play may end is written `G !ended`"));
        }
        if file.language.is_none() && ensure.is_empty() && !self.report.has_errors() {
            let problem = Problem::new("the field `language` is missing").at(file.start.0);
            self.report.error(|| problem.help("a game needs `language`, `ensure` or both"));
        }
        Draft {
            title: file.title.map(|title| self.text(title).value.into_owned()),
            description: file.description.map(|text| self.text(text).value.into_owned()),
            start: self.text(file.start),
            entries,
            terminals: file.terminals.map_or_else(Vec::new, |letters| self.texts(letters)),
            goal: if file.language.is_some() { goal } else { Goal::default() },
            language: file.language.map(|language| self.language(language)),
            ensure,
        }
    }

    fn version(&mut self, version: Raw) {
        if !ron::from_str(version.0).is_ok_and(|it| VERSIONS.contains(&it)) {
            let written = version.0;
            let message = format!("this cfgame reads versions 1 and 2, not {}", clip(written));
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
                Language::Automaton(self.table(states, initial, Some(accepting), transitions))
            }
        }
    }

    /// A list of requirements; one may stand without brackets.
    fn ensure<'a>(&mut self, raw: Raw<'a>) -> Vec<Ensured<'a>> {
        let list = raw.0.starts_with('[').then(|| ron::from_str(raw.0).ok()).flatten();
        list.unwrap_or_else(|| vec![raw]).into_iter().filter_map(|it| self.ensured(it)).collect()
    }

    fn ensured<'a>(&mut self, raw: Raw<'a>) -> Option<Ensured<'a>> {
        let requirement = match plain::requirement(raw.0) {
            Some(requirement) => Ok(requirement),
            None if raw.0.ends_with(['"', '#']) => Ok(Requirement::Ltl(raw)),
            None => ron_text::deserialize_value(raw.0),
        };
        Some(match requirement.map_err(|problem| self.report.error(|| problem)).ok()? {
            Requirement::Ltl(formula) => Ensured::Ltl(self.text(formula)),
            Requirement::Hoa(automaton) => Ensured::Hoa(self.text(automaton)),
            Requirement::Buchi { states, initial, accepting, transitions } => {
                Ensured::Buchi(self.table(states, initial, Some(accepting), transitions))
            }
            Requirement::Parity { initial, priorities, transitions } => {
                let table = self.table(None, initial, None, transitions);
                if table.initial.len() != 1 {
                    self.report
                        .error(|| Problem::new("`Parity` has one initial state").at(initial.0));
                }
                let entry = |(state, priority)| (self.text(state), self.priority(priority));
                Ensured::Parity(table, priorities.0.into_iter().map(entry).collect())
            }
        })
    }

    fn priority(&mut self, Raw(written): Raw) -> u32 {
        written.parse().unwrap_or_else(|_| {
            let problem = Problem::new(format!("a priority is a number from 0 to {}", u32::MAX));
            self.report.error(|| problem.at(written));
            0
        })
    }

    fn table<'a>(
        &mut self,
        states: Option<Raw<'a>>,
        initial: Raw<'a>,
        accepting: Option<Raw<'a>>,
        transitions: Vec<Transition<'a>>,
    ) -> Table<'a> {
        let [states, initial, accepting] = [states, Some(initial), accepting]
            .map(|it| it.map_or_else(Vec::new, |it| self.texts(it)));
        let rows = transitions.into_iter().map(|row| self.row(row)).collect();
        Table { states, initial, accepting, rows }
    }

    fn row<'a>(&mut self, (source, label, target): Transition<'a>) -> Row<'a> {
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
        let inside = inside.filter(|inside| !inside.bytes().any(|byte| byte == b'\\'));
        let raw =
            || literal.strip_prefix('r')?.trim_matches('#').strip_prefix('"')?.strip_suffix('"');
        let value = match inside.or_else(raw) {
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
