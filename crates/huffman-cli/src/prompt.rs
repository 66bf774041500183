//! The Java programs' questions, and file names as people type or drag them.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use encoding_rs::{Encoding, UTF_8};

use crate::{Target, is_standard_stream, platform};

/// No system has paths this long, so more is not an answer.
const MAX_ANSWER_BYTES: u64 = 64 << 10;

/// Questions on standard output, and answers from standard input.
#[derive(Debug)]
pub struct Dialogue {
    /// Answers that have been read and not yet asked for.
    waiting: VecDeque<Vec<u8>>,
}

impl Dialogue {
    /// Prints the banner and an empty line.
    pub fn begin(banner: &str) -> Result<Dialogue> {
        say(&format!("{banner}\n\n")).map(|()| Dialogue { waiting: VecDeque::new() })
    }

    /// Asks for a file to read. `what` is the word before "file name".
    pub fn input(&mut self, what: &str) -> Result<PathBuf> {
        let path = self.required(what)?;
        ensure!(
            !is_standard_stream(&path),
            "standard input holds the answers, so it cannot be the {what} file"
        );
        Ok(path)
    }

    pub fn output(&mut self, what: &str) -> Result<Target> {
        self.required(what).map(Target::named)
    }

    /// Asks for a file to write, where a blank answer means standard output.
    pub fn output_or_stdout(&mut self, what: &str) -> Result<Target> {
        Ok(self.ask(what)?.map_or(Target::Stdout, Target::named))
    }

    fn required(&mut self, what: &str) -> Result<PathBuf> {
        self.ask(what)?.with_context(|| format!("the {what} file name is blank"))
    }

    fn ask(&mut self, what: &str) -> Result<Option<PathBuf>> {
        say(&format!("{what} file name? "))?;
        if self.waiting.is_empty() {
            self.waiting = read_lines().context("cannot read standard input")?;
        }
        let line = &self.waiting.pop_front().with_context(|| format!("end of input where the {what} file name was expected; answer each prompt, or see --help"))?;
        ensure!((line.len() as u64) < MAX_ANSWER_BYTES, "the {what} file name is too long");
        let (literal, tidied) = (platform::path_from_bytes(line), undragged(line.trim_ascii()));
        Ok((!tidied.is_empty())
            .then(|| if literal.exists() { literal } else { platform::path_from_bytes(&tidied) }))
    }
}

/// The next line, or more of them where a file of answers does not mark its lines with a plain LF.
fn read_lines() -> io::Result<VecDeque<Vec<u8>>> {
    let (mut stdin, mut text) = (io::stdin().lock().take(MAX_ANSWER_BYTES), Vec::new());
    stdin.read_until(b'\n', &mut text)?;
    // PowerShell saves a file in UTF-16, and puts a byte-order mark before what it pipes.
    if let Some((encoding, _)) = Encoding::for_bom(&text) {
        if encoding != UTF_8 {
            stdin.read_to_end(&mut text)?;
        }
        text = encoding.decode(&text).0.into_owned().into();
    }
    let lines = text.split_inclusive(|&byte| byte == b'\n').flat_map(|line| {
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        line.strip_suffix(b"\r").unwrap_or(line).split(|&byte| byte == b'\r')
    });
    Ok(lines.map(Vec::from).collect())
}

/// A script that gave its answers and closed its end still expects the work to be done.
fn say(text: &str) -> Result<()> {
    let mut stdout = io::stdout();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(error).context("standard output: cannot write")
        }
        _ => Ok(()),
    }
}

/// Takes off the quotes or backslashes that a terminal adds to a file dragged into it.
fn undragged(answer: &[u8]) -> Vec<u8> {
    match answer {
        [b'"', inside @ .., b'"'] => inside.to_vec(),
        [b'&', b' ', b'\'', inside @ .., b'\''] => powershell_string(inside),
        [b'\'', inside @ .., b'\''] if matches!(inside, [_, b':', ..] | [b'\\', b'\\', ..]) => {
            powershell_string(inside)
        }
        [b'\'', .., b'\''] | [b'/', ..] => shell_word(answer),
        _ => answer.to_vec(),
    }
}

/// PowerShell doubles a quote inside quotes, and a typographic one too.
fn powershell_string(inside: &[u8]) -> Vec<u8> {
    let undoubled = |text: String, quote: &str| text.replace(&quote.repeat(2), quote);
    ["'", "\u{2018}", "\u{2019}"]
        .into_iter()
        .fold(String::from_utf8_lossy(inside).into(), undoubled)
        .into()
}

fn shell_word(word: &[u8]) -> Vec<u8> {
    let (mut bytes, mut plain, mut quoted) = (word.iter().copied(), Vec::new(), false);
    while let Some(byte) = bytes.next() {
        match byte {
            b'\'' if word[0] == b'\'' => quoted = !quoted,
            b'\\' if !quoted => plain.extend(bytes.next()),
            _ => plain.push(byte),
        }
    }
    plain
}

#[cfg(test)]
mod tests {
    use super::undragged;

    #[test]
    fn dragged_names_lose_their_quoting() {
        for (dragged, path) in [
            (r#""C:\My Files\a.txt""#, r"C:\My Files\a.txt"),
            (r"& 'C:\My Files\a.txt'", r"C:\My Files\a.txt"),
            (r"& 'C:\Jo''s Files\a.txt'", r"C:\Jo's Files\a.txt"),
            (r"'C:\Jo''s Files\a.txt'", r"C:\Jo's Files\a.txt"),
            (r"'/home/it'\''s mine.txt'", "/home/it's mine.txt"),
            (r"/Users/My\ Files/a\(1\).txt", "/Users/My Files/a(1).txt"),
            (r"/home/it's.txt", "/home/it's.txt"),
            (r"texts\a.txt", r"texts\a.txt"),
        ] {
            assert_eq!(undragged(dragged.as_bytes()), path.as_bytes());
        }
    }
}
