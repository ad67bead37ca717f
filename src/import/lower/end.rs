//! The token for the end of the input, such as ANTLR's `EOF`, after which nothing can follow.
//!
//! A non-terminal that can derive it means one thing at the end of the word, where the token may
//! stand, and another elsewhere. One that is used in both ways gets a copy for the end.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::rules::{Form, Rules};
use crate::game::{Letter, NonTerminal, Player, Symbol, non_terminals_in};
use crate::import::origins::Part;

/// Stands for the token in the rules until they are resolved. No alphabet gets this large.
pub(super) fn marker() -> Symbol {
    Symbol::Letter(Letter::new(u32::MAX as usize))
}

struct Resolver<'r> {
    rules: &'r mut Rules,
    name: &'r dyn Fn(NonTerminal) -> String,
    /// For each non-terminal, whether it can derive the token, and whether a word of no other.
    holds_end: Vec<bool>,
    can_vanish: Vec<bool>,
}

/// Puts `letter` in the place of each marker that can end a word from `start`, and lets the others
/// derive no word. Gives the start of the new rules.
pub(super) fn resolve(
    rules: &mut Rules,
    start: NonTerminal,
    (token, letter): (&str, Option<Letter>),
    name: &dyn Fn(NonTerminal) -> String,
) -> NonTerminal {
    let holds_end = least_set(rules, |rule, is_in| rule.iter().any(is_in));
    let can_vanish = least_set(rules, |rule, is_in| rule.iter().all(is_in));
    let mut resolver = Resolver { rules, name, holds_end, can_vanish };
    let is_inner = resolver.inner(start);
    let mut finals = IndexMap::<_, _, FxBuildHasher>::default();
    let start = resolver.final_copy(start, &is_inner, &mut finals);
    let mut next = 0;
    while let Some((&x, &copy)) = finals.get_index(next) {
        let mut forms = Vec::new();
        for (index, rule) in resolver.rules.of(x).to_vec().into_iter().enumerate() {
            let mut ways = Vec::new();
            for length in resolver.lengths(&rule) {
                let mut form = rule[..length].to_vec();
                match form.pop() {
                    Some(last) if last == marker() => form.extend(letter.map(Symbol::Letter)),
                    Some(Symbol::NonTerminal(y)) => {
                        let copy = resolver.final_copy(y, &is_inner, &mut finals);
                        form.push(Symbol::NonTerminal(copy));
                    }
                    last => form.extend(last),
                }
                ways.push(form);
            }
            forms.push(resolver.one_of(ways, x, index));
        }
        resolver.rules.definition_mut(copy).rules = forms;
        next += 1;
    }
    block_markers(rules, start, token);
    start
}

/// The least set of non-terminals that has each one with a rule that `is_enough`, given which of
/// its symbols are the marker or in the set.
fn least_set(
    rules: &Rules,
    is_enough: impl Fn(&[Symbol], &mut dyn FnMut(&Symbol) -> bool) -> bool,
) -> Vec<bool> {
    let mut users = vec![Vec::new(); rules.len()];
    let mut pending = Vec::new();
    for x in (0..rules.len()).map(NonTerminal::new) {
        for (index, rule) in rules.of(x).iter().enumerate() {
            non_terminals_in(rule).for_each(|y| users[y.index()].push((x, index)));
            pending.push((x, index));
        }
    }
    let mut set = vec![false; rules.len()];
    while let Some((x, index)) = pending.pop() {
        if !set[x.index()] && is_enough(&rules.of(x)[index], &mut |&symbol| is_in(&set, symbol)) {
            set[x.index()] = true;
            pending.append(&mut users[x.index()]);
        }
    }
    set
}

fn is_in(set: &[bool], symbol: Symbol) -> bool {
    symbol.non_terminal().map_or(symbol == marker(), |x| set[x.index()])
}

impl Resolver<'_> {
    /// The lengths of the parts of `rule` that can end the word: all of it, and each part whose
    /// last symbol can derive the token, if what follows can vanish.
    fn lengths(&self, rule: &[Symbol]) -> Vec<usize> {
        let vanishing = rule.iter().rev().take_while(|&&it| is_in(&self.can_vanish, it)).count();
        let shorter = ((rule.len() - vanishing).max(1)..rule.len())
            .filter(|&length| is_in(&self.holds_end, rule[length - 1]));
        shorter.chain([rule.len()]).collect()
    }

    /// For each non-terminal, whether it can stand before the end of a word from `start`.
    fn inner(&self, start: NonTerminal) -> Vec<bool> {
        let mut seen = [false, true].map(|_| vec![false; self.rules.len()]);
        let mut pending = vec![(start, false)];
        while let Some((x, is_inner)) = pending.pop() {
            if !std::mem::replace(&mut seen[usize::from(is_inner)][x.index()], true) {
                for rule in self.rules.of(x) {
                    let before_last = &rule[..rule.len().saturating_sub(1)];
                    pending.extend(non_terminals_in(before_last).map(|y| (y, true)));
                    let lengths = self.lengths(rule).into_iter().filter(|&length| length > 0);
                    let lasts = lengths.filter_map(|length| rule[length - 1].non_terminal());
                    pending.extend(lasts.map(|y| (y, is_inner)));
                }
            }
        }
        let [_, is_inner] = seen;
        is_inner
    }

    /// What stands for `x` at the end of the word. `finals` collects those that need new rules.
    fn final_copy(
        &mut self,
        x: NonTerminal,
        is_inner: &[bool],
        finals: &mut IndexMap<NonTerminal, NonTerminal, FxBuildHasher>,
    ) -> NonTerminal {
        if !self.holds_end[x.index()] {
            return x;
        }
        *finals.entry(x).or_insert_with(|| {
            let parts = (0..self.rules.of(x).len()).map(|rule| self.rules.origins.part(x, rule));
            if is_inner[x.index()] { self.helper(x, parts.collect()) } else { x }
        })
    }

    /// A form that derives what any of `ways` does, which come from one rule of `x`.
    fn one_of(&mut self, mut ways: Vec<Form>, x: NonTerminal, rule: usize) -> Form {
        if ways.len() == 1 {
            return ways.remove(0);
        }
        let choice = self.helper(x, vec![self.rules.origins.part(x, rule)]);
        vec![self.rules.set(choice, ways)]
    }

    fn helper(&mut self, x: NonTerminal, parts: Vec<Part>) -> NonTerminal {
        let text = self.rules.origins.helper(x).map(|it| it.text.clone());
        let owner = self.rules.definition(x).owner;
        self.rules.helper(&text.unwrap_or_else(|| (self.name)(x)), owner, parts)
    }
}

/// The markers that are left stand before the end, where they derive no word.
fn block_markers(rules: &mut Rules, start: NonTerminal, token: &str) {
    let mut blocked = None;
    for x in (0..rules.len()).map(NonTerminal::new) {
        if rules.of(x).iter().flatten().any(|&symbol| symbol == marker()) {
            let blocked = *blocked.get_or_insert_with(|| {
                let helper =
                    rules.helper(token, Player::Refuter, vec![rules.origins.unwritten(start)]);
                rules.set(helper, Vec::new())
            });
            let symbols = rules.definition_mut(x).rules.iter_mut().flatten();
            symbols.filter(|symbol| **symbol == marker()).for_each(|symbol| *symbol = blocked);
        }
    }
}
