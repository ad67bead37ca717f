//! Random statements.

use super::{FAULT, MODES, Maker, Meaning, Part, Play, Stop, part, within};
use crate::game::Player;

impl Maker {
    pub(super) fn block(&mut self, depth: u8) -> Part {
        let (names, rows) = (self.names.len(), self.rows.len());
        let count = self.rng.u8(1..3) + if depth == 0 { 3 } else { 0 };
        let parts = Vec::from_iter((0..count).map(|_| self.statement(depth)));
        self.names.truncate(names);
        self.rows.truncate(rows);
        let text = format!("{{\n{}\n}}", Vec::from_iter(parts.iter().map(|it| &*it.0)).join("\n"));
        part(text, move |play| parts.iter().try_fold(0, |_, it| it.1(play)))
    }

    fn declare(&mut self, may_change: bool) -> String {
        self.names.push((format!("v{}", self.names.len()), may_change));
        self.names[self.names.len() - 1].0.clone()
    }

    fn statement(&mut self, depth: u8) -> Part {
        match self.rng.u8(..if depth < 2 { 22 } else { 15 }) {
            0..2 => {
                let (Part(text, value), name) = (self.number(2), self.declare(true));
                part(format!("let {name} = {text};"), move |play| {
                    value(play).map(|it| set(play, &name, it))
                })
            }
            2 => {
                let changing =
                    Vec::from_iter(self.names.iter().filter(|it| it.1).map(|it| it.0.clone()));
                let (name, Part(text, value)) =
                    (changing[self.rng.usize(..changing.len())].clone(), self.small(2));
                part(format!("{name} = {text};"), move |play| {
                    value(play).map(|it| set(play, &name, it))
                })
            }
            3..5 => {
                let Part(text, value) = self.small(2);
                part(format!("g ^= {text};"), move |play| {
                    let before = play.globals[0];
                    play.globals[0] = before ^ value(play)?;
                    Ok(0)
                })
            }
            5 => {
                let (Part(y, row), Part(text, value)) = (self.reduced(1, 1), self.small(1));
                part(format!("grid[{y}][1] ^= {text};"), move |play| {
                    let cell = 3 + 2 * row(play)? as usize;
                    let before = play.globals[cell];
                    play.globals[cell] = before ^ value(play)?;
                    Ok(0)
                })
            }
            6..8 => self.row(),
            8 => {
                let Part(text, index) = self.small(1);
                part(format!("emit e[{text}];"), move |play| {
                    let index = index(play)?;
                    play.events.push(index);
                    if play.events.ends_with(&[1, 2]) { Err(FAULT) } else { Ok(0) }
                })
            }
            9..12 => self.pick(),
            12 => {
                let (Part(a, first), Part(b, second)) = (self.test(1), self.test(1));
                part(format!("assert {a} || {b}, \"neither\";"), move |play| {
                    if first(play)? == 1 || second(play)? == 1 { Ok(0) } else { Err(FAULT) }
                })
            }
            13 | 14 => self.jump(),
            15..17 => self.case_distinction(depth),
            17..20 => self.repetition(depth),
            20 => {
                let Part(text, body) = self.block(depth + 1);
                Part(format!("atomic {text}"), body)
            }
            _ => {
                let blocks = [self.block(depth + 1), self.block(depth + 1)];
                let text = format!("prover \"this\" {} or {}", blocks[0].0, blocks[1].0);
                part(text, move |play| blocks[play.choose(Player::Prover, 2)?].1(play))
            }
        }
    }

    /// Makes a local array, or copies one into `grid`.
    fn row(&mut self) -> Part {
        if let Some(name) = self.rows.last().cloned().filter(|_| self.rng.bool()) {
            return part(format!("{name}[g % 2] = g; grid = [grid[1], {name}];"), move |play| {
                set(play, &format!("{name}{}", play.globals[0] % 2), play.globals[0]);
                play.globals.copy_within(4.., 2);
                (0..2).for_each(|cell| {
                    play.globals[4 + cell] = play.locals[&format!("{name}{cell}")]
                });
                Ok(0)
            });
        }
        let (name, Part(a, first), Part(b, second)) =
            (format!("r{}_", self.rows.len()), self.small(1), self.small(1));
        self.rows.push(name.clone());
        part(format!("let {name}: [0..=3; 2] = [{a}, {b}];"), move |play| {
            let cells = [first(play)?, second(play)?];
            (0..2).for_each(|cell| _ = set(play, &format!("{name}{cell}"), cells[cell]));
            Ok(0)
        })
    }

