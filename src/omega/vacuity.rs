//! The parts of a goal that ask nothing if some event never occurs.

use std::sync::Arc;

use super::formula::{Formula, Formulas};
use crate::budget::{Exhausted, Meter};
use crate::game::ensure::{Ensure, Property};
use crate::game::ltl::{Atom, Connective, Ltl};

/// Each conjunct of the formulas that is true once one `absent` atom is false, with that atom. A
/// conjunct that mentions nothing else, as in `G !error`, asks for just that and is left out.
pub(crate) fn vacuous_parts(
    ensure: &Ensure,
    is_absent: impl Fn(Atom) -> bool,
    meter: &mut Meter,
) -> Result<Vec<(Ltl, Atom)>, Exhausted> {
    let (mut formulas, mut found) = (Formulas::default(), Vec::new());
    for requirement in &ensure.requirements {
        let Property::Formula(formula) = &requirement.property else { continue };
        for part in conjuncts(formula) {
            let mut atoms = Vec::new();
            part.collect_atoms(&mut atoms);
            meter.spend(32 * atoms.len())?;
            if atoms.len() < 2 || formulas.add(&part) == Formula::TRUE {
                continue;
            }
            for &atom in atoms.iter().filter(|&&atom| is_absent(atom)) {
                meter.spend(32 * atoms.len())?;
                if formulas.add_without(&part, Some(atom)) == Formula::TRUE {
                    found.push((part, atom));
                    break;
                }
            }
        }
    }
    Ok(found)
}

fn conjuncts(formula: &Ltl) -> Vec<Ltl> {
    let within =
        |operand, around: &dyn Fn(Ltl) -> Ltl| conjuncts(operand).into_iter().map(around).collect();
    match formula {
        Ltl::And(operands) => operands.iter().flat_map(conjuncts).collect(),
        Ltl::Next(operand) => within(operand, &|part| Ltl::Next(Arc::new(part))),
        Ltl::Globally(operand) => within(operand, &|part| Ltl::Globally(Arc::new(part))),
        Ltl::Binary(Connective::Implies, sides) => {
            within(&sides[1], &|part| Ltl::binary(Connective::Implies, sides[0].clone(), part))
        }
        _ => vec![formula.clone()],
    }
}
