//! The grammar of the reduction, which writes a branch of the machine's run.
//!
//! It writes from right to left, so nothing that it has written is played until the branch ends:
//!
//! ```text
//! stop  last configuration  <step>  …  <step>  first configuration  start
//! ```
//!
//! A cell is `Object Answer`, its symbol, and its number in binary. The non-terminal at the left
//! end remembers the control state and the symbol under the head. So each configuration has one
//! head, numbers of the right length from 0…0 to 1…1, and a step that the machine may take.
//! What is left for refuter to cheat in is the numbering between and the cells' contents.

use indexmap::IndexSet;

use super::letters::{self, BAD_CELL, BAD_NUMBER, HERE, START, STOP};
use super::machine::{Control, Machine, Tape};
use crate::format::GameBuilder;
use crate::game::{Game, Player};

/// What is known of the configuration being written.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Known {
    /// It is the first one.
    Initial,
    /// Its control state, and the symbol under its head once that is written.
    Later(Control, Option<Tape>),
}

/// The non-terminals that write.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Writer {
    /// Writes a bit of a cell's number, of which this many are missing.
    Bit(Known, u32),
    /// Writes the symbol of a cell that is not the leftmost.
    Cell(Known),
    /// Writes the symbol of the leftmost cell.
    Leftmost(Known),
    /// Picks the transition from a finished configuration.
    Step(Control, Tape),
}

impl Writer {
    fn name(self) -> String {
        let known = |known| match known {
            Known::Initial => "initial".to_owned(),
            Known::Later(control, None) => control.to_string(),
            Known::Later(control, Some(read)) => format!("{control},{read}"),
        };
        match self {
            Writer::Bit(it, missing) => format!("Bit{missing}({})", known(it)),
            Writer::Cell(it) => format!("Cell({})", known(it)),
            Writer::Leftmost(it) => format!("Leftmost({})", known(it)),
            Writer::Step(control, read) => format!("Step({control},{read})"),
        }
    }
}

/// A rule: the writer that goes on, if any, and the symbols to its right.
type Rule = (Option<Writer>, String);

pub(super) fn of(machine: &Machine, bits: u32) -> GameBuilder {
    let first = Writer::Bit(Known::Initial, bits);
    let last_cell = format!("{} {}", cell(Tape::B, false), number('1', bits));
    let mut builder = Game::builder().start(format!("{} {last_cell} {START}", first.name()));
    let (mut writers, mut done) = (IndexSet::from([first]), 0);
    while let Some(&writer) = writers.get_index(done) {
        let rules = rules(writer, machine, bits);
        writers.extend(rules.iter().filter_map(|&(next, _)| next));
        let owner = match writer {
            Writer::Step(Control::State(state), _) if machine.is_universal[state] => Player::Prover,
            _ => Player::Refuter,
        };
        let spell =
            |(next, right): Rule| format!("{} {right}", next.map(Writer::name).unwrap_or_default());
        builder = builder.non_terminal(owner, writer.name(), rules.into_iter().map(spell));
        done += 1;
    }
    builder.prover("Object", ["", BAD_NUMBER, BAD_CELL]).refuter("Answer", ["", HERE])
}

fn rules(writer: Writer, machine: &Machine, bits: u32) -> Vec<Rule> {
    match writer {
        Writer::Bit(known, missing) => {
            let next =
                if missing == 1 { Writer::Cell(known) } else { Writer::Bit(known, missing - 1) };
            let mut rules = vec![(Some(next), "0".to_owned()), (Some(next), "1".to_owned())];
            rules.extend(
                (missing == bits).then(|| (Some(Writer::Leftmost(known)), number('0', bits))),
            );
            rules
        }
        Writer::Cell(Known::Initial) => {
            vec![(Some(Writer::Bit(Known::Initial, bits)), cell(Tape::A, false))]
        }
        Writer::Cell(known @ Known::Later(control, read)) => {
            let plain = Tape::ALL.map(|symbol| (known, cell(symbol, false)));
            let heads =
                Tape::ALL.map(|symbol| (Known::Later(control, Some(symbol)), cell(symbol, true)));
            let cells = plain.into_iter().chain(heads.into_iter().filter(|_| read.is_none()));
            cells.map(|(known, cell)| (Some(Writer::Bit(known, bits)), cell)).collect()
        }
        Writer::Leftmost(Known::Initial) => {
            vec![(Some(Writer::Step(Control::State(0), Tape::B)), cell(Tape::B, true))]
        }
        Writer::Leftmost(Known::Later(control, read)) => {
            let rule = |symbol| {
                (Some(Writer::Step(control, read.unwrap_or(symbol))), cell(symbol, read.is_none()))
            };
            Tape::ALL.map(rule).into()
        }
        Writer::Step(Control::Accept, _) => vec![(None, STOP.to_owned())],
        Writer::Step(Control::State(state), read) => {
            let rules = machine.transitions(state, read).iter().map(|it| {
                let step = letters::step(it.written, it.direction);
                (
                    Some(Writer::Cell(Known::Later(it.next, None))),
                    format!("{} {step}", number('1', bits)),
                )
            });
            rules.collect()
        }
    }
}

fn cell(symbol: Tape, has_head: bool) -> String {
    format!("Object Answer {}", letters::cell(symbol, has_head))
}

fn number(bit: char, bits: u32) -> String {
    vec![bit.to_string(); bits as usize].join(" ")
}
