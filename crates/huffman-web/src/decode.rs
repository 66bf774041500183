//! The text of an encoded file, as far as it is whole.

use std::io::Cursor;

use huffman_core::format::short::{BIT_ORDER, Dialect, Layout};
use huffman_core::format::zip::{self, Ties};
use huffman_core::format::{Decoded, bit_string, hzip};
use huffman_core::{Code, EOF, Error, Options, Result};
use huffview::dump::{self, Kind};

/// A short file can claim any length.
const MAX_TEXT_BYTES: u64 = 64 << 20;
/// Taking a file apart goes bit by bit.
const MAX_DUMPED_BYTES: usize = 1 << 20;
/// Of a longer dump, this many lines of the start and of the end are shown.
const DUMP_LINES_AT_EACH_END: usize = 20;

#[derive(Default)]
pub struct Reading {
    /// None if the file is damaged.
    pub text: Option<Vec<u8>>,
    /// The damage, or reasons to doubt the text.
    pub remarks: Vec<String>,
    /// What `huffview dump` shows of a damaged file.
    pub dump: Option<String>,
}

pub fn zip(file: &[u8], ties: Ties) -> Reading {
    reading(zip::decompress(file, ties, &options()), file, &Kind::Zip(ties))
}

pub fn hzip(file: &[u8]) -> Reading {
    reading(hzip::decompress(file, &options()), file, &Kind::Hzip)
}

pub fn short(file: &[u8], code: Code) -> Reading {
    let layout = |order| Layout::new(Dialect::of(&code), order);
    let mut order = BIT_ORDER;
    let mut decoded = layout(order).decode(&code, file, &options());
    if let Err(Error::OtherBitOrder { likely }) = decoded {
        order = likely;
        decoded = layout(order).decode(&code, file, &options());
    }
    reading(decoded, file, &Kind::Short(code.clone(), layout(order)))
}

pub fn bit_string(bits: &[u8], code: &Code) -> Reading {
    let mut text = Vec::new();
    match bit_string::decompress_stream(code, code.get(EOF).map(|_| EOF), bits, &mut text) {
        Ok(left) => {
            let remark = format!("{} left after the EOF code", huffman_words::counted(left, "bit"));
            Reading {
                text: Some(text),
                remarks: Vec::from_iter((left > 0).then_some(remark)),
                dump: None,
            }
        }
        Err(damage) => {
            let so_far = huffman_words::shortened(huffman_words::printable(&text), 400);
            Reading {
                text: None,
                remarks: vec![damage.to_string()],
                dump: Some(format!("{so_far}!!")),
            }
        }
    }
}

fn options() -> Options {
    Options::default().max_size(MAX_TEXT_BYTES)
}

fn reading(decoded: Result<Decoded>, file: &[u8], kind: &Kind) -> Reading {
    match decoded {
        Ok(Decoded { text, warnings, .. }) => Reading {
            text: Some(text),
            remarks: warnings.iter().map(ToString::to_string).collect(),
            dump: None,
        },
        Err(damage) => {
            Reading { text: None, remarks: vec![damage.to_string()], dump: dump_of(file, kind) }
        }
    }
}

fn dump_of(file: &[u8], kind: &Kind) -> Option<String> {
    let (mut file, mut dump) =
        (Cursor::new(Some(file).filter(|file| file.len() <= MAX_DUMPED_BYTES)?), Vec::new());
    dump::write(kind, &mut file, &mut dump, &options()).ok()?;
    let dump = String::from_utf8_lossy(&dump);
    let mut lines = Vec::from_iter(dump.lines());
    if lines.len() > 2 * DUMP_LINES_AT_EACH_END {
        lines.splice(DUMP_LINES_AT_EACH_END..lines.len() - DUMP_LINES_AT_EACH_END, ["..."]);
    }
    Some(lines.join("\n"))
}
