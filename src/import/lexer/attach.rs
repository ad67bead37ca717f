//! Makes a grammar over tokens one over texts: each token gets a rule, of its lexer's rules.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::format::diagnostic::Problem;
use crate::import::machine::fresh;
use crate::import::tree::{
    Item, Lexer, LexerRule, NAME_BYTES, Name, Pattern, Role, Sequence, Shape, Tool, Tree,
};

pub(in crate::import) struct Attached {
    pub(in crate::import) lexer: Lexer,
    /// The rules of the tree for what may stand between tokens.
    pub(in crate::import) skipped: Vec<usize>,
    /// Whether the start is a rule of the lexer, so that the whole text is one token.
    pub(in crate::import) is_alone: bool,
}

/// `start` is the rule that the user starts from.
pub(in crate::import) fn attach<'a>(
    tree: &mut Tree<'a>,
    mut lexer: Lexer,
    start: Option<&str>,
) -> Result<Attached, Problem<'a>> {
    if let Some((file, span)) = &lexer.missing_file {
        let message = format!("the texts depend on {file}, which is not beside the grammar");
        let help = "put it there, or ask about sequences of tokens with --avoid";
        return Err(Problem::new(message).at(tree.at(*span)).help(help));
    }
    let start = start.and_then(|name| tree.find(name.trim()));
    if let Some(rule) = lexer.rules.iter().position(|rule| start.is_some() && rule.name == start) {
        let makers = makers(&lexer).remove(&start).unwrap_or(vec![rule]);
        makers.into_iter().for_each(|it| _ = define(tree, start.expect("it is found"), &lexer, it));
        return Ok(Attached { lexer, skipped: Vec::new(), is_alone: true });
    }
    let (makers, mut literals) = (makers(&lexer), FxHashMap::default());
    // The literals first, since a wildcard stands for them too.
    for item in tree.lexicon.vocabulary.clone() {
        literal_rule(tree, &mut lexer, &mut literals, &item);
    }
    let mut tokens = Tokens { lexer, makers, literals };
    tree.change(|tree, item| tokens.spell(tree, item))?;
    let Tokens { lexer, makers, .. } = tokens;
    for (index, rule) in lexer.rules.iter().enumerate().filter(|(_, it)| it.span != it.body) {
        if let Role::Token(Some(token)) = rule.role {
            define(tree, token, &lexer, index);
        }
    }
    define_unmade(tree, &lexer, &makers);
    let skipped = (0..lexer.rules.len()).filter(|&rule| lexer.rules[rule].role == Role::Skipped);
    let used = tree.used();
    let skipped = skipped.map(|rule| {
        let own = lexer.rules[rule].name.map_or("%ignore", |name| tree.name(name));
        let is_taken = |name: &str| {
            tree.find(name).is_some_and(|it| tree.rule_of(it).is_some() || used.contains(&it))
        };
        let name = tree.intern(fresh(own, 2, is_taken));
        define(tree, name, &lexer, rule)
    });
    Ok(Attached { skipped: skipped.collect(), lexer, is_alone: false })
}

/// The rules of the lexer that make each token.
fn makers(lexer: &Lexer) -> FxHashMap<Option<Name>, Vec<usize>> {
    let mut makers = FxHashMap::<_, Vec<_>>::default();
    for (index, rule) in lexer.rules.iter().enumerate() {
        if let Role::Token(token @ Some(_)) = rule.role {
            makers.entry(token).or_default().push(index);
        }
    }
    makers
}

/// Adds a rule of the lexer to those of `name`, whose index in the tree it gives.
fn define(tree: &mut Tree, name: Name, lexer: &Lexer, index: usize) -> usize {
    let LexerRule { span, body, .. } = lexer.rules[index];
    tree.define(name, span, vec![Sequence::of(Item::new(Shape::Lexeme(index), body))]);
    tree.rule_of(name).expect("it has just been defined")
}

