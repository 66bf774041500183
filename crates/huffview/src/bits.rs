//! A message as 0 and 1.

use std::io::{BufReader, BufWriter, Read, Write};

use huffman_core::{Codeword, Error, Result, Symbol};

use crate::subject::{Subject, label};

/// Writes the codes of `text` on one line. `annotate` puts each in brackets with its character.
pub fn write(subject: &Subject, text: impl Read, annotate: bool, output: impl Write) -> Result<()> {
    let shown = |symbol| {
        let codeword = subject.code.get(symbol)?;
        Some(if annotate { bracketed(symbol, codeword, subject.eof) } else { codeword.to_string() })
    };
    let by_byte: Vec<_> =
        (0..256).map(|byte| if Some(byte) == subject.eof { None } else { shown(byte) }).collect();
    let mut output = BufWriter::new(output);
    for (byte, offset) in BufReader::new(text).bytes().zip(0..) {
        let byte = byte.map_err(Error::Read)?;
        let code =
            by_byte[usize::from(byte)].as_ref().ok_or(Error::NoCodeForByte { byte, offset })?;
        output.write_all(code.as_bytes()).map_err(Error::Write)?;
    }
    writeln!(output, "{}", subject.eof.and_then(shown).unwrap_or_default())
        .and_then(|()| output.flush())
        .map_err(Error::Write)
}

/// A code and its character as the University of Washington's handout writes them.
pub(crate) fn bracketed(symbol: Symbol, codeword: Codeword, eof: Option<Symbol>) -> String {
    format!("[{codeword}{}]", label(symbol, eof).replace("space", " "))
}
