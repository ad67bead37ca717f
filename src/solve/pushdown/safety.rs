//! Model checking: a breadth-first search for a play that refuter wins, on two cores.
//!
//! Where prover has no choice, no goal and no recursion, that is the whole question. It needs no
//! edges, and only the configurations at choices. Each belongs to one of two parts, by its hash.
//! In turns, both parts expand some of theirs, and both take in what was found for them. So the
//! order of the search does not depend on the threads.

use std::collections::VecDeque;

use super::packed::{PackedSet, mix};
use crate::arena::key::{push_index, take_index};
use crate::arena::{Arena, Configuration, Stepper, Target};
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::{Interner, Player};

/// Of one part, in one turn.
const BATCH: usize = 1 << 14;
/// Fewer are not worth a thread.
const SMALL_BATCH: usize = 1 << 8;
/// After so many moves without a choice a configuration is stored, so that every loop has one.
const LONGEST_CHAIN: usize = 32;

/// A *key* is the vertex and then the frames from the top down, each after its length.
#[derive(Default)]
struct Found {
    /// The keys of up to 16 bytes.
    short: Vec<u128>,
    /// The others, each after its length.
    long: Vec<u8>,
}

/// Keeps the parts' counters out of each other's cache lines.
#[repr(align(128))]
struct Part {
    arena: Arena,
    short: PackedSet,
    short_pending: VecDeque<u128>,
    /// Those from `long_done` on are pending.
    long: Interner<u8>,
    long_done: usize,
}

pub(super) struct SafetySearch {
    parts: [Part; 2],
    /// For each part that found them, for each that they belong to.
    found: [[Found; 2]; 2],
    root: Vec<u8>,
    winner: Option<Player>,
}

impl SafetySearch {
    pub(super) fn new(arena: &Arena, root: &Configuration) -> Self {
        let part = || {
            let (short, short_pending, long) = Default::default();
            Part { arena: arena.clone(), short, short_pending, long, long_done: 0 }
        };
        SafetySearch {
            parts: [part(), part()],
            found: Default::default(),
            root: key_of(root),
            winner: None,
        }
    }

    /// Whether [`Self::winner`] is also the winner of `at`.
    pub(super) fn covers(&self, at: &Configuration) -> bool {
        let key = key_of(at);
        let has_it = |part: &Part| {
            packed(&key)
                .map_or_else(|| part.long.find(&key).is_some(), |it| part.short.contains(it))
        };
        key == self.root || self.winner == Some(Player::Prover) && self.parts.iter().any(has_it)
    }

    /// It goes on where a budget stopped it.
    pub(super) fn winner(&mut self, budget: &Budget) -> Result<Player, Exhausted> {
        if self.winner.is_none() {
            deliver(&self.root, &mut self.found[0]);
        }
        while self.winner.is_none() {
            self.winner = self.turn(budget)?;
        }
        if self.winner == Some(Player::Refuter) {
            self.parts
                .iter_mut()
                .for_each(|part| (part.short, part.short_pending, part.long) = Default::default());
        }
        Ok(self.winner.expect("the loop has ended"))
    }

    fn turn(&mut self, budget: &Budget) -> Result<Option<Player>, Exhausted> {
        let ([left, right], found) = (&mut self.parts, &self.found);
        let is_large = found[0][0].short.len() + found[0][0].long.len() / 16 > SMALL_BATCH;
        let take_in = |part: &mut Part, own: usize| {
            found.iter().try_for_each(|it| part.take_in(&it[own], &mut budget.meter()))
        };
        both(is_large, || take_in(left, 0), || take_in(right, 1))?;
        let pending = left.pending() + right.pending();
        if pending == 0 {
            return Ok(Some(Player::Prover));
        }
        let [by_left, by_right] = &mut self.found;
        let expand = |part: &mut Part, found| part.expand(found, &mut budget.meter());
        let is_lost =
            both(pending > SMALL_BATCH, || expand(left, by_left), || expand(right, by_right))?;
        self.parts.iter_mut().for_each(Part::drop_batch);
        Ok(is_lost.contains(&true).then_some(Player::Refuter))
    }
}

fn both<T: Send>(
    is_parallel: bool,
    first: impl FnOnce() -> Result<T, Exhausted> + Send,
    second: impl FnOnce() -> Result<T, Exhausted>,
) -> Result<[T; 2], Exhausted> {
    if !is_parallel {
        return Ok([first()?, second()?]);
    }
    std::thread::scope(|scope| {
        let (first, second) = (scope.spawn(first), second());
        Ok([first.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?, second?])
    })
}

impl Part {
    fn pending(&self) -> usize {
        self.short_pending.len() + self.long.len() - self.long_done
    }

    fn take_in(&mut self, found: &Found, meter: &mut Meter) -> Result<(), Exhausted> {
        self.short.insert_all(&found.short, |new| self.short_pending.push_back(new), meter)?;
        let mut long = &found.long[..];
        while !long.is_empty() {
            self.long.intern(take_piece(&mut long), meter)?;
        }
        Ok(())
    }

