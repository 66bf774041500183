//! Choices that change how the work is done, never which bytes come out.

use crate::Kernel;

/// The threads, kernel and size bound of a call. The default is one thread and the best kernel.
///
/// ```
/// let options = huffman_core::Options::default().threads(4).max_size(1 << 30);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    pub(crate) threads: usize,
    pub(crate) kernel: Kernel,
    pub(crate) max_size: Option<u64>,
    pub(crate) lanes: bool,
    pub(crate) reads_any_gzip: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            threads: 1,
            kernel: Kernel::default(),
            max_size: None,
            lanes: true,
            reads_any_gzip: false,
        }
    }
}

impl Options {
    /// Uses up to `threads` threads, the caller's included, and at most 4 MiB for each.
    /// An input of less than 512 KiB starts none.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Options { threads: threads.max(1), ..self }
    }

    /// Uses this kernel instead of the best one.
    #[must_use]
    pub fn kernel(self, kernel: Kernel) -> Self {
        Options { kernel, ..self }
    }

    /// Refuses to decode a text of more than `bytes`.
    ///
    /// Without this, a text is bounded by its payload, at eight bytes for each. A text of one
    /// distinct byte has no payload, so it is held to 4 GiB in a stream and 16 MiB in memory.
    #[must_use]
    pub fn max_size(self, bytes: u64) -> Self {
        Options { max_size: Some(bytes), ..self }
    }

    /// Reads every gzip file, also one with back-references such as the `gzip` program writes.
    /// flate2 then decodes it from the first block that may have one.
    ///
    /// Such a text can be a thousand times the size of its file, so consider [`Options::max_size`].
    ///
    /// ```
    /// use huffman_core::Options;
    /// use huffman_core::format::gzip;
    ///
    /// let file = b"\x1F\x8B\x08\0\0\0\0\0\0\x03\x4B\x4C\x84\x01\0\xF0\xCD\x11\x4C\x0A\0\0\0";
    /// assert!(gzip::decompress(file, &Options::default()).is_err());
    /// assert_eq!(gzip::decompress(file, &Options::default().any_gzip())?.text, b"aaaaaaaaaa");
    /// # Ok::<(), huffman_core::Error>(())
    /// ```
    #[cfg(feature = "inflate")]
    #[must_use]
    pub fn any_gzip(self) -> Self {
        Options { reads_any_gzip: true, ..self }
    }

    /// Decodes in one lane: the baseline that the lanes are measured against.
    #[must_use]
    pub fn single_lane(self) -> Self {
        Options { lanes: false, ..self }
    }
}
