//! The items of a tree to symbols. A group, a repetition, a class or an exception becomes a
//! helper, which belongs to the owner of the rule that it stands in.

use regex_syntax::hir::ClassUnicode;
use rustc_hash::{FxHashMap, FxHashSet};

use super::alphabet::{Alphabet, caseless};
use super::end;
use super::except::Exceptions;
use super::lexeme::Lexeme;
use super::lines::Lines;
use super::repeat::Repetition;
use super::rules::{Form, LONGEST_HELPER, Rules};
use crate::format::diagnostic::Problem;
use crate::game::spelling::{elided, spell};
use crate::game::{Letter, NonTerminal, Player, Symbol, non_terminals_in};
use crate::import::characters::spell_class;
use crate::import::lexer::Lexemes;
use crate::import::origins::{Line, Part};
use crate::import::tree::{Counts, Item, Name, SYMBOL_BYTES, Sequence, Shape, Span, Tree};

/// Nested groups each keep their text, so it is clipped.
const LONGEST_PART: usize = 160;

type Lowered<'a, T = ()> = Result<T, Problem<'a>>;

/// The non-terminal of each rule of the tree that is kept. It is empty if all are.
pub(super) struct Ids(Vec<Option<NonTerminal>>);

impl Ids {
    pub(super) fn new(kept: impl Iterator<Item = usize> + Clone, rule_count: usize) -> Self {
        if kept.clone().count() == rule_count {
            return Ids(Vec::new());
        }
        let mut ids = vec![None; rule_count];
        kept.enumerate().for_each(|(index, rule)| ids[rule] = Some(NonTerminal::new(index)));
        Ids(ids)
    }

    pub(super) fn of(&self, rule: usize) -> NonTerminal {
        self.0.get(rule).map_or(NonTerminal::new(rule), |id| id.expect("what is reached is kept"))
    }
}

/// Lowers one alternative of one of the author's rules.
pub(super) struct Items<'t, 'a> {
    pub(super) tree: &'t Tree<'a>,
    pub(super) ids: &'t Ids,
    pub(super) lines: &'t Lines,
    /// The token for the end of the input.
    pub(super) end: Option<Name>,
    pub(super) lexemes: Option<&'t Lexemes>,
    /// What the lexer skips between two tokens.
    pub(super) skipped: Option<Symbol>,
    pub(super) has_two_players: bool,
    pub(super) host: (NonTerminal, usize),
    pub(super) host_name: Name,
    pub(super) owner: Player,
    pub(super) alphabet: &'t mut Alphabet,
    pub(super) rules: &'t mut Rules,
    pub(super) exceptions: &'t mut Exceptions<'a>,
    /// Equal classes on one line share their helper.
    pub(super) classes: FxHashMap<(Line, Vec<Letter>), Symbol>,
}

