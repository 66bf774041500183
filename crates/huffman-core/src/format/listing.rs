//! The lines of a `.code` file.

use std::collections::HashMap;

use super::lines;
use crate::{Code, CodeFileProblem as Problem, Codeword, Error, Result, Symbol};

/// A `.code` file as it stands, before any check that its entries make a prefix code.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Listing {
    /// In the file's order.
    pub entries: Vec<Entry>,
    /// How the file was saved.
    pub form: Form,
}

/// One pair of lines.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// From the first line.
    pub symbol: Symbol,
    /// From the second line.
    pub codeword: Codeword,
    /// The number of the first line, from 1.
    pub line: usize,
    /// The number of the second line.
    pub code_line: usize,
}

/// What can differ between two files with the same entries.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Form {
    /// The encoding, such as `UTF-8` or `UTF-16LE with a byte-order mark`.
    pub encoding: String,
    /// The kinds of line end in it, in order of first use.
    pub line_endings: Vec<String>,
    /// Empty if each line is bare and ended. Otherwise the file's lines with `#` for each number,
    /// which shows its blank lines and padding, and whether the last line ends.
    pub spacing: String,
}

impl Listing {
    /// Reads the pairs. Fails on a stray character or half a pair.
    ///
    /// # Errors
    /// [`Error::CodeFile`] for a line that cannot be read, or [`Error::CodeFileTooLarge`].
    pub fn parse(bytes: &[u8]) -> Result<Listing> {
        Self::parse_numbers(bytes).map_err(|error| {
            let listing = Self::parse_characters(bytes).filter(|listing| listing.entries.len() > 1);
            let no_number = |entry: &&Entry| !(48..58).contains(&entry.symbol);
            match listing.as_ref().and_then(|listing| listing.entries.iter().find(no_number)) {
                Some(&Entry { line, .. }) => {
                    Error::CodeFile { line, problem: Problem::SymbolsAsCharacters }
                }
                None => error,
            }
        })
    }

    /// Reads a file that has each symbol as a character where its number belongs, if it is one.
    pub fn parse_characters(bytes: &[u8]) -> Option<Listing> {
        let mut text = lines::decode(bytes);
        if text.contains(char::REPLACEMENT_CHARACTER) {
            text = bytes.iter().copied().map(char::from).collect();
        }
        let (mut rest, mut entries, mut line) = (&*text, Vec::new(), 1);
        while rest.contains(['0', '1']) {
            let mut characters = rest.chars();
            let symbol = characters.next()?;
            let after = characters.as_str();
            let after = ["\r\n", "\n"].into_iter().find_map(|end| after.strip_prefix(end))?;
            let (digits, end) = lines::split(after).next().filter(|(bits, _)| !bits.is_empty())?;
            let code_line = line + 1 + usize::from(symbol == '\n');
            let codeword = digits.parse().ok()?;
            entries.push(Entry { symbol: symbol.into(), codeword, line, code_line });
            (rest, line) = (&after[digits.len() + end.len()..], code_line + 1);
        }
        let is_whole = !entries.is_empty() && rest.chars().all(lines::is_blank);
        is_whole.then(|| Listing { entries, form: Form::default() })
    }

    fn parse_numbers(bytes: &[u8]) -> Result<Listing> {
        let text = lines::decode(bytes);
        let mut form = Form { encoding: lines::encoding_name(bytes), ..Form::default() };
        let mut entries = Vec::new();
        let mut open: Option<(Symbol, usize)> = None;
        let mut line_ends = 0;
        for ((whole, end), line) in lines::split(&text).zip(1..) {
            let content = whole.trim_matches(lines::is_blank);
            // Leading zeros on a symbol are padding too.
            let bare = content.trim_start_matches('0').len().max(1).min(content.len());
            let number = if open.is_none() { &content[content.len() - bare..] } else { content };
            form.note_line(whole, number, end);
            line_ends += usize::from(!end.is_empty());
            if content.is_empty() {
                continue;
            }
            let indent = whole.chars().take_while(|&found| lines::is_blank(found)).count();
            let at_line = |problem| Error::CodeFile { line, problem };
            match open.take() {
                None => open = Some((parse_symbol(content, indent).map_err(at_line)?, line)),
                Some((symbol, first_line)) => {
                    let codeword = parse_codeword(content, indent, symbol).map_err(at_line)?;
                    entries.push(Entry { symbol, codeword, line: first_line, code_line: line });
                }
            }
        }
        if let Some((symbol, line)) = open {
            // Only the one leaf of a tree has an empty line for its code.
            if !entries.is_empty() || line_ends < line {
                return Err(Error::CodeFile { line, problem: Problem::HalfPair { symbol } });
            }
            let codeword = Codeword::default();
            entries.push(Entry { symbol, codeword, line, code_line: line + 1 });
        }
        let tidy = |entry: &Entry| if entry.codeword.is_empty() { "#\n\n" } else { "#\n#\n" };
        if form.spacing == entries.iter().map(tidy).collect::<String>() {
            form.spacing.clear();
        }
        Ok(Listing { entries, form })
    }

    /// The code that the entries make.
    ///
    /// # Errors
    /// [`Error::CodeFile`] for a duplicate symbol, or a code that begins another.
    pub fn to_code(&self) -> Result<Code> {
        let mut listed = HashMap::new();
        for entry in &self.entries {
            if let Some(first) = listed.insert(entry.symbol, entry) {
                let problem = Problem::Duplicate { symbol: entry.symbol, first_line: first.line };
                return Err(Error::CodeFile { line: entry.line, problem });
            }
        }
        let line_of = |symbol| listed[&symbol].code_line;
        match Code::new(self.entries.iter().map(|entry| (entry.symbol, entry.codeword))) {
            Err(Error::NotPrefixFree { prefix, symbol }) => {
                let problem = Problem::Prefix { prefix, symbol, symbol_line: line_of(symbol) };
                Err(Error::CodeFile { line: line_of(prefix), problem })
            }
            other => other,
        }
    }
}

impl Form {
    fn note_line(&mut self, line: &str, number: &str, end: &str) {
        match line.rsplit_once(number) {
            Some((before, after)) if !number.is_empty() => {
                self.spacing.extend([before, "#", after])
            }
            _ => self.spacing.push_str(line),
        }
        if !end.is_empty() {
            self.spacing.push('\n');
            if !self.line_endings.iter().any(|known| known == end) {
                self.line_endings.push(end.into());
            }
        }
    }
}

fn parse_symbol(content: &str, indent: usize) -> Result<Symbol, Problem> {
    match content.chars().zip(indent + 1..).find(|(found, _)| !found.is_ascii_digit()) {
        Some((found, column)) => Err(Problem::StrayInSymbol { found, column }),
        None => content.parse().map_err(|_| Problem::SymbolTooLarge),
    }
}

fn parse_codeword(content: &str, indent: usize, symbol: Symbol) -> Result<Codeword, Problem> {
    content.parse().map_err(|error| match error {
        Error::StrayCharacter { found, offset } => {
            Problem::StrayInCode { found, column: indent + offset as usize + 1, symbol }
        }
        _ => Problem::CodeTooLong { symbol },
    })
}
