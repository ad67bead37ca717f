//! Adding instructions and locals to the function that is being checked.

use fixedbitset::FixedBitSet;
use smallvec::smallvec;

use super::checker::{Checker, Declared};
use crate::program::code::{Expr, Instruction, Local, Op, Pc, Target};
use crate::program::describe::quoted;
use crate::program::limits::LOCALS;
use crate::program::syntax::Span;
use crate::program::value::{Kind, Type, cell_name};

impl Checker<'_, '_> {
    /// Adds an instruction with this many successors, of which the first comes next.
    pub(super) fn push(&mut self, op: Op, span: Span, successors: usize) -> Pc {
        let pc = Pc::new(self.program.code.len());
        self.lead_to(pc);
        self.open.extend((successors > 0).then_some((pc, 0)));
        self.program.code.push(Instruction {
            op,
            quick: Default::default(),
            next: smallvec![pc; successors],
            span,
            line: self.line(span),
            function: self.function,
            scope: self.scope,
            live: FixedBitSet::new(),
            atomic: self.is_atomic,
            changes_world: false,
            cost: 0,
            is_implied: false,
            message: None,
        });
        pc
    }

    /// As [`Self::push`], for an instruction that is no statement of the author's.
    pub(super) fn imply(&mut self, op: Op, span: Span, successors: usize) -> Pc {
        let pc = self.push(op, span, successors);
        self.program.code[pc.index()].is_implied = true;
        pc
    }

    pub(super) fn lead_to(&mut self, pc: Pc) {
        for (from, successor) in self.open.drain(..) {
            self.program.code[from.index()].next[successor] = pc;
        }
    }

    /// Adds the cells of a local after `outer`, and gives the first and the last. They are not in
    /// scope yet.
    pub(super) fn new_local(
        &mut self,
        span: Span,
        declared: Option<&Declared>,
        outer: Option<usize>,
    ) -> (usize, usize) {
        let (cell, mut shape) =
            declared.map_or((Type::ANY, Vec::new()), |it| (it.cell, it.shape.clone()));
        let first_slot = outer.map_or(0, |outer| self.program.locals[outer].slot + 1);
        let cells: usize = shape.iter().product();
        if cells == 0 {
            self.error(
                span,
                format!("{} has no cells", self.ticked(span)),
                "a local array needs one",
            );
        } else if first_slot + cells > LOCALS && (first_slot <= LOCALS || cells > 1) {
            let help =
                if cells > 1 { "each cell of an array counts; a global can have more" } else { "" };
            self.error(span, format!("more than {LOCALS} locals are in scope here"), help);
        }
        if cells == 0 || first_slot + cells > LOCALS {
            shape.fill(1);
        }
        let (first, cells) = (self.program.locals.len(), shape.iter().product::<usize>());
        self.affords(cells);
        let slots = &mut self.program.functions[self.function].slots;
        *slots = (first_slot + cells).max(*slots);
        for index in 0..cells {
            self.program.locals.push(Local {
                name: cell_name(span.of(self.text), &shape, index),
                span,
                declared: cell,
                of_enum: self.program.enum_of(cell.kind).cloned(),
                shape: if index == 0 { shape.clone() } else { Vec::new() },
                is_hidden: false,
                is_untyped: false,
                slot: first_slot + index,
                outer: if index == 0 { outer } else { Some(first + index - 1) },
            });
        }
        (first, first + cells - 1)
    }

    /// Adds a hidden local for the value of the source at `span`. It is not in scope yet.
    pub(super) fn new_hidden(&mut self, span: Span, cell: Type, outer: Option<usize>) -> usize {
        let (place, declared) =
            (Span { end: span.start, ..span }, Declared { cell, shape: Vec::new() });
        let (index, _) = self.new_local(place, Some(&declared), outer);
        let local = &mut self.program.locals[index];
        (local.name, local.span) = (quoted(span.of(self.text)), span);
        (local.is_hidden, local.is_untyped) = (true, true);
        index
    }

    pub(super) fn reading(&self, local: usize) -> Expr {
        Expr::Local { local, slot: self.program.locals[local].slot }
    }

    /// Evaluates `expr` now, so that no later call can change its value or precede its fault.
    pub(super) fn kept(&mut self, expr: Expr, kind: Option<Kind>, span: Span) -> Expr {
        if matches!(expr, Expr::Literal(_) | Expr::Constant { .. } | Expr::Local { .. }) {
            return expr;
        }
        let declared = self.program.type_holding(&expr, kind.unwrap_or(Kind::Number));
        let local = self.new_hidden(span, declared, self.scope);
        self.imply(Op::Assign(Target::Local(local), expr), span, 1);
        self.scope = Some(local);
        self.reading(local)
    }

    /// One instruction that stores all of `cells`.
    pub(super) fn store(&mut self, mut cells: Vec<(Target, Expr)>, span: Span) -> Pc {
        let only = if cells.len() == 1 { cells.pop() } else { None };
        self.push(
            only.map_or(Op::AssignAll(cells), |(target, value)| Op::Assign(target, value)),
            span,
            1,
        )
    }
}
