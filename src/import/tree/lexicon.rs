//! What a file says of its tokens, and of the lexer that cuts a text into them.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::item::{Item, Name};
use super::pattern::Pattern;
use super::texts::Span;
use crate::import::characters::Folding;

#[derive(Default)]
pub(in crate::import) struct Lexicon {
    pub(in crate::import) declared: FxHashSet<Name>,
    /// From a literal to the token that it is another way to write.
    pub(in crate::import) aliases: FxHashMap<Name, Name>,
    /// What [`super::item::Shape::OtherToken`] chooses from.
    pub(in crate::import) vocabulary: Vec<Item>,
    /// The token for the end of the input.
    pub(in crate::import) end: Option<Name>,
    /// What the tokens' texts leave out, such as the white space that yacc's lexer skips.
    pub(in crate::import) not_modelled: IndexSet<&'static str, FxBuildHasher>,
    pub(in crate::import) lexer: Option<Lexer>,
}

/// Whose way of cutting a text into tokens a lexer follows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::import) enum Tool {
    /// All rules of a mode compete: the longest match wins, and on a tie the first rule.
    Antlr,
    /// The parser tries each terminal by itself, and gets the match that Python's `re` finds.
    Lark,
    /// A terminal takes its longest match. That terminals also compete is left out.
    Llguidance,
}

pub(in crate::import) struct Lexer {
    pub(in crate::import) tool: Tool,
    pub(in crate::import) rules: Vec<LexerRule>,
    /// Whether skipped text may stand before the first token.
    pub(in crate::import) skips_at_start: bool,
    /// Whether a token that no rule makes may come from elsewhere, such as from program code.
    pub(in crate::import) is_incomplete: bool,
    /// Where the grammar names a file with more of its rules, which is not there.
    pub(in crate::import) missing_file: Option<(String, Span)>,
}

pub(in crate::import) struct LexerRule {
    /// `None` for a literal or a range that stands in a rule of the parser.
    pub(in crate::import) name: Option<Name>,
    /// Where its name stands, and where its pattern does.
    pub(in crate::import) span: Span,
    pub(in crate::import) body: Span,
    pub(in crate::import) pattern: Pattern,
    pub(in crate::import) role: Role,
    /// The mode in which it applies. A text starts in mode 0.
    pub(in crate::import) mode: usize,
    pub(in crate::import) mode_changes: Vec<ModeChange>,
    /// Whether it ends at its first match, in place of the one that the tool prefers.
    pub(in crate::import) takes_shortest: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::import) enum Role {
    /// Only a part of other rules.
    Fragment,
    /// The parser gets this token, or the one that is written as the rule's literal.
    Token(Option<Name>),
    /// The parser never sees its text.
    Skipped,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::import) enum ModeChange {
    Set(usize),
    Push(usize),
    Pop,
}

impl Tool {
    /// The parser that is followed, where the tool has several that read different texts.
    pub(in crate::import) fn parser(self) -> Option<&'static str> {
        (self == Tool::Lark).then_some("its default Earley parser")
    }

    pub(in crate::import) fn folding(self) -> Folding {
        match self {
            Tool::Antlr => Folding::RangeEnds,
            Tool::Lark => Folding::Python,
            Tool::Llguidance => Folding::Unicode,
        }
    }
}

impl Lexer {
    pub(in crate::import) fn new(tool: Tool) -> Self {
        let (rules, missing_file) = (Vec::new(), None);
        Lexer { tool, rules, skips_at_start: true, is_incomplete: false, missing_file }
    }
}

impl LexerRule {
    /// A rule of the first mode that makes the token of its own name.
    pub(in crate::import) fn new(
        name: Option<Name>,
        span: Span,
        body: Span,
        pattern: Pattern,
    ) -> Self {
        let (role, mode_changes) = (Role::Token(name), Vec::new());
        LexerRule { name, span, body, pattern, role, mode: 0, mode_changes, takes_shortest: false }
    }
}
