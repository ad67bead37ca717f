//! The parser rules of ANTLR 4. A lexer rule is one token.

use super::generators::{define_imported, no_parser_rules, predicate};
use super::lexing::{self, Parsed, word};
use super::parser::{Dialect, Parser};

use crate::format::diagnostic::{Problem, first_character};
use crate::import::tree::{Item, Name, Shape, Span, Tree};

#[derive(Default)]
struct Antlr {
    rule: Option<Name>,
    is_caseless: bool,
}

pub(super) fn read(text: &str) -> Parsed<'_, Tree<'_>> {
    let mut p = Parser::new(Antlr::default(), text);
    let mut vocabulary_file = None;
    loop {
        let keyword = word(p.rest);
        let after = p.skip(&p.rest[keyword.len()..]);
        match keyword {
            "" if p.rest.starts_with('@') => _ = skip_to_block(&mut p)?,
            "" => break,
            _ if after.starts_with(':') => rule(&mut p)?,
            "lexer" | "parser" | "public" | "private" | "protected" => _ = p.take(keyword.len()),
            "grammar" | "import" | "mode" => {
                p.take(p.rest.find(';').ok_or_else(|| p.expected("a `;` after this"))? + 1);
            }
            "options" => {
                let options = skip_to_block(&mut p)?;
                vocabulary_file = options.matches("tokenVocab").next();
                let terse: String = options.split_whitespace().collect();
                p.dialect.is_caseless = terse.contains("caseInsensitive=true");
            }
            "tokens" => tokens(&mut p)?,
            "channels" | "catch" | "finally" => _ = skip_to_block(&mut p)?,
            _ => rule(&mut p)?,
        }
    }
    if p.rest.is_empty() && p.tree.rules.is_empty() {
        return Err(no_parser_rules());
    }
    let mut tree = p.finish("name : … ;")?;
    complete_lexicon(&mut tree, vocabulary_file);
    define_imported(&mut tree);
    Ok(tree)
}

fn is_token(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// Steps over all up to the next block in braces, and gives that.
fn skip_to_block<'a>(p: &mut Parser<'a, Antlr>) -> Parsed<'a, &'a str> {
    p.take(p.rest.find('{').ok_or_else(|| p.expected("a `{` after this"))?);
    Ok(p.take(lexing::code(p.rest)?))
}

fn tokens<'a>(p: &mut Parser<'a, Antlr>) -> Parsed<'a, ()> {
    let block = skip_to_block(p)?;
    for name in block.split(|c| !lexing::is_word_character(c)).filter(|name| is_token(name)) {
        let token = (p.tree.intern(name), Span::of(p.tree.text, name));
        p.tree.lexicon.vocabulary.push(Item::Name(token.0, token.1));
    }
    Ok(())
}

fn rule<'a>(p: &mut Parser<'a, Antlr>) -> Parsed<'a, ()> {
    let is_fragment = word(p.rest) == "fragment" && p.eat("fragment");
    let written = word(p.rest);
    let rule = p.name(written.len(), written);
    // Arguments, `returns`, `locals`, options and actions.
    while !p.eat(":") {
        let length = match p.rest.as_bytes() {
            [b'[' | b'{', ..] => lexing::code(p.rest)?,
            [b'@', ..] => 1 + word(&p.rest[1..]).len(),
            [b',' | b'.', ..] => 1,
            _ if word(p.rest).is_empty() => return Err(p.expected("`:`")),
            _ => word(p.rest).len(),
        };
        p.take(length);
    }
    if is_token(written) {
        return lexer_rule(p, rule, is_fragment);
    }
    p.dialect.rule = Some(rule.0);
    p.define_once(rule)?;
    p.expect(";")
}

/// Notes whether the token is one literal, and whether the parser ever sees it.
fn lexer_rule<'a>(
    p: &mut Parser<'a, Antlr>,
    (token, span): (Name, Span),
    is_fragment: bool,
) -> Parsed<'a, ()> {
    let mut parts = Vec::new();
    while !p.eat(";") {
        let length = match p.rest.as_bytes() {
            [] => return Err(p.expected("`;`")),
            [b'\'', ..] => lexing::delimited(p.rest, b'\'')?,
            [b'[', ..] => lexing::delimited(p.rest, b']')?,
            [b'{', ..] => lexing::code(p.rest)?,
            [b'-', b'>', ..] => 2,
            _ => word(p.rest).len().max(first_character(p.rest).len()),
        };
        parts.push(p.take(length));
    }
    let (body, commands) =
        parts.split_at(parts.iter().position(|&it| it == "->").unwrap_or(parts.len()));
    let has = |command| commands.contains(&command);
    p.tree.lexicon.declared.insert(token);
    if has("skip") || has("channel") {
        p.tree.lexicon.skipping.get_or_insert(span);
    } else if !is_fragment && !has("more") && !has("type") {
        p.tree.lexicon.vocabulary.push(Item::Name(token, span));
    }
    if let [written] | [written, _] = body
        && written.starts_with('\'')
        && body.get(1).is_none_or(|action| action.starts_with('{'))
        && let (false, Ok((_, text))) = (is_fragment, lexing::escaped_string(written))
    {
        let text = p.tree.intern(text);
        let spelling = literal(p, text, Span::of(p.tree.text, written));
        p.tree.lexicon.aliases.entry(text).or_insert(token);
        p.tree.lexicon.spellings.insert(token, spelling);
    }
    Ok(())
}

