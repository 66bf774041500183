//! The inner loops, one set for each kind of processor, and the choice between them.
//!
//! Kernels know nothing of formats, EOF or errors. They work least significant bit first, handle
//! the common case only, and stop where the careful code in `stream` has to take over. Every
//! function of [`Kernel`] is safe to call with any arguments.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod by_length;
mod encoding;
mod entry;
mod lanes;
mod lookup;
mod portable;

use std::ops::Range;
use std::str::FromStr;
use std::sync::OnceLock;
use std::{env, fmt};

pub(crate) use self::{encoding::*, entry::Entry, lanes::*, lookup::*};

use crate::{Error, Result};

/// A set of inner loops that this processor can run. All kernels give the same bytes and errors.
///
/// The default is the one that the environment variable `HUFFMAN_KERNEL` names, or else the best.
///
/// ```
/// use huffman_core::Kernel;
/// assert!(Kernel::available().any(|kernel| kernel.name() == "portable"));
/// ```
// Invariant, on which every `unsafe` call below rests: the processor has this instruction set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kernel(InstructionSet);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum InstructionSet {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

/// Calls the function of that name in the module of the kernel's instruction set.
macro_rules! dispatch {
    ($kernel:expr, $function:ident $arguments:tt) => {
        match $kernel.0 {
            InstructionSet::Portable => portable::$function $arguments,
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `Kernel::available` found the module's target features on this processor.
            InstructionSet::Avx2 => unsafe { avx2::$function $arguments },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: as above.
            InstructionSet::Avx512 => unsafe { avx512::$function $arguments },
        }
    };
}

impl Kernel {
    /// The kernels that this processor can run, from the slowest to the fastest.
    pub fn available() -> impl Iterator<Item = Kernel> {
        let sets = [
            Some(InstructionSet::Portable),
            #[cfg(target_arch = "x86_64")]
            avx2::is_supported().then_some(InstructionSet::Avx2),
            #[cfg(target_arch = "x86_64")]
            avx512::is_supported().then_some(InstructionSet::Avx512),
        ];
        sets.into_iter().flatten().map(Kernel)
    }

    /// As the default, except that an unusable name in `HUFFMAN_KERNEL` is an error.
    ///
    /// # Errors
    /// [`Error::UnknownKernel`].
    pub fn from_env() -> Result<Kernel> {
        match env::var_os("HUFFMAN_KERNEL") {
            Some(name) if !name.is_empty() => name.to_string_lossy().parse(),
            _ => Ok(Self::best()),
        }
    }

    /// `portable`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        dispatch!(self, name())
    }

    fn best() -> Kernel {
        Self::available().last().unwrap_or(Kernel(InstructionSet::Portable))
    }

    /// Adds the bytes of `text` to `counts`.
    pub(crate) fn count(self, text: &[u8], counts: &mut [u64; 256]) {
        dispatch!(self, count(text, counts))
    }

    /// Encodes the start of `text`, up to a group of bytes that has a long or missing code.
    pub(crate) fn encode(
        self,
        table: &EncodeTable,
        text: &[u8],
        out: &mut BitBuffer<'_>,
    ) -> Progress {
        dispatch!(self, encode(table, text, out))
    }

    /// Builds what makes [`Kernel::encode`] faster but costs too much for a short text.
    pub(crate) fn prepare_for_long_text(self, table: &EncodeTable, length: u64) {
        dispatch!(self, prepare_for_long_text(table, length))
    }

    /// Runs every lane for `rounds` rounds, or until one stalls. Returns the rounds it ran.
    pub(crate) fn scan(
        self,
        table: &DecodeTable,
        input: &[u8],
        lanes: &mut Lanes,
        rounds: usize,
    ) -> usize {
        dispatch!(self, scan(table, input, lanes, rounds))
    }

    /// Decodes `bits` in one lane, until it stalls or would pass their end or `full` bytes in `out`.
    /// Returns where it has got to.
    pub(crate) fn walk(
        self,
        table: &DecodeTable,
        input: &[u8],
        bits: Range<usize>,
        out: &mut Vec<u8>,
        full: usize,
    ) -> usize {
        dispatch!(self, walk(table, input, bits, out, full))
    }

    /// Appends the bytes that these entries of `table` hold.
    #[inline]
    pub(crate) fn pack(self, table: &DecodeTable, entries: &[Entry], out: &mut Vec<u8>) {
        if !(table.has_single_bytes && dispatch!(self, pack_single(entries, out))) {
            dispatch!(self, pack(entries, out))
        }
    }

    /// Appends `bytes` with the bits of each reversed.
    pub(crate) fn append_reversed(self, bytes: &[u8], out: &mut Vec<u8>) {
        dispatch!(self, append_reversed(bytes, out))
    }

    /// Reverses the bits of each byte, which turns one bit order into the other.
    pub(crate) fn reverse_bits(self, bytes: &mut [u8]) {
        dispatch!(self, reverse_bits(bytes))
    }

    /// Appends whole bytes after whatever bits are pending.
    pub(crate) fn splice(self, bytes: &[u8], out: &mut BitBuffer<'_>) {
        dispatch!(self, splice(bytes, out))
    }
}

impl Default for Kernel {
    fn default() -> Self {
        static CHOSEN: OnceLock<Kernel> = OnceLock::new();
        *CHOSEN.get_or_init(|| Self::from_env().unwrap_or_else(|_| Self::best()))
    }
}

impl FromStr for Kernel {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::available().find(|kernel| kernel.name() == name).ok_or_else(|| Error::UnknownKernel {
            name: name.into(),
            available: Self::available().map(Kernel::name).collect::<Vec<_>>().join(", "),
        })
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
