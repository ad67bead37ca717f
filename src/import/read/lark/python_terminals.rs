//! What a terminal of Lark matches.
//!
//! Lark pastes the parts of a terminal into one regex of Python's, which takes the first choice
//! that fits. The texts depend on how it does so: it sorts choices by their widths, and puts no
//! brackets around a regex, so `/a|b/ "c"` matches `a`. The same string is built here.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::items::{evaluated, is_regex, regex_parts};
use super::statements::Definition;
use crate::format::diagnostic::ticked;
use crate::format::limits::{NESTING, REGEX_STATES};
use crate::import::read::regex::{self, Flavour};
use crate::import::tree::{Item, Name, Pattern, Sequence, Shape, Span, Tree};

#[derive(Clone)]
struct Part {
    regex: String,
    /// The length of its literal or its regex without flags, which breaks a tie between choices.
    length: usize,
}

/// The error is a message and its place.
type Composed<T = Part> = Result<T, (String, Span)>;

pub(super) struct Composer<'t, 'a> {
    tree: &'t Tree<'a>,
    terminals: FxHashMap<Name, &'t Definition>,
    /// `None` while the terminal is being composed.
    composed: FxHashMap<Name, Option<Composed>>,
    depth: usize,
}

impl Part {
    fn of(regex: String) -> Self {
        Part { length: regex.chars().count(), regex }
    }

    fn literal(text: &str) -> Self {
        let is_special = |c: char| "()[]{}?*+-|^$\\.&~# \t\n\r\x0b\x0c".contains(c);
        let escaped =
            text.chars().flat_map(|c| is_special(c).then_some('\\').into_iter().chain([c]));
        Part { regex: escaped.collect(), length: text.chars().count() }
    }

    fn with_flags(self, flags: &str) -> Self {
        let regex = flags.chars().fold(self.regex, |regex, flag| format!("(?{flag}:{regex})"));
        Part { regex, ..self }
    }

    fn parsed(&self, span: Span) -> Composed<Pattern> {
        let fault = |what| (format!("cfgame cannot follow this regex, which has {what}"), span);
        REGEX_STATES.check(self.regex.len()).map_err(|excess| fault(excess.to_string()))?;
        regex::parse(&self.regex, Flavour::Python).map_err(fault)
    }
}

impl<'t, 'a> Composer<'t, 'a> {
    pub(super) fn new(tree: &'t Tree<'a>, terminals: &'t [Definition]) -> Self {
        let terminals = terminals.iter().map(|it| (it.name, it)).collect();
        Composer { tree, terminals, composed: FxHashMap::default(), depth: 0 }
    }

    pub(super) fn pattern(&mut self, alternatives: &[Sequence], span: Span) -> Pattern {
        let pattern = self.choice(alternatives).and_then(|part| part.parsed(span));
        pattern.unwrap_or_else(|(message, span)| Pattern::Fault(message, span))
    }

    fn choice(&mut self, alternatives: &[Sequence]) -> Composed {
        if let [only] = alternatives {
            return self.sequence(only);
        }
        let mut ranked = Vec::new();
        for alternative in alternatives {
            let part = self.sequence(alternative)?;
            let (shortest, longest) = part.parsed(alternative.span)?.widths();
            ranked.push((Reverse((longest, shortest, part.length)), part.regex));
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        let regexes: Vec<_> = ranked.into_iter().map(|(_, regex)| regex).collect();
        Ok(Part::of(format!("(?:{})", regexes.join("|"))))
    }

    fn sequence(&mut self, sequence: &Sequence) -> Composed {
        let too_large = |excess| (format!("this terminal needs {excess}"), sequence.span);
        NESTING.check(self.depth).map_err(too_large)?;
        self.depth += 1;
        let parts: Composed<Vec<_>> = sequence.items.iter().map(|item| self.item(item)).collect();
        self.depth -= 1;
        let mut parts = parts?;
        REGEX_STATES.check(parts.iter().map(|it| it.regex.len()).sum()).map_err(too_large)?;
        Ok(match parts.len() {
            1 => parts.remove(0),
            _ => Part::of(parts.into_iter().map(|part| part.regex).collect()),
        })
    }

    fn item(&mut self, item: &Item) -> Composed {
        let tree = self.tree;
        Ok(match (item, item.shape()) {
            (&Item::Name(name, span), _) if is_regex(tree.name(name)) => {
                let (regex, flags) = regex_parts(tree.name(name));
                let regex = evaluated(regex).map_err(|problem| (problem.in_one_line(), span))?;
                Part::of(regex).with_flags(flags)
            }
            (&Item::Name(name, span), _) => self.terminal(name, span)?,
            (&Item::Literal(text, _), _) => Part::literal(tree.name(text)),
            (_, Some(&Shape::Caseless(text))) => Part::literal(tree.name(text)).with_flags("i"),
            (_, Some(Shape::Class(class))) => {
                let range = class.ranges()[0];
                let [first, last] =
                    [range.start(), range.end()].map(|c| Part::literal(&c.to_string()).regex);
                Part::of(format!("[{first}-{last}]"))
            }
            (_, Some(Shape::Group(alternatives))) => self.choice(alternatives)?,
            (_, Some(&Shape::Repeat { ref item, least, most })) => {
                let operator = match (least, most) {
                    (0, None) => "*".to_owned(),
                    (_, None) => "+".to_owned(),
                    (0, Some(1)) => "?".to_owned(),
                    (_, Some(most)) if most == least => format!("{{{most}}}"),
                    (_, Some(most)) => format!("{{{least},{most}}}"),
                };
                Part::of(format!("(?:{}){operator}", self.item(item)?.regex))
            }
            (_, Some(Shape::Fault { message, .. })) => return Err((message.clone(), item.span())),
            _ => unreachable!("Lark has no other items"),
        })
    }

    fn terminal(&mut self, name: Name, span: Span) -> Composed {
        let fault = |what: &str| Err((format!("{} {what}", ticked(self.tree.name(name))), span));
        match (self.composed.get(&name), self.terminals.get(&name).copied()) {
            (Some(Some(composed)), _) => composed.clone(),
            (Some(None), _) => fault("stands in itself, which only a rule may do"),
            (None, None) => fault("stands in a terminal, and is not defined as one"),
            (None, Some(definition)) => {
                self.composed.insert(name, None);
                let composed = self.choice(&definition.alternatives);
                self.composed.insert(name, Some(composed.clone()));
                composed
            }
        }
    }
}
