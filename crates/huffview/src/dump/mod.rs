//! An encoded file taken apart, up to the place where it goes wrong.

mod fields;
mod payload;

use std::io::{self, Read, Seek, SeekFrom, Write};

use huffman_core::format::short::{Dialect, Layout};
use huffman_core::format::zip::Ties;
use huffman_core::format::{Report, Warning, hzip, zip};
use huffman_core::{BitOrder, Code, End, Error, Options, TieRule};

use self::payload::Payload;

/// What a file is taken for.
#[non_exhaustive]
pub enum Kind {
    /// A `.short` file, with its code.
    Short(Code, Layout),
    /// A 0x0BC0 file.
    Zip(Ties),
    /// An `.hzip` file.
    Hzip,
}

impl Kind {
    /// What is wrong with a file of this kind.
    pub fn in_words(&self, damage: &Error) -> String {
        match (self, damage) {
            (Kind::Short(..), Error::CutShort { .. }) => {
                format!("{damage}, or is damaged or of another code")
            }
            _ => damage.for_a_whole_file(),
        }
    }
}

/// Writes all that can be read of `input`, and marks with `!!` where reading stops. Returns that damage.
///
/// # Errors
/// Only if reading or writing fails.
pub fn write(
    kind: &Kind,
    input: &mut (impl Read + Seek + Send),
    output: &mut impl Write,
    options: &Options,
) -> huffman_core::Result<Option<Error>> {
    match dump(kind, input, output, options) {
        Ok(()) => Ok(None),
        Err(error @ (Error::Read(_) | Error::Write(_))) => Err(error),
        Err(damage) => {
            let words = kind.in_words(&damage);
            writeln!(output, "!! {words}").map(|()| Some(damage)).map_err(Error::Write)
        }
    }
}

fn dump(
    kind: &Kind,
    input: &mut (impl Read + Seek + Send),
    output: &mut impl Write,
    options: &Options,
) -> huffman_core::Result<()> {
    let mut say = |text: String| writeln!(output, "{text}").map_err(Error::Write);
    let mut read = Vec::new();
    let (payload, verdict) = match kind {
        Kind::Short(code, layout) => {
            let Layout { dialect, order, .. } = *layout;
            say(format!(
                ".short file in the {} dialect",
                if dialect.eof().is_some() { "EOF" } else { "no-EOF" }
            ))?;
            let start = input.stream_position().map_err(Error::Read)?;
            // Only this dialect comes in both orders, so the other is not decoded twice.
            let likely = match dialect {
                Dialect::NoEof => {
                    likely_order(layout.decode_stream(code, &mut *input, io::sink(), options))
                }
                Dialect::Eof(_) => None,
            };
            input.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
            if let Some(likely) = likely {
                let flag = if likely == BitOrder::MsbFirst { "with" } else { "without" };
                say(format!(
                    "warning: the file seems to be packed {likely}; dump it {flag} --msb-first"
                ))?;
            }
            let end = dialect.read_header(&mut *input)?;
            let offset = if let End::UnusedBits(unused) = end {
                say(fields::unused_bits(unused)).map(|()| 1)?
            } else {
                0
            };
            (Payload { code: code.clone(), order, end, offset }, Ok(()))
        }
        Kind::Hzip => {
            let header = hzip::Header::read(&mut *input, &mut read);
            say(format!(
                ".hzip file\n{}",
                fields::table(&read, header.as_ref().ok().map(hzip::Header::code))
            ))?;
            let header = header?;
            let end = End::Symbols(header.text_length());
            (
                Payload {
                    code: header.code().clone(),
                    order: hzip::BIT_ORDER,
                    end,
                    offset: header.size(),
                },
                Ok(()),
            )
        }
        Kind::Zip(ties) => {
            let header = zip::Header::read(&mut *input, &mut read);
            say(format!("0x0BC0 .zip file\n{}", fields::table(&read, None)))?;
            let header = header?;
            let start = input.stream_position().map_err(Error::Read)?;
            let found = header.find_code(&mut *input, *ties, &options.max_size(u64::MAX));
            input.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
            let (rule, code) = match (&found, *ties) {
                (Ok((rule, code, _)), _) => (*rule, code.clone()),
                (_, Ties::Only(rule)) => (rule, header.code(rule)),
                _ => (TieRule::Fifo, header.code(TieRule::Fifo)),
            };
            say(format!(
                "\ntie rule: {rule}{}",
                if found.is_ok() { "" } else { ", although the file does not fit it" }
            ))?;
            let ambiguities = found.iter().flat_map(|(.., report)| &report.warnings);
            for warning in
                ambiguities.filter(|warning| matches!(warning, Warning::Ambiguous { .. }))
            {
                say(format!("warning: {warning}"))?;
            }
            let end = End::Symbols(header.text_length());
            (Payload { code, order: zip::BIT_ORDER, end, offset: header.size() }, found.map(drop))
        }
    };
    payload.write(input, output).and(verdict)
}

/// The other bit order, if decoding found signs of it.
fn likely_order(decoded: huffman_core::Result<Report>) -> Option<BitOrder> {
    match decoded.as_ref().map(|report| &report.warnings[..]) {
        Ok(&[.., Warning::OtherBitOrder { likely }]) | Err(&Error::OtherBitOrder { likely }) => {
            Some(likely)
        }
        _ => None,
    }
}
