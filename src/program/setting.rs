//! Other values for constants, as `--set` gives them.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::value::{Enum, Kind, Value};

/// `NAME=VALUE`: another value for a constant.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) struct Setting {
    pub(crate) name: String,
    pub(crate) value: Given,
}

/// The value of a setting.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Given {
    /// For a constant of an enum, a number is the place of a value, from 0.
    Plain(Value),
    /// A value of an enum.
    Named(String),
}

impl Given {
    /// What it is as a value of `kind`, whose enum is `of_enum`.
    pub(super) fn raw(&self, kind: Kind, of_enum: Option<&Enum>) -> Option<i64> {
        match (self, of_enum) {
            (&Given::Plain(Value::Number(raw)), Some(all)) => {
                (0..all.variants.len() as i64).contains(&raw).then_some(raw)
            }
            (Given::Plain(value), _) => (value.kind() == kind).then(|| value.raw()),
            (Given::Named(name), all) => {
                let name = name.strip_prefix(&format!("{}::", all?.name)).unwrap_or(name);
                all?.variants.iter().position(|it| it.name == name).map(|raw| raw as i64)
            }
        }
    }
}

impl PartialEq<Given> for Value {
    fn eq(&self, given: &Given) -> bool {
        matches!(given, Given::Plain(value) if value == self)
    }
}

impl fmt::Display for Given {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Given::Plain(value) => value.fmt(f),
            Given::Named(name) => f.write_str(name),
        }
    }
}

impl FromStr for Setting {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('=').filter(|(name, _)| !name.trim().is_empty());
        let (name, value) = parts.ok_or("expected NAME=VALUE, such as SIZE=8")?;
        let value = value.trim();
        let is_name = value.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && value.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | ':'));
        let value =
            match value.parse().map(Value::Number).or_else(|_| value.parse().map(Value::Bool)) {
                Ok(plain) => Given::Plain(plain),
                Err(_) if is_name => Given::Named(value.to_owned()),
                Err(_) => {
                    return Err(
                        "the value must be `true`, `false`, a whole number of 64 bits or a name",
                    );
                }
            };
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
