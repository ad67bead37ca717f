//! The forms that are lowered, judged on random programs.
//!
//! Each random part is made as its text together with a closure that does what the text says. The
//! closures use nothing of the product's.

mod statements;
mod values;

use std::collections::HashMap;
use std::rc::Rc;

use fastrand::Rng;

use super::compiled;
use crate::budget::Budget;
use crate::game::Player;
use crate::program::tests::lockstep::Turn;

const PRELUDE: &str = "enum Mode { Idle = \"·\", Busy, Done }
const STEP: [0..=3; 4] = [2, 0, 3, 1];
var g: 0..=3 = 1;
var mode: Mode = Idle;
var grid: [[0..=3; 2]; 2] = [[0, 1], 2];
never \"'e[1]' 'e[2]'\";
fn sum(row: [0..=3; 2]) -> 0..=6 { row[0] += 0; for i in 0..2 { if i == 1 { return row[0] + row[i]; } } }
";
const MODES: [&str; 3] = ["Idle", "Busy", "Mode::Done"];
const FUNCTIONS: usize = 3;

enum Stop {
    Won(Player),
    Break,
    Continue,
    Return(i64),
    TooLong,
}

const FAULT: Stop = Stop::Won(Player::Refuter);

fn within(value: i64, high: i64) -> Result<i64, Stop> {
    if (0..=high).contains(&value) { Ok(value) } else { Err(FAULT) }
}

/// A play whose choices are made at random.
struct Play {
    rng: Rng,
    /// `g`, `mode`, and the cells of `grid`.
    globals: [i64; 6],
    /// Those of the running function.
    locals: HashMap<String, i64>,
    events: Vec<i64>,
    /// Whose choice it was, among how many options, which was taken, and the globals before it.
    choices: Vec<(Player, usize, usize, [i64; 6])>,
}

impl Play {
    fn choose(&mut self, player: Player, options: usize) -> Result<usize, Stop> {
        let taken = self.rng.usize(..options.max(1));
        self.choices.extend((options > 1).then_some((player, options, taken, self.globals)));
        match options {
            0 => Err(Stop::Won(player.opponent())),
            _ if self.choices.len() > 40 => Err(Stop::TooLong),
            _ => Ok(taken),
        }
    }
}

type Meaning = Rc<dyn Fn(&mut Play) -> Result<i64, Stop>>;

/// An expression, a statement or a block.
#[derive(Clone)]
struct Part(String, Meaning);

fn part(text: String, meaning: impl Fn(&mut Play) -> Result<i64, Stop> + 'static) -> Part {
    Part(text, Rc::new(meaning))
}

struct Maker {
    rng: Rng,
    /// The bodies of the functions so far. Each takes and returns a number.
    functions: Vec<Meaning>,
    /// The numbers in scope, each with whether it may be assigned to.
    names: Vec<(String, bool)>,
    /// The local arrays in scope.
    rows: Vec<String>,
    loops: usize,
    /// Only `sum` may be called.
    is_in_where: bool,
}

/// The text, and the body of `main`.
fn program(seed: u64) -> (String, Meaning) {
    let (functions, names, rows) = Default::default();
    let mut maker =
        Maker { rng: Rng::with_seed(seed), functions, names, rows, loops: 0, is_in_where: false };
    let mut text = PRELUDE.to_owned();
    for number in 0..FUNCTIONS {
        maker.names = vec![("n".to_owned(), true)];
        let (Part(block, body), Part(last, result)) = (maker.block(1), maker.small(1));
        text +=
            &format!("fn f{number}(n: 0..=3) -> 0..=3 {{\nif true {block}\nreturn {last};\n}}\n");
        maker.functions.push(Rc::new(move |play| body(play).and_then(|_| result(play))));
    }
    maker.names = vec![("n".to_owned(), true)];
    let Part(block, body) = maker.block(0);
    (
        format!("{text}fn main() -> 0..=3 {{\nlet n: 0..=3 = 2;\nif true {block}\nreturn 0;\n}}\n"),
        body,
    )
}

#[test]
fn a_lowered_program_plays_as_its_text_says() {
    let (budget, mut choices, mut wins) = (Budget::new(), 0, [0, 0]);
    for seed in 0..150 {
        let (text, main) = program(seed);
        let game = compiled(&text);
        for round in 0..4 {
            let (rng, locals) = (Rng::with_seed(round), HashMap::from([("n".to_owned(), 2)]));
            let mut play = Play {
                rng,
                globals: [1, 0, 0, 1, 2, 2],
                locals,
                events: Vec::new(),
                choices: Vec::new(),
            };
            let winner = match main(&mut play) {
                Err(Stop::TooLong) => continue,
                Err(Stop::Won(winner)) => winner,
                _ => Player::Prover,
            };
            let mut turn = Turn::start(&game, &budget).unwrap();
            let globals = |turn: &Turn| {
                Vec::from_iter(
                    turn.machine()
                        .globals()
                        .into_iter()
                        .flat_map(|it| it.values)
                        .map(|it| it.raw()),
                )
            };
            for &(player, options, taken, before) in &play.choices {
                let choice = turn.choice().unwrap_or_else(|| panic!("{:?}\n{text}", turn.end()));
                let found =
                    (choice.player, choice.options.len(), turn.edges(&game).len(), globals(&turn));
                assert_eq!(found, (player, options, options, before.to_vec()), "{text}");
                turn = turn.after(&game, taken, &budget).unwrap();
            }
            let events = Vec::from_iter(play.events.iter().map(|index| format!("e[{index}]")));
            assert_eq!(turn.machine().events(usize::MAX), events, "{text}");
            assert_eq!(turn.end().map(|end| end.winner()), Some(winner), "{text}");
            assert_eq!(game.winner_at(turn.position().states()), winner, "{text}");
            if winner == Player::Prover {
                assert_eq!(globals(&turn), play.globals, "{text}");
            }
            choices += play.choices.len();
            wins[usize::from(winner == Player::Prover)] += 1;
        }
    }
    assert!(choices > 800 && wins.iter().all(|&count| count > 15), "{choices}, {wins:?}");
}

/// For the tests that damage programs.
pub(super) fn text(seed: u64) -> String {
    program(seed).0
}
