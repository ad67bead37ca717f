//! Walukiewicz's reduction: a finite game in place of the stack.
//!
//! At `X β`, refuter *proposes* the state sets that `X` will end in. Prover either accepts, picks
//! one of them and goes on with `β`; or she *checks*: `β` is dropped, `X` is played out, and refuter
//! wins if it ends in a proposed set. So no vertex holds more than one rule.
//!
//! There are doubly exponentially many proposals, but only one is worth making: all the sets from
//! which refuter wins `β`. Another set loses when prover picks it, and fewer are harder to defend.
//! So the game is built in rounds, each of which adds the proposals that have become best.

mod arena;
mod effects;
mod places;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(crate) use self::arena::{Arena, VertexId};
use self::effects::Effects;
use self::places::{Place, Places};
use super::Decide;
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::{Game, NonTerminal, Player, SetId, StateSet, Symbol, id_type};

/// A drawing has every proposal only while that keeps it small.
const MOST_VERTICES_WHOLE: usize = 50;
const STEPS_FOR_THE_WHOLE: u64 = 100_000;

id_type!(ProposalId);

/// Where refuter must end: in a set of the proposal being checked, or for `None` in her goal.
pub(crate) type Duty = Option<ProposalId>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Vertex {
    /// Refuter proposes an effect of the leftmost non-terminal. Without one, the play is over.
    Propose(Place, Duty),
    /// Prover checks the proposal, which is her first move, or accepts one of its sets.
    Answer(Place, Duty, ProposalId),
    /// The owner picks a rule.
    Check(SetId, NonTerminal, ProposalId),
}

pub(crate) struct Walukiewicz;

impl Decide for Walukiewicz {
    fn decide(
        &self,
        game: &Game,
        forms: &[Vec<Symbol>],
        budget: &Budget,
        report: &mut dyn FnMut(usize, Player),
    ) -> Result<(), Exhausted> {
        let mut finite = FiniteGame::new(game, budget);
        let starts = forms.iter().map(|form| finite.start(form));
        let mut open: Vec<_> =
            starts.collect::<Result<Vec<_>, _>>()?.into_iter().enumerate().collect();
        while !open.is_empty() {
            let is_whole = finite.grow(open.iter().map(|&(_, start)| start), Extent::Needed)?;
            let won = open.extract_if(.., |(_, start)| finite.arena.is_won(*start));
            won.for_each(|(at, _)| report(at, Player::Refuter));
            if is_whole {
                open.drain(..).for_each(|(at, _)| report(at, Player::Prover));
            }
        }
        Ok(())
    }
}

/// How much of the game a round builds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    /// The best proposals, at the vertices that are not yet won.
    Needed,
    /// Every proposal at every vertex.
    Whole,
}

pub(crate) struct FiniteGame<'g> {
    pub(crate) arena: Arena<Vertex>,
    places: Places<'g>,
    effects: Effects,
    /// Each is sorted.
    proposals: IndexSet<Box<[SetId]>, FxBuildHasher>,
    /// What refuter left out of her last proposal at a vertex, and where each effect leads.
    left_out: FxHashMap<VertexId, Vec<(SetId, VertexId)>>,
    meter: Meter,
}

impl<'g> FiniteGame<'g> {
    fn new(game: &'g Game, budget: &Budget) -> Self {
        FiniteGame {
            arena: Arena::new(),
            places: Places::new(game),
            effects: Effects::default(),
            proposals: IndexSet::default(),
            left_out: FxHashMap::default(),
            meter: budget.meter(),
        }
    }

    /// The game to draw, whose first vertex is the start: all of it if that is small, or else what
    /// decides it. `None` if that too has more than `most` vertices.
    pub(crate) fn drawn(
        game: &'g Game,
        most: usize,
        budget: &Budget,
    ) -> Result<Option<Self>, Exhausted> {
        let whole = |part: &Budget| Self::built(game, Extent::Whole, MOST_VERTICES_WHOLE, part);
        match budget.attempt(STEPS_FOR_THE_WHOLE, whole)?.flatten() {
            Some(whole) => Ok(Some(whole)),
            None => Self::built(game, Extent::Needed, most, budget),
        }
    }

