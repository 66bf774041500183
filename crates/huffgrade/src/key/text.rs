//! What grading needs to know of a text, and of the copies that a student may have counted instead.

use std::io::{self, Read};
use std::path::Path;

use anyhow::Result;
use huffman_cli::{Input, blame};
use huffman_core::{Counts, Options};

const CR: usize = b'\r' as usize;
const LF: usize = b'\n' as usize;

#[derive(Clone, PartialEq)]
pub struct Text {
    counts: [u64; 256],
    /// How many of the LFs come after a CR.
    crlfs: u64,
    /// The length of the line end that the text ends with: 0, 1 or 2.
    final_newline: u64,
}

impl Text {
    pub fn read(path: &Path) -> Result<Text> {
        let mut watcher = LineWatcher { input: Input::open(path)?, crlfs: 0, last: [0; 2] };
        let counted = Counts::from_reader(&mut watcher, &Options::default());
        let counts = counted.map_err(|error| blame(watcher.input.name(), error))?;
        let final_newline = match &watcher.last {
            b"\r\n" => 2,
            [_, b'\n'] => 1,
            _ => 0,
        };
        Ok(Text {
            counts: std::array::from_fn(|byte| counts[byte]),
            crlfs: watcher.crlfs,
            final_newline,
        })
    }

    pub fn counts(&self) -> Counts {
        self.counts.into()
    }

    /// The text with LF for every line end, and with CRLF, where that is another text.
    pub fn twins(&self) -> impl Iterator<Item = Text> {
        let converted = |crlfs: u64, newline: u64| {
            let mut counts = self.counts;
            counts[CR] = counts[CR] - self.crlfs + crlfs;
            Text { counts, crlfs, final_newline: self.final_newline.min(1) * newline }
        };
        [converted(0, 1), converted(self.counts[LF], 2)]
            .into_iter()
            .filter(move |twin| twin != self)
    }

    /// The counts without the last LF, and without the last CRLF.
    pub fn counts_without_final_newline(&self) -> impl Iterator<Item = Counts> {
        (0..self.final_newline).map(|carriage_returns| {
            let mut counts = self.counts;
            counts[LF] -= 1;
            counts[CR] -= carriage_returns;
            counts.into()
        })
    }
}

/// Notes the line ends of what passes through it.
struct LineWatcher {
    input: Input,
    crlfs: u64,
    last: [u8; 2],
}

impl Read for LineWatcher {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.input.read(buffer)?;
        for &byte in &buffer[..read] {
            self.last = [self.last[1], byte];
            self.crlfs += u64::from(&self.last == b"\r\n");
        }
        Ok(read)
    }
}
