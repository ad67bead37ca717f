//! The one table of keys. It feeds the keyboard, the hint bar, the help and the manual.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::command::{Command, Fold, General, Motion, Navigate, Play, Question, Rounds, WhatIf};
use super::views::{Pane, View};
use crate::session::Stride;

/// Where a key applies. Several scopes are open at a time, and the innermost wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scope {
    Play,
    /// While a program is on the board.
    Stepping,
    Present,
    Views,
    Panes,
    Rounds,
    Files,
    /// The keys of these panes.
    In(&'static [Pane]),
    /// Opens every [`Scope::In`] that names the pane.
    Pane(Pane),
    Lists,
    General,
    Gallery,
    /// While a game is being opened.
    Loading,
    Tour,
    /// The tour, once the lesson's task is done.
    Lesson,
    Dialog,
    Menu,
    Prompt,
    Unsaved,
}

impl Scope {
    pub(super) const OF_EVERY_GAME: [Scope; 7] = {
        use Scope::*;
        [Play, Rounds, Panes, Lists, Views, Files, General]
    };
}

pub(super) struct Section {
    pub(super) scope: Scope,
    /// Empty for keys that their dialog shows, and the help need not.
    pub(super) title: &'static str,
    pub(super) bindings: &'static [Binding],
}

pub(super) struct Binding {
    /// Names of keys, with spaces between them.
    pub(super) keys: &'static str,
    pub(super) command: Command,
    /// Empty if the binding is only there for its hint, and another row of the help covers it.
    pub(super) help: &'static str,
    /// A word or two for the hint bar; empty if the key does not belong there.
    pub(super) hint: &'static str,
}

const DIGITS: &str = "1-9";
const TREES: &[Pane] = &[Pane::Why, Pane::Cut, Pane::Plays, Pane::Origin];

macro_rules! keymap {
    ($($scope:expr, $title:literal { $($keys:expr => $command:expr, $hint:literal, $help:literal;)* })*) => {
        &[$(Section { scope: $scope, title: $title, bindings: &[
            $(Binding { keys: $keys, command: $command, hint: $hint, help: $help },)*
        ] },)*]
    };
}

