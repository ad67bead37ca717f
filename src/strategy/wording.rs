//! A proof's conditions in words.

use crate::game::{Game, listed};
use crate::solve::{ConditionId, Proof, Reading};

impl Proof {
    /// The state sets that meet a condition, as in `states that miss {q0}`.
    pub(crate) fn spell_condition(&self, game: &Game, condition: ConditionId) -> String {
        const MOST_SPELLED: usize = 3;
        let (lead, link) = match (self.constant(condition), self.reading) {
            (Some(true), _) => return "any states".to_owned(),
            (Some(false), _) => return "no states".to_owned(),
            (None, Reading::MissesOne) => ("states that miss ", "or"),
            (None, Reading::MeetsAll) => ("states that meet ", "and"),
            (None, Reading::ContainsOne) => ("states that include ", "or"),
            (None, Reading::ContainsNone) => ("states that do not include ", "or"),
            (None, Reading::IsOneOf) => ("", "or"),
        };
        let spelled = self.listed(condition).map(|set| game.spell_states_briefly(set));
        format!("{lead}{}", listed(spelled, MOST_SPELLED, link, "other sets"))
    }
}
