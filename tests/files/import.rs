//! `cfgame import`.

use super::{Desk, Run, as_saved, winner};

const EVEN_A: &str = include_str!("../fixtures/import/even-a.jff");
const PALINDROMES: &str = include_str!("../fixtures/import/palindromes.jff");
const SUMS: &str = include_str!("../fixtures/import/sums.bnf");
const TWO_BITS: &str = include_str!("../fixtures/import/two-bits.mata");

fn import(grammar: impl AsRef<[u8]>, language: impl AsRef<[u8]>, options: &[&str]) -> Run {
    let desk = Desk::new().with("g", grammar).with("l", language);
    desk.run(&[&["import", "--grammar", "g", "--language", "l"], options].concat())
}

fn against(grammar: impl AsRef<[u8]>, regex: &str, options: &[&str]) -> Run {
    Desk::new()
        .with("g", grammar)
        .run(&[&["import", "--grammar", "g", "--regex", regex], options].concat())
}

#[track_caller]
fn is_included(grammar: &str, language: &str) -> bool {
    winner(&import(grammar, language, &[]).output(), &[]) == "prover"
}

/// The rules that a grammar is read as, on one line.
#[track_caller]
fn rules(grammar: &str) -> String {
    let game = against(grammar, ".*", &[]).output();
    let rules = game.split_once("refuter: {").unwrap().1.split_once("\n    },").unwrap().0;
    rules.split_whitespace().collect::<Vec<_>>().join(" ").replace("\\\"", "”").replace('"', "`")
}

fn jflap(kind: &str, body: &str) -> String {
    format!("<structure>\n<type>{kind}</type>\n{body}\n</structure>")
}

fn jflap_grammar(rules: &[(&str, &str)]) -> String {
    let rule = |(left, right): &(_, _)| {
        format!("<production><left>{left}</left><right>{right}</right></production>")
    };
    jflap("grammar", &rules.iter().map(rule).collect::<Vec<_>>().join("\n"))
}

/// As version 4 writes it: no wrapper and no names.
fn jflap_edge(label: &str) -> String {
    let states = r#"<state id="0"><initial/></state><state id="1"><final/></state>"#;
    let edge = format!("<transition><from>0</from><to>1</to><read>{label}</read></transition>");
    jflap("fa", &format!("{states}\n{edge}"))
}

fn jflap_regex(expression: &str) -> String {
    jflap("re", &format!("<expression>{expression}</expression>"))
}

fn bits(label: &str) -> String {
    format!("@NFA-bits\n%Initial p\n%Final q\np {label} q\n")
}

#[test]
fn a_game_comes_out_tidy() {
    let text = [
        import(PALINDROMES, EVEN_A, &["--prover", "M"]),
        against(SUMS, "'-'? [0 1] ('+' [0 1])*", &["--prover", "<sign>, bit", "--start", "sum"]),
        import(TWO_BITS, bits("a1 | a2"), &["--goal", "accept"]),
    ]
    .map(Run::output)
    .concat();
    insta::assert_snapshot!(text);
}

#[test]
fn the_default_is_a_check_of_inclusion() {
    assert!(!is_included(PALINDROMES, EVEN_A));
    assert!(is_included(EVEN_A, EVEN_A));
    assert_eq!(winner(&import(PALINDROMES, EVEN_A, &["--prover", "M"]).output(), &[]), "prover");
    assert_eq!(winner(&against(SUMS, "-? [0 1] ('+' [0 1])*", &[]).output(), &[]), "prover");
    assert_eq!(winner(&against(SUMS, "[0 1] ('+' [0 1])*", &[]).output(), &[]), "refuter");
}

#[test]
fn every_encoding_gives_the_same_import() {
    let accented = [SUMS.replace("bit", "chiffré"), EVEN_A.replace("odd", "impaïr")];
    for text in accented.iter().map(String::as_str).chain([PALINDROMES, TWO_BITS]) {
        let clean = against(text, ".*", &[]).output();
        for (name, bytes) in as_saved(text) {
            assert_eq!(against(bytes, ".*", &[]).output(), clean, "{name}");
        }
    }
}

