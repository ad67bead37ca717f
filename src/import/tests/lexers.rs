//! The texts of ANTLR's and Lark's grammars.

use std::collections::BTreeSet;

use fastrand::Rng;
use regex_automata::meta::Regex;

use super::{
    Choices, Player, Question, about_text, asking, check, derives_text, derives_tokens, game,
    refusal, refuter_wins_with, try_with, winner, words,
};
use crate::game::NonTerminal;

#[test]
fn antlr_takes_the_longest_match_and_then_the_first_rule() {
    let names = "ID : [a-z]+ ; STOP : 'stop' ; WS : ' ' -> skip ;";
    check(
        "ANTLR",
        derives_text,
        &[
            (
                &format!("grammar g; s : 'if' ID EOF ; {names}"),
                &[" if  x ", "if iff"],
                &["ifx", "if if"],
            ),
            (&format!("grammar g; s : STOP | ID ID ; {names}"), &["stop stop"], &["stop", "ab"]),
            ("grammar g; s : A+ ; A : 'a' ; B : 'aaa' ;", &["aa"], &["aaa", "aaaa"]),
            ("grammar g; s : C ; C : '/*' .*? '*/' ;", &["/* * */"], &["/* */ */"]),
            ("grammar g; s : C ; C : '(' (C | ~[()])* ')' ;", &["(a(b))"], &["(a(b)"]),
            ("grammar g; s : L+ ; L : '#' ~'\\n'* ('\\n' | EOF) ;", &["#a\n#b"], &["#a\nb"]),
        ],
    );
}

#[test]
fn antlr_follows_commands_and_options() {
    let modes = "lexer grammar g; s : S ID ; ID : [a-z] ; Q : '\"' -> more, pushMode(IN) ;
        mode IN; S : '\"' -> popMode ; ANY : . -> more ;";
    check(
        "ANTLR",
        derives_text,
        &[
            (modes, &["\"a \"b"], &["\"ab", "a\"b"]),
            ("grammar g; s : A ; A : 'a' ; B : 'b' -> type(A) ;", &["a", "b"], &["ab"]),
            (
                "grammar g; s : . ; A : 'a' -> channel(0) ; B : 'b' -> channel(HIDDEN) ;",
                &["bab"],
                &["b"],
            ),
            (
                "grammar g; options { caseInsensitive = true; } s : 'go' A ; A : ~[a-c] ;",
                &["GoD"],
                &["goB"],
            ),
            ("grammar g; options { /* caseInsensitive = true; */ } s : 'go' ;", &["go"], &["Go"]),
            ("grammar g; s : A ; A options { caseInsensitive = true; } : 'go' ;", &["gO"], &["g"]),
            (
                "grammar g; s : A ; A : [\\p{Greek}^\\-] | '\\u{1F600}' ;",
                &["α", "^", "-", "😀"],
                &["a"],
            ),
            (
                "grammar g; s : 'go' ; A options { caseInsensitive = true; } : 'go' ;",
                &["go"],
                &["GO"],
            ),
            ("grammar g; f : l l ; l : 'x' (';' | EOF) ;", &["x;x", "x;x;"], &["xx"]),
            ("grammar g; bit : '0' | '1' ; file : bit ',' bit EOF ;", &["0,1"], &["0"]),
        ],
    );
}

