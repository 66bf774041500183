//! Streams of codes: one encoder and one decoder, for either bit order and any way of ending.

mod bits;
mod decoder;
mod encoder;
mod end;
pub mod reference;
mod symbol_by_symbol;

pub use bits::{BitReader, BitWriter};
pub use decoder::Decoder;
pub(crate) use decoder::{History, Input, PEEK_BITS, Stop, StreamDecoder};
pub use encoder::Encoder;
pub use end::{End, Summary};
pub use symbol_by_symbol::{Codebook, Filling, SymbolReader, SymbolWriter};
