//! Yacc and Bison. Actions and precedence play no part, and the verdict says so.

use super::detect::has_line;
use super::lexing::{self, Parsed, block_comment, is_word_character, prefix};
use super::parser::{Dialect, Parser, declared_start};
use crate::format::diagnostic::{Problem, first_character};
use crate::import::tree::{Item, Sequence, Span, Tree};

/// The directives that say nothing of the sequences of tokens.
const IRRELEVANT: &str = "code debug define defines destructor error-verbose expect expect-rr \
    file-prefix fixed-output-files glr-parser header initial-action language lex-param locations \
    name-prefix no-default-prec default-prec no-lines nondeterministic-parser nterm output param \
    parse-param printer pure-parser require skeleton token-table type union verbose yacc";

struct Yacc;

pub(super) fn read(text: &str) -> Parsed<'_, Tree<'_>> {
    let mut p = Parser::new(Yacc, text);
    let built_in = ["error", "YYerror", "YYUNDEF", "YYEOF"].map(|name| p.tree.intern(name));
    p.tree.lexicon.declared.extend(built_in);
    p.tree.lexicon.not_modelled.insert("what its lexer skips");
    let (mut starts, mut has_begun) = (Vec::new(), !has_line(text, "%%"));
    loop {
        if p.rest.starts_with("%%") && (has_begun || !p.tree.rules.is_empty()) {
            p.rest = "";
        } else if p.eat("%%") {
            has_begun = true;
        } else if let Some(directive) = directive(p.rest) {
            p.take(directive.len());
            match &directive[1..].replace('_', "-")[..] {
                "start" => {
                    while !name(p.rest).is_empty() && !is_at_head(&p) {
                        starts.push(p.take(name(p.rest).len()));
                    }
                }
                "token" | "term" => declare(&mut p, true)?,
                "left" | "right" | "precedence" | "nonassoc" | "binary" => {
                    p.tree.not_modelled.insert((None, "its precedences"));
                    declare(&mut p, false)?;
                }
                other if IRRELEVANT.split(' ').any(|known| known == other) => {}
                _ => {
                    let message = format!("Bison has no `{directive}`, so it is skipped");
                    p.tree.warn(None, Problem::new(message).at(directive));
                }
            }
            skip_arguments(&mut p, has_begun)?;
        } else if is_at_head(&p) {
            rule(&mut p)?;
        } else if !p.eat(";") {
            break;
        }
    }
    let mut tree = p.finish("name : … ;")?;
    set_start(&mut tree, &starts)?;
    let [error, other_error, _, other_end] = built_in;
    let end = *tree.lexicon.end.get_or_insert(other_end);
    // The lowering knows the end of the input by one name.
    tree.change(|tree, item| {
        match *item {
            Item::Name(name, span) if name == other_error => *item = Item::Name(error, span),
            Item::Name(name, span) if name == other_end => *item = Item::Name(end, span),
            Item::Literal(text, span) if tree.lexicon.aliases.get(&text) == Some(&end) => {
                *item = Item::Name(end, span);
            }
            _ => {}
        }
        Ok(())
    })?;
    // `"+"` is another token than `'+'`.
    tree.split_aliases(|tree, literal| tree.at(literal.span()).starts_with('"'))?;
    Ok(tree)
}

/// Several starts become the alternatives of a new rule.
fn set_start<'a>(tree: &mut Tree<'a>, starts: &[&'a str]) -> Parsed<'a, ()> {
    let mut items = Vec::new();
    for start in starts {
        items.push(Item::Name(declared_start(tree, start)?, Span::of(tree.text, start)));
    }
    tree.start = items.first().and_then(Item::text);
    if let [first, _, ..] = &items[..] {
        let (name, span) = (tree.intern("%start"), first.span());
        tree.define(name, span, items.into_iter().map(Sequence::of).collect());
        tree.start = Some(name);
    }
    Ok(())
}

/// `%{ … %}`, whose strings and comments may hold a `%}`.
fn prologue(text: &str) -> Option<usize> {
    let mut at = text.starts_with("%{").then_some(2)?;
    while let Some(found) = text[at..].find(['%', '/', '"', '\'']) {
        let rest = &text[at + found..];
        at += found
            + match rest.as_bytes() {
                [b'%', b'}', ..] => return Some(at + found + 2),
                [quote @ (b'"' | b'\''), ..] => lexing::delimited(rest, *quote).unwrap_or(1),
                _ => lexing::c_comment(rest).unwrap_or(1),
            };
    }
    block_comment(text, "%{", "%}")
}

fn name(text: &str) -> &str {
    let is_name = text.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '.');
    prefix(text, |c| is_name && (is_word_character(c) || c == '.' || c == '-'))
}

fn directive(text: &str) -> Option<&str> {
    let name = Some(name(text.strip_prefix('%')?)).filter(|name| !name.is_empty())?;
    Some(&text[..=name.len()])
}

/// `[name]`, by which an action knows a symbol.
fn named_reference(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('[')?.trim_start();
    let after = inside[name(inside).len()..].trim_start().strip_prefix(']')?;
    Some(text.len() - after.len())
}

/// `<std::vector<int>>`.
fn type_tag(text: &str) -> Parsed<'_, usize> {
    let (mut depth, mut last) = (0, ' ');
    let end = text.find(|c| {
        depth += i64::from(c == '<') - i64::from(c == '>' && last != '-');
        last = c;
        depth == 0
    });
    end.map(|end| end + 1).ok_or_else(|| lexing::unclosed(text))
}

