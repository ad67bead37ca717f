//! Names, and the variables and cells that they stand for.

use super::checker::{Binding, Checker, Meaning};
use super::expressions::{FAULTY, NUMBER, Typed};
use crate::format::diagnostic::Problem;
use crate::format::suggest;
use crate::game::counted;
use crate::program::code::{Array, Expr, Target, combination};
use crate::program::eval::Scope;
use crate::program::halt::Holder;
use crate::program::syntax::{Place, Span};
use crate::program::value::{Kind, Type};

/// A variable, or what some indexes leave of an array.
pub(super) struct Part {
    pub(super) meaning: Meaning,
    pub(super) kind: Option<Kind>,
    pub(super) indexes: Vec<Expr>,
    /// The lengths for which there is no index.
    pub(super) shape: Vec<usize>,
}

impl Checker<'_, '_> {
    pub(super) fn variable(&mut self, place: &Place, hint: Option<Kind>) -> Typed {
        let Some(part) = self.part(place, hint) else { return FAULTY };
        if !part.shape.is_empty() {
            let help = format!("take one cell, as in `a{}`", "[0]".repeat(part.shape.len()));
            self.error(place.span, format!("{} is an array", self.ticked(place.span)), &help);
            return FAULTY;
        }
        (self.cell(part.meaning, part.indexes), part.kind)
    }

    pub(super) fn part(&mut self, place: &Place, hint: Option<Kind>) -> Option<Part> {
        let indexes = self.operands(&Vec::from_iter(&place.indexes), NUMBER);
        let Binding { meaning, kind, .. } = self.look_up(place.name, hint)?;
        kind?;
        let whole = self.array(meaning).map_or(&[][..], |array| self.program.shape(array));
        let Some(shape) = whole.get(indexes.len()..) else {
            let message = match whole.len() {
                0 => format!("{} is not an array", self.ticked(place.name)),
                most => {
                    format!("{} has only {}", self.ticked(place.name), counted(most, "dimension"))
                }
            };
            self.error(place.name, message, "");
            return None;
        };
        Some(Part { meaning, kind, indexes, shape: shape.to_vec() })
    }

    pub(super) fn array(&self, meaning: Meaning) -> Option<Array> {
        let array = match meaning {
            Meaning::Table(table) => Array::Table(table),
            Meaning::Global(global) => Array::Global(global),
            Meaning::Local(first) => Array::Local(first),
            _ => return None,
        };
        (!self.program.shape(array).is_empty()).then_some(array)
    }

    /// What reads each cell of `part`, row by row.
    pub(super) fn cells_of(&mut self, part: &Part, span: Span) -> Vec<Expr> {
        let count = part.shape.iter().product();
        let size = part.indexes.iter().map(Expr::size).sum::<usize>() + part.shape.len();
        if !self.may_copy(count * size, span) {
            return Vec::new();
        }
        let lengths = part.shape.iter().map(|&length| Type::numbers(0, length as i64 - 1));
        let cell = |number| {
            let rest = combination(lengths.clone(), number).into_iter().map(Expr::Literal);
            self.cell(part.meaning, part.indexes.iter().cloned().chain(rest).collect())
        };
        (0..count).map(cell).collect()
    }

    fn cell(&self, meaning: Meaning, indexes: Vec<Expr>) -> Expr {
        match (self.array(meaning), meaning) {
            // A cell that is known now is a local of its own, and the others need not be live.
            (Some(array @ Array::Local(_)), _) if indexes.iter().all(Expr::is_constant) => {
                match Scope::new(&self.program, &[], &[])
                    .locate(&Target::Cell(array, indexes.clone()))
                {
                    Ok(Holder::Local(local)) => self.reading(local),
                    _ => Expr::Cell(array, indexes),
                }
            }
            (Some(array), _) => Expr::Cell(array, indexes),
            (_, Meaning::Constant(constant)) => {
                Expr::Constant { constant, raw: self.program.constants[constant].value.raw() }
            }
            (_, Meaning::Local(local) | Meaning::Counter(local)) => self.reading(local),
            (_, Meaning::Global(global)) => Expr::Global(global),
            (_, Meaning::Value(raw)) => Expr::Literal(raw),
            (_, Meaning::Table(_)) => unreachable!("a table is an array"),
        }
    }

