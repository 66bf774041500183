//! Every cause that can be named: what to tell the student, and how it is proved.

use enumset::{EnumSet, EnumSetType};
use huffman_core::{Code, EOF, Symbol, TieRule};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::mistakes;
use super::model::{EofPlace, LeafOrder, Model};
use crate::Text;

/// Some causes, such as all the mistakes that it takes to give one file.
pub type CauseSet = EnumSet<Cause>;

/// How a cause is proved. The first five rebuild the file, so they need no other code.
pub(crate) enum Proof {
    /// The copies of the text that a program with this mistake counts or encodes.
    Text(fn(&Text) -> Vec<Text>),
    /// Each way for a program to choose its leaves with this mistake, given the listed symbols.
    Leaves(fn(&Model, &[Symbol]) -> Vec<Model>),
    /// Each way for a program to build a tree from its leaves with this mistake.
    Tree(fn(&Model) -> Vec<Model>),
    /// What the mistake does to a finished code. Doing it again undoes it.
    Code(fn(&Code) -> Code),
    /// What a decoder with this mistake writes for a text.
    Output(fn(&[u8]) -> Vec<u8>),
    /// Read off the file itself, by code that looks for this cause.
    Seen,
    /// As `Seen`, for a difference that leaves the code alone.
    Form,
}

/// Turns the entries below into the enum and its methods, so that a cause is written down once.
macro_rules! causes {
    ($($variant:ident { name: $name:literal, brief: $brief:literal, advice: $advice:literal, proof: $proof:expr, })*) => {
        /// A mistake that has a name.
        #[derive(Debug, Hash, PartialOrd, Ord, EnumSetType, Serialize, Deserialize)]
        #[enumset(repr = "u64", serialize_repr = "list")]
        pub enum Cause {
            $(#[doc = $advice] #[serde(rename = $name)] $variant,)*
        }

        impl Cause {
            /// Its name in reports and on the command line.
            pub fn name(self) -> &'static str {
                match self { $(Cause::$variant => $name,)* }
            }

            pub fn brief(self) -> &'static str {
                match self { $(Cause::$variant => $brief,)* }
            }

            /// What went wrong and how to mend it, for the student.
            pub fn advice(self) -> &'static str {
                match self { $(Cause::$variant => $advice,)* }
            }

            pub(crate) fn proof(self) -> Proof {
                match self { $(Cause::$variant => $proof,)* }
            }
        }
    };
}

