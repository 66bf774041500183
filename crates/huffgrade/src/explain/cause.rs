//! The mistakes that can be named, and what to tell the student about each.

use serde::{Serialize, Serializer};

/// Where two explanations are equally small, the one with the earlier causes is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    Mirrored,
    FifoTies,
    EofMissing,
    EofExtra,
    EofValue,
    EofFirst,
    TextLineEndings,
    FinalNewlineUncounted,
    MaxHeap,
    ZeroCountSymbols,
    OtherTies,
    LineEndings,
    EntryOrder,
    Whitespace,
    Encoding,
}

impl Cause {
    pub fn name(self) -> &'static str {
        self.words().0
    }

    pub fn advice(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Cause::Mirrored => (
                "mirrored",
                "Every 0 and 1 is swapped. The first tree that you remove from the queue is the left child, \
                 and going left is 0.",
            ),
            Cause::FifoTies => (
                "fifo-ties",
                "Trees of equal weight leave your queue in the order they entered. Use java.util.PriorityQueue, \
                 and let compareTo look at the weights alone.",
            ),
            Cause::EofMissing => (
                "eof-missing",
                "The tree was built without the pseudo-EOF. After the other leaves, add one with count 1 \
                 whose value is the length of the count array.",
            ),
            Cause::EofExtra => (
                "eof-extra",
                "The tree was built with a pseudo-EOF, which this assignment does not have. Add leaves only \
                 for the bytes that occur.",
            ),
            Cause::EofValue => (
                "eof-value",
                "The pseudo-EOF has the wrong value. It is the length of the count array: one more than the \
                 highest byte, so 256.",
            ),
            Cause::EofFirst => (
                "eof-first",
                "The pseudo-EOF entered the queue before the other leaves, which changes how ties fall. Add it last.",
            ),
            Cause::TextLineEndings => (
                "text-line-endings",
                "The counts come from a copy of the text with other line ends (LF for CRLF, or the reverse), as \
                 git and editors make. Download the text again, and read it as bytes.",
            ),
            Cause::FinalNewlineUncounted => (
                "final-newline-uncounted",
                "The newline at the end of the text was not counted. Read the text byte by byte rather than \
                 line by line, and do not trim it.",
            ),
            Cause::MaxHeap => (
                "max-heap",
                "The two heaviest trees were merged each time, not the two lightest. Your compareTo is the \
                 wrong way round.",
            ),
            Cause::ZeroCountSymbols => (
                "zero-count-symbols",
                "Bytes that never occur were given leaves. Add a leaf only where the count is above 0.",
            ),
            Cause::OtherTies => (
                "other-ties",
                "The code is as short as the reference, so only ties or the order of children differ. Add leaves \
                 in ascending order, compare weights alone, and make the first tree removed the left child.",
            ),
            Cause::LineEndings => (
                "line-endings",
                "The lines end in another way than the reference's. println writes CRLF on Windows and LF \
                 elsewhere; the code itself is not affected.",
            ),
            Cause::EntryOrder => (
                "entry-order",
                "The entries are in another order. Write the leaves as a walk of the tree meets them, left \
                 subtree first.",
            ),
            Cause::Whitespace => (
                "whitespace",
                "Blank lines, padding or the last line end differ. Print each symbol and each code with one \
                 println, and nothing else.",
            ),
            Cause::Encoding => (
                "encoding",
                "The file has another encoding or a byte-order mark, as PowerShell's > and some editors give it. \
                 Let your program write the file, and do not save it again.",
            ),
        }
    }
}

impl Serialize for Cause {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

pub fn names(causes: &[Cause], separator: &str) -> String {
    causes.iter().map(|cause| cause.name()).collect::<Vec<_>>().join(separator)
}
