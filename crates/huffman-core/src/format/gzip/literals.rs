//! The content of a coded block, decoded a stretch at a time.
//!
//! Lanes waste what they decode past a block's end, which nothing announces. But a writer's blocks
//! are much alike, so a stretch ends where the last block would have.

use std::sync::LazyLock;

use super::block_code::FIXED_CODE;
use crate::stream::{Cursor, Engine, Input, LaneState, Stop};
use crate::{Code, EOF, Options};

/// One step decodes no more than this, which bounds the text that it gives.
pub(super) const MAX_STRETCH_BITS: usize = 1 << 20;
/// The least stretch. A block in the fixed code is rarely longer.
const SCRAP_BITS: usize = 4 << 10;

static FIXED_ENGINE: LazyLock<Engine> =
    LazyLock::new(|| Engine::new(FIXED_CODE.clone(), Some(EOF)));

/// What is kept from one block to the next.
#[derive(Default)]
pub(super) struct Experience {
    last_bits: Option<usize>,
    lanes: LaneState,
}

pub(super) struct Literals {
    /// None for the fixed code.
    engine: Option<Box<Engine>>,
    /// Whether the code has symbols for the lengths of back-references.
    pub has_lengths: bool,
    bits_done: usize,
}

impl Literals {
    pub fn fixed() -> Literals {
        Literals { engine: None, has_lengths: true, bits_done: 0 }
    }

    pub fn listed(code: Code) -> Literals {
        let has_lengths = code.leaves().last().is_some_and(|leaf| leaf.symbol > EOF);
        Literals { engine: Some(Engine::new(code, Some(EOF)).into()), has_lengths, bits_done: 0 }
    }

    /// Whether the block that begins at `start` is sure to have no back-reference. Writers of
    /// literals alone use the fixed code for scraps and for padding, so those are tried.
    pub fn is_plain(&self, input: Input<'_>, start: usize, options: &Options) -> bool {
        let trial = || {
            Literals::fixed().advance(
                input,
                start,
                &mut Vec::new(),
                &mut Experience::default(),
                options,
            )
        };
        !self.has_lengths || (self.engine.is_none() && matches!(trial(), (Stop::Eof(_), _)))
    }

    /// Decodes a stretch from `start` on. Returns why it stopped, and where.
    pub fn advance(
        &mut self,
        input: Input<'_>,
        start: usize,
        text: &mut Vec<u8>,
        Experience { last_bits, lanes }: &mut Experience,
        options: &Options,
    ) -> (Stop, usize) {
        let (engine, options, expected) = match &self.engine {
            Some(engine) => {
                (&**engine, *options, last_bits.map_or(MAX_STRETCH_BITS, |last| last + last / 64))
            }
            // A lane that is out of step would keep meeting the codes of lengths.
            None => (&*FIXED_ENGINE, options.single_lane(), 0),
        };
        let done = self.bits_done;
        let stretch = if done + 64 < expected { expected - done } else { done / 4 };
        let limit = input.limit.min(start + stretch.clamp(SCRAP_BITS, MAX_STRETCH_BITS));
        let mut cursor = Cursor::new(Input { limit, ..input }, start, text, u64::MAX);
        let stop = engine.run(&mut cursor, lanes, &options);
        self.bits_done = (done + cursor.position - start).min(usize::MAX / 4);
        if matches!(stop, Stop::Eof(_)) && self.engine.is_some() {
            // A much smaller block is more likely the odd one out than the new rule.
            *last_bits = Some(self.bits_done.max(last_bits.unwrap_or(0) / 2));
        }
        (stop, cursor.position)
    }
}
