//! Rewrites any formula as a Boolean combination of recurrences and their negations, by the rules of
//! Esparza, Rubio and Sickert (2022). Most goals are of that form already.

use rustc_hash::FxHashMap;

use super::table::{Formula, Formulas, Node, Wait};
use crate::budget::{Exhausted, Meter};

/// Each level past the formula's own nesting doubles the result, so this is never within reach.
const DEEPEST: usize = 700;
const STEPS_PER_REWRITE: usize = 200;

pub(super) fn normalise(
    formulas: &mut Formulas,
    formula: Formula,
    meter: &mut Meter,
) -> Result<Formula, Exhausted> {
    Normaliser { formulas, meter, known: FxHashMap::default(), depth: 0 }.to(Form::Normal, formula)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Form {
    Normal,
    /// No strong wait lies in a weak one, except within limits.
    StrongOutside,
}

struct Normaliser<'a> {
    formulas: &'a mut Formulas,
    meter: &'a mut Meter,
    known: FxHashMap<(Form, Formula), Formula>,
    depth: usize,
}

type Rewritten = Result<Formula, Exhausted>;

impl Normaliser<'_> {
    fn to(&mut self, form: Form, x: Formula) -> Rewritten {
        if let Some(&known) = self.known.get(&(form, x)) {
            return Ok(known);
        }
        if self.depth > DEEPEST {
            return Err(Exhausted::Work);
        }
        self.meter.spend(STEPS_PER_REWRITE)?;
        self.depth += 1;
        let result = match form {
            Form::Normal => self.normal(x)?,
            Form::StrongOutside => self.strong_outside(x)?,
        };
        self.depth -= 1;
        self.known.insert((form, x), result);
        Ok(result)
    }

    fn operands_to(&mut self, form: Form, x: Formula) -> Rewritten {
        let operands = self.formulas.operands(x).into_iter().map(|operand| self.to(form, operand));
        let operands = operands.collect::<Result<_, _>>()?;
        Ok(self.formulas.rebuild(x, operands))
    }

    fn normal(&mut self, x: Formula) -> Rewritten {
        let Node::Wait(wait) = *self.formulas.node(x) else {
            return self.operands_to(Form::Normal, x);
        };
        if self.formulas.is_recurrence(x) || self.formulas.is_recurrence(!x) {
            return Ok(x);
        }
        let is_limit = self.formulas.is_limit(x);
        if wait.is_strong == is_limit {
            return Ok(!self.to(Form::Normal, !x)?);
        }
        let is_inner = |it| is_inner_limit(self.formulas, x, it);
        let mut inside = self.formulas.subformulas(x, is_inner).into_iter();
        let simpler = match inside.rfind(|&it| is_inner(it)) {
            // x[limit] = limit & x[true] | x[false]
            Some(limit) => {
                let with = self.replace(x, limit, Formula::TRUE)?;
                let without = self.replace(x, limit, Formula::FALSE)?;
                self.cases(limit, with, without)
            }
            None if is_limit => self.recurring(wait.right)?,
            None => self.to(Form::StrongOutside, x)?,
        };
        self.to(Form::Normal, simpler)
    }

    /// G F x[l W r] = F G l & G F x[true] | G F x[l U r]
    fn recurring(&mut self, x: Formula) -> Rewritten {
        let (inner, wait) = self.outermost(x, false).expect("`G F` of a guarantee is normal");
        let strong = self.formulas.waiting(Wait { is_strong: true, ..wait });
        let (with, without) =
            (self.replace(x, inner, Formula::TRUE)?, self.replace(x, inner, strong)?);
        let persists = !self.infinitely_often(ending(!wait));
        let (with, without) = (self.infinitely_often(with), self.infinitely_often(without));
        Ok(self.cases(persists, with, without))
    }

    fn strong_outside(&mut self, x: Formula) -> Rewritten {
        let Some((inner, inner_wait)) = self.outermost(x, true) else { return Ok(x) };
        let Some(wait) = self.formulas.wait(x).filter(|wait| !wait.is_strong) else {
            return self.operands_to(Form::StrongOutside, x);
        };
        let simpler = if let Some(body) = self.formulas.under_globally(x) {
            // G x[l U r] = G F r & G x[l W r] | x U G x[false]
            let weak = self.formulas.waiting(Wait { is_strong: false, ..inner_wait });
            let (with, right) =
                (self.replace(x, inner, weak)?, self.replace(x, inner, Formula::FALSE)?);
            let without =
                self.formulas.waiting(Wait { is_until: true, is_strong: true, left: body, right });
            let recurs = self.infinitely_often(ending(inner_wait));
            self.cases(recurs, with, without)
        } else {
            // l W r = l U r | G l
            let ends = self.formulas.waiting(Wait { is_strong: true, ..wait });
            let goes_on = self.formulas.globally(!ending(!wait));
            self.formulas.or([ends, goes_on])
        };
        self.to(Form::StrongOutside, simpler)
    }

    /// A strong or weak wait in `x` that lies in no other such wait, and in no limit.
    fn outermost(&self, x: Formula, is_strong: bool) -> Option<(Formula, Wait)> {
        let is_limit = |it| self.formulas.is_limit(it);
        let inside = self.formulas.subformulas(x, is_limit).into_iter().filter(|&it| !is_limit(it));
        let mut waits = inside.filter_map(|it| Some((it, self.formulas.wait(it)?)));
        waits.rfind(|(_, wait)| wait.is_strong == is_strong)
    }

    /// `x` with `new` for `old`, except within the limits that lie in `x`.
    fn replace(&mut self, x: Formula, old: Formula, new: Formula) -> Rewritten {
        let mut images = FxHashMap::from_iter([(old, new)]);
        for part in self.formulas.subformulas(x, |it| is_inner_limit(self.formulas, x, it)) {
            self.meter.spend(STEPS_PER_REWRITE)?;
            let operands = self.formulas.operands(part);
            if !is_inner_limit(self.formulas, x, part)
                && operands.iter().any(|it| images.contains_key(it))
            {
                let operands = operands.iter().map(|it| *images.get(it).unwrap_or(it)).collect();
                images.insert(part, self.formulas.rebuild(part, operands));
            }
        }
        Ok(images.get(&x).copied().unwrap_or(x))
    }

    fn infinitely_often(&mut self, x: Formula) -> Formula {
        let eventually = self.formulas.finally(x);
        self.formulas.globally(eventually)
    }

    /// `limit & with | without`.
    fn cases(&mut self, limit: Formula, with: Formula, without: Formula) -> Formula {
        let with = self.formulas.and([limit, with]);
        self.formulas.or([with, without])
    }
}

fn is_inner_limit(formulas: &Formulas, whole: Formula, part: Formula) -> bool {
    part != whole && formulas.is_limit(part) && formulas.wait(part).is_some()
}

/// What ends a strong wait.
fn ending(wait: Wait) -> Formula {
    if wait.is_until { wait.right } else { wait.left }
}