    /// As [`Self::part`], for something that is assigned to.
    pub(super) fn assignable(&mut self, place: &Place) -> Option<Part> {
        let part = self.part(place, None)?;
        let (what, help) = match part.meaning {
            Meaning::Global(_) | Meaning::Local(_) => return Some(part),
            Meaning::Counter(_) => ("is counted by its `for`", "to count by hand, use `while`"),
            _ => ("is a constant", "declare it with `var` to change it"),
        };
        self.error(place.name, format!("{} {what}", self.ticked(place.name)), help);
        None
    }

    /// `Cell::Empty`.
    pub(super) fn variant(&mut self, owner: Span, name: Span) -> Typed {
        let Some(kind) = self.enum_named(owner) else { return FAULTY };
        let mut namesakes = self.variants.get(name.of(self.text)).into_iter().flatten();
        if let Some(binding) = namesakes.find(|it| it.kind == Some(kind)) {
            return (self.cell(binding.meaning, Vec::new()), Some(kind));
        }
        let known = self.program.enum_of(kind).into_iter().flat_map(|it| &it.variants);
        let help = suggest::did_you_mean(name.of(self.text), known.map(|it| &*it.name));
        let message = format!("{} has no value {}", self.ticked(owner), self.ticked(name));
        self.error(name, message, &help.unwrap_or_default());
        FAULTY
    }

    fn look_up(&mut self, name: Span, hint: Option<Kind>) -> Option<Binding> {
        let text = name.of(self.text);
        let is_ahead = |it: &Binding| {
            matches!(it.meaning, Meaning::Constant(_) | Meaning::Table(_))
                && it.span.start > name.start
        };
        if let Some(&binding) = self.names.get(text).filter(|it| !is_ahead(it)) {
            return Some(binding);
        }
        let shown = self.ticked(name);
        if let Some(namesakes) = self.variants.get(text) {
            let meant =
                namesakes.iter().find(|it| it.kind == hint || namesakes.len() == 1).copied();
            if meant.is_none() {
                let owner = &self.program.enum_of(namesakes[0].kind?)?.name;
                let help = format!("say which, as in `{owner}::{text}`");
                self.error(name, format!("several enums have a value {shown}"), &help);
            }
            return meant;
        }
        if let Some(&declared) = self.announced.get(text) {
            let message = format!("{shown}, of line {}, cannot be used here", self.line(declared));
            let help = "a constant comes before its use, and is made only of other constants";
            self.error(name, message, help);
        } else if self.functions.contains_key(text) {
            self.error(name, format!("{shown} is a function"), "a call has brackets: `f()`");
        } else if self.enums.contains_key(text) {
            let help = format!("a choice among its values is written `refuter x: {text};`");
            self.error(name, format!("{shown} is a type"), &help);
        } else {
            let known = self.names.keys().chain(self.variants.keys()).copied();
            let locals = &self.program.locals;
            self.report.error(|| {
                let has_ended =
                    locals.iter().any(|local| local.name.split('[').next() == Some(text));
                let help = (has_ended.then(|| "a local lives to the end of its block".to_owned()))
                    .or_else(|| suggest::did_you_mean(text, known.chain(["true", "false"])))
                    .unwrap_or_else(|| "declare it with `let`, `var` or `const`".to_owned());
                Problem::new(format!("{shown} is not declared here")).at(text).help(help)
            });
        }
        None
    }
}

/// Where the variable or cell is that `expr` reads.
pub(super) fn target(expr: Expr) -> Target {
    match expr {
        Expr::Local { local, .. } => Target::Local(local),
        Expr::Global(global) => Target::Global(global),
        Expr::Cell(array, indexes) => Target::Cell(array, indexes),
        _ => unreachable!("only variables are assignable"),
    }
}
