//! A bar on the terminal for work that takes a while.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const DELAY: Duration = Duration::from_millis(500);

/// Drawn by the reading thread itself, and cleared when dropped.
#[derive(Debug)]
pub(crate) struct Progress {
    /// When to appear, if ever.
    due: Option<Instant>,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new() -> Progress {
        Progress { due: io::stderr().is_terminal().then(|| Instant::now() + DELAY), bar: None }
    }

    pub fn hide(&mut self) {
        *self = Progress { due: None, bar: None };
    }

    pub fn update(&mut self, name: &str, position: u64, length: Option<u64>) {
        if self.due.take_if(|due| *due <= Instant::now()).is_some() {
            let template = match length {
                Some(_) => "{msg} {wide_bar} {bytes}/{total_bytes}",
                None => "{msg} {spinner} {bytes}",
            };
            let style = ProgressStyle::with_template(template).expect("the template is valid");
            let bar = length.map_or_else(ProgressBar::no_length, ProgressBar::new);
            self.bar = Some(
                bar.with_style(style)
                    .with_message(name.to_owned())
                    .with_finish(ProgressFinish::AndClear),
            );
        }
        if let Some(bar) = &self.bar {
            bar.set_position(position);
        }
    }
}
