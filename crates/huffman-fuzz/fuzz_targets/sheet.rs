//! Any bytes are refused as a sheet, or can be filled for a class of any site.
#![no_main]

use huffgrade_sites::Sheet;
use huffman_fuzz::class;

const DOWNLOADS: [[&str; 2]; 5] = [
    ["zoe_11_91_w.x", "jo_12_92_w.x"],
    ["Jo Doe_12_assignsubmission_file/w.x", "Red_13_assignsubmission_file/w.x"],
    ["H_a_b_attempt_2026-03-02-09-00-00_w.x", "H_a_c_attempt_2026-03-02-09-00-00_w.x"],
    ["11-9 - Jo Doe - Oct 10, 2025 922 AM/w.x", "12-9 - Al Roe - Oct 10, 2025 922 AM/w.x"],
    ["11/w.x", "12/w.x"],
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for column in [None, Some("Huffman")] {
        if let Ok(sheet) = Sheet::parse(bytes, column, Some(std::time::UNIX_EPOCH)) {
            let mut class = class::of_names(DOWNLOADS[bytes.len() % DOWNLOADS.len()]).unwrap();
            class::fill(sheet, &mut class, bytes.len().is_multiple_of(2));
        }
    }
});