// Causes are reported in this order. Those with one kind of proof are applied in it too.
causes! {
    Mirrored {
        name: "mirrored",
        brief: "0 and 1 are swapped",
        advice: "Every 0 and 1 is swapped. The first tree that you remove from the queue is the left child, \
                 and going left is 0.",
        proof: Proof::Code(mistakes::mirrored),
    }
    FifoTies {
        name: "fifo-ties",
        brief: "ties leave the queue in the order they entered",
        advice: "Trees of equal weight leave your queue in the order they entered. Use java.util.PriorityQueue, \
                 and let compareTo look at the weights alone.",
        proof: Proof::Tree(|model| model.with(|model| model.rule = TieRule::Fifo)),
    }
    EofMissing {
        name: "eof-missing",
        brief: "the EOF has no leaf",
        advice: "The tree was built without the pseudo-EOF. After the other leaves, add one with count 1 \
                 whose value is the length of the count array.",
        proof: Proof::Leaves(|model, _| {
            model.with_each(model.eof, |model, _| model.eof = None)
        }),
    }
    EofExtra {
        name: "eof-extra",
        brief: "an EOF has a leaf",
        advice: "The tree was built with a pseudo-EOF, which this assignment does not have. Add leaves only \
                 for the bytes that occur.",
        proof: Proof::Leaves(|model, symbols| match model.eof {
            None => mistakes::other_eof(model, symbols),
            Some(_) => Vec::new(),
        }),
    }
    EofValue {
        name: "eof-value",
        brief: "the EOF has the wrong value",
        advice: "The pseudo-EOF has the wrong value. It is the length of the count array: one more than the \
                 highest byte, so 256.",
        proof: Proof::Leaves(|model, symbols| match model.eof {
            Some(EOF) if !symbols.contains(&EOF) => mistakes::other_eof(model, symbols),
            _ => Vec::new(),
        }),
    }
    EofFirst {
        name: "eof-first",
        brief: "the EOF enters the queue first",
        advice: "The pseudo-EOF entered the queue before the other leaves, which changes how ties fall. Add it last.",
        proof: Proof::Tree(|model| {
            model.with_each(model.eof, |model, _| model.eof_place = EofPlace::First)
        }),
    }
    EofCount {
        name: "eof-count",
        brief: "the EOF has the wrong count",
        advice: "The pseudo-EOF entered the queue with a count of 0 or -1. It occurs once, so its count is 1.",
        proof: Proof::Tree(|model| {
            let counts = model.eof.iter().flat_map(|_| [0, -1]);
            model.with_each(counts, |model, count| model.eof_count = count)
        }),
    }
    TextLineEndings {
        name: "text-line-endings",
        brief: "the text had other line ends",
        advice: "The counts come from a copy of the text with other line ends (LF for CRLF, or the reverse), as \
                 git and editors make. Download the text again, and read it as bytes.",
        proof: Proof::Text(Text::twins),
    }
    FinalNewlineUncounted {
        name: "final-newline-uncounted",
        brief: "the last newline is not counted",
        advice: "The newline at the end of the text was not counted. If you count the text yourself, read \
                 it byte by byte. The newer course driver drops it: if you used that, ask your teaching staff \
                 to allow for it.",
        proof: Proof::Text(Text::without_final_newline),
    }
    FinalNewlineAdded {
        name: "final-newline-added",
        brief: "one newline too many is counted",
        advice: "The counts have one newline more than the text. Read the text byte by byte rather than line \
                 by line, and check that no editor has added a newline to your copy.",
        proof: Proof::Text(Text::with_newline_added),
    }
    MaxHeap {
        name: "max-heap",
        brief: "the heaviest trees are merged first",
        advice: "The two heaviest trees were merged each time, not the two lightest. See whether your \
                 compareTo is the wrong way round.",
        proof: Proof::Tree(|model| model.with(|model| model.heaviest_first = true)),
    }
    MergedWeight {
        name: "merged-weight",
        brief: "merged trees weigh too little",
        advice: "A merged tree went back into the queue with too small a weight, such as 0. Its weight is the \
                 sum of its two children's.",
        proof: Proof::Tree(|model| model.with(|model| model.merged_weigh_nothing = true)),
    }
    IntegerIdentity {
        name: "integer-identity",
        brief: "weights are compared with ==",
        advice: "Equal weights above 127 did not compare as equal, which is what == does with two Integer \
                 objects. Keep weights as int, or use Integer.compare.",
        proof: Proof::Tree(|model| model.with(|model| model.compares_by_identity = true)),
    }
    HashOrder {
        name: "hash-order",
        brief: "leaves enter in HashMap order",
        advice: "The leaves entered the queue in the order of a HashMap, which changes how ties fall. Add them \
                 in ascending order of their values.",
        proof: Proof::Tree(|model| {
            let mut ways = model.with_each(LeafOrder::ALL_HASHED, |model, order| model.order = order);
            ways.dedup_by_key(|way| way.leaves());
            ways.retain(|way| way.leaves() != model.leaves());
            ways
        }),
    }
    LeafOrder {
        name: "leaf-order",
        brief: "leaves enter in another order",
        advice: "The leaves entered the queue in another order than the reader expects, which changes \
                 how ties fall. Add them in ascending order of their values.",
        proof: Proof::Seen,
    }
    SymbolsSkipped {
        name: "symbols-skipped",
        brief: "some bytes are not counted",
        advice: "Some bytes of the text were not counted. Read it with an InputStream, since a Scanner stops \
                 at what is not text, and give a leaf to every value from 0 to 255 that occurs.",
        proof: Proof::Leaves(mistakes::skipped_symbols),
    }
    ZeroCountSymbols {
        name: "zero-count-symbols",
        brief: "unused bytes have leaves",
        advice: "Bytes that never occur were given leaves. Add a leaf only where the count is above 0.",
        proof: Proof::Leaves(mistakes::zero_counts),
    }
    NulNotWritten {
        name: "nul-not-written",
        brief: "byte 0 is left out of the file",
        advice: "The byte 0 has a leaf in your tree, but the file leaves it out. Tell a leaf by its having no \
                 children, not by its character.",
        proof: Proof::Leaves(|model, _| {
            let nul = model.counted().next().filter(|&byte| byte == 0);
            model.with_each(nul, |model, _| model.hides_nul = true)
        }),
    }
    OtherText {
        name: "other-text",
        brief: "the file is for another text",
        advice: "The file was made from another text.",
        proof: Proof::Leaves(mistakes::other_text),
    }
    EmptyFile {
        name: "empty-file",
        brief: "the file is empty",
        advice: "The file is empty. That happens when a program opens it and then crashes, writes nothing, or never \
                 closes it.",
        proof: Proof::Seen,
    }
    CutShort {
        name: "cut-short",
        brief: "the file is cut short",
        advice: "The file begins as the right one does, and then stops. That happens when a program crashes \
                 while it writes, or does not close the file.",
        proof: Proof::Seen,
    }
    SymbolsAsCharacters {
        name: "symbols-as-characters",
        brief: "symbols are written as characters",
        advice: "The symbols are written as characters. Print each one's number, 97 for a: cast it to int.",
        proof: Proof::Seen,
    }
    WrongSignature {
        name: "wrong-signature",
        brief: "the signature is wrong",
        advice: "The file must begin with the two bytes 0B C0. Write the number 0x0BC0 in 16 bits, before \
                 anything else.",
        proof: Proof::Seen,
    }
    BitsReversed {
        name: "bits-reversed",
        brief: "each byte's bits are reversed",
        advice: "The codes fill each byte from its least significant bit. This format fills a byte from its \
                 most significant bit.",
        proof: Proof::Seen,
    }
    OtherTies {
        name: "other-ties",
        brief: "ties fall another way",
        advice: "The code is as short as the reference, so only ties or the order of children differ. Add leaves \
                 in ascending order, compare weights alone, and make the first tree removed the left child.",
        proof: Proof::Seen,
    }
    LastSymbolLost {
        name: "last-symbol-lost",
        brief: "the last symbol is lost",
        advice: "The last symbol is missing. Write a leaf as soon as you reach it, before you look for another \
                 bit: after the last code there may be none. If you count the symbols, check that count.",
        proof: Proof::Output(|text| text[..text.len().saturating_sub(1)].into()),
    }
    NulDropped {
        name: "nul-dropped",
        brief: "byte 0 is dropped",
        advice: "Every byte 0 is missing. Tell a leaf by its having no children, not by its character.",
        proof: Proof::Output(|text| text.iter().copied().filter(|&byte| byte != 0).collect()),
    }
    BytesAsCharacters {
        name: "bytes-as-characters",
        brief: "bytes are written as characters",
        advice: "Bytes above 127 were written as characters, which takes two bytes each. Use write(int), not \
                 print(char).",
        proof: Proof::Output(|text| String::from_iter(text.iter().copied().map(char::from)).into()),
    }
    NewlineAdded {
        name: "newline-added",
        brief: "a newline is added",
        advice: "A newline follows the text. Write the decoded bytes and nothing else, with no println at the end.",
        proof: Proof::Output(|text| [text, if cfg!(windows) { b"\r\n" } else { b"\n" }].concat()),
    }
    PastEof {
        name: "past-eof",
        brief: "decoding goes on past the end",
        advice: "Decoding goes on after the end of the text. Stop as soon as the text is complete, and do not \
                 write the EOF itself.",
        proof: Proof::Seen,
    }
    NoOutput {
        name: "no-output",
        brief: "nothing is written",
        advice: "The decoder gave no output for a file that holds a text. That alone does not show why.",
        proof: Proof::Seen,
    }
    OtherBitOrder {
        name: "other-bit-order",
        brief: "bits are read in the other order",
        advice: "The program reads each byte from its most significant bit, and a .short file begins with the \
                 least. One edition of the course does so without the EOF, and there it passes.",
        proof: Proof::Seen,
    }
    LineEndings {
        name: "line-endings",
        brief: "the file has other line ends",
        advice: "The lines end in another way than the reference's. println writes CRLF on Windows and LF \
                 elsewhere; the code itself is not affected.",
        proof: Proof::Form,
    }
    EntryOrder {
        name: "entry-order",
        brief: "entries are in another order",
        advice: "The entries are in another order. Write the leaves as a walk of the tree meets them, left \
                 subtree first.",
        proof: Proof::Form,
    }
    Whitespace {
        name: "whitespace",
        brief: "white space differs",
        advice: "Blank lines, padding or the last line end differ, and the first two trip a reader of pairs of \
                 lines. Print each symbol and each code with one println, and nothing else.",
        proof: Proof::Form,
    }
    Encoding {
        name: "encoding",
        brief: "the file has another encoding",
        advice: "The file has another encoding or a byte-order mark, as PowerShell's > and some editors give it. \
                 Let your program write the file, and do not save it again.",
        proof: Proof::Form,
    }
    TextCopied {
        name: "text-copied",
        brief: "the text is copied, not encoded",
        advice: "The encoder writes the text's own bytes. Write each byte's code in its place.",
        proof: Proof::Seen,
    }
    BitsAsCharacters {
        name: "bits-as-characters",
        brief: "each bit takes a whole byte",
        advice: "Each bit is written as the character 0 or 1, which takes eight bits. Collect eight bits in a \
                 byte, and write that.",
        proof: Proof::Seen,
    }
    NeverNegative {
        name: "never-negative",
        brief: "compareTo is never negative",
        advice: "The tree is the one that a compareTo gives which never returns a negative number, so the queue \
                 is not in order. Return Integer.compare of the two weights.",
        proof: Proof::Tree(mistakes::never_negative),
    }
    CrLost {
        name: "cr-lost",
        brief: "each CR is lost",
        advice: "The text comes out without its CRs (byte 13). A file that is read in text mode, or line by \
                 line, loses them. Read and write bytes.",
        proof: Proof::Output(|text| text.iter().copied().filter(|&byte| byte != b'\r').collect()),
    }
    NullWritten {
        name: "null-written",
        brief: "the word null is written",
        advice: "The output has the word null, which Java writes for a reference that points to nothing. Look \
                 for a code that is not in your table, or a String that was not started as \"\".",
        proof: Proof::Seen,
    }
    CountAsByte {
        name: "count-as-byte",
        brief: "the number of symbols has one byte",
        advice: "The program gives the number of symbols one byte. In an .hzip file it is an int, of four \
                 bytes: use writeInt and readInt.",
        proof: Proof::Seen,
    }
    FixedPath {
        name: "fixed-path",
        brief: "a file's name is built in",
        advice: "The program opens a file whose name is written in its source, and there is no such file. Use \
                 only the files that it is given.",
        proof: Proof::Seen,
    }
    Fixed256 {
        name: "fixed-256",
        brief: "256 is built in",
        advice: "The class works with an array of 256 counts, and not with a shorter one. Use the length of the \
                 array, which is also the EOF's value, and in decode use the eof that you are given.",
        proof: Proof::Seen,
    }
}

