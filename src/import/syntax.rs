//! The notations that are read.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// The notation of a grammar file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Syntax {
    Abnf,
    Gbnf,
    W3cEbnf,
    IsoEbnf,
    Wirth,
    Yacc,
    Antlr,
    Lark,
    Llguidance,
    Nltk,
    Bnf,
    Textbook,
    Jflap,
    Mata,
}

impl Syntax {
    /// Each with its name in a message, and the words that `--syntax` takes for it.
    const TABLE: [(Syntax, &str, &[&str]); 14] = [
        (Syntax::Abnf, "ABNF", &["abnf"]),
        (Syntax::Gbnf, "GBNF", &["gbnf"]),
        (Syntax::W3cEbnf, "W3C EBNF", &["w3c-ebnf", "w3c"]),
        (Syntax::IsoEbnf, "ISO EBNF", &["iso-ebnf", "iso", "isoebnf"]),
        (Syntax::Wirth, "Wirth's EBNF", &["wirth", "wsn"]),
        (Syntax::Yacc, "yacc", &["yacc", "bison"]),
        (Syntax::Antlr, "ANTLR", &["antlr", "antlr4", "g4"]),
        (Syntax::Lark, "Lark", &["lark"]),
        (Syntax::Llguidance, "llguidance's Lark", &["llguidance", "llg"]),
        (Syntax::Nltk, "NLTK", &["nltk"]),
        (Syntax::Bnf, "BNF", &["bnf"]),
        (Syntax::Textbook, "textbook notation", &["textbook"]),
        (Syntax::Jflap, "JFLAP", &["jflap", "jflap8", "jff"]),
        (Syntax::Mata, "Mata", &["mata"]),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::TABLE[self as usize].1
    }

    /// The usual word for it after `--syntax`.
    pub(super) fn keyword(self) -> &'static str {
        Self::TABLE[self as usize].2[0]
    }

    /// The words that each notation is chosen by, the usual one first.
    pub(crate) fn keywords() -> impl Iterator<Item = &'static [&'static str]> {
        Self::TABLE.iter().map(|&(.., keywords)| keywords)
    }

    /// The notation that a file's extension names, in lower case. `bnf` and `ebnf` name none.
    pub(crate) fn by_extension(extension: &str) -> Option<Self> {
        Some(match extension {
            "abnf" => Syntax::Abnf,
            "gbnf" => Syntax::Gbnf,
            "isoebnf" | "iso-ebnf" => Syntax::IsoEbnf,
            "wsn" => Syntax::Wirth,
            "y" | "yy" => Syntax::Yacc,
            "g4" => Syntax::Antlr,
            "lark" => Syntax::Lark,
            "pcfg" => Syntax::Nltk,
            _ => return None,
        })
    }

    /// Whether its grammars describe characters, with no lexer before them.
    pub(super) fn is_about_text(self) -> bool {
        matches!(
            self,
            Syntax::Abnf | Syntax::Gbnf | Syntax::W3cEbnf | Syntax::IsoEbnf | Syntax::Wirth
        )
    }
}

impl fmt::Display for Syntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A word that names no [`Syntax`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("no notation has this name")]
pub(crate) struct UnknownSyntax;

impl FromStr for Syntax {
    type Err = UnknownSyntax;

    fn from_str(word: &str) -> Result<Self, UnknownSyntax> {
        let word = word.to_lowercase();
        let found = Self::TABLE.iter().find(|(.., keywords)| keywords.contains(&&*word));
        found.map(|&(syntax, ..)| syntax).ok_or(UnknownSyntax)
    }
}
