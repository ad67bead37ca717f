//! Each notation's own ways, by words that a grammar does and does not derive.

use super::{check, derives_text, derives_tokens};

#[test]
fn abnf() {
    check(
        "ABNF",
        derives_text,
        &[
            (r#"s = "ab" %s"Cd" %x45.66"#, &["aBCdEf"], &["abcdEf", "abCdef"]),
            ("s = 2*3DIGIT / 2z\nz = %d120", &["12", "123", "xx"], &["1", "1234", "x"]),
            (
                "s = \"\\\" \";\" ; a \"comment\n  / %b1000001\ns =/ [\"q\"]\n =/ \"!\"",
                &["\\;", "A", "", "Q", "!"],
                &["a"],
            ),
            ("s = HEXDIG Char\nchar = %x80-10FFFF", &["f😀", "0é"], &["fa", "gé"]),
            ("s = \"a\" 0<prose> t\nt = *1\"b\"\nu = <never reached>", &["a", "ab"], &["abb"]),
            ("s = 1#2k\nk = %x61", &["a", "a ,\ta"], &["", "a,", "a,a,a"]),
            ("s = %x61 #%x62", &["a", "ab,b"], &["abb"]),
            ("line = word CRLF\nword = ALPHA", &["a\r\n"], &["ALPHACRLF"]),
            ("  s = \"a\"\n\"b\"\n  t = \"c\"", &["ab"], &["a"]),
        ],
    );
}

#[test]
fn gbnf() {
    check(
        "GBNF",
        derives_text,
        &[
            ("ws ::= | \" \"\nroot ::= ws \"ab\"? [+#] # note", &["#", " ab+"], &["a#", "  +"]),
            (r#"root ::= [^\0-\x1f"\]] "\u00e9\n\\" ."#, &["0é\n\\\0"], &["\0é\n\\x", "]é\n\\x"]),
            (
                "root ::=\n  (\"a\" # one\n  | \"b\"){2,3} |\n  [x-]{2}",
                &["ab", "bab", "-x"],
                &["a", "abab", "x"],
            ),
            (r#"root ::= "a" (= [,]) "b"{2,}"#, &["abb", "abbb"], &["ab", "a,bb"]),
            (
                r#"root ::= "a" [^\x00-\ud7ff\ue000-\U0010FFFF]?"#,
                &["a"],
                &["a\u{e000}", "a\u{d7ff}"],
            ),
            (r#"root ::= (("a" | "b") "c"?)+? "d"{2}{3}"#, &["dddddd", "aacdddddd"], &["add"]),
            (r#"root ::= "\07"+"#, &["\x007"], &["\x07"]),
            ("root ::= \"a\"+\nroot ::= \"b\"+", &["b"], &["a"]),
        ],
    );
}

#[test]
fn w3c_ebnf() {
    check(
        "W3C EBNF",
        derives_text,
        &[
            (
                "[1] s ::= t [12]\n[2a] t ::= '\\' | #x41 /* or */ | [^\"\\]-[#x00-#x7F]",
                &["\\1", "A2", "é1"],
                &["a1", "\\"],
            ),
            (
                "s ::= [+-]? n [WFC: Short]\n@terminals\n# digits\nn ::= [0-9]+ - '00'",
                &["-0", "000"],
                &["00", ",1"],
            ),
            ("<s> ::= ('a' | <s b>)* (* c *)\n<s b> ::= #x20", &["", "a a"], &["b"]),
            ("s ::= [^<]\nChar ::= #x9 | [#x20-#xFFFD]", &["\t", "é"], &["<", "\x01"]),
            ("s ::= 'ok' e\ne ::= #xD #xA | #xA", &["ok\n"], &["ok"]),
            (r#"root ::= ("\" "0")"#, &["\\0"], &["0"]),
            ("s ::= '<' (c* - (c* '--' c*)) '>'\nc ::= [a-]", &["<a-a->"], &["<a--a>"]),
        ],
    );
}

#[test]
fn iso_ebnf() {
    check(
        "ISO EBNF",
        derives_text,
        &[
            (
                "(* a (* b *) *) long name = 2 * other\n name, ['(*'] ;\nother name = 'a' | ;",
                &["", "aa(*"],
                &["aaa"],
            ),
            ("s = {l}- , (/ '?' /), (: '\\' :) .\nl = 'a' ! 'b' / 'c' .", &["ac?\\\\"], &["", "?"]),
            (
                "s = l - 'b', 'c' | 'd' ;\nl = 'a' | 'b' | 'bb' ;\nu = ? not\nreached ? ;",
                &["ac", "bbc", "d"],
                &["bc"],
            ),
            ("(* a \"*)\" *) s = two ones ; twoones = 2 * '1' ;", &["11"], &["1"]),
            ("my-list = 'a', {',', my-list} ;", &["a,a"], &["a,"]),
        ],
    );
}

#[test]
fn wirth() {
    check(
        "Wirth's EBNF",
        derives_text,
        &[
            (
                "s = [ \"-\" ] d { d } .\nd = \"0\" … \"9\" | `\\` | \"\"\"\" .",
                &["-07", "\\\""],
                &["-", "a"],
            ),
            (
                "<s> ::= <l> { \",\" <l> } [ <l> ]\n<l> ::= \"a\" | ... | \"c\"",
                &["a,bc"],
                &["a,", "d"],
            ),
            ("list ::= item [\",\" list]\nitem ::= \"x\"+", &["xx,x"], &["xl", "x,"]),
        ],
    );
}

#[test]
fn yacc() {
    let grammar = r#"%{ char *s = "%%"; %}
%union { struct { int a; } b; }
%token <b> NUM 258 LE "<=" END 0 "end of file"
%left '+'
%start unit
%%
list[out]: %empty | list[in] item { if (c == '}') { puts("}"); } /* } */ } ';'
item: NUM <b>{ $$ = 1; } "<=" NUM %prec '+' | '{' error '\\' ; | LE LE
unit: list END;
%%
int main() { return a ? b : c; }"#;
    let derived = ["ε", "NUM LE NUM ;", "NUM <= NUM ; <= LE ;", r"'{' error \ ;", "END"];
    check(
        "yacc",
        derives_tokens,
        &[
            (grammar, &derived, &["NUM", "NUM LE NUM", "';'"]),
            ("%token PLUS \"+\"\n%%\ns : '+' \"+\" ;", &["'+' PLUS"], &["PLUS PLUS"]),
            ("%token END 0\n%%\ns : YYerror YYEOF | 'a' END ;", &["error", "a"], &["ε"]),
            ("%start a b\n%%\na : 'x' YYEOF ; b : 'y' ; c : 'z' ;", &["x", "y"], &["z"]),
            ("%{\nchar *s = \"%}\";\n%}\n%%\ns : 'a' ;", &["a"], &["ε"]),
        ],
    );
}

#[test]
fn antlr() {
    let grammar = r"/* x : y ; */ grammar g; options { language = Java; } tokens { EXTRA }
@members { int brace = '}'; }
file returns [int n] : (left += e ','?)*? EOF # Start ;
e : <assoc = right> e op = '+' e | {ok()}? ID | '\n' ~(ID | PLUS) ;
PLUS : '+' ; ID : [a-z;']+ ; fragment F : 'f' ; WS : ' ' -> skip ;";
    let derived = ["ε", "ID PLUS ID , ID '+' ID", r"'\n' EXTRA", "ID EOF"];
    check(
        "ANTLR",
        derives_tokens,
        &[
            (grammar, &derived, &["PLUS", r"'\n' ID", r"'\n' WS", r"'\n' F"]),
            ("grammar g; s : (A (B | EOF))+ ;", &["A", "A B A"], &["A A", "A . A B B"]),
            ("grammar g; s : 'A' A ; A : [0-9] ;", &["\"A\" A"], &["A A"]),
        ],
    );
}

#[test]
fn lark() {
    let grammar = r#"// items
?value: NUM | /"[^\/]*"/ | "no"i -> nothing
!start: "[" [sep{value, ","}] "]"
      | PLUS~2..3 # a comment
sep{item, mark}: item | sep{item, mark} mark item
PLUS.2: "+"
%import common.INT -> NUM
%ignore " "
%extend value: "->""#;
    let derived = ["'[' ']'", "'[' NUM , no , -> ']'", "'+' PLUS"];
    check("Lark", derives_tokens, &[(grammar, &derived, &["'[' NUM , ']'", "PLUS", "PLUS{4}"])]);
}

#[test]
fn nltk() {
    check(
        "NLTK",
        derives_tokens,
        &[
            (
                "\t% start S\n\tn -> 'e' [0.5]| \"it's\" [0.5]\n\tS -> n \\\n n [1.0]",
                &["e it's"],
                &["e", "n n"],
            ),
            ("S -> NP VP\nNP -> 'i' | NP 'and' NP\nVP -> 'go' | V NP", &["i go"], &[". V ."]),
            ("S -> NP | VP\nNP -> 'A' |", &["A", "ε"], &["VP"]),
        ],
    );
}

#[test]
fn textbook_notation() {
    check(
        "textbook notation",
        derives_tokens,
        &[
            ("S → aSb ∣ Λ", &["ε", "a a b b"], &["a"]),
            ("E -> TE'\nE' -> +TE' | ε\nT -> (E) | id", &["'(' id '+' id ')'"], &["id id"]),
            ("S => 0S1 | A1B\nA1 => ab", &[], &[".*"]),
            ("S -> if E then S | Else\nE -> E * E | num", &["if num '*' num then Else"], &["num"]),
        ],
    );
}

#[test]
fn bnf() {
    check(
        "BNF",
        derives_text,
        &[
            ("<s>\n  ::= <t> <t>; <t> ::= \"ab\" | c | \"\n\";", &["abc", "c\n"], &["ab"]),
            ("word ::= pre root\npre ::= \"un\"\nroot ::= \"do\"", &["undo"], &["do"]),
            ("<b> ::= { <b> } | <b>+<b> | 1", &["{1+1}"], &["", "11"]),
        ],
    );
}
