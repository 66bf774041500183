//! Every cause that can be named: what to tell the student, and how it is proved.

use std::ops::{BitAnd, BitOr, Sub};
use std::sync::LazyLock;

use huffman_core::{Code, EOF, Symbol, TieRule};
use serde::{Serialize, Serializer};

use super::mistakes;
use super::program::{EofPlace, LeafOrder, Program};
use crate::key::text::Text;

pub struct Cause {
    pub name: &'static str,
    pub words: &'static str,
    pub proof: Proof,
}

pub enum Proof {
    /// The copies of the text that a program with this mistake counts or encodes.
    Text(fn(&Text) -> Vec<Text>),
    /// Each way for a program to choose its leaves with this mistake, given the listed symbols.
    Leaves(fn(&Program, &[Symbol]) -> Vec<Program>),
    /// Each way for a program to build a tree from its leaves with this mistake.
    Tree(fn(&Program) -> Vec<Program>),
    /// What the mistake does to a finished code. Doing it again undoes it.
    Code(fn(&Code) -> Code),
    /// What a decoder with this mistake writes for a text.
    Output(fn(&[u8]) -> Vec<u8>),
    /// Read off the file itself.
    Seen,
    /// Read off the file, and the code is not affected.
    Form,
}

/// Causes are reported in this order. Those of one kind of proof are applied in it too.
static CAUSES: &[Cause] = &[
    Cause {
        name: "mirrored",
        words: "Every 0 and 1 is swapped. The first tree that you remove from the queue is the left child, \
                and going left is 0.",
        proof: Proof::Code(mistakes::mirrored),
    },
    Cause {
        name: "fifo-ties",
        words: "Trees of equal weight leave your queue in the order they entered. Use java.util.PriorityQueue, \
                and let compareTo look at the weights alone.",
        proof: Proof::Tree(|program| program.with(|program| program.rule = TieRule::Fifo)),
    },
    Cause {
        name: "eof-missing",
        words: "The tree was built without the pseudo-EOF. After the other leaves, add one with count 1 \
                whose value is the length of the count array.",
        proof: Proof::Leaves(|program, _| {
            program.with_each(program.eof, |program, _| program.eof = None)
        }),
    },
    Cause {
        name: "eof-extra",
        words: "The tree was built with a pseudo-EOF, which this assignment does not have. Add leaves only \
                for the bytes that occur.",
        proof: Proof::Leaves(|program, symbols| match program.eof {
            None => mistakes::other_eof(program, symbols),
            Some(_) => Vec::new(),
        }),
    },
    Cause {
        name: "eof-value",
        words: "The pseudo-EOF has the wrong value. It is the length of the count array: one more than the \
                highest byte, so 256.",
        proof: Proof::Leaves(|program, symbols| match program.eof {
            Some(EOF) if !symbols.contains(&EOF) => mistakes::other_eof(program, symbols),
            _ => Vec::new(),
        }),
    },
    Cause {
        name: "eof-first",
        words: "The pseudo-EOF entered the queue before the other leaves, which changes how ties fall. Add it last.",
        proof: Proof::Tree(|program| {
            program.with_each(program.eof, |program, _| program.eof_place = EofPlace::First)
        }),
    },
    Cause {
        name: "eof-count",
        words: "The pseudo-EOF entered the queue with a count of 0 or -1. It occurs once, so its count is 1.",
        proof: Proof::Tree(|program| {
            let counts = program.eof.iter().flat_map(|_| [0, -1]);
            program.with_each(counts, |program, count| program.eof_count = count)
        }),
    },
    Cause {
        name: "text-line-endings",
        words: "The counts come from a copy of the text with other line ends (LF for CRLF, or the reverse), as \
                git and editors make. Download the text again, and read it as bytes.",
        proof: Proof::Text(Text::twins),
    },
    Cause {
        name: "final-newline-uncounted",
        words: "The newline at the end of the text was not counted. The newer course driver drops it itself, \
                and then your program is not at fault (staff can pass this with --allow \
                final-newline-uncounted). If you count the text yourself, read it byte by byte.",
        proof: Proof::Text(Text::without_final_newline),
    },
    Cause {
        name: "final-newline-added",
        words: "The counts have one newline more than the text. Read the text byte by byte rather than line \
                by line, and check that no editor has added a newline to your copy.",
        proof: Proof::Text(Text::with_newline_added),
    },
    Cause {
        name: "max-heap",
        words: "The two heaviest trees were merged each time, not the two lightest. Your compareTo is the \
                wrong way round.",
        proof: Proof::Tree(|program| program.with(|program| program.heaviest_first = true)),
    },
    Cause {
        name: "merged-weight",
        words: "A merged tree went back into the queue with a weight of 0. Its weight is the sum of its two \
                children's.",
        proof: Proof::Tree(|program| program.with(|program| program.merged_weigh_nothing = true)),
    },
    Cause {
        name: "integer-identity",
        words: "Equal weights above 127 did not compare as equal, which is what == does with two Integer \
                objects. Keep weights as int, or use Integer.compare.",
        proof: Proof::Tree(|program| program.with(|program| program.compares_by_identity = true)),
    },
    Cause {
        name: "hash-order",
        words: "The leaves entered the queue in the order of a HashMap, which changes how ties fall. Add them \
                in ascending order of their values.",
        proof: Proof::Tree(|program| {
            let orders = [true, false].map(|from_text| LeafOrder::Hashed { from_text });
            let mut ways = program.with_each(orders, |program, order| program.order = order);
            ways.dedup_by_key(|way| way.leaves());
            ways.retain(|way| way.leaves() != program.leaves());
            ways
        }),
    },
    Cause {
        name: "symbols-skipped",
        words: "Some bytes of the text were not counted. Read it with an InputStream, since a Scanner stops \
                at what is not text, and give a leaf to every value from 0 to 255 that occurs.",
        proof: Proof::Leaves(mistakes::skipped_symbols),
    },
    Cause {
        name: "zero-count-symbols",
        words: "Bytes that never occur were given leaves. Add a leaf only where the count is above 0.",
        proof: Proof::Leaves(mistakes::zero_counts),
    },
    Cause {
        name: "nul-not-written",
        words: "The byte 0 has a leaf in your tree, but the file leaves it out. Tell a leaf by its having no \
                children, not by its character.",
        proof: Proof::Leaves(|program, _| {
            let nul = program.counted().next().filter(|&byte| byte == 0);
            program.with_each(nul, |program, _| program.hides_nul = true)
        }),
    },
    Cause {
        name: "other-text",
        words: "The file was made from another text.",
        proof: Proof::Leaves(mistakes::other_text),
    },
    Cause {
        name: "empty-file",
        words: "The file is empty. Your program opened it, and then crashed or wrote nothing, or never closed it.",
        proof: Proof::Seen,
    },
    Cause {
        name: "cut-short",
        words: "The file begins as the right one does, and then stops. Your program crashed while it was \
                writing, or did not close the file.",
        proof: Proof::Seen,
    },
    Cause {
        name: "symbols-as-characters",
        words: "The symbols are written as characters. Print each one's number, 97 for a: cast it to int.",
        proof: Proof::Seen,
    },
    Cause {
        name: "other-ties",
        words: "The code is as short as the reference, so only ties or the order of children differ. Add leaves \
                in ascending order, compare weights alone, and make the first tree removed the left child.",
        proof: Proof::Seen,
    },
    Cause {
        name: "last-symbol-lost",
        words: "The last symbol is missing. Write a leaf as soon as you reach it, before you look for another \
                bit: after the last code there may be none.",
        proof: Proof::Output(|text| text[..text.len().saturating_sub(1)].into()),
    },
    Cause {
        name: "nul-dropped",
        words: "Every byte 0 is missing. Tell a leaf by its having no children, not by its character.",
        proof: Proof::Output(|text| text.iter().copied().filter(|&byte| byte != 0).collect()),
    },
    Cause {
        name: "bytes-as-characters",
        words: "Bytes above 127 were written as characters, which takes two bytes each. Use write(int), not \
                print(char).",
        proof: Proof::Output(|text| String::from_iter(text.iter().copied().map(char::from)).into()),
    },
    Cause {
        name: "newline-added",
        words: "A newline follows the text. Write the decoded bytes and nothing else, with no println at the end.",
        proof: Proof::Output(|text| [text, if cfg!(windows) { b"\r\n" } else { b"\n" }].concat()),
    },
    Cause {
        name: "past-eof",
        words: "Decoding goes on after the end of the text. Stop at the EOF, without writing it, or at the end \
                that the header gives: the bits after that are only padding.",
        proof: Proof::Seen,
    },
    Cause {
        name: "no-output",
        words: "Nothing was written. Write to the output that you are given, and flush or close it.",
        proof: Proof::Seen,
    },
    Cause {
        name: "other-bit-order",
        words: "The program reads each byte from its most significant bit, and a .short file begins with the \
                least. One edition of the course does so without the EOF, and there it passes.",
        proof: Proof::Seen,
    },
    Cause {
        name: "line-endings",
        words: "The lines end in another way than the reference's. println writes CRLF on Windows and LF \
                elsewhere; the code itself is not affected.",
        proof: Proof::Form,
    },
    Cause {
        name: "entry-order",
        words: "The entries are in another order. Write the leaves as a walk of the tree meets them, left \
                subtree first.",
        proof: Proof::Form,
    },
    Cause {
        name: "whitespace",
        words: "Blank lines, padding or the last line end differ. Print each symbol and each code with one \
                println, and nothing else.",
        proof: Proof::Form,
    },
    Cause {
        name: "encoding",
        words: "The file has another encoding or a byte-order mark, as PowerShell's > and some editors give it. \
                Let your program write the file, and do not save it again.",
        proof: Proof::Form,
    },
];

