//! Backus-Naur form, in the dialects that people write.

mod lexer;

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use self::lexer::{ARROWS, Kind, Lexer, Token};
use super::document::{Document, Item, Productions};
use crate::format::diagnostic::{Mention, Problem, Report, ticked};
use crate::format::suggest;

/// A name and the tokens after its arrow, over however many lines.
struct Rule<'a> {
    name: Token<'a>,
    body: Vec<Token<'a>>,
}

pub(super) fn read<'a>(text: &'a str, report: &mut Report) -> Result<Document<'a>, Problem<'a>> {
    let mut lexer = Lexer::default();
    let mut rules = rules(text, &mut lexer, report)?;
    if let Some((opening, _)) = lexer.comment {
        return Err(Problem::new("this comment is never closed").at(opening));
    }
    if rules.is_empty() {
        return Err(not_bnf(text));
    }
    drop_terminators(&mut rules, report);
    let defined = rules.iter().map(|rule| (name(&rule.name), rule.name.kind)).collect();
    let mut symbols =
        Symbols { defined, undefined: Vec::new(), empty: Vec::new(), ebnf: Vec::new() };
    let mut productions = Productions::default();
    for rule in &rules {
        let alternatives = productions.rules_mut(&name(&rule.name));
        for alternative in rule.body.split(|token| token.written == "|") {
            let items = alternative.iter().filter_map(|token| symbols.item(token));
            alternatives.push(items.collect());
        }
    }
    symbols.report(lexer.has_quotes, report);
    Ok(Document::Grammar(productions))
}

fn not_bnf(place: &str) -> Problem<'_> {
    Problem::new("expected a rule, such as `<name> ::= …`")
        .at(place)
        .help("cfgame imports BNF, JFLAP's XML, and .mata files, which start with `@NFA`")
}

/// The first rule settles which arrow the file uses; the others may be terminals in it.
fn rules<'a>(
    text: &'a str,
    lexer: &mut Lexer<'a>,
    report: &mut Report,
) -> Result<Vec<Rule<'a>>, Problem<'a>> {
    let (mut rules, mut arrow) = (Vec::<Rule>::new(), None);
    for line in text.lines() {
        let tokens = lexer.line(line)?;
        if let (None, [_, second, ..]) = (arrow, &tokens[..]) {
            arrow = ARROWS.into_iter().find(|&arrow| arrow == second.written);
        }
        for part in split_after_semicolons(&tokens, arrow) {
            if let Some(name) = defined_by(part, arrow) {
                rules.push(Rule { name, body: part[2..].to_vec() });
            } else if let Some(first) = part.first() {
                let rule = rules.last_mut().ok_or_else(|| not_bnf(first.written))?;
                check_continuation(rule, part, arrow, report);
                rule.body.extend(part);
            }
        }
    }
    for stray in rules.iter().flat_map(|rule| &rule.body).filter(|token| token.written == "::=") {
        report.error(|| stray_arrow(stray));
    }
    Ok(rules)
}

/// A line that no `|` joins to the rule before it may be a rule gone wrong.
fn check_continuation(rule: &Rule, line: &[Token], arrow: Option<&str>, report: &mut Report) {
    let is_open = rule.body.last().is_none_or(|last| last.written == "|");
    if is_open || matches!(line[0].written, "|" | ";") {
        return;
    }
    // The other arrows may be terminals elsewhere; a stray `::=` is reported wherever it stands.
    match line.iter().find(|token| Some(token.written) == arrow && token.written != "::=") {
        Some(stray) => report.error(|| stray_arrow(stray)),
        None => report.warn(|| {
            let message = format!("this line continues the rule of {}", ticked(rule.name.name));
            Problem::new(message).at(line[0].written).help("an alternative starts with `|`")
        }),
    }
}

fn stray_arrow<'a>(arrow: &Token<'a>) -> Problem<'a> {
    Problem::new(format!("`{}` stands in the middle of a rule", arrow.written))
        .at(arrow.written)
        .help("a context-free rule starts a line, with one name on its left")
}

fn defined_by<'a>(tokens: &[Token<'a>], arrow: Option<&str>) -> Option<Token<'a>> {
    let [name, second, ..] = tokens else { return None };
    (matches!(name.kind, Kind::Angled | Kind::Word) && Some(second.written) == arrow)
        .then_some(*name)
}

