//! Writes a game as it is made. The benchmark must stay small itself, because a child's peak memory
//! starts from its parent's.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufWriter, Result, Write};

/// The calls must come in this order: `refuter`, `prover`, `automaton`, `step`, `finish`.
pub struct Writer {
    out: BufWriter<File>,
    has_provers: bool,
}

impl Writer {
    pub fn new(path: &str, goal: &str, start: &str) -> Result<Self> {
        let mut out = BufWriter::new(File::create(path)?);
        writeln!(out, "Game(goal: {goal}, start: {start:?}, refuter: {{")?;
        Ok(Writer { out, has_provers: false })
    }

    pub fn refuter(&mut self, name: &str, rules: &[impl AsRef<str>]) -> Result<()> {
        writeln!(self.out, "{name:?}: {:?},", Vec::from_iter(rules.iter().map(AsRef::as_ref)))
    }

    pub fn prover(&mut self, name: &str, rules: &[impl AsRef<str>]) -> Result<()> {
        if !std::mem::replace(&mut self.has_provers, true) {
            writeln!(self.out, "}}, prover: {{")?;
        }
        self.refuter(name, rules)
    }

    pub fn automaton(
        &mut self,
        initial: impl IntoIterator<Item: Display>,
        accepting: impl IntoIterator<Item: Display>,
    ) -> Result<()> {
        let initial = Vec::from_iter(initial.into_iter().map(|state| state.to_string()));
        write!(self.out, "}}, language: Automaton(initial: {initial:?}, accepting: [")?;
        accepting.into_iter().try_for_each(|state| write!(self.out, "\"{state}\", "))?;
        writeln!(self.out, "], transitions: [")
    }

    /// A transition on each of `letters`, which spaces separate.
    pub fn step(
        &mut self,
        source: impl Display,
        letters: &str,
        target: impl Display,
    ) -> Result<()> {
        let mut letters = letters.split(' ');
        letters
            .try_for_each(|letter| writeln!(self.out, "(\"{source}\", {letter:?}, \"{target}\"),"))
    }

    pub fn finish(mut self) -> Result<()> {
        writeln!(self.out, "]))")?;
        self.out.flush()
    }
}
