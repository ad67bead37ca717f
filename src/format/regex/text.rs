//! Regular expressions over text, in the syntax of the `regex` crate.
//!
//! A game's letter is a class of characters that the regex does not tell apart, so a text needs only
//! one character of each. The regex is narrowed to those, which keeps `\w{3000}` small, and that
//! crate compiles it to an automaton over bytes, through which each character is run.

use std::ops::Range;

use regex_automata::meta;
use regex_automata::nfa::thompson::{self, NFA, State, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Dot, Hir, HirKind, Repetition};
use rustc_hash::FxHashSet;

use super::hir::{narrowed, parse};
use super::nfa::Nfa;
use crate::format::diagnostic::Problem;
use crate::format::limits::{Exceeded, REGEX_BYTES, REGEX_STATES, STEPS, Tally};
use crate::game::{Automaton, Goal, Letter};

#[derive(Clone, Debug)]
pub(crate) struct TextRegex {
    written: String,
    hir: Hir,
    /// Whether a match may lie anywhere in the text, or must be all of it.
    is_anywhere: bool,
}

/// A regex, compiled for texts of some characters only.
struct Compiled {
    bytes: NFA,
}

impl TextRegex {
    pub(crate) fn parse(text: &str, is_anywhere: bool) -> Result<Self, Problem<'_>> {
        Ok(TextRegex { written: text.to_owned(), hir: parse(text)?, is_anywhere })
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.written
    }

    pub(crate) fn is_anywhere(&self) -> bool {
        self.is_anywhere
    }

    /// The first match, in characters.
    pub(crate) fn find(&self, text: &str) -> Option<Range<usize>> {
        let config =
            meta::Config::new().nfa_size_limit(None).which_captures(WhichCaptures::Implicit);
        let hir = narrowed(&self.hir, &class_of(text.chars()));
        let found = meta::Builder::new().configure(config).build_from_hir(&hir).ok()?.find(text)?;
        Some(text[..found.start()].chars().count()..text[..found.end()].chars().count())
    }

    /// The classes of characters that the regex tells apart.
    pub(crate) fn classes(&self) -> Vec<ClassUnicode> {
        let looks = self.hir.properties().look_set();
        let surroundings = [
            (looks.contains_anchor_line(), r"\n"),
            (looks.contains_anchor_crlf(), r"\r"),
            (looks.contains_word_ascii(), r"(?-u:\w)"),
            (looks.contains_word_unicode(), r"\w"),
        ];
        let surroundings = surroundings.into_iter().filter(|&(is_seen, _)| is_seen);
        let surroundings: Vec<_> =
            surroundings.filter_map(|(_, it)| regex_syntax::parse(it).ok()).collect();
        let (mut classes, mut pending) = (Vec::new(), Vec::from_iter(&surroundings));
        pending.push(&self.hir);
        while let Some(hir) = pending.pop() {
            match hir.kind() {
                HirKind::Literal(literal) => {
                    let text = String::from_utf8_lossy(&literal.0);
                    classes.extend(text.chars().map(|c| class_of([c])));
                }
                HirKind::Class(Class::Unicode(class)) => classes.push(class.clone()),
                HirKind::Class(Class::Bytes(class)) => classes.extend(class.to_unicode_class()),
                other => pending.extend(other.subs()),
            }
        }
        classes
    }

    /// The automaton and the goal with which refuter wins by a text that contains a match, or by
    /// one that is no match as a whole. `characters` has one character of each letter.
    pub(crate) fn judge(&self, characters: &[char]) -> Result<(Automaton, Goal), Exceeded> {
        let nfa = self.matching(characters)?;
        Ok(match self.is_anywhere {
            true => nfa.into_sought(characters.len()),
            false => (nfa.into_smallest(characters.len()), Goal::Reject),
        })
    }

    /// An automaton for the texts that refuter wins with. It is deterministic unless that is large.
    pub(crate) fn refuting(&self, characters: &[char]) -> Result<Nfa, Exceeded> {
        let (nfa, count) = (self.matching(characters)?, characters.len());
        match self.is_anywhere {
            true => nfa.determinised_if_small(count).map_or(Ok(nfa), Nfa::reduced),
            false => nfa.determinised(count, REGEX_STATES, STEPS)?.complemented(count)?.reduced(),
        }
    }

    fn matching(&self, characters: &[char]) -> Result<Nfa, Exceeded> {
        let mut hir = self.hir.clone();
        if self.is_anywhere {
            let sub = Box::new(Hir::dot(Dot::AnyChar));
            let anything = Hir::repetition(Repetition { min: 0, max: None, greedy: true, sub });
            hir = Hir::concat(vec![anything.clone(), hir, anything]);
        }
        let config = thompson::Config::new().which_captures(WhichCaptures::None);
        let mut compiler = thompson::Compiler::new();
        compiler.configure(config.nfa_size_limit(Some(REGEX_BYTES.most)));
        // It can fail for no other reason than its size.
        let bytes = compiler.build_from_hir(&narrowed(&hir, &class_of(characters.iter().copied())));
        let too_large =
            |_| REGEX_BYTES.check(REGEX_BYTES.most + 1).expect_err("one past the limit");
        Compiled { bytes: bytes.map_err(too_large)? }.over_letters(characters)?.reduced()
    }
}

