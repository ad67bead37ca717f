//! What to write in place of the habits of other languages.

/// Help for a token that stands where it cannot.
pub(super) fn instead_of(token: &str) -> Option<&'static str> {
    Some(match token {
        "and" => "write `&&`",
        "or" => "write `||`; `or` only joins the blocks of a choice",
        "not" | "~" => "write `!`",
        "mod" => "write `%`",
        "=" | "===" => "`==` compares",
        "!==" | "<>" | "≠" => "write `!=`",
        "≤" => "write `<=`",
        "=>" | "≥" => "write `>=`; for \"a implies b\", write `!a || b`",
        "−" | "–" => "write an ASCII `-`",
        ":=" => "write `=`",
        "xor" => "write `^` on numbers, and `!=` on booleans",
        "?" => "write `if c { a } else { b }`; a hole is written `prover x: 0..=3;`",
        "as" => "there are no casts: write `if b { 1 } else { 0 }`, or `x != 0`",
        "." => "there are no fractions, fields or methods; write `Cell::Empty`, or `abs(x)`",
        "'" | "“" | "”" => "a string stands in straight double quotes",
        "in" => "a choice is written `refuter x: 0..=3;`",
        "then" | "do" | "begin" => "a block stands in braces",
        _ => return None,
    })
}

/// Help for a word that opens a statement in another language.
pub(super) fn statement(word: &str) -> Option<&'static str> {
    Some(match word {
        "foreach" => "write `for i in 0..n { … }`",
        "do" | "repeat" => "write `loop { … }`, and leave it with `break;`",
        "goto" => "leave a loop with `break;`, and a function with `return;`",
        "elif" | "elsif" | "elseif" => "write `else if`",
        "else" => "`else` follows the closing brace of an `if`; the blocks of a choice take `or`",
        "or" => "`or` follows a block of `refuter { … }` or `prover { … }`",
        "switch" | "case" => "write `match x { 0 | 1 => { … } _ => { … } }`",
        "var" => "`var` declares a global, outside the functions; a local takes `let`",
        "const" | "fn" | "enum" | "language" | "avoid" | "never" | "ensure" => {
            "it stands outside the functions; is a `}` missing?"
        }
        "int" | "bool" | "auto" | "val" => "write `let x = 0;`, or with a type `let x: 0..=9 = 0;`",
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
        "struct" | "class" | "type" | "typedef" => {
            "the types are `bool`, ranges, arrays, and enums such as `enum Cell { Empty, Cross }`"
        }
        "}" => "this brace closes nothing",
        ";" => "delete it",
        _ => "statements stand in a function, and the play runs `fn main() { … }`",
    }
}
