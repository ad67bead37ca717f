//! What the tour teaches.

use crate::session::Controller::{self, Strategy as Computer, User};
use crate::session::Session;
use crate::tui::state::ViewState;
use crate::tui::views::Pane::{self, *};
use crate::tui::views::View;

const COPYCAT: &str = r#"Game(
    title: "Copycat",
    start: "R P",
    refuter: { "R": ["a", "b"] },
    prover: { "P": ["a", "b"] },
    language: Regex("a a | b b"),
)"#;

const COPYCAT_REVERSED: &str = r#"Game(
    title: "Copycat, with prover first",
    start: "S",
    refuter: { "R": ["a", "b"], "S": ["P R"] },
    prover: { "P": ["a", "b"] },
    language: Regex("a a | b b"),
)"#;

const ECHO: &str = "// Echo

var total: 0..=4 = 0;

fn add(n: 0..=2) {
    total = total + n;
}

fn main() {
    refuter input: 0..=2;
    add(input);
    prover hole: 0..=2;
    add(hole);
    assert total == 2;
}
";

const TEA: &str = r#"Game(
    title: "Tea",
    start: "Day",
    refuter: { "Day": ["ask Serve Day"] },
    prover: { "Serve": ["wait Serve", "tea"] },
    ensure: Ltl("G (ask -> F tea)"),
)"#;

pub(super) struct Lesson {
    pub(super) title: &'static str,
    /// A bundled game's name, or the text of a game or a program.
    pub(super) game: &'static str,
    pub(super) from: Option<&'static str>,
    /// Who plays refuter, and who prover.
    pub(super) players: [Controller; 2],
    pub(super) view: View,
    /// Those that it speaks of.
    pub(super) panes: &'static [Pane],
    /// Whether winners show from this lesson on.
    pub(super) shows_values: bool,
    /// The round that is selected, if not the last.
    pub(super) round: Option<u32>,
    pub(super) task: &'static str,
    pub(super) is_done: fn(&Session, &ViewState) -> bool,
    pub(super) moral: &'static str,
}

const BOARD: Lesson = Lesson {
    title: "",
    game: "running",
    from: None,
    players: [User, User],
    view: View::Play,
    panes: &[],
    shows_values: false,
    round: None,
    task: "",
    is_done: |session, _| session.outcome().is_some(),
    moral: "",
};

