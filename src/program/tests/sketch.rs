//! Random programs, as trees that can be printed.

use fastrand::Rng;

pub(crate) type Range = (i64, i64);

pub(crate) const SMALL: Range = (-1, 2);
/// Each function's name, and whether it takes and returns a number.
pub(crate) const FUNCTIONS: [(&str, bool); 3] = [("main", false), ("f", true), ("h", false)];

#[derive(Debug)]
pub(crate) enum Term {
    Number(i64),
    Name(String),
    Cell(Box<Term>),
    Prefix(char, Box<Term>),
    Infix(Box<Term>, &'static str, Box<Term>),
}

/// The statements of a block are indexes into [`Sketch::statements`].
#[derive(Debug)]
pub(crate) enum Deed {
    /// It declares the name if it has a range.
    Set(Term, Option<Range>, Term),
    Call(Option<(Term, Option<Range>)>, usize, Option<Term>),
    If(Term, Vec<usize>, Vec<usize>),
    While(Term, Vec<usize>),
    Return(Option<Term>),
    Emit(char),
    Assert(Term),
    Assume(Term),
    /// True for prover.
    Blocks(bool, Vec<Vec<usize>>),
    Pick(bool, String, Range, Option<Term>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Language {
    Any,
    Alternating,
    NoTwoBs,
}

/// Its globals are the number `g`, the boolean `on`, and the two numbers of `row`.
pub(crate) struct Sketch {
    pub(crate) statements: Vec<Deed>,
    pub(crate) bodies: Vec<Vec<usize>>,
    pub(crate) language: Language,
    rng: Rng,
    /// The numbers in scope.
    names: Vec<String>,
}

impl Sketch {
    pub(crate) fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let language = [Language::Any, Language::Alternating, Language::NoTwoBs][rng.usize(..3)];
        let (statements, bodies, names) = Default::default();
        let mut sketch = Sketch { statements, bodies, language, rng, names };
        for (function, (_, has_number)) in FUNCTIONS.into_iter().enumerate() {
            sketch.names =
                ["g"].into_iter().chain(has_number.then_some("n")).map(From::from).collect();
            let mut body = sketch.block(function, 0);
            if has_number && sketch.rng.u8(..8) > 0 {
                let result = sketch.number(1);
                body.push(sketch.add(Deed::Return(Some(result))));
            }
            sketch.bodies.push(body);
        }
        sketch
    }

    fn pick<T: Clone>(&mut self, among: &[T]) -> T {
        among[self.rng.usize(..among.len())].clone()
    }

    fn infix(
        &mut self,
        operators: &[&'static str],
        mut operand: impl FnMut(&mut Self) -> Term,
    ) -> Term {
        Term::Infix(operand(self).into(), self.pick(operators), operand(self).into())
    }

    /// Mostly within [`SMALL`].
    fn number(&mut self, depth: u8) -> Term {
        match self.rng.u8(..if depth == 0 { 20 } else { 32 }) {
            0..5 => Term::Number(self.rng.i64(0..=2)),
            5..17 => Term::Name(self.pick(&self.names.clone())),
            17..20 => Term::Cell(Term::Number(self.rng.i64(0..2)).into()),
            20 => Term::Cell(self.number(0).into()),
            21 => Term::Prefix('-', self.number(depth - 1).into()),
            22..24 => self.infix(&["+", "-", "*", "/", "%"], |it| it.number(depth - 1)),
            _ => {
                let inner = self.infix(&["+", "-", "*"], |it| it.number(depth - 1));
                Term::Infix(inner.into(), "%", Term::Number(3).into())
            }
        }
    }

    fn test(&mut self, depth: u8) -> Term {
        match self.rng.u8(..if depth == 0 { 6 } else { 10 }) {
            0 => Term::Name("on".to_owned()),
            1..6 => self.infix(&["==", "!=", "!=", "<", "<=", ">", ">="], |it| it.number(depth)),
            6 => Term::Prefix('!', self.test(depth - 1).into()),
            _ => self.infix(&["||", "||", "&&", "=="], |it| it.test(depth - 1)),
        }
    }

    fn add(&mut self, deed: Deed) -> usize {
        self.statements.push(deed);
        self.statements.len() - 1
    }

    fn block(&mut self, function: usize, depth: usize) -> Vec<usize> {
        let (outer, count) = (self.names.len(), self.rng.usize(0..3) + 3 * usize::from(depth == 0));
        let block = (0..count).map(|_| self.deed(function, depth)).collect();
        self.names.truncate(outer);
        block
    }

    /// Where a number goes: a variable, a cell, or a new local.
    fn target(&mut self) -> (Term, Option<Range>) {
        match self.rng.u8(..4) {
            0 => (
                Term::Cell(Term::Infix(self.number(0).into(), "%", Term::Number(2).into()).into()),
                None,
            ),
            1 => (Term::Name(self.declare()), Some(SMALL)),
            _ => (Term::Name(self.pick(&self.names.clone())), None),
        }
    }

    fn declare(&mut self) -> String {
        self.names.push(format!("v{}", self.names.len()));
        self.names[self.names.len() - 1].clone()
    }

    fn deed(&mut self, function: usize, depth: usize) -> usize {
        let (is_provers, inner) = (self.rng.bool(), |it: &mut Self| it.block(function, depth + 1));
        let deed = match self.rng.u8(..if depth < 2 { 30 } else { 21 }) {
            0..4 => {
                let (value, (target, range)) = (self.number(1), self.target());
                Deed::Set(target, range, value)
            }
            4 => Deed::Set(Term::Name("on".to_owned()), None, self.test(1)),
            5..8 => Deed::Emit(self.pick(&['a', 'b'])),
            8..10 => Deed::Assert(self.infix(&["||"], |it| it.test(1))),
            10 => Deed::Assume(self.infix(&["||"], |it| it.test(1))),
            11..15 => {
                // Recursion is rarer than calls further down.
                let callee = if self.rng.u8(..4) == 0 {
                    self.rng.usize(..3)
                } else {
                    self.rng.usize(function.min(1) + 1..3)
                };
                let argument = FUNCTIONS[callee].1.then(|| self.number(1));
                let keeps_result = argument.is_some() && self.rng.u8(..4) > 0;
                match callee <= function && depth == 0 {
                    true => Deed::Emit('a'),
                    false => Deed::Call(keeps_result.then(|| self.target()), callee, argument),
                }
            }
            15..20 => {
                let (name, range) = (self.declare(), self.pick(&[SMALL, (0, 1), (0, 2), (0, 2)]));
                Deed::Pick(is_provers, name, range, self.rng.bool().then(|| self.test(0)))
            }
            20 if depth > 0 => Deed::Return(FUNCTIONS[function].1.then(|| self.number(1))),
            20 => Deed::Emit('b'),
            21..25 => {
                Deed::Blocks(is_provers, (0..self.rng.u8(1..4)).map(|_| inner(self)).collect())
            }
            25..29 => Deed::If(self.test(1), inner(self), inner(self)),
            _ => Deed::While(self.test(1), inner(self)),
        };
        self.add(deed)
    }

    pub(crate) fn text(&self) -> String {
        let mut text =
            "var g: -1..=2 = 1;\nvar on: bool = false;\nvar row: [-1..=2; 2] = [0, 2];\n"
                .to_owned();
        text += match self.language {
            Language::Any => "",
            Language::Alternating => "language \"(a b)* a?\";\n",
            Language::NoTwoBs => "avoid \".* b b .*\";\n",
        };
        for ((name, has_number), body) in FUNCTIONS.into_iter().zip(&self.bodies) {
            let signature = if has_number { "(n: -1..=2) -> -1..=2" } else { "()" };
            text += &format!("fn {name}{signature} {}\n", self.braced(body));
        }
        text
    }

    fn braced(&self, block: &[usize]) -> String {
        let lines = block.iter().map(|&at| self.printed(&self.statements[at]) + "\n");
        format!("{{\n{}}}", String::from_iter(lines))
    }

    fn printed(&self, deed: &Deed) -> String {
        let player = |is_provers| if is_provers { "prover" } else { "refuter" };
        let maybe = |term: &Option<Term>| term.as_ref().map_or(String::new(), |it| it.text(0));
        let into = |target: &Term, range: &Option<Range>| match range {
            Some((low, high)) => format!("let {}: {low}..={high} = ", target.text(0)),
            None => format!("{} = ", target.text(0)),
        };
        match deed {
            Deed::Set(target, range, value) => format!("{}{};", into(target, range), value.text(0)),
            Deed::Call(target, callee, argument) => {
                let target = target.as_ref().map_or(String::new(), |(it, range)| into(it, range));
                format!("{target}{}({});", FUNCTIONS[*callee].0, maybe(argument))
            }
            Deed::If(test, then, otherwise) => match otherwise[..] {
                [only] if matches!(self.statements[only], Deed::If(..)) => {
                    format!(
                        "if {} {} else {}",
                        test.text(0),
                        self.braced(then),
                        self.printed(&self.statements[only])
                    )
                }
                _ => format!(
                    "if {} {} else {}",
                    test.text(0),
                    self.braced(then),
                    self.braced(otherwise)
                ),
            },
            Deed::While(test, body) => format!("while {} {}", test.text(0), self.braced(body)),
            Deed::Return(value) => format!("return {};", maybe(value)),
            Deed::Emit(event) => format!("emit {event};"),
            Deed::Assert(test) => format!("assert {};", test.text(0)),
            Deed::Assume(test) => format!("assume {};", test.text(0)),
            Deed::Blocks(is_provers, blocks) => {
                let blocks: Vec<_> = blocks.iter().map(|block| self.braced(block)).collect();
                format!("{} {}", player(*is_provers), blocks.join(" or "))
            }
            Deed::Pick(is_provers, name, (low, high), test) => {
                let keyword = if test.is_some() { " where " } else { "" };
                format!("{} {name}: {low}..={high}{keyword}{};", player(*is_provers), maybe(test))
            }
        }
    }
}

impl Term {
    /// With only the brackets that an operand of this precedence needs.
    fn text(&self, least: usize) -> String {
        match self {
            Term::Number(number) => number.to_string(),
            Term::Name(name) => name.clone(),
            Term::Cell(index) => format!("row[{}]", index.text(0)),
            Term::Prefix(sign, operand) => format!("{sign}{}", operand.text(5)),
            Term::Infix(left, operator, right) => {
                let own = match *operator {
                    "||" => 0,
                    "&&" => 1,
                    "+" | "-" => 3,
                    "*" | "/" | "%" => 4,
                    _ => 2,
                };
                let text = format!("{} {operator} {}", left.text(own), right.text(own + 1));
                if own < least { format!("({text})") } else { text }
            }
        }
    }
}
