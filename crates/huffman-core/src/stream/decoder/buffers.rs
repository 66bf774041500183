//! The buffers that a thread decodes with, and keeps from one stream to the next.

use super::batch::LaneBuffers;
use crate::spare::{self, Spare};
use crate::tuning::{COPIED_UP_TO_BYTES, MARGIN_BYTES};
use crate::{BitOrder, Kernel};

#[derive(Default)]
pub(super) struct Buffers {
    pub lanes: LaneBuffers,
    pub copy: InputCopy,
    /// The text of a block before its turn.
    pub ahead: Vec<u8>,
    pub spare: Vec<u8>,
}

thread_local! {
    static BUFFERS: Spare<Buffers> = const { Spare::new(None) };
}

impl Buffers {
    pub fn take() -> Box<Buffers> {
        spare::take(&BUFFERS).unwrap_or_default()
    }

    pub fn keep(self: Box<Self>) {
        spare::keep(&BUFFERS, self);
    }
}

/// Input as the kernels like it: least significant bit first, and with a margin of zeros.
/// It is empty where the input is used as it is.
#[derive(Default)]
pub(super) struct InputCopy(Vec<u8>);

impl InputCopy {
    /// Returns whether `bytes` were worth copying.
    #[inline]
    pub fn load(&mut self, bytes: &[u8], order: BitOrder, kernel: Kernel) -> bool {
        let copy = &mut self.0;
        copy.clear();
        if order == BitOrder::LsbFirst && bytes.len() > COPIED_UP_TO_BYTES {
            // So that a shorter message after this one allocates nothing.
            copy.reserve(COPIED_UP_TO_BYTES + MARGIN_BYTES);
            return false;
        }
        copy.reserve(bytes.len() + MARGIN_BYTES);
        match order {
            BitOrder::LsbFirst => copy.extend_from_slice(bytes),
            BitOrder::MsbFirst => kernel.append_reversed(bytes, copy),
        }
        copy.extend_from_slice(&[0; MARGIN_BYTES]);
        true
    }

    /// The copy, or else the bytes that were loaded last.
    #[inline]
    pub fn or<'a>(&'a self, bytes: &'a [u8]) -> &'a [u8] {
        if self.0.is_empty() { bytes } else { &self.0 }
    }
}
