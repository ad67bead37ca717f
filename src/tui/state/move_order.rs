//! The order in which moves are listed.

/// The last place that has a key.
const NINTH: usize = 8;

/// The game's own order, except that the strategy's move comes no later than ninth.
#[derive(Clone, Copy)]
pub(in crate::tui) struct MoveOrder {
    pulled_forward: usize,
}

impl MoveOrder {
    pub(super) fn new(advised: Option<usize>) -> Self {
        MoveOrder { pulled_forward: advised.unwrap_or(0).max(NINTH) }
    }

    pub(in crate::tui) fn move_at(self, place: usize) -> usize {
        match place {
            NINTH => self.pulled_forward,
            _ => place - usize::from((NINTH..=self.pulled_forward).contains(&place)),
        }
    }

    pub(in crate::tui) fn place_of(self, index: usize) -> usize {
        match index == self.pulled_forward {
            true => NINTH,
            false => index + usize::from((NINTH..self.pulled_forward).contains(&index)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_late_advised_move_is_ninth_and_the_others_keep_their_order() {
        let order = MoveOrder::new(Some(10));
        let listed: Vec<_> = (7..12).map(|place| order.move_at(place)).collect();
        assert_eq!(listed, [7, 10, 8, 9, 11]);
        assert!((0..12).all(|place| order.place_of(order.move_at(place)) == place));
        assert!((0..12).all(|place| MoveOrder::new(Some(3)).move_at(place) == place));
    }
}
