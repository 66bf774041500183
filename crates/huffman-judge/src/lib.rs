//! Judges a student's Huffman files and says why they are wrong: bytes in, a judgement out.
//!
//! It opens no file and starts no process, so it also runs in a browser. Work goes one way: a
//! [`Reference`] is the right answer, a [`JudgedFile`] says how close a file comes to it, and
//! [`explain`] names the [`Cause`]s that give just that file.
//!
//! ```
//! use huffman_judge::{JudgedFile, Reference, Search, Text, Verdict, explain};
//!
//! let search = Search::new(Reference::of_text(Text::of(b"ab ab cab"), true));
//! let file = JudgedFile::of_code(b"99\n00\n32\n01\n97\n1\n".into(), &search.reference);
//! assert_eq!(file.judgement.verdict, Verdict::Invalid);
//! assert!(explain(&[(&file, &search)])[0].unexplained);
//! ```

mod cause;
mod explain;
mod judge;
mod key;
pub mod packed;
mod symbols;

pub use cause::causes::{Cause, CauseSet, copies_of, names};
pub use cause::search::Search;
pub use explain::decoding;
pub use explain::explanation::{Explanation, doubt_about_key, explain};
pub use judge::code::JudgedFile;
pub use judge::decoded;
pub use judge::short::{Message, ShortCheck, ShortFile};
pub use judge::verdict::{Difference, Judgement, Verdict};
pub use key::reference::{KnownText, Reference};
pub use key::text::Text;
