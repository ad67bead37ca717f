//! Repetitions as rules.
//!
//! `x*` is `ε | x x*`, so that its owner decides anew after each `x`. A count is halved, as in
//! `x{0,100} → ε | x{0,50} x{0,50}`, and so takes a number of helpers that is logarithmic in it.

use rustc_hash::FxHashMap;

use super::rules::{Form, Rules};
use crate::format::limits::Exceeded;
use crate::game::{NonTerminal, Player, Symbol};
use crate::import::origins::Part;
use crate::import::tree::Counts;

/// Up to here a bound counts down one by one, which is easier to read.
const LONGEST_CHAIN: usize = 16;
/// Up to this many symbols, an exact count is written out.
const LONGEST_ROW: usize = 16;

pub(super) struct Repetition<'r> {
    pub(super) rules: &'r mut Rules,
    /// What is repeated, and its text.
    pub(super) body: Form,
    pub(super) text: String,
    pub(super) owner: Player,
    pub(super) part: Part,
    /// Whether the other player may move within the body. Then halving a bound would make the
    /// owner decide before she has seen those moves.
    pub(super) is_contested: bool,
    /// The helpers for `{m,n}` so far.
    pub(super) made: FxHashMap<(usize, usize), Symbol>,
}

impl Repetition<'_> {
    /// Appends the symbols for the repetition that is written as `whole`.
    pub(super) fn lower(
        mut self,
        whole: &str,
        (least, most): Counts,
        form: &mut Form,
    ) -> Result<(), Exceeded> {
        if most == Some(least) && self.is_short(least) {
            form.extend(self.body.repeat(least));
            return Ok(());
        }
        let spare = most.map(|most| most - least);
        if self.is_contested {
            // From below, so that the recursion stays shallow.
            for count in 1..spare.unwrap_or(0) {
                self.at_most(count);
                self.rules.size.check()?;
            }
        }
        let x = self.helper(whole);
        let rules = match (least, spare) {
            (0, None) => self.star_rules(x),
            (0, Some(spare)) => self.at_most_rules(spare),
            (_, Some(0)) => vec![self.halves(least)],
            (_, Some(spare)) => vec![[self.exactly(least), vec![self.at_most(spare)]].concat()],
            (_, None) => {
                let star = self.helper(&format!("{}*", self.text));
                let star = self.rules.set(star, self.star_rules(star));
                vec![[self.exactly(least), vec![star]].concat()]
            }
        };
        form.push(self.rules.set(x, rules));
        Ok(())
    }

    fn helper(&mut self, text: &str) -> NonTerminal {
        self.rules.helper(text, self.owner, vec![self.part.clone()])
    }

    fn is_short(&self, count: usize) -> bool {
        count <= 1 || count.saturating_mul(self.body.len()) <= LONGEST_ROW
    }

    fn star_rules(&self, star: NonTerminal) -> Vec<Form> {
        vec![Vec::new(), [&self.body[..], &[Symbol::NonTerminal(star)]].concat()]
    }

    fn made(
        &mut self,
        counts: (usize, usize),
        rules: impl FnOnce(&mut Self) -> Vec<Form>,
    ) -> Symbol {
        if let Some(&symbol) = self.made.get(&counts) {
            return symbol;
        }
        let x = self.helper(&match counts {
            (0, 1) => format!("{}?", self.text),
            (0, most) => format!("{}{{0,{most}}}", self.text),
            (count, _) => format!("{}{{{count}}}", self.text),
        });
        let rules = rules(self);
        *self.made.entry(counts).or_insert(self.rules.set(x, rules))
    }

    fn exactly(&mut self, count: usize) -> Form {
        match self.is_short(count) {
            true => self.body.repeat(count),
            false => vec![self.made((count, count), |this| vec![this.halves(count)])],
        }
    }

    fn halves(&mut self, count: usize) -> Form {
        [self.exactly(count - count / 2), self.exactly(count / 2)].concat()
    }

    fn at_most(&mut self, most: usize) -> Symbol {
        self.made((0, most), |this| this.at_most_rules(most))
    }

    fn at_most_rules(&mut self, most: usize) -> Vec<Form> {
        let some = match most {
            1 => self.body.clone(),
            _ if most <= LONGEST_CHAIN || self.is_contested => {
                [self.body.clone(), vec![self.at_most(most - 1)]].concat()
            }
            _ => vec![self.at_most(most - most / 2), self.at_most(most / 2)],
        };
        vec![Vec::new(), some]
    }
}
