//! The right-hand sides of ANTLR's lexer rules, and their commands.

use regex_syntax::hir::ClassUnicode;

use super::parser_rules::{Antlr, action, element_options, is_token, label, operator};
use crate::format::diagnostic::{Problem, ticked};
use crate::import::characters::{Folding, any_character, class_of, complement, named_class};
use crate::import::read::lexing::{self, Parsed, escaped_character, word};
use crate::import::read::parser::Parser;
use crate::import::tree::{LexerRule, ModeChange, NAME_BYTES, Name, Pattern, Role, Span};

pub(super) struct Head {
    pub(super) name: Name,
    pub(super) span: Span,
    pub(super) is_fragment: bool,
    /// If the rule has an option of its own.
    pub(super) is_caseless: Option<bool>,
    /// Then ANTLR does not know it by its literal.
    pub(super) has_options: bool,
    /// Whether an earlier file has a rule of this name.
    pub(super) is_replaced: bool,
}

type Reader<'a> = Parser<'a, Antlr<'a>>;

/// Reads from after the `:` up to the `;`.
pub(super) fn read<'a>(p: &mut Reader<'a>, head: Head) -> Parsed<'a, ()> {
    let (start, literal) = (p.offset(), only_literal(p));
    let is_caseless = head.is_caseless.unwrap_or(p.dialect.is_caseless);
    let pattern = choice(p, is_caseless.then_some(Folding::RangeEnds))?;
    let mut rule = LexerRule::new(Some(head.name), head.span, p.since(start), pattern);
    rule.mode = p.dialect.mode;
    if p.rest.starts_with("->") && matches!(rule.pattern, Pattern::Choice(_)) {
        let problem = Problem::new("commands follow a rule's only alternative").at(&p.rest[..2]);
        return Err(problem.help("put the choice before them in brackets"));
    } else if p.eat("->") {
        commands(p, &mut rule)?;
    }
    if head.is_replaced {
        return Ok(());
    }
    if head.is_fragment {
        (rule.role, rule.mode_changes) = (Role::Fragment, Vec::new());
    } else if let Some(text) = literal.filter(|_| !head.has_options) {
        let text = p.tree.intern(text);
        p.tree.lexicon.aliases.entry(text).or_insert(head.name);
    }
    p.tree.lexicon.declared.insert(head.name);
    p.dialect.lexer.rules.push(rule);
    Ok(())
}

/// The literal that is all of a rule but for one action or its commands. Then the parser's rules
/// may write the token so.
fn only_literal<'a>(p: &Reader<'a>) -> Option<std::borrow::Cow<'a, str>> {
    let (length, text) =
        p.rest.starts_with('\'').then(|| lexing::escaped_string(p.rest).ok())??;
    let mut after = p.skip(&p.rest[length..]);
    if after.starts_with('{') {
        after = p.skip(p.skip(&after[lexing::code(after).ok()?..]).trim_start_matches('?'));
        return after.starts_with(';').then_some(text);
    }
    (after.starts_with(';') || after.starts_with("->")).then_some(text)
}

/// The text of a rule with `more` joins the next token. To the parser that is as if it were skipped.
fn commands<'a>(p: &mut Reader<'a>, rule: &mut LexerRule) -> Parsed<'a, ()> {
    let (mut is_hidden, mut is_more) = (false, false);
    loop {
        let (command, _) = p.word("a command, such as `skip`")?;
        let argument = match p.rest.starts_with('(') {
            true => Some(p.bracketed("(", ")", |p| p.word("a name"))?.0),
            false => None,
        };
        // ANTLR also takes `Skip` for `skip`.
        let name = command.to_lowercase();
        match (name.as_str(), argument) {
            ("skip" | "more", None) => (rule.role, is_more) = (Role::Skipped, name == "more"),
            ("type", Some(token)) if is_token(token) && token != "EOF" => {
                (rule.role, is_more) = (Role::Token(Some(p.tree.intern(token))), false);
            }
            ("type", Some(_)) => p.dialect.leave_out_lexer_code(&mut p.tree),
            ("channel", Some(channel)) => {
                is_hidden = !matches!(channel, "0" | "DEFAULT_TOKEN_CHANNEL");
            }
            ("popmode", None) => rule.mode_changes.push(ModeChange::Pop),
            ("mode" | "pushmode", Some(mode)) => {
                let entry = p.dialect.modes.entry(if mode == "0" { "DEFAULT_MODE" } else { mode });
                let change = if name == "mode" { ModeChange::Set } else { ModeChange::Push };
                rule.mode_changes.push(change(entry.index()));
                entry.or_insert(false);
            }
            _ => {
                let help =
                    "there are skip, more, popMode, type(…), channel(…), mode(…), pushMode(…)";
                return Err(Problem::new("this is no command of ANTLR's").at(command).help(help));
            }
        }
        if !p.eat(",") {
            break;
        }
    }
    if is_hidden {
        rule.role = Role::Skipped;
    }
    if is_hidden && is_more {
        p.tree.lexicon.not_modelled.insert("the channel that `more` passes on");
    }
    Ok(())
}

fn choice<'a>(p: &mut Reader<'a>, folding: Option<Folding>) -> Parsed<'a, Pattern> {
    let mut alternatives = Vec::new();
    while alternatives.is_empty() || p.eat("|") {
        let mut parts = Vec::new();
        while let Some(part) = element(p, folding)? {
            parts.push(part);
        }
        alternatives.push(Pattern::Sequence(parts));
    }
    Ok(if alternatives.len() == 1 { alternatives.remove(0) } else { Pattern::Choice(alternatives) })
}

