//! The map from a compiled game back to its program.

use std::borrow::Cow;
use std::sync::Arc;

use super::encode::{Legend, Meaning, Role};
use super::space::{Move, MoveId, Node, Space};
use super::step::{Outcome, Place};
use crate::format::diagnostic::clip;
use crate::game::{Game, NonTerminal, Position, State, Symbol, Terms};
use crate::program::code::{Among, Program};
use crate::program::value::Variable;

#[derive(Debug)]
pub(crate) struct Compiled {
    pub(crate) program: Arc<Program>,
    pub(crate) space: Space,
    pub(super) legend: Legend,
}

/// What a game that must be a program's was compiled from.
pub(crate) fn compiled(game: &Game) -> &Compiled {
    game.compiled().expect("the game is a program's")
}

impl Game {
    pub(crate) fn compiled(&self) -> Option<&Compiled> {
        self.terms_as()
    }

    /// The program that this game was compiled from, if any.
    pub(crate) fn program(&self) -> Option<&Arc<Program>> {
        self.compiled().map(|compiled| &compiled.program)
    }
}

impl Compiled {
    pub(crate) fn place(&self, x: NonTerminal) -> Place {
        self.legend.non_terminals[x.index()].0
    }

    /// Where a position stands, unless its play is over or decided.
    pub(crate) fn node(&self, position: &Position) -> Option<Node> {
        self.space.node(self.place(position.leftmost()?), position.states().iter().next()?)
    }

    /// The rules that make an edge's move, from the non-terminal of its place.
    #[cfg(test)]
    pub(crate) fn rules(&self, edge: super::space::Edge) -> impl Iterator<Item = usize> {
        self.legend.paths[edge.by.index()].rules.iter().map(|&rule| rule as usize)
    }

    /// `update:12(n=3)`.
    fn spell_place(&self, place: Place) -> String {
        let (program, pc) = (&*self.program, self.space.places.pc(place));
        let mut locals = self.space.places.locals(program, place);
        locals.retain(|(local, _)| !local.name.is_empty());
        let locals = Vec::from_iter(locals.iter().map(|(local, raw)| tight(&local.holding(*raw))));
        let locals = if locals.is_empty() {
            String::new()
        } else {
            format!("({})", clip(&locals.join(",")))
        };
        format!("{}:{}{locals}", program.function_at(pc).name, program.at(pc).line)
    }

    /// `12:k=3`, `12:block2`, or for a step without a choice `12`.
    fn spell_option(&self, Move { place, option, .. }: Move) -> String {
        let (program, pc) = (&*self.program, self.space.places.pc(place));
        let line = program.at(pc).line;
        match program.choice_at(pc).map(|choice| (choice, &program.choices[choice.index()].among)) {
            Some((choice, Among::Values { .. })) => {
                format!("{line}:{}", program.describe_option(choice, option).replace(' ', ""))
            }
            Some((_, Among::Blocks(_))) => format!("{line}:block{}", option + 1),
            None => line.to_string(),
        }
    }

    fn spell_outcome(&self, made: Move) -> String {
        match made.outcome {
            Outcome::At(place) | Outcome::Call { entry: place, .. } => self.spell_place(place),
            _ => "return".to_owned(),
        }
    }
}

/// Without spaces, which separate the symbols of a form.
fn tight(variable: &Variable) -> String {
    variable.to_string().replace(' ', "")
}

impl Terms for Compiled {
    fn file(&self) -> &str {
        self.program.file()
    }

    fn line(&self, x: NonTerminal, _rule: Option<usize>) -> Option<usize> {
        Some(self.program.at(self.space.places.pc(self.place(x))).line)
    }

    fn symbol(&self, symbol: Symbol) -> Option<Cow<'_, str>> {
        let made = |id: MoveId| self.space.moves[id.index()];
        Some(Cow::Owned(match symbol {
            Symbol::NonTerminal(x) => match self.legend.non_terminals[x.index()] {
                (place, Role::Place) => self.spell_place(place),
                (place, Role::Guard) => format!("before:{}", self.spell_place(place)),
                (place, Role::Announcement) => format!("after:{}", self.spell_place(place)),
            },
            Symbol::Letter(letter) => match self.legend.letters[letter.index()] {
                Meaning::Stop => "⟨stop⟩".to_owned(),
                Meaning::Option(id) => format!("⟨{}⟩", self.spell_option(made(id))),
                Meaning::Outcome(id) => format!("⟨→{}⟩", self.spell_outcome(made(id))),
                Meaning::Outcomes(id) => format!("⟨→{}…⟩", self.spell_outcome(made(id))),
            },
        }))
    }

    fn state(&self, state: State) -> Option<Cow<'_, str>> {
        let words = match state.index().checked_sub(self.space.states.len()) {
            None => self.space.states.get(state.index()),
            Some(0) => return Some("‹safe›".into()),
            Some(_) => return Some("‹fault›".into()),
        };
        let mut parts: Vec<_> = self.program.globals_in(words).iter().map(tight).collect();
        let events = self.program.events_in(words);
        parts.extend(events.map(|events| events.trim_matches(['‹', '›']).to_owned()));
        let returned = words.get(self.program.initial.len());
        parts.extend(returned.map(|word| format!("return={}", word.cast_signed())));
        Some(
            format!("‹{}›", if parts.is_empty() { "running".into() } else { parts.join(",") })
                .into(),
        )
    }

    fn is_helper(&self, x: NonTerminal) -> bool {
        self.legend.non_terminals[x.index()].1 != Role::Place
    }
}
