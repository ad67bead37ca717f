//! A program's globals: arrays as boards and bars, with what the last move changed and what the
//! selected one would.

use super::variables;
use crate::budget::Budget;
use crate::program::{Machine, Program, Status, Value, Variable};
use crate::tui::panes::parts;
use crate::tui::panes::scene::Scene;
use crate::tui::pictures::arrays::{self, Bar, Indices, Square};
use crate::tui::row::Row;
use crate::tui::sheet::Sheet;
use crate::tui::theme::{Ink, ascii_cell};

const MOST_SQUARES: usize = 400;
const MOST_BARS: usize = 12;
/// The effort, well within a frame, for which the selected move is followed.
const STEPS: u64 = 1 << 16;
const STEPS_PER_STATEMENT: usize = 32;

/// One global now, before the last move, and after the selected one.
#[derive(Clone, Copy)]
struct Global<'a> {
    now: &'a Variable,
    before: &'a Variable,
    next: &'a Variable,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Drawing {
    /// With its columns.
    Grid(usize, Indices),
    /// Squares in as few rows as fit.
    Strip,
    Bars,
    Text,
}

pub(in crate::tui::panes) fn sheet<'a>(scene: Scene<'a>, machine: &'a Machine) -> Sheet<'a> {
    let now = machine.globals();
    let before = scene.machine_before().map(|it| it.globals());
    let next = scene.previewed_move().and_then(|it| after(machine, it)).map(|it| it.globals());
    let (before, next) = (before.as_ref().unwrap_or(&now), next.as_ref().unwrap_or(&now));
    let globals = (0..now.len()).map(|at| {
        let global = Global { now: &now[at], before: &before[at], next: &next[at] };
        (global, drawing(machine.program(), at, global.now))
    });
    let (listed, drawn): (Vec<_>, Vec<_>) = globals.partition(|it| it.1 == Drawing::Text);
    let listed = listed.into_iter().map(|(global, _)| spelt(scene, global));
    let listed = parts::flowing(listed, "    ", scene.width);
    let each = scene.height.saturating_sub(listed.len()) / drawn.len().max(1);
    let mut rows =
        Vec::from_iter(drawn.iter().flat_map(|&(it, how)| picture(scene, it, how, each)));
    let spare = scene.height.saturating_sub(rows.len() + listed.len());
    rows.extend((!rows.is_empty() && !listed.is_empty() && spare > 0).then(|| scene.row()));
    match drawn.iter().any(|it| it.1 == Drawing::Bars) {
        true => rows.extend(listed),
        false => rows.extend(parts::centred(listed, scene.width)),
    }
    Sheet::text(rows).in_the_middle().note(legend(scene, now != *before, now != *next))
}

/// Whether a global takes more than a few rows to draw.
pub(in crate::tui) fn has_picture(machine: &Machine) -> bool {
    let globals = machine.globals();
    globals.iter().enumerate().any(|(at, it)| {
        matches!(drawing(machine.program(), at, it), Drawing::Grid(..) | Drawing::Bars)
    })
}

fn legend(scene: Scene, has_changed: bool, would_change: bool) -> Row {
    let last = has_changed.then(|| scene.row().with("last move", Ink::Lit));
    let next = would_change.then(|| scene.row().with("→ selected move", Ink::Accent));
    last.into_iter().chain(next).reduce(|a, b| a.plain("  ").then(b)).unwrap_or(scene.row())
}

/// The program after an option, up to where the other player has the word, even without a choice.
fn after(machine: &Machine, option: usize) -> Option<Machine> {
    let (mover, mut machine) = (machine.choice()?.player, machine.clone());
    machine.choose(option);
    let budget = Budget::new().with_steps(STEPS);
    let mut meter = budget.meter();
    loop {
        meter.spend(STEPS_PER_STATEMENT).ok()?;
        let is_others = || machine.forced_option().is_some_and(|(player, _)| player != mover);
        if !matches!(machine.status(), Status::Running) || is_others() {
            return Some(machine);
        }
        machine.step_within(&mut meter).ok()?;
    }
}

