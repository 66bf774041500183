//! A member: its header, the blocks of its text, and its trailer.

use super::blocks;
use crate::format::gzip::frame::{Check, HEADER, TRAILER_BYTES};
use crate::format::report::Report;
use crate::io::{Sink, Source};
use crate::threads::{self, Block, Blocks, Flow};
use crate::tuning::BLOCK_BYTES;
use crate::{Options, Result};

/// A member is a header of ten bytes, DEFLATE blocks, and a trailer of eight bytes (RFC 1952, 2.3).
pub(in crate::format::gzip) fn member(
    text: Source<'_>,
    sink: &mut Sink<'_>,
    options: &Options,
) -> Result<Report> {
    let mut check = Check::default();
    sink.write(&HEADER)?;
    let encoded_bytes = part(text, true, &mut check, sink, options)?;
    sink.write(&check.trailer()).and_then(|()| sink.flush())?;
    let encoded_bytes = encoded_bytes + (HEADER.len() + TRAILER_BYTES) as u64;
    Ok(Report { text_bytes: check.length, encoded_bytes, padding_bytes: 0 })
}

/// What a thread has made of its text before its turn.
#[derive(Default)]
struct Worker {
    bytes: Vec<u8>,
    check: Option<Check>,
}

/// Writes the blocks of a part of the text, and returns their size.
pub(super) fn part(
    text: Source<'_>,
    is_final: bool,
    check: &mut Check,
    sink: &mut Sink<'_>,
    options: &Options,
) -> Result<u64> {
    let encode = |block: &Block<'_>, check: &mut Check, bytes: &mut Vec<u8>| {
        let (text, ends, start) = (block.bytes(), is_final && block.is_last, bytes.len());
        check.add(text);
        // A reader does not know that a full block is its last, so no full block is final.
        let is_full = text.len() == BLOCK_BYTES;
        if !text.is_empty() {
            blocks::write(text, ends && !is_full, bytes, options);
        }
        if ends && (is_full || text.is_empty()) {
            blocks::write(&[], true, bytes, options);
        }
        bytes.len() - start
    };
    let prepare = |worker: &mut Worker, block: &Block<'_>| {
        if block.in_parallel {
            worker.bytes.clear();
            encode(block, worker.check.insert(Check::default()), &mut worker.bytes);
        }
    };
    let mut size = 0;
    let commit = |worker: &mut Worker, block: &Block<'_>| {
        size += match worker.check.take() {
            Some(later) => {
                check.append(&later);
                sink.write(&worker.bytes)?;
                worker.bytes.len()
            }
            None => sink.fill(&mut worker.bytes, |bytes| encode(block, check, bytes))?,
        } as u64;
        Ok(Flow::More)
    };
    let blocks = Blocks::new(text, BLOCK_BYTES, 0).always_full();
    threads::relay(blocks, options.threads, &mut Worker::default(), prepare, commit)?;
    Ok(size)
}
