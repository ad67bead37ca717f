//! The explorer in a terminal.
//!
//! A key becomes a command in [`keymap`]. The command changes the [`app`], whose [`explorer`] holds
//! a session and the [`state`] of its view. [`screen`] and [`panes`] turn those into a frame, and
//! [`runtime`] runs that loop.

mod app;
mod arrangement;
mod autoplay;
mod availability;
mod canvas;
mod chrome;
mod command;
mod dialog;
mod editing;
mod editor;
mod events;
mod explorer;
mod gallery;
mod keymap;
mod layout;
mod listing;
mod loading;
mod mouse;
mod notice;
mod options;
mod outline;
mod pages;
mod panes;
mod pictures;
mod playing;
pub(crate) mod recording;
mod row;
mod runtime;
mod screen;
mod search;
mod sheet;
mod state;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod tiling;
mod tour;
mod views;

pub(crate) use options::{Opening, Options};
pub(crate) use runtime::run;
pub(crate) use theme::{Look, Theme};