/// A flat array is a grid too if a constant gives its width, or if it is a square.
fn drawing(program: &Program, global: usize, variable: &Variable) -> Drawing {
    let (length, declared) = (variable.values.len(), program.globals[global].declared);
    let named = program.constants.iter().filter(|it| matches!(&*it.name, "WIDTH" | "COLUMNS"));
    let mut named = named.filter_map(|constant| usize::try_from(constant.value.raw()).ok());
    let square = Some(length.isqrt()).filter(|side| side * side == length && length >= 9);
    let columns = named.find(|&width| (2..length).contains(&width) && length % width == 0);
    let is_quantity = variable.of_enum.is_none() && declared.low >= 0 && declared.high > 1;
    match (&variable.shape[..], columns.or(square)) {
        _ if !variable.is_array || !(1..=MOST_SQUARES).contains(&length) => Drawing::Text,
        (&[_, columns], _) => Drawing::Grid(columns, Indices::RowAndColumn),
        (&[_, _, .., columns], _) | (_, Some(columns)) => Drawing::Grid(columns, Indices::One),
        _ if is_quantity && length <= MOST_BARS => Drawing::Bars,
        _ => Drawing::Strip,
    }
}

/// `stones = ‹14› (was 16) → 13`.
fn spelt(scene: Scene, Global { now, before, next }: Global) -> Row {
    let row = scene.row().plain(&now.name).faint(" = ");
    let row = row.then(variables::value(scene, now, Some(before)));
    row.when(next != now && !now.is_array, |row| {
        row.with(format!(" → {}", next.value_text()), Ink::Accent)
    })
}

fn picture(scene: Scene, global: Global, drawing: Drawing, height: usize) -> Vec<Row> {
    let (name, length) = (scene.row().faint(&global.now.name), global.now.values.len());
    let name = name.clip(scene.width / 4).plain("  ");
    let width = scene.width.saturating_sub(name.width());
    let (squares, widest) = squares(scene, global);
    let columns = match drawing {
        Drawing::Grid(columns, indices) => (columns, indices),
        Drawing::Strip => ((width.saturating_sub(1) / (widest + 3)).clamp(1, length), Indices::One),
        Drawing::Bars | Drawing::Text => {
            let drawn = arrays::bars(&bars(global), (scene.width, height));
            return parts::picture(scene.theme, drawn);
        }
    };
    let drawn =
        parts::picture(scene.theme, arrays::board(&squares, columns, widest, (width, height)));
    let (middle, indent) = (drawn.len() / 2, scene.row().pad_to(name.width()));
    let named = |(at, row)| if at == middle { &name } else { &indent }.clone().then(row);
    parts::centred(drawn.into_iter().enumerate().map(named).collect(), scene.width)
}

/// With the width of the widest glyph.
fn squares(scene: Scene, Global { now, before, next }: Global) -> (Vec<Square>, usize) {
    let glyph = |value: Value| match (value, now.glyph(value)) {
        (Value::Bool(truth), _) => (if truth { "●" } else { "·" }).to_owned(),
        (_, glyph) if scene.theme.ascii && glyph.chars().any(|c| ascii_cell(c).is_none()) => {
            now.spell(value)
        }
        (_, glyph) => glyph,
    };
    let square = |(at, &value): (usize, &Value)| Square {
        glyph: glyph(value),
        is_empty: value.raw() == 0,
        has_changed: before.values[at] != value,
        next: Some(next.values[at]).filter(|&next| next != value).map(glyph),
    };
    let variants = now.of_enum.iter().flat_map(|it| 0..it.variants.len() as i64).map(Value::Number);
    let possible = variants.chain(now.values.iter().chain(&next.values).copied());
    let widest = possible.map(|value| scene.row().plain(glyph(value)).width()).max();
    (now.values.iter().enumerate().map(square).collect(), widest.unwrap_or(1))
}

fn bars(Global { now, before, next }: Global) -> Vec<Bar> {
    let bar = |at: usize| {
        let [value, before, next] =
            [now, before, next].map(|it| it.values[at].raw().unsigned_abs());
        Bar { name: now.cell_name(at), value, before, next }
    };
    (0..now.values.len()).map(bar).collect()
}
