//! `huffview dump`.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Result, bail};
use huffman_cli::{
    CodeFile, Content, Input, Job, OrderFlag, Protected, blame, blame_short, looks_like,
};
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
    let protected =
        Protected::files([&args.file].into_iter().chain(&code_path).map(PathBuf::as_path));
    let job = Job::new(&args.destination.common, Content::Report, protected);
    // The dump of a damaged file is whole output all the same, so the damage is reported after it.
    let damage =
        job.write(&mut input, Some(&args.destination.target()), |input, output, options| {
            let mut output = BufWriter::new(output);
            let damage = dump::write(&kind, input, &mut output, options)?;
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
