//! What judging a packed file finds.

use huffman_core::Code;

use crate::cause::causes::CauseSet;
use crate::cause::fits::Fits;
use crate::judge::verdict::{Judgement, Verdict};

pub struct Finding {
    pub judgement: Judgement,
    /// The code under which the file holds its text.
    pub code: Option<Code>,
    pub fits: Fits,
    /// Causes that are certain, whatever else is wrong.
    pub seen: CauseSet,
}

impl Finding {
    pub fn of(judgement: Judgement) -> Finding {
        Finding { judgement, code: None, fits: Fits::default(), seen: CauseSet::empty() }
    }

    pub fn invalid(detail: impl Into<String>) -> Finding {
        Finding::of(Judgement::new(Verdict::Invalid, detail))
    }

    /// With causes that give the whole file for certain.
    pub fn because(self, causes: CauseSet) -> Finding {
        Finding { fits: Fits::certain(causes), ..self }
    }
}
