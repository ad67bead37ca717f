//! Expanding nodes, and passing refuter's wins back.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::covers::{Covering, Covers};
use super::graph::{Contract, FrameId, Graph, NodeId, Spot, Status, Waiter};
use super::moves::Moves;
use super::places::{Kind, Place, Places};
use super::schedule::{Schedule, Task};
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Goal, NonTerminal, Player, SetId, StateSet};
use crate::solve::Attractor;

/// The steps that it takes to follow one rule to its node.
const STEPS_PER_MOVE: usize = 12;

/// Where a move has led.
#[derive(Clone, Copy)]
pub(super) enum Arrival {
    Sink(Player),
    Node(NodeId),
}

/// What a [`Contract`] stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Clause {
    Call(NonTerminal, SetId),
    Forbidding(Contract, SetId),
}

/// How much a move of prover's adds to the search, least first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Novelty {
    Over,
    Known,
    New,
}

pub(super) struct Search {
    pub(super) moves: Moves,
    pub(super) graph: Graph,
    schedule: Schedule,
    /// Each contract that has occurred, with the frame that has it now.
    contracts: IndexMap<Clause, Option<FrameId>, FxBuildHasher>,
    /// `None` if no node can cover another.
    covers: Option<Covers>,
    /// Those who have yet to hear that a node they wait for is won.
    news: Vec<Waiter>,
    /// Work that the meter has not heard of: an expansion must not stop half way.
    owed: usize,
}

impl Search {
    pub(super) fn new(game: Arc<Game>, attractor: Arc<Attractor>) -> Self {
        let can_cover = match game.goal {
            Goal::Reject => !game.automaton.is_deterministic(),
            Goal::Accept | Goal::Terminate => false,
        };
        let (graph, schedule, contracts, news) = Default::default();
        let (moves, covers) = (Moves::new(game, attractor), can_cover.then(Covers::default));
        Search { moves, graph, schedule, contracts, covers, news, owed: 0 }
    }

    /// Expands one node, and draws all that follows. Returns `false` if none is left: then prover
    /// wins from every node of the root that is not won. After an error the search can go on.
    pub(super) fn step(&mut self, meter: &mut Meter) -> Result<bool, Exhausted> {
        let Some(id) = self.schedule.pop(|frame| self.graph.is_needed(frame)) else {
            return Ok(false);
        };
        if self.graph[id].status == Status::Open && !self.cover(id) {
            self.expand(id);
        }
        while let Some(waiter) = self.news.pop() {
            self.hear(waiter);
        }
        self.graph.make_room(self.graph[id].spot.frame, meter)?;
        meter.spend(24 + std::mem::take(&mut self.owed) + self.moves.reached.take_work())?;
        Ok(true)
    }

    pub(super) fn is_finished(&self) -> bool {
        self.schedule.is_empty()
    }

    /// What is at `spot`. A new node is put on the schedule.
    #[inline]
    pub(super) fn arrive(&mut self, spot: Spot, depth: u32) -> Arrival {
        self.owed += STEPS_PER_MOVE;
        if let Some(winner) = self.moves.reached.profile(spot.states).sink {
            return Arrival::Sink(winner);
        }
        let (id, is_new) = self.graph.add(spot, depth);
        if is_new && spot.ends_a_question() {
            self.graph[id].status = match self.winner_at(spot.states) {
                Player::Refuter => Status::Won,
                Player::Prover => Status::Expanded,
            };
            self.graph[FrameId::ROOT].exits.push(id);
        } else if is_new {
            self.open(id);
        }
        Arrival::Node(id)
    }

    pub(super) fn is_won(&self, arrival: Arrival) -> bool {
        match arrival {
            Arrival::Sink(winner) => winner == Player::Refuter,
            Arrival::Node(id) => self.graph.is_won(id),
        }
    }

    fn winner_at(&self, states: SetId) -> Player {
        self.moves.game.winner_at(self.moves.reached.get(states))
    }

    fn open(&mut self, id: NodeId) {
        let node = &mut self.graph[id];
        let size = self.moves.reached.profile(node.spot.states).size;
        let handicap = match self.moves.game.goal {
            Goal::Reject => size,
            Goal::Accept => u32::MAX - size,
            Goal::Terminate => 0,
        };
        node.status = Status::Open;
        self.schedule.push(node.spot.frame, Task { handicap, depth: node.depth, node: id });
    }

    /// Goes from `node` to `spot`, and tells whether that is won. If not, `node` waits for it.
    #[inline]
    fn follow(&mut self, node: NodeId, via: usize, spot: Spot) -> bool {
        let arrival = self.arrive(spot, self.graph[node].depth + 1);
        if let Arrival::Node(next) = arrival
            && !self.graph.is_won(next)
        {
            self.graph.wait_for(next, Waiter { node, via: via as u32 });
        }
        self.is_won(arrival)
    }