#[test]
fn xml_is_read_in_the_encoding_that_it_declares() {
    let declared = format!("<?xml version='1.0' encoding='ISO-8859-7'?>{}", jflap_edge("#"));
    let bytes: Vec<_> =
        declared.bytes().map(|byte| if byte == b'#' { 0xe1 } else { byte }).collect();
    assert!(against(bytes, ".*", &[]).output().contains("α q1"));
}

#[test]
fn a_jflap_label_is_a_word_a_range_or_empty() {
    assert_eq!(rules(&jflap_edge("")), "`q0`: [`q1`], `q1`: [``],");
    assert_eq!(rules(&jflap_edge("[a-c]")), "`q0`: [`a q1`, `b q1`, `c q1`], `q1`: [``],");
    assert_eq!(rules(&jflap_edge("λ")), "`q0`: [`'λ' q1`], `q1`: [``],");
    assert!(is_included("S -> a , b", &jflap_edge("a,b")));
    assert!(!is_included("S -> a", &jflap_edge("a,b")));
    // Here `_` is a letter, and must not come back as the wildcard.
    assert!(is_included("S -> _", &jflap_edge("_")) && !is_included("S -> a", &jflap_edge("_")));
}

#[test]
fn jflap_7_is_read_as_jflap_reads_it() {
    assert!(is_included("S -> b", &jflap_edge("x[a-c] ")));
    assert!(is_included("S -> ε", &jflap_edge("").replace("<read></read>", "")));
    assert!(is_included("S -> a", &jflap_edge("a").replace("state", "block")));
    let both_initial = jflap_edge("a").replace("<final/>", "<initial/><final/>");
    assert!(is_included("S -> ε", &both_initial) && !is_included("S -> a", &both_initial));
    assert_eq!(rules(&jflap_grammar(&[("S", "a"), ("bB", "c")])), "`S`: [`a`],");
}

#[test]
fn jflap_8_is_read_by_its_ids_and_alphabets() {
    let automaton = include_str!("../fixtures/import/ends-in-b.jflap");
    assert!(is_included("S -> a S | a b", automaton) && !is_included("S -> b", automaton));
    let grammar = include_str!("../fixtures/import/brackets.jflap");
    assert_eq!(rules(grammar), "`pair`: [`open list Close`], `list`: [``, `pair list`],");
    assert!(alone(grammar).output().contains("start: \"list\""));
}

#[test]
fn a_formula_may_name_the_empty_moves() {
    let only_empty = "@NFA-bits\n%Initial p\n%Final p";
    let with_epsilon = |label| bits(label) + "%Epsilon !a1";
    assert!(is_included(&with_epsilon("!a1 & a2"), only_empty));
    assert!(!is_included(&with_epsilon("a2"), only_empty));
}

#[test]
fn a_jflap_expression_keeps_its_meaning() {
    let language = jflap_regex("(a+b.)*(c+!)+∅?");
    for (word, expected) in
        [("", true), ("a b . a c", true), ("b a", false), ("c c", false), ("?", false)]
    {
        assert_eq!(is_included(&format!("S -> {word}"), &language), expected, "{word}");
    }
}

#[test]
fn bnf_is_read_in_its_dialects() {
    for (text, expected) in [
        ("<a b> ::= <a  b>x|y", "`'a b'`: [`'a b' x`, `y`],"),
        ("s ::= '(' s \")\"\n  | s s\n  | \"\"", "`s`: [`( s )`, `s s`, ``],"),
        ("<s> ::= a |\n b |\n<s> ::= ε", "`s`: [`a`, `b`, ``, ``],"),
        ("<s> ::= <t>; <t> ::= \";\" \" \" '\"';", "`s`: [`t`], `t`: [`; ' ' ”`],"),
        ("<e> ::= <e> < <e> | <e><=<e> | x := 1", "`e`: [`e < e`, `e <= e`, `x := 1`],"),
        ("E → T E'\nE' → + E | λ\nT → id", "`E`: [`T E'`], `E'`: [`+ E`, ``], `T`: [`id`],"),
        ("/* one\ntwo */ s : 'a' // three\n  | s 'b' # four\n  ;", "`s`: [`a`, `s b`],"),
        ("; a comment's quote\n<s> ::= a", "`s`: [`a`],"),
        ("<if> ::= if <if> | <ID>", "`<if>`: [`if <if>`, `ID`],"),
        ("<structure> ::= \"|\" \"ε\" \"\\\" x", "`structure`: [`| 'ε' \\\\ x`],"),
    ] {
        assert_eq!(rules(text), expected, "{text}");
    }
}

