//! A saved play as an asciicast: the explorer's own screens, one for each position.

use std::time::{Duration, Instant};

use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use serde_json::json;

use crate::budget::Budget;
use crate::session::transcript::{await_position, positions_to_tell};
use crate::session::{Background, Document};
use crate::tui::app::App;
use crate::tui::options::{Opening, Options};
use crate::tui::screen;

const SIZE: Rect = Rect::new(0, 0, 100, 30);
/// How long a position is shown, and how much longer for each character of its comment.
const MILLIS_PER_POSITION: usize = 2000;
const MILLIS_PER_CHARACTER: usize = 50;
/// How long a screen waits for more than its winner. The rounds may never be done.
const PATIENCE: Duration = Duration::from_millis(500);

/// Version 2 of the format, which has a marker for each position.
pub(crate) fn asciicast(
    play: Document,
    options: Options,
    background: Background,
    budget: &Budget,
) -> anyhow::Result<String> {
    // `NO_COLOR` is about the user's terminal, and this is a file.
    crossterm::style::force_color_output(true);
    let mut app = App::new(&Opening::Gallery, options, background);
    app.open(play);
    app.notice = None;
    let explorer = app.explorer.as_mut().expect("the play was just opened");
    explorer.state.hides_values = false;
    let header = json!({"version": 2, "width": SIZE.width, "height": SIZE.height, "title": explorer.session.title()});
    let mut events = vec![header, json!([0, "o", "\x1b[?25l\x1b[2J"])];
    let (mut millis, mut shown) = (0, Buffer::empty(SIZE));
    for (id, heading) in positions_to_tell(explorer.session.history())? {
        let session = &mut app.explorer.as_mut().expect("nothing closes it").session;
        await_position(session, id, budget)?;
        let comment = session.history().comment(id).chars().count();
        let screen = settled_screen(&mut app);
        let mut changes = Vec::new();
        CrosstermBackend::new(&mut changes).draw(shown.diff(&screen).into_iter())?;
        let seconds = millis as f64 / 1000.0;
        events.extend([
            json!([seconds, "o", String::from_utf8(changes)?]),
            json!([seconds, "m", heading]),
        ]);
        (millis, shown) = (millis + MILLIS_PER_POSITION + MILLIS_PER_CHARACTER * comment, screen);
    }
    events.push(json!([
        millis as f64 / 1000.0,
        "o",
        format!("\x1b[{}H\r\n\x1b[?25h", SIZE.height)
    ]));
    Ok(events.iter().map(|event| format!("{event}\n")).collect())
}

fn settled_screen(app: &mut App) -> Buffer {
    let began = Instant::now();
    loop {
        let (was_busy, jobs) = (app.is_busy(), app.background.jobs_started());
        let mut buffer = Buffer::empty(SIZE);
        app.update(Instant::now());
        screen::draw(app, &mut buffer);
        app.ask();
        if !was_busy && jobs == app.background.jobs_started() || began.elapsed() > PATIENCE {
            return buffer;
        }
        std::thread::sleep(Duration::from_millis(2));
    }
}
