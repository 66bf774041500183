//! What is timed on a long text.

/// Something that compresses one text. Each job builds its own tables, and reuses its output buffer.
pub trait Coder {
    /// The bytes counted, if this coder has a count of its own.
    fn count(&mut self, _text: &[u8]) -> Option<u64> {
        None
    }
    /// Counts, builds a code and encodes. Returns false if the coder declines the text.
    fn compress(&mut self, text: &[u8]) -> bool;
    /// Encodes with the code of the last `compress`. Returns false if it has no such step.
    fn encode(&mut self, _text: &[u8]) -> bool {
        false
    }
    /// Decodes what was last encoded.
    fn decode(&mut self, text: &mut Vec<u8>);
}
