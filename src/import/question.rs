//! A question, to the automaton that judges a word.

use std::borrow::Cow;

use indexmap::IndexMap;
use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxBuildHasher;

use super::characters::single;
use super::lexer::{Ending, Endings};
use super::lower::{Alphabet, Level};
use super::machine::Machine;
use super::tree::Tree;
use crate::format::diagnostic::{Mention, Problem, Report, clip, some_of, ticked};
use crate::format::limits::Exceeded;
use crate::format::regex::{Regex, TextRegex, spell_letter};
use crate::format::suggest;
use crate::game::spelling::printable;
use crate::game::{Automaton, Goal, Letter, Names, Pattern};

/// A question that has been read.
pub(super) enum Asked<'a> {
    Nothing,
    Machine(Machine),
    /// A regex over tokens, which refuter must miss or, if it `is_avoided`, match. It is borrowed
    /// if the user typed it, and owned if it comes from a file.
    Tokens {
        regex: Cow<'a, str>,
        is_avoided: bool,
    },
    Text(TextRegex),
}

/// The names of letters in a question, in order, each where it first stands.
pub(super) type Mentioned<'q> = IndexMap<Cow<'q, str>, &'q str, FxBuildHasher>;

/// What decides who has won.
pub(super) struct Judge {
    pub(super) automaton: Automaton,
    pub(super) pattern: Option<Pattern>,
    pub(super) goal: Goal,
    /// The automaton of the pattern alone, if `automaton` also checks where tokens end.
    pub(super) matcher: Option<Automaton>,
}

impl Asked<'_> {
    pub(super) fn level(&self, is_about_text: bool) -> Level {
        match self {
            Asked::Text(_) => Level::Text,
            Asked::Nothing if is_about_text => Level::TextIfSpelt,
            _ => Level::Tokens,
        }
    }

    pub(super) fn mentioned(&self) -> Result<Mentioned<'_>, Problem<'_>> {
        let mut mentioned = Mentioned::default();
        match self {
            Asked::Machine(machine) => {
                let letters = machine.read_letters().into_iter();
                mentioned
                    .extend(letters.map(|letter| (machine.letters[letter].as_str().into(), "")));
            }
            Asked::Tokens { regex, .. } => {
                Regex::parse(regex, |token| {
                    mentioned.entry(token.name).or_insert(token.written);
                    Letter::new(0)
                })?;
            }
            Asked::Nothing | Asked::Text(_) => {}
        }
        Ok(mentioned)
    }

    /// The classes of characters that it tells apart.
    pub(super) fn classes(&self, mentioned: &Mentioned) -> Vec<ClassUnicode> {
        if let Asked::Text(regex) = self {
            return regex.classes();
        }
        let characters = mentioned.keys().filter_map(|name| name.parse::<char>().ok());
        characters.map(single).collect()
    }

    /// What refuter wins with.
    pub(super) fn aim(&self) -> Option<String> {
        let (what, regex) = match self {
            Asked::Tokens { regex, is_avoided: true } => {
                ("a sequence of tokens that matches", &**regex)
            }
            Asked::Text(regex) if regex.is_anywhere() => {
                ("a text that contains a match of", regex.as_str())
            }
            Asked::Text(regex) => ("a text that does not match", regex.as_str()),
            _ => return None,
        };
        Some(format!("{what} `{}`", printable(&clip(regex))))
    }

    /// Reports the letters that only one side has, where that looks like a slip.
    pub(super) fn check(
        &self,
        mentioned: &Mentioned,
        alphabet: &Alphabet,
        tree: &Tree,
        report: &mut Report,
    ) {
        let is_used = |name: &str| alphabet.find(tree, name).is_some();
        match self {
            Asked::Tokens { regex: Cow::Borrowed(_), .. } => {
                let is_token =
                    |name| tree.find(name).is_some_and(|name| tree.rule_of(name).is_none());
                let unknown = mentioned.iter().map(|(name, &place)| (&**name, place));
                let unknown: Vec<_> =
                    unknown.filter(|&(name, _)| !is_used(name) && !is_token(name)).collect();
                check_typed(&unknown, alphabet, tree, report);
            }
            Asked::Tokens { .. } | Asked::Machine(_) => {
                warn_of_unread(mentioned, alphabet, tree, report)
            }
            Asked::Nothing | Asked::Text(_) => {}
        }
    }

    /// `letter` gives the id of each name that the question mentions. For a question about text,
    /// `characters` has a character of each letter, and the ending that it is marked with.
    pub(super) fn judge(
        &self,
        letters: &Names,
        letter: impl Fn(&str) -> Letter,
        characters: &[(char, Option<Ending>)],
        endings: Option<&Endings>,
    ) -> Result<Judge, Problem<'_>> {
        let too_large = |excess| Problem::new(format!("this regex needs {excess}"));
        let (regex, is_avoided) = match self {
            Asked::Nothing => (".*", false),
            Asked::Tokens { regex, is_avoided } => (&**regex, *is_avoided),
            Asked::Machine(machine) => {
                let read = machine.read_letters().into_iter();
                let ids: IndexMap<_, _, FxBuildHasher> =
                    read.map(|it| (it, letter(&machine.letters[it]))).collect();
                let automaton = machine.to_automaton(|own| ids[&own], letters.len())?;
                return Ok(Judge { automaton, pattern: None, goal: Goal::Reject, matcher: None });
            }
            Asked::Text(regex) => return judge_text(regex, characters, endings).map_err(too_large),
        };
        // The game keeps the regex, so it must call each letter as the game does.
        let (mut stored, mut rest) = (String::new(), regex);
        let parsed = Regex::parse(regex, |token| {
            let id = letter(&token.name);
            if letters[id.index()] != token.name {
                let before = token.written.as_ptr().addr() - rest.as_ptr().addr();
                stored.extend([&rest[..before], &spell_letter(&letters[id.index()])]);
                rest = &rest[before + token.written.len()..];
            }
            id
        })?;
        stored += rest;
        let (automaton, goal) = match is_avoided {
            true => parsed.sought(letters.len()),
            false => parsed.matching(letters.len()).map(|automaton| (automaton, Goal::Reject)),
        }
        .map_err(too_large)?;
        let pattern =
            if is_avoided && goal == Goal::Reject { Pattern::Avoid } else { Pattern::Regex };
        let goal = if matches!(self, Asked::Nothing) { Goal::Terminate } else { goal };
        Ok(Judge { automaton, pattern: Some(pattern(stored)), goal, matcher: None })
    }
}

