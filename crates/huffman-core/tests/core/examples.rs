//! The examples, on the RFC's vectors and on files of libjpeg-turbo.

#[allow(dead_code, reason = "the tests do not call main")]
#[path = "../../examples/hpack.rs"]
mod hpack;
#[allow(dead_code, reason = "the tests do not call main")]
#[path = "../../examples/jpeg.rs"]
mod jpeg;

use huffman_testkit::fixture_bytes;

/// RFC 7541, appendices C.4 and C.6.
const VECTORS: [(&str, &str); 13] = [
    ("", ""),
    ("www.example.com", "f1e3c2e5f23a6ba0ab90f4ff"),
    ("no-cache", "a8eb10649cbf"),
    ("custom-key", "25a849e95ba97d7f"),
    ("custom-value", "25a849e95bb8e8b4bf"),
    ("302", "6402"),
    ("307", "640eff"),
    ("private", "aec3771a4b"),
    ("Mon, 21 Oct 2013 20:13:21 GMT", "d07abe941054d444a8200595040b8166e082a62d1bff"),
    ("Mon, 21 Oct 2013 20:13:22 GMT", "d07abe941054d444a8200595040b8166e084a62d1bff"),
    ("https://www.example.com", "9d29ad171863c78f0b97c8e9ae82ae43d3"),
    ("gzip", "9bd9ab"),
    (
        "foo=ASDJKHQKBZXOQWEOPIUAXQWEOIU; max-age=3600; version=1",
        "94e7821dd7f2e6c7b335dfdfcd5b3960d5af27087f3672c1ab270fb5291f9587316065c003ed4ee5b1063d5007",
    ),
];

#[test]
fn hpack_gives_the_rfcs_vectors() {
    for (text, hex) in VECTORS {
        assert_eq!(hpack::run(&["encode", text]).unwrap(), hex.as_bytes());
        assert_eq!(hpack::run(&["decode", hex]).unwrap(), text.as_bytes());
    }
}

#[test]
fn hpack_refuses_bad_padding_and_the_eos() {
    for (hex, reason) in [
        ("18", "bad padding at bit offset 5"),
        ("6402ff", "bad padding at bit offset 16"),
        ("1fff", "bad padding at bit offset 5"),
        ("1fffffffff", "EOS symbol at bit offset 5"),
        ("640", "odd number"),
        ("6g", "stray"),
    ] {
        let error = hpack::run(&["decode", hex]).unwrap_err().to_string();
        assert!(error.contains(reason), "{hex}: {error}");
    }
}

#[test]
fn jpeg_gives_the_coefficients_of_a_real_decoder() {
    let expected = String::from_utf8(fixture_bytes("jpeg/picture.dc")).unwrap();
    let expected = Vec::from_iter(expected.lines().map(|line| line.parse::<i64>().unwrap()));
    for name in ["standard", "optimised", "restarts"] {
        let file = fixture_bytes(&format!("jpeg/{name}.jpg"));
        assert_eq!(jpeg::dc_values(&file).unwrap(), expected, "{name}");
        // The last two bytes are the end marker, which no block needs.
        assert!((0..file.len() - 2).all(|length| jpeg::dc_values(&file[..length]).is_err()));
    }
}

#[test]
fn jpeg_refuses_other_kinds() {
    for (name, reason) in [
        ("jpeg/colour.jpg", "not a greyscale"),
        ("jpeg/progressive.jpg", "not baseline"),
        ("lighthouse.txt", "not a JPEG"),
    ] {
        let error = jpeg::dc_values(&fixture_bytes(name)).unwrap_err().to_string();
        assert!(error.contains(reason), "{name}: {error}");
    }
}
