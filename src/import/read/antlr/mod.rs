//! ANTLR 4: a grammar, those that it imports, and the lexer that `tokenVocab` names.

mod lexer_rules;
mod parser_rules;
mod start;

use self::parser_rules::{Antlr, is_token};
use super::doubts::LAST_RESORT;
use super::lexing::{self, Parsed, word};
use super::parser::Parser;
use crate::format::diagnostic::{Problem, ticked};
use crate::import::included::Included;
use crate::import::tree::{Item, Name, Role, Sequence, Shape, Span, Tree};

/// Why a file is read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Opened,
    Vocabulary,
    /// Its options have no effect, and an earlier file's rule replaces one of its own.
    Imported,
}

/// What a file says beside its rules. Files are named without `.g4`.
#[derive(Default)]
struct Header<'a> {
    /// `lexer`, `parser`, or `grammar` for both.
    kind: Option<&'a str>,
    imports: Vec<(&'a str, Span)>,
    vocabulary: Option<(&'a str, Span)>,
}

struct Files<'a> {
    included: &'a Included<'a>,
    opened: Vec<&'a str>,
}

pub(super) fn read<'a>(text: &'a str, included: &'a Included) -> Parsed<'a, Tree<'a>> {
    let mut p = Parser::new(Antlr::new(), text);
    let header = file(&mut p, Purpose::Opened)?;
    let mut files = Files { included, opened: Vec::new() };
    files.follow(&mut p, &header.imports, Purpose::Imported)?;
    let is_split = header.kind == Some("parser");
    if is_split {
        files.follow(&mut p, header.vocabulary.as_slice(), Purpose::Vocabulary)?;
    }
    if p.tree.rules.is_empty() && p.dialect.lexer.rules.is_empty() {
        return Err(p.expected("a rule, such as `name : … ;`"));
    }
    let Parser { dialect: Antlr { mut lexer, modes, .. }, mut tree, .. } = p;
    if let Some((unknown, _)) = modes.iter().find(|(_, is_declared)| !**is_declared) {
        return Err(Problem::new(format!("there is no mode {}", ticked(unknown))).at(unknown));
    }
    lexer.is_incomplete |= header.kind.is_none() || lexer.rules.is_empty();
    if is_split && header.vocabulary.is_none() {
        lexer.missing_file = Some(("a lexer that `tokenVocab` names".to_owned(), Span::NONE));
    }
    let made = lexer.rules.iter().filter_map(|rule| match rule.role {
        Role::Token(Some(token)) => Some(Item::Name(token, rule.span)),
        _ => None,
    });
    tree.lexicon.vocabulary.extend(made);
    complete_lexicon(&mut tree, is_split && lexer.missing_file.is_none());
    tree.lexicon.lexer = Some(lexer);
    start::choose(&mut tree);
    refuse_undefined(&mut tree);
    tree.doubts += LAST_RESORT * usize::from(tree.rules.is_empty());
    Ok(tree)
}

impl<'a> Files<'a> {
    /// Reads each of `names`, and then what it imports, which is ANTLR's order of precedence.
    fn follow(
        &mut self,
        p: &mut Parser<'a, Antlr<'a>>,
        names: &[(&'a str, Span)],
        purpose: Purpose,
    ) -> Parsed<'a, ()> {
        for &(name, span) in names {
            if self.opened.contains(&name) {
                continue;
            }
            self.opened.push(name);
            let name = format!("{name}.g4");
            let Some(source) = self.included.get(&name).map_err(|it| it.at(p.tree.at(span)))?
            else {
                let problem = Problem::new(format!("{name} is not beside the grammar"));
                let help = "without it, a literal and a token's name count as two tokens";
                p.tree.warn(None, problem.at(p.tree.at(span)).help(help));
                p.dialect.lexer.missing_file.get_or_insert((name, span));
                continue;
            };
            p.open(&source.text, Some(&source.name));
            let header = file(p, purpose)?;
            self.follow(p, &header.imports, Purpose::Imported)?;
        }
        Ok(())
    }
}

fn file<'a>(p: &mut Parser<'a, Antlr<'a>>, purpose: Purpose) -> Parsed<'a, Header<'a>> {
    let (mut header, first_offset) = (Header::default(), p.offset());
    p.dialect.mode = 0;
    while !p.rest.is_empty() {
        let keyword = word(p.rest);
        match keyword {
            "" if p.rest.starts_with('@') => named_action(p, header.kind)?,
            "" => return Err(p.expected("a rule, such as `name : … ;`")),
            _ if p.skip(&p.rest[keyword.len()..]).starts_with(':') => rule(p, first_offset)?,
            "public" | "private" | "protected" => _ = p.take(keyword.len()),
            "lexer" | "parser" | "grammar" => {
                header.kind = Some(keyword);
                p.eat_any(&["lexer", "parser"]);
                p.expect("grammar")?;
                p.word("the grammar's name")?;
                p.expect(";")?;
            }
            "import" => imports(p, &mut header)?,
            "mode" => {
                p.take(keyword.len());
                let (name, _) = p.word("the mode's name")?;
                p.dialect.mode = p.dialect.modes.insert_full(name, true).0;
                p.expect(";")?;
            }
            "options" if purpose == Purpose::Imported => _ = options(p)?,
            "options" => grammar_options(p, &mut header)?,
            "tokens" => tokens(p)?,
            "channels" => _ = names_in_braces(p, keyword)?,
            "catch" | "finally" => {
                p.take(keyword.len());
                while p.rest.starts_with(['[', '{']) {
                    p.take(lexing::code(p.rest)?);
                }
            }
            _ => rule(p, first_offset)?,
        }
    }
    Ok(header)
}