pub(super) const KEYMAP: &[Section] = {
    use Command::{Ask, Choose, Escape, Go, Look};
    use Command::{General as Do, Play as P, Rounds as R, WhatIf as W};
    keymap! {
        Scope::Play, "Playing" {
            "Enter" => Choose, "play", "Play the selected move, or let the other side move";
            DIGITS => P(Play::Listed(0)), "", "Play the move with this number";
            "Space" => P(Play::Step), "", "Let cfgame make one move, also for you";
            "← h Backspace" => P(Play::Back), "back", "Take a move back";
            "→ l U Ctrl-r" => P(Play::Forward), "forward", "Play it again";
            "u" => Command::Undo, "", "Undo the latest edit or move";
            "0" => P(Play::Restart), "", "Back to the start; the history stays";
            "f" => Ask(Question::Form), "", "Start from a form that you type";
            "s" => P(Play::Swap), "swap sides", "Swap sides";
            "S" => Ask(Question::Players), "", "Choose the players and refuter's strategy";
            "v" => P(Play::HideValues), "", "Hide or show who wins";
            "a" => P(Play::Autoplay), "autoplay", "Autoplay or pause: recorded moves, then cfgame's";
            "A" => P(Play::Demonstrate), "", "Watch the winner's strategy play against chance";
            "+" => P(Play::Faster), "", "Faster autoplay";
            "-" => P(Play::Slower), "", "Slower autoplay";
            "c" => Ask(Question::Comment), "", "Comment on this position";
        }
        Scope::Stepping, "Stepping through a program" {
            "." => P(Play::Ahead(Stride::Statement)), "step", "Run one statement; at a choice, take the selected option";
            "," => P(Play::Behind(Stride::Statement)), "", "Back by one statement";
            "]" => P(Play::Ahead(Stride::OverCall)), "", "Run one statement and all that it calls, up to a choice";
            "[" => P(Play::Behind(Stride::OverCall)), "", "Back over a call";
        }
        Scope::Present, "In Present" {
            "PageDown" => P(Play::Next), "", "The recorded move, or else the strategy's";
            "PageUp" => P(Play::Back), "", "Take a move back";
        }
        Scope::Tour, "In the tour" {
            ")" => Do(General::Lesson(1)), "", "Next lesson";
            "(" => Do(General::Lesson(-1)), "", "Previous lesson";
        }
        Scope::Views, "Views" {
            "p" => Look(Navigate::Show(View::Play)), "", "Play";
            "r" => Look(Navigate::Show(View::Rounds)), "", "Rounds";
            "w" => Look(Navigate::Show(View::Why)), "", "Why";
            "i" => Look(Navigate::Show(View::WhatIf)), "", "What if";
            "t" => Look(Navigate::Show(View::Trees)), "", "Trees";
            "W" => Look(Navigate::Show(View::Region)), "", "Region";
            "C" => Look(Navigate::Show(View::Contracts)), "", "Contracts";
            "H" => Look(Navigate::Show(View::Holes)), "", "Holes";
            "F" => Look(Navigate::Show(View::Filled)), "", "Filled";
            "P" => Look(Navigate::Show(View::Present)), "", "Present";
            "d" => Ask(Question::About), "", "What this game is about";
        }
        Scope::Panes, "Panes" {
            "Tab" => Look(Navigate::NextPane), "pane", "Next pane";
            "Shift-Tab" => Look(Navigate::PreviousPane), "", "Previous pane";
            "z" => Look(Navigate::Zoom), "zoom", "Fill the screen with this pane, or stop";
            "/" => Ask(Question::Search), "", "Search in this pane";
            "n" => Look(Navigate::NextMatch), "", "Next match";
            "N" => Look(Navigate::PreviousMatch), "", "Previous match";
            "Esc" => Escape, "leave", "Leave the zoom, the view or the tour";
        }
        Scope::Lists, "Lists" {
            "↑ k" => Go(Motion::Up), "", "Up";
            "↓ j" => Go(Motion::Down), "", "Down";
            "PageUp Ctrl-u" => Go(Motion::PageUp), "", "A page up";
            "PageDown Ctrl-d" => Go(Motion::PageDown), "", "A page down";
            "Home g" => Go(Motion::First), "", "To the top";
            "End G" => Go(Motion::Last), "", "To the end";
        }
        Scope::Rounds, "Rounds" {
            "[" => R(Rounds::Earlier), "", "Previous round";
            "]" => R(Rounds::Later), "", "Next round";
            "b" => R(Rounds::NextBox), "", "Next box of the selected approximant";
            "B" => R(Rounds::PreviousBox), "", "Previous box";
            "=" => R(Rounds::Reduce), "", "Exact formulas, or reduced by subsumption";
            ">" => R(Rounds::GoOn), "more budget", "Go on with rounds or winners that ran out of budget";
        }
        Scope::In(&[Pane::Moves]), "" {
            "↓" => Go(Motion::Down), "preview", "";
        }
        Scope::In(&[Pane::Approximants, Pane::Growth, Pane::Box]), "In Approximants, Growth and Box" {
            "← h" => R(Rounds::Earlier), "earlier", "Previous round";
            "→ l" => R(Rounds::Later), "later", "Next round";
            "b" => R(Rounds::NextBox), "box", "";
            "Enter" => Choose, "origin", "Trace the selected box back to round 1";
            "a" => R(Rounds::Autoplay), "autoplay", "Autoplay the rounds, or pause";
            "=" => R(Rounds::Reduce), "reduce", "";
        }
        Scope::In(&[Pane::FixedPoints]), "In Fixed points" {
            "← h" => Go(Motion::Up), "earlier", "";
            "→ l" => Go(Motion::Down), "later", "";
            "Enter" => Choose, "positions", "Select among the positions of this round";
        }
        Scope::In(&[Pane::Places]), "In a list of positions" {
            "→ l" => Go(Motion::Right), "next place", "Next place";
            "← h" => Go(Motion::Left), "", "Previous place";
        }
        Scope::In(&[Pane::Places, Pane::Changed, Pane::Answer]), "" {
            "Enter" => Choose, "go there", "";
        }
        Scope::In(TREES), "In Why, Origin and the tree of plays" {
            "→ l" => Look(Navigate::Fold(Fold::Open)), "unfold", "Unfold the selected node";
            "← h" => Look(Navigate::Fold(Fold::Close)), "fold", "Fold it, or go to its parent";
            "Enter" => Choose, "go there", "Go to the node's position or round, or make the moves that Why shows";
        }
        Scope::In(&[Pane::Cut]), "In the tree of plays" {
            "[" => Look(Navigate::Deepen(-1)), "shallower", "Cut one move earlier";
            "]" => Look(Navigate::Deepen(1)), "deeper", "Cut one move later";
        }
        Scope::In(&[Pane::Definitions]), "" {
            "Enter" => Choose, "what if", "";
        }
        Scope::In(&[Pane::Summaries]), "" {
            "Enter" => Choose, "rounds", "";
        }
        Scope::In(&[Pane::Grammar]), "In the Grammar of What if" {
            "x Enter" => W(WhatIf::Toggle), "rule off/on", "Switch the rule off or on";
            "o" => W(WhatIf::SwapOwner), "owner", "Give the non-terminal to the other player";
            "e" => Do(General::Editor), "editor", "";
        }
        Scope::In(&[Pane::Transitions, Pane::Edits]), "In Transitions and What if" {
            "x Enter" => W(WhatIf::Toggle), "toggle", "Toggle the transition, accepting state or edit";
        }
        Scope::In(&[Pane::Trials]), "In a program's What if" {
            "x Enter" => W(WhatIf::Toggle), "toggle", "Make the edit, or take it back";
            "=" => Ask(Question::Constant), "set constant", "Give a constant a value that you type";
        }
        Scope::In(&[Pane::Tables]), "In Tables" {
            "→ l" => Go(Motion::Right), "option", "Next option of the open entry";
            "← h" => Go(Motion::Left), "", "Previous option";
            "Enter x" => W(WhatIf::Toggle), "enter or clear", "Enter the option, or clear the entry";
            "=" => Ask(Question::Expression), "expression", "Fill the whole hole with an expression";
            "u" => Command::Undo, "undo", "";
        }
        Scope::In(&[Pane::Filled]), "In Filled" {
            "E" => Ask(Question::SaveFilled), "save as", "Save the filled program to a new file";
        }
        Scope::In(&[Pane::Grammar, Pane::Transitions, Pane::Edits, Pane::Trials]), "" {
            "u" => Command::Undo, "undo", "";
            "E" => Ask(Question::SaveGame), "save as", "";
        }
        Scope::In(&[Pane::Region, Pane::Examples]), "In the winning region" {
            "Enter" => Choose, "play from it", "Start from the selected form";
        }
        Scope::In(&[Pane::History]), "" {
            "c" => Ask(Question::Comment), "comment", "";
            "Ctrl-s" => Ask(Question::SavePlay), "save", "";
        }
        Scope::Files, "Files" {
            "Ctrl-s" => Ask(Question::SavePlay), "", "Save the play, with its game, variations and comments";
            "E" => Ask(Question::SaveGame), "", "Save the game or program, with your edits, to a new file";
            "e" => Do(General::Editor), "", "Open the file in $EDITOR, at the selected rule or line";
            "O" => Do(General::Gallery), "", "Open another game from the gallery";
        }
        Scope::Gallery, "In the gallery" {
            "↓ j" => Go(Motion::Down), "next", "";
            "↑ k" => Go(Motion::Up), "previous", "";
            "Enter → l" => Choose, "open", "Open the selected game";
            "/" => Ask(Question::Search), "search", "Search names, titles and descriptions";
            "Esc" => Escape, "", "Clear the search, or go back to the game";
        }
        Scope::General, "Anywhere" {
            "T" => Do(General::Tour), "", "Take the guided tour";
            "L" => Do(General::NextLook), "", "Next look: dark, light, plain, then each in ASCII";
            "m" => Do(General::Mouse), "", "Mouse off or on; while it is off you can copy text";
            "Ctrl-p" => Do(General::Photograph), "", "Save the screen as a picture (SVG) in the current folder";
            "Ctrl-l" => Do(General::Repaint), "", "Draw the screen anew";
            "Ctrl-z" => Do(General::Suspend), "", "Suspend";
            "? F1" => Ask(Question::Help), "help", "This help";
            "q Ctrl-c" => Do(General::Quit), "quit", "Quit";
        }
        Scope::Loading, "" {
            "Esc" => Escape, "cancel", "";
        }
        Scope::Lesson, "" {
            "Enter" => Do(General::Lesson(1)), "continue", "";
        }
        Scope::Menu, "" {
            "← h" => Go(Motion::Left), "previous", "";
            "→ l Space" => Go(Motion::Right), "next", "";
        }
        Scope::Dialog, "" {
            "↓" => Go(Motion::Down), "down", "";
            "Esc Enter q ? d S" => Escape, "close", "";
            "T" => Do(General::Tour), "", "";
            "Ctrl-p" => Do(General::Photograph), "", "";
            "Ctrl-c" => Do(General::Quit), "", "";
            "Ctrl-z" => Do(General::Suspend), "", "";
        }
        Scope::Prompt, "" {
            "Enter" => Choose, "done", "";
            "Esc Ctrl-c" => Escape, "cancel", "";
            "↑" => Go(Motion::Up), "", "";
            "↓" => Go(Motion::Down), "", "";
            "Ctrl-z" => Do(General::Suspend), "", "";
        }
        Scope::Unsaved, "" {
            "s" => Do(General::Save), "save", "";
            "d Ctrl-c" => Do(General::Discard), "discard", "";
            "Esc" => Escape, "stay", "";
        }
    }
};