    fn built(
        game: &'g Game,
        extent: Extent,
        most: usize,
        budget: &Budget,
    ) -> Result<Option<Self>, Exhausted> {
        let mut finite = FiniteGame::new(game, budget);
        let start = finite.start(&game.start)?;
        while finite.arena.len() <= most {
            if finite.grow([start], extent)?
                || extent == Extent::Needed && finite.arena.is_won(start)
            {
                return Ok(Some(finite).filter(|finite| finite.arena.len() <= most));
            }
        }
        Ok(None)
    }

    pub(crate) fn states(&self, id: SetId) -> &StateSet {
        self.places.sets.get(id)
    }

    pub(crate) fn proposal(&self, id: ProposalId) -> &[SetId] {
        &self.proposals[id.index()]
    }

    /// The effects that refuter does not propose at `id` because she would lose after them.
    pub(crate) fn left_out(&self, id: VertexId) -> &[(SetId, VertexId)] {
        self.left_out.get(&id).filter(|_| !self.arena.is_won(id)).map_or(&[], |effects| effects)
    }

    pub(crate) fn form(&self, place: Place) -> Vec<Symbol> {
        self.places.form(place.rest)
    }

    fn start(&mut self, form: &[Symbol]) -> Result<VertexId, Exhausted> {
        let place = self.places.start(form, &mut self.meter)?;
        self.add(Vertex::Propose(place, None))
    }

    fn add(&mut self, vertex: Vertex) -> Result<VertexId, Exhausted> {
        let (owner, is_over) = match vertex {
            Vertex::Propose(place, _) if self.places.split(place).is_some() => {
                (Player::Refuter, false)
            }
            // At the end it is the loser's turn, and she has no move.
            Vertex::Propose(place, duty) => (self.winner_at(place.states, duty).opponent(), true),
            Vertex::Answer(..) => (Player::Prover, false),
            Vertex::Check(_, x, _) => (self.places.game.grammar.owner(x), false),
        };
        let id = self.arena.add(vertex, owner, &mut self.meter)?;
        if is_over && !self.arena.has_moves(id) {
            self.arena.add_moves(id, &[]);
        }
        Ok(id)
    }

    fn winner_at(&self, states: SetId, duty: Duty) -> Player {
        match duty {
            None => self.places.game.winner_at(self.states(states)),
            Some(id) if self.proposal(id).binary_search(&states).is_ok() => Player::Refuter,
            Some(_) => Player::Prover,
        }
    }

    /// One round. It tells whether there was nothing to add, so that what is not won is prover's.
    fn grow(
        &mut self,
        starts: impl IntoIterator<Item = VertexId>,
        extent: Extent,
    ) -> Result<bool, Exhausted> {
        enum Task {
            Visit(VertexId),
            /// It waits for the visits to what follows each effect, so as to propose more at once.
            Propose(VertexId, Vec<(SetId, VertexId)>),
        }
        let size = self.arena.len();
        self.effects.search(64 + 4 * size, &mut self.places, &mut self.meter)?;
        let mut tasks: Vec<_> = starts.into_iter().map(Task::Visit).collect();
        let mut seen = fixedbitset::FixedBitSet::with_capacity(size);
        while let Some(task) = tasks.pop() {
            self.meter.spend(4)?;
            let id = match task {
                Task::Visit(id) => id,
                Task::Propose(id, outcomes) => {
                    tasks.extend(self.propose(id, &outcomes, extent)?.into_iter().map(Task::Visit));
                    continue;
                }
            };
            seen.grow(self.arena.len());
            if seen.put(id.index()) || extent == Extent::Needed && self.arena.is_won(id) {
                continue;
            }
            if let Vertex::Propose(place, duty) = self.arena.vertex(id) {
                let outcomes = self.outcomes(place, duty)?;
                tasks.push(Task::Propose(id, outcomes.clone()));
                tasks.extend(outcomes.into_iter().map(|(_, next)| Task::Visit(next)));
            } else {
                self.list_rules(id)?;
                tasks.extend(self.arena.successors(id).iter().copied().map(Task::Visit));
            }
        }
        Ok(self.effects.is_complete() && self.arena.len() == size)
    }

