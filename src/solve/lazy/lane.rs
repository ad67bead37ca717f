//! One way of attacking the questions: a table, its kind of values, and how free prover is.

use std::sync::Arc;

use super::antichains::antichains;
use super::families::Families;
use super::points::Points;
use super::program::{Program, plays};
use super::race::{Board, Racer, Source, Witness};
use super::subsets::Subsets;
use super::table::{Allowance, Root, Table};
use super::values::Values;
use crate::budget::{Exhausted, Meter};
use crate::game::{Game, Player, StateSets};
use crate::solve::Attractor;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Method {
    /// Values are [`Points`] instead of antichains.
    pub(super) determinises: bool,
    pub(super) prover: Freedom,
}

/// Which of prover's rules the table looks into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Freedom {
    AllRules,
    /// No detours at first, and one more each time she loses. Only her wins count.
    FewDetours,
    /// Those that she plays when the table guides her: see `focus`.
    AsPlayed,
}

impl Method {
    /// The one method that answers every question, given time.
    pub(super) const PLAIN: Method = Method { determinises: false, prover: Freedom::AllRules };

    /// The methods that can help with `game`, the plain one first.
    pub(super) fn for_game(game: &Game) -> impl Iterator<Item = Method> {
        let prover_chooses = game.grammar.has_choice(Player::Prover);
        let methods = [
            (false, Freedom::AllRules),
            (false, Freedom::AsPlayed),
            (false, Freedom::FewDetours),
            (true, Freedom::AllRules),
        ];
        let methods =
            methods.into_iter().map(|(determinises, prover)| Method { determinises, prover });
        methods.filter(move |method| prover_chooses || method.prover == Freedom::AllRules)
    }

    /// A win against a prover who is held back says nothing of the real game.
    pub(super) fn can_show(self, winner: Player) -> bool {
        winner == Player::Prover || self.prover != Freedom::FewDetours
    }
}

pub(super) struct Lane {
    game: Arc<Game>,
    attractor: Arc<Attractor>,
    method: Method,
    subsets: Option<Subsets>,
    /// The state sets of a focused table's walks.
    walked: StateSets,
    pub(super) table: Option<Table>,
    /// For each question of the current race, how it was last put to the table.
    asked: Vec<Option<(Root, Allowance)>>,
}

impl Lane {
    pub(super) fn new(game: Arc<Game>, attractor: Arc<Attractor>, method: Method) -> Self {
        Lane {
            game,
            attractor,
            method,
            subsets: None,
            walked: StateSets::default(),
            table: None,
            asked: Vec::new(),
        }
    }

    pub(super) fn method(&self) -> Method {
        self.method
    }

    /// Makes the table unless it is there, or the subset construction turns out too large.
    pub(super) fn prepare(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        if self.table.is_some() {
            return Ok(());
        }
        let Some(families) = self.families(meter)? else { return Ok(()) };
        let Lane { game, attractor, method, .. } = self;
        let plays =
            if method.prover != Freedom::AllRules { plays(game, attractor) } else { Vec::new() };
        let (values, program) = (Values::new(families, game.goal), Program::new(game, plays));
        self.table = Some(Table::new(
            game.clone(),
            attractor.clone(),
            values,
            program,
            method.prover == Freedom::AsPlayed,
        ));
        Ok(())
    }

    fn families(&mut self, meter: &mut Meter) -> Result<Option<Box<dyn Families>>, Exhausted> {
        let automaton = &self.game.automaton;
        if !self.method.determinises {
            return antichains(automaton, meter).map(Some);
        }
        let subsets = self.subsets.get_or_insert_with(|| Subsets::new(&self.game));
        if !subsets.complete(&self.game, meter)? {
            return Ok(None);
        }
        Ok(Some(Box::new(Points::new(subsets.clone(), automaton, meter)?)))
    }

    /// Posts the question's answer if there is one, and otherwise sees that it is being asked.
    fn review(
        &mut self,
        board: &Board,
        question: usize,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        self.post(board, question);
        let Some(table) = &mut self.table else { return Ok(()) };
        let allowance = match &self.asked[question] {
            None if self.method.prover == Freedom::FewDetours => Allowance::Detours(0),
            None => Allowance::Unlimited,
            Some((root, Allowance::Detours(detours)))
                if table.verdict(root) == Some(Player::Refuter) =>
            {
                Allowance::Detours(detours + 1)
            }
            Some(_) => return Ok(()),
        };
        let root = table.ask(board.states, &board.questions[question], allowance, meter)?;
        self.asked[question] = Some((root, allowance));
        Ok(())
    }

    fn advance(
        &mut self,
        board: &Board,
        open: &[usize],
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let Some(table) = &mut self.table else { return Ok(()) };
        let roots = open.iter().filter_map(|&question| self.asked[question].as_ref());
        let roots: Vec<_> = roots.map(|(root, _)| root).collect();
        if !table.is_focused {
            return table.advance(&roots, meter);
        }
        for (&question, root) in open.iter().zip(roots) {
            if let Some(proof) =
                table.focus(root, &board.questions[question], &mut self.walked, meter)?
            {
                board.post(
                    question,
                    Witness { winner: Player::Prover, source: Source::Proof(proof.into()) },
                );
            }
        }
        Ok(())
    }

    fn verdict(&self, question: usize) -> Option<Player> {
        self.table.as_ref()?.verdict(&self.asked[question].as_ref()?.0)
    }

    fn post(&self, board: &Board, question: usize) {
        let (Some(winner), Some((root, _))) = (self.verdict(question), &self.asked[question])
        else {
            return;
        };
        if self.method.can_show(winner) {
            let source = Source::Table(self.method, root.clone());
            board.post(question, Witness { winner, source });
        }
    }
}

impl Racer for Lane {
    fn share(&self) -> u64 {
        // Of the games that are not decided at once, this lane decides the most.
        if self.method.prover == Freedom::AsPlayed { 4 } else { 1 }
    }

    fn forget_questions(&mut self) {
        self.asked.clear();
    }

    fn run(&mut self, board: &Board, meter: &mut Meter) -> Result<(), Exhausted> {
        self.prepare(meter)?;
        self.asked.resize(board.questions.len(), None);
        let mut open: Vec<_> = (0..board.questions.len()).collect();
        loop {
            open.retain(|&question| board.is_open(question));
            for &question in &open {
                self.review(board, question, meter)?;
            }
            open.retain(|&question| board.is_open(question) && self.verdict(question).is_none());
            if open.is_empty() || self.table.is_none() {
                return Ok(());
            }
            let outcome = self.advance(board, &open, meter);
            if outcome.is_err() {
                open.iter().for_each(|&question| self.post(board, question));
                return outcome;
            }
        }
    }

    fn clear(&mut self) {
        (self.table, self.walked) = Default::default();
    }
}