#[test]
fn lark_takes_the_match_that_python_finds() {
    check(
        "Lark",
        derives_text,
        &[
            ("start: /a|ab/", &["a"], &["ab"]),
            ("start: A\nA: \"a\" | \"ab\"", &["a", "ab"], &["b"]),
            ("start: A\nA: /a|b/ \"c\"", &["a", "bc"], &["ac"]),
            ("start: \"if\" W W\nW: /[a-z]+/\n%ignore \" \"", &["ifa b", " if if a "], &["if ab"]),
            ("start: /a(?!b)/ /./ | /\\d/ /(?<=1)x\\b/", &["ac", "1x"], &["ab", "2x"]),
            ("start: \"key\"i \"\\t\\d\"", &["\u{212a}Ey\t\\d"], &["key\t1"]),
            ("start: w{\"x\"}\nw{t}: \"(\" t\n%extend w{t}: \"[\" t", &["(x", "[x"], &["x"]),
            (
                "start: S N\n%import common.ESCAPED_STRING -> S\n%import common.SIGNED_NUMBER -> N",
                &[r#""a\"\\"-1.e5"#, "\"\".5"],
                &[r#""a\"1"#, r#""a"b"1"#, "\"\"."],
            ),
        ],
    );
    assert!(derives_tokens("start: WORD /[a-z]+/\nWORD: /[a-z]+/", "WORD WORD"));
    assert!(!derives_tokens("start: \"a\"i\nA: \"a\"", "A"));
    assert!(refusal("start: /(a)\\1/", &about_text()).contains("back-reference"));
}

#[test]
fn the_start_may_be_a_rule_of_the_lexer() {
    for grammar in
        ["lexer grammar g; N : D+ ; fragment D : [0-9] ;", "N: D+\nD: /[0-9]/\n%ignore \" \""]
    {
        let from = |start: &str, never: &str| {
            let choices =
                Choices { start: Some(start.into()), ..asking(Question::Never(never.into())) };
            winner(&game(grammar, &choices))
        };
        assert_eq!([from("N", "00"), from("N", r"\D")], [Player::Refuter, Player::Prover]);
        assert_eq!(from("D", ".."), Player::Prover);
        assert!(refusal(grammar, &about_text()).contains("no parser rules"));
    }
}

#[test]
fn included_files_are_followed() {
    let files = [
        ("L.g4", "lexer grammar L; import Base;\nNAME : [a-z]+ ;"),
        ("Base.g4", "lexer grammar Base;\nNAME : 'x' ;\nOPEN : '(' ;"),
        ("Broken.g4", "lexer grammar Broken;\nA : [z-a] ;"),
        ("list.lark", "list: item+\nitem: ITEM\nITEM: \"i\"\n%ignore \" \""),
        ("loop.lark", "%import .loop.x"),
    ];
    let with_files = |choices| {
        let texts = files.iter().map(|&(name, text)| (name.to_owned(), text.to_owned()));
        Choices { included: Some(texts.collect()), ..choices }
    };
    let allows = |grammar: &str, text: &str| {
        let never = Question::Never(format!("^{}$", regex_syntax::escape(text)));
        winner(&game(grammar, &with_files(asking(never)))) == Player::Refuter
    };
    let parser = |lexer: &str| {
        format!("parser grammar P; options {{ tokenVocab = {lexer}; }} s : NAME '(' ;")
    };
    assert!(allows(&parser("L"), "ab(") && !allows(&parser("L"), "ab"));
    let split = try_with(&parser("L"), &with_files(about_text())).unwrap();
    assert_eq!(split.included.unwrap().into_keys().collect::<Vec<_>>(), ["Base.g4", "L.g4"]);
    let places: Vec<_> =
        (0..3).filter_map(|x| split.game.place(NonTerminal::new(x), None)).collect();
    assert_eq!(places, ["g:1", "L.g4:2", "Base.g4:3"]);
    let lark = "start: list item\nitem: \"o\"\n%import .list.list";
    assert!(allows(lark, "iio") && !allows(lark, "oo") && !allows(lark, "i io"));
    for (grammar, said) in [
        (parser("Broken"), "Broken.g4:2:6"),
        (parser("Absent"), "Absent.g4, which is not beside the grammar"),
        ("start: A\n%import .absent.A".to_owned(), "absent.lark, which is not beside the grammar"),
        ("start: x\n%import .loop.x".to_owned(), "imports itself"),
    ] {
        let refused = refusal(&grammar, &with_files(about_text()));
        assert!(refused.contains(said), "{refused}");
    }
}

/// A random pattern in the notation of ANTLR, and of the `regex` crate.
fn pattern(rng: &mut Rng, depth: usize) -> (String, String) {
    if depth == 0 {
        let (antlr, regex) =
            [("'a'", "a"), ("'b'", "b"), ("'ab'", "ab"), ("[ab]", "[ab]")][rng.usize(..4)];
        return (antlr.to_owned(), regex.to_owned());
    }
    let [(a, x), (b, y)] = [depth - 1, rng.usize(..depth)].map(|depth| pattern(rng, depth));
    match ["", "|", "*", "?"][rng.usize(..4)] {
        "|" => (format!("({a} | {b})"), format!("({x}|{y})")),
        operator => (format!("{a} ({b}){operator}"), format!("{x}({y}){operator}")),
    }
}

/// The rules that cut `text` into tokens, by the definition.
fn cut(mut text: &str, rules: &[Regex]) -> Option<Vec<usize>> {
    let mut tokens = Vec::new();
    while !text.is_empty() {
        let first_rule =
            |end: usize| Some((end, rules.iter().position(|it| it.is_match(&text[..end]))?));
        let (end, rule) = (1..=text.len()).rev().find_map(first_rule)?;
        tokens.push(rule);
        text = &text[end..];
    }
    Some(tokens)
}

#[test]
fn a_random_lexer_has_the_texts_of_its_definition() {
    const LONGEST: usize = 5;
    let of_length = |length: usize| {
        (0..1 << length).map(move |bits| (0..length).map(|at| ['a', 'b'][bits >> at & 1]).collect())
    };
    let texts: Vec<String> = (0..=LONGEST).flat_map(of_length).collect();
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let patterns = [(); 3].map(|()| pattern(rng, 2));
        let [a, b, skipped] = patterns.each_ref().map(|it| &it.0);
        let grammar =
            format!("grammar g; s : B A? B? EOF ; A : {a} ; B : {b} ; C : {skipped} -> skip ;");
        let rules = patterns.each_ref().map(|it| Regex::new(&format!("^{}$", it.1)).unwrap());
        let parses = |text: &&String| {
            let seen =
                cut(text, &rules).map(|all| Vec::from_iter(all.into_iter().filter(|&it| it < 2)));
            matches!(seen.as_deref(), Some([1] | [1, 0] | [1, 1] | [1, 0, 1]))
        };
        let game = game(&grammar, &asking(Question::Never("a|b".into())));
        let won = words(&game, LONGEST).into_iter().filter(|word| refuter_wins_with(&game, word));
        let found: BTreeSet<_> = won.map(|word| game.text(&word).unwrap()).collect();
        assert_eq!(found, texts.iter().filter(parses).cloned().collect(), "{grammar}");
    }
}
