//! Enums, types, and the constant expressions that types are made of.

use std::sync::Arc;

use super::checker::{Binding, Checker, Context, Declared, Meaning};
use crate::format::suggest;
use crate::game::spelling::printable;
use crate::program::code::Expr;
use crate::program::eval::Scope;
use crate::program::halt::{Fault, Halt};
use crate::program::limits::CELLS;
use crate::program::syntax::{Expression, Item, Span, TYPES, TypeName};
use crate::program::value::{Enum, EnumId, Kind, Type, Variant};

pub(super) const CONSTANT: Context = Context::NoCalls("this must be a constant");

impl Checker<'_, '_> {
    pub(super) fn declare_enums(&mut self, items: &[Item]) {
        for item in items {
            let &Item::Enum { name, ref variants } = item else { continue };
            let kind = Kind::Enum(EnumId::new(self.program.enums.len()));
            let (_, first) = *self.enums.entry(name.of(self.text)).or_insert((kind, name));
            if first != name {
                self.declared_twice(name, first);
            } else if variants.is_empty() {
                self.error(name, format!("{} has no values", self.ticked(name)), "");
            }
            for (raw, &(span, _)) in (0..).zip(variants) {
                let namesakes = self.variants.entry(span.of(self.text)).or_default();
                match namesakes.last().filter(|other| other.kind == Some(kind)) {
                    Some(&other) => self.declared_twice(span, other.span),
                    None => namesakes.push(Binding {
                        meaning: Meaning::Value(raw),
                        span,
                        kind: Some(kind),
                    }),
                }
            }
            let variant = |&(name, glyph): &(Span, Option<Span>)| Variant {
                name: name.of(self.text).to_owned(),
                glyph: glyph.map(|glyph| printable(glyph.of(self.text)).into_owned()),
            };
            let (name, variants) =
                (name.of(self.text).to_owned(), variants.iter().map(variant).collect());
            self.program.enums.push(Arc::new(Enum { name, variants }));
        }
    }

    pub(super) fn type_of(&mut self, written: &TypeName) -> Option<Declared> {
        let cell = match written {
            TypeName::Bool => Type::BOOL,
            TypeName::Range(low, high) => {
                let [low, high] = [low, high].map(|it| self.constant(it, Some(Kind::Number)));
                Type::numbers(low?, high?)
            }
            &TypeName::Enum(name) => {
                let kind = self.enum_named(name)?;
                self.program.all_of(kind)
            }
            TypeName::Array(inner, length) => {
                let inner = self.type_of(inner);
                let Declared { cell, shape } = inner?;
                return Some(Declared { cell, shape: self.around(shape, length)? });
            }
            TypeName::Faulty => return None,
        };
        Some(Declared { cell, shape: Vec::new() })
    }

    /// The shape of `length` arrays of this shape.
    pub(super) fn around(
        &mut self,
        mut shape: Vec<usize>,
        length: &Expression,
    ) -> Option<Vec<usize>> {
        let (count, inner) =
            (self.constant(length, Some(Kind::Number))?, shape.iter().product::<usize>());
        let message = match usize::try_from(count) {
            Ok(count) if count.saturating_mul(inner.max(1)) <= CELLS => {
                shape.insert(0, count);
                return Some(shape);
            }
            Ok(_) => format!("this array passes the limit of {CELLS} cells"),
            Err(_) => format!("an array cannot have {count} cells"),
        };
        self.error(length.span, message, "");
        None
    }

    /// A type that is no array. `name` is what it is the type of.
    pub(super) fn plain_type(
        &mut self,
        name: Span,
        written: &TypeName,
        help: &str,
    ) -> Option<Type> {
        let Declared { cell, shape } = self.type_of(written)?;
        if !shape.is_empty() {
            self.error(name, format!("{} cannot give an array", self.ticked(name)), help);
        }
        shape.is_empty().then_some(cell)
    }

    pub(super) fn enum_named(&mut self, name: Span) -> Option<Kind> {
        let found = self.enums.get(name.of(self.text)).map(|&(kind, _)| kind);
        if found.is_none() {
            let known = self.enums.keys().copied().chain(["bool"]);
            let guess = suggest::did_you_mean(name.of(self.text), known);
            let message = format!("{} is not a type", self.ticked(name));
            self.error(name, message, guess.as_deref().unwrap_or(TYPES));
        }
        found
    }

    /// "a number", or "a `Cell`".
    pub(super) fn a(&self, kind: Kind) -> String {
        match kind {
            Kind::Bool => "a boolean".to_owned(),
            Kind::Number => "a number".to_owned(),
            Kind::Enum(id) => format!("a value of `{}`", self.program.enums[id.index()].name),
        }
    }

    /// The value of an expression that must be known before the program runs.
    pub(super) fn constant(&mut self, written: &Expression, wanted: Option<Kind>) -> Option<i64> {
        let (expr, found) = self.within(CONSTANT, |this| this.typed(written, wanted));
        self.agree(written.span, found, wanted).then(|| self.evaluated(&expr, written.span))?
    }

    pub(super) fn evaluated(&mut self, expr: &Expr, span: Span) -> Option<i64> {
        let value = expr.is_constant().then(|| Scope::new(&self.program, &[], &[]).number(expr));
        let (message, help) = match value {
            Some(Ok(raw)) => return Some(raw),
            None => ("this must be a constant", "to limit a choice by a variable, use `where`"),
            // A faulty part stands in as 0.
            _ if self.report.has_errors() => return None,
            Some(Err(Halt::Fault(fault))) => match *fault {
                Fault::Division => ("this constant divides by zero", ""),
                Fault::NegativeShift => ("this constant shifts by a negative number", ""),
                _ => ("this constant has an index out of bounds", ""),
            },
            Some(Err(_)) => ("this constant is too large", "constants and variables have 64 bits"),
        };
        self.error(span, message.to_owned(), help);
        None
    }
}