/// `import A, B = C;`
fn imports<'a>(p: &mut Parser<'a, Antlr<'a>>, header: &mut Header<'a>) -> Parsed<'a, ()> {
    p.expect("import")?;
    loop {
        let label = p.word("a grammar's name")?;
        header.imports.push(if p.eat("=") { p.word("a grammar's name")? } else { label });
        if !p.eat(",") {
            return p.expect(";");
        }
    }
}

/// `@header { … }` or `@lexer::members { … }`. The lexer's members may replace its whole work.
fn named_action<'a>(p: &mut Parser<'a, Antlr<'a>>, kind: Option<&str>) -> Parsed<'a, ()> {
    p.expect("@")?;
    let (mut scope, mut name) = (kind, p.word("the action's name")?.0);
    if p.eat("::") {
        (scope, name) = (Some(name), p.word("the action's name")?.0);
    }
    if !p.rest.starts_with('{') {
        return Err(p.expected("`{`"));
    }
    let code = p.take(lexing::code(p.rest)?).to_lowercase();
    let makes_tokens = ["nexttoken", "emit"].iter().any(|method| code.contains(method));
    if (scope, name) == (Some("lexer"), "members") && makes_tokens {
        p.dialect.leave_out_lexer_code(&mut p.tree);
    }
    Ok(())
}

/// `options { name = value; … }`, as each name with the last word of its value.
fn options<'a>(p: &mut Parser<'a, Antlr<'a>>) -> Parsed<'a, Vec<(&'a str, (&'a str, Span))>> {
    p.expect("options")?;
    p.expect("{")?;
    let mut options = Vec::new();
    while !p.eat("}") {
        let (name, _) = p.word("an option, or `}`")?;
        p.expect("=")?;
        let start = p.offset();
        let mut value = match p.rest.as_bytes() {
            [b'{', ..] => p.take(lexing::code(p.rest)?),
            [b'\'', ..] => p.take(lexing::delimited(p.rest, b'\'')?).trim_matches('\''),
            _ => p.word("a value")?.0,
        };
        while p.eat(".") {
            value = p.word("a name")?.0;
        }
        if name == "caseInsensitive" && !matches!(value, "true" | "false") {
            return Err(Problem::new("this option is `true` or `false`").at(value));
        }
        options.push((name, (value.rsplit('/').next().unwrap_or(value), p.since(start))));
        p.expect(";")?;
    }
    Ok(options)
}

fn grammar_options<'a>(p: &mut Parser<'a, Antlr<'a>>, header: &mut Header<'a>) -> Parsed<'a, ()> {
    for (name, value) in options(p)? {
        match (name, header.kind) {
            ("tokenVocab", _) => header.vocabulary = Some(value),
            ("caseInsensitive", Some("parser")) => {}
            ("caseInsensitive", _) => p.dialect.is_caseless = value.0 == "true",
            ("superClass", Some("lexer")) => p.dialect.leave_out_lexer_code(&mut p.tree),
            _ => {}
        }
    }
    Ok(())
}

