//! Routes the pairs of a box as wires from a column of sources to a column of targets.
//!
//! A wire runs along its source's row, changes rows in a lane of its own, and runs on along its
//! target's row. Every wire out of a row must turn off before any wire turns in, or the picture
//! would show pairs that are not there. On a cycle no order of lanes does that, so one wire
//! takes a detour along a spare row between the states.

/// The rows of a source and a target.
pub(super) type Pair = (usize, usize);

pub(super) struct Routes {
    wires: Vec<Wire>,
    lanes: usize,
}

struct Wire {
    pair: Pair,
    /// Each lane it takes, and the row in which it leaves that lane.
    turns: Vec<(usize, usize)>,
}

impl Routes {
    /// States are `pitch` rows apart. `None` if the spare rows do not suffice.
    pub(super) fn new(pairs: &[Pair], pitch: usize) -> Option<Self> {
        let (straight, mut waiting): (Vec<Pair>, Vec<Pair>) =
            pairs.iter().partition(|(from, to)| from == to);
        let mut wires: Vec<_> =
            straight.into_iter().map(|pair| Wire { pair, turns: Vec::new() }).collect();
        let (mut lanes, mut detours) = (0, Vec::new());
        while !waiting.is_empty() {
            let is_clear = |&(_, to): &Pair| waiting.iter().all(|&(from, _)| from != to);
            let (at, row) = match waiting.iter().position(is_clear) {
                Some(at) => (at, waiting[at].1),
                None => {
                    let is_spare =
                        |row: &usize| !row.is_multiple_of(pitch) && !detours.contains(row);
                    let spare_row =
                        |&(from, to): &Pair| (from.min(to)..from.max(to)).find(is_spare);
                    let detour = waiting
                        .iter()
                        .enumerate()
                        .find_map(|(at, pair)| Some((at, spare_row(pair)?)))?;
                    detours.push(detour.1);
                    detour
                }
            };
            wires.push(Wire { pair: waiting.remove(at), turns: vec![(lanes, row)] });
            lanes += 1;
        }
        for wire in
            wires.iter_mut().filter(|wire| wire.turns.iter().any(|turn| turn.1 != wire.pair.1))
        {
            wire.turns.push((lanes, wire.pair.1));
            lanes += 1;
        }
        Some(Routes { wires, lanes })
    }

    pub(super) fn has_detour(&self) -> bool {
        self.wires.iter().any(|wire| wire.turns.len() > 1)
    }

    /// The columns that the wires need.
    pub(super) fn width(&self) -> usize {
        2 * self.lanes + 1
    }

    /// Each pair with the corners of its wire, from column `left` to column `right`.
    pub(super) fn corners(
        &self,
        left: usize,
        right: usize,
    ) -> impl Iterator<Item = (Pair, Vec<(usize, usize)>)> {
        let spacing = ((right - left) / (self.lanes + 1)).min(4);
        let first = left + (right - left - spacing * self.lanes.saturating_sub(1)) / 2;
        self.wires.iter().map(move |wire| {
            let mut corners = vec![(left, wire.pair.0)];
            for &(lane, row) in &wire.turns {
                let x = first + lane * spacing;
                corners.extend([(x, corners[corners.len() - 1].1), (x, row)]);
            }
            corners.push((right, wire.pair.1));
            (wire.pair, corners)
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// Follows the drawing as a reader does: rightwards along rows, and along lanes wherever they
    /// turn off.
    fn read(routes: &Routes, source: usize, right: usize) -> BTreeSet<usize> {
        let wires: Vec<_> = routes.corners(0, right).collect();
        let (mut pending, mut targets) = (vec![(0, source)], BTreeSet::new());
        while let Some((x, y)) = pending.pop() {
            targets.extend((x == right).then_some(y));
            for piece in wires.iter().flat_map(|wire| wire.1.windows(2)) {
                if piece[0].1 == y && piece[1].1 == y && (piece[0].0..piece[1].0).contains(&x) {
                    pending.push((x + 1, y));
                } else if piece[0] == (x, y) {
                    pending.push(piece[1]);
                }
            }
            pending.sort_unstable_by(|a, b| b.cmp(a));
            pending.dedup();
        }
        targets
    }

    #[test]
    fn the_wires_of_every_relation_on_three_states_show_exactly_its_pairs() {
        for bits in 0..1 << 9 {
            let pairs: Vec<_> = (0..9)
                .filter(|at| bits >> at & 1 == 1)
                .map(|at| (at / 3 * 3, at % 3 * 3))
                .collect();
            let routes = Routes::new(&pairs, 3).unwrap();
            for source in [0, 3, 6] {
                let targets =
                    pairs.iter().filter(|pair| pair.0 == source).map(|pair| pair.1).collect();
                assert_eq!(read(&routes, source, routes.width() + 1), targets);
            }
        }
    }
}
