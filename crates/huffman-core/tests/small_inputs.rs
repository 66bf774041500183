//! A small input gets no large table and no thread, whatever the options allow.
#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::collections::HashSet;
use std::io::{self, Write};
use std::thread::{self, ThreadId};
use std::time::Duration;

use huffman_core::format::{gzip, hzip};
use huffman_core::{Kernel, Options};
use huffman_testkit::texts;

#[allow(dead_code, reason = "the tests need only the sizes at which the means change")]
#[path = "../src/tuning.rs"]
mod tuning;

thread_local! {
    static LARGEST: Cell<usize> = const { Cell::new(0) };
}

struct Watched;

#[global_allocator]
static ALLOCATOR: Watched = Watched;

// SAFETY: every call goes on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LARGEST.set(LARGEST.get().max(layout.size()));
        // SAFETY: the caller's promises pass on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[test]
fn a_hundred_bytes_get_no_large_table() {
    let text = texts::english(100);
    for kernel in Kernel::available() {
        let options = Options::default().kernel(kernel).threads(4);
        LARGEST.set(0);
        assert_eq!(
            hzip::decompress(&hzip::compress(&text, &options), &options).unwrap().text,
            text
        );
        // The smallest of the large tables is the decoder's narrowest, at four bytes an entry.
        let large_table = 4 << tuning::WIDE_TABLES[0].1;
        assert!(
            (1..large_table).contains(&LARGEST.get()),
            "{kernel} allocated {} bytes at once",
            LARGEST.get()
        );
    }
}

/// Notes who writes, slowly enough that any other thread gets a turn.
struct Writers(HashSet<ThreadId>);

impl Write for Writers {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.insert(thread::current().id());
        thread::sleep(Duration::from_millis(10));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn threads_start_only_when_asked_and_only_for_a_long_input() {
    for (length, threads, expected) in
        [(100, 2, 1), (400_000, 2, 1), (2_000_000, 1, 1), (8_000_000, 2, 2)]
    {
        let (text, mut writers) = (io::Cursor::new(texts::dna(length)), Writers(HashSet::new()));
        hzip::compress_stream(text, &mut writers, &Options::default().threads(threads)).unwrap();
        assert_eq!(writers.0.len(), expected, "{length} bytes on {threads} threads");
    }
}

#[test]
fn a_short_gzip_file_starts_no_thread_however_long_its_text() {
    for (length, is_long, expected) in [(1_000_000, false, 1), (4_000_000, true, 2)] {
        let file = gzip::compress(&texts::dna(length), &Options::default());
        assert_eq!(file.len() >= tuning::THREADED_FROM_BYTES, is_long);
        let mut writers = Writers(HashSet::new());
        gzip::decompress_stream(&file[..], &mut writers, &Options::default().threads(2)).unwrap();
        assert_eq!(writers.0.len(), expected, "{} bytes", file.len());
    }
}

#[test]
fn a_reused_decoder_allocates_nothing() {
    use huffman_core::{BitOrder, Code, Counts, Decoder, Encoder, End, TieRule};

    let text = texts::english(70_000);
    let code = Code::from_counts(&Counts::of(&text), TieRule::Java);
    for order in [BitOrder::LsbFirst, BitOrder::MsbFirst] {
        let encoder = Encoder::new(&code, order, None).unwrap();
        let (decoder, mut decoded) =
            (Decoder::new(&code, order, End::Symbols(0)).unwrap(), Vec::new());
        for length in [70_000, 5, 300, 4000, 20_000, 0, 69_000] {
            let encoded = encoder.encode(&text[..length]).unwrap();
            decoded.clear();
            LARGEST.set(0);
            decoder.decode_message(&encoded, End::Symbols(length as u64), &mut decoded).unwrap();
            assert_eq!(LARGEST.get() > 0, length == 70_000, "{length} bytes, {order}");
            assert!(decoded == text[..length]);
        }
    }
}
