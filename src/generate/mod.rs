//! The hardness reduction: from an alternating Turing machine to a game.

mod automaton;
pub(crate) mod goal;
mod grammar;
mod letters;
mod machine;
pub(crate) mod random;

use self::machine::Machine;
use crate::game::Game;

/// The machine is run directly, and that takes long on a longer tape.
pub(crate) const MOST_BITS: u32 = 10;

/// The game of a seeded machine on `2^bits` cells. Refuter wins exactly if the machine accepts.
pub(crate) fn machine_game(bits: u32, seed: u64) -> Game {
    let cells = 1 << bits;
    let (machine, accepts) = Machine::seeded(cells, seed);
    let verdict = if accepts { "accepts, so refuter wins" } else { "rejects, so prover wins" };
    let description = format!(
        "Refuter writes down a run of this alternating Turing machine, and prover picks its \
         universal moves and may object to one cell. The tape has {cells} cells: b at both ends \
         and a between. The head starts on the left, in s0. A run that leaves the tape or never \
         ends rejects.\n\n{machine}\nRun directly, the machine {verdict}."
    );
    let game = reduce(&machine, bits).title(format!("Machine on {cells} cells, seed {seed}"));
    game.description(description).build().expect("the reduction names only what it defines")
}

fn reduce(machine: &Machine, bits: u32) -> crate::format::GameBuilder {
    automaton::add(grammar::of(machine, bits), bits)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Budget, Player, Solver};

    #[test]
    fn refuter_wins_exactly_if_the_machine_accepts() {
        for (bits, seeds) in [(1, 0..60), (2, 0..8)] {
            let mut accepted = 0;
            for seed in seeds.clone() {
                let (machine, accepts) = Machine::seeded(1 << bits, seed);
                let game = reduce(&machine, bits).build().unwrap();
                let winner = Solver::new(&game).solve(&Budget::new()).winner();
                assert_eq!(winner.map(|it| it == Player::Refuter), Some(accepts), "{bits} {seed}");
                accepted += u64::from(accepts);
            }
            assert!((seeds.end / 4..=seeds.end * 3 / 4).contains(&accepted), "{accepted}");
        }
    }

    #[test]
    fn the_game_grows_with_the_bits_and_not_with_the_cells() {
        let size = |bits| {
            let game = machine_game(bits, 0);
            game.grammar.all_rules().count() + game.automaton.state_count()
        };
        assert!(size(8) < 2 * size(4));
    }
}
