//! A game as it was written: strings that know their place in the file, not yet checked.

use std::borrow::Cow;

use super::diagnostic::{Problem, clip};
use crate::game::spelling::{Token, spell, tokens};
use crate::game::{Goal, Player};

#[derive(Clone, Debug, Default)]
pub(crate) struct Draft<'a> {
    pub(crate) title: Option<String>,
    pub(crate) description: Option<String>,
    pub(crate) start: Text<'a>,
    pub(crate) entries: Vec<Entry<'a>>,
    pub(crate) terminals: Vec<Text<'a>>,
    pub(crate) language: Option<Language<'a>>,
    pub(crate) goal: Goal,
    pub(crate) ensure: Vec<Ensured<'a>>,
}

/// One requirement of `ensure`.
#[derive(Clone, Debug)]
pub(crate) enum Ensured<'a> {
    Ltl(Text<'a>),
    Hoa(Text<'a>),
    /// With each state's priority.
    Parity(Table<'a>, Vec<(Text<'a>, u32)>),
    Buchi(Table<'a>),
}

/// A non-terminal and its right-hand sides.
#[derive(Clone, Debug)]
pub(crate) struct Entry<'a> {
    pub(crate) owner: Player,
    pub(crate) name: Text<'a>,
    pub(crate) rules: Vec<Text<'a>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Language<'a> {
    Automaton(Table<'a>),
    Regex(Text<'a>),
    Avoid(Text<'a>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Table<'a> {
    /// Every state, in order. If there is none here, the states are those mentioned.
    pub(crate) states: Vec<Text<'a>>,
    pub(crate) initial: Vec<Text<'a>>,
    pub(crate) accepting: Vec<Text<'a>>,
    pub(crate) rows: Vec<Row<'a>>,
}

/// A transition for each of `labels`.
#[derive(Clone, Debug)]
pub(crate) struct Row<'a> {
    pub(crate) source: Text<'a>,
    pub(crate) labels: Vec<Text<'a>>,
    pub(crate) target: Text<'a>,
}

impl Row<'static> {
    pub(crate) fn new(
        source: impl Into<String>,
        label: impl Into<String>,
        target: impl Into<String>,
    ) -> Self {
        Row { source: text(source), labels: vec![text(label)], target: text(target) }
    }
}

impl<'a> Table<'a> {
    pub(crate) fn labels(&self) -> impl Iterator<Item = &Text<'a>> {
        self.rows.iter().flat_map(|row| &row.labels)
    }

    /// The mentions of states, in the order that numbers them.
    pub(crate) fn mentions(&self) -> impl Iterator<Item = &Text<'a>> {
        let in_rows = self.rows.iter().flat_map(|row| [&row.source, &row.target]);
        self.states.iter().chain(&self.initial).chain(in_rows).chain(&self.accepting)
    }
}

/// A string, and the literal in the source that it came from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Text<'a> {
    pub(crate) value: Cow<'a, str>,
    pub(crate) literal: &'a str,
}

/// A string that comes from no file.
pub(crate) fn text(value: impl Into<String>) -> Text<'static> {
    Text { value: value.into().into(), literal: "" }
}

impl Text<'_> {
    /// What to mark for `part` of the value.
    pub(crate) fn place<'t>(&'t self, part: &'t str) -> &'t str {
        if matches!(self.value, Cow::Borrowed(_)) {
            return part;
        }
        let start = part.as_ptr().addr().wrapping_sub(self.value.as_ptr().addr());
        let place = || self.literal.get(self.offset(start)?..self.offset(start + part.len())?);
        place().unwrap_or(self.literal)
    }

    /// Where an offset of the value lies in the literal, whose escapes shift it.
    fn offset(&self, in_value: usize) -> Option<usize> {
        fn after_line_breaks(mut rest: &str) -> &str {
            while let Some(next_line) = rest.strip_prefix("\\\n") {
                rest = next_line.trim_start();
            }
            rest
        }
        let mut rest = after_line_breaks(self.literal.strip_prefix('"')?);
        for character in self.value.get(..in_value)?.chars() {
            let length = match rest.as_bytes() {
                [b'\\', b'u', ..] => rest.find('}')? + 1,
                [b'\\', b'x', ..] => 4 * character.len_utf8(),
                [b'\\', ..] => 2,
                _ => character.len_utf8(),
            };
            rest = after_line_breaks(rest.get(length..)?);
        }
        Some(self.literal.len() - rest.len())
    }

    /// Moves the mark of a problem from a part of the value to the source.
    pub(crate) fn relocate<'t>(&'t self, problem: Problem<'t>) -> Problem<'t> {
        let place = problem.place.map_or(self.literal, |part| self.place(part));
        problem.at(place)
    }

    pub(crate) fn problem(&self, message: impl Into<String>) -> Problem<'_> {
        Problem::new(message).at(self.literal)
    }

    /// The symbols of the form that this spells.
    pub(crate) fn tokens(&self) -> impl Iterator<Item = Result<Token<'_>, Problem<'_>>> {
        tokens(&self.value).map(move |token| token.map_err(|bad| self.relocate(bad.into())))
    }

    /// The one symbol that this spells, or `Ok(None)` for the empty word.
    pub(crate) fn symbol(&self) -> Result<Option<Token<'_>>, Problem<'_>> {
        let mut tokens = self.tokens();
        let first = tokens.next().transpose()?;
        if tokens.next().transpose()?.is_none() {
            return Ok(first);
        }
        let quoted = spell(&clip(self.value.trim())).into_owned();
        Err(self.problem("expected one symbol, found several").help(format!(
            "give each a string of its own, or write \"{quoted}\" for one name that holds a space"
        )))
    }

    /// As [`Self::symbol`], where the empty word will not do.
    pub(crate) fn name(&self) -> Result<Token<'_>, Problem<'_>> {
        self.symbol()?.ok_or_else(|| {
            let problem = self.problem("expected a name, found the empty word");
            problem.help("a symbol called ε or λ stands in single quotes")
        })
    }
}
