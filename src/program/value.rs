//! Values, their types, and variables as they are shown.

use std::fmt;
use std::sync::Arc;

use serde::Serialize;

use crate::game::id_type;

id_type!(
    /// An `enum`, numbered in source order.
    EnumId
);

/// Values of different kinds do not mix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Bool,
    Number,
    Enum(EnumId),
}

impl Kind {
    /// A value of an enum is its number, which [`Enum::name_of`] or [`Variable::spell`] names.
    pub(crate) fn value(self, raw: i64) -> Value {
        match self {
            Kind::Bool => Value::Bool(raw != 0),
            Kind::Number | Kind::Enum(_) => Value::Number(raw),
        }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Enum {
    pub(crate) name: String,
    pub(crate) variants: Vec<Variant>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Variant {
    pub(crate) name: String,
    /// How the screen draws it.
    pub(crate) glyph: Option<String>,
}

impl Enum {
    pub(crate) fn name_of(&self, raw: i64) -> &str {
        &self.variants[raw as usize].name
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(untagged)]
pub(crate) enum Value {
    Bool(bool),
    Number(i64),
}

impl Value {
    pub(crate) fn kind(self) -> Kind {
        match self {
            Value::Bool(_) => Kind::Bool,
            Value::Number(_) => Kind::Number,
        }
    }

    /// As a program spells it. The digits of the least number are too large on their own.
    pub(crate) fn literal(self) -> String {
        match self {
            Value::Number(i64::MIN) => format!("{} - 1", i64::MIN + 1),
            _ => self.to_string(),
        }
    }

    /// As running code holds it, with 0 and 1 for the booleans.
    pub(crate) fn raw(self) -> i64 {
        match self {
            Value::Bool(truth) => truth.into(),
            Value::Number(number) => number,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Bool(truth) => truth.fmt(f),
            Value::Number(number) => number.fmt(f),
        }
    }
}

/// `bool`, an enum, or `low..=high`, which is empty if `high` is below `low`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Type {
    pub(crate) kind: Kind,
    pub(crate) low: i64,
    pub(crate) high: i64,
}

impl Type {
    pub(crate) const BOOL: Type = Type { kind: Kind::Bool, low: 0, high: 1 };
    /// Of a number that is declared without a type.
    pub(crate) const ANY: Type = Type { kind: Kind::Number, low: i64::MIN, high: i64::MAX };

    pub(crate) fn numbers(low: i64, high: i64) -> Self {
        Type { kind: Kind::Number, low, high }
    }

    pub(crate) fn contains(self, raw: i64) -> bool {
        self.low <= raw && raw <= self.high
    }

    /// The number of values, or `usize::MAX` if there are more.
    pub(crate) fn count(self) -> usize {
        let count = (i128::from(self.high) - i128::from(self.low) + 1).max(0);
        count.try_into().unwrap_or(usize::MAX)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind {
            Kind::Bool => f.write_str("bool"),
            Kind::Number | Kind::Enum(_) => write!(f, "{}..={}", self.low, self.high),
        }
    }
}

/// A variable with its present value, or with one for each cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) values: Vec<Value>,
    /// Of each cell.
    pub(crate) declared: Type,
    pub(crate) is_array: bool,
    /// The lengths of an array, outermost first. Its values go row by row.
    pub(crate) shape: Vec<usize>,
    pub(crate) of_enum: Option<Arc<Enum>>,
}

impl Variable {
    /// `n = 3, done = false`.
    pub(crate) fn list(variables: &[Variable]) -> String {
        Vec::from_iter(variables.iter().map(Variable::to_string)).join(", ")
    }

    /// One of its values as the source spells it.
    pub(crate) fn spell(&self, value: Value) -> String {
        self.of_enum.as_ref().map_or(value.to_string(), |it| it.name_of(value.raw()).to_owned())
    }

    /// One of its values as a board shows it.
    pub(crate) fn glyph(&self, value: Value) -> String {
        let variant = self.of_enum.as_ref().map(|it| &it.variants[value.raw() as usize]);
        variant.and_then(|it| it.glyph.clone()).unwrap_or_else(|| self.spell(value))
    }

    /// `board[1][2]`, or just the name if it is no array.
    pub(crate) fn cell_name(&self, cell: usize) -> String {
        cell_name(&self.name, &self.shape, cell)
    }

    /// `3`, `[3, 4, 5]` or `[[·, ×], [○, ·]]`, cut short if it is very long.
    pub(crate) fn value_text(&self) -> String {
        const MOST_CELLS: usize = 64;
        if let ([value], false) = (&self.values[..], self.is_array) {
            return self.spell(*value);
        }
        let mut parts: Vec<_> =
            self.values.iter().take(MOST_CELLS).map(|&it| self.glyph(it)).collect();
        parts.extend((self.values.len() > MOST_CELLS).then(|| "…".to_owned()));
        for &length in self.shape.iter().skip(1).rev() {
            parts =
                parts.chunks(length.max(1)).map(|row| format!("[{}]", row.join(", "))).collect();
        }
        format!("[{}]", parts.join(", "))
    }
}

/// The cell of an array with this number, counted row by row.
pub(crate) fn cell_name(array: &str, shape: &[usize], mut cell: usize) -> String {
    let mut indexes = String::new();
    for &length in shape.iter().rev() {
        indexes = format!("[{}]{indexes}", cell % length.max(1));
        cell /= length.max(1);
    }
    format!("{array}{indexes}")
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.name, self.value_text())
    }
}
