//! The parts and values of a program, as its author wrote them.

use std::sync::Arc;

use super::code::{Among, Array, ChoiceId, Global, Local, Pc, Program};
use super::syntax::{Span, pieces};
use super::value::{Enum, Kind, Variable, cell_name};
use crate::format::diagnostic::clip;
use crate::game::spelling::printable;

impl Program {
    pub(crate) fn enum_of(&self, kind: Kind) -> Option<&Arc<Enum>> {
        if let Kind::Enum(id) = kind { Some(&self.enums[id.index()]) } else { None }
    }

    /// `3`, `true` or `Cross`.
    pub(crate) fn spell(&self, kind: Kind, raw: i64) -> String {
        self.enum_of(kind).map_or_else(|| kind.value(raw).to_string(), |it| it.name_of(raw).into())
    }

    /// A value as an expression that means it anywhere in the program.
    pub(crate) fn literal(&self, kind: Kind, raw: i64) -> String {
        let Some(own) = self.enum_of(kind) else { return kind.value(raw).literal() };
        let name = own.name_of(raw);
        let namesakes = self.enums.iter().flat_map(|it| &it.variants).filter(|it| it.name == name);
        if namesakes.count() > 1 { format!("{}::{name}", own.name) } else { name.to_owned() }
    }

    /// `lock[2]`.
    pub(super) fn event_name(
        &self,
        name: &str,
        values: impl Iterator<Item = (Kind, i64)>,
    ) -> String {
        values
            .fold(name.to_owned(), |name, (kind, raw)| format!("{name}[{}]", self.spell(kind, raw)))
    }

    pub(crate) fn array_name(&self, array: Array) -> &str {
        match array {
            Array::Global(global) => &self.globals[global].name,
            Array::Local(first) => self.locals[first].array_name(),
            Array::Table(table) => &self.tables[table].name,
        }
    }

    /// `board[1][2]`, or just the name of a global that is no array.
    pub(crate) fn cell_name(&self, array: Array, cell: usize) -> String {
        cell_name(self.array_name(array), self.shape(array), cell)
    }

    pub(crate) fn globals_in(&self, world: &[u64]) -> Vec<Variable> {
        let variable = |Global { name, declared, length, shape, field, .. }: &Global| {
            let cells = (0..length.unwrap_or(1)).map(|cell| field.get(world, cell));
            Variable {
                name: name.clone(),
                values: cells.map(|raw| declared.kind.value(raw)).collect(),
                declared: *declared,
                is_array: length.is_some(),
                shape: shape.clone(),
                of_enum: self.enum_of(declared.kind).cloned(),
            }
        };
        self.globals.iter().map(variable).collect()
    }

    /// The author's locals in scope at `pc`, with each array as one.
    pub(crate) fn locals_in(&self, pc: Pc, slots: &[i64]) -> Vec<Variable> {
        let (mut variables, mut next_slot) = (Vec::new(), 0);
        for local in self.scope_at(pc).into_iter().filter(|local| !local.is_hidden) {
            if local.slot >= next_slot {
                next_slot = local.slot + local.shape.iter().product::<usize>();
                let cells = slots[local.slot..next_slot].iter();
                variables.push(Variable {
                    name: local.array_name().to_owned(),
                    values: cells.map(|&raw| local.declared.kind.value(raw)).collect(),
                    declared: local.declared,
                    is_array: !local.shape.is_empty(),
                    shape: local.shape.clone(),
                    of_enum: local.of_enum.clone(),
                });
            }
        }
        variables
    }

    /// The monitor's state by a shortest word that leads to it, if there is one.
    pub(crate) fn events_in(&self, world: &[u64]) -> Option<String> {
        self.monitor.as_ref().map(|monitor| monitor.spell(monitor.state(world), &self.events))
    }

    /// A piece of the source on one line, without comments, and cut short if it is long.
    pub(crate) fn quote(&self, span: Span) -> String {
        quoted(span.of(self.text()))
    }

    /// `k = 2`, `y = 0, x = 1`, a label, or `{ emit put; }`.
    pub(crate) fn describe_option(&self, choice: ChoiceId, option: i64) -> String {
        let site = &self.choices[choice.index()];
        match &site.among {
            Among::Blocks(blocks) => {
                let label = site.labels[option as usize].map(|it| it.of(self.text()).trim());
                let label = label.filter(|label| !label.is_empty());
                label.map_or_else(
                    || self.quote(blocks[option as usize].0),
                    |it| clip(&printable(it)),
                )
            }
            Among::Values { picked, .. } => {
                let parts = (picked.iter().zip(site.values(option))).map(|(it, raw)| {
                    format!("{} = {}", it.name, self.spell(it.declared.kind, raw))
                });
                Vec::from_iter(parts).join(", ")
            }
        }
    }

    /// "the choice of `k` on line 12", or "the choice on line 12".
    pub(crate) fn describe_choice(&self, choice: ChoiceId) -> String {
        let site = &self.choices[choice.index()];
        let names = Vec::from_iter(site.picked().iter().map(|it| &*it.name)).join(", ");
        let of = if names.is_empty() { names } else { format!(" of `{}`", clip(&names)) };
        format!("the choice{of} on line {}", site.line)
    }
}

/// As [`Program::quote`].
pub(super) fn quoted(text: &str) -> String {
    const MOST_PIECES: usize = 200;
    clip(&printable(
        joined(pieces(text).filter(|it| !it.starts_with("//")).take(MOST_PIECES))
            .trim_end_matches(';'),
    ))
}

/// Code on one line, without its comments.
pub(super) fn one_line(text: &str) -> String {
    joined(pieces(text))
}

fn joined<'t>(pieces: impl Iterator<Item = &'t str>) -> String {
    let code: String = pieces.filter(|piece| !piece.starts_with("//")).collect();
    Vec::from_iter(code.split_whitespace()).join(" ")
}

impl Local {
    fn array_name(&self) -> &str {
        self.name.split('[').next().unwrap_or_default()
    }

    pub(crate) fn holding(&self, raw: i64) -> Variable {
        Variable {
            name: self.name.clone(),
            values: vec![self.declared.kind.value(raw)],
            declared: self.declared,
            is_array: false,
            shape: Vec::new(),
            of_enum: self.of_enum.clone(),
        }
    }
}