impl Section {
    /// Those that the help and the manual list.
    pub(super) fn explained(&self) -> impl Iterator<Item = &'static Binding> + use<> {
        self.bindings.iter().filter(|binding| !binding.help.is_empty())
    }
}

impl Binding {
    /// The key that hints show.
    pub(super) fn first_key(&self) -> &'static str {
        self.keys.split(' ').next().unwrap_or_default()
    }

    fn command_for(&self, key: &str) -> Option<Command> {
        if self.keys == DIGITS {
            let number = key.parse::<usize>().ok()?;
            return Some(Command::Play(Play::Listed(number.checked_sub(1)?)));
        }
        self.keys.split(' ').any(|name| name == key).then_some(self.command)
    }
}

/// The bindings of `scopes`, innermost first.
fn bindings(scopes: &[Scope]) -> impl Iterator<Item = &'static Binding> {
    let opens = |open: Scope, section: Scope| match (open, section) {
        (Scope::Pane(pane), Scope::In(panes)) => panes.contains(&pane),
        _ => open == section,
    };
    let sections = move |&open| KEYMAP.iter().filter(move |section| opens(open, section.scope));
    scopes.iter().flat_map(sections).flat_map(|section| section.bindings)
}

pub(super) fn lookup(scopes: &[Scope], key: &str) -> Option<Command> {
    bindings(scopes).find_map(|binding| binding.command_for(key))
}

