//! One input, one output and one call between them, as every tool does it.

use std::num::NonZeroUsize;
use std::{fs, thread};

use anyhow::{Context, Result, anyhow, bail};
use huffman_core::format::{Report, Warning};
use huffman_core::{Error, Kernel, Options};

use crate::output::Finish;
use crate::{Content, Input, Output, Protected, Target, Usage, blame, terminal};
use crate::{blame_short, is_stream, platform, warn_of};

/// At 4 MiB each, more threads than this could pass 32 MiB in all.
const MAX_DEFAULT_THREADS: usize = 6;
const MAX_THREADS: usize = 256;
/// So many bytes after the EOF may be an editor's line ends, however short the file is.
const FEW_BYTES: u64 = 8;

/// The flags that all coding tools have.
#[derive(Clone, Debug, clap::Args)]
pub struct Common {
    /// Go on where the tool would refuse: replace any file, and write raw bytes to a terminal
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
            // A thread that waits on an idle pipe would hold back another's error.
            None if !platform::CAN_POLL && input.regular_file().is_none() => 1,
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
    keeps_time: bool,
    removes_input: bool,
    /// Whether the input is a `.short` file, which may go with another code than it is read with.
    reads_short: bool,
    /// What else the input seems to be, for a complaint about its content.
    looks_like: Option<&'static str>,
}

impl<'a> Job<'a> {
    /// A job that writes `content`, and never over one of the `protected` files.
    pub fn new(common: &'a Common, content: Content, protected: Protected) -> Self {
        Job {
            common,
            content,
            protected,
            keeps_permissions: false,
            keeps_time: false,
            removes_input: false,
            reads_short: false,
            looks_like: None,
        }
    }

    /// Makes each new file no more open to others than its input, as gzip does.
    #[must_use]
    pub fn keeping_permissions(self) -> Self {
        Job { keeps_permissions: true, ..self }
    }

    /// Gives each file its input's modification time.
    #[must_use]
    pub fn keeping_time(self) -> Self {
        Job { keeps_time: true, ..self }
    }

    /// Makes [`Job::run`] remove its input, once the output is a whole file on the disk.
    #[must_use]
    pub fn removing_input(self, removes_input: bool) -> Self {
        Job { removes_input, ..self }
    }

    /// Takes the input for a `.short` file, and adds a remark on what else it seems to be to any
    /// complaint about its content.
    #[must_use]
    pub fn doubting(self, doubt: Option<&'static str>) -> Self {
        Job { reads_short: true, looks_like: doubt, ..self }
    }

    /// Lets `work` write to `target`, keeps the result only if all went well, and passes on its
    /// warnings. Without a target, the output is dropped.
    pub fn run(
        &self,
        input: &mut Input,
        target: Option<&Target>,
        work: impl FnOnce(&mut Input, &mut Output, &Options) -> huffman_core::Result<Report>,
    ) -> Result<Report> {
        let (mut report, mut output) = self.write_unfinished(input, target, work)?;
        self.refuse_early_eof(input, &report)?;
        // A file that has this text already shows that it is the one that was meant.
        let is_ambiguity = |warning: &Warning| matches!(warning, Warning::Ambiguous { .. });
        if report.warnings.iter().any(is_ambiguity) && output.repeats_old_content() {
            report.warnings.retain(|warning| !is_ambiguity(warning));
        }
        let is_file = output.is_file();
        self.finish(input, output)?;
        for &warning in &report.warnings {
            match warning {
                Warning::TrailingBytes { .. } if self.reads_short => terminal::warn(
                    input.name(),
                    format_args!("{warning}; if the text is wrong, so is the code file"),
                ),
                _ => warn_of(input.name(), warning),
            }
        }
        self.common.summarise(input, report.text_bytes, report.encoded_bytes)?;
        if self.removes_input && !is_stream(input.path()) {
            remove(input, is_file, &report)?;
        }
        Ok(report)
    }

    /// As [`Job::run`], for work that has nothing to report.
    pub fn write<T>(
        &self,
        input: &mut Input,
        target: Option<&Target>,
        work: impl FnOnce(&mut Input, &mut Output, &Options) -> huffman_core::Result<T>,
    ) -> Result<T> {
        let (done, output) = self.write_unfinished(input, target, work)?;
        self.finish(input, output).map(|()| done)
    }

    fn write_unfinished<T>(
        &self,
        input: &mut Input,
        target: Option<&Target>,
        work: impl FnOnce(&mut Input, &mut Output, &Options) -> huffman_core::Result<T>,
    ) -> Result<(T, Output)> {
        let options = self.common.options(input)?;
        let model = input.regular_file().map(|(file, _)| file).filter(|_| self.keeps_permissions);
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
        input.reports_idling = true;
        let result = work(input, &mut output, &options);
        input.reports_idling = false;
        input.finish()?;
        match (result, self.looks_like) {
            (Ok(done), _) => Ok((done, output)),
            (Err(Error::Write(error)), _) => Err(output.explain(error)),
            (Err(error @ Error::Read(_)), _) => Err(blame(input.name(), error)),
            (Err(error), Some(other)) => Err(anyhow!("{}; {other}", blame(input.name(), error))),
            (Err(error), None) if self.reads_short => Err(blame_short(input.name(), error)),
            (Err(error), None) => Err(blame(input.name(), error)),
        }
    }

    fn finish(&self, input: &Input, output: Output) -> Result<()> {
        let metadata = input.regular_file().map(|(_, metadata)| metadata);
        let modified = metadata.filter(|_| self.keeps_time).and_then(|input| input.modified().ok());
        output.finish_as(Finish { modified, sync: self.removes_input })
    }

    /// With a wrong code, some bits soon read as the EOF by chance.
    fn refuse_early_eof(&self, input: &Input, report: &Report) -> Result<()> {
        let is_checked = self.reads_short && !self.common.force;
        for warning in report.warnings.iter().filter(|_| is_checked) {
            if let &Warning::TrailingBytes { offset, count } = warning
                && count > offset.max(FEW_BYTES)
            {
                let cause =
                    self.looks_like.unwrap_or("it was probably made with another code file");
                bail!(
                    "{}: the EOF comes after {offset} of its {} bytes; {cause}; to take the text all the same, add -f",
                    input.name(),
                    offset + count,
                );
            }
        }
        Ok(())
    }
}

/// Removes an input, unless something of it may not be in the output.
fn remove(input: &Input, output_is_file: bool, report: &Report) -> Result<()> {
    let is_doubtful = report.warnings.iter().any(|&warning| warning != Warning::NotAscii);
    let obstacle = match input.regular_file() {
        None => "it is no regular file",
        _ if !output_is_file => "the output is no regular file",
        _ if is_doubtful => "the output may not hold all of it",
        _ => {
            input.must_be_unchanged()?;
            return fs::remove_file(input.path())
                .with_context(|| format!("{}: cannot remove", input.name()));
        }
    };
    terminal::warn(input.name(), format_args!("not removed, since {obstacle}"));
    Ok(())
}