impl<'a> Items<'_, 'a> {
    pub(super) fn sequence(&mut self, items: &[Item]) -> Lowered<'a, Form> {
        let mut form = Vec::with_capacity(items.len());
        for item in items {
            let before = form.len();
            self.item(item, &mut form)?;
            let added = SYMBOL_BYTES * (form.len() - before).saturating_sub(1);
            self.rules
                .size
                .add(added)
                .map_err(|excess| self.tree.too_large(excess, item.span()))?;
        }
        form.shrink_to_fit();
        Ok(form)
    }

    fn item(&mut self, item: &Item, form: &mut Form) -> Lowered<'a> {
        let (shape, span) = match item {
            &Item::Name(name, _) => {
                form.push(self.name(name));
                return Ok(());
            }
            &Item::Literal(text, span) => {
                self.literal(text, false, span, form);
                return Ok(());
            }
            Item::Compound(compound) => (&compound.0, compound.1),
        };
        match shape {
            &Shape::Caseless(text) => self.literal(text, true, span, form),
            Shape::Class(class) => form.push(self.class(class, &self.tree.written(span), span)),
            Shape::Repeat { most: Some(0), .. } | Shape::Fault { .. } => {}
            Shape::Group(alternatives) => {
                return self.choice(item, alternatives, (1, Some(1)), form);
            }
            Shape::Repeat { item: body, least, most } => {
                return match (body.shape(), (*least, *most)) {
                    (Some(Shape::Group(alternatives)), counts @ (0, None | Some(1))) => {
                        self.choice(item, alternatives, counts, form)
                    }
                    (_, counts) => self.repetition(item, body, counts, form),
                };
            }
            Shape::Except(kept, excepted) => return self.exception(item, kept, excepted, form),
            Shape::Token(text) => {
                self.item(text, form)?;
                form.extend(self.skipped);
            }
            &Shape::Lexeme(rule) => form.extend(self.lexeme(rule, span)),
            Shape::OtherToken(excepted) => return self.other_token(excepted, span, form),
        }
        Ok(())
    }

    fn exception(
        &mut self,
        whole: &Item,
        kept: &Item,
        excepted: &Item,
        form: &mut Form,
    ) -> Lowered<'a> {
        let x = self.helper(&self.brief(whole), whole.span());
        let kept = self.sequence(std::slice::from_ref(kept))?;
        let excepted = self.sequence(std::slice::from_ref(excepted))?;
        self.exceptions.insert(x, (excepted, self.tree.at(whole.span())));
        form.push(self.rules.set(x, vec![kept]));
        Ok(())
    }

    fn name(&mut self, name: Name) -> Symbol {
        match self.tree.rule_of(name) {
            Some(rule) => Symbol::NonTerminal(self.ids.of(rule)),
            None if Some(name) == self.end => end::marker(),
            None => Symbol::Letter(self.alphabet.token(self.tree, name, false)),
        }
    }

    /// The helpers of a token are called by its name, and those of a literal by its text.
    fn lexeme(&mut self, rule: usize, span: Span) -> Form {
        let is_named = self.tree.lexicon.declared.contains(&self.host_name);
        let name = match is_named {
            true => spell(self.tree.name(self.host_name)).into_owned(),
            false => elided(&self.tree.written(span), LONGEST_HELPER - 1).into_owned(),
        };
        let (lexemes, part) = (self.lexemes.expect("a lexeme comes of a lexer"), self.part(span));
        let Items { rules, alphabet, owner, .. } = self;
        Lexeme { rules, alphabet, lexemes, owner: *owner, part }.lower(rule, &name)
    }

    fn literal(&mut self, name: Name, is_caseless: bool, span: Span, form: &mut Form) {
        let text = self.tree.name(name);
        if !self.alphabet.is_text {
            let letter = (!text.is_empty()).then(|| match is_caseless {
                true => self.alphabet.caseless_token(self.tree, name),
                false => self.alphabet.token(self.tree, name, true),
            });
            return form.extend(letter.map(Symbol::Letter));
        }
        for c in text.chars() {
            form.push(match is_caseless.then(|| caseless(c)) {
                Some(cases) => self.class(&cases, &spell_class(&cases), span),
                None => Symbol::Letter(self.alphabet.character(c)),
            });
        }
    }

    fn part(&self, span: Span) -> Part {
        Part { line: self.lines.at(span), host: self.host, written: None }
    }

    fn helper(&mut self, text: &str, span: Span) -> NonTerminal {
        self.rules.helper(text, self.owner, vec![self.part(span)])
    }

    /// An item as it is written; if that is long, without the inside of its inner groups.
    fn brief(&self, item: &Item) -> String {
        let written = self.tree.written(item.span());
        if written.chars().nth(LONGEST_HELPER).is_none() {
            return written;
        }
        let mut groups = Vec::new();
        item.visit(&mut |part| {
            let is_bracketed = self.tree.at(part.span()).ends_with([')', ']', '}'])
                && self.tree.at(part.span()).starts_with(['(', '[', '{']);
            let is_next = groups
                .get(1..)
                .and_then(<[Span]>::last)
                .is_none_or(|last| last.end() <= part.span().start());
            if matches!(part.shape(), Some(Shape::Group(_))) && is_bracketed && is_next {
                groups.push(part.span());
            }
        });
        self.tree.written_without(item.span(), groups.get(1..).unwrap_or_default())
    }

    /// How an item reads. A group gets round brackets, whichever it was written with.
    fn text(&self, item: &Item) -> String {
        match item.shape() {
            Some(Shape::Group(alternatives))
                if self.tree.at(item.span()).starts_with(['[', '{']) =>
            {
                let written = alternatives.iter().map(|it| self.tree.written(it.span));
                format!("({})", written.collect::<Vec<_>>().join(" | "))
            }
            _ => self.brief(item),
        }
    }

    /// A class of one letter has a helper too, so that the letter can be traced to its text.
    fn class(&mut self, class: &ClassUnicode, text: &str, span: Span) -> Symbol {
        let key = (self.lines.at(span), self.alphabet.class(class));
        if let (&[letter], Some(_)) = (&key.1[..], class.literal()) {
            return Symbol::Letter(letter);
        }
        if let Some(&symbol) = self.classes.get(&key) {
            return symbol;
        }
        let x = self.helper(text, span);
        let symbol =
            self.rules.set(x, key.1.iter().map(|&letter| vec![Symbol::Letter(letter)]).collect());
        *self.classes.entry(key).or_insert(symbol)
    }

    /// A helper with a rule for each alternative of `( … )`, `( … )?` or `( … )*`.
    fn choice(
        &mut self,
        whole: &Item,
        alternatives: &[Sequence],
        counts: Counts,
        form: &mut Form,
    ) -> Lowered<'a> {
        if let ([only], (1, _)) = (alternatives, counts) {
            form.extend(self.sequence(&only.items)?);
            return Ok(());
        }
        let x = self.helper_of_choice(whole, alternatives, counts);
        let mut forms = vec![Vec::new(); usize::from(counts.0 == 0)];
        for alternative in alternatives {
            let mut form = self.sequence(&alternative.items)?;
            form.extend(counts.1.is_none().then_some(Symbol::NonTerminal(x)));
            forms.push(form);
        }
        form.push(self.rules.set(x, forms));
        Ok(())
    }

    fn helper_of_choice(
        &mut self,
        whole: &Item,
        alternatives: &[Sequence],
        (least, most): Counts,
    ) -> NonTerminal {
        let none = (least == 0).then(|| whole.span());
        let part = |alternative: &Sequence| {
            let written =
                most.map(|_| elided(&self.tree.written(alternative.span), LONGEST_PART).into());
            Part { written, ..self.part(alternative.span) }
        };
        let parts =
            none.map(|span| self.part(span)).into_iter().chain(alternatives.iter().map(part));
        self.rules.helper(&self.text(whole), self.owner, parts.collect())
    }

    fn repetition(
        &mut self,
        whole: &Item,
        item: &Item,
        counts: Counts,
        form: &mut Form,
    ) -> Lowered<'a> {
        let body = self.sequence(std::slice::from_ref(item))?;
        let is_class = |x| self.classes.values().any(|&class| class == Symbol::NonTerminal(x));
        let (text, span) = (self.brief(whole), whole.span());
        let repetition = Repetition {
            is_contested: self.has_two_players && !non_terminals_in(&body).all(is_class),
            text: elided(&self.text(item), LONGEST_HELPER).into_owned(),
            part: self.part(span),
            owner: self.owner,
            rules: self.rules,
            made: FxHashMap::default(),
            body,
        };
        repetition.lower(&text, counts, form).map_err(|excess| self.tree.too_large(excess, span))
    }

    fn other_token(&mut self, excepted: &[Item], span: Span, form: &mut Form) -> Lowered<'a> {
        let mut seen = FxHashSet::default();
        let mut forms = Vec::new();
        for (index, token) in excepted.iter().chain(&self.tree.lexicon.vocabulary).enumerate() {
            let form = self.sequence(std::slice::from_ref(token))?;
            forms.extend((seen.insert(form.clone()) && index >= excepted.len()).then_some(form));
        }
        let x = self.helper(&self.tree.written(span), span);
        form.push(self.rules.set(x, forms));
        Ok(())
    }
}
