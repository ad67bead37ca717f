//! What all steppers of a program share: facts about its code, and the layout of its keys.

use std::sync::{Arc, OnceLock};

use fixedbitset::FixedBitSet;

use super::liveness::{emits_soon, live_globals};
use crate::arena::goal::{Tracker, Valuation};
use crate::arena::key::{push_index, push_signed, take_index, take_signed};
use crate::arena::recursion::{CallSite, Recursion};
use crate::game::Player;
use crate::program::code::{Expr, Op, Pc, Target};
use crate::program::{Program, Store, Type};

/// An instruction, and whether its function was called from within `atomic`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Control {
    pub(super) pc: Pc,
    pub(super) is_atomic: bool,
}

/// A frame is a [`Control`] and the live locals. An exit is the world, the goal's state, and the
/// returned value if there is one.
pub(in crate::arena) struct Code {
    pub(in crate::arena) program: Arc<Program>,
    pub(in crate::arena) recursion: Recursion,
    pub(super) has_conditions: bool,
    /// Whether prover can win a play by a failed `assume`, or by a choice of refuter's without options.
    pub(super) may_excuse: bool,
    /// For each instruction, whether it is a call after which its function only returns.
    pub(super) is_last_call: Vec<bool>,
    /// For each function, whether it calls any.
    pub(super) calls_others: Vec<bool>,
    emits_soon: Vec<bool>,
    live_globals: Option<Vec<FixedBitSet>>,
    /// For each instruction, the bits of the world that are kept there.
    kept: Vec<OnceLock<Option<Box<[u64]>>>>,
    world_bytes: usize,
}

impl Code {
    pub(in crate::arena) fn new(program: Arc<Program>, has_goal: bool) -> Self {
        let has_conditions = has_goal && !program.conditions.is_empty();
        let is_last_call =
            Vec::from_iter((0..program.code.len()).map(|pc| is_last_call(&program, Pc::new(pc))));
        let (mut sites, mut calls_others) = (Vec::new(), vec![false; program.functions.len()]);
        for (instruction, &is_last) in program.code.iter().zip(&is_last_call) {
            if let Op::Call { function: callee, .. } = instruction.op {
                calls_others[instruction.function] = true;
                let site = CallSite { caller: instruction.function, callee, is_last };
                sites.extend(program.functions[callee].chooses.then_some(site));
            }
        }
        let mut of_refuter = program.choices.iter().filter(|it| it.player == Player::Refuter);
        let may_excuse = program.code.iter().any(|it| matches!(it.op, Op::Assume(_)))
            || of_refuter.any(|it| it.test().is_some() || it.options.count() == 0);
        Code {
            recursion: Recursion::new(program.functions.len(), &sites),
            emits_soon: emits_soon(&program),
            live_globals: live_globals(&program, has_conditions),
            kept: vec![OnceLock::new(); program.code.len()],
            world_bytes: program.world_bits.div_ceil(8),
            has_conditions,
            may_excuse,
            is_last_call,
            calls_others,
            program,
        }
    }

    pub(in crate::arena) fn keeping_globals(self) -> Self {
        Code { live_globals: None, ..self }
    }

    /// `None` if all are kept.
    fn kept_bits(&self, pc: Pc) -> Option<&[u64]> {
        let compute = || {
            let mut bits = vec![u64::MAX; self.program.initial.len()];
            for dead in self.live_globals.as_ref()?[pc.index()].zeroes() {
                let global = &self.program.globals[dead];
                (0..global.length.unwrap_or(1))
                    .for_each(|cell| global.field.set(&mut bits, cell, global.declared.low));
            }
            bits.iter().any(|&word| word != u64::MAX).then(|| bits.into())
        };
        self.kept[pc.index()].get_or_init(compute).as_deref()
    }

    /// Whether a move that ends at `pc` may leave the last moment's conditions out, and any priority
    /// will do for it if it has no moment.
    pub(super) fn emits_soon(&self, pc: Pc) -> bool {
        self.emits_soon[pc.index()]
    }

    #[inline]
    pub(super) fn write_frame(&self, key: &mut Vec<u8>, at: Control, locals: &[i64]) {
        push_index(key, 1 + 2 * at.pc.index() + usize::from(at.is_atomic));
        self.program.at(at.pc).live.ones().for_each(|slot| push_signed(key, locals[slot]));
    }

    /// The world and the goal's state, less what does not matter at `pc`.
    #[inline]
    pub(super) fn write_shared(
        &self,
        key: &mut Vec<u8>,
        pc: Pc,
        world: &[u64],
        tracker: &mut Tracker,
    ) {
        let end = key.len() + self.world_bytes;
        match self.kept_bits(pc) {
            None => world.iter().for_each(|word| key.extend_from_slice(&word.to_le_bytes())),
            Some(kept) => key.extend(
                world.iter().zip(kept).flat_map(|(word, kept)| (word & kept).to_le_bytes()),
            ),
        }
        key.truncate(end);
        if self.has_conditions && self.emits_soon(pc) {
            tracker.past.valuation = Valuation::NONE;
        }
        tracker.write(key);
    }

    /// Fills `store` and `tracker`. `None` stands for the end of the play.
    #[inline]
    pub(super) fn read(
        &self,
        mut vertex: &[u8],
        store: &mut Store,
        tracker: &mut Tracker,
    ) -> Option<Control> {
        let head = take_index(&mut vertex).checked_sub(1);
        let at = head.map(|head| Control { pc: Pc::new(head / 2), is_atomic: head % 2 == 1 });
        store.slots.clear();
        store.base = 0;
        if let Some(Control { pc, .. }) = at {
            store.slots.resize(self.program.function_at(pc).slots, 0);
            self.program
                .at(pc)
                .live
                .ones()
                .for_each(|slot| store.slots[slot] = take_signed(&mut vertex));
        }
        let (world, mut rest) = vertex.split_at(self.world_bytes);
        store.world.clear();
        store.world.extend(world.chunks(8).map(word));
        store.world.resize(self.program.initial.len(), 0);
        tracker.read(&mut rest);
        store.returned = if rest.is_empty() { 0 } else { take_signed(&mut rest) };
        at
    }

    /// Of a vertex that is not the end of the play.
    pub(in crate::arena) fn store(&self, vertex: &[u8]) -> Option<(Pc, Store)> {
        let mut store = Store::default();
        let at = self.read(vertex, &mut store, &mut Tracker::new(None))?;
        store.returned = 0;
        Some((at.pc, store))
    }
}

#[inline]
fn word(bytes: &[u8]) -> u64 {
    match bytes.try_into() {
        Ok(whole) => u64::from_le_bytes(whole),
        Err(_) => bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// Certificates count on this: a controller sees every call of a function that chooses but these.
fn is_last_call(program: &Program, pc: Pc) -> bool {
    let call = program.at(pc);
    let Op::Call { function, .. } = call.op else { return false };
    let (after, own) = (program.at(call.next[0]), program.function_at(pc).result);
    let fits = |inner: Type, outer: Type| outer.contains(inner.low) && outer.contains(inner.high);
    let returns_at_once = match (&after.op, program.functions[function].result, own) {
        (Op::Return(_), None, None) => true,
        (&Op::Receive(Some(Target::Local(held))), Some(result), Some(own)) => {
            let is_passed_on = matches!(program.at(after.next[0]).op, Op::Return(Some(Expr::Local { local, .. })) if local == held);
            is_passed_on && fits(result, program.locals[held].declared) && fits(result, own)
        }
        _ => false,
    };
    returns_at_once && !call.atomic
}
