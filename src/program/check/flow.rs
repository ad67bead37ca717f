//! What the compiler needs to know of the flow of control.

use fixedbitset::FixedBitSet;

use crate::program::code::{Among, Expr, Op, Pc, Program, Target};

/// A slot is live if some path reads it before writing it.
pub(super) fn mark_live_locals(program: &mut Program) {
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for pc in (0..program.code.len()).rev().map(Pc::new) {
            let live = live_before(program, pc);
            has_changed |= live != program.at(pc).live;
            program.code[pc.index()].live = live;
        }
    }
}

/// Makes every hole read all the locals in scope, which its filling may do.
pub(crate) fn keep_scopes_at_holes(program: &mut Program) {
    for hole in Vec::from_iter(program.holes()) {
        let pc = program.choices[hole.index()].pc;
        let in_scope = program.scope_at(pc).len();
        program.code[pc.index()].live.insert_range(..in_scope);
    }
    mark_live_locals(program);
}

fn live_before(program: &Program, pc: Pc) -> FixedBitSet {
    let instruction = program.at(pc);
    let mut live = FixedBitSet::with_capacity(program.function_at(pc).slots);
    instruction.next.iter().for_each(|&next| live.union_with(&program.at(next).live));
    if let Op::Assign(Target::Local(local), _) | Op::Receive(Some(Target::Local(local))) =
        instruction.op
    {
        live.remove(program.locals[local].slot);
    }
    for expr in program.expressions_at(pc) {
        expr.walk(&mut |part| {
            if let &Expr::Local { slot, .. } = part {
                live.insert(slot);
            }
        });
    }
    // A choice writes its variable before its test reads it.
    if let Op::Choose(choice) = instruction.op
        && let Among::Values { local, .. } = program.choices[choice.index()].among
    {
        live.remove(program.locals[local].slot);
    }
    live.union_with(&instruction.live);
    live
}

pub(super) fn mark_functions_that_choose(program: &mut Program) {
    let mut callers = vec![Vec::new(); program.functions.len()];
    for instruction in &program.code {
        if let Op::Call { function, .. } = instruction.op {
            callers[function].push(instruction.function);
        }
    }
    let mut pending: Vec<_> = program.choices.iter().map(|site| site.function).collect();
    while let Some(function) = pending.pop() {
        if !std::mem::replace(&mut program.functions[function].chooses, true) {
            pending.append(&mut callers[function]);
        }
    }
}
