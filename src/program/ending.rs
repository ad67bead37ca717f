//! How a play of a program ends, in the terms of its source.

use std::fmt;

use indexmap::IndexSet;

use super::code::{Among, ChoiceId, Op, Pc, Program};
use super::eval::{Fault, Holder, Read};
use super::execute::Store;
use crate::game::{Player, counted, listed};

const MOST_VALUES: usize = 8;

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
        format!("`{}`", self.program.quote(self.program.at(self.pc).span))
    }

    pub(super) fn fault(&self, fault: &Fault) -> End {
        let (program, statement) = (self.program, self.statement());
        let what = match fault {
            Fault::Assertion => format!("{statement} fails"),
            Fault::Division => format!("{statement} divides by zero"),
            Fault::NoResult => {
                format!("`{}` ends without a value", program.function_at(self.pc).name)
            }
            Fault::Index { global, index } => {
                let global = &program.globals[*global];
                let cells = counted(global.length.unwrap_or(1), "cell");
                format!("{statement} uses index {index} of `{}`, which has {cells}", global.name)
            }
            Fault::Range { value, declared, of } => {
                let deed = match (*of, &program.at(self.pc).op) {
                    (Holder::Result, _) => format!("returns {value}"),
                    (Holder::Local(local), Op::Call { .. }) => {
                        format!("passes {value} as `{}`", program.locals[local].name)
                    }
                    (Holder::Local(local), _) => {
                        format!("stores {value} in `{}`", program.locals[local].name)
                    }
                    (Holder::Global(global, cell), _) => {
                        format!("stores {value} in `{}`", self.cell_name(global, cell))
                    }
                };
                format!("{statement} {deed}, outside {declared}")
            }
        };
        self.end(Cause::Fault, format!("{what}{}.", self.values(None)))
    }

    pub(super) fn assumption(&self) -> End {
        self.end(Cause::Assumption, format!("{} fails{}.", self.statement(), self.values(None)))
    }

    pub(super) fn no_option(&self, choice: ChoiceId) -> End {
        let site = &self.program.choices[choice.index()];
        let chosen = if let Among::Values { local, .. } = site.among { Some(local) } else { None };
        let sentence = format!("{} has no option{}.", self.statement(), self.values(chosen));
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

    fn cell_name(&self, global: usize, cell: usize) -> String {
        let global = &self.program.globals[global];
        global.length.map_or(global.name.clone(), |_| format!("{}[{cell}]", global.name))
    }

    /// ", with x = 3 and a[1] = 0": what the instruction reads, for every value of `chosen`.
    fn values(&self, chosen: Option<usize>) -> String {
        let (program, mut reads, mut store) = (self.program, IndexSet::new(), self.store.clone());
        let mut read_all = |store: &Store| {
            let mut expressions = program.expressions_at(self.pc).into_iter();
            expressions.all(|expr| program.scope(store).exactly(expr, &mut reads).is_ok());
        };
        match chosen.map(|local| &program.locals[local]) {
            None => read_all(&store),
            Some(local) => (local.declared.low..=local.declared.high).take(64).for_each(|raw| {
                store.slots[local.slot] = raw;
                read_all(&store);
            }),
        }
        reads.retain(|&(read, _)| Some(read) != chosen.map(Read::Local));
        let values = reads.iter().map(|&(read, raw)| match read {
            Read::Local(local) => program.locals[local].holding(raw).to_string(),
            Read::Constant(it) => {
                format!("{} = {}", program.constants[it].name, program.constants[it].value)
            }
            Read::Global(global, cell) => {
                let value = program.globals[global].declared.kind.value(raw);
                format!("{} = {value}", self.cell_name(global, cell))
            }
        });
        if reads.is_empty() {
            String::new()
        } else {
            format!(", with {}", listed(values, MOST_VALUES, "and", "more"))
        }
    }
}
