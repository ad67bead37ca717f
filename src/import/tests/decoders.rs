//! The dialects of constrained decoders: xgrammar's GBNF and llguidance's Lark.

use super::{about_text, check, derives_text, refusal};

#[test]
fn xgrammar() {
    let dispatch = |options: &str| {
        format!("root ::= TagDispatch(\n  (\"aab\", one),\n  {options}\n)\none ::= \"1\"")
    };
    check(
        "GBNF",
        derives_text,
        &[
            ("root ::= d{2, -1}\nd[capture=\"x\"] ::= [0-9]", &["12", "123"], &["1"]),
            (r#"root ::= Regex("^(\?i)[a-c]+\\d.$")"#, &["aB1\n"], &["a٣x", "1x"]),
            (r#"root ::= Regex(".", json_string=true)"#, &["é"], &["\"", "\\", "\n"]),
            ("root ::= w \"a\"\nw[lazy] ::= [a-z]+", &["aa"], &["aaa"]),
            (r#"root ::= Substring("ab", "c", "d")"#, &["", "abc", "cd"], &["b", "abd"]),
            (&dispatch("excludes=(\"xy\")"), &["", "aaab1", "aab1aab1z"], &["aaab", "xxy"]),
            (&dispatch("loop_after_dispatch=false"), &["aa", "zaab1"], &["aab1z"]),
        ],
    );
}

#[test]
fn llguidance() {
    check(
        "llguidance's Lark",
        derives_text,
        &[
            ("start: \"a\"{2,3} my-b{,1}\nmy-b: \"b\"", &["aa", "aaab"], &["a", "aaaa"]),
            ("%llguidance {}\nstart: /a|ab/", &["a", "ab"], &["b"]),
            ("%llguidance {}\nstart: /a(bc)?/ \"bd\"", &["abcbd"], &["abd"]),
            ("start: TEXT\nTEXT: /[a-z]*/", &["", "ab"], &["1"]),
            ("start: <think> /(.|\\n)*/ </think>", &["<think>a</think>"], &["<think>a"]),
            ("start: w \"!\"\nw[capture, suffix=\";\"]: /.*/", &["a;!"], &["a;b;!", "a!"]),
        ],
    );
}

#[test]
fn what_is_not_read_is_refused_by_its_name() {
    for (grammar, name) in [
        ("start: \"r=\" body\nbody: %json {\"type\": \"integer\"}", "`%json`"),
        ("start: A\nA: /a*/ & ~/aa/", "`&`"),
        ("start: @other", "`@other`"),
        ("start: <[128010]>", "<[128010]>"),
        ("%llguidance {}\nstart: list::0x0\nlist::_ : \"a\"", "parametric"),
        ("root ::= Token(1, 2)", "`Token`"),
        ("root ::= TagDispatch((\"ab\", root), (\"b\", root))", "`TagDispatch`"),
    ] {
        let refused = refusal(grammar, &about_text());
        assert!(refused.lines().next().unwrap().contains(name), "{refused}");
    }
}
