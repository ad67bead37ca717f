//! Reading a proof out of the forward search: a claim for each choice that the winner lets happen.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::graph::{FrameId, NodeId, Spot, Status};
use super::places::{Kind, MANY_RULES, Place};
use super::search::Search;
use crate::budget::{Exhausted, Meter};
use crate::game::{NonTerminal, Player, SetId, non_terminals_in};
use crate::solve::proof::{Draft, DraftRule, Statement, Subject};
use crate::solve::{Attractor, ConditionId, Proof, Reading};

/// What a claim is about.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Topic {
    Choice(NodeId),
    /// Several choices of one non-terminal, which a rule can lead to.
    Either(NonTerminal, Vec<NodeId>),
    /// The non-terminal in one of the winner's sinks.
    Sunk(NonTerminal),
}

type Cited = Vec<Subject<Topic>>;

/// The proof for the question at `start`, which `winner` has been found to win.
pub(super) fn extract(
    search: &mut Search,
    attractor: &Attractor,
    start: Spot,
    winner: Player,
    meter: &mut Meter,
) -> Result<Proof, Exhausted> {
    let game = search.moves.game.clone();
    // Only these proofs have covers, or sets that stand for an accepting sink within them.
    let wants_more_states = game.goal.winner(true) == winner;
    let is_monotone = wants_more_states && !game.automaton.is_deterministic();
    let mut draft = Draft::new(if is_monotone { Reading::ContainsOne } else { Reading::IsOneOf });
    let sinks = search.moves.reached.sinks_of(winner).collect();
    let mut reader = Reader { search, attractor, winner, sinks, ends: FxHashMap::default() };
    if !reader.sinks.is_empty() {
        let condition = reader.condition(&mut draft, []);
        draft.set_sinks(condition);
    }
    let start = reader.cite(start, meter)?;
    draft.close(&game, attractor, winner, start, meter, |draft, topic, meter| {
        reader.statement(draft, topic, meter)
    })
}

struct Reader<'a> {
    search: &'a mut Search,
    attractor: &'a Attractor,
    winner: Player,
    sinks: Vec<SetId>,
    /// The condition that each frame ends in.
    ends: FxHashMap<FrameId, ConditionId>,
}

