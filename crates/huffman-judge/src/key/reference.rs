//! One right code, given as a file or made from a text.

use huffman_core::format::code_file::{self, LineEnding};
use huffman_core::format::short::{give_lone_byte_a_bit, make_code};
use huffman_core::inspect::Listing;
use huffman_core::{Code, EOF};

use crate::Text;

/// The right answer for one text.
pub struct Reference {
    /// Its `.code` file.
    pub bytes: Vec<u8>,
    /// The 0x0BC0 or `.hzip` file that it was given as.
    pub(crate) packed: Option<Vec<u8>>,
    pub(crate) listing: Listing,
    pub code: Code,
    pub with_eof: bool,
    /// The text, without which few causes can be proved.
    pub text: Option<KnownText>,
}

pub struct KnownText {
    pub text: Text,
    /// Whether the reference was made from the given text's LF or CRLF twin, which then is `text`.
    pub is_twin: bool,
    /// An optimal code, whose symbols are the needed ones.
    pub best: Code,
}

impl Reference {
    /// What `makecode` writes for the text.
    pub fn of_text(text: Text, with_eof: bool) -> Reference {
        let code = make_code(&text.counts(), with_eof);
        let bytes = code_file::to_string(&code, LineEnding::Lf).into_bytes();
        Reference {
            listing: Listing::parse(&bytes).expect("our own file is a listing"),
            text: Some(KnownText { text, is_twin: false, best: code.clone() }),
            bytes,
            packed: None,
            code,
            with_eof,
        }
    }

    /// A given 0x0BC0 or `.hzip` file, and its text.
    pub fn of_packed(bytes: Vec<u8>, text: Text) -> Reference {
        Reference { packed: Some(bytes), ..Reference::of_text(text, false) }
    }

    /// A given `.code` file. `no_eof` says that the assignment has no EOF, even if the file has one.
    pub fn parse(bytes: Vec<u8>, text: Option<Text>, no_eof: bool) -> huffman_core::Result<Self> {
        let listing = Listing::parse(&bytes)?;
        let code = give_lone_byte_a_bit(listing.to_code()?);
        let with_eof = code.get(EOF).is_some() && !no_eof;
        let text = text.map(|text| {
            let code_of = |text: &Text| make_code(&text.counts(), with_eof);
            let twins = if code_of(&text) == code { Vec::new() } else { text.twins() };
            let twin = twins.into_iter().find(|twin| code_of(twin) == code);
            let (is_twin, text) = (twin.is_some(), twin.unwrap_or(text));
            KnownText { best: code_of(&text), text, is_twin }
        });
        Ok(Reference { bytes, packed: None, listing, code, with_eof, text })
    }

    /// A code with just the symbols that a right file needs.
    pub fn needed(&self) -> &Code {
        self.text.as_ref().map_or(&self.code, |known| &known.best)
    }
}

impl KnownText {
    /// The bits of the text and its EOF under `code`, unless a needed symbol is lacking.
    pub fn cost(&self, code: &Code) -> Option<u128> {
        let eof = if self.best.get(EOF).is_some() { code.get(EOF)?.len() } else { 0 };
        Some(code.cost(&self.text.counts())? + eof as u128)
    }
}
