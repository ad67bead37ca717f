//! Checks a certificate against a game. It searches for nothing and uses nothing of the engines.
//!
//! `resolve` turns names into the game's own, and this file sees to it that claims cite what they
//! may. Whether a claim follows from those it cites depends on how its conditions are read: see
//! `forwards` and `backwards`.

mod backwards;
mod forwards;
mod logic;
mod resolve;
mod stop;

use rustc_hash::{FxHashMap, FxHashSet};

use super::list::{ClaimList, Reading};
use crate::budget::{Exhausted, Meter};
use crate::certificate::verdict::Verdict;
use crate::game::{Game, NonTerminal, Player, Symbol, non_terminals_in};
use logic::{Gap, Grounds, Line, Logic};
use resolve::{Claim, Resolved};
use stop::{Checked, Stop, require, within};

pub(crate) fn check(
    game: &Game,
    certificate: &ClaimList,
    mut meter: Meter,
) -> Result<Verdict, Exhausted> {
    if game.has_ensure() {
        return Ok(certificate.says_nothing_of_ensure());
    }
    let run = || {
        let resolved = &Resolved::new(game, certificate, &mut meter)?;
        let citable = Citable::new(game, certificate, resolved);
        match certificate.reading {
            Reading::IsOneOf | Reading::ContainsOne => {
                citable.check(forwards::Forwards::new(game, certificate, resolved, meter)?)
            }
            Reading::MissesOne | Reading::MeetsAll | Reading::ContainsNone => {
                citable.check(backwards::Backwards::new(game, certificate, resolved, meter)?)
            }
        }
    };
    match run() {
        Ok(()) => Ok(Verdict::Holds),
        Err(Stop::Flaw(message)) => Ok(Verdict::Fails(message)),
        Err(Stop::Budget(exhausted)) => Err(exhausted),
    }
}

impl ClaimList {
    pub(crate) fn says_nothing_of_ensure(&self) -> Verdict {
        Verdict::Fails(format!(
            "a certificate of version {} says nothing of `ensure`",
            self.version
        ))
    }
}

/// The claims that may be cited at this point of the certificate.
struct Citable<'a> {
    game: &'a Game,
    certificate: &'a ClaimList,
    resolved: &'a Resolved<'a>,
    claims: FxHashMap<usize, &'a Claim<'a>>,
    /// The non-terminals that the claims so far show refuter to be able to end.
    ending: FxHashSet<NonTerminal>,
    /// The game's rules, for the non-terminals that claims have been about.
    rules: FxHashMap<NonTerminal, FxHashSet<&'a [Symbol]>>,
}

impl<'a> Citable<'a> {
    fn new(game: &'a Game, certificate: &'a ClaimList, resolved: &'a Resolved<'a>) -> Self {
        // Prover wins a play that goes round in circles, so her claims may. Refuter's may not.
        let all = resolved.claims.iter().filter(|_| certificate.winner == Player::Prover);
        let claims = all.map(|claim| (claim.written.id, claim)).collect();
        Citable {
            game,
            certificate,
            resolved,
            claims,
            ending: Default::default(),
            rules: Default::default(),
        }
    }

    fn check(mut self, mut logic: impl Logic) -> Checked<()> {
        for claim in &self.resolved.claims {
            let grounds = self.grounds(claim);
            let outcome = grounds.and_then(|grounds| match logic.gap(claim, &grounds)? {
                None => Ok(()),
                Some(gap) => Err(Stop::Flaw(self.describe(gap, claim, &grounds))),
            });
            within(|| claim.written.title(), outcome)?;
            self.claims.insert(claim.written.id, claim);
            if claim.written.from.as_ref().is_none_or(|sets| !sets.is_empty()) {
                self.ending.insert(claim.non_terminal());
            }
        }
        let start = self.line(&self.game.start, &self.certificate.start);
        let outcome = start.and_then(|start| {
            let flaw = || "its claims do not lead from the initial states to the goal".to_owned();
            require(logic.wins(&start)?, flaw)
        });
        within(|| "the start".to_owned(), outcome)
    }

    fn describe(&self, gap: Gap, claim: &Claim, grounds: &Grounds) -> String {
        let Gap::Rule(rule) = gap else { return "the game's rules do not bear it out".to_owned() };
        let x = claim.non_terminal();
        let (owner, played) = (self.game.grammar.owner(x), self.game.spell_rule_briefly(x, rule));
        match grounds.find(&self.game.grammar.rules(x)[rule]) {
            Some(_) => format!("the game's rules do not bear it out: {owner} can play {played}"),
            None => format!("{owner} can play {played}, a rule that the claim does not list"),
        }
    }

    fn grounds(&mut self, claim: &'a Claim<'a>) -> Checked<Grounds<'a>> {
        let (grammar, winner, x) =
            (&self.game.grammar, self.certificate.winner, claim.non_terminal());
        self.rules.entry(x).or_insert_with(|| grammar.rules(x).iter().map(Vec::as_slice).collect());
        let mut rules = Vec::new();
        for (names, ids) in &claim.written.rules {
            let form: Option<Vec<_>> =
                names.iter().map(|name| resolve::symbol_named(self.game, name)).collect();
            if let Some(&form) = form.and_then(|form| self.rules[&x].get(&form[..])) {
                rules.push(self.line(form, ids)?);
            }
        }
        rules.sort_by_key(|line| line.form);
        let extends = claim.written.extends.iter().map(|&id| {
            let line = self.line(&claim.symbol, &[id])?;
            // Otherwise prover's claims could extend each other in a circle, with no move made.
            let is_grounded = winner == Player::Refuter || line.cited[0].written.extends.is_empty();
            require(is_grounded, || format!("it extends claim {id}, which extends others itself"))
                .map(|()| line)
        });
        // In a sink prover has nothing more to do, but refuter must still end the play.
        let may_leave_out =
            self.certificate.version >= 2 && (winner == Player::Prover || self.ending.contains(&x));
        let extends = extends.collect::<Checked<_>>()?;
        Ok(Grounds { rules, winner_chooses: grammar.owner(x) == winner, extends, may_leave_out })
    }

    fn line(&self, form: &'a [Symbol], ids: &[usize]) -> Checked<Line<'a>> {
        let cited = non_terminals_in(form).enumerate().map(|(at, x)| {
            let claim = ids.get(at).and_then(|id| self.claims.get(id));
            claim.copied().filter(|claim| claim.non_terminal() == x).ok_or_else(|| {
                let name = self.game.grammar.name(Symbol::NonTerminal(x));
                Stop::Flaw(format!(
                    "for {name:?} it cites no claim about it, or one that comes too late"
                ))
            })
        });
        Ok(Line { form, cited: cited.collect::<Checked<_>>()? })
    }
}