pub(super) const LESSONS: &[Lesson] = &[
    Lesson {
        title: "The position",
        panes: &[Position, Moves, Definitions],
        task: "Two players, ○ refuter and □ prover, rewrite a row of symbols: the form. Capitals \
               such as X are non-terminals, and each belongs to one player. She replaces the \
               leftmost, ▸X◂, by one of its rules. Press `1` for X → a Y.",
        is_done: |session, _| session.node().turn.ply() > 0,
        moral: "That was a move. A letter such as a stays for good, and those before the leftmost \
                non-terminal are the prefix. Y is □ prover's, so it is her turn now.",
        ..BOARD
    },
    Lesson {
        title: "The automaton",
        panes: &[Position, Moves, Automaton],
        task: "A play ends when only letters are left. The automaton reads them, and ● marks its \
               state; a double border accepts. Play both sides with `1`, `1` and `2`, and watch \
               the ● move. ε is the empty word.",
        moral: "Accepted, so prover wins. Refuter wins only by ending in a word that is rejected. \
                She could play X → a Y for ever, but prover also wins a play that never ends.",
        ..BOARD
    },
    Lesson {
        title: "Who wins",
        from: Some("Y"),
        players: [User, Computer],
        panes: &[Position, Moves],
        shows_values: true,
        task: "Moves now says who wins after each move, and how soon. Below it is the best play \
               after the selected one. You are refuter: `Enter` lets prover move. Then win.",
        moral: "No accepted word starts with b, so refuter wins from Y. ★ marks the winner's \
                strategy, and ☆ the best defence of a player who must lose.",
        ..BOARD
    },
    Lesson {
        title: "History",
        game: COPYCAT,
        panes: &[Position, Moves, History],
        task: "Only a a and b b are accepted here. History keeps every move that you try. Press \
               `1` and `2`, take that back with `←`, and press `1` instead.",
        is_done: |session, _| session.history().len() > 3,
        moral: "Both lines are kept, and ?? flags a move that threw the win away. `v` hides the \
                winners whenever you would rather think for yourself.",
        ..BOARD
    },
    Lesson {
        title: "Why",
        game: COPYCAT_REVERSED,
        panes: &[Position, Moves, Definitions, Why],
        task: "Now prover has to choose first, and refuter wins. When a verdict surprises you, ask \
               for the reason: press `w`.",
        is_done: |_, state| state.view == View::Why,
        moral: "Why gives the answer first, and then the proof. `↑` and `↓` select, `→` unfolds, \
                and `Enter` on a move goes to its position once the tour is over.",
        ..BOARD
    },
    Lesson {
        title: "What if",
        game: COPYCAT_REVERSED,
        view: View::WhatIf,
        panes: &[Grammar, Edits],
        task: "You can change a game while you look at it. `x` switches a rule off, and `o` gives \
               a non-terminal to the other player. R is selected: press `o`, and watch who wins \
               from S.",
        is_done: |session, _| session.what_if().is_edited(),
        moral: "Prover now picks both letters, so S has changed hands, and stands out. `?` says \
                what each pane on the screen shows, and lists every key.",
        ..BOARD
    },
    Lesson {
        title: "Trees",
        view: View::Trees,
        panes: &[Cut],
        task: "This is the tree of all plays, cut after three moves. Refuter wins if she can force \
               a rejected word, marked ✗. Press `]` to cut one move later.",
        is_done: |_, state| state.depth > 3,
        moral: "The tree never ends, so no search of it could show that prover wins. The next \
                lessons show how the winner is found all the same.",
        ..BOARD
    },
    Lesson {
        title: "Boxes",
        view: View::Rounds,
        panes: &[Box],
        task: "The automaton only cares where a word takes it from each state. That is the word's \
               box. This is [ε], the box of the empty word, which leaves each state as it is; ▸ is \
               initial and ◉ accepting. Press `b` for another box.",
        is_done: |_, state| state.rounds.atom > 0,
        moral: "[a b] leads from q0 to q0, and is also the box of a b a b: equal boxes have the \
                same small number. There are only finitely many. The box of a rejected word gets a \
                ✗, and [∅] is that of words which lead nowhere.",
        ..BOARD
    },
    Lesson {
        title: "Approximants",
        view: View::Rounds,
        panes: &[Approximants, Box],
        round: Some(0),
        task: "A formula says in which boxes a non-terminal can end: ∨ where refuter chooses, ∧ \
               where prover does. Each round puts the formulas of the round before, its \
               approximants, into the rules. Press `→` up to the last round.",
        is_done: |session, state| {
            let approximants = session.rounds().approximants();
            approximants.is_complete() && state.round(session) == approximants.last_round()
        },
        moral: "Another round would add nothing: these are the summaries. Read each ✗ box as true \
                and the others as false. Refuter wins where the summary is then true: from Y, \
                which is [b]✗, and not from X.",
        ..BOARD
    },
    Lesson {
        title: "The winning region",
        view: View::Region,
        panes: &[Region, Examples],
        task: "Summaries decide every form at once. This automaton reads a form, and ends in a \
               state of its winner's. Select state 1 with `↓`, and press `Enter` to play from a \
               form that leads there.",
        is_done: |session, _| session.history().len() > 1,
        moral: "There are infinitely many forms, and these few states tell who wins each. Outside \
                the tour, `f` starts from any form that you type.",
        ..BOARD
    },
    Lesson {
        title: "The attractor",
        game: "filibuster",
        panes: &[Position, Moves, Summaries],
        task: "The first round in which an approximant is not false is its attractor level. \
               Refuter can force such a non-terminal to end. Floor has none, written ∞. Press \
               `Space` until the form is Floor again.",
        is_done: |session, _| session.node().closed_loop.is_some(),
        moral: "At level ∞ prover can keep the play going for ever, and so she wins here, although \
                the automaton rejects every word that the play could end in.",
        ..BOARD
    },
    Lesson {
        title: "Putting it off",
        game: "procrastinator",
        panes: &[Position, Moves, History],
        task: "Prover's strategy needs no memory: any rule after which she still wins will do. Is \
               that so for refuter? Press `1` for X → Y X, and `1` again for Y → ε.",
        is_done: |session, _| session.node().closed_loop.is_some(),
        moral: "Both moves kept the win, and you are back at X. Played for ever, they lose. \
                Refuter has to make progress as well, and that takes memory.",
        ..BOARD
    },
    Lesson {
        title: "Presenting a strategy",
        game: "procrastinator",
        players: [Computer, User],
        panes: &[Position, Moves, Definitions],
        task: "Press `P` for the view for a projector. There refuter's strategy shows its memory: \
               the ✗ box that it promises, and under each non-terminal a deadline. Press \
               `PageDown`, as a clicker does, until the play ends.",
        is_done: |session, state| session.outcome().is_some() && state.view == View::Present,
        moral: "Each move kept the promise, and replaced a symbol by symbols with earlier \
                deadlines. That cannot go on for ever, so the play ends, and in the box that was \
                promised.",
        ..BOARD
    },
    Lesson {
        title: "Programs",
        game: ECHO,
        panes: &[Source, Moves, Board],
        task: "A program is a game too: refuter is its input, and prover fills its holes. A move \
               is a choice in the source. Pick an input with `1`, `2` or `3`, then keep the \
               assertion true.",
        moral: "Refuter wins if the program fails, and prover otherwise. Only choices count as \
                moves; the statements between them run by themselves.",
        ..BOARD
    },
    Lesson {
        title: "Stepping",
        game: ECHO,
        panes: &[Source, Moves, Board, Calls],
        task: "Playing is debugging. Select the input 1 with `↓`, then press `.` to run one \
               statement at a time, until Board shows that total has changed. `,` steps back.",
        is_done: |session, _| {
            session.machine().is_some_and(|it| it.globals()[0].values[0].raw() > 0)
        },
        moral: "Calls has each open call with its locals. `]` steps over a call, and `→` runs to \
                the next choice.",
        ..BOARD
    },
    Lesson {
        title: "Contracts",
        game: ECHO,
        panes: &[Source, Moves, Contract],
        task: "The summary of a call says which results each player can force, whoever called it. \
               Press `C` to read that of main.",
        is_done: |_, state| state.view == View::Contracts,
        moral: "Whatever the input, prover can make main return with total = 2. Deeper in a play, \
                `↑` and `↓` select among the open calls.",
        ..BOARD
    },
    Lesson {
        title: "Filling the holes",
        game: ECHO,
        panes: &[Source, Moves, Filled],
        task: "If prover wins, her strategy is a correct way to fill the holes. Press `F` to see \
               it as ordinary code.",
        is_done: |_, state| state.view == View::Filled,
        moral: "Only the hole has changed, and `E` would save the result. A hole with a \
                using list sees only that list; `H` then lets you try a filling of your own.",
        ..BOARD
    },
    Lesson {
        title: "Endless plays",
        game: TEA,
        panes: &[Goal, Moves, History],
        task: "With ensure, prover no longer wins by playing for ever. Here whoever asks must get \
               tea: G is always, and F finally. Goal shows what prover owes. Press `1` until \
               History draws a loop.",
        is_done: |session, _| session.node().closed_loop.is_some(),
        moral: "No single wait loses, but waiting for ever does. That is the tour: the gallery has \
                games, grammars and programs from easy to hard.",
        ..BOARD
    },
];
