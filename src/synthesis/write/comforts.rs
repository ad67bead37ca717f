//! Whether the author goes beyond the core of the language. New code does so only if she does.

use crate::program::Program;
use crate::program::code::{Expr, Pc};
use crate::program::syntax::{Block, Form, Item, Operator};

pub(in crate::synthesis) fn uses_comforts(program: &Program) -> bool {
    use Operator::*;
    let mut in_code = false;
    for expr in (0..program.code.len()).flat_map(|pc| program.expressions_at(Pc::new(pc))) {
        expr.walk(&mut |part| {
            in_code |= match part {
                Expr::Chain(_, rest) => rest.iter().any(|it| {
                    matches!(it.0, BitOr | BitXor | BitAnd | ShiftLeft | ShiftRight | Min | Max)
                }),
                _ => matches!(part, Expr::Abs(_) | Expr::If(..)),
            }
        });
    }
    let in_item = |item: &Item| match item {
        Item::Function(function) => in_block(&function.body),
        _ => matches!(item, Item::Enum { .. } | Item::Never(_)),
    };
    in_code || !program.tables.is_empty() || program.items.iter().any(in_item)
}

fn in_block(block: &Block) -> bool {
    block.statements.iter().any(|statement| {
        let is_comfort = match &statement.form {
            Form::Match { .. }
            | Form::For { .. }
            | Form::Loop(_)
            | Form::Break
            | Form::Continue => true,
            Form::Let { declared, .. } => declared.is_none(),
            Form::Assign { operator, .. } => operator.is_some(),
            Form::Pick { picked, .. } => picked.len() > 1,
            _ => false,
        };
        is_comfort || statement.blocks().into_iter().any(in_block)
    })
}
