//! A checked program: names resolved, and statements as a flat list of instructions.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

pub(crate) use super::expr::{Array, Expr, Target};
use super::monitor::Monitor;
use super::quick::{Quick, QuickOp};
use super::setting::Setting;
use super::syntax::{Item, Language, Span};
use super::value::{Enum, Kind, Type, Value};
use super::world::Field;
use crate::format::source::Source;
use crate::game::ensure::Ensure;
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
    pub(crate) enums: Vec<Arc<Enum>>,
    pub(crate) constants: Vec<Constant>,
    pub(crate) tables: Vec<Table>,
    pub(crate) globals: Vec<Global>,
    /// The parameters and locals of all functions.
    pub(crate) locals: Vec<Local>,
    /// In source order.
    pub(crate) functions: Vec<Function>,
    pub(crate) main: usize,
    pub(crate) choices: Vec<ChoiceSite>,
    pub(crate) code: Vec<Instruction>,
    /// The names that may be emitted, and then those that only a regex reads.
    pub(crate) events: Names,
    /// How many of the events may be emitted.
    pub(crate) emitted: usize,
    /// It follows the language, and as many `never` items as keep it small.
    pub(crate) monitor: Option<Monitor>,
    /// They follow the other `never` items.
    pub(crate) further_monitors: Vec<Monitor>,
    pub(crate) ensure: Option<Arc<Ensure>>,
    /// What the formulas ask of the globals, by the numbers of their atoms.
    pub(crate) conditions: Vec<Condition>,
    /// The globals and the monitors' states before `main` runs.
    pub(crate) initial: Vec<u64>,
    /// All later bits of a world are 0.
    pub(crate) world_bits: usize,
}

#[derive(Debug)]
pub(crate) struct Constant {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    /// After the settings.
    pub(crate) value: Value,
    /// It is written as a calculation, and not as a plain value.
    pub(crate) is_derived: bool,
    pub(crate) line: usize,
}

/// A constant array.
#[derive(Debug)]
pub(crate) struct Table {
    pub(crate) name: String,
    pub(crate) declared: Type,
    pub(crate) shape: Vec<usize>,
    pub(crate) values: Arc<[i64]>,
}

#[derive(Debug)]
pub(crate) struct Global {
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) declared: Type,
    /// For an array, the number of all its cells.
    pub(crate) length: Option<usize>,
    /// The lengths of an array, outermost first. Its cells go row by row.
    pub(crate) shape: Vec<usize>,
    pub(crate) field: Field,
}

/// A local that holds one value. Each cell of an array is one, named as in `a[0]`.
#[derive(Debug)]
pub(crate) struct Local {
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) declared: Type,
    pub(crate) of_enum: Option<Arc<Enum>>,
    /// If it is the first cell of an array, the array's lengths. The other cells follow it.
    pub(crate) shape: Vec<usize>,
    /// It holds a part of a statement that is half done, and is named by that part's text.
    pub(crate) is_hidden: bool,
    /// The author gave it no type, so a value that does not fit is no fault of the program's.
    pub(crate) is_untyped: bool,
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

/// A `bool` global or an expression in braces that a formula mentions.
#[derive(Debug)]
pub(crate) struct Condition {
    /// Without its braces, and with the values of `ensure for` written in.
    pub(crate) text: String,
    pub(crate) test: Expr,
    pub(super) quick: Quick,
    pub(crate) cost: usize,
    pub(crate) line: usize,
}

#[derive(Debug)]
pub(crate) struct ChoiceSite {
    pub(crate) player: Player,
    pub(crate) line: usize,
    pub(crate) function: usize,
    pub(crate) pc: Pc,
    /// An *option* is the number of a block, the value of the only variable, or the number of the
    /// values of several in dictionary order. These are all, before any `where`.
    pub(crate) options: Type,
    pub(crate) among: Among,
    /// For each block, the string before it, without its quotes.
    pub(crate) labels: Vec<Option<Span>>,
    pub(crate) using: Option<Using>,
}

