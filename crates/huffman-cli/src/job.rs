//! One input, one output and one call between them, as every tool does it.

use std::fs;

use anyhow::{Context, Result};
use huffman_core::{Error, Options};

use crate::output::Finish;
use crate::{Common, Sizes, is_stream};
use crate::{Content, Input, Output, Protected, Target, blame, terminal};

/// How a tool carries its inputs to their targets.
#[derive(Debug)]
pub struct Job<'a> {
    common: &'a Common,
    content: Content,
    protected: Protected,
    keeps_permissions: bool,
    keeps_time: bool,
    removes_input: bool,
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

    /// Lets `work` write to `target`, and keeps the result only if all went well, or with `-f` if it
    /// is merely doubtful. Without a target, the output is dropped.
    ///
    /// `work` returns the sizes of the text and of its encoding, for `-v`.
    pub fn run<S: Into<Sizes>>(
        &self,
        input: &mut Input,
        target: Option<&Target>,
        work: impl FnOnce(&mut Input, &mut Output, &Options) -> huffman_core::Result<S>,
    ) -> Result<()> {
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
        let result = work(input, &mut output, &options).map(Into::into);
        input.reports_idling = false;
        input.finish()?;
        let done = match result {
            Err(Error::Write(error)) => return Err(output.explain(error)),
            Err(error) if !self.common.force || !matches!(error.root(), Error::Doubtful(_)) => {
                return Err(blame(input.name(), error));
            }
            done => done,
        };
        let is_file = output.is_file();
        let metadata = input.regular_file().map(|(_, metadata)| metadata);
        let modified = metadata.filter(|_| self.keeps_time).and_then(|input| input.modified().ok());
        output.finish_as(Finish { modified, sync: self.removes_input })?;
        match &done {
            Ok(sizes) => self.common.summarise(input, *sizes)?,
            Err(doubt) => terminal::warn(input.name(), doubt),
        }
        if self.removes_input && !is_stream(input.path()) {
            remove(input, is_file, done.is_ok())?;
        }
        Ok(())
    }
}

/// Removes an input, unless something of it may not be in the output.
fn remove(input: &Input, output_is_file: bool, is_sound: bool) -> Result<()> {
    let obstacle = match input.regular_file() {
        None => "it is no regular file",
        _ if !output_is_file => "the output is no regular file",
        _ if !is_sound => "the output may not hold all of it",
        _ => {
            input.must_be_unchanged()?;
            return fs::remove_file(input.path())
                .with_context(|| format!("{}: cannot remove", input.name()));
        }
    };
    terminal::warn(input.name(), format_args!("not removed, since {obstacle}"));
    Ok(())
}
