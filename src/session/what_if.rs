//! The user's edits, kept apart from the board that they apply to.

use std::sync::{Arc, LazyLock};

use anyhow::{bail, ensure};

use crate::board::{Board, Edit, NamedEdit};
use crate::game::edit::Edit as GameEdit;
use crate::game::{Game, NonTerminal, Position, listed};
use crate::program::{Attempt, Edit as ProgramEdit, Setting};

/// What the views of rules see of a program, so that they have nothing to list.
static NO_RULES: LazyLock<Arc<Game>> = LazyLock::new(|| {
    Arc::new(Game::builder().start("").regex("a").build().expect("it is a game without rules"))
});
pub(super) static NO_FORM: LazyLock<Position> = LazyLock::new(|| Position::start(&NO_RULES));

pub(super) fn rules_or_none(board: &dyn Board) -> &Arc<Game> {
    board.rules().unwrap_or_else(|| &NO_RULES)
}

#[derive(Clone)]
pub(crate) struct WhatIf {
    board: Arc<dyn Board>,
    /// For each non-terminal, how many rules of the original come before its own; last, all of them.
    rules_before: Arc<[usize]>,
    edits: Vec<Edit>,
    /// Each edit that was toggled and the edits before it, the latest last.
    earlier: Vec<(Edit, Vec<Edit>)>,
    /// The edits as they were last written to a file.
    saved: Vec<Edit>,
}

impl WhatIf {
    pub(super) fn new(board: Arc<dyn Board>) -> Self {
        let (original, mut count) = (rules_or_none(&*board), 0);
        let counts = original.grammar.non_terminals().map(|x| {
            count += original.grammar.rules(x).len();
            count
        });
        let rules_before = [0].into_iter().chain(counts).collect();
        WhatIf { board, rules_before, edits: Vec::new(), earlier: Vec::new(), saved: Vec::new() }
    }

    /// How many rules the original has.
    pub(crate) fn rule_count(&self) -> usize {
        self.rules_before[self.rules_before.len() - 1]
    }

    /// The rule at this place among all those of the original.
    pub(crate) fn rule_at(&self, place: usize) -> Option<(NonTerminal, usize)> {
        let x = self.rules_before.partition_point(|&before| before <= place) - 1;
        (place < self.rule_count()).then(|| (NonTerminal::new(x), place - self.rules_before[x]))
    }

    pub(crate) fn place_of_first_rule(&self, x: NonTerminal) -> usize {
        self.rules_before[x.index()]
    }

    /// The board without edits, into which every edit's indexes point.
    pub(crate) fn board(&self) -> &Arc<dyn Board> {
        &self.board
    }

    /// The rules of [`Self::board`]. Those of a program are empty.
    pub(crate) fn original(&self) -> &Arc<Game> {
        rules_or_none(&*self.board)
    }

    pub(crate) fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// The user's filling of the blind holes.
    pub(crate) fn attempts(&self) -> impl Iterator<Item = &Attempt> {
        self.edits.iter().filter_map(|edit| match edit.of_program()? {
            ProgramEdit::Attempt(attempt) => Some(attempt),
            _ => None,
        })
    }

    pub(crate) fn is_edited(&self) -> bool {
        !self.edits.is_empty()
    }

    pub(crate) fn has(&self, edit: GameEdit) -> bool {
        self.edits.contains(&Edit::Game(edit))
    }

    /// The edits may leave a non-terminal without rules, or a faulty program.
    pub(super) fn edited(&self) -> anyhow::Result<Arc<dyn Board>> {
        if self.is_edited() { self.board.edited(&self.edits) } else { Ok(self.board.clone()) }
    }

    /// Makes the edit, or takes it back.
    pub(super) fn toggle(&mut self, edit: Edit) {
        self.earlier.push((edit.clone(), self.edits.clone()));
        let was_made = self.edits.contains(&edit);
        self.edits.retain(|made| *made != edit && !made.clashes_with(&edit));
        self.edits.extend((!was_made).then_some(edit));
    }