    /// Lets the node wait for one that covers it, if there is one.
    fn cover(&mut self, id: NodeId) -> bool {
        let Some(covers) = &mut self.covers else { return false };
        let spot = self.graph[id].spot;
        match covers.find_or_add(id, &self.graph, &self.moves.reached, &mut self.owed) {
            Covering::By(cover) => {
                self.graph[id].status = Status::Covered(cover);
                self.graph.wait_for(cover, Waiter { node: id, via: 0 });
                return true;
            }
            Covering::Crowded if spot.frame == FrameId::ROOT => self.probe(spot),
            Covering::Crowded | Covering::None => {}
        }
        false
    }

    /// Adds a node for each single state of `spot`. If prover wins with one alone, as with a state
    /// that has caught refuter at a mistake, it covers every set that has this state.
    fn probe(&mut self, spot: Spot) {
        for state in self.moves.reached.get(spot.states).clone().iter() {
            let states = self.moves.reached.number(&StateSet::from_iter([state]));
            self.arrive(Spot { states, ..spot }, 0);
        }
    }

    fn expand(&mut self, id: NodeId) {
        self.graph[id].status = Status::Expanded;
        let spot = self.graph[id].spot;
        match self.moves.places.kind(spot.place) {
            Kind::Tail(x) | Kind::Leaf(x, _) => match self.moves.game.grammar.owner(x) {
                Player::Refuter => self.try_every_rule(id, x),
                Player::Prover => self.pick_a_rule(id, x),
            },
            Kind::Call(x, _) => {
                let contract = self.contract(Clause::Call(x, spot.states));
                self.call(id, contract, None);
            }
            Kind::End => {
                self.graph[spot.frame].exits.push(id);
                for at in 0..self.graph[spot.frame].callers.len() {
                    self.take_exit(self.graph[spot.frame].callers[at], spot.frame, id);
                }
            }
        }
    }

    /// Reacts to the win of a node that `waiter` waits for.
    fn hear(&mut self, Waiter { node: id, via }: Waiter) {
        self.owed += 4;
        let node = self.graph[id];
        match (node.status, self.moves.places.kind(node.spot.place)) {
            (Status::Won | Status::Open, _) => {}
            (Status::Covered(_), _) => self.open(id),
            (Status::Expanded, Kind::Tail(x) | Kind::Leaf(x, _)) => {
                match self.moves.game.grammar.owner(x) {
                    Player::Refuter => self.win_by(id, via as usize),
                    Player::Prover => {
                        self.pick_a_rule(id, x);
                        self.schedule.hurry(node.spot.frame);
                    }
                }
            }
            (Status::Expanded, Kind::Call(..)) => self.forbid(id, SetId::new(via as usize)),
            (Status::Expanded, Kind::End) => unreachable!("an exit only waits for its cover"),
        }
    }

    fn win(&mut self, id: NodeId) {
        self.graph[id].status = Status::Won;
        while let Some(waiter) = self.graph.pop_waiter(id) {
            self.news.push(waiter);
        }
        let frame = self.graph[id].spot.frame;
        if self.graph[frame].entry.is_some_and(|(entry, _)| entry == id) {
            self.graph[frame].open_callers = 0;
            for at in 0..self.graph[frame].callers.len() {
                let caller = self.graph[frame].callers[at];
                // A call is never a frame's entry, so this recurses only once.
                if self.calls(caller, frame) {
                    self.win(caller);
                }
            }
        }
    }

    fn win_by(&mut self, id: NodeId, opening: usize) {
        self.graph[id].chosen = opening as u32;
        self.win(id);
    }

    fn try_every_rule(&mut self, id: NodeId, x: NonTerminal) {
        let spot = self.graph[id].spot;
        for opening in self.moves.options(x, spot.states) {
            let next = self.moves.play(spot, opening);
            if self.follow(id, opening, next) {
                return self.win_by(id, opening);
            }
        }
    }

