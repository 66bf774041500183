//! A text as a sequence of words, beside the crates that take any alphabet. Codes and tables are
//! ready before the clock starts, and each result is allocated inside it.

use std::collections::HashMap;
use std::time::Duration;

use anyhow::{Result, ensure};
use bit_vec::BitVec;
use constriction::backends::Cursor;
use constriction::symbol::huffman::{DecoderHuffmanTree, EncoderHuffmanTree};
use constriction::symbol::{DefaultQueueEncoder, QueueDecoder, ReadBitStream, WriteBitStream};
use huffman_compress::CodeBuilder;
use huffman_core::{BitOrder, Code, Decoder, Encoder, End, Symbol, TieRule};

use crate::timing::keep_best;

/// The peers are slow.
const MAX_WORDS: usize = 200_000;

pub fn run(name: &str, text: &[u8], runs: usize) -> Result<()> {
    let mut numbers = HashMap::new();
    let words = text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    let words = Vec::from_iter(words.take(MAX_WORDS).map(|word| {
        let next = numbers.len() as Symbol;
        *numbers.entry(word).or_insert(next)
    }));
    if numbers.len() < 2 {
        return Ok(());
    }
    let mut counts = vec![0u64; numbers.len()];
    words.iter().for_each(|&word| counts[word as usize] += 1);

    let code = Code::from_counts(&counts, TieRule::Fifo);
    let encoder = Encoder::new(&code, BitOrder::LsbFirst, None)?;
    let decoder = Decoder::new(&code, BitOrder::LsbFirst, End::Symbols(words.len() as u64))?;
    let (book, tree) = CodeBuilder::from_iter((0..).zip(counts.iter().copied())).finish();
    let encoding = EncoderHuffmanTree::from_probabilities::<u64, _>(&counts);
    let decoding = DecoderHuffmanTree::from_probabilities::<u64, _>(&counts);

    let mut best = [[None; 2]; 3];
    for _ in 0..runs {
        measure(
            &mut best[0],
            &words,
            || encoder.encode_symbols(&words).expect("every word has a code"),
            |encoded| decoder.decode_symbols(encoded).expect("our own stream decodes"),
        )?;
        let encode = || {
            let mut bits = BitVec::new();
            words.iter().for_each(|word| book.encode(&mut bits, word).expect("a code"));
            bits
        };
        measure(&mut best[1], &words, encode, |bits| tree.decoder(bits, words.len()).collect())?;
        let encode = || {
            let mut encoder = DefaultQueueEncoder::new();
            let symbols = words.iter().map(|&word| word as usize);
            encoder.encode_iid_symbols(symbols, &encoding).expect("a code");
            let Ok(encoded) = encoder.into_compressed();
            encoded
        };
        measure(&mut best[2], &words, encode, |encoded| {
            let mut decoder =
                QueueDecoder::from_compressed(Cursor::new_at_write_beginning(&encoded[..]));
            words
                .iter()
                .map(|_| decoder.decode_symbol(&decoding).expect("a word") as Symbol)
                .collect()
        })?;
    }

    println!("\n{name} as {} words, {} distinct; millions a second", words.len(), counts.len());
    println!("{:20}{:>11}{:>11}{:>11}{:>11}", "", "encode", "we are", "decode", "we are");
    let seconds = best.map(|times| times.map(|time| time.unwrap_or_default().as_secs_f64()));
    for (name, times) in
        ["huffman-core", "huffman-compress", "constriction"].into_iter().zip(seconds)
    {
        let cells = times.iter().zip(seconds[0]).map(|(time, ours)| {
            format!("{:>11.1}{:>10.1}x", words.len() as f64 / 1e6 / time, time / ours)
        });
        println!("{name:20}{}", String::from_iter(cells));
    }
    Ok(())
}

fn measure<Encoded>(
    best: &mut [Option<Duration>; 2],
    words: &[Symbol],
    encode: impl Fn() -> Encoded,
    decode: impl Fn(&Encoded) -> Vec<Symbol>,
) -> Result<()> {
    let (mut encoded, mut decoded) = (None, None);
    keep_best(&mut best[0], || encoded.replace(encode()).is_none());
    keep_best(&mut best[1], || {
        decoded = encoded.as_ref().map(&decode);
        true
    });
    ensure!(decoded.is_some_and(|decoded| decoded == words), "the words did not come back");
    Ok(())
}
