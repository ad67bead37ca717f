//! From the positions of a program to a game.
//!
//! A non-terminal is a place, and the automaton's state is the world. A rule is an option: a letter
//! that takes the world through the step, and then the places that follow.
//!
//! - Where those places depend on the world, refuter *announces* them. A state names only the
//!   letters that are true in it, and any other leads to an accepting sink. So does an illegal
//!   option of hers, or a failed `assume`.
//! - A fault, or an illegal option of prover's, leads to a rejecting sink.
//! - Refuter may `stop` at every place, also before prover's choices, so that she can end the play
//!   after a fault. Without a fault that is one more false letter.

use smallvec::SmallVec;

use super::space::{Move, MoveId, Space};
use super::step::{Outcome, Place};
use crate::budget::{Exhausted, Meter};
use crate::game::{
    Automaton, Definition, Game, Grammar, Label, Letter, Names, NonTerminal, Player, State,
    StateSet, Symbol, Transition, non_terminals_in,
};
use crate::program::code::Program;

/// A wider announcement is made in stages, so that no position has many rules to rule out.
const WIDEST_ANNOUNCEMENT: usize = 16;
const STEPS_PER_NAME: usize = 64;

/// What a non-terminal is to its place. The first non-terminals are the places, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Place,
    /// It stands for the place, and lets refuter stop before prover chooses.
    Guard,
    Announcement,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Meaning {
    Stop,
    /// The option of this move.
    Option(MoveId),
    /// The outcome of this move.
    Outcome(MoveId),
    /// The outcome of this move or of one of the next few.
    Outcomes(MoveId),
}

/// How a move is made in the game, from its place's non-terminal.
#[derive(Clone, Debug, Default)]
pub(crate) struct Path {
    pub(crate) rules: SmallVec<[u32; 4]>,
    /// Only the last one changes the state.
    letters: SmallVec<[Letter; 4]>,
}

/// What the parts of the game stand for.
#[derive(Debug, Default)]
pub(crate) struct Legend {
    pub(crate) non_terminals: Vec<(Place, Role)>,
    pub(crate) letters: Vec<Meaning>,
    /// For each move.
    pub(crate) paths: Vec<Path>,
}

pub(super) fn encode(
    program: &Program,
    space: &Space,
    meter: &mut Meter,
) -> Result<(Game, Legend), Exhausted> {
    let mut encoder = Encoder::new(program, space, meter)?;
    let mut moves: Vec<_> = (0..space.moves.len()).map(MoveId::new).collect();
    moves.sort_by_key(|id| (space.moves[id.index()].place, space.moves[id.index()].option));
    for moves in moves.chunk_by(|a, b| space.moves[a.index()].place == space.moves[b.index()].place)
    {
        meter.spend(STEPS_PER_NAME * moves.len())?;
        encoder.define_place(moves);
    }
    let automaton = encoder.automaton(meter)?;
    let Encoder { legend, definitions, .. } = encoder;
    let name = |index: usize| {
        let pc = space.places.pc(legend.non_terminals[index].0);
        format!("{}:{}_{index}", program.function_at(pc).name, program.at(pc).line)
    };
    let non_terminals = names(definitions.len(), name, meter)?;
    let letter = |index| if index == 0 { "stop".to_owned() } else { format!("a{index}") };
    let grammar =
        Grammar::new(non_terminals, names(legend.letters.len(), letter, meter)?, definitions);
    Ok((Game::new(vec![Space::start().0.symbol()], grammar, automaton), legend))
}

fn names(
    count: usize,
    name: impl Fn(usize) -> String,
    meter: &mut Meter,
) -> Result<Names, Exhausted> {
    let mut names = Names::with_capacity_and_hasher(count, Default::default());
    for index in 0..count {
        meter.spend(STEPS_PER_NAME)?;
        names.insert(name(index));
    }
    Ok(names)
}

impl Place {
    /// The non-terminal that stands for it in a form.
    pub(crate) fn symbol(self) -> Symbol {
        Symbol::NonTerminal(NonTerminal::new(self.index()))
    }
}

fn stop() -> Vec<Symbol> {
    vec![Symbol::Letter(Letter::new(0))]
}