impl Cause {
    /// What staff should know besides the advice. Students are not shown this.
    pub fn for_staff(self) -> Option<&'static str> {
        (self == Cause::FinalNewlineUncounted).then_some(
            "A program is not at fault if your driver drops it; --allow final-newline-uncounted passes it.",
        )
    }

    /// Whether a file can show that this is all that is wrong with it. Where only a size is judged,
    /// or a part of the output is missing, a wrong tree could hide behind the cause.
    pub fn can_be_allowed(self) -> bool {
        let hiding = Cause::TextCopied | Cause::BitsAsCharacters | Cause::NullWritten;
        !(hiding | Cause::FixedPath).contains(self)
    }

    /// Whether it concerns only how a file is written, and leaves its code alone.
    pub fn is_of_form(self) -> bool {
        matches!(self.proof(), Proof::Form)
    }
}

/// The names of `causes`, with `separator` between them.
pub fn names(causes: CauseSet, separator: &str) -> String {
    causes.iter().map(Cause::name).join(separator)
}

/// How many of `causes` could stand for several mistakes, and so fit many files.
pub(crate) fn count_vague(causes: CauseSet) -> usize {
    let vague =
        Cause::SymbolsSkipped | Cause::ZeroCountSymbols | Cause::OtherText | Cause::LeafOrder;
    (causes & vague).len()
}

/// Each copy of `text` that some of `causes` make, with those causes. The text itself comes first.
pub fn copies_of(text: &Text, causes: CauseSet) -> Vec<(CauseSet, Text)> {
    let mut copies = vec![(CauseSet::empty(), text.clone())];
    for cause in causes {
        let Proof::Text(change) = cause.proof() else { continue };
        for (earlier, text) in copies.clone() {
            copies.extend(change(&text).into_iter().map(|copy| (earlier | cause, copy)));
        }
    }
    copies
}

/// The fewest causes that turn `text` into `copy`, if any do.
pub fn causes_of_copy(text: &Text, copy: &[u8]) -> Option<CauseSet> {
    let equal = copies_of(text, CauseSet::all()).into_iter().filter(|it| it.1.to_vec() == copy);
    equal.map(|(causes, _)| causes).min_by_key(CauseSet::len)
}
