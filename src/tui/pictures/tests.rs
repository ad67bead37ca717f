use super::canvas::width_of;
use super::*;
use crate::analysis::region::Region;
use crate::budget::Budget;
use crate::export::derivation::Derivation;
use crate::export::rounds::spelled_boxes;
use crate::game::{Game, Position};
use crate::solve::formulas::by_definition::{small_games, solved};

fn lines(rows: &[Row]) -> Vec<String> {
    rows.iter().map(|row| row.iter().map(|run| run.0.as_str()).collect()).collect()
}

fn bundled(name: &str) -> Game {
    Game::bundled(name).unwrap()
}

fn box_picture(name: &str, label: &str, width: usize, height: usize) -> Vec<String> {
    let approximants = solved(bundled(name));
    let named =
        spelled_boxes(&approximants).into_iter().find(|named| named.label() == label).unwrap();
    lines(&boxes::draw(approximants.game(), &named, width, height))
}

/// Up to `moves` random moves, and where they lead.
fn random_play(game: &Game, moves: usize, seed: u64) -> (Vec<usize>, Position) {
    let (mut rng, mut position, mut rules) =
        (fastrand::Rng::with_seed(seed), Position::start(game), Vec::new());
    while rules.len() < moves && position.leftmost().is_some() {
        rules.push(rng.usize(..position.moves(game).len()));
        position = position.after(game, rules[rules.len() - 1]);
    }
    (rules, position)
}

#[test]
fn a_box_is_wires_then_a_matrix_then_a_list_as_room_shrinks() {
    let wires = ["▸q0 ●       ╭───────◉ q0", "            │", " q1 ●───────╯       ● q1"];
    assert_eq!(box_picture("running", "[b]", 26, 7), wires);
    assert_eq!(box_picture("running", "[b]", 12, 7), ["    q0 q1", "▸q0  ·  ·", " q1  ◉  ·"]);
    assert_eq!(
        box_picture("files", "[ε]", 12, 7),
        ["▸clo… → ◉cl…", " ope… → ope…", " bro… → bro…"]
    );
}

#[test]
fn a_diagram_has_loops_opposite_edges_and_merged_labels() {
    let game = bundled("files");
    let expected = [
        "   ╭─╮ open-fails    ╭─╮ read +2",
        "  ╔╧═▾═════╗        ╭┴─▾─────╮",
        "─▸║●closed ╟─ open ▸│ opened │",
        "  ║        ║◂ close ┤        │",
        "  ╚═══▴════╝        ╰───┬────╯",
        "      │             read-fails",
        "      │             ╭───▾────╮",
        "      ╰─── close ───┤ broken │",
        "                    ╰────────╯",
    ];
    assert_eq!(lines(&automaton::draw(&game, game.automaton.start(), 32, 9).unwrap()), expected);
    assert!(automaton::draw(&game, game.automaton.start(), 32, 2).is_none());
}

#[test]
fn no_fragment_of_a_large_automaton_is_drawn() {
    let game =
        Game::builder().start("X").refuter("X", ["a X", ""]).regex("a{400}").build().unwrap();
    assert!(automaton::diagram(&game, game.automaton.start(), 80, 20).is_none());
}

#[test]
fn the_region_shows_who_wins_in_each_state() {
    let game = bundled("running");
    let region = Region::new(&game, &Budget::new()).unwrap();
    let drawn = lines(&region::draw(&game, &region, 2, 60, 14).unwrap().rows).concat();
    assert!(
        ["│ 0 □ ├", "║ 1 ○ ║", "║●2 ○ ╟", "╭─╮ any"].iter().all(|it| drawn.contains(it)),
        "{drawn}"
    );
}

#[test]
fn the_derivation_tree_marks_the_leftmost_non_terminal() {
    let game = bundled("running");
    let expected = [" ○X", "╭─┴──╮", "a   □Y", "   ╭─┴──╮", "   b  ▸○X◂"];
    assert_eq!(
        lines(&derivation::draw(&Derivation::new(&game, &game.start, &[0, 0]), 11, 9)),
        expected
    );
}

#[test]
fn the_leftmost_non_terminal_stays_in_view_however_long_the_play() {
    for (name, moves) in [("doubling", 100_000), ("counter", 30), ("files", 12), ("json", 6)] {
        let game = bundled(name);
        for (seed, (width, height)) in (0..).zip([(20, 3), (36, 7), (60, 14), (198, 56)]) {
            let (rules, position) = random_play(&game, moves, seed);
            let drawn = lines(&derivation::draw(
                &Derivation::new(&game, &game.start, &rules),
                width,
                height,
            ));
            assert!(drawn.len() <= height);
            let marked = position.leftmost().map(|x| format!("{}◂", game.spell_non_terminal(x)));
            assert_eq!(
                drawn.concat().matches(marked.as_deref().unwrap_or("◂")).count(),
                marked.iter().len()
            );
        }
    }
}

#[test]
fn growth_is_a_bar_for_each_round() {
    let expected = [
        "3 ┤                ███",
        "  │           ███  ███",
        "  │      ███  ███  ███",
        "  ╰────────────▴───────",
        "     0    1    2    3",
        "round 2: 2 boxes in all formulas",
    ];
    assert_eq!(lines(&growth::draw(&solved(bundled("running")), 2, 36, 6)), expected);
}

#[test]
fn no_picture_is_wider_than_its_room_at_any_size_or_with_wide_names() {
    let wide = r#"Game(start: "游戏 🎲", refuter: {"游戏": ["🎲 游戏 é", ""]}, language: Automaton(
        initial: "始め", accepting: "終わり",
        transitions: [("始め", "🎲", "終わり"), ("終わり", ["🎲", "é"], "終わり"), ("終わり", "", "始め")]))"#;
    let games = ["locks", "doubling", "qbf", "rewriting"]
        .map(bundled)
        .into_iter()
        .chain(Game::from_ron(wide));
    let mut rng = fastrand::Rng::with_seed(1);
    for approximants in games.map(solved).chain(small_games(10)) {
        let (game, all_boxes) = (approximants.game(), spelled_boxes(&approximants));
        for width in (0..70).chain([198, 480]) {
            let height = rng.usize(..20);
            let (rules, position) = random_play(game, rng.usize(..30), rng.u64(..));
            let pictures = [
                automaton::diagram(game, position.states(), width, height).map(|it| it.rows),
                rng.choice(&all_boxes).map(|named| boxes::draw(game, named, width, height)),
                Some(derivation::draw(&Derivation::new(game, &game.start, &rules), width, height)),
                Some(growth::draw(&approximants, rng.u32(..9), width, height)),
            ];
            for line in lines(&pictures.into_iter().flatten().flatten().collect::<Vec<_>>()) {
                assert!(width_of(&line) <= width, "{line:?} is wider than {width}");
            }
        }
    }
}
