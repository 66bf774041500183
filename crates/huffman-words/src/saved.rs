//! Text files as people save them.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

/// A file that is binary, or in UTF-32, or in UTF-16 without its byte-order mark.
#[derive(Debug, thiserror::Error)]
#[error("it has zero bytes, so it is not text that can be read; save it as UTF-8")]
pub struct NotText;

/// The text of a file, in the encoding that its byte-order mark or else its bytes show.
pub fn text(bytes: &[u8]) -> Result<String, NotText> {
    Some(decoded(bytes)).filter(|text| !text.contains('\0')).ok_or(NotText)
}

/// As [`text`], for a name or a source, where a zero does no harm.
pub fn decoded(bytes: &[u8]) -> String {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Allow).decode(bytes).0.into_owned()
}

#[cfg(test)]
mod tests {
    use super::text;

    #[test]
    fn what_people_save_is_read() {
        let sheet = "Name;Points\r\nZoë Müller;2\r\nJosé Muñoz;1\r\n";
        let marked = format!("\u{FEFF}{sheet}");
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let latin1 = sheet.chars().map(|found| found as u8).collect();
        let (little, big) = (utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes));
        for saved in [Vec::from(sheet), marked.clone().into(), latin1, little, big] {
            assert_eq!(text(&saved).unwrap(), sheet);
        }
        assert!(text(&utf16(sheet, u16::to_le_bytes)).is_err());
        assert!(
            text(&Vec::from_iter(marked.chars().flat_map(|c| u32::from(c).to_le_bytes()))).is_err()
        );
    }
}