struct Encoder<'a> {
    program: &'a Program,
    space: &'a Space,
    legend: Legend,
    definitions: Vec<Definition>,
    /// For each place, the number of states in which it is reached.
    reached_in: Vec<usize>,
    /// For each move, the number of states in which it is made, and whether it changes any.
    made_in: Vec<(usize, bool)>,
    /// For each place of prover's, the letters of its options, in order.
    holes: Vec<Vec<Letter>>,
}

impl<'a> Encoder<'a> {
    fn new(program: &'a Program, space: &'a Space, meter: &mut Meter) -> Result<Self, Exhausted> {
        let places = space.places.len();
        let (mut reached_in, mut made_in) = (vec![0; places], vec![(0, false); space.moves.len()]);
        for (node, place, state) in space.nodes() {
            meter.spend(space.edges(node).len())?;
            reached_in[place.index()] += 1;
            for edge in space.edges(node) {
                let (count, changes) = &mut made_in[edge.by.index()];
                (*count, *changes) = (*count + 1, *changes || edge.state != state);
            }
        }
        let legend = Legend {
            non_terminals: (0..places).map(|place| (Place::new(place), Role::Place)).collect(),
            letters: vec![Meaning::Stop],
            paths: vec![Path::default(); space.moves.len()],
        };
        // The place after a call that never returns keeps this definition.
        let definitions = vec![Definition { owner: Player::Refuter, rules: vec![stop()] }; places];
        let holes = vec![Vec::new(); places];
        Ok(Encoder { program, space, legend, definitions, reached_in, made_in, holes })
    }

    fn move_of(&self, id: MoveId) -> Move {
        self.space.moves[id.index()]
    }

    /// `moves` are all of one place, by option.
    fn define_place(&mut self, moves: &[MoveId]) {
        let (space, place) = (self.space, self.move_of(moves[0]).place);
        let choice = self.program.choice_at(space.places.pc(place));
        let owner = choice.map_or(Player::Refuter, |it| self.program.choices[it.index()].player);
        let first_letter = |rule: &Vec<Symbol>| rule.first()?.letter();
        let options =
            moves.chunk_by(|a, b| space.moves[a.index()].option == space.moves[b.index()].option);
        let rules: Vec<_> = options.enumerate().map(|(rule, it)| self.option(it, rule)).collect();
        let ends = |rule: &Vec<Symbol>| non_terminals_in(rule).next().is_none();
        if owner == Player::Prover {
            self.holes[place.index()] = rules.iter().filter_map(first_letter).collect();
        }
        self.definitions[place.index()] = match owner {
            Player::Refuter => stoppable(rules),
            Player::Prover if rules.iter().all(ends) => Definition { owner, rules },
            Player::Prover => {
                moves.iter().for_each(|id| self.legend.paths[id.index()].rules.insert(0, 0));
                self.legend.non_terminals[place.index()].1 = Role::Guard;
                stoppable(vec![vec![self.helper(place, Role::Place, Definition { owner, rules })]])
            }
        };
    }

    /// The rule of the option that `moves` share. It needs no letter if the world has no say in it.
    fn option(&mut self, moves: &[MoveId], rule: usize) -> Vec<Symbol> {
        let goes_on = |&id: &MoveId| self.move_of(id).outcome.winner().is_none();
        let onward: Vec<_> = moves.iter().copied().filter(goes_on).collect();
        let made_in: usize = onward.iter().map(|id| self.made_in[id.index()].0).sum();
        let always_goes_on = made_in == self.reached_in[self.move_of(moves[0]).place.index()];
        let changes = matches!(*onward, [only] if self.made_in[only.index()].1);
        let meaning = (changes || !always_goes_on).then_some(Meaning::Option(moves[0]));
        let mut symbols = self.begin_rule(moves, rule, meaning);
        self.continue_rule(&mut symbols, &onward);
        symbols
    }

    /// Notes that `moves` take this rule, which starts with a new letter if it has a `meaning`.
    fn begin_rule(
        &mut self,
        moves: &[MoveId],
        rule: usize,
        meaning: Option<Meaning>,
    ) -> Vec<Symbol> {
        let letter = meaning.map(|_| Letter::new(self.legend.letters.len()));
        self.legend.letters.extend(meaning);
        for id in moves {
            let path = &mut self.legend.paths[id.index()];
            path.rules.push(rule as u32);
            path.letters.extend(letter);
        }
        Vec::from_iter(letter.map(Symbol::Letter))
    }