fn is_at_head(p: &Parser<Yacc>) -> bool {
    let name = name(p.rest);
    let after = p.skip(&p.rest[name.len()..]);
    !name.is_empty() && p.skip(&after[named_reference(after).unwrap_or(0)..]).starts_with(':')
}

/// Reads tokens, each with its number and its alias if it has them.
fn declare<'a>(p: &mut Parser<'a, Yacc>, has_aliases: bool) -> Parsed<'a, ()> {
    let mut last = None;
    loop {
        match (p.rest.as_bytes(), name(p.rest)) {
            ([b'<', ..], _) => _ = p.take(type_tag(p.rest)?),
            // The brackets of `_("alias")` mark it for translation.
            ([b'_', b'(', ..], _) => _ = p.take(2),
            ([b')' | b',', ..], _) => _ = p.take(1),
            ([quote @ (b'"' | b'\''), ..], _) => {
                let (length, text) = lexing::escaped_string(p.rest)?;
                let (alias, _) = p.name(length, text);
                if let Some(token) = last.take().filter(|_| has_aliases && *quote == b'"') {
                    p.tree.lexicon.aliases.insert(alias, token);
                }
            }
            ([b'0'..=b'9', ..], _) => {
                if p.take(lexing::word(p.rest).len()) == "0" {
                    p.tree.lexicon.end = last;
                }
            }
            (_, name) if name.is_empty() || is_at_head(p) => return Ok(()),
            (_, name) => {
                last = Some(p.name(name.len(), name).0);
                p.tree.lexicon.declared.extend(last);
            }
        }
    }
}

fn skip_arguments<'a>(p: &mut Parser<'a, Yacc>, is_among_rules: bool) -> Parsed<'a, ()> {
    loop {
        let length = match p.rest.as_bytes() {
            [] | [b'%' | b';', ..] => return Ok(()),
            _ if is_among_rules && is_at_head(p) => return Ok(()),
            [b'{', ..] => lexing::code(p.rest)?,
            [b'<', ..] => type_tag(p.rest)?,
            [quote @ (b'"' | b'\''), ..] => lexing::delimited(p.rest, *quote)?,
            _ => name(p.rest).len().max(first_character(p.rest).len()),
        };
        p.take(length);
    }
}

fn rule<'a>(p: &mut Parser<'a, Yacc>) -> Parsed<'a, ()> {
    let written = name(p.rest);
    let (rule, span) = p.name(written.len(), written);
    p.rule = Some(rule);
    p.take(named_reference(p.rest).unwrap_or(0));
    p.expect(":")?;
    loop {
        let alternatives = p.alternatives()?;
        p.tree.define(rule, span, alternatives);
        while p.eat(";") {}
        if !p.eat("|") {
            return Ok(());
        }
    }
}

impl Dialect for Yacc {
    fn comment(&self, text: &str, is_at_line_start: bool) -> Option<usize> {
        (lexing::c_comment(text))
            .or_else(|| prologue(text))
            .or_else(|| is_at_line_start.then(|| lexing::line_comment(text, "#"))?)
    }

    fn item<'a>(p: &mut Parser<'a, Self>) -> Parsed<'a, Option<Item>> {
        while let Some(length) = annotation(p)? {
            p.ignore(length);
        }
        Ok(match (p.rest.as_bytes(), name(p.rest)) {
            ([b'"' | b'\'', ..], _) => Some(p.literal(lexing::escaped_string(p.rest)?)),
            (_, name) if name.is_empty() || is_at_head(p) => None,
            (_, name) => Some(p.reference(name.len(), name)),
        })
    }
}

/// The length of an action, or of anything else in a rule that derives nothing.
fn annotation<'a>(p: &mut Parser<'a, Yacc>) -> Parsed<'a, Option<usize>> {
    let text = p.rest;
    Ok(match (text.as_bytes(), directive(text)) {
        ([b'{', ..], _) if let Ok(Some((length, _))) = lexing::repetition(text) => {
            let problem = Problem::new("this is an action: yacc has no counts");
            return Err(problem.at(&text[..length]).help("write the repetitions out"));
        }
        ([b'{', ..], _) => {
            let action = &text[..lexing::code(text)?];
            // Only these make an action refuse a word, or end it early.
            let steers = ["YYERROR", "YYABORT", "YYACCEPT", "YYBACKUP", "yyclearin", "yyerror"];
            if steers.iter().any(|it| action.contains(it)) {
                p.leave_out("its actions");
            }
            // In other notations it is a repetition, and `[x]` is an option.
            p.tree.doubts += 1;
            Some(action.len())
        }
        ([b'=', ..], _) if text[1..].trim_start().starts_with('{') => Some(1),
        ([b'<', ..], _) => Some(type_tag(text)?),
        ([b'[', ..], _) => named_reference(text).inspect(|_| p.tree.doubts += 1),
        ([b'%', b'?', ..], _) => {
            p.leave_out("its predicates");
            Some(2)
        }
        (_, Some(directive @ ("%empty" | "%merge"))) => Some(directive.len()),
        (_, Some(directive @ ("%prec" | "%dprec" | "%expect" | "%expect-rr"))) => {
            let argument = p.skip(&text[directive.len()..]);
            let length = match argument.as_bytes() {
                [quote @ (b'"' | b'\''), ..] => lexing::delimited(argument, *quote)?,
                _ => name(argument).len().max(lexing::word(argument).len()),
            };
            Some(text.len() - argument.len() + length)
        }
        _ => None,
    })
}
