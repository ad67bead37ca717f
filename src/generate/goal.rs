//! Seeded random goals on infinite plays.

use fastrand::Rng;

use crate::game::{Game, Symbol};

/// The usual things to ask, of the letters `p`, `q` and `r`.
const PATTERNS: [&str; 8] = [
    "G (p -> F q)",
    "G F p",
    "F G !p",
    "G F p -> G F q",
    "G (p -> X (!q U r))",
    "G F p & G F q -> G F r",
    "F p -> F ended",
    "G (p -> X !q)",
];

/// The formulas of `count` patterns over the letters of `game`, which has some.
pub(crate) fn random_goals(game: &Game, count: usize, seed: u64) -> Vec<String> {
    // Not the stream that made the game, so that the game is the same with and without them.
    let rng = &mut Rng::with_seed(!seed);
    let mut letters = Vec::from_iter(game.grammar.letters().map(Symbol::Letter));
    let goal = |_| {
        for first in 0..letters.len().min(3) {
            let other = rng.u64(first as u64..letters.len() as u64);
            letters.swap(first, other as usize);
        }
        let letter = |c: char| Some(letters["pqr".find(c)? % letters.len()]);
        let spell = |c| letter(c).map_or(c.to_string(), |it| game.grammar.name(it).to_owned());
        PATTERNS[rng.u64(..PATTERNS.len() as u64) as usize].chars().map(spell).collect()
    };
    (0..count).map(goal).collect()
}
