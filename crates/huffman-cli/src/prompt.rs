//! The Java programs' questions, and file names as people type or drag them.

use std::io::{self, BufRead, Read, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

use crate::{Target, is_standard_stream, platform};

/// No system has paths this long, so more is not an answer.
const MAX_ANSWER_BYTES: u64 = 64 << 10;

/// Questions on standard output, and answers from standard input.
#[derive(Debug)]
pub struct Dialogue(());

impl Dialogue {
    /// Prints the banner and an empty line.
    pub fn begin(banner: &str) -> Result<Dialogue> {
        say(&format!("{banner}\n\n")).map(Dialogue)
    }

    /// Asks for a file to read. `what` is the word before "file name".
    pub fn input(&self, what: &str) -> Result<PathBuf> {
        let path = self.required(what)?;
        ensure!(
            !is_standard_stream(&path),
            "standard input holds the answers, so it cannot be the {what} file"
        );
        Ok(path)
    }

    /// Asks for a file to write.
    pub fn output(&self, what: &str) -> Result<Target> {
        self.required(what).map(Target::named)
    }

    /// Asks for a file to write, where a blank answer means standard output.
    pub fn output_or_stdout(&self, what: &str) -> Result<Target> {
        Ok(self.ask(what)?.map_or(Target::Stdout, Target::named))
    }

    fn required(&self, what: &str) -> Result<PathBuf> {
        self.ask(what)?.with_context(|| format!("the {what} file name is blank"))
    }

    fn ask(&self, what: &str) -> Result<Option<PathBuf>> {
        say(&format!("{what} file name? "))?;
        let mut line = Vec::new();
        io::stdin()
            .lock()
            .take(MAX_ANSWER_BYTES)
            .read_until(b'\n', &mut line)
            .context("cannot read standard input")?;
        if line.is_empty() {
            bail!(
                "end of input where the {what} file name was expected; answer each prompt, or see --help"
            );
        }
        ensure!((line.len() as u64) < MAX_ANSWER_BYTES, "the {what} file name is too long");
        // PowerShell puts a byte-order mark before what it pipes.
        let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&line);
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        let (literal, tidied) = (platform::path_from_bytes(line), undragged(line.trim_ascii()));
        Ok((!tidied.is_empty())
            .then(|| if literal.exists() { literal } else { platform::path_from_bytes(&tidied) }))
    }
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
        [b'"', inside @ .., b'"'] | [b'&', b' ', b'\'', inside @ .., b'\''] => inside.to_vec(),
        [b'\'', .., b'\''] | [b'/', ..] => shell_word(answer),
        _ => answer.to_vec(),
    }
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
            (r"'/home/it'\''s mine.txt'", "/home/it's mine.txt"),
            (r"/Users/My\ Files/a\(1\).txt", "/Users/My Files/a(1).txt"),
            (r"/home/it's.txt", "/home/it's.txt"),
            (r"texts\a.txt", r"texts\a.txt"),
        ] {
            assert_eq!(undragged(dragged.as_bytes()), path.as_bytes());
        }
    }
}
