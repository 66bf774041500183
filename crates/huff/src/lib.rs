//! The work of `huff` and `puff`. This is two programs' shared code, not an interface for others.
#![doc(hidden)]

mod ambiguity;
mod args;
mod list;
mod names;
mod signature;

use std::io::{Seek, SeekFrom};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use huffman_cli::{Content, Failed, FileError, Input, Job, Protected, Target, Usage, usage};
use huffman_cli::{as_argument, blame, is_stream, looks_like, terminal, tool_name};
use huffman_core::format::any::Reader;
use huffman_core::format::zip::{self, Ties};
use huffman_core::format::{Format, gzip, hzip, sniff};
use huffman_core::inspect::ZipHeader;
use huffman_core::{Counts, Error, Options, TieRule};

use crate::args::Container;
pub use crate::args::{Args, HELP, PUFF_HELP};
use crate::list::Listing;
use crate::signature::wrong_signature;

const NOT_ASCII: &str = "the text has bytes above 127, which the course's jars take for characters; only ASCII is safe to exchange with them";

/// Works through the files. One that fails does not stop the others.
pub fn run(args: &Args, decompress: bool) -> Result<()> {
    let reading = decompress || args.test || args.list;
    let files = if args.files.is_empty() { &[PathBuf::from("-")][..] } else { &args.files };
    if files.len() > 1 && (args.output.is_some() || (args.stdout && !reading)) {
        bail!(usage("one output cannot hold several files; give one FILE with -o or -c"));
    }
    let (ties, writing) = (args.ties()?, (!reading).then(|| args.container()).transpose()?);
    let content = if reading { Content::Decoded } else { Content::Compressed };
    let job = Job::new(&args.common, content, Protected::files(files)).like_gzip(args.rm);
    if args.quiet {
        terminal::be_quiet();
    }
    if !(args.test || args.list || args.stdout || args.common.force) {
        refuse_output_as_input(files, reading)?;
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
            Err(error) if error.is::<Failed>() => failed = true,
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

/// `huff IN OUT` is how the other tools are called.
fn refuse_output_as_input(files: &[PathBuf], reading: bool) -> Result<()> {
    let is_named_as_input = |file| names::decompressed(file).is_some() == reading;
    match files {
        [input, output] if is_named_as_input(input) && !is_named_as_input(output) => {
            let (tool, input, output) = (tool_name(), as_argument(input), as_argument(output));
            bail!(usage(format!(
                "every file is an input; the output is named with -o, as in `{tool} {input} -o {output}`; to take both as inputs, add -f"
            )))
        }
        _ => Ok(()),
    }
}

fn compress(args: &Args, job: &Job<'_>, file: &Path, format: Container, ties: Ties) -> Result<()> {
    let target = target(args, file, Some(names::compressed(file, format)))?;
    let mut input = Input::open(file)?;
    if format == Container::Zip && ties.rule() == TieRule::Jar {
        let (start, options) = (input.mark()?, args.common.options(&input)?);
        let counts = Counts::from_reader(&mut input, &options)
            .map_err(|error| blame(input.name(), error))?;
        input.seek(SeekFrom::Start(start))?;
        if counts.present().any(|(byte, _)| !byte.is_ascii()) {
            terminal::warn(input.name(), NOT_ASCII);
        }
    }
    job.run(&mut input, Some(&target), |text, output, options| match format {
        Container::Zip => zip::compress_stream(text, output, ties, options),
        Container::Hzip => hzip::compress_stream(text, output, options),
        Container::Gzip => gzip::compress_stream(text, output, options),
    })
}

/// Opens a compressed file, or says what it is instead.
fn open(args: &Args, file: &Path) -> Result<Input> {
    let mut input = Input::open(file)?;
    if input.is_terminal() && !args.common.force {
        bail!("compressed bytes are not read from a terminal; name a file, or see --help");
    }
    let (name, head) = (input.name().to_owned(), input.head()?);
    match (sniff(head), wrong_signature(head)) {
        (Format::Zip | Format::Gzip, _) | (Format::Hzip, None) => Ok(input),
        (_, Some(found)) => bail!(
            "{name}: has the table of a 0x0BC0 .zip, but its signature is {found}; it must be the two bytes 0B C0"
        ),
        (_, None) => bail!(
            "{name}: has neither the signature of a 0x0BC0 .zip or of gzip, nor an .hzip header; {}",
            looks_like(head, file)
        ),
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
    let header = ZipHeader::read(input.head()?).ok();
    let has_characters =
        |header: &ZipHeader| header.code(TieRule::Jar).iter().any(|(byte, _)| byte > 127);
    if ties.rule() == TieRule::Jar && header.as_ref().is_some_and(has_characters) {
        terminal::warn(input.name(), NOT_ASCII);
    }
    let old_output = target.as_ref().and_then(Target::path).filter(|path| path.is_file());
    // Only these failures need a second look, for which a pipe has to be copied.
    let may_read_again =
        header.is_some() && (old_output.is_some() || matches!(ties, Ties::Only(_)));
    let start = if may_read_again { Some(input.mark()?) } else { None };
    let attempt = |input: &mut Input, job: &Job<'_>, target: Option<&Target>, ties| {
        start.map(|start| input.seek(SeekFrom::Start(start))).transpose()?;
        job.run(input, target, |input, text, options| match text.draft() {
            Some(draft) => reader(args, ties, options).decompress_to_draft(input, draft),
            None => reader(args, ties, options).decompress_stream(input, text),
        })
    };
    let Err(error) = attempt(&mut input, job, target.as_ref(), ties) else { return Ok(()) };
    let Some(FileError { cause, .. }) = error.downcast_ref() else { return Err(error) };
    match (cause.root(), ties, start) {
        (Error::Ambiguous { readings, .. }, ..) => {
            // An output that holds one of the texts already shows which was meant.
            if let (Some(path), Some(_)) = (old_output, start) {
                let same = Target::Unchanged(path.into());
                let mut rules = readings.iter().map(|reading| Ties::Prefer(reading.rules[0]));
                if rules.any(|ties| attempt(&mut input, job, Some(&same), ties).is_ok()) {
                    return Ok(());
                }
            }
            ambiguity::show(input.name(), cause, readings);
            Err(Failed.into())
        }
        (_, Ties::Only(given), Some(start)) => match other_rule(&mut input, start, given) {
            Some(rule) => bail!(
                "{}: does not fit the {given} tie rule, but it fits {rule}; read it with --ties {rule}",
                input.name()
            ),
            None => Err(error),
        },
        _ => Err(error),
    }
}

/// The rule that a 0x0BC0 file fits, if that is not the `given` one.
fn other_rule(input: &mut Input, start: u64, given: TieRule) -> Option<TieRule> {
    input.seek(SeekFrom::Start(start)).ok()?;
    let header = ZipHeader::read(&mut *input).ok()?;
    let rule = match header.find_code(input, Ties::Prefer(given), &Options::default()) {
        Err(Error::Ambiguous { readings, .. }) => readings[0].rules[0],
        found => found.ok()?.0,
    };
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
