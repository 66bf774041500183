//! A `.code` file as editors, shells and other programs save it again.

/// Each untidy form of a clean file with LF line ends, with a name for it.
pub fn forms(clean: &[u8]) -> Vec<(&'static str, Vec<u8>)> {
    let text = str::from_utf8(clean).expect("a clean file is ASCII");
    let crlf = text.replace('\n', "\r\n");
    let marked = format!("\u{FEFF}{crlf}");
    let lines: Vec<_> = text.split_inclusive('\n').collect();
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        ("CRLF", crlf.clone().into()),
        ("lone CR", text.replace('\n', "\r").into()),
        ("CRLF converted twice", text.replace('\n', "\r\r\n").into()),
        ("mixed line ends", text.replacen('\n', "\r\n", 3).into()),
        ("no final newline", text.trim_end().into()),
        ("blank lines before", format!("\n\n\n{text}").into()),
        ("blank lines after", format!("{text}\n \n").into()),
        ("double spacing", text.replace('\n', "\n\n").into()),
        ("trailing spaces", text.replace('\n', " \t\n").into()),
        ("indented", lines.iter().map(|line| format!("  {line}")).collect::<String>().into()),
        ("control-Z", format!("{crlf}\x1A").into()),
        ("right to left", lines.rchunks(2).flatten().copied().collect::<String>().into()),
        ("UTF-8 with a mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
    ]
}

/// A no-EOF `.short` file as the edition of the course with the other bit order writes it.
pub fn most_significant_bit_first(short: &[u8]) -> Vec<u8> {
    short[..1].iter().copied().chain(short[1..].iter().map(|byte| byte.reverse_bits())).collect()
}
