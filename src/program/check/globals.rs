//! Constants, their settings, and globals.

use super::arrays::Cells;
use super::checker::{Checker, Declared, Meaning};
use super::types::CONSTANT;
use crate::format::diagnostic::{Problem, some_of, ticked};
use crate::format::suggest;
use crate::program::code::{Constant, Expr, Global, Table};
use crate::program::limits::CELLS;
use crate::program::setting::{Given, Setting};
use crate::program::syntax::{Expression, Item, Shape, Span, TypeName};
use crate::program::value::Type;

impl Checker<'_, '_> {
    pub(super) fn declare_constants(&mut self, items: &[Item]) {
        for item in items {
            if let &Item::Const { name, .. } | &Item::Var { name, .. } = item {
                self.announced.entry(name.of(self.text)).or_insert(name);
            }
        }
        for item in items {
            if let Item::Const { name, declared, value } = item {
                self.declare_constant(*name, declared.as_ref(), value);
            }
        }
        for Setting { name, .. } in &self.program.settings {
            if !self.names.contains_key(&**name) {
                let known = self.names.keys().copied();
                let help = suggest::did_you_mean(name, known.clone()).unwrap_or_else(|| match self
                    .names
                    .is_empty()
                {
                    true => "it has no `const` at all".to_owned(),
                    false => format!("it has {}", some_of(known)),
                });
                let message = format!("the program has no constant {} to set", ticked(name));
                self.report.error(|| Problem::new(message).help(help));
            }
        }
    }

    fn declare_constant(&mut self, span: Span, declared: Option<&TypeName>, written: &Expression) {
        let name = span.of(self.text).to_owned();
        let set =
            self.program.settings.iter().rfind(|it| it.name == name).map(|it| it.value.clone());
        let own = match declared {
            Some(declared) => self
                .type_of(declared)
                .and_then(|declared| Some((self.first_values(&declared, written)?, declared))),
            None => self.within(CONSTANT, |this| this.cells(written, None)).and_then(|cells| {
                let Cells { shape, kind, values } = cells;
                let cell = if shape.is_empty() {
                    self.program.all_of(kind)
                } else {
                    self.hull(&values, kind)
                };
                Some((self.all_evaluated(&values, cell, written.span)?, Declared { cell, shape }))
            }),
        };
        let Some((values, Declared { cell, shape })) = own else {
            return self.bind(span, Meaning::Value(0), None);
        };
        let set = set.and_then(|set| self.setting(span, &set, cell, !shape.is_empty()));
        if !shape.is_empty() {
            self.bind(span, Meaning::Table(self.program.tables.len()), Some(cell.kind));
            return self.program.tables.push(Table {
                name,
                declared: cell,
                shape,
                values: values.into(),
            });
        }
        self.bind(span, Meaning::Constant(self.program.constants.len()), Some(cell.kind));
        let (value, line) = (cell.kind.value(set.unwrap_or(values[0])), self.line(span));
        let is_derived = !matches!(
            written.shape,
            Shape::Bool(_) | Shape::Number(_) | Shape::Not(_) | Shape::Negate(_)
        );
        self.program.constants.push(Constant { name, kind: cell.kind, value, is_derived, line });
    }

    fn setting(&mut self, span: Span, set: &Given, declared: Type, is_array: bool) -> Option<i64> {
        let of_enum = self.program.enum_of(declared.kind).map(|it| &**it);
        let (is, help) = match (set.raw(declared.kind, of_enum), of_enum, set) {
            _ if is_array => ("an array".to_owned(), "only single values can be set".to_owned()),
            (Some(raw), ..) if declared.contains(raw) => return Some(raw),
            (Some(_), ..) => (format!("of the type {declared}"), String::new()),
            (None, Some(all), _) => {
                let values = some_of(all.variants.iter().map(|it| &*it.name));
                (self.a(declared.kind), format!("the values are {values}"))
            }
            (None, None, Given::Plain(_)) => {
                (self.a(declared.kind), "booleans and numbers do not mix".to_owned())
            }
            (None, None, _) => {
                (self.a(declared.kind), "give `true`, `false` or a whole number".to_owned())
            }
        };
        self.error(span, format!("{} is {is}, but is set to {set}", self.ticked(span)), &help);
        None
    }

    pub(super) fn declare_globals(&mut self, items: &[Item]) {
        let mut room = CELLS;
        for item in items {
            let &Item::Var { name, ref declared, ref value } = item else { continue };
            let mut declared = self.type_of(declared);
            if declared.take_if(|it| it.shape.iter().product::<usize>() > room).is_some() {
                let shown = self.ticked(name);
                self.error(
                    name,
                    format!("{shown} takes the globals past the limit of {CELLS} cells"),
                    "",
                );
            }
            let Some(declared) = declared else {
                self.bind(name, Meaning::Value(0), None);
                continue;
            };
            let cells = declared.shape.iter().product::<usize>();
            room -= cells;
            let field = self.layout.allot(declared.cell, cells);
            self.program.initial.resize(self.layout.bits.div_ceil(64), 0);
            for (cell, raw) in self.first_values(&declared, value).into_iter().flatten().enumerate()
            {
                field.set(&mut self.program.initial, cell, raw);
            }
            self.bind(name, Meaning::Global(self.program.globals.len()), Some(declared.cell.kind));
            self.program.globals.push(Global {
                name: name.of(self.text).to_owned(),
                span: name,
                declared: declared.cell,
                length: (!declared.shape.is_empty()).then_some(cells),
                shape: declared.shape,
                field,
            });
        }
    }

    /// A value for each cell.
    fn first_values(&mut self, declared: &Declared, written: &Expression) -> Option<Vec<i64>> {
        let values = self.within(CONSTANT, |this| this.value_for(Some(declared), written));
        let values = self.all_evaluated(&values, declared.cell, written.span)?;
        (values.len() == declared.shape.iter().product::<usize>()).then_some(values)
    }

    fn all_evaluated(&mut self, values: &[Expr], declared: Type, span: Span) -> Option<Vec<i64>> {
        let value = |expr| {
            let raw = self.evaluated(expr, span)?;
            // A faulty part stands in as 0.
            if !declared.contains(raw) && (raw != 0 || !self.report.has_errors()) {
                self.error(
                    span,
                    format!("the first value, {raw}, is outside the type {declared}"),
                    "",
                );
            }
            declared.contains(raw).then_some(raw)
        };
        values.iter().map(value).collect()
    }
}