/// A set of causes. One that accounts for a file is called a story.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Causes(u64);

impl Causes {
    pub const NONE: Causes = Causes(0);

    pub fn all() -> Causes {
        Causes((1 << CAUSES.len()) - 1)
    }

    /// # Panics
    /// If no cause has that name.
    pub fn named(name: &str) -> Causes {
        let found = Causes::all().each().find(|(_, cause)| cause.name == name);
        found.unwrap_or_else(|| panic!("no cause is named {name}")).0
    }

    /// Each cause, also as a set of its own.
    pub fn each(self) -> impl Iterator<Item = (Causes, &'static Cause)> {
        let all = CAUSES.iter().enumerate().map(|(index, cause)| (Causes(1 << index), cause));
        all.filter(move |&(one, _)| self.includes(one))
    }

    pub fn names(self) -> Vec<&'static str> {
        self.each().map(|(_, cause)| cause.name).collect()
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// Those of them that could stand for several mistakes, and fit many files.
    pub fn vague(self) -> Causes {
        static VAGUE: LazyLock<Causes> = LazyLock::new(|| {
            ["symbols-skipped", "zero-count-symbols", "other-text"]
                .map(Causes::named)
                .into_iter()
                .collect()
        });
        self & *VAGUE
    }

    pub fn includes(self, other: Causes) -> bool {
        self & other == other
    }

    /// Each copy of `text` that some of these causes make, with those causes. The text comes first.
    pub fn editions(self, text: &Text) -> Vec<(Causes, Text)> {
        let mut editions = vec![(Causes::NONE, text.clone())];
        for (one, cause) in self.each() {
            let Proof::Text(copies) = cause.proof else { continue };
            for (causes, text) in editions.clone() {
                editions.extend(copies(&text).into_iter().map(|copy| (causes | one, copy)));
            }
        }
        editions
    }
}

impl BitOr for Causes {
    type Output = Causes;

    fn bitor(self, other: Causes) -> Causes {
        Causes(self.0 | other.0)
    }
}

impl BitAnd for Causes {
    type Output = Causes;

    fn bitand(self, other: Causes) -> Causes {
        Causes(self.0 & other.0)
    }
}

impl Sub for Causes {
    type Output = Causes;

    fn sub(self, other: Causes) -> Causes {
        Causes(self.0 & !other.0)
    }
}

impl FromIterator<Causes> for Causes {
    fn from_iter<I: IntoIterator<Item = Causes>>(sets: I) -> Causes {
        sets.into_iter().fold(Causes::NONE, BitOr::bitor)
    }
}

impl Serialize for Causes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.names().serialize(serializer)
    }
}
