//! The automaton of the reduction. It accepts if an objection of prover's is justified. A new
//! objection withdraws the one before, so refuter has only one to answer at a time.
//!
//! It cannot remember a cell's number, but to find two numbers different it need only guess one
//! bit. That is why refuter must point out the cell to compare with.

use indexmap::IndexSet;

use super::letters::{self, BAD_CELL, BAD_NUMBER, HERE, START, STOP};
use super::machine::{Direction, Tape};
use crate::format::GameBuilder;

const WAITING: &str = "waiting";
const UPHELD: &str = "upheld";
const BITS: [&str; 2] = ["0", "1"];
const NUMBER_OR_ANSWER: [&str; 3] = ["0", "1", HERE];

/// A cell's symbol, and whether the head is on it.
type Cell = (Tape, bool);
type Step = (Tape, Direction);

struct Table {
    rows: Vec<[String; 3]>,
    bits: u32,
    cells: Vec<(Cell, String)>,
    steps: Vec<(Step, String)>,
}

pub(super) fn add(builder: GameBuilder, bits: u32) -> GameBuilder {
    let cells = Tape::ALL.into_iter().flat_map(|it| [(it, false), (it, true)]);
    let steps =
        Tape::ALL.into_iter().flat_map(|it| Direction::ALL.map(|direction| (it, direction)));
    let mut table = Table {
        rows: Vec::new(),
        bits,
        cells: cells.map(|it| (it, letters::cell(it.0, it.1))).collect(),
        steps: steps.map(|it| (it, letters::step(it.0, it.1))).collect(),
    };
    table.on(WAITING, ["_"], WAITING);
    table.on(UPHELD, ["_"], UPHELD);
    table.wrong_bit();
    table.wrong_number();
    table.wrong_answer();
    table.wrong_content();
    // Prover may object again at any time.
    let states: IndexSet<_> = table.rows.iter().map(|[_, _, to]| to.clone()).collect();
    states.iter().filter(|&it| it != WAITING).for_each(|state| table.on(state, [""], WAITING));
    // A machine need not use every letter.
    let all = table.cell_letters().into_iter().chain(table.step_letters()).chain([STOP.into()]);
    let builder = all.fold(builder, GameBuilder::terminal).initial(WAITING).accepting(UPHELD);
    table
        .rows
        .into_iter()
        .fold(builder, |builder, [from, label, to]| builder.transition(from, label, to))
}

/// The state that skips this many bits, and accepts if the next one is not `bit`.
fn expect(skip: u32, bit: usize) -> String {
    format!("expect {bit} after {skip}")
}

impl Table {
    fn on(&mut self, from: &str, labels: impl IntoIterator<Item: Into<String>>, to: &str) {
        self.rows.extend(labels.into_iter().map(|label| [from.into(), label.into(), to.into()]));
    }

    fn stay(&mut self, state: &str, labels: impl IntoIterator<Item: Into<String>>) {
        self.on(state, labels, state);
    }

    fn cell_letters(&self) -> Vec<String> {
        self.cells.iter().map(|(_, letter)| letter.clone()).collect()
    }

    fn step_letters(&self) -> Vec<String> {
        self.steps.iter().map(|(_, letter)| letter.clone()).collect()
    }

    /// Passes over the rest of a configuration.
    fn skip_cells(&mut self, state: &str) {
        self.stay(state, self.cell_letters());
        self.stay(state, NUMBER_OR_ANSWER);
    }

    fn wrong_bit(&mut self) {
        for bit in 0..2 {
            self.on(&expect(0, bit), [BITS[1 - bit]], UPHELD);
            (1..self.bits)
                .for_each(|skip| self.on(&expect(skip, bit), BITS, &expect(skip - 1, bit)));
        }
    }

