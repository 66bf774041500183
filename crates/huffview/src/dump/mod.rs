//! An encoded file taken apart, up to the place where it goes wrong.

mod fields;
mod payload;

use std::io::{self, Read, Seek, SeekFrom, Write};

use huffman_core::format::short::Layout;
use huffman_core::format::zip::Ties;
use huffman_core::format::{any, hzip, zip};
use huffman_core::inspect::{HzipHeader, ZipHeader, read_short_header, short_order};
use huffman_core::{Code, End, Error, Options};

use self::payload::Payload;

/// What a file is taken for.
pub enum Kind {
    /// A `.short` file, with its code.
    Short(Code, Layout),
    /// A 0x0BC0 file.
    Zip(Ties),
    Hzip,
}

impl Kind {
    /// Decodes `file` as the tools do.
    pub fn decode(
        &self,
        file: impl Read + Seek + Send,
        text: impl Write + Send,
        options: &Options,
    ) -> huffman_core::Result<()> {
        match self {
            Kind::Short(code, layout) => layout.decode_stream(code, file, text, options),
            Kind::Zip(ties) => zip::decompress_stream(file, text, *ties, options),
            Kind::Hzip => hzip::decompress_stream(file, text, options),
        }
        .map(drop)
    }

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
/// Fails only if reading or writing fails.
pub fn write(
    kind: &Kind,
    input: &mut (impl Read + Seek + Send),
    output: &mut (impl Write + Send),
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
    output: &mut (impl Write + Send),
    options: &Options,
) -> huffman_core::Result<()> {
    let mut say = |text: String| writeln!(output, "{text}").map_err(Error::Write);
    let mut read = Vec::new();
    let (start, options) =
        (input.stream_position().map_err(Error::Read)?, &options.max_size(u64::MAX));
    let rewind =
        |input: &mut dyn Seek, by| input.seek(SeekFrom::Start(start + by)).map_err(Error::Read);
    let payload = match kind {
        Kind::Short(code, layout) => {
            let dialect = if layout.dialect.eof().is_some() { "EOF" } else { "no-EOF" };
            say(format!(".short file in the {dialect} dialect"))?;
            let order = short_order(*layout, code, &mut *input, options)?;
            rewind(input, 0)?;
            let end = read_short_header(layout.dialect, &mut *input)?;
            let offset = match end {
                End::UnusedBits(unused) => say(fields::unused_bits(unused)).map(|()| 1)?,
                _ => 0,
            };
            Payload { code: code.clone(), order, end, offset }
        }
        Kind::Hzip => {
            let header = HzipHeader::read_fields(&mut *input, Some(&mut read));
            let code = header.as_ref().ok().map(HzipHeader::code);
            say(format!(".hzip file\n{}", fields::table(&read, code)))?;
            let header = header?;
            let (code, end) = (header.code().clone(), End::Symbols(header.text_length()));
            Payload { code, order: hzip::BIT_ORDER, end, offset: header.size() }
        }
        Kind::Zip(ties) => {
            let header = ZipHeader::read_fields(&mut *input, Some(&mut read));
            say(format!("0x0BC0 .zip file\n{}", fields::table(&read, None)))?;
            let header = header?;
            let (rule, code, remark) = match header.find_code(&mut *input, *ties, options) {
                Ok((rule, code)) => (rule, code, ""),
                Err(Error::Ambiguous { readings, .. }) => {
                    rewind(input, header.size())?;
                    let first = Ties::Prefer(readings[0].rules[0]);
                    let (rule, code) = header.find_code(&mut *input, first, options)?;
                    (rule, code, ", although another fits too")
                }
                Err(_) => {
                    (ties.rule(), header.code(ties.rule()), ", although the file does not fit it")
                }
            };
            rewind(input, header.size())?;
            say(format!("\ntie rule: {rule}{remark}"))?;
            let end = End::Symbols(header.text_length());
            Payload { code, order: zip::BIT_ORDER, end, offset: header.size() }
        }
    };
    payload.write(input, output)?;
    // The tools' own reader says whether all of that adds up to a sound file.
    rewind(input, 0)?;
    let has_no_codes = payload.code.iter().all(|(_, codeword)| codeword.is_empty());
    match kind {
        // Such a text can have any length, and listing does not decode it.
        Kind::Zip(_) | Kind::Hzip if has_no_codes => {
            any::Reader::new(Ties::Detect, options).list(input, drop).map(drop)
        }
        _ => kind.decode(input, io::sink(), options),
    }
}
