//! From a click or the wheel to a command.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::command::{Command, Motion, Navigate};
use super::row::Targets;

pub(super) fn command(targets: &Targets, mouse: MouseEvent) -> Option<Command> {
    let at = Position::new(mouse.column, mouse.row);
    let mut under =
        targets.iter().rev().filter(|(area, _)| area.contains(at)).map(|target| target.1);
    let motion = match mouse.kind {
        MouseEventKind::Down(MouseButton::Left) => return under.next(),
        MouseEventKind::ScrollUp => Motion::Up,
        MouseEventKind::ScrollDown => Motion::Down,
        _ => return None,
    };
    let wheel = under.find_map(|command| match command {
        Command::Look(Navigate::Focus(pane, _)) => {
            Some(Command::Look(Navigate::Wheel(pane, motion)))
        }
        _ => None,
    });
    wheel.or(Some(Command::Go(motion)))
}
