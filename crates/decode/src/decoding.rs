//! Decoding, and what to say when the input is not what it should be.

use std::fs::File;

use anyhow::{Result, anyhow, bail};
use huffman_cli::{CodeFile, CodedFiles, Common, Content, EofFlag, FileError, Input, Job, Kind};
use huffman_cli::{
    OrderFlag, as_argument, blame, is_named, is_stream, suspect_the_code, text_beside,
};
use huffman_core::{BitOrder, Doubt, Error};

/// A few encoded bytes can be printable by chance.
const MIN_TEXT_BYTES: usize = 8;

pub fn decode(files: &CodedFiles, eof: EofFlag, order: OrderFlag, common: &Common) -> Result<()> {
    let mut input = Input::open(&files.input)?;
    if !common.force && !input.is_terminal() {
        refuse_other_kinds(&mut input)?;
    }
    let table = CodeFile::read(&files.code, &mut input)?;
    let (code, layout) = (&table.code, order.layout(table.dialect(eof)?));
    let kind = input.kind()?;
    match kind {
        Kind::Code if !common.force => CodeFile::refuse_as_stream(&mut input)?,
        Kind::Empty if code.is_empty() => {
            bail!("{} and {}: both files are empty", input.name(), table.name)
        }
        Kind::Empty if code.len() > 1 || !code.is_complete() => {
            return Err(blame(input.name(), Error::Empty));
        }
        _ => {}
    }
    let is_text = kind == Kind::Text && input.head()?.len() >= MIN_TEXT_BYTES;
    let original = if is_stream(&files.input) { None } else { text_beside(&files.input) };
    let job = Job::new(common, Content::Decoded, files.protected());
    let result = job.run(&mut input, Some(&files.target), |encoded, text, options| match original
        .and_then(|path| File::open(path).ok())
    {
        Some(original) => layout.decode_beside(original, code, encoded, text, options),
        None => layout.decode_stream(code, encoded, text, options),
    });
    result.map_err(|error| match suspect_the_code(error).downcast::<FileError>() {
        Ok(error) => explain(error, is_text),
        Err(error) => error,
    })
}

fn explain(mut error: FileError, is_text: bool) -> anyhow::Error {
    if let Error::Doubtful(doubt) = error.cause {
        error.remedy = remedy(doubt).or(error.remedy);
    }
    match &error {
        _ if is_text => anyhow!("{error}; it looks like plain text, which encode takes first"),
        FileError { file, cause: cause @ Error::CutShort { .. }, .. } => anyhow!(
            "{file}: {cause}, before its last code or its EOF code; its end is missing, or it is damaged, or it was made with another code file or bit order"
        ),
        _ => error.into(),
    }
}

fn remedy(doubt: Doubt) -> Option<&'static str> {
    Some(match doubt {
        Doubt::OtherBitOrder { likely: BitOrder::MsbFirst } => "read it with --msb-first",
        Doubt::OtherBitOrder { likely: BitOrder::LsbFirst } => "read it without --msb-first",
        Doubt::PastedAsText { .. } => "copy the file itself",
        Doubt::ConvertedLineEnds => "copy it again as a binary file, and in git mark it as binary",
        Doubt::StaleCode => "run encode again, or give the code that the file was encoded with",
        _ => return None,
    })
}

fn refuse_other_kinds(input: &mut Input) -> Result<()> {
    let (path, kind) = (input.path().to_owned(), input.kind()?);
    let head = input.head()?;
    // The stream of a monotonous text can be printable at any length, but it has no lines.
    let is_surely_text = head.len() >= MIN_TEXT_BYTES
        && !is_named(&path, "short")
        && (head.contains(&b'\n') || is_named(&path, "txt"));
    let file = as_argument(&path);
    let advice = match kind {
        Kind::Compressed(_) => format!("`puff {file}` reads it, and needs no code file"),
        Kind::Text | Kind::Source if is_surely_text => {
            format!("`encode {file}` comes first, and writes the file to decode")
        }
        _ => return Ok(()),
    };
    let (name, words) = (input.name(), kind.words());
    bail!("{name}: it looks like {words}; {advice}; if it is a .short file after all, add -f")
}
