//! The guided tour. Each lesson sets the board, asks for a few moves, and says what they showed.

use std::sync::Arc;

use super::dialog::Destination;
use super::explorer::Explorer;
use super::layout::View;
use super::sheet::Sheet;
use super::theme::{Ink, Theme};
use crate::format;
use crate::game::{Game, Player};
use crate::session::Controller::{self, Strategy, User};
use crate::session::{Background, Document, Players, Session, Settings};
use crate::strategy::StrategyKind;

const COPYCAT: &str = r#"Game(
    title: "Copycat",
    start: "R P",
    refuter: { "R": ["a", "b"] },
    prover: { "P": ["a", "b"] },
    language: Regex("a a | b b"),
)"#;

struct Lesson {
    title: &'static str,
    /// A bundled game's name, or the text of a game.
    game: &'static str,
    from: &'static str,
    /// Who plays refuter, and who prover.
    players: [Controller; 2],
    view: View,
    /// The round that is selected, if not the last.
    round: Option<u32>,
    task: &'static str,
    is_done: fn(&Explorer) -> bool,
    moral: &'static str,
}

const BOARD: Lesson = Lesson {
    title: "",
    game: "running",
    from: "X",
    players: [User, User],
    view: View::Play,
    round: None,
    task: "",
    is_done: has_ended,
    moral: "",
};

const LESSONS: [Lesson; 11] = [
    Lesson {
        title: "Moves",
        task: "Two players, ○ refuter and □ prover, rewrite a form. The owner of its leftmost \
               non-terminal, marked ▸X◂, picks a rule. X is refuter's: press `1` to play X → a Y.",
        is_done: |explorer| explorer.session.node().ply > 0,
        moral: "That was a move. Letters at the front are final, and an automaton reads them as they \
                come: Position shows its states. The arrows `←` and `→` take moves back and forth.",
        ..BOARD
    },
    Lesson {
        title: "Winning",
        from: "a Y",
        task: "This automaton accepts a b, a b a b, and so on. Refuter wants a word that it rejects. \
               Play both sides until only letters are left: `1` for prover, then `2` for refuter.",
        moral: "The word is accepted, so prover wins. Refuter could have played X → a Y for ever, \
                but prover also wins every play that never ends. From X, refuter has no chance.",
        ..BOARD
    },
    Lesson {
        title: "Your first win",
        from: "Y",
        players: [User, Strategy],
        task: "From Y things are different. You are refuter. Press `Space` to let prover move, and \
               then end the play in a rejected word. Moves says who wins after each rule.",
        moral: "No accepted word starts with b, so refuter wins. But there are infinitely many \
                plays: how can the program know who wins? The next lessons show it.",
        ..BOARD
    },
    Lesson {
        title: "Boxes",
        view: View::Rounds,
        task: "All that matters of a word is from which states to which it leads: its box. Box \
               draws [ε], the box of the empty word. Press `b` to see the next box of X.",
        is_done: |explorer| explorer.atom > 0,
        moral: "[a b] leads from q0 to q0, and is also the box of a b a b. There are only finitely \
                many boxes. One that leads from no initial to an accepting state rejects: ✗.",
        ..BOARD
    },
    Lesson {
        title: "Rounds",
        view: View::Rounds,
        round: Some(0),
        task: "A formula says in which boxes a non-terminal can end: ∨ where refuter chooses, ∧ where \
               prover does. Each round puts the last one into the rules. Press `→` up to the last round.",
        is_done: |explorer| {
            let approximants = explorer.session.rounds().approximants();
            approximants.is_complete() && explorer.round() == approximants.last_round()
        },
        moral: "Nothing changes any more: these are the summaries. Refuter wins if the ✗ boxes alone \
                make a formula true. So refuter wins from Y, which is [b]✗, and not from X.",
        ..BOARD
    },
    Lesson {
        title: "Levels",
        from: "Y",
        view: View::Rounds,
        task: "The first round in which a non-terminal is not false is its attractor level: 1 for X, \
               2 for Y. Play `1`, then `2`, and watch the position's level in Attractor.",
        moral: "From a finite level refuter can make it fall with every move, and so force an end. \
                At level ∞ prover could keep the play going for ever.",
        ..BOARD
    },
    Lesson {
        title: "Prover's strategy",
        game: COPYCAT,
        from: "R P",
        players: [User, Strategy],
        task: "Only a a and b b are accepted here. You are refuter: pick a letter with `1` or `2`, and \
               press `Space` for prover's answer.",
        moral: "Prover's strategy needs no memory. It looks at the position, and picks a rule after \
                which the formula still does not reject. If that goes on for ever, so much the better.",
        ..BOARD
    },
    Lesson {
        title: "Putting it off",
        game: "procrastinator",
        task: "Can refuter do the same, and pick any rule after which refuter still wins? Try it: \
               press `1` for X → Y X, and `1` again for Y → ε.",
        is_done: |explorer| explorer.session.node().circle.is_some(),
        moral: "Both moves kept the win, and you are back at the start. Played for ever, they lose. \
                Refuter has to make progress as well, and that takes memory.",
        ..BOARD
    },
    Lesson {
        title: "Refuter's strategy",
        game: "procrastinator",
        players: [Strategy, User],
        task: "Refuter's strategy promises a rejecting box for the word, and keeps a level for each \
               symbol. Press `Space` until the play ends, and read Strategy after each move.",
        moral: "Each move kept the promise, and replaced a symbol by symbols of lower levels. That \
                cannot go on for ever, so the play ends, and in the box that was promised.",
        ..BOARD
    },
    Lesson {
        title: "Why",
        game: COPYCAT,
        from: "P R",
        task: "Now prover has to choose first, and refuter wins. When a verdict surprises you, ask \
               for the reason: press `w`.",
        is_done: |explorer| explorer.view == View::Why,
        moral: "This tree holds refuter's answer to everything that prover can try. `↑` and `↓` \
                select, `→` unfolds, and `Enter` on a node goes to its position once the tour is over.",
        ..BOARD
    },
    Lesson {
        title: "What if",
        game: COPYCAT,
        from: "P R",
        view: View::WhatIf,
        task: "You can change a game while you look at it. R is selected in Grammar: press `o` to give \
               it to prover.",
        is_done: |explorer| !explorer.session.what_if().edits().is_empty(),
        moral: "The winners that changed stand out at once. That is the tour. `?` lists every key, \
                and the gallery has games from easy to hard.",
        ..BOARD
    },
];

