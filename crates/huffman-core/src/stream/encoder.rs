//! The encoder. A kernel does the bulk of each block; a careful loop does what it declines.
//!
//! On several threads each block is encoded from bit 0, and shifted into place when its turn comes.

use std::fmt;
use std::io::{Read, Write};
use std::sync::OnceLock;

use super::end::{Summary, eof_codeword};
use crate::codeword::Leaf;
use crate::io::{Sink, Source};
use crate::kernel::{BitBuffer, EncodeTable, Pending};
use crate::threads::{self, Block, Blocks, Flow};
use crate::tuning::BLOCK_BYTES;
use crate::{BitOrder, Code, Codeword, Error, Options, Result, Symbol};

/// Kernels reserve room for the worst case, so they get the text in parts of this size.
const KERNEL_BYTES: usize = 24 << 10;
/// A table indexed by symbol has at most this many places for each. Larger symbols are searched for.
const MAX_SPREAD: usize = 16;
/// Blocks shrink under long codes so that none encodes to more than this.
const MAX_ENCODED_BLOCK_BITS: usize = 8 << 20;

/// Turns bytes, or other symbols, into their codes.
///
/// ```
/// use huffman_core::{BitOrder, Code, Counts, EOF, Encoder, TieRule, Tree};
///
/// let text = b"ab ab cab";
/// let code = Code::from_tree(&Tree::from_counts_with_eof(&Counts::of(text), TieRule::Java));
/// let encoder = Encoder::new(&code, BitOrder::MsbFirst, Some(EOF))?;
/// assert_eq!(encoder.encode(text)?, [0b11100011, 0b10000101, 0b11001100]);
/// # Ok::<(), huffman_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Encoder {
    code: Code,
    eof: Option<Symbol>,
    table: EncodeTable,
    by_symbol: OnceLock<Vec<Leaf>>,
    order: BitOrder,
    options: Options,
}

#[derive(Default)]
struct Worker {
    /// The block, encoded ahead of its turn, and the bits after its last whole byte.
    ahead: Vec<u8>,
    ahead_end: Option<Result<Pending>>,
    spare: Vec<u8>,
}

impl Encoder {
    /// An encoder that ends each stream with the code of `eof`, if there is one.
    ///
    /// # Errors
    /// [`Error::NoEof`] if the code lacks `eof`.
    pub fn new(code: &Code, order: BitOrder, eof: Option<Symbol>) -> Result<Encoder> {
        eof.map(|eof| eof_codeword(code, eof)).transpose()?;
        Ok(Self::of(code.clone(), order, eof, &Options::default()))
    }

    /// `code` has `eof`.
    #[inline]
    pub(crate) fn of(
        code: Code,
        order: BitOrder,
        eof: Option<Symbol>,
        options: &Options,
    ) -> Encoder {
        let table = EncodeTable::new(code.bytes(eof));
        Encoder { code, eof, table, by_symbol: OnceLock::new(), order, options: *options }
    }

    /// Sets the threads and the kernel.
    #[must_use]
    pub fn with_options(self, options: &Options) -> Encoder {
        Encoder { options: *options, ..self }
    }

    /// Encodes a slice.
    ///
    /// # Errors
    /// [`Error::NoCodeForByte`].
    pub fn encode(&self, text: &[u8]) -> Result<Vec<u8>> {
        let mut encoded = Vec::new();
        self.encode_into(text, &mut encoded)?;
        Ok(encoded)
    }

    /// Encodes a slice onto the end of `encoded`.
    ///
    /// # Errors
    /// [`Error::NoCodeForByte`].
    pub fn encode_into(&self, text: &[u8], encoded: &mut Vec<u8>) -> Result<Summary> {
        self.run(Source::Slice(text), &mut Sink::Memory(encoded))
    }

    /// Encodes all of `text`, in bounded memory. Neither side needs a buffer.
    ///
    /// # Errors
    /// [`Error::NoCodeForByte`], [`Error::Read`] or [`Error::Write`].
    pub fn encode_stream(
        &self,
        mut text: impl Read + Send,
        mut encoded: impl Write + Send,
    ) -> Result<Summary> {
        self.run(Source::Reader(&mut text), &mut Sink::Writer(&mut encoded))
    }

    /// Encodes symbols of any size, where the other methods take bytes. [`Decoder::decode_symbols`]
    /// has an example.
    ///
    /// # Errors
    /// [`Error::NoCodeForSymbol`].
    ///
    /// [`Decoder::decode_symbols`]: crate::Decoder::decode_symbols
    pub fn encode_symbols(&self, text: &[Symbol]) -> Result<Vec<u8>> {
        let by_symbol = self.by_symbol.get_or_init(|| dense_leaves(&self.code, self.eof));
        let mut encoded = Vec::new();
        let mut out = BitBuffer { bytes: &mut encoded, pending: Pending::default() };
        let mut done = 0;
        loop {
            let is_plain = |leaf: &&Leaf| leaf.len > 0;
            let leaves =
                text[done..].iter().map(|&symbol| by_symbol.get(symbol as usize).filter(is_plain));
            done += out.push_all(leaves.map_while(|leaf| leaf.map(|leaf| (leaf.bits, leaf.len))));
            let Some(&symbol) = text.get(done) else { break };
            let codeword = self.codeword(symbol);
            push(
                &codeword.ok_or(Error::NoCodeForSymbol { symbol, offset: done as u64 })?,
                &mut out,
            );
            done += 1;
        }
        self.seal(&mut out, 0, true);
        Ok(encoded)
    }