#[derive(Debug)]
pub(crate) enum Among {
    /// Each with its span and its line.
    Blocks(Vec<(Span, usize)>),
    Values {
        picked: Vec<Picked>,
        test: Option<Expr>,
        test_span: Option<Span>,
    },
}

/// A variable that a choice gives a value, or one cell of such an array.
#[derive(Debug)]
pub(crate) struct Picked {
    /// As an expression reads it: `x`, or `row[i]`.
    pub(crate) name: String,
    pub(crate) span: Span,
    pub(crate) declared: Type,
    pub(crate) target: Target,
    /// The choice declares it.
    pub(crate) is_new: bool,
}

/// All that a blind hole may see.
#[derive(Debug)]
pub(crate) struct Using {
    /// From the keyword to the closing bracket.
    pub(crate) span: Span,
    pub(crate) seen: Vec<Seen>,
}

/// An expression in a `using` list, or one cell of an array there.
#[derive(Debug)]
pub(crate) struct Seen {
    pub(crate) text: String,
    /// It holds every value that the expression can have.
    pub(crate) declared: Type,
    pub(crate) expr: Expr,
    pub(super) quick: Quick,
}

#[derive(Debug)]
pub(crate) struct Instruction {
    pub(crate) op: Op,
    pub(super) quick: QuickOp,
    /// Two for a test, the first if it holds; one for each block of a choice; none for a return.
    pub(crate) next: SmallVec<[Pc; 2]>,
    pub(crate) span: Span,
    pub(crate) line: usize,
    pub(crate) function: usize,
    /// The innermost local in scope.
    pub(crate) scope: Option<usize>,
    /// The slots whose values may still be read.
    pub(crate) live: FixedBitSet,
    /// It stands in an `atomic` block. So does all that a call from there runs.
    pub(crate) atomic: bool,
    /// A condition may have another value after it: it stores in a global, or ends an `atomic`.
    pub(crate) changes_world: bool,
    /// The steps of a budget that it is worth. For a choice, that each option is.
    pub(crate) cost: usize,
    /// It is no statement of its own, such as the step of a `for`, or the end of a function.
    pub(crate) is_implied: bool,
    /// The test and the message of an `assert` or `assume` that has one.
    pub(crate) message: Option<(Span, Span)>,
}

#[derive(Debug)]
pub(crate) enum Op {
    Assign(Target, Expr),
    /// The cells of an array. All are read before any is written.
    AssignAll(Vec<(Target, Expr)>),
    Call {
        function: usize,
        arguments: Vec<Expr>,
    },
    /// Follows every call of a function that has a result.
    Receive(Option<Target>),
    Test(Expr),
    Emit(Letter),
    EmitIndexed(Box<IndexedEvent>),
    Assert(Expr),
    Assume(Expr),
    /// No arm of a `match` fits this value.
    Unmatched(Expr),
    /// Also the closing brace of a function.
    Return(Option<Expr>),
    Choose(ChoiceId),
    /// `loop`, `break`, `continue`, or the end of an `atomic`.
    Skip,
}

/// `emit lock[i];`
#[derive(Debug)]
pub(crate) struct IndexedEvent {
    pub(crate) name: String,
    /// Each with the values that `letters` covers.
    pub(crate) indexes: Vec<(Expr, Type)>,
    /// In dictionary order of the indexes.
    pub(crate) letters: Vec<Letter>,
    /// If the indexes may have further values: `lock[…]`, which stands for those of their events
    /// that no regex and no formula mentions.
    pub(crate) other: Option<Letter>,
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

