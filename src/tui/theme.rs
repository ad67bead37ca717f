//! Colours and glyphs.
//!
//! Colour only ever repeats what a glyph or a word already says. The terminal's own background
//! shows through everywhere but under the selection, which sets both of its colours.

use std::borrow::Cow;
use std::fmt;

use ratatui::style::{Color, Style};

use crate::game::Player;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Look {
    #[default]
    Dark,
    Light,
    /// No colour at all.
    Plain,
    /// Mid tones and nothing faint, for a projector whose ground may be dark or light.
    Either,
}

impl Look {
    pub(crate) const ALL: [Look; 3] = [Look::Dark, Look::Light, Look::Plain];

    /// The look that `NO_COLOR` or `COLORFGBG` asks for.
    fn from_environment() -> Look {
        let variable = |name| std::env::var(name).unwrap_or_default();
        if !variable("NO_COLOR").is_empty() {
            Look::Plain
        } else if matches!(variable("COLORFGBG").rsplit(';').next(), Some("7" | "15")) {
            Look::Light
        } else {
            Look::Dark
        }
    }
}

impl fmt::Display for Look {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Look::Dark => "dark",
            Look::Light => "light",
            Look::Plain => "plain",
            Look::Either => "for either ground",
        })
    }
}

/// What a piece of text is, which decides how it looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ink {
    Plain,
    Strong,
    Faint,
    Border,
    /// Keys, and the pane that receives them.
    Accent,
    /// What is new, current or changed.
    Lit,
    Alert,
    /// Switched off by an edit.
    Off,
    Of(Player),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Theme {
    pub(crate) look: Look,
    pub(crate) ascii: bool,
}

impl Theme {
    /// ASCII if the locale names another encoding than UTF-8. Without a locale nothing is known.
    pub(crate) fn from_environment() -> Theme {
        let set = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(set);
        let is_utf8 = |locale: String| locale.to_lowercase().replace('-', "").contains("utf8");
        Theme { look: Look::from_environment(), ascii: !locale.is_none_or(is_utf8) }
    }

    pub(super) fn for_an_audience(self) -> Theme {
        if self.look == Look::Plain { self } else { Theme { look: Look::Either, ..self } }
    }

    pub(super) fn style(self, ink: Ink) -> Style {
        let tinted = |dark, light, either| match self.look {
            Look::Dark => Style::new().fg(Color::Indexed(dark)),
            Look::Light => Style::new().fg(Color::Indexed(light)),
            Look::Either => Style::new().fg(Color::Indexed(either)),
            Look::Plain => Style::new(),
        };
        match ink {
            Ink::Plain => Style::new(),
            Ink::Strong => Style::new().bold(),
            Ink::Faint if self.look == Look::Either => Style::new(),
            Ink::Faint => tinted(246, 242, 243),
            Ink::Border => tinted(242, 247, 243),
            Ink::Accent => tinted(72, 29, 29).bold(),
            Ink::Lit => tinted(179, 94, 133).bold(),
            Ink::Alert => tinted(204, 161, 197).bold(),
            Ink::Off => tinted(246, 242, 243).crossed_out(),
            Ink::Of(Player::Refuter) => tinted(209, 166, 166),
            Ink::Of(Player::Prover) => tinted(75, 26, 32),
        }
    }

    /// The ground on which selected text is drawn.
    pub(super) fn selection(self) -> Style {
        match self.look {
            Look::Dark => Style::new().fg(Color::Indexed(255)).bg(Color::Indexed(237)),
            Look::Light => Style::new().fg(Color::Indexed(232)).bg(Color::Indexed(254)),
            Look::Either => Style::new().bold(),
            Look::Plain => Style::new().reversed(),
        }
    }

