//! Expressions that may be arrays. They are lowered to an expression for each cell.

use super::checker::{Checker, Declared};
use super::expressions::{TRUTH, Typed};
use crate::program::code::Expr;
use crate::program::limits::COPIED_CELLS;
use crate::program::syntax::{Expression, Operator, Shape, Span};
use crate::program::value::Kind;

/// One value has no lengths and one cell.
pub(super) struct Cells {
    pub(super) shape: Vec<usize>,
    pub(super) kind: Kind,
    /// Row by row.
    pub(super) values: Vec<Expr>,
}

impl Checker<'_, '_> {
    pub(super) fn is_array(&self, written: &Expression) -> bool {
        match &written.shape {
            Shape::List(_) | Shape::Repeat(..) => true,
            Shape::Place(place) => (self.names.get(place.name.of(self.text)))
                .and_then(|binding| self.array(binding.meaning))
                .is_some_and(|array| self.program.shape(array).len() > place.indexes.len()),
            _ => false,
        }
    }

    /// An expression in the shape that it has by itself.
    pub(super) fn cells(&mut self, written: &Expression, hint: Option<Kind>) -> Option<Cells> {
        match &written.shape {
            Shape::Place(place) => {
                let part = self.part(place, hint)?;
                let values = self.cells_of(&part, place.span);
                Some(Cells { shape: part.shape, kind: part.kind?, values })
            }
            Shape::Repeat(value, count) => {
                let Cells { shape, kind, values } = self.cells(value, hint)?;
                let shape = self.around(shape, count)?;
                Some(Cells { values: self.repeated(values, &shape, written.span), shape, kind })
            }
            Shape::List(rows) => {
                let Some((first, rest)) = rows.split_first() else {
                    self.error(written.span, "an empty list needs a type".to_owned(), "");
                    return None;
                };
                let mut cells = self.cells(first, hint)?;
                if rest.iter().any(|row| self.makes_a_call(row)) {
                    cells.values = self.all_kept(cells.values, cells.kind, first.span);
                }
                let rest = rest.iter().map(|row| (row, cells.kind, &cells.shape[..]));
                cells.values.extend(self.all_filling(&Vec::from_iter(rest)));
                cells.shape.insert(0, rows.len());
                Some(cells)
            }
            _ => {
                let (expr, kind) = self.typed(written, hint);
                Some(Cells { shape: Vec::new(), kind: kind?, values: vec![expr] })
            }
        }
    }

    /// A value for each cell of a variable, or fewer after an error.
    pub(super) fn value_for(
        &mut self,
        declared: Option<&Declared>,
        written: &Expression,
    ) -> Vec<Expr> {
        match declared {
            Some(declared) => self.filling(written, declared.cell.kind, &declared.shape),
            None => self.cells(written, None).map_or(Vec::new(), |_| Vec::new()),
        }
    }

    /// A value that has fewer dimensions than `shape` is repeated.
    pub(super) fn filling(
        &mut self,
        written: &Expression,
        kind: Kind,
        shape: &[usize],
    ) -> Vec<Expr> {
        let span = written.span;
        match (&written.shape, shape) {
            (_, []) => return vec![self.expression(written, Some(kind))],
            (Shape::List(rows), [length, inner @ ..]) if rows.len() == *length => {
                return self
                    .all_filling(&Vec::from_iter(rows.iter().map(|row| (row, kind, inner))));
            }
            (Shape::List(rows), [length, ..]) => {
                let message =
                    format!("the length of the array is {length}, and of this list {}", rows.len());
                self.error(span, message, "one value without brackets sets every cell");
                return Vec::new();
            }
            _ => {}
        }
        let Some(cells) = self.cells(written, Some(kind)) else { return Vec::new() };
        if !shape.ends_with(&cells.shape) {
            let [found, wanted] = [&cells.shape[..], shape]
                .map(|shape| Vec::from_iter(shape.iter().map(usize::to_string)).join(" × "));
            self.error(
                span,
                format!("this array has {found} cells, where {wanted} are needed"),
                "",
            );
            return Vec::new();
        }
        self.agree(span, Some(cells.kind), Some(kind));
        self.repeated(cells.values, shape, span)
    }

    /// The cells of several values, which are evaluated from left to right.
    pub(super) fn all_filling(&mut self, values: &[(&Expression, Kind, &[usize])]) -> Vec<Expr> {
        let last_call = values.iter().rposition(|it| self.makes_a_call(it.0)).unwrap_or(0);
        let mut all = Vec::new();
        for (index, &(written, kind, shape)) in values.iter().enumerate() {
            let cells = self.filling(written, kind, shape);
            all.extend(if index < last_call {
                self.all_kept(cells, kind, written.span)
            } else {
                cells
            });
        }
        all
    }

    fn all_kept(&mut self, values: Vec<Expr>, kind: Kind, span: Span) -> Vec<Expr> {
        let span = if values.len() > 1 { Span { end: span.start, ..span } } else { span };
        values.into_iter().map(|value| self.kept(value, Some(kind), span)).collect()
    }

    fn repeated(&mut self, values: Vec<Expr>, shape: &[usize], span: Span) -> Vec<Expr> {
        let count = shape.iter().product();
        if count == values.len() {
            return values;
        }
        let size = values.iter().map(Expr::size).max().unwrap_or(0);
        let allowed = if self.may_copy(count * size, span) { count } else { 0 };
        values.iter().cycle().take(allowed).cloned().collect()
    }

    /// Counts parts of expressions that are made for the cells of arrays.
    pub(super) fn may_copy(&mut self, size: usize, span: Span) -> bool {
        let was_within = self.copied_cells <= COPIED_CELLS;
        self.copied_cells = self.copied_cells.saturating_add(size);
        if was_within && self.copied_cells > COPIED_CELLS {
            let message = format!("the program's text fills or copies over {COPIED_CELLS} cells");
            self.error(span, message, "a `for` loop over the cells counts as one");
        }
        self.copied_cells <= COPIED_CELLS
    }

    /// `left == right` or `left != right`, of which `left` is an array.
    pub(super) fn compared_arrays(
        &mut self,
        left: &Expression,
        operator: Operator,
        right: &Expression,
    ) -> Typed {
        let Some(Cells { shape, kind, mut values }) = self.cells(left, None) else {
            return (Expr::Literal(0), TRUTH);
        };
        if !self.is_array(right) {
            let help = "compare one cell, as in `a[0]`, or with an array such as `[0; 3]`";
            self.error(left.span, format!("{} is an array", self.ticked(left.span)), help);
        }
        if self.makes_a_call(right) {
            values = self.all_kept(values, kind, left.span);
        }
        let pairs = values.into_iter().zip(self.filling(right, kind, &shape));
        let joint = if operator == Operator::Equal { Operator::And } else { Operator::Or };
        (Expr::joined(joint, pairs.map(|(left, right)| Expr::binary(left, operator, right))), TRUTH)
    }
}
