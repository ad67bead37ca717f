//! Constants, their settings, and globals.

use super::checker::{Checker, Meaning};
use crate::format::diagnostic::{Problem, some_of, ticked};
use crate::format::suggest;
use crate::program::code::{Constant, Global};
use crate::program::limits::CELLS;
use crate::program::syntax::{Expression, Initial, Item, Shape, Span, Var};
use crate::program::value::{Kind, Setting, Type, Value};
use crate::program::world::Field;

impl Checker<'_, '_> {
    pub(super) fn declare_constants(&mut self, items: &[Item]) {
        for item in items {
            if let &Item::Const { name, .. } | &Item::Var(Var { name, .. }) = item {
                self.announced.entry(name.of(self.text)).or_insert(name);
            }
        }
        for item in items {
            if let Item::Const { name, value } = item {
                self.declare_constant(*name, value);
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

    fn declare_constant(&mut self, span: Span, written: &Expression) {
        let name = span.of(self.text).to_owned();
        let own = self.constant(written, None);
        let set = self.program.settings.iter().rfind(|it| it.name == name).map(|it| it.value);
        let value = match (own, set) {
            (Some(own), Some(set)) if own.kind() != set.kind() => {
                let message = format!("{} is {}, but is set to {set}", ticked(&name), own.kind());
                self.error(span, message, "booleans and numbers do not mix");
                None
            }
            _ => set.or(own),
        };
        self.bind(span, Meaning::Constant(self.program.constants.len()), value.map(Value::kind));
        let (value, line) = (value.unwrap_or(Value::Number(0)), self.line(span));
        let is_derived = matches!(written.shape, Shape::Name(_) | Shape::Chain(..));
        self.program.constants.push(Constant { name, value, is_derived, line });
    }

    pub(super) fn declare_globals(&mut self, items: &[Item]) {
        let mut room = CELLS;
        for item in items {
            let Item::Var(var) = item else { continue };
            let declared = self.type_of(&var.cell);
            let cells = self.cells(var, room);
            room -= cells.unwrap_or(0);
            let cell_type = declared.unwrap_or(Type::BOOL);
            let field = Field::allot(&mut self.world_bits, cell_type, cells.unwrap_or(0));
            self.program.initial.resize(self.world_bits.div_ceil(64), 0);
            if let (Some(declared), Some(cells)) = (declared, cells) {
                for (cell, raw) in self.initial_values(var, declared, cells).into_iter().enumerate()
                {
                    field.set(&mut self.program.initial, cell, raw);
                }
            }
            let meaning = Meaning::Global(self.program.globals.len());
            self.bind(var.name, meaning, declared.map(|declared| declared.kind));
            self.program.globals.push(Global {
                name: var.name.of(self.text).to_owned(),
                span: var.name,
                declared: cell_type,
                length: var.length.as_ref().map(|_| cells.unwrap_or(0)),
                field,
            });
        }
    }

    fn cells(&mut self, var: &Var, room: usize) -> Option<usize> {
        let (span, length) = match &var.length {
            Some(length) => (length.span, self.constant(length, Some(Kind::Number))?.raw()),
            None => (var.name, 1),
        };
        let message = match usize::try_from(length) {
            Ok(cells) if cells <= room => return Some(cells),
            Ok(_) => format!(
                "{} takes the globals past the limit of {CELLS} cells",
                self.ticked(var.name)
            ),
            Err(_) => format!("an array cannot have {length} cells"),
        };
        self.error(span, message, "");
        None
    }

    /// A value for each cell, or fewer after an error.
    fn initial_values(&mut self, var: &Var, declared: Type, cells: usize) -> Vec<i64> {
        let name = self.ticked(var.name);
        match &var.initial {
            Initial::All(value) => {
                self.initial_value(value, declared).map_or(Vec::new(), |raw| vec![raw; cells])
            }
            &Initial::Each(span, _) if var.length.is_none() => {
                self.error(span, format!("{name} is not an array"), "its type would be `[T; n]`");
                Vec::new()
            }
            Initial::Each(span, values) if values.len() != cells => {
                let message =
                    format!("the length of {name} is {cells}, and of this list {}", values.len());
                self.error(*span, message, "one value without brackets sets every cell");
                Vec::new()
            }
            Initial::Each(_, values) => {
                values.iter().filter_map(|value| self.initial_value(value, declared)).collect()
            }
        }
    }

    fn initial_value(&mut self, written: &Expression, declared: Type) -> Option<i64> {
        let raw = self.constant(written, Some(declared.kind))?.raw();
        if !declared.contains(raw) {
            let message = format!("the first value, {raw}, is outside the type {declared}");
            self.error(written.span, message, "");
        }
        declared.contains(raw).then_some(raw)
    }
}
