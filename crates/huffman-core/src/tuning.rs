//! The numbers that decide how fast the library is. Only the block size changes any bytes: it
//! is also the size of the blocks of a gzip file.
//!
//! `stream::decoder` defines the decoder's words. This file uses nothing else, so that the tests of
//! each size can include it.

// Blocks and threads.

/// Large enough that a system call or a hand-over between threads costs little for each byte, and
/// small enough that a block and what it turns into stay in one core's cache.
pub const BLOCK_BYTES: usize = 128 << 10;
/// A shorter input is done before a second thread would be of use.
pub const THREADED_FROM_BYTES: usize = 512 << 10;
/// How far a thread decodes from its guess before it trusts that it is in step.
pub const WARM_UP_BITS: usize = 2048;

// Counting and encoding.

/// From these lengths on, counting spreads over four tables and over eight.
pub const FOUR_COUNTERS_FROM_BYTES: usize = 700;
pub const EIGHT_COUNTERS_FROM_BYTES: usize = 12_000;
/// From this length on, AVX-512 counts in vectors.
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "only x86-64 has that kernel"))]
pub const VECTOR_COUNTING_FROM_BYTES: usize = 4 << 10;
/// From these lengths on, AVX2 may count by bit planes and encode by shuffles.
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "only x86-64 has that kernel"))]
pub const BIT_PLANES_FROM_BYTES: usize = 12 << 10;
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "only x86-64 has that kernel"))]
pub const SHUFFLES_FROM_BYTES: usize = 2 << 10;
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "only x86-64 has that kernel"))]
pub const PAIRS_BEAT_SHUFFLES_FROM_BYTES: usize = 768 << 10;
/// No shorter text repays the encoder's table of pairs.
pub const PAIRS_FROM_BYTES: usize = 40 << 10;
/// If the codes of a group overflow their word this soon, the groups are too large for this part of the text.
pub const EARLY_OVERFLOW_BYTES: usize = 64;
/// So many bytes are then encoded in small groups.
pub const SMALL_GROUPS_BYTES: usize = 1 << 10;

// The decoder's tables.

/// The first table has one byte in an entry. It is as wide as the longest code, up to this.
pub const FIRST_TABLE_WIDTH: usize = 12;
/// What ten letters of English take.
pub const ENGLISH_BITS: usize = 46;
/// The tables with several bytes in an entry: the bits of English that repay each, and its width.
pub const WIDE_TABLES: [(usize, usize); 4] =
    [(24 << 10, 10), (40 << 10, 11), (140 << 10, 12), (400 << 10, 13)];

// Where lanes run.

/// A shorter stretch is not worth the joins.
pub const LANES_FROM_BITS: usize = 700;
/// Lanes read ahead, so they aim no nearer than this to the end of their input.
pub const READ_AHEAD_BYTES: usize = 48;
/// An input up to this size is copied, with a margin after it that lets lanes reach its end.
pub const COPIED_UP_TO_BYTES: usize = 16 << 10;
pub const MARGIN_BYTES: usize = 4 * READ_AHEAD_BYTES;

// The size of a batch.

/// A batch is meant to take this many rounds: well below what lanes can hold, since they may slow down.
pub const BATCH_ROUNDS: usize = 1536;
/// A text may be much denser than its code suggests, so a first batch is this many times smaller.
pub const FIRST_BATCH_DIVISOR: usize = 4;
/// Joins have failed if the lanes gave less than one bit in so many of a batch.
pub const FAILED_BATCH_DIVISOR: usize = 3;
/// The most batches in a row that are left to one lane after joins have failed.
pub const MAX_BACK_OFF: usize = 32;

// Keeping the lanes of a batch busy.

/// A lane that is done takes over no less than this.
pub const MIN_SHARE_BITS: usize = 1024;
/// The rounds that a lane may run past its goal, so that the kernel is called less often.
pub const EXTRA_ROUNDS: usize = 24;
/// Lanes aim this far past their goals, where the next has probably fallen into step. The join
/// would take longer over those bits.
pub const OVERLAP_BITS: usize = 16;
/// The same for codes of nearly one length, which fall into step late.
pub const LONG_OVERLAP_BITS: usize = 512;

// Joining, and decoding in one lane.

/// The symbols for which a join looks for a common boundary before it skips ahead, and how far.
pub const JOIN_STEPS: usize = 32;
pub const JOIN_SKIP_BITS: usize = 512;
/// Where the kernel does not get far, this many careful steps are taken before it is asked again.
pub const PATIENT_STEPS: usize = 16;

// Streams whose end nothing announces, such as gzip's blocks.

/// The least and the most that is decoded at a time.
pub const MIN_PART_BITS: usize = 4 << 10;
pub const MAX_PART_BITS: usize = 1 << 20;
