//! The Huffman coders on crates.io.

use bit_vec::BitVec;
use constriction::backends::Cursor;
use constriction::symbol::huffman::{DecoderHuffmanTree, EncoderHuffmanTree};
use constriction::symbol::{DefaultQueueEncoder, QueueDecoder, ReadBitStream, WriteBitStream};
use huffman_compress::{CodeBuilder, Tree};

use crate::coder::Coder;

fn histogram(text: &[u8]) -> Vec<u64> {
    let mut counts = vec![0; 256];
    text.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    counts
}

#[derive(Default)]
pub struct HuffmanCompress {
    tree: Option<Tree<u8>>,
    bits: BitVec,
}

impl Coder for HuffmanCompress {
    fn compress(&mut self, text: &[u8]) -> bool {
        let weights = (0..=u8::MAX).zip(histogram(text)).filter(|&(_, count)| count > 0);
        let (book, tree) = CodeBuilder::from_iter(weights).finish();
        self.bits.truncate(0);
        self.tree = Some(tree);
        text.iter().all(|byte| book.encode(&mut self.bits, byte).is_ok())
    }

    fn decode(&mut self, text: &mut Vec<u8>) {
        let tree = self.tree.as_ref().expect("compress came first");
        let decoded = tree.decoder(&self.bits, text.len());
        text.iter_mut().zip(decoded).for_each(|(slot, byte)| *slot = byte);
    }
}

#[derive(Default)]
pub struct Constriction {
    counts: Vec<u64>,
    words: Vec<u32>,
}

impl Coder for Constriction {
    fn compress(&mut self, text: &[u8]) -> bool {
        self.counts = histogram(text);
        let tree = EncoderHuffmanTree::from_probabilities::<u64, _>(&self.counts);
        let mut encoder = DefaultQueueEncoder::new();
        let encoded =
            encoder.encode_iid_symbols(text.iter().map(|&byte| usize::from(byte)), &tree).is_ok();
        let Ok(words) = encoder.into_compressed();
        self.words = words;
        encoded
    }

    fn decode(&mut self, text: &mut Vec<u8>) {
        let tree = DecoderHuffmanTree::from_probabilities::<u64, _>(&self.counts);
        let mut decoder =
            QueueDecoder::from_compressed(Cursor::new_at_write_beginning(&self.words[..]));
        text.fill_with(|| decoder.decode_symbol(&tree).expect("its own stream decodes") as u8);
    }
}
