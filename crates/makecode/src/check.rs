//! `--check`: is a code file the code of this text?

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use huffman_cli::{CodeFile, Common, Input, blame};
use huffman_core::format::short;
use huffman_core::{Codeword, Counts, EOF, symbol_name};

pub fn check(path: &Path, reference: PathBuf, common: &Common) -> Result<()> {
    let mut input = Input::open(path)?;
    let CodeFile { name, code } =
        CodeFile::read(&huffman_cli::code_path(path, Some(reference))?, &mut input)?;
    let options = common.options(&input)?;
    let counts =
        Counts::from_reader(&mut input, &options).map_err(|error| blame(input.name(), error))?;
    input.finish()?;
    common.summarise_reading(&input)?;
    let (found, expected) = (
        short::give_lone_byte_a_bit(code.clone()),
        short::make_code(&counts, code.get(EOF).is_some()),
    );
    let Some(&symbol) = expected.differences(&found).first() else { return Ok(()) };
    let shown = |codeword: Option<Codeword>| {
        codeword.map_or("no code".into(), |codeword| format!("{codeword:?}"))
    };
    bail!(
        "{name}: differs first at symbol {symbol} ({}): it has {}, but {} gives {}; huffgrade can tell why",
        symbol_name(symbol),
        shown(found.get(symbol)),
        input.name(),
        shown(expected.get(symbol)),
    )
}
