//! All that differs between operating systems. `--cfg huffman_portable` picks the fallback on any.

#[cfg(any(not(unix), huffman_portable))]
mod portable;
#[cfg(all(unix, not(huffman_portable)))]
mod unix;

#[cfg(any(not(unix), huffman_portable))]
pub(crate) use portable::*;
#[cfg(all(unix, not(huffman_portable)))]
pub(crate) use unix::*;
