//! Telling a file's notation, and saying where that is unclear.

use super::{Choices, about_text, game, refusal, try_with};
use crate::Budget;
use crate::format::source::Source;
use crate::import::{Syntax, import};

#[test]
fn a_correct_grammar_earns_no_warning() {
    for grammar in [
        "S -> a S b | ε",
        "S -> aSb | ε",
        "S -> aSb | ''",
        "N -> An\u{303}o\nAn\u{303}o -> 'a'",
        "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | [ E ] | id",
        "Op -> + | * | ^",
        "<sum> ::= <n>=<n> // two numbers\n<n> ::= 0|1",
        "expr ::= term\n   \"+\" expr\nterm ::= \"term\"\nunused ::= nothing",
        "start: module \"module\"\nmodule: NAME\nNAME: /\\w+/",
        "s = 1*DIGIT",
        "s ::= [0-9]+",
    ] {
        let warnings = try_with(grammar, &Choices::default()).unwrap().warnings;
        assert!(warnings.is_empty(), "{grammar}\n{}", warnings[0]);
    }
}

#[test]
fn what_could_be_meant_otherwise_is_said() {
    for (grammar, said) in [
        ("S -> a S b | e", "not as the empty word"),
        ("S -> a S b / c", "not as operators"),
        ("S -> a T, T -> b", "this `->` is read as a terminal"),
        ("S -> ab | ba", "`ab` is read as one terminal"),
        ("S -> a S | aSb", "`aSb` is read as `a S b`"),
        ("S -> aB | a", "`aB` is read as one terminal"),
        ("<e> ::= n // n | m", "read as a comment"),
        ("s ::=\n | 'a'+\n | 'b'", "read as the empty word"),
        ("<s> ::= \"\\n\"", "has no escapes"),
        ("<e> ::= <e> + <e> | \"1\"", "this `+` is read as an operator"),
        ("<s> ::= <item>* b", "as BNF the file is another grammar"),
        ("<s> ::= [ <s> ] b", "not as operators"),
        ("s = 'a', t ; t = 'b' ; t = 'c' ;", "`t` is defined again"),
        ("<s> ::= \"a\" # <s> | \"c\"", "read as a comment"),
        ("<c> ::= a |\n # <c>", "read as a comment"),
        (r#"root ::= "\x41B"+"#, "to xgrammar it is one"),
        ("s ::= 'a'+ #20", "read as a comment"),
        ("s = \"a\" \"b\"", "--syntax abnf or bnf"),
        ("s ::= 'a' [ELSE]", "as Wirth's EBNF the file is another grammar"),
        ("s = %x61 / %xD800-DFFF", "surrogate"),
        ("s ::= [^a]\nChar ::= [a-z]", "only what `Char` does"),
        ("%strat b\n%%\na : 'x' ;", "no `%strat`"),
        ("grammar g; a : 'x' EOF ; b : 'y' EOF ;", "`a` is taken for the start"),
        ("expr ::= expr + n | exrp", "did you mean `expr`?"),
    ] {
        let warnings = try_with(grammar, &Choices::default()).unwrap().warnings;
        assert!(warnings.iter().any(|it| it.to_string().contains(said)), "{grammar}: {warnings:?}");
    }
}

#[test]
fn a_slip_is_blamed_in_the_files_own_notation() {
    for (grammar, place, syntax) in [
        ("root ::= \"a\"*\nb ::= (\"b\" [c]\nc ::= \"c\"", "g:2:7", "GBNF"),
        ("root ::= [\\d]+ \"\\n\"", "g:1:11", "GBNF"),
        ("s = \"a\" / t\nt = 1*%x4G", "g:2:7", "ABNF"),
        ("s ::= 'a'* - 'b'\nt ::= [#x7A-#x61]", "g:2:8", "W3C EBNF"),
        ("s = 'a', t ;\nt = 'b', {'c' ;", "g:2:10", "ISO EBNF"),
        ("%%\ns : 'a' { if (x) { ;", "g:2:9", "yacc"),
        ("<s> ::= <t>\n<t> ::= \"a", "g:2:9", "BNF"),
    ] {
        let refused = refusal(grammar, &Choices::default());
        assert!(
            refused.contains(place) && refused.contains(&format!("read as {syntax};")),
            "{refused}"
        );
    }
}

#[test]
fn an_extension_decides_the_notation() {
    let read = |name: &str, text: &str| {
        let imported = import(&Source::new(name, text), &about_text(), &Budget::new());
        imported
            .map(|it| (it.game.syntax().unwrap(), it.warnings.len()))
            .map_err(|it| it.to_string())
    };
    assert_eq!(read("g.abnf", "s = \"a\" \"b\""), Ok(("ABNF", 0)));
    assert_eq!(read("g.lark", "start: \"{ return \" \"=\" \"/\""), Ok(("Lark", 0)));
    assert_eq!(read("g.lark", "s: \"a\"{2,3}"), Ok(("llguidance's Lark", 0)));
    for (name, text, syntax) in [
        ("g.gbnf", "root ::= \"a\" // a comment", "GBNF"),
        ("g.abnf", "<s> ::= \"a\"", "ABNF"),
        ("g.y", "s : 'a'{2,3} ;", "yacc"),
        ("g.g4", "s : 'a'..'c' ;", "ANTLR"),
    ] {
        assert!(read(name, text).unwrap_err().contains(&format!("read as {syntax};")), "{name}");
    }
}

#[test]
fn the_verdict_names_what_the_start_reaches_and_the_game_leaves_out() {
    let stack =
        "lexer grammar g; A : '(' -> pushMode(DEFAULT_MODE) ; B : ')' -> popMode ; s : A B ;";
    for (grammar, left_out) in [
        ("grammar g; s : {ok()}?<fail={\"a > b\"}> 'x' ;", &["its predicates"][..]),
        ("grammar g; s : 'x' EOF ; t : {go();} 'y' ;", &[]),
        ("grammar g; s : A ; A : 'a' {skip();} ;", &["its lexer's code"]),
        ("grammar g; s : A ; A : '(' A* ')' ;", &["A nested more than 3 deep"]),
        (stack, &["a stack of modes deeper than 8"]),
        ("%nonassoc '<'\n%%\ns : s '<' s | 'a' ;", &["its precedences", "what its lexer skips"]),
        ("s = 1#%x61", &["empty elements in its lists"]),
        ("root ::= w\nw[max_tokens=3] ::= [a-z]+", &["`max_tokens`"]),
    ] {
        assert_eq!(game(grammar, &about_text()).not_modelled(), left_out, "{grammar}");
    }
}

#[test]
fn a_textbook_rule_with_context_is_refused() {
    let refused = refusal("S -> aSBc | abc\ncB -> Bc\nbB -> bb", &Choices::default());
    assert!(refused.contains("the rule for `cB` is not context-free"), "{refused}");
}

#[test]
fn a_foreign_format_is_refused_by_its_name() {
    for (file, name) in [
        ("@DFA 1\n0 a 1", "FAdo"),
        ("Ops a:1 x:0\n\nAutomaton A\nStates p", "Timbuk"),
        ("[0]\na,[0]->[1]\n[1]", ".ba"),
        ("HOA: v1\nStates: 1", "HOA"),
        ("// drawn\nstrict digraph \"a b\" { p -> q }", "Graphviz"),
        ("Sum <- Number ('+' Number)*", "PEG"),
        ("sum = { number ~ \"+\" }", "PEG"),
        ("sum = [0-9]+ / \"(\" sum \")\"", "PEG"),
        ("name: !'if' NAME+", "PEG"),
        ("% start S\nS -> NP\nNP[NUM=?n] -> N[NUM=?n]", "feature grammar"),
        ("{ \"rules\": {} }", "JSON"),
    ] {
        let refused = refusal(file, &Choices::default());
        assert!(refused.contains(name) && refused.contains("does not read"), "{refused}");
    }
}

#[test]
fn the_user_may_choose_the_notation() {
    let read_as = |syntax: &str| {
        let choices = Choices { syntax: Some(syntax.parse().unwrap()), ..Choices::default() };
        let game = try_with("s ::= [ab]", &choices).unwrap().game;
        (game.syntax().unwrap(), super::words(&game, 3).iter().map(Vec::len).collect::<Vec<_>>())
    };
    assert_eq!(read_as("w3c"), ("W3C EBNF", vec![1]));
    assert_eq!(read_as("Wirth"), ("Wirth's EBNF", vec![0, 1]));
    assert_eq!(read_as("bnf"), ("BNF", vec![3]));
    for keywords in Syntax::keywords() {
        assert!(keywords.iter().all(|word| word.parse::<Syntax>() == keywords[0].parse()));
    }
}

#[test]
fn deep_nesting_is_refused_in_every_notation() {
    let deep = format!("{}a{}", "(".repeat(10_000), ")".repeat(10_000));
    for (syntax, head) in [
        ("abnf", "s ="),
        ("gbnf", "s ::="),
        ("w3c", "s ::="),
        ("iso", "s ="),
        ("wirth", "s ="),
        ("antlr", "s :"),
        ("lark", "s:"),
    ] {
        let choices = Choices { syntax: Some(syntax.parse().unwrap()), ..Choices::default() };
        assert!(
            refusal(&format!("{head} {deep}"), &choices).contains("levels of nesting"),
            "{syntax}"
        );
    }
    let deepest = format!("s ::= {}'a'{}", "(".repeat(200), "+ - 'b' | 'c')".repeat(200));
    assert!(try_with(&deepest, &Choices::default()).is_ok());
}