fn literal(p: &Parser<Antlr>, text: Name, span: Span) -> Item {
    match p.dialect.is_caseless {
        true => Item::new(Shape::Caseless(text), span),
        false => Item::Literal(text, span),
    }
}

/// Adds the tokens that only the parser rules name.
fn complete_lexicon<'a>(tree: &mut Tree<'a>, vocabulary_file: Option<&'a str>) {
    let end = tree.intern("EOF");
    let (mut used, mut needs_the_lexer) = (Vec::new(), false);
    tree.visit(|item| match (item, item.shape()) {
        (&Item::Name(name, _), _) if name != end && is_token(tree.name(name)) => {
            used.push(item.clone())
        }
        (Item::Literal(..), _) | (_, Some(Shape::Caseless(_))) => {
            needs_the_lexer = true;
            used.push(item.clone());
        }
        (_, shape) => needs_the_lexer |= matches!(shape, Some(Shape::OtherToken(_))),
    });
    let names =
        used.iter().filter_map(|it| if let Item::Name(name, _) = it { Some(*name) } else { None });
    tree.lexicon.declared.extend(names.chain([end]));
    tree.lexicon.vocabulary.extend(used);
    tree.lexicon.end = Some(end);
    if let Some(place) = vocabulary_file.filter(|_| needs_the_lexer) {
        let problem = Problem::new("the lexer is in another file, which is not read").at(place);
        let help =
            "a literal and a token's name count as two tokens, and `.` is any token named here";
        tree.warn(None, problem.help(help));
    }
}

impl Dialect for Antlr {
    fn comment(&self, text: &str, _: bool) -> Option<usize> {
        lexing::c_comment(text)
    }

    fn item<'a>(p: &mut Parser<'a, Self>) -> Parsed<'a, Option<Item>> {
        while let Some(length) = annotation(p)? {
            p.ignore(length);
        }
        let Some(item) = atom(p)? else { return Ok(None) };
        while p.rest.starts_with('<') {
            p.ignore(lexing::delimited(p.rest, b'>')?);
        }
        if p.rest.starts_with('[') {
            p.ignore(lexing::code(p.rest)?);
        }
        let counts = match p.rest.as_bytes() {
            [b'*', ..] => (0, None),
            [b'+', ..] => (1, None),
            [b'?', ..] => (0, Some(1)),
            _ => return Ok(Some(item)),
        };
        p.take(1);
        // Not greedy: the same words, parsed another way.
        p.eat("?");
        Ok(Some(p.repeat(item, counts)))
    }
}

/// The length of an action, a label or an option.
fn annotation<'a>(p: &mut Parser<'a, Antlr>) -> Parsed<'a, Option<usize>> {
    let (text, name) = (p.rest, word(p.rest));
    let until = |after: &str| Some(text.len() - after.len());
    let after = p.skip(&text[name.len()..]);
    Ok(match text.as_bytes() {
        [b'{', ..] => {
            let length = lexing::code(text)?;
            let after = p.skip(&text[length..]).strip_prefix('?');
            if after.is_some() {
                p.tree.warn(p.dialect.rule, predicate(&text[..length]));
            }
            after.map_or(Some(length), until)
        }
        [b'<', ..] => Some(lexing::delimited(text, b'>')?),
        [b'#', ..] => until(p.skip(&text[1..]).trim_start_matches(lexing::is_word_character)),
        [b':', ..] if p.depth > 0 => Some(1),
        _ if name == "options" && after.starts_with('{') => until(after),
        _ if name.is_empty() => None,
        _ => after.strip_prefix("+=").or(after.strip_prefix('=')).and_then(until),
    })
}

fn atom<'a>(p: &mut Parser<'a, Antlr>) -> Parsed<'a, Option<Item>> {
    let start = p.offset();
    Ok(Some(match (p.rest.as_bytes(), word(p.rest)) {
        ([b'\'', ..], _) => {
            let (length, text) = lexing::escaped_string(p.rest)?;
            let (text, span) = p.name(length, text);
            literal(p, text, span)
        }
        ([b'(', ..], _) => p.group("(", ")")?,
        ([b'.', ..], _) => p.token(1, Shape::OtherToken(Vec::new())),
        ([b'~', ..], _) => {
            p.take(1);
            let set = if p.rest.starts_with('~') { None } else { atom(p)? };
            let (set, mut tokens) = (set.ok_or_else(|| p.expected("tokens"))?, Vec::new());
            set.visit(&mut |item| {
                let is_token = matches!(item.shape(), None | Some(Shape::Caseless(_)));
                tokens.extend(is_token.then(|| item.clone()));
            });
            p.compound(Shape::OtherToken(tokens), start)
        }
        (_, "") => return Ok(None),
        (_, name) => p.reference(name.len(), name),
    }))
}