#[test]
fn mata_is_read_with_its_quirks() {
    for (body, expected) in [
        ("%Initial p q\n%Final q\np a q", "`Start`: [`p`, `q`], `p`: [`a q`], `q`: [``],"),
        ("%Initial p\n%Final\np a q # no way out", "`p`: [`a q`], `q`: [`q`],"),
        (
            "%Final !p & !r\n%Initial p\np a \\\n q\nq b r",
            "`p`: [`a q`], `r`: [`r`], `q`: [`b r`, ``],",
        ),
        ("%Initial \"p 1\"\n%Final \\true\n\"p 1\" \"\\\"\" \"p 1\"", "`'p 1'`: [`” 'p 1'`, ``],"),
        ("%Alphabet-auto\n%Initial p\n%Final q\np e q\n%Epsilon e", "`p`: [`q`], `q`: [``],"),
        ("%Initial p\n%Final p\np \\false \\true", "`p`: [``],"),
        (
            "%Initial p\n%Final ((q | r) | p)\np a q#b\nq 4294967295 r",
            "`p`: [`a q`, ``], `q`: [`r`, ``], `r`: [``],",
        ),
        (
            "%Initial p\n%Final !(q | r)\np \"\\n\" & q",
            "`p`: [`\\\\n q`, ``], `q`: [`q`], `r`: [`r`],",
        ),
        ("%Final p", "`Start`: [`Start`], `p`: [``],"),
    ] {
        assert_eq!(rules(&format!("@NFA-explicit\n{body}")), expected, "{body}");
    }
}

#[test]
fn formulas_are_included_as_their_truth_tables_are() {
    // Bit 2 * a1 + a2 of each table is the formula's value.
    let formulas = [
        ("\\true", 0b1111),
        ("a1", 0b1100),
        ("(a2 & !a1)", 0b0010),
        ("a1 & a2 | !a1 & !a2", 0b1001),
        ("\"a1\" & a2", 0b1000),
        ("!(a1 & (a2 | \\false))", 0b0111),
        ("a2 & !a2", 0b0000),
    ];
    for (left, small) in formulas {
        for (right, large) in formulas {
            assert_eq!(
                is_included(&bits(left), &bits(right)),
                small & !large == 0,
                "{left}, {right}"
            );
        }
    }
}

fn transcript<const N: usize>(status: i32, cases: [(&str, Run); N]) -> String {
    let told = |(heading, run): (&str, Run)| {
        assert_eq!(run.status, status, "{heading}: {}", run.err);
        assert!(!run.err.is_empty(), "{heading}");
        format!("## {heading}\n{}\n\n", run.err.trim_end())
    };
    cases.map(told).concat()
}

fn alone(grammar: impl AsRef<[u8]>) -> Run {
    against(grammar, ".*", &[])
}

