//! The spellings of variables and labels.

pub fn continues_word(character: char) -> bool {
    character.is_alphabetic() || matches!(character, '0'..='9' | '_' | '₀'..='₉' | '\u{300}'..='\u{36F}')
}

/// The one spelling of all the ways to write a variable: `X1` for `x`, `X_1` and `X₁`.
pub fn variable_key(word: &str) -> String {
    key(word, &["X", "Z"])
}

/// The one spelling of all the ways to write a label.
pub fn label_key(word: &str) -> String {
    key(word, &["A", "B", "C", "D", "E"])
}

/// The one spelling of a name in another machine's text, where `A` is not `A1`.
pub fn own_key(word: &str) -> String {
    key(word, &[])
}

/// The ordinary digit for a subscript one.
pub fn plain_digit(character: char) -> char {
    match character {
        '₀'..='₉' => char::from(b'0' + (character as u32 - '₀' as u32) as u8),
        _ => character,
    }
}

fn key(word: &str, first_of_a_series: &[&str]) -> String {
    // Nearly every word of a long program is spelt so.
    if let [b'A'..=b'Z', b'1'..=b'9', rest @ ..] = word.as_bytes()
        && rest.iter().all(u8::is_ascii_digit)
    {
        return word.to_owned();
    }
    let plain = |character| if matches!(character, '’' | '′') { '\'' } else { plain_digit(character) };
    let key: String = word.chars().flat_map(char::to_uppercase).map(plain).collect();
    let stem = key.trim_end_matches('\'');
    if first_of_a_series.contains(&stem) {
        return format!("{stem}1{}", &key[1..]);
    }
    let Some(subscript) = stem.strip_prefix(|first: char| first.is_ascii_alphabetic()) else { return key };
    let digits = subscript.strip_prefix('_').unwrap_or(subscript);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return key;
    }
    let zeros = digits[..digits.len() - 1].bytes().take_while(|&digit| digit == b'0').count();
    format!("{}{}{}", &key[..1], &digits[zeros..], &key[stem.len()..])
}

/// The `i` of a key that is one of `letters` and then a positive number `i`; `usize::MAX` if that is too large.
pub fn subscript(key: &str, letters: &str) -> Option<usize> {
    let digits = key.strip_prefix(|first| letters.contains(first))?;
    let is_positive = !matches!(digits, "" | "0") && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_positive.then(|| digits.parse().unwrap_or(usize::MAX))
}

pub fn is_pure_variable(key: &str) -> bool {
    key == "Y" || subscript(key, "XZ").is_some()
}

pub fn is_pure_label(key: &str) -> bool {
    subscript(key, "ABCDE").is_some()
}

/// `text` made into one word.
pub fn as_word(text: &str) -> String {
    let word: String = text.chars().map(|next| if continues_word(next) { next } else { '_' }).collect();
    if word.starts_with(char::is_alphabetic) { word } else { format!("f{word}") }
}
