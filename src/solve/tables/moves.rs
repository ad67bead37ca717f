//! The moves of a program's arena, numbered and kept, since a search walks them again and again.

use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::arena::key::push_index;
use crate::arena::{Arena, Choice, LAST_FRAME, Priority, Stepper, Target};
use crate::budget::{Exhausted, Meter};
use crate::expression::Row;
use crate::game::{Interner, Player, id_type};
use crate::program::{ChoiceId, Program};

id_type!(
    /// A vertex of the arena, or a point between two: a call, the wait for its return, or an exit.
    Point
);
id_type!(
    /// A hole with all that it can see there. A table gives each view one option.
    View
);

impl Point {
    pub(super) const LOST: Point = Point(0);
    pub(super) const RETURNS: Point = Point(1);
    pub(super) const STOPS: Point = Point(2);
    /// Prover wins by a move that never ends.
    const ENDLESS: Point = Point(3);
}

/// What the holes may look at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Visibility {
    Nothing,
    /// A blind hole its list, and any other the variables in scope.
    Variables,
}

/// The calls that a walk follows together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Calls {
    /// None is open.
    Bottom,
    /// Those that start at this point.
    Entry(Point),
    /// All of one function.
    Function(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub(super) to: Point,
    pub(super) priority: Priority,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    Over,
    /// All its moves are possible. They are these of [`Moves::plain`].
    Plain {
        first: u32,
        count: u32,
    },
    /// By its index in [`Moves::holes`].
    Hole(u32),
    Call {
        entry: Point,
        frame: u32,
        recursive: Option<u32>,
    },
    Wait,
    Exit,
}

/// A vertex at a hole.
#[derive(Clone)]
pub(crate) struct AtHole {
    pub(crate) hole: ChoiceId,
    pub(crate) row: Row,
    /// In order.
    pub(crate) legal: Rc<[i64]>,
    view: View,
}

impl AtHole {
    pub(crate) fn view(&self, sight: Visibility) -> View {
        if sight == Visibility::Nothing { View::new(self.hole.index()) } else { self.view }
    }
}

/// The first byte of a key.
#[derive(Clone, Copy)]
enum Tag {
    Over,
    Vertex,
    Call,
    Wait,
    Exit,
}

pub(super) struct Moves {
    pub(super) arena: Arena,
    pub(super) program: Arc<Program>,
    stepper: Stepper,
    loaded: Option<Point>,
    keys: Interner<u8>,
    key: Vec<u8>,
    frames: Interner<u8>,
    /// `None` for a vertex that has not been looked at.
    kinds: Vec<Option<Kind>>,
    plain: Vec<Move>,
    holes: Vec<AtHole>,
    /// Only the options that a walk has taken, since a hole may have very many.
    at_holes: FxHashMap<(Point, u32), Move>,
    resumed: FxHashMap<(u32, Point), Point>,
    views: IndexSet<(ChoiceId, Row), FxBuildHasher>,
    lists: FxHashSet<Rc<[i64]>>,
}

impl Moves {
    /// `arena` is the program's, and waits at every hole.
    pub(super) fn new(
        arena: &Arena,
        program: &Arc<Program>,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let (keys, key, frames, kinds, plain, holes, at_holes, resumed, views, lists) =
            Default::default();
        let (arena, program, stepper) = (arena.clone(), program.clone(), arena.stepper());
        let mut moves = Moves {
            arena,
            program,
            stepper,
            loaded: None,
            keys,
            key,
            frames,
            kinds,
            plain,
            holes,
            at_holes,
            resumed,
            views,
            lists,
        };
        for end in 0..=Point::ENDLESS.index() {
            moves.point(Tag::Over, &[&[end as u8]], Some(Kind::Over), meter)?;
        }
        moves.frames.intern(LAST_FRAME, meter)?;
        let start = moves.stepper.start(meter)?;
        moves.point(Tag::Vertex, &[&start], None, meter)?;
        Ok(moves)
    }

    pub(super) fn start(&self) -> Point {
        Point::new(Point::ENDLESS.index() + 1)
    }

    /// The number of points and moves that are known.
    pub(super) fn size(&self) -> usize {
        self.kinds.len() + self.plain.len() + self.at_holes.len()
    }

    pub(super) fn vertex(&self, point: Point) -> &[u8] {
        &self.keys.get(point.index())[1..]
    }

    pub(super) fn point_of(
        &mut self,
        vertex: &[u8],
        meter: &mut Meter,
    ) -> Result<Point, Exhausted> {
        self.point(Tag::Vertex, &[vertex], None, meter)
    }

    /// Frame 0 is the last one.
    pub(super) fn frame(&self, frame: u32) -> &[u8] {
        self.frames.get(frame as usize)
    }

    pub(super) fn plain(&self, index: u32) -> Move {
        self.plain[index as usize]
    }

    /// `None` unless the point has been looked at, and is a hole.
    pub(super) fn hole(&self, point: Point) -> Option<&AtHole> {
        let Some(Kind::Hole(index)) = self.kinds[point.index()] else { return None };
        Some(&self.holes[index as usize])
    }

    /// The hole and the row of a view of [`Visibility::Variables`].
    pub(super) fn seen_in(&self, view: View) -> &(ChoiceId, Row) {
        &self.views[view.index() - self.program.choices.len()]
    }

    pub(super) fn view(&mut self, hole: ChoiceId, row: Row) -> View {
        View::new(self.program.choices.len() + self.views.insert_full((hole, row)).0)
    }

    fn point(
        &mut self,
        tag: Tag,
        parts: &[&[u8]],
        kind: Option<Kind>,
        meter: &mut Meter,
    ) -> Result<Point, Exhausted> {
        self.key.clear();
        self.key.push(tag as u8);
        parts.iter().for_each(|part| self.key.extend_from_slice(part));
        let number = self.keys.intern(&self.key, meter)?;
        self.kinds.extend((number == self.kinds.len()).then_some(kind));
        Ok(Point::new(number))
    }

