//! Turns the bytes of a file into text, whichever editor saved it.

use encoding_rs::{Encoding, WINDOWS_1252};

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

/// Reads UTF-8, UTF-16 with a byte-order mark, or Windows-1252, and ends every line with `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, TextError> {
    let first_bad_line =
        |text: &str| text.split('\u{FFFD}').next().map_or(1, |good| good.split('\n').count());
    let text = match (Encoding::for_bom(bytes), std::str::from_utf8(bytes)) {
        (Some((encoding, mark)), _) => match encoding.decode_without_bom_handling(&bytes[mark..]) {
            (text, false) => text,
            (text, true) => return Err(TextError::Malformed(encoding.name(), first_bad_line(&text))),
        },
        _ if bytes.contains(&0) => return Err(TextError::Binary),
        (None, Ok(text)) => text.into(),
        // Windows-1252 text almost never holds a sequence that is also a UTF-8 arrow or operator.
        (None, Err(_))
            if bytes.utf8_chunks().any(|chunk| chunk.valid().contains(|c: char| c.len_utf8() > 2)) =>
        {
            return Err(TextError::Mixed(first_bad_line(&String::from_utf8_lossy(bytes))));
        }
        (None, Err(_)) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    };
    if text.contains('\0') {
        return Err(TextError::Binary);
    }
    Ok(text.replace("\r\n", "\n").replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n"))
}
