//! Playing a program, and a grammar, in their authors' terms.

use std::fs;

use super::*;
use crate::import::Question;
use crate::session::{Controller, Players};

const SUM: &str = "// Sum
//
// Puzzle for prover: keep the sum.
//
// Answer with the rest.
const MOST = 2;
var total: 0..=9 = 0;
language \"added added\";

fn add(n: 0..=3) {
    total = total + n;
    emit added;
}

fn main() {
    refuter a: 0..=MOST;
    add(a);
    prover b: 0..=2;
    add(b);
    assert total == 2;
}
";

/// The user plays both sides, and sees who wins.
pub(super) fn debugging(text: &str, size: (u16, u16)) -> (tempfile::TempDir, User) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sum.cfp");
    fs::write(&path, text.replace("Puzzle", "Exercise")).unwrap();
    let settings =
        Settings { players: Some(Players::both(Controller::User)), ..options().settings };
    (folder, User::with(game(&path), size, Options { settings, ..options() }))
}

impl User {
    fn line(&self) -> usize {
        self.app.explorer.as_ref().unwrap().session.machine().unwrap().line()
    }

    /// The line after each of `keys`.
    fn lines(&mut self, keys: &str) -> Vec<usize> {
        keys.split(' ').map(|key| self.press(key).line()).collect()
    }
}

#[test]
fn a_move_is_a_choice_in_the_source_and_distances_count_choices() {
    for size in [SMALL, LARGE] {
        let (_folder, mut user) = debugging(SUM, size);
        user.sees("16 ▸").sees("a = 2").press("2").sees("18 ▸").sees("total = 1 (was 0)");
        user.sees("b = 0  ○ refuter wins in 1").sees("b = 1  □ prover wins in 1").sees("a=1");
        user.press("3")
            .sees("throws the win away")
            .sees("20 ✗")
            .sees("total = 3")
            .sees("added added");
        user.misses("⟨").misses("after:");
    }
}

#[test]
fn the_board_of_a_program_has_its_source_and_its_variables() {
    insta::assert_snapshot!(debugging(SUM, SMALL).1.press("2 . .").screen());
}

#[test]
fn an_array_is_drawn_as_a_board() {
    let text = "var b: [0..=2; 9] = 0; fn main() { refuter i: 0..=8; b[i] = 2; prover j: 0..=8; }";
    debugging(text, SMALL).1.press("5").sees("├3────┼4────┼5────┤").sees("│  0  │ ‹2› │  0  │");
}

#[test]
fn a_board_has_its_enums_glyphs_and_marks_the_selected_move_even_in_a_puzzle() {
    let text = r#"enum Cell { Free = "·", Mine = "♙" } var b: [[Cell; 2]; 2] = Free;
        fn main() { refuter y: 0..=1, x: 0..=1; b[y][x] = Mine; prover "go" { } or "stop" { } }"#;
    let (_folder, mut user) = debugging(text, SMALL);
    user.press("v g ↓").sees("y = 0, x = 1").sees("0 │  ·  │ ·→♙ │");
    user.press("Enter").sees("0 │  ·  │ ‹♙› │").sees("2 stop");
}

#[test]
fn heaps_are_bars() {
    let text = "var heap: [0..=5; 2] = [2, 5]; fn main() { refuter n: 1..=3; heap[1] -= n; }";
    debugging(text, LARGE).1.press("g ↓").sees("heap[1]  5→3   ● ● ● ○ ○");
}

#[test]
fn stepping_back_skips_calls_that_take_astronomically_many_statements() {
    let text = "fn twice(n: 0..=40) {\nif n > 0 { twice(n - 1); twice(n - 1); }\n}\n\
        fn main() {\ntwice(40);\nrefuter b: bool;\n}";
    assert_eq!(debugging(text, SMALL).1.lines(", . ["), [3, 6, 5]);
}

#[test]
fn a_program_is_stepped_by_statement_and_over_calls_in_both_directions() {
    let (_folder, mut user) = debugging(SUM, LARGE);
    assert_eq!(user.press("g ↓").lines(". . . . ."), [17, 11, 12, 13, 18]);
    assert_eq!(user.lines(", , , , ,"), [13, 12, 11, 17, 16]);
    assert_eq!(user.lines("] ] [ . → ←"), [17, 18, 17, 11, 18, 16]);
    user.press(". . .").sees("add:12").sees("n=1").sees("main:17").sees("total = 1 (was 0)");
    user.press("1").sees("There is no choice at this statement");
}

#[test]
fn a_program_without_a_choice_opens_at_its_first_statement_and_a_long_run_is_stepped_too() {
    let text =
        "fn main() {\nlet i: 0..=30000 = 0;\nwhile i < 30000 { i = i + 1; }\nassert false;\n}";
    let (_folder, mut user) = debugging(text, SMALL);
    assert_eq!(user.line(), 2);
    user.press("→").sees("assert false").sees("refuter has won").press(", , ,").sees("i=29999");
}

#[test]
fn a_programs_puzzle_hides_the_solution_in_its_comment() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("sum.cfp"), SUM).unwrap();
    let mut user = User::new(game(folder.path().join("sum.cfp")), LARGE);
    user.sees("keep the sum").misses("the rest").misses("prover wins in").sees("you are prover");
}

