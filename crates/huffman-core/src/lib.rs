//! Huffman coding with any prefix code, on input of any size.
//!
//! ```
//! let file = huffman_core::compress(b"to be, or not to be");
//! assert_eq!(huffman_core::decompress(&file)?, b"to be, or not to be");
//! # Ok::<(), huffman_core::Error>(())
//! ```
//!
//! That file is [`format::gzip`], which has a checksum. The courses' formats have none.
//!
//! Data goes one way, and each step can be used alone:
//!
//! | Step | Type |
//! |---|---|
//! | Count the bytes | [`Counts`] |
//! | Build a tree under a [`TieRule`] | [`Tree`] |
//! | Read off its code, limit its length, or bring your own | [`Code`] |
//! | Code bytes or larger symbols, in either [`BitOrder`], to any [`End`] | [`Encoder`], [`Decoder`] |
//! | Or code one symbol at a time, between raw bits | [`SymbolWriter`], [`SymbolReader`] |
//! | Read and write files | [`mod@format`] |
//!
//! ```
//! use huffman_core::{BitOrder, Code, Counts, Decoder, EOF, Encoder, End, TieRule, Tree};
//!
//! let text = b"to be, or not to be";
//! let code = Code::from_tree(&Tree::from_counts_with_eof(&Counts::of(text), TieRule::Java));
//! let encoded = Encoder::new(&code, BitOrder::LsbFirst, Some(EOF))?.encode(text)?;
//! let decoded = Decoder::new(&code, BitOrder::LsbFirst, End::Eof(EOF))?.decode(&encoded)?;
//! assert_eq!(decoded, text);
//! # Ok::<(), huffman_core::Error>(())
//! ```
//!
//! The `inflate` feature lets gzip's readers take any gzip file, and the `serde` feature lets a
//! [`Code`] be saved.
//!
//! Everything runs on the calling thread unless [`Options::threads`] asks for more. Readers and
//! writers must be `Send` all the same, so pass `io::stdin()` rather than its lock. A thread keeps
//! its working buffers, at most 4 MiB, from one call to the next.

#![warn(missing_docs, clippy::missing_errors_doc)]

mod bit_order;
mod bound;
mod code;
mod codeword;
mod counts;
mod divisor;
mod error;
pub mod format;
/// The parts of a file, and odd trees, for programs that show or judge them. These names may change.
pub mod inspect {
    pub use crate::format::header::{Field, Meaning};
    pub use crate::format::hzip::header::Header as HzipHeader;
    pub use crate::format::listing::{Entry, Form, Listing};
    pub use crate::format::short::dialect::read_short_header;
    pub use crate::format::short::order::short_order;
    pub use crate::format::zip::header::Header as ZipHeader;
    pub use crate::tree::{tree_ordered_by, weighted};
}
mod io;
mod kernel;
mod options;
mod spare;
mod stream;
mod symbol;
mod threads;
mod tie_rule;
mod tree;
mod tuning;

pub use bit_order::BitOrder;
pub use code::Code;
pub use codeword::Codeword;
pub use counts::Counts;
pub use error::{CodeFileProblem, Doubt, Error, HeaderProblem, Reading, Result};
pub use io::Idle;
pub use kernel::Kernel;
pub use options::Options;
pub use stream::{BitReader, BitWriter, Decoder, Encoder, End, Summary, reference};
pub use stream::{Codebook, Filling, SymbolReader, SymbolWriter};
pub use symbol::{EOF, Symbol, symbol_name};
pub use tie_rule::TieRule;
pub use tree::{Node, Tree};

/// Compresses `text` into a [gzip](format::gzip) file, which has a checksum.
pub fn compress(text: &[u8]) -> Vec<u8> {
    format::gzip::compress(text, &Options::default())
}

/// Gives back the text of [`compress`], or of a file in any other self-contained format.
///
/// # Errors
/// As [`format::any::Reader::decompress`], which also takes [`Options`].
pub fn decompress(file: &[u8]) -> Result<Vec<u8>> {
    let reader = format::any::Reader::new(format::zip::Ties::Detect, &Options::default());
    Ok(reader.decompress(file)?.text)
}
