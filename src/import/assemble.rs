//! A grammar and a language to one game.

use std::borrow::Cow;
use std::path::Path;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bits::Alphabet;
use super::document::{Document, Item, Machine, Productions, fresh};
use super::{Choices, Imported};
use crate::format::diagnostic::{Diagnostic, Problem, ReadError, Report, some_of, ticked};
use crate::format::draft::{Draft, Entry, Language, Row, Table, Text, text};
use crate::format::language::spell_label;
use crate::format::regex::Regex;
use crate::format::resolve::resolve;
use crate::format::source::Source;
use crate::format::suggest;
use crate::game::spelling::spell;
use crate::game::{Goal, Player};

type Side<'a> = (&'a Source, Document<'a>);
type Letters<'a> = IndexSet<Cow<'a, str>>;

pub(super) struct Sides<'a> {
    grammar: Side<'a>,
    language: Side<'a>,
}

impl<'a> Sides<'a> {
    pub(super) fn new(grammar: Side<'a>, language: Side<'a>) -> Self {
        Sides { grammar, language }
    }

    pub(super) fn assemble(
        self,
        choices: &Choices,
        mut warnings: Vec<Diagnostic>,
    ) -> Result<Imported, ReadError> {
        // Only a regex given on the command line is marked from here on.
        let regex = self.language.0;
        let mut report = Report::without_warnings(regex);
        let game = match self.draft(choices, &mut report) {
            Ok(draft) => resolve(&draft, &mut report),
            Err(problem) => return Err(report.fail(problem)),
        };
        let (game, more) = report.finish(game)?;
        warnings.extend(more);
        Ok(Imported { game, warnings })
    }

    fn draft(self, choices: &Choices, report: &mut Report) -> Result<Draft<'a>, Problem<'static>> {
        let Sides { grammar: (grammar_file, grammar), language: (language_file, language) } = self;
        let alphabet = Alphabet::of([&grammar, &language], report)?;
        let productions = match alphabet.spell_out(grammar)? {
            Document::Grammar(productions) => productions,
            Document::Automaton(machine) => machine.into_productions(),
            _ => return Err(wrong_side(grammar_file, "a regular expression", "--language")),
        };
        let used: Letters = productions.letters().map(Cow::Borrowed).collect();
        let (read, language) = match alphabet.spell_out(language)? {
            Document::Automaton(machine) => automaton(machine),
            Document::Regex(regex) => pattern(regex),
            _ => return Err(wrong_side(language_file, "a grammar", "--grammar")),
        };
        let unread: Vec<_> = used.difference(&read).map(|letter| &**letter).collect();
        let mut terminals: Vec<_> = unread.iter().map(|letter| text(spell(letter))).collect();
        // A regex that the user typed gets the checks of a game file; a file's letters are meant.
        if !matches!(&language, Language::Regex(Text { value: Cow::Borrowed(_), .. })) {
            terminals.extend(read.difference(&used).map(|letter| text(spell(letter))));
            warn_of_unread(&unread, &read, report);
        }
        let names = Renaming::new(&productions, |name| used.contains(name) || read.contains(name));
        names.warn(report);
        let first = productions.0.keys().next();
        let start = choices.start.as_ref().or(first).map_or("", String::as_str);
        let start = names.spell(find(&productions, start, "--start")?);
        Ok(Draft {
            title: Some(format!(
                "{} against {}",
                file_name(grammar_file),
                file_name(language_file)
            )),
            description: alphabet.description(),
            start: text(start),
            entries: entries(&productions, &names, &choices.prover)?,
            terminals,
            language,
            goal: Goal::Reject,
        })
    }
}

fn file_name(source: &Source) -> Cow<'_, str> {
    match source.name.as_str() {
        "--regex" => "a regex".into(),
        name => Path::new(name).file_name().unwrap_or_default().to_string_lossy(),
    }
}

fn wrong_side(source: &Source, kind: &str, option: &str) -> Problem<'static> {
    Problem::new(format!("{} holds {kind}, which can only stand after {option}", source.name))
}

fn warn_of_unread(unread: &[&str], read: &Letters, report: &mut Report) {
    let mentions: Vec<_> = unread.iter().map(|&letter| (letter, "")).collect();
    let is_spelt_out = |letter: &&&str| letter.chars().all(|c| read.contains(&*c.to_string()));
    let help = |letter: &&str| {
        format!("{} is one letter; to read its characters, make each a terminal", ticked(letter))
    };
    report.warn_of(
        &mentions,
        |names| format!("the language never reads {names}, so it rejects every word with one"),
        |_| unread.iter().find(is_spelt_out).map(help),
    );
}

