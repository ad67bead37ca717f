//! A checked program: names resolved, and statements as a flat list of instructions.

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::monitor::Monitor;
use super::syntax::{Item, Language, Operator, Span};
use super::value::{Setting, Type, Value, Variable};
use super::world::Field;
use crate::format::diagnostic::clip;
use crate::format::source::Source;
use crate::game::spelling::printable;
use crate::game::{Letter, Names, Player, id_type};

id_type!(
    /// An index into [`Program::code`].
    Pc
);
id_type!(
    /// A `refuter` or `prover` statement, numbered in source order.
    ChoiceId
);

#[derive(Debug, Default)]
pub(crate) struct Program {
    pub(crate) source: Source,
    pub(crate) items: Vec<Item>,
    pub(crate) settings: Vec<Setting>,
    pub(crate) constants: Vec<Constant>,
    pub(crate) globals: Vec<Global>,
    /// The parameters and locals of all functions.
    pub(crate) locals: Vec<Local>,
    /// In source order.
    pub(crate) functions: Vec<Function>,
    pub(crate) main: usize,
    pub(crate) choices: Vec<ChoiceSite>,
    pub(crate) code: Vec<Instruction>,
    /// The names that are emitted, and then those that only the language reads.
    pub(crate) events: Names,
    pub(crate) monitor: Option<Monitor>,
    /// The globals and the language's state before `main` runs.
    pub(crate) initial: Vec<u64>,
}

#[derive(Debug)]
pub(crate) struct Constant {
    pub(crate) name: String,
    /// After the settings.
    pub(crate) value: Value,
    /// It is written as a calculation, and not as a plain value.
    pub(crate) is_derived: bool,
    pub(crate) line: usize,
}

#[derive(Debug)]
pub(crate) struct Global {
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) declared: Type,
    /// `Some` for an array.
    pub(crate) length: Option<usize>,
    pub(crate) field: Field,
}

#[derive(Debug)]
pub(crate) struct Local {
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) declared: Type,
    /// Its place in the frame, which is the number of locals in scope before it.
    pub(crate) slot: usize,
    /// The local that came into scope just before it.
    pub(crate) outer: Option<usize>,
}

#[derive(Debug)]
pub(crate) struct Function {
    pub(crate) name: String,
    pub(crate) span: Span,
    /// Indexes into [`Program::locals`]. They take the first slots.
    pub(crate) parameters: Vec<usize>,
    pub(crate) result: Option<Type>,
    pub(crate) entry: Pc,
    pub(crate) slots: usize,
    /// Whether it holds a choice, or calls a function that does.
    pub(crate) chooses: bool,
}

#[derive(Debug)]
pub(crate) struct ChoiceSite {
    pub(crate) player: Player,
    pub(crate) line: usize,
    pub(crate) function: usize,
    pub(crate) pc: Pc,
    /// An *option* is the number of a block, or a value. These are all, before any `where`.
    pub(crate) options: Type,
    pub(crate) among: Among,
}

#[derive(Debug)]
pub(crate) enum Among {
    /// Each with its span and its line.
    Blocks(Vec<(Span, usize)>),
    Values {
        local: usize,
        test: Option<Expr>,
        test_span: Option<Span>,
    },
}

#[derive(Debug)]
pub(crate) struct Instruction {
    pub(crate) op: Op,
    /// Two for a test, the first if it holds; one for each block of a choice; none for a return.
    pub(crate) next: SmallVec<[Pc; 2]>,
    pub(crate) span: Span,
    pub(crate) line: usize,
    pub(crate) function: usize,
    /// The innermost local in scope.
    pub(crate) scope: Option<usize>,
    /// The slots whose values may still be read.
    pub(crate) live: FixedBitSet,
}

#[derive(Debug)]
pub(crate) enum Op {
    Assign(Target, Expr),
    Call {
        function: usize,
        arguments: Vec<Expr>,
    },
    /// Follows every call of a function that has a result.
    Receive(Option<Target>),
    Test(Expr),
    Emit(Letter),
    Assert(Expr),
    Assume(Expr),
    /// Also the closing brace of a function.
    Return(Option<Expr>),
    Choose(ChoiceId),
}

#[derive(Debug)]
pub(crate) enum Target {
    Local(usize),
    /// With an index if it is an array.
    Global(usize, Option<Expr>),
}

/// Booleans are 0 and 1.
#[derive(Debug)]
pub(crate) enum Expr {
    Literal(i64),
    Constant { constant: usize, raw: i64 },
    Local { local: usize, slot: usize },
    Global(usize),
    Cell(usize, Box<Expr>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
}

impl Program {
    pub(crate) fn file(&self) -> &str {
        &self.source.name
    }

    pub(crate) fn text(&self) -> &str {
        &self.source.text
    }

