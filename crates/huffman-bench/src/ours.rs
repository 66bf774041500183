//! huffman-core, on a stream that ends in an EOF code.

use std::hint::black_box;

use huffman_core::{BitOrder, Code, Counts, Decoder, EOF, Encoder, End, Options, TieRule, Tree};

use crate::coder::Coder;

pub struct Ours {
    given: Option<Code>,
    order: BitOrder,
    options: Options,
    code: Code,
    encoded: Vec<u8>,
}

impl Ours {
    pub fn new(given: Option<Code>, order: BitOrder, options: Options) -> Ours {
        Ours { given, order, options, code: Code::default(), encoded: Vec::new() }
    }
}

impl Coder for Ours {
    fn count(&mut self, text: &[u8]) -> Option<u64> {
        Some(Counts::of_with(text, &self.options).total())
    }

    fn compress(&mut self, text: &[u8]) -> bool {
        let tree = Tree::from_counts_with_eof(&Counts::of_with(text, &self.options), TieRule::Java);
        let own = black_box(Code::from_tree(&tree));
        self.code = self.given.clone().unwrap_or(own);
        self.encode(text)
    }

    fn encode(&mut self, text: &[u8]) -> bool {
        self.encoded.clear();
        let encoder = Encoder::new(&self.code, self.order, Some(EOF)).expect("the code has an EOF");
        encoder
            .with_options(&self.options)
            .encode_into(text, &mut self.encoded)
            .expect("the code fits the text");
        true
    }

    fn decode(&mut self, text: &mut Vec<u8>) {
        text.clear();
        let decoder =
            Decoder::new(&self.code, self.order, End::Eof(EOF)).expect("the code has an EOF");
        decoder
            .with_options(&self.options)
            .decode_into(&self.encoded, text)
            .expect("our own stream decodes");
    }
}
