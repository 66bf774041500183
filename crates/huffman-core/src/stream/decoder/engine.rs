//! Decoding a stretch of bits in memory, by the fastest means that its size is worth.

use std::sync::OnceLock;

use super::lanes::{self, LaneState};
use super::steps::{Input, Steps, Stop};
use crate::kernel::{DecodeTable, Entry, LOOKUPS, ROUND_BITS};
use crate::{Code, Options, Symbol};

/// Below this the wide table takes longer to build than it saves.
const WORTH_TABLE_BITS: usize = 16 << 10;

/// A code's tables.
pub(super) struct Engine {
    pub steps: Steps,
    code: Code,
    eof: Option<Symbol>,
    table: OnceLock<DecodeTable>,

    /// Every code of a byte is a multiple of this long, so only such offsets can begin one.
    pub grain: usize,
}

/// A place in the input, and the bytes decoded before it.
pub(super) struct Cursor<'a> {
    pub input: Input<'a>,
    pub position: usize,
    pub out: &'a mut Vec<u8>,
}

impl Engine {
    /// `code` has only bytes and `eof`.
    pub fn new(code: Code, eof: Option<Symbol>) -> Engine {
        let grain = code
            .bytes(eof)
            .fold(0, |grain, (_, codeword)| greatest_common_divisor(grain, codeword.len()))
            .max(1);
        Engine { steps: Steps::new(&code, eof), code, eof, table: OnceLock::new(), grain }
    }

    /// The byte whose code is empty, if that is the whole code.
    pub fn lone_byte(&self) -> Option<u8> {
        self.code
            .bytes(self.eof)
            .next()
            .filter(|(_, codeword)| codeword.is_empty())
            .map(|(byte, _)| byte)
    }

    pub fn table(&self) -> &DecodeTable {
        self.table.get_or_init(|| DecodeTable::new(self.code.bytes(self.eof)))
    }

    /// Decodes at most `room` bytes. The cursor ends after the last byte's code.
    pub fn run(
        &self,
        cursor: &mut Cursor<'_>,
        room: u64,
        lanes: &mut LaneState,
        options: &Options,
    ) -> Stop {
        let full = cursor.out.len().saturating_add(room.try_into().unwrap_or(usize::MAX));
        if options.lanes {
            lanes::run(self, cursor, full, lanes, options.kernel);
        }
        if cursor.input.limit.saturating_sub(cursor.position) >= WORTH_TABLE_BITS
            || self.table.get().is_some()
        {
            self.run_one_lane(cursor, cursor.input.limit, full);
        }
        while cursor.out.len() < full {
            if let Err(stop) = self.step(cursor) {
                return stop;
            }
        }
        self.steps.next(cursor.input, cursor.position).err().unwrap_or(Stop::Full)
    }

    pub fn step(&self, cursor: &mut Cursor<'_>) -> Result<(), Stop> {
        let (byte, len) = self.steps.next(cursor.input, cursor.position)?;
        cursor.out.push(byte);
        cursor.position += len;
        Ok(())
    }

    /// Decodes with the wide table until it nears `goal`, `full` bytes of output, or a stop.
    pub fn run_one_lane(&self, cursor: &mut Cursor<'_>, goal: usize, full: usize) {
        const ROUND_BYTES: usize = LOOKUPS * Entry::MAX_BYTES + 1;
        const BUFFER: usize = 512;
        let (table, input) = (self.table(), cursor.input);
        let mut buffer = [0; BUFFER + ROUND_BYTES + 4];
        let mut position = cursor.position;
        let mut goal = goal.min(input.limit);
        loop {
            let room =
                full.saturating_sub(cursor.out.len()).saturating_sub(ROUND_BYTES).min(BUFFER);
            let mut filled = 0;
            while filled < room && position + ROUND_BITS <= goal {
                let mut word = input.peek(position);
                let mut entry = Entry::STALL;
                for _ in 0..LOOKUPS {
                    entry = table.get(word);
                    buffer[filled..filled + 4].copy_from_slice(&entry.bytes());
                    filled += entry.count();
                    position += entry.bits();
                    word >>= entry.bits();
                }
                if entry.count() == 0 {
                    match self.steps.next(input, position) {
                        Ok((byte, len)) => {
                            (buffer[filled], filled, position) = (byte, filled + 1, position + len)
                        }
                        Err(_) => goal = 0,
                    }
                }
            }
            if filled == 0 {
                cursor.position = position;
                return;
            }
            cursor.out.extend_from_slice(&buffer[..filled]);
        }
    }
}

fn greatest_common_divisor(mut one: usize, mut other: usize) -> usize {
    while other != 0 {
        (one, other) = (other, one % other);
    }
    one
}
