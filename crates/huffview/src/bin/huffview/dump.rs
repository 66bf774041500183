//! `huffview dump`.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Result, bail};
use huffman_cli::{CodeFile, Content, Input, Job, OrderFlag, Protected, Sizes};
use huffman_cli::{blame, is_named, looks_like};
use huffman_core::format::zip::Ties;
use huffman_core::format::{Format, sniff};
use huffman_core::{Error, TieRule};
use huffview::dump::{self, Kind};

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

pub fn run(args: &Args) -> Result<()> {
    let mut input = Input::open(&args.file)?;
    let (kind, code_path) = args.kind(&mut input)?;
    input.mark()?;
    let protected = Protected::files([&args.file].into_iter().chain(&code_path));
    let job = Job::new(&args.destination.common, Content::Report, protected);
    // The dump of a damaged file is whole output all the same, so the damage is reported after it.
    let mut damage = None;
    job.run(&mut input, Some(&args.destination.target()), |input, output, options| {
        let mut output = BufWriter::new(output);
        damage = dump::write(&kind, input, &mut output, options)?;
        output.flush().map(|()| Sizes::OfInput).map_err(Error::Write)
    })?;
    match damage {
        Some(ambiguity @ Error::Ambiguous { .. }) => Err(blame(input.name(), ambiguity)),
        Some(damage) => bail!("{}: {}", input.name(), kind.in_words(&damage)),
        None => Ok(()),
    }
}

impl Args {
    /// By content where that tells, and else by name, since the damage may be in the first bytes.
    fn kind(&self, input: &mut Input) -> Result<(Kind, Option<PathBuf>)> {
        let named = |extension| is_named(&self.file, extension);
        if self.code.is_some() || named("short") {
            let path = huffman_cli::code_path(&self.file, self.code.clone())?;
            let table = CodeFile::read(&path, input)?;
            CodeFile::refuse_as_stream(input)?;
            let layout = self.order.layout(self.ending.dialect(&table)?);
            return Ok((Kind::Short(table.code, layout), Some(path)));
        }
        let zip = Kind::Zip(self.ties.map_or(Ties::Detect, Ties::Only));
        let (name, head) = (input.name().to_owned(), input.head()?);
        let kind = match sniff(head) {
            Format::Zip => zip,
            Format::Pkzip | Format::Gzip => bail!("{name}: {}", looks_like(head, &self.file)),
            _ if named("zip") => zip,
            Format::Hzip => Kind::Hzip,
            _ if named("hzip") => Kind::Hzip,
            Format::Binary => {
                bail!("{name}: has no header; if it is a .short file, give its code with --code")
            }
            _ => bail!("{name}: is not an encoded file; {}", looks_like(head, &self.file)),
        };
        Ok((kind, None))
    }
}