    /// After `objection`, guesses a bit of the cell's number. The result has its place and value,
    /// and the name of a new state that is entered on it.
    fn guess_bit(&mut self, objection: &str) -> Vec<(u32, usize, String)> {
        let before = |place: u32| format!("{objection} before bit {place}");
        self.on(WAITING, [objection], objection);
        self.stay(objection, [HERE]);
        self.on(objection, self.cell_letters(), &before(0));
        (1..self.bits).for_each(|place| self.on(&before(place - 1), BITS, &before(place)));
        let guesses = (0..self.bits).flat_map(|place| [(place, 0), (place, 1)]);
        let guess = |(place, bit): (u32, usize)| {
            let state = format!("{objection} bit {place} is {bit}");
            self.on(&before(place), [BITS[bit]], &state);
            (place, bit, state)
        };
        guesses.map(guess).collect()
    }

    /// Adding one flips a bit exactly if all bits after it are 1. No cell may follow 1…1.
    fn wrong_number(&mut self) {
        for (place, bit, flips) in self.guess_bit(BAD_NUMBER) {
            self.stay(&flips, ["1", HERE]);
            let next = if (place, bit) == (0, 1) { UPHELD.into() } else { expect(place, 1 - bit) };
            self.on(&flips, self.cell_letters(), &next);
            if place + 1 < self.bits {
                let stays = format!("{flips}, and stays");
                self.on(&flips, ["0"], &stays);
                self.stay(&stays, NUMBER_OR_ANSWER);
                self.on(&stays, self.cell_letters(), &expect(place, bit));
            }
        }
    }

    /// The cell that refuter points out first has another number.
    fn wrong_answer(&mut self) {
        for (place, bit, guessed) in self.guess_bit(BAD_CELL) {
            let [seeking, found] = ["seeking", "found"].map(|it| format!("{guessed}, {it}"));
            self.skip_cells(&guessed);
            self.on(&guessed, self.step_letters(), &seeking);
            self.stay(&seeking, self.cell_letters());
            self.stay(&seeking, BITS);
            self.on(&seeking, [HERE], &found);
            self.on(&found, self.cell_letters(), &expect(place, bit));
        }
    }

    /// Refuter points out no cell, or one that the step does not turn into the cell objected to.
    fn wrong_content(&mut self) {
        let head_is_next = "the head must be next";
        let ends: Vec<_> = self.step_letters().into_iter().chain([START.into()]).collect();
        let plain = self.cells.iter().filter(|(cell, _)| !cell.1).map(|(_, letter)| letter.clone());
        self.on(head_is_next, plain.chain(ends.clone()).collect::<Vec<_>>(), UPHELD);
        self.stay(head_is_next, NUMBER_OR_ANSWER);
        for ((symbol, has_head), letter) in self.cells.clone() {
            let objected = format!("{BAD_CELL} {letter}");
            self.on(BAD_CELL, [letter], &objected);
            self.skip_cells(&objected);
            for ((written, direction), step) in self.steps.clone() {
                // Only a head that moves right comes from the cell before, so only then is it noted.
                let needs_left = has_head && direction == Direction::Right;
                let state = |stage: &str, is_after_head: bool| {
                    let after = if is_after_head { " after the head" } else { "" };
                    format!("{objected} {step}, {stage}{after}")
                };
                self.on(&objected, [&step], &state("seeking", false));
                for is_after_head in [false, true].into_iter().filter(|&it| needs_left || !it) {
                    let [seeking, found] = ["seeking", "found"].map(|it| state(it, is_after_head));
                    self.stay(&seeking, BITS);
                    self.on(&seeking, &ends, UPHELD);
                    self.on(&seeking, [HERE], &found);
                    for ((old, had_head), old_letter) in self.cells.clone() {
                        self.on(&seeking, [&old_letter], &state("seeking", needs_left && had_head));
                        if symbol != if had_head { written } else { old }
                            || needs_left && !is_after_head
                        {
                            self.on(&found, [old_letter], UPHELD);
                        } else if has_head && direction == Direction::Left {
                            self.on(&found, [old_letter], head_is_next);
                        }
                    }
                }
            }
        }
    }
}
