//! `emit`, and the names of indexed events.

use super::checker::Checker;
use crate::game::Letter;
use crate::program::code::{IndexedEvent, Op, combination};
use crate::program::limits::EVENTS;
use crate::program::syntax::{Place, Span};
use crate::program::value::{Kind, Type};

impl Checker<'_, '_> {
    pub(super) fn event(&mut self, name: String) -> Letter {
        Letter::new(self.program.events.insert_full(name).0)
    }

    pub(super) fn emit(&mut self, span: Span, written: &Place) {
        let name = written.name.of(self.text);
        if written.indexes.is_empty() {
            let event = self.event(name.to_owned());
            self.push(Op::Emit(event), span, 1);
            return;
        }
        let last_call = written.indexes.iter().rposition(|it| self.makes_a_call(it)).unwrap_or(0);
        let mut indexes = Vec::new();
        for (number, index) in written.indexes.iter().enumerate() {
            let (expr, kind) = self.typed(index, None);
            let declared = kind.map_or(Type::BOOL, |kind| self.program.type_holding(&expr, kind));
            indexes.push((
                if number < last_call { self.kept(expr, kind, index.span) } else { expr },
                declared,
            ));
        }
        let count = |indexes: &[(_, Type)]| {
            indexes.iter().fold(1, |count: usize, (_, it)| count.saturating_mul(it.count()))
        };
        let is_partial = count(&indexes) > EVENTS;
        if is_partial {
            let each = (EVENTS as f64).powf(1.0 / indexes.len() as f64) as i64;
            indexes.iter_mut().for_each(|(_, named)| *named = nearest_zero(*named, each));
        }
        let types = || indexes.iter().map(|&(_, named)| named);
        let letter = |number| {
            let values = types().map(|it| it.kind).zip(combination(types(), number));
            self.event(self.program.event_name(name, values))
        };
        let letters = (0..count(&indexes)).map(letter).collect();
        let other = is_partial.then(|| self.event(format!("{name}[…]")));
        *self.families.entry(name).or_default() |= is_partial;
        let event = IndexedEvent { name: name.to_owned(), indexes, letters, other };
        self.push(Op::EmitIndexed(event.into()), span, 1);
    }

    /// The event of this name, if some `emit` may make it.
    pub(super) fn emitted(&mut self, name: &str) -> Option<Letter> {
        let family = name.split_once('[').filter(|(_, rest)| self.are_indexes(rest));
        if family.is_some_and(|(family, _)| self.families.get(family) == Some(&true)) {
            return Some(self.event(name.to_owned()));
        }
        self.program.events.get_index_of(name).map(Letter::new)
    }

    /// Whether `text` is like `2]` or `2][Read]`.
    fn are_indexes(&self, text: &str) -> bool {
        let is_value = |value: &str| {
            value.parse::<i64>().is_ok_and(|number| number.to_string() == value)
                || value.parse::<bool>().is_ok()
                || self.variants.contains_key(value)
        };
        text.strip_suffix(']').is_some_and(|inner| inner.split("][").all(is_value))
    }
}

/// At most `count` values of a type, from 0 upwards where it has those.
fn nearest_zero(Type { kind, low, high }: Type, count: i64) -> Type {
    let first =
        if kind == Kind::Number { high.saturating_sub(count - 1).min(0).max(low) } else { low };
    Type { kind, low: first, high: first.saturating_add(count - 1).min(high) }
}
