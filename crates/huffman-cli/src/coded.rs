//! An input with its `.code` file: the dialect, and the usual mix-ups between them.

use std::path::Path;

use anyhow::{Result, bail};
use huffman_core::format::short::{Dialect, Layout};
use huffman_core::format::{Format, code_file, sniff};
use huffman_core::{BitOrder, Code, EOF, Error, Symbol};

use crate::kind::{HEAD_BYTES, Kind};
use crate::{Input, Slip, blame, looks_like, terminal};

/// The flag for a code whose EOF is not 256.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct EofFlag {
    /// The symbol that ends the stream [default: 256 if the code has it, else the no-EOF dialect]
    #[arg(long, value_name = "N")]
    pub eof: Option<Symbol>,
}

/// The flag for the edition of the course that packs bits the other way round.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct OrderFlag {
    /// The .short file is packed most significant bit first, as one edition of the course does
    #[arg(long)]
    msb_first: bool,
}

impl OrderFlag {
    /// `dialect` in the order that the flag asks for.
    pub fn layout(self, dialect: Dialect) -> Layout {
        Layout::new(dialect, if self.msb_first { BitOrder::MsbFirst } else { BitOrder::LsbFirst })
    }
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
                    "{name}: {error}; {} looks like a code file, so the two files look swapped; give the code file second",
                    input.name()
                )
            }
            Err(error) => match Kind::of_file(path).filter(|&kind| kind != Kind::Code) {
                Some(kind) => {
                    bail!("{name}: {error}; it seems to be {}; {}", kind.words(), Slip::NotTheCode)
                }
                None => Err(blame(&name, error)),
            },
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

    /// Refuses a code file that was given in the place of an encoded one.
    pub fn refuse_as_stream(encoded: &mut Input) -> Result<()> {
        if sniff(encoded.head()?) == Format::CodeFile {
            bail!(
                "{}: the encoded file looks like a code file; give the .short file first",
                encoded.name()
            );
        }
        Ok(())
    }

    /// Refuses an `encoded` file that cannot be this code's stream, and warns of a mangled one.
    /// Returns what else it seems to be, which is worth saying only if decoding fails.
    pub fn vet(&self, encoded: &mut Input) -> Result<Option<&'static str>> {
        Self::refuse_as_stream(encoded)?;
        let name = encoded.name().to_owned();
        let head = encoded.head()?;
        let format = sniff(head);
        match format {
            Format::Empty if self.code.is_empty() => {
                bail!("{name} and {}: both files are empty", self.name)
            }
            Format::Empty if self.code.len() == 1 && self.code.is_complete() => {}
            Format::Empty => return Err(blame(&name, Error::Empty)),
            _ => {}
        }
        if let Some(offset) = paste_mark(head) {
            let warning = format!(
                "the stream is valid UTF-8 and holds EF BF BD at byte offset {offset}, the mark of a \
                 copy and paste through a text editor; the text is probably wrong, so copy the file itself"
            );
            terminal::warn(&name, warning);
        }
        let is_other = matches!(format, Format::Zip | Format::Pkzip | Format::Gzip | Format::Text)
            && head.len() >= 8;
        Ok(is_other.then(|| looks_like(format)))
    }
}

/// Where an editor has put U+FFFD for a byte that was no text, if all of `head` is text now.
fn paste_mark(head: &[u8]) -> Option<usize> {
    let text = head.utf8_chunks().next()?.valid();
    // The head of a long file may end inside a character.
    let cut = if head.len() as u64 == HEAD_BYTES { 3 } else { 0 };
    text.find(char::REPLACEMENT_CHARACTER).filter(|_| text.len() + cut >= head.len())
}
