//! The text of an encoded file as far as it is whole, and the file taken apart.

use std::io::Cursor;

use huffman_core::format::short::{BIT_ORDER, Dialect, Layout};
use huffman_core::format::zip::{self, Ties};
use huffman_core::format::{Decoded, Warning, bit_string, hzip};
use huffman_core::{Code, EOF, Error, Options, Result, TieRule};
use huffview::dump::{self, Kind};

/// A short file can claim any length.
const MAX_TEXT_BYTES: u64 = 64 << 20;
/// Taking a file apart goes bit by bit.
const MAX_DUMPED_BYTES: usize = 1 << 20;
/// Of a longer dump, this many lines of the start and of the end are shown.
const DUMP_LINES_AT_EACH_END: usize = 500;
/// The same where only the damage matters.
const DAMAGE_LINES_AT_EACH_END: usize = 20;

#[derive(Default)]
pub struct Reading {
    /// None if the file is damaged.
    pub text: Option<Vec<u8>>,
    /// The damage, or reasons to doubt the text.
    pub remarks: Vec<String>,
    /// Where reading stops, marked with `!!`.
    pub damage: Option<String>,
}

/// A way to read a file that has bytes.
pub struct Way<'a> {
    file: &'a [u8],
    kind: Kind,
}

impl<'a> Way<'a> {
    /// By the `required` rule first, or else by one that gives the `known` text.
    pub fn zip(file: &'a [u8], required: Option<TieRule>, known: Option<&[u8]>) -> Way<'a> {
        let way = |ties| Way { file, kind: Kind::Zip(ties) };
        let rules = [TieRule::Fifo, TieRule::Jar, TieRule::Java];
        let fitting = || rules.into_iter().find(|&rule| way(Ties::Prefer(rule)).gives(known));
        way(required.or_else(fitting).map_or(Ties::Detect, Ties::Prefer))
    }

    pub fn hzip(file: &'a [u8]) -> Way<'a> {
        Way { file, kind: Kind::Hzip }
    }

    /// In the bit order that gives the `known` text, or else the one that its signs point to.
    pub fn short(file: &'a [u8], code: &Code, known: Option<&[u8]>) -> Way<'a> {
        let way = |order| Way {
            file,
            kind: Kind::Short(code.clone(), Layout::new(Dialect::of(code), order)),
        };
        let (usual, other) = (way(BIT_ORDER), way(BIT_ORDER.other()));
        let has_signs_of_other = match usual.decode() {
            Ok(decoded) if Some(&decoded.text[..]) == known => return usual,
            Ok(decoded) => decoded.warnings.iter().any(is_about_order),
            Err(error) => matches!(error, Error::OtherBitOrder { .. }),
        };
        if has_signs_of_other || other.gives(known) { other } else { usual }
    }

    pub fn read(&self) -> Reading {
        match self.decode() {
            Ok(Decoded { text, warnings, .. }) => {
                let doubts = warnings.iter().filter(|warning| !is_about_order(warning));
                Reading {
                    text: Some(text),
                    remarks: doubts.map(ToString::to_string).collect(),
                    damage: None,
                }
            }
            Err(damage) => Reading {
                text: None,
                remarks: vec![self.kind.in_words(&damage)],
                // Its last line would repeat the remark.
                damage: self
                    .dump_with(DAMAGE_LINES_AT_EACH_END)
                    .and_then(|dump| Some(dump.rsplit_once("\n!! ")?.0.into())),
            },
        }
    }

    /// What `huffview dump` shows.
    pub fn dump(&self) -> String {
        let too_large = || "It has more than 1 MiB, which only huffview dump takes apart.".into();
        self.dump_with(DUMP_LINES_AT_EACH_END).unwrap_or_else(too_large)
    }

    fn gives(&self, known: Option<&[u8]>) -> bool {
        known.is_some_and(|known| self.decode().is_ok_and(|decoded| decoded.text == known))
    }

    fn decode(&self) -> Result<Decoded> {
        match &self.kind {
            Kind::Short(code, layout) => layout.decode(code, self.file, &options()),
            Kind::Zip(ties) => zip::decompress(self.file, *ties, &options()),
            _ => hzip::decompress(self.file, &options()),
        }
    }

    fn dump_with(&self, lines_at_each_end: usize) -> Option<String> {
        let file = Some(self.file).filter(|file| file.len() <= MAX_DUMPED_BYTES)?;
        let mut dump = Vec::new();
        dump::write(&self.kind, &mut Cursor::new(file), &mut dump, &options()).ok()?;
        let dump = String::from_utf8_lossy(&dump);
        let mut lines = Vec::from_iter(dump.lines());
        if lines.len() > 2 * lines_at_each_end {
            lines.splice(lines_at_each_end..lines.len() - lines_at_each_end, ["..."]);
        }
        Some(lines.join("\n"))
    }
}

pub fn bit_string(bits: &[u8], code: &Code) -> Reading {
    let mut text = Vec::new();
    match bit_string::decompress_stream(code, code.get(EOF).map(|_| EOF), bits, &mut text) {
        Ok(left) => {
            let remark = format!("{} left after the EOF code", huffman_words::counted(left, "bit"));
            Reading {
                text: Some(text),
                remarks: Vec::from_iter((left > 0).then_some(remark)),
                damage: None,
            }
        }
        Err(damage) => {
            let so_far = huffman_words::shortened(huffman_words::printable(&text), 400);
            Reading {
                text: None,
                remarks: vec![match damage {
                    Error::CutShort { .. } => {
                        "The bits end before a whole code, or before the EOF.".into()
                    }
                    _ => damage.to_string(),
                }],
                damage: Some(format!("{so_far}!!")),
            }
        }
    }
}

fn options() -> Options {
    Options::default().max_size(MAX_TEXT_BYTES)
}

fn is_about_order(warning: &Warning) -> bool {
    matches!(warning, Warning::OtherBitOrder { .. })
}
