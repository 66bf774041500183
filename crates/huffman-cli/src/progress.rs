//! A bar on the terminal for work that takes a while.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const DELAY: Duration = Duration::from_millis(500);

/// Appears after half a second, is drawn by the working thread itself, and is cleared when dropped.
#[derive(Debug)]
pub struct Progress {
    start: Instant,
    /// The layout for a known length, while the bar is still to appear.
    layout: Option<&'static str>,
    bar: Option<ProgressBar>,
}

impl Progress {
    /// A bar that counts things.
    pub fn of_items() -> Progress {
        Self::new("{msg} {wide_bar} {pos}/{len}")
    }

    pub(crate) fn of_bytes() -> Progress {
        Self::new("{msg} {wide_bar} {bytes}/{total_bytes}")
    }

    fn new(layout: &'static str) -> Progress {
        let layout = io::stderr().is_terminal().then_some(layout);
        Progress { start: Instant::now(), layout, bar: None }
    }

    /// Moves the bar. Only bytes from a pipe have no length.
    pub fn update(&mut self, name: &str, position: u64, length: Option<u64>) {
        if let Some(layout) = self.layout.take_if(|_| self.start.elapsed() >= DELAY) {
            let layout = if length.is_some() { layout } else { "{msg} {spinner} {bytes}" };
            let style = ProgressStyle::with_template(layout).expect("the layouts are valid");
            let bar = length.map_or_else(ProgressBar::no_length, ProgressBar::new);
            let bar = bar.with_style(style).with_message(name.to_owned());
            self.bar = Some(bar.with_finish(ProgressFinish::AndClear));
        }
        if let Some(bar) = &self.bar {
            bar.set_position(position);
        }
    }

    pub(crate) fn hide(&mut self) {
        (self.layout, self.bar) = (None, None);
    }

    pub(crate) fn age(&self) -> Duration {
        self.start.elapsed()
    }
}
