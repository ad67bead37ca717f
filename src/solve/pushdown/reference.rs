//! Walukiewicz's game as he defines it, to test the other engines against. It lists every claim.
//!
//! At a call, prover claims a set of exits. Refuter either enters the call, and wins if it returns
//! outside the claim, or picks an exit of the claim and goes on after the call.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;

use crate::arena::{Arena, Configuration, Priority, Stepper, Target, winner_by};
use crate::budget::{Exhausted, Meter};
use crate::game::Player;

type Key = Vec<u8>;
/// With the highest priority since the call began.
type Exit = (Key, Priority);
type Claim = BTreeSet<Exit>;

/// What a return leads to.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Below {
    /// So many frames of the first configuration.
    Frames(usize),
    /// With the highest priority since the claim was made.
    Claim(Claim, Priority),
}

impl Below {
    fn after(&self, priority: Priority) -> Below {
        match self {
            Below::Frames(_) => self.clone(),
            Below::Claim(claim, highest) => Below::Claim(claim.clone(), priority.max(*highest)),
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Position {
    At(Key, Below),
    /// Prover is to claim, or has claimed.
    Call {
        entry: Key,
        frame: Key,
        below: Below,
        claim: Option<Claim>,
    },
    Won(Player),
}

/// A position, with the priority of the move that led to it.
struct Vertex {
    owner: Player,
    priority: Priority,
    successors: Vec<usize>,
}

pub(crate) fn winner(
    arena: &Arena,
    from: &Configuration,
    meter: &mut Meter,
) -> Result<Player, Exhausted> {
    if let Some(winner) = from.outcome() {
        return Ok(winner);
    }
    let mut frames = Vec::from_iter(from.frames().map(<[u8]>::to_vec));
    frames.reverse();
    let start = Position::At(from.vertex().to_vec(), Below::Frames(frames.len()));
    let mut construction =
        Construction { stepper: arena.stepper(), frames, exits: BTreeMap::new() };
    let (mut positions, mut game) = (IndexSet::from([(start, 0)]), Vec::new());
    while let Some((position, priority)) = positions.get_index(game.len()) {
        let (priority, (owner, moves)) = (*priority, construction.moves(position, meter)?);
        meter.spend(200 * moves.len())?;
        let successors = moves.into_iter().map(|next| positions.insert_full(next).0).collect();
        game.push(Vertex { owner, priority, successors });
    }
    let of_prover = region(&game, (0..game.len()).collect(), Player::Prover, meter)?;
    Ok(if of_prover.contains(&0) { Player::Prover } else { Player::Refuter })
}

struct Construction {
    stepper: Stepper,
    /// From the bottom up.
    frames: Vec<Key>,
    /// For each vertex, how a call can return from it.
    exits: BTreeMap<Key, Claim>,
}

impl Construction {
    fn moves(
        &mut self,
        position: &Position,
        meter: &mut Meter,
    ) -> Result<(Player, Vec<(Position, Priority)>), Exhausted> {
        Ok(match position {
            &Position::Won(winner) => {
                (winner, vec![(position.clone(), Priority::from(winner == Player::Refuter))])
            }
            Position::At(vertex, below) => {
                let (offer, mut moves) = (self.stepper.load(vertex, meter)?, Vec::new());
                for option in 0..offer.options {
                    let taken = self.stepper.take(option, meter)?;
                    let next = match (taken.target, below.after(taken.priority)) {
                        (Target::Vertex(next), below) => Position::At(next.to_vec(), below),
                        (Target::Call { entry, frame, .. }, below) => Position::Call {
                            entry: entry.to_vec(),
                            frame: frame.to_vec(),
                            below,
                            claim: None,
                        },
                        (Target::Return(exit), Below::Frames(count)) => Position::At(
                            [&self.frames[count - 1], exit].concat(),
                            Below::Frames(count - 1),
                        ),
                        (Target::Return(exit), Below::Claim(claim, highest)) => {
                            Position::Won(if claim.contains(&(exit.to_vec(), highest)) {
                                Player::Prover
                            } else {
                                Player::Refuter
                            })
                        }
                        (Target::Won(winner) | Target::Endless(winner), _) => Position::Won(winner),
                    };
                    moves.push((next, taken.priority));
                }
                (offer.player.unwrap_or(Player::Prover), moves)
            }
            Position::Call { entry, frame, below, claim: None } => {
                let mut claims = vec![Claim::new()];
                for exit in self.exits_of(entry, meter)? {
                    for index in 0..claims.len() {
                        meter.spend(50 * (1 + claims[index].len()))?;
                        claims.push(claims[index].iter().cloned().chain([exit.clone()]).collect());
                    }
                }
                let claimed = |claim| Position::Call {
                    entry: entry.clone(),
                    frame: frame.clone(),
                    below: below.clone(),
                    claim: Some(claim),
                };
                (Player::Prover, claims.into_iter().map(|claim| (claimed(claim), 0)).collect())
            }
            Position::Call { entry, frame, below, claim: Some(claim) } => {
                let skip = |(exit, highest): &Exit| {
                    (Position::At([&frame[..], exit].concat(), below.after(*highest)), *highest)
                };
                let enter = (Position::At(entry.clone(), Below::Claim(claim.clone(), 0)), 0);
                (Player::Refuter, claim.iter().map(skip).chain([enter]).collect())
            }
        })
    }

    /// A least fixed point, by rounds.
    fn exits_of(&mut self, entry: &Key, meter: &mut Meter) -> Result<Claim, Exhausted> {
        let size =
            |exits: &BTreeMap<Key, Claim>| exits.values().map(|it| 1 + it.len()).sum::<usize>();
        let mut before = size(&self.exits);
        self.exits.entry(entry.clone()).or_default();
        while std::mem::replace(&mut before, size(&self.exits)) < before {
            for vertex in Vec::from_iter(self.exits.keys().cloned()) {
                let mut found = Claim::new();
                for option in 0..self.stepper.load(&vertex, meter)?.options {
                    let taken = self.stepper.take(option, meter)?;
                    let mut known = |vertex: Key| self.exits.entry(vertex).or_default().clone();
                    let ways_on = match taken.target {
                        Target::Vertex(next) => vec![(known(next.to_vec()), 0)],
                        Target::Call { entry, frame, .. } => known(entry.to_vec())
                            .into_iter()
                            .map(|(exit, inside)| (known([frame, &exit].concat()), inside))
                            .collect(),
                        Target::Return(exit) => vec![(Claim::from([(exit.to_vec(), 0)]), 0)],
                        Target::Won(_) | Target::Endless(_) => Vec::new(),
                    };
                    for (exits, inside) in ways_on {
                        meter.spend(50 * (1 + exits.len()))?;
                        found.extend(
                            exits
                                .into_iter()
                                .map(|(exit, later)| (exit, later.max(inside).max(taken.priority))),
                        );
                    }
                }
                self.exits.insert(vertex, found);
            }
        }
        Ok(self.exits[entry].clone())
    }
}

type Region = BTreeSet<usize>;

/// Zielonka's algorithm: where `player` wins the subgame `within`.
fn region(
    game: &[Vertex],
    whole: Region,
    player: Player,
    meter: &mut Meter,
) -> Result<Region, Exhausted> {
    let Some(highest) = whole.iter().map(|&at| game[at].priority).max() else { return Ok(whole) };
    let (favoured, mut won) = (winner_by(highest), whole.clone());
    loop {
        let top = won.iter().copied().filter(|&at| game[at].priority == highest).collect();
        let rest = &won - &attractor(game, &won, favoured, top, meter)?;
        let lost = region(game, rest, favoured.opponent(), meter)?;
        if lost.is_empty() {
            return Ok(if favoured == player { won } else { &whole - &won });
        }
        won = &won - &attractor(game, &won, favoured.opponent(), lost, meter)?;
    }
}

fn attractor(
    game: &[Vertex],
    within: &Region,
    player: Player,
    mut set: Region,
    meter: &mut Meter,
) -> Result<Region, Exhausted> {
    loop {
        let before = set.len();
        for &at in within.iter().rev() {
            meter.spend(10 * game[at].successors.len())?;
            let mut are_in = game[at]
                .successors
                .iter()
                .filter(|it| within.contains(it))
                .map(|it| set.contains(it));
            if if game[at].owner == player { are_in.any(|it| it) } else { are_in.all(|it| it) } {
                set.insert(at);
            }
        }
        if set.len() == before {
            return Ok(set);
        }
    }
}
