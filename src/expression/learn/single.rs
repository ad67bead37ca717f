//! Code with one expression in it that suits every sample, found by trying them in order of cost.
//!
//! Expressions are compared on a few of the samples. One that suits those but not all adds the
//! sample that it fails on, and the search starts again.

use super::sample::{Sample, evidence, spread};
use crate::budget::{Exhausted, Meter};
use crate::expression::code::{COST_OF_A_LOOP, Code, Rule};
use crate::expression::enumerate::{Terms, Truths, each_comparison};
use crate::expression::row::Row;
use crate::expression::scope::{Scope, operands};
use crate::expression::term::Term;
use crate::program::Type;
use crate::program::syntax::Operator::{Add, Multiply, Subtract};

const FIRST_PROBES: usize = 12;
const STEPS_PER_CHECK: usize = 12;
/// An unusual expression may cost this much more than the evidence for it.
const LEEWAY: usize = 5;
/// The cost of `x * 2`, which needs no evidence.
const EVERYDAY: usize = 10;
/// The cost of `(x + y) % z`. Dearer terms are too many to list.
const TWO_OPERATORS: usize = 17;
/// A loop is looked for only if it would count through at most this many values.
const LONGEST_LOOP: i64 = 16;

/// Calls `find` with ever more probes, until what it finds suits all samples.
fn refined(
    samples: &[Sample],
    declared: Type,
    meter: &mut Meter,
    mut find: impl FnMut(&[&Sample], &mut Meter) -> Result<Option<Code>, Exhausted>,
) -> Result<Option<Code>, Exhausted> {
    let mut probes: Vec<_> = spread(samples, FIRST_PROBES).collect();
    while let Some(code) = find(&probes, meter)? {
        meter.spend(STEPS_PER_CHECK * samples.len())?;
        match samples.iter().find(|it| !it.allows(code.value(&it.row, declared))) {
            Some(failed) if probes.iter().any(|&it| std::ptr::eq(it, failed)) => break,
            Some(failed) => probes.push(failed),
            None => return Ok(Some(code)),
        }
    }
    Ok(None)
}

fn rows(probes: &[&Sample]) -> Vec<Row> {
    probes.iter().map(|it| it.row.clone()).collect()
}

/// The cheapest term with about two operators that costs less than `bound`.
pub(super) fn term(
    scope: &Scope,
    readings: &[Term],
    samples: &[Sample],
    bound: usize,
    meter: &mut Meter,
) -> Result<Option<Code>, Exhausted> {
    let (operands, affordable) = (operands(readings, Term::is_number), LEEWAY + evidence(samples));
    let dearest = affordable.clamp(EVERYDAY, TWO_OPERATORS).min(bound - 1);
    refined(samples, Type::ANY, meter, |probes, meter| {
        let mut found = None;
        Terms::each(scope, &operands, &rows(probes), dearest, meter, &mut |terms, number, _| {
            if (0..probes.len()).all(|at| probes[at].allows(terms.value(number, at))) {
                let is_credible = |it: &Term| it.is_everyday() || it.cost() <= affordable;
                found = Some(terms.term(number)).filter(is_credible);
            }
            Ok(found.is_some())
        })?;
        Ok(found.map(Code::from))
    })
}

/// A longer term: one of those, with one more operator and operand. These are tested without being
/// kept, which is many times quicker.
pub(super) fn longer_term(
    scope: &Scope,
    readings: &[Term],
    samples: &[Sample],
    bound: usize,
    meter: &mut Meter,
) -> Result<Option<Code>, Exhausted> {
    let (operands, operators) = (operands(readings, Term::is_number), scope.operators());
    let dearest = (LEEWAY + evidence(samples)).min(bound - 1);
    refined(samples, Type::ANY, meter, |probes, meter| {
        let (rows, mut found) = (rows(probes), None);
        let valued =
            |outer| (outer, Vec::from_iter(rows.iter().map(|row| Term::value(outer, row))));
        let outers = Vec::from_iter(operands.iter().chain(&scope.numbers).map(valued));
        let dearest_inner = dearest.saturating_sub(LEEWAY).min(TWO_OPERATORS);
        Terms::each(scope, &operands, &rows, dearest_inner, meter, &mut |terms, inner, meter| {
            meter.spend(2 * outers.len() * operators.len())?;
            for (outer, values) in &outers {
                for (&operator, is_left) in
                    operators.iter().flat_map(|it| [(it, false), (it, true)])
                {
                    let value = |at| {
                        let (inner, outer) = (terms.value(inner, at)?, values[at]?);
                        if is_left {
                            operator.apply(outer, inner)
                        } else {
                            operator.apply(inner, outer)
                        }
                    };
                    if (0..probes.len()).all(|at| probes[at].allows(value(at))) {
                        let inner = terms.term(inner);
                        let (left, right) =
                            if is_left { (*outer, &inner) } else { (&inner, *outer) };
                        let term = Term::binary(left, operator, right);
                        found = found
                            .take()
                            .into_iter()
                            .chain([term].into_iter().filter(|it| it.cost() <= dearest))
                            .min_by_key(Term::cost);
                    }
                }
            }
            Ok(found.is_some())
        })?;
        Ok(found.map(Code::from))
    })
}