    pub(crate) fn has_blind_holes(&self) -> bool {
        self.choices.iter().any(|site| site.using.is_some())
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

    /// Where an instruction stores values.
    pub(crate) fn targets_at(&self, pc: Pc) -> Vec<&Target> {
        match &self.at(pc).op {
            Op::Assign(target, _) | Op::Receive(Some(target)) => vec![target],
            Op::AssignAll(cells) => cells.iter().map(|(target, _)| target).collect(),
            Op::Choose(choice) => {
                self.choices[choice.index()].picked().iter().map(|it| &it.target).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The expressions that an instruction evaluates, in order, but not a `using` list.
    pub(crate) fn expressions_at(&self, pc: Pc) -> Vec<&Expr> {
        let mut all: Vec<_> = self.targets_at(pc).into_iter().flat_map(Target::indexes).collect();
        match &self.at(pc).op {
            Op::Assign(_, expr)
            | Op::Test(expr)
            | Op::Assert(expr)
            | Op::Assume(expr)
            | Op::Unmatched(expr)
            | Op::Return(Some(expr)) => all.push(expr),
            Op::AssignAll(cells) => all.extend(cells.iter().map(|(_, value)| value)),
            Op::Call { arguments, .. } => all.extend(arguments),
            Op::EmitIndexed(event) => all.extend(event.indexes.iter().map(|(index, _)| index)),
            Op::Choose(choice) => all.extend(self.choices[choice.index()].test()),
            Op::Receive(_) | Op::Emit(_) | Op::Return(None) | Op::Skip => {}
        }
        all
    }

    pub(crate) fn language(&self) -> Option<Language> {
        self.items
            .iter()
            .find_map(|item| if let &Item::Language(it) = item { Some(it) } else { None })
    }

    pub(crate) fn monitors(&self) -> impl Iterator<Item = &Monitor> {
        self.monitor.iter().chain(&self.further_monitors)
    }

    /// The locals in scope at `pc`, by slot.
    pub(crate) fn scope_at(&self, pc: Pc) -> Vec<&Local> {
        let chain = std::iter::successors(self.at(pc).scope, |&local| self.locals[local].outer);
        let mut scope: Vec<_> = chain.map(|local| &self.locals[local]).collect();
        scope.reverse();
        scope
    }

    pub(crate) fn shape(&self, array: Array) -> &[usize] {
        match array {
            Array::Global(global) => &self.globals[global].shape,
            Array::Local(first) => &self.locals[first].shape,
            Array::Table(table) => &self.tables[table].shape,
        }
    }

    pub(crate) fn cell_type(&self, array: Array) -> Type {
        match array {
            Array::Global(global) => self.globals[global].declared,
            Array::Local(first) => self.locals[first].declared,
            Array::Table(table) => self.tables[table].declared,
        }
    }

    pub(crate) fn type_of(&self, target: &Target) -> Type {
        match *target {
            Target::Local(local) => self.locals[local].declared,
            Target::Global(global) => self.globals[global].declared,
            Target::Cell(array, _) => self.cell_type(array),
        }
    }
}

impl ChoiceSite {
    pub(crate) fn picked(&self) -> &[Picked] {
        if let Among::Values { picked, .. } = &self.among { picked } else { &[] }
    }

    /// The variable of a choice that has just one.
    pub(crate) fn only(&self) -> Option<&Picked> {
        if let [only] = self.picked() { Some(only) } else { None }
    }

    pub(crate) fn test(&self) -> Option<&Expr> {
        if let Among::Values { test, .. } = &self.among { test.as_ref() } else { None }
    }

    pub(crate) fn seen(&self) -> &[Seen] {
        self.using.as_ref().map_or(&[], |using| &using.seen)
    }

    /// The value that an option gives to each variable.
    pub(crate) fn values(&self, option: i64) -> SmallVec<[i64; 4]> {
        if self.only().is_some() {
            return SmallVec::from_slice(&[option]);
        }
        combination(self.picked().iter().map(|it| it.declared), option as usize)
    }
}

/// The values of `types` that have this number in dictionary order.
pub(super) fn combination(
    types: impl DoubleEndedIterator<Item = Type>,
    mut number: usize,
) -> SmallVec<[i64; 4]> {
    let digit = |declared: Type| {
        let (count, rest) = (declared.count().max(1), number);
        number /= count;
        declared.low + (rest % count) as i64
    };
    let mut values: SmallVec<_> = types.rev().map(digit).collect();
    values.reverse();
    values
}
