//! No kernel reads or writes outside its buffers: here each allocation touches a page that faults.
#![cfg(unix)]
#![allow(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};

use huffman_core::format::short;
use huffman_core::{BitOrder, Counts, Decoder, EOF, Encoder, End, Kernel, Options};
use huffman_testkit::texts;

/// A multiple of every page size in use.
const PAGE: usize = 64 << 10;
/// Whether allocations begin at the guard before them, or end at the one after.
static AT_START: AtomicBool = AtomicBool::new(false);

struct Guarded;

#[global_allocator]
static ALLOCATOR: Guarded = Guarded;

/// Kernels touch bytes, their 32-bit entries and large tables; guarding all else would only be slow.
fn is_guarded(layout: Layout) -> bool {
    layout.align() <= 4 || layout.size() >= 4096
}

// SAFETY: each allocation is a private mapping that covers its layout and stays until `dealloc`.
unsafe impl GlobalAlloc for Guarded {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if !is_guarded(layout) {
            // SAFETY: the caller's promises pass on.
            return unsafe { System.alloc(layout) };
        }
        let inner = layout.size().next_multiple_of(PAGE);
        let slack =
            if AT_START.load(Ordering::Relaxed) { 0 } else { inner - layout.pad_to_align().size() };
        // SAFETY: the opened pages lie inside the new mapping, which has room to align them.
        unsafe {
            let flags = libc::MAP_PRIVATE | libc::MAP_ANON;
            let mapping =
                libc::mmap(std::ptr::null_mut(), inner + 3 * PAGE, libc::PROT_NONE, flags, -1, 0);
            let start = mapping.byte_add(PAGE + mapping.align_offset(PAGE));
            if mapping == libc::MAP_FAILED
                || libc::mprotect(start, inner, libc::PROT_READ | libc::PROT_WRITE) != 0
            {
                return std::ptr::null_mut();
            }
            // What aligning left over would add up to more mappings than a process may have.
            let before = mapping.align_offset(PAGE);
            libc::munmap(mapping, before);
            libc::munmap(start.byte_add(inner + PAGE), PAGE - before);
            start.cast::<u8>().add(slack)
        }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the same test chose the allocator, and these are the pages that `alloc` opened
        // with a guard on each side.
        unsafe {
            if is_guarded(layout) {
                let guard = pointer.sub(pointer.addr() % PAGE + PAGE);
                libc::munmap(guard.cast(), layout.size().next_multiple_of(PAGE) + 2 * PAGE);
            } else {
                System.dealloc(pointer, layout);
            }
        }
    }
}

#[test]
fn kernels_stay_inside_their_buffers() {
    let lengths = (0..130).step_by(13).chain([4096, 4607, 20_001, 65_536, 150_003, 600_000]);
    for (index, length) in lengths.enumerate() {
        for (at_start, (name, generate)) in
            [false, true].into_iter().flat_map(|at| texts::ALL.map(|text| (at, text)))
        {
            AT_START.store(at_start, Ordering::Relaxed);
            let text = Box::<[u8]>::from(generate(length).as_slice());
            let order = [BitOrder::LsbFirst, BitOrder::MsbFirst][index % 2];
            for kernel in Kernel::available() {
                let options = Options::default().kernel(kernel).threads(2);
                let code = short::make_code(&Counts::of_with(&text, &options), true);
                let encoded = Encoder::new(&code, order, Some(EOF))
                    .unwrap()
                    .with_options(&options)
                    .encode(&text)
                    .unwrap();
                let decoder =
                    Decoder::new(&code, order, End::Eof(EOF)).unwrap().with_options(&options);
                assert!(
                    *decoder.decode(&Box::<[u8]>::from(&encoded[..])).unwrap() == *text,
                    "{name} {kernel}"
                );
                let cut = Box::<[u8]>::from(&encoded[..encoded.len() / 2]);
                assert!(length == 0 || decoder.decode(&cut).is_err(), "{name} {kernel}");
            }
        }
    }
}

/// A thread keeps its buffers, so each size gets a new one, whose buffers are no larger than it needs.
#[test]
fn whole_files_and_cut_ones_stay_inside_their_buffers() {
    use huffman_core::format::{any::Reader, gzip, hzip, zip::Ties};

    for (index, length) in (0..400).step_by(7).chain((400..30_000).step_by(997)).enumerate() {
        for kernel in Kernel::available() {
            AT_START.store(index % 2 == 0, Ordering::Relaxed);
            let text = texts::ALL[index % texts::ALL.len()].1(length);
            let options = Options::default().kernel(kernel);
            let check = move || {
                let exact = |bytes: &[u8]| Box::<[u8]>::from(bytes);
                let reader = Reader::new(Ties::Detect, &options);
                for file in [hzip::compress(&text, &options), gzip::compress(&text, &options)] {
                    assert!(
                        reader.decompress(&exact(&file)).unwrap().text == text,
                        "{length} {kernel}"
                    );
                    assert!(reader.decompress(&exact(&file[..file.len() - 1])).is_err());
                }
            };
            std::thread::spawn(check).join().unwrap();
        }
    }
}

#[test]
fn the_guard_catches_one_byte_too_many() {
    const OVERRUN: &str = "GUARD_PAGES_OVERRUN";
    if std::env::var_os(OVERRUN).is_some() {
        let bytes = std::hint::black_box(vec![0u8; 100]);
        // SAFETY: none. This process is meant to die here.
        unsafe { bytes.as_ptr().add(100).read_volatile() };
        return;
    }
    let this_test = ["--exact", "the_guard_catches_one_byte_too_many"];
    let output = Command::new(std::env::current_exe().unwrap())
        .args(this_test)
        .env(OVERRUN, "1")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), None, "the child must die of a signal");
}
