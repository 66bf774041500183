//! Codes a long text on four threads. A system without threads, such as wasm32, does it on one.

use huffman_core::Options;
use huffman_core::format::hzip;

fn main() -> huffman_core::Result<()> {
    let (text, options) = (b"to be, or not to be".repeat(200_000), Options::default().threads(4));
    assert!(hzip::decompress(&hzip::compress(&text, &options), &options)?.text == text);
    Ok(())
}
