//! `--check`: is a code file the code of this text?

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use huffman_cli::{CodeFile, Common, Input, Sizes, blame};
use huffman_core::format::short;
use huffman_core::{Codeword, Counts, EOF, symbol_name};

pub fn check(path: &Path, reference: PathBuf, no_eof: bool, common: &Common) -> Result<()> {
    let mut input = Input::open(path)?;
    let CodeFile { name, code } =
        CodeFile::read(&huffman_cli::code_path(path, Some(reference))?, &mut input)?;
    let options = common.options(&input)?;
    let counts =
        Counts::from_reader(&mut input, &options).map_err(|error| blame(input.name(), error))?;
    input.finish()?;
    common.summarise(&input, Sizes::OfInput)?;
    let has_eof = code.get(EOF).is_some();
    let (found, expected) = (short::give_lone_byte_a_bit(code), short::make_code(&counts, has_eof));
    let Some(&symbol) = expected.differences(&found).first() else {
        return match (has_eof, no_eof) {
            (false, false) => bail!(
                "{name}: it has no EOF (256), so it is right only if your assignment has none; --no-eof says so"
            ),
            (true, true) => bail!(
                "{name}: it has the EOF (256), so it is right only if your assignment has one; leave out --no-eof"
            ),
            _ => Ok(()),
        };
    };
    let fits = |counts: &Counts| short::make_code(counts, has_eof).differences(&found).is_empty();
    if let Some((change, _)) = with_other_line_ends(&counts).find(|(_, counts)| fits(counts)) {
        bail!("{name}: it is not the code of {} as it is, but of that text {change}", input.name());
    }
    let shown = |codeword: Option<Codeword>| {
        codeword.map_or("no code".into(), |codeword| format!("{codeword:?}"))
    };
    bail!(
        "{name}: differs first at symbol {symbol} ({}): it has {}, but {} gives {}; huffgrade can tell why",
        symbol_name(symbol),
        shown(found.get(symbol)),
        input.name(),
        shown(expected.get(symbol)),
    )
}

/// The text's counts as an editor or git may have changed them, the smallest change first.
fn with_other_line_ends(counts: &Counts) -> impl Iterator<Item = (String, Counts)> {
    const LF: usize = b'\n' as usize;
    const CR: usize = b'\r' as usize;
    let is_crlf = counts[CR] > 0;
    let other = if is_crlf { "with LF line ends" } else { "with CRLF line ends" };
    let last = [(0, ""), (1, "with one more last LF"), (-1, "without its last LF")];
    let changes = [(is_crlf, ""), (!is_crlf, other)].map(|ends| last.map(|last| (ends, last)));
    // A text with mixed line ends has no such twin.
    let has_one_kind = !is_crlf || counts[CR] == counts[LF];
    let changes = changes.into_iter().flatten().filter(move |_| has_one_kind);
    changes.filter_map(move |((has_cr, ends), (added, last))| {
        let mut changed: [u64; 256] = std::array::from_fn(|byte| counts[byte]);
        changed[LF] = counts[LF].checked_add_signed(added)?;
        changed[CR] = if has_cr { changed[LF] } else { 0 };
        let and = if ends.is_empty() || last.is_empty() { "" } else { " and " };
        Some((format!("{ends}{and}{last}"), changed.into()))
    })
}