#[test]
fn what_is_ambiguous_says_how_it_was_read() {
    let text = transcript(
        0,
        [
            ("comma in a label", alone(jflap_edge("a,b"))),
            ("lambda in a label", alone(jflap_edge("λ"))),
            ("bar in a rule", alone(jflap_grammar(&[("S", "a|b")]))),
            ("capital without a rule", alone(jflap_grammar(&[("S", "aB")]))),
            ("S is not first", alone(jflap_grammar(&[("A", "S"), ("S", "a")]))),
            ("two states of one name", alone(EVEN_A.replace("odd", "even &amp; done"))),
            ("undefined name", alone("<sum> ::= <term> | <summ>")),
            ("glued among spaced symbols", alone("S -> aSb | a b")),
            ("two initial states", alone(jflap_edge("a").replace("<final/>", "<initial/>"))),
            ("more than a range", alone(jflap_edge("[a-c]x"))),
            ("misspelt final state", alone("@NFA-explicit\n%Initial start\n%Final stat")),
            ("named empty word", alone("<s> ::= a | <empty>")),
            ("bare operator", alone("<s> ::= a { <s> } b")),
            ("line without a bar", alone("<s> ::= a\n<t> := b")),
            ("some semicolons", alone("<s> ::= <t> ;\n<t> ::= a")),
            ("long terminal", import("<s> ::= 'aa'", EVEN_A, &[])),
            ("formulas on one side", import("<s> ::= 11", TWO_BITS, &[])),
            ("unknown key", alone("@NFA-explicit\n%Initial p\n%Accepting p")),
        ],
    );
    insta::assert_snapshot!(text);
}

#[test]
fn what_cannot_be_imported_is_refused_with_the_reason() {
    let many_pairs: Vec<_> = (0..40).map(|index| format!("a{index} & b{index}")).collect();
    let text = transcript(
        2,
        [
            ("empty", alone("")),
            ("prose", alone("Dear reader,\n")),
            ("a game", alone("// mine\nGame(start: \"\")")),
            ("Turing machine", alone(jflap("turing", ""))),
            ("pushdown automaton", alone(jflap("pda", ""))),
            ("not context-free", alone(jflap_grammar(&[("S", "aS"), ("aS", "b"), ("b", "")]))),
            ("not context-free BNF", alone("<s> ::= a <t>\na <t> ::= b")),
            ("two names on the left", alone("S -> a T\na T -> b")),
            ("grammar as the language", import(EVEN_A, PALINDROMES, &[])),
            ("expression as the grammar", alone(jflap_regex("a*"))),
            ("postfix plus", import(SUMS, jflap_regex("a+"), &[])),
            ("unclosed expression", import(SUMS, jflap_regex("(a"), &[])),
            ("no initial state", alone(jflap_edge("a").replace("<initial/>", ""))),
            ("unknown state", alone(jflap_edge("a").replace("<to>1", "<to>7"))),
            (
                "long names, many times",
                alone(
                    jflap_edge("[!-я]")
                        .replace("id=\"0\"", &format!("id='0' name='{}'", "q".repeat(1 << 20))),
                ),
            ),
            ("broken XML", alone(jflap_edge("a").replace("</read>", ""))),
            ("other XML", alone("<?xml version=\"1.0\"?><svg/>")),
            ("deep XML", alone(jflap("fa", &"<a b='/>'>".repeat(100_000)))),
            ("entities", alone(format!("<!DOCTYPE s [<!ENTITY e 'a'>]>{}", jflap_edge("&e;")))),
            ("EBNF as BNF", against("list ::= 'a' { ',' 'a' }", ".*", &["--syntax", "bnf"])),
            ("unclosed quote", alone("<s> ::= \"a")),
            ("invisible character", alone("<s> ::= a\u{200b}")),
            ("alternating automaton", alone("@AFA-bits\n%Initial q0")),
            ("two automata", alone(bits("a1").repeat(2))),
            ("conjunction of states", alone("@NFA-bits\n%Initial p & q")),
            ("short transition", alone("@NFA-explicit\np q")),
            ("broken formula", alone(bits("(a1 & a2"))),
            ("deep formula", alone(bits(&"!".repeat(100_000)))),
            ("hard formula", alone(bits(&many_pairs.join(" | ")))),
            ("unknown owner", against(SUMS, ".*", &["--prover", "bit,sing"])),
            ("glued regex", against(PALINDROMES, "(ab)*", &[])),
            ("broken regex", against(PALINDROMES, "(a b", &[])),
        ],
    );
    insta::assert_snapshot!(text);
}