    /// The choices of prover's.
    pub(crate) fn holes(&self) -> impl Iterator<Item = ChoiceId> {
        let all = (0..self.choices.len()).map(ChoiceId::new);
        all.filter(|choice| self.choices[choice.index()].player == Player::Prover)
    }

    pub(crate) fn at(&self, pc: Pc) -> &Instruction {
        &self.code[pc.index()]
    }

    pub(crate) fn function_at(&self, pc: Pc) -> &Function {
        &self.functions[self.at(pc).function]
    }

    pub(crate) fn choice_at(&self, pc: Pc) -> Option<ChoiceId> {
        if let Op::Choose(choice) = self.at(pc).op { Some(choice) } else { None }
    }

    /// The expressions that an instruction evaluates, in order.
    pub(crate) fn expressions_at(&self, pc: Pc) -> Vec<&Expr> {
        match &self.at(pc).op {
            Op::Assign(Target::Global(_, Some(index)), value) => vec![index, value],
            Op::Assign(_, expr)
            | Op::Receive(Some(Target::Global(_, Some(expr))))
            | Op::Test(expr)
            | Op::Assert(expr)
            | Op::Assume(expr)
            | Op::Return(Some(expr)) => vec![expr],
            Op::Call { arguments, .. } => arguments.iter().collect(),
            Op::Choose(choice) => match &self.choices[choice.index()].among {
                Among::Values { test, .. } => test.iter().collect(),
                Among::Blocks(_) => Vec::new(),
            },
            Op::Receive(_) | Op::Emit(_) | Op::Return(None) => Vec::new(),
        }
    }

    pub(crate) fn language(&self) -> Option<Language> {
        self.items
            .iter()
            .find_map(|item| if let &Item::Language(it) = item { Some(it) } else { None })
    }

    /// The locals in scope at `pc`, by slot.
    pub(crate) fn scope_at(&self, pc: Pc) -> Vec<&Local> {
        let chain = std::iter::successors(self.at(pc).scope, |&local| self.locals[local].outer);
        let mut scope: Vec<_> = chain.map(|local| &self.locals[local]).collect();
        scope.reverse();
        scope
    }

    pub(crate) fn globals_in(&self, world: &[u64]) -> Vec<Variable> {
        let variable = |Global { name, declared, length, field, .. }: &Global| {
            let cells = (0..length.unwrap_or(1)).map(|cell| field.get(world, cell));
            let values = cells.map(|raw| declared.kind.value(raw)).collect();
            Variable { name: name.clone(), values, is_array: length.is_some() }
        };
        self.globals.iter().map(variable).collect()
    }

    /// The language's state by a shortest word that leads to it, if there is a language.
    pub(crate) fn events_in(&self, world: &[u64]) -> Option<String> {
        self.monitor.as_ref().map(|monitor| monitor.spell(monitor.state(world), &self.events))
    }

    /// A piece of the source on one line, without comments, and cut short if it is long.
    pub(crate) fn quote(&self, span: Span) -> String {
        const MOST_WORDS: usize = 50;
        let lines = span.of(self.text()).lines().filter_map(|line| line.split("//").next());
        let words: Vec<_> = lines.flat_map(str::split_whitespace).take(MOST_WORDS).collect();
        clip(&printable(words.join(" ").trim_end_matches(';')))
    }

    /// `k = 2`, or `{ emit put; }`.
    pub(crate) fn describe_option(&self, choice: ChoiceId, option: i64) -> String {
        match &self.choices[choice.index()].among {
            Among::Blocks(blocks) => self.quote(blocks[option as usize].0),
            &Among::Values { local, .. } => self.locals[local].holding(option).to_string(),
        }
    }

    /// "the choice of `k` on line 12", or "the choice on line 12".
    pub(crate) fn describe_choice(&self, choice: ChoiceId) -> String {
        let ChoiceSite { line, among, .. } = &self.choices[choice.index()];
        match *among {
            Among::Blocks(_) => format!("the choice on line {line}"),
            Among::Values { local, .. } => {
                format!("the choice of `{}` on line {line}", self.locals[local].name)
            }
        }
    }
}

impl Local {
    pub(crate) fn holding(&self, raw: i64) -> Variable {
        let values = vec![self.declared.kind.value(raw)];
        Variable { name: self.name.clone(), values, is_array: false }
    }
}

impl Expr {
    /// Visits this expression and all its parts.
    pub(crate) fn walk(&self, visit: &mut impl FnMut(&Expr)) {
        visit(self);
        match self {
            Expr::Cell(_, inner) | Expr::Not(inner) | Expr::Negate(inner) => inner.walk(visit),
            Expr::Chain(first, rest) => {
                first.walk(visit);
                rest.iter().for_each(|(_, operand)| operand.walk(visit));
            }
            _ => {}
        }
    }
}
