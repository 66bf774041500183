//! A text cut into messages of each size, and the timing of a coder on them.

use std::hint::black_box;
use std::time::Duration;

use anyhow::{Result, ensure};

use crate::timing::keep_best;

pub const SIZES: [usize; 6] = [256, 1 << 10, 4 << 10, 32 << 10, 128 << 10, 2 << 20];
/// So many different messages that the branch predictor cannot learn one.
const LEAST_TOTAL_BYTES: usize = 512 << 10;

/// A text, repeated until it gives enough messages of each size.
pub struct Messages(Vec<u8>);

impl Messages {
    pub fn new(text: &[u8], sizes: &[usize]) -> Messages {
        // One byte more than the text keeps the cuts from repeating with it.
        let endless = text.iter().chain(&text[..1]).copied().cycle();
        Messages(endless.take(sizes.iter().copied().map(total_bytes).max().unwrap_or(0)).collect())
    }

    pub fn of_size(&self, size: usize) -> Vec<&[u8]> {
        self.0[..total_bytes(size)].chunks(size).collect()
    }
}

fn total_bytes(size: usize) -> usize {
    LEAST_TOTAL_BYTES.next_multiple_of(size)
}

/// A coder's best times to compress and to decompress all the messages of one size.
#[derive(Clone, Copy, Default)]
pub struct Best([Option<Duration>; 2]);

impl Best {
    /// Checks that each message comes back, and then times both ways.
    pub fn measure<File>(
        &mut self,
        messages: &[&[u8]],
        mut compress: impl FnMut(&[u8]) -> File,
        mut decompress: impl FnMut(&File) -> Vec<u8>,
    ) -> Result<()> {
        let files = Vec::from_iter(messages.iter().map(|text| compress(text)));
        self.measure_decompressing(messages, &files, |file, text| {
            // The old text is freed first, so that the allocator can give its memory out again.
            *text = Vec::new();
            *text = decompress(file);
        })?;
        self.measure_compressing(messages, compress);
        Ok(())
    }

    pub fn measure_compressing<File>(
        &mut self,
        messages: &[&[u8]],
        mut compress: impl FnMut(&[u8]) -> File,
    ) {
        keep_best(&mut self.0[0], || {
            messages.iter().for_each(|text| drop(black_box(compress(text))));
            true
        });
    }

    /// `decompress` replaces the text that it is given, and may reuse its memory.
    pub fn measure_decompressing<File>(
        &mut self,
        messages: &[&[u8]],
        files: &[File],
        mut decompress: impl FnMut(&File, &mut Vec<u8>),
    ) -> Result<()> {
        let mut text = Vec::new();
        for (file, message) in files.iter().zip(messages) {
            decompress(file, &mut text);
            ensure!(text == *message, "a message did not come back");
        }
        keep_best(&mut self.0[1], || {
            files.iter().for_each(|file| decompress(file, black_box(&mut text)));
            true
        });
        Ok(())
    }

    /// In MB/s, for messages of this size. It is 0 where nothing was measured.
    pub fn speeds(self, size: usize) -> [f64; 2] {
        self.0.map(|time| {
            time.map_or(0.0, |time| total_bytes(size) as f64 / 1e6 / time.as_secs_f64())
        })
    }
}

/// A cell of a table: compress / decompress.
pub fn cell([compress, decompress]: [f64; 2], decimals: usize) -> String {
    format!("{:>15}", format!("{compress:.decimals$} / {decompress:.decimals$}"))
}

pub fn size_name(bytes: usize) -> String {
    match bytes {
        _ if bytes.is_multiple_of(1 << 20) => format!("{} MiB", bytes >> 20),
        _ if bytes.is_multiple_of(1 << 10) => format!("{} KiB", bytes >> 10),
        _ => format!("{bytes} B"),
    }
}
