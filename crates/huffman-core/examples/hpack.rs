//! The Huffman coding of HTTP/2's header strings (RFC 7541, section 5.2).
//!
//!     cargo run --example hpack encode www.example.com
//!     cargo run --example hpack decode f1e3c2e5f23a6ba0ab90f4ff

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

use huffman_core::{BitOrder, Code, Codebook, Filling, SymbolReader, SymbolWriter};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// From the RFC's appendix B, for the 256 bytes and the EOS symbol. Its code is canonical.
#[rustfmt::skip]
const LENGTHS: [usize; 257] = [
    13, 23, 28, 28, 28, 28, 28, 28, 28, 24, 30, 28, 28, 30, 28, 28,
    28, 28, 28, 28, 28, 28, 30, 28, 28, 28, 28, 28, 28, 28, 28, 28,
     6, 10, 10, 12, 13,  6,  8, 11, 10, 10,  8, 11,  8,  6,  6,  6,
     5,  5,  5,  6,  6,  6,  6,  6,  6,  6,  7,  8, 15,  6, 12, 10,
    13,  6,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,  7,
     7,  7,  7,  7,  7,  7,  7,  7,  8,  7,  8, 13, 19, 13, 14,  6,
    15,  5,  6,  5,  6,  5,  6,  6,  6,  5,  7,  7,  6,  6,  6,  5,
     6,  7,  6,  5,  5,  6,  7,  7,  7,  7,  7, 15, 11, 14, 13, 28,
    20, 22, 20, 20, 22, 22, 22, 23, 22, 23, 23, 23, 23, 23, 24, 23,
    24, 24, 22, 23, 24, 23, 23, 23, 23, 21, 22, 23, 22, 23, 23, 24,
    22, 21, 20, 22, 22, 23, 23, 21, 23, 22, 22, 24, 21, 22, 23, 23,
    21, 21, 22, 21, 23, 22, 23, 23, 20, 22, 22, 22, 23, 22, 22, 23,
    26, 26, 20, 19, 22, 23, 22, 25, 26, 26, 26, 27, 27, 26, 24, 25,
    19, 21, 26, 27, 27, 26, 27, 24, 21, 21, 26, 26, 28, 27, 27, 27,
    20, 24, 20, 21, 22, 21, 21, 23, 22, 22, 25, 25, 24, 24, 26, 23,
    26, 27, 26, 26, 27, 27, 27, 27, 27, 28, 27, 27, 27, 27, 27, 26,
    30,
];

pub(crate) fn code() -> Result<Codebook> {
    Ok(Codebook::new(&Code::from_lengths((0..).zip(LENGTHS))?))
}

/// Appends to `encoded`.
pub(crate) fn encode(code: &Codebook, text: &[u8], encoded: &mut Vec<u8>) -> Result<()> {
    let mut writer = SymbolWriter::new(encoded, BitOrder::MsbFirst);
    for &byte in text {
        writer.write_symbol(code, byte.into())?;
    }
    writer.finish(Filling::Ones);
    Ok(())
}

/// Appends to `text`.
pub(crate) fn decode(code: &Codebook, encoded: &[u8], text: &mut Vec<u8>) -> Result<()> {
    let mut reader = SymbolReader::new(encoded, BitOrder::MsbFirst);
    reader.read_bytes(code, text);
    if reader.is_at_end(Filling::Ones) {
        return Ok(());
    }
    // The code is complete, and its only symbol above 255 is the EOS.
    let offset = reader.bit_offset();
    Err(match reader.read_symbol(code) {
        Ok(_) => format!("the EOS symbol at bit offset {offset} may not be in a string"),
        Err(_) => format!("bad padding at bit offset {offset}: it must be at most 7 ones"),
    })?
}

pub(crate) fn run(arguments: &[&str]) -> Result<Vec<u8>> {
    let mut output = Vec::new();
    match arguments {
        ["encode", text] => {
            encode(&code()?, text.as_bytes(), &mut output)?;
            Ok(output.iter().flat_map(|byte| format!("{byte:02x}").into_bytes()).collect())
        }
        ["decode", hex] => {
            let digits = hex.chars().filter(|digit| *digit != ' ').map(|digit| digit.to_digit(16));
            let digits: Vec<_> =
                digits.collect::<Option<_>>().ok_or("HEX has a stray character")?;
            let (pairs, []) = digits.as_chunks() else { Err("HEX has an odd number of digits")? };
            let encoded = Vec::from_iter(pairs.iter().map(|[high, low]| (16 * high + low) as u8));
            decode(&code()?, &encoded, &mut output).map(|()| output)
        }
        _ => Err("usage: hpack encode TEXT, or hpack decode HEX")?,
    }
}

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let output = run(&Vec::from_iter(arguments.iter().map(String::as_str)));
    match output.and_then(|output| Ok(io::stdout().write_all(&[&output[..], b"\n"].concat())?)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("hpack: {error}");
            ExitCode::FAILURE
        }
    }
}