/// Cuts a line wherever a rule follows a `;`.
fn split_after_semicolons<'t, 'a>(
    line: &'t [Token<'a>],
    arrow: Option<&str>,
) -> Vec<&'t [Token<'a>]> {
    let starts_rule =
        |&at: &usize| line[at - 1].written == ";" && defined_by(&line[at..], arrow).is_some();
    let cuts: Vec<_> =
        [0].into_iter().chain((2..line.len()).filter(starts_rule)).chain([line.len()]).collect();
    cuts.windows(2).map(|cut| &line[cut[0]..cut[1]]).collect()
}

fn drop_terminators(rules: &mut [Rule], report: &mut Report) {
    let ends = rules.iter_mut().filter_map(|rule| rule.body.pop_if(|last| last.written == ";"));
    let ends: Vec<_> = ends.collect();
    if let Some(first) = ends.first().filter(|_| ends.len() < rules.len()) {
        let problem = Problem::new("only some rules end in `;`; it is read as the end of a rule");
        report.warn(|| problem.at(first.written).help("the terminal is written \";\""));
    }
}

/// A name with each run of blanks as one space.
fn name<'a>(token: &Token<'a>) -> Cow<'a, str> {
    if token.kind == Kind::Angled && token.name.contains(char::is_whitespace) {
        return token.name.split_whitespace().collect::<Vec<_>>().join(" ").into();
    }
    token.name.into()
}

fn looks_like_ebnf(sign: &str) -> bool {
    sign.contains(['*', '+', '?', '(', '[', '{', '#', '…']) || sign.contains("..") || sign == ","
}

/// Tells what each token is, and notes where that is a guess.
struct Symbols<'a> {
    defined: FxHashMap<Cow<'a, str>, Kind>,
    undefined: Vec<Token<'a>>,
    empty: Vec<Mention<'a>>,
    ebnf: Vec<Mention<'a>>,
}

impl<'a> Symbols<'a> {
    fn item(&mut self, token: &Token<'a>) -> Option<Item> {
        let (name, mention) = (name(token), (token.name, token.written));
        match (token.kind, self.defined.get(&name)) {
            (Kind::Quoted, _) if name.is_empty() => return None,
            (Kind::Quoted, _) => {}
            // Where non-terminals have brackets, a bare word is a terminal whatever it is called.
            (Kind::Angled, Some(_)) | (Kind::Word, Some(Kind::Word)) => {
                return Some(Item::NonTerminal(name.into_owned()));
            }
            (_, None) if matches!(&*name, "ε" | "λ" | "ϵ") => return None,
            (_, None)
                if matches!(&*name.to_lowercase(), "empty" | "epsilon" | "eps" | "lambda") =>
            {
                self.empty.push(mention);
                return None;
            }
            (Kind::Angled | Kind::Word, _) => self.undefined.push(*token),
            (Kind::Sign, _) if looks_like_ebnf(&name) => self.ebnf.push(mention),
            (Kind::Sign, _) => {}
        }
        Some(Item::Letter(name.into_owned()))
    }

    fn report(self, has_quotes: bool, report: &mut Report) {
        let has_bare_names = self.defined.values().any(|&kind| kind == Kind::Word);
        let is_doubtful =
            |token: &&Token| token.kind == Kind::Angled || has_bare_names || has_quotes;
        let undefined = self.undefined.iter().filter(is_doubtful);
        let undefined: Vec<_> = undefined.map(|token| (token.name, token.written)).collect();
        let help = |first: &str| {
            let is_symbol =
                |part: &str| self.defined.contains_key(part) || part.chars().count() == 1;
            let hides_a_name =
                first.chars().any(|c| self.defined.contains_key(c.to_string().as_str()));
            let mut names: Vec<_> = self.defined.keys().map(|name| &**name).collect();
            names.sort_unstable();
            (suggest::spaced(first, is_symbol).filter(|_| hides_a_name))
                .map(|spaced| format!("spaces separate symbols: write `{spaced}`"))
                .or_else(|| suggest::did_you_mean(first, names))
        };
        report.warn_of(
            &undefined,
            |names| format!("never defined, so read as terminals: {names}"),
            help,
        );
        let quote = |first: &str| Some(format!("the terminal is written \"{first}\""));
        report.warn_of(&self.empty, |names| format!("read as the empty word: {names}"), quote);
        match self.ebnf.first() {
            // Whoever quotes terminals means an operator by a bare sign.
            Some(&(sign, place)) if has_quotes => report.error(|| {
                Problem::new(format!(
                    "{} is an operator of EBNF, and this reads plain BNF",
                    ticked(sign)
                ))
                .at(place)
                .help("write groups, options and repetitions as rules; a terminal stands in quotes")
            }),
            _ => report.warn_of(
                &self.ebnf,
                |names| format!("read as terminals, not as operators of EBNF: {names}"),
                |_| None,
            ),
        }
    }
}
