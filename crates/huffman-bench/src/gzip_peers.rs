//! zlib-rs and libdeflate on gzip files. Both keep their state from one message to the next. In
//! reading they also reuse their output buffer, and take the length of a text from its file's trailer.

use std::ffi::c_int;

use libdeflate_sys::{
    libdeflate_alloc_decompressor, libdeflate_decompressor, libdeflate_free_decompressor,
    libdeflate_gzip_decompress,
};
use libz_rs_sys::{
    Z_DEFLATED, Z_FINISH, Z_HUFFMAN_ONLY, Z_OK, Z_STREAM_END, deflate, deflateEnd, deflateInit2_,
    deflateReset, inflate, inflateEnd, inflateInit2_, inflateReset, z_stream, zlibVersion,
};

/// zlib's defaults, and its window bits for a gzip file.
const LEVEL: c_int = 6;
const MEMORY_LEVEL: c_int = 8;
const GZIP_WINDOW: c_int = 15 + 16;

/// The streams are boxed, because zlib's state may point back at them.
pub struct ZlibRs {
    writer: Box<z_stream>,
    reader: Box<z_stream>,
}

impl ZlibRs {
    pub fn new() -> ZlibRs {
        let mut zlib = ZlibRs { writer: Box::default(), reader: Box::default() };
        let (writer, reader, size) =
            (&raw mut *zlib.writer, &raw mut *zlib.reader, size_of::<z_stream>() as c_int);
        // SAFETY: both streams are fresh, and the version and size are the library's own.
        let results = unsafe {
            let (method, strategy, version) = (Z_DEFLATED, Z_HUFFMAN_ONLY, zlibVersion());
            [
                deflateInit2_(
                    writer,
                    LEVEL,
                    method,
                    GZIP_WINDOW,
                    MEMORY_LEVEL,
                    strategy,
                    version,
                    size,
                ),
                inflateInit2_(reader, GZIP_WINDOW, version, size),
            ]
        };
        assert_eq!(results, [Z_OK; 2]);
        zlib
    }

    pub fn compress(&mut self, text: &[u8]) -> Vec<u8> {
        let (room, mut file) = (text.len() + text.len() / 8 + 64, Vec::new());
        // SAFETY: the stream is set up for these calls.
        run(&mut self.writer, text, room, &mut file, |stream| unsafe {
            (deflate(stream, Z_FINISH), stream.total_out as usize, deflateReset(stream))
        });
        file
    }

    pub fn decompress(&mut self, file: &[u8], text: &mut Vec<u8>) {
        // SAFETY: as above.
        run(&mut self.reader, file, text_length(file), text, |stream| unsafe {
            (inflate(stream, Z_FINISH), stream.total_out as usize, inflateReset(stream))
        })
    }
}

/// `code` finishes the stream and resets it. It gives both results, and between them the bytes written.
fn run(
    stream: &mut z_stream,
    input: &[u8],
    room: usize,
    output: &mut Vec<u8>,
    code: impl FnOnce(&mut z_stream) -> (c_int, usize, c_int),
) {
    output.clear();
    output.reserve(room);
    (stream.next_in, stream.avail_in) = (input.as_ptr(), input.len() as u32);
    (stream.next_out, stream.avail_out) = (output.as_mut_ptr(), room as u32);
    let (finished, written, reset) = code(stream);
    assert_eq!((finished, reset), (Z_STREAM_END, Z_OK), "zlib-rs failed");
    // SAFETY: zlib has written that many bytes.
    unsafe { output.set_len(written) };
}

impl Drop for ZlibRs {
    fn drop(&mut self) {
        // SAFETY: both streams were set up, and are not used again.
        unsafe { (deflateEnd(&mut *self.writer), inflateEnd(&mut *self.reader)) };
    }
}

pub struct Libdeflate(*mut libdeflate_decompressor);

impl Libdeflate {
    pub fn new() -> Libdeflate {
        // SAFETY: it takes no arguments.
        let decompressor = unsafe { libdeflate_alloc_decompressor() };
        assert!(!decompressor.is_null());
        Libdeflate(decompressor)
    }

    pub fn decompress(&mut self, file: &[u8], text: &mut Vec<u8>) {
        let (room, mut written) = (text_length(file), 0);
        text.clear();
        text.reserve(room);
        // SAFETY: each pointer covers the size given with it, and `written` bytes are then there.
        unsafe {
            let (input, output) = (file.as_ptr().cast(), text.as_mut_ptr().cast());
            let result =
                libdeflate_gzip_decompress(self.0, input, file.len(), output, room, &mut written);
            assert_eq!(result, 0, "libdeflate failed");
            text.set_len(written);
        }
    }
}

impl Drop for Libdeflate {
    fn drop(&mut self) {
        // SAFETY: it was allocated in `new`, and is not used again.
        unsafe { libdeflate_free_decompressor(self.0) };
    }
}

fn text_length(file: &[u8]) -> usize {
    u32::from_le_bytes(*file.last_chunk().expect("a trailer")) as usize
}
