//! What grading needs to know of a text, and of the copies that a student may have used instead.

use std::sync::Arc;

use huffman_core::Counts;

const CR: usize = b'\r' as usize;
const LF: usize = b'\n' as usize;

/// A text with its counts. A clone shares its bytes.
#[derive(Clone)]
pub struct Text {
    counts: [u64; 256],
    /// The order in which bytes first occur. The numbers are odd, to leave room for a CR.
    first_seen: Arc<[u64; 256]>,
    /// How many of the LFs come after a CR.
    crlfs: u64,
    /// The length of the line end that the text ends with: 0, 1 or 2.
    final_newline: usize,
    content: Arc<[u8]>,
    /// What every line end of the content becomes.
    line_end: Option<&'static [u8]>,
    /// What follows the content.
    added: &'static [u8],
}

impl Text {
    /// Counts the bytes, and keeps a copy.
    pub fn of(bytes: &[u8]) -> Text {
        let (mut counts, mut first_seen) = ([0; 256], [u64::MAX; 256]);
        let (mut crlfs, mut last, mut distinct) = (0, [0; 2], 0);
        for &byte in bytes {
            if counts[usize::from(byte)] == 0 {
                (first_seen[usize::from(byte)], distinct) = (2 * distinct + 1, distinct + 1);
            }
            counts[usize::from(byte)] += 1;
            last = [last[1], byte];
            crlfs += u64::from(&last == b"\r\n");
        }
        let final_newline = if &last == b"\r\n" { 2 } else { usize::from(last[1] == b'\n') };
        let (first_seen, content) = (Arc::new(first_seen), bytes.into());
        Text { counts, first_seen, crlfs, final_newline, content, line_end: None, added: b"" }
    }

    pub fn counts(&self) -> Counts {
        self.counts.into()
    }

    pub(crate) fn count(&self, byte: u8) -> u64 {
        self.counts[usize::from(byte)]
    }

    /// Its length in bytes.
    pub fn size(&self) -> u64 {
        self.counts.iter().sum()
    }

    /// Sorts bytes as they first occur.
    pub(crate) fn first_seen(&self, byte: u8) -> u64 {
        match self.first_seen[usize::from(byte)] {
            u64::MAX if byte == b'\r' => self.first_seen[LF] - 1,
            order => order,
        }
    }

    /// The text with LF for every line end, and with CRLF, where that is another text.
    pub(crate) fn twins(&self) -> Vec<Text> {
        let converted = |crlfs: u64, line_end: &'static [u8]| {
            let mut twin = Text { crlfs, line_end: Some(line_end), ..self.clone() };
            twin.counts[CR] = self.counts[CR] - self.crlfs + crlfs;
            twin.final_newline = self.final_newline.min(1) * line_end.len();
            twin
        };
        let twins = [converted(0, b"\n"), converted(self.counts[LF], b"\r\n")];
        twins.into_iter().filter(|twin| twin.crlfs != self.crlfs).collect()
    }

    /// The text without its last LF, and without its last CRLF.
    pub(crate) fn without_final_newline(&self) -> Vec<Text> {
        let trimmed = |carriage_returns: usize| {
            let mut text = Text { final_newline: 0, ..self.clone() };
            text.crlfs -= u64::from(self.final_newline == 2);
            text.counts[LF] -= 1;
            text.counts[CR] -= carriage_returns as u64;
            text
        };
        (0..self.final_newline).map(trimmed).collect()
    }

    /// The text with one more LF, and with one more CRLF if it has such line ends.
    pub(crate) fn with_newline_added(&self) -> Vec<Text> {
        let longer = |added: &'static [u8]| {
            let mut text = Text { added, final_newline: added.len(), ..self.clone() };
            text.crlfs += u64::from(added.len() == 2);
            added.iter().for_each(|&byte| text.counts[usize::from(byte)] += 1);
            text
        };
        [longer(b"\n")].into_iter().chain((self.crlfs > 0).then(|| longer(b"\r\n"))).collect()
    }

    pub fn to_vec(&self) -> Vec<u8> {
        let mut bytes = match self.line_end {
            None => self.content.to_vec(),
            Some(line_end) => {
                let lines = self.content.split_inclusive(|&byte| byte == b'\n');
                let pieces = lines.flat_map(|line| match line {
                    [bare @ .., b'\r', b'\n'] | [bare @ .., b'\n'] => [bare, line_end],
                    last => [last, &[]],
                });
                pieces.flatten().copied().collect()
            }
        };
        bytes.truncate(self.size() as usize - self.added.len());
        bytes.extend(self.added);
        bytes
    }
}
