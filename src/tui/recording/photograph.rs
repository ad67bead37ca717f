//! Saving the screen as a picture.

use std::path::Path;

use ratatui::buffer::Buffer;

use super::svg::svg;
use crate::format;
use crate::tui::app::App;
use crate::tui::dialog::unused_name;
use crate::tui::notice::Notice;
use crate::tui::screen;

pub(in crate::tui) fn save_screen(app: &mut App) -> anyhow::Result<Notice> {
    let mut buffer = Buffer::empty(app.size);
    screen::draw(app, &mut buffer);
    let name = app.visible_explorer().map_or("cfgame", |it| &it.session.origin().name);
    let file = unused_name(name, "svg");
    format::write_new(Path::new(&file), svg(&buffer, app.options.theme.look))?;
    Ok(Notice::Done(format!("Saved the screen as {file}.")))
}
