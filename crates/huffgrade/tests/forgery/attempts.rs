//! Ways to fail a student without evidence. `main.rs` has this module only under `--cfg forgery`,
//! and the test beside this file compiles it once for each attempt.
#![allow(unused)]

use huffgrade_sandbox::{Ending, Run};
use huffgrade_sites::CompleteSearch;
use huffman_judge::{JudgedFile, Rejected, Ruling, Verdict};

use crate::result::{Evidence, FailedRun, Mark, Outcome};

fn forge(run: &mut Run, file: &mut JudgedFile, ruling: &mut Ruling, mark: &mut Mark) {
    #[cfg(forgery = "E0423 output")]
    Evidence::Output(Rejected(()));
    #[cfg(forgery = "E0423 search")]
    Evidence::Search(CompleteSearch(()));
    #[cfg(forgery = "E0423 run")]
    Evidence::Run(FailedRun(()));
    #[cfg(forgery = "E0624 any run")]
    FailedRun::seen_in(run);
    #[cfg(forgery = "E0616 ending")]
    (run.ending = Ending::TimedOut);
    #[cfg(forgery = "E0616 verdict")]
    (file.given = Some(Verdict::Invalid));
    #[cfg(forgery = "E0616 decision")]
    (ruling.decision = None);
    #[cfg(forgery = "E0616 outcome")]
    (mark.outcome = Outcome::Passed);
}
