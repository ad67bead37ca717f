//! The game's automaton as a diagram.

use super::graph::{self, Diagram, Label, Look, Machine};
use super::ink::{Ink, Row};
use crate::game::{self, Game, Letter, State, StateSet, Symbol, Transition};

/// An automaton with more transitions is drawn by its steps, which are kept state by state, and in
/// which the empty moves have been followed.
const MOST_TRANSITIONS_SCANNED: usize = 2000;
/// Of a state with more steps, only the first are looked at.
const MOST_STEPS: usize = 2000;
const MOST_STATES_COMPARED: usize = 32;
const MOST_LETTERS_COMPARED: usize = 64;

/// The rows of [`diagram`].
pub(crate) fn draw(
    game: &Game,
    current: &StateSet,
    width: usize,
    height: usize,
) -> Option<Vec<Row>> {
    diagram(game, current, width, height).map(|diagram| diagram.rows)
}

/// `None` unless all of it fits. Its edges leave out the [`ignored`] letters.
pub(crate) fn diagram(
    game: &Game,
    current: &StateSet,
    width: usize,
    height: usize,
) -> Option<Diagram> {
    let is_current = |state| current.contains(State::new(state));
    graph::draw(&Drawn::new(game), [].into_iter(), is_current, width, height)
}

/// Each target of `state`, with what leads there.
pub(crate) fn edges(game: &Game, state: State, most: usize, room: usize) -> Vec<(String, State)> {
    let (drawn, source) = (Drawn::new(game), state.index());
    let edge = |target| (drawn.label(source, target).within(room), State::new(target));
    drawn.targets(source).into_iter().take(most).map(edge).collect()
}

/// The letters that leave every state as it is, in a small automaton. On every loop they would
/// crowd out those that decide.
pub(crate) fn ignored(game: &Game) -> Vec<Letter> {
    let (automaton, letters) = (&game.automaton, game.grammar.letters());
    if !(2..=MOST_STATES_COMPARED).contains(&automaton.state_count())
        || letters.len() > MOST_LETTERS_COMPARED
    {
        return Vec::new();
    }
    let is_written =
        |&a: &Letter| automaton.states().all(|q| automaton.named_steps(q).contains(&(a, q)));
    let is_ignored = |&a: &Letter| automaton.states().all(|q| automaton.successors(q, a).eq([q]));
    letters.filter(is_ignored).filter(is_written).collect()
}

/// A game and its ignored letters.
struct Drawn<'g>(&'g Game, Vec<Letter>);

impl<'g> Drawn<'g> {
    fn new(game: &'g Game) -> Self {
        Drawn(game, ignored(game))
    }

    fn transitions(&self, state: usize) -> Vec<(game::Label, State)> {
        let (automaton, state) = (&self.0.automaton, State::new(state));
        if automaton.transitions().len() <= MOST_TRANSITIONS_SCANNED {
            let own = automaton.transitions().iter().filter(|it| it.source == state);
            let matters = |it: &&Transition| it.label.letter().is_none_or(|a| !self.1.contains(&a));
            return own.filter(matters).map(|it| (it.label, it.target)).collect();
        }
        let named = automaton.named_steps(state).iter().map(|&(a, q)| (game::Label::Letter(a), q));
        let others = automaton.other_steps(state).iter().map(|&q| (game::Label::Others, q));
        named.take(MOST_STEPS).chain(others.take(MOST_STEPS)).collect()
    }
}

impl Machine for Drawn<'_> {
    fn state_count(&self) -> usize {
        self.0.automaton.state_count()
    }

    fn look(&self, state: usize) -> Look {
        let (automaton, state) = (&self.0.automaton, State::new(state));
        Look {
            name: self.0.spell_state(state).into_owned(),
            ink: Ink::Plain,
            is_initial: automaton.initial().contains(state),
            is_accepting: automaton.accepting().contains(state),
        }
    }

    fn targets(&self, state: usize) -> Vec<usize> {
        let mut targets: Vec<_> = self.transitions(state).iter().map(|it| it.1.index()).collect();
        targets.sort_unstable();
        targets.dedup();
        targets
    }

    /// The letters, or the missing ones if those are far fewer.
    fn label(&self, source: usize, target: usize) -> Label {
        let game = self.0;
        let own = self.transitions(source).into_iter().filter(|it| it.1.index() == target);
        let mut labels: Vec<_> = own.map(|it| it.0).collect();
        labels.sort_unstable();
        labels.dedup();
        let present: Vec<_> = labels.iter().filter_map(|label| label.letter()).collect();
        let missing = (game.grammar.letters().len() - present.len()).saturating_sub(self.1.len());
        if present.len() == labels.len() && missing <= 2 && present.len() > 2 + missing {
            let missing =
                game.grammar.letters().filter(|it| !present.contains(it) && !self.1.contains(it));
            let names: Vec<_> = missing.map(|it| game.spell(Symbol::Letter(it))).collect();
            let text = if names.is_empty() {
                "any".to_owned()
            } else {
                format!("not {}", names.join(", "))
            };
            return Label::of([text].into_iter());
        }
        Label::of(labels.into_iter().map(|label| match label {
            game::Label::Others => "others".to_owned(),
            label => game.spell_label(label).into_owned(),
        }))
    }
}
