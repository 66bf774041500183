//! `huffview dump`: an encoded file taken apart, up to the place where it goes wrong.

mod fields;
mod payload;

use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::PathBuf;

use anyhow::{Result, bail};
use huffman_cli::{
    CodeFile, Content, Input, Job, OrderFlag, Protected, blame, blame_short, looks_like,
};
use huffman_core::format::short::{Dialect, Layout};
use huffman_core::format::zip::Ties;
use huffman_core::format::{Format, Report, Warning, hzip, sniff, zip};
use huffman_core::{BitOrder, Code, End, Error, Options, TieRule};

use self::payload::Payload;
use crate::flags::{Destination, Ending};

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// The encoded file, or - for standard input
    file: PathBuf,
    /// The code of a .short file [default: FILE's stem + .code]
    #[arg(long, value_name = "X.code")]
    code: Option<PathBuf>,
    /// The tie rule of a 0x0BC0 file [default: whichever fits]
    #[arg(long, value_name = "RULE", value_parser = huffman_cli::tie_rule(), ignore_case = true)]
    ties: Option<TieRule>,
    #[command(flatten)]
    ending: Ending,
    #[command(flatten)]
    order: OrderFlag,
    #[command(flatten)]
    destination: Destination,
}

enum Kind {
    Short(Code, Layout),
    Zip(Ties),
    Hzip,
}

pub fn run(args: &Args) -> Result<()> {
    let mut input = Input::open(&args.file)?;
    let (kind, code_path) = args.kind(&mut input)?;
    input.mark()?;
    let protected =
        Protected::files([&args.file].into_iter().chain(&code_path).map(PathBuf::as_path));
    let job = Job::new(&args.destination.common, Content::Report, protected);
    // The dump of a damaged file is whole output all the same, so the damage is reported after it.
    let damage =
        job.write(&mut input, Some(&args.destination.target()), |input, output, options| {
            let mut output = BufWriter::new(output);
            let damage = match dump(&kind, input, &mut output, options) {
                Ok(()) => None,
                Err(error @ (Error::Read(_) | Error::Write(_))) => return Err(error),
                Err(damage) => {
                    writeln!(output, "!! {damage}").map(|()| Some(damage)).map_err(Error::Write)?
                }
            };
            output.flush().map(|()| damage).map_err(Error::Write)
        })?;
    args.destination.common.summarise_reading(&input)?;
    let blame = if code_path.is_some() { blame_short } else { blame };
    damage.map_or(Ok(()), |damage| Err(blame(input.name(), damage)))
}

impl Args {
    /// By content where that tells, and else by name, since the damage may be in the first bytes.
    fn kind(&self, input: &mut Input) -> Result<(Kind, Option<PathBuf>)> {
        let named = |extension: &str| {
            self.file.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
        };
        if self.code.is_some() || named("short") {
            let path = huffman_cli::code_path(&self.file, self.code.clone())?;
            let table = CodeFile::read(&path, input)?;
            CodeFile::refuse_as_stream(input)?;
            let layout = self.order.layout(self.ending.dialect(&table)?);
            return Ok((Kind::Short(table.code, layout), Some(path)));
        }
        let zip = Kind::Zip(self.ties.map_or(Ties::Detect, Ties::Only));
        let kind = match sniff(input.head()?) {
            Format::Zip => zip,
            other @ (Format::Pkzip | Format::Gzip) => {
                bail!("{}: {}", input.name(), looks_like(other))
            }
            _ if named("zip") => zip,
            Format::Hzip => Kind::Hzip,
            _ if named("hzip") => Kind::Hzip,
            Format::Binary => bail!(
                "{}: has no header; if it is a .short file, give its code with --code",
                input.name()
            ),
            other => bail!("{}: is not an encoded file; {}", input.name(), looks_like(other)),
        };
        Ok((kind, None))
    }
}

fn dump(
    kind: &Kind,
    input: &mut Input,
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
            let found = header.find_rule(&mut *input, *ties, &options.max_size(u64::MAX));
            input.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
            let rule = match (&found, *ties) {
                (&Ok((rule, _)), _) | (_, Ties::Only(rule)) => rule,
                _ => TieRule::Fifo,
            };
            say(format!(
                "\ntie rule: {rule}{}",
                if found.is_ok() { "" } else { ", although the file does not fit it" }
            ))?;
            let ambiguities = found.iter().flat_map(|(_, report)| &report.warnings);
            for warning in
                ambiguities.filter(|warning| matches!(warning, Warning::Ambiguous { .. }))
            {
                say(format!("warning: {warning}"))?;
            }
            let end = End::Symbols(header.text_length());
            (
                Payload {
                    code: header.code(rule),
                    order: zip::BIT_ORDER,
                    end,
                    offset: header.size(),
                },
                found.map(drop),
            )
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
