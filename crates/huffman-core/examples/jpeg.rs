//! Prints the quantised DC value of each block of a baseline greyscale JPEG file. Sections are
//! those of ITU-T T.81.
//!
//!     cargo run --example jpeg fixtures/jpeg/optimised.jpg

use std::collections::HashMap;
use std::error::Error;
use std::io::{self, Write};
use std::iter::repeat_n;
use std::process::ExitCode;

use huffman_core::{BitOrder, Code, Codebook, SymbolReader};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const CUT_SHORT: &str = "the file is cut short";

pub(crate) fn dc_values(file: &[u8]) -> Result<Vec<i64>> {
    let mut rest = file.strip_prefix(b"\xFF\xD8").ok_or("it is not a JPEG file")?;
    let (mut tables, mut blocks, mut restart_interval) = (HashMap::new(), None, 0);
    loop {
        match next_segment(&mut rest)? {
            (0xC0, &[8, h0, h1, w0, w1, 1, ..]) => {
                let in_blocks = |pixels| usize::from(u16::from_be_bytes(pixels)).div_ceil(8);
                blocks = Some(in_blocks([h0, h1]) * in_blocks([w0, w1])).filter(|&n| n > 0);
            }
            (0xC0, _) => Err("it is not a greyscale picture of 8 bits")?,
            (0xC4, segment) => read_tables(segment, &mut tables)?,
            (0xC1..=0xCF, _) => Err("it is not baseline, but progressive, arithmetic or extended")?,
            (0xDD, &[high, low]) => restart_interval = u16::from_be_bytes([high, low]).into(),
            (0xDA, &[1, _, ids, ..]) => {
                let table = |id| tables.get(&id).ok_or("a Huffman table is missing");
                let codes = [table(ids >> 4)?, table(0x10 | ids & 15)?];
                let blocks = blocks.ok_or("the picture's size is not given before its scan")?;
                let per_interval = if restart_interval == 0 { blocks } else { restart_interval };
                let mut values = Vec::new();
                while values.len() < blocks {
                    let count = per_interval.min(blocks - values.len());
                    read_blocks(&next_interval(&mut rest), codes, count, &mut values)?;
                }
                return Ok(values);
            }
            _ => {}
        }
    }
}

/// B.1.1: one or more FF, a marker, a length that counts itself, and the content.
fn next_segment<'a>(rest: &mut &'a [u8]) -> Result<(u8, &'a [u8])> {
    let start = rest.iter().position(|&byte| byte != 0xFF).ok_or(CUT_SHORT)?;
    let (&[marker, high, low], after) = rest[start..].split_first_chunk().ok_or(CUT_SHORT)?;
    let length = usize::from(u16::from_be_bytes([high, low]));
    if start == 0 || length < 2 {
        Err("a segment is damaged")?;
    }
    *rest = after;
    Ok((marker, rest.split_off(..length - 2).ok_or(CUT_SHORT)?))
}

/// B.2.4.2: an id, the number of codewords of each length, and their symbols in order.
fn read_tables(mut segment: &[u8], tables: &mut HashMap<u8, Codebook>) -> Result<()> {
    while let Some(&id) = segment.split_off_first() {
        let counts = segment.split_off(..16).ok_or(CUT_SHORT)?;
        let lengths = counts.iter().zip(1..).flat_map(|(&count, len)| repeat_n(len, count.into()));
        let symbols = segment.split_off(..lengths.clone().count()).ok_or(CUT_SHORT)?;
        let code = Code::from_lengths_in_order(symbols.iter().map(|&s| s.into()).zip(lengths))?;
        tables.insert(id, Codebook::new(&code));
    }
    Ok(())
}

/// The coded bytes up to the next marker. FF 00 stands for FF (B.1.1.5). Only a restart marker,
/// FF D0 to FF D7, has more of them after it.
fn next_interval(rest: &mut &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    while let Some(&byte) = rest.split_off_first() {
        match (byte, rest.first()) {
            (0xFF, Some(0xFF)) => {}
            (0xFF, Some(0)) => {
                bytes.push(0xFF);
                *rest = &rest[1..];
            }
            (0xFF, marker) => {
                *rest = if let Some(0xD0..=0xD7) = marker { &rest[1..] } else { &[] };
                break;
            }
            _ => bytes.push(byte),
        }
    }
    bytes
}

/// F.2.2: a block is the difference from the last DC value, and then its 63 AC values.
fn read_blocks(
    bytes: &[u8],
    [dc, ac]: [&Codebook; 2],
    count: usize,
    values: &mut Vec<i64>,
) -> Result<()> {
    let (mut reader, mut value) = (SymbolReader::new(bytes, BitOrder::MsbFirst), 0);
    for _ in 0..count {
        let size @ 0..=11 = reader.read_symbol(dc)? else { Err("a DC value is too large")? };
        // A first bit of 0 marks a negative difference.
        let bits = i64::from(reader.read_bits(size)?);
        value += if 2 * bits < 1 << size { bits + 1 - (1 << size) } else { bits };
        values.push(value);
        let mut index = 1;
        while index < 64 {
            let symbol = reader.read_symbol(ac)?;
            let (zeros, size) = (symbol >> 4, symbol & 15);
            if size == 0 && zeros < 15 {
                break;
            }
            reader.read_bits(size)?;
            index += zeros + 1;
        }
    }
    Ok(())
}

fn run() -> Result<()> {
    let path = std::env::args_os().nth(1).ok_or("usage: jpeg FILE")?;
    let lines = dc_values(&std::fs::read(path)?)?.into_iter().map(|value| format!("{value}\n"));
    Ok(io::stdout().write_all(String::from_iter(lines).as_bytes())?)
}

fn main() -> ExitCode {
    run()
        .inspect_err(|error| eprintln!("jpeg: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