impl Reader<'_> {
    fn statement(
        &mut self,
        draft: &mut Draft,
        topic: Topic,
        meter: &mut Meter,
    ) -> Result<Statement<Topic>, Exhausted> {
        let (symbol, nodes, rules) = match topic {
            Topic::Choice(id) => {
                (self.symbol_at(id), vec![id], Some(self.rules_played(id, meter)?))
            }
            Topic::Either(x, nodes) => (x, nodes, None),
            Topic::Sunk(x) => (x, Vec::new(), Some(self.rules_in_sink(x))),
        };
        let from = Vec::from_iter(nodes.iter().map(|&id| self.search.graph[id].spot.states));
        let from = self.condition(draft, from);
        let to = Vec::from_iter(nodes.iter().map(|&id| self.end_of(draft, id)));
        let to = if to.is_empty() { from } else { draft.joined(to, meter)? };
        // Refuter ends the play as soon as she can in a sink, where rules that are left out lead too.
        let game = &self.search.moves.game;
        let needs_sunk = nodes.is_empty()
            || self.winner == Player::Refuter
            || game.grammar.rules(symbol).len() > MANY_RULES;
        let in_sink = (needs_sunk && !self.sinks.is_empty()).then_some(Topic::Sunk(symbol));
        let extends = nodes.into_iter().filter(|_| rules.is_none()).map(Topic::Choice).collect();
        Ok(Statement { symbol, from, to, extends, rules, in_sink })
    }

    fn symbol_at(&self, id: NodeId) -> NonTerminal {
        match self.search.moves.places.kind(self.search.graph[id].spot.place) {
            Kind::Tail(x) | Kind::Leaf(x, _) | Kind::Call(x, _) => x,
            Kind::End => unreachable!("an exit has no claim"),
        }
    }

    /// The winner's one opening at a choice, or all of the loser's.
    fn openings(&mut self, id: NodeId) -> Vec<usize> {
        let (node, x) = (self.search.graph[id], self.symbol_at(id));
        match self.search.moves.game.grammar.owner(x) == self.winner {
            true => vec![node.chosen as usize],
            false => self.search.moves.options(x, node.spot.states).collect(),
        }
    }

    fn rules_played(
        &mut self,
        id: NodeId,
        meter: &mut Meter,
    ) -> Result<Vec<DraftRule<Topic>>, Exhausted> {
        let (spot, x) = (self.search.graph[id].spot, self.symbol_at(id));
        let grammar = &self.search.moves.game.grammar;
        let may_leave_out = grammar.owner(x) != self.winner && grammar.rules(x).len() > MANY_RULES;
        let is_leaf = matches!(self.search.moves.places.kind(spot.place), Kind::Leaf(..));
        let mut rules = Vec::new();
        for at in self.openings(id) {
            let opening = self.search.moves.places.opening(at);
            let next = self.search.moves.along(spot, opening.leg);
            if !may_leave_out || self.search.moves.reached.profile(next.states).sink.is_none() {
                let cited = if is_leaf { Vec::new() } else { self.cite(next, meter)? };
                rules.push((opening.rule as usize, cited));
            }
        }
        Ok(rules)
    }

    fn rules_in_sink(&self, x: NonTerminal) -> Vec<DraftRule<Topic>> {
        let grammar = &self.search.moves.game.grammar;
        let forms = grammar.rules(x);
        let mut rules =
            Vec::from_iter((0..forms.len()).filter(|&at| self.attractor.ends(&forms[at])));
        if grammar.owner(x) == self.winner {
            let levels = |at: usize| non_terminals_in(&forms[at]).map(|y| self.attractor.level(y));
            rules = Vec::from_iter(
                rules.into_iter().min_by_key(|&at| (levels(at).max(), levels(at).count())),
            );
        }
        let cite = |at: usize| non_terminals_in(&forms[at]).map(|y| Subject::Own(Topic::Sunk(y)));
        rules.into_iter().map(|at| (at, cite(at).collect())).collect()
    }

    /// A claim for each non-terminal from `first` to the end of its rule.
    fn cite(&mut self, first: Spot, meter: &mut Meter) -> Result<Cited, Exhausted> {
        let (mut place, mut spots, mut cited) = (first.place, vec![first], Vec::new());
        loop {
            meter.spend(32 * (1 + spots.len()))?;
            let kind = self.search.moves.places.kind(place);
            let (x, next_place) = match kind {
                Kind::End => return Ok(cited),
                Kind::Tail(x) => (x, Place::END),
                Kind::Leaf(x, onward) | Kind::Call(x, onward) => (x, onward.to),
            };
            let nodes = BTreeSet::from_iter(spots.drain(..).filter_map(|spot| self.node_at(spot)));
            let mut choices = BTreeSet::new();
            for id in nodes {
                choices.insert(self.go_on(id, kind, &mut spots));
            }
            let choices = Vec::from_iter(choices);
            cited.push(Subject::Own(match choices[..] {
                [] => Topic::Sunk(x),
                [only] => Topic::Choice(only),
                _ => Topic::Either(x, choices),
            }));
            place = next_place;
        }
    }

    /// Adds the spots at which the rule goes on after the non-terminal at `id`, and returns the
    /// choice with which that non-terminal begins.
    fn go_on(&mut self, id: NodeId, kind: Kind, spots: &mut Vec<Spot>) -> NodeId {
        let node = self.search.graph[id];
        match kind {
            Kind::Leaf(..) => {
                let openings = self.openings(id);
                spots.extend(openings.into_iter().map(|at| self.search.moves.play(node.spot, at)));
            }
            Kind::Call(..) => {
                let callee = FrameId::new(node.chosen as usize);
                let exits = self.exits(callee);
                spots.extend(exits.into_iter().map(|it| self.search.moves.resume(node.spot, it)));
                return self.search.graph[callee].entry.expect("nothing calls the root").0;
            }
            Kind::Tail(_) | Kind::End => {}
        }
        id
    }

    /// The node at `spot`, or its cover; `None` in a sink.
    fn node_at(&self, spot: Spot) -> Option<NodeId> {
        let id = self.search.graph.find(spot)?;
        Some(if let Status::Covered(cover) = self.search.graph[id].status { cover } else { id })
    }

    /// The exits that are good for the winner.
    fn exits(&self, frame: FrameId) -> Vec<SetId> {
        let graph = &self.search.graph;
        let is_hers = |id: &&NodeId| graph.is_won(**id) == (self.winner == Player::Refuter);
        graph[frame].exits.iter().filter(is_hers).map(|&id| graph[id].spot.states).collect()
    }

    /// The condition that the non-terminal of a choice ends in.
    fn end_of(&mut self, draft: &mut Draft, id: NodeId) -> ConditionId {
        let spot = self.search.graph[id].spot;
        if let Kind::Leaf(..) = self.search.moves.places.kind(spot.place) {
            let (openings, moves) = (self.openings(id), &mut self.search.moves);
            let ends =
                openings.into_iter().map(|at| moves.along(spot, moves.places.opening(at).leg));
            let ends = Vec::from_iter(ends.map(|end| end.states));
            return self.condition(draft, ends);
        }
        if let Some(&known) = self.ends.get(&spot.frame) {
            return known;
        }
        let condition = self.condition(draft, self.exits(spot.frame));
        *self.ends.entry(spot.frame).or_insert(condition)
    }

    fn condition(&self, draft: &mut Draft, sets: impl IntoIterator<Item = SetId>) -> ConditionId {
        let sets = sets.into_iter().chain(self.sinks.iter().copied());
        let sets = sets.map(|id| draft.set(self.search.moves.reached.get(id).clone())).collect();
        draft.condition(sets)
    }
}
