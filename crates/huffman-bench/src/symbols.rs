//! Symbols with raw bits between them, as in JPEG: `SymbolReader` beside bitstream-io and a plain
//! table. Each byte of the text is a symbol, and up to seven raw bits follow it.

use std::cell::RefCell;

use anyhow::{Result, ensure};
use bitstream_io::huffman::FromBits;
use bitstream_io::{BigEndian, BitRead, BitReader};
use huffman_core::{BitOrder, Code, Codebook, Counts, Filling, SymbolReader, SymbolWriter};

use crate::timing::keep_best;

const MAX_SYMBOLS: usize = 1 << 20;
/// JPEG's limit, and so the width of the plain table.
const MAX_LEN: usize = 16;

pub fn run(name: &str, text: &[u8], runs: usize) -> Result<()> {
    let text = &text[..text.len().min(MAX_SYMBOLS)];
    let code = Code::length_limited_reserving_ones(&Counts::of(text), MAX_LEN)?;
    let (codebook, table) = (Codebook::new(&code), plain_table(&code));
    let (mut bytes, mut expected) = (Vec::new(), 0);
    let mut writer = SymbolWriter::new(&mut bytes, BitOrder::MsbFirst);
    for (&byte, index) in text.iter().zip(0..) {
        let (symbol, count) = (u32::from(byte), raw_bits_after(byte.into()));
        writer.write_symbol(&codebook, symbol)?;
        writer.write_bits(index, count);
        expected = checksum(expected, symbol, index % (1 << count));
    }
    writer.finish(Filling::Ones);
    TREE.set(tree_of(&code));

    let readers: [(&str, &dyn Fn() -> Result<u32>); 3] = [
        ("huffman-core", &|| read_ours(&bytes, &codebook, text.len())),
        ("a plain table", &|| read_plainly(&bytes, &table, text.len())),
        ("bitstream-io", &|| read_with_bitstream_io(&bytes, text.len())),
    ];
    let mut best = [None; 3];
    for _ in 0..runs {
        for ((name, read), best) in readers.iter().zip(&mut best) {
            let is_right = keep_best(best, || read().is_ok_and(|sum| sum == expected));
            ensure!(is_right, "{name} read something else");
        }
    }
    println!("\n{name} as symbols between raw bits; millions of symbols read a second");
    let seconds = best.map(|time| time.unwrap_or_default().as_secs_f64());
    for ((name, _), time) in readers.iter().zip(seconds) {
        println!(
            "{name:20}{:>8.1}   we are {:.2}x",
            text.len() as f64 / 1e6 / time,
            time / seconds[0]
        );
    }
    Ok(())
}

fn raw_bits_after(symbol: u32) -> u32 {
    symbol % 8
}

fn checksum(sum: u32, symbol: u32, number: u32) -> u32 {
    sum.rotate_left(1) ^ symbol ^ number << 8
}

fn read_ours(bytes: &[u8], code: &Codebook, symbols: usize) -> Result<u32> {
    let (mut reader, mut sum) = (SymbolReader::new(bytes, BitOrder::MsbFirst), 0);
    for _ in 0..symbols {
        let symbol = reader.read_symbol(code)?;
        sum = checksum(sum, symbol, reader.read_bits(raw_bits_after(symbol))?);
    }
    Ok(sum)
}

/// The symbol and the length for each [`MAX_LEN`] bits. A length of 0 marks no codeword.
fn plain_table(code: &Code) -> Vec<(u8, u8)> {
    let mut table = vec![(0, 0); 1 << MAX_LEN];
    for (symbol, codeword) in code.iter() {
        let bits = codeword.bits().fold(0, |bits, bit| 2 * bits + usize::from(bit));
        let free = MAX_LEN - codeword.len();
        table[bits << free..][..1 << free].fill((symbol as u8, codeword.len() as u8));
    }
    table
}

/// What a codec's author would write: a word of bits that is topped up four bytes at a time.
fn read_plainly(mut bytes: &[u8], table: &[(u8, u8)], symbols: usize) -> Result<u32> {
    let (mut word, mut loaded, mut sum) = (0u64, 0, 0);
    for _ in 0..symbols {
        if loaded < 32 {
            if let Some((four, rest)) = bytes.split_first_chunk() {
                word |= u64::from(u32::from_be_bytes(*four)) << (32 - loaded);
                (bytes, loaded) = (rest, loaded + 32);
            } else {
                for &byte in std::mem::take(&mut bytes) {
                    (word, loaded) = (word | u64::from(byte) << (56 - loaded), loaded + 8);
                }
            }
        }
        let (symbol, len) = table[(word >> (64 - MAX_LEN)) as usize];
        let (symbol, len, count) = (symbol.into(), u32::from(len), raw_bits_after(symbol.into()));
        ensure!(len > 0 && len + count <= loaded, "no codeword, or too few bits");
        word <<= len;
        sum = checksum(sum, symbol, (word >> 32 >> (32 - count)) as u32);
        (word, loaded) = (word << count, loaded - len - count);
    }
    Ok(sum)
}

/// Each inner node's children. A leaf is [`LEAF`] and its symbol.
type Tree = [[u16; 2]; 512];
const LEAF: u16 = 1 << 15;

thread_local! {
    /// bitstream-io takes a code as a type, which can reach one made at run time only so.
    static TREE: RefCell<Tree> = const { RefCell::new([[0; 2]; 512]) };
}

fn tree_of(code: &Code) -> Tree {
    let (mut tree, mut nodes) = ([[0; 2]; 512], 1);
    for (symbol, codeword) in code.iter() {
        let mut node = 0;
        for (bit, left) in codeword.bits().zip((0..codeword.len()).rev()) {
            let child = &mut tree[node][usize::from(bit)];
            if *child == 0 {
                *child = if left == 0 { LEAF | symbol as u16 } else { nodes };
                nodes += u16::from(left > 0);
            }
            node = usize::from(*child);
        }
    }
    tree
}

struct TreeWalk;

impl FromBits for TreeWalk {
    type Symbol = u32;

    fn from_bits<F: FnMut() -> Result<bool, E>, E>(mut next: F) -> Result<u32, E> {
        TREE.with_borrow(|tree| {
            let mut node = 0;
            while node < LEAF {
                node = tree[usize::from(node)][usize::from(next()?)];
            }
            Ok((node - LEAF).into())
        })
    }
}

fn read_with_bitstream_io(bytes: &[u8], symbols: usize) -> Result<u32> {
    let (mut reader, mut sum) = (BitReader::endian(bytes, BigEndian), 0);
    for _ in 0..symbols {
        let symbol = reader.read_huffman::<TreeWalk>()?;
        sum = checksum(sum, symbol, reader.read_var(raw_bits_after(symbol))?);
    }
    Ok(sum)
}
