//! What the lowered forms say when they end a play, and when they are misused.

use fixedbitset::FixedBitSet;

use super::meaning::ending;
use crate::budget::{Budget, Exhausted};
use crate::format::source::Source;
use crate::game::Player::{Prover, Refuter};
use crate::program::code::Op;
use crate::program::{ChoiceId, Edit, Machine, Program, Store, read};

const PRELUDE: &str = "enum Cell { Empty = \"·\", Cross = \"×\" }
var board: [[Cell; 3]; 2] = Empty; var g: 0..=3 = 1; var on: bool = false;
fn half(n: 0..=9) -> 0..=4 { assert n % 2 == 0; return n / 2; }
fn spin(n: 0..=3) -> bool { return n > 0 || spin(n); }
fn bump() -> 0..=3 { g += 1; return g; }\n";

#[track_caller]
fn program(text: &str) -> Program {
    read(Source::new("test.cfp", &format!("{PRELUDE}{text}")), &[]).unwrap().0
}

#[test]
fn an_end_is_told_in_the_authors_terms() {
    for (body, winner, sentence) in [
        (
            "assert half(4) == g, \"not half\";",
            Refuter,
            "`assert half(4) == g` fails, with half(4) = 2 and g = 1: not half.",
        ),
        (
            "assert board[1][g] == Cross;",
            Refuter,
            "`assert board[1][g] == Cross` fails, with g = 1 and board[1][1] = Empty.",
        ),
        (
            "board[0][3] = Cross;",
            Refuter,
            "`board[0][3] = Cross` uses index 3 of `board[…]`, which has 3 cells.",
        ),
        (
            "match g + 1 { 0..2 => { } }",
            Refuter,
            "`match g + 1` has no arm that fits, with g + 1 = 2.",
        ),
        ("g = 1 << g - 2;", Refuter, "`g = 1 << g - 2` shifts by a negative number, with g = 1."),
        ("emit a[g]; emit b;", Refuter, "`emit b` completes the forbidden \"'a[1]' b\"."),
        ("refuter g where g > 3;", Prover, "`refuter g where g > 3` has no option."),
        (
            "prover x: 0..=1 where half(x) == 0;",
            Refuter,
            "`prover x: 0..=1 where half(x) == 0` makes a call in which, on line 3, `assert n % 2 == 0` fails, with n = 1.",
        ),
        (
            "refuter x: 0..=1 where spin(x);",
            Prover,
            "A call from `refuter x: 0..=1 where spin(x)` never returns.",
        ),
        (
            "while half(2) == 1 { }",
            Prover,
            "The program repeats itself for ever, without a choice.",
        ),
        ("loop { continue; }", Prover, "The program repeats itself for ever, without a choice."),
        // Without a call of its own, an index is read after the right side.
        ("let a = [0; 3]; a[g] = bump() + 1; assert a == [0, 0, 3];", Prover, "`main` returns."),
        ("let a = [0; 4]; a[bump()] = bump(); assert a[2] == 3;", Prover, "`main` returns."),
    ] {
        let text = format!("{PRELUDE} never \"'a[1]' b\"; fn main() {{ {body} }}");
        assert_eq!(ending(&text, winner), sentence);
    }
}

#[test]
fn a_near_miss_names_the_form_to_use() {
    for (text, wanted) in [
        ("fn main() { g = g && 1; }", "`&` joins the bits"),
        ("fn main() { on = on & true; }", "joined by `&&`"),
        ("fn main() { switch (g) { } }", "match x {"),
        ("fn main() { for (i = 0; i < 3; i++) { } }", "for i in 0..n"),
        ("fn main() { g++; }", "g += 1;"),
        ("fn main() { g = on ? 1 : 0; }", "if c { a } else { b }"),
        ("fn main() { board[0, 1] = Cross; }", "a[y][x]"),
        ("fn main() { board[0][0] = 1; }", "a value of `Cell` is needed"),
        ("fn main() { board[0][0] = Cell::Cros; }", "`Cross`"),
        ("fn main() { for i in 0..3 { i += 1; } }", "use `while`"),
        ("fn main() { break; }", "there is no loop here"),
        ("fn main() { match 1 { g => { } } }", "a pattern must be a constant"),
        ("fn main() { refuter x; }", "`x` needs a type"),
        ("fn main() { let x = 0; refuter x; }", "declare it with a range"),
        ("fn main() { refuter x: 0..=3 where bump() > x; }", "`bump` changes a global on line 5"),
        ("fn main() { let x: int = 0; }", "`int` is not a type"),
        ("fn main() { let row: [Cell; 2] = board[0]; }", "has 3 cells, where 2 are needed"),
        ("fn f() -> [bool; 2] { } fn main() { }", "cannot give an array"),
        ("enum Pen { Cross } fn main() { let x = Cross; }", "`Cell::Cross`"),
        ("const N = half(2); fn main() { }", "must be a constant"),
        ("never \"lock[0]\"; fn main() { emit lock[g]; }", "'lock[0]'"),
        ("never \"a*\"; fn main() { emit a; }", "matches the empty word"),
        ("ensure \"G g\"; fn main() { }", "{g == …}"),
        ("ensure \"F lock\"; fn main() { emit lock[g]; }", "'lock[0]'"),
        ("ensure \"G {bump() > 0}\"; fn main() { }", "a formula cannot call it"),
    ] {
        let error = read(Source::new("test.cfp", &format!("{PRELUDE}{text}")), &[]).unwrap_err();
        assert!(error.to_string().contains(wanted), "{text}\n{error}");
    }
}

