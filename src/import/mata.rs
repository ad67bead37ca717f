//! The .mata format: `@NFA-explicit` and `@NFA-bits`.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::bits::Symbolic;
use super::document::{Document, Machine};
use crate::format::diagnostic::{Problem, Report, clip};

pub(super) fn read<'a>(text: &'a str, report: &mut Report) -> Result<Document<'a>, Problem<'a>> {
    let mut lines = Lines { rest: text };
    let header = lines.next().transpose()?.unwrap_or_default();
    let mut reader = Reader::new(header.first().map_or(text, |word| word.written))?;
    for line in lines {
        if let Err(problem) = reader.line(&line?, report) {
            report.error(|| problem);
        }
    }
    Ok(reader.finish(report))
}

/// A name, or one of the operators of a formula.
#[derive(Clone, Debug)]
pub(super) struct Word<'a> {
    pub(super) written: &'a str,
    pub(super) name: Cow<'a, str>,
}

/// The words of each line that has any. A backslash at the end of a line joins it with the next.
struct Lines<'a> {
    rest: &'a str,
}

impl<'a> Iterator for Lines<'a> {
    type Item = Result<Vec<Word<'a>>, Problem<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut words = Vec::new();
        loop {
            self.rest = self.rest.trim_start_matches(is_blank);
            let after_join =
                self.rest.strip_prefix('\\').map(|rest| rest.trim_start_matches(is_blank));
            if let Some(next_line) = after_join.and_then(|rest| rest.strip_prefix('\n')) {
                self.rest = next_line;
                continue;
            }
            match self.rest.chars().next() {
                None | Some('\n') if !words.is_empty() => return Some(Ok(words)),
                None => return None,
                Some('\n') => self.rest = &self.rest[1..],
                Some('#') => self.rest = self.rest.trim_start_matches(|c| c != '\n'),
                Some(_) => match word(self.rest) {
                    Ok(word) => {
                        self.rest = &self.rest[word.written.len()..];
                        words.push(word);
                    }
                    Err(problem) => return Some(Err(problem)),
                },
            }
        }
    }
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() && c != '\n'
}

const OPERATORS: [char; 5] = ['(', ')', '!', '&', '|'];

fn word(text: &str) -> Result<Word<'_>, Problem<'_>> {
    if !text.starts_with('"') {
        let end = text.find(|c: char| c.is_whitespace() || OPERATORS.contains(&c));
        let written = &text[..end.unwrap_or(text.len()).max(1)];
        let joins = written.len() > 1 && text[written.len()..].starts_with('\n');
        let written = written.strip_suffix('\\').filter(|_| joins).unwrap_or(written);
        return Ok(Word { written, name: written.into() });
    }
    let mut name = String::new();
    let mut characters = text.char_indices().skip(1).take_while(|&(_, c)| c != '\n');
    while let Some((at, c)) = characters.next() {
        match c {
            '"' if name.is_empty() => return Err(Problem::new("a name is empty").at(&text[..=at])),
            '"' => return Ok(Word { written: &text[..=at], name: name.into() }),
            '\\' => name.extend(characters.next().map(|(_, escaped)| escaped)),
            _ => name.push(c),
        }
    }
    Err(Problem::new("this quote is never closed").at(&text[..1]))
}

/// The states that `%Initial` or `%Final` lines name.
#[derive(Default)]
struct Selection {
    listed: Vec<usize>,
    /// Every state but these, which are only known at the end of the file.
    all_but: Option<FxHashSet<usize>>,
}

impl Selection {
    fn states(self, count: usize) -> Vec<usize> {
        let listed: FxHashSet<_> = self.listed.into_iter().collect();
        let is_in = |q: &usize| self.all_but.as_ref().is_some_and(|others| !others.contains(q));
        (0..count).filter(|q| listed.contains(q) || is_in(q)).collect()
    }
}

struct Reader<'a> {
    has_formulas: bool,
    automaton: Symbolic<'a>,
    initial: Selection,
    accepting: Selection,
    epsilons: FxHashSet<Cow<'a, str>>,
}

