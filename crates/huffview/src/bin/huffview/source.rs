//! The flags that name a text or a code, and reading what they name.

use std::ffi::OsString;
use std::io::{Seek, SeekFrom};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use huffman_cli::{
    CodeFile, Content, Input, Job, Output, Protected, Slip, Target, Usage, terminal,
};
use huffman_core::format::{Format, sniff};
use huffman_core::{Counts, EOF, Error, Symbol, TieRule};
use huffview::Subject;

use crate::flags::{Destination, Ending};

/// Four times a full tree of bytes. The steps grow with the square of this.
const MAX_NODES: usize = 2048;

#[derive(clap::Args)]
pub struct Source {
    /// The text, or - for standard input
    #[arg(conflicts_with = "string")]
    file: Option<PathBuf>,
    /// Use this text instead of a file
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    string: Option<OsString>,
    /// Which of two trees of equal weight leaves the queue first
    #[arg(long, value_name = "RULE", value_parser = huffman_cli::tie_rule(), ignore_case = true, default_value = "java", conflicts_with = "code")]
    ties: TieRule,
    /// Use this code file instead of building a code
    #[arg(long, value_name = "X.code")]
    code: Option<PathBuf>,
    #[command(flatten)]
    ending: Ending,
    #[command(flatten)]
    destination: Destination,
}

/// The least that a command can work with.
#[derive(Clone, Copy, PartialEq)]
pub enum Needs {
    Code,
    Counts,
    /// The counts and the start of the text.
    Page,
    /// The whole text, after it has been counted.
    Text,
}

impl Source {
    /// Reads the subject, and lets `render` write about it.
    pub fn show(
        &self,
        needs: Needs,
        render: impl FnOnce(&Subject, &mut Input, &mut Output) -> huffman_core::Result<()>,
    ) -> Result<()> {
        let mut input = match (&self.file, &self.string, &self.code) {
            (Some(file), _, _) => Input::open(file)?,
            (None, Some(text), _) => Input::of_bytes("the string", text.as_encoded_bytes().into()),
            (None, None, Some(_)) if needs == Needs::Code => Input::of_bytes("no text", Vec::new()),
            _ => bail!(Usage("this needs a text: give a FILE, - or --string TEXT".into())),
        };
        let given = self.given_code(&mut input)?;
        if let (Some(file), None) = (&self.file, &given)
            && !input.is_terminal()
            && sniff(input.head()?) == Format::CodeFile
        {
            terminal::remark(format_args!(
                "note: {}: {}",
                input.name(),
                Slip::CodeAsText(file.clone())
            ));
        }
        let text_start = if needs == Needs::Text { Some(input.mark()?) } else { None };
        let head = if needs == Needs::Page { input.head()?.to_vec() } else { Vec::new() };
        let target = match &self.file {
            Some(file) if needs == Needs::Page => {
                Target::named_or_beside(self.destination.output.clone(), file, "html")
            }
            _ => self.destination.target(),
        };
        let protected = Protected::files(self.file.iter().chain(&self.code).map(PathBuf::as_path));
        let common = &self.destination.common;
        let subject = Job::new(common, Content::Report, protected).write(
            &mut input,
            Some(&target),
            |input, output, options| {
                let has_text = self.file.is_some() || self.string.is_some();
                let counts =
                    has_text.then(|| Counts::from_reader(&mut *input, options)).transpose()?;
                if let Some(start) = text_start {
                    input.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
                }
                let subject = self.subject(input.name(), counts, head, given);
                render(&subject, input, output).map(|()| subject)
            },
        )?;
        let encoded_bytes = subject.bits().unwrap_or(0).div_ceil(8);
        common.summarise(&input, subject.counts.as_ref().map_or(0, Counts::total), encoded_bytes)
    }

    fn given_code(&self, input: &mut Input) -> Result<Option<(CodeFile, Option<Symbol>)>> {
        let Some(path) = &self.code else {
            return match self.ending.flag.eof {
                Some(_) => {
                    Err(Usage("--eof names a symbol of the file given with --code".into()).into())
                }
                None => Ok(None),
            };
        };
        let file = CodeFile::read(
            &huffman_cli::code_path(
                self.file.as_deref().unwrap_or(Path::new("")),
                Some(path.clone()),
            )?,
            input,
        )?;
        let nodes = file.code.to_tree().walk().count();
        ensure!(
            nodes <= MAX_NODES,
            "{}: its tree has {nodes} nodes, and huffview shows at most {MAX_NODES}",
            file.name
        );
        // A code that no stream could use is still worth a look, so only a named EOF is checked.
        let eof = match self.ending.flag.eof {
            Some(_) => self.ending.dialect(&file)?.eof(),
            None => file.code.get(EOF).filter(|_| !self.ending.no_eof).map(|_| EOF),
        };
        Ok(Some((file, eof)))
    }

    fn subject(
        &self,
        name: &str,
        counts: Option<Counts>,
        head: Vec<u8>,
        given: Option<(CodeFile, Option<Symbol>)>,
    ) -> Subject {
        let mut subject = match given {
            Some((file, eof)) => {
                let mut subject = Subject::of_code(name, file.code, eof, counts);
                subject.code_file = Some(file.name);
                subject
            }
            None => {
                Subject::built(name, counts.unwrap_or_default(), self.ties, !self.ending.no_eof)
            }
        };
        subject.head = head;
        subject
    }
}
