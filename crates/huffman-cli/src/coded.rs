//! An input with its `.code` file: their names, the dialect, and the usual mix-ups between them.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use huffman_core::format::short::Dialect;
use huffman_core::format::{Format, code_file, sniff};
use huffman_core::{Code, EOF, Error, Symbol};

use crate::{Input, Protected, Target, Usage, blame, is_standard_stream, looks_like, terminal};

/// The three files of `encode` or `decode`.
#[derive(Debug)]
pub struct CodedFiles {
    /// The text, or the encoded file.
    pub input: PathBuf,
    /// The `.code` file.
    pub code: PathBuf,
    /// Where the result goes.
    pub target: Target,
}

impl CodedFiles {
    /// Fills in the names that were left out: `.code`, and `extension` for the output.
    pub fn with_defaults(
        input: PathBuf,
        code: Option<PathBuf>,
        output: Option<PathBuf>,
        extension: &str,
    ) -> Result<Self> {
        let code = CodeFile::path_for(&input, code)?;
        Ok(CodedFiles { target: Target::named_or_beside(output, &input, extension), input, code })
    }

    /// The two files that are read.
    pub fn protected(&self) -> Protected {
        Protected::files([&*self.input, &*self.code])
    }
}

/// The flag for a code whose EOF is not 256.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct EofFlag {
    /// The symbol that ends the stream [default: 256 if the code has it, else the no-EOF dialect]
    #[arg(long, value_name = "N")]
    pub eof: Option<Symbol>,
}

/// A `.code` file that has been read.
#[derive(Debug)]
pub struct CodeFile {
    /// The name that messages use.
    pub name: String,
    /// Its code.
    pub code: Code,
}

impl CodeFile {
    /// The code file that the user named, or else the one beside `input`.
    pub fn path_for(input: &Path, named: Option<PathBuf>) -> Result<PathBuf> {
        match named {
            Some(code) if !is_standard_stream(input) || !is_standard_stream(&code) => Ok(code),
            None if !is_standard_stream(input) => Ok(input.with_extension("code")),
            _ => {
                Err(Usage("with the input on standard input, the code must be a named file".into())
                    .into())
            }
        }
    }

    /// Reads the code file that goes with `input`.
    pub fn read(path: &Path, input: &mut Input) -> Result<CodeFile> {
        let mut file = Input::open(path)?;
        let name = file.name().to_owned();
        match code_file::read_bytes(&mut file).and_then(|bytes| code_file::parse(&bytes)) {
            // That is the no-EOF code of an empty text, whose stream is one zero byte.
            Ok(code) if code.is_empty() && !matches!(input.head()?, [] | [0]) => {
                bail!("{name}: the code file is empty; make it again with makecode")
            }
            Ok(code) => Ok(CodeFile { name, code }),
            Err(error @ Error::Read(_)) => Err(blame(&name, error)),
            Err(error)
                if !input.is_terminal()
                    && sniff(input.head()?) == Format::CodeFile
                    && input.path() != path =>
            {
                bail!(
                    "{name}: {error}; {} looks like a code file, so the two files look swapped",
                    input.name()
                )
            }
            Err(error) => Err(blame(&name, error)),
        }
    }

    /// The dialect that the code and the flag call for.
    pub fn dialect(&self, flag: EofFlag) -> Result<Dialect> {
        let dialect = flag.eof.map_or(Dialect::of(&self.code), Dialect::Eof);
        match (dialect, self.code.iter().last()) {
            (Dialect::Eof(eof), _) if self.code.get(eof).is_none() => {
                Err(blame(&self.name, Error::NoEof { eof }))
            }
            (Dialect::NoEof, Some((symbol @ EOF.., _))) => {
                bail!(
                    "{}: symbol {symbol} is not a byte; if it is the EOF, say so with --eof {symbol}",
                    self.name
                )
            }
            (Dialect::NoEof, Some((symbol, codeword))) if codeword.is_empty() => {
                Err(blame(&self.name, Error::LengthLost { symbol }))
            }
            _ => Ok(dialect),
        }
    }

    /// Refuses an `encoded` file that cannot be this code's stream, and warns of a mangled one.
    pub fn vet(&self, encoded: &mut Input) -> Result<()> {
        let name = encoded.name().to_owned();
        let head = encoded.head()?;
        match sniff(head) {
            Format::Empty if self.code.is_empty() => {
                bail!("{name} and {}: both files are empty", self.name)
            }
            Format::Empty if self.code.len() == 1 && self.code.is_complete() => {}
            Format::Empty => return Err(blame(&name, Error::Empty)),
            Format::CodeFile => {
                bail!("{name}: the encoded file looks like a code file; give the .short file first")
            }
            _ => {}
        }
        // The head may end inside a character.
        let valid = head.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let is_utf8 = str::from_utf8(head)
            .map_or_else(|error| error.error_len().is_none() && valid.len() > 4096, |_| true);
        if let Some(offset) = valid.find(char::REPLACEMENT_CHARACTER).filter(|_| is_utf8) {
            terminal::warn(
                &name,
                format_args!(
                    "the stream is valid UTF-8 and holds EF BF BD at byte offset {offset}, the mark of a copy and paste \
                 through a text editor; the text is probably wrong, so copy the file itself"
                ),
            );
        }
        Ok(())
    }

    /// Adds to a failure to decode what else the file seems to be.
    pub fn second_guess(encoded: &mut Input, error: anyhow::Error) -> anyhow::Error {
        let about_input = error.to_string().starts_with(encoded.name()) && error.source().is_none();
        match encoded.head().map(|head| (sniff(head), head.len())) {
            Ok((format @ (Format::Zip | Format::Pkzip | Format::Gzip | Format::Text), 8..))
                if about_input =>
            {
                anyhow!("{error}; {}", looks_like(format))
            }
            _ => error,
        }
    }
}
