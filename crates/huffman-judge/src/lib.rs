//! Judges a student's Huffman files and says why they are wrong: bytes in, a judgement out.
//!
//! It opens no file and starts no process, so it also runs in a browser. Work goes one way: a
//! [`Reference`] is the right answer, [`judge`] says how close a file comes to it, and
//! [`rule_on_all`] names the [`Cause`]s of a student's files and says which pass.
//!
//! ```
//! use huffman_judge::{FileKind, Reference, Rules, Search, Text, Verdict, judge, rule_on_all};
//!
//! let search = Search::new(Reference::of_text(Text::of(b"ab ab cab"), true));
//! let rules = Rules::default();
//! let file = judge(FileKind::Code, &rules, &search, b"99\n00\n32\n01\n97\n1\n".into())?;
//! assert_eq!(file.judgement.verdict, Verdict::Invalid);
//! let ruling = &rule_on_all(&rules, &[(&file, &search)])[0];
//! assert!(!ruling.passed() && ruling.explanation.unexplained);
//! # Ok::<(), huffman_judge::CannotJudge>(())
//! ```

mod assignment;
mod cause;
mod edition;
mod explain;
mod judge;
mod key;
mod ruling;
pub mod samples;
mod symbols;

pub use assignment::{ASSIGNMENTS, Assignment, Step};
pub use cause::causes::{Cause, CauseSet, causes_of_copy, copies_of, names};
pub use cause::search::Search;
pub use edition::{Alignment, Edition};
pub use explain::decoding;
pub use explain::explanation::{Explanation, doubt_about_key, explain};
pub use explain::wrong_tree::WrongTree;
pub use judge::decoded;
pub use judge::dispatch::{code_to_compare, doubt_about_packed_key, judge};
pub use judge::file::{CannotJudge, JudgedFile};
pub use judge::own::measured_texts;
pub use judge::rules::{FileKind, Rules};
pub use judge::short::judge_message;
pub use judge::verdict::{Difference, Judgement, Verdict};
pub use judge::zip::ACCEPTED_RULES;
pub use key::reference::{KnownText, Reference};
pub use key::text::Text;
pub use ruling::{Accepted, Rejected, Ruling, rule_on, rule_on_all};
