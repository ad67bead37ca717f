//! Mutated files for every parser. None may panic or print a control character, and whatever is
//! accepted must read back. For a long run: `CFGAME_FUZZ=100000 cargo test --lib fuzz`.

use std::panic::catch_unwind;

use fastrand::Rng;

use super::{assert_is_printable, assert_reads_back};
use crate::export;
use crate::format::diagnostic::Diagnostic;
use crate::format::ensure::{GivenGoal, add_to_game};
use crate::format::source::Source;
use crate::format::{ReadError, parse_form, read_ron};
use crate::game::Game;
use crate::import::{self, Choices, Imported, Question};
use crate::open::bundled;

const QUICK_RUN: u64 = 1500;

const SPLINTERS: &[&str] = &[
    "\"",
    "'",
    "\\",
    "\\\\",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "<",
    ">",
    "</",
    "/>",
    ",",
    ":",
    ";",
    "|",
    "*",
    "+",
    "?",
    ".",
    "^",
    "_",
    "!",
    "&",
    "#",
    "%",
    "@",
    "=",
    "-",
    "/*",
    "*/",
    "//",
    "(*",
    "::=",
    "->",
    "→",
    "⟨",
    " ",
    "\t",
    "\n",
    "\r",
    "\\\n",
    "\u{a0}",
    "\u{1b}",
    "\u{85}",
    "\u{feff}",
    "\u{202e}",
    "\u{301}",
    "ε",
    "λ",
    "“",
    "游",
    "🎲",
    "0",
    "{2,9}",
    "99999999999999999999",
    "\\u{",
    "r#\"",
    "Some(",
    "None",
    "\"\"",
    "&#10;",
    "&#155;",
    "<!--",
    "<![CDATA[",
    "\\true",
    "\\false",
    "%Final",
    "%Epsilon",
    "%%",
    "#x",
    "%x",
    "..",
    "~",
    "/",
    "EOF",
    "X",
    "a",
];

fn mutated(rng: &mut Rng, sample: &str) -> Vec<u8> {
    let mut characters: Vec<char> = sample.chars().collect();
    for _ in 0..rng.usize(1..=4) {
        let [at, from] = [(); 2].map(|()| rng.usize(..=characters.len()));
        let splinter = SPLINTERS[rng.usize(..SPLINTERS.len())].chars().collect();
        let copied = characters[from..].iter().copied().take(rng.usize(..40)).collect();
        let (dropped, added): (_, Vec<_>) = match rng.u8(..16) {
            0..6 => (0, splinter),
            6..9 => (1, splinter),
            9..12 => (rng.usize(..12), Vec::new()),
            12..15 => (0, copied),
            _ => (characters.len(), Vec::new()),
        };
        characters.splice(at..characters.len().min(at + dropped), added);
    }
    let mut bytes = String::from_iter(characters).into_bytes();
    if rng.u8(..20) == 0 {
        bytes.insert(rng.usize(..=bytes.len()), rng.u8(..));
    }
    bytes
}

type Outcome = Result<(Game, Vec<Diagnostic>), ReadError>;

fn judge(outcome: Outcome) {
    match outcome {
        Ok((game, warnings)) => {
            warnings.iter().for_each(|warning| assert_is_printable(&warning.to_string()));
            assert_reads_back(&game);
            assert_is_printable(&export::graphs::automaton(&game));
            assert_is_printable(&export::scheme(&game));
        }
        Err(error) => {
            assert!(error.to_string().starts_with("error"));
            assert_is_printable(&error.to_string());
        }
    }
}

fn fuzz(samples: &[&str], read: fn(Source) -> Outcome) {
    let runs = std::env::var("CFGAME_FUZZ").map_or(QUICK_RUN, |runs| runs.parse().unwrap());
    for seed in 0..runs {
        let rng = &mut Rng::with_seed(seed);
        let sample = samples[rng.usize(..samples.len())];
        let bytes = mutated(rng, sample);
        let survived = catch_unwind(|| judge(Source::decode("fuzz", &bytes).and_then(read)));
        assert!(survived.is_ok(), "seed {seed}: {:?}", String::from_utf8_lossy(&bytes));
    }
}

