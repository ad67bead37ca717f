//! The meaning of a sketch, read off its tree. It uses nothing of the product's.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::sketch::{Deed, FUNCTIONS, Language, Range, SMALL, Sketch, Term};

/// Runs that call deeper than this, and programs with more choices, are only known in part.
const DEEPEST: usize = 5;
const MOST_CHOICES: usize = 400;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Frame {
    function: usize,
    /// The statements still to run, the next one last.
    agenda: Vec<usize>,
    locals: BTreeMap<String, (i64, Range)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Run {
    frames: Vec<Frame>,
    /// `g`, `on`, and the cells of `row`.
    pub(crate) globals: [i64; 4],
    last_event: Option<char>,
    is_off_language: bool,
}

/// Where a run comes to by itself.
#[derive(Clone, Debug)]
pub(crate) enum Halt {
    /// True for prover, and the run after each option.
    Choice(bool, Vec<Run>),
    /// True if prover has won.
    End(bool),
    Endless,
    TooDeep,
}

const FAULT: Halt = Halt::End(false);

fn within(value: i64, (low, high): Range) -> Result<i64, Halt> {
    if low <= value && value <= high { Ok(value) } else { Err(FAULT) }
}

impl Run {
    pub(crate) fn start(sketch: &Sketch) -> Self {
        let mut run = Run {
            frames: Vec::new(),
            globals: [1, 0, 0, 2],
            last_event: None,
            is_off_language: false,
        };
        run.enter(sketch, 0, None);
        run
    }

    pub(crate) fn advance(&mut self, sketch: &Sketch) -> Halt {
        let mut seen = HashSet::new();
        while seen.insert(self.clone()) {
            if let Err(halt) = self.statement(sketch) {
                return halt;
            }
        }
        Halt::Endless
    }

    fn top(&mut self) -> &mut Frame {
        self.frames.last_mut().unwrap()
    }

    fn enter(&mut self, sketch: &Sketch, function: usize, argument: Option<i64>) {
        let locals = argument.map(|it| ("n".to_owned(), (it, SMALL))).into_iter().collect();
        self.frames.push(Frame { function, agenda: Vec::new(), locals });
        self.plan(&sketch.bodies[function]);
    }

    fn plan(&mut self, block: &[usize]) {
        self.top().agenda.extend(block.iter().rev());
    }

    fn value(&self, term: &Term) -> Result<i64, Halt> {
        Ok(match term {
            Term::Number(number) => *number,
            Term::Name(name) if name == "g" => self.globals[0],
            Term::Name(name) if name == "on" => self.globals[1],
            Term::Name(name) => self.frames.last().unwrap().locals[name].0,
            Term::Cell(index) => self.globals[2 + within(self.value(index)?, (0, 1))? as usize],
            Term::Prefix('-', operand) => -self.value(operand)?,
            Term::Prefix(_, operand) => (self.value(operand)? == 0).into(),
            Term::Infix(left, operator, right) => match (self.value(left)?, *operator) {
                (1, "||") => 1,
                (0, "&&") => 0,
                (a, operator) => match (operator, self.value(right)?) {
                    ("/" | "%", 0) => return Err(FAULT),
                    ("||" | "&&", b) => b,
                    ("+", b) => a + b,
                    ("-", b) => a - b,
                    ("*", b) => a * b,
                    ("/", b) => a.div_euclid(b),
                    ("%", b) => a.rem_euclid(b),
                    ("==", b) => (a == b).into(),
                    ("!=", b) => (a != b).into(),
                    ("<", b) => (a < b).into(),
                    ("<=", b) => (a <= b).into(),
                    (">", b) => (a > b).into(),
                    (_, b) => (a >= b).into(),
                },
            },
        })
    }

    fn store(&mut self, target: &Term, declared: Option<Range>, value: i64) -> Result<(), Halt> {
        match target {
            Term::Name(name) if name == "g" => self.globals[0] = within(value, SMALL)?,
            Term::Name(name) if name == "on" => self.globals[1] = value,
            Term::Name(name) => {
                let range = declared.unwrap_or_else(|| self.top().locals[name].1);
                self.top().locals.insert(name.clone(), (within(value, range)?, range));
            }
            Term::Cell(index) => {
                self.globals[2 + within(self.value(index)?, (0, 1))? as usize] =
                    within(value, SMALL)?;
            }
            _ => unreachable!("only names and cells are targets"),
        }
        Ok(())
    }

    fn leave(&mut self, sketch: &Sketch, result: Option<i64>) -> Result<(), Halt> {
        if FUNCTIONS[self.top().function].1 {
            within(result.ok_or(FAULT)?, SMALL)?;
        }
        self.frames.pop();
        let call = self.frames.last_mut().ok_or(Halt::End(!self.is_off_language))?.agenda.pop();
        match &sketch.statements[call.unwrap()] {
            Deed::Call(Some((target, range)), ..) => self.store(target, *range, result.unwrap()),
            _ => Ok(()),
        }
    }

    fn choose(&mut self, is_provers: bool, mut options: Vec<Run>) -> Result<(), Halt> {
        if options.len() > 1 {
            return Err(Halt::Choice(is_provers, options));
        }
        *self = options.pop().ok_or(Halt::End(!is_provers))?;
        Ok(())
    }

    fn statement(&mut self, sketch: &Sketch) -> Result<(), Halt> {
        let Some(at) = self.top().agenda.pop() else { return self.leave(sketch, None) };
        match &sketch.statements[at] {
            Deed::Set(target, range, value) => self.store(target, *range, self.value(value)?)?,
            Deed::Call(..) if self.frames.len() == DEEPEST => return Err(Halt::TooDeep),
            Deed::Call(_, callee, argument) => {
                let argument =
                    argument.as_ref().map(|it| within(self.value(it)?, SMALL)).transpose()?;
                self.top().agenda.push(at);
                self.enter(sketch, *callee, argument);
            }
            Deed::If(test, then, otherwise) => {
                self.plan(if self.value(test)? == 1 { then } else { otherwise })
            }
            Deed::While(test, body) if self.value(test)? == 1 => {
                self.top().agenda.push(at);
                self.plan(body);
            }
            Deed::Return(value) => {
                self.leave(sketch, value.as_ref().map(|it| self.value(it)).transpose()?)?
            }
            &Deed::Emit(event) => {
                self.is_off_language |= match sketch.language {
                    Language::Any => false,
                    Language::Alternating => event == self.last_event.unwrap_or('b'),
                    Language::NoTwoBs => event == 'b' && self.last_event == Some('b'),
                };
                self.last_event = Some(event);
            }
            Deed::Assert(test) if self.value(test)? == 0 => return Err(FAULT),
            Deed::Assume(test) if self.value(test)? == 0 => return Err(Halt::End(true)),
            Deed::While(..) | Deed::Assert(_) | Deed::Assume(_) => {}
            Deed::Blocks(is_provers, blocks) => {
                let mut options = vec![self.clone(); blocks.len()];
                options.iter_mut().zip(blocks).for_each(|(run, block)| run.plan(block));
                self.choose(*is_provers, options)?;
            }
            Deed::Pick(is_provers, name, range, test) => {
                let mut options = Vec::new();
                for value in range.0..=range.1 {
                    let mut run = self.clone();
                    run.top().locals.insert(name.clone(), (value, *range));
                    if test.as_ref().map_or(Ok(1), |test| run.value(test))? == 1 {
                        options.push(run);
                    }
                }
                self.choose(*is_provers, options)?;
            }
        }
        Ok(())
    }
}

/// In how many choices refuter wins the start, or `Some(None)` if she does not. `None` if that
/// depends on runs that are too deep or too many.
pub(crate) fn refuters_distance(sketch: &Sketch) -> Option<Option<usize>> {
    let (mut runs, mut halts) = (vec![Run::start(sketch)], Vec::new());
    let mut numbers = HashMap::from([(runs[0].clone(), 0)]);
    while let Some(mut run) = runs.get(halts.len()).cloned() {
        let halt = if halts.len() < MOST_CHOICES { run.advance(sketch) } else { Halt::TooDeep };
        let options = if let Halt::Choice(_, options) = &halt { &options[..] } else { &[] };
        let number = |option: &Run| {
            *numbers.entry(option.clone()).or_insert_with(|| {
                runs.push(option.clone());
                runs.len() - 1
            })
        };
        let next: Vec<_> = options.iter().map(number).collect();
        halts.push((halt, next));
    }
    let distance = |wins_the_unknown: bool| {
        let mut is_won = vec![false; halts.len()];
        for choices in 0.. {
            let wins = |(halt, next): &(Halt, Vec<usize>)| match halt {
                Halt::Choice(true, _) => next.iter().all(|&it| is_won[it]),
                Halt::Choice(false, _) => next.iter().any(|&it| is_won[it]),
                Halt::End(is_provers) => !is_provers,
                Halt::Endless => false,
                Halt::TooDeep => wins_the_unknown,
            };
            match Vec::from_iter(halts.iter().map(wins)) {
                wider if wider[0] => return Some(choices),
                wider if wider == is_won => break,
                wider => is_won = wider,
            }
        }
        None
    };
    Some(distance(false)).filter(|&at_most| at_most == distance(true))
}
