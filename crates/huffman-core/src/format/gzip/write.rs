//! Writing a member. Each 128 KiB of text is coded alone, so threads never change the bytes.

use super::blocks_out;
use super::frame::{Check, HEADER, TRAILER_BYTES};
use crate::format::report::Report;
use crate::io::{Sink, Source};
use crate::threads::{self, Block, Blocks, Flow};
use crate::tuning::BLOCK_BYTES;
use crate::{Options, Result};

pub(super) fn member(text: Source<'_>, sink: &mut Sink<'_>, options: &Options) -> Result<Report> {
    let mut check = Check::default();
    sink.write(&HEADER)?;
    let encoded_bytes = part(text, true, &mut check, sink, options)?;
    sink.write(&check.trailer()).and_then(|()| sink.flush())?;
    let encoded_bytes = encoded_bytes + (HEADER.len() + TRAILER_BYTES) as u64;
    Ok(Report { text_bytes: check.length, encoded_bytes, warnings: Vec::new() })
}

/// Writes the blocks of a part of the text, and returns their size.
pub(super) fn part(
    text: Source<'_>,
    is_final: bool,
    check: &mut Check,
    sink: &mut Sink<'_>,
    options: &Options,
) -> Result<u64> {
    let prepare = |(bytes, check): &mut (Vec<u8>, Check), block: &Block<'_>| {
        let (text, ends) = (block.bytes(), is_final && block.is_last);
        *check = Check::default();
        check.add(text);
        bytes.clear();
        // A reader does not know that a full block is its last, so no full block is final.
        let is_full = text.len() == BLOCK_BYTES;
        if !text.is_empty() {
            blocks_out::write(text, ends && !is_full, bytes, options);
        }
        if ends && (is_full || text.is_empty()) {
            blocks_out::write(&[], true, bytes, options);
        }
    };
    let (blocks, mut size) = (Blocks::new(text, BLOCK_BYTES, 0).always_full(), 0);
    threads::relay(
        blocks,
        options.threads,
        &mut Default::default(),
        prepare,
        |(bytes, later), _| {
            check.append(later);
            size += bytes.len() as u64;
            sink.write(bytes).map(|()| Flow::More)
        },
    )?;
    Ok(size)
}
