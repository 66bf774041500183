//! The flags that all coding tools have, and what `-v` prints.

use std::num::NonZeroUsize;
use std::thread;

use anyhow::Result;
use huffman_core::format::Report;
use huffman_core::{Kernel, Options};

use crate::{Input, platform, terminal, usage};

/// At 4 MiB each, more threads than this could pass 32 MiB in all.
const MAX_DEFAULT_THREADS: usize = 6;
const MAX_THREADS: usize = 256;

/// What `-v` tells of a job.
#[derive(Clone, Copy, Debug)]
pub enum Sizes {
    /// Only how much was read.
    OfInput,
    /// The bytes of a text and of its encoding.
    Both { text: u64, encoded: u64 },
}

impl From<Report> for Sizes {
    fn from(report: Report) -> Sizes {
        Sizes::Both { text: report.text_bytes, encoded: report.encoded_bytes }
    }
}

/// The flags that all coding tools have.
#[derive(Clone, Debug, clap::Args)]
pub struct Common {
    /// Go on where the tool would refuse: replace any file, keep a doubtful text, and write raw bytes to a terminal
    #[arg(short, long)]
    pub force: bool,
    /// Show sizes, ratio, speed and the kernel in use
    #[arg(short, long)]
    pub verbose: bool,
    /// Use N threads, at up to 4 MiB each [default: the cores available, up to 6]
    #[arg(short = 'T', long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
}

impl Common {
    /// The library's options for these flags and `HUFFMAN_KERNEL`.
    pub fn options(&self, input: &Input) -> Result<Options> {
        Ok(Options::default().kernel(kernel()?).threads(self.threads_for(input)))
    }

    /// Tells, under `-v`, the sizes and how fast `input` was handled.
    pub fn summarise(&self, input: &Input, sizes: Sizes) -> Result<()> {
        if !self.verbose {
            return Ok(());
        }
        let (bytes, sizes) = match sizes {
            Sizes::OfInput => (input.position(), format!("{} bytes read", input.position())),
            Sizes::Both { text, encoded } => {
                let ratio = terminal::ratio(encoded, text);
                (text, format!("{text} bytes of text, {encoded} encoded ({ratio})"))
            }
        };
        let speed = bytes as f64 / 1e6 / input.age().as_secs_f64().max(1e-9);
        let (name, kernel, threads) = (input.name(), kernel()?, self.threads_for(input));
        terminal::note(format!(
            "{name}: {sizes}, {speed:.1} MB/s, kernel {kernel}, threads {threads}"
        ));
        Ok(())
    }

    fn threads_for(&self, input: &Input) -> usize {
        match self.threads {
            Some(threads) => threads.get().min(MAX_THREADS),
            // A thread that waits on an idle pipe would hold back another's error.
            None if !platform::CAN_POLL && input.regular_file().is_none() => 1,
            None if input.is_small() => 1,
            None => thread::available_parallelism()
                .map_or(1, |cores| cores.get().min(MAX_DEFAULT_THREADS)),
        }
    }
}

fn kernel() -> Result<Kernel> {
    Ok(Kernel::from_env().map_err(|error| usage(format!("HUFFMAN_KERNEL: {error}")))?)
}