/// The cheapest `a * x + b`, where `a` and `b` need not be numbers of the program.
pub(super) fn line(readings: &[Term], samples: &[Sample]) -> Option<Term> {
    let through = |x: &Term, answer: fn(&Sample) -> i64| {
        let mut points = samples.iter().filter_map(|it| Some((x.value(&it.row)?, answer(it))));
        let (x0, y0) = points.next_back()?;
        let (x1, y1) = points.rfind(|&(x1, _)| x1 != x0)?;
        let slope = y1.checked_sub(y0)?.checked_div(x1.checked_sub(x0)?)?;
        let offset = y0.checked_sub(slope.checked_mul(x0)?)?;
        let (size, distance) = (slope.checked_abs()?, Term::number(offset.checked_abs()?));
        let scaled =
            if size == 1 { x.clone() } else { Term::binary(&Term::number(size), Multiply, x) };
        Some(match offset {
            _ if slope < 0 => Term::binary(&Term::number(offset), Subtract, &scaled),
            0 => scaled,
            _ => Term::binary(&scaled, if offset < 0 { Subtract } else { Add }, &distance),
        })
    };
    let (operands, affordable) = (operands(readings, Term::is_number), LEEWAY + evidence(samples));
    let lines = operands
        .iter()
        .flat_map(|x| [through(x, |it| it.allowed[0]), through(x, Sample::greatest)]);
    let suits = |term: &Term| samples.iter().all(|it| it.allows(term.value(&it.row)));
    lines.flatten().filter(|it| it.cost() <= affordable && suits(it)).min_by_key(Term::cost)
}

/// `if test { a } else { b }` with constants `a` and `b`, for less than `bound`.
pub(super) fn branch(
    scope: &Scope,
    readings: &[Term],
    samples: &[Sample],
    bound: usize,
    meter: &mut Meter,
) -> Result<Option<Code>, Exhausted> {
    let first = samples[0].allowed[0];
    let Some(other) = samples.iter().find(|it| !it.allows(Some(first))) else { return Ok(None) };
    let answers = [first.min(other.allowed[0]), first.max(other.allowed[0])];
    if !samples.iter().all(|it| answers.iter().any(|&answer| it.allows(Some(answer)))) {
        return Ok(None);
    }
    let (operands, [otherwise, then]) =
        (operands(readings, Term::is_amount), answers.map(|it| scope.literal(it)));
    let dearest = bound.min(evidence(samples)).saturating_sub(EVERYDAY);
    refined(samples, Type::ANY, meter, |probes, meter| {
        let suits = |truth: &Truths| {
            (0..probes.len())
                .all(|at| probes[at].allows(truth(at).map(|it| answers[usize::from(it)])))
        };
        let test = first_comparison(scope, &operands, &rows(probes), dearest, meter, suits)?;
        let arms = test.map(|test| vec![(test.into(), then.clone().into())]);
        Ok(arms.map(|arms| Code::Rule(Rule { arms, otherwise: otherwise.clone() })))
    })
}

/// A loop that counts `counter` up to the first value that passes a test, for less than `bound`.
pub(super) fn first(
    scope: &Scope,
    (counter, declared): (&Term, Type),
    samples: &[Sample],
    bound: usize,
    meter: &mut Meter,
) -> Result<Option<Code>, Exhausted> {
    if samples.iter().any(|it| it.greatest().saturating_sub(declared.low) >= LONGEST_LOOP) {
        return Ok(None);
    }
    let tried = |sample: &Sample| declared.low..=sample.greatest();
    let rows = |probes: &[&Sample]| -> Vec<Row> {
        probes.iter().flat_map(|it| tried(it).map(|value| it.row.with_picked(value))).collect()
    };
    let some = rows(&Vec::from_iter(spread(samples, 8 * FIRST_PROBES)));
    let readings = scope.with_variable(counter).readings(some.iter(), meter)?;
    let dearest = bound.min(LEEWAY + evidence(samples)).saturating_sub(COST_OF_A_LOOP);
    let widest = Type { high: declared.low.saturating_add(LONGEST_LOOP), ..declared };
    refined(samples, widest, meter, |probes, meter| {
        let suits = |truth: &Truths| {
            let mut start = 0;
            probes.iter().all(|sample| {
                let mut truths = tried(sample).zip(start..).map(|(value, at)| (value, truth(at)));
                start += tried(sample).count();
                let stop = truths.find(|&(_, truth)| truth != Some(false));
                sample.allows(stop.and_then(|(value, truth)| truth.map(|_| value)))
            })
        };
        let (rows, flags) = (rows(probes), operands(&readings, Term::is_flag));
        let mut flags = flags.into_iter().flat_map(|flag| [flag.negated(), flag]);
        let test = match flags.find(|it| suits(&|at| Some(it.value(&rows[at])? != 0))) {
            Some(flag) => Some(flag),
            None => {
                let operands = operands(&readings, Term::is_number);
                first_comparison(scope, &operands, &rows, dearest, meter, suits)?
            }
        };
        Ok(test.map(Code::First))
    })
}

fn first_comparison(
    scope: &Scope,
    operands: &[Term],
    rows: &[Row],
    dearest: usize,
    meter: &mut Meter,
    suits: impl Fn(&Truths) -> bool,
) -> Result<Option<Term>, Exhausted> {
    let mut found = None;
    each_comparison(scope, operands, rows, dearest, meter, suits, |test, _| {
        found = Some(test);
        Ok(true)
    })?;
    Ok(found)
}
