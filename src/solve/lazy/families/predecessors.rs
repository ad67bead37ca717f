//! An automaton's steps turned round, with its wildcards left as they are.

use crate::game::{Automaton, Letter, ones};

/// Works on dense bit sets of [`Self::words`] words.
pub(super) struct Predecessors {
    /// For each letter, the steps that name it, as target and source, sorted.
    named: Vec<Vec<(u32, u32)>>,
    /// For each letter, the states that have a wildcard but name the letter.
    exceptions: Vec<Vec<u32>>,
    /// The states whose wildcard loops. This is by far the commonest one, and takes a mask.
    loops: Vec<u64>,
    /// The other steps of wildcards, as target and source, sorted.
    wildcards: Vec<(u32, u32)>,
}

impl Predecessors {
    pub(super) fn new(automaton: &Automaton) -> Self {
        let mut named = vec![Vec::new(); automaton.letter_count()];
        let mut exceptions = vec![Vec::new(); automaton.letter_count()];
        let (mut loops, mut wildcards) =
            (vec![0; automaton.state_count().div_ceil(64)], Vec::new());
        for (state, source) in automaton.states().zip(0_u32..) {
            let others = automaton.other_steps(state);
            for &(letter, target) in automaton.named_steps(state) {
                named[letter.index()].push((target.index() as u32, source));
                exceptions[letter.index()].extend((!others.is_empty()).then_some(source));
            }
            for &target in others {
                match target == state {
                    true => insert(&mut loops, source),
                    false => wildcards.push((target.index() as u32, source)),
                }
            }
        }
        named.iter_mut().chain([&mut wildcards]).for_each(|steps| steps.sort_unstable());
        Predecessors { named, exceptions, loops, wildcards }
    }

    pub(super) fn words(&self) -> usize {
        self.loops.len()
    }

    /// Makes `sources` the states with a step into `targets` on `letter`. Returns the work it took.
    pub(super) fn find(&self, letter: Letter, targets: &[u64], sources: &mut [u64]) -> usize {
        for ((source, target), loops) in sources.iter_mut().zip(targets).zip(&self.loops) {
            *source = target & loops;
        }
        let work = add_sources(&self.wildcards, targets, sources);
        let exceptions = &self.exceptions[letter.index()];
        for &state in exceptions {
            sources[state as usize / 64] &= !(1 << (state % 64));
        }
        work + exceptions.len() + add_sources(&self.named[letter.index()], targets, sources)
    }
}

/// Goes through the steps or through the targets, whichever are fewer. Returns the work it took.
fn add_sources(steps: &[(u32, u32)], targets: &[u64], sources: &mut [u64]) -> usize {
    let count: usize = targets.iter().map(|word| word.count_ones() as usize).sum();
    if steps.len() <= 16 * count {
        for &(target, source) in steps {
            let bit = targets[target as usize / 64] >> (target % 64) & 1;
            sources[source as usize / 64] |= bit << (source % 64);
        }
        return targets.len() + steps.len() / 2;
    }
    let mut work = targets.len() + 8 * count;
    for target in ones(targets) {
        let into = &steps[steps.partition_point(|step| (step.0 as usize) < target)..];
        for &(_, source) in into.iter().take_while(|step| step.0 as usize == target) {
            insert(sources, source);
            work += 1;
        }
    }
    work
}

fn insert(set: &mut [u64], state: u32) {
    set[state as usize / 64] |= 1 << (state % 64);
}
