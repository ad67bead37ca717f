//! Rules cut into the legs along which the forward search moves.
//!
//! The rule `u X v Y` is a leg `u` to the place before `X`, and from there a leg `v` to the place
//! before `Y`. As nothing follows `Y`, that place is shared by all rules that end in `Y`.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::game::{Game, Letter, NonTerminal, State, Symbol, id_type, non_terminals_in};
use crate::solve::Attractor;

/// A non-terminal with more rules is indexed by their first letters, and proofs leave out those of
/// its rules that fall into a sink.
pub(super) const MANY_RULES: usize = 16;

id_type!(
    /// What is left of a rule: a non-terminal and all that follows it, or nothing.
    Place
);

impl Place {
    pub(super) const END: Place = Place(0);
}

/// Some letters, and the place that they lead to.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    letters: (u32, u32),
    pub(super) to: Place,
}

/// A rule, by its index, and its first leg.
#[derive(Clone, Copy)]
pub(super) struct Opening {
    pub(super) rule: u32,
    pub(super) leg: Leg,
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    End,
    /// The non-terminal is the last symbol, so its rules go on in the same frame.
    Tail(NonTerminal),
    /// All its rules are words, so it needs no frame of its own either.
    Leaf(NonTerminal, Leg),
    Call(NonTerminal, Leg),
}

pub(super) struct Places {
    game: Arc<Game>,
    attractor: Arc<Attractor>,
    letters: Vec<Letter>,
    /// The places that are neither the end nor a tail.
    inner: Vec<Kind>,
    openings: Vec<Opening>,
    /// For each non-terminal that has been cut, its stretch of `openings`.
    stretches: Vec<Option<(u32, u32)>>,
    is_leaf: FxHashMap<NonTerminal, bool>,
    /// The places of questions, which share their suffixes: in a play these hardly change.
    suffixes: FxHashMap<(Vec<Symbol>, Place), Place>,
}

impl Places {
    pub(super) fn new(game: Arc<Game>, attractor: Arc<Attractor>) -> Self {
        let stretches = vec![None; game.grammar.non_terminals().len()];
        let (letters, inner, openings, is_leaf, suffixes) = Default::default();
        Places { game, attractor, letters, inner, openings, stretches, is_leaf, suffixes }
    }

    pub(super) fn tail(x: NonTerminal) -> Place {
        Place::new(1 + x.index())
    }

    pub(super) fn kind(&self, place: Place) -> Kind {
        match place.index().checked_sub(1) {
            None => Kind::End,
            Some(x) if x < self.stretches.len() => Kind::Tail(NonTerminal::new(x)),
            Some(at) => self.inner[at - self.stretches.len()],
        }
    }

    pub(super) fn letters(&self, leg: Leg) -> &[Letter] {
        &self.letters[leg.letters.0 as usize..leg.letters.1 as usize]
    }

    pub(super) fn opening(&self, at: usize) -> Opening {
        self.openings[at]
    }

    /// Where the openings of `x` are. Rules that refuter cannot bring to an end have none.
    pub(super) fn openings(&mut self, x: NonTerminal) -> Range<usize> {
        let (first, end) = self.stretches[x.index()].unwrap_or_else(|| self.cut_rules(x));
        first as usize..end as usize
    }

    /// Of a stretch of more than [`MANY_RULES`] openings, those that do not begin with a letter
    /// which `state` leaves to its wildcard. It takes time in the letters that `state` names.
    pub(super) fn named_by(&self, stretch: Range<usize>, state: State) -> Vec<usize> {
        let openings = &self.openings[stretch.clone()];
        let beginning_with = |letter: Option<Letter>| {
            let first = openings.partition_point(|it| self.first_letter(it) < letter);
            (first..openings.len())
                .take_while(move |&at| self.first_letter(&openings[at]) == letter)
        };
        let named = self.game.automaton.named_steps(state).chunk_by(|a, b| a.0 == b.0);
        let letters = [None].into_iter().chain(named.map(|steps| Some(steps[0].0)));
        letters.flat_map(beginning_with).map(|at| stretch.start + at).collect()
    }

    /// The first leg of a question's form.
    pub(super) fn cut_form(&mut self, form: &[Symbol]) -> Leg {
        let (mut end, mut to) = (form.len(), Place::END);
        while let Some(at) = last_non_terminal(&form[..end]) {
            let key = (form[at..end].to_vec(), to);
            to = self.suffixes.get(&key).copied().unwrap_or_else(|| {
                let place = self.place(&form[at..end], to);
                *self.suffixes.entry(key).or_insert(place)
            });
            end = at;
        }
        self.leg(&form[..end], to)
    }

    fn first_letter(&self, opening: &Opening) -> Option<Letter> {
        self.letters(opening.leg).first().copied()
    }

    #[cold]
    fn cut_rules(&mut self, x: NonTerminal) -> (u32, u32) {
        let (game, first) = (self.game.clone(), self.openings.len());
        for (rule, form) in (0..).zip(game.grammar.rules(x)) {
            if self.attractor.ends(form) {
                let leg = self.cut(form);
                self.openings.push(Opening { rule, leg });
            }
        }
        if self.openings.len() - first > MANY_RULES {
            let mut openings = std::mem::take(&mut self.openings);
            openings[first..].sort_by_key(|opening| self.first_letter(opening));
            self.openings = openings;
        }
        *self.stretches[x.index()].insert((first as u32, self.openings.len() as u32))
    }

    fn cut(&mut self, form: &[Symbol]) -> Leg {
        let (mut end, mut to) = (form.len(), Place::END);
        while let Some(at) = last_non_terminal(&form[..end]) {
            (to, end) = (self.place(&form[at..end], to), at);
        }
        self.leg(&form[..end], to)
    }

    /// The place before `piece`, a non-terminal and some letters, after which comes `next`.
    fn place(&mut self, piece: &[Symbol], next: Place) -> Place {
        let x = piece[0].non_terminal().expect("a piece begins with its non-terminal");
        if piece.len() == 1 && next == Place::END {
            return Self::tail(x);
        }
        let (onward, grammar) = (self.leg(&piece[1..], next), &self.game.grammar);
        let only_words = || grammar.rules(x).iter().all(|it| non_terminals_in(it).next().is_none());
        let is_leaf = *self.is_leaf.entry(x).or_insert_with(only_words);
        self.inner.push(if is_leaf { Kind::Leaf(x, onward) } else { Kind::Call(x, onward) });
        Place::new(self.stretches.len() + self.inner.len())
    }

    fn leg(&mut self, word: &[Symbol], to: Place) -> Leg {
        let first = self.letters.len() as u32;
        self.letters.extend(word.iter().filter_map(|symbol| symbol.letter()));
        Leg { letters: (first, self.letters.len() as u32), to }
    }
}

fn last_non_terminal(form: &[Symbol]) -> Option<usize> {
    form.iter().rposition(|symbol| symbol.non_terminal().is_some())
}
