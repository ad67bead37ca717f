//! The right-hand sides of ANTLR's parser rules.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::format::diagnostic::Problem;
use crate::import::read::lexing::{self, Parsed, word};
use crate::import::read::parser::{Dialect, Parser};
use crate::import::tree::{Counts, Item, Lexer, Name, Shape, Span, Tool, Tree};

pub(super) struct Antlr<'a> {
    pub(super) lexer: Lexer,
    /// The names of the lexer's modes, each with whether it has been declared.
    pub(super) modes: IndexMap<&'a str, bool, FxBuildHasher>,
    /// The mode whose rules are being read.
    pub(super) mode: usize,
    pub(super) is_caseless: bool,
    /// Where each rule of either kind is first defined.
    pub(super) definitions: FxHashMap<Name, Span>,
}

impl Antlr<'_> {
    pub(super) fn new() -> Self {
        Antlr {
            lexer: Lexer::new(Tool::Antlr),
            modes: IndexMap::from_iter([("DEFAULT_MODE", true)]),
            mode: 0,
            is_caseless: false,
            definitions: FxHashMap::default(),
        }
    }

    /// Program code in the lexer can drop, change or add any token.
    pub(super) fn leave_out_lexer_code(&mut self, tree: &mut Tree) {
        self.lexer.is_incomplete = true;
        tree.lexicon.not_modelled.insert("its lexer's code");
    }
}

pub(super) fn is_token(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// Takes `*`, `+` or `?`, and gives its counts and whether it is greedy.
pub(super) fn operator(p: &mut Parser<Antlr>) -> Option<(Counts, bool)> {
    let counts = match p.rest.as_bytes() {
        [b'*', ..] => (0, None),
        [b'+', ..] => (1, None),
        [b'?', ..] => (0, Some(1)),
        _ => return None,
    };
    p.take(1);
    Some((counts, !p.eat("?")))
}

/// The length of `<assoc = right>` or `<fail = {"a > b"}>`.
pub(super) fn element_options(text: &str) -> Parsed<'_, usize> {
    let mut at = 1;
    loop {
        at += match text.as_bytes().get(at) {
            None | Some(b';') => return Err(lexing::unclosed(text)),
            Some(b'>') => return Ok(at + 1),
            Some(b'{') => lexing::code(&text[at..])?,
            Some(&quote @ (b'\'' | b'"')) => lexing::delimited(&text[at..], quote)?,
            Some(_) => 1,
        };
    }
}

/// The length of the action or predicate that comes next, and whether it is a predicate.
pub(super) fn action<'a>(p: &mut Parser<'a, Antlr>) -> Parsed<'a, (usize, bool)> {
    let length = lexing::code(p.rest)?;
    if lexing::repetition(p.rest).is_ok_and(|it| it.is_some()) {
        let problem = Problem::new("this is an action: ANTLR has no counts").at(&p.rest[..length]);
        return Err(problem.help("write the repetitions out"));
    }
    let after = p.skip(&p.rest[length..]).strip_prefix('?');
    Ok(after.map_or((length, false), |after| (p.rest.len() - after.len(), true)))
}

/// The length of `name =` or `name +=`.
pub(super) fn label(p: &Parser<Antlr>) -> Option<usize> {
    let name = Some(word(p.rest)).filter(|name| !name.is_empty())?;
    let after = p.skip(&p.rest[name.len()..]);
    Some(p.rest.len() - after.strip_prefix("+=").or(after.strip_prefix('='))?.len())
}

impl Dialect for Antlr<'_> {
    fn comment(&self, text: &str, _: bool) -> Option<usize> {
        lexing::c_comment(text)
    }

    fn item<'a>(p: &mut Parser<'a, Self>) -> Parsed<'a, Option<Item>> {
        while let Some(length) = annotation(p)? {
            p.ignore(length);
        }
        let Some(item) = atom(p)? else { return Ok(None) };
        let takes_arguments = matches!(item, Item::Name(name, _) if !is_token(p.tree.name(name)));
        if takes_arguments && p.rest.starts_with('[') {
            // In other notations it is an option.
            p.tree.doubts += 1;
            p.ignore(lexing::code(p.rest)?);
        }
        while p.rest.starts_with('<') {
            p.ignore(element_options(p.rest)?);
        }
        // A loop that is not greedy has the same words, parsed another way.
        Ok(Some(match operator(p) {
            Some((counts, _)) => p.repeat(item, counts),
            None => item,
        }))
    }
}

/// The length of an action, a label or an option.
fn annotation<'a>(p: &mut Parser<'a, Antlr>) -> Parsed<'a, Option<usize>> {
    let (text, name) = (p.rest, word(p.rest));
    let until = |after: &str| Some(text.len() - after.len());
    let after = p.skip(&text[name.len()..]);
    Ok(match text.as_bytes() {
        [b'{', ..] => {
            let (length, is_predicate) = action(p)?;
            p.leave_out(if is_predicate { "its predicates" } else { "its actions" });
            p.tree.doubts += 1;
            Some(length)
        }
        [b'<', ..] => Some(element_options(text)?),
        [b'#', ..] => until(p.skip(&text[1..]).trim_start_matches(lexing::is_word_character)),
        [b':', ..] if p.depth > 0 => Some(1),
        _ if name == "options" && after.starts_with('{') => until(&after[lexing::code(after)?..]),
        _ => label(p),
    })
}

fn atom<'a>(p: &mut Parser<'a, Antlr>) -> Parsed<'a, Option<Item>> {
    let start = p.offset();
    Ok(Some(match (p.rest.as_bytes(), word(p.rest)) {
        ([b'\'', ..], _) => {
            let (length, text) = lexing::escaped_string(p.rest)?;
            let (text, span) = p.name(length, text);
            match p.dialect.is_caseless {
                true => Item::new(Shape::Caseless(text), span),
                false => Item::Literal(text, span),
            }
        }
        ([b'(', ..], _) => p.group("(", ")")?,
        ([b'.', b'.', ..] | [b'[', ..], _) => {
            let problem = Problem::new("ranges and sets of characters stand only in lexer rules");
            return Err(problem.at(&p.rest[..1]).help("their names start in upper case"));
        }
        ([b'.', ..], _) => p.token(1, Shape::OtherToken(Vec::new())),
        ([b'~', ..], _) => {
            p.take(1);
            let set = if p.rest.starts_with('~') { None } else { atom(p)? };
            let set = set.ok_or_else(|| p.expected("tokens"))?;
            let not_tokens = Problem::new("`~` takes a token, or a choice of single tokens");
            let tokens = tokens_of(&p.tree, &set).ok_or(not_tokens.at(p.tree.at(set.span())))?;
            p.compound(Shape::OtherToken(tokens), start)
        }
        (_, "") => return Ok(None),
        (_, name) => p.reference(name.len(), name),
    }))
}

fn tokens_of(tree: &Tree, set: &Item) -> Option<Vec<Item>> {
    match (set, set.shape()) {
        (_, Some(Shape::Group(alternatives))) => {
            let each = alternatives.iter().map(|it| match &it.items[..] {
                [only] => tokens_of(tree, only),
                _ => None,
            });
            each.collect::<Option<Vec<_>>>().map(|sets| sets.concat())
        }
        (&Item::Name(name, _), _) if !is_token(tree.name(name)) => None,
        _ => set.text().map(|_| vec![set.clone()]),
    }
}