    fn numbered(
        &mut self,
        tag: Tag,
        numbers: &[usize],
        kind: Kind,
        meter: &mut Meter,
    ) -> Result<Point, Exhausted> {
        let mut key = Vec::new();
        numbers.iter().for_each(|&number| push_index(&mut key, number));
        self.point(tag, &[&key], Some(kind), meter)
    }

    pub(super) fn wait(
        &mut self,
        frame: u32,
        callee: Calls,
        meter: &mut Meter,
    ) -> Result<Point, Exhausted> {
        let number = match callee {
            Calls::Bottom => unreachable!("nothing waits for the bottom"),
            Calls::Entry(entry) => 2 * entry.index(),
            Calls::Function(function) => 2 * function as usize + 1,
        };
        self.numbered(Tag::Wait, &[frame as usize, number], Kind::Wait, meter)
    }

    /// Where the caller with this frame goes on after `exit`.
    pub(super) fn resume(
        &mut self,
        frame: u32,
        exit: Point,
        meter: &mut Meter,
    ) -> Result<Point, Exhausted> {
        if let Some(&known) = self.resumed.get(&(frame, exit)) {
            return Ok(known);
        }
        let point = self.point_of(&[self.frame(frame), self.vertex(exit)].concat(), meter)?;
        meter.make_room(&self.resumed)?;
        Ok(*self.resumed.entry((frame, exit)).or_insert(point))
    }

    #[inline]
    pub(super) fn kind(&mut self, point: Point, meter: &mut Meter) -> Result<Kind, Exhausted> {
        match self.kinds[point.index()] {
            Some(known) => Ok(known),
            None => {
                let kind = self.look_at(point, meter)?;
                Ok(*self.kinds[point.index()].insert(kind))
            }
        }
    }

    fn look_at(&mut self, point: Point, meter: &mut Meter) -> Result<Kind, Exhausted> {
        self.loaded = None;
        let offer = self.stepper.load(&self.keys.get(point.index())[1..], meter)?;
        self.loaded = Some(point);
        let moves = match (offer.certain_winner, offer.player) {
            (Some(Player::Refuter), _) => vec![Move { to: Point::LOST, priority: 0 }],
            (_, Some(Player::Prover)) => return self.look_at_hole(meter),
            _ => (0..offer.options)
                .map(|option| self.take(option, meter))
                .collect::<Result<_, _>>()?,
        };
        let first = self.plain.len() as u32;
        self.plain.extend(&moves);
        Ok(Kind::Plain { first, count: moves.len() as u32 })
    }

    fn look_at_hole(&mut self, meter: &mut Meter) -> Result<Kind, Exhausted> {
        let choice = self.stepper.choice().expect("prover moves only at holes");
        let row = row_at(&self.program, &choice);
        meter.spend(64 + 4 * row.size() + choice.options.len())?;
        let legal =
            self.lists.get(choice.options).cloned().unwrap_or_else(|| choice.options.into());
        self.lists.insert(legal.clone());
        let hole = choice.id;
        let view = self.view(hole, row);
        self.holes.push(AtHole { hole, row: self.seen_in(view).1.clone(), legal, view });
        Ok(Kind::Hole(self.holes.len() as u32 - 1))
    }

    /// The move of a hole's legal option with this index.
    pub(super) fn option(
        &mut self,
        point: Point,
        index: usize,
        meter: &mut Meter,
    ) -> Result<Move, Exhausted> {
        if let Some(&known) = self.at_holes.get(&(point, index as u32)) {
            return Ok(known);
        }
        if self.loaded.take() != Some(point) {
            self.stepper.load(&self.keys.get(point.index())[1..], meter)?;
        }
        self.loaded = Some(point);
        let taken = self.take(index, meter)?;
        meter.make_room(&self.at_holes)?;
        Ok(*self.at_holes.entry((point, index as u32)).or_insert(taken))
    }

    fn take(&mut self, option: usize, meter: &mut Meter) -> Result<Move, Exhausted> {
        let is_end = self.loaded.is_some_and(|point| self.vertex(point).starts_with(LAST_FRAME));
        let taken = self.stepper.take(option, meter)?;
        let priority = taken.priority;
        let to = match taken.target {
            Target::Vertex(vertex) => {
                let vertex = vertex.to_vec();
                self.point_of(&vertex, meter)?
            }
            Target::Return(exit) => {
                let exit = exit.to_vec();
                self.point(Tag::Exit, &[&exit], Some(Kind::Exit), meter)?
            }
            Target::Call { entry, frame, recursive } => {
                let (entry, frame) = (entry.to_vec(), self.frames.intern(frame, meter)?);
                let (entry, recursive) =
                    (self.point_of(&entry, meter)?, recursive.map(|it| it as u32));
                let kind = Kind::Call { entry, frame: frame as u32, recursive };
                self.numbered(Tag::Call, &[entry.index(), frame], kind, meter)?
            }
            Target::Won(Player::Refuter) | Target::Endless(Player::Refuter) => Point::LOST,
            Target::Won(Player::Prover) if is_end => Point::RETURNS,
            Target::Won(Player::Prover) => Point::STOPS,
            Target::Endless(Player::Prover) => Point::ENDLESS,
        };
        Ok(Move { to, priority })
    }
}

/// What code in place of a hole can read.
pub(crate) fn row_at(program: &Arc<Program>, choice: &Choice) -> Row {
    match choice.is_blind {
        true => Row::of_list(program, choice.seen),
        false => Row::at(program, program.choices[choice.id.index()].pc, choice.store),
    }
}
