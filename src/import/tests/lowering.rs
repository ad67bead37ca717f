//! Groups, counts and exceptions, against their definitions on sets of words.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{
    Choices, Player, Question, asking, derives_text, derives_tokens, game, joined, refusal, winner,
    words,
};
use crate::game::{NonTerminal, Symbol};

const LONGEST: usize = 4;

type Words = BTreeSet<Vec<char>>;

/// A random expression in W3C's notation, and its short words.
fn expression(rng: &mut Rng, depth: usize) -> (String, Words) {
    let of = |texts: &[&str]| texts.iter().map(|text| text.chars().collect()).collect();
    if depth == 0 {
        let leaves: [(_, &[_]); 5] = [
            ("'a'", &["a"]),
            ("'b'", &["b"]),
            ("'ab'", &["ab"]),
            ("[ab]", &["a", "b"]),
            ("''", &[""]),
        ];
        let (text, words) = leaves[rng.usize(..leaves.len())];
        return (text.to_owned(), of(words));
    }
    let [(left, first), (right, second)] =
        [depth - 1, rng.usize(..depth)].map(|it| expression(rng, it));
    let powers = |least: usize, most: usize| {
        let powers = std::iter::successors(Some(of(&[""])), |it| Some(joined(it, &first, LONGEST)));
        powers.take(most + 1).skip(least).flatten().collect()
    };
    let (least, spare) = (rng.usize(..3), [0, 1, 2, 20][rng.usize(..4)]);
    match rng.u8(..8) {
        0 => (format!("({left} | {right})"), &first | &second),
        1 | 2 => (format!("({left} {right})"), joined(&first, &second, LONGEST)),
        3 | 4 => (format!("({left} - {right})"), &first - &second),
        5 => (format!("({left}*)"), powers(0, LONGEST)),
        6 => (format!("({left}+)"), powers(1, LONGEST)),
        _ => (format!("({left}{{{least},{}}})", least + spare), powers(least, least + spare)),
    }
}

#[test]
fn an_expression_derives_the_words_of_its_definition() {
    for seed in 0..400 {
        let (text, expected) = expression(&mut Rng::with_seed(seed), 4);
        let game = game(&format!("s ::= {text}"), &asking(Question::Never("ab".into())));
        let texts = words(&game, LONGEST).into_iter().map(|word| game.text(&word).unwrap());
        assert_eq!(texts.map(|text| text.chars().collect()).collect::<Words>(), expected, "{text}");
    }
}

#[test]
fn an_exception_may_be_of_any_grammar_and_within_itself() {
    let nested = "s ::= ('(' s* ')') - ('(' [()] [()] [()] [()] ')')";
    for (text, expected) in
        [("()", true), ("(())", true), ("(()())", false), ("((()())())", false), ("(()()())", true)]
    {
        assert_eq!(derives_text(nested, text), expected, "{text}");
    }
    for odd in ["'a' | 'a' e\ne ::= 'a' o", "'a' | e 'a'\ne ::= o 'a'"] {
        let even = format!("s ::= 'a'* - o\no ::= {odd}");
        assert!(derives_text(&even, "aaaa") && !derives_text(&even, "aaa"), "{even}");
    }
    let irregular = refusal("s ::= [ab]* - t\nt ::= 'a' t? 'b'", &Choices::default());
    assert!(irregular.contains("nested in itself") && irregular.contains("g:1:7"));
    assert!(refusal("s ::= 'a'* - s", &Choices::default()).contains("nested in itself"));
}

#[test]
fn an_exception_compares_texts_also_among_tokens() {
    let names = "name ::= [a-z]+ - 'if'";
    assert!(derives_tokens(names, "i f f") && !derives_tokens(names, "i f"));
}

#[test]
fn a_count_is_exact_and_takes_few_rules() {
    for (length, expected) in [(36, false), (37, true), (100, true), (101, false)] {
        assert_eq!(derives_text("root ::= [a]{37,100}", &"a".repeat(length)), expected);
    }
    let huge = game("root ::= (\"a\" | \"b\"){1000000,1000000000}", &Choices::default());
    assert!(huge.grammar.non_terminals().len() < 100);
}

fn with_prover(prover: &str, question: Question) -> Choices {
    Choices { prover: vec![prover.into()], ..asking(question) }
}

#[test]
fn a_helper_belongs_to_the_owner_of_its_rule() {
    let grammar = "root ::= (\"a\" | \"b\") answer\nanswer ::= [ab]?";
    let winner =
        |prover| winner(&game(grammar, &with_prover(prover, Question::Never("ab|ba".into()))));
    assert_eq!([winner("answer"), winner("root")], [Player::Prover, Player::Refuter]);
}

/// Refuter must stop after the first `b`, so she cannot fix the count beforehand.
#[test]
fn the_owner_of_a_count_decides_after_each_turn() {
    let grammar = "root ::= turn{0,40}\nturn ::= [ab]";
    let game = game(grammar, &with_prover("turn", Question::Never("^a*b$|a{40}".into())));
    assert_eq!(winner(&game), Player::Refuter);
}

#[test]
fn an_exception_is_refused_where_both_players_choose() {
    let choices = with_prover("t", Question::Never("a".into()));
    assert!(refusal("s ::= ([ab] t) - 'aa'\nt ::= [ab]", &choices).contains("both players"));
    assert_eq!(winner(&game("s ::= t\nt ::= [ab]+ - 'b'", &choices)), Player::Prover);
}

#[test]
fn a_game_shows_its_authors_rules_and_lines() {
    let grammar = "root ::= \"[\" ( # values\n  value (\",\" value)*\n)? \"]\"\nvalue ::= \"true\"\n  | [^\\]]";
    let game = game(grammar, &asking(Question::Never(r"\x00".into())));
    let named =
        |text: &str| game.grammar.non_terminals().find(|&x| game.spell_non_terminal(x) == text);
    let (root, more, class) =
        (NonTerminal::new(0), named("(\",\" value)*").unwrap(), named(r"[^\]]").unwrap());
    assert_eq!(game.spell_rule(root, 0), r#"root → "[" (value ("," value)*)? "]""#);
    assert_eq!(game.spell_rule(more, 1), r#"("," value)* → "," value ("," value)*"#);
    assert_eq!(game.spell_host(more, 0), game.spell_rule(root, 0));
    assert_eq!([more, class].map(|x| game.place(x, Some(0)).unwrap()), ["g:2", "g:5"]);
    assert_eq!([root, more, class].map(|x| game.is_class(x)), [false, false, true]);
    let value = named("value").unwrap();
    assert_eq!(game.spell_form(&game.grammar.rules(value)[0]), "\"true\"");
    assert!(game.grammar.rules(class).iter().any(|rule| {
        matches!(rule[..], [Symbol::Letter(letter)] if game.spell_word(&[letter]) == r#""\x00""#)
    }));
}
