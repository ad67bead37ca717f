//! Among the notations that a file may be in, the one to read it as.

use super::detect::Candidates;
use super::doubts::LAST_RESORT;
use super::fingerprint::Fingerprint;
use super::foreign;
use super::lexing::Parsed;
use crate::budget::Budget;
use crate::format::diagnostic::Problem;
use crate::game::listed;
use crate::import::syntax::Syntax;
use crate::import::tree::{Item, Shape, Span, Tree};

/// What is kept of a reading, since only one tree is held at a time.
struct Reading {
    syntax: Syntax,
    /// What it leaves unexplained: undefined names, terminals without quotes, the reader's doubts.
    score: usize,
    bare_terminals: usize,
    has_terminals: bool,
    fingerprint: Fingerprint,
}

/// Takes the reading that leaves the least unexplained, and warns if another one differs.
pub(super) fn best_reading<'a>(
    text: &'a str,
    candidates: &Candidates,
    read_as: impl Fn(Syntax) -> Parsed<'a, Tree<'a>>,
    budget: &Budget,
) -> Parsed<'a, (Syntax, Tree<'a>)> {
    let (mut readings, mut failures) = (Vec::new(), Vec::new());
    for &syntax in &candidates.all {
        Problem::if_cancelled(budget)?;
        let is_dialect_of_earlier = |it: &Reading| it.syntax == Syntax::Lark;
        if syntax == Syntax::Llguidance && readings.iter().any(is_dialect_of_earlier) {
            continue;
        }
        match read_as(syntax) {
            Ok(tree) if candidates.is_decided(syntax, text) => return Ok((syntax, tree)),
            Ok(tree) => readings.push(Reading::of(syntax, &tree)),
            Err(problem) => failures.push((syntax, problem)),
        }
    }
    // Later notations take the signs of plain BNF for operators. Where it has no doubt, one of them
    // is taken only if it explains everything and still finds terminals.
    let plain = readings.iter().position(|it| it.is_plain() && it.score == it.bare_terminals);
    let is_considered = |&index: &usize| {
        plain.is_none_or(|plain| index <= plain)
            || readings[index].score == 0 && readings[index].has_terminals
    };
    let Some(index) =
        (0..readings.len()).filter(is_considered).min_by_key(|&it| readings[it].score)
    else {
        return Err(failure(text, candidates, failures));
    };
    let best = &readings[index];
    let overruled =
        plain.filter(|&plain| plain < index && !best.is_plain()).map(|it| &readings[it]);
    let rivals = readings.iter().filter(|it| it.is_rival_of(best)).chain(overruled);
    let mut tree = read_as(best.syntax)?;
    warn_of_rivals(&mut tree, best, rivals);
    Ok((best.syntax, tree))
}

impl Reading {
    fn of(syntax: Syntax, tree: &Tree) -> Self {
        let Tree { doubts, bare_terminals, .. } = *tree;
        let undefined = tree.undefined().len() + tree.missing.len();
        let is_plain = matches!(syntax, Syntax::Bnf | Syntax::Textbook);
        let bare_terminals = bare_terminals + if is_plain { undefined } else { 0 };
        let score = doubts + bare_terminals + if is_plain { 0 } else { undefined };
        let mut has_terminals = !tree.lexicon.declared.is_empty();
        tree.visit(|item| {
            has_terminals |= matches!(*item, Item::Literal(text, _) if !tree.name(text).is_empty())
                || matches!(item.shape(), Some(Shape::Class(_)));
        });
        Reading { syntax, score, bare_terminals, has_terminals, fingerprint: Fingerprint::of(tree) }
    }

    fn is_plain(&self) -> bool {
        matches!(self.syntax, Syntax::Bnf | Syntax::Textbook)
    }

    /// Almost any file is BNF if its signs may be terminals. That makes no rival of a reading
    /// that explains all of them. Nor does one that takes a textbook's `aSb` for a name.
    fn is_rival_of(&self, best: &Reading) -> bool {
        let is_far_fetched = best.score == 0 && self.bare_terminals > 0
            || best.syntax == Syntax::Textbook && self.score > 0;
        self.score < LAST_RESORT && !is_far_fetched && !(self.is_plain() && best.is_plain())
    }
}

fn warn_of_rivals<'r>(
    tree: &mut Tree,
    best: &Reading,
    readings: impl Iterator<Item = &'r Reading>,
) {
    let (mut rivals, mut place) = (Vec::<&Reading>::new(), Span::NONE);
    for rival in readings {
        let is_new =
            rivals.iter().all(|it| it.fingerprint.difference(&rival.fingerprint).is_some());
        if let Some(span) = best.fingerprint.difference(&rival.fingerprint).filter(|_| is_new) {
            place = if rivals.is_empty() { span } else { place };
            rivals.push(rival);
        }
    }
    if !rivals.is_empty() {
        let names = listed(rivals.iter().map(|it| it.syntax.to_string()), usize::MAX, "or", "");
        let message = format!("read as {}; as {names} the file is another grammar", best.syntax);
        let options =
            [vec![best], rivals].concat().into_iter().map(|it| it.syntax.keyword().to_owned());
        let help =
            format!("say which is meant: --syntax {}", listed(options, usize::MAX, "or", ""));
        tree.warnings.insert(0, (None, Problem::new(message).at(tree.at(place)).help(help)));
    }
}

/// The problem to report where no notation reads the file.
fn failure<'a>(
    text: &'a str,
    candidates: &Candidates,
    mut failures: Vec<(Syntax, Problem<'a>)>,
) -> Problem<'a> {
    let mut stops = failures.iter().filter_map(|(_, problem)| problem.place);
    if let Some(stop) = stops.find(|stop| !candidates.is_named && foreign::is_peg(text, stop)) {
        return foreign::peg(stop);
    }
    let (syntax, problem) = failures.swap_remove(furthest(&failures));
    problem.note(format!("the file is read as {syntax}; --syntax chooses another notation"))
}

/// The index of the reader that got furthest. BNF stops at every operator, so there it gives way.
fn furthest(failures: &[(Syntax, Problem)]) -> usize {
    let rank = |index: &usize| {
        let (syntax, problem) = &failures[*index];
        let is_at_operator =
            problem.place.is_some_and(|it| it.starts_with(['(', '[', '{', '*', '+', '?']));
        let preference = match syntax {
            Syntax::Bnf | Syntax::Textbook if is_at_operator => 0,
            Syntax::Bnf => 2,
            _ => 1,
        };
        (problem.place.map(str::as_ptr), preference)
    };
    (0..failures.len()).rev().max_by_key(rank).unwrap_or_default()
}