impl<'a> Reader<'a> {
    fn new(header: &'a str) -> Result<Self, Problem<'a>> {
        let has_formulas = match header.to_lowercase().as_str() {
            "@nfa" | "@nfa-explicit" | "@dfa" | "@dfa-explicit" => false,
            "@nfa-bits" | "@dfa-bits" => true,
            _ => {
                let problem = Problem::new(format!("cannot import `{}`", clip(header))).at(header);
                return Err(problem.help("cfgame reads `@NFA-explicit` and `@NFA-bits`"));
            }
        };
        let (automaton, initial, accepting, epsilons) = Default::default();
        Ok(Reader { has_formulas, automaton, initial, accepting, epsilons })
    }

    fn line(&mut self, words: &[Word<'a>], report: &mut Report) -> Result<(), Problem<'a>> {
        let (key, values) = (words[0].written, &words[1..]);
        if key.starts_with('@') {
            return Err(Problem::new("a second automaton").at(key).help("keep one in each file"));
        }
        let Some(name) = key.strip_prefix('%').map(str::to_lowercase) else {
            return self.transition(words);
        };
        let machine = &mut self.automaton.machine;
        match name.as_str() {
            "initial" => select(&mut self.initial, values, machine)?,
            "final" => select(&mut self.accepting, values, machine)?,
            "epsilon" => self.epsilons.extend(values.iter().map(|word| word.name.clone())),
            "states-enum" => values.iter().for_each(|word| _ = machine.state(&word.name)),
            _ if ["alphabet", "states", "name"].iter().any(|known| name.starts_with(known)) => {}
            _ => report.warn(|| Problem::new("this line is not known, and is ignored").at(key)),
        }
        Ok(())
    }

    fn transition(&mut self, words: &[Word<'a>]) -> Result<(), Problem<'a>> {
        let expected =
            || Problem::new("expected a source, a label and a target").at(words[0].written);
        let machine = &mut self.automaton.machine;
        let (source, label, target) = match words {
            [source, never] | [source, never, _] if never.written == "\\false" => {
                machine.state(&source.name);
                return Ok(());
            }
            [source, label @ .., target] if !label.is_empty() => (source, label, target),
            _ => return Err(expected()),
        };
        if let Some(formula) = [source, target].into_iter().find(|word| !is_state(word)) {
            let problem = Problem::new("expected a state").at(formula.written);
            return Err(problem.help("a formula over states needs an alternating automaton"));
        }
        let (source, target) = (machine.state(&source.name), machine.state(&target.name));
        match label {
            [one] if !self.has_formulas || self.epsilons.contains(&one.name) => {
                machine.connect(source, Some(one.name.to_string()), target)
            }
            _ if self.has_formulas => self.automaton.add(source, label, target),
            _ => Err(expected().help("a name with a space or one of ( ) ! & | stands in quotes")),
        }
    }

    fn finish(mut self, report: &mut Report) -> Document<'a> {
        let machine = &mut self.automaton.machine;
        machine.initial = self.initial.states(machine.states.len());
        machine.accepting = self.accepting.states(machine.states.len());
        if machine.initial.is_empty() {
            report.warn(|| Problem::new("no state is in `%Initial`, so the language is empty"));
        }
        for (_, label, _) in &mut machine.edges {
            label.take_if(|label| self.epsilons.contains(label.as_str()));
        }
        if self.has_formulas {
            Document::Symbolic(self.automaton)
        } else {
            Document::Automaton(self.automaton.machine)
        }
    }
}

fn is_state(word: &Word) -> bool {
    !word.written.starts_with(OPERATORS) && !matches!(word.written, "\\true" | "\\false")
}

/// Reads `q0 q1`, `q0 | q1`, `!q0 & !q1`, `\true` or `\false`.
fn select<'a>(
    selection: &mut Selection,
    words: &[Word<'a>],
    machine: &mut Machine,
) -> Result<(), Problem<'a>> {
    let refuse = |word: &Word<'a>| {
        let problem = Problem::new("this formula does not name a set of states").at(word.written);
        problem.help("list the states, or exclude some as in `!q0 & !q1`")
    };
    let words = match words {
        [open, inside @ .., close] if (open.written, close.written) == ("(", ")") => inside,
        _ => words,
    };
    match words.first().map(|word| word.written) {
        Some("\\false") if words.len() == 1 => {}
        Some("\\true") if words.len() == 1 => selection.all_but = Some(FxHashSet::default()),
        Some("!") if selection.all_but.is_none() => {
            let excluded = words.split(|word| word.written == "&").map(|literal| match literal {
                [not, state] if not.written == "!" && is_state(state) => {
                    Ok(machine.state(&state.name))
                }
                _ => Err(refuse(literal.first().unwrap_or(&words[0]))),
            });
            selection.all_but = Some(excluded.collect::<Result<_, _>>()?);
        }
        _ => {
            for word in words.iter().filter(|word| word.written != "|") {
                let state = is_state(word).then(|| machine.state(&word.name));
                selection.listed.push(state.ok_or_else(|| refuse(word))?);
            }
        }
    }
    Ok(())
}
