//! How a play of a program ends, in the terms of its source.

use std::fmt;

use super::code::{Array, ChoiceId, ChoiceSite, Expr, Op, Pc, Program, Target};
use super::eval::{Read, Reads};
use super::execute::Store;
use super::halt::{Fault, Halt, Holder};
use super::pure::Calls;
use super::syntax::Item;
use crate::budget::Budget;
use crate::format::diagnostic::clip;
use crate::game::spelling::printable;
use crate::game::{Player, counted, listed};

const MOST_VALUES: usize = 8;
/// For the calls in a `where` that are made again to tell what it reads.
const STEPS_TO_TELL: u64 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// A failed `assert`, or one of the other things that make refuter win at once.
    Fault,
    /// A failed `assume`.
    Assumption,
    NoOption(Player),
    /// `main` has returned, with a word inside the language or outside it.
    Returned {
        is_inside: bool,
    },
    /// A loop or a recursion without choices.
    Endless,
}

/// It displays as one sentence, with the values that matter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct End {
    pub(crate) line: usize,
    pub(crate) cause: Cause,
    sentence: String,
}

impl End {
    pub(crate) fn winner(&self) -> Player {
        match self.cause {
            Cause::Fault | Cause::Returned { is_inside: false } => Player::Refuter,
            Cause::NoOption(player) => player.opponent(),
            _ => Player::Prover,
        }
    }

    pub(crate) fn is_endless(&self) -> bool {
        self.cause == Cause::Endless
    }
}

impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence)
    }
}

/// The instruction at which a play ends, and the memory that it has seen.
pub(super) struct Scene<'a> {
    pub(super) program: &'a Program,
    pub(super) pc: Pc,
    pub(super) store: &'a Store,
}

