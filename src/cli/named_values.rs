//! Arguments that name one of a few values.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::game::Player;

/// Parses one of `choices` by its displayed name, so that library types need not know of clap.
pub(super) fn one_of<T>(choices: &'static [T]) -> impl TypedValueParser<Value = T>
where
    T: Copy + std::fmt::Display + Send + Sync,
{
    let names = choices.iter().map(|choice| PossibleValue::new(choice.to_string()));
    PossibleValuesParser::new(names).try_map(move |name| {
        let is_named = |choice: &&T| choice.to_string().eq_ignore_ascii_case(&name);
        choices.iter().find(is_named).copied().ok_or("no such choice")
    })
}

pub(super) fn a_player() -> impl TypedValueParser<Value = Player> {
    one_of(&[Player::Refuter, Player::Prover])
}
