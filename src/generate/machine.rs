//! Small alternating Turing machines, and running them directly.

use std::fmt;

use fastrand::Rng;
use indexmap::IndexSet;

/// The states beside the accepting one. The first is initial.
pub(super) const STATES: usize = 4;
/// A machine that reaches more configurations than this for each cell is drawn again.
const CONFIGURATIONS_PER_CELL: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Tape {
    A,
    B,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Left,
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Control {
    State(usize),
    Accept,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Transition {
    pub(super) written: Tape,
    pub(super) direction: Direction,
    pub(super) next: Control,
}

pub(super) struct Machine {
    /// In a universal state every transition must lead to acceptance, and otherwise one.
    pub(super) is_universal: [bool; STATES],
    /// One or two, for each state and each symbol under the head.
    transitions: [[Vec<Transition>; 2]; STATES],
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Configuration {
    control: Control,
    head: usize,
    tape: Vec<Tape>,
}

/// What running a machine shows.
struct Run {
    accepts: bool,
    /// Some branch accepts, none before the far end of the tape is seen, and there is a choice.
    is_interesting: bool,
}

impl Tape {
    pub(super) const ALL: [Tape; 2] = [Tape::A, Tape::B];
}

impl Direction {
    pub(super) const ALL: [Direction; 2] = [Direction::Left, Direction::Right];
}

impl Machine {
    /// A machine, and whether it accepts. Most random machines leave the tape at once, so this draws
    /// until one is interesting and has the answer that a coin asked for.
    pub(super) fn seeded(cells: usize, seed: u64) -> (Machine, bool) {
        let rng = &mut Rng::with_seed(seed);
        let wanted = rng.bool();
        loop {
            let machine = Machine::random(rng);
            match machine.run(cells) {
                Some(run) if run.is_interesting && run.accepts == wanted => {
                    return (machine, run.accepts);
                }
                _ => {}
            }
        }
    }

    fn random(rng: &mut Rng) -> Machine {
        let transition = |rng: &mut Rng| Transition {
            written: Tape::ALL[usize::from(rng.bool())],
            direction: Direction::ALL[usize::from(rng.bool())],
            next: match usize::from(rng.u8(..=STATES as u8)) {
                STATES => Control::Accept,
                state => Control::State(state),
            },
        };
        let mut options = || {
            let mut options: Vec<_> =
                (0..1 + u8::from(rng.u8(..3) == 0)).map(|_| transition(rng)).collect();
            options.dedup();
            options
        };
        let transitions = std::array::from_fn(|_| [options(), options()]);
        Machine { transitions, is_universal: std::array::from_fn(|_| rng.bool()) }
    }

    pub(super) fn transitions(&self, state: usize, read: Tape) -> &[Transition] {
        &self.transitions[state][read as usize]
    }

    /// Lists every configuration that the machine reaches, and finds the accepting ones as a least
    /// fixed point. `None` if there are too many.
    fn run(&self, cells: usize) -> Option<Run> {
        let mut tape = vec![Tape::A; cells];
        (tape[0], tape[cells - 1]) = (Tape::B, Tape::B);
        let mut reached =
            IndexSet::from([Configuration { control: Control::State(0), head: 0, tape }]);
        // For each configuration its successors, where `None` is a step off the tape.
        let mut successors: Vec<Vec<Option<usize>>> = Vec::new();
        while let Some(from) = reached.get_index(successors.len()).cloned() {
            if reached.len() > CONFIGURATIONS_PER_CELL * cells {
                return None;
            }
            let next = self.successors(&from).map(|next| Some(reached.insert_full(next?).0));
            successors.push(next.collect());
        }
        let mut accepts: Vec<_> = reached.iter().map(|it| it.control == Control::Accept).collect();
        // Configurations are listed breadth first, so nearer ones come earlier.
        let far_end = reached.iter().position(|it| it.head == cells - 1);
        let first_accepting = accepts.iter().position(|&it| it);
        let is_interesting = far_end.zip(first_accepting).is_some_and(|(end, first)| end < first)
            && successors.iter().any(|next| next.iter().flatten().count() > 1);
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (at, configuration) in reached.iter().enumerate().rev() {
                let Control::State(state) = configuration.control else { continue };
                let mut next = successors[at].iter().map(|next| next.is_some_and(|it| accepts[it]));
                let now =
                    if self.is_universal[state] { next.all(|it| it) } else { next.any(|it| it) };
                has_grown |= now != std::mem::replace(&mut accepts[at], now);
            }
        }
        Some(Run { accepts: accepts[0], is_interesting })
    }

    fn successors(&self, from: &Configuration) -> impl Iterator<Item = Option<Configuration>> {
        let transitions = match from.control {
            Control::State(state) => self.transitions(state, from.tape[from.head]),
            Control::Accept => &[],
        };
        transitions.iter().map(|&Transition { written, direction, next }| {
            let head = match direction {
                Direction::Left => from.head.checked_sub(1)?,
                Direction::Right => Some(from.head + 1).filter(|&head| head < from.tape.len())?,
            };
            let mut tape = from.tape.clone();
            tape[from.head] = written;
            Some(Configuration { control: next, head, tape })
        })
    }
}

/// A line for each state and symbol: `s0 reads a: (b, right, s1) and (a, left, accept)`.
impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (state, read) in (0..STATES).flat_map(|state| Tape::ALL.map(|read| (state, read))) {
            let spell =
                |it: &Transition| format!("({}, {}, {})", it.written, it.direction, it.next);
            let options: Vec<_> = self.transitions(state, read).iter().map(spell).collect();
            let link = if self.is_universal[state] { " and " } else { " or " };
            writeln!(f, "s{state} reads {read}: {}", options.join(link))?;
        }
        Ok(())
    }
}

impl fmt::Display for Tape {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if *self == Tape::A { "a" } else { "b" })
    }
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if *self == Direction::Left { "left" } else { "right" })
    }
}

impl fmt::Display for Control {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Control::State(state) => write!(f, "s{state}"),
            Control::Accept => f.write_str("accept"),
        }
    }
}