fn asking(grammar: &Source, question: Option<Question>, language: Option<&str>) -> Outcome {
    let language_text = language.map(str::to_owned);
    let imported = import::import(
        grammar,
        &Choices { question, language_text, ..Choices::default() },
        &crate::Budget::new(),
    );
    imported.map(|Imported { game, warnings, .. }| (game, warnings))
}

fn against(grammar: &Source, language: &str) -> Outcome {
    asking(grammar, Some(Question::Language("language".into())), Some(language))
}

/// About its tokens or about its text, as the file's length has it.
fn as_grammar(source: Source) -> Outcome {
    let questions =
        [None, Some(Question::Avoid(".* a".into())), Some(Question::Never("a[^b]".into()))];
    asking(&source, questions[source.text.len() % questions.len()].clone(), None)
}

fn as_both(source: Source) -> Outcome {
    against(&source, &source.text)
}

#[test]
fn game_files() {
    let every_feature = include_str!("../../../tests/fixtures/games/version-1.ron");
    let terse =
        r#"(start:"X",refuter:{"X":["a X 'b c'",""]},language:Avoid("[^a]'b c'{2}"),goal:accept)"#;
    let samples = [every_feature, terse, bundled::source("json").unwrap()];
    fuzz(&samples, read_ron);
}

#[test]
fn goals() {
    fuzz(&[include_str!("../../../tests/fixtures/games/version-2.ron")], read_ron);
    let hoa = r#"HOA: v1 States: 2 Start: 0 AP: 2 "a" "ended" Alias: @x !(0|1) /* c */
        Acceptance: 2 Fin(!0) | (Inf(1) & t) --BODY-- State: 0 "n" {1} [@x&0] 1 {0} State: 1 0 1 1 0 --END--"#;
    fuzz(&[hoa, "GFa -> G (a U 'b' xor X[2] !$idle) & F[1:3] <>b"], |source| {
        let mut game = Game::bundled("running").unwrap();
        add_to_game(&mut game, &[GivenGoal::of_text(source.text)]).map(|()| (game, Vec::new()))
    });
}

#[test]
fn regexes_and_forms() {
    fuzz(&["(a b)* | [^a 'c d']+ .? b{2,3}", r"'\u{41}\'' ε a{,2} (|b)", "a Y 'b' X"], |source| {
        if let Err(error) = parse_form(&Game::bundled("running").unwrap(), &source.text) {
            assert_is_printable(&error.to_string());
        }
        let grammar = Source::new("grammar", "S -> a S b | c");
        asking(&grammar, Some(Question::Regex(source.text)), None)
    });
}

#[test]
fn bnf() {
    let sums = include_str!("../../../tests/fixtures/import/sums.bnf");
    fuzz(
        &[
            sums,
            "S -> aSb | A1' | ε\nA1' -> (S)",
            "E → T E'\nE' → + E | λ\nT → id /* c */",
            "<a>::=<a><=<b c>|a;<b c>::=|'\"'",
        ],
        as_grammar,
    );
}

#[test]
fn mata() {
    let bits = include_str!("../../../tests/fixtures/import/two-bits.mata");
    let nested =
        "@NFA-bits\n%Initial p q\n%Final \\true\np !(a | b & !c) q\nq \\true p\nq \\false \\true";
    let explicit =
        "@NFA-explicit\n%Initial (p | q)\n%Final q\n%Epsilon e\np \"a b\" q\nq e p\np q p";
    fuzz(&[bits, nested, explicit], as_both);
}

#[test]
fn jflap() {
    fuzz(&[include_str!("../../../tests/fixtures/import/even-a.jff")], as_both);
    fuzz(&[include_str!("../../../tests/fixtures/import/palindromes.jff")], as_grammar);
    fuzz(&["(a+b)*c+!", "a∅*(λ+.)"], |source| {
        let xml = format!(
            "<structure><type>re</type><expression>{}</expression></structure>",
            source.text
        );
        against(&Source::new("grammar", "S -> a"), &xml)
    });
}