#[test]
fn what_if_fixes_a_hole_gives_a_choice_away_and_sets_a_constant() {
    let (_folder, mut user) = debugging(SUM, LARGE);
    user.press("i /").enter("b = 0").press("x").sees("Now ○ refuter wins the start").sees("b == 0");
    user.press("u /").enter("line 18 to refuter").press("x").sees("refuter b: 0..=2");
    user.press("u =").enter("LEAST=1").sees("the program has MOST").enter("MOST=3");
    user.sees("const MOST = 3").sees("Now ○ refuter wins the start").press("p").sees("a = 3");
}

#[test]
fn the_filled_program_is_shown_and_saved_to_a_new_file() {
    let (folder, mut user) = debugging(SUM, LARGE);
    let (own, new) = (folder.path().join("sum.cfp"), folder.path().join("filled.cfp"));
    user.press("F E").enter(own.to_str().unwrap()).sees("exists already");
    user.enter(new.to_str().unwrap()).sees("Saved as");
    User::new(game(&new), LARGE).sees("prover wins").misses("prover b");
}

#[test]
fn why_and_contracts_speak_of_the_source() {
    let (_folder, mut user) = debugging(SUM, LARGE);
    user.press("2 3 w").sees("total == 2").press("0 C").sees("of main");
    let (_folder, mut user) = debugging(&SUM.replace("MOST = 2", "MOST = 3"), SMALL);
    user.press("w Enter").sees("refuter has won").sees("20 ✗").press("0").sees("▌4 a = 3");
}

#[test]
fn a_play_of_a_program_follows_its_file_and_is_saved_with_it() {
    let (folder, mut user) = debugging(SUM, LARGE);
    let (path, play) = (folder.path().join("sum.cfp"), folder.path().join("a.play.ron"));
    user.press("2 c").enter("one so far");
    user.saves(&path, &SUM.replace("fn main", "\n\nfn main")).sees("Reloaded").sees("20 ▸");
    assert_eq!(user.send(key("e")), Some(Effect::Edit { file: path.clone(), line: 20 }));
    user.press("i =").enter("MOST=1").press("Ctrl-s").enter(play.to_str().unwrap());
    fs::remove_file(path).unwrap();
    User::new(game(&play), LARGE)
        .sees("one so far")
        .sees("20 ▸")
        .sees("const MOST = 1")
        .sees("1 edit");
}

#[test]
fn a_grammar_is_played_by_its_authors_rules_and_its_text_shows_the_offence() {
    let folder = tempfile::tempdir().unwrap();
    let [grammar, play] = ["list.gbnf", "list.play.ron"].map(|it| folder.path().join(it));
    fs::write(&grammar, "root ::= \"[\" item (\",\" item)* \"]\"\nitem ::= \"1\" | \"\\t\"\n")
        .unwrap();
    let mut asking = options();
    asking.choices.grammar.question = Some(Question::Never("\\t".to_owned()));
    let mut user = User::with(game(&grammar), SMALL, asking);
    user.sees("a text that")
        .sees(r#""[" item ("," item)* "]"  line 1"#)
        .press("1")
        .sees("list.gbnf:2");
    assert_eq!(user.send(key("e")), Some(Effect::Edit { file: grammar, line: 2 }));
    user.press("2")
        .sees("within a rule of root")
        .press("Space Ctrl-s")
        .enter(play.to_str().unwrap());
    User::new(game(&play), SMALL).sees(r#""[\t]""#).sees(" ^^ ").sees("refuter has won");
}

#[test]
fn a_grammar_follows_its_language_file_and_its_play_holds_both() {
    let folder = tempfile::tempdir().unwrap();
    let [grammar, language, play] =
        ["g.bnf", "l.mata", "g.play.ron"].map(|it| folder.path().join(it));
    let automaton = "@NFA-explicit\n%Alphabet-auto\n%Initial p\n%Final p\np a p\np b p\n";
    fs::write(&grammar, "<s> ::= \"a\" <s>\n | \"b\"\n").unwrap();
    fs::write(&language, automaton).unwrap();
    let mut asking = options();
    asking.choices.grammar.question = Some(Question::Language(language.clone()));
    let mut user = User::with(game(&grammar), LARGE, asking);
    assert_eq!(user.app.files(), [grammar.clone(), language.clone()]);
    user.press("1")
        .saves(&language, &automaton.replace("p b p", "p b q"))
        .sees("refuter wins the start");
    user.press("Ctrl-s").enter(play.to_str().unwrap());
    [grammar, language].into_iter().for_each(|file| fs::remove_file(file).unwrap());
    User::new(game(&play), LARGE).sees("after 1 move").sees("refuter wins in 1");
}

#[test]
fn a_constant_that_is_set_back_leaves_no_edit_to_save() {
    let (folder, mut user) = debugging(SUM, LARGE);
    let play = folder.path().join("a.play.ron");
    user.press("i =").enter("MOST=3").sees("1 edit").press("=").enter("MOST=2").misses("1 edit");
    user.press("Ctrl-s").enter(play.to_str().unwrap());
    User::new(game(&play), LARGE).sees("const MOST = 2");
}