/// The letters that `machine` reads, and its table.
fn automaton(machine: Machine) -> (Letters<'static>, Language<'static>) {
    let letters = machine.edges.iter().filter_map(|(_, label, _)| label.as_deref());
    let letters: IndexSet<_> = letters.collect();
    let state = |&q: &usize| text(&machine.states[q]);
    let row = |(source, label, target): &(usize, Option<String>, usize)| {
        let label = label.as_deref().map(spell_label).unwrap_or_default();
        Row::new(&machine.states[*source], label, &machine.states[*target])
    };
    let table = Table {
        states: Vec::new(),
        initial: machine.initial.iter().map(state).collect(),
        accepting: machine.accepting.iter().map(state).collect(),
        rows: machine.edges.iter().map(row).collect(),
    };
    (
        letters.into_iter().map(|letter| letter.to_owned().into()).collect(),
        Language::Automaton(table),
    )
}

fn pattern(regex: Cow<'_, str>) -> (Letters<'static>, Language<'_>) {
    let letters = Regex::names(&regex).into_iter().map(|name| name.into_owned().into()).collect();
    let literal = if let Cow::Borrowed(typed) = regex { typed } else { "" };
    (letters, Language::Regex(Text { value: regex, literal }))
}

fn entries(
    productions: &Productions,
    names: &Renaming,
    prover: &[String],
) -> Result<Vec<Entry<'static>>, Problem<'static>> {
    let mut owned = FxHashSet::default();
    for list in prover {
        // A name may hold a comma itself.
        let is_one = productions.0.contains_key(list);
        for name in list.split(|c| c == ',' && !is_one).filter(|name| !name.is_empty()) {
            owned.insert(find(productions, name, "--prover")?);
        }
    }
    let spell_item = |item: &Item| match item {
        Item::Letter(name) => spell(name).into_owned(),
        Item::NonTerminal(name) => names.spell(name),
    };
    let form = |rule: &Vec<Item>| text(rule.iter().map(spell_item).collect::<Vec<_>>().join(" "));
    let entry = |(name, rules): (&String, &Vec<_>)| Entry {
        owner: if owned.contains(name.as_str()) { Player::Prover } else { Player::Refuter },
        name: text(names.spell(name)),
        rules: rules.iter().map(form).collect(),
    };
    Ok(productions.0.iter().map(entry).collect())
}

/// The non-terminal that an option names, with or without angle brackets.
fn find<'p>(
    productions: &'p Productions,
    typed: &str,
    option: &str,
) -> Result<&'p str, Problem<'static>> {
    let bare = typed.trim().trim_start_matches('<').trim_end_matches('>');
    let found = [typed, bare].into_iter().find_map(|name| productions.0.get_key_value(name));
    found.map(|(name, _)| name.as_str()).ok_or_else(|| {
        let names = productions.0.keys().map(String::as_str);
        let help = suggest::did_you_mean(bare, names.clone())
            .unwrap_or_else(|| format!("the grammar has {}", some_of(names)));
        Problem::new(format!("{option} names {}, which is no non-terminal", ticked(typed)))
            .help(help)
    })
}

/// New names for the non-terminals that are called like a letter.
struct Renaming<'p> {
    clashing: Vec<&'p str>,
    new: FxHashMap<&'p str, String>,
}

impl<'p> Renaming<'p> {
    fn new(productions: &'p Productions, is_letter: impl Fn(&str) -> bool) -> Self {
        let names = productions.0.keys().map(String::as_str);
        let clashing: Vec<_> = names.filter(|name| is_letter(name)).collect();
        let is_taken = |name: &str| is_letter(name) || productions.0.contains_key(name);
        let new = clashing.iter().map(|&name| (name, fresh(&format!("<{name}>"), 1, is_taken)));
        Renaming { new: new.collect(), clashing }
    }

    fn spell(&self, name: &str) -> String {
        spell(self.new.get(name).map_or(name, String::as_str)).into_owned()
    }

    fn warn(&self, report: &mut Report) {
        let mentions: Vec<_> = self.clashing.iter().map(|&name| (name, "")).collect();
        report.warn_of(
            &mentions,
            |names| format!("both a letter and a non-terminal: {names}"),
            |first| Some(format!("the non-terminal is now called {}", ticked(&self.new[first]))),
        );
    }
}
