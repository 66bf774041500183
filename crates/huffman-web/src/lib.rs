//! The toolkit as one page that needs no install. This is a thin layer: the page's script hands
//! over what the student types or drops, and gets HTML and bytes from the tools' own code.

mod card;
mod check;
mod decode;
mod dropped;
mod files;
mod right_files;
mod session;
mod typed;

pub use huffman_judge::{ASSIGNMENTS, Assignment};
pub use session::{EXAMPLE, MAX_FILE_MIB, Session};
