//! What each question asks.

use regex_automata::meta::Regex;

use super::{
    Choices, Question, about_text, asking, derives_text, game, refusal, refuter_wins_with,
    try_with, winner, words,
};
use crate::game::{Goal, Player};

const ANYTHING: &str = "root ::= .*";

#[test]
fn text_questions_agree_with_the_regex_crate() {
    let patterns = [
        "",
        "a",
        "^a+$",
        "ab|^b",
        r"(?m)^a$",
        r"(?Rm)a$",
        r"\ba\B",
        r"(?-u:\b)é",
        r"(?i)k\d",
        "[^a]😀?",
        r"a\z|\A$",
        "[a&&b]",
    ];
    for pattern in patterns {
        let [anywhere, whole] =
            [pattern, &format!(r"\A(?:{pattern})\z")].map(|it| Regex::new(it).unwrap());
        let [never, always] = [Question::Never, Question::Always]
            .map(|it| game(ANYTHING, &asking(it(pattern.into()))));
        for word in words(&never, 3) {
            let text = never.text(&word).unwrap();
            assert_eq!(
                refuter_wins_with(&never, &word),
                anywhere.is_match(&text),
                "{pattern} in {text:?}"
            );
            assert_eq!(never.offence(&word).is_some(), anywhere.is_match(&text));
        }
        for word in words(&always, 3) {
            let text = always.text(&word).unwrap();
            assert_eq!(
                refuter_wins_with(&always, &word),
                !whole.is_match(&text),
                "{pattern} as {text:?}"
            );
            assert_eq!(always.offence(&word).is_some(), !whole.is_match(&text));
        }
    }
}

#[test]
fn nothing_lies_between_the_characters_around_the_surrogates() {
    let others = asking(Question::Never(r"[^\x00-\x{D7FF}\x{E000}-\x{10FFFF}]".into()));
    assert_eq!(winner(&game(ANYTHING, &others)), Player::Prover);
}

#[test]
fn the_offence_is_the_match_or_where_matching_stops() {
    let offence = |question| {
        let game = game("root ::= \"éabbc\"", &asking(question));
        game.offence(words(&game, 5).first().unwrap())
    };
    assert_eq!(offence(Question::Never("b+".into())), Some(2..4));
    assert_eq!(offence(Question::Always("éabc".into())), Some(3..4));
    assert_eq!(offence(Question::Always(".{6}".into())), Some(5..5));
}

#[test]
fn a_pattern_with_a_large_complement_takes_the_opposite_goal() {
    for (grammar, expected) in
        [("root ::= [ab]{0,24}", Player::Prover), ("root ::= [ab]{25}", Player::Refuter)]
    {
        let game = game(grammar, &asking(Question::Never("a.{24}$".into())));
        assert_eq!((game.goal, winner(&game)), (Goal::Accept, expected));
    }
}

#[test]
fn a_text_question_needs_the_spelling_of_each_token_that_is_reached() {
    let grammar = "%token ID\n%%\ns : '+' '1' ; t : ID ;";
    assert!(derives_text(grammar, "+1"));
    let from_t = Choices { start: Some("t".into()), ..asking(Question::Never("a".into())) };
    assert!(refusal(grammar, &from_t).contains("the token `ID` has no spelling"));
    let alias = refusal("%token NUM \"number\"\n%%\ns : \"number\" ;", &about_text());
    assert!(alias.contains("an alias is a name"), "{alias}");
    let bits = refusal("@NFA-bits\n%Initial p\n%Final q\np a1 q", &about_text());
    assert!(bits.contains("letters are bits"), "{bits}");
}

#[test]
fn notation_of_text_never_passes_for_a_token() {
    for regex in ["[0-9]", "[^a-zA-Z_]*", r"\d+", r"0 \x31", "01"] {
        let refused = refusal("S -> 0 | 1", &asking(Question::Avoid(regex.into())));
        assert!(refused.contains("is one letter, which no rule uses"), "{regex}");
    }
    let named_so = try_with("S -> a 0-9 | if-stmt", &asking(Question::Avoid("0-9 if-stmt".into())));
    assert!(named_so.unwrap().warnings.is_empty());
}
