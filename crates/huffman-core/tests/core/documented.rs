//! A use of each name that the README, `docs/library.md` and `docs/java.md` show.

use std::io::{self, Cursor, Read, Write};

use flate2::Compression;
use flate2::bufread::DeflateDecoder;
use flate2::write::GzEncoder;
use huffman_core::format::code_file::{self, LineEnding};
use huffman_core::format::short::Layout;
use huffman_core::format::zip::{self, Ties};
use huffman_core::format::{any, bit_string, gzip, hzip};
use huffman_core::{
    BitOrder, BitReader, BitWriter, Code, Codebook, Counts, Decoder, EOF, Encoder, End, Error,
    Filling, Idle, Node, Options, Result, SymbolReader, SymbolWriter, TieRule, Tree, reference,
};

const TEXT: &[u8] = b"ab ab cab";
const BITS: &str = "1110001110000101110011";

fn abc() -> Result<Code> {
    Code::new([(97, "0".parse()?), (98, "10".parse()?), (99, "11".parse()?)])
}

#[test]
fn files() -> Result<()> {
    let options = &Options::default();
    assert_eq!(huffman_core::decompress(&huffman_core::compress(TEXT))?, TEXT);
    assert_eq!(gzip::decompress(&gzip::compress(TEXT, options), options)?.text, TEXT);
    assert_eq!(hzip::decompress(&hzip::compress(TEXT, options), options)?.text, TEXT);
    let only = Ties::Only(TieRule::Jar);
    assert_eq!(zip::decompress(&zip::compress(TEXT, only, options)?, only, options)?.text, TEXT);

    let (mut file, mut text) = (Vec::new(), Vec::new());
    gzip::compress_stream(TEXT, &mut file, options)?;
    gzip::decompress_stream(&file[..], &mut text, options)?;
    assert_eq!(text, TEXT);
    file.extend(b"more");
    assert!(matches!(gzip::decompress(&file, options), Err(Error::Doubtful(_))));
    Ok(())
}

#[test]
fn gzip_as_with_flate2() -> io::Result<()> {
    let (mut writer, mut text) = (gzip::Writer::new(Vec::new()), Vec::new());
    writer.write_all(TEXT)?;
    gzip::Reader::new(&writer.finish()?[..]).read_to_end(&mut text)?;
    assert_eq!(text, TEXT);
    assert_eq!(io::Error::from(Idle).kind(), io::ErrorKind::Interrupted);

    let (long, mut theirs) = (TEXT.repeat(99), GzEncoder::new(Vec::new(), Compression::best()));
    theirs.write_all(&long)?;
    let (file, options) = (theirs.finish()?, Options::default());
    assert!(matches!(gzip::decompress(&file, &options), Err(Error::BackReference { .. })));
    #[cfg(feature = "inflate")]
    assert_eq!(gzip::decompress(&file, &Options::default().any_gzip())?.text, long);
    let reader = any::Reader::new(Ties::Detect, &options)
        .inflating_with(|blocks, text| io::copy(&mut DeflateDecoder::new(blocks), text).map(drop));
    assert_eq!(reader.decompress(&file)?.text, long);
    Ok(())
}

#[test]
fn codes() -> Result<()> {
    let (counts, lengths) = (Counts::of(b"aaaabc"), [(97, 1), (98, 2), (99, 2)]);
    assert_eq!(Code::from_counts(&counts, TieRule::Fifo).canonical(), abc()?);
    assert_eq!(Code::length_limited(&counts, 2)?, abc()?);
    assert_eq!(Code::from_lengths(lengths)?, abc()?);
    assert_eq!(Code::from_lengths_in_order(lengths)?, abc()?);
    assert!(!Code::length_limited_reserving_ones(&counts, 3)?.is_complete());
    Ok(())
}

#[test]
fn streams_and_single_symbols() -> Result<()> {
    let (code, order, encoded) = (abc()?, BitOrder::MsbFirst, [0b0101_1000]);
    let (encoder, decoder) =
        (Encoder::new(&code, order, None)?, Decoder::new(&code, order, End::Symbols(3))?);
    assert_eq!(encoder.encode(b"abc")?, encoded);
    assert_eq!(encoder.encode_symbols(&[97, 98, 99])?, encoded);
    assert_eq!(decoder.decode(&encoded)?, b"abc");
    assert_eq!(decoder.decode_symbols(&encoded)?, [97, 98, 99]);
    let (mut bytes, mut text) = (Vec::new(), Vec::new());
    encoder.encode_into(b"abc", &mut bytes)?;
    encoder.encode_stream(&b"abc"[..], &mut bytes)?;
    assert_eq!(bytes, encoded.repeat(2));
    decoder.decode_into(&encoded, &mut text)?;
    decoder.decode_message(&encoded, End::Symbols(2), &mut text)?;
    assert_eq!(text, b"abcab");

    let (book, mut bytes, mut text) = (Codebook::new(&code), Vec::new(), Vec::new());
    let mut writer = SymbolWriter::new(&mut bytes, order);
    writer.write_symbol(&book, 98)?;
    writer.write_bits(0b11_1011, 6);
    assert_eq!(writer.bit_offset(), 8);
    writer.finish(Filling::Zeros);
    let mut reader = SymbolReader::new(&bytes, order);
    assert_eq!((reader.read_symbol(&book)?, reader.read_bits(2)?), (98, 3));
    reader.read_bytes(&book, &mut text);
    reader.align_to_byte();
    assert_eq!((&text[..], reader.bit_offset()), (&b"bc"[..], 8));
    Ok(())
}

#[test]
fn the_java_classes() -> Result<()> {
    let (options, order) = (&Options::default(), BitOrder::LsbFirst);
    let tree = Tree::from_counts_with_eof(&Counts::from_reader(TEXT, options)?, TieRule::Java);
    assert_eq!((tree.merges().len(), tree.queue_after(0).len()), (4, 5));
    assert_eq!(tree.root().map(Node::is_leaf), Some(false));
    let file = code_file::to_string(&Code::from_tree(&tree), LineEnding::Lf);
    let code = code_file::parse(file.as_bytes())?;
    assert_eq!(code.to_tree().sideways().lines().count(), tree.sideways().lines().count());
    assert_eq!(bit_string::compress(&code, Some(EOF), TEXT)?, BITS);
    assert_eq!(bit_string::decompress(&code, Some(EOF), BITS)?.text, TEXT);

    let mut writer = BitWriter::new(Vec::new(), order);
    writer.write_bits(BITS.chars().map(|bit| bit == '1')).map_err(Error::Write)?;
    let (short, mut text) = (writer.finish().map_err(Error::Write)?, Vec::new());
    assert_eq!(BitReader::new(&short[..], order).count(), 24);
    assert_eq!(Layout::of(&code).encode(&code, TEXT, options)?, short);
    Decoder::new(&code, order, End::Eof(EOF))?.decode_stream(Cursor::new(&short), &mut text)?;
    reference::decode(&code, order, End::Eof(EOF), &short, &mut text)?;
    assert_eq!(text, TEXT.repeat(2));
    Ok(())
}