    fn pick(&mut self) -> Part {
        let (player, name) =
            (if self.rng.bool() { Player::Prover } else { Player::Refuter }, self.declare(false));
        self.is_in_where = true;
        let Part(text, holds) = self.test(1);
        self.is_in_where = false;
        part(format!("{player} mode, {name}: 0..=1 where mode == Done || {text};"), move |play| {
            let (before, mut legal) = (play.globals[1], Vec::new());
            for (mode, value) in (0..6).map(|option| (option / 2, option % 2)) {
                play.globals[1] = mode;
                set(play, &name, value);
                legal.extend((mode == 2 || holds(play)? == 1).then_some((mode, value)));
            }
            play.globals[1] = before;
            let (mode, value) = legal[play.choose(player, legal.len())?];
            play.globals[1] = mode;
            Ok(set(play, &name, value))
        })
    }

    fn jump(&mut self) -> Part {
        let Part(test, holds) = self.test(1);
        let Part(text, jump) = match self.rng.u8(..if self.loops > 0 { 5 } else { 1 }) {
            0 => {
                let Part(text, value) = self.small(1);
                part(format!("return {text};"), move |play| Err(Stop::Return(value(play)?)))
            }
            1 | 2 => part("break;".to_owned(), |_| Err(Stop::Break)),
            _ => part("continue;".to_owned(), |_| Err(Stop::Continue)),
        };
        part(format!("if !({test}) {{ {text} }}"), move |play| {
            if holds(play)? == 0 { jump(play) } else { Ok(0) }
        })
    }

    fn case_distinction(&mut self, depth: u8) -> Part {
        let (Part(subject, value), [Part(a, first), Part(b, second)]) =
            (self.number(1), [(); 2].map(|()| self.block(depth + 1)));
        if self.rng.bool() {
            let text = format!("match mode {{ {} | {} => {a} _ => {b} }}", MODES[0], MODES[2]);
            return part(
                text,
                move |play| if play.globals[1] == 1 { second(play) } else { first(play) },
            );
        }
        part(format!("match ({subject}) {{ 1 | -9..0 => {a}, 0..=6 => {b} }}"), move |play| {
            match value(play)? {
                1 | -9..=-1 => first(play),
                other => within(other, 6).and_then(|_| second(play)),
            }
        })
    }

    fn repetition(&mut self, depth: u8) -> Part {
        let (Part(low, first), Part(high, last), Part(test, holds)) =
            (self.reduced(1, 1), self.reduced(1, 2), self.test(1));
        let (form, names, name) = (self.rng.u8(..4), self.names.len(), self.declare(false));
        self.loops += 1;
        let Part(block, body) = self.block(depth + 1);
        self.loops -= 1;
        self.names.truncate(names);
        if form < 2 {
            let text =
                format!("for {name} in {low}..{}{high} {block}", ["", "="][usize::from(form)]);
            return part(text, move |play| {
                let values = first(play)?..last(play)? + i64::from(form);
                rounds(play, &name, values, &body, None)
            });
        }
        let (start, count) = (format!("let {name} = 0;"), format!("{name} += 1; if true {block}"));
        let text = match form {
            2 => format!("if true {{ {start} while {name} < 2 && {test} {{ {count} }} }}"),
            _ => format!(
                "if true {{ {start} loop {{ if !({name} < 2 && {test}) {{ break; }} {count} }} }}"
            ),
        };
        part(text, move |play| rounds(play, &name, 1..3, &body, Some(&holds)))
    }
}

fn set(play: &mut Play, name: &str, value: i64) -> i64 {
    play.locals.insert(name.to_owned(), value);
    0
}

fn rounds(
    play: &mut Play,
    name: &str,
    values: std::ops::Range<i64>,
    body: &Meaning,
    test: Option<&Meaning>,
) -> Result<i64, Stop> {
    for value in values {
        if test.map_or(Ok(1), |holds| holds(play))? == 0 {
            break;
        }
        set(play, name, value);
        match body(play) {
            Err(Stop::Break) => break,
            Ok(_) | Err(Stop::Continue) => {}
            stop => return stop,
        }
    }
    Ok(0)
}
