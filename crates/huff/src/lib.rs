//! The work of `huff` and `puff`. This is two programs' shared code, not an interface for others.
#![doc(hidden)]

mod args;
mod list;
mod names;
mod signature;

use std::io::{Seek, SeekFrom};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use huffman_cli::{
    Content, Failed, Input, Job, Protected, Slip, Target, Usage, file_looks_like, is_stream,
    terminal,
};
use huffman_core::format::any::Reader;
use huffman_core::format::zip::{self, Ties};
use huffman_core::format::{Format, Warning, gzip, hzip, sniff};
use huffman_core::{Options, TieRule};

use crate::args::Container;
pub use crate::args::{Args, HELP, PUFF_HELP};
use crate::list::Listing;
use crate::signature::wrong_signature;

/// Works through the files. One that fails does not stop the others.
pub fn run(args: &Args, decompress: bool) -> Result<()> {
    let reading = decompress || args.test || args.list;
    let files = if args.files.is_empty() { &[PathBuf::from("-")][..] } else { &args.files };
    if files.len() > 1 && (args.output.is_some() || (args.stdout && !reading)) {
        bail!(Usage("one output cannot hold several files; give one FILE with -o or -c".into()));
    }
    let (ties, writing) = (args.ties()?, (!reading).then(|| args.container()).transpose()?);
    let content = if reading { Content::Decoded } else { Content::Compressed };
    let job = Job::new(&args.common, content, Protected::files(files.iter().map(PathBuf::as_path)))
        .keeping_permissions()
        .keeping_time()
        .removing_input(args.rm);
    if args.quiet {
        terminal::be_quiet();
    }
    if !(args.test || args.list || args.stdout) {
        check_for_output_as_input(files, writing, args.common.force)?;
    }
    let mut listing = args.list.then(Listing::begin).transpose()?;
    let mut failed = false;
    for file in files {
        let result = match (writing, &mut listing) {
            (Some(container), _) => compress(args, &job, file, container, ties),
            (None, Some(listing)) => list(args, listing, file, ties),
            (None, None) => read(args, &job, file, ties),
        };
        match result {
            Err(error) if huffman_cli::is_closed_pipe(&error) => break,
            Err(error) if error.is::<Usage>() => return Err(error),
            Err(error) => {
                huffman_cli::report(&error);
                failed = true;
            }
            Ok(()) => {}
        }
    }
    listing.map(Listing::finish).transpose()?;
    if failed { Err(Failed.into()) } else { Ok(()) }
}

/// `huff IN OUT` is how the other tools are called. It is refused where OUT could not be an input.
fn check_for_output_as_input(
    files: &[PathBuf],
    writing: Option<Container>,
    force: bool,
) -> Result<()> {
    let [input, output] = files else { return Ok(()) };
    let is_named_as_input = |file| names::decompressed(file).is_some() == writing.is_none();
    if !is_named_as_input(input) || is_named_as_input(output) {
        return Ok(());
    }
    let slip = Slip::OutputAsInput { input: input.clone(), output: output.clone() };
    match writing.filter(|_| !force) {
        Some(container) if !output.exists() || *output == names::compressed(input, container) => {
            bail!(Usage(slip.to_string()))
        }
        _ => terminal::remark(format_args!("note: {slip}")),
    }
    Ok(())
}

fn compress(
    args: &Args,
    job: &Job<'_>,
    file: &Path,
    container: Container,
    ties: Ties,
) -> Result<()> {
    let rule = if let Ties::Only(rule) | Ties::Prefer(rule) = ties { rule } else { TieRule::Fifo };
    let target = target(args, file, Some(names::compressed(file, container)))?;
    job.run(&mut Input::open(file)?, Some(&target), |text, output, options| match container {
        Container::Zip => zip::compress_stream(text, output, rule, options),
        Container::Hzip => hzip::compress_stream(text, output, options),
        Container::Gzip => gzip::compress_stream(text, output, options),
    })?;
    Ok(())
}

