//! The decoder. Formats come in through [`StreamDecoder`], and other crates through [`Decoder`].
//!
//! | Word | Meaning |
//! |---|---|
//! | look-up | Indexing a table with the next bits. It gives an *entry*: up to three bytes, and the bits that they took |
//! | stall | An entry with no bytes, because the next code is very long, invalid or the EOF |
//! | lane | One chain of look-ups. Several run side by side, from different places in the input |
//! | round | Four look-ups in every lane, which one load of input each can feed |
//! | piece | The entries that one lane recorded from one guessed place on |
//! | join | Carrying the true position into a piece, until it meets a boundary that the piece has too |
//! | batch | The bits that the lanes share out at one time, before their pieces are joined |
//! | stretch | Bits in memory that are decoded in one call: some batches, and a rest in one lane |
//! | block | What one thread takes of a stream at a time |
//!
//! Each module uses only those above it:
//!
//! | Module | Job |
//! |---|---|
//! | `input`, `ending` | A place in the bits, the reasons to stop there, and what they mean for a stream |
//! | `search`, `steps` | One symbol at a time, whatever the code and the bits |
//! | `pacing` | Every choice that affects only speed. Its numbers are in `crate::tuning` |
//! | `batch`, `lanes` | A stretch in several lanes: guessing, then joining |
//! | `tables` | A stretch, with the tables that its size is worth |
//! | `buffers`, `whole` | A thread's buffers, and a whole stream block by block |
//! | `stream_decoder`, `symbols`, `public` | The ways in |

mod batch;
mod buffers;
mod ending;
mod input;
mod lanes;
mod pacing;
mod public;
mod search;
mod steps;
mod stream_decoder;
mod symbols;
mod tables;
mod whole;

pub(crate) use self::input::{Input, PEEK_BITS, Stop};
pub(crate) use self::pacing::History;
pub use self::public::Decoder;
pub(super) use self::search::Search;
pub(crate) use self::stream_decoder::StreamDecoder;