/// The bindings for the hint bar: those with a hint whose key no inner scope has taken.
pub(super) fn hints(scopes: &[Scope]) -> Vec<&'static Binding> {
    let mut hints: Vec<&Binding> = Vec::new();
    for binding in bindings(scopes).filter(|binding| !binding.hint.is_empty()) {
        let key = binding.first_key();
        let is_taken = lookup(scopes, key).is_some_and(|command| command != binding.command);
        if !is_taken && hints.iter().all(|hint| hint.first_key() != key) {
            hints.push(binding);
        }
    }
    hints
}

/// A key that gives `command` outside any pane.
pub(super) fn key_for(command: Command) -> &'static str {
    let mut all = KEYMAP.iter().flat_map(|section| section.bindings);
    all.find(|binding| binding.command == command).map_or("", Binding::first_key)
}

/// A key as the table spells it.
pub(super) fn name(key: KeyEvent) -> Option<String> {
    let name = match key.code {
        KeyCode::Char(' ') => "Space".to_owned(),
        KeyCode::Char(c) => c.to_string(),
        KeyCode::F(number) => format!("F{number}"),
        KeyCode::Left => "←".to_owned(),
        KeyCode::Right => "→".to_owned(),
        KeyCode::Up => "↑".to_owned(),
        KeyCode::Down => "↓".to_owned(),
        KeyCode::BackTab => "Shift-Tab".to_owned(),
        other => format!("{other:?}"),
    };
    // Windows reports AltGr, which many keyboards need for brackets, as Ctrl and Alt together.
    match (key.modifiers.contains(KeyModifiers::CONTROL), key.modifiers.contains(KeyModifiers::ALT))
    {
        (true, false) => Some(format!("Ctrl-{name}")),
        (false, true) => None,
        _ => Some(name),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_lists_every_key() {
        let manual = include_str!("../../docs/explorer.md").replace("\r\n", "\n");
        let mut table = "| Where | Keys | Action |\n|---|---|---|\n".to_owned();
        for section in KEYMAP.iter().filter(|section| section.scope != Scope::Views) {
            for (at, Binding { keys, help, .. }) in section.explained().enumerate() {
                let title = if at == 0 { format!("{} ", section.title) } else { String::new() };
                table += &format!("| {title}| `{}` | {help} |\n", keys.replace(' ', "` `"));
            }
        }
        assert!(manual.ends_with(&table), "docs/explorer.md should end with:\n{table}");
    }

    #[test]
    fn no_key_has_two_meanings_outside_the_panes() {
        let scopes = Scope::OF_EVERY_GAME;
        for binding in bindings(&scopes).filter(|binding| binding.keys != DIGITS) {
            for key in binding.keys.split(' ') {
                assert_eq!(lookup(&scopes, key), Some(binding.command), "{key}");
            }
        }
    }
}
