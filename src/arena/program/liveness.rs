//! What no play can read again from an instruction on. Vertices forget that, and so coincide.

use fixedbitset::FixedBitSet;

use crate::program::Program;
use crate::program::code::{Array, Expr, Op, Pc, Target};

/// The analysis keeps a bit for each instruction and global. Beyond this many it keeps all globals.
const MOST_BITS: usize = 1 << 24;

fn instructions(program: &Program) -> impl DoubleEndedIterator<Item = Pc> + use<> {
    (0..program.code.len()).map(Pc::new)
}

fn emits(op: &Op) -> bool {
    matches!(op, Op::Emit(_) | Op::EmitIndexed(_))
}

/// Whether the conditions may be compared with those of the last moment right after `pc`.
fn may_compare_after(program: &Program, pc: Pc) -> bool {
    let instruction = program.at(pc);
    match instruction.atomic {
        true => {
            instruction.next.is_empty() || instruction.next.iter().any(|&it| !program.at(it).atomic)
        }
        false => instruction.changes_world,
    }
}

/// For each instruction, whether an `emit` comes soon and before all else that reads the last
/// moment's conditions.
pub(super) fn emits_soon(program: &Program) -> Vec<bool> {
    let mut soon = vec![false; program.code.len()];
    for pc in instructions(program).rev() {
        let (op, next) = (&program.at(pc).op, &program.at(pc).next);
        let mut may_hang = matches!(op, Op::Call { .. } | Op::Return(_));
        expressions(program, pc)
            .for_each(|it| it.walk(&mut |part| may_hang |= matches!(part, Expr::Call(..))));
        // A jump backwards finds `false`, so a loop counts as a play that may fall silent.
        let passes =
            !may_hang && !may_compare_after(program, pc) && next.iter().all(|it| soon[it.index()]);
        soon[pc.index()] = emits(op) || passes;
    }
    soon
}

fn expressions(program: &Program, pc: Pc) -> impl Iterator<Item = &Expr> {
    let seen =
        program.choice_at(pc).map_or(&[][..], |choice| program.choices[choice.index()].seen());
    program.expressions_at(pc).into_iter().chain(seen.iter().map(|it| &it.expr))
}

/// For each instruction, the globals that some path reads before it writes them. Paths return to
/// any caller. `None` if the program is too large to tell.
pub(super) fn live_globals(program: &Program, has_conditions: bool) -> Option<Vec<FixedBitSet>> {
    let count = program.globals.len();
    if count.checked_mul(program.code.len())? > MOST_BITS {
        return None;
    }
    let read = |set: &mut FixedBitSet, expr: &Expr| {
        expr.walk(&mut |part| match *part {
            Expr::Global(global) | Expr::Cell(Array::Global(global), _) => set.insert(global),
            Expr::Call(..) => set.insert_range(..),
            _ => {}
        });
    };
    let mut of_conditions = FixedBitSet::with_capacity(count);
    program
        .conditions
        .iter()
        .filter(|_| has_conditions)
        .for_each(|it| read(&mut of_conditions, &it.test));

    // After the instructions comes one number for each function, for the way back to its callers.
    let way_back = |function: usize| program.code.len() + function;
    let mut live = vec![FixedBitSet::with_capacity(count); way_back(program.functions.len())];
    let (mut before, mut written) = (vec![Vec::new(); live.len()], vec![Vec::new(); live.len()]);
    for pc in instructions(program) {
        let (instruction, at) = (program.at(pc), pc.index());
        match instruction.op {
            Op::Call { function, .. } => {
                before[program.functions[function].entry.index()].push(at);
                before[instruction.next[0].index()].push(way_back(function));
            }
            Op::Return(_) => before[way_back(instruction.function)].push(at),
            _ => instruction.next.iter().for_each(|next| before[next.index()].push(at)),
        }
        if emits(&instruction.op) || may_compare_after(program, pc) {
            live[at].union_with(&of_conditions);
        }
        for target in program.targets_at(pc) {
            if let &Target::Global(global) = target {
                written[at].push(global);
                live[at].remove(global);
            }
        }
        expressions(program, pc).for_each(|expr| read(&mut live[at], expr));
    }
    let mut pending = Vec::from_iter(0..live.len());
    while let Some(at) = pending.pop() {
        for &earlier in &before[at] {
            let mut passed = live[at].clone();
            written[earlier].iter().for_each(|&global| passed.remove(global));
            if !passed.is_subset(&live[earlier]) {
                live[earlier].union_with(&passed);
                pending.push(earlier);
            }
        }
    }
    Some(live)
}