    /// Adds what follows one move, or an announcement of which of several it is.
    fn continue_rule(&mut self, symbols: &mut Vec<Symbol>, moves: &[MoveId]) {
        match *moves {
            [] => {}
            [only] => match self.move_of(only).outcome {
                Outcome::At(place) => symbols.push(place.symbol()),
                Outcome::Call { entry, resume } => {
                    symbols.extend([entry, resume].map(Place::symbol))
                }
                Outcome::Return | Outcome::Won(_) | Outcome::Endless => {}
            },
            [first, ..] => {
                let parts = moves.chunks(moves.len().div_ceil(WIDEST_ANNOUNCEMENT));
                let rules = parts.enumerate().map(|(rule, part)| {
                    let meaning =
                        if part.len() == 1 { Meaning::Outcome } else { Meaning::Outcomes };
                    let mut symbols = self.begin_rule(part, rule, Some(meaning(part[0])));
                    self.continue_rule(&mut symbols, part);
                    symbols
                });
                let definition = stoppable(rules.collect());
                symbols.push(self.helper(
                    self.move_of(first).place,
                    Role::Announcement,
                    definition,
                ));
            }
        }
    }

    fn helper(&mut self, place: Place, role: Role, definition: Definition) -> Symbol {
        self.legend.non_terminals.push((place, role));
        self.definitions.push(definition);
        Symbol::NonTerminal(NonTerminal::new(self.definitions.len() - 1))
    }

    /// The states of the space, then the accepting sink, then the rejecting one.
    fn automaton(&self, meter: &mut Meter) -> Result<Automaton, Exhausted> {
        let (program, space) = (self.program, self.space);
        let count = space.states.len() + 2;
        let (accept, reject) = (State::new(count - 2), State::new(count - 1));
        let others = |source, target| Transition { source, label: Label::Others, target };
        let mut transitions: Vec<_> =
            (0..count - 1).map(|q| others(State::new(q), accept)).collect();
        transitions.push(others(reject, reject));
        for (node, place, source) in space.nodes() {
            let (edges, hole) = (space.edges(node), &self.holes[place.index()]);
            meter.spend(4 * (edges.len() + hole.len()))?;
            let mut name = |letter, target| {
                transitions.push(Transition { source, label: Label::Letter(letter), target });
            };
            let mut unseen = hole.iter().copied().peekable();
            for &edge in edges {
                let letters = &self.legend.paths[edge.by.index()].letters;
                let Some((&last, before)) = letters.split_last() else { continue };
                while let Some(option) = unseen.next_if(|&option| option <= letters[0]) {
                    if option != letters[0] {
                        name(option, reject);
                    }
                }
                before.iter().for_each(|&letter| name(letter, source));
                match space.move_of(edge).outcome.winner() {
                    Some(Player::Prover) => {}
                    Some(Player::Refuter) => name(last, reject),
                    None => name(last, edge.state),
                }
            }
            unseen.for_each(|illegal| name(illegal, reject));
        }
        // The automaton copies the transitions, and indexes them.
        meter.budget().reserve(2 * size_of_val(&transitions[..]))?;
        let name = |index| match State::new(index) {
            state if state == accept => "accept".to_owned(),
            state if state == reject => "reject".to_owned(),
            _ => format!("s{index}"),
        };
        let inside =
            (0..count - 2).filter(|&q| program.accepts(space.states.get(q))).map(State::new);
        let (initial, accepting) =
            (StateSet::from_iter([Space::start().1]), StateSet::from_iter(inside.chain([accept])));
        let (states, letters) = (names(count, name, meter)?, self.legend.letters.len());
        let automaton = Automaton::new(states, letters, initial, accepting, transitions);
        Ok(automaton.expect("there are no empty moves"))
    }
}

/// Refuter's rules, and `stop` unless one of them ends by itself.
fn stoppable(mut rules: Vec<Vec<Symbol>>) -> Definition {
    if rules.iter().all(|rule| non_terminals_in(rule).next().is_some()) {
        rules.push(stop());
    }
    Definition { owner: Player::Refuter, rules }
}
