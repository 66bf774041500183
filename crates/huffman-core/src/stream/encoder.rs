//! The encoder. A kernel does the bulk of each block; a careful loop does what it declines.
//!
//! On several threads each block is encoded from bit 0, and shifted into place when its turn comes.

use std::fmt;
use std::io::{Read, Write};

use super::{BitOrder, Summary, eof_codeword};
use crate::blocks::{self, BLOCK_BYTES, Block, Blocks, Flow, Sink, Source};
use crate::kernel::{BitBuffer, EncodeTable, Pending};
use crate::{Code, Codeword, Error, Options, Result, Symbol};

/// Kernels reserve room for the worst case, so they get the text in parts of this size.
const KERNEL_BYTES: usize = 24 << 10;
/// A text that has come this far will probably repay larger tables.
const LONG_TEXT_BYTES: u64 = 512 << 10;
/// Blocks shrink under long codes so that none encodes to more than this.
const MAX_ENCODED_BLOCK_BITS: usize = 8 << 20;

/// Turns bytes into their codes.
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
pub struct Encoder {
    /// Indexed by byte, into `codewords`.
    slots: [Option<u8>; 256],
    codewords: Vec<Codeword>,
    eof: Codeword,
    table: EncodeTable,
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
    pub fn new(code: &Code, order: BitOrder, eof: Option<Symbol>) -> Result<Encoder> {
        let mut slots = [None; 256];
        for ((byte, _), slot) in code.bytes(eof).zip(0..=u8::MAX) {
            slots[usize::from(byte)] = Some(slot);
        }
        Ok(Encoder {
            slots,
            codewords: code.bytes(eof).map(|(_, codeword)| codeword).collect(),
            eof: eof.map(|eof| eof_codeword(code, eof)).transpose()?.unwrap_or_default(),
            table: EncodeTable::new(code.bytes(eof)),
            order,
            options: Options::default(),
        })
    }

    /// Sets the threads and the kernel.
    #[must_use]
    pub fn with_options(self, options: &Options) -> Encoder {
        Encoder { options: *options, ..self }
    }

    /// Encodes a slice.
    pub fn encode(&self, text: &[u8]) -> Result<Vec<u8>> {
        let mut encoded = Vec::new();
        self.encode_into(text, &mut encoded)?;
        Ok(encoded)
    }

    /// Encodes a slice onto the end of `encoded`.
    pub fn encode_into(&self, text: &[u8], encoded: &mut Vec<u8>) -> Result<Summary> {
        self.run(Source::Slice(text), &mut Sink::Memory(encoded))
    }

    /// Encodes all of `text`, in bounded memory. Neither side needs a buffer.
    pub fn encode_stream(
        &self,
        mut text: impl Read + Send,
        mut encoded: impl Write + Send,
    ) -> Result<Summary> {
        self.run(Source::Reader(&mut text), &mut Sink::Writer(&mut encoded))
    }

    pub(crate) fn run(&self, source: Source<'_>, sink: &mut Sink<'_>) -> Result<Summary> {
        let longest = self.codewords.iter().map(Codeword::len).max().unwrap_or(0);
        let blocks =
            Blocks::new(source, BLOCK_BYTES.min(MAX_ENCODED_BLOCK_BITS / longest.max(1)), 0);
        let (mut pending, mut summary) = (Pending::default(), Summary::default());
        let prepare = |worker: &mut Worker, block: &Block<'_>| {
            if block.in_parallel {
                worker.ahead.clear();
                let mut out = BitBuffer { bytes: &mut worker.ahead, pending: Pending::default() };
                worker.ahead_end = Some(self.encode_block(block, &mut out).map(|()| out.pending));
            }
        };
        blocks::relay(blocks, self.options.threads, prepare, |worker, block| {
            summary.symbols += block.bytes().len() as u64;
            let Worker { ahead, ahead_end, spare } = worker;
            sink.fill(spare, |bytes| {
                let start = bytes.len();
                let mut out = BitBuffer { bytes, pending };
                let encoded = match ahead_end.take() {
                    None => self.encode_block(block, &mut out),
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
        })?;
        sink.flush()?;
        Ok(summary)
    }

    /// Finishes the bytes from `start` on, and returns how many bits of the stream they hold.
    fn seal(&self, out: &mut BitBuffer<'_>, start: usize, is_last: bool) -> u64 {
        let mut unused = 0;
        if is_last {
            push(&self.eof, out);
            unused = u32::from(8 - out.pending.len) % 8;
            out.push(0, unused);
        }
        if self.order == BitOrder::MsbFirst {
            self.options.kernel.reverse_bits(&mut out.bytes[start..]);
        }
        8 * (out.bytes.len() - start) as u64 - u64::from(unused)
    }

    fn encode_block(&self, block: &Block<'_>, out: &mut BitBuffer<'_>) -> Result<()> {
        let text = block.bytes();
        if block.offset >= LONG_TEXT_BYTES {
            self.options.kernel.prepare_for_long_text(&self.table);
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
                let Some(slot) = self.slots[usize::from(byte)] else {
                    return Err(Error::NoCodeForByte { byte, offset: block.offset + done as u64 });
                };
                push(&self.codewords[usize::from(slot)], out);
                done += 1;
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn push(codeword: &Codeword, out: &mut BitBuffer<'_>) {
    if codeword.len() <= 32 {
        out.push(codeword.first_word(), codeword.len() as u32);
    } else {
        codeword.pieces().for_each(|(bits, len)| out.push(bits, len));
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder")
            .field("order", &self.order)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
