//! Random expressions.

use super::{FAULT, MODES, Maker, Part, Stop, part, within};

impl Maker {
    /// A number from 0 to `high`.
    pub(super) fn reduced(&mut self, depth: u8, high: i64) -> Part {
        let Part(text, value) = self.number(depth);
        part(format!("{text} % {}", high + 1), move |play| Ok(value(play)?.rem_euclid(high + 1)))
    }

    pub(super) fn small(&mut self, depth: u8) -> Part {
        self.reduced(depth, 3)
    }

    /// An index of a row, which is rarely out of bounds.
    pub(super) fn index(&mut self, depth: u8) -> Part {
        let high = if self.rng.u8(..40) == 0 { 2 } else { 1 };
        self.reduced(depth, high)
    }

    /// It needs no brackets.
    pub(super) fn number(&mut self, depth: u8) -> Part {
        let inner = depth.saturating_sub(1);
        match self.rng.u8(..if depth == 0 { 6 } else { 20 }) {
            0..2 => {
                let number = self.rng.i64(0..4);
                part(number.to_string(), move |_| Ok(number))
            }
            2..4 => part("g".to_owned(), |play| Ok(play.globals[0])),
            4..6 => {
                let (name, _) = self.names[self.rng.usize(..self.names.len())].clone();
                part(name.clone(), move |play| Ok(play.locals[&name]))
            }
            6..8 => {
                let (Part(y, row), Part(x, column)) = (self.index(inner), self.index(inner));
                part(format!("grid[{y}][{x}]"), move |play| {
                    let (y, x) = (row(play)?, column(play)?);
                    Ok(play.globals[(2 + 2 * within(y, 1)? + within(x, 1)?) as usize])
                })
            }
            8 => {
                let Part(text, index) = self.small(inner);
                part(format!("STEP[{text}]"), move |play| Ok([2, 0, 3, 1][index(play)? as usize]))
            }
            9..11 if !self.rows.is_empty() => {
                let (name, Part(text, index)) =
                    (self.rows[self.rng.usize(..self.rows.len())].clone(), self.index(inner));
                part(format!("{name}[{text}]"), move |play| {
                    let cell = format!("{name}{}", within(index(play)?, 1)?);
                    Ok(play.locals[&cell])
                })
            }
            9..12 => {
                let Part(text, index) = self.index(inner);
                part(format!("sum(grid[{text}])"), move |play| {
                    let first = 2 + 2 * within(index(play)?, 1)? as usize;
                    Ok(play.globals[first] + play.globals[first + 1])
                })
            }
            12 => {
                let (Part(test, holds), Part(a, then), Part(b, otherwise)) =
                    (self.test(inner), self.number(inner), self.number(inner));
                part(format!("if {test} {{ {a} }} else {{ {b} }}"), move |play| {
                    if holds(play)? == 1 { then(play) } else { otherwise(play) }
                })
            }
            13..16 if !self.is_in_where && !self.functions.is_empty() => self.call(inner),
            _ => self.calculation(inner),
        }
    }

    fn call(&mut self, depth: u8) -> Part {
        let number = self.rng.usize(..self.functions.len());
        let (body, Part(text, argument)) = (self.functions[number].clone(), self.small(depth));
        part(format!("f{number}({text})"), move |play| {
            let frame = [("n".to_owned(), argument(play)?)].into();
            let caller = std::mem::replace(&mut play.locals, frame);
            let result = body(play);
            play.locals = caller;
            if let Err(Stop::Return(value)) = result { Ok(value) } else { result }
        })
    }

    fn calculation(&mut self, depth: u8) -> Part {
        type Operation = fn(i64, i64) -> Option<i64>;
        let operations: [(&str, Operation); 12] = [
            ("(A + B)", |a, b| Some(a + b)),
            ("(A - B)", |a, b| Some(a - b)),
            ("(A * B)", |a, b| Some(a * b)),
            ("(A / (B - 4))", |a, b| a.checked_div_euclid(b - 4)),
            ("(A & B)", |a, b| Some(a & b)),
            ("(A | B ^ 1)", |a, b| Some(a | (b ^ 1))),
            ("(A << B % 3)", |a, b| Some(a << b.rem_euclid(3))),
            ("(-A >> B)", |a, b| (b >= 0).then(|| -a >> b.min(63))),
            ("min(A, B)", |a, b| Some(a.min(b))),
            ("max(A, B)", |a, b| Some(a.max(b))),
            ("abs(A - 1 - 1 + 2 - B)", |a, b| Some((a - b).abs())),
            ("((A << 70) + B - (1 << 70) >> 70)", |a, b| Some(a - 1 - i64::from(b < 0))),
        ];
        let (form, operation) = operations[self.rng.usize(..operations.len())];
        // What waits for a call must fit in 64 bits.
        let depth = if form.contains("70") { 0 } else { depth };
        let (Part(a, left), Part(b, right)) = (self.number(depth), self.number(depth));
        let (before, after) = form.split_once('B').unwrap();
        part(format!("{}{b}{after}", before.replace('A', &a)), move |play| {
            operation(left(play)?, right(play)?).ok_or(FAULT)
        })
    }

    pub(super) fn test(&mut self, depth: u8) -> Part {
        match self.rng.u8(..if depth == 0 { 4 } else { 7 }) {
            0 => {
                let mode = self.rng.usize(..3);
                part(format!("mode != {}", MODES[mode]), move |play| {
                    Ok((play.globals[1] != mode as i64).into())
                })
            }
            1 if self.rng.bool() => part("grid[0] != grid[1]".to_owned(), |play| {
                Ok((play.globals[2..4] != play.globals[4..]).into())
            }),
            1..4 => {
                let (Part(a, left), Part(b, right)) = (self.number(depth), self.number(depth));
                part(format!("{a} <= {b}"), move |play| Ok((left(play)? <= right(play)?).into()))
            }
            choice => {
                let (sign, stops_at) = if choice == 4 { (" && ", 0) } else { (" || ", 1) };
                let parts = Vec::from_iter((0..self.rng.u8(2..4)).map(|_| self.test(depth - 1)));
                part(
                    format!("({})", Vec::from_iter(parts.iter().map(|it| &*it.0)).join(sign)),
                    move |play| {
                        for Part(_, holds) in &parts {
                            if holds(play)? == stops_at {
                                return Ok(stops_at);
                            }
                        }
                        Ok(1 - stops_at)
                    },
                )
            }
        }
    }
}
