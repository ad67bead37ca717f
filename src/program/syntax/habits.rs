//! What to write in place of the habits of other languages.

/// Help for a token that stands where it cannot.
pub(super) fn instead_of(token: &str) -> Option<&'static str> {
    Some(match token {
        "and" | "&" => "write `&&`",
        "or" | "|" => "write `||`; `or` only joins the blocks of a choice",
        "not" | "~" => "write `!`",
        "mod" => "write `%`",
        "=" | "===" => "`==` compares",
        "!==" | "<>" | "≠" => "write `!=`",
        "≤" => "write `<=`",
        "=>" | "≥" => "write `>=`; for \"a implies b\", write `!a || b`",
        "−" | "–" => "write an ASCII `-`",
        ":=" => "write `=`",
        "^" | "<<" | ">>" => "the operators on numbers are `+`, `-`, `*`, `/` and `%`",
        "?" => "a hole is written `prover x: 0..=3;`, and a condition needs an `if` statement",
        "." => "numbers are whole, and there are no fields or methods",
        "'" | "“" | "”" => "a regex stands in straight double quotes",
        "in" => "a choice is written `refuter x: 0..=3;`",
        "then" | "do" | "begin" => "a block stands in braces",
        _ => return None,
    })
}

/// Help for a word that opens a statement in another language.
pub(super) fn statement(word: &str) -> Option<&'static str> {
    Some(match word {
        "for" | "foreach" => "write `let i: 0..=N = 0; while i < N { … i = i + 1; }`",
        "loop" | "do" | "repeat" => "write `while true { … }`",
        "break" | "continue" | "goto" => {
            "leave a loop by its test, or move it into a function and `return`"
        }
        "elif" | "elsif" | "elseif" => "write `else if`",
        "else" => "`else` follows the closing brace of an `if`; the blocks of a choice take `or`",
        "or" => "`or` follows a block of `refuter { … }` or `prover { … }`",
        "match" | "switch" => "write `if … else if … else`",
        "var" => "`var` declares a global, outside the functions; a local takes `let`",
        "const" | "fn" | "language" | "avoid" => {
            "it stands outside the functions; is a `}` missing?"
        }
        "int" | "bool" | "auto" | "val" => "write `let x: 0..=9 = 0;` or `let b: bool = false;`",
        "choose" | "either" | "nondet" | "havoc" | "input" | "hole" => {
            "the input chooses with `refuter`, and a hole with `prover`"
        }
        "pass" | "skip" => "a block may be empty",
        "print" | "println" | "printf" => "`emit name;` records an event",
        _ => return None,
    })
}

/// Help for a word that stands outside the functions.
pub(super) fn item(word: &str) -> &'static str {
    match word {
        "def" | "func" | "function" | "fun" | "void" | "proc" | "procedure" | "pub" => {
            "a function is written `fn name(x: 0..=3) { … }`"
        }
        "let" | "static" | "global" | "int" | "bool" => "a global is written `var x: 0..=3 = 0;`",
        "}" => "this brace closes nothing",
        ";" => "delete it",
        _ => "statements stand in a function, and the play runs `fn main() { … }`",
    }
}
