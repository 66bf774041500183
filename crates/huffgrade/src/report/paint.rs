//! Colours on a terminal.

use anstyle::{AnsiColor, Style};

use crate::result::Row;

#[derive(Clone, Copy)]
pub struct Painter {
    is_coloured: bool,
}

pub const BOLD: Style = Style::new().bold();
pub const GREEN: Style = AnsiColor::Green.on_default();
pub const RED: Style = AnsiColor::Red.on_default();
pub const YELLOW: Style = AnsiColor::Yellow.on_default();

impl Painter {
    pub fn new(on_terminal: bool) -> Painter {
        let is_wanted = on_terminal && !anstyle_query::no_color();
        Painter {
            is_coloured: is_wanted && anstyle_query::windows::enable_ansi_colors().unwrap_or(true),
        }
    }

    pub fn paint(self, style: Style, text: &str) -> String {
        if self.is_coloured { format!("{style}{text}{style:#}") } else { text.into() }
    }
}

pub fn colour_of(row: &Row) -> Style {
    match &row.mark {
        mark if mark.passed() => GREEN,
        mark if mark.failed() && mark.is_required() => RED,
        _ => YELLOW,
    }
}
