//! One input, one output and one call between them, as every tool does it.

use std::fs;

use anyhow::{Context, Result};
use huffman_core::{Error, Options};

use crate::output::Finish;
use crate::{Common, Content, Input, Output, Protected, Sizes, Target, blame, is_stream, terminal};

/// How a tool carries its inputs to their targets.
#[derive(Debug)]
pub struct Job<'a> {
    common: &'a Common,
    content: Content,
    protected: Protected,
    copies_metadata: bool,
    removes_input: bool,
}

impl<'a> Job<'a> {
    /// A job that writes `content`, and never over one of the `protected` files.
    pub fn new(common: &'a Common, content: Content, protected: Protected) -> Self {
        Job { common, content, protected, copies_metadata: false, removes_input: false }
    }

    /// Makes each new file no more open to others than its input, and gives it that file's time.
    /// An input that is to be removed stays until the output is a whole file on the disk.
    pub fn like_gzip(self, removes_input: bool) -> Self {
        Job { copies_metadata: true, removes_input, ..self }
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
        let model = if self.copies_metadata { input.regular_file() } else { None };
        let modified = model.and_then(|(_, metadata)| metadata.modified().ok());
        let (model, force) = (model.map(|(file, _)| file), self.common.force);
        let create =
            |target| Output::create_like(target, self.content, force, &self.protected, model);
        let mut output = target.map_or(Ok(Output::default()), create)?;
        if output.is_terminal() {
            input.hide_progress();
        }
        input.reports_idling = true;
        let result = work(input, &mut output, &options).map(Into::into);
        input.reports_idling = false;
        input.finish()?;
        let done = match result {
            Err(Error::Write(error)) => return Err(output.explain(error)),
            Err(error) if !force || !matches!(error.root(), Error::Doubtful(_)) => {
                return Err(blame(input.name(), error));
            }
            done => done,
        };
        let is_file = output.is_file();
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
