//! An input with its `.code` file: the dialect, and the usual mix-ups between them.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use huffman_core::format::code_file;
use huffman_core::format::short::{Dialect, Layout};
use huffman_core::{BitOrder, Code, EOF, Error, Symbol};

use crate::{Input, Kind, blame};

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
    /// `dialect`, in the order that the flag insists on if it is given.
    pub fn layout(self, dialect: Dialect) -> Layout {
        Layout { dialect, order: self.msb_first.then_some(BitOrder::MsbFirst) }
    }
}

/// A `.code` file that has been read.
#[derive(Debug)]
pub struct CodeFile {
    /// The name that messages use.
    pub name: String,
    pub code: Code,
}

impl CodeFile {
    /// Reads the code file that goes with `input`.
    pub fn read(path: &Path, input: &mut Input) -> Result<CodeFile> {
        let mut file = Input::open(path)?;
        let name = file.name().to_owned();
        file.head()?;
        match code_file::read_bytes(&mut file).and_then(|bytes| code_file::parse(&bytes)) {
            // That is the no-EOF code of an empty text, whose stream is one zero byte.
            Ok(code) if code.is_empty() && !matches!(input.head()?, [] | [0]) => {
                bail!("{name}: the code file is empty; make it again with makecode")
            }
            Ok(code) => Ok(CodeFile { name, code }),
            Err(error @ Error::Read(_)) => Err(blame(&name, error)),
            Err(error)
                if !input.is_terminal() && input.kind()? == Kind::Code && input.path() != path =>
            {
                bail!(
                    "{name}: {error}; {} looks like a code file, so the two files look swapped; give the code file second",
                    input.name()
                )
            }
            Err(error) => match file.kind()? {
                Kind::Code | Kind::Empty => Err(blame(&name, error)),
                kind => bail!(
                    "{name}: {error}; it seems to be {}; give the .code file that makecode wrote in its place",
                    kind.words()
                ),
            },
        }
    }

    /// The dialect that the code and the flag call for.
    pub fn dialect(&self, flag: EofFlag) -> Result<Dialect> {
        let dialect = flag.eof.map_or(Dialect::of(&self.code), Dialect::Eof);
        let name = &self.name;
        if let (Dialect::NoEof, Some((symbol @ EOF.., _))) = (dialect, self.code.iter().last()) {
            bail!(
                "{name}: symbol {symbol} is not a byte; if it is the EOF, say so with --eof {symbol}"
            );
        }
        dialect.check(&self.code).map(|()| dialect).map_err(|error| blame(name, error))
    }

    /// Refuses a code file that was given in the place of an encoded one.
    pub fn refuse_as_stream(encoded: &mut Input) -> Result<()> {
        let (is_code, name) = (encoded.kind()? == Kind::Code, encoded.name());
        ensure!(
            !is_code,
            "{name}: the encoded file looks like a code file; give the .short file first"
        );
        Ok(())
    }
}