fn names_in_braces<'a>(
    p: &mut Parser<'a, Antlr<'a>>,
    keyword: &str,
) -> Parsed<'a, Vec<(&'a str, Span)>> {
    p.expect(keyword)?;
    p.expect("{")?;
    let mut names = Vec::new();
    while !p.eat("}") {
        names.push(p.word("a name, or `}`")?);
        p.eat_any(&[",", ";"]);
    }
    Ok(names)
}

fn tokens<'a>(p: &mut Parser<'a, Antlr<'a>>) -> Parsed<'a, ()> {
    for (name, span) in names_in_braces(p, "tokens")? {
        let token = p.tree.intern(name);
        p.tree.lexicon.vocabulary.push(Item::Name(token, span));
    }
    Ok(())
}

/// `first_offset` is where its file starts.
fn rule<'a>(p: &mut Parser<'a, Antlr<'a>>, first_offset: usize) -> Parsed<'a, ()> {
    let is_fragment = word(p.rest) == "fragment" && p.eat("fragment");
    let (written, span) = p.word("the rule's name")?;
    let (name, mut own_options) = (p.tree.intern(written), None);
    p.rule = Some(name);
    while !p.eat(":") {
        match (p.rest.as_bytes(), word(p.rest)) {
            ([b'[', ..], _) => _ = p.take(lexing::code(p.rest)?),
            ([b'@', ..], _) => {
                named_action(p, None)?;
                p.leave_out("its actions");
            }
            (_, "options") => own_options = Some(options(p)?),
            (_, keyword @ ("returns" | "locals")) => _ = p.take(keyword.len()),
            (_, "throws") => {
                while p.eat_any(&["throws", ",", "."]) {
                    p.word("an exception")?;
                }
            }
            _ => return Err(p.expected("`:`")),
        }
    }
    let first = *p.dialect.definitions.entry(name).or_insert(span);
    let is_replaced = first.start() < first_offset;
    if is_token(written) {
        let option = own_options.iter().flatten().rfind(|it| it.0 == "caseInsensitive");
        let (is_caseless, has_options) = (option.map(|it| it.1.0 == "true"), own_options.is_some());
        let rule =
            lexer_rules::Head { name, span, is_fragment, is_caseless, has_options, is_replaced };
        if first != span && !is_replaced {
            return Err(Problem::new(format!("{} is defined again", ticked(written))).at(written));
        }
        lexer_rules::read(p, rule)?;
    } else if is_replaced {
        p.alternatives()?;
    } else {
        p.define_once((name, span))?;
    }
    p.expect(";")
}

/// Adds the tokens that only the parser's rules name. If `needs_aliases`, ANTLR makes up none.
fn complete_lexicon(tree: &mut Tree, needs_aliases: bool) {
    let (end, mut used) = (tree.intern("EOF"), Vec::new());
    tree.visit(|item| match *item {
        Item::Name(name, _) if name == end || !is_token(tree.name(name)) => {}
        _ => used.extend(item.text().map(|_| item.clone())),
    });
    let name = |item: &Item| if let Item::Name(name, _) = *item { Some(name) } else { None };
    let is_alias = |text: Name| tree.lexicon.aliases.contains_key(&text);
    let stray = used.iter().find(|it| name(it).is_none() && !it.text().is_some_and(is_alias));
    if let Some(stray) = stray.filter(|_| needs_aliases) {
        let problem = Problem::new("no rule of the lexer is just this literal, as ANTLR demands");
        tree.warn(None, problem.at(tree.at(stray.span())).help("it is read as one more token"));
    }
    let lexicon = &mut tree.lexicon;
    lexicon.vocabulary.extend(used);
    lexicon.declared.extend(lexicon.vocabulary.iter().filter_map(name).chain([end]));
    lexicon.end = Some(end);
}

/// Makes each undefined rule of the parser an error for a start that reaches it.
fn refuse_undefined(tree: &mut Tree) {
    for (name, span) in tree.undefined() {
        let message = format!("{} has no rule", ticked(tree.name(name)));
        let help = "define it, or put the grammar that it is imported from beside this one";
        tree.define(
            name,
            span,
            vec![Sequence::of(Item::new(Shape::Fault { message, help }, span))],
        );
        tree.doubts += 1;
    }
}