    /// The toggle that `NAME=VALUE` asks for. Back at the file's own value, no edit is left.
    pub(super) fn setting(&self, edited: &dyn Board, text: &str) -> anyhow::Result<Edit> {
        let setting: Setting = text.parse().map_err(anyhow::Error::msg)?;
        let constants = edited.program().map_or(&[][..], |program| &program.constants);
        let Some(constant) = constants.iter().find(|constant| constant.name == setting.name) else {
            let names = listed(constants.iter().map(|it| it.name.clone()), 8, "and", "more");
            let known = if constants.is_empty() { "none" } else { &names };
            bail!("there is no constant {}; the program has {known}", setting.name);
        };
        ensure!(constant.value != setting.value, "{} is {} already", setting.name, setting.value);
        let is_an_edit = self.board.find_edit(&NamedEdit::Set(setting.clone()), &[]).is_some();
        let edit = Edit::Program(ProgramEdit::Set(setting));
        let to_take_back = self.edits.iter().find(|made| !is_an_edit && made.clashes_with(&edit));
        Ok(to_take_back.cloned().unwrap_or(edit))
    }

    /// The edit that undoing would toggle.
    pub(crate) fn last_toggled(&self) -> Option<&Edit> {
        self.earlier.last().map(|(edit, _)| edit)
    }

    pub(super) fn undo(&mut self) {
        if let Some((_, edits)) = self.earlier.pop() {
            self.edits = edits;
        }
    }

    pub(super) fn is_saved(&self) -> bool {
        let is_same =
            |a: &[Edit], b: &[Edit]| a.len() == b.len() && a.iter().all(|e| b.contains(e));
        self.edits.is_empty() || is_same(&self.edits, &self.saved)
    }

    pub(super) fn mark_saved(&mut self) {
        self.saved.clone_from(&self.edits);
    }

    /// The index in the original game of a rule of the edited one.
    pub(crate) fn original_rule(&self, x: NonTerminal, rule: usize) -> usize {
        (0..).filter(|&kept| !self.has(GameEdit::DropRule(x, kept))).nth(rule).unwrap_or(rule)
    }

    /// An edit of the edited game, as the toggle that has the same effect.
    pub(crate) fn in_original(&self, edit: GameEdit) -> GameEdit {
        match edit {
            GameEdit::DropRule(x, rule) => GameEdit::DropRule(x, self.original_rule(x, rule)),
            GameEdit::DropTransition(index) => {
                let mut kept = (0..).map(GameEdit::DropTransition).filter(|&drop| !self.has(drop));
                kept.nth(index).unwrap_or(edit)
            }
            GameEdit::SwapOwner(_) | GameEdit::ToggleAccepting(_) => edit,
        }
    }

    pub(super) fn named_edits(&self) -> Vec<NamedEdit> {
        self.edits.iter().filter_map(|edit| self.board.name_edit(edit)).collect()
    }

    /// Leaves those of `edits` that have a place in the game, and leave it a game, and no others.
    pub(super) fn replace_edits(&mut self, edits: &[NamedEdit]) {
        (self.edits, self.earlier) = Default::default();
        for edit in edits {
            let Some(edit) = self.board.find_edit(edit, &self.edits) else {
                continue;
            };
            let may_break = matches!(
                edit,
                Edit::Game(GameEdit::DropRule(..))
                    | Edit::Program(ProgramEdit::Attempt(Attempt::Expression(..)))
            );
            self.toggle(edit);
            if may_break && self.edited().is_err() {
                self.undo();
            }
        }
    }

    /// Moves the edits to a new version of the game. Returns how many have no place in it, either
    /// because what they name is gone or because the file now says the same.
    pub(super) fn rebase(&mut self, board: Arc<dyn Board>) -> usize {
        let old = std::mem::replace(self, WhatIf::new(board));
        self.replace_edits(&old.named_edits());
        if old.is_saved() {
            self.mark_saved();
        }
        old.edits.len() - self.edits.len()
    }
}
