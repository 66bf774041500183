//! What the fuzz targets share.

pub mod class;

use huffman_core::{Code, Codeword, EOF, Error};

/// A code with an EOF, from a recipe in which each byte splits one leaf. `holes` leaves are dropped.
pub fn code_from(recipe: &[u8], holes: u8) -> Code {
    let mut paths = vec![Vec::new()];
    for &choice in recipe.iter().take(256) {
        let parent = paths.remove(paths.len() - 1 - usize::from(choice) % paths.len());
        paths.extend([false, true].map(|bit| [&parent[..], &[bit]].concat()));
    }
    paths.truncate(paths.len().saturating_sub(usize::from(holes % 4)).max(1));
    let codewords =
        paths.into_iter().map(|path| Codeword::from_bits(path).expect("256 splits at most"));
    Code::new([EOF].into_iter().chain(0..256).zip(codewords)).expect("leaves of one tree")
}

/// Every message must be fit for a terminal.
pub fn assert_printable(error: &Error) {
    let message = error.to_string();
    assert!(message.len() < 300 && !message.contains(char::is_control), "{message:?}");
}
