//! The flags that name a text or a code, and reading what they name.

use std::ffi::OsString;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use huffman_cli::{
    CodeFile, Content, Input, Job, Kind, Output, Protected, Sizes, Target, as_argument, usage,
};
use huffman_core::{Counts, EOF, Error, Symbol, TieRule};
use huffview::Subject;
use huffview::counts::{self, Pasted};

use crate::flags::{Destination, Ending};

/// Four times a full tree of bytes. The steps grow with the square of this.
const MAX_NODES: usize = 2048;
const MAX_COUNTS_BYTES: u64 = 64 << 10;

#[derive(clap::Args)]
pub struct Source {
    /// The text, or - for standard input
    #[arg(conflicts_with = "string")]
    file: Option<PathBuf>,
    /// Use this text instead of a file
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    string: Option<OsString>,
    /// Use the counts or shares in this file instead of a text, such as "a 45" on each line
    #[arg(long, value_name = "FILE", conflicts_with_all = ["file", "string"])]
    counts: Option<PathBuf>,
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

/// With the symbol that ends a message.
type GivenCode = (CodeFile, Option<Symbol>);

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

fn read_counts(input: &mut Input) -> Result<Pasted> {
    let (name, mut bytes) = (input.name().to_owned(), Vec::new());
    input.take(MAX_COUNTS_BYTES + 1).read_to_end(&mut bytes).with_context(|| name.clone())?;
    ensure!(
        bytes.len() as u64 <= MAX_COUNTS_BYTES,
        "{name}: it is too long for counts; give a text without --counts"
    );
    let text = huffman_words::saved::text(&bytes).with_context(|| name.clone())?;
    counts::parse(text.trim_end_matches('\x1A')).context(name)
}

impl Source {
    /// Reads the subject, and lets `render` write about it.
    pub fn show(
        &self,
        needs: Needs,
        render: impl FnOnce(&Subject, &mut Input, &mut Output) -> huffman_core::Result<()>,
    ) -> Result<()> {
        ensure!(
            self.counts.is_none() || needs != Needs::Text,
            usage("counts do not say in what order the symbols come; give a text")
        );
        let file = self.file.as_ref().or(self.counts.as_ref());
        let mut input = match (file, &self.string, &self.code) {
            (Some(file), _, _) => Input::open(file)?,
            (None, Some(text), _) => Input::of_bytes("the string", text.as_encoded_bytes().into()),
            (None, None, Some(_)) if needs == Needs::Code => Input::of_bytes("no text", Vec::new()),
            _ => bail!(usage("this needs a text: give a FILE, - or --string TEXT")),
        };
        let pasted = self.counts.as_ref().map(|_| read_counts(&mut input)).transpose()?;
        let given = self.given_code(&mut input)?;
        if let (Some(file), None) = (&self.file, &given)
            && !(self.destination.common.force || input.is_terminal())
            && input.kind()? == Kind::Code
        {
            let (name, file) = (input.name(), as_argument(file));
            bail!(
                "{name}: it looks like a code file; you probably meant --code {file}; to take its digits as the text, add -f"
            );
        }
        let text_start = if needs == Needs::Text { Some(input.mark()?) } else { None };
        let shows_text = needs == Needs::Page && pasted.is_none();
        let head = if shows_text { input.head()?.to_vec() } else { Vec::new() };
        let target = match file {
            Some(file) if needs == Needs::Page => {
                Target::named_or_beside(self.destination.output.clone(), file, "html")
            }
            _ => self.destination.target(),
        };
        let protected = Protected::files(file.into_iter().chain(&self.code));
        let job = Job::new(&self.destination.common, Content::Report, protected);
        job.run(&mut input, Some(&target), |input, output, options| {
            let has_text = self.file.is_some() || self.string.is_some();
            let counts = has_text.then(|| Counts::from_reader(&mut *input, options)).transpose()?;
            if let Some(start) = text_start {
                input.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
            }
            let (pasted, factor) = pasted.map(|pasted| (pasted.counts, pasted.factor)).unzip();
            let subject = self.subject(input.name(), counts.or(pasted), given);
            let subject = Subject { head, factor: factor.flatten(), ..subject };
            render(&subject, input, output)?;
            let text = subject.counts.as_ref().map_or(0, Counts::total);
            Ok(Sizes::Both { text, encoded: subject.bits().unwrap_or(0).div_ceil(8) })
        })
    }

    fn given_code(&self, input: &mut Input) -> Result<Option<GivenCode>> {
        let Some(path) = self.code.clone() else {
            let misuse = usage("--eof names a symbol of the file given with --code");
            return if self.ending.flag.eof.is_some() { Err(misuse.into()) } else { Ok(None) };
        };
        let text = self.file.as_deref().unwrap_or(Path::new(""));
        let file = CodeFile::read(&huffman_cli::code_path(text, Some(path))?, input)?;
        let nodes = file.code.to_tree().walk().count();
        ensure!(
            nodes <= MAX_NODES,
            "{}: its tree has {nodes} nodes, and huffview shows at most {MAX_NODES}",
            file.name
        );
        // A code that no stream could use is still worth a look, so only a named EOF is checked.
        let eof = match self.ending.flag.eof {
            Some(_) => self.ending.dialect(&file)?.eof(),
            None if self.ending.no_eof => None,
            None => file.code.get(EOF).map(|_| EOF),
        };
        Ok(Some((file, eof)))
    }

    fn subject(&self, name: &str, counts: Option<Counts>, given: Option<GivenCode>) -> Subject {
        let Some((file, eof)) = given else {
            return Subject::built(
                name,
                counts.unwrap_or_default(),
                self.ties,
                !self.ending.no_eof,
            );
        };
        Subject { code_file: Some(file.name), ..Subject::of_code(name, file.code, eof, counts) }
    }
}
