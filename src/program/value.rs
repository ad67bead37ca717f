//! Values, their types, and the settings that override constants.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// Booleans and numbers do not mix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Bool,
    Number,
}

impl Kind {
    pub(crate) fn value(self, raw: i64) -> Value {
        match self {
            Kind::Bool => Value::Bool(raw != 0),
            Kind::Number => Value::Number(raw),
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Kind::Bool => "a boolean",
            Kind::Number => "a number",
        })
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

/// `bool` or `low..=high`, which is empty if `high` is below `low`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Type {
    pub(crate) kind: Kind,
    pub(crate) low: i64,
    pub(crate) high: i64,
}

impl Type {
    pub(crate) const BOOL: Type = Type { kind: Kind::Bool, low: 0, high: 1 };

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
            Kind::Number => write!(f, "{}..={}", self.low, self.high),
        }
    }
}

/// A variable with its present value, or with one for each cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) values: Vec<Value>,
    pub(crate) is_array: bool,
}

impl Variable {
    /// `n = 3, done = false`.
    pub(crate) fn list(variables: &[Variable]) -> String {
        Vec::from_iter(variables.iter().map(Variable::to_string)).join(", ")
    }

    /// `3`, or `[3, 4, 5]`, cut short if it is very long.
    pub(crate) fn value_text(&self) -> String {
        const MOST_CELLS: usize = 64;
        let mut cells: Vec<_> = self.values.iter().take(MOST_CELLS).map(Value::to_string).collect();
        cells.extend((self.values.len() > MOST_CELLS).then(|| "…".to_owned()));
        if self.is_array { format!("[{}]", cells.join(", ")) } else { cells.concat() }
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.name, self.value_text())
    }
}

/// `NAME=VALUE`: another value for a constant.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Setting {
    pub(crate) name: String,
    pub(crate) value: Value,
}

impl FromStr for Setting {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('=').filter(|(name, _)| !name.trim().is_empty());
        let (name, value) = parts.ok_or("expected NAME=VALUE, such as SIZE=8")?;
        let value = value.trim();
        let value = (value.parse().map(Value::Number).or_else(|_| value.parse().map(Value::Bool)))
            .map_err(|_| "the value must be `true`, `false` or a whole number of 64 bits")?;
        Ok(Setting { name: name.trim().to_owned(), value })
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.name, self.value)
    }
}

impl TryFrom<String> for Setting {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

impl From<Setting> for String {
    fn from(setting: Setting) -> Self {
        setting.to_string()
    }
}