fn element<'a>(p: &mut Reader<'a>, folding: Option<Folding>) -> Parsed<'a, Option<Pattern>> {
    let start = p.offset();
    if let Some(length) = label(p) {
        p.ignore(length);
    }
    let pattern = if p.rest.starts_with('{') {
        let (length, is_predicate) = action(p)?;
        p.ignore(length);
        match is_predicate {
            true => _ = p.tree.lexicon.not_modelled.insert("its predicates"),
            false => p.dialect.leave_out_lexer_code(&mut p.tree),
        }
        if is_predicate { Pattern::Predicate } else { Pattern::EMPTY }
    } else {
        let Some(pattern) = atom(p, folding)? else { return Ok(None) };
        pattern
    };
    while p.rest.starts_with('<') {
        p.ignore(element_options(p.rest)?);
    }
    let span = p.since(start);
    p.tree.grow(NAME_BYTES, span)?;
    Ok(Some(match operator(p) {
        Some((counts, is_greedy)) => pattern.repeated(counts, is_greedy),
        None => pattern,
    }))
}

fn atom<'a>(p: &mut Reader<'a>, folding: Option<Folding>) -> Parsed<'a, Option<Pattern>> {
    Ok(Some(match (p.rest.as_bytes(), word(p.rest)) {
        ([b'\'', ..], _) => literal_or_range(p, folding)?,
        ([b'[', ..], _) => set(p, folding)?,
        ([b'(', ..], _) => p.bracketed("(", ")", |p| choice(p, folding))?,
        ([b'.', b'.', ..], _) => return Err(p.expected("a character before `..`")),
        _ if p.eat(".") => Pattern::Class(any_character()),
        ([b'~', ..], _) => {
            let sign = p.take(1);
            let set = if p.rest.starts_with('~') { None } else { atom(p, folding)? };
            match set.ok_or_else(|| p.expected("a set of characters"))? {
                fault @ Pattern::Fault(..) => fault,
                set if let Some(class) = set.as_class() => Pattern::Class(complement(&class)),
                _ => return Err(Problem::new("`~` takes single characters and sets").at(sign)),
            }
        }
        (_, "") => return Ok(None),
        (_, "EOF") if p.eat("EOF") => Pattern::end_of_text(),
        (_, name) if is_token(name) => {
            let (name, span) = p.name(name.len(), name);
            Pattern::Rule(name, span)
        }
        (_, name) => {
            let message = format!("a lexer rule cannot use the parser rule {}", ticked(name));
            return Err(Problem::new(message).at(name).help("a rule ends in `;`"));
        }
    }))
}

fn folded(range: (u32, u32), folding: Option<Folding>) -> ClassUnicode {
    let class = class_of([range]);
    folding.map(|folding| folding.apply(&class)).unwrap_or(class)
}

/// Takes a literal, and gives its code points. One that is a lone surrogate matches no text.
fn codes<'a>(p: &mut Reader<'a>) -> Parsed<'a, Vec<u32>> {
    let written = p.take(lexing::delimited(p.rest, b'\'')?);
    let (mut inside, mut codes) = (&written[1..written.len() - 1], Vec::new());
    if let Ok(text) = lexing::unescaped(inside) {
        return Ok(text.chars().map(u32::from).collect());
    }
    while !inside.is_empty() {
        let (length, code) = escaped_character(inside)?;
        codes.push(code);
        inside = &inside[length..];
    }
    Ok(codes)
}

fn literal_or_range<'a>(p: &mut Reader<'a>, folding: Option<Folding>) -> Parsed<'a, Pattern> {
    let (start, first) = (p.offset(), codes(p)?);
    if !p.eat("..") {
        p.tree.size.note(NAME_BYTES * first.len());
        let class = |code| Pattern::Class(folded((code, code), folding));
        return Ok(Pattern::Sequence(first.into_iter().map(class).collect()));
    }
    let last = if p.rest.starts_with('\'') { codes(p)? } else { Vec::new() };
    match (&first[..], &last[..]) {
        (&[first], &[last]) if first <= last => Ok(Pattern::Class(folded((first, last), folding))),
        _ => Err(lexing::bad_range(p.tree.at(p.since(start)))),
    }
}

/// `[a-z\p{Greek}]`, in which `^` is a character like any other. Properties keep their case.
fn set<'a>(p: &mut Reader<'a>, folding: Option<Folding>) -> Parsed<'a, Pattern> {
    let (start, written) = (p.offset(), p.take(lexing::delimited(p.rest, b']')?));
    let (mut rest, mut class) = (&written[1..written.len() - 1], ClassUnicode::empty());
    while !rest.is_empty() {
        let length = if rest.starts_with(r"\p{") || rest.starts_with(r"\P{") {
            let property = &rest[..=rest.find('}').ok_or_else(|| lexing::unclosed(&rest[2..]))?];
            let Some(named) = named_class(property) else {
                let message = format!("cfgame does not know the characters of `{property}`");
                return Ok(Pattern::Fault(message, p.since(start)));
            };
            class.union(&named);
            property.len()
        } else {
            let (length, range) = lexing::class_range(rest, escaped_character)?;
            class.union(&folded(range, folding));
            length
        };
        rest = &rest[length..];
    }
    Ok(Pattern::Class(class))
}
