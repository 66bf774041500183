//! zstd's Huff0 with four streams, through its internal symbols, as zstd itself calls it.

use std::ffi::{c_int, c_uint, c_void};
use std::mem::MaybeUninit;

use zstd_sys::ZSTD_isError;

use crate::coder::Coder;

const BLOCK_BYTES: usize = 128 << 10;
const TABLE_LOG: c_uint = 11;
/// zstd gives its decoder room for this table log, which the first word of the table states.
const DECODER_TABLE_LOG: u32 = 12;

type Workspace = [u64; 2048];

unsafe extern "C" {
    fn HIST_count_wksp(
        counts: *mut c_uint,
        max_symbol: *mut c_uint,
        text: *const c_void,
        text_size: usize,
        workspace: *mut c_void,
        workspace_size: usize,
    ) -> usize;
    fn HUF_compress4X_repeat(
        encoded: *mut c_void,
        capacity: usize,
        text: *const c_void,
        text_size: usize,
        max_symbol: c_uint,
        table_log: c_uint,
        workspace: *mut c_void,
        workspace_size: usize,
        old_table: *mut usize,
        repeat: *mut c_int,
        flags: c_int,
    ) -> usize;
    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        text: *mut c_void,
        text_size: usize,
        encoded: *const c_void,
        encoded_size: usize,
        workspace: *mut c_void,
        workspace_size: usize,
        flags: c_int,
    ) -> usize;
}

/// A text in blocks. One of a single byte is kept as that byte, and an incompressible one raw, as in zstd.
#[derive(Default)]
pub struct Huff0 {
    encoded: Vec<u8>,
    /// The sizes of all blocks but the last, so that a short message allocates nothing for them.
    sizes: Vec<usize>,
    /// Whether to run as on a processor that lacks it.
    avoids_bmi2: bool,
}

impl Coder for Huff0 {
    fn count(&mut self, text: &[u8]) -> Option<u64> {
        let mut workspace: Workspace = [0; _];
        let totals = text.chunks(BLOCK_BYTES).map(|block| {
            let (mut counts, mut max_symbol) = ([0; 256], 255);
            // SAFETY: every pointer covers the size given with it, and there are 256 counts.
            unsafe {
                let (text, workspace) = (block.as_ptr().cast(), workspace.as_mut_ptr().cast());
                HIST_count_wksp(
                    counts.as_mut_ptr(),
                    &mut max_symbol,
                    text,
                    block.len(),
                    workspace,
                    size_of::<Workspace>(),
                );
            }
            counts.into_iter().map(u64::from).sum::<u64>()
        });
        Some(totals.sum())
    }

    /// Huff0 counts as declining a text when it leaves most blocks uncoded.
    fn compress(&mut self, text: &[u8]) -> bool {
        let (mut workspace, mut old_table) = (MaybeUninit::<Workspace>::uninit(), [0; 258]);
        self.encoded.clear();
        self.encoded.reserve(text.len() + text.len() / 128 + 512);
        self.sizes.clear();
        let (mut start, mut declined, flags) = (0, 0, self.flags());
        for (index, block) in text.chunks(BLOCK_BYTES).enumerate() {
            self.sizes.extend((index > 0).then_some(self.encoded.len() - start));
            start = self.encoded.len();
            let room = self.encoded.spare_capacity_mut();
            // SAFETY: every pointer covers the size given with it, the table has 256 + 2 words, and
            // the result is the number of bytes written.
            let size = unsafe {
                let size = HUF_compress4X_repeat(
                    room.as_mut_ptr().cast(),
                    room.len(),
                    block.as_ptr().cast(),
                    block.len(),
                    255,
                    TABLE_LOG,
                    workspace.as_mut_ptr().cast(),
                    size_of::<Workspace>(),
                    old_table.as_mut_ptr(),
                    &mut 0,
                    flags,
                );
                assert_eq!(ZSTD_isError(size), 0, "Huff0 failed to compress");
                self.encoded.set_len(start + size);
                size
            };
            declined += usize::from(size <= 1);
            if size == 0 {
                self.encoded.extend_from_slice(block);
            }
        }
        2 * declined <= self.sizes.len()
    }

