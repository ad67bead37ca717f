//! Which part of `ensure` a trace breaks, and how.

use super::goal::{quoted, requirement, trace};
use super::overview::Text;
use crate::analysis::PlayTrace;
use crate::board::{Board, Turn};
use crate::budget::{Budget, Exhausted, Meter};
use crate::game::capitalised;
use crate::game::ensure::{Atom, Ltl};
use crate::game::ltl::Connective;
use crate::omega::{self, Lasso};

pub(crate) struct Breach {
    /// The smallest part of a formula, in backticks, or the kind of automaton.
    pub(crate) part: String,
    /// A sentence. It may refer to the mark in `word`, or else to the move with `ply`.
    pub(super) how: String,
    /// The trace, if its events show what goes wrong.
    pub(crate) word: Option<Text>,
    /// Of the move at which it goes wrong, if there is one such move since the turn.
    pub(crate) ply: Option<usize>,
}

impl Breach {
    /// `played` is the trace of a play through `turn`. `None` if it meets the board's `ensure`.
    pub(crate) fn of(
        board: &dyn Board,
        played: &PlayTrace,
        turn: &Turn,
        budget: &Budget,
    ) -> Result<Option<Self>, Exhausted> {
        let (lasso, meter) = (played.lasso(), &mut budget.meter());
        let Some(ensure) = board.ensure() else { return Ok(None) };
        let Some(omega::Breach { requirement: at, part, moment }) = lasso.breach(ensure, meter)?
        else {
            return Ok(None);
        };
        // `G F x` fails by what the loop lacks, and at no single moment.
        let is_recurrence =
            matches!(&part, Some(Ltl::Globally(it)) if matches!(**it, Ltl::Finally(_)));
        let moment = moment.filter(|_| !is_recurrence);
        let word = trace(turn, lasso, moment);
        let ply = moment.and_then(|it| played.ply_of(it)).filter(|&ply| ply >= turn.ply());
        let when = match (moment, &word, ply) {
            (None, ..) => "",
            (Some(_), Some(_), _) => "at the mark, ",
            (Some(_), None, Some(_)) => "at the marked move, ",
            (Some(_), None, None) => "before the first move, ",
        };
        let whole = requirement(&ensure.requirements[at]);
        let (part, how) = match &part {
            Some(part @ Ltl::Finally(it)) if **it == Ltl::Atom(Atom::Ended) => {
                (quoted(turn, part), "it never ends".to_owned())
            }
            Some(part) => (quoted(turn, part), Falsity { lasso, turn }.at(part, 0, when, meter)?),
            None if moment.is_some() => (whole, format!("{when}it has no transition")),
            None => (whole, "it does not accept this trace".to_owned()),
        };
        Ok(Some(Breach { part, how: format!("{}.", capitalised(how)), word, ply }))
    }
}

/// Says why formulas are false on one trace.
struct Falsity<'a> {
    lasso: Lasso<'a>,
    turn: &'a Turn,
}

impl Falsity<'_> {
    /// `formula` is false at the moment `at`. `when` names the first moment at which a `G` fails.
    fn at(
        &self,
        formula: &Ltl,
        at: usize,
        when: &str,
        meter: &mut Meter,
    ) -> Result<String, Exhausted> {
        let name = |it: &Ltl| quoted(self.turn, it);
        Ok(match formula {
            Ltl::Not(it) if **it == Ltl::Atom(Atom::Idle) => "the play falls silent".to_owned(),
            Ltl::Not(it) if **it == Ltl::Atom(Atom::Ended) => "the play ends".to_owned(),
            Ltl::Not(it) => format!("{} {}", name(it), verb(it)),
            Ltl::Finally(it) => match &**it {
                Ltl::Atom(Atom::Ended) => "the play never ends".to_owned(),
                Ltl::Not(it) => format!("{} holds for ever", name(it)),
                Ltl::Globally(it) if let Ltl::Not(it) = &**it => {
                    format!("{} {} again and again", name(it), verb(it))
                }
                Ltl::Globally(it) => format!("{} fails again and again", name(it)),
                it => format!("{} never {}", name(it), verb(it)),
            },
            Ltl::Globally(it) if let Ltl::Finally(it) = &**it => {
                format!("{} never {} in the loop", name(it), verb(it))
            }
            Ltl::Globally(body) => {
                let truth = self.lasso.truth(body, meter)?;
                let first = self.later(at).find(|&it| !truth[it]).unwrap_or(at);
                let when = if when.is_empty() { "at some moment, " } else { when };
                format!("{when}{}", self.at(body, first, "", meter)?)
            }
            Ltl::Next(it) => {
                let next = self.later(at).nth(1).unwrap_or(at);
                format!("one moment later {}", self.at(it, next, when, meter)?)
            }
            Ltl::And(parts) => {
                for part in parts.iter() {
                    if !self.lasso.truth(part, meter)?[at] {
                        return self.at(part, at, when, meter);
                    }
                }
                unreachable!("a false conjunction has a false part")
            }
            Ltl::Or(parts) if parts.len() <= 3 => {
                let each = parts.iter().map(|part| self.at(part, at, "", meter));
                each.collect::<Result<Vec<_>, _>>()?.join(", and ")
            }
            Ltl::Binary(Connective::Implies, sides)
                if sides[1] == Ltl::Finally(Ltl::Not(sides[0].clone().into()).into()) =>
            {
                format!("{} is true, and it stays true for ever", name(&sides[0]))
            }
            Ltl::Binary(Connective::Implies, sides) => {
                let (premise, conclusion) = (&sides[0], self.at(&sides[1], at, when, meter)?);
                let since =
                    if matches!(sides[1], Ltl::Finally(_)) { "and from then on" } else { "but" };
                format!("{} {}, {since} {conclusion}", name(premise), verb(premise))
            }
            Ltl::Binary(Connective::Until | Connective::WeakUntil, sides) => {
                let (truth, [kept, awaited]) = (self.lasso.truth(&sides[0], meter)?, &**sides);
                match self.later(at).all(|it| truth[it]) {
                    true => format!("{} never {}", name(awaited), verb(awaited)),
                    false => {
                        format!("{} fails before {} {}", name(kept), name(awaited), verb(awaited))
                    }
                }
            }
            Ltl::Atom(Atom::Letter(_)) => format!("{} does not come", name(formula)),
            _ => format!("{} is false", name(formula)),
        })
    }

    /// The moments from `at` on, with one whole lap of the loop.
    fn later(&self, at: usize) -> impl Iterator<Item = usize> + use<> {
        let (start, end) = (self.lasso.stem.len(), self.lasso.stem.len() + self.lasso.cycle.len());
        (at..end).chain(start..end)
    }
}

fn verb(formula: &Ltl) -> &'static str {
    if matches!(formula, Ltl::Atom(Atom::Letter(_))) { "comes" } else { "holds" }
}
