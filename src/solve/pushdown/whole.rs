//! All of an arena that plays reach, whoever chooses, as plain data.

use super::exits::Exits;
use crate::arena::{Arena, LAST_FRAME, Priority, Stepper, Target};
use crate::budget::{Exhausted, Meter};
use crate::game::Player;
use crate::omega::GoalState;

/// For each exit of a call, the vertex where the caller goes on.
pub(crate) type Resumes = Vec<(u32, usize)>;

pub(crate) enum Next {
    Vertex(usize),
    Call { entry: usize, resumes: Resumes },
    Return(u32),
    Won(Player),
}

pub(crate) struct Vertex {
    pub(crate) key: Box<[u8]>,
    pub(crate) player: Option<Player>,
    pub(crate) goal_state: Option<GoalState>,
    pub(crate) moves: Vec<(Priority, Next)>,
    /// How its call can return, each way with the highest priority until then.
    pub(crate) exits: Vec<(u32, Priority)>,
}

/// Plays start at the first vertex, as in a call that `resumes` after its return.
pub(crate) struct WholeArena {
    pub(crate) vertices: Vec<Vertex>,
    pub(crate) resumes: Resumes,
}

/// Follows every move of an arena, a share at a time.
pub(crate) struct Exploration {
    stepper: Stepper,
    exits: Exits,
}

impl Exploration {
    pub(crate) fn new(arena: &Arena, meter: &mut Meter) -> Result<Self, Exhausted> {
        let (mut stepper, mut exits) = (arena.stepper(), Exits::default());
        exits.number(&stepper.start(meter)?, meter)?;
        Ok(Exploration { stepper, exits })
    }

    /// Tells whether it is complete.
    pub(crate) fn advance(&mut self, meter: &mut Meter) -> Result<bool, Exhausted> {
        if !self.exits.advance(&mut self.stepper, meter)? {
            return Ok(false);
        }
        let known = self.exits.len();
        resumes(&mut self.exits, 0, LAST_FRAME, meter)?;
        Ok(self.exits.len() == known)
    }

    pub(crate) fn finish(mut self, meter: &mut Meter) -> Result<WholeArena, Exhausted> {
        while !self.advance(meter)? {}
        let vertices =
            (0..self.exits.len()).map(|it| self.vertex(it, meter)).collect::<Result<_, _>>()?;
        Ok(WholeArena { vertices, resumes: resumes(&mut self.exits, 0, LAST_FRAME, meter)? })
    }

    fn vertex(&mut self, number: usize, meter: &mut Meter) -> Result<Vertex, Exhausted> {
        let Exploration { stepper, exits } = self;
        let key = Box::from(exits.vertex(number));
        let (offer, goal_state) = (stepper.load(&key, meter)?, stepper.tracker().state());
        let mut moves = Vec::from_iter(offer.certain_winner.map(|winner| (0, Next::Won(winner))));
        for option in 0..offer.open_options() {
            let taken = stepper.take(option, meter)?;
            let next = match taken.target {
                Target::Vertex(next) => Next::Vertex(exits.number(next, meter)?),
                Target::Call { entry, frame, .. } => {
                    let entry = exits.number(entry, meter)?;
                    Next::Call { entry, resumes: resumes(exits, entry, frame, meter)? }
                }
                Target::Return(exit) => Next::Return(exits.exit_number(exit, meter)?),
                Target::Won(winner) | Target::Endless(winner) => Next::Won(winner),
            };
            moves.push((taken.priority, next));
        }
        let exits = exits.of(number).iter().copied().collect();
        Ok(Vertex { key, player: offer.player, goal_state, moves, exits })
    }
}

fn resumes(
    exits: &mut Exits,
    entry: usize,
    frame: &[u8],
    meter: &mut Meter,
) -> Result<Resumes, Exhausted> {
    let mut numbers = Vec::from_iter(exits.of(entry).iter().map(|&(exit, _)| exit));
    numbers.sort_unstable();
    numbers.dedup();
    let resume = |exit| Ok((exit, exits.number(&[frame, exits.exit(exit)].concat(), meter)?));
    numbers.into_iter().map(resume).collect()
}