    /// Each effect of the leftmost non-terminal, with the vertex that follows it.
    fn outcomes(&mut self, place: Place, duty: Duty) -> Result<Vec<(SetId, VertexId)>, Exhausted> {
        let Some((x, rest)) = self.places.split(place) else { return Ok(Vec::new()) };
        let mut ends = self.effects.of(place.states, x, &mut self.places, &mut self.meter)?;
        ends.sort_unstable();
        let outcome = |end| {
            let next = self.places.at(end, rest, &mut self.meter)?;
            Ok((end, self.add(Vertex::Propose(next, duty))?))
        };
        ends.into_iter().map(outcome).collect()
    }

    /// Gives refuter her proposals at `id`, and returns the vertices at which prover answers them.
    fn propose(
        &mut self,
        id: VertexId,
        outcomes: &[(SetId, VertexId)],
        extent: Extent,
    ) -> Result<Vec<VertexId>, Exhausted> {
        let Vertex::Propose(place, duty) = self.arena.vertex(id) else {
            unreachable!("see `grow`")
        };
        let Some((x, _)) = self.places.split(place) else { return Ok(Vec::new()) };
        let offers = match extent {
            Extent::Needed => {
                let (best, others) = outcomes.iter().partition(|it| self.arena.is_won(it.1));
                self.left_out.insert(id, others);
                vec![best]
            }
            Extent::Whole => {
                outcomes.iter().try_fold(vec![Vec::new()], |mut subsets, &outcome| {
                    self.meter.spend(64 * subsets.len())?;
                    let larger: Vec<_> =
                        subsets.iter().map(|it| [it, &[outcome][..]].concat()).collect();
                    subsets.extend(larger);
                    Ok(subsets)
                })?
            }
        };
        let mut answers = Vec::new();
        // An empty proposal cannot be defended, since the play must end somewhere.
        for offer in offers.into_iter().filter(|offer| !offer.is_empty()) {
            let sets = offer.iter().map(|&(end, _)| end).collect();
            let proposal = ProposalId::new(self.proposals.insert_full(sets).0);
            let answer = self.add(Vertex::Answer(place, duty, proposal))?;
            if !self.arena.has_moves(answer) {
                let mut moves = vec![self.add(Vertex::Check(place.states, x, proposal))?];
                moves.extend(offer.iter().map(|&(_, next)| next));
                self.arena.add_moves(answer, &moves);
                self.arena.add_moves(id, &[answer]);
            }
            answers.push(answer);
        }
        Ok(answers)
    }

    /// Gives a new check its moves: one for each rule, in order.
    fn list_rules(&mut self, id: VertexId) -> Result<(), Exhausted> {
        if let (Vertex::Check(states, x, proposal), false) =
            (self.arena.vertex(id), self.arena.has_moves(id))
        {
            let rules = self.places.rules(states, x, &mut self.meter)?.into_iter();
            let moves = rules.map(|place| self.add(Vertex::Propose(place, Some(proposal))));
            let moves = moves.collect::<Result<Vec<_>, _>>()?;
            self.arena.add_moves(id, &moves);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::random::tiny;
    use crate::solve::{Engine, Solver};

    #[test]
    fn the_needed_and_the_whole_game_have_the_winner_of_the_summaries() {
        let (budget, mut drawn, mut wins) = (Budget::new(), 0, 0);
        for game in (0..400).map(tiny) {
            let expected = Solver::new(&game).engine(Engine::Worklist).solve(&budget).winner();
            let mut found = None;
            let forms = std::slice::from_ref(&game.start);
            Walukiewicz.decide(&game, forms, &budget, &mut |_, it| found = Some(it)).unwrap();
            assert_eq!(found, expected, "{}", game.to_ron());
            let whole = |part: &Budget| FiniteGame::built(&game, Extent::Whole, 500, part);
            if let Some(finite) = budget.attempt(STEPS_FOR_THE_WHOLE, whole).unwrap().flatten() {
                let is_won = finite.arena.moves_to_win()[0].is_some();
                assert_eq!(is_won, expected == Some(Player::Refuter), "{}", game.to_ron());
                (drawn, wins) = (drawn + 1, wins + usize::from(is_won));
            }
        }
        assert!(wins > 50 && drawn - wins > 50, "refuter won {wins} of {drawn}");
    }
}