fn class_of(characters: impl IntoIterator<Item = char>) -> ClassUnicode {
    ClassUnicode::new(characters.into_iter().map(|c| ClassUnicodeRange::new(c, c)))
}

impl Compiled {
    /// A state is one over bytes, and what kind of character came last.
    fn over_letters(&self, characters: &[char]) -> Result<Nfa, Exceeded> {
        let mut work = STEPS.tally();
        let kinds: Vec<_> = characters.iter().map(|&c| Some(self.kind(c))).collect();
        let distinct: FxHashSet<_> = kinds.iter().copied().collect();
        Nfa::explore((self.bytes.start_anchored(), None), REGEX_STATES, |&(state, last), edges| {
            for &kind in &distinct {
                let ready = self.closure(vec![state], last, kind, &mut work)?;
                for (letter, c) in
                    characters.iter().enumerate().filter(|&(at, _)| kinds[at] == kind)
                {
                    let mut states = Vec::new();
                    for (at, byte) in c.encode_utf8(&mut [0; 4]).bytes().enumerate() {
                        let inner = (at > 0)
                            .then(|| self.closure(states, None, None, &mut work))
                            .transpose()?;
                        let before = inner.as_ref().unwrap_or(&ready);
                        work.add(before.len())?;
                        states =
                            before.iter().filter_map(|&state| self.step(state, byte)).collect();
                    }
                    edges
                        .extend(states.into_iter().map(|next| (Letter::new(letter), (next, kind))));
                }
            }
            let ends = self.closure(vec![state], last, None, &mut work)?;
            Ok(ends.iter().any(|&end| matches!(self.bytes.state(end), State::Match { .. })))
        })
    }

    /// A character that every assertion of the regex, such as `\b`, treats as it does `c`.
    fn kind(&self, c: char) -> char {
        let looks = self.bytes.look_set_any();
        match c {
            '\n' | '\r' if looks.contains_anchor_line() => c,
            _ if !looks.contains_word() || !regex_syntax::is_word_character(c) => ' ',
            _ if c.is_ascii() => 'a',
            _ => 'é',
        }
    }

    /// The states that read a byte or accept, after the empty moves between two characters.
    fn closure(
        &self,
        mut pending: Vec<StateID>,
        last: Option<char>,
        next: Option<char>,
        work: &mut Tally,
    ) -> Result<Vec<StateID>, Exceeded> {
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        while let Some(id) = pending.pop() {
            work.add(1)?;
            match self.bytes.state(id) {
                _ if !seen.insert(id) => {}
                State::Union { alternates } => pending.extend(alternates),
                State::BinaryUnion { alt1, alt2 } => pending.extend([alt1, alt2]),
                State::Capture { next, .. } => pending.push(*next),
                State::Look { look, next: after } => {
                    let around: String = last.into_iter().chain(next).collect();
                    let at = last.map_or(0, char::len_utf8);
                    pending.extend(
                        self.bytes
                            .look_matcher()
                            .matches(*look, around.as_bytes(), at)
                            .then_some(after),
                    );
                }
                _ => found.push(id),
            }
        }
        Ok(found)
    }

    fn step(&self, state: StateID, byte: u8) -> Option<StateID> {
        match self.bytes.state(state) {
            State::ByteRange { trans } => trans.matches_byte(byte).then_some(trans.next),
            State::Sparse(transitions) => transitions.matches_byte(byte),
            State::Dense(transitions) => transitions.matches_byte(byte),
            _ => None,
        }
    }
}
