//! A certificate with its names looked up in the game, and each set and condition stored once.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::stop::{Checked, Stop, require, within};
use crate::budget::Meter;
use crate::certificate::claims::list::{ClaimList, Reading, WrittenClaim};
use crate::game::{Game, NonTerminal, StateSet, Symbol};

/// Ascending places in [`Resolved::sets`]; `None` always holds.
pub(super) type Listing = Option<Vec<usize>>;

pub(super) struct Claim<'a> {
    pub(super) written: &'a WrittenClaim,
    /// Its non-terminal, as a form.
    pub(super) symbol: [Symbol; 1],
    /// Places in [`Resolved::conditions`].
    pub(super) from: usize,
    pub(super) to: usize,
}

impl Claim<'_> {
    pub(super) fn non_terminal(&self) -> NonTerminal {
        self.symbol[0].non_terminal().expect("claims about letters are refused")
    }
}

pub(super) struct Resolved<'a> {
    pub(super) sets: IndexSet<StateSet, FxBuildHasher>,
    pub(super) conditions: IndexSet<Listing, FxBuildHasher>,
    pub(super) claims: Vec<Claim<'a>>,
}

impl<'a> Resolved<'a> {
    pub(super) fn new(game: &Game, certificate: &'a ClaimList, meter: &mut Meter) -> Checked<Self> {
        let is_new = matches!(certificate.reading, Reading::ContainsOne | Reading::ContainsNone)
            || certificate.claims.iter().any(|claim| claim.to_as.is_some())
            || certificate.sets.sets.iter().any(|set| set.base.is_some());
        require(!is_new || certificate.version >= 2, || {
            "it says that it has version 1, but uses a reading or a field of version 2".to_owned()
        })?;
        let (sets, conditions, claims) = Default::default();
        let (mut resolved, mut places) =
            (Resolved { sets, conditions, claims }, Vec::<usize>::new());
        let state = |name: &String| {
            let flaw = || Stop::Flaw(format!("the game has no state {name:?}"));
            game.automaton.state(name).ok_or_else(flaw)
        };
        let states: Vec<_> = certificate.sets.names.iter().map(state).collect::<Checked<_>>()?;
        for (at, written) in certificate.sets.sets.iter().enumerate() {
            let mut set: StateSet = written.states.iter().map(|&at| states[at as usize]).collect();
            if let Some(base) = written.base {
                let flaw = || {
                    Stop::Flaw(format!("set {at} builds on set {base}, which is no earlier one"))
                };
                let place = usize::try_from(base).ok().and_then(|base| places.get(base));
                set = set.toggled(&resolved.sets[*place.ok_or_else(flaw)?]);
            }
            meter.spend(16 + set.word_count())?;
            places.push(resolved.sets.insert_full(set).0);
        }
        let mut ends = FxHashMap::default();
        for written in &certificate.claims {
            require(!ends.contains_key(&written.id), || {
                format!("two claims have the id {}", written.id)
            })?;
            let claim = within(|| written.title(), resolved.claim(game, written, &places, &ends))?;
            ends.insert(written.id, claim.to);
            resolved.claims.push(claim);
        }
        Ok(resolved)
    }

    /// `places` has each written set's place, and `ends` the `to` of each earlier claim.
    fn claim(
        &mut self,
        game: &Game,
        written: &'a WrittenClaim,
        places: &[usize],
        ends: &FxHashMap<usize, usize>,
    ) -> Checked<Claim<'a>> {
        let flaw = |message: &str| Stop::Flaw(message.to_owned());
        let symbol = symbol_named(game, &written.symbol).filter(|it| it.non_terminal().is_some());
        let symbol = symbol.ok_or_else(|| flaw("the game has no such non-terminal"))?;
        let mut condition = |listed: &Option<Vec<usize>>| -> Checked<usize> {
            let Some(listed) = listed else { return Ok(self.conditions.insert_full(None).0) };
            let sets: Option<Vec<_>> = listed.iter().map(|&at| places.get(at).copied()).collect();
            let mut sets = sets.ok_or_else(|| flaw("it lists a set that is not there"))?;
            sets.sort_unstable();
            Ok(self.conditions.insert_full(Some(sets)).0)
        };
        let to = match (written.to_as, &written.to) {
            (None, to) => condition(to)?,
            (Some(id), None) => {
                *ends.get(&id).ok_or_else(|| flaw("`to_as` names no earlier claim"))?
            }
            (Some(_), Some(_)) => return Err(flaw("it has both `to` and `to_as`")),
        };
        Ok(Claim { written, symbol: [symbol], from: condition(&written.from)?, to })
    }
}

/// A program's non-terminal is named `function:line_number`, and is still found after its line has
/// moved. That is sound, since a name only says what a claim is to be checked of.
pub(super) fn symbol_named(game: &Game, name: &str) -> Option<Symbol> {
    fn without_line(name: &str) -> Option<(&str, usize)> {
        let (function, rest) = name.split_once(':')?;
        Some((function, rest.split_once('_')?.1.parse().ok()?))
    }
    game.grammar.symbol(name).or_else(|| {
        let (function, number) = without_line(name).filter(|_| game.program().is_some())?;
        let x = Symbol::NonTerminal(
            (number < game.grammar.non_terminals().len()).then(|| NonTerminal::new(number))?,
        );
        (without_line(game.grammar.name(x)) == Some((function, number))).then_some(x)
    })
}
