//! Turns the bytes of a file into text, whichever editor saved it, and back.

use std::borrow::Cow;

use chardetng::EncodingDetector;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Why bytes are no text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TextError {
    #[error(
        "it is not a text file (it holds a zero byte); if it is UTF-16, save it with a byte-order mark or as UTF-8"
    )]
    Binary,
    #[error("it is marked as {0}, but line {1} is not valid {0}")]
    Malformed(&'static str, usize),
    #[error("it is partly UTF-8, but line {0} is not; save the whole file as UTF-8")]
    Mixed(usize),
}

/// How a text was saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    encoding: &'static Encoding,
    has_mark: bool,
    /// That of its first line.
    line_end: &'static str,
}

impl Default for Format {
    fn default() -> Format {
        Format { encoding: UTF_8, has_mark: false, line_end: "\n" }
    }
}

/// Reads UTF-8, UTF-16 with a byte-order mark, or Windows-1252, and ends every line with `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, TextError> {
    decode_with_format(bytes).map(|(text, _)| text)
}

pub fn decode_with_format(bytes: &[u8]) -> Result<(String, Format), TextError> {
    let first_bad_line =
        |text: &str| text.split('\u{FFFD}').next().map_or(1, |good| good.split('\n').count());
    let mark = Encoding::for_bom(bytes);
    let (text, encoding) = match (mark, std::str::from_utf8(bytes)) {
        (Some((encoding, mark)), _) => match encoding.decode_without_bom_handling(&bytes[mark..]) {
            (text, false) => (text, encoding),
            (text, true) => return Err(TextError::Malformed(encoding.name(), first_bad_line(&text))),
        },
        _ if bytes.contains(&0) => return Err(TextError::Binary),
        (None, Ok(text)) => (text.into(), UTF_8),
        (None, Err(_)) if is_partly_utf8(bytes) => {
            return Err(TextError::Mixed(first_bad_line(&String::from_utf8_lossy(bytes))));
        }
        (None, Err(_)) => (WINDOWS_1252.decode_without_bom_handling(bytes).0, WINDOWS_1252),
    };
    if text.contains('\0') {
        return Err(TextError::Binary);
    }
    Ok(with_plain_line_ends(&text, encoding, mark.is_some()))
}

/// Text in a double-byte encoding has sequences that are UTF-8 by chance, but few, and hardly ever a sign.
fn is_partly_utf8(bytes: &[u8]) -> bool {
    let long =
        || bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|next| next.len_utf8() > 2);
    let high = bytes.iter().filter(|byte| !byte.is_ascii()).count();
    long().any(|next| matches!(next, '\u{2010}'..='\u{22FF}' | '\u{27E8}'..='\u{27FF}'))
        || long().map(char::len_utf8).sum::<usize>() > high / 4 * 3 + 3
}

fn with_plain_line_ends(text: &str, encoding: &'static Encoding, has_mark: bool) -> (String, Format) {
    let first = text.find(['\r', '\n']).map_or("", |offset| &text[offset..]);
    let line_end = ["\r\n", "\r"].into_iter().find(|end| first.starts_with(end)).unwrap_or("\n");
    let text = match text.is_ascii() && !text.contains('\r') {
        true => text.to_owned(),
        false => text.replace("\r\n", "\n").replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n"),
    };
    (text, Format { encoding, has_mark, line_end })
}

impl Format {
    /// For bytes that were read as Windows-1252 for want of a mark: their text in another encoding, if they look
    /// more like that and it gives them back exactly.
    pub fn second_guess(self, bytes: &[u8]) -> Option<(String, Format)> {
        if self.encoding != WINDOWS_1252 {
            return None;
        }
        let mut detector = EncodingDetector::new();
        detector.feed(bytes, true);
        let encoding = Some(detector.guess(None, false)).filter(|&guess| guess != WINDOWS_1252)?;
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
        (encoding.encode(&text).0 == bytes).then(|| with_plain_line_ends(&text, encoding, false))
    }

    /// The bytes of a text that has no character but those of the one that was read, and ASCII.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let text =
            format!("{}{}", if self.has_mark { "\u{FEFF}" } else { "" }, text.replace('\n', self.line_end));
        // encoding_rs reads UTF-16, but does not write it.
        match self.encoding {
            encoding if encoding == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            encoding if encoding == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            encoding => Cow::into_owned(encoding.encode(&text).0),
        }
    }
}
