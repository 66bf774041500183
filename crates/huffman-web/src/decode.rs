//! The text of an encoded file as far as it is whole, and the file taken apart.

use std::io::Cursor;

use huffman_core::format::bit_string;
use huffman_core::format::short::{BIT_ORDER, Dialect, Layout};
use huffman_core::format::zip::Ties;
use huffman_core::{Code, Error, Options, Result, TieRule};
use huffman_words::{printable, shortened};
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
    /// By a rule that gives the `known` text, or else by each that fits.
    pub fn zip(file: &'a [u8], known: Option<&[u8]>) -> Way<'a> {
        let way = |ties| Way { file, kind: Kind::Zip(ties) };
        let rules = [TieRule::Fifo, TieRule::Jar, TieRule::Java];
        let fitting = rules.into_iter().find(|&rule| way(Ties::Prefer(rule)).gives(known));
        way(fitting.map_or(Ties::Detect, Ties::Prefer))
    }

    pub fn hzip(file: &'a [u8]) -> Way<'a> {
        Way { file, kind: Kind::Hzip }
    }

    /// In the bit order that gives the `known` text, or else the one that its signs point to.
    pub fn short(file: &'a [u8], code: &Code, known: Option<&[u8]>) -> Way<'a> {
        let way = |layout| Way { file, kind: Kind::Short(code.clone(), layout) };
        let orders =
            [BIT_ORDER, BIT_ORDER.other()].map(|order| way(Layout::of(code).in_order(order)));
        orders.into_iter().find(|way| way.gives(known)).unwrap_or(way(Layout::of(code)))
    }

    pub fn read(&self) -> Reading {
        match self.decode() {
            Ok(text) => Reading { text: Some(text), ..Reading::default() },
            Err(ref ambiguity @ Error::Ambiguous { ref readings, .. }) => {
                let shown = |reading: &huffman_core::Reading| {
                    let excerpt = printable(&reading.excerpt);
                    format!("With {} ties: \"{excerpt}\"", reading.rules[0])
                };
                let remarks = [ambiguity.to_string()].into_iter().chain(readings.iter().map(shown));
                Reading { remarks: remarks.collect(), ..Reading::default() }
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
        known.is_some_and(|known| self.decode().is_ok_and(|text| text == known))
    }

    fn decode(&self) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        self.kind.decode(Cursor::new(self.file), &mut text, &options()).map(|()| text)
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
    let result = bit_string::decompress_stream(code, Dialect::of(code).eof(), bits, &mut text);
    let remark = match result {
        Ok(()) => return Reading { text: Some(text), ..Reading::default() },
        Err(Error::CutShort { .. }) => {
            "The bits end before a whole code, or before the EOF.".into()
        }
        Err(damage) => damage.to_string(),
    };
    let damage = Some(format!("{}!!", shortened(printable(&text), 400)));
    Reading { text: None, remarks: vec![remark], damage }
}

fn options() -> Options {
    Options::default().max_size(MAX_TEXT_BYTES)
}
