//! Who makes each player's moves.

use std::fmt;

use crate::game::Player;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Controller {
    User,
    Strategy,
    Random,
}

impl Controller {
    pub(crate) const ALL: [Controller; 3] =
        [Controller::User, Controller::Strategy, Controller::Random];
}

impl fmt::Display for Controller {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Controller::User => "you",
            Controller::Strategy => "the strategy",
            Controller::Random => "chance",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Players {
    pub(crate) refuter: Controller,
    pub(crate) prover: Controller,
}

impl Players {
    pub(crate) fn both(controller: Controller) -> Players {
        Players { refuter: controller, prover: controller }
    }

    /// `controller` plays `player`, against the strategy.
    pub(crate) fn challenge(player: Player, controller: Controller) -> Players {
        Players::both(Controller::Strategy).with(player, controller)
    }

    pub(crate) fn of(self, player: Player) -> Controller {
        match player {
            Player::Refuter => self.refuter,
            Player::Prover => self.prover,
        }
    }

    pub(crate) fn with(self, player: Player, controller: Controller) -> Players {
        match player {
            Player::Refuter => Players { refuter: controller, ..self },
            Player::Prover => Players { prover: controller, ..self },
        }
    }

    pub(crate) fn swapped(self) -> Players {
        Players { refuter: self.prover, prover: self.refuter }
    }
}

impl fmt::Display for Players {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.refuter, self.prover) {
            (Controller::User, Controller::User) => f.pad("you play both sides"),
            (Controller::User, _) => f.pad("you are refuter"),
            (_, Controller::User) => f.pad("you are prover"),
            _ => f.pad("you are watching"),
        }
    }
}
