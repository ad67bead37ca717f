//! What the engines need to know of the flow of control.

use fixedbitset::FixedBitSet;

use crate::budget::{Budget, Exhausted, Meter};
use crate::program::code::{Array, Expr, Op, Pc, Program, Target};

const STEPS_PER_INSTRUCTION: usize = 4;
/// The parts of expressions that are worth one more step.
const PARTS_PER_STEP: usize = 4;

pub(super) fn mark_instructions(program: &mut Program) {
    for pc in (0..program.code.len()).map(Pc::new) {
        let size: usize = all_read(program, pc).into_iter().map(Expr::size).sum();
        let changes_world = program.targets_at(pc).iter().any(|it| it.global().is_some());
        let instruction = &mut program.code[pc.index()];
        instruction.cost = STEPS_PER_INSTRUCTION + size / PARTS_PER_STEP;
        instruction.changes_world |= changes_world;
    }
}

fn all_read(program: &Program, pc: Pc) -> Vec<&Expr> {
    let seen = program.choice_at(pc).into_iter().flat_map(|it| program.choices[it.index()].seen());
    program.expressions_at(pc).into_iter().chain(seen.map(|seen| &seen.expr)).collect()
}

/// A slot is live if some path reads it before writing it.
pub(super) fn mark_live_locals(program: &mut Program, meter: &mut Meter) -> Result<(), Exhausted> {
    let all = (0..program.code.len()).map(Pc::new);
    let mut sources = vec![Vec::new(); program.code.len()];
    for pc in all.clone() {
        program.at(pc).next.iter().for_each(|next| sources[next.index()].push(pc));
        let read = read_first(program, pc);
        program.code[pc.index()].live.union_with(&read);
    }
    let (mut pending, mut is_pending) = (Vec::from_iter(all), vec![true; program.code.len()]);
    while let Some(pc) = pending.pop() {
        is_pending[pc.index()] = false;
        meter.spend(program.at(pc).next.len() + program.function_at(pc).slots / 64)?;
        let mut live = FixedBitSet::with_capacity(program.function_at(pc).slots);
        program.at(pc).next.iter().for_each(|&next| live.union_with(&program.at(next).live));
        for target in program.targets_at(pc) {
            if let &Target::Local(local) = target {
                live.remove(program.locals[local].slot);
            }
        }
        if !live.is_subset(&program.at(pc).live) {
            program.code[pc.index()].live.union_with(&live);
            let is_new = |it: &&Pc| !std::mem::replace(&mut is_pending[it.index()], true);
            pending.extend(sources[pc.index()].iter().filter(is_new));
        }
    }
    Ok(())
}

/// The slots that an instruction reads before it writes them.
fn read_first(program: &Program, pc: Pc) -> FixedBitSet {
    let mut read = FixedBitSet::with_capacity(program.function_at(pc).slots);
    for expr in all_read(program, pc) {
        expr.walk(&mut |part| match *part {
            Expr::Local { slot, .. } => read.insert(slot),
            Expr::Cell(Array::Local(first), _) => {
                let first = &program.locals[first];
                read.insert_range(first.slot..first.slot + first.shape.iter().product::<usize>());
            }
            _ => {}
        });
    }
    // A choice writes its new variables before its test reads them.
    let picked =
        program.choice_at(pc).into_iter().flat_map(|it| program.choices[it.index()].picked());
    for picked in picked.filter(|picked| picked.is_new) {
        if let Target::Local(local) = picked.target {
            read.remove(program.locals[local].slot);
        }
    }
    read
}

/// Makes every hole read all the author's locals in scope, which its filling may do.
pub(crate) fn keep_scopes_at_holes(program: &mut Program) {
    for hole in Vec::from_iter(program.holes()) {
        let pc = program.choices[hole.index()].pc;
        let shown = program.scope_at(pc).into_iter().filter(|local| !local.is_hidden);
        let slots = Vec::from_iter(shown.map(|local| local.slot));
        program.code[pc.index()].live.extend(slots);
    }
    let unlimited = Budget::new().with_memory_mib(u64::MAX);
    mark_live_locals(program, &mut unlimited.meter()).expect("the budget has no limit");
}

pub(super) fn mark_functions_that_choose(program: &mut Program) {
    let choices = spread_to_callers(program, |pc| program.choice_at(pc));
    program
        .functions
        .iter_mut()
        .zip(choices)
        .for_each(|(it, choice)| it.chooses = choice.is_some());
}

/// For each function, something that `found` gives for an instruction in it or in what it calls.
pub(super) fn spread_to_callers<T: Copy>(
    program: &Program,
    found: impl Fn(Pc) -> Option<T>,
) -> Vec<Option<T>> {
    let (mut callers, mut pending) = (vec![Vec::new(); program.functions.len()], Vec::new());
    for (pc, instruction) in program.code.iter().enumerate().rev() {
        pending.extend(found(Pc::new(pc)).map(|it| (instruction.function, it)));
        if let Op::Call { function, .. } = instruction.op {
            callers[function].push(instruction.function);
        }
    }
    let mut all = vec![None; program.functions.len()];
    while let Some((function, it)) = pending.pop() {
        all[function].get_or_insert(it);
        pending.extend(callers[function].drain(..).map(|caller| (caller, it)));
    }
    all
}