/// A token that the lexer never makes derives no word.
fn define_unmade(tree: &mut Tree, lexer: &Lexer, makers: &FxHashMap<Option<Name>, Vec<usize>>) {
    let (end, mut unmade, mut seen) = (tree.lexicon.end, Vec::new(), FxHashSet::default());
    tree.visit(|item| match *item {
        Item::Name(name, span) if tree.rule_of(name).is_none() && Some(name) != end => {
            let is_known =
                || !lexer.is_incomplete || lexer.rules.iter().any(|it| it.name == Some(name));
            let is_new = !makers.contains_key(&Some(name)) && seen.insert(name) && is_known();
            unmade.extend(is_new.then_some((name, span)));
        }
        _ => {}
    });
    for (name, span) in unmade {
        tree.missing.insert(name);
        tree.define(name, span, Vec::new());
    }
}

/// The lexer's rule for a literal or a range of the parser that names no token. It is made once
/// for each literal, of which `known` has the text and whether its case is ignored.
fn literal_rule(
    tree: &Tree,
    lexer: &mut Lexer,
    known: &mut FxHashMap<(Name, bool), usize>,
    item: &Item,
) -> Option<usize> {
    let (folding, has_aliases) = (lexer.tool.folding(), lexer.tool == Tool::Antlr);
    let mut add = |pattern| {
        lexer.rules.push(LexerRule::new(None, item.span(), item.span(), pattern));
        lexer.rules.len() - 1
    };
    let (text, is_caseless) = match (item, item.shape()) {
        (&Item::Literal(text, _), _) => (text, false),
        (_, Some(&Shape::Caseless(text))) => (text, true),
        (_, Some(Shape::Class(class))) => return Some(add(Pattern::Class(class.clone()))),
        _ => return None,
    };
    if tree.name(text).is_empty() || has_aliases && tree.lexicon.aliases.contains_key(&text) {
        return None;
    }
    let pattern = || Pattern::literal(tree.name(text), is_caseless.then_some(folding));
    Some(*known.entry((text, is_caseless)).or_insert_with(|| add(pattern())))
}

struct Tokens {
    lexer: Lexer,
    makers: FxHashMap<Option<Name>, Vec<usize>>,
    literals: FxHashMap<(Name, bool), usize>,
}

impl Tokens {
    /// Puts a token's text, and what is skipped after it, in the place of the token.
    fn spell<'a>(&mut self, tree: &mut Tree<'a>, item: &mut Item) -> Result<(), Problem<'a>> {
        let span = item.span();
        if let Some(Shape::OtherToken(excepted)) = item.shape() {
            let mut identity = |token: &Item| match self.text_of(tree, token)? {
                Item::Name(name, _) => self.makers.get(&Some(name)).map(|rules| rules[0]),
                _ => literal_rule(tree, &mut self.lexer, &mut self.literals, token),
            };
            let mut seen: FxHashSet<_> = excepted.iter().filter_map(&mut identity).collect();
            let is_new = |token: &&Item| identity(token).is_some_and(|it| seen.insert(it));
            let others: Vec<_> = tree.lexicon.vocabulary.iter().filter(is_new).collect();
            let others = others.into_iter().filter_map(|token| self.text_of(tree, token));
            let others: Vec<_> = others.map(Sequence::of).collect();
            tree.grow(NAME_BYTES * others.len(), span)?;
            *item = Item::new(Shape::Token(Item::new(Shape::Group(others), span)), span);
        } else if let Some(text) = self.text_of(tree, item) {
            *item = Item::new(Shape::Token(text), span);
        }
        Ok(())
    }

    /// `None` if `item` is no token, or one without a text.
    fn text_of(&mut self, tree: &Tree, item: &Item) -> Option<Item> {
        let lexeme = |rule| Item::new(Shape::Lexeme(rule), item.span());
        if let Some(rule) = literal_rule(tree, &mut self.lexer, &mut self.literals, item) {
            return Some(lexeme(rule));
        }
        let name = match *item {
            Item::Name(name, _) => name,
            _ => *tree.lexicon.aliases.get(&item.text()?)?,
        };
        let is_in_place = |rule: usize| self.lexer.rules[rule].span == self.lexer.rules[rule].body;
        match self.makers.get(&Some(name)).map(Vec::as_slice) {
            _ if tree.rule_of(name).is_some() || Some(name) == tree.lexicon.end => None,
            Some(&[rule]) if is_in_place(rule) => Some(lexeme(rule)),
            _ => Some(Item::Name(name, item.span())),
        }
    }
}
