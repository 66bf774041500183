//! Draws what Huffman's algorithm did, as text, SVG and HTML. It opens no file and needs no terminal.
//!
//! ```
//! use huffman_core::{Counts, TieRule};
//! use huffview::Subject;
//!
//! let subject = Subject::built("example", Counts::of(b"ab ab cab"), TieRule::Java, true);
//! assert!(huffview::drawing::svg(&subject).starts_with("<svg"));
//! ```

pub mod bits;
pub mod comparison;
pub mod counts;
pub mod drawing;
pub mod dump;
pub mod page;
pub mod steps;
mod subject;
pub mod table;
mod walk;

pub use subject::Subject;