    fn decode(&mut self, text: &mut Vec<u8>) {
        let length = text.len();
        self.decode_to(length, text);
    }
}

impl Huff0 {
    fn flags(&self) -> c_int {
        #[cfg(target_arch = "x86_64")]
        let has_bmi2 = is_x86_feature_detected!("bmi2");
        #[cfg(not(target_arch = "x86_64"))]
        let has_bmi2 = false;
        (has_bmi2 && !self.avoids_bmi2).into()
    }

    fn decode_to(&self, length: usize, text: &mut Vec<u8>) {
        text.clear();
        text.reserve(length);
        self.decode_blocks(&mut text.spare_capacity_mut()[..length]);
        // SAFETY: every block has been written.
        unsafe { text.set_len(length) };
    }

    fn decode_blocks(&self, text: &mut [MaybeUninit<u8>]) {
        let mut workspace = MaybeUninit::<Workspace>::uninit();
        let mut table = [MaybeUninit::uninit(); 1 + (1 << DECODER_TABLE_LOG)];
        table[0].write(DECODER_TABLE_LOG * 0x0100_0001);
        let flags = self.flags();
        let (mut rest, mut sizes) = (&self.encoded[..], self.sizes.iter().copied());
        for block in text.chunks_mut(BLOCK_BYTES) {
            match rest.split_off(..sizes.next().unwrap_or(rest.len())).expect("a block") {
                &[byte] => block.fill(MaybeUninit::new(byte)),
                raw if raw.len() == block.len() => _ = block.write_copy_of_slice(raw),
                // SAFETY: every pointer covers the size given with it, and the table its own log.
                encoded => unsafe {
                    let size = HUF_decompress4X_hufOnly_wksp(
                        table.as_mut_ptr().cast(),
                        block.as_mut_ptr().cast(),
                        block.len(),
                        encoded.as_ptr().cast(),
                        encoded.len(),
                        workspace.as_mut_ptr().cast(),
                        size_of::<Workspace>(),
                        flags,
                    );
                    assert_eq!(size, block.len(), "Huff0 failed to decompress");
                },
            }
        }
    }
}

/// A text and its length, coded into memory of its own.
pub struct Message(Huff0, usize);

impl Message {
    pub fn compress(text: &[u8], with_bmi2: bool) -> Message {
        let mut coder = Huff0 { avoids_bmi2: !with_bmi2, ..Huff0::default() };
        coder.compress(text);
        Message(coder, text.len())
    }

    pub fn decompress(&self) -> Vec<u8> {
        let mut text = Vec::new();
        self.0.decode_to(self.1, &mut text);
        text
    }
}

/// Each half of the text on a thread of its own, with nothing to join: a measure of what a second
/// core is worth on this machine at this moment.
#[derive(Default)]
pub struct Huff0Halves([Huff0; 2]);

impl Coder for Huff0Halves {
    fn compress(&mut self, text: &[u8]) -> bool {
        let ([first, second], (start, end)) = (&mut self.0, text.split_at(text.len() / 2));
        std::thread::scope(|scope| {
            let helper = scope.spawn(|| second.compress(end));
            first.compress(start) & helper.join().expect("the helper does not panic")
        })
    }

    fn decode(&mut self, text: &mut Vec<u8>) {
        let length = text.len();
        text.clear();
        let (start, end) = text.spare_capacity_mut()[..length].split_at_mut(length / 2);
        std::thread::scope(|scope| {
            scope.spawn(|| self.0[1].decode_blocks(end));
            self.0[0].decode_blocks(start);
        });
        // SAFETY: both halves have been written.
        unsafe { text.set_len(length) };
    }
}
