//! The positions that a play can reach while prover keeps her win.

use rustc_hash::FxHashMap;

use crate::analysis::program::coach::Coach;
use crate::analysis::program::graph::{Graph, Spot, Vertex};
use crate::budget::{Budget, Exhausted};
use crate::game::Player;
use crate::program::{Turn, compiled};

/// How many edges are followed. Each of prover's is a question to the solver.
const SIZE: usize = 1 << 13;
/// A question takes time for each call on its stack. This bounds the calls of all together.
const MOST_CALLS: usize = 1 << 16;
/// Where no end is in sight, these many random plays look for one further out.
const PLAYS: u64 = 8;
const MOST_CHOICES: usize = 1000;

/// Whether the plays that prover wins end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ends {
    /// As far as is known, one always can.
    Possibly,
    /// None has been found that does.
    NotSeen,
    /// Refuter can reach a position from which none does.
    NotAlways,
    Never,
}

pub(super) struct SafePlays {
    pub(super) graph: Graph,
    /// For the vertices after prover's options, whether she wins them.
    is_safe: FxHashMap<Vertex, bool>,
    pub(super) ends: Ends,
}

impl SafePlays {
    /// `turn` is a choice that prover wins.
    pub(super) fn new(coach: &mut Coach, turn: &Turn, budget: &Budget) -> Result<Self, Exhausted> {
        let (game, meter) = (coach.game().clone(), &mut budget.meter());
        let (mut graph, mut is_safe) =
            (Graph::new(compiled(&game), turn.position()), FxHashMap::default());
        let mut calls = 0;
        while graph.size() < SIZE && calls < MOST_CALLS && !graph.is_complete() {
            graph.grow_where(compiled(&game), graph.size() + 1, meter, |graph, player, next| {
                if player == Player::Prover && !is_safe.contains_key(&next) {
                    let winner = match graph.spot(next) {
                        Spot::At(node, callers) => {
                            let position = graph.position(&game, node, callers);
                            calls += position.len();
                            coach.winner_at(&position, budget)?
                        }
                        _ => graph.ending(&game, next).unwrap_or(Player::Prover),
                    };
                    is_safe.insert(next, winner == Player::Prover);
                }
                Ok(player == Player::Refuter || is_safe[&next])
            })?;
        }
        let is_lost = |vertex: &Vertex| is_safe.get(vertex) == Some(&false);
        let ends =
            || graph.vertices().filter(|&it| graph.ending(&game, it) == Some(Player::Prover));
        let hope = graph.distances(ends().chain(graph.frontier()), |_| true, meter)?;
        // A lost option is no way out of a hopeless position either.
        let hopeless = graph.vertices().filter(|it| hope[it.index()].is_none() || is_lost(it));
        let forced = graph.distances(hopeless, |player| player == Player::Refuter, meter)?;
        let ends = match (hope[Graph::ROOT.index()], forced[Graph::ROOT.index()]) {
            _ if !compiled(&game).prover_may_end => Ends::Never,
            (None, _) => Ends::Never,
            (_, Some(_)) => Ends::NotAlways,
            _ if ends().next().is_none() && !finds_an_end(coach, turn, budget)? => Ends::NotSeen,
            _ => Ends::Possibly,
        };
        Ok(SafePlays { graph, is_safe, ends })
    }

    /// For each of prover's options at `vertex`, whether it keeps her win.
    pub(super) fn safe_options(&self, vertex: Vertex) -> impl Iterator<Item = bool> {
        self.graph.successors(vertex).iter().map(|next| self.is_safe[next])
    }
}

/// Whether one of a few random plays ends, with prover keeping to her winning options.
fn finds_an_end(coach: &mut Coach, start: &Turn, budget: &Budget) -> Result<bool, Exhausted> {
    for seed in 0..PLAYS {
        let (mut rng, mut turn, mut calls) = (fastrand::Rng::with_seed(seed), start.clone(), 0);
        while let Some(choice) = turn.choice()
            && turn.choices_made() < start.choices_made() + MOST_CHOICES
            && calls < MOST_CALLS / PLAYS as usize
        {
            let (count, is_hers) = (choice.options.len(), choice.player == Player::Prover);
            let mut option = rng.usize(..count);
            while is_hers && coach.option_winner(&turn, option, budget)? == Player::Refuter {
                option = (option + 1) % count;
            }
            calls += turn.machine().depth();
            turn = turn.after(coach.game(), option, budget)?;
        }
        if turn.end().is_some_and(|end| !end.is_endless()) {
            return Ok(true);
        }
    }
    Ok(false)
}
