//! The map from a game back to its grammar file.

use std::borrow::Cow;
use std::ops::Range;

use super::syntax::Syntax;
use crate::format::regex::TextRegex;
use crate::game::{Automaton, Letter, NonTerminal, Symbol, Terms};

/// From 1, or 0 for what stands in no file. Those of included files follow the first file's.
pub(super) type Line = u32;

/// Where a rule of a helper comes from.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub(super) line: Line,
    pub(super) host: (NonTerminal, usize),
    pub(super) written: Option<Box<str>>,
}

#[derive(Debug)]
pub(super) struct Helper {
    /// The text that it stands for.
    pub(super) text: String,
    /// One for each rule. The last also serves all later rules.
    pub(super) parts: Vec<Part>,
}

/// The author's non-terminals come first in the game, and the helpers after them. The former are
/// in flat lists, since there may be millions: an entry for the name, then one for each rule.
#[derive(Debug, Default)]
pub(super) struct Origins {
    pub(super) file: String,
    pub(super) syntax: Option<Syntax>,
    pub(super) parser: Option<&'static str>,
    pub(super) not_modelled: Vec<String>,
    /// The name of each included file, after the number of lines before it.
    pub(super) included: Vec<(Line, String)>,
    pub(super) author_count: usize,
    /// For each of the author's non-terminals, the index of its first entry.
    firsts: Vec<u32>,
    lines: Vec<Line>,
    /// The texts of the entries, and where each ends. Empty if the rules spell themselves.
    written: String,
    ends: Vec<usize>,
    pub(super) helpers: Vec<Helper>,
    /// For a text question, each letter's character, and how the letter is shown.
    pub(super) characters: Vec<(char, String)>,
    pub(super) pattern: Option<TextRegex>,
    /// The automaton of the pattern alone, if the game's also checks where tokens end.
    pub(super) matcher: Option<Automaton>,
}

impl Origins {
    pub(super) fn new(author_count: usize) -> Self {
        Origins { author_count, ..Origins::default() }
    }

    /// Adds the next of the author's non-terminals. Its rules follow.
    pub(super) fn add_name(&mut self, line: Line, has_texts: bool) {
        self.firsts.push(self.lines.len() as u32);
        self.add_rule(line, has_texts.then_some(""));
    }

    pub(super) fn add_rule(&mut self, line: Line, written: Option<&str>) {
        self.lines.push(line);
        if let Some(written) = written {
            self.written += written;
            self.ends.push(self.written.len());
        }
    }

    pub(super) fn helper(&self, x: NonTerminal) -> Option<&Helper> {
        self.helpers.get(x.index().checked_sub(self.author_count)?)
    }

    fn helpers_part(&self, x: NonTerminal, rule: usize) -> Option<&Part> {
        self.helper(x).and_then(|helper| helper.parts.get(rule).or(helper.parts.last()))
    }

    fn entry(&self, x: NonTerminal, rule: Option<usize>) -> Option<usize> {
        let entry = *self.firsts.get(x.index())? as usize + rule.map_or(0, |rule| rule + 1);
        let end = self.firsts.get(x.index() + 1).map_or(self.lines.len(), |&end| end as usize);
        (entry < end).then_some(entry)
    }

    /// The origin of any rule, for a copy of it.
    pub(super) fn part(&self, x: NonTerminal, rule: usize) -> Part {
        let line = self.counted_line(x, Some(rule));
        Part { line, host: self.host(x, rule).unwrap_or((x, rule)), written: None }
    }

    /// The origin of a helper that no file has, such as the one for skipped text.
    pub(super) fn unwritten(&self, start: NonTerminal) -> Part {
        Part { line: 0, host: self.host(start, 0).unwrap_or((start, 0)), written: None }
    }

    fn counted_line(&self, x: NonTerminal, rule: Option<usize>) -> Line {
        match self.helpers_part(x, rule.unwrap_or(0)) {
            Some(part) => part.line,
            None => self.entry(x, rule).map_or(0, |entry| self.lines[entry]),
        }
    }

    fn included_at(&self, line: Line) -> Option<&(Line, String)> {
        self.included.iter().rfind(|(before, _)| *before < line)
    }
}

impl Terms for Origins {
    fn file(&self) -> &str {
        &self.file
    }

    fn line(&self, x: NonTerminal, rule: Option<usize>) -> Option<usize> {
        let line = self.counted_line(x, rule);
        (line > 0).then(|| (line - self.included_at(line).map_or(0, |it| it.0)) as usize)
    }

    fn included_file(&self, x: NonTerminal, rule: Option<usize>) -> Option<&str> {
        Some(&self.included_at(self.counted_line(x, rule))?.1)
    }

    fn symbol(&self, symbol: Symbol) -> Option<Cow<'_, str>> {
        match symbol {
            Symbol::NonTerminal(x) => Some(self.helper(x)?.text.as_str().into()),
            Symbol::Letter(a) => Some(self.characters.get(a.index())?.1.as_str().into()),
        }
    }

    fn is_helper(&self, x: NonTerminal) -> bool {
        self.helper(x).is_some()
    }

    fn rule(&self, x: NonTerminal, rule: usize) -> Option<&str> {
        if let Some(helper) = self.helper(x) {
            return helper.parts.get(rule)?.written.as_deref();
        }
        let entry = self.entry(x, Some(rule))?;
        Some(&self.written[*self.ends.get(entry - 1)?..self.ends[entry]])
    }

    fn host(&self, x: NonTerminal, rule: usize) -> Option<(NonTerminal, usize)> {
        Some(self.helpers_part(x, rule)?.host)
    }

    fn character(&self, letter: Letter) -> Option<char> {
        Some(self.characters.get(letter.index())?.0)
    }

    fn offence(&self, automaton: &Automaton, word: &[Letter]) -> Option<Range<usize>> {
        let pattern = self.pattern.as_ref()?;
        if pattern.is_anywhere() {
            return pattern
                .find(&word.iter().map(|&it| self.character(it)).collect::<Option<String>>()?);
        }
        // The automaton has no state from which no match can be completed.
        let automaton = self.matcher.as_ref().unwrap_or(automaton);
        let mut states = automaton.start().clone();
        for (at, &letter) in word.iter().enumerate() {
            states = automaton.after(&states, letter);
            if states.is_empty() {
                return Some(at..at + 1);
            }
        }
        (!automaton.accepts(&states)).then_some(word.len()..word.len())
    }

    fn syntax(&self) -> Option<&'static str> {
        self.syntax.map(Syntax::name)
    }

    fn parser(&self) -> Option<&'static str> {
        self.parser
    }

    fn not_modelled(&self) -> &[String] {
        &self.not_modelled
    }
}
