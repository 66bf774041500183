//! Symbols, and how to show one to a person.

/// What a leaf stands for: a byte, or a larger number such as the pseudo-EOF.
pub type Symbol = u32;

/// The pseudo-EOF of a tree over bytes.
pub const EOF: Symbol = 256;

/// The depth of the last leaf in a chain of 256 bytes and an EOF.
pub(crate) const MAX_CODE_BITS: usize = 256;

/// A short printable name for a symbol, never a control character.
///
/// ```
/// use huffman_core::symbol_name;
/// assert_eq!([97, 32, 10, 200, 256].map(symbol_name), ["a", "space", "\\n", "\\xC8", "eof"]);
/// ```
pub fn symbol_name(symbol: Symbol) -> String {
    match u8::try_from(symbol) {
        Ok(b' ') => "space".into(),
        Ok(byte @ (b'\n' | b'\r' | b'\t')) => byte.escape_ascii().to_string(),
        Ok(byte) if byte.is_ascii_graphic() => char::from(byte).into(),
        Ok(byte) => format!("\\x{byte:02X}"),
        Err(_) if symbol == EOF => "eof".into(),
        Err(_) => format!("#{symbol}"),
    }
}