    fn drop_batch(&mut self) {
        self.short_pending.drain(..BATCH.min(self.short_pending.len()));
        self.long_done = self.long.len().min(self.long_done + BATCH);
    }

    /// Tells whether refuter wins by one of the moves of the next batch.
    fn expand(&mut self, found: &mut [Found; 2], meter: &mut Meter) -> Result<bool, Exhausted> {
        // Made on this thread, the stepper and the lists share no cache line with the other's.
        let mut expansion = Expansion {
            stepper: &mut self.arena.stepper(),
            found: std::mem::take(found),
            key: Vec::new(),
            chains: Vec::new(),
            meter,
        };
        for found in &mut expansion.found {
            found.short.clear();
            found.long.clear();
        }
        let mut is_lost = false;
        for key in self.short_pending.iter().take(BATCH) {
            is_lost = is_lost || expansion.is_lost(unpadded(&key.to_le_bytes()))?;
        }
        for number in (self.long_done..self.long.len()).take(BATCH) {
            is_lost = is_lost || expansion.is_lost(self.long.get(number))?;
        }
        *found = expansion.found;
        Ok(is_lost)
    }
}

struct Expansion<'a> {
    stepper: &'a mut Stepper,
    found: [Found; 2],
    key: Vec<u8>,
    /// The keys after calls and returns, each after its length. They are seldom choices.
    chains: Vec<u8>,
    meter: &'a mut Meter,
}

impl Expansion<'_> {
    fn is_lost(&mut self, key: &[u8]) -> Result<bool, Exhausted> {
        if self.moves_lose(key, false)? {
            return Ok(true);
        }
        for length in 1..=LONGEST_CHAIN {
            if self.chains.is_empty() {
                break;
            }
            let mut keys = &std::mem::take(&mut self.chains)[..];
            while !keys.is_empty() {
                match take_piece(&mut keys) {
                    key if length == LONGEST_CHAIN => deliver(key, &mut self.found),
                    key if self.moves_lose(key, true)? => return Ok(true),
                    _ => {}
                }
            }
        }
        Ok(false)
    }

    /// If `key` is in a chain and has a choice, it is only delivered.
    #[inline]
    fn moves_lose(&mut self, key: &[u8], is_in_chain: bool) -> Result<bool, Exhausted> {
        let mut frames = key;
        let vertex = take_piece(&mut frames);
        let options = self.stepper.load(vertex, self.meter)?.options;
        if is_in_chain && options > 1 {
            deliver(key, &mut self.found);
            return Ok(false);
        }
        for option in 0..options {
            let (target, mut below) = (self.stepper.take(option, self.meter)?.target, frames);
            self.key.clear();
            match target {
                Target::Vertex(next) if next == vertex => continue,
                Target::Vertex(next) => push_piece(&mut self.key, &[next]),
                Target::Call { entry, frame, .. } => {
                    [entry, frame].iter().for_each(|it| push_piece(&mut self.key, &[it]))
                }
                Target::Return(exit) => push_piece(&mut self.key, &[take_piece(&mut below), exit]),
                Target::Won(Player::Refuter) => return Ok(true),
                Target::Won(Player::Prover) | Target::Endless(_) => continue,
            }
            self.key.extend_from_slice(below);
            match target {
                Target::Vertex(_) => deliver(&self.key, &mut self.found),
                _ => push_piece(&mut self.chains, &[&self.key]),
            }
        }
        Ok(false)
    }
}

fn key_of(configuration: &Configuration) -> Vec<u8> {
    let mut key = Vec::new();
    [configuration.vertex()]
        .into_iter()
        .chain(configuration.frames())
        .for_each(|it| push_piece(&mut key, &[it]));
    key
}

#[inline]
fn push_piece(key: &mut Vec<u8>, parts: &[&[u8]]) {
    push_index(key, parts.iter().map(|part| part.len()).sum());
    parts.iter().for_each(|part| key.extend_from_slice(part));
}

#[inline]
fn take_piece<'k>(key: &mut &'k [u8]) -> &'k [u8] {
    let length = take_index(key);
    key.split_off(..length).expect("a key holds its pieces")
}

#[inline]
fn packed(key: &[u8]) -> Option<u128> {
    let mut bytes = [0; 16];
    bytes.get_mut(..key.len())?.copy_from_slice(key);
    Some(u128::from_le_bytes(bytes))
}

/// No piece is empty, so a length of 0 ends the key.
#[inline]
fn unpadded(bytes: &[u8; 16]) -> &[u8] {
    let mut end = 0;
    while let Some(&length @ 1..) = bytes.get(end) {
        end += 1 + usize::from(length);
    }
    &bytes[..end]
}

#[inline]
fn deliver(key: &[u8], found: &mut [Found; 2]) {
    match packed(key) {
        Some(short) => found[mix(short) as usize % 2].short.push(short),
        None => {
            let parity = key.iter().fold(0, |sum, byte| sum ^ byte).count_ones();
            push_piece(&mut found[parity as usize % 2].long, &[key]);
        }
    }
}
