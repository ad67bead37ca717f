//! `cfgame generate`: a seeded random game, or the game of a seeded Turing machine.

use clap::builder::RangedU64ValueParser;

use super::Status;
use super::input::given_goal;
use super::output::Output;
use crate::format::ensure::{GivenGoal, add_to_game};
use crate::game::Game;
use crate::generate::goal::random_goals;
use crate::generate::random::Shape;
use crate::generate::{MOST_BITS, machine_game};

/// More than this many transitions or rule parts would make a file too large to read back.
const MOST_PARTS: usize = 1_500_000;

#[derive(clap::Args)]
#[command(after_help = "A family sets every parameter; the options change single ones.")]
pub(super) struct Args {
    /// The same seed and parameters give the same game
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The parameters to start from
    #[arg(long, value_enum, default_value_t = Family::Paper)]
    family: Family,
    /// For the family `machine`: its tape has 2^N cells [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(MOST_BITS)))]
    bits: Option<u32>,
    #[command(flatten)]
    changes: Changes,
    /// What prover owes on every play: an LTL formula over a0, a1, …, or FILE.hoa; repeatable
    #[arg(long, value_name = "GOAL", value_parser = given_goal)]
    ensure: Vec<GivenGoal>,
    #[command(flatten)]
    output: Output,
}

#[derive(clap::Args, Default, PartialEq)]
struct Changes {
    /// States of the automaton
    #[arg(long, value_name = "N", value_parser = positive())]
    states: Option<usize>,
    /// Letters
    #[arg(long, value_name = "N", value_parser = positive())]
    letters: Option<usize>,
    /// Non-terminals of each player
    #[arg(long, value_name = "N", value_parser = positive())]
    per_player: Option<usize>,
    /// Transitions for each letter, as a multiple of the states
    #[arg(long, value_name = "FACTOR", value_parser = factor)]
    density: Option<f64>,
    /// The fraction of states that accept
    #[arg(long, value_name = "FRACTION", value_parser = fraction)]
    accepting: Option<f64>,
    /// Rules of each non-terminal [paper: three quarters of the number of non-terminals]
    #[arg(long, value_name = "N", value_parser = positive())]
    rules: Option<usize>,
    /// Places for non-terminals in a rule; with more than 1 the grammar branches
    #[arg(long, value_name = "N", value_parser = positive())]
    slots: Option<usize>,
    /// The chance that a place holds a non-terminal
    #[arg(long, value_name = "FRACTION", value_parser = fraction)]
    chance: Option<f64>,
    /// Random formulas for `ensure`, such as "G (a0 -> F a1)"; the game then has no language
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=1000))]
    goals: Option<usize>,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Family {
    /// 5 states, 5 letters, 5 non-terminals each: the first row of the paper's table
    Paper,
    /// 32 states, long linear derivations
    #[value(name = "deep-32")]
    Deep32,
    /// 32 states, up to two non-terminals in a rule
    #[value(name = "branching-32")]
    Branching32,
    /// 64 states with many transitions, branching
    #[value(name = "dense-64")]
    Dense64,
    /// 32 states, 100 non-terminals, branching
    #[value(name = "wide-32")]
    Wide32,
    /// 64 states with few transitions, branching
    #[value(name = "sparse-64")]
    Sparse64,
    /// Refuter wins if an alternating Turing machine accepts: the paper's hardness reduction
    Machine,
}

impl Family {
    fn shape(self) -> Option<Shape> {
        let deep = Shape {
            density: 1.25,
            accepting: 0.3,
            rules: Some(3),
            chance: 0.7,
            ..Shape::paper(32, 3, 10)
        };
        let branching = Shape { slots: 2, chance: 0.4, ..deep };
        Some(match self {
            Family::Paper => Shape::paper(5, 5, 5),
            Family::Deep32 => deep,
            Family::Branching32 => branching,
            Family::Dense64 => Shape { states: 64, density: 2.0, accepting: 0.1, ..branching },
            Family::Wide32 => Shape { per_player: 50, ..branching },
            Family::Sparse64 => Shape { states: 64, ..branching },
            Family::Machine => return None,
        })
    }
}

fn positive() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=MOST_PARTS as u64)
}

fn factor(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|it| (0.0..=1e6).contains(it))
        .ok_or("expected a number from 0 to a million, such as 1.25")
}

fn fraction(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|it| (0.0..=1.0).contains(it)).ok_or("expected a number from 0 to 1")
}

pub(super) fn run(
    Args { seed, family, bits, changes, ensure, output }: Args,
) -> anyhow::Result<Status> {
    output.spare(ensure.iter().filter_map(|goal| goal.file.as_ref()))?;
    let mut game = match family.shape() {
        Some(shape) => {
            anyhow::ensure!(bits.is_none(), "--bits is for --family machine");
            random_game(shape, &changes, seed)?
        }
        None => {
            anyhow::ensure!(
                changes == Changes::default(),
                "--family machine takes only --bits and --seed"
            );
            machine_game(bits.unwrap_or(1), seed)
        }
    };
    add_to_game(&mut game, &ensure)?;
    output.write(&game.to_ron())
}

fn random_game(family: Shape, args: &Changes, seed: u64) -> anyhow::Result<Game> {
    let shape = Shape {
        states: args.states.unwrap_or(family.states),
        letters: args.letters.unwrap_or(family.letters),
        per_player: args.per_player.unwrap_or(family.per_player),
        density: args.density.unwrap_or(family.density),
        accepting: args.accepting.unwrap_or(family.accepting),
        rules: args.rules.or(family.rules),
        slots: args.slots.unwrap_or(family.slots),
        chance: args.chance.unwrap_or(family.chance),
    };
    let transitions = shape.letters.saturating_mul(shape.transitions_per_letter());
    let places =
        (2 * shape.per_player).saturating_mul(shape.rules_each()).saturating_mul(shape.slots);
    for (amount, what) in
        [(transitions, "transitions"), (places, "places for non-terminals in its rules")]
    {
        anyhow::ensure!(
            amount <= MOST_PARTS,
            "the game would have {amount} {what}; the limit is {MOST_PARTS}"
        );
    }
    let mut game = shape.generate(seed);
    game.title = Some(format!(
        "Random game {}/{}/{}, seed {}",
        shape.states, shape.letters, shape.per_player, seed
    ));
    if let Some(count) = args.goals {
        let goals = random_goals(&game, count, seed).into_iter().map(GivenGoal::of_text);
        game = game.without_language();
        add_to_game(&mut game, &Vec::from_iter(goals))?;
    }
    Ok(game)
}