    fn codeword(&self, symbol: Symbol) -> Option<Codeword> {
        if Some(symbol) == self.eof { None } else { self.code.get(symbol) }
    }

    /// The bytes that a text with these counts takes under its own code, with spare room.
    pub(crate) fn room_for(code: &Code, counts: &[u64]) -> u64 {
        let (length, bits) = code.leaves().iter().fold((0, 0), |(length, bits), leaf| {
            let count = counts[leaf.symbol as usize];
            (length + count, bits + count * u64::from(leaf.len))
        });
        bits / 8 + Self::spare_room(length)
    }

    /// What a kernel asks beyond the bytes that a text of this length takes.
    pub(crate) fn spare_room(length: u64) -> u64 {
        2 * length.min(KERNEL_BYTES as u64) + 80
    }

    pub(crate) fn run(&self, source: Source<'_>, sink: &mut Sink<'_>) -> Result<Summary> {
        let size = BLOCK_BYTES.min(MAX_ENCODED_BLOCK_BITS / self.table.longest.max(1));
        let blocks = Blocks::new(source, size, 0);
        let (mut pending, mut summary) = (Pending::default(), Summary::default());
        let prepare = |worker: &mut Worker, block: &Block<'_>| {
            if block.in_parallel {
                worker.ahead.clear();
                let mut out = BitBuffer { bytes: &mut worker.ahead, pending: Pending::default() };
                worker.ahead_end =
                    Some(self.append(block.bytes(), block.offset, &mut out).map(|()| out.pending));
            }
        };
        threads::relay(
            blocks,
            self.options.threads,
            &mut Worker::default(),
            prepare,
            |worker, block| {
                summary.symbols += block.bytes().len() as u64;
                let Worker { ahead, ahead_end, spare } = worker;
                sink.fill(spare, |bytes| {
                    let start = bytes.len();
                    let mut out = BitBuffer { bytes, pending };
                    let encoded = match ahead_end.take() {
                        None => self.append(block.bytes(), block.offset, &mut out),
                        Some(end) => end.map(|end| {
                            self.options.kernel.splice(ahead, &mut out);
                            out.push(end.bits.into(), end.len.into());
                        }),
                    };
                    encoded.inspect_err(|_| out.bytes.truncate(start))?;
                    summary.bits += self.seal(&mut out, start, block.is_last);
                    pending = out.pending;
                    Ok(Flow::More)
                })?
            },
        )?;
        sink.flush()?;
        Ok(summary)
    }

    /// Finishes the bytes from `start` on, and returns how many bits of the stream they hold.
    fn seal(&self, out: &mut BitBuffer<'_>, start: usize, is_last: bool) -> u64 {
        let mut unused = 0;
        if is_last {
            self.append_eof(out);
            unused = out.fill_byte();
        }
        if self.order == BitOrder::MsbFirst {
            self.options.kernel.reverse_bits(&mut out.bytes[start..]);
        }
        8 * (out.bytes.len() - start) as u64 - u64::from(unused)
    }

    pub(crate) fn append_eof(&self, out: &mut BitBuffer<'_>) {
        self.eof.and_then(|eof| self.code.get(eof)).inspect(|codeword| push(codeword, out));
    }

    /// Appends the codes of `text`, least significant bit first. `offset` bytes came before it.
    pub(crate) fn append(&self, text: &[u8], offset: u64, out: &mut BitBuffer<'_>) -> Result<()> {
        let length = offset + text.len() as u64;
        if self.table.repays_pairs(length) {
            self.options.kernel.prepare_for_long_text(&self.table, length);
        }
        // Doubles while the kernel gets nowhere, so that a run of long codes costs few calls.
        let mut patience = 1;
        let mut done = 0;
        while done < text.len() {
            let part = &text[done..text.len().min(done + KERNEL_BYTES)];
            let progress = self.options.kernel.encode(&self.table, part, out);
            patience = if progress.encoded == 0 { (2 * patience).min(16) } else { 1 };
            done += progress.encoded;
            for &byte in part[progress.encoded..].iter().take(progress.declined * patience) {
                match self.table.get(byte) {
                    Some((bits, len)) => out.push(bits, len),
                    None => {
                        let missing = Error::NoCodeForByte { byte, offset: offset + done as u64 };
                        push(&self.codeword(byte.into()).ok_or(missing)?, out);
                    }
                }
                done += 1;
            }
        }
        Ok(())
    }
}

/// The leaves by symbol, as far as the symbols are dense. A length of 0 marks each symbol that one
/// [`BitBuffer::push`] cannot write.
pub(super) fn dense_leaves(code: &Code, eof: Option<Symbol>) -> Vec<Leaf> {
    let last = code.leaves().last().map_or(0, |leaf| leaf.symbol as usize);
    let mut dense = vec![Leaf::default(); last.min(MAX_SPREAD * code.len() + 256) + 1];
    for leaf in code.leaves() {
        let is_plain = leaf.len <= BitBuffer::MAX_PUSH && Some(leaf.symbol) != eof;
        if is_plain && let Some(slot) = dense.get_mut(leaf.symbol as usize) {
            *slot = *leaf;
        }
    }
    dense
}

fn push(codeword: &Codeword, out: &mut BitBuffer<'_>) {
    codeword.pieces().for_each(|(bits, len)| out.push(bits, len));
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder")
            .field("order", &self.order)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