impl Scene<'_> {
    fn end(&self, cause: Cause, sentence: String) -> End {
        End { line: self.program.at(self.pc).line, cause, sentence }
    }

    fn statement(&self) -> String {
        let instruction = self.program.at(self.pc);
        format!("`{}`", self.program.quote(instruction.message.map_or(instruction.span, |it| it.0)))
    }

    /// The end at an instruction that has halted.
    pub(super) fn halt(&self, halt: &Halt) -> End {
        let statement = self.statement();
        match (halt, &self.program.at(self.pc).op) {
            (Halt::Fault(fault), _) => self.end(Cause::Fault, format!("{}.", self.fault(fault))),
            (Halt::Excused, Op::Assume(_)) => {
                self.end(Cause::Assumption, format!("{}.", self.failure()))
            }
            (Halt::Excused, _) => self
                .end(Cause::Assumption, format!("An `assume` fails in a call from {statement}.")),
            _ => self.end(Cause::Endless, format!("A call from {statement} never returns.")),
        }
    }

    /// The end at the first condition of the formulas that has no value.
    pub(super) fn halt_in_condition(&self, halt: &Halt, condition: usize) -> End {
        let condition = &self.program.conditions[condition];
        let subject = format!("condition `{}`", clip(&condition.text));
        let (cause, sentence) = match halt {
            Halt::Fault(fault) => {
                let values = self.values_of(&[&condition.test], None);
                (Cause::Fault, format!("The {}.", self.fault_of(&subject, fault, &values)))
            }
            Halt::Excused => (Cause::Assumption, format!("An `assume` fails in the {subject}.")),
            _ => (Cause::Endless, format!("A call from the {subject} never returns.")),
        };
        self.end(cause, sentence)
    }

    /// Of an `assert` or an `assume`.
    fn failure(&self) -> String {
        let message = self.program.at(self.pc).message.map(|it| it.1.of(self.program.text()));
        let message = message
            .map_or(String::new(), |it| format!(": {}", printable(it.trim_end_matches('.'))));
        format!("{} fails{}{message}", self.statement(), self.values(None))
    }

    fn fault(&self, fault: &Fault) -> String {
        self.fault_of(&self.statement(), fault, &self.values(None))
    }

    fn fault_of(&self, subject: &str, fault: &Fault, values: &str) -> String {
        let program = self.program;
        let what = match *fault {
            Fault::Assertion => return self.failure(),
            Fault::Division => "divides by zero".to_owned(),
            Fault::NegativeShift => "shifts by a negative number".to_owned(),
            Fault::Unmatched => "has no arm that fits".to_owned(),
            Fault::NoResult => {
                return format!("`{}` ends without a value", program.function_at(self.pc).name);
            }
            Fault::Index { array, dimension, ref index } => {
                let (name, shape) = (program.array_name(array), program.shape(array));
                let parts = counted(
                    shape[dimension],
                    if dimension + 1 < shape.len() { "row" } else { "cell" },
                );
                format!(
                    "uses index {index} of `{name}{}`, which has {parts}",
                    "[…]".repeat(dimension)
                )
            }
            Fault::Range { ref value, declared, of } => {
                let deed = match (of, &program.at(self.pc).op) {
                    (Holder::Result, _) => format!("returns {value}"),
                    (Holder::Local(local), Op::Assign(..) | Op::AssignAll(_) | Op::Receive(_)) => {
                        format!("stores {value} in `{}`", program.locals[local].name)
                    }
                    (Holder::Local(local), _) => {
                        format!("passes {value} as `{}`", program.locals[local].name)
                    }
                    (Holder::Global(global, cell), _) => {
                        format!(
                            "stores {value} in `{}`",
                            program.cell_name(Array::Global(global), cell)
                        )
                    }
                };
                format!("{deed}, outside {declared}")
            }
            Fault::Forbidden { item, .. } => {
                let Item::Never(never) = program.items[item] else {
                    unreachable!("it is a `never`")
                };
                let regex = program.quote(never.regex);
                format!("completes the forbidden \"{regex}\"")
            }
            Fault::InCall { pc, ref slots, ref fault } => {
                let store = Store {
                    world: self.store.world.clone(),
                    slots: slots.clone(),
                    ..Store::default()
                };
                let (inner, line) =
                    (Scene { program, pc, store: &store }.fault(fault), program.at(pc).line);
                return format!("{subject} makes a call in which, on line {line}, {inner}");
            }
        };
        format!("{subject} {what}{values}")
    }

    pub(super) fn no_option(&self, choice: ChoiceId) -> End {
        let site = &self.program.choices[choice.index()];
        let sentence = format!("{} has no option{}.", self.statement(), self.values(Some(site)));
        self.end(Cause::NoOption(site.player), sentence)
    }

    pub(super) fn returned(&self) -> End {
        let (program, is_inside) = (self.program, self.program.accepts(&self.store.world));
        let verdict = program.language().map_or(String::new(), |language| {
            let regex = program.quote(language.regex);
            let avoids = language.keyword.of(program.text()) == "avoid";
            let relation = match (avoids, is_inside) {
                (false, true) => "are in the language",
                (false, false) => "are outside the language",
                (true, true) => "avoid",
                (true, false) => "match the forbidden",
            };
            format!(", and the events {relation} \"{regex}\"")
        });
        self.end(Cause::Returned { is_inside }, format!("`main` returns{verdict}."))
    }

    pub(super) fn endless(&self) -> End {
        self.end(
            Cause::Endless,
            "The program repeats itself for ever, without a choice.".to_owned(),
        )
    }

    fn values(&self, choice: Option<&ChoiceSite>) -> String {
        self.values_of(&self.program.expressions_at(self.pc), choice)
    }

    /// ", with x = 3 and a[1] = 0": what is read, for the first options if there is a `choice`.
    fn values_of(&self, expressions: &[&Expr], choice: Option<&ChoiceSite>) -> String {
        let (program, mut reads, mut store) = (self.program, Reads::new(), self.store.clone());
        let mut meter = Budget::new().with_steps(STEPS_TO_TELL).meter();
        let calls = Calls::new(program, &mut meter);
        let options = choice.map_or(0..=0, |site| site.options.low..=site.options.high);
        for option in options.take(64) {
            choice.inspect(|site| {
                _ = program.assign(site, option, &mut store, &mut Default::default())
            });
            _ = calls.exactly(&store.world, store.locals(), |scope| {
                expressions.iter().try_for_each(|expr| scope.exactly(expr, &mut reads).map(drop))
            });
        }
        let is_chosen = |read: Read| {
            choice.into_iter().flat_map(ChoiceSite::picked).any(|picked| {
                match (&picked.target, read) {
                    (&Target::Local(local), Read::Local(other)) => local == other,
                    (target, Read::Cell(Array::Global(global), _)) => {
                        target.global() == Some(global)
                    }
                    _ => false,
                }
            })
        };
        let values = reads.iter().filter(|it| !is_chosen(it.0)).filter_map(|&(read, raw)| {
            let (name, kind) = match read {
                Read::Local(it) => {
                    (program.locals[it].name.clone(), program.locals[it].declared.kind)
                }
                Read::Constant(it) => {
                    (program.constants[it].name.clone(), program.constants[it].kind)
                }
                Read::Cell(array, cell) => {
                    (program.cell_name(array, cell), program.cell_type(array).kind)
                }
            };
            (!name.is_empty()).then(|| format!("{name} = {}", program.spell(kind, raw)))
        });
        let values = Vec::from_iter(values);
        if values.is_empty() {
            String::new()
        } else {
            format!(", with {}", listed(values.into_iter(), MOST_VALUES, "and", "more"))
        }
    }
}