fn judge_text(
    regex: &TextRegex,
    letters: &[(char, Option<Ending>)],
    endings: Option<&Endings>,
) -> Result<Judge, Exceeded> {
    let characters: Vec<_> = letters.iter().map(|&(c, _)| c).collect();
    let Some(endings) = endings else {
        let (automaton, goal) = regex.judge(&characters)?;
        return Ok(Judge { automaton, pattern: None, goal, matcher: None });
    };
    let refuting = endings.restrict(&regex.refuting(&characters)?, letters)?;
    let automaton = refuting.reduced()?.into_automaton(letters.len());
    let matcher = (!regex.is_anywhere()).then(|| regex.judge(&characters)).transpose()?;
    Ok(Judge { automaton, pattern: None, goal: Goal::Accept, matcher: matcher.map(|it| it.0) })
}

/// A name that no rule uses never matches, so a slip in it changes the winner.
fn check_typed(unknown: &[Mention], alphabet: &Alphabet, tree: &Tree, report: &mut Report) {
    for &(name, place) in unknown {
        let is_used = |part: &str| alphabet.find(tree, part).is_some();
        if let Some(help) =
            suggest::misread_letter(name, is_used).filter(|_| !tree.is_defined(name))
        {
            let problem =
                Problem::new(format!("{} is one letter, which no rule uses", ticked(name)));
            report.error(|| {
                problem.at(place).help(help).note("--never and --always take a regex over text")
            });
        }
    }
    let help = |name: &str| {
        let known = alphabet.names.iter().map(String::as_str);
        (tree.is_defined(name).then(|| "it is a non-terminal, and a word holds none".to_owned()))
            .or_else(|| suggest::did_you_mean(name, known.clone()))
            .or_else(|| Some(format!("the grammar has {}", some_of(known))))
    };
    report.warn_of(unknown, |names| format!("the regex names {names}, which no rule uses"), help);
}

fn warn_of_unread(read: &Mentioned, alphabet: &Alphabet, tree: &Tree, report: &mut Report) {
    let mut is_read = vec![false; alphabet.names.len()];
    read.keys()
        .filter_map(|name| alphabet.find(tree, name))
        .for_each(|it| is_read[it.index()] = true);
    let unread = alphabet.names.iter().zip(is_read).filter(|(_, is_read)| !is_read);
    let unread: Vec<_> = unread.map(|(name, _)| (name.as_str(), "")).collect();
    let is_spelt_out =
        |(letter, _): &&Mention| letter.chars().all(|c| read.contains_key(&*c.to_string()));
    let help = |(letter, _): &Mention| {
        format!("{} is one letter; to read its characters, make each a terminal", ticked(letter))
    };
    report.warn_of(
        &unread,
        |names| format!("the language never reads {names}, so it rejects every word with one"),
        |_| unread.iter().find(is_spelt_out).map(help),
    );
}
