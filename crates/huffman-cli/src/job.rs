//! One input, one output and one call between them, as every tool does it.

use std::num::NonZeroUsize;
use std::thread;

use anyhow::{Result, anyhow};
use huffman_core::format::Report;
use huffman_core::{Error, Kernel, Options};

use crate::explain::warn_of;
use crate::output::write_error;
use crate::{Content, Input, Output, Protected, Target, Usage, blame, terminal};

/// At 4 MiB each, more threads than this could pass 32 MiB in all.
const MAX_DEFAULT_THREADS: usize = 6;
const MAX_THREADS: usize = 256;

/// The flags that all coding tools have.
#[derive(Clone, Debug, clap::Args)]
pub struct Common {
    /// Replace a file whose name the tool derived, and write raw bytes to a terminal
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

    /// Tells, under `-v`, the size of a text and of its encoding, and how fast `input` was handled.
    pub fn summarise(&self, input: &Input, text_bytes: u64, encoded_bytes: u64) -> Result<()> {
        let ratio = terminal::ratio(encoded_bytes, text_bytes);
        self.tell(
            input,
            text_bytes,
            format_args!("{text_bytes} bytes of text, {encoded_bytes} encoded ({ratio})"),
        )
    }

    /// As [`Common::summarise`], where only the size of the input is known.
    pub fn summarise_reading(&self, input: &Input) -> Result<()> {
        self.tell(input, input.position(), format_args!("{} bytes read", input.position()))
    }

    fn tell(&self, input: &Input, bytes: u64, sizes: std::fmt::Arguments<'_>) -> Result<()> {
        if self.verbose {
            let speed = bytes as f64 / 1e6 / input.age().as_secs_f64().max(1e-9);
            let (name, kernel, threads) = (input.name(), kernel()?, self.threads_for(input));
            terminal::note(format_args!(
                "{name}: {sizes}, {speed:.1} MB/s, kernel {kernel}, threads {threads}"
            ));
        }
        Ok(())
    }

    fn threads_for(&self, input: &Input) -> usize {
        match self.threads {
            Some(threads) => threads.get().min(MAX_THREADS),
            None if input.is_small() => 1,
            None => thread::available_parallelism()
                .map_or(1, |cores| cores.get().min(MAX_DEFAULT_THREADS)),
        }
    }
}

fn kernel() -> Result<Kernel> {
    Ok(Kernel::from_env().map_err(|error| Usage(format!("HUFFMAN_KERNEL: {error}")))?)
}

/// How a tool carries its inputs to their targets.
#[derive(Debug)]
pub struct Job<'a> {
    common: &'a Common,
    content: Content,
    protected: Protected,
    keeps_permissions: bool,
    doubt: Option<&'static str>,
}

impl<'a> Job<'a> {
    /// A job that writes `content`, and never over one of the `protected` files.
    pub fn new(common: &'a Common, content: Content, protected: Protected) -> Self {
        Job { common, content, protected, keeps_permissions: false, doubt: None }
    }

    /// Makes each new file no more open to others than its input, as gzip does.
    #[must_use]
    pub fn keeping_permissions(self) -> Self {
        Job { keeps_permissions: true, ..self }
    }

    /// Adds a remark on what the input seems to be to any complaint about its content.
    #[must_use]
    pub fn doubting(self, doubt: Option<&'static str>) -> Self {
        Job { doubt, ..self }
    }

    /// Lets `work` write to `target`, keeps the result only if all went well, and passes on its
    /// warnings. Without a target, the output is dropped.
    pub fn run(
        &self,
        input: &mut Input,
        target: Option<&Target>,
        work: impl FnOnce(&mut Input, &mut Output, &Options) -> huffman_core::Result<Report>,
    ) -> Result<Report> {
        let report = self.write(input, target, work)?;
        report.warnings.iter().for_each(|&warning| warn_of(input.name(), warning));
        self.common.summarise(input, report.text_bytes, report.encoded_bytes)?;
        Ok(report)
    }

    /// As [`Job::run`], for work that has nothing to report.
    pub fn write<T>(
        &self,
        input: &mut Input,
        target: Option<&Target>,
        work: impl FnOnce(&mut Input, &mut Output, &Options) -> huffman_core::Result<T>,
    ) -> Result<T> {
        let options = self.common.options(input)?;
        let model = input.metadata().filter(|_| self.keeps_permissions);
        let mut output = match target {
            Some(target) => Output::create_like(
                target,
                self.content,
                self.common.force,
                &self.protected,
                model,
            )?,
            None => Output::nowhere(),
        };
        if output.is_terminal() {
            input.hide_progress();
        }
        let result = work(input, &mut output, &options);
        input.finish()?;
        match result {
            Ok(done) => output.finish().map(|()| done),
            Err(Error::Write(error)) => Err(write_error(output.name(), error)),
            Err(error @ Error::Read(_)) => Err(blame(input.name(), error)),
            Err(error) => {
                let error = blame(input.name(), error);
                Err(self.doubt.map(|doubt| anyhow!("{error}; {doubt}")).unwrap_or(error))
            }
        }
    }
}