    /// The ground of a line of source that stands out.
    pub(super) fn highlight(self) -> Style {
        match self.look {
            Look::Dark => Style::new().fg(Color::Indexed(255)).bg(Color::Indexed(236)),
            Look::Light => Style::new().fg(Color::Indexed(232)).bg(Color::Indexed(230)),
            Look::Either | Look::Plain => Style::new().bold(),
        }
    }

    /// The looks in turn, and then the same again in ASCII.
    pub(super) fn next(self) -> Theme {
        match self.look {
            Look::Dark | Look::Either => Theme { look: Look::Light, ..self },
            Look::Light => Theme { look: Look::Plain, ..self },
            Look::Plain => Theme { look: Look::Dark, ascii: !self.ascii },
        }
    }

    /// `text` in the characters that this theme allows. Its width may change.
    pub(crate) fn transcribe(self, text: &str) -> Cow<'_, str> {
        if !self.ascii || text.is_ascii() {
            return text.into();
        }
        let spelled = |c: char| match (ascii_word(c), ascii_cell(c)) {
            (Some(word), _) => word.to_owned(),
            (None, Some(cell)) => cell.to_string(),
            (None, None) => c.escape_unicode().to_string(),
        };
        // Between two factors the dot is no dash.
        let (mut transcribed, mut was_raised) = (String::new(), false);
        for c in text.replace("·10^", "*10^").chars() {
            let is_raised = "⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c);
            transcribed.extend((is_raised && !was_raised).then_some('^'));
            transcribed += &spelled(c);
            was_raised = is_raised;
        }
        transcribed.into()
    }
}

impl fmt::Display for Theme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.look, if self.ascii { ", ASCII only" } else { "" })
    }
}

/// A circle for refuter and a square for prover, as games on graphs are drawn.
pub(super) fn badge(player: Player) -> &'static str {
    match player {
        Player::Refuter => "○",
        Player::Prover => "□",
    }
}

fn ascii_word(c: char) -> Option<&'static str> {
    Some(match c {
        '→' => "->",
        '←' => "<-",
        '⇒' => "=>",
        'ε' => "\"\"",
        '…' | '⋯' => "...",
        '∞' => "inf",
        '∅' => "{}",
        '≤' => "<=",
        '≥' => ">=",
        '≈' => "~",
        'μ' => "mu ",
        'ν' => "nu ",
        _ => return None,
    })
}

/// The one ASCII character that stands for `c` in a picture, where widths must not change.
pub(super) fn ascii_cell(c: char) -> Option<char> {
    Some(match c {
        _ if c.is_ascii() => c,
        '═' => '=',
        '─' | '━' | '╌' | '┄' | '–' | '—' | '−' | '╴' | '╶' => '-',
        '│' | '║' | '╎' | '┆' | '∨' | '╵' | '╷' => '|',
        '╱' => '/',
        '╲' => '\\',
        '╳' | '✗' | '×' => 'x',
        '┃' | '□' | '■' | '▀'..='▟' => '#',
        '─'..='╿' | '✓' => '+',
        '→' | '▸' | '▶' | '►' | '›' | '▹' | '▷' => '>',
        '←' | '◂' | '◀' | '◄' | '‹' => '<',
        '↑' | '▴' | '▲' => '^',
        '↓' | '▾' | '▼' => 'v',
        '○' | '◯' => 'o',
        '●' | '★' | '◆' | '•' => '*',
        '◎' | '◉' | '↺' | '↻' => '@',
        '☆' => '+',
        '₀'..='₉' => char::from_digit(c as u32 - '₀' as u32, 10)?,
        '⁰' | '⁴'..='⁹' => char::from_digit(c as u32 - '⁰' as u32, 10)?,
        '¹' => '1',
        '²' => '2',
        '³' => '3',
        '∅' => '0',
        '∧' => '&',
        '·' => '-',
        '…' | '⋯' => '~',
        '⋮' => ':',
        'ε' => '_',
        '‘' | '’' => '\'',
        '“' | '”' => '"',
        _ => return None,
    })
}
