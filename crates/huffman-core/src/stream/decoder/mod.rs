//! The decoder: `steps` takes one symbol, `engine` a stretch of bits with the help of `lanes`,
//! and `run` a whole stream, block by block.

mod engine;
mod lanes;
mod run;
mod steps;

use std::fmt;
use std::io::{Read, Write};

use self::engine::Engine;
use super::{BitOrder, End, Summary};
use crate::blocks::{Sink, Source};
use crate::{Code, Options, Result};

/// Turns codes back into bytes.
///
/// On an error, the bytes decoded before it have been written or appended. A symbol above 255 that
/// is not the EOF counts as having no code.
///
/// ```
/// use huffman_core::{BitOrder, Code, Decoder, End};
///
/// let code = Code::new([(97, "0".parse()?), (98, "10".parse()?), (99, "11".parse()?)])?;
/// let decoder = Decoder::new(&code, BitOrder::MsbFirst, End::Symbols(4))?;
/// assert_eq!(decoder.decode(&[0b0_10_11_0_00])?, b"abca");
/// # Ok::<(), huffman_core::Error>(())
/// ```
pub struct Decoder {
    engine: Engine,
    order: BitOrder,
    end: End,
    options: Options,
}

impl Decoder {
    /// A decoder for streams that stop at `end`. It builds large tables only for large inputs,
    /// and keeps them for the next.
    pub fn new(code: &Code, order: BitOrder, end: End) -> Result<Decoder> {
        let engine = Engine::new(end.usable(code)?, end.eof());
        Ok(Decoder { engine, order, end, options: Options::default() })
    }

    /// Sets the threads, the kernel and the size bound.
    #[must_use]
    pub fn with_options(self, options: &Options) -> Decoder {
        Decoder { options: *options, ..self }
    }

    /// Decodes a slice. Bytes after the end of the stream are ignored.
    pub fn decode(&self, encoded: &[u8]) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        self.decode_into(encoded, &mut text)?;
        Ok(text)
    }

    /// Decodes a slice onto the end of `text`.
    pub fn decode_into(&self, encoded: &[u8], text: &mut Vec<u8>) -> Result<Summary> {
        self.run(Source::Slice(encoded), &mut Sink::Memory(text), None)
    }

    /// Reads `encoded` to its end and decodes it, in bounded memory. Neither side needs a buffer.
    pub fn decode_stream(
        &self,
        mut encoded: impl Read + Send,
        mut text: impl Write + Send,
    ) -> Result<Summary> {
        self.run(Source::Reader(&mut encoded), &mut Sink::Writer(&mut text), None)
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder")
            .field("order", &self.order)
            .field("end", &self.end)
            .finish_non_exhaustive()
    }
}