    /// Prover plays a rule that is not yet won. She heads for what the search has seen earliest,
    /// which keeps the part of the game that it has to see small.
    fn pick_a_rule(&mut self, id: NodeId, x: NonTerminal) {
        let (spot, mut best) = (self.graph[id].spot, None);
        for opening in self.moves.options(x, spot.states) {
            self.owed += STEPS_PER_MOVE;
            let next = self.moves.play(spot, opening);
            // The end of a question is known at once, and a proof has to find it in the graph.
            if next.ends_a_question() {
                self.arrive(next, 0);
            }
            let novelty =
                match (self.moves.reached.profile(next.states).sink, self.graph.find(next)) {
                    (Some(Player::Refuter), _) => continue,
                    (Some(Player::Prover), _) => Novelty::Over,
                    (None, Some(known)) if self.graph.is_won(known) => continue,
                    (None, Some(_)) if next.ends_a_question() => Novelty::Over,
                    (None, Some(_)) => Novelty::Known,
                    (None, None) => Novelty::New,
                };
            let rank = (novelty, next.states, next.place != Place::END);
            if best.is_none_or(|(best, _, _)| rank < best) {
                best = Some((rank, opening, next));
            }
        }
        let Some((_, opening, next)) = best else { return self.win(id) };
        self.graph[id].chosen = opening as u32;
        self.follow(id, opening, next);
    }

    fn contract(&mut self, clause: Clause) -> Contract {
        let entry = self.contracts.entry(clause);
        let contract = Contract::new(entry.index());
        entry.or_default();
        contract
    }

    fn calls(&self, caller: NodeId, frame: FrameId) -> bool {
        !self.graph.is_won(caller) && self.graph[caller].chosen as usize == frame.index()
    }

    /// Makes the frame with this contract the callee of `caller`, in place of `former`.
    fn call(&mut self, caller: NodeId, contract: Contract, former: Option<FrameId>) {
        let frame =
            self.contracts[contract.index()].unwrap_or_else(|| self.add_frame(contract, former));
        self.graph[caller].chosen = frame.index() as u32;
        self.graph[frame].callers.push(caller);
        if self.graph[frame].entry.is_some_and(|(entry, _)| self.graph.is_won(entry)) {
            return self.win(caller);
        }
        self.graph[frame].open_callers += 1;
        self.schedule.wake(frame);
        for at in 0..self.graph[frame].exits.len() {
            self.take_exit(caller, frame, self.graph[frame].exits[at]);
        }
    }

    fn add_frame(&mut self, contract: Contract, former: Option<FrameId>) -> FrameId {
        self.owed += 64;
        let (frame, mut rest) = (self.graph.add_frame(), contract);
        self.contracts[contract.index()] = Some(frame);
        if let Some(former) = former {
            self.schedule.succeed(former, frame);
        }
        loop {
            match *self.contracts.get_index(rest.index()).expect("contracts are never removed").0 {
                Clause::Forbidding(fewer, exit) => {
                    self.mark_forbidden(frame, exit);
                    rest = fewer;
                }
                Clause::Call(x, states) => {
                    let (entry, _) =
                        self.graph.add(Spot { frame, place: Places::tail(x), states }, 0);
                    self.graph[frame].entry = Some((entry, contract));
                    self.open(entry);
                    return frame;
                }
            }
        }
    }

    /// Lets `caller` go on from an exit of `frame`, if that is still its callee.
    fn take_exit(&mut self, caller: NodeId, frame: FrameId, exit: NodeId) {
        if !self.calls(caller, frame) || self.graph.is_won(exit) {
            return;
        }
        let exit = self.graph[exit].spot.states;
        let next = self.moves.resume(self.graph[caller].spot, exit);
        if self.follow(caller, exit.index(), next) {
            self.news.push(Waiter { node: caller, via: exit.index() as u32 });
        }
    }

    /// Refuter wins what follows `exit`, so prover must keep the callee of `caller` from it.
    fn forbid(&mut self, caller: NodeId, exit: SetId) {
        let frame = FrameId::new(self.graph[caller].chosen as usize);
        let known = self.graph.find(Spot { frame, place: Place::END, states: exit });
        if known.is_some_and(|known| self.graph.is_won(known)) {
            return;
        }
        let (entry, former) = self.graph[frame].entry.expect("nothing calls the root");
        let contract = self.contract(Clause::Forbidding(former, exit));
        if self.contracts[contract.index()].is_none() && self.graph[frame].callers.len() == 1 {
            // Nobody else relies on the frame, and what is won in it stays won.
            (self.contracts[former.index()], self.contracts[contract.index()]) =
                (None, Some(frame));
            self.graph[frame].entry = Some((entry, contract));
            self.mark_forbidden(frame, exit);
        } else {
            self.graph[frame].open_callers -= 1;
            self.call(caller, contract, Some(frame));
        }
    }

    fn mark_forbidden(&mut self, frame: FrameId, exit: SetId) {
        self.owed += STEPS_PER_MOVE;
        let (id, _) = self.graph.add(Spot { frame, place: Place::END, states: exit }, 0);
        if self.graph[id].status != Status::Expanded {
            self.graph[frame].exits.push(id);
        }
        self.win(id);
    }
}