#[test]
fn options_and_variables_are_shown_as_written() {
    let program = program(
        "fn main() { let row = board[0]; row[1] = Cross; let n = half(2) + half(4);
        prover y: 0..=1, board[y][0] using (g + n, row); prover \"stay\" { } or \"go\" { emit go; } }",
    );
    let (first, second) = (ChoiceId::new(0), ChoiceId::new(1));
    assert_eq!(program.describe_option(first, 2), "y = 1, board[y][0] = Empty");
    assert_eq!(program.describe_option(second, 1), "go");
    let seen = Vec::from_iter(program.choices[0].seen().iter().map(|it| &*it.text));
    assert_eq!(seen, ["g + n", "row[0]", "row[1]", "row[2]"]);
    let edited = program.edited_text(&[Edit::Fix(first, 3), Edit::Fix(second, 1)]);
    assert!(
        edited.contains("row) where y == 1 && board[y][0] == Cross; prover \"go\" { emit go; } }")
    );

    let mut machine = Machine::start(&program.into());
    machine.run(&Budget::new()).unwrap();
    machine.choose(3);
    let locals = machine.frames().next().unwrap().locals;
    assert_eq!(crate::program::Variable::list(&locals), "row = [·, ×, ·], n = 3, y = 1");
    assert_eq!(machine.globals()[0].to_string(), "board = [[·, ·, ·], [×, ·, ·]]");
}

#[test]
fn a_formula_stands_for_each_value_and_shares_its_conditions() {
    let program = program(
        "ensure for i: 0..=1 \"G ('ask[i]' & on -> F {half(2 * i) == g})\"; ensure \"F {on}\";
        fn main() { refuter g; emit ask[g]; }",
    );
    let texts = Vec::from_iter(program.conditions.iter().map(|it| &*it.text));
    assert_eq!(texts, ["on", "half(2 * 0) == g", "half(2 * 1) == g"]);
    let requirements = &program.ensure.as_ref().unwrap().requirements;
    assert_eq!(requirements[1].text, "G ('ask[1]' & on -> F {half(2 * 1) == g})");
    let mut truths = FixedBitSet::new();
    program.conditions(&program.initial, &mut truths, &mut Budget::new().meter()).unwrap();
    assert_eq!(Vec::from_iter(truths.ones()), [2]);
}

#[test]
fn every_way_out_of_an_atomic_block_passes_its_end() {
    let program = program(
        "fn main() -> bool { loop { atomic { g = 2; if on { break; } if g == 1 { return on; }
        atomic { if g == 0 { continue; } } } } return true; }",
    );
    let is_end = |pc| matches!(program.at(pc).op, Op::Skip) && program.at(pc).changes_world;
    let inside = Vec::from_iter(program.code.iter().filter(|it| it.atomic));
    assert!(inside.len() > 3 && inside.iter().all(|it| !it.next.is_empty()));
    assert!(
        inside.iter().flat_map(|it| &it.next).all(|&next| program.at(next).atomic != is_end(next))
    );
}

#[test]
fn many_nevers_and_wide_indexes_keep_their_meaning() {
    let never = |i| format!("never \"'lock[{i}]' [^'free[{i}]']* 'lock[{i}]'\";");
    let nevers: String = (990..1010).map(never).collect();
    let main = "fn main() { let i = 990; while i < 1010 { emit lock[i]; emit free[i]; emit lock[i]; i += 1; }";
    ending(&format!("{nevers} {main} emit lock[i]; emit lock[i]; }}"), Prover);
    assert!(
        ending(&format!("{nevers} {main} emit lock[i - 1]; }}"), Refuter).contains("lock[1009]")
    );
}

#[test]
fn a_number_without_a_type_that_outgrows_64_bits_leaves_the_winner_unknown() {
    let mut machine = Machine::start(&program("fn main() { let x = 1;\nloop { x *= 2; } }").into());
    assert_eq!(machine.run(&Budget::new()), Err(Exhausted::Number(7)));
}

#[test]
fn a_long_where_keeps_to_the_budget() {
    let count = "fn count(n: 0..=99999) -> bool { for i in 0..n { } return true; }";
    for test in [format!("{} < 0", ["a"; 4000].join(" + ")), "count(a)".to_owned()] {
        let program =
            program(&format!("{count} fn main() {{ refuter a: 0..=99999 where {test}; }}"));
        let budget = Budget::new().with_steps(100_000);
        let mut store =
            Store { world: program.initial.clone(), slots: vec![0], ..Store::default() };
        let options =
            program.options(ChoiceId::new(0), &mut store, &mut Vec::new(), &mut budget.meter());
        assert_eq!(options.unwrap_err().winner(), Err(Exhausted::Work));
        assert!(budget.steps() < 200_000);
    }
}

#[test]
fn a_constant_of_an_enum_is_set_by_name() {
    let text = "enum Mode { Strict, Lax } const MODE = Strict; fn main() { }";
    let with = |setting: &str| read(Source::new("test.cfp", text), &[setting.parse().unwrap()]);
    for setting in ["MODE=Lax", "MODE=Mode::Lax", "MODE=1"] {
        assert!(with(setting).unwrap().0.edited_text(&[]).contains("const MODE = Lax;"));
    }
    assert!(with("MODE=Loose").unwrap_err().to_string().contains("`Strict` and `Lax`"));
}

#[test]
fn reading_a_long_program_keeps_to_the_budget() {
    let source = Source::new("test.cfp", &format!("fn main() {{ {} }}", "emit a;".repeat(5000)));
    let read = crate::program::read_within(source, &[], &Budget::new().with_steps(10_000));
    assert_eq!(read.err(), Some(Exhausted::Work));
}