/// Opens a compressed file, or says what it is instead.
fn open(args: &Args, file: &Path) -> Result<Input> {
    let mut input = Input::open(file)?;
    if input.is_terminal() && !args.common.force {
        bail!("compressed bytes are not read from a terminal; name a file, or see --help");
    }
    let format = sniff(input.head()?);
    if matches!(format, Format::Zip | Format::Gzip) {
        return Ok(input);
    }
    match (format, wrong_signature(input.head()?)) {
        (Format::Hzip, None) => Ok(input),
        (_, Some(found)) => bail!(
            "{}: has the table of a 0x0BC0 .zip, but its signature is {found}; it must be the two bytes 0B C0",
            input.name()
        ),
        (_, None) => {
            let found = file_looks_like(input.head()?, file);
            bail!(
                "{}: has neither the signature of a 0x0BC0 .zip or of gzip, nor an .hzip header; {found}",
                input.name(),
            )
        }
    }
}

fn list(args: &Args, listing: &mut Listing, file: &Path, ties: Ties) -> Result<()> {
    let mut input = open(args, file)?;
    let options = args.common.options(&input)?;
    listing.add(&mut input, &reader(args, ties, &options))
}

fn read(args: &Args, job: &Job<'_>, file: &Path, ties: Ties) -> Result<()> {
    let mut input = open(args, file)?;
    let target = (!args.test).then(|| target(args, file, names::decompressed(file))).transpose()?;
    let is_from_jars = matches!(ties, Ties::Only(TieRule::Jar) | Ties::Prefer(TieRule::Jar));
    let is_not_ascii =
        |header: zip::Header| header.code(TieRule::Jar).iter().any(|(byte, _)| byte > 127);
    let has_characters =
        is_from_jars && zip::Header::read(input.head()?, &mut Vec::new()).is_ok_and(is_not_ascii);
    let is_forced = matches!(ties, Ties::Only(_)) && sniff(input.head()?) == Format::Zip;
    let start = is_forced.then(|| input.mark()).transpose()?;
    let outcome = job.run(&mut input, target.as_ref(), |input, text, options| {
        let reader = reader(args, ties, options);
        let mut report = match text.draft() {
            Some(draft) => reader.decompress_to_draft(input, draft),
            None => reader.decompress_stream(input, text),
        }?;
        report.warnings.extend(has_characters.then_some(Warning::NotAscii));
        Ok(report)
    });
    outcome.map(drop).map_err(|error| match (ties, start) {
        (Ties::Only(given), Some(start)) => match other_rule(&mut input, start, given) {
            Some(rule) => anyhow!(
                "{}: does not fit the {given} tie rule, but it fits {rule}; read it with --ties {rule}",
                input.name()
            ),
            None => error,
        },
        _ => error,
    })
}

/// The rule that a 0x0BC0 file fits, if that is not the `given` one.
fn other_rule(input: &mut Input, start: u64, given: TieRule) -> Option<TieRule> {
    input.seek(SeekFrom::Start(start)).ok()?;
    let header = zip::Header::read(&mut *input, &mut Vec::new()).ok()?;
    let (rule, ..) = header.find_code(input, Ties::Prefer(given), &Options::default()).ok()?;
    (rule != given).then_some(rule)
}

fn reader(args: &Args, ties: Ties, options: &Options) -> Reader {
    let options = args.max_size.map_or(*options, |size| options.max_size(size.as_u64()));
    Reader::new(ties, &options.any_gzip())
}

fn target(args: &Args, file: &Path, derived: Option<PathBuf>) -> Result<Target> {
    match &args.output {
        Some(output) => Ok(Target::named(output.clone())),
        None if args.stdout || is_stream(file) => Ok(Target::Stdout),
        None => derived.map(Target::Derived).ok_or_else(|| {
            anyhow!("{}: the name does not end in .zip, .hzip, .huff or .gz; name the output with -o, or use -c", terminal::shown(file))
        }),
    }
}
