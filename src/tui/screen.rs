//! From the state to a frame.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::widgets::{Clear, Widget};

use super::app::App;
use super::canvas::{Canvas, framed_height};
use super::command::{Command, Navigate};
use super::dialog::Dialog;
use super::explorer::Explorer;
use super::panes::parts;
use super::row::Targets;
use super::sheet::{Cursor, Frame, Room, Sheet};
use super::theme::{Ink, ascii_cell};
use super::{chrome, pages, tour};

const WIDEST_DIALOG: u16 = 84;
/// Less than this of the panes beside a dialog is only clutter.
const NARROWEST_GLIMPSE: u16 = 10;
/// On a screen lower than this, the panes take the lines around them.
const LOWEST_WITH_CHROME: u16 = 9;

pub(super) fn draw(app: &mut App, buffer: &mut Buffer) {
    let (theme, whole) = (app.theme(), buffer.area);
    let mut canvas = Canvas { theme, buffer, targets: Targets::new() };
    let width = usize::from(whole.width.saturating_sub(2));
    let (mut top, mut bottom) = (chrome::top(app, width), chrome::bottom(app, width));
    if whole.height < LOWEST_WITH_CHROME {
        top.clear();
        bottom.truncate(usize::from(app.dialog.is_some()));
    }
    let heights = [Length(top.len() as u16), Fill(1), Length(bottom.len() as u16)];
    let [above, body, below] = Layout::vertical(heights).areas(whole);
    canvas.rows(top, above);
    match (&mut app.gallery, &mut app.explorer) {
        (Some(gallery), _) => gallery.draw(&mut canvas, body),
        (None, Some(explorer)) => draw_explorer(explorer, &mut canvas, body),
        (None, None) => {}
    }
    if app.dialog.is_some() {
        canvas.targets.clear();
        draw_dialog(app, &mut canvas, body);
    }
    canvas.rows(bottom, below);
    (app.targets, app.size) = (canvas.targets, whole);
    if theme.ascii {
        // Text is transcribed before it is measured. This is for borders and scroll bars.
        for cell in buffer.content.iter_mut().filter(|cell| !cell.symbol().is_ascii()) {
            cell.set_char(cell.symbol().chars().next().and_then(ascii_cell).unwrap_or('?'));
        }
    }
}

fn draw_explorer(explorer: &mut Explorer, canvas: &mut Canvas, mut area: Rect) {
    let (theme, width) = (canvas.theme, Room::inside(area).width);
    if let Some(tour) = &explorer.state.lesson {
        area = canvas.band(&tour::title(tour), tour::sheet(tour, theme, width), area);
    }
    if let Some(error) = &explorer.session.origin().error {
        let sheet = Sheet::text(parts::diagnostic(theme, &format!("{error:#}"), width));
        let note = theme.row().keyed("this is the last good game · `e` edits", Ink::Faint);
        area = canvas.band("The saved file is broken", sheet.note(note), area);
    }
    explorer.arrange_in(area, theme);
    let is_about_some =
        explorer.panes().iter().any(|&(pane, _)| explorer.state.is_taught(pane) == Some(true));
    for (pane, area) in explorer.panes().to_vec() {
        canvas.targets.push((area, Command::Look(Navigate::Focus(pane, None))));
        let click = |index| Command::Look(Navigate::Focus(pane, Some(index)));
        let frame = Frame {
            theme,
            title: pane.title(),
            focused: pane == explorer.state.focus,
            click: &click,
        };
        let sheet = pane.sheet(explorer.scene(Room::inside(area)));
        let cursor = canvas.sheet(sheet, &frame, explorer.state.cursor(pane), area);
        explorer.state.set_cursor(pane, cursor);
        if is_about_some && explorer.state.is_taught(pane) == Some(false) {
            canvas.dim(area);
        }
    }
}

fn draw_dialog(app: &mut App, canvas: &mut Canvas, body: Rect) {
    let column =
        body.centered_horizontally(Length(WIDEST_DIALOG.min(body.width - body.width / 12)));
    let width = Room::inside(column).width;
    let (title, sheet, cursor) = match &app.dialog {
        Some(Dialog::Page { page, cursor, .. }) => (
            page.title(),
            pages::sheet(canvas.theme, app.visible_explorer(), *page, width),
            *cursor,
        ),
        Some(Dialog::Unsaved(to)) => {
            let sheet = pages::unsaved(canvas.theme, app.explorer.as_ref(), to, width);
            ("Not saved", sheet, Cursor::default())
        }
        Some(Dialog::Prompt { .. }) | None => return,
    };
    let area = column.centered_vertically(Length(framed_height(&sheet, body.height)));
    // A click beside the dialog closes it, and one on its text does nothing.
    canvas.targets.extend([(body, Command::Escape), (area, Command::Choose)]);
    canvas.dim(body);
    if area.x - body.x < NARROWEST_GLIMPSE {
        Clear.render(Rect { x: body.x, width: body.width, ..area }, canvas.buffer);
    }
    let frame = Frame { theme: canvas.theme, title, focused: true, click: &Command::Pick };
    let drawn = canvas.sheet(sheet, &frame, cursor, area);
    if let Some(Dialog::Page { cursor, room, .. }) = &mut app.dialog {
        (*cursor, *room) = (drawn, Room::inside(area));
    }
}