/// Where the user is in the tour.
pub(super) struct Progress {
    number: usize,
    is_done: bool,
}

pub(super) fn lesson(number: usize, background: &Background) -> Explorer {
    let Lesson { game, from, players: [refuter, prover], view, round, .. } = LESSONS[number];
    let read = Game::bundled(game).map_or_else(|| Game::from_ron(game), Ok);
    let mut game = read.expect("a test takes the tour");
    game.start = format::parse_form(&game, from).expect("a test takes the tour");
    game.description = None;
    let players = Players::both(refuter).with(Player::Prover, prover);
    let settings =
        Settings { players: Some(players), strategy: StrategyKind::FiniteMemory, seed: 0 };
    let session = Session::new(Document::new("tour", Arc::new(game)), settings, background.clone());
    let mut explorer = Explorer::new(session, view);
    explorer.tour = Some(Progress { number, is_done: false });
    round.inspect(|&round| explorer.select_round(round));
    explorer
}

fn has_ended(explorer: &Explorer) -> bool {
    explorer.session.turn().is_none()
}

/// Notes whether the lesson's task is done. Once it is, it stays so.
pub(super) fn check(explorer: &mut Explorer) {
    let is_done =
        explorer.tour.as_ref().is_some_and(|tour| (LESSONS[tour.number].is_done)(explorer));
    explorer.tour.iter_mut().for_each(|tour| tour.is_done |= is_done);
}

impl Progress {
    pub(super) fn is_done(&self) -> bool {
        self.is_done
    }

    pub(super) fn next(&self) -> Destination {
        match self.number + 1 {
            next if next < LESSONS.len() => Destination::Lesson(next),
            _ => Destination::Gallery,
        }
    }

    pub(super) fn title(&self) -> String {
        format!("Tour {} of {}: {}", self.number + 1, LESSONS.len(), LESSONS[self.number].title)
    }

    pub(super) fn sheet(&self, theme: Theme, width: usize) -> Sheet<'static> {
        let Lesson { task, moral, .. } = LESSONS[self.number];
        let [task, moral] =
            [task, moral].map(|text| theme.row().keyed(text, Ink::Plain).wrap(width, 0));
        // Both texts take the same height, so that the board stays where it is.
        let height = task.len().max(moral.len());
        let (mut rows, note) = match self.is_done {
            true => (
                moral,
                theme.row().with("✓ done", Ink::Lit).keyed(" · `Enter` continues", Ink::Plain),
            ),
            false => (task, theme.row().keyed("`Esc` leaves the tour", Ink::Faint)),
        };
        rows.resize(height, theme.row());
        Sheet::text(rows).note(note)
    }
}