#[test]
fn text_regexes() {
    fuzz(&[r"^(?i)a[^\x00-\x1f]+\b|é{2,3}$", r"(?m:^)\d*(b|\p{Greek})?"], |source| {
        let question = if source.text.len() % 2 == 0 { Question::Never } else { Question::Always };
        asking(&Source::new("grammar", "root ::= [a-c]* \"é\""), Some(question(source.text)), None)
    });
}

#[test]
fn abnf_and_gbnf() {
    let abnf =
        "s = 1*2t [\"a\" %s\"B\"] ; c\n  / 0<p> %x41-5A\ns =/ *(SP t)\nt = %d13.10 / 2HEXDIG";
    let gbnf = "# c\nroot ::= (\"a\\n\" | [^\\]\\x00-\\u00ff]){2,20} t? (= .)\nt ::= | \"b\"+ root";
    fuzz(&[abnf, gbnf, include_str!("../../../assets/grammars/escaping.gbnf")], as_grammar);
}

#[test]
fn ebnf() {
    let w3c =
        "[1] s ::= ([a-c#x41]+ - ('ab' | t)) s? /* c */\n@terminals\n[2a] t ::= #x20* 'a' [VC: x]";
    let iso =
        "(* c *) a b = 2 * c, {'x' | a b}-, (/ \"y\" /) ;\nc = ('a' | 'b') - 'b' | ; d = ? p ? .";
    let wirth = "<s> ::= [ \"a\" … \"c\" ] { t \",\" } - \"a\" .\nt ::= `b` | \"\"\"\" | <s>* ;";
    fuzz(&[w3c, iso, wirth], as_grammar);
}

#[test]
fn parser_generators() {
    let yacc = "%{ x %}\n%token <t> A 0 \"a\" B\n%start s\n%%\ns[r]: %empty | s 'b' { '}' } B %prec A | \"a\" ;\n%%";
    let antlr = "grammar g; options { a = b; } s [int i] : x += (A | ~B)*? {p}? 'a' (EOF | .) s? # L ;\nA : 'a' ; B : [b]+ -> skip ;";
    let lark = "?start: l{A, \"b\"i} | \"a\"..\"c\"~2..3 -> x\nl{i, s}: [i (s i)*] /r/\nA.2: \"a\"\n%import m (B, C)\n%ignore B";
    let nltk = "%start S\nS -> N 'a' [0.5] | S S [0.5]\nN -> \"b\" \\\n | # c";
    fuzz(&[yacc, antlr, lark, nltk], as_grammar);
}

#[test]
fn lexers_and_decoders() {
    let antlr = r"lexer grammar g; s : A ~B EOF ; A options { caseInsensitive = true; } : 'a'..'c' F*? 'é' -> pushMode(M) ;
        fragment F : ~[\p{Lu}\]x-z] | '(' F ')' {p}? ; mode M; B : (. | EOF) -> more, type(A), popMode ;";
    let lark = r#"start: A /(?i)a(?!é)[^\]b-d]{1,2}?\b|(?<=x)\x41$/s N
A: ("a".."c" | "é"i)+ [N]
%import common.INT -> N
%override N: /\d/
%ignore / +/"#;
    let llguidance = r#"%llguidance {}
start: a-b{1,2} <|e|> | %json {} <[1]>
a-b[capture="x", suffix=S]: /[^é]*/
S: "a" & ~"b""#;
    let xgrammar = r#"root ::= TagDispatch(("<é", a), excludes=("x",)) Substring("a", "b"){0, -1}
a[lazy, max_chars=2] ::= Regex("[^a]\\d+|\x41é", json_string=true)"#;
    fuzz(&[antlr, lark, llguidance, xgrammar], |source| {
        asking(&source, Some(Question::Never("a[^b]".into())), None)
    });
}

#[test]
fn jflap_8() {
    fuzz(&[include_str!("../../../tests/fixtures/import/ends-in-b.jflap")], as_both);
    fuzz(&[include_str!("../../../tests/fixtures/import/brackets.jflap")], as_grammar);
}
